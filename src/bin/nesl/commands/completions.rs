//! `nesl completions`, which has clap generate a script from the arguments of all commands.

use crate::fault::Result;
use crate::output;
use crate::status::Status;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  nesl completions bash > ~/.local/share/bash-completion/completions/nesl")]
pub struct Args {
    /// The shell to complete for
    shell: clap_complete::Shell,
}

/// Prints the script for `program`, which describes the whole command line.
pub fn run(args: &Args, mut program: clap::Command) -> Result<Status> {
    // The generator panics if it cannot write, as to a closed pipe, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "nesl", &mut script);
    output::print(script)?;
    Ok(Status::Success)
}
