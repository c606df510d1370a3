//! Builds a `Value` from the events of a YAML parser, and finds where each member is written.
//!
//! Aliases and `<<` merges are expanded, within the library's default limits:
//!
//! ```text
//! a: &x {k: 1, m: 2}      {"a": {"k": 1, "m": 2},
//! b: {k: 3, <<: *x}        "b": {"k": 3, "m": 2}}
//! ```

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle, Tag};
use nesl::tools::{Extent, Shape};
use nesl::{ErrorKind, Map, Value};

use crate::fault::{Fault, Result};
use crate::foreign::reading::{Located, normalize, with_comments};
use crate::foreign::yaml::scalar;
use crate::loaded::Loaded;

/// The library's default limit on nesting.
const MAX_DEPTH: usize = 128;

/// As in the library, aliases may copy this many bytes, or [`EXPANSION_FACTOR`] times the text if
/// that is more.
const MIN_EXPANSION_LIMIT: usize = 64 << 20;
const EXPANSION_FACTOR: usize = 100;

/// What a value counts towards the limit on expansion, besides its text.
const VALUE_SIZE: usize = 16;

/// The parser's `anchor_id` for a value without an anchor.
const NO_ANCHOR: usize = 0;

/// The key whose value is merged into the map around it.
const MERGE_KEY: &str = "<<";

/// Reads a text with its comments. Several documents give the array of them, and none gives an
/// empty object.
pub fn read(text: &str) -> Result<Loaded> {
    let text = normalize(text);
    let (events, comments) = parse(&text)?;

    let mut reader = Reader::new(&text, events);
    let mut documents = reader.documents()?;
    let root = match documents.len() {
        0 => Located { value: Map::new().into(), extent: Extent::default() },
        1 => documents.remove(0),
        _ => {
            let (values, members): (Vec<_>, _) =
                documents.into_iter().map(|document| (document.value, document.extent)).unzip();
            let extent = Extent { shape: Shape::Array, members, ..Extent::default() };
            Located { value: values.into(), extent }
        }
    };

    let mut loaded = with_comments(&text, root, comments);
    loaded.dropped_tag_count = reader.dropped_tag_count;
    Ok(loaded)
}

/// An event of the parser, and the bytes that it covers.
struct SpannedEvent<'a> {
    event: Event<'a>,
    span: Range<usize>,
}

/// All events of a text except its comments, and the spans of the comments in their order.
fn parse(text: &str) -> Result<(Vec<SpannedEvent<'_>>, Vec<Range<usize>>)> {
    let mut events = Vec::new();
    let mut comments = Vec::new();
    for result in Parser::new_from_str(text) {
        let (event, span) = result.map_err(|error| {
            let at = error.marker().byte_offset().unwrap_or(text.len());
            Fault::syntax(error.info()).at(text, at..at + 1)
        })?;
        let span = span.byte_range().unwrap_or_default();
        match event {
            Event::Comment { .. } => comments.push(span),
            event => events.push(SpannedEvent { event, span }),
        }
    }
    comments.sort_by_key(|span| span.start);
    Ok((events, comments))
}

/// A value that has been read, with the measures that the limits need when an alias copies it.
#[derive(Default)]
struct Node {
    value: Value,
    extent: Extent,
    /// How many bytes a copy counts towards the limit on expansion.
    size: usize,
    /// How many levels of members it has. A scalar has none.
    height: usize,
}

impl Node {
    /// A container that begins at `start`, and whose members are still to be added.
    fn container(shape: Shape, start: usize) -> Self {
        let extent = Extent { start: Some(start), shape, ..Extent::default() };
        Self { extent, size: VALUE_SIZE, ..Self::default() }
    }

    /// Counts a member towards this container's size and height. An item has an empty key.
    fn count_member(&mut self, key: &str, member: &Self) {
        self.size += key.len() + member.size;
        self.height = self.height.max(member.height + 1);
    }

    /// A copy of the value for another place in the text.
    fn copy_at(&self, extent: Extent) -> Self {
        Self { value: self.value.clone(), extent, size: self.size, height: self.height }
    }
}

/// An entry of a map, before it is known which merged entries count.
enum Entry {
    /// The map itself has this entry.
    Own { key: String, value: Value, extent: Extent },
    /// The entry comes from a `<<`, so it has no place in this map's text.
    Merged { key: String, value: Value },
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
    events: std::vec::IntoIter<SpannedEvent<'a>>,
    /// The values of anchors by their id. The parser gives a name a new id each time it is defined.
    anchors: HashMap<usize, Node>,
    /// Whether the current document has a `%YAML` directive for a version before 1.2.
    declares_1_1: bool,
    dropped_tag_count: usize,
    /// How many more bytes aliases may copy.
    expansion_budget: usize,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, events: Vec<SpannedEvent<'a>>) -> Self {
        Self {
            text,
            events: events.into_iter(),
            anchors: HashMap::new(),
            declares_1_1: false,
            dropped_tag_count: 0,
            expansion_budget: MIN_EXPANSION_LIMIT.max(EXPANSION_FACTOR * text.len()),
        }
    }

    /// Reads the root of each document.
    fn documents(&mut self) -> Result<Vec<Located>> {
        let mut documents = Vec::new();
        while let Some(next) = self.events.next() {
            let Event::DocumentStart { version, .. } = next.event else { continue };
            let Some(first) = self.events.next() else { break };
            self.declares_1_1 = version.is_some_and(|version| version.minor < 2);

            let Node { value, mut extent, .. } = self.node(first, 0)?;
            // A root in block style starts where its first member does. A comment above that line
            // is about the member, so the root gives up its claim.
            if extent.end.is_none() {
                extent.start = None;
            }
            documents.push(Located { value, extent });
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
                (self.scalar(&value, &style, tag.as_deref(), span)?, anchor_id)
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
            self.anchors.insert(anchor_id, node.copy_at(Extent::default()));
        }
        Ok(node)
    }

    /// Copies the value of an anchor for the alias at `span`.
    fn alias(&mut self, anchor_id: usize, span: &Range<usize>, depth: usize) -> Result<Node> {
        // The parser has refused unknown names, and an anchor is stored once its value is complete.
        let Some(anchored) = self.anchors.get(&anchor_id) else {
            return Err(Fault::new(ErrorKind::Cycle, "this alias is inside its own anchor", None));
        };
        if anchored.size > self.expansion_budget {
            let message = "aliases expand the document past the limit";
            return Err(Fault::new(ErrorKind::Limit, message, None));
        }
        if depth + anchored.height > MAX_DEPTH {
            return Err(too_deep());
        }

        self.expansion_budget -= anchored.size;
        Ok(anchored.copy_at(leaf_extent(span)))
    }

    /// Reads the scalar at `span`, whose decoded text is `content`.
    fn scalar(
        &mut self,
        content: &str,
        style: &ScalarStyle,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Result<Node> {
        let mut extent = leaf_extent(&span);
        // The comment beside a block scalar follows its `|` or `>`. None can follow its text.
        if matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. }) {
            extent.end = None;
        }
        let value = self.scalar_value(content, style, tag);
        let value = value.map_err(|fault| fault.at(self.text, span))?;
        Ok(Node { value, extent, size: VALUE_SIZE + content.len(), height: 0 })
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

        if self.declares_1_1 && scalar::is_bool_only_in_1_1(content) {
            return Err(Fault::unsupported(
                format_args!("`{content}` is a bool only in YAML 1.1"),
                "write `true` or `false`, or put it in quotes",
            ));
        }
        let value = scalar::resolve(content)?;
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

    fn next_in_container(&mut self) -> Next<'a> {
        let Some(next) = self.events.next() else { return Next::End { bracket_end: None } };
        if !matches!(next.event, Event::SequenceEnd { .. } | Event::MappingEnd { .. }) {
            return Next::Member(next);
        }
        let has_bracket = matches!(self.text.get(next.span.clone()), Some("]" | "}"));
        Next::End { bracket_end: has_bracket.then_some(next.span.end) }
    }

    /// Reads the items of a sequence whose first event, at `start`, has been taken.
    fn sequence(&mut self, start: usize, depth: usize) -> Result<Node> {
        let mut sequence = Node::container(Shape::Array, start);
        let mut items = Vec::new();

        sequence.extent.end = loop {
            let first = match self.next_in_container() {
                Next::Member(first) => first,
                Next::End { bracket_end } => break bracket_end,
            };
            let item_start = item_start(self.text, first.span.start);
            let item = self.node(first, depth + 1).map_err(|fault| fault.in_member(items.len()))?;

            sequence.count_member("", &item);
            sequence.extent.members.push(Extent { start: Some(item_start), ..item.extent });
            items.push(item.value);
        };

        sequence.value = items.into();
        Ok(sequence)
    }

    /// Reads the entries of a mapping whose first event, at `start`, has been taken.
    fn mapping(&mut self, start: usize, depth: usize) -> Result<Node> {
        let mut mapping = Node::container(Shape::Object, start);
        let mut entries = Vec::new();
        let mut taken_keys = HashSet::new();

        mapping.extent.end = loop {
            let key_event = match self.next_in_container() {
                Next::Member(first) => first,
                Next::End { bracket_end } => break bracket_end,
            };
            let key_span = key_event.span.clone();
            let is_merge = is_merge_key(&key_event.event);
            let key = self.key(key_event)?;
            if !is_merge && !taken_keys.insert(key.clone()) {
                return Err(duplicate_key(&key).at(self.text, key_span));
            }

            let first = self.events.next().ok_or_else(|| Fault::syntax("expected a value"))?;
            let member = self.node(first, depth + 1).map_err(|fault| fault.in_member(&*key))?;
            mapping.count_member(&key, &member);

            if is_merge {
                let key_span = key_span.start..key_span.start + MERGE_KEY.len();
                merge(member.value, &mut entries).map_err(|fault| fault.at(self.text, key_span))?;
            } else {
                let extent = Extent { start: Some(key_span.start), ..member.extent };
                entries.push(Entry::Own { key, value: member.value, extent });
            }
        };

        // The map's own keys win over merged ones wherever they stand, and so does an earlier
        // source.
        let mut kept = Vec::new();
        for entry in entries {
            match entry {
                Entry::Own { key, value, extent } => {
                    kept.push((key, value));
                    mapping.extent.members.push(extent);
                }
                Entry::Merged { key, value } => {
                    if taken_keys.insert(key.clone()) {
                        kept.push((key, value));
                        mapping.extent.members.push(Extent::default());
                    }
                }
            }
        }
        mapping.value = kept.into_iter().collect();
        Ok(mapping)
    }

    /// Reads a key. It is its text as written, so `0x1f: a` has the key `0x1f` and not `31`.
    fn key(&mut self, first: SpannedEvent<'a>) -> Result<String> {
        if let Event::Scalar { value, anchor_id, .. } = &first.event {
            let key = value.to_string();
            // An alias may use the key as a value later on.
            if *anchor_id != NO_ANCHOR {
                self.node(first, 0)?;
            }
            return Ok(key);
        }

        // This is a container or an alias, and an alias may lead to a scalar.
        let span = first.span.clone();
        match self.node(first, 0)?.value {
            Value::String(key) => Ok(key),
            Value::Array(_) | Value::Object(_) => {
                let message = "a key that is a list or a map cannot be converted";
                Err(Fault::unsupported(message, "write a string").at(self.text, span))
            }
            scalar => Ok(scalar.to_string()),
        }
    }
}

/// The extent of a scalar or an alias. A value that is left out, as in `key:`, has no end.
fn leaf_extent(span: &Range<usize>) -> Extent {
    let end = if span.is_empty() { None } else { Some(span.end) };
    Extent { start: Some(span.start), end, ..Extent::default() }
}

/// Where an item starts, given the start of its value: at its dash, if that is on the same line.
fn item_start(text: &str, value_start: usize) -> usize {
    let before_dash = text[..value_start].trim_end_matches(' ').strip_suffix('-');
    before_dash.map_or(value_start, str::len)
}

/// The type of the core schema that a scalar's tag names, such as `int` for `!!int`.
fn scalar_type(tag: &Tag) -> Option<&str> {
    // A bare `!` asks for a string.
    if tag.original() == "!" {
        return Some("str");
    }
    tag.core_suffix().filter(|name| matches!(*name, "str" | "int" | "float" | "bool" | "null"))
}

/// Whether a key asks for a merge. With quotes or a tag, `<<` is an ordinary key.
fn is_merge_key(key: &Event<'_>) -> bool {
    match key {
        Event::Scalar { value, style: ScalarStyle::Plain { .. }, tag: None, .. } => {
            value == MERGE_KEY
        }
        _ => false,
    }
}

/// Adds the entries that the value of a `<<` gives, which is one map or a list of maps.
fn merge(value: Value, entries: &mut Vec<Entry>) -> Result<()> {
    let sources = match value {
        Value::Array(items) => items,
        single => vec![single],
    };
    for source in sources {
        let Value::Object(map) = source else {
            let hint = "put the key in quotes if it is text";
            return Err(Fault::new(ErrorKind::InvalidType, "`<<` merges only maps", Some(hint)));
        };
        entries.extend(map.into_iter().map(|(key, value)| Entry::Merged { key, value }));
    }
    Ok(())
}

fn too_deep() -> Fault {
    let message = format!("nesting is deeper than the limit of {MAX_DEPTH}");
    Fault::new(ErrorKind::Limit, message, None)
}

fn duplicate_key(key: &str) -> Fault {
    let message = format!("duplicate key `{key}`");
    Fault::new(ErrorKind::DuplicateKey, message, Some("remove or rename one of them"))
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
