//! JSONC, which is JSON with comments and trailing commas.
//!
//! jsonc-parser finds the comments and the place of each value. The value itself comes from
//! [`json::read`], so that a text means the same as JSON and as JSONC.

use std::ops::Range;

use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::{Token, TokenAndRange};
use jsonc_parser::{CollectOptions, CommentCollectionStrategy, ParseOptions, ast};
use nesl::tools::{Extent, Notes, Shape};
use nesl::{Map, Value};

use crate::fault::{Fault, Result};
use crate::foreign::json;
use crate::foreign::reading::{Located, normalize, with_comments};
use crate::foreign::writing::{Page, members};
use crate::loaded::Loaded;

/// The spaces of one level of nesting.
const INDENT: usize = 2;

const ONLY_COMMENTS_AND_COMMAS: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

/// Reads a text with its comments. A text of only comments is an empty object.
pub fn read(text: &str) -> Result<Loaded> {
    let text = normalize(text);
    let collect = CollectOptions { comments: CommentCollectionStrategy::AsTokens, tokens: true };
    let parsed = jsonc_parser::parse_to_ast(&text, &collect, &ONLY_COMMENTS_AND_COMMAS).map_err(
        |error| Fault::syntax(error.kind()).at(&text, error.range().start..error.range().end),
    )?;
    let tokens = parsed.tokens.unwrap_or_default();
    let comments: Vec<_> = tokens.iter().filter(|token| is_comment(token)).map(span_of).collect();

    let value = if parsed.value.is_none() && !comments.is_empty() {
        Map::new().into()
    } else {
        let mut extras = trailing_commas(&tokens);
        extras.extend_from_slice(&comments);
        json::read(&blank_out(&text, extras))?
    };
    let extent = match &parsed.value {
        Some(root) => extent_of(root, root.start()),
        None => Extent::default(),
    };
    Ok(with_comments(&text, Located { value, extent }, comments))
}

fn is_comment(token: &TokenAndRange<'_>) -> bool {
    matches!(token.token, Token::CommentLine(_) | Token::CommentBlock(_))
}

fn span_of(token: &TokenAndRange<'_>) -> Range<usize> {
    token.range.start..token.range.end
}

/// The spans of the commas that only comments separate from a closing bracket.
fn trailing_commas(tokens: &[TokenAndRange<'_>]) -> Vec<Range<usize>> {
    let code: Vec<_> = tokens.iter().filter(|token| !is_comment(token)).collect();
    let mut commas = Vec::new();
    for pair in code.windows(2) {
        let is_closed = matches!(pair[1].token, Token::CloseBrace | Token::CloseBracket);
        if pair[0].token == Token::Comma && is_closed {
            commas.push(span_of(pair[0]));
        }
    }
    commas
}

/// Overwrites `spans` with spaces, so that `[1,/*a*/]` becomes `[1      ]`. Line ends stay, so the
/// rest of the text keeps its lines and offsets.
fn blank_out(text: &str, spans: Vec<Range<usize>>) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for span in spans {
        for byte in &mut bytes[span] {
            if *byte != b'\n' {
                *byte = b' ';
            }
        }
    }
    // The spans hold whole characters, so nothing is lost.
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The extent of a value whose entry or item begins at `start`.
fn extent_of(value: &ast::Value<'_>, start: usize) -> Extent {
    let mut extent = Extent { start: Some(start), end: Some(value.end()), ..Extent::default() };
    match value {
        ast::Value::Object(object) => {
            extent.shape = Shape::Object;
            for entry in &object.properties {
                extent.members.push(extent_of(&entry.value, entry.start()));
            }
        }
        ast::Value::Array(array) => {
            extent.shape = Shape::Array;
            for item in &array.elements {
                extent.members.push(extent_of(item, item.start()));
            }
        }
        _ => {}
    }
    extent
}

/// Writes indented JSON with `//` comments, and no trailing commas.
pub fn write(value: &Value, notes: &Notes) -> String {
    let mut page = Page::new("//");
    page.comment_lines(&notes.above, 0);
    write_value(&mut page, value, notes, 0, "");
    page.into_text()
}

/// Writes a value from the current place in a line, then `separator`, and ends the line.
fn write_value(page: &mut Page, value: &Value, notes: &Notes, margin: usize, separator: &str) {
    let members = members(value, notes);
    if members.is_empty() {
        page.push(&format!("{value}{separator}"));
        page.end_line(notes.beside.as_deref());
        page.comment_lines(&notes.closing, margin);
        return;
    }

    page.push(if value.is_array() { "[" } else { "{" });
    page.end_line(notes.beside.as_deref());

    let inner_margin = margin + INDENT;
    for member in &members {
        page.comment_lines(&member.notes.above, inner_margin);
        page.indent(inner_margin);
        if let Some(key) = member.key {
            // A `Value` displays as JSON, which quotes and escapes the key.
            page.push(&format!("{}: ", Value::from(key)));
        }
        let is_last = member.index + 1 == members.len();
        write_value(page, member.value, member.notes, inner_margin, if is_last { "" } else { "," });
    }
    page.comment_lines(&notes.closing, inner_margin);

    page.indent(margin);
    page.push(if value.is_array() { "]" } else { "}" });
    page.push(separator);
    page.end_line(None);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_are_kept_and_trailing_commas_are_not() {
        let loaded = read("{\n// a\n\"k\": [1, /* b */\n],\n}").unwrap();
        let written = write(&loaded.value, &loaded.notes);
        assert_eq!(written, "{\n  // a\n  \"k\": [\n    1 // b\n  ]\n}\n");
    }
}
