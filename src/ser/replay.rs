//! Turns a recording back into events, so that it is written as the value itself would be.
//!
//! The walk is the same for all formats, so it reaches the [`Driver`](super::Driver) through the
//! trait object [`Target`] and is compiled only once.

use super::{Container, Data, Output, Wrapper};
use crate::error::Result;

/// An output that can take a recording, and answers the questions that depend on its format.
pub(super) trait Target: Output {
    /// Starts a container whose members are written as they arrive. [`Output::open`] would record
    /// a map again.
    fn open_unrecorded(&mut self, container: Container) -> Result<()>;

    /// Writes the `tree` of an expression as code, or as data in a format that has no code.
    fn code(&mut self, tree: &Data) -> Result<()>;

    /// Whether the map with these `entries` is written as an array of `[key, value]` pairs.
    fn needs_pairs(&self, entries: &[(Data, Data)]) -> bool;

    /// Whether an object would leave out an entry with this `value`, because it is a null that
    /// cannot be written.
    fn leaves_out(&self, value: &Data) -> bool;
}

/// Sends a recorded value to `target`. The caller must pass an error to [`Output::fail`] for its
/// path.
pub(super) fn replay(data: &Data, target: &mut dyn Target) -> Result<()> {
    match data {
        Data::Null(null) => target.null(*null),
        Data::Str(text) => target.str(text),
        Data::Wrapped(Wrapper::Code, tree) => target.code(tree),
        Data::Wrapped(wrapper, inner) => {
            target.wrap(*wrapper)?;
            replay(inner, target)
        }
        Data::Seq(container, items) => replay_seq(*container, items, target),
        Data::Map(container, entries) => {
            if container.has_value_keys() && target.needs_pairs(entries) {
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

/// Writes a map as an array of `[key, value]` pairs, without the entries that an object would
/// leave out.
fn replay_as_pairs(entries: &[(Data, Data)], target: &mut dyn Target) -> Result<()> {
    target.open_unrecorded(Container::List)?;
    for (key, value) in entries {
        if target.leaves_out(value) {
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
