//! The command line's grammar and help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::notation::Notation;

const EXAMPLES: &str = "\
Examples:
  nesl check app.nesl replies/*.nesl     Report mistakes, with the fix
  nesl convert app.toml -o app.nesl      Convert, going by the extensions
  nesl get app.nesl 'servers[0].port'    Print one value
  nesl set app.nesl log.level debug      Change one value and keep the comments

Exit status: 0 for good input, 1 for bad input, 2 for usage and I/O errors.";

/// Convert, check and edit NESL, NESL blocks, Para, JSPL and LES
#[derive(Parser)]
#[command(name = "nesl", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert between the five formats, JSON, TOML and YAML
    #[command(after_help = "\
Examples:
  nesl convert app.nesl --to json
  nesl convert data.json --omit-nulls --map-pairs -o data.nesl
  nesl convert --from block --to json < reply.txt")]
    Convert {
        /// The input, or - for standard input
        #[arg(default_value = "-")]
        file: PathBuf,
        #[command(flatten)]
        reading: Reading,
        /// The format to write [default: by the extension of the output]
        #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
        to: Option<Notation>,
        /// Replace this file, atomically, instead of printing
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        writing: Writing,
    },
    /// Report the mistakes in files
    #[command(
        after_help = "Examples:\n  nesl check config/*.nesl\n  nesl check --from para --json - < app.txt"
    )]
    Check {
        /// The inputs, or - for standard input
        #[arg(default_value = "-", value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reading: Reading,
        /// Print an array of {file, kind, line, column, path, message} on standard output
        #[arg(long)]
        json: bool,
    },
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
    /// Change one value in a NESL, Para or JSPL file, keeping comments and layout
    #[command(after_help = "\
Examples:
  nesl set app.nesl database.port 5433
  nesl set app.para tags '[\"a\", \"b\"]'
  nesl set app.jspl zip 01234 --string")]
    Set {
        /// The file to change
        file: PathBuf,
        /// Keys and indices, such as servers[2].port
        path: String,
        /// JSON, a value in the file's format, or plain text. A string stays a string
        #[arg(allow_hyphen_values = true)]
        value: String,
        /// Take the value as text, whatever it looks like
        #[arg(long, conflicts_with = "json")]
        string: bool,
        /// Take the value as JSON, whatever it replaces
        #[arg(long)]
        json: bool,
        /// The format of the file [default: by its extension or content]
        #[arg(long, value_name = "FORMAT")]
        from: Option<Notation>,
    },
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

#[derive(Args, Clone, Copy, Default)]
pub struct Writing {
    /// Leave out fields that are null, where the format has no null
    #[arg(long)]
    pub omit_nulls: bool,
    /// Write an object as [key, value] pairs if the format cannot spell its keys
    #[arg(long)]
    pub map_pairs: bool,
}
