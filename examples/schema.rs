//! From a struct to its schema and a documented file, and from a mistake in that to its report.

use nesl::Format;
use nesl::schema::{self, Schema};
use schemars::JsonSchema;
use serde_derive::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Server {
    /// The port to listen on.
    port: u16,
    /// How much goes into the log.
    level: Level,
    /// Shown to each client.
    banner: Option<String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Level {
    Quiet,
    Normal,
    Verbose,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Saved as a file, this is what `nesl check --schema` and an editor read.
    println!("{}\n", serde_json::to_string(&schemars::schema_for!(Server))?);

    let defaults = Server { port: 8080, level: Level::Normal, banner: None };
    let text = schema::to_string_documented(Format::Nesl, &defaults)?;
    assert_eq!(nesl::from_str::<Server>(&text)?, defaults);
    println!("{text}");

    let edited = text.replace("8080", "80800").replace("= :normal", "= :verbos");
    for error in schema::validate(Format::Nesl, &edited, &Schema::of::<Server>()?) {
        println!("{}\n", error.with_file("server.nesl").report());
    }
    Ok(())
}
