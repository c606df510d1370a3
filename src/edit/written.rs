//! A document's values, each with the syntax that writes it.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::Editable;
use crate::de::{Frame, Reader, State, Want};
use crate::error::{Result, Segment};
use crate::scan::Token;
use crate::scan::number::{self, Num};
use crate::ser::{Container, Data, Null};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag};
use crate::value::{Map, Number, Value};

#[derive(Clone, Default)]
pub(crate) struct Written<'s> {
    /// Empty for an item.
    pub key: String,
    /// A scalar, or an empty container of the right kind.
    pub value: Value,
    /// Where the value is spelled out, which for one from a reference or spread is somewhere else.
    pub span: Range<usize>,
    pub members: Vec<Self>,
    /// All that writes it at this path, in the order of the text.
    pub sites: Vec<Site<'s>>,
    /// A later spread replaces what the sites write.
    pub is_shadowed: bool,
    /// It is a call of `key`, or the list of all those.
    pub is_call: bool,
}

/// The part of an entry, item or call that stands for one value.
#[derive(Clone, Copy)]
pub(crate) struct Site<'s> {
    pub node: Node<'s>,
    pub part: Part,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    /// The node itself.
    Whole,
    /// What follows one of its keys. A Para statement has one site for each name in its path.
    Key(usize),
    /// The arguments or operands.
    Arguments,
    /// The only one of those.
    SoleArgument,
}

fn is_wrapper(node: Node<'_>) -> bool {
    matches!(node.tag(), Tag::Parens | Tag::Attributed | Tag::Block)
        || (node.tag() == Tag::Spread && node.child(Tag::Sigil).is_none())
}

fn unwrapped(mut node: Node<'_>) -> Node<'_> {
    while is_wrapper(node)
        && let Some(inner) = node.members().last()
    {
        node = inner;
    }
    node
}

impl<'s> Site<'s> {
    fn of(node: Node<'s>) -> Self {
        // The item of a block has a dash in the place of a key.
        Self {
            node,
            part: if node.tag() == Tag::Entry
                && node.has_parent(Tag::Array)
                && node.keys().next().is_none()
            {
                Part::Key(0)
            } else {
                Part::Whole
            },
        }
    }

    pub fn key(self) -> Option<Node<'s>> {
        if let Part::Key(step) = self.part { self.node.keys().nth(step) } else { None }
    }

    /// The node of the value, if it has one of its own.
    pub fn value(self) -> Option<Node<'s>> {
        match self.part {
            Part::Whole if self.node.tag() == Tag::Block => Some(unwrapped(self.node)),
            Part::Whole => Some(self.node),
            Part::Key(step) => {
                self.node.members().last().filter(|_| self.node.keys().nth(step + 1).is_none())
            }
            Part::Arguments => None,
            Part::SoleArgument => self.operands().next(),
        }
    }

    fn operands(self) -> impl Iterator<Item = Node<'s>> {
        let (node, arguments) = (self.node, self.node.child(Tag::Arguments));
        arguments
            .unwrap_or(node)
            .members()
            .skip(usize::from(node.tag() == Tag::Call && arguments.is_none()))
    }

    /// The list that holds the value's members, and to which more can be added.
    pub fn body(self) -> Option<Node<'s>> {
        let braces = || {
            self.operands().last().filter(|last| {
                last.tag() == Tag::Object && (self.node.child(Tag::Arguments).is_none())
            })
        };
        match self.part {
            Part::Arguments => braces().or(self.node.child(Tag::Arguments)),
            _ => self.value().map(unwrapped).filter(|node| node.tag().is_member_list()),
        }
    }

    /// The member of a list that holds just this site, and can be moved or removed with it.
    pub fn slot(self) -> Option<Node<'s>> {
        let outermost = self
            .node
            .ancestors()
            .take_while(|&node| node == self.node || is_wrapper(node))
            .last()?;
        outermost.parent().is_some_and(|parent| parent.tag().is_member_list()).then_some(outermost)
    }

    /// The first `len` names of its path, as another statement would start with them.
    pub fn prefix(self, len: usize) -> String {
        self.node.keys().take(len).flat_map(|key| [key.text(), " -> "]).collect()
    }

    /// The sites of the value's members, each with its key if it has one.
    fn inner(self, is_object: bool, found: &mut Vec<(Option<&'s str>, Self)>) {
        let Some(value) = self.value().map(unwrapped) else {
            match (self.part, self.operands().collect::<Vec<_>>().as_slice()) {
                (Part::Key(step), _) => {
                    let next = Self { part: Part::Key(step + 1), ..self };
                    found.push((next.key().map(Node::name), next));
                }
                (_, &[only]) if is_object => Self::of(only).inner(true, found),
                (_, all) => found.extend(all.iter().map(|&operand| (None, Self::of(operand)))),
            }
            return;
        };
        match value.tag() {
            Tag::Entries | Tag::Object => {
                value.members().for_each(|member| Self::entries(unwrapped(member), found))
            }
            Tag::Array | Tag::Tuple => found.extend(
                value
                    .members()
                    .filter(|item| item.tag() != Tag::Spread)
                    .map(|item| (None, Self::of(item))),
            ),
            Tag::Operation
                if value.has_parent(Tag::Arguments)
                    && value
                        .child(Tag::Operator)
                        .is_some_and(|joint| matches!(joint.text(), "=" | ":")) =>
            {
                found.push((
                    value.members().next().map(|key| key.name().trim_matches('"')),
                    Self { node: value, part: Part::Key(0) },
                ));
                Self::entries(value, found);
            }
            _ => Self::entries(value, found),
        }
    }

    fn entries(node: Node<'s>, found: &mut Vec<(Option<&'s str>, Self)>) {
        let (name, part) = match node.tag() {
            Tag::Entry | Tag::Pair => (node.keys().next(), Part::Key(0)),
            Tag::Object => return Self::of(node).inner(true, found),
            Tag::Call => (node.children().next(), Part::Arguments),
            Tag::Operation | Tag::Prefix => (node.child(Tag::Operator), Part::Arguments),
            _ => return,
        };
        found.push((name.map(Node::name), Self { node, part }));
    }
}

impl<'s> Written<'s> {
    /// The root of a valid text. That of a text with several blocks is the array of them.
    pub fn load(
        language: &dyn Editable,
        syntax: &'s SyntaxTree<'_>,
        options: &Options,
    ) -> Result<Self> {
        let text = syntax.cursor.text;
        let read = || -> Result<Vec<Self>> {
            language
                .roots(text, options)?
                .iter_mut()
                .map(|reader| Self::read(&mut **reader))
                .collect()
        };
        let mut roots = read().map_err(|error| error.locate(text))?;
        for (root, node) in roots.iter_mut().zip(syntax.root().members()) {
            root.sites.push(Site::of(node));
            root.place_members();
        }
        let all = |members| Self {
            value: Value::Array(Vec::new()),
            span: 0..text.len(),
            members,
            ..Self::default()
        };
        Ok(if roots.len() == 1 { roots.remove(0) } else { all(roots) })
    }

    fn read(reader: &mut dyn Reader<'_>) -> Result<Self> {
        let span = reader.span(reader.mark()).unwrap_or_default();
        let value = match reader.next(Want::Value)? {
            Token::Null | Token::Probe(_) => Value::Null,
            Token::Bool(value) => value.into(),
            Token::Number(number) => Number::new(number).into(),
            Token::Decimal(digits) => {
                Number::new(Num::parse(digits).or_else(|_| number::float(digits).map(Num::F64))?)
                    .into()
            }
            Token::Time(millis) => Number::time(millis).into(),
            Token::Str(text) => text.resolve(reader.copied()).into(),
            Token::Date(text) => Value::Datetime(text.resolve(reader.copied()).parse()?),
            Token::Seq => Value::Array(Vec::new()),
            Token::Map => Map::new().into(),
        };
        let (mut written, mut frame) = (Self { value, span, ..Self::default() }, Frame::default());
        if written.is_container() {
            reader.open(&mut frame);
            written.members.reserve_exact(frame.len);
        }
        while written.is_container() {
            let key = if written.is_object() {
                reader.next_key(&mut frame)
            } else {
                reader.next_item(&mut frame).map(|()| "")
            };
            if frame.state == State::Closed {
                break;
            }
            let key = key.unwrap_or_else(|| reader.copied()).into();
            frame.count += 1;
            written.members.push(Self { key, ..Self::read(reader)? });
        }
        Ok(written)
    }

    /// Hands the sites inside this value's own to its members.
    fn place_members(&mut self) {
        let (mut found, is_object) = (Vec::new(), self.is_object());
        let has_spread = self.spreads().next().is_some();
        for site in self.sites.iter().filter(|_| !self.members.is_empty() && !self.is_shadowed) {
            site.inner(is_object, &mut found);
        }
        let is_within =
            |member: &Self, site: &Site<'_>| site.node.span().contains(&member.span.start);
        if is_object
            && found.len() == self.members.len()
            && found.iter().zip(&self.members).all(|((key, _), member)| *key == Some(&member.key))
        {
            self.members
                .iter_mut()
                .zip(found)
                .for_each(|(member, (_, site))| member.sites = vec![site]);
        } else if is_object {
            // A key that the value repeats has one site for each time. Any other has all of its sites.
            let mut places: HashMap<String, Vec<usize>> = HashMap::new();
            self.members
                .iter()
                .enumerate()
                .rev()
                .for_each(|(at, member)| places.entry_ref(&member.key).or_default().push(at));
            for (key, site) in found {
                let Some(places) = key.and_then(|key| places.get_mut(key)) else { continue };
                self.members[places[places.len() - 1]].sites.push(site);
                places.truncate((places.len() - 1).max(1));
            }
        } else {
            let mut items = self.members.iter_mut();
            for (_, site) in found.iter().filter(|(key, _)| key.is_none()) {
                items
                    .find(|item| is_within(item, site))
                    .into_iter()
                    .for_each(|item| item.sites.push(*site));
            }
            for (key, site) in found {
                let index = key.and_then(|key| key.strip_prefix('_')?.parse::<usize>().ok());
                index
                    .and_then(|index| self.members.get_mut(index))
                    .into_iter()
                    .for_each(|item| item.sites.push(site));
            }
        }
        for member in &mut self.members {
            member.is_shadowed =
                has_spread && member.sites.last().is_some_and(|site| !is_within(member, site));
            // An earlier entry with the same key has no say in what is inside, but for Para's groups.
            let all = core::mem::take(&mut member.sites);
            let is_merged = all.iter().any(|site| site.node.child(Tag::Arrow).is_some());
            member.sites = all[if is_merged { 0 } else { all.len().saturating_sub(1) }..].into();
            member.place_members();
            member.sites = all;
        }
    }

    pub fn is_object(&self) -> bool {
        matches!(self.value, Value::Object(_))
    }

    pub fn is_container(&self) -> bool {
        matches!(self.value, Value::Object(_) | Value::Array(_))
    }

    /// The site that has the last word, unless the value comes from elsewhere.
    pub fn site(&self) -> Option<Site<'s>> {
        self.sites.last().copied().filter(|_| !self.is_shadowed)
    }

    /// The spreads that take members from other values.
    pub fn spreads(&self) -> impl Iterator<Item = Node<'s>> + use<'s> {
        let body = self.site().filter(|_| self.is_container()).and_then(Site::body);
        body.into_iter().flat_map(Node::members).filter(|member| member.is_referring_spread())
    }

    /// The index of a member. A repeated key gives its last.
    pub fn position(&self, segment: &Segment) -> Option<usize> {
        match segment {
            Segment::Key(key) if self.is_object() => {
                self.members.iter().rposition(|member| member.key == *key)
            }
            Segment::Index(index) => {
                Some(*index).filter(|&index| index < self.members.len() && !self.is_object())
            }
            Segment::Key(_) => None,
        }
    }

    /// The innermost value whose entry or item holds the byte at `at`.
    #[cfg(feature = "cli")]
    pub fn at(&self, at: usize) -> Option<&Self> {
        let holds = |site: &Site<'_>| {
            (site.key().unwrap_or(site.node).start()..site.node.end()).contains(&at)
        };
        let inner = self
            .members
            .iter()
            .filter(|member| member.sites.iter().any(holds))
            .find_map(|member| member.at(at));
        inner.or(Some(self).filter(|_| {
            self.sites.iter().any(|site| holds(site) && site.node.tag() != Tag::Entries)
        }))
    }

    pub fn to_value(&self) -> Value {
        match self.value {
            Value::Array(_) => self.members.iter().map(Self::to_value).collect(),
            Value::Object(_) => self
                .members
                .iter()
                .map(|member| (member.key.as_str(), member.to_value()))
                .collect::<Map>()
                .into(),
            ref scalar => scalar.clone(),
        }
    }

    pub fn to_data(&self) -> Data {
        match &self.value {
            Value::Null => Data::Null(Null::Unit),
            Value::Bool(value) => Data::Bool(*value),
            Value::Number(number) => number.millis().map_or(Data::Number(number.num()), Data::Time),
            Value::String(text) => Data::Str(text.clone()),
            Value::Datetime(date) => Data::Date(date.as_str().into()),
            Value::Array(_) => {
                Data::Seq(Container::List, self.members.iter().map(Self::to_data).collect())
            }
            Value::Object(_) => Data::Map(
                Container::Map,
                self.members
                    .iter()
                    .map(|member| (Data::Str(member.key.clone()), member.to_data()))
                    .collect(),
            ),
        }
    }
}

/// The value that a reader stands at. Unlike `Value`'s own reading, it takes an integer of any size.
pub(crate) fn read_value(reader: &mut dyn Reader<'_>) -> Result<Value> {
    Written::read(reader).map(|written| written.to_value())
}
