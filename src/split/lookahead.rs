//! Answers a form's questions about the lines after the current one.
//!
//! Some lines can be understood only from what follows. Outside a block, a line that opens a string
//! of several lines does so only if the string is closed later. A search for each such line would
//! take quadratic time, so the lookahead reads every line once at most, and keeps an index of what
//! the lines open and close.

use alloc::{collections::VecDeque, vec::Vec};

use hashbrown::HashMap;

use super::DynForm;
use super::window::Window;
use crate::scan;
use crate::settings::Options;

/// What a form wants to know about later lines. The names are those of [`Mention`].
#[derive(Clone, Debug)]
pub(crate) enum Question {
    /// Does the next line that is not blank pass [`DynForm::is_content`]?
    ContentFollows,
    /// Does any later line close this name?
    Closed(Vec<u8>),
    /// After the current line, is this name closed before it is opened again?
    ClosedBeforeOpened(Vec<u8>),
}

/// A line that opens or closes something that has a name.
#[derive(Clone, Copy)]
pub(crate) enum Mention<'a> {
    Opens(&'a [u8]),
    Closes(&'a [u8]),
}

/// The offsets of the lines that mention one name, in the order of the text.
#[derive(Clone, Debug, Default)]
struct Mentions {
    opening: VecDeque<usize>,
    closing: VecDeque<usize>,
}

/// What is known about the lines ahead.
#[derive(Clone, Debug, Default)]
pub(super) struct Lookahead {
    /// The question that waits for its answer.
    question: Option<Question>,
    /// The answer, if the index already had it when the question was asked.
    known_answer: Option<bool>,
    index: HashMap<Vec<u8>, Mentions>,
    /// Where the first line starts that is not in the index.
    indexed_to: usize,
    /// Where the search for the next line that is not blank goes on.
    next_line: usize,
}

impl Lookahead {
    /// Whether a question waits for its answer.
    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.question.is_some()
    }

    /// Asks about the lines from the offset `next_line` on.
    pub fn ask(&mut self, question: Question, next_line: usize) {
        if self.indexed_to <= next_line {
            self.index = HashMap::new();
            self.indexed_to = next_line;
        }
        self.next_line = next_line;
        self.known_answer = self.recall(&question, next_line);
        self.question = Some(question);
    }

    /// Gives the waiting question an answer without reading on.
    pub fn assume(&mut self, is_yes: bool) {
        self.known_answer = Some(is_yes);
    }

    /// Answers the waiting question, or returns `None` if that takes more of the text.
    pub fn answer(
        &mut self,
        form: &dyn DynForm,
        text: &Window<'_>,
        options: &Options,
    ) -> Option<bool> {
        let question = self.question.take()?;
        let answer = match (self.known_answer, &question) {
            (Some(answer), _) => Some(answer),
            (None, Question::ContentFollows) => {
                self.next_filled_line(text).map(|line| form.is_content(line, options))
            }
            (None, _) => self.index_until_answered(form, &question, text),
        };

        if answer.is_none() && !text.is_final {
            self.question = Some(question);
            return None;
        }
        Some(answer.unwrap_or(false))
    }

    /// Looks for the answer among the indexed lines from `line_start` on.
    fn recall(&mut self, question: &Question, line_start: usize) -> Option<bool> {
        let (Question::Closed(name) | Question::ClosedBeforeOpened(name)) = question else {
            return None;
        };
        let mentions = self.index.get_mut(name)?;
        let opening = first_from(&mut mentions.opening, line_start);
        let closing = first_from(&mut mentions.closing, line_start);

        match (question, opening) {
            (Question::ClosedBeforeOpened(_), Some(opening)) => {
                Some(closing.is_some_and(|closing| closing < opening))
            }
            _ => closing.map(|_| true),
        }
    }

    fn next_filled_line<'a>(&mut self, text: &Window<'a>) -> Option<&'a [u8]> {
        while self.next_line < text.end() {
            let end = text.line_end(self.next_line);
            let line = text.get(self.next_line..end.content);
            if !scan::trim_bytes(line).is_empty() {
                return Some(line);
            }
            self.next_line = end.next_line;
        }
        None
    }

    /// Adds lines to the index until one of them answers `question`.
    fn index_until_answered(
        &mut self,
        form: &dyn DynForm,
        question: &Question,
        text: &Window<'_>,
    ) -> Option<bool> {
        while self.indexed_to < text.end() {
            let start = self.indexed_to;
            let end = text.line_end(start);
            self.indexed_to = end.next_line;
            let Some(mention) = form.mention(text.get(start..end.content)) else { continue };

            match mention {
                Mention::Opens(name) => self.mentions_of(name).opening.push_back(start),
                Mention::Closes(name) => self.mentions_of(name).closing.push_back(start),
            }
            if let Some(answer) = question.answer_from(mention) {
                return Some(answer);
            }
        }
        None
    }

    fn mentions_of(&mut self, name: &[u8]) -> &mut Mentions {
        self.index.entry(name.into()).or_default()
    }
}

impl Question {
    /// Returns the answer, if it follows from `mention` and no earlier line has given it.
    fn answer_from(&self, mention: Mention<'_>) -> Option<bool> {
        match (self, mention) {
            (Self::Closed(name) | Self::ClosedBeforeOpened(name), Mention::Closes(closed))
                if name == closed =>
            {
                Some(true)
            }
            (Self::ClosedBeforeOpened(name), Mention::Opens(opened)) if name == opened => {
                Some(false)
            }
            _ => None,
        }
    }
}

/// Drops the offsets before `start`, which no later question is about, and returns the next one.
fn first_from(offsets: &mut VecDeque<usize>, start: usize) -> Option<usize> {
    while offsets.front().is_some_and(|&offset| offset < start) {
        offsets.pop_front();
    }
    offsets.front().copied()
}
