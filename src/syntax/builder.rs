//! The receiver that builds a [`SyntaxTree`].
//!
//! A parser sends only the tokens that mean something. The builder makes tokens of the gaps
//! between them, which hold whitespace, comments and text that was skipped after an error. That is
//! why the tree accounts for every byte, without any work in the grammars.

use alloc::{string::ToString, vec::Vec};
use core::ops::Range;

use super::tree::{Element, NO_ELEMENT};
use super::{Grammar, Id, Receiver, SyntaxTree, Tag};
use crate::error::Result;
use crate::scan::{Cursor, Text, Token};

/// A syntax tree that is being built.
pub(crate) struct Builder<'de> {
    /// The format, which tells comments from skipped text.
    grammar: &'static dyn Grammar,
    syntax: SyntaxTree<'de>,
    /// The elements that have no parent yet, in the order of the text.
    orphans: Vec<Id>,
    /// Where the last token ends. The tokens so far cover all the text before this offset.
    consumed: usize,
}

impl<'de> Builder<'de> {
    /// Starts the tree of `text`. This fails if the text is too large for 32-bit offsets.
    pub(super) fn new(grammar: &'static dyn Grammar, text: &'de str) -> Result<Self> {
        crate::tree::check_size(text)?;

        let syntax = SyntaxTree::empty(text);
        let bom_len = syntax.cursor.pos;
        let mut builder = Self { grammar, syntax, orphans: Vec::new(), consumed: 0 };
        if bom_len > 0 {
            builder.push_token(Tag::Whitespace, 0..bom_len);
        }
        Ok(builder)
    }

    /// Returns a cursor at the start of the text, after any byte-order mark.
    pub fn cursor(&self) -> Cursor<'de> {
        self.syntax.cursor
    }

    /// Returns where the last token ends.
    pub fn consumed(&self) -> usize {
        self.consumed
    }

    /// Adds the root node, and returns the tree.
    pub(super) fn finish(mut self) -> SyntaxTree<'de> {
        self.node(Tag::Document, 0..self.syntax.cursor.text.len());
        debug_assert_eq!(self.syntax.to_string(), self.syntax.cursor.text);
        // A tree can be kept for long, and up to half of its memory would be unused.
        self.syntax.elements.shrink_to_fit();
        self.syntax
    }

    #[inline]
    fn push_token(&mut self, tag: Tag, span: Range<usize>) {
        self.push(tag, span, NO_ELEMENT);
    }

    /// Appends an element, which is an orphan until a node around it arrives.
    #[inline]
    fn push(&mut self, tag: Tag, span: Range<usize>, first_child: Id) {
        debug_assert!(!tag.is_token() || span.start == self.consumed, "tokens have to be in order");
        self.consumed = span.end;
        self.orphans.push(self.syntax.elements.len() as Id);
        self.syntax.elements.push(Element {
            tag,
            span: span.into(),
            parent: NO_ELEMENT,
            first_child,
            next_sibling: NO_ELEMENT,
        });
    }

    /// Makes tokens of the text between the last token and `end`.
    #[inline]
    fn fill_gap(&mut self, end: usize) {
        // Most gaps are a single space or empty.
        if self.consumed + 1 == end && self.syntax.cursor.byte(self.consumed) == b' ' {
            self.push_token(Tag::Whitespace, self.consumed..end);
        } else if self.consumed < end {
            self.fill_gap_slow(end);
        }
    }

    fn fill_gap_slow(&mut self, end: usize) {
        while self.consumed < end {
            let (tag, token_end) = self.next_trivia(end);
            let token_end = token_end.min(end);

            // One run of whitespace is one token, even if a node starts in the middle of it. A
            // byte-order mark stays a token of its own.
            if tag == Tag::Whitespace
                && self.consumed > self.syntax.cursor.content_start()
                && let Some(last) = self.syntax.elements.last_mut()
                && last.tag == Tag::Whitespace
            {
                last.span = (last.span.start()..token_end).into();
                self.consumed = token_end;
            } else {
                self.push_token(tag, self.consumed..token_end);
            }
        }
    }

    /// Returns the tag and the end of the next token in a gap. That end may be past `gap_end`.
    #[inline]
    fn next_trivia(&self, gap_end: usize) -> (Tag, usize) {
        let mut cursor = self.syntax.cursor.at(self.consumed);
        while matches!(cursor.peek(), b' ' | b'\t' | b'\n' | b'\r') && cursor.pos < gap_end {
            cursor.pos = cursor.after_spaces(cursor.pos + 1);
        }

        if cursor.pos > self.consumed {
            (Tag::Whitespace, cursor.pos)
        } else {
            self.grammar.trivia(&cursor).unwrap_or((Tag::Skipped, gap_end))
        }
    }

    /// Makes the orphans from `start` on the children of the element that is pushed next. Returns
    /// the first of them, or [`NO_ELEMENT`].
    #[inline]
    fn adopt_orphans(&mut self, start: usize) -> Id {
        let elements = &mut self.syntax.elements;
        let parent = elements.len() as Id;

        // The last child is popped first, so each child goes to the front of the list.
        let mut first_child = NO_ELEMENT;
        while let Some(id) = self.orphans.pop_if(|id| elements[*id as usize].span.start() >= start)
        {
            let child = &mut elements[id as usize];
            child.parent = parent;
            child.next_sibling = first_child;
            first_child = id;
        }
        first_child
    }
}

impl<'de> Receiver<'de> for Builder<'de> {
    #[inline]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        self.fill_gap(span.start);
        self.push_token(tag, span);
    }

    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        let written_len = span.len();
        self.token(tag, span);

        // The tree keeps no values, except for names that differ from how they are written.
        if matches!(tag, Tag::Key | Tag::Name | Tag::Operator)
            && let Token::Str(text) = value
        {
            let is_as_written = matches!(text, Text::Borrowed(name) if name.len() == written_len);
            if !is_as_written {
                let id = self.syntax.elements.len() as Id - 1;
                self.syntax.unquoted_names.insert(id, text.resolve(copied).into());
            }
        }
    }

    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.fill_gap(span.start);
        // The rest of a faulty member was not understood, so no comments are looked for in it.
        if tag == Tag::Error && self.consumed < span.end {
            self.push_token(Tag::Skipped, self.consumed..span.end);
        }
        self.fill_gap(span.end);

        let first_child = self.adopt_orphans(span.start);
        self.push(tag, span.start..span.end.max(self.consumed), first_child);
    }
}
