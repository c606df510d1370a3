//! The text that an editor asks about.

use crate::edit::Speller;
use crate::syntax::{Analysis, SyntaxTree};
use crate::{Format, Options};

/// A text, which may be half typed, and how to read it.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    /// The format that the text is meant to be in.
    pub format: Format,
    /// The whole text. All offsets and spans count its bytes.
    pub text: &'a str,
    /// The limits and switches for reading the text.
    pub options: &'a Options,
}

impl<'a> Source<'a> {
    /// The syntax tree, whatever mistakes the text has. Only a text that is too long has none.
    pub(super) fn parse(self) -> Option<SyntaxTree<'a>> {
        let language = self.format.language();
        let parsed = SyntaxTree::parse(language, self.text, self.options, Analysis::SyntaxOnly);
        parsed.ok().map(|(syntax, _)| syntax)
    }

    /// What spells new keys and values in the style of this text, whose tree is `syntax`.
    pub(super) fn speller(self, syntax: &'a SyntaxTree<'a>) -> Speller<'a> {
        Speller::new(self.format.language(), syntax, self.options)
    }
}
