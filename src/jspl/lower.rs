//! Turns the parser's events into a tree of values.
//!
//! The shared [`Lowering`] builds entries, containers and scalars. This file adds JSPL's sugar,
//! each form of which stands for an object with one key:
//!
//! | Text | Value |
//! | --- | --- |
//! | `$name` | `{"$": "name"}` |
//! | `f(1, 2)` | `{"f": [1, 2]}` |
//! | `1 + 2 + 3` | `{"+": [1, 2, 3]}` |
//! | `b: 1` where a value is expected | `{"b": 1}` |

use core::ops::Range;

use crate::error::Result;
use crate::scan::Token;
use crate::syntax::{Lowering, Receiver, Tag};
use crate::tree::{Kind, Span};

/// The receiver that builds the values of a JSPL document.
pub(super) struct Lower<'de> {
    /// The values so far. It takes a callee or an operator as a key that waits for its value.
    pub values: Lowering<'de>,
    /// The key `$`, for a program's variable that is written without one.
    dollar_key: Span,
    /// The key `value`, for a program's statement that gives no object.
    value_key: Span,
}

impl<'de> Lower<'de> {
    /// Starts an empty tree. Fails if the text is too large for one.
    pub fn new(text: &'de str) -> Result<Self> {
        let mut values = Lowering::new(text)?;
        let dollar_key = values.tree.copy("$");
        let value_key = values.tree.copy("value");
        Ok(Self { values, dollar_key, value_key })
    }

    /// Makes an object of the last value and the key that waits inside `span`.
    fn wrap_in_object(&mut self, span: Range<usize>) {
        self.values.set_last_key(span.start);
        self.values.tree.close(span, Kind::Object);
    }

    /// Adds the variable at `span` as `{"$": name}`.
    #[inline]
    fn variable(&mut self, span: Range<usize>, name: Token<'de>, copied: &str) {
        let first_byte = span.start..span.start + 1;
        let has_dollar = self.values.tree.input.as_bytes()[span.start] == b'$';
        let key = if has_dollar { first_byte.clone().into() } else { self.dollar_key };
        let name_start = span.start + usize::from(has_dollar);

        self.values.push_key(key, first_byte);
        self.values.value(Tag::Variable, name_start..span.end, name, copied);
        self.wrap_in_object(span);
    }

    /// Makes entries of the last value, which stands in a block without a key.
    ///
    /// An object gives its members, so `log(1)` adds the entry `log: [1]`. Only a program may have
    /// any other value there, and `5` adds the entry `value: [5]`.
    fn spread(&mut self, span: Range<usize>) {
        let tree = &mut self.values.tree;
        let Some(last) = tree.pop() else { return };

        if matches!(tree[last].kind, Kind::Object(_)) {
            for index in 0..tree.children(last).len() {
                tree.attach(tree.children(last)[index]);
            }
        } else {
            tree.attach(last);
            tree.close(span.clone(), Kind::Array);
            tree.set_last_key(self.value_key, span.into());
        }
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if tag == Tag::Variable {
            self.variable(span, value, copied);
        } else {
            self.values.value(tag, span, value, copied);
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Pair | Tag::Call => self.wrap_in_object(span),
            Tag::Operation => {
                // Unlike the arguments of a call, the operands are in no array yet.
                self.values.tree.close(span.clone(), Kind::Array);
                self.wrap_in_object(span);
            }
            Tag::Spread => self.spread(span),
            _ => self.values.node(tag, span),
        }
    }
}
