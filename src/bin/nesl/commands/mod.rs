//! The commands, one in each file.
//!
//! A command's file has a struct `Args` and a function `run`. clap makes the help from the doc
//! comments of `Args` and its fields, so those are written for the user. To add a command, add its
//! file, a variant of [`Command`] and an arm in [`Cli::run`].

mod bake;
mod check;
mod completions;
mod compress;
mod convert;
mod fmt;
mod get;
mod init;
mod lsp;
mod prompt;
mod remove;
mod rename;
mod set;
mod tree;

use clap::{CommandFactory, Parser, Subcommand};

use crate::fault::Result;
use crate::status::Status;

const EXAMPLES: &str = "\
Examples:
  nesl check .                           Report mistakes, with the fix
  nesl fmt .                             Lay out all files
  nesl convert app.toml -o app.nesl      Convert, with the comments
  nesl get app.nesl 'servers[0].port'    Print one value
  nesl set app.nesl log.level debug      Change one value and keep the comments

Exit status: 0 for good input, 1 for bad input, 2 for usage and I/O errors.";

/// Check, format, convert and edit NESL, its blocks and heredoc blocks, Para, JSPL and LES
#[derive(Parser)]
#[command(name = "nesl", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

// The help lists the commands in this order.
#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Fmt(fmt::Args),
    Convert(convert::Args),
    Get(get::Args),
    Set(set::Args),
    Remove(remove::Args),
    Rename(rename::Args),
    Init(init::Args),
    Prompt(prompt::Args),
    Lsp(lsp::Args),
    Bake(bake::Args),
    Compress(compress::Args),
    Tree(tree::Args),
    Completions(completions::Args),
}

impl Cli {
    /// Runs the command. A fault that is returned has not been shown yet.
    pub fn run(&self) -> Result<Status> {
        match &self.command {
            Command::Check(args) => check::run(args),
            Command::Fmt(args) => Ok(fmt::run(args)),
            Command::Convert(args) => convert::run(args),
            Command::Get(args) => get::run(args),
            Command::Set(args) => set::run(args),
            Command::Remove(args) => remove::run(args),
            Command::Rename(args) => rename::run(args),
            Command::Init(args) => init::run(args),
            Command::Prompt(args) => prompt::run(args),
            Command::Lsp(_) => lsp::run(),
            Command::Bake(args) => bake::run(args),
            Command::Compress(args) => compress::run(args),
            Command::Tree(args) => tree::run(args),
            Command::Completions(args) => completions::run(args, Self::command()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent_and_each_command_has_help() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            assert!(command.get_about().is_some(), "{}", command.get_name());
        }
    }
}
