//! Builds the tree from the reader's tokens, adding references and spreads.

use super::read::{Frame, NeslReader};
use super::resolve::{self, Pending};
use super::{NOT_KEY, mistakes, starts_key};
use crate::Options;
use crate::de::{Reader, Token, Want};
use crate::error::{Limit, Result};
use crate::scan::{self, Cursor};
use crate::tree::{Id, Kind, Tree};

pub(super) fn parse<'de>(text: &'de str, options: &Options, outlined: bool) -> Result<Tree<'de>> {
    let (reader, tree) = (NeslReader::new(text)?, Tree::new(text)?.outlined(outlined));
    let start = reader.mark();
    let mut builder =
        Builder { reader, tree, pending: Pending::default(), max_depth: options.max_depth };
    builder.tree.root = builder.value(0).map_err(|error| match text.as_bytes().get(start) {
        Some(b'[') => mistakes::root_array(text, start, error),
        _ => error,
    })?;
    builder.reader.finish()?;
    resolve::resolve(&mut builder.tree, builder.pending, options)?;
    Ok(builder.tree)
}

struct Builder<'de> {
    reader: NeslReader<'de>,
    tree: Tree<'de>,
    pending: Pending,
    max_depth: usize,
}

impl Builder<'_> {
    #[inline]
    fn value(&mut self, depth: usize) -> Result<Id> {
        let start = self.reader.mark();
        if self.reader.cursor.peek() == b'$' {
            let id = self.reference(start)?;
            self.pending.references.push(id);
            return Ok(id);
        }
        // As a scalar, a float keeps its digits for whatever type will take it.
        match self.reader.next(Want::Scalar)? {
            Token::Map(frame) => self.container(frame, b'}', start == Cursor::ROOT, depth),
            Token::Seq(frame) => self.container(frame, b']', false, depth),
            scalar => {
                let kind = self.tree.scalar(scalar, self.reader.copied());
                Ok(self.tree.push(start..self.reader.mark(), kind))
            }
        }
    }

    fn container(&mut self, mut frame: Frame, closer: u8, bare: bool, depth: usize) -> Result<Id> {
        if depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(frame.open..frame.open + 1));
        }
        let open = self.tree.open(frame.open);
        let mut last_spread = None;
        while self.reader.advance(&mut frame, closer)? {
            let start = self.reader.mark();
            if self.reader.cursor.eat("...") {
                let spread = self.reference(start)?;
                self.tree.attach(spread);
                last_spread = Some(spread);
            } else if closer == b'}' {
                let key = self.reader.read_key(&mut frame)?;
                let value = self.value(depth + 1).map_err(|error| error.in_key(key))?;
                let written = scan::range_in(self.tree.input, key);
                self.tree.attach_entry(&open, written.clone().into(), written, value);
            } else {
                let index = self.tree.members_so_far(&open).len();
                let item = self.value(depth + 1).map_err(|error| error.in_index(index))?;
                self.tree.attach_item(&open, item);
            }
        }
        self.reader.close_object(&frame);
        let (end, bracket) = (self.reader.mark(), usize::from(!bare));
        self.tree.note_body(open.id, frame.open + bracket..end - bracket);
        self.pending.spreading.extend(last_spread.map(|spread| (open.id, spread)));
        Ok(self.tree.close(open, end, if closer == b'}' { Kind::Object } else { Kind::Array }))
    }

    /// Reads `$name.name`. The node stays null until it is resolved.
    fn reference(&mut self, start: usize) -> Result<Id> {
        let cursor = &mut self.reader.cursor;
        if !cursor.eat("$") {
            return Err(cursor.expected("`$` after `...`").fix("a spread is `...$name`"));
        }
        loop {
            if !starts_key(cursor.peek()) {
                return Err(cursor
                    .expected("a key in this reference")
                    .fix("a reference is `$key` or `$key.key`; write `:$…` for a string"));
            }
            cursor.pos = cursor.find(NOT_KEY, cursor.pos);
            if !cursor.eat(".") {
                return Ok(self.tree.push(start..cursor.pos, Kind::Null));
            }
        }
    }
}
