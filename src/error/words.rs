//! Pieces of messages: quoted input, names for confusable characters, and spelling suggestions.
//!
//! A message is always one line of bounded length, whatever the input holds. Any text from the
//! input therefore goes through [`one_line`], [`in_backticks`] or [`in_quotes`].

use alloc::string::String;
use core::fmt;

/// The standard `format!`, for messages and hints. That macro compiles a shortcut for literals
/// into each of its uses, and this one is only a call.
macro_rules! format_message {
    ($($arguments:tt)*) => {
        $crate::error::words::render(format_args!($($arguments)*))
    };
}
pub(crate) use format_message as format;

/// The body of [`format!`].
#[inline(never)]
pub(crate) fn render(arguments: fmt::Arguments<'_>) -> String {
    alloc::fmt::format(arguments)
}

/// How many characters of the input a message quotes.
pub(super) const MAX_QUOTED_CHARS: usize = 48;

/// The longest name that gets a suggestion, in bytes. Comparing two names takes quadratic time.
const MAX_SUGGESTED_LEN: usize = 2 * MAX_QUOTED_CHARS;

/// A misspelling has at most one edit for this many bytes, rounded up.
const BYTES_PER_EDIT: usize = 4;

/// A misspelling has at most this many edits, however long the name is.
const MAX_EDITS: usize = 3;

/// Escapes the control and invisible characters of `text`. After `limit` characters, `…` stands for
/// the rest.
pub(crate) fn one_line(text: &str, limit: usize) -> String {
    let mut line = String::new();
    for (count, c) in text.chars().enumerate() {
        if count == limit {
            line.push('…');
            break;
        }
        if needs_escape(c) {
            line.push_str(&format!("{}", c.escape_default()));
        } else {
            line.push(c);
        }
    }
    line
}

/// Whether `c` would break a message's line or could not be seen in it. U+2028 and U+2029 are
/// Unicode's line and paragraph separators.
pub(super) fn needs_escape(c: char) -> bool {
    c.is_control() || is_invisible(c) || matches!(c, '\u{2028}' | '\u{2029}')
}

/// Quotes a name or a piece of syntax for a message, in backticks.
#[cold]
#[inline(never)]
pub(crate) fn in_backticks(text: &str) -> String {
    format!("`{}`", one_line(text, MAX_QUOTED_CHARS))
}

/// Quotes a string value for a message, in double quotes.
pub(crate) fn in_quotes(text: &str) -> String {
    format!("\"{}\"", one_line(text, MAX_QUOTED_CHARS))
}

/// Whether `c` takes no room on a screen.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{180e}' // the Mongolian vowel separator
        | '\u{200b}'..='\u{200f}' // zero-width spaces and joiners, and direction marks
        | '\u{202a}'..='\u{202e}' // direction embeddings and overrides
        | '\u{2060}'..='\u{2069}' // the word joiner, invisible operators and direction isolates
        | '\u{feff}' // the byte-order mark
    )
}

/// Recognizes a character that editors put in place of syntax, such as a curly quote. Returns the
/// name of the character and a hint on how to fix it.
#[cold]
pub(crate) fn lookalike(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '\u{2018}'..='\u{201f}' => {
            ("curly quote", "turn off smart quotes in the editor and type the string again")
        }
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("no-break space", "use an ordinary space"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("Unicode space", "use an ordinary space"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("Unicode dash", "use `-`"),
        '\0' => ("NUL character", "if the file is UTF-16, save it as UTF-8"),
        c if is_invisible(c) => ("invisible character", "delete it"),
        _ => return None,
    })
}

/// Returns the one of `names` that `name` is most likely a misspelling of, such as `port` for
/// `prot`. Of several that are equally near, the first wins.
pub(crate) fn nearest<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut names = names.into_iter();
    nearest_among(name, &mut || names.next())
}

/// The body of [`nearest`], which is compiled once for all kinds of iterator.
#[inline(never)]
fn nearest_among<'a>(
    name: &str,
    next_name: &mut dyn FnMut() -> Option<&'a str>,
) -> Option<&'a str> {
    if name.len() > MAX_SUGGESTED_LEN {
        return None;
    }
    let max_edits = name.len().div_ceil(BYTES_PER_EDIT).min(MAX_EDITS);

    let mut best = None;
    // Something of the name has to remain: `x` is no misspelling of `y`.
    let mut edits_to_beat = name.len().min(max_edits + 1);
    while let Some(candidate) = next_name() {
        if candidate == name || candidate.len().abs_diff(name.len()) > max_edits {
            continue;
        }
        let edits = edit_distance(name.as_bytes(), candidate.as_bytes());
        if edits < edits_to_beat {
            best = Some(candidate);
            edits_to_beat = edits;
        }
    }
    best
}

/// Counts the insertions, deletions, replacements and swaps of neighbours that turn `from` into
/// `to`. A change of ASCII case is free. This is the optimal string alignment distance.
///
/// `to` is at most [`MAX_EDITS`] bytes longer than [`MAX_SUGGESTED_LEN`].
fn edit_distance(from: &[u8], to: &[u8]) -> usize {
    // `row[j]` is the distance from the bytes of `from` seen so far to `to[..j]`. A swap looks two
    // rows back, so three rows of the table are kept.
    let mut above = [0; MAX_SUGGESTED_LEN + MAX_EDITS + 1];
    let mut two_above = above;
    let mut row = above;
    for (j, distance) in above.iter_mut().enumerate() {
        *distance = j;
    }

    for i in 0..from.len() {
        row[0] = i + 1;
        for j in 0..to.len() {
            let by_replacing = above[j] + usize::from(!from[i].eq_ignore_ascii_case(&to[j]));
            let by_deleting = above[j + 1] + 1;
            let by_inserting = row[j] + 1;
            row[j + 1] = by_replacing.min(by_deleting).min(by_inserting);

            let is_swap = i > 0 && j > 0 && from[i] == to[j - 1] && from[i - 1] == to[j];
            if is_swap {
                row[j + 1] = row[j + 1].min(two_above[j - 1] + 1);
            }
        }

        two_above = above;
        above = row;
    }
    above[to.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_line_escapes_and_cuts() {
        assert_eq!(one_line("a\nb\u{200b}", 4), r"a\nb\u{200b}");
        assert_eq!(one_line("größer", 3), "grö…");
    }

    #[test]
    fn a_swap_is_one_edit_and_case_is_free() {
        assert_eq!(edit_distance(b"prot", b"port"), 1);
        assert_eq!(edit_distance(b"PORT", b"port"), 0);
        assert_eq!(edit_distance(b"kitten", b"sitting"), 3);
        assert_eq!(edit_distance(b"", b"ab"), 2);
    }

    #[test]
    fn the_first_of_the_nearest_names_is_suggested() {
        assert_eq!(nearest("timeot", ["timer", "timeout"]), Some("timeout"));
        assert_eq!(nearest("pot", ["port", "post"]), Some("port"));
    }

    #[test]
    fn distant_and_identical_names_are_not_suggested() {
        assert_eq!(nearest("host", ["port", "host"]), None);
        assert_eq!(nearest("x", ["y"]), None);
    }
}
