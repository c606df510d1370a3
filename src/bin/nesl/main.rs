//! The `nesl` command.
//!
//! Each command has a file in [`commands`] with its arguments, its help and its code. The other
//! modules hold what several commands share. No two modules import each other, directly or through
//! others, which `tests/suite/architecture.rs` checks.

mod commands;
mod editing;
mod fault;
mod foreign;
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

use clap::Parser;

use crate::commands::Cli;

fn main() -> ExitCode {
    match Cli::parse().run() {
        Ok(status) => status.into(),
        Err(fault) => {
            fault.show();
            fault.status().into()
        }
    }
}
