//! A Loyc tree as data. What a call means depends on what the target asks for, so this reader
//! works out each container's members as it is opened.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::loyc::{Loyc, Shape};
use super::operator::{self, BRACES, INDEX, LIST, TUPLE};
use super::read::keyword;
use crate::de::{Code, Frame, Reader, State, Want};
use crate::error::{Error, ErrorKind, Result, words};
use crate::scan::{Text, Token};
use crate::tree::{Id, Span};

pub(crate) struct DataReader<'de> {
    loyc: Loyc<'de>,
    ahead: Part,
    /// The index and name of the field that the value ahead fills by position.
    position: Option<(usize, &'static str)>,
    /// The members of the open containers, and then of the one that `next` has told of.
    members: Vec<Member>,
    /// Where the members of that one start.
    announced: usize,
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

impl<'de> DataReader<'de> {
    /// A file of one expression that is neither an entry nor a call is that value.
    pub(super) fn new(loyc: Loyc<'de>) -> Self {
        let (file, copied) = (loyc.tree.root, Span::default());
        let mut reader = Self {
            loyc,
            ahead: Part::Expression(file),
            position: None,
            members: Vec::new(),
            announced: 0,
            copied,
        };
        let mut statements =
            reader.loyc.args(file).iter().copied().filter(|&id| !reader.is_missing(id));
        let only = statements.next().filter(|&id| {
            statements.next().is_none()
                && reader.call_key(id).is_none()
                && reader.entry(id).is_none()
        });
        reader.ahead = Part::Expression(only.unwrap_or(file));
        reader
    }

    fn object(&mut self, members: impl IntoIterator<Item = Member>) -> Token<'de> {
        self.announced = self.members.len();
        self.members.extend(members);
        Token::Map
    }

    fn array(&mut self, items: Vec<Part>) -> Token<'de> {
        self.object(items.into_iter().map(|item| (Key::None, item)));
        Token::Seq
    }

    fn is_missing(&self, id: Id) -> bool {
        self.loyc.tree[id].span.len() == 0
    }

    fn is(&self, id: Id, names: &[&str]) -> bool {
        self.loyc.callee(id).is_some_and(|name| names.contains(&name))
    }

    /// The key and value of `k = v` or `k: v`.
    fn entry(&self, id: Id) -> Option<Member> {
        if let Shape::Entry { value, .. } = self.loyc.shape(id) {
            return Some((Key::Written(self.loyc.tree[id].key, id), Part::Expression(value)));
        }
        let &[key, value] = self.loyc.args(id) else { return None };
        let (Shape::Identifier(text) | Shape::Str(text)) = self.loyc.shape(key) else {
            return None;
        };
        self.is(id, &["=", ":"]).then_some((Key::Written(text, key), Part::Expression(value)))
    }

    /// The key that a call stands under: its target's name, or else its target's text.
    fn call_key(&self, id: Id) -> Option<Key> {
        let (target, _) = self.loyc.call(id).filter(|_| !self.is(id, &[BRACES, LIST, TUPLE]))?;
        let text = if let Shape::Identifier(name) = self.loyc.shape(target) {
            name
        } else {
            self.loyc.tree[target].span
        };
        Some(Key::Written(text, target))
    }

    /// The argument of a call that has exactly one, if that has no name.
    fn sole_argument(&self, call: Id) -> Option<Id> {
        if let &[only] = self.loyc.args(call) {
            self.named(call, only).is_none().then_some(only)
        } else {
            None
        }
    }

    /// An argument as an entry. An operator's operands have no names: `c ? a : b` has no key `a`.
    fn named(&self, call: Id, argument: Id) -> Option<Member> {
        self.entry(argument).filter(|_| !self.loyc.callee(call).is_some_and(operator::is_operator))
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
        self.loyc.tree.borrowed(text).map_or(Text::Copied, Text::Borrowed)
    }

    fn expression(&mut self, id: Id, want: Want) -> Result<Token<'de>> {
        Ok(match self.loyc.shape(id) {
            _ if self.is_missing(id) && id != self.loyc.tree.root => {
                return Err(self.missing(id));
            }
            Shape::Identifier(name) => {
                keyword(self.loyc.tree.text(name)).unwrap_or_else(|| Token::Str(self.text(name)))
            }
            Shape::Str(text) | Shape::Symbol(text) | Shape::Tokens(text) | Shape::Char(text) => {
                Token::Str(self.text(text))
            }
            Shape::Number(text) => self.loyc.number(text)?.token(),
            Shape::Entry { .. } => self.object(self.entry(id)),
            Shape::Bool(value) => Token::Bool(value),
            Shape::Null | Shape::Void | Shape::Broken => Token::Null,
            Shape::Call(_) => match self.call_key(id) {
                Some(key) => self.object([(key, Part::Arguments(id))]),
                None if self.is(id, &[BRACES]) => self.object(self.block(id, want, Vec::new())?),
                None => {
                    let all = self.loyc.args(id);
                    let present = all.len()
                        - usize::from(all.last().is_some_and(|&last| self.is_missing(last)));
                    self.array(all[..present].iter().copied().map(Part::Expression).collect())
                }
            },
        })
    }

    /// Adds the entries and calls of a block to `members`.
    fn block(&self, braces: Id, want: Want, mut members: Vec<Member>) -> Result<Vec<Member>> {
        let mut groups: HashMap<&str, usize> = HashMap::new();
        for &statement in self.loyc.args(braces).iter().filter(|&&id| !self.is_missing(id)) {
            if let Some(entry) = self.entry(statement) {
                members.push(entry);
                continue;
            }
            let (key, name) = self.statement_key(statement)?;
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

    /// The key of a statement that is no entry, and so has to be a call.
    fn statement_key(&self, statement: Id) -> Result<(Key, &str)> {
        let Some(key @ Key::Written(name, _)) = self.call_key(statement) else {
            return Err(self.not_an_entry(statement));
        };
        let name = self.loyc.tree.text(name);
        if matches!(name, "=-" | ":-" | "=." | "=+") {
            let hint = format!("put a space after the `{}`", &name[..1]);
            return Err(self
                .fault(statement, ErrorKind::Syntax, &format!("`{name}` is one operator"))
                .with_hint(hint));
        }
        Ok((key, name))
    }

    /// Adds all that would keep the value at `id` from loading as untyped data.
    pub(super) fn faults(&self, id: Id, errors: &mut Vec<Error>) {
        let (args, is_block) = (self.loyc.args(id), self.is(id, &[BRACES]));
        match self.loyc.shape(id) {
            Shape::Entry { value, .. } => self.faults(value, errors),
            Shape::Number(digits) if digits.len() > 38 => {
                errors.extend(self.loyc.literal(digits).err())
            }
            _ => {}
        }
        for (at, &arg) in args
            .iter()
            .enumerate()
            .filter(|&(_, &arg)| !matches!(self.loyc.shape(arg), Shape::Broken))
        {
            let is_spare = is_block || (at + 1 == args.len() && self.is(id, &[LIST, TUPLE]));
            match (self.is_missing(arg), is_block && self.entry(arg).is_none()) {
                (true, _) => errors.extend((!is_spare).then(|| self.missing(arg))),
                (_, true)
                    if self.statement_key(arg).map_err(|error| errors.push(error)).is_err() => {}
                _ => self.faults(arg, errors),
            }
        }
    }

    #[cold]
    fn missing(&self, id: Id) -> Error {
        self.fault(id, ErrorKind::Syntax, "a value is missing here")
            .with_hint("add it, or remove the extra separator")
    }

    fn calls(&mut self, calls: &[Id], want: Want) -> Result<Token<'de>> {
        match (calls, want) {
            ([only], want) if want != Want::Seq => self.arguments(*only, want),
            ([first, second, ..], Want::Scalar | Want::Struct(_) | Want::Map | Want::Enum) => {
                Err(self.repeated(*first, *second))
            }
            _ => Ok(self.array(calls.iter().copied().map(Part::Arguments).collect())),
        }
    }

    fn arguments(&mut self, call: Id, want: Want) -> Result<Token<'de>> {
        let (sole, args) = (self.sole_argument(call), self.loyc.args(call));
        match (want, sole) {
            (Want::Struct(fields), _) => {
                return self.fields(call, fields, want).map(|members| self.object(members));
            }
            (Want::Scalar | Want::Enum | Want::Map, Some(only)) => {
                return self.expression(only, want);
            }
            (Want::Map, None) => {
                return self.fields(call, &[], want).map(|members| self.object(members));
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
                    .with_hint("call it once for each value, or write `key = [a, b]`"));
            }
            (Want::Enum, None) if args.len() == 1 => {
                return self.fields(call, &[], want).map(|only| self.object(only));
            }
            _ => {}
        }
        let part = |&id: &Id| {
            if self.named(call, id).is_some() { Part::Named(id) } else { Part::Expression(id) }
        };
        Ok(self.array(args.iter().map(part).collect()))
    }

    /// The arguments of a call as the fields of a struct.
    fn fields(&self, call: Id, fields: &'static [&'static str], want: Want) -> Result<Vec<Member>> {
        let args = self.loyc.args(call);
        let body = args.last().copied().filter(|&last| self.is(last, &[BRACES]));
        let (mut members, mut position) = (Vec::new(), 0);
        for argument in &args[..args.len() - usize::from(body.is_some())] {
            if self.is(*argument, &[BRACES]) && self.next_line_starts_with_word(*argument) {
                return Err(self
                    .fault(*argument, ErrorKind::Syntax, "the statement goes on after this block")
                    .with_hint("add the forgotten `;` after its `}`"));
            }
            // `x[k = v]` counts as `x, k = v`.
            let indexed = self.loyc.args(*argument);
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
        let after = &self.loyc.tree.input[self.loyc.tree[id].span.end()..];
        let next = after.trim_start();
        after[..after.len() - next.len()].contains(['\n', '\r'])
            && !next.starts_with([',', ';', ')'])
    }

    #[cold]
    fn fault(&self, id: Id, kind: ErrorKind, message: &str) -> Error {
        Error::new(kind, message).at(self.loyc.tree[id].span.range())
    }

    #[cold]
    fn repeated(&self, first: Id, second: Id) -> Error {
        self.fault(
            second,
            ErrorKind::DuplicateKey,
            "this call is repeated, but its field takes one value",
        )
        .with_related(self.loyc.tree[first].span.range(), "first called")
        .with_hint("remove one, or make the field a `Vec`")
    }

    #[cold]
    fn surplus(&self, id: Id) -> Error {
        self.fault(id, ErrorKind::InvalidValue, "no field is left for this argument")
            .with_hint("name it as `key = value`, or add a forgotten `;` before it")
    }

    #[cold]
    fn not_an_entry(&self, id: Id) -> Error {
        let text = words::in_backticks(&self.loyc.tree.input[self.loyc.tree[id].span.range()]);
        let hint = if self.is(id, &[LIST]) {
            "LES has no `[section]` headers; write `section = { … };`"
        } else {
            "write `key = value;`"
        };
        self.fault(id, ErrorKind::Syntax, &format!("{text} is neither an entry nor a call"))
            .with_hint(hint)
    }
}

impl<'de> Reader<'de> for DataReader<'de> {
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let id = self.mark() as Id;
        if self.position.take().is_some() && want == Want::Ignored {
            return Err(self.surplus(id));
        }
        match core::mem::replace(&mut self.ahead, Part::Expression(id)) {
            Part::Expression(id) => self.expression(id, want),
            Part::Arguments(call) => self.arguments(call, want),
            Part::Calls(calls) => self.calls(&calls, want),
            Part::Named(id) => Ok(self.object(self.entry(id))),
        }
    }

    fn open(&mut self, frame: &mut Frame) {
        (frame.key, frame.len) = (self.announced, self.members.len() - self.announced);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        match self.members[frame.key + frame.count].0 {
            Key::Written(text, _) => frame.announce(self.text(text), frame.value),
            Key::Position(index, name, _) => {
                self.position = Some((index, name));
                frame.stop(State::PositionalKey)
            }
            Key::None => Some(""),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.position = None;
        self.members.truncate(frame.key + frame.len);
        let Some((_, part)) = self.members.get_mut(frame.key + frame.count) else {
            return frame.stop(State::Closed);
        };
        self.ahead = core::mem::replace(part, Part::Expression(0));
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.lone_expression().is_some_and(|id| {
            matches!(self.loyc.shape(id), Shape::Null | Shape::Void)
                || self.loyc.identifier(id) == Some("null")
        })
    }

    fn copied(&self) -> &str {
        self.loyc.tree.text(self.copied)
    }

    fn mark(&self) -> usize {
        match &self.ahead {
            Part::Expression(id) | Part::Arguments(id) | Part::Named(id) => *id as usize,
            Part::Calls(calls) => calls[0] as usize,
        }
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.loyc.tree[mark as Id].span.range())
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        match self
            .members
            .get((frame.key + frame.count).wrapping_sub(1))
            .map_or(Key::None, |member| member.0)
        {
            Key::Written(text, id) => {
                (self.loyc.tree.text(text).into(), Some(self.loyc.key_span(id)))
            }
            Key::Position(_, name, id) => (name.into(), self.span(id as usize)),
            Key::None => (String::new(), None),
        }
    }

    fn position(&self) -> (u64, &'static str) {
        self.position.map_or((0, ""), |(index, name)| (index as u64, name))
    }

    fn code(&mut self) -> Result<Option<Code<'de>>> {
        if let Part::Calls(calls) = &self.ahead
            && let [first, second, ..] = calls[..]
        {
            return Err(self.repeated(first, second));
        }
        let id = self.lone_expression().map_or(self.mark(), |id| id as usize);
        Ok(Some((self.loyc.cursor, self.span(id))))
    }
}
