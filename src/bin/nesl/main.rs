//! The `nesl` command.

mod args;
mod check;
mod convert;
mod edit;
mod fault;
mod fmt;
mod foreign;
mod input;
mod lsp;
mod notation;
mod output;
mod save;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use nesl::schema::Schema;

use args::{Cli, Command};
use fault::Result;
use input::Input;
use output::print;

fn main() -> ExitCode {
    let status = run(Cli::parse().command).unwrap_or_else(|fault| {
        fault.show();
        fault.exit_status()
    });
    status.into()
}

fn run(command: Command) -> Result<u8> {
    match command {
        Command::Check(args) => return check::check(&args),
        Command::Fmt(args) => return fmt::fmt(&args),
        Command::Lsp(_) => return lsp::serve(),
        Command::Convert(args) => convert::convert(&args)?,
        Command::Get { file, path, reading } => {
            print(Input::with(&file, |input| convert::get(input, &path, &reading))?)?
        }
        Command::Set(args) => edit::set(&args)?,
        Command::Remove(target) => edit::remove(&target)?,
        Command::Init { schema, to } => {
            let reference = schema.to_string_lossy();
            print(nesl::tools::starting_file(
                to.own("init")?,
                &Schema::from_path(&schema)?,
                &reference,
            )?)?;
        }
        Command::Bake(one) => {
            print(Input::with(&one.file, |input| Ok(nesl::para::bake(&input.text)?))?)?
        }
        Command::Compress(one) => {
            print(Input::with(&one.file, |input| Ok(nesl::para::compress(&input.text)?))?)?
        }
        Command::Tree(one) => print(Input::with(&one.file, |input| {
            foreign::json::write(&nesl::les::parse(&input.text)?)
        })?)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "nesl", &mut script);
            print(script)?;
        }
    }
    Ok(0)
}
