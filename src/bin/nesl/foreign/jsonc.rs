//! JSON with comments and trailing commas.

use jsonc_parser::common::Ranged;
use jsonc_parser::tokens::Token;
use jsonc_parser::{CollectOptions, CommentCollectionStrategy, ParseOptions, ast};
use nesl::Value;
use nesl::tools::{Extent, Notes};

use super::{Page, notes_of};
use crate::fault::{Fault, Result};
use crate::notation::Loaded;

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

pub fn read(text: &str) -> Result<Loaded> {
    let text = super::plain(text);
    let collect = CollectOptions { comments: CommentCollectionStrategy::AsTokens, tokens: true };
    let parsed = jsonc_parser::parse_to_ast(&text, &collect, &ONLY_COMMENTS_AND_COMMAS).map_err(
        |error| Fault::syntax(error.kind()).at(&text, error.range().start..error.range().end),
    )?;
    let (tokens, is_comment) = (parsed.tokens.unwrap_or_default(), |token: &Token<'_>| {
        matches!(token, Token::CommentLine(_) | Token::CommentBlock(_))
    });
    let (comments, code): (Vec<_>, Vec<_>) =
        tokens.iter().partition(|token| is_comment(&token.token));
    let last_commas = code.windows(2).filter(|pair| {
        pair[0].token == Token::Comma
            && matches!(pair[1].token, Token::CloseBrace | Token::CloseBracket)
    });

    // With blanks in place of those, the text is JSON with the same positions.
    let mut json = text.clone().into_bytes();
    for token in last_commas.map(|pair| pair[0]).chain(comments.iter().copied()) {
        json[token.range.start..token.range.end]
            .iter_mut()
            .filter(|byte| **byte != b'\n')
            .for_each(|byte| *byte = b' ');
    }
    let (value, root) = match &parsed.value {
        None if !comments.is_empty() => (nesl::Map::new().into(), Extent::default()),
        root => (
            super::json::read(&String::from_utf8_lossy(&json))?,
            root.as_ref().map(|root| extent(root.start(), root)).unwrap_or_default(),
        ),
    };
    Ok(super::loaded(
        &text,
        (value, root),
        comments.iter().map(|comment| comment.range.start..comment.range.end),
    ))
}

fn extent(start: usize, value: &ast::Value<'_>) -> Extent {
    let (members, is_object) = match value {
        ast::Value::Object(object) => (
            object.properties.iter().map(|entry| extent(entry.start(), &entry.value)).collect(),
            Some(true),
        ),
        ast::Value::Array(array) => {
            (array.elements.iter().map(|item| extent(item.start(), item)).collect(), Some(false))
        }
        _ => (Vec::new(), None),
    };
    Extent { start: Some(start), end: Some(value.end()), members, is_object }
}

pub fn write(value: &Value, notes: &Notes) -> String {
    let mut page = Page::new("//");
    member(&mut page, (None, value), notes, 0, "");
    page.text
}

fn member(
    page: &mut Page,
    (key, value): (Option<&String>, &Value),
    notes: &Notes,
    margin: usize,
    comma: &str,
) {
    page.lines(&notes.above, margin);
    page.indent(margin);
    key.into_iter().for_each(|key| page.push(&format!("{}: ", Value::from(key.as_str()))));
    let (brackets, members): (_, Vec<_>) = match value {
        Value::Array(items) => (["[", "]"], items.iter().map(|item| (None, item)).collect()),
        Value::Object(map) => {
            (["{", "}"], map.iter().map(|(key, value)| (Some(key), value)).collect())
        }
        _ => (["", ""], Vec::new()),
    };
    if members.is_empty() {
        page.push(&format!("{value}{comma}"));
        page.end_line(notes.beside.as_ref());
        return page.lines(&notes.closing, margin);
    }
    page.push(brackets[0]);
    page.end_line(notes.beside.as_ref());
    for (index, &inner) in members.iter().enumerate() {
        member(
            page,
            inner,
            notes_of(notes, index),
            margin + 2,
            if index + 1 < members.len() { "," } else { "" },
        );
    }
    page.lines(&notes.closing, margin + 2);
    page.indent(margin);
    page.push(&format!("{}{comma}\n", brackets[1]));
}
