//! `nesl get`, which prints one value of a file in any notation, for use in a script.

use std::path::PathBuf;

use nesl::{Error, Segment, tools};

use crate::fault::{self, Fault, Result};
use crate::foreign::{json, members};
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

    let mut value = root;
    let mut notes = &loaded.notes;
    for index in tools::member_indices(root, &path).map_err(|error| on_one_line(&error))? {
        let member = &members(value, notes)[index];
        value = member.value;
        notes = member.notes;
    }
    match value.as_str() {
        Some(text) => Ok(format!("{text}\n")),
        None => Ok(json::write(value, notes)),
    }
}

/// Joins the hint of a failed lookup to its message, so that one line of a script's log has both.
fn on_one_line(error: &Error) -> Fault {
    Fault::new(error.kind(), fault::message_with_hint(error), None)
        .with_path_prefix(error.segments())
}
