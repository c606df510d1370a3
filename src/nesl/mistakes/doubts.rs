//! Whether text without NESL's syntax surely means the string that it spells.
//!
//! `name = web` can only mean `:web`, so it gets a fix. `pw = abc #def` may end in a comment, and
//! `port = base` may be meant as `$base`. Such a text gets a hint that names both meanings.

use alloc::{format, string::String};
use core::cell::OnceCell;

use hashbrown::HashSet;

use crate::error::words;
use crate::nesl::lex;
use crate::scan::{self, Cursor};

/// Where bare text stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// After the `=` of an entry.
    Entry,
    /// In an array.
    Item,
}

/// How to write what `text` may mean besides the string that it spells, as the end of a hint.
/// Returns `None` if it can only be that string.
pub(super) fn other_meaning(text: &str, position: Position) -> Option<&'static str> {
    let advice = if text.starts_with('=') {
        "remove the extra `=`"
    } else if text.ends_with([',', ';']) {
        "leave out the separator at the end"
    } else if may_hold_comment(text) {
        "start a comment with `//`"
    } else if position == Position::Item && text.contains(',') {
        "write one item a line"
    } else if text.contains(['[', ']', '{', '}']) || !has_paired_parentheses(text) {
        "give a bracket that opens or closes a container a line of its own"
    } else if may_hold_next_entry(text) {
        "write one entry a line"
    } else if may_open_long_string(text) {
        "write several lines between `(:` and `)`, each after `|`"
    } else if may_be_quoted(text) {
        "leave out the quotes and what marks them"
    } else if may_be_alias(text) {
        "write `$key` for the value of another key"
    } else {
        return None;
    };
    Some(advice)
}

/// Whether `text` holds `#word`, `/*` or the ` ;` of INI files. The `#` of `C#` starts no word, and
/// one in a URL starts its fragment.
fn may_hold_comment(text: &str) -> bool {
    let has_hash_word = text.trim_end_matches('#').contains('#') && !is_url(text);
    has_hash_word
        || scan::contains(text, "/*")
        || scan::contains(text, " ;")
        || scan::contains(text, "\t;")
}

/// Whether `text` is one word that starts with a scheme such as `https://`.
pub(super) fn is_url(text: &str) -> bool {
    let Some((scheme, _)) = scan::split_once(text, "://") else { return false };
    is_one_word(text)
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.' | ':'))
}

#[cold]
pub(super) fn is_one_word(text: &str) -> bool {
    !text.contains([' ', '\t'])
}

fn has_paired_parentheses(text: &str) -> bool {
    text.matches('(').count() == text.matches(')').count()
}

/// [`lex::is_bare_key`] as a call, since hints have no use for a copy of its fast code.
#[cold]
pub(super) fn is_bare_key(word: &str) -> bool {
    lex::is_bare_key(word)
}

/// Whether a later word of `text` looks like an entry, as in `x b=1`.
fn may_hold_next_entry(text: &str) -> bool {
    let mut later_words = text.split([' ', '\t']).skip(1);
    later_words.any(|word| word.split_once('=').is_some_and(|(key, _)| is_bare_key(key)))
}

/// Whether `text` is YAML's `>`, a shell's `<<END`, or a line that a backslash continues.
fn may_open_long_string(text: &str) -> bool {
    matches!(text, ">" | ">-" | ">+") || text.starts_with("<<") || text.ends_with('\\')
}

/// Whether `text` is a string of another language, such as `r"a"`, or lacks one of its quotes.
fn may_be_quoted(text: &str) -> bool {
    let has_prefix = text.find(['"', '\'']).is_some_and(|quote| {
        quote <= 2 && is_one_word(&text[..quote]) && text.ends_with(&text[quote..=quote])
    });
    has_prefix || text.starts_with('`') || text.matches('"').count() % 2 == 1
}

/// Whether `text` starts with an alias, anchor or tag of YAML. `*.log` does not.
fn may_be_alias(text: &str) -> bool {
    let name = text.trim_start_matches(['*', '&', '!']);
    name.len() < text.len() && name.starts_with(char::is_alphabetic)
}

/// Whether `text`, which starts like a number, is surely a string, as `30s`, `1.2.3`, `10.0.0.0/8`
/// and `0.0.0.0:80` are. A misspelled number or date is not, and neither is a calculation.
pub(super) fn is_text_despite_digits(text: &str) -> bool {
    let unsigned = text.trim_start_matches(['-', '+']);
    let suffix =
        unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | '_'));
    let number = &unsigned[..unsigned.len() - suffix.len()];

    let is_in_radix = number == "0" && suffix.starts_with(['x', 'X', 'o', 'b']);
    if !is_one_word(text)
        || text.contains(',')
        || is_in_radix
        || is_number_suffix(suffix)
        || starts_like_date(text)
    {
        return false;
    }
    is_version_or_address(number)
        || suffix == "%"
        || suffix.starts_with(':')
        || suffix.contains(char::is_alphabetic)
}

/// Whether `suffix` gives a number its type in other languages, or starts its exponent.
fn is_number_suffix(suffix: &str) -> bool {
    let letters =
        suffix.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.' | '_'));
    ["e", "f", "i", "l", "ll", "n", "u", "ul"]
        .iter()
        .any(|known| letters.eq_ignore_ascii_case(known))
}

/// Whether `text` starts with a year, a month and a day, which need not be valid.
pub(super) fn starts_like_date(text: &str) -> bool {
    let mut parts = text.splitn(3, '-');
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    parts.next().is_some_and(|year| year.len() == 4 && is_digits(year))
        && parts.next().is_some_and(|month| matches!(month.len(), 1 | 2) && is_digits(month))
        && parts.next().is_some()
}

/// Whether digits and dots have three or more parts, and are no million written as `1.000.000`.
fn is_version_or_address(number: &str) -> bool {
    let parts = number.split('.');
    let may_be_grouped =
        parts.clone().count() == 3 && parts.clone().skip(1).all(|it| it.len() == 3);
    parts.clone().count() >= 3 && !parts.clone().any(str::is_empty) && !may_be_grouped
}

/// The words that a document uses as keys. They are collected on first use, and from the text,
/// since a key may come later or stand on a faulty line.
#[derive(Default)]
pub(in crate::nesl) struct WrittenKeys<'de> {
    keys: OnceCell<KeySets<'de>>,
}

/// The keys of a document, by where they are written.
#[derive(Default)]
struct KeySets<'de> {
    anywhere: HashSet<&'de str>,
    at_top_level: HashSet<&'de str>,
}

impl<'de> WrittenKeys<'de> {
    /// If `word` is a key of the cursor's document, or keys with dots between them, returns how to
    /// refer to it, as the end of a hint.
    pub(super) fn reference_to(&self, word: &str, cursor: &Cursor<'de>) -> Option<String> {
        if !word.split('.').all(is_bare_key) {
            return None;
        }
        let keys = self.keys.get_or_init(|| collect_keys(cursor));
        if !word.split('.').all(|name| keys.anywhere.contains(name)) {
            return None;
        }

        let reference = if keys.at_top_level.contains(scan::before(word, ".")) {
            words::in_backticks(&format!("${word}"))
        } else {
            "`$` and the key's path from the top level".into()
        };
        Some(format!("{reference} for the value of that key"))
    }
}

/// Finds each word that stands where a key could, and that `=`, `:` or an opener follows.
fn collect_keys<'de>(cursor: &Cursor<'de>) -> KeySets<'de> {
    let mut keys = KeySets::default();
    let mut cursor = cursor.at(cursor.line_start(0));
    loop {
        let line = cursor.take_to(cursor.line_end(cursor.pos));
        for (index, part) in line.split_inclusive(['{', ',']).enumerate() {
            let Some(key_end) = part.find(['=', ':', '{', '[']) else { continue };
            let key = scan::trim(&part[..key_end]).trim_matches(['"', '\'']);
            if !is_bare_key(key) {
                continue;
            }

            keys.anywhere.insert(key);
            if index == 0 && !line.starts_with([' ', '\t']) {
                keys.at_top_level.insert(key);
            }
        }
        if !cursor.eat_newline() {
            return keys;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_text_has_one_meaning() {
        for text in ["web", "C#", "it's", "say \"hi\"", "*.log", "a (b)", "a, b", "https://a/#b"] {
            assert_eq!(other_meaning(text, Position::Entry), None, "{text}");
        }
    }

    #[test]
    fn text_that_may_hold_syntax_has_two() {
        for text in ["= 1", "a#b", "a /* b */", "a]", "a)", "a, b", "r'a'", "a\"", "*base", "a b=1"]
        {
            assert!(other_meaning(text, Position::Item).is_some(), "{text}");
        }
    }

    #[test]
    fn units_and_addresses_are_told_from_numbers() {
        for text in ["30s", "-1h30m", "1.5GiB", "50%", "1.2.3", "10.0.0.0/8", "0.0.0.0:80", "3f2a"]
        {
            assert!(is_text_despite_digits(text), "{text}");
        }
        for text in ["1.5f", "10u32", "1e", "0xZ", "1/2", "1.000.000", "2030-1-1T1", "30 s", "1..2"]
        {
            assert!(!is_text_despite_digits(text), "{text}");
        }
    }

    #[test]
    fn keys_are_found_at_any_level() {
        let keys = collect_keys(&Cursor::new("\u{feff}a = { b = x, c = y }\n  d {\n\"e\": z"));
        assert_eq!(keys.at_top_level, HashSet::from(["a", "e"]));
        assert_eq!(keys.anywhere, HashSet::from(["a", "b", "c", "d", "e"]));
    }
}
