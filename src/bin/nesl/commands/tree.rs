//! `nesl tree`, the command for [`nesl::les::parse`].

use std::path::PathBuf;

use crate::fault::Result;
use crate::foreign::json;
use crate::input::Input;
use crate::output;
use crate::status::Status;

/// Print the Loyc trees of LES as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  echo 'a + b * 2' | nesl tree")]
pub struct Args {
    /// The input, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = Input::with(&args.file, |input| json::serialize(&nesl::les::parse(&input.text)?))?;
    output::print(text)?;
    Ok(Status::Success)
}
