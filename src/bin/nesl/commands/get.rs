//! `nesl get`, which prints one value of a file in any notation, for use in a script.

use std::path::PathBuf;

use nesl::Segment;

use crate::fault::Result;
use crate::foreign::json;
use crate::input::Input;
use crate::notation::Comments;
use crate::reading::Reading;
use crate::status::Status;
use crate::{lookup, output};

/// Print one value: a string as it is, anything else as JSON
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  nesl get app.nesl database.host
  nesl get app.jspl 'routes[\"/api\"].methods[0]'")]
pub struct Args {
    /// The input, or - for standard input
    file: PathBuf,
    /// Keys and indices, such as servers[2].port, or . for everything
    path: String,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = Input::with(&args.file, |input| value_as_text(input, args))?;
    output::print(text)?;
    Ok(Status::Success)
}

fn value_as_text(input: &Input<'_>, args: &Args) -> Result<String> {
    let (notation, loaded) = args.reading.load(input, Comments::NotNeeded)?;
    let mut root = &loaded.value;
    let mut path = lookup::parse_path(&args.path, root)?;

    // Blocks load as an array, but the only block of a text needs no index: `k` means `[0].k`.
    let has_one_block = notation.has_blocks() && root.get(1).is_none();
    if has_one_block && matches!(path.first(), Some(Segment::Key(_))) {
        root = &root[0];
        path = lookup::parse_path(&args.path, root)?;
    }

    let value = lookup::value_at(root, &path)?;
    match value.as_str() {
        Some(text) => Ok(format!("{text}\n")),
        None => json::write(value),
    }
}
