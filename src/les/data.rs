//! A Loyc tree as data. What a call means depends on what the target asks for, so this reader
//! works out each container's members as it is opened.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::operator::{self, BRACES, INDEX, LIST, TUPLE};
use super::read::keyword;
use super::syntax::{Shape, Syntax};
use crate::de::entry::Rewind;
use crate::de::{Code, Reader, Text, Token, Want};
use crate::error::{Error, ErrorKind, Result, words};
use crate::tree::{Id, Span};

pub(crate) struct DataReader<'de> {
    syntax: Syntax<'de>,
    ahead: Part,
    /// The index of the field that the value ahead fills by position.
    position: Option<usize>,
    copied: Span,
}

/// A part of the tree that is one value.
enum Part {
    Expression(Id),
    /// The arguments of a call.
    Arguments(Id),
    /// The calls of one name in a block, of which there is at least one.
    Calls(Vec<Id>),
    /// An argument `k = v` as an object.
    Named(Id),
}

#[derive(Clone, Copy)]
enum Key {
    None,
    /// Its text, and the node that spells it.
    Written(Span, Id),
    Position(usize, &'static str, Id),
}

type Member = (Key, Part);

pub(crate) struct Frame {
    members: vec::IntoIter<Member>,
    key: Key,
}

impl From<Vec<Member>> for Frame {
    fn from(members: Vec<Member>) -> Self {
        Self { members: members.into_iter(), key: Key::None }
    }
}

fn items(parts: impl Iterator<Item = Part>) -> Frame {
    parts.map(|part| (Key::None, part)).collect::<Vec<_>>().into()
}

impl<'de> DataReader<'de> {
    pub(super) fn new(syntax: Syntax<'de>) -> Self {
        let mut reader =
            Self { syntax, ahead: Part::Expression(0), position: None, copied: Span::default() };
        reader.rewind();
        reader
    }

    fn is_missing(&self, id: Id) -> bool {
        self.syntax.tree[id].span.len() == 0
    }

    fn is(&self, id: Id, names: &[&str]) -> bool {
        self.syntax.callee(id).is_some_and(|name| names.contains(&name))
    }

    /// The key and value of `k = v` or `k: v`.
    fn entry(&self, id: Id) -> Option<Member> {
        if let Shape::Entry { value, .. } = self.syntax.shape(id) {
            return Some((Key::Written(self.syntax.tree[id].key, id), Part::Expression(value)));
        }
        let &[key, value] = self.syntax.args(id) else { return None };
        let (Shape::Identifier(text) | Shape::Str(text)) = self.syntax.shape(key) else {
            return None;
        };
        self.is(id, &["=", ":"]).then_some((Key::Written(text, key), Part::Expression(value)))
    }

    /// The key that a call stands under: its target's name, or else its target's text.
    fn call_key(&self, id: Id) -> Option<Key> {
        let (target, _) = self.syntax.call(id).filter(|_| !self.is(id, &[BRACES, LIST, TUPLE]))?;
        let text = if let Shape::Identifier(name) = self.syntax.shape(target) {
            name
        } else {
            self.syntax.tree[target].span
        };
        Some(Key::Written(text, target))
    }

    /// The argument of a call that has exactly one, if that has no name.
    fn sole_argument(&self, call: Id) -> Option<Id> {
        if let &[only] = self.syntax.args(call) {
            self.named(call, only).is_none().then_some(only)
        } else {
            None
        }
    }

    /// An argument as an entry. An operator's operands have no names: `c ? a : b` has no key `a`.
    fn named(&self, call: Id, argument: Id) -> Option<Member> {
        self.entry(argument)
            .filter(|_| !self.syntax.callee(call).is_some_and(operator::is_operator))
    }

    /// The one expression that the part ahead comes down to, if any.
    fn lone_expression(&self) -> Option<Id> {
        match &self.ahead {
            Part::Expression(id) => Some(*id),
            Part::Arguments(call) => self.sole_argument(*call),
            Part::Calls(calls) => self.sole_argument(calls[0]).filter(|_| calls.len() == 1),
            Part::Named(_) => None,
        }
    }

    fn text(&mut self, text: Span) -> Text<'de> {
        self.copied = text;
        self.syntax.tree.borrowed(text).map_or(Text::Copied, Text::Borrowed)
    }

    fn expression(&mut self, id: Id, want: Want) -> Result<Token<'de, Frame>> {
        Ok(match self.syntax.shape(id) {
            _ if self.is_missing(id) && id != self.syntax.tree.root => {
                return Err(self
                    .fault(id, ErrorKind::Syntax, "a value is missing here")
                    .fix("add it, or remove the extra separator"));
            }
            Shape::Identifier(name) => {
                keyword(self.syntax.tree.text(name)).unwrap_or_else(|| Token::Str(self.text(name)))
            }
            Shape::Str(text) | Shape::Symbol(text) | Shape::Tokens(text) | Shape::Char(text) => {
                Token::Str(self.text(text))
            }
            Shape::Number(text) => self.syntax.number(text)?.token(),
            Shape::Entry { .. } => Token::Map(Vec::from_iter(self.entry(id)).into()),
            Shape::Bool(value) => Token::Bool(value),
            Shape::Null | Shape::Void => Token::Null,
            Shape::Call(_) => match self.call_key(id) {
                Some(key) => Token::Map(vec![(key, Part::Arguments(id))].into()),
                None if self.is(id, &[BRACES]) => {
                    Token::Map(self.block(id, want, Vec::new())?.into())
                }
                None => {
                    let all = self.syntax.args(id);
                    let present = all.len()
                        - usize::from(all.last().is_some_and(|&last| self.is_missing(last)));
                    Token::Seq(items(all[..present].iter().copied().map(Part::Expression)))
                }
            },
        })
    }

    /// Adds the entries and calls of a block to `members`.
    fn block(&self, braces: Id, want: Want, mut members: Vec<Member>) -> Result<Vec<Member>> {
        let mut groups: HashMap<&str, usize> = HashMap::new();
        for &statement in self.syntax.args(braces).iter().filter(|&&id| !self.is_missing(id)) {
            if let Some(entry) = self.entry(statement) {
                members.push(entry);
                continue;
            }
            let key @ Key::Written(name, _) = self.call_key(statement).unwrap_or(Key::None) else {
                return Err(self.not_an_entry(statement));
            };
            let name = self.syntax.tree.text(name);
            if matches!(name, "=-" | ":-" | "=." | "=+") {
                let hint = format!("put a space after the `{}`", &name[..1]);
                return Err(self
                    .fault(statement, ErrorKind::Syntax, &format!("`{name}` is one operator"))
                    .fix(hint));
            }
            if !matches!(want, Want::Struct(_) | Want::Map) {
                members.push((key, Part::Arguments(statement)));
                continue;
            }
            let at = *groups.entry(name).or_insert(members.len());
            match members.get_mut(at) {
                Some((_, Part::Calls(calls))) => calls.push(statement),
                _ => members.push((key, Part::Calls(vec![statement]))),
            }
        }
        Ok(members)
    }

    fn calls(&mut self, calls: &[Id], want: Want) -> Result<Token<'de, Frame>> {
        match (calls, want) {
            ([only], want) if want != Want::Seq => self.arguments(*only, want),
            ([first, second, ..], Want::Scalar | Want::Struct(_) | Want::Map | Want::Enum) => {
                Err(self.repeated(*first, *second))
            }
            _ => Ok(Token::Seq(items(calls.iter().copied().map(Part::Arguments)))),
        }
    }

    fn arguments(&mut self, call: Id, want: Want) -> Result<Token<'de, Frame>> {
        let (sole, args) = (self.sole_argument(call), self.syntax.args(call));
        match (want, sole) {
            (Want::Struct(fields), _) => {
                return self.fields(call, fields, want).map(|members| Token::Map(members.into()));
            }
            (Want::Scalar | Want::Enum | Want::Map, Some(only)) => {
                return self.expression(only, want);
            }
            (Want::Map, None) => {
                return self.fields(call, &[], want).map(|members| Token::Map(members.into()));
            }
            (Want::Seq | Want::Tuple, Some(only)) if self.is(only, &[LIST, TUPLE]) => {
                return self.expression(only, want);
            }
            (Want::Any | Want::Value | Want::Ignored, Some(only)) if self.is(only, &[BRACES]) => {
                return self.expression(only, want);
            }
            (Want::Scalar | Want::Enum, None) if args.len() > 1 => {
                let message = format!("expected a call with one argument, found {}", args.len());
                return Err(self
                    .fault(call, ErrorKind::InvalidType, &message)
                    .fix("call it once for each value, or write `key = [a, b]`"));
            }
            (Want::Enum, None) if args.len() == 1 => {
                return self.fields(call, &[], want).map(|only| Token::Map(only.into()));
            }
            _ => {}
        }
        let part = |&id: &Id| {
            if self.named(call, id).is_some() { Part::Named(id) } else { Part::Expression(id) }
        };
        Ok(Token::Seq(items(args.iter().map(part))))
    }

    /// The arguments of a call as the fields of a struct.
    fn fields(&self, call: Id, fields: &'static [&'static str], want: Want) -> Result<Vec<Member>> {
        let args = self.syntax.args(call);
        let body = args.last().copied().filter(|&last| self.is(last, &[BRACES]));
        let (mut members, mut position) = (Vec::new(), 0);
        for argument in &args[..args.len() - usize::from(body.is_some())] {
            if self.is(*argument, &[BRACES]) && self.next_line_starts_with_word(*argument) {
                return Err(self
                    .fault(*argument, ErrorKind::Syntax, "the statement goes on after this block")
                    .fix("add the forgotten `;` after its `}`"));
            }
            // `x[k = v]` counts as `x, k = v`.
            let indexed = self.syntax.args(*argument);
            let is_list = self.is(*argument, &[INDEX])
                && indexed.len() > 1
                && indexed[1..].iter().all(|&id| self.entry(id).is_some());
            for &id in if is_list { indexed } else { core::slice::from_ref(argument) } {
                members.push(match (self.named(call, id), fields.get(position)) {
                    (Some(entry), _) => entry,
                    (None, _) if self.is_missing(id) && Some(&id) == args.last() => continue,
                    (None, Some(name)) => (Key::Position(position, name, id), Part::Expression(id)),
                    (None, None) => return Err(self.surplus(id)),
                });
                position += usize::from(self.named(call, id).is_none());
            }
        }
        match body {
            Some(body) => self.block(body, want, members),
            None => Ok(members),
        }
    }

    fn next_line_starts_with_word(&self, id: Id) -> bool {
        let after = &self.syntax.tree.input[self.syntax.tree[id].span.end()..];
        let next = after.trim_start();
        after[..after.len() - next.len()].contains(['\n', '\r'])
            && !next.starts_with([',', ';', ')'])
    }

    #[cold]
    fn fault(&self, id: Id, kind: ErrorKind, message: &str) -> Error {
        Error::new(kind, message).at(self.syntax.tree[id].span.range())
    }

    #[cold]
    fn repeated(&self, first: Id, second: Id) -> Error {
        self.fault(
            second,
            ErrorKind::DuplicateKey,
            "this call is repeated, but its field takes one value",
        )
        .related(self.syntax.tree[first].span.range(), "first called")
        .fix("remove one, or make the field a `Vec`")
    }

    #[cold]
    fn surplus(&self, id: Id) -> Error {
        self.fault(id, ErrorKind::InvalidValue, "no field is left for this argument")
            .fix("name it as `key = value`, or add a forgotten `;` before it")
    }

    #[cold]
    fn not_an_entry(&self, id: Id) -> Error {
        let text = words::code(&self.syntax.tree.input[self.syntax.tree[id].span.range()]);
        let hint = if self.is(id, &[LIST]) {
            "LES has no `[section]` headers; write `section = { … };`"
        } else {
            "write `key = value;`"
        };
        self.fault(id, ErrorKind::Syntax, &format!("{text} is neither an entry nor a call"))
            .fix(hint)
    }
}

impl<'de> Reader<'de> for DataReader<'de> {
    type Frame = Frame;

    const SEEKS: bool = true;

    fn next(&mut self, want: Want) -> Result<Token<'de, Frame>> {
        let id = self.mark() as Id;
        if self.position.take().is_some() && want == Want::Ignored {
            return Err(self.surplus(id));
        }
        match core::mem::replace(&mut self.ahead, Part::Expression(id)) {
            Part::Expression(id) => self.expression(id, want),
            Part::Arguments(call) => self.arguments(call, want),
            Part::Calls(calls) => self.calls(&calls, want),
            Part::Named(id) => Ok(Token::Map(Vec::from_iter(self.entry(id)).into())),
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        Ok(self.next_item(frame)?.then(|| match frame.key {
            Key::Written(text, _) => self.text(text),
            Key::Position(index, name, _) => {
                self.position = Some(index);
                Text::Borrowed(name)
            }
            Key::None => Text::Borrowed(""),
        }))
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.position = None;
        Ok(frame.members.next().map(|member| (frame.key, self.ahead) = member).is_some())
    }

    fn take_null(&mut self) -> bool {
        self.lone_expression().is_some_and(|id| {
            matches!(self.syntax.shape(id), Shape::Null | Shape::Void)
                || self.syntax.identifier(id) == Some("null")
        })
    }

    fn copied(&self) -> &str {
        self.syntax.tree.text(self.copied)
    }

    fn mark(&self) -> usize {
        match &self.ahead {
            Part::Expression(id) | Part::Arguments(id) | Part::Named(id) => *id as usize,
            Part::Calls(calls) => calls[0] as usize,
        }
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.syntax.tree[mark as Id].span.range())
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        match frame.key {
            Key::Written(text, id) => {
                (self.syntax.tree.text(text).into(), Some(self.syntax.key_span(id)))
            }
            Key::Position(_, name, id) => (name.into(), self.span(id as usize)),
            Key::None => (String::new(), None),
        }
    }

    fn position(&self) -> Option<u64> {
        self.position.map(|index| index as u64)
    }

    fn code(&mut self) -> Result<Option<Code<'de>>> {
        if let Part::Calls(calls) = &self.ahead
            && let [first, second, ..] = calls[..]
        {
            return Err(self.repeated(first, second));
        }
        let id = self.lone_expression().map_or(self.mark(), |id| id as usize);
        Ok(Some((self.syntax.cursor, self.span(id))))
    }
}

impl Rewind for DataReader<'_> {
    /// A file of one expression that is neither an entry nor a call is that value.
    fn rewind(&mut self) {
        let file = self.syntax.tree.root;
        let mut statements =
            self.syntax.args(file).iter().copied().filter(|&id| !self.is_missing(id));
        let only = statements.next().filter(|&id| {
            statements.next().is_none() && self.call_key(id).is_none() && self.entry(id).is_none()
        });
        (self.ahead, self.position) = (Part::Expression(only.unwrap_or(file)), None);
    }
}
