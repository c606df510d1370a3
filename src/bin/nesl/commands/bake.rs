//! `nesl bake`, the command for [`nesl::para::bake`].

use std::path::PathBuf;

use crate::fault::Result;
use crate::input::Input;
use crate::output;
use crate::status::Status;

/// Print Para with every reference replaced by its value
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nesl bake app.para")]
pub struct Args {
    /// The input, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = Input::with(&args.file, |input| Ok(nesl::para::bake(&input.text)?))?;
    output::print(text)?;
    Ok(Status::Success)
}
