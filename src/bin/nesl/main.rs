//! The `nesl` command.
//!
//! Each command has a file in [`commands`] with its arguments, its help and its code. The other
//! modules hold what several commands share. No two modules import each other, directly or through
//! others, which `tests/suite/architecture.rs` checks.

mod commands;
mod editing;
mod fault;
mod foreign;
mod hints;
mod input;
mod loaded;
mod lookup;
mod lsp;
mod notation;
mod output;
mod reading;
mod schemas;
mod status;
mod stderr;
mod walk;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::commands::Cli;

fn main() -> ExitCode {
    let mut program = Cli::command();
    let matches = program.get_matches_mut();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());

    match cli.run() {
        Ok(status) => status.into(),
        Err(mut fault) => {
            let command = matches.subcommand_name().and_then(|name| program.find_subcommand(name));
            let arguments = command.into_iter().flat_map(clap::Command::get_arguments);
            let flags: Vec<&str> = arguments.filter_map(clap::Arg::get_long).collect();
            fault.error = hints::keep_to_flags(fault.error, &flags);
            fault.show();
            fault.status().into()
        }
    }
}
