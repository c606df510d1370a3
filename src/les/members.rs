//! Which entries the blocks and calls of a [`Loyc`] tree have as data.
//!
//! The statements of a block are its entries. `key = value` is one, and so is a call, under its
//! name:
//!
//! ```text
//! level = debug;                  level:  debug
//! animal("goat", born = 2027);    animal: the calls of `animal`
//! animal("hen", born = 2029);
//! ```
//!
//! The arguments of a call can fill a struct. For the fields `kind` and `born`, the first call
//! above has the entries `kind: "goat"` by position and `born: 2027` by name.
//!
//! In a Loyc tree, all that has parts is a call. `a + b` calls `+`, `[1, 2]` calls `[]`, and both
//! `{ … }` and the file itself call `{}`. So the `args` of a block are its statements.
//!
//! These are questions about the tree alone. `data.rs` asks them to load a type, and `check.rs` to
//! find what would keep a text from loading.

use alloc::{borrow::Cow, vec, vec::Vec};

use super::lex;
use super::loyc::{Loyc, Shape};
use super::operator::{self, BRACES, INDEX, LIST, TUPLE};
use crate::error::{Error, ErrorKind, Result, format};
use crate::syntax::AsciiSearch;
use crate::tree::{Id, NameTable, Span};

/// A part of the tree that is one value as data.
pub(super) enum Part {
    Expression(Id),
    /// The arguments of this call.
    Arguments(Id),
    /// All calls of one name in a block, of which there is at least one.
    Calls(Vec<Id>),
    /// The argument `k = v` among the items of a sequence, where it is the object `{k: v}`.
    NamedArgument(Id),
}

/// What a member of a container is called.
#[derive(Clone, Copy)]
pub(super) enum Key {
    /// The member is an item of a sequence.
    None,
    /// The key is in the text. `node` is the key itself, or the [`Shape::Entry`] that has it.
    Written { text: Span, node: Id },
    /// `argument` has no name, and fills the field `name`, which is at `index` in its struct.
    Positional { index: usize, name: &'static str, argument: Id },
}

/// An entry of an object, or an item of a sequence.
pub(super) type Member = (Key, Part);

/// What becomes of the calls of one name in a block.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RepeatedCalls {
    /// The calls are one entry, which a `Vec` can take. A struct or map wants each key only once.
    Grouped,
    /// Each call is an entry of its own, so that untyped data keeps their order.
    Separate,
}

/// Single nodes as data.
impl Loyc<'_> {
    /// The node that is the file's value.
    ///
    /// A file of one expression that is neither an entry nor a call, such as `[1, 2]`, is that
    /// expression. Any other file is the block of its statements.
    pub fn root_value(&self) -> Id {
        let file = self.tree.root;
        let mut value = file;
        for &statement in self.args(file) {
            if self.is_missing(statement) {
                continue;
            }
            let is_second = value != file;
            if is_second || self.call_key(statement).is_some() || self.entry(statement).is_some() {
                return file;
            }
            value = statement;
        }
        value
    }

    /// Whether a node is left out, as the second item of `[1, , 2]` is.
    pub fn is_missing(&self, id: Id) -> bool {
        self.tree[id].span.len() == 0
    }

    /// Whether a node is `{ … }`.
    pub fn is_block(&self, id: Id) -> bool {
        self.callee(id) == Some(BRACES)
    }

    /// Whether a node is a list or a tuple.
    pub fn is_sequence(&self, id: Id) -> bool {
        matches!(self.callee(id), Some(LIST | TUPLE))
    }

    /// The key and value of a node, if it is `k = v` or `k: v` with an identifier or string as `k`.
    ///
    /// The tree has two forms for these: the compact `Shape::Entry` in a block, and a call of `=`
    /// or `:` elsewhere, as in `f(k = v)`.
    pub fn entry(&self, id: Id) -> Option<Member> {
        if let Shape::Entry { value, .. } = self.shape(id) {
            let key = Key::Written { text: self.tree[id].key, node: id };
            return Some((key, Part::Expression(value)));
        }

        // Outside a block, the parser leaves an entry as an ordinary call of its operator.
        let &[key, value] = self.args(id) else { return None };
        let (Shape::Identifier(text) | Shape::Str(text)) = self.shape(key) else { return None };
        if !matches!(self.callee(id), Some("=" | ":")) {
            return None;
        }
        Some((Key::Written { text, node: key }, Part::Expression(value)))
    }

    /// The key that a call stands under: `f` for `f(x)`, `+` for `a + b`, and `a.b` for `a.b(x)`.
    /// Blocks, lists and tuples are containers, and have none.
    pub fn call_key(&self, id: Id) -> Option<Key> {
        let (target, _) = self.call(id)?;
        if matches!(self.identifier(target), Some(BRACES | LIST | TUPLE)) {
            return None;
        }
        let text = match self.shape(target) {
            Shape::Identifier(name) => name,
            _ => self.tree[target].span,
        };
        Some(Key::Written { text, node: target })
    }

    /// The argument of a call that has exactly one, if that has no name.
    pub fn sole_argument(&self, call: Id) -> Option<Id> {
        let &[only] = self.args(call) else { return None };
        self.named_argument(call, only).is_none().then_some(only)
    }

    /// The name and value of an argument of `call`, if it is written as an entry.
    pub fn named_argument(&self, call: Id, argument: Id) -> Option<Member> {
        let entry = self.entry(argument)?;
        // The operands of an operator have no names: `c ? a : b` has no key `a`.
        if self.callee(call).is_some_and(operator::is_operator) {
            return None;
        }
        Some(entry)
    }
}

/// The entries of blocks and calls.
impl Loyc<'_> {
    /// Appends an entry to `members` for each statement of a block.
    pub fn push_block_entries(
        &self,
        block: Id,
        repeated: RepeatedCalls,
        members: &mut Vec<Member>,
    ) -> Result<()> {
        // For each name that has been called, the index in `members` of its `Part::Calls`.
        let mut groups = NameTable::default();

        for &statement in self.args(block) {
            if self.is_missing(statement) {
                continue;
            }
            if let Some(entry) = self.entry(statement) {
                members.push(entry);
                continue;
            }

            let (key, name) = self.statement_key(statement)?;
            if repeated == RepeatedCalls::Separate {
                members.push((key, Part::Arguments(statement)));
                continue;
            }
            let has_name = |group: u32| match members[group as usize].0 {
                Key::Written { text, .. } => self.tree.text(text) == name,
                _ => false,
            };
            if let Some(group) = groups.get(0, name, &has_name)
                && let (_, Part::Calls(calls)) = &mut members[group as usize]
            {
                calls.push(statement);
            } else {
                groups.insert(0, name, members.len() as u32);
                members.push((key, Part::Calls(vec![statement])));
            }
        }
        Ok(())
    }

    /// The key of a statement that is not `k = v`, and the key's text. Fails unless it is a call.
    pub fn statement_key(&self, statement: Id) -> Result<(Key, &str)> {
        let Some(key @ Key::Written { text, .. }) = self.call_key(statement) else {
            return Err(self.not_an_entry(statement));
        };

        // `a=-1` is a valid call of `=-`, but whoever writes it in a block means `a = -1`.
        let name = self.tree.text(text);
        if matches!(name, "=-" | ":-" | "=." | "=+") {
            let message = format!("`{name}` is one operator");
            let hint = format!("put a space after the `{}`", &name[..1]);
            return Err(self
                .error_at(statement, ErrorKind::Syntax, message)
                .with_hint(hint)
                .value_free());
        }
        Ok((key, name))
    }

    /// Appends the arguments of a call to `members`, as the entries of a struct with `fields`.
    ///
    /// Arguments without a name fill the fields in order. If the last argument is a block, its
    /// entries follow, so `keeper "Ida" { age = 40; }` can fill the fields `name` and `age`.
    pub fn push_call_entries(
        &self,
        call: Id,
        fields: &'static [&'static str],
        repeated: RepeatedCalls,
        members: &mut Vec<Member>,
    ) -> Result<()> {
        let all = self.args(call);
        let (arguments, block) = match all.split_last() {
            Some((&last, before)) if self.is_block(last) => (before, Some(last)),
            _ => (all, None),
        };

        let mut unfilled = fields.iter().enumerate();
        for written in arguments {
            // The final block is not among `arguments`, so more arguments follow a block here.
            if self.is_block(*written) && self.statement_runs_on_after(*written) {
                return Err(self.forgotten_semicolon(*written));
            }
            for &argument in self.flatten_options(written) {
                if let Some(entry) = self.named_argument(call, argument) {
                    members.push(entry);
                } else if self.is_missing(argument) && all.last() == Some(&argument) {
                    // The trailing comma of `f(a,)` fills no field.
                } else if let Some((index, &name)) = unfilled.next() {
                    let key = Key::Positional { index, name, argument };
                    members.push((key, Part::Expression(argument)));
                } else {
                    return Err(self.surplus_argument(argument));
                }
            }
        }

        if let Some(block) = block {
            self.push_block_entries(block, repeated, members)?;
        }
        Ok(())
    }

    /// The arguments that one written argument counts as: `x` and `k = v` for `x[k = v]`, and
    /// otherwise just itself.
    ///
    /// This lets `vet "Hill Practice"[id = 4]` fill the first field by position and `id` by name.
    /// Brackets with anything but entries, as in `x[0]`, stay a part of their argument.
    fn flatten_options<'a>(&'a self, argument: &'a Id) -> &'a [Id] {
        let parts = self.args(*argument);
        let has_options = self.callee(*argument) == Some(INDEX)
            && parts.len() > 1
            && parts[1..].iter().all(|&option| self.entry(option).is_some());
        if has_options { parts } else { core::slice::from_ref(argument) }
    }

    /// Whether the next token after a block is on a later line, and is no separator or `)`.
    ///
    /// Without a `;` after `a { }`, a `b { }` on the next line is two more arguments of `a`.
    fn statement_runs_on_after(&self, block: Id) -> bool {
        let end = self.span(block).end;
        let mut cursor = self.cursor.at(end);
        let is_skipped = lex::skip_trivia(&mut cursor).is_ok();
        debug_assert!(is_skipped, "the parser has accepted every comment");

        let trivia = &self.tree.input[end..cursor.pos];
        trivia.contains_any("\n\r") && !matches!(cursor.peek(), b',' | b';' | b')')
    }
}

/// The errors for valid code that makes no sense as data.
impl Loyc<'_> {
    #[cold]
    fn error_at(&self, id: Id, kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Error {
        Error::new(kind, message).at(self.span(id))
    }

    /// The error for a value that is left out, as in `[1, , 2]`.
    #[cold]
    pub fn missing_value(&self, id: Id) -> Error {
        self.error_at(id, ErrorKind::Syntax, "a value is missing here")
            .with_hint("add it, or remove the extra separator")
    }

    /// The error for two calls of one name, where the type takes a single value.
    #[cold]
    pub fn repeated_call(&self, first: Id, second: Id) -> Error {
        let message = "this call is repeated, but its field takes one value";
        self.error_at(second, ErrorKind::DuplicateKey, message)
            .with_related(self.span(first), "first called")
            .with_hint("remove one, or make the field a `Vec`")
    }

    /// The error for a call with several arguments, where the type takes a single value.
    #[cold]
    pub fn several_arguments(&self, call: Id) -> Error {
        let message = format!("expected a call with one argument, found {}", self.args(call).len());
        self.error_at(call, ErrorKind::InvalidType, message)
            .with_hint("call it once for each value, or write `key = [a, b]`")
    }

    /// The error for an argument without a name, when all fields are filled.
    #[cold]
    pub fn surplus_argument(&self, argument: Id) -> Error {
        self.error_at(argument, ErrorKind::InvalidValue, "no field is left for this argument")
            .with_hint("name it as `key = value`, or add a forgotten `;` before it")
    }

    #[cold]
    fn forgotten_semicolon(&self, block: Id) -> Error {
        self.error_at(block, ErrorKind::Syntax, "the statement goes on after this block")
            .with_hint("add the forgotten `;` after its `}`")
    }

    #[cold]
    fn not_an_entry(&self, statement: Id) -> Error {
        let hint = if self.callee(statement) == Some(LIST) {
            "LES has no `[section]` headers; write `section = { … };`"
        } else {
            "write `key = value;`"
        };
        let span = self.span(statement);
        let text = self.cursor.slice(span.clone());
        Error::syntax_about(span, text, "is neither an entry nor a call").with_hint(hint)
    }
}
