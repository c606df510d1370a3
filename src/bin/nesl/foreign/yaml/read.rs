use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, Parser, ScalarStyle, Span, Tag};
use nesl::tools::Extent;
use nesl::{ErrorKind, Map, Value};

use super::scalar;
use crate::fault::{Fault, Result};
use crate::notation::Loaded;

/// The library's own limits, at 16 bytes a value.
const MAX_DEPTH: usize = 128;
const MIN_EXPANSION: usize = 64 << 20;

/// Several documents give the array of them.
pub fn read(text: &str) -> Result<Loaded> {
    let text = crate::foreign::plain(text);
    let bytes = |span: Span| span.byte_range().unwrap_or_default();
    let (mut events, mut comments) = (Vec::new(), Vec::new());
    for event in Parser::new_from_str(&text) {
        match event.map_err(|error| {
            let at = error.marker().byte_offset().unwrap_or(text.len());
            Fault::syntax(error.info()).at(&text, at..at + 1)
        })? {
            (Event::Comment { .. }, span) => comments.push(bytes(span)),
            (event, span) => events.push((event, bytes(span))),
        }
    }
    comments.sort_by_key(|span| span.start);
    let room = MIN_EXPANSION.max(100 * text.len());
    let mut reader = Reader {
        text: &text,
        events: events.into_iter(),
        anchors: HashMap::new(),
        is_old: false,
        tags: 0,
        room,
    };
    let (mut documents, mut members): (Vec<Value>, Vec<Extent>) = Default::default();
    while let Some((event, _)) = reader.events.next() {
        if let Event::DocumentStart { version, .. } = event
            && let Some(first) = reader.events.next()
        {
            reader.is_old = version.is_some_and(|version| version.minor < 2);
            let node = reader.node(first, 0)?;
            documents.push(node.value);
            members.push(Extent {
                start: node.extent.start.filter(|_| node.extent.end.is_some()),
                ..node.extent
            });
        }
    }
    let root = match documents.len() {
        0 => (Map::new().into(), Extent::default()),
        1 => (documents.remove(0), members.remove(0)),
        _ => (documents.into(), Extent { members, is_object: Some(false), ..Extent::default() }),
    };
    Ok(Loaded { tags: reader.tags, ..crate::foreign::loaded(&text, root, comments.into_iter()) })
}

type Placed<'a> = (Event<'a>, Range<usize>);

struct Reader<'a> {
    text: &'a str,
    events: std::vec::IntoIter<Placed<'a>>,
    /// The parser gives an anchor a new number each time that it is defined.
    anchors: HashMap<usize, Node>,
    /// The document says that it is YAML 1.1.
    is_old: bool,
    tags: usize,
    /// How many more bytes anchors and aliases may copy.
    room: usize,
}

#[derive(Clone, Default)]
struct Node {
    value: Value,
    extent: Extent,
    size: usize,
    height: usize,
}

impl<'a> Reader<'a> {
    fn node(&mut self, (event, span): Placed<'a>, depth: usize) -> Result<Node> {
        let text = self.text;
        let limit = |what: &str| Fault::new(ErrorKind::Limit, what, None).at(text, span.clone());
        let leaf = Extent {
            start: Some(span.start),
            end: Some(span.end.max(span.start + 1)).filter(|_| !span.is_empty()),
            ..Extent::default()
        };
        let (node, anchor) = match event {
            _ if depth > MAX_DEPTH => return Err(limit("nesting is deeper than the limit of 128")),
            Event::Alias { anchor_id, .. } => {
                let node = self.anchors.get(&anchor_id).ok_or_else(|| {
                    Fault::new(ErrorKind::Cycle, "this alias is inside its own anchor", None)
                        .at(text, span.clone())
                })?;
                self.room = self
                    .room
                    .checked_sub(node.size)
                    .ok_or_else(|| limit("aliases expand the document past the limit"))?;
                if depth + node.height > MAX_DEPTH {
                    return Err(limit("nesting is deeper than the limit of 128"));
                }
                (Node { extent: leaf, ..node.clone() }, 0)
            }
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let scalar = self
                    .scalar(&value, is_plain, tag.as_deref())
                    .map_err(|fault| fault.at(text, span.clone()))?;
                // A comment after the `|` of a block scalar comes before its text, and none after it.
                let extent = Extent {
                    end: leaf.end.filter(|_| {
                        !matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. })
                    }),
                    ..leaf
                };
                (Node { value: scalar, extent, size: 16 + value.len(), height: 0 }, anchor_id)
            }
            Event::SequenceStart { anchor_id, tag, .. } => {
                (self.container(false, tag.as_deref(), span.start, depth)?, anchor_id)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                (self.container(true, tag.as_deref(), span.start, depth)?, anchor_id)
            }
            _ => return Err(Fault::syntax("expected a value").at(text, span)),
        };
        if anchor > 0 {
            self.anchors.insert(
                anchor,
                Node { value: node.value.clone(), extent: Extent::default(), ..node },
            );
        }
        Ok(node)
    }

    fn scalar(&mut self, text: &str, is_plain: bool, tag: Option<&Tag>) -> Result<Value> {
        let core = tag
            .and_then(Tag::core_suffix)
            .filter(|name| matches!(*name, "str" | "int" | "float" | "bool" | "null"));
        let is_bare_tag = tag.is_some_and(|tag| tag.original() == "!");
        self.tags += usize::from(tag.is_some() && core.is_none() && !is_bare_tag);
        if core == Some("str") || is_bare_tag || (core.is_none() && !is_plain) {
            return Ok(text.into());
        }
        if self.is_old && scalar::is_old_bool(text) {
            return Err(Fault::refusal(
                format_args!("`{text}` is a bool only in YAML 1.1"),
                "write `true` or `false`, or put it in quotes",
            ));
        }
        match (core, scalar::resolve(text)?) {
            (Some("float"), Value::Number(number)) => Ok(number.as_f64().into()),
            (Some("int"), Value::Number(number)) if !number.is_f64() => Ok(number.into()),
            (None, value)
            | (Some("bool"), value @ Value::Bool(_))
            | (Some("null"), value @ Value::Null) => Ok(value),
            (Some(name), _) => Err(Fault::new(
                ErrorKind::InvalidType,
                format_args!("`{text}` is no `!!{name}`"),
                Some("remove the tag"),
            )),
        }
    }

    fn container(
        &mut self,
        is_object: bool,
        tag: Option<&Tag>,
        start: usize,
        depth: usize,
    ) -> Result<Node> {
        self.tags +=
            usize::from(tag.is_some_and(|tag| !matches!(tag.core_suffix(), Some("map" | "seq"))));
        let (mut members, mut keys, mut size, mut height) =
            (Vec::<(String, Node)>::new(), HashSet::new(), 16, 0);
        let end = loop {
            let Some((event, span)) = self.events.next() else { break None };
            if matches!(event, Event::SequenceEnd { .. } | Event::MappingEnd { .. }) {
                break Some(span.end).filter(|_| matches!(self.text.get(span), Some("]" | "}")));
            }
            let (key, is_merge, first, start) = match is_object {
                true => {
                    let is_merge = matches!(&event, Event::Scalar { value, style: ScalarStyle::Plain { .. }, tag: None, .. } if value == "<<");
                    let key = self.key((event, span.clone()))?;
                    if !is_merge && !keys.insert(key.clone()) {
                        return Err(Fault::new(
                            ErrorKind::DuplicateKey,
                            format_args!("duplicate key `{key}`"),
                            Some("remove or rename one of them"),
                        )
                        .at(self.text, span));
                    }
                    (
                        key,
                        is_merge,
                        self.events.next().ok_or_else(|| Fault::syntax("expected a value"))?,
                        span.start,
                    )
                }
                false => {
                    (String::new(), false, (event, span.clone()), self.dash_before(span.start))
                }
            };
            let under = |fault: Fault| {
                if is_object { fault.under(key.as_str()) } else { fault.under(members.len()) }
            };
            let mut node = self.node(first, depth + 1).map_err(under)?;
            (size, height, node.extent.start) =
                (size + key.len() + node.size, height.max(node.height + 1), Some(start));
            if is_merge {
                members.extend(
                    merged(node.value).map_err(|fault| fault.at(self.text, start..start + 2))?,
                );
            } else {
                members.push((key, node));
            }
        };
        let extent =
            Extent { start: Some(start), end, members: Vec::new(), is_object: Some(is_object) };
        Ok(assemble(members, &keys, Node { extent, size, height, ..Node::default() }))
    }

    /// A key is text as it is written, whatever type it would have as a value.
    fn key(&mut self, (event, span): Placed<'a>) -> Result<String> {
        let value = match &event {
            Event::Scalar { value, anchor_id: 0, .. } => return Ok(value.to_string()),
            Event::Scalar { value, .. } => Some(value.to_string()),
            _ => None,
        };
        let node = self.node((event, span.clone()), 0)?;
        let aliased = || {
            node.value
                .as_str()
                .map(String::from)
                .or((!node.value.is_array() && !node.value.is_object())
                    .then(|| node.value.to_string()))
        };
        value.or_else(aliased).ok_or_else(|| {
            Fault::refusal("a key that is a list or a map cannot be converted", "write a string")
                .at(self.text, span)
        })
    }

    /// Where the item starts whose value does at `at`.
    fn dash_before(&self, at: usize) -> usize {
        self.text[..at].trim_end_matches(' ').strip_suffix('-').map_or(at, str::len)
    }
}

/// The entries that the value of a `<<` key gives. They have no place of their own.
fn merged(value: Value) -> Result<Vec<(String, Node)>> {
    let sources = if let Value::Array(items) = value { items } else { vec![value] };
    let entries = |source| match source {
        Value::Object(map) => {
            Ok(map.into_iter().map(|(key, value)| (key, Node { value, ..Node::default() })))
        }
        _ => Err(Fault::new(
            ErrorKind::InvalidType,
            "`<<` merges only maps",
            Some("put the key in quotes if it is text"),
        )),
    };
    Ok(sources
        .into_iter()
        .map(entries)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}

/// Of merged entries, a map's `own` keys win, and then the earlier source.
fn assemble(mut members: Vec<(String, Node)>, own: &HashSet<String>, mut container: Node) -> Node {
    let (is_object, mut seen) = (container.extent.is_object == Some(true), HashSet::new());
    members.retain(|(key, node)| {
        node.extent.start.is_some() || (!own.contains(key) && seen.insert(key.clone()))
    });
    container.extent.members =
        members.iter_mut().map(|(_, node)| std::mem::take(&mut node.extent)).collect();
    let entries = members.into_iter().map(|(key, node)| (key, node.value));
    container.value =
        if is_object { entries.collect() } else { entries.map(|(_, value)| value).collect() };
    container
}
