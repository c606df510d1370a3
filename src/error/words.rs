//! Pieces of messages: quoted input and spelling suggestions.

use alloc::{format, string::String, vec, vec::Vec};

/// How many characters of the input a message quotes.
pub(super) const QUOTED: usize = 48;

/// `text` with its control characters escaped, cut after `limit` characters.
pub(crate) fn one_line(text: &str, limit: usize) -> String {
    let mut line = String::new();
    for (count, c) in text.chars().enumerate() {
        if count == limit {
            line.push('…');
            break;
        }
        if needs_escape(c) {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

pub(super) fn needs_escape(c: char) -> bool {
    c.is_control() || is_invisible(c) || matches!(c, '\u{2028}' | '\u{2029}')
}

#[cold]
#[inline(never)]
pub(crate) fn in_backticks(text: &str) -> String {
    format!("`{}`", one_line(text, QUOTED))
}

pub(crate) fn in_quotes(text: &str) -> String {
    format!("\"{}\"", one_line(text, QUOTED))
}

/// Whether `c` takes no room on a screen.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The name of a character that editors put in place of syntax, and the fix.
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

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 2 * QUOTED {
        return None;
    }
    let allowed = name.len().div_ceil(4).min(3);
    names
        .into_iter()
        .filter(|other| other.len().abs_diff(name.len()) <= allowed && *other != name)
        .map(|other| (distance(name.as_bytes(), other.as_bytes()), other))
        .filter(|&(edits, _)| edits <= allowed && edits < name.len())
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, other)| other)
}

/// Edit distance that ignores case and counts a swap of neighbours as one edit.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut above: Vec<usize> = (0..=b.len()).collect();
    let mut two_above = above.clone();
    let mut row = vec![0; b.len() + 1];
    for i in 0..a.len() {
        row[0] = i + 1;
        for j in 0..b.len() {
            let replace = above[j] + usize::from(!a[i].eq_ignore_ascii_case(&b[j]));
            row[j + 1] = replace.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(two_above[j - 1] + 1);
            }
        }
        (two_above, above, row) = (above, row, two_above);
    }
    above[b.len()]
}
