//! `nesl init`, which turns a JSON Schema into a file for the user to fill in.

use std::path::PathBuf;

use nesl::schema::Schema;
use nesl::tools;

use crate::fault::Result;
use crate::notation::Notation;
use crate::status::Status;
use crate::{output, stderr};

/// Print a documented starting file for a JSON Schema
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nesl init --schema app.schema.json > app.nesl")]
pub struct Args {
    /// The schema: a local file, or a part of one such as api.json#/$defs/User
    #[arg(long, value_name = "FILE")]
    schema: PathBuf,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value = "nesl")]
    to: Notation,
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.to.require_format("init")?;
    let schema = Schema::from_path(&args.schema)?;

    // The file's first comment names the schema by the path that the user gave.
    let schema_name = args.schema.to_string_lossy();
    let file = tools::starting_file(format, &schema, &schema_name)?;
    output::print(file.text)?;
    for task in file.to_do {
        stderr::print_line(format_args!("warning: {task}"));
    }
    Ok(Status::Success)
}
