//! `nesl lsp`, which starts the language server of [`crate::lsp`].

use crate::fault::Result;
use crate::status::Status;

/// Serve an editor by the Language Server Protocol, on standard input and output
#[derive(clap::Args)]
pub struct Args {
    /// Changes nothing. Some editors always pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run() -> Result<Status> {
    crate::lsp::serve()
}
