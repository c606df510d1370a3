//! From LES's syntax to a Loyc tree, in which every bracket and operator is a call.

use alloc::{format, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::loyc::{Loyc, Shape};
use super::operator::{BRACES, IN_PARENS, INDEX, LIST, OF, SUFFIX, TUPLE};
use super::{lex, parse};
use crate::error::{Result, first_error};
use crate::scan::{Cursor, Token};
use crate::syntax::{Receiver, Tag};
use crate::tree::{Id, Span, Tree};

/// The tree of the statements from the cursor to the end of its text.
pub(super) fn load(cursor: Cursor<'_>, max_depth: usize) -> Result<Loyc<'_>> {
    let mut lower = Lower::new(cursor)?;
    first_error(parse::document(cursor, max_depth, 1, &mut lower))?;
    Ok(lower.finish())
}

pub(super) struct Lower<'de> {
    loyc: Loyc<'de>,
    /// The text of the names that stand for syntax, stored once each.
    names: Vec<(&'static str, Span)>,
}

impl<'de> Lower<'de> {
    pub fn new(cursor: Cursor<'de>) -> Result<Self> {
        let loyc = Loyc { tree: Tree::new(cursor.text)?, cursor, attrs: HashMap::new() };
        Ok(Self { loyc, names: Vec::new() })
    }

    pub fn finish(mut self) -> Loyc<'de> {
        let Cursor { pos, text, .. } = self.loyc.cursor;
        self.loyc.tree.root = self.call_of(BRACES, pos..pos, pos..text.len());
        self.loyc
    }

    /// The text of an identifier that syntax stands for.
    fn name(&mut self, name: &'static str) -> Shape {
        let known = self.names.iter().find(|(known, _)| *known == name).map(|&(_, text)| text);
        let text = known.unwrap_or_else(|| self.loyc.tree.copy(name));
        self.names.extend(known.is_none().then_some((name, text)));
        Shape::Identifier(text)
    }

    /// Closes a call of `name`, for which the syntax at `written` stands.
    fn call_of(&mut self, name: &'static str, written: Range<usize>, span: Range<usize>) -> Id {
        let target = self.name(name);
        self.loyc.tree.add(written, target);
        self.call(span, |members| members.rotate_right(1))
    }

    /// Closes a call whose target `arrange` brings to the front.
    fn call(&mut self, span: Range<usize>, arrange: impl FnOnce(&mut [Id])) -> Id {
        let id = self.loyc.tree.close(span, Shape::Call);
        if let Shape::Call(members) = self.loyc.shape(id) {
            arrange(self.loyc.tree.members_mut(members));
        }
        id
    }

    /// Puts attributes before those of the last node, and widens it to `span`.
    fn decorate(&mut self, id: Id, mut attrs: Vec<Id>, span: Range<usize>) {
        attrs.extend(self.loyc.attrs(id));
        self.loyc.attrs.insert(id, self.loyc.tree.store_members(&attrs));
        self.loyc.tree[id].span = span.into();
        self.loyc.tree.attach(id);
    }

    /// `a[b]` calls `_[]`, and in `a!b` the operator stands for `#of`.
    fn index(&mut self, span: Range<usize>) {
        let id = self.loyc.tree.close(span.clone(), Shape::Call);
        let Some((left, rest)) = self.loyc.call(id) else { return };
        let mut members = [&[left], rest].concat();
        let mut after = self.loyc.cursor.at(self.loyc.tree[left].span.end());
        let is_generic = lex::skip_space(&mut after).is_ok() && after.peek() == b'!';
        let name = self.name(if is_generic { OF } else { INDEX });
        let target = self.loyc.tree.push(after.pos..after.pos + 1, name);
        members.splice(1..1 + usize::from(is_generic), []);
        members.insert(0, target);
        self.loyc.tree[id].kind = Shape::Call(self.loyc.tree.store_members(&members));
    }

    #[inline(never)]
    fn code(&mut self, tag: Tag, span: Range<usize>) {
        let opener = span.start..span.start + 1;
        match tag {
            Tag::Object => drop(self.call_of(BRACES, opener, span)),
            Tag::Array => drop(self.call_of(LIST, opener, span)),
            Tag::Tuple => drop(self.call_of(TUPLE, opener, span)),
            Tag::Call | Tag::Prefix | Tag::Attributes => drop(self.call(span, |_| {})),
            Tag::Operation => drop(self.call(span, |members| members.swap(0, 1))),
            Tag::Index => self.index(span),
            Tag::Missing => drop(self.loyc.tree.add(span, Shape::Identifier(Span::default()))),
            Tag::Error => drop(self.loyc.tree.close(span, |_| Shape::Broken)),
            Tag::Suffix => {
                let call = self.call(span, |members| members.swap(0, 1));
                if let Some((target, _)) = self.loyc.call(call) {
                    let name =
                        format!("{SUFFIX}{}", self.loyc.identifier(target).unwrap_or_default());
                    self.loyc.tree[target].kind = Shape::Identifier(self.loyc.tree.copy(&name));
                }
            }
            Tag::Parens => {
                let Some(id) = self.loyc.tree.pop() else { return };
                let mut inside = self.loyc.cursor.at(opener.end);
                let has_attributes =
                    lex::skip_space(&mut inside).is_ok() && inside.starts_with("@[");
                let name = self.name(IN_PARENS);
                let trivia = (!has_attributes).then(|| self.loyc.tree.push(opener, name));
                self.decorate(id, trivia.into_iter().collect(), span);
            }
            Tag::Attributed => {
                let (Some(id), Some(list)) = (self.loyc.tree.pop(), self.loyc.tree.pop()) else {
                    return;
                };
                if let Shape::Call(attrs) = self.loyc.shape(list) {
                    self.decorate(id, self.loyc.tree.members(attrs).to_vec(), span);
                }
            }
            _ => {}
        }
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        let (tree, Token::Str(text)) = (&mut self.loyc.tree, value) else { return };
        let shape = match (tag, &tree.input.as_bytes()[span.clone()]) {
            (Tag::Keyword, b"@true") => Shape::Bool(true),
            (Tag::Keyword, b"@false") => Shape::Bool(false),
            (Tag::Keyword, b"@null") => Shape::Null,
            (Tag::Keyword, _) => Shape::Void,
            (Tag::Number, _) => Shape::Number(span.clone().into()),
            (Tag::String, [b'"', ..] | [b'\'', b'\'', b'\'', ..]) => {
                Shape::Str(tree.store_text(text, copied))
            }
            (Tag::String, [b'\'', ..]) => Shape::Char(tree.store_text(text, copied)),
            (Tag::String, [b'@', b'@', ..]) => Shape::Symbol(tree.store_text(text, copied)),
            (Tag::String, _) => Shape::Tokens(tree.store_text(text, copied)),
            _ => Shape::Identifier(tree.store_text(text, copied)),
        };
        tree.add(span, shape);
    }

    #[inline]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        if tag != Tag::Entry {
            return self.code(tag, span);
        }
        // The node of the key becomes the whole entry.
        let tree = &mut self.loyc.tree;
        if let (Some(value), Some(entry)) = (tree.pop(), tree.pop())
            && let Shape::Identifier(key) = tree[entry].kind
        {
            let kind = Shape::Entry { key_start: span.start as u32, value };
            tree[entry] = crate::tree::Node { span: span.into(), key, kind };
            tree.attach(entry);
        }
    }
}
