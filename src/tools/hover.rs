//! What an editor shows about the token under the pointer: the schema's description, the values
//! that the schema allows, and the value that the entry has once references and calculations are
//! resolved.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::Source;
use super::context::{Context, spell_inline};
use crate::Value;
use crate::edit::{Loaded, Question, Speller, Surroundings};
use crate::schema::Schema;
use crate::ser::{self, Data};
use crate::syntax::{Node, SyntaxTree, Tag};

/// How many lines of a value are shown.
const MAX_LINES: usize = 40;

/// A description of one token.
#[derive(Debug)]
pub struct Hover {
    /// The description, in Markdown.
    pub markdown: String,
    /// The description without a code fence, for an editor that does not render Markdown.
    pub plain_text: String,
    /// The token that it is about.
    pub span: Range<usize>,
}

/// Describes the key or value at `offset`, if there is anything to say about it.
pub fn hover(source: Source<'_>, schema: Option<&Schema>, offset: usize) -> Option<Hover> {
    let syntax = source.parse()?;
    let token = syntax.token_at(offset);
    let is_trivia =
        matches!(token.tag(), Tag::Whitespace | Tag::Comment | Tag::Prose | Tag::Skipped);
    // Past the end of the text there is no token, and `token_at` gives the root.
    if is_trivia || !token.tag().is_token() {
        return None;
    }

    let speller = source.speller(&syntax);
    let mut paragraphs = Vec::new();
    if let Some(schema) = schema {
        let mut context = Context::at(source.format.language(), &syntax, token.start());
        // The context stops before the token, and a key is described by the schema of its value.
        if token.tag() == Tag::Key {
            context.innermost.keys.push(token.name());
        }
        let schemas = context.subschemas(schema, &speller, offset);
        let as_code = |value: &Value| spell_inline(&speller, value).map(|text| format!("`{text}`"));
        paragraphs.extend(schemas.description());
        paragraphs.extend(schemas.choices(&as_code));
    }
    let mut plain_paragraphs = paragraphs.clone();
    if let Some(value) = resolved_value(source, &syntax, token)
        && let Some(text) = spell(source, &speller, &value)
    {
        let shown = first_lines(&text);
        // The fence has four backticks, because a string in the value may hold a fence of three.
        paragraphs.push(format!("````{}\n{shown}\n````", source.format));
        plain_paragraphs.push(shown);
    }

    if paragraphs.is_empty() {
        return None;
    }
    Some(Hover {
        markdown: paragraphs.join("\n\n"),
        plain_text: plain_paragraphs.join("\n\n"),
        span: token.span(),
    })
}

/// The value of the innermost entry or item that `token` is in, if the text loads.
fn resolved_value(source: Source<'_>, syntax: &SyntaxTree<'_>, token: Node<'_>) -> Option<Value> {
    let language = source.format.language();

    // A spread such as `...$base` is no member of the loaded value, so it is evaluated on its own.
    if let Some(spread) = token.parent()
        && spread.is_referring_spread()
    {
        let question = [Question::in_place(spread)];
        let given = language.evaluate(source.text, None, &question, source.options).pop()??;
        return Some(given.to_value());
    }
    let loaded = Loaded::new(language, syntax, source.options).ok()?;
    let root = loaded.written(syntax);
    let indices = root.indices_at(token.start());
    // A root without braces is not written anywhere, so no token is in it.
    let is_in_root = root.site().is_some_and(|site| {
        site.node.tag() != Tag::Entries && site.node.span().contains(&token.start())
    });
    (is_in_root || !indices.is_empty()).then(|| root.descend(&indices).value.to_value())
}

/// Spells a value in the text's format, on as many lines as it needs.
fn spell(source: Source<'_>, speller: &Speller<'_>, value: &Value) -> Option<String> {
    let data = Data::record(&ser::emit(value), source.options.max_depth).ok()?;
    speller.value(&data, &Surroundings::default()).ok()
}

/// As many lines of `text` as are shown.
fn first_lines(text: &str) -> String {
    let mut lines = text.lines();
    let mut shown: Vec<&str> = lines.by_ref().take(MAX_LINES).collect();
    if lines.next().is_some() {
        shown.push("…");
    }
    shown.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_value_past_the_limit_is_cut_short() {
        let full = "x\n".repeat(MAX_LINES);
        assert_eq!(first_lines(&full), full.trim_end());
        let longer = format!("{full}y");
        assert_eq!(first_lines(&longer), format!("{full}…"));
    }
}
