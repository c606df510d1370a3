//! Layers defaults, a file and the environment, with figment and with config.
//! Try it with `APP_HEALTH_PORT=9000` set.

use figment::Figment;
use figment::providers::{Env, Format, Serialized};
use serde_derive::{Deserialize, Serialize};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/app.nesl");

#[derive(Debug, Serialize, Deserialize)]
struct Settings {
    name: String,
    health_port: u16,
    workers: u8,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let defaults = Settings { name: "unnamed".into(), health_port: 80, workers: 4 };

    let settings: Settings = Figment::from(Serialized::defaults(&defaults))
        .merge(nesl::figment::Nesl::file(FILE))
        .merge(Env::prefixed("APP_"))
        .extract()?;
    println!("figment: {settings:?}");

    let settings: Settings = config::Config::builder()
        .add_source(config::Config::try_from(&defaults)?)
        .add_source(config::File::new(FILE, nesl::Format::Nesl))
        .add_source(config::Environment::with_prefix("APP"))
        .build()?
        .try_deserialize()?;
    println!("config:  {settings:?}");
    Ok(())
}
