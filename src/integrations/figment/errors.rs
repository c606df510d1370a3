//! Turns an error of figment into one of ours, with its place in the file.

use alloc::{string::String, vec};

use ::figment::Profile;
use ::figment::error::{Actual, Kind};
use serde::de::{Error as _, Unexpected};

use crate::error::{Error, ErrorKind, Segment};
use crate::integrations::layer;
use crate::integrations::origin::{Origin, Target, read_file};
use crate::value::Value;

/// Returns an error of figment as an [`Error`] with its file, line, column and source line.
///
/// The file is read again to find the place. The result is `None` if the error is not about a file
/// of one of this module's providers, as when the value came from the environment or from a string,
/// or when no layer has a top-level field. It is also `None` if the file does not hold the value
/// any more, or if the error fits several places. Show figment's own error then.
///
/// If figment has several errors, this is about the first. Iterate over them to locate each.
///
/// ```
/// use figment::{Figment, providers::Format};
///
/// #[derive(Debug, serde::Deserialize)]
/// struct Server { port: u16 }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("app.nesl");
/// std::fs::write(&path, "# The web server.\nport = 80800\n")?;
/// let error = Figment::from(nesl::figment::Nesl::file(&path)).extract::<Server>().unwrap_err();
///
/// let located = nesl::figment::locate(&error).unwrap();
/// assert_eq!((located.line(), located.column(), located.path()), (2, 8, "port"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use]
pub fn locate(error: &::figment::Error) -> Option<Error> {
    let metadata = error.metadata.as_ref()?;
    let path = metadata.source.as_ref()?.file_path()?;
    // figment calls the source `NESL file` if the provider's name is `NESL`.
    let format = super::format_of_provider(metadata.name.strip_suffix(" file")?)?;

    let loaded = read_file(path).and_then(|text| Ok((layer::load(format, &text)?, text)));
    match loaded {
        Ok((value, text)) => {
            let target = find(Target::root(&value), error)?;
            Origin { path, format, text }.place(convert(&error.kind), target.path)
        }
        // figment keeps only the text of a provider's error, so loading again is what restores it.
        Err(cause) if error.path.is_empty() && matches!(error.kind, Kind::Message(_)) => {
            Some(cause.with_file(path.display()))
        }
        Err(_) => None,
    }
}

/// Words an error of figment as our own loading would.
fn convert(kind: &Kind) -> Error {
    match kind {
        Kind::InvalidType(actual, expected) => {
            Error::invalid_type(unexpected(actual), &expected.as_str())
        }
        Kind::InvalidValue(actual, expected) => {
            Error::invalid_value(unexpected(actual), &expected.as_str())
        }
        Kind::InvalidLength(len, expected) => Error::invalid_length(*len, &expected.as_str()),
        Kind::UnknownVariant(name, known) => Error::unknown_variant(name, known),
        Kind::UnknownField(name, known) => Error::unknown_field(name, known),
        Kind::DuplicateField(name) => Error::duplicate_field(name),
        Kind::MissingField(_) => {
            Error::custom(kind).with_kind(ErrorKind::MissingField).value_free()
        }
        _ => Error::custom(kind),
    }
}

/// Turns figment's copy of an offending value back into serde's view of it.
fn unexpected(actual: &Actual) -> Unexpected<'_> {
    let wide = Unexpected::Other("an integer of more than 64 bits");
    match actual {
        Actual::Bool(value) => Unexpected::Bool(*value),
        Actual::Unsigned(value) => u64::try_from(*value).map_or(wide, Unexpected::Unsigned),
        Actual::Signed(value) => i64::try_from(*value).map_or(wide, Unexpected::Signed),
        Actual::Float(value) => Unexpected::Float(*value),
        Actual::Char(value) => Unexpected::Char(*value),
        Actual::Str(text) => Unexpected::Str(text),
        Actual::Unit | Actual::Option => Unexpected::Unit,
        Actual::Seq => Unexpected::Seq,
        Actual::Map => Unexpected::Map,
        Actual::Other(description) => Unexpected::Other(description),
        _ => Unexpected::Other("a value of another type"),
    }
}

/// Finds the value that an error is about.
fn find<'v>(root: Target<'v>, error: &::figment::Error) -> Option<Target<'v>> {
    // The keys usually start at the root, or in a `nested` file at the object of their profile.
    let profile = error.profile.as_ref().and_then(|profile| profile_object(&root, profile));
    for start in profile.iter().chain([&root]) {
        if let Some(target) = follow(start, &error.path, &error.kind) {
            return Some(target);
        }
    }
    find_by_partial_path(root, error)
}

/// Finds the one value that an error can be about, if its path does not start at the root.
///
/// After `focus("db")`, figment reports `db.port` as `port`, and after `extract_inner("db")` as
/// `port.db`. The error does not say which happened, so every start and every rotation is tried.
fn find_by_partial_path<'v>(root: Target<'v>, error: &::figment::Error) -> Option<Target<'v>> {
    let mut found: Option<Target<'v>> = None;
    let mut keys = error.path.clone();
    let mut starts = vec![root];
    while let Some(start) = starts.pop() {
        for _ in 0..keys.len() {
            keys.rotate_left(1);
            let Some(target) = follow(&start, &keys, &error.kind) else { continue };
            if found.is_some_and(|earlier| earlier.path != target.path) {
                return None;
            }
            found = Some(target);
        }
        starts.extend(start.members());
    }
    found
}

/// The top-level entry that holds the values of `profile`, if the file can be a `nested` one.
fn profile_object<'v>(root: &Target<'v>, profile: &Profile) -> Option<Target<'v>> {
    let entries = root.value.as_object()?;
    if !entries.values().all(Value::is_object) {
        return None;
    }
    let key = entries.keys().find(|key| Profile::new(key) == *profile)?;
    root.member(key.as_str().into())
}

/// Follows figment's `keys`, in which an index is a string too, to a value that fits the error.
fn follow<'v>(start: &Target<'v>, keys: &[String], kind: &Kind) -> Option<Target<'v>> {
    let mut target = start.clone();
    for key in keys {
        let segment = match target.value {
            Value::Array(_) => Segment::Index(key.parse().ok()?),
            _ => Segment::Key(key.clone()),
        };
        target = target.member(segment)?;
    }

    let fits = match kind {
        Kind::InvalidType(actual, _) | Kind::InvalidValue(actual, _) => holds(target.value, actual),
        Kind::MissingField(name) => target.value.is_object() && target.value.get(&**name).is_none(),
        Kind::UnknownVariant(name, _) => target.value.as_str().is_none_or(|text| text == name),
        _ => true,
    };
    fits.then_some(target)
}

/// Whether `value` is or contains the offending value. Under `flatten` and in tagged enums, the
/// path of an error ends at the object around that value.
fn holds(value: &Value, actual: &Actual) -> bool {
    match (value, actual) {
        (Value::Array(_), Actual::Seq) | (Value::Object(_), Actual::Map) => true,
        (Value::Array(items), _) => items.iter().any(|item| holds(item, actual)),
        (Value::Object(map), _) => map.values().any(|member| holds(member, actual)),
        (Value::Datetime(date), Actual::Str(found)) => date.as_str() == found,
        (_, Actual::Str(found)) => value.as_str() == Some(found.as_str()),
        (_, Actual::Bool(found)) => value.as_bool() == Some(*found),
        (_, Actual::Unsigned(found)) => lossy_number(value) == Some(*found as f64),
        (_, Actual::Signed(found)) => lossy_number(value) == Some(*found as f64),
        (_, Actual::Float(found)) => lossy_number(value) == Some(*found),
        (_, Actual::Seq | Actual::Map) => false,
        // A visitor may describe a value in any way, which then says nothing about it.
        _ => true,
    }
}

/// A value as a number. `extract_lossy` also takes a string for one.
fn lossy_number(value: &Value) -> Option<f64> {
    match value {
        Value::String(text) => text.trim().parse().ok(),
        _ => value.as_f64(),
    }
}
