//! From JSPL's syntax to the plain data that its calls, operators and variables stand for.

use core::ops::Range;

use crate::error::Result;
use crate::scan::Token;
use crate::syntax::{Lowering, Receiver, Tag};
use crate::tree::{Kind, Span};

pub(super) struct Lower<'de> {
    pub values: Lowering<'de>,
    /// The keys `$` and `value`.
    names: [Span; 2],
}

impl<'de> Lower<'de> {
    pub fn new(text: &'de str) -> Result<Self> {
        let mut values = Lowering::new(text)?;
        Ok(Self { names: ["$", "value"].map(|name| values.tree.copy(name)), values })
    }

    /// Makes an object of the last key and value.
    fn wrap(&mut self, span: Range<usize>) {
        self.values.set_last_key(span.start);
        self.values.tree.close(span, Kind::Object);
    }

    /// Puts the members of the last value in its place.
    fn join(&mut self, span: Range<usize>) {
        let tree = &mut self.values.tree;
        let Some(last) = tree.pop() else { return };
        if matches!(tree[last].kind, Kind::Object(_)) {
            return (0..tree.children(last).len())
                .for_each(|at| tree.attach(tree.children(last)[at]));
        }
        tree.attach(last);
        tree.close(span.clone(), Kind::Array);
        tree.set_last_key(self.names[1], span.into());
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if tag != Tag::Variable {
            return self.values.value(tag, span, value, copied);
        }
        let has_dollar = self.values.tree.input.as_bytes()[span.start] == b'$';
        let dollar = span.start..span.start + 1;
        self.values
            .push_key(if has_dollar { dollar.clone().into() } else { self.names[0] }, dollar);
        self.values.value(tag, span.start + usize::from(has_dollar)..span.end, value, copied);
        self.wrap(span);
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Pair | Tag::Call => self.wrap(span),
            Tag::Operation => {
                self.values.tree.close(span.clone(), Kind::Array);
                self.wrap(span);
            }
            Tag::Spread => self.join(span),
            _ => self.values.node(tag, span),
        }
    }
}
