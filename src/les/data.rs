//! The reader that gives a [`Loyc`] tree to serde, for text that the direct reader cannot take.
//!
//! The other formats lower their text to values before a type sees it. LES cannot, because what a
//! call means depends on what the type wants. In a block, `size(3, 4)` is an entry under `size`:
//!
//! | The field's type | Its value |
//! | --- | --- |
//! | `struct { width, height }` | `{width: 3, height: 4}` |
//! | `(u32, u32)`, or untyped | `[3, 4]` |
//! | `Vec<(u32, u32)>` | `[[3, 4]]`, with an item for each call of `size` |
//! | `u32` | an error, since there is more than one argument |
//!
//! So this reader works out the members of each container when the type asks for it, by the rules
//! in `members.rs`. The members of all open containers are on one stack. A [`Frame`] has the index
//! of its first member as `key`, and a mark is the id of a node.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::loyc::{Loyc, Shape};
use super::members::{Key, Member, Part, RepeatedCalls};
use super::read::keyword;
use crate::de::{Code, Frame, PositionalField, Reader, State, Want};
use crate::error::Result;
use crate::scan::{Text, Token};
use crate::tree::{Id, Span};

/// Reads a Loyc tree as data.
pub(crate) struct DataReader<'de> {
    loyc: Loyc<'de>,
    /// The value that [`Reader::next`] reads.
    ahead: Part,
    /// The index and name of the field that the value ahead fills, if it does so by its position.
    position: Option<(usize, &'static str)>,
    /// The members of the open containers, outermost first, and then those of the announced one.
    members: Vec<Member>,
    /// Where in `members` the container starts that `next` has announced and `open` is to enter.
    announced_start: usize,
    /// The last text that was given out, for [`Reader::copied`].
    last_text: Span,
}

impl<'de> DataReader<'de> {
    /// Starts at the file's value.
    pub(super) fn new(loyc: Loyc<'de>) -> Self {
        Self {
            ahead: Part::Expression(loyc.root_value()),
            loyc,
            position: None,
            members: Vec::new(),
            announced_start: 0,
            last_text: Span::default(),
        }
    }

    /// Puts an object's only entry on the stack, and returns the token that announces the object.
    fn announce_entry(&mut self, entry: Option<Member>) -> Token<'de> {
        if let Some(entry) = entry {
            self.members.push(entry);
        }
        Token::Map
    }

    /// Puts the `part` of each node on the stack as an item, and returns the token that announces
    /// the array. It takes no `self`, because `nodes` may be borrowed from the tree.
    fn announce_items(
        members: &mut Vec<Member>,
        nodes: &[Id],
        part: &dyn Fn(Id) -> Part,
    ) -> Token<'de> {
        members.reserve(nodes.len());
        for &id in nodes {
            members.push((Key::None, part(id)));
        }
        Token::Seq
    }

    /// Gives out one of the tree's texts, borrowed from the input if it stands there as it is.
    fn text(&mut self, text: Span) -> Text<'de> {
        self.last_text = text;
        self.loyc.tree.borrowed(text).map_or(Text::Copied, Text::Borrowed)
    }

    /// The one expression that the value ahead comes down to, such as the `80` of `port(80)`.
    fn lone_expression(&self) -> Option<Id> {
        match &self.ahead {
            Part::Expression(id) => Some(*id),
            Part::Arguments(call) => self.loyc.sole_argument(*call),
            Part::Calls(calls) if calls.len() == 1 => self.loyc.sole_argument(calls[0]),
            Part::Calls(_) | Part::NamedArgument(_) => None,
        }
    }

    /// Reads a [`Part::Expression`].
    fn read_expression(&mut self, id: Id, want: Want) -> Result<Token<'de>> {
        // The root of an empty file has an empty span too, and is an empty object.
        if self.loyc.is_missing(id) && id != self.loyc.tree.root {
            return Err(self.loyc.missing_value(id));
        }

        Ok(match self.loyc.shape(id) {
            Shape::Identifier(name) => {
                keyword(self.loyc.tree.text(name)).unwrap_or_else(|| Token::Str(self.text(name)))
            }
            Shape::Str(text) | Shape::Symbol(text) | Shape::Tokens(text) | Shape::Char(text) => {
                Token::Str(self.text(text))
            }
            Shape::Number(token) => self.loyc.number(token)?.token(),
            Shape::Bool(value) => Token::Bool(value),
            Shape::Null | Shape::Void | Shape::Broken => Token::Null,
            Shape::Entry { .. } => self.announce_entry(self.loyc.entry(id)),
            Shape::Call(_) => self.read_call_as_value(id, want)?,
        })
    }

    /// Reads a call, a block, a list or a tuple that stands where a value is expected.
    fn read_call_as_value(&mut self, call: Id, want: Want) -> Result<Token<'de>> {
        // `f(x)` is an object with the one key `f`, which is how it selects an enum's variant.
        if let Some(key) = self.loyc.call_key(call) {
            return Ok(self.announce_entry(Some((key, Part::Arguments(call)))));
        }

        if self.loyc.is_block(call) {
            self.loyc.push_block_entries(call, repeated_calls(want), &mut self.members)?;
            return Ok(Token::Map);
        }

        let items = match self.loyc.args(call) {
            // The trailing comma of `[1, 2,]` adds no item.
            [items @ .., last] if self.loyc.is_missing(*last) => items,
            items => items,
        };
        Ok(Self::announce_items(&mut self.members, items, &Part::Expression))
    }

    /// Reads a [`Part::Calls`]. A sequence gets an item for each call, even if there is only one.
    fn read_calls(&mut self, calls: &[Id], want: Want) -> Result<Token<'de>> {
        match (calls, want) {
            ([only], _) if want != Want::Seq => self.read_arguments(*only, want),
            ([first, second, ..], Want::Scalar | Want::Struct(_) | Want::Map | Want::Enum) => {
                Err(self.loyc.repeated_call(*first, *second))
            }
            _ => Ok(Self::announce_items(&mut self.members, calls, &Part::Arguments)),
        }
    }

    /// Reads a [`Part::Arguments`]: as the only argument, as entries, or else as an array.
    fn read_arguments(&mut self, call: Id, want: Want) -> Result<Token<'de>> {
        if let Some(only) = self.loyc.sole_argument(call)
            && self.stands_for_its_call(only, want)
        {
            return self.read_expression(only, want);
        }

        match (want, self.loyc.args(call).len()) {
            (Want::Struct(fields), _) => self.read_arguments_as_entries(call, fields, want),
            // An enum's one argument has a name here, which selects the variant:
            // `shape(circle = 2)`.
            (Want::Map, _) | (Want::Enum, 1) => self.read_arguments_as_entries(call, &[], want),
            (Want::Scalar | Want::Enum, 2..) => Err(self.loyc.several_arguments(call)),
            _ => Ok(self.read_arguments_as_items(call)),
        }
    }

    /// Whether the only argument of a call is the wanted value itself, and not its first member.
    fn stands_for_its_call(&self, argument: Id, want: Want) -> bool {
        match want {
            // `port(80)`
            Want::Scalar | Want::Enum | Want::Map => true,
            // `size([3, 4])`
            Want::Seq | Want::Tuple => self.loyc.is_sequence(argument),
            // `server { port = 80; }`
            Want::Any | Want::Value | Want::Ignored => self.loyc.is_block(argument),
            Want::Struct(_) => false,
        }
    }

    fn read_arguments_as_entries(
        &mut self,
        call: Id,
        fields: &'static [&'static str],
        want: Want,
    ) -> Result<Token<'de>> {
        self.loyc.push_call_entries(call, fields, repeated_calls(want), &mut self.members)?;
        Ok(Token::Map)
    }

    fn read_arguments_as_items(&mut self, call: Id) -> Token<'de> {
        let item = |argument: Id| match self.loyc.named_argument(call, argument) {
            Some(_) => Part::NamedArgument(argument),
            None => Part::Expression(argument),
        };
        Self::announce_items(&mut self.members, self.loyc.args(call), &item)
    }
}

/// How a block that is read for `want` treats the calls of one name.
fn repeated_calls(want: Want) -> RepeatedCalls {
    match want {
        Want::Struct(_) | Want::Map => RepeatedCalls::Grouped,
        _ => RepeatedCalls::Separate,
    }
}

impl<'de> Reader<'de> for DataReader<'de> {
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let id = self.mark() as Id;
        // Serde lists aliases among a struct's fields, so an argument can get a position that no
        // field has. Skipping it as an unknown field would lose it.
        let is_positional = self.position.take().is_some();
        if is_positional && want == Want::Ignored {
            return Err(self.loyc.surplus_argument(id));
        }

        // If the value is a container, its members go on top of the stack.
        self.announced_start = self.members.len();

        // What is left behind keeps the mark of the value.
        match core::mem::replace(&mut self.ahead, Part::Expression(id)) {
            Part::Expression(id) => self.read_expression(id, want),
            Part::Arguments(call) => self.read_arguments(call, want),
            Part::Calls(calls) => self.read_calls(&calls, want),
            Part::NamedArgument(id) => Ok(self.announce_entry(self.loyc.entry(id))),
        }
    }

    fn open(&mut self, frame: &mut Frame) {
        frame.key = self.announced_start;
        frame.len = self.members.len() - self.announced_start;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        let (key, _) = self.members[frame.key + frame.count];
        match key {
            Key::Written { text, .. } => frame.announce(self.text(text), frame.value),
            Key::Positional { index, name, .. } => {
                self.position = Some((index, name));
                frame.stop(State::PositionalKey)
            }
            Key::None => Some(""),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.position = None;
        // The containers inside the previous member are finished, or were left unread.
        self.members.truncate(frame.key + frame.len);

        let Some((_, part)) = self.members.get_mut(frame.key + frame.count) else {
            return frame.stop(State::Closed);
        };
        // Each part is read once, so any placeholder will do. The key stays for errors.
        self.ahead = core::mem::replace(part, Part::Expression(0));
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        let Some(id) = self.lone_expression() else { return false };
        matches!(self.loyc.shape(id), Shape::Null | Shape::Void)
            || self.loyc.identifier(id) == Some("null")
    }

    fn copied(&self) -> &str {
        self.loyc.tree.text(self.last_text)
    }

    fn mark(&self) -> usize {
        match &self.ahead {
            Part::Expression(id) | Part::Arguments(id) | Part::NamedArgument(id) => *id as usize,
            Part::Calls(calls) => calls[0] as usize,
        }
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.loyc.span(mark as Id))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        // The caller has counted the member whose key it asks for.
        let last = (frame.key + frame.count).checked_sub(1);
        match last.and_then(|index| self.members.get(index)) {
            Some(&(Key::Written { text, node }, _)) => {
                (self.loyc.tree.text(text).into(), Some(self.loyc.key_span(node)))
            }
            Some(&(Key::Positional { name, argument, .. }, _)) => {
                (name.into(), Some(self.loyc.span(argument)))
            }
            Some((Key::None, _)) | None => (String::new(), None),
        }
    }

    fn positional_field(&self) -> PositionalField {
        match self.position {
            Some((index, name)) => PositionalField { index: index as u64, name },
            None => PositionalField::default(),
        }
    }

    fn expression_ahead(&mut self) -> Result<Option<Code<'de>>> {
        if let Part::Calls(calls) = &self.ahead
            && let [first, second, ..] = calls[..]
        {
            return Err(self.loyc.repeated_call(first, second));
        }
        // `when(a > b)` gives the code `a > b`, and `when(a, b)` gives the whole call.
        let id = self.lone_expression().unwrap_or(self.mark() as Id);
        Ok(Some(Code { input: self.loyc.cursor, span: Some(self.loyc.span(id)) }))
    }
}
