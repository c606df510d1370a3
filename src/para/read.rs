//! Para's direct reader, for documents that hold only literals and name each group once, in braces
//! without a type.
//!
//! ```text
//! port :: int is 80
//! hosts -> {
//!     _0 :: string is "a"
//! }
//! ```
//!
//! A statement is a name, a *declaration* such as ` :: int is ` or ` -> `, and a value. Moving to a
//! member reads its declaration too, which says what the value has to be. An array is a group whose
//! names are `_0`, `_1` and so on.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, NOT_NAME};
use super::types::{self, Base, LEN, Type};
use crate::de::field_order::{Fields, ValidFieldCache};
use crate::de::load::WithReader;
use crate::de::{Ambiguity, Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::number::Num;
use crate::scan::{Cursor, Layout, Text, Token, digits, quoted};
use crate::settings::Options;

static VALID_FIELDS: ValidFieldCache = ValidFieldCache::new(lex::is_name);

struct ParaReader<'de> {
    cursor: Cursor<'de>,
    /// What the last declaration says about the value ahead.
    declared: Declared,
    /// The names in the open groups, to find a repeated one.
    keys: Keys<&'de str>,
    /// The last string that had escapes.
    scratch: String,
}

#[derive(Clone, Copy)]
enum Declared {
    Group,
    /// A literal of any type, as in `a is 1`.
    Untyped,
    Typed(Type),
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    with(&mut ParaReader {
        cursor: Cursor::new(text).at(Cursor::ROOT),
        declared: Declared::Group,
        keys: Keys::new(),
        scratch: String::new(),
    });
}

/// The declaration at the cursor and its length, if it is spelled as the writer does.
// This runs for every member, and a call would cost about as much as its work.
#[inline(always)]
fn try_declaration(cursor: &Cursor<'_>) -> Option<(Declared, usize)> {
    let ahead = cursor.next_bytes::<{ " :: string is ".len() + 1 }>()?;
    let spelled = |spelling: &str, declared| {
        let value_start = *ahead.strip_prefix(spelling.as_bytes())?.first()?;
        let at_value = value_start > b' ' && value_start != b'/';
        if at_value { Some((declared, spelling.len())) } else { None }
    };

    // The fifth byte tells the spellings apart.
    match ahead[" :: ".len()] {
        b's' => spelled(" :: string is ", Declared::Typed(Base::String.into())),
        b'i' => spelled(" :: int is ", Declared::Typed(Base::Int.into())),
        b'f' => spelled(" :: float is ", Declared::Typed(Base::Float.into())),
        b'b' => spelled(" :: bool is ", Declared::Typed(Base::Bool.into())),
        b'{' => spelled(" -> ", Declared::Group),
        // The writer gives an integer beyond 32 bits no type.
        b'1'..=b'9' => spelled(" is ", Declared::Untyped),
        _ => None,
    }
}

/// Reads a declaration in any spelling. Fails for one that needs the tree, such as `-> port is`.
fn any_declaration(cursor: &mut Cursor<'_>) -> Result<Declared> {
    // This is how the writer spells every `None`, so it is worth a shortcut.
    if cursor.starts_with(" :: string? is null") {
        cursor.pos += " :: string? is ".len();
        return Ok(Declared::Typed(Type { nullable: true, ..Base::String.into() }));
    }

    let has_arrow = lex::eat(cursor, "->")?;
    let annotation = lex::annotation(cursor)?;
    if has_arrow && annotation.is_none() && cursor.peek() == b'{' {
        return Ok(Declared::Group);
    }
    if !has_arrow && lex::eat(cursor, "is")? {
        return Ok(annotation.map_or(Declared::Untyped, Declared::Typed));
    }
    Err(Error::not_plain())
}

/// The steps between two members. Those that get a frame and return `None` have set its state.
impl<'de> ParaReader<'de> {
    /// Moves over any space and comments to the next member's name, or past the end of the group.
    #[inline(never)]
    fn advance_slow(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        let is_separated = frame.is_at_start() || matches!(lex::statement_ends(cursor), Ok(true));
        if !is_separated || lex::skip_lines(cursor).is_err() {
            return frame.stop(State::Failed);
        }
        let has_ended =
            if frame.layout == Layout::Bare { cursor.at_end() } else { cursor.eat("}") };
        if has_ended { frame.close_object(&mut self.keys) } else { Some(()) }
    }

    /// Finds the next entry after any kind of gap.
    #[inline(never)]
    fn next_key_slow(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.advance_slow(frame)?;
        self.read_key(frame)
    }

    /// Reads the name at the cursor and its declaration.
    #[inline(never)]
    fn read_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        frame.key = self.cursor.pos;
        let Ok(name) = lex::name(&mut self.cursor) else { return frame.stop(State::Failed) };
        if !frame.seen.insert(name, &mut self.keys) {
            return frame.stop(State::Failed);
        }
        self.read_declaration(frame)?;
        Some(name)
    }

    /// Reads the name at the cursor, which has to be the next index, and its declaration.
    #[inline(never)]
    fn read_index(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        if cursor.peek() == b'_'
            && let Some((index, name_end)) = digits::short_integer(cursor.bytes(), cursor.pos + 1)
            && usize::try_from(index) == Ok(frame.count)
            && NOT_NAME.contains(cursor.byte(name_end))
        {
            cursor.pos = name_end;
            return self.read_declaration(frame);
        }
        self.close_empty_array(frame)
    }

    /// Reads from the end of a name to the start of its value.
    // This runs for every member, and a call would cost about as much as its work.
    #[inline(always)]
    fn read_declaration(&mut self, frame: &mut Frame) -> Option<()> {
        let Some((declared, len)) = try_declaration(&self.cursor) else {
            return self.read_declaration_slow(frame);
        };
        self.declared = declared;
        self.cursor.pos += len;
        frame.value = self.cursor.pos;
        Some(())
    }

    #[inline(never)]
    fn read_declaration_slow(&mut self, frame: &mut Frame) -> Option<()> {
        let Ok(declared) = any_declaration(&mut self.cursor) else {
            return frame.stop(State::Failed);
        };
        self.declared = declared;
        frame.value = self.cursor.pos;
        Some(())
    }

    /// Reads the rest of a group whose one statement has to be `_len :: int is 0`.
    #[inline(never)]
    fn close_empty_array(&mut self, frame: &mut Frame) -> Option<()> {
        let has_len_zero = frame.is_at_start()
            && self.cursor.eat(LEN)
            && NOT_NAME.contains(self.cursor.peek())
            && self.read_declaration_slow(frame).is_some()
            && self.try_integer() == Some(0);
        if !has_len_zero {
            return frame.stop(State::Failed);
        }

        // `_len` is a statement that needs its end, but it is no item.
        let mut after_len = Frame { count: 1, layout: frame.layout, ..Frame::default() };
        match self.advance_slow(&mut after_len) {
            Some(()) => frame.stop(State::Failed),
            None => frame.stop(after_len.state),
        }
    }
}

/// Values.
impl<'de> ParaReader<'de> {
    /// If a group is ahead, the bytes from its first name or its end on.
    #[inline]
    fn group_content(&self) -> Option<&'de [u8]> {
        if !matches!(self.declared, Declared::Group) {
            return None;
        }
        match self.cursor.try_next_line(self.cursor.pos + 1) {
            Some((_, ahead)) if lex::starts_name(ahead[0]) => Some(ahead),
            _ => Some(self.first_name()?.ahead()),
        }
    }

    /// A cursor at the first name of the group ahead, or at its end.
    #[inline(never)]
    fn first_name(&self) -> Option<Cursor<'de>> {
        let mut ahead = self.cursor;
        ahead.open(&mut Layout::default());
        lex::skip_lines(&mut ahead).ok()?;
        Some(ahead)
    }

    /// Reports the group ahead as an array or an object, by its first name. If it goes on
    /// otherwise, or has its indices in another order, the tree decides.
    fn classify_group(&self) -> Result<Token<'de>> {
        match self.group_content() {
            Some([b'_', b'0', b' ', ..]) => return Ok(Token::Seq),
            Some([b'_', ..]) | None => {}
            Some(_) => return Ok(Token::Map),
        }
        let first = self.first_name().ok_or_else(Error::not_plain)?;
        match lex::word(&first) {
            "_0" | LEN => Ok(Token::Seq),
            name if types::index_of(name).is_some() => Err(Error::not_plain()),
            _ => Ok(Token::Map),
        }
    }

    /// The type that the literal ahead is declared with, if any.
    #[inline]
    fn declared_type(&self) -> Option<Type> {
        match self.declared {
            Declared::Typed(declared) => Some(declared),
            Declared::Group | Declared::Untyped => None,
        }
    }

    /// Whether the declaration allows a literal of the type `base`.
    #[inline]
    fn allows(&self, base: Base) -> bool {
        self.declared_type().is_none_or(|declared| declared.base == base)
    }

    /// Reads a literal in any spelling, checks it against its type, and converts it to that type.
    #[inline(never)]
    fn read_literal(&mut self) -> Result<Token<'de>> {
        let base = self.declared_type().map(|declared| declared.base);
        let Some(literal) = lex::literal(&mut self.cursor, &mut self.scratch)? else {
            return Err(Error::not_plain());
        };
        let (token, found) = lex::type_literal(literal, base == Some(Base::Float))?;
        match self.declared_type() {
            Some(declared) => declared.check(found)?,
            // Null needs a nullable type.
            None if found.is_none() => return Err(Error::not_plain()),
            None => {}
        }

        Ok(match (token, base) {
            (Token::Number(number), Some(Base::Float)) => Token::Number(Num::F64(number.to_f64())),
            // `lex::typed` has checked that an integer fits in 64 bits.
            (Token::Number(number), Some(Base::Time)) => {
                Token::Time(number.to_i128().unwrap_or_default() as i64)
            }
            (Token::Str(text), Some(Base::Time)) => {
                Token::Time(types::parse_time(text.resolve(&self.scratch))?)
            }
            _ => token,
        })
    }
}

impl<'de> Reader<'de> for ParaReader<'de> {
    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let base = match self.declared {
            Declared::Group => return self.classify_group(),
            Declared::Untyped => Base::Int,
            Declared::Typed(declared) => declared.base,
        };
        let quick = match base {
            Base::String => self.try_str().map(|text| Token::Str(Text::Borrowed(text))),
            // A typed target may be an `f32`, which must not be rounded to an `f64` first.
            Base::Float if !matches!(want, Want::Scalar) => {
                self.try_float().map(|value| Token::Number(Num::F64(value)))
            }
            Base::Bool => self.try_bool().map(Token::Bool),
            _ => self.try_integer().map(|value| Token::Number(value.into())),
        };
        match quick {
            Some(token) => Ok(token),
            None => self.read_literal(),
        }
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        self.cursor.open(&mut frame.layout);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let Some((start, ahead)) =
            self.cursor.try_next_line_guessing(self.cursor.pos, &mut frame.indentation)
        else {
            return self.next_key_slow(frame);
        };
        if let Some(field) = frame.seen.take_expected(ahead, |after| after[0] == b' ') {
            frame.key = start;
            self.cursor.pos = start + field.len();
            self.read_declaration(frame)?;
            return Some(field);
        }

        match ahead[0] {
            b'}' if frame.layout != Layout::Bare => {
                self.cursor.pos = start + 1;
                frame.close_object(&mut self.keys)
            }
            first if lex::starts_name(first) => {
                self.cursor.pos = start;
                self.read_key(frame)
            }
            _ => self.next_key_slow(frame),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        match self.cursor.try_next_line_guessing(self.cursor.pos, &mut frame.indentation) {
            Some((start, &[b'_', digit @ b'0'..=b'9', b' ', ..]))
                if usize::from(digit - b'0') == frame.count =>
            {
                self.cursor.pos = start + "_0".len();
                self.read_declaration(frame)
            }
            Some((start, [b'_', ..])) => {
                self.cursor.pos = start;
                self.read_index(frame)
            }
            Some((start, [b'}', ..])) if frame.layout != Layout::Bare => {
                self.cursor.pos = start + 1;
                frame.stop(State::Closed)
            }
            _ => {
                self.advance_slow(frame)?;
                self.read_index(frame)
            }
        }
    }

    fn take_null(&mut self) -> bool {
        self.declared_type().is_some_and(|declared| declared.nullable)
            && NOT_NAME.contains(self.cursor.byte(self.cursor.pos + "null".len()))
            && self.cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        self.cursor.pos == self.cursor.text.len()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.cursor.span_from(mark))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let span = frame.key..self.cursor.find(NOT_NAME, frame.key);
        (self.cursor.text[span.clone()].into(), Some(span))
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        Some(Ambiguity::Times)
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        if self.allows(Base::String) { quoted::try_borrow(&mut self.cursor) } else { None }
    }

    #[inline]
    fn try_integer(&mut self) -> Option<i64> {
        if !self.allows(Base::Int) {
            return None;
        }
        let start = self.cursor.pos;
        let value = self.cursor.try_integer()?;
        // An `int` has 32 bits, but an integer without a type may have 64.
        if !self.allows(Base::of_integer(value)) {
            self.cursor.pos = start;
            return None;
        }
        Some(value)
    }

    #[inline]
    fn try_float(&mut self) -> Option<f64> {
        // Without the type, a long run of digits is an integer that may be out of range.
        if self.declared_type()?.base == Base::Float { self.cursor.try_float() } else { None }
    }

    #[inline]
    fn try_bool(&mut self) -> Option<bool> {
        if self.allows(Base::Bool) { self.cursor.try_bool() } else { None }
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        let Some(content) = self.group_content() else { return false };
        if !content.starts_with(b"_0 ") && !content.starts_with(b"_len ") {
            return false;
        }
        self.open(frame);
        true
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        if self.group_content().is_none_or(|content| content.starts_with(b"_")) {
            return false;
        }
        self.open(frame);
        VALID_FIELDS.set_fields_if_valid(fields, &mut frame.seen);
        true
    }
}
