//! The receiver that builds a syntax tree. It makes tokens of what the parser has passed over.

use alloc::{string::ToString, vec::Vec};
use core::{cell::OnceCell, ops::Range};

use hashbrown::HashMap;

use super::{Element, Grammar, Id, NONE, Receiver, SyntaxTree, Tag};
use crate::error::Result;
use crate::scan::{Cursor, Text, Token};

pub(crate) struct Builder<'de> {
    grammar: &'static dyn Grammar,
    syntax: SyntaxTree<'de>,
    /// The elements that have no parent yet.
    orphans: Vec<Id>,
    done: usize,
}

impl<'de> Builder<'de> {
    pub(super) fn new(grammar: &'static dyn Grammar, text: &'de str) -> Result<Self> {
        crate::tree::check_size(text)?;
        let (cursor, elements) = (Cursor::new(text), Vec::with_capacity(text.len() / 4));
        let syntax =
            SyntaxTree { cursor, elements, keys: HashMap::new(), positions: OnceCell::new() };
        let mut builder = Self { grammar, syntax, orphans: Vec::new(), done: 0 };
        if cursor.pos > 0 {
            builder.push(Tag::Whitespace, 0..cursor.pos, NONE);
        }
        Ok(builder)
    }

    /// At the start of the text.
    pub fn cursor(&self) -> Cursor<'de> {
        self.syntax.cursor
    }

    /// Where the last token ends.
    pub fn consumed(&self) -> usize {
        self.done
    }

    pub(super) fn finish(mut self) -> SyntaxTree<'de> {
        self.node(Tag::Document, 0..self.syntax.cursor.text.len());
        debug_assert_eq!(self.syntax.to_string(), self.syntax.cursor.text);
        self.syntax
    }

    #[inline(always)]
    fn push(&mut self, tag: Tag, span: Range<usize>, first_child: Id) {
        debug_assert!(!tag.is_token() || span.start == self.done, "tokens have to be in order");
        self.done = span.end;
        self.orphans.push(self.syntax.elements.len() as Id);
        self.syntax.elements.push(Element {
            tag,
            span: span.into(),
            parent: NONE,
            first_child,
            next: NONE,
        });
    }

    #[inline(always)]
    fn fill(&mut self, end: usize) {
        if self.done + 1 == end && self.syntax.cursor.byte(self.done) == b' ' {
            self.push(Tag::Whitespace, self.done..end, NONE);
        } else if self.done < end {
            self.fill_gap(end);
        }
    }

    fn fill_gap(&mut self, end: usize) {
        while self.done < end {
            let mut cursor = self.syntax.cursor.at(self.done);
            while matches!(cursor.peek(), b' ' | b'\t' | b'\n' | b'\r') && cursor.pos < end {
                cursor.pos = cursor.after_spaces(cursor.pos + 1);
            }
            let (tag, stop) = match cursor.pos > self.done {
                true => (Tag::Whitespace, cursor.pos),
                false => self.grammar.trivia(&cursor).unwrap_or((Tag::Skipped, end)),
            };
            match self.syntax.elements.last_mut() {
                Some(last)
                    if tag == Tag::Whitespace && last.tag == tag && self.done > cursor.origin() =>
                {
                    self.done = stop.min(end);
                    last.span = (last.span.start()..self.done).into();
                }
                _ => self.push(tag, self.done..stop.min(end), NONE),
            }
        }
    }
}

impl<'de> Receiver<'de> for Builder<'de> {
    #[inline]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        self.fill(span.start);
        self.push(tag, span, NONE);
    }

    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        self.token(tag, span.clone());
        if let (Tag::Key | Tag::Name | Tag::Operator, Token::Str(text)) = (tag, value)
            && !matches!(text, Text::Borrowed(text) if text.len() == span.len())
        {
            self.syntax
                .keys
                .insert(self.syntax.elements.len() as Id - 1, text.resolve(copied).into());
        }
    }

    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.fill(span.start);
        if tag == Tag::Error && self.done < span.end {
            self.push(Tag::Skipped, self.done..span.end, NONE);
        }
        self.fill(span.end);
        let (parent, elements) = (self.syntax.elements.len() as Id, &mut self.syntax.elements);
        let mut next = NONE;
        while let Some(id) =
            self.orphans.pop_if(|id| elements[*id as usize].span.start() >= span.start)
        {
            let child = &mut elements[id as usize];
            (child.parent, child.next, next) = (parent, next, id);
        }
        self.push(tag, span.start..span.end.max(self.done), next);
    }
}
