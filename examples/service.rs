//! A service's configuration from opening to saving. It has three layers: the defaults, a file and
//! the environment. Try it with `SHOP_PASSWORD=secret` or `SHOP_WORKERS=many` set.

use std::fs;
use std::path::Path;

use figment::Figment;
use figment::providers::{Env, Format, Serialized};
use nesl::{ConfigFile, Document};
use serde_derive::{Deserialize, Serialize};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TEXT: &str = "\
# The shop, as it runs here.
workers = 4 // one for each core
pasword = :swordfish
";

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
struct Settings {
    port: u16,
    workers: u8,
    password: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self { port: 8080, workers: 1, password: String::new() }
    }
}

/// Merges the layers. No error or warning shows a value, since they all end up in a log.
fn load(path: &Path) -> Result<Settings> {
    let layers = Figment::from(Serialized::defaults(Settings::default()))
        .merge(nesl::figment::Nesl::file_exact(path))
        // This stands in for a store of secrets.
        .merge(Serialized::default("password", "hunter2"))
        .merge(Env::prefixed("SHOP_"));

    let settings = layers.extract().map_err(|error| match nesl::figment::locate(&error) {
        Some(located) => located.redacted().to_string(),
        None => format!("`{}` is not valid in the environment", error.path.join(".")),
    })?;

    // figment ignores unknown keys, so the file is also loaded alone for its warnings.
    let file = ConfigFile::<Settings>::open(path).map_err(nesl::Error::redacted)?;
    for warning in file.warnings() {
        println!("warning: {}", warning.clone().redacted());
    }
    Ok(settings)
}

/// Saves what differs between two values, so that the other layers stay out of the file.
fn save(path: &Path, before: &Settings, after: &Settings) -> nesl::Result<()> {
    let mut document = Document::open(path)?;
    document.update_changes(before, after)?;
    document.save()
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("shop.nesl");
    fs::write(&path, TEXT)?;

    let before = load(&path)?;
    let after = Settings { workers: 8, ..before.clone() };
    save(&path, &before, &after)?;

    let saved = fs::read_to_string(&path)?;
    println!("\n{saved}");
    assert!(!saved.contains("hunter2"));

    fs::write(&path, "port = :swordfish\n")?;
    if let Err(error) = load(&path) {
        println!("error: {error}");
    }
    Ok(())
}
