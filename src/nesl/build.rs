//! Builds the tree from the reader's tokens, adding references and spreads.

use super::lex::{self, NOT_KEY, starts_key};
use super::mistakes;
use super::resolve::{self, Pending};
use crate::error::{Limit, Result};
use crate::scan::duplicates::{self, Keys};
use crate::scan::{self, Cursor, Layout};
use crate::settings::{Extensions, Options};
use crate::tree::{Id, Kind, Tree};
use alloc::string::String;

pub(super) fn parse<'de>(text: &'de str, options: &Options, outlined: bool) -> Result<Tree<'de>> {
    let (mut cursor, tree) = (Cursor::new(text), Tree::new(text)?.outlined(outlined));
    let extensions = lex::extensions(cursor);
    lex::skip_empty_lines(&mut cursor)?;
    let mut builder = Builder {
        cursor,
        extensions,
        keys: Keys::new(),
        scratch: String::new(),
        tree,
        pending: Pending::default(),
        max_depth: options.max_depth,
    };
    builder.tree.root = if lex::at_entries(cursor, extensions) {
        builder.cursor.pos = cursor.origin();
        builder.container(b'}', true, 0)?
    } else {
        builder.value(0).map_err(|error| {
            if cursor.peek() == b'[' {
                mistakes::root_array(text, cursor.pos, error)
            } else {
                error
            }
        })?
    };
    lex::gap(&mut builder.cursor, Layout::Bare, false, 0)?;
    if !builder.cursor.at_end() {
        return Err(mistakes::after_root(&builder.cursor));
    }
    resolve::resolve(&mut builder.tree, builder.pending, options)?;
    Ok(builder.tree)
}

struct Builder<'de> {
    cursor: Cursor<'de>,
    extensions: Extensions,
    keys: Keys<&'de str>,
    scratch: String,
    tree: Tree<'de>,
    pending: Pending,
    max_depth: usize,
}

impl Builder<'_> {
    fn value(&mut self, depth: usize) -> Result<Id> {
        let start = self.cursor.pos;
        match self.cursor.peek() {
            b'$' => self.reference(start).inspect(|&id| self.pending.references.push(id)),
            opener @ (b'{' | b'[') => self.container(opener + 2, false, depth),
            _ => {
                let scalar = lex::scalar(&mut self.cursor, self.extensions, &mut self.scratch)?;
                let kind = self.tree.scalar(scalar, &self.scratch);
                Ok(self.tree.push(start..self.cursor.pos, kind))
            }
        }
    }

    fn container(&mut self, closer: u8, bare: bool, depth: usize) -> Result<Id> {
        let at = self.cursor.pos;
        if depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(at..at + 1));
        }
        let layout = if bare { Layout::Bare } else { lex::opener(&mut self.cursor) };
        let (open, mut scope, mut last_spread) = (self.tree.open(at), self.keys.open(), None);
        loop {
            let index = self.tree.members_so_far(&open).len();
            lex::gap(&mut self.cursor, layout, index == 0, at)?;
            let start = self.cursor.pos;
            match self.cursor.peek() {
                b']' | b'}' if bare => return Err(mistakes::stray_closer(&self.cursor)),
                byte if byte == closer || (bare && self.cursor.at_end()) => break,
                byte if self.cursor.at_end() || matches!(byte, b']' | b'}') => {
                    return Err(self.cursor.unclosed_bracket(at));
                }
                _ => {}
            }
            if self.cursor.eat("...") {
                let spread = self.reference(start)?;
                self.tree.attach(spread);
                last_spread = Some(spread);
            } else if closer == b'}' {
                let key = lex::key(&mut self.cursor, self.extensions)
                    .ok_or_else(|| mistakes::key(&self.cursor))?;
                self.cursor.skip_blanks();
                if !self.cursor.eat("=") {
                    return Err(mistakes::after_key(&self.cursor, key));
                }
                self.cursor.skip_blanks();
                let written = scan::range_in(self.tree.input, key);
                if let Some(first) = self.keys.insert(&mut scope, key, |key| key) {
                    return Err(duplicates::duplicate(key)
                        .at(written)
                        .see(scan::range_in(self.tree.input, first), "first written"));
                }
                let value = self.value(depth + 1).map_err(|error| error.in_key(key))?;
                self.tree.attach_entry(&open, written.clone().into(), written, value);
            } else {
                let item = self.value(depth + 1).map_err(|error| error.in_index(index))?;
                self.tree.attach_item(&open, item);
            }
        }
        self.keys.close(&scope);
        self.tree.note_body(open.id, at + usize::from(!bare)..self.cursor.pos);
        self.cursor.pos += usize::from(!bare);
        self.pending.spreading.extend(last_spread.map(|spread| (open.id, spread)));
        Ok(self.tree.close(
            open,
            self.cursor.pos,
            if closer == b'}' { Kind::Object } else { Kind::Array },
        ))
    }

    /// Reads `$name.name`. The node stays null until it is resolved.
    fn reference(&mut self, start: usize) -> Result<Id> {
        let cursor = &mut self.cursor;
        if !cursor.eat("$") {
            return Err(cursor.expected("`$` after `...`").help("a spread is `...$name`"));
        }
        loop {
            if !starts_key(cursor.peek()) {
                return Err(cursor
                    .expected("a key in this reference")
                    .help("a reference is `$key` or `$key.key`; write `:$…` for a string"));
            }
            cursor.pos = cursor.find(NOT_KEY, cursor.pos);
            if !cursor.eat(".") {
                return Ok(self.tree.push(start..cursor.pos, Kind::Null));
            }
        }
    }
}
