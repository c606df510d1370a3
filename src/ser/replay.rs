//! Turns a recording back into events, so that it is written as the value itself would be.
//!
//! The walk is the same for all formats, so it reaches the [`Driver`](super::Driver) through the
//! trait object [`Target`] and is compiled only once.

use alloc::{borrow::Cow, string::String};

use super::{Container, Data, Null, Output, Scalar, Wrapper};
use crate::error::Result;

/// An output that can take a recording, and answers the questions that depend on its format.
pub(super) trait Target: Output {
    /// Starts a container whose members are written as they arrive. [`Output::open`] would record
    /// a map again.
    fn open_unrecorded(&mut self, container: Container) -> Result<()>;

    /// Returns the `tree` of an expression as code, or `None` if the format has no code.
    fn print_code(&self, tree: &Data) -> Result<Option<String>>;

    /// Whether a map that does not fit in an object is written as an array of `[key, value]` pairs.
    fn may_write_pairs(&self) -> bool;

    /// The format's [`Writer::can_spell_key`](super::Writer::can_spell_key).
    fn can_spell_key(&self, key: &str) -> bool;

    /// The format's [`Writer::is_object`](super::Writer::is_object), for the keys of `entries`.
    fn is_object(&self, entries: &[(Data, Data)]) -> bool;

    /// Whether an object leaves out an entry whose value is `null`, because it cannot be written.
    fn leaves_out(&self, null: Null) -> bool;
}

/// Writes a recorded value, and gives any error its path.
pub(super) fn write_recorded(data: &Data, target: &mut dyn Target) -> Result<()> {
    replay(data, target).map_err(|error| target.fail(error))
}

/// Returns the text of each key of `entries` that has one.
pub(super) fn key_texts(entries: &[(Data, Data)]) -> impl Iterator<Item = Cow<'_, str>> {
    entries.iter().filter_map(|(key, _)| key.key_text())
}

fn replay(data: &Data, target: &mut dyn Target) -> Result<()> {
    match data {
        Data::Null(null) => target.null(*null),
        Data::Str(text) => target.str(text),
        Data::Wrapped(Wrapper::Code, tree) => match target.print_code(tree)? {
            Some(code) => target.scalar(Scalar::Raw(&code)),
            None => replay(tree, target),
        },
        Data::Wrapped(wrapper, inner) => {
            target.wrap(*wrapper)?;
            replay(inner, target)
        }
        Data::Seq(container, items) => replay_seq(*container, items, target),
        Data::Map(container, entries) => {
            if container.has_value_keys() && needs_pairs(entries, target) {
                replay_as_pairs(entries, target)
            } else {
                replay_map(*container, entries, target)
            }
        }
        // All other data is a scalar.
        _ => data.scalar().map_or(Ok(()), |scalar| target.scalar(scalar)),
    }
}

fn replay_seq(container: Container, items: &[Data], target: &mut dyn Target) -> Result<()> {
    target.open_unrecorded(container)?;
    for item in items {
        target.item()?;
        replay(item, target)?;
    }
    target.close()
}

fn replay_map(
    container: Container,
    entries: &[(Data, Data)],
    target: &mut dyn Target,
) -> Result<()> {
    let has_fields = matches!(container, Container::Struct | Container::Variant);

    target.open_unrecorded(container)?;
    for (key, value) in entries {
        match key {
            Data::Name(name) if has_fields => target.field(name)?,
            _ => {
                target.key()?;
                replay(key, target)?;
            }
        }
        replay(value, target)?;
    }
    target.close()
}

/// Whether the map with these `entries` is written as an array of `[key, value]` pairs.
fn needs_pairs(entries: &[(Data, Data)], target: &dyn Target) -> bool {
    if !target.may_write_pairs() {
        return false;
    }
    for (key, _) in entries {
        match key.key_text() {
            Some(text) if target.can_spell_key(&text) => {}
            _ => return true,
        }
    }
    !target.is_object(entries)
}

/// Whether an object would leave out an entry with this `value`.
fn is_left_out(value: &Data, target: &dyn Target) -> bool {
    match value {
        Data::Null(null) => target.leaves_out(*null),
        // Only `Some` is looked through. A null in a newtype, as in `Port(None)`, is refused in an
        // object, so it must not vanish from a list of pairs.
        Data::Wrapped(Wrapper::Some, inner) => is_left_out(inner, target),
        _ => false,
    }
}

/// Writes a map as an array of `[key, value]` pairs, without the entries that an object would
/// leave out.
fn replay_as_pairs(entries: &[(Data, Data)], target: &mut dyn Target) -> Result<()> {
    target.open_unrecorded(Container::List)?;
    for (key, value) in entries {
        if is_left_out(value, target) {
            continue;
        }
        target.item()?;
        target.open_unrecorded(Container::Tuple)?;
        for half in [key, value] {
            target.item()?;
            replay(half, target)?;
        }
        target.close()?;
    }
    target.close()
}
