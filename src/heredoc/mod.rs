//! Heredoc NESL: flat blocks of strings in any other text, in the form that coding tools ask
//! language models for. The body of a heredoc has no escapes, so it can be borrowed.
//!
//! Every value is a string. Where your type asks for a number, bool or char, the string is parsed.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Deserialize)]
//! #[serde(tag = "action", rename_all = "lowercase")]
//! enum Action<'a> {
//!     Write { path: &'a str, content: &'a str },
//!     Wait { seconds: u32 },
//! }
//!
//! let reply = r#"I'll add the file.
//! #!nesl [@three-char-SHA-256: k3p]
//! action = "write"
//! path = "hello.sh"
//! content = <<'EOT_k3p'
//! set -e
//! echo "Hello"
//! EOT_k3p
//! #!end_k3p
//! "#;
//! let action: Action = nesl::heredoc::from_str(reply)?;
//! assert_eq!(action, Action::Write { path: "hello.sh", content: "set -e\necho \"Hello\"" });
//! # Ok::<(), nesl::Error>(())
//! ```
//!
//! Use [`from_str`] for a text with exactly one block, [`blocks`] for a text with any number of
//! them, and [`Stream`] for a text that is still arriving. [`recover`] and [`Block::recover`] skip
//! a block's faulty lines instead of failing. [`Stream::feed_events`] shows values while they arrive,
//! and [`lines`] lets a block fill a `Vec`.

mod edit;
mod id;
mod lex;
pub mod lines;
mod lint;
mod parse;
mod progress;
#[cfg(feature = "schema")]
pub(crate) mod prompt;
mod read;
mod split;
mod write;

use crate::de::load::Forecast;
use crate::de::{Source, advice};
use crate::error::{Error, Expected};
use crate::fmt::Formatting;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Tag};
pub(crate) use split::HeredocForm;

/// How heredoc blocks are loaded.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: crate::split::parse_single_block::<HeredocForm>,
    forecast: |_| Forecast::PlainIfValid,
    advise: |error, _| advise(error),
    ambiguous: true,
};

/// Adds the likely fix to an error of the type, in the terms of a block whose values are all strings.
fn advise(error: Error) -> Error {
    match error.expected() {
        Some(Expected::Bool) => error.with_hint("write `\"true\"` or `\"false\"`"),
        Some(Expected::Sequence) => error.with_hint(
            "for one item on each line, give the field `#[serde(with = \"nesl::heredoc::lines\")]`",
        ),
        _ => advice::leaves(error),
    }
}

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        crate::split::build_syntax_tree::<HeredocForm>(options, syntax, analysis).into()
    }

    #[inline]
    fn lint(&self, node: Node<'_>, _: &Options) -> Option<Error> {
        if node.tag() == Tag::String {
            lint::lint(node.syntax.cursor.within(node.span()))
        } else {
            None
        }
    }
}

impl Formatting for Language {
    fn indent(&self) -> usize {
        // A heredoc block is flat, so nothing in it is indented.
        0
    }
}

crate::entry::entry_points! {
    name: "heredoc NESL",
    module: "nesl::heredoc",
    writer: write::HeredocWriter,
    sample: "#!nesl [@three-char-SHA-256: bwm]\nport = \"8080\"\n#!end_bwm\n",
    /// The text must contain exactly one block. Any text around the block is ignored.
    ///
    /// On valid text, `T`'s `Deserialize` runs once. A number or bool that serde buffers, as it
    /// does under `flatten`, takes further runs.
    from_str,
}

crate::split::block_types! {
    form: HeredocForm,
    module: "nesl::heredoc",
    first_line: "header",
    outside_error: "a malformed header",
    settings: "limits",
    sample: "#!nesl [@sha: k3p]\na = \"kept\"\n#!end_k3p",
    faulty_sample: "#!nesl [@sha: k3p]\na = \"kept\"\nb = \"cut\n#!end_k3p",
    faulty_code: "unclosed_quote",
}

impl<Text: AsRef<str>> Block<Text> {
    /// Returns the ID in the block's header. A tool can use it to say which block it answers.
    ///
    /// ```
    /// let block = nesl::heredoc::blocks("#!nesl [@sha: k3p]\n#!end_k3p").next().unwrap()?;
    /// assert_eq!(block.id(), "k3p");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn id(&self) -> &str {
        lex::id_of(self.text())
    }
}
