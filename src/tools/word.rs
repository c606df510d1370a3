//! The word that a completion replaces: the one key or scalar that is being typed, and nothing else.
//!
//! With `^` for the offset, the word is `"fa"` in `mode = /* c */ "fa^"`, and empty in `mode = ^`.
//! There is none in a comment, in a reference, or after a complete value as in `mode = 1 + ^`.

use core::ops::Range;

use super::context::Context;
use crate::edit::Editable;
use crate::syntax::{Node, SyntaxTree, Tag};

/// The span of the word at `offset`, which lies within one line, if a key or value can stand there.
pub(super) fn word_at(
    language: &dyn Editable,
    syntax: &SyntaxTree<'_>,
    context: &Context<'_>,
    offset: usize,
) -> Option<Range<usize>> {
    let text = syntax.cursor.text;
    let mut cursor = syntax.cursor.at(syntax.cursor.content_start().min(offset));
    if let Some(token) = context.last_structure {
        if !invites_word(language, context, token) {
            return None;
        }
        cursor.pos = token.end().min(offset);
    }

    // The text is searched for comments, because those in a faulty member have no tokens.
    loop {
        cursor.pos = offset - text[cursor.pos..offset].trim_ascii_start().len();
        match language.trivia(&cursor) {
            Some((_, end)) if cursor.pos < offset && end > cursor.pos => {
                if end >= offset {
                    return None;
                }
                cursor.pos = end;
            }
            _ => break,
        }
    }

    let start = cursor.pos;
    let end = word_end(syntax.token_at(start), start, offset)?;
    (!text[start..end].contains(['\n', '\r'])).then_some(start..end)
}

/// Whether a key or a value can follow `token`, which gives structure.
fn invites_word(language: &dyn Editable, context: &Context<'_>, token: Node<'_>) -> bool {
    match token.tag() {
        Tag::Key | Tag::Close => false,
        // Any other arrow starts a type, or is part of a reference.
        Tag::Arrow => {
            let is_in_path = language.path_separator().map(str::trim) == Some(token.text());
            is_in_path && !context.innermost.is_assigned
        }
        _ => true,
    }
}

/// Where the word ends that starts at `start`, in `token`, and is being typed at `offset`.
fn word_end(token: Node<'_>, start: usize, offset: usize) -> Option<usize> {
    let text = token.syntax.cursor.text;
    match token.tag() {
        Tag::Sigil | Tag::Variable | Tag::MultilineString | Tag::Prose | Tag::Marker => None,
        Tag::String | Tag::Key if token.start() == start && token.end() >= offset => {
            if token.text().starts_with(['"', '\'']) || token.text().contains('\n') {
                return Some(token.end());
            }
            // A string without quotes runs on, and its later words are not being typed.
            let rest = &text[offset..token.end()];
            Some(offset + rest.find([' ', '\t']).unwrap_or(rest.len()))
        }
        _ => unfinished_word_end(text, start, offset),
    }
}

/// Does what [`word_end`] does for a word that has no token of its own, such as a string that lacks
/// its closing quote.
fn unfinished_word_end(text: &str, start: usize, offset: usize) -> Option<usize> {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.');
    let mut rest = text[offset..].trim_start_matches(is_in_word);

    let mut typed = text[start..offset].chars();
    let first = typed.next();
    if first == Some('"') {
        // An editor adds the closing quote with the opening one, and a completion brings its own.
        return match typed.as_str().split_once('"') {
            Some((_, after_quote)) => after_quote.is_empty().then_some(offset),
            None => {
                rest = rest.strip_prefix('"').unwrap_or(rest);
                Some(text.len() - rest.len())
            }
        };
    }
    // The first character may be a prefix, as in `:fast` and `@true`.
    typed.all(is_in_word).then_some(text.len() - rest.len())
}

#[cfg(test)]
mod tests {
    use super::unfinished_word_end;

    #[test]
    fn a_word_takes_a_closing_quote_only_if_it_has_an_opening_one() {
        assert_eq!(unfinished_word_end("max-age = 1", 0, 2), Some(7));
        assert_eq!(unfinished_word_end(r#""port": 1"#, 0, 2), Some(6));
        assert_eq!(unfinished_word_end(r#"port": 1"#, 0, 2), Some(4));
        assert_eq!(unfinished_word_end("1 + x", 0, 5), None);
    }
}
