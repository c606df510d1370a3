//! Whether text without NESL's syntax surely means the string that it spells.
//!
//! `name = web` can only mean `:web`, so it gets a fix. `pw = abc #def` may end in a comment, and
//! `port = base` may be meant as `$base`. Such a text gets a hint that names both meanings.

use alloc::string::String;
use core::cell::OnceCell;

use crate::error::format;
use crate::error::words;
use crate::nesl::lex;
use crate::scan::{self, Cursor};
use crate::syntax::{AsciiSearch, BLANKS, DIGITS};
use crate::tree::NameSet;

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
    let advice = if text.starts_with_any("=") {
        "remove the extra `=`"
    } else if text.ends_with_any(",;") {
        "leave out the separator at the end"
    } else if may_hold_comment(text) {
        "start a comment with `//`"
    } else if position == Position::Item && text.contains_any(",") {
        "write one item a line"
    } else if text.contains_any("[]{}") || !has_paired_parentheses(text) {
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
    let has_hash_word = text.trim_end_any("#").contains_any("#") && !is_url(text);
    has_hash_word
        || scan::contains(text, "/*")
        || scan::contains(text, " ;")
        || scan::contains(text, "\t;")
}

/// Whether `text` is one word that starts with a scheme such as `https://`.
pub(super) fn is_url(text: &str) -> bool {
    let Some((scheme, _)) = scan::split_once(text, "://") else { return false };
    let is_scheme_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"+-.:".contains(&byte);
    is_one_word(text) && scheme.bytes().all(is_scheme_byte)
}

#[cold]
pub(super) fn is_one_word(text: &str) -> bool {
    !text.contains_any(BLANKS)
}

fn has_paired_parentheses(text: &str) -> bool {
    text.count_any("(") == text.count_any(")")
}

/// [`lex::is_bare_key`] as a call, since hints have no use for a copy of its fast code.
#[cold]
pub(super) fn is_bare_key(word: &str) -> bool {
    lex::is_bare_key(word)
}

/// Whether a later word of `text` looks like an entry, as in `x b=1`.
fn may_hold_next_entry(text: &str) -> bool {
    let Some((_, later_words)) = text.split_once_any(BLANKS) else { return false };
    for word in later_words.split_any(BLANKS) {
        if word.contains_any("=") && is_bare_key(word.before_any("=")) {
            return true;
        }
    }
    false
}

/// Whether `text` is YAML's `>`, a shell's `<<END`, or a line that a backslash continues.
fn may_open_long_string(text: &str) -> bool {
    matches!(text, ">" | ">-" | ">+") || text.starts_with("<<") || text.ends_with_any("\\")
}

/// Whether `text` is a string of another language, such as `r"a"`, or lacks one of its quotes.
fn may_be_quoted(text: &str) -> bool {
    let prefix = text.before_any("\"'");
    let quote = text.as_bytes().get(prefix.len());
    let has_prefix = quote.is_some()
        && prefix.len() <= 2
        && is_one_word(prefix)
        && quote == text.as_bytes().last();
    has_prefix || text.starts_with_any("`") || text.count_any("\"") % 2 == 1
}

/// Whether `text` starts with an alias, anchor or tag of YAML. `*.log` does not.
fn may_be_alias(text: &str) -> bool {
    let name = text.trim_start_any("*&!");
    name.len() < text.len() && name.starts_with(char::is_alphabetic)
}

/// Whether `text`, which starts like a number, is surely a string, as `30s`, `1.2.3`, `10.0.0.0/8`
/// and `0.0.0.0:80` are. A misspelled number or date is not, and neither is a calculation.
pub(super) fn is_text_despite_digits(text: &str) -> bool {
    let unsigned = text.trim_start_any("-+");
    let suffix = unsigned.trim_start_any("0123456789._");
    let number = &unsigned[..unsigned.len() - suffix.len()];

    let is_in_radix = number == "0" && suffix.starts_with_any("xXob");
    if !is_one_word(text)
        || text.contains_any(",")
        || is_in_radix
        || is_number_suffix(suffix)
        || starts_like_date(text)
    {
        return false;
    }
    is_version_or_address(number)
        || suffix == "%"
        || suffix.starts_with_any(":")
        || suffix.contains(char::is_alphabetic)
}

/// Whether `suffix` gives a number its type in other languages, or starts its exponent.
fn is_number_suffix(suffix: &str) -> bool {
    let letters = suffix.trim_end_any("0123456789+-._").to_ascii_lowercase();
    ["e", "f", "i", "l", "ll", "n", "u", "ul"].as_slice().contains(&letters.as_str())
}

/// Whether `text` starts with a year, a month and a day, which need not be valid.
pub(super) fn starts_like_date(text: &str) -> bool {
    let Some((year, rest)) = text.split_once_any("-") else { return false };
    let Some((month, _)) = rest.split_once_any("-") else { return false };
    let is_year = year.len() == 4 && year.contains_only(DIGITS);
    is_year && matches!(month.len(), 1 | 2) && month.contains_only(DIGITS)
}

/// Whether digits and dots have three or more parts, and are no million written as `1.000.000`.
fn is_version_or_address(number: &str) -> bool {
    let mut count = 0;
    let mut has_groups_of_three = true;
    for part in number.split_any(".") {
        if part.is_empty() {
            return false;
        }
        has_groups_of_three &= count == 0 || part.len() == 3;
        count += 1;
    }
    count > 3 || (count == 3 && !has_groups_of_three)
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
    anywhere: NameSet<'de>,
    at_top_level: NameSet<'de>,
}

impl<'de> WrittenKeys<'de> {
    /// If `word` is a key of the cursor's document, or keys with dots between them, returns how to
    /// refer to it, as the end of a hint.
    pub(super) fn reference_to(&self, word: &str, cursor: &Cursor<'de>) -> Option<String> {
        for name in word.split_any(".") {
            // Most text is no key at all, and spares the search through the document.
            if !is_bare_key(name) || !self.keys(cursor).anywhere.contains(name) {
                return None;
            }
        }

        let reference = if self.keys(cursor).at_top_level.contains(word.before_any(".")) {
            words::in_backticks(&format!("${word}"))
        } else {
            "`$` and the key's path from the top level".into()
        };
        Some(format!("{reference} for the value of that key"))
    }

    fn keys(&self, cursor: &Cursor<'de>) -> &KeySets<'de> {
        self.keys.get_or_init(|| collect_keys(cursor))
    }
}

/// Finds each word that stands where a key could, and that `=`, `:` or an opener follows.
fn collect_keys<'de>(cursor: &Cursor<'de>) -> KeySets<'de> {
    let mut keys = KeySets::default();
    let mut cursor = cursor.at(cursor.line_start(0));
    loop {
        let line = cursor.take_to(cursor.line_end(cursor.pos));
        for part in line.split_any("{,") {
            let written = part.before_any("=:[");
            let end = scan::range_in(line, written).end;
            let key = scan::trim(written).trim_any("\"'");
            if matches!(line.as_bytes().get(end), None | Some(b',')) || !is_bare_key(key) {
                continue;
            }

            keys.anywhere.insert(key);
            let starts_line = end == written.len();
            if starts_line && !line.starts_with_any(BLANKS) {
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
        for name in ["a", "b", "c", "d", "e", "x", "y", "z"] {
            assert_eq!(keys.at_top_level.contains(name), matches!(name, "a" | "e"), "{name}");
            assert_eq!(keys.anywhere.contains(name), name <= "e", "{name}");
        }
    }
}
