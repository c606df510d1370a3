//! The `nesl` command.

mod args;
mod check;
mod fault;
mod files;
mod foreign;
mod notation;
mod path;
mod set;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use nesl::Value;

use args::{Cli, Command, Reading, Writing};
use fault::{Fault, Result};
use files::Input;
use notation::Notation;
use path::Step;
use set::Given;

fn main() -> ExitCode {
    let status = run(Cli::parse().command).unwrap_or_else(|fault| {
        fault.show();
        fault.exit_status()
    });
    status.into()
}

fn run(command: Command) -> Result<u8> {
    match command {
        Command::Check { files, reading, json } => return check::check(&files, &reading, json),
        Command::Convert { file, reading, to, output, writing } => {
            convert(
                &file,
                &reading,
                to,
                output.as_deref().filter(|path| !files::is_standard(path)),
                writing,
            )?;
        }
        Command::Get { file, path, reading } => {
            files::print(Input::with(&file, |input| get(input, &path, &reading))?)?
        }
        Command::Set { file, .. } if files::is_standard(&file) => {
            return Err(Fault::usage("`set` changes a file, so it needs one"));
        }
        Command::Set { file, path, value, string, json, from } => {
            let given = match (string, json) {
                (true, _) => Given::Text(&value),
                (_, true) => Given::Json(&value),
                _ => Given::Guessed(&value),
            };
            Input::with(&file, |input| set::set(input, from, &path, &given))?;
        }
        Command::Bake(one) => {
            files::print(Input::with(&one.file, |input| Ok(nesl::para::bake(&input.text)?))?)?
        }
        Command::Compress(one) => {
            files::print(Input::with(&one.file, |input| Ok(nesl::para::compress(&input.text)?))?)?
        }
        Command::Tree(one) => files::print(Input::with(&one.file, |input| {
            foreign::json::write(&nesl::les::parse(&input.text)?)
        })?)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "nesl", &mut script);
            files::print(script)?;
        }
    }
    Ok(0)
}

/// The value of an input, or its first fault.
fn load(input: &Input<'_>, reading: &Reading) -> Result<(Notation, Value)> {
    let notation = Notation::of_input(input, reading.from)?;
    Ok((notation, notation.read(&input.text, reading).map_err(|mut faults| faults.remove(0))?))
}

fn convert(
    file: &Path,
    reading: &Reading,
    to: Option<Notation>,
    output: Option<&Path>,
    writing: Writing,
) -> Result<()> {
    let to = to.or_else(|| Notation::of_extension(output?));
    let to = to
        .ok_or_else(|| Fault::usage("the output's extension shows no format; name it with --to"))?;
    let text = Input::with(file, |input| to.write(load(input, reading)?.1, writing))?;
    match output {
        Some(path) => {
            files::replace(path, text.as_bytes()).map_err(|error| files::named(error.into(), path))
        }
        None => files::print(text),
    }
}

fn get(input: &Input<'_>, at: &str, reading: &Reading) -> Result<String> {
    let mut steps = path::parse(at)?;
    let (notation, mut document) = load(input, reading)?;
    // The only block of a text needs no index.
    let is_only_block = notation == Notation::Block && document.get(1).is_none();
    if is_only_block && matches!(steps.first(), Some(Step::Key(key)) if key != "0") {
        steps.insert(0, Step::Index(0));
    }
    let value = path::follow(&mut document, &steps, false)?;
    value.as_str().map_or_else(|| foreign::json::write(value), |text| Ok(format!("{text}\n")))
}
