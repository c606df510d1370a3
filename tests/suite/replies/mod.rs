//! A language model's replies, in both forms of blocks.

mod damage;
mod events;
mod hints;
mod lenient;
mod lines;
mod reading;
mod safety;
mod sections;

use nesl::{Error, Format, Options};

use reading::Outcome;

/// Expands the shorthands of these tests. `<abc>` is the header of the block `abc`, `START` and `END`
/// are the markers of a NESL block, and `«` and `»` are those of its strings.
fn reply(text: &str) -> String {
    let mut text = text.to_owned();
    for id in ["abc", "def", "ghi", "doc_1"] {
        text = text.replace(&format!("<{id}>"), &format!("#!nesl [@three-char-SHA-256: {id}]"));
    }
    text.replace("START", "<<<<<<<<<nesl")
        .replace("END", "=========nesl")
        .replace('«', "R\"\"\"pv(")
        .replace('»', ")pv\"\"\"")
}

fn format_of(text: &str) -> Format {
    if text.contains("#!") || text.contains("[@") { Format::Heredoc } else { Format::Block }
}

/// Reads a reply in all ways, with all kinds of line ends, and with a byte-order mark.
fn outcome(text: &str, options: &Options) -> Outcome {
    let text = reply(text);
    let format = format_of(&text);
    let outcome = reading::read(format, &text, options, 1);

    for variant in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{feff}{text}")]
    {
        for piece_len in [1, 3, 1000] {
            let other = reading::read(format, &variant, options, piece_len);
            assert_eq!(summary(&other), summary(&outcome), "{variant:?}");
        }
    }
    outcome
}

/// The calls as JSON, and then each error and warning as its line and code.
fn summary(outcome: &Outcome) -> String {
    let calls = outcome.calls.iter().map(ToString::to_string);
    let notes = outcome.errors.iter().chain(&outcome.warnings);
    let notes = notes.map(|error| format!("{} {}", error.line(), error.kind()));
    calls.chain(notes).collect::<Vec<_>>().join(", ")
}

/// Asserts the [`summary`] of each reply.
#[track_caller]
fn gives(options: &Options, table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_eq!(summary(&outcome(text, options)), *expected, "{text}");
    }
}

/// Returns `text` after the fix of `error`.
fn fixed(text: &str, error: &Error) -> Option<String> {
    let (span, replacement) = error.fix()?;
    Some([&text[..span.start], replacement, &text[span.end..]].concat())
}
