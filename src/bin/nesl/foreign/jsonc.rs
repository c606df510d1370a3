//! JSONC, which is JSON with comments and trailing commas.
//!
//! The scanner of jsonc-parser finds the comments and the place of each value. The value itself
//! comes from [`json::read`], so that a text means the same as JSON and as JSONC.

use std::ops::Range;

use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};
use nesl::Value;
use nesl::tools::{Extent, Notes, Shape};

use crate::fault::{Fault, Result};
use crate::foreign::json;
use crate::foreign::reading::{Located, normalize, with_comments};
use crate::foreign::writing::Page;
use crate::loaded::Loaded;

const ONLY_JSON_TOKENS: ScannerOptions = ScannerOptions {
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
    let (strict, comments) = split(&text)?;
    if strict.trim_ascii().is_empty() && !comments.is_empty() {
        return Ok(with_comments(&text, Located::container(Shape::Object), comments));
    }

    let Loaded { value, notes, .. } = json::load(&strict).map_err(|fault| fault.shown_in(&text))?;
    let extent = extent_of(&strict);
    Ok(with_comments(&text, Located { value, notes, extent }, comments))
}

/// The JSON that a [normalized](normalize) text stands for. Everything in it is at the same offset
/// as in `text`.
pub fn to_strict_json(text: &str) -> Result<String> {
    Ok(split(text)?.0)
}

/// Splits a text into its JSON and the spans of its comments.
fn split(text: &str) -> Result<(String, Vec<Range<usize>>)> {
    let mut scanner = Scanner::new(text, &ONLY_JSON_TOKENS);
    let mut comments = Vec::new();
    let mut extras = Vec::new();
    let mut follows_opener = false;
    // The comma that has been passed, if only comments have come since.
    let mut last_comma = None;

    loop {
        let token = scanner.scan().map_err(|error| {
            Fault::syntax(error.kind()).at(text, error.range().start..error.range().end)
        })?;
        let Some(token) = token else { break };
        let span = scanner.token_start()..scanner.token_end();
        if matches!(token, Token::CommentLine(_) | Token::CommentBlock(_)) {
            comments.push(span);
            continue;
        }

        if matches!(token, Token::CloseBrace | Token::CloseBracket) {
            extras.extend(last_comma);
        }
        // The comma of `[,]` trails nothing, so it stays and is refused.
        last_comma = (token == Token::Comma && !follows_opener).then_some(span);
        follows_opener = matches!(token, Token::OpenBrace | Token::OpenBracket);
    }

    extras.extend_from_slice(&comments);
    Ok((blank_out(text, extras), comments))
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

/// Where the values of a valid JSON text are.
fn extent_of(json: &str) -> Extent {
    let mut scanner = Scanner::new(json, &ONLY_JSON_TOKENS);
    // The containers that are open, from the root inwards.
    let mut open: Vec<Extent> = Vec::new();
    // Where the current entry starts, once its key has been passed.
    let mut key_start = None;

    while let Ok(Some(token)) = scanner.scan() {
        let is_in_object = open.last().is_some_and(|parent| parent.shape == Shape::Object);
        let start = key_start.or(Some(scanner.token_start()));
        let mut finished = match token {
            Token::Colon | Token::Comma => continue,
            Token::String(_) if is_in_object && key_start.is_none() => {
                key_start = start;
                continue;
            }
            Token::OpenBrace | Token::OpenBracket => {
                let shape = if token == Token::OpenBrace { Shape::Object } else { Shape::Array };
                open.push(Extent { start, shape, ..Extent::default() });
                key_start = None;
                continue;
            }
            Token::CloseBrace | Token::CloseBracket => open.pop().unwrap_or_default(),
            _ => Extent { start, ..Extent::default() },
        };

        key_start = None;
        finished.end = Some(scanner.token_end());
        match open.last_mut() {
            Some(parent) => parent.members.push(finished),
            None => return finished,
        }
    }
    Extent::default()
}

/// Writes indented JSON with `//` comments, and no trailing commas.
pub fn write(value: &Value, notes: &Notes) -> String {
    json::write_page(Page::new("//"), value, notes)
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
