//! Turns the parser's events into a [`Loyc`] tree, in which every bracket and operator is a call.
//!
//! The tree keeps a stack of the nodes that have no parent yet. A token pushes a leaf, and the end
//! of a node gathers all that starts inside its span. Those come in the order of the text, but a
//! call has its target first, so most of the work here is to find the target or to make one up:
//!
//! | Text | Gathered | Call |
//! | --- | --- | --- |
//! | `f(a)`, `-a` | `f a`, `- a` | the same |
//! | `a + b` | `a + b` | `+ a b` |
//! | `a++` | `a ++` | `suf++ a` |
//! | `[a, b]` | `a b` | `[] a b` |
//! | `a[b]`, `a!b` | `a b`, `a ! b` | `_[] a b`, `#of a b` |

use alloc::{vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::loyc::{Loyc, Shape};
use super::operator::{BRACES, IN_PARENS, INDEX, LIST, OF, SUFFIX, TUPLE};
use super::{lex, parse};
use crate::error::{Result, first_error, format};
use crate::scan::{Cursor, Token};
use crate::syntax::{Receiver, Tag};
use crate::tree::{self, Id, Span, Tree};

/// Parses the statements from the cursor to the end of its text. Fails at the first error.
pub(super) fn load(cursor: Cursor<'_>, max_depth: usize) -> Result<Loyc<'_>> {
    let mut lower = Lower::new(cursor)?;
    first_error(parse::document(cursor, max_depth, 1, &mut lower))?;
    Ok(lower.finish())
}

/// Where the target of a call stands among the nodes that are gathered for it.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    First,
    /// After the first operand, as in `a + b` and `a++`.
    Second,
    /// After all arguments, because it is not in the text and has been added last.
    Last,
}

/// The receiver that builds the Loyc tree of a text.
pub(super) struct Lower<'de> {
    loyc: Loyc<'de>,
    /// Where the tree has stored each name that syntax stands for, such as `{}`.
    implied_names: Vec<(&'static str, Span)>,
}

impl<'de> Lower<'de> {
    /// Starts an empty tree. Fails if the text is too large for one.
    pub fn new(cursor: Cursor<'de>) -> Result<Self> {
        let loyc = Loyc { tree: Tree::new(cursor.text)?, cursor, attrs: HashMap::new() };
        Ok(Self { loyc, implied_names: Vec::new() })
    }

    /// Gathers the file's statements into the root, as if there were braces around them.
    pub fn finish(mut self) -> Loyc<'de> {
        let Cursor { pos, text, .. } = self.loyc.cursor;
        self.loyc.tree.root = self.close_implied_call(BRACES, pos..pos, pos..text.len());
        self.loyc
    }

    /// An identifier that is not in the text. Each name is stored only once.
    #[inline(never)]
    fn implied_identifier(&mut self, name: &'static str) -> Shape {
        if let Some(&(_, text)) = self.implied_names.iter().find(|(known, _)| *known == name) {
            return Shape::Identifier(text);
        }
        let text = self.loyc.tree.copy(name);
        self.implied_names.push((name, text));
        Shape::Identifier(text)
    }

    /// Gathers the nodes inside `span` into a call. Its target is moved to the front from where it
    /// stands among them.
    fn close_call(&mut self, span: Range<usize>, position: Target) -> Id {
        let call = self.loyc.tree.close(span, Shape::Call);
        if let Shape::Call(list) = self.loyc.shape(call)
            && position != Target::First
        {
            let members = self.loyc.tree.members_mut(list);
            let index = if position == Target::Second { 1 } else { members.len() - 1 };
            let target = members[index];
            members.copy_within(..index, 1);
            members[0] = target;
        }
        call
    }

    /// Gathers the nodes inside `span` into a call of `name`, for which the text at `opener`
    /// stands.
    fn close_implied_call(
        &mut self,
        name: &'static str,
        opener: Range<usize>,
        span: Range<usize>,
    ) -> Id {
        let target = self.implied_identifier(name);
        self.loyc.tree.add(opener, target);
        self.close_call(span, Target::Last)
    }

    /// Ends braces, a list or a tuple, which is a call of `name`.
    fn container(&mut self, name: &'static str, span: Range<usize>) {
        self.close_implied_call(name, span.start..span.start + 1, span);
    }

    /// Ends `a++`, which is a call of `suf++`.
    fn suffix_operation(&mut self, span: Range<usize>) {
        let call = self.close_call(span, Target::Second);
        let Some((target, _)) = self.loyc.call(call) else { return };
        let name = format!("{SUFFIX}{}", self.loyc.identifier(target).unwrap_or_default());
        self.loyc.tree[target].kind = Shape::Identifier(self.loyc.tree.copy(&name));
    }

    /// Ends `a[b]`, which is a call of `_[]`, or `a!b`, which is a call of `#of`.
    fn index_or_generic(&mut self, span: Range<usize>) {
        let call = self.close_call(span, Target::First);
        let Some((left, rest)) = self.loyc.call(call) else { return };

        // Both have the same tag, and only the token after `a` tells them apart.
        let next = self.token_at_or_after(self.loyc.tree[left].span.end());
        let is_generic = next.peek() == b'!';
        // The `!` was sent as an operator, and is no argument. The first place is for the target.
        let mut members = vec![left, left];
        members.extend_from_slice(if is_generic { &rest[1..] } else { rest });

        let name = self.implied_identifier(if is_generic { OF } else { INDEX });
        members[0] = self.loyc.tree.push(next.pos..next.pos + 1, name);
        self.loyc.tree[call].kind = Shape::Call(self.loyc.tree.store_members(&members));
    }

    /// Ends `(a)`, which is `a` with an attribute that records the parentheses.
    fn parentheses(&mut self, span: Range<usize>) {
        let Some(inner) = self.loyc.tree.pop() else { return };
        let opener = span.start..span.start + 1;

        // In `(@[x] a)` the parentheses only make room for the attributes, and are not recorded.
        let mut attrs = Vec::new();
        if !self.token_at_or_after(opener.end).starts_with("@[") {
            let name = self.implied_identifier(IN_PARENS);
            attrs.push(self.loyc.tree.push(opener, name));
        }
        self.attach_with_attrs(inner, attrs, span);
    }

    /// Ends `@[x, y] a`, whose attributes have been gathered as if they were a call.
    fn attributed(&mut self, span: Range<usize>) {
        let Some(inner) = self.loyc.tree.pop() else { return };
        let Some(list) = self.loyc.tree.pop() else { return };
        if let Shape::Call(attrs) = self.loyc.shape(list) {
            let attrs = self.loyc.tree.members(attrs).to_vec();
            self.attach_with_attrs(inner, attrs, span);
        }
    }

    /// Puts a node back on the stack, with `attrs` before its own attributes and widened to `span`.
    fn attach_with_attrs(&mut self, id: Id, mut attrs: Vec<Id>, span: Range<usize>) {
        attrs.extend_from_slice(self.loyc.attrs(id));
        self.loyc.attrs.insert(id, self.loyc.tree.store_members(&attrs));
        self.loyc.tree[id].span = span.into();
        self.loyc.tree.attach(id);
    }

    /// A cursor at the first token from the offset `at` on.
    fn token_at_or_after(&self, at: usize) -> Cursor<'de> {
        let mut cursor = self.loyc.cursor.at(at);
        // This fails only at an unclosed comment, which the parser reports. The cursor is then at
        // the end of the text, where it matches no token.
        let _ = lex::skip_trivia(&mut cursor);
        cursor
    }

    /// Ends `key = value`. The node of the key becomes the whole entry.
    #[inline]
    fn entry(&mut self, span: Range<usize>) {
        let tree = &mut self.loyc.tree;
        let Some(value) = tree.pop() else { return };
        let Some(entry) = tree.pop() else { return };
        let Shape::Identifier(key) = tree[entry].kind else { return };

        let kind = Shape::Entry { key_start: span.start as u32, value };
        tree[entry] = tree::Node { span: span.into(), key, kind };
        tree.attach(entry);
    }

    /// Ends any node but an entry. This is never inlined, since the parser ends nodes in many
    /// places.
    #[inline(never)]
    fn expression(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Object => self.container(BRACES, span),
            Tag::Array => self.container(LIST, span),
            Tag::Tuple => self.container(TUPLE, span),
            Tag::Suffix => self.suffix_operation(span),
            Tag::Index => self.index_or_generic(span),
            Tag::Parens => self.parentheses(span),
            Tag::Attributed => self.attributed(span),
            Tag::Call | Tag::Prefix | Tag::Attributes => {
                self.close_call(span, Target::First);
            }
            Tag::Operation => {
                self.close_call(span, Target::Second);
            }
            Tag::Missing => {
                self.loyc.tree.add(span, Shape::Identifier(Span::default()));
            }
            Tag::Error => {
                self.loyc.tree.close(span, |_| Shape::Broken);
            }
            // Arguments stay on the stack for their call, and the file's statements for `finish`.
            _ => {}
        }
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        // The parser sends every token as text, and its spelling shows which kind of literal it is.
        let Token::Str(text) = value else { return };
        let tree = &mut self.loyc.tree;
        let written = &tree.input.as_bytes()[span.clone()];

        let shape = match (tag, written) {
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
            // Names, operators and keys.
            _ => Shape::Identifier(tree.store_text(text, copied)),
        };
        tree.add(span, shape);
    }

    #[inline]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        if tag == Tag::Entry {
            self.entry(span);
        } else {
            self.expression(tag, span);
        }
    }
}
