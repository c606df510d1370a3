//! The command line's grammar and help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use nesl::Options;

use crate::notation::Notation;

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
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report all mistakes in files
    #[command(after_help = "\
Examples:
  nesl check config --deny-warnings
  nesl check app.nesl --schema app.schema.json
  nesl check --from para --json - < app.txt")]
    Check(Check),
    /// Lay out files in place, keeping their values and comments
    #[command(after_help = "Examples:\n  nesl fmt .\n  nesl fmt --check config")]
    Fmt(Fmt),
    /// Convert between the six formats, JSON, TOML and YAML, with the comments
    #[command(after_help = "\
Examples:
  nesl convert app.nesl --to json
  nesl convert package.json --extend -o package.nesl
  nesl convert --from block --to json < reply.txt")]
    Convert(Convert),
    /// Print one value: a string as it is, anything else as JSON
    #[command(
        after_help = "Examples:\n  nesl get app.nesl database.host\n  nesl get app.jspl 'routes[\"/api\"].methods[0]'"
    )]
    Get {
        /// The input, or - for standard input
        file: PathBuf,
        /// Keys and indices, such as servers[2].port, or . for everything
        path: String,
        #[command(flatten)]
        reading: Reading,
    },
    /// Change or add one value, keeping comments, layout and references
    #[command(after_help = "\
Examples:
  nesl set app.nesl database.port 5433
  nesl set app.para tags '[\"a\", \"b\"]'
  nesl set app.nesl tags c --append
  nesl set app.nesl url '$base.url' --raw")]
    Set(Set),
    /// Remove one entry or item
    #[command(after_help = "Example:\n  nesl remove app.nesl 'servers[1]' --dry-run")]
    Remove(Target),
    /// Print a documented starting file for a JSON Schema
    #[command(after_help = "Example:\n  nesl init --schema app.schema.json > app.nesl")]
    Init {
        /// The schema, a local file
        #[arg(long, value_name = "FILE")]
        schema: PathBuf,
        /// The format to write
        #[arg(long, value_name = "FORMAT", default_value = "nesl")]
        to: Notation,
    },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp(Lsp),
    /// Print Para with every reference replaced by its value
    #[command(after_help = "Example:\n  nesl bake app.para")]
    Bake(OneFile),
    /// Print Para with variables first and each group once
    #[command(after_help = "Example:\n  nesl compress app.para")]
    Compress(OneFile),
    /// Print the Loyc trees of LES as JSON
    #[command(after_help = "Example:\n  echo 'a + b * 2' | nesl tree")]
    Tree(OneFile),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  nesl completions bash > ~/.local/share/bash-completion/completions/nesl"
    )]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Check {
    /// The files and folders, or - for standard input
    #[arg(default_value = "-", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// Print an array of {file, kind, line, column, path, message, severity} on standard output
    #[arg(long)]
    pub json: bool,
    /// With --json, list warnings too
    #[arg(long)]
    pub warnings: bool,
    /// Exit with 1 on a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// Apply each fix that is sure, and report what is left
    #[arg(long)]
    pub fix: bool,
    /// Check against this JSON Schema [default: the one that a first comment names]
    #[arg(long, value_name = "FILE")]
    pub schema: Option<PathBuf>,
    /// How many errors to report for one file
    #[arg(long, value_name = "COUNT", default_value_t = 100)]
    pub max_errors: usize,
}

#[derive(Args)]
pub struct Fmt {
    /// The files and folders, or - to go from standard input to standard output
    #[arg(default_value = "-", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// Change nothing, print a diff, and exit with 1 if there is one
    #[arg(long)]
    pub check: bool,
    /// The spaces of one level [default: 2 in JSPL and blocks, else 4]
    #[arg(long, value_name = "SPACES")]
    pub indent: Option<u8>,
}

#[derive(Args)]
pub struct Convert {
    /// The input, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// The format to write [default: by the extension of the output]
    #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
    pub to: Option<Notation>,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// In NESL, use keys in quotes and null if the data needs them
    #[arg(long)]
    pub extend: bool,
    /// Leave out fields that are null, where the format has no null
    #[arg(long)]
    pub omit_nulls: bool,
    /// Write an object as [key, value] pairs if the format cannot spell its keys
    #[arg(long)]
    pub map_pairs: bool,
}

#[derive(Args)]
pub struct Target {
    /// The file to change
    pub file: PathBuf,
    /// Keys and indices, such as servers[2].port
    pub path: String,
    #[command(flatten)]
    pub reading: Reading,
    /// Change nothing, and print a diff
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Args)]
pub struct Set {
    #[command(flatten)]
    pub target: Target,
    /// A value of the type that is there. A new one is a number, a bool, JSON or else text
    #[arg(allow_hyphen_values = true)]
    pub value: String,
    /// Take the value as text, whatever it replaces
    #[arg(long, group = "spelling")]
    pub string: bool,
    /// Take the value as JSON, whatever it replaces
    #[arg(long, group = "spelling")]
    pub json: bool,
    /// Take the value in the file's own syntax, references included
    #[arg(long, group = "spelling")]
    pub raw: bool,
    /// Add the value to the end of the array at the path
    #[arg(long)]
    pub append: bool,
}

#[derive(Args)]
pub struct Lsp {
    /// Changes nothing. Some editors always pass it
    #[arg(long)]
    stdio: bool,
}

#[derive(Args)]
pub struct OneFile {
    /// The input, or - for standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Reading {
    /// The format to read [default: by the extension or content]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<Notation>,
    /// Read JSPL as the jsonpiler compiler does
    #[arg(long)]
    pub jspl_program: bool,
}

impl Reading {
    pub fn options(&self) -> Options {
        Options::new().jspl_program(self.jspl_program)
    }
}
