//! Changes two settings and saves them without losing a comment.

use std::collections::BTreeMap;

use serde_derive::{Deserialize, Serialize};

/// It knows only part of the file. The rest is kept as it is.
#[derive(Serialize, Deserialize)]
struct App {
    services: BTreeMap<String, Service>,
}

#[derive(Serialize, Deserialize)]
struct Service {
    port: u16,
    replicas: u32,
}

fn main() -> nesl::Result<()> {
    let text = include_str!("data/app.nesl");
    let mut app: App = nesl::from_str(text)?;
    for service in app.services.values_mut() {
        service.replicas += 1;
    }
    print!("{}", nesl::update(text, &app)?);
    Ok(())
}
