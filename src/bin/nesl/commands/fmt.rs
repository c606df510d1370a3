//! `nesl fmt`, which runs [`nesl::format`] on files and folders.

use std::path::PathBuf;

use crate::fault::Result;
use crate::input::Input;
use crate::reading::Reading;
use crate::status::Status;
use crate::walk;

/// Lay out files in place, keeping their values and comments
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nesl fmt .\n  nesl fmt --check config")]
pub struct Args {
    /// The files and folders, or - to go from standard input to standard output
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Change nothing, print a diff, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
    /// The spaces of one level [default: 2 in JSPL and blocks, else 4]
    #[arg(long, value_name = "SPACES")]
    indent: Option<u8>,
}

/// Formats every file, even after one has failed, and returns the worst status.
pub fn run(args: &Args) -> Status {
    let mut worst = Status::Success;
    for file in walk::files(&args.files) {
        let result = match file {
            Ok(path) => Input::with(&path, |input| format_input(input, args)),
            Err(error) => Err(error.fault),
        };
        match result {
            Ok(status) => worst = worst.max(status),
            Err(fault) => {
                fault.show();
                worst = worst.max(fault.status());
            }
        }
    }
    worst
}

fn format_input(input: &Input<'_>, args: &Args) -> Result<Status> {
    let format = args.reading.notation(input)?.require_format("fmt")?;
    let mut options = args.reading.options();
    if let Some(spaces) = args.indent {
        options = options.indent(spaces.into());
    }
    let formatted = options.format(format, &input.text)?;

    if !args.check {
        input.replace(&formatted)?;
        return Ok(Status::Success);
    }
    input.print_diff(&formatted)?;
    Ok(if formatted == input.text { Status::Success } else { Status::BadInput })
}
