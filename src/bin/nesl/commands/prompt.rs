//! `nesl prompt`, which turns the JSON Schema of a tool call into instructions for a model.

use std::path::PathBuf;

use nesl::schema::{self, Schema};

use crate::fault::Result;
use crate::notation::Notation;
use crate::output;
use crate::status::Status;

/// Print the part of a prompt that teaches a model a block format and its tools
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nesl prompt --schema tools.schema.json --to block")]
pub struct Args {
    /// The schema of one tool call, a local file
    #[arg(long, value_name = "FILE")]
    schema: PathBuf,
    /// The format that the model is to write: heredoc or block
    #[arg(long, visible_alias = "format", value_name = "FORMAT", default_value = "heredoc")]
    to: Notation,
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.to.require_format("prompt")?;
    let schema = Schema::from_path(&args.schema)?;

    output::print(schema::instructions(format, &schema)?)?;
    Ok(Status::Success)
}
