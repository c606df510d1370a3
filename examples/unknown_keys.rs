//! Warns about keys that the program does not know, instead of refusing or ignoring them.

use serde_derive::Deserialize;

#[derive(Deserialize)]
struct Server {
    port: u16,
    #[serde(default)]
    workers: u8,
}

fn main() -> nesl::Result<()> {
    let mut deserializer = nesl::Deserializer::from_str("port = 8080\nwrokers = 4\n");
    let server: Server = serde_ignored::deserialize(&mut deserializer, |path| {
        println!("warning: unknown key `{path}`");
    })?;
    println!("port {}, {} workers", server.port, server.workers);
    Ok(())
}
