//! Loads a configuration that has references and spreads, and writes it back.

use std::collections::BTreeMap;

use serde_derive::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
struct App<'a> {
    name: &'a str,
    released: nesl::Datetime,
    #[serde(borrow)]
    services: BTreeMap<&'a str, Service<'a>>,
    health_port: u16,
    banner: String,
}

#[derive(Debug, Serialize, Deserialize)]
struct Service<'a> {
    host: &'a str,
    port: u16,
    replicas: u32,
    timeout: f64,
    query: Option<&'a str>,
}

fn main() -> nesl::Result<()> {
    let app: App<'_> = nesl::from_str(include_str!("data/app.nesl"))?;
    print!("{}", nesl::to_string(&app)?);
    Ok(())
}
