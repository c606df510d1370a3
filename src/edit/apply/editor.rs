//! Applies a change to a whole text, and decides which references can stay.
//!
//! Whether a reference can stay depends on what it gives after all other changes. So a first pass
//! makes a draft in which each reference in question is written out. All values of the draft are
//! right, so it can be asked what each reference would give. A second pass keeps those that give
//! what is wanted:
//!
//! ```text
//! text         wanted     draft     result
//! a = 1        a = 1      a = 1     a = 1
//! b = $a       b = 5      b = 5     b = 5        `$a` gives 1 in the draft
//! c = $b       c = 5      c = 5     c = $b       `$b` gives 5
//! ```

use alloc::{string::String, vec::Vec};
use core::cell::OnceCell;
use core::ops::Range;

use super::{Applier, Attempt, Scope};
use crate::edit::change::Intent;
use crate::edit::patch::Patch;
use crate::edit::text::Outcomes;
use crate::edit::{Change, Editable, Loaded, Question, Speller, Written};
use crate::error::{Error, Result};
use crate::fmt;
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree};

/// One text, ready to have changes applied to it.
pub(in crate::edit) struct Editor<'s> {
    pub language: &'static dyn Editable,
    pub root: Written<'s>,
    pub speller: Speller<'s>,
    loaded: &'s Loaded,
    outcomes: OnceCell<Outcomes>,
}

/// A text after a change. It has not been verified yet.
pub(in crate::edit) struct Edited {
    text: String,
    /// Whether the old text was laid out as the formatter would, and this one may not be.
    needs_formatting: bool,
    /// The part of the old text in which no reference may give another value than before.
    pub disturbed: Range<usize>,
}

impl Edited {
    /// The final text. If the old one was laid out, so is this, which moves only what was touched.
    /// That takes another syntax tree, so the old one should be gone by now.
    pub fn finish(self, language: &'static dyn Editable, options: &Options) -> String {
        if !self.needs_formatting {
            return self.text;
        }
        // A text that cannot be laid out is left for the verification to judge.
        fmt::format(language, &self.text, options).unwrap_or(self.text)
    }
}

impl<'s> Editor<'s> {
    pub fn new(
        language: &'static dyn Editable,
        loaded: &'s Loaded,
        syntax: &'s SyntaxTree<'s>,
        options: &Options,
    ) -> Self {
        Self {
            language,
            root: loaded.written(syntax),
            speller: Speller::new(language, syntax, options),
            loaded,
            outcomes: OnceCell::new(),
        }
    }

    /// What each derivation gives in the old text.
    pub(super) fn outcomes(&self) -> &Outcomes {
        self.outcomes.get_or_init(|| {
            let is_derivation = |node| self.language.is_derivation(node);
            let options = &self.speller.options;
            Outcomes::of_all(self.language, self.root.syntax, self.loaded, options, &is_derivation)
        })
    }

    /// The text after a change, with all references that can stay.
    pub fn apply(&self, change: &Change) -> Result<Edited> {
        let mut pass = self.pass(change, None)?;
        let after;
        if !pass.asked.is_empty() {
            after = self.outcomes_in_draft(pass.patch, &pass.asked);
            pass = self.pass(change, Some(&after))?;
        }

        let needs_formatting = !pass.patch.keeps_layout() && self.is_formatted();
        let (text, _) = self.print(pass.patch, &[]);
        Ok(Edited { text, needs_formatting, disturbed: pass.disturbed })
    }

    /// What each of `derivations` gives in the draft that `patch` makes.
    fn outcomes_in_draft(&self, patch: Patch<'s>, derivations: &[Node<'s>]) -> Outcomes {
        let mut statements = Vec::new();
        for &derivation in derivations {
            statements.push(derivation.parent().unwrap_or(derivation));
        }
        let (draft, starts) = self.print(patch, &statements);

        let mut questions = Vec::new();
        for (index, &derivation) in derivations.iter().enumerate() {
            questions.push(Question { derivation, at: starts[index] });
        }
        Outcomes::of(self.language, &draft, None, &questions, &self.speller.options)
    }

    /// The text after a change, with each reference written out whose value the change decides.
    pub fn draft(&self, change: &Change) -> Result<String> {
        Ok(self.print(self.pass(change, None)?.patch, &[]).0)
    }

    /// Takes a text that was edited in another way than by a change of values.
    pub fn adopt(&self, text: String) -> Edited {
        Edited { text, needs_formatting: self.is_formatted(), disturbed: 0..0 }
    }

    fn is_formatted(&self) -> bool {
        fmt::is_formatted(self.language, self.root.syntax, &self.speller.options)
    }

    fn pass<'a>(&'a self, change: &Change, after: Option<&'a Outcomes>) -> Result<Applier<'a, 's>> {
        let mut applier = Applier {
            editor: self,
            language: self.language,
            speller: &self.speller,
            after,
            patch: Patch::default(),
            asked: Vec::new(),
            path: Vec::new(),
            disturbed: 0..0,
        };
        let attempt = if self.loaded.has_several_roots() {
            applier.blocks(change)
        } else {
            applier.value(self.root, change, Scope::new(Intent::Follow))
        };
        match attempt.map_err(|error| error.locate(self.root.syntax.cursor.text))? {
            Attempt::Done => Ok(applier),
            Attempt::Impossible => Err(Error::unsupported("no edit of the text gives this value")
                .with_hint("write it anew with `to_string`")),
        }
    }

    fn print(&self, patch: Patch<'s>, watched: &[Node<'s>]) -> (String, Vec<Option<usize>>) {
        let (mut text, starts) = patch.print(self.root.syntax.root(), watched, &self.speller);
        // In a text that has no LF, a CR in a string would end a line.
        if self.speller.newline != "\r" && text.contains('\r') && !text.contains('\n') {
            fmt::push_newline(&mut text, "\n");
        }
        (text, starts)
    }
}
