//! What editing needs to know about NESL: its forms of strings, its references and its spreads.

use alloc::{format, string::String, vec, vec::Vec};

use super::{Language, lex, write};
use crate::edit::{
    Change, CommentStyle, Editable, Loaded, Question, Speller, Surroundings, Written,
    starts_with_all,
};
use crate::error::{Result, Segment};
use crate::scan::date::DateParts;
use crate::scan::{Cursor, Token};
use crate::ser::Data;
use crate::settings::{Extensions, Options};
use crate::syntax::{Node, Tag};

static COMMENTS: CommentStyle = CommentStyle {
    line_marks: &["#", "//"],
    block_marks: None,
    directives: &["#![", "#!/", "#:schema", "//:schema"],
    // One enables extensions, and the other starts a heredoc block.
    reserved: &["#![", "#!nesl"],
};

impl Editable for Language {
    fn options_for(&self, text: &str, options: &Options) -> Options {
        let mut options = options.clone();
        options.extensions = lex::extensions(Cursor::new(text));
        options
    }

    fn has_null(&self, options: &Options) -> bool {
        options.extensions.null
    }

    /// A date stays one, although chrono and jiff write theirs as strings. A type that tells the
    /// two apart, as `Value` does, gets what it asks for.
    fn keep_type(&self, written: &Data, new: &Data, seen: Option<&Data>) -> Option<Data> {
        let sees_a_string = seen.is_none_or(|seen| matches!(seen.without_wrappers(), Data::Str(_)));
        match (written, new.without_wrappers()) {
            (Data::Date(_), Data::Str(text)) if sees_a_string => self.exact_date(text),
            _ => None,
        }
    }

    fn exact_date(&self, text: &str) -> Option<Data> {
        DateParts::parse(text).ok()?;
        Some(Data::Date(text.into()))
    }

    fn comments(&self) -> Option<&'static CommentStyle> {
        Some(&COMMENTS)
    }

    /// Only a comment can follow the `(:` of a multiline string on its line.
    fn comment_inside<'s>(&self, token: Node<'s>) -> Option<&'s str> {
        if token.tag() != Tag::MultilineString {
            return None;
        }
        let mut cursor = token.cursor();
        cursor.eat("(:");
        cursor.skip_blanks();
        let rest = cursor.take_to(cursor.line_end(cursor.pos));
        if rest.is_empty() { None } else { Some(rest) }
    }

    fn inline_separator(&self, list: Tag) -> Option<&'static str> {
        // The entries of a root without braces have a line each.
        if list == Tag::Entries { None } else { Some(",") }
    }

    /// A `|` string stays one. No new one is written where something follows on the line.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<(Tag, String)> {
        let mut scratch = String::new();
        let token = lex::scalar(&mut scalar.cursor(), Extensions::NONE, &mut scratch).ok()?;
        let Token::Str(text) = token else { return None };
        let text = text.resolve(&scratch);

        let had_bar = around.old.is_some_and(|old| old.text().starts_with('|'));
        if had_bar && write::fits_full_line(text) {
            return Some((Tag::String, format!("|{text}")));
        }
        let spelled = write::spell_string(text, around.inline, around.is_followed);
        let tag = if spelled.starts_with("(:") { Tag::MultilineString } else { Tag::String };
        Some((tag, spelled))
    }

    /// A `|` string runs to the end of its line. A `|` inside another string is taken for one too,
    /// which costs no more than some blanks at the end of that line.
    fn takes_rest_of_line(&self, text: &str) -> bool {
        text.rsplit('\n').next().is_some_and(|last_line| last_line.contains('|'))
    }

    fn is_derived(&self, value: Node<'_>) -> bool {
        value.tag() == Tag::Reference
    }

    /// A reference gives the same value wherever it stands, so its path is simply looked up.
    fn evaluate(
        &self,
        text: &str,
        values: Option<&Loaded>,
        questions: &[Question<'_>],
        options: &Options,
    ) -> Vec<Option<Data>> {
        let Some(values) = values else {
            return match Loaded::without_sites(&Language, text, options) {
                Ok(values) => self.evaluate(text, Some(&values), questions, options),
                Err(_) => vec![None; questions.len()],
            };
        };
        let mut outcomes = Vec::with_capacity(questions.len());
        for question in questions {
            let mut path = Vec::new();
            for name in question.derivation.members() {
                path.push(Segment::from(name.name()));
            }
            let indices = values.reach(&path);
            let exists = indices.len() == path.len();
            outcomes.push(if exists { Some(values.descend(&indices).0.clone()) } else { None });
        }
        outcomes
    }

    /// `$a` becomes `{ ...$a, key = value }`, or `[...$a, item]`.
    fn overriding(
        &self,
        source: Node<'_>,
        old: Written<'_>,
        change: &Change,
        speller: &Speller<'_>,
    ) -> Result<Option<Data>> {
        let mut spread = String::from(source.text());
        if source.tag() == Tag::Spread {
            push_step(&mut spread, old.key);
        } else {
            spread.insert_str(0, "...");
        }
        spread_with_changes(spread, old, change, speller)
    }
}

/// Extends a reference by one key.
fn push_step(reference: &mut String, key: &str) {
    reference.push('.');
    write::push_key(reference, key);
}

/// A container that starts with `spread`, which gives `old`, and goes on with what `change` adds or
/// overrides. Returns `None` if the change takes anything away, or changes an item.
fn spread_with_changes(
    spread: String,
    old: Written<'_>,
    change: &Change,
    speller: &Speller<'_>,
) -> Result<Option<Data>> {
    let Change::Members(members, _) = change else { return Ok(None) };
    if !starts_with_all(members, old.value) {
        return Ok(None);
    }

    let around = Surroundings { inline: true, is_followed: true, ..Surroundings::default() };
    let mut parts = vec![spread];
    for member in members {
        if member.change.is_none() {
            continue;
        }
        let key = member.key(old.value);
        let following = match member.origin() {
            Some(_) if !old.is_object() => return Ok(None),
            Some(origin) => {
                let mut inner = parts[0].clone();
                push_step(&mut inner, &key);
                spread_with_changes(inner, old.member(origin), &member.change, speller)?
            }
            None => None,
        };
        let data = following.unwrap_or_else(|| member.result(old.value));
        let part = if old.is_object() {
            speller.entry(&key, &data, &around)?
        } else {
            speller.value(&data, &around)?
        };
        parts.push(part);
    }

    // Raw text goes through the writer, whose line ends are LFs.
    let parts = parts.join(", ").replace(speller.newline, "\n");
    let raw = if old.is_object() { format!("{{ {parts} }}") } else { format!("[{parts}]") };
    Ok(Some(Data::Raw(raw)))
}
