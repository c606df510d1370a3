//! `nesl rename`, the command for [`nesl::Document::rename`].

use crate::editing::Target;
use crate::fault::Result;
use crate::status::Status;

/// Rename one key, and the references to it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nesl rename app.nesl database.host address --dry-run")]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// The new key, without quotes
    #[arg(allow_hyphen_values = true)]
    new_key: String,
}

pub fn run(args: &Args) -> Result<Status> {
    args.target.edit("rename", |document, path| Ok(document.rename(path, &args.new_key)?))?;
    Ok(Status::Success)
}
