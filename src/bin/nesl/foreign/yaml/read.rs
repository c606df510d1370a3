//! Builds a `Value` from the events of a YAML parser, and finds where each member is written.
//!
//! Aliases and `<<` merges are expanded, within the library's default limits:
//!
//! ```text
//! a: &x {k: 1, m: 2}      {"a": {"k": 1, "m": 2},
//! b: {k: 3, <<: *x}        "b": {"k": 3, "m": 2}}
//! ```

use std::collections::HashMap;
use std::ops::Range;

use granit_parser::{Event, ScalarStyle, Tag};
use nesl::tools::{self, Extent, Shape};
use nesl::{ErrorKind, Value};

use crate::fault::{Fault, Result};
use crate::foreign::reading::{Located, normalize, with_comments};
use crate::foreign::yaml::events::{Events, SpannedEvent};
use crate::foreign::yaml::merge::{Entries, is_merge_key};
use crate::foreign::yaml::{extents, scalar, version_1_1};
use crate::loaded::Loaded;

/// The library's default limit on nesting.
const MAX_DEPTH: usize = 128;

/// As in the library, anchors and aliases may copy this many bytes, or [`EXPANSION_FACTOR`] times the text if
/// that is more.
const MIN_EXPANSION_LIMIT: usize = 64 << 20;
const EXPANSION_FACTOR: usize = 100;

/// What a value counts towards the limit on expansion, besides its text.
const VALUE_SIZE: usize = 16;

/// The parser's `anchor_id` for a value without an anchor.
const NO_ANCHOR: usize = 0;

/// Reads a text with its comments. Several documents give the array of them, and none gives an
/// empty object.
pub fn read(text: &str) -> Result<Loaded> {
    let text = normalize(text);
    let mut reader = Reader::new(&text);
    let mut documents = reader.documents()?;
    let root = match documents.len() {
        0 => Located::container(Shape::Object),
        1 => documents.remove(0),
        _ => {
            let mut array = Located::container(Shape::Array);
            for document in documents {
                array.push(String::new(), document);
            }
            array
        }
    };

    let mut loaded = with_comments(&text, root, reader.events.into_comments());
    loaded.dropped_tag_count = reader.dropped_tag_count;
    Ok(loaded)
}

/// A value that has been read.
struct Node {
    located: Located,
    measure: Measure,
}

impl Node {
    /// A copy of the value for another place in the text.
    fn copy_at(&self, extent: Extent) -> Self {
        let Located { value, notes, .. } = &self.located;
        let located = Located { value: value.clone(), notes: notes.clone(), extent };
        Self { located, measure: self.measure }
    }
}

/// What the limits need to know about a value when it is copied.
#[derive(Clone, Copy)]
struct Measure {
    /// How many bytes a copy counts towards the limit on expansion.
    size: usize,
    /// How many levels of members it has. A scalar has none.
    height: usize,
}

impl Measure {
    /// The measure of a scalar with this text, or of a container before its members are added.
    fn of(text: &str) -> Self {
        Self { size: VALUE_SIZE + text.len(), height: 0 }
    }

    /// Counts a member towards this container. An item has an empty key.
    fn add_member(&mut self, key: &str, member: Self) {
        self.size += key.len() + member.size;
        self.height = self.height.max(member.height + 1);
    }
}

/// What comes next inside a container.
enum Next<'a> {
    /// The first event of a member.
    Member(SpannedEvent<'a>),
    /// The container has ended. In flow style, its closing bracket ends at `bracket_end`.
    End { bracket_end: Option<usize> },
}

struct Reader<'a> {
    text: &'a str,
    events: Events<'a>,
    /// Where the last scalar, alias, closing bracket or closing comment ends.
    content_end: usize,
    /// The values of anchors by their id. The parser gives a name a new id each time it is defined.
    anchors: HashMap<usize, Node>,
    /// Whether the current document has a `%YAML` directive for a version before 1.2.
    declares_1_1: bool,
    dropped_tag_count: usize,
    /// How many more bytes anchors and aliases may copy.
    expansion_budget: usize,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            events: Events::new(text),
            content_end: 0,
            anchors: HashMap::new(),
            declares_1_1: false,
            dropped_tag_count: 0,
            expansion_budget: MIN_EXPANSION_LIMIT.max(EXPANSION_FACTOR * text.len()),
        }
    }

    /// Reads the root of each document.
    fn documents(&mut self) -> Result<Vec<Located>> {
        let mut documents = Vec::new();
        while let Some(next) = self.events.next()? {
            let Event::DocumentStart { version, .. } = next.event else { continue };
            self.declares_1_1 = version.is_some_and(|version| version.minor < 2);

            let first = self.events.value()?;
            let mut root = self.node(first, 0)?.located;
            // A root in block style starts where its first member does. A comment above that line
            // is about the member, so the root gives up its claim.
            if root.extent.end.is_none() {
                root.extent.start = None;
            }
            documents.push(root);
        }
        Ok(documents)
    }

    /// Reads the value that begins with `first` and has `depth` containers around it.
    fn node(&mut self, first: SpannedEvent<'a>, depth: usize) -> Result<Node> {
        let SpannedEvent { event, span } = first;
        if depth > MAX_DEPTH {
            return Err(too_deep().at(self.text, span));
        }

        let (node, anchor_id) = match event {
            Event::Alias { anchor_id, .. } => {
                let copy = self.alias(anchor_id, &span, depth);
                return copy.map_err(|fault| fault.at(self.text, span));
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                (self.scalar(&value, &style, tag.as_deref(), span.clone())?, anchor_id)
            }
            Event::SequenceStart { anchor_id, tag, .. } => {
                self.count_container_tag(tag.as_deref());
                (self.sequence(span.start, depth)?, anchor_id)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                self.count_container_tag(tag.as_deref());
                (self.mapping(span.start, depth)?, anchor_id)
            }
            _ => return Err(Fault::syntax("expected a value").at(self.text, span)),
        };

        if anchor_id != NO_ANCHOR {
            // In `&a [&b [&c [1]]]`, the innermost value is copied once for each anchor around it.
            self.charge(node.measure).map_err(|fault| fault.at(self.text, span))?;
            self.anchors.insert(anchor_id, node.copy_at(Extent::default()));
        }
        Ok(node)
    }

    /// Copies the value of an anchor for the alias at `span`.
    fn alias(&mut self, anchor_id: usize, span: &Range<usize>, depth: usize) -> Result<Node> {
        // The parser has refused unknown names, and an anchor is stored once its value is complete.
        let Some(measure) = self.anchors.get(&anchor_id).map(|node| node.measure) else {
            return Err(Fault::new(ErrorKind::Cycle, "this alias is inside its own anchor", None));
        };
        self.charge(measure)?;
        if depth + measure.height > MAX_DEPTH {
            return Err(too_deep());
        }

        self.content_end = span.end;
        Ok(self.anchors[&anchor_id].copy_at(extents::leaf(span)))
    }

    /// Counts a copy towards the limit on expansion, before it is made.
    fn charge(&mut self, copy: Measure) -> Result<()> {
        if copy.size > self.expansion_budget {
            let message = "anchors and aliases expand the document past the limit";
            return Err(Fault::new(ErrorKind::Limit, message, None));
        }
        self.expansion_budget -= copy.size;
        Ok(())
    }

    /// Reads the scalar at `span`, whose decoded text is `content`.
    fn scalar(
        &mut self,
        content: &str,
        style: &ScalarStyle,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Result<Node> {
        let mut extent = extents::leaf(&span);
        self.content_end = extent.end.unwrap_or(self.content_end);
        // The comment beside a block scalar follows its `|` or `>`. None can follow its text.
        if matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. }) {
            extent.end = None;
        }

        let value = self.scalar_value(content, style, tag);
        let value = value.map_err(|fault| fault.at(self.text, span))?;
        let notes = tools::notes_of_scalar(&value, content);
        Ok(Node { located: Located { value, notes, extent }, measure: Measure::of(content) })
    }

    /// Gives a scalar the type that its tag names, or else the one that its quotes or its text
    /// show.
    fn scalar_value(
        &mut self,
        content: &str,
        style: &ScalarStyle,
        tag: Option<&Tag>,
    ) -> Result<Value> {
        let tagged_type = tag.and_then(scalar_type);
        if tag.is_some() && tagged_type.is_none() {
            self.dropped_tag_count += 1;
        }
        let is_string = match tagged_type {
            Some(name) => name == "str",
            None => !matches!(style, ScalarStyle::Plain { .. }),
        };
        if is_string {
            return Ok(content.into());
        }

        let mut value = scalar::resolve(content)?;
        if self.declares_1_1 {
            value = version_1_1::resolve(content, value)?;
        }
        let Some(type_name) = tagged_type else { return Ok(value) };
        match (type_name, value) {
            ("float", Value::Number(number)) => Ok(number.as_f64().into()),
            ("int", Value::Number(number)) if !number.is_f64() => Ok(number.into()),
            ("bool", value @ Value::Bool(_)) | ("null", value @ Value::Null) => Ok(value),
            _ => Err(Fault::new(
                ErrorKind::InvalidType,
                format_args!("`{content}` is no `!!{type_name}`"),
                Some("remove the tag"),
            )),
        }
    }

    /// Counts a container's tag as dropped, unless it says no more than the value does.
    fn count_container_tag(&mut self, tag: Option<&Tag>) {
        if tag.is_some_and(|tag| !matches!(tag.core_suffix(), Some("map" | "seq"))) {
            self.dropped_tag_count += 1;
        }
    }

    fn next_in_container(&mut self) -> Result<Next<'a>> {
        let next = self.events.value()?;
        if !matches!(next.event, Event::SequenceEnd { .. } | Event::MappingEnd { .. }) {
            return Ok(Next::Member(next));
        }
        if !matches!(self.text.get(next.span.clone()), Some("]" | "}")) {
            return Ok(Next::End { bracket_end: None });
        }
        self.content_end = next.span.end;
        Ok(Next::End { bracket_end: Some(next.span.end) })
    }

    /// Reads the items of a sequence whose first event, at `start`, has been taken.
    fn sequence(&mut self, start: usize, depth: usize) -> Result<Node> {
        let mut located = Located::container(Shape::Array);
        let mut measure = Measure::of("");

        located.extent.start = Some(start);
        located.extent.end = loop {
            let first = match self.next_in_container()? {
                Next::Member(first) => first,
                Next::End { bracket_end } => break bracket_end,
            };
            let index = located.extent.members.len();
            let item_start = extents::item_start(self.text, first.span.start);
            let item = self.member(first, item_start, depth);
            let item = item.map_err(|fault| fault.in_member(index))?;

            measure.add_member("", item.measure);
            located.push(String::new(), item.located);
        };
        Ok(Node { located, measure })
    }

    /// Reads the entries of a mapping whose first event, at `start`, has been taken.
    fn mapping(&mut self, start: usize, depth: usize) -> Result<Node> {
        let mut entries = Entries::default();
        let mut measure = Measure::of("");

        let end = loop {
            let key_event = match self.next_in_container()? {
                Next::Member(first) => first,
                Next::End { bracket_end } => break bracket_end,
            };
            let key_span = key_event.span.clone();
            let is_merge = is_merge_key(&key_event.event);
            let key = self.key(key_event, depth)?;

            let first = self.events.value()?;
            let member = self.member(first, key_span.start, depth);
            let member = member.map_err(|fault| fault.in_member(&*key))?;
            measure.add_member(&key, member.measure);

            let added = if is_merge {
                entries.add_merged(member.located)
            } else {
                entries.add(key, member.located)
            };
            added.map_err(|fault| fault.at(self.text, key_span))?;
        };

        let mut located = entries.into_map();
        located.extent.start = Some(start);
        located.extent.end = end;
        Ok(Node { located, measure })
    }

    /// Reads the value of an entry or item that begins at `start`, in a container at `depth`.
    fn member(&mut self, first: SpannedEvent<'a>, start: usize, depth: usize) -> Result<Node> {
        let mut member = self.node(first, depth + 1)?;
        let Located { value, extent, .. } = &mut member.located;
        extent.start = Some(start);

        // A key whose members are all commented out is null, and the comments are still its own.
        let is_open = extent.end.is_none() && (extent.shape != Shape::Scalar || value.is_null());
        if is_open && self.content_end > start {
            extent.end = extents::closing_comments_end(self.text, start, self.content_end);
            self.content_end = extent.end.unwrap_or(self.content_end);
        }
        Ok(member)
    }

    /// Reads a key of a map at `depth`. It is its text as written, so `0x1f: a` has the key `0x1f`
    /// and not `31`.
    fn key(&mut self, first: SpannedEvent<'a>, depth: usize) -> Result<String> {
        if let Event::Scalar { value, anchor_id, tag, .. } = &first.event {
            let key = value.to_string();
            // Every key becomes a string, so even a tag such as `!!int` is lost.
            let has_other_tag = tag.as_deref().is_some_and(|tag| scalar_type(tag) != Some("str"));
            let drops_tag = has_other_tag && !is_merge_key(&first.event);
            let dropped_tag_count = self.dropped_tag_count + usize::from(drops_tag);

            self.content_end = first.span.end;
            // An alias may use the key as a value later on.
            if *anchor_id != NO_ANCHOR {
                self.node(first, depth)?;
            }
            self.dropped_tag_count = dropped_tag_count;
            return Ok(key);
        }

        // This is a container or an alias, and an alias may lead to a scalar.
        let span = first.span.clone();
        let Located { value, notes, .. } = self.node(first, depth + 1)?.located;
        match value {
            Value::String(key) => Ok(key),
            Value::Datetime(date) => Ok(date.to_string()),
            Value::Array(_) | Value::Object(_) => {
                let message = "a key that is a list or a map cannot be converted";
                Err(Fault::unsupported(message, "write a string").at(self.text, span))
            }
            scalar => Ok(notes.digits.unwrap_or_else(|| scalar.to_string())),
        }
    }
}

/// The type of the core schema that a scalar's tag names, such as `int` for `!!int`.
fn scalar_type(tag: &Tag) -> Option<&str> {
    // A bare `!` asks for a string.
    if tag.original() == "!" {
        return Some("str");
    }
    tag.core_suffix().filter(|name| matches!(*name, "str" | "int" | "float" | "bool" | "null"))
}

fn too_deep() -> Fault {
    let message = format!("nesting is deeper than the limit of {MAX_DEPTH}");
    Fault::new(ErrorKind::Limit, message, None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn own_keys_win_over_merged_ones_and_earlier_sources_over_later() {
        let loaded = read("<<: [{a: 1, b: 1}, {b: 2, c: 2}]\na: 3\n").unwrap();
        assert_eq!(loaded.value.to_string(), r#"{"b":1,"c":2,"a":3}"#);
    }

    #[test]
    fn a_core_tag_gives_the_type_and_any_other_is_counted() {
        let loaded = read("[!!str 1, ! 2, !!float 3, !money 4, !set {}]").unwrap();
        assert_eq!(loaded.value.to_string(), r#"["1","2",3.0,4,{}]"#);
        assert_eq!(loaded.dropped_tag_count, 2);
    }
}
