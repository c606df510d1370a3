//! Tells `nesl set` the type of a variable that has no value to show it.

use crate::edit::Loaded;
use crate::error::Segment;
use crate::{Document, Value};

/// Any value of the type that the text states for the null at `path`. Only Para states types.
pub fn example_of_type(document: &Document, path: &[Segment]) -> Option<Value> {
    // A path that leads nowhere is common, and needs no parsing.
    document.span(path).ok()?;
    let language = document.format().language();
    let (loaded, syntax) = Loaded::parse(language, document.as_str(), document.options()).ok()?;
    let null = loaded.written(&syntax).descend(&loaded.indices(path).ok()?);
    Some(language.example_of_type(null)?.to_value())
}
