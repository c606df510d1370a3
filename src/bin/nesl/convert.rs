//! `nesl convert` and `nesl get`.

use nesl::tools::Notes;
use nesl::{ErrorKind, Format, Options, Segment, Value};

use crate::args::{Convert, Reading};
use crate::fault::{Fault, Result, counted, tell};
use crate::input::{self, Input};
use crate::notation::{Loaded, Notation};
use crate::save::Destination;
use crate::{foreign, output};

fn load(input: &Input<'_>, reading: &Reading, wants_notes: bool) -> Result<(Notation, Loaded)> {
    let notation = match Notation::of_input(input, reading.from)? {
        Notation::Json if reading.from.is_none() => Notation::Jsonc,
        notation => notation,
    };
    let loaded = notation.read(&input.text, &reading.options(), wants_notes);
    if reading.from.is_none() && Notation::of_extension(input.path).is_none() {
        tell_of_rival(input, notation, loaded.as_ref().ok().map(|loaded| &loaded.value));
    }
    if notation == Notation::Block && loaded.is_ok() {
        // A marker that is not alone on its line stops nothing, but a block may be lost with it.
        nesl::check(Format::Block, &input.text)
            .into_iter()
            .for_each(|error| Fault::from(error).in_file(input::name(input.path)).show());
    }
    Ok((notation, loaded?))
}

/// Says so if a text whose format was told by its content has another value in a format that it
/// could be taken for.
pub fn tell_of_rival(input: &Input<'_>, notation: Notation, value: Option<&Value>) {
    let rivals: &[Notation] = match notation {
        Notation::Jspl => &[Notation::Yaml],
        Notation::Nesl if value.is_none() => &[Notation::Jsonc, Notation::Toml, Notation::Yaml],
        Notation::Nesl | Notation::Les => &[Notation::Toml],
        _ => &[],
    };
    // Nearly any text is one long string in YAML.
    let differs = |other: Loaded| {
        (other.value.is_object() || other.value.is_array()) && Some(&other.value) != value
    };
    if let Some(rival) = rivals
        .iter()
        .find(|rival| rival.read(&input.text, &Options::new(), false).is_ok_and(differs))
    {
        let (name, taken, rival) = (input::name(input.path), notation.name(), rival.name());
        tell(format_args!(
            "warning: {name} is read as {taken}, but as {rival} it has another value; name the format with `--from {rival}` or `--from {taken}`"
        ));
    }
}

pub fn convert(args: &Convert) -> Result<()> {
    let output = args.output.as_deref().filter(|path| !input::is_standard(path));
    let to = args.to.or_else(|| Notation::of_extension(output?));
    let to = to.ok_or_else(|| {
        Fault::usage("the output's extension shows no format", "name it with --to")
    })?;
    let destination = output.map(Destination::new);
    let (text, dropped) = Input::with(&args.file, |input| {
        let (from, mut loaded) = load(input, &args.reading, true)?;
        if matches!(to, Notation::Nesl | Notation::Toml) {
            times_to_dates(&mut loaded.value);
        }
        let lacks_null = to.has_blocks() || matches!(to, Notation::Nesl | Notation::Toml);
        let nulls = if args.omit_nulls && lacks_null {
            omit_nulls(&mut loaded.value, &mut loaded.notes)
        } else {
            0
        };
        let comments = if to.has_blocks() || to == Notation::Json { loaded.comments } else { 0 };
        let write = |options: Options| to.write(&loaded.value, &loaded.notes, &options);
        let options = Options::new().map_pairs(args.map_pairs);
        let text = match to == Notation::Nesl && (args.extend || from == to) {
            true => write(Options::new()).or_else(|_| write(options.extensions(true)))?,
            false => write(options)?,
        };
        Ok((text, [(comments, "comment"), (nulls, "null"), (loaded.tags, "YAML tag")]))
    })?;
    destination
        .map_or_else(|| output::print(&text), |destination| destination.write(text.as_bytes()))?;
    let dropped: Vec<String> = dropped
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|&(count, noun)| counted(count, noun))
        .collect();
    if !dropped.is_empty() {
        tell(format_args!("warning: {}: dropped {}", input::name(&args.file), dropped.join(", ")));
    }
    Ok(())
}

/// Para's `time` is a number in a `Value`, and a date in formats that have dates.
fn times_to_dates(value: &mut Value) {
    match value {
        Value::Number(number) => {
            number.as_datetime().into_iter().for_each(|date| *value = date.into())
        }
        Value::Array(items) => items.iter_mut().for_each(times_to_dates),
        Value::Object(map) => map.values_mut().for_each(times_to_dates),
        _ => {}
    }
}

/// Removes and counts the entries that are null. Their comments go to the next entry.
fn omit_nulls(value: &mut Value, notes: &mut Notes) -> usize {
    let (mut own, mut count, mut orphans) =
        (std::mem::take(&mut notes.members).into_iter(), 0, Vec::new());
    let mut keep = |member: &mut Value, is_entry: bool| {
        let (mut own, is_kept) = (own.next().unwrap_or_default(), !(is_entry && member.is_null()));
        orphans.append(&mut own.above);
        if is_kept {
            count += omit_nulls(member, &mut own);
            notes.members.push(Notes { above: std::mem::take(&mut orphans), ..own });
        } else {
            orphans.extend(own.beside.map(Some));
            count += 1;
        }
        is_kept
    };
    match value {
        Value::Array(items) => items.retain_mut(|item| keep(item, false)),
        Value::Object(map) => map.retain(|_, member| keep(member, true)),
        _ => {}
    }
    notes.closing.splice(..0, orphans);
    count
}

/// The steps of a path through `root`, in which `l.1` may stand for `l[1]`, and the value there.
pub fn follow<'v>(root: &'v Value, path: &str) -> Result<(Vec<Segment>, Result<&'v Value>)> {
    let mut segments =
        path.parse::<nesl::Path>().map_err(|error| Fault::from(error).in_usage())?.to_vec();
    let mut value = root;
    for at in 0..segments.len() {
        if let (Segment::Key(key), true) = (&segments[at], value.is_array())
            && let Ok(index) = key.parse()
        {
            segments[at] = Segment::Index(index);
        }
        let (member, message) = match &segments[at] {
            Segment::Key(key) => (value.get(key), "no such key"),
            Segment::Index(index) => (value.get(*index), "no such item"),
            _ => (None, "no such member"),
        };
        let Some(member) = member else {
            let there = match value {
                Value::Object(map) if map.is_empty() => "the object is empty".into(),
                Value::Object(map) => format!(
                    "the object has {}",
                    map.keys()
                        .take(12)
                        .map(|key| format!("`{key}`"))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                Value::Array(items) => format!("the array has {}", items.len()),
                _ => "what comes before it is no object or array".into(),
            };
            let fault = segments[..=at].iter().cloned().rfold(
                Fault::new(ErrorKind::MissingField, format!("{message}; {there}"), None),
                Fault::under,
            );
            return Ok((segments, Err(fault)));
        };
        value = member;
    }
    Ok((segments, Ok(value)))
}

pub fn get(input: &Input<'_>, path: &str, reading: &Reading) -> Result<String> {
    let (notation, Loaded { value, .. }) = load(input, reading, false)?;
    // The only block of a text needs no index.
    let starts_with_key = matches!(follow(&value, path)?.0.first(), Some(Segment::Key(_)));
    let root = if notation.has_blocks() && value.get(1).is_none() && starts_with_key {
        &value[0]
    } else {
        &value
    };
    let value = follow(root, path)?.1?;
    value.as_str().map_or_else(|| foreign::json::write(value), |text| Ok(format!("{text}\n")))
}
