//! `nesl remove`, the command for [`nesl::Document::remove`].

use crate::editing::Target;
use crate::fault::Result;
use crate::status::Status;

/// Remove one entry or item
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nesl remove app.nesl 'servers[1]' --dry-run")]
pub struct Args {
    #[command(flatten)]
    target: Target,
}

pub fn run(args: &Args) -> Result<Status> {
    args.target.edit("remove", |document, path| Ok(document.remove(path)?))?;
    Ok(Status::Success)
}
