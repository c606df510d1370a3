//! `nesl convert`, which reads a value and its comments in one notation and writes them in another.
//!
//! A value that the target cannot hold is an error. Comments, YAML tags and, on request, nulls may
//! be dropped, and a warning counts them.

use std::mem;
use std::path::{Path, PathBuf};

use nesl::tools::{Notes, TextFile};
use nesl::{Options, Value};

use crate::fault::{Fault, Result};
use crate::input::{self, Input};
use crate::loaded::Loaded;
use crate::notation::{Comments, Notation};
use crate::reading::Reading;
use crate::status::Status;
use crate::{output, stderr};

/// Convert between the six formats, JSON, TOML and YAML, with the comments
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  nesl convert app.nesl --to json
  nesl convert package.json --extend -o package.nesl
  nesl convert --from block --to json < reply.txt")]
pub struct Args {
    /// The input, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// The format to write [default: by the extension of the output]
    #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
    to: Option<Notation>,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// In NESL, use keys in quotes and null if the data needs them
    #[arg(long)]
    extend: bool,
    /// Leave out fields that are null, where the format has no null
    #[arg(long)]
    omit_nulls: bool,
    /// Write an object as [key, value] pairs if the format cannot spell its keys
    #[arg(long)]
    map_pairs: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let output_path = args.output.as_deref().filter(|path| !input::is_stdio(path));
    let Some(to) = args.to.or_else(|| Notation::from_extension(output_path?)) else {
        return Err(Fault::usage("the output's extension shows no format", "name it with --to"));
    };

    // The output is looked at first, so that a change to it during the conversion is noticed.
    let destination = output_path.map(TextFile::snapshot);
    let (text, dropped) = Input::with(&args.file, |input| convert(input, to, args))?;

    match destination {
        Some(file) => output::save(&file, &text)?,
        None => output::print(&text)?,
    }
    dropped.warn(&args.file);
    Ok(Status::Success)
}

/// The text of an input in the notation `to`, and what that text lacks.
fn convert(input: &Input<'_>, to: Notation, args: &Args) -> Result<(String, Dropped)> {
    let (from, mut loaded) = args.reading.load(input, Comments::Needed)?;
    let mut dropped = Dropped { yaml_tags: loaded.dropped_tag_count, ..Dropped::default() };

    let has_dates = matches!(to, Notation::Nesl | Notation::Toml);
    if has_dates {
        times_to_dates(&mut loaded.value);
    }
    let lacks_null = to.has_blocks() || matches!(to, Notation::Nesl | Notation::Toml);
    if lacks_null && args.omit_nulls {
        omit_nulls(&mut loaded.value, &mut loaded.notes, &mut dropped);
    }
    if to.has_blocks() {
        digits_to_strings(&mut loaded.value, &loaded.notes);
    }
    let lacks_comments = to.has_blocks() || to == Notation::Json;
    if lacks_comments {
        dropped.comments = loaded.comment_count;
    }

    Ok((write(&loaded, from, to, args)?, dropped))
}

fn write(loaded: &Loaded, from: Notation, to: Notation, args: &Args) -> Result<String> {
    let mut options = Options::new().map_pairs(args.map_pairs);

    // NESL that uses the extensions already may keep them without `--extend`.
    if to == Notation::Nesl && (args.extend || from == Notation::Nesl) {
        // The extensions are turned on only for data that cannot be written without them.
        if let Ok(text) = to.write(&loaded.value, &loaded.notes, &Options::new()) {
            return Ok(text);
        }
        options = options.extensions(true);
    }
    to.write(&loaded.value, &loaded.notes, &options)
}

/// How many things of each kind the input has and the output lacks.
#[derive(Default)]
struct Dropped {
    comments: usize,
    nulls: usize,
    yaml_tags: usize,
}

impl Dropped {
    /// Prints a line such as `warning: a.yaml: dropped 2 comments, 1 null`, if anything was
    /// dropped.
    fn warn(&self, file: &Path) {
        let counts =
            [(self.comments, "comment"), (self.nulls, "null"), (self.yaml_tags, "YAML tag")];
        let phrases: Vec<String> = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| stderr::counted(count, noun))
            .collect();
        if !phrases.is_empty() {
            let name = input::display_name(file);
            stderr::print_line(format_args!("warning: {name}: dropped {}", phrases.join(", ")));
        }
    }
}

/// Turns each Para `time`, which is a number in a `Value`, into a date.
fn times_to_dates(value: &mut Value) {
    match value {
        Value::Number(number) => {
            if let Some(date) = number.as_datetime() {
                *value = date.into();
            }
        }
        Value::Array(items) => {
            for item in items {
                times_to_dates(item);
            }
        }
        Value::Object(map) => {
            for member in map.values_mut() {
                times_to_dates(member);
            }
        }
        _ => {}
    }
}

/// Turns each number that has digits of its own into that text, for a format that has only strings.
fn digits_to_strings(value: &mut Value, notes: &Notes) {
    let members: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().take(notes.members.len()).collect(),
        Value::Object(map) => map.values_mut().collect(),
        scalar => {
            if let Some(digits) = &notes.digits {
                *scalar = digits.as_str().into();
            }
            return;
        }
    };
    for (member, notes) in members.into_iter().zip(&notes.members) {
        digits_to_strings(member, notes);
    }
}

/// Removes the entries that are null, at any depth, and counts them and their comments.
///
/// A comment that a blank line sets apart from such an entry, as it does the heading of a file, is
/// not about the entry and stays. An item that is null stays too, because removing it would move the
/// items after it.
fn omit_nulls(value: &mut Value, notes: &mut Notes, dropped: &mut Dropped) {
    let is_object = value.is_object();
    let mut old_notes = mem::take(&mut notes.members).into_iter();
    let mut kept_lines = Vec::new();
    let mut kept_count = 0;

    // Rebuilds `notes.members` in step with the members that are kept.
    let mut keep = |member: &mut Value| {
        let mut own = old_notes.next().unwrap_or_default();
        if is_object && member.is_null() {
            let apart_len = own.above.iter().rposition(Option::is_none).map_or(0, |at| at + 1);
            kept_lines.extend(own.above.drain(..apart_len));
            dropped.comments += own.above.iter().chain([&own.beside]).flatten().count();
            dropped.nulls += 1;
            return false;
        }
        omit_nulls(member, &mut own, dropped);
        own.above = join_lines(mem::take(&mut kept_lines), own.above);
        if kept_count == 0 && own.above.first() == Some(&None) {
            own.above.remove(0);
        }
        notes.set_member(kept_count, own);
        kept_count += 1;
        true
    };
    match value {
        Value::Array(items) => items.retain_mut(keep),
        Value::Object(map) => map.retain(|_, member| keep(member)),
        _ => {}
    }

    notes.closing = join_lines(kept_lines, mem::take(&mut notes.closing));
    notes.closing.pop_if(|line| line.is_none());
}

/// Joins two lists of comment lines, so that no blank line follows another.
fn join_lines(mut first: Vec<Option<String>>, second: Vec<Option<String>>) -> Vec<Option<String>> {
    first.extend(second);
    first.dedup_by(|line, previous| line.is_none() && previous.is_none());
    first
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn null_entries_are_omitted_at_any_depth_and_null_items_stay() {
        let mut value = nesl::value!({ "a": null, "b": [null, { "c": null }] });
        let mut dropped = Dropped::default();
        omit_nulls(&mut value, &mut Notes::default(), &mut dropped);
        assert_eq!(dropped.nulls, 2);
        assert_eq!(value, nesl::value!({ "b": [null, {}] }));
    }
}
