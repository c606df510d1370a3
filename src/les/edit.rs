//! What editing needs to know about LES.

use alloc::{format, string::String, vec::Vec};

use hashbrown::HashMap;

use super::lex;
use super::operator::is_operator_byte;
use crate::edit::{Editable, Part, Surroundings, Written};
use crate::ser::{Container, Data};
use crate::syntax::{Node, Tag};
use crate::value::{Map, Value};

impl Editable for super::Language {
    fn comment_marks(&self) -> Option<[&'static str; 2]> {
        Some(["//", "//"])
    }

    fn separator(&self, in_object: bool, _: bool) -> Option<&'static str> {
        Some(if in_object { ";" } else { "," })
    }

    fn terminates(&self) -> bool {
        true
    }

    fn includes_json(&self) -> bool {
        true
    }

    /// A bare word stays one if the new text is a plain word too, and so does a `true` without `@`.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<String> {
        let was_word = around.old.is_some_and(|old| old.tag() == Tag::Name);
        if scalar.tag() == Tag::Keyword {
            return (was_word || around.is_json).then(|| scalar.text()[1..].into());
        }
        let word = scalar.text().strip_prefix('"')?.strip_suffix('"')?;
        let is_word =
            word.is_ascii() && lex::is_identifier(word) && super::read::keyword(word).is_none();
        (is_word && was_word && super::read::keyword(around.old?.text()).is_none())
            .then(|| word.into())
    }

    /// `=-` is one operator, `-(4)` and `-4` differ, `@true+` is one name, and after a word `[` starts
    /// an index.
    fn set_apart(&self, old: Node<'_>, value: String) -> String {
        let [before, after] = old.bytes_around();
        let is_negative = value.starts_with('-');
        let is_number = is_negative || value.starts_with(|c: char| c.is_ascii_digit());
        let follows_word = old.has_parent(Tag::Call)
            && (value.starts_with('[') || (is_negative && (old.position() > 1 || before != b' ')));
        let is_json = before == b':' && old.cursor().byte(old.start().wrapping_sub(2)) == b'"';
        if follows_word {
            format!("{}({value})", if before.is_ascii_whitespace() { "" } else { " " })
        } else if is_number && (old.has_parent(Tag::Prefix) || before == b'.' || after == b'.') {
            format!("({value})")
        } else if is_negative && is_operator_byte(before) && !is_json {
            format!(" {value}")
        } else if value.starts_with('@') && is_operator_byte(after) {
            format!("{value} ")
        } else {
            value
        }
    }

    fn reshape(&self, written: &mut Written<'_>, view: &Data) {
        match view.without_wrappers() {
            Data::Map(container, fields) if written.is_object() => {
                entries(written, *container, fields)
            }
            Data::Seq(_, items) if items.len() == written.members.len() => {
                written
                    .members
                    .iter_mut()
                    .zip(items)
                    .for_each(|(member, item)| self.reshape(member, item));
            }
            _ => {}
        }
    }

    fn call(&self, key: &str, value: &str) -> String {
        if value.starts_with('{') { format!("{key} {value}") } else { format!("{key}({value})") }
    }
}

fn is_call(written: &Written<'_>) -> bool {
    written.site().is_some_and(|site| site.part == Part::Arguments && site.node.tag() == Tag::Call)
}

/// A struct takes all calls of one name as one field.
fn entries(object: &mut Written<'_>, container: Container, fields: &[(Data, Data)]) {
    let views: HashMap<_, _> = fields
        .iter()
        .filter_map(|(key, value)| Some((key.key_text()?, value.without_wrappers())))
        .collect();
    let mut lists: HashMap<String, (usize, &[Data])> = HashMap::new();
    for mut member in core::mem::take(&mut object.members) {
        match views.get(member.key.as_str()) {
            Some(Data::Seq(Container::List | Container::Set, items))
                if is_call(&member) && container == Container::Struct =>
            {
                let (at, items) = *lists.entry_ref(&member.key).or_insert_with(|| {
                    let (key, span) = (member.key.clone(), member.span.clone());
                    object.members.push(Written {
                        key,
                        span,
                        value: Value::Array(Vec::new()),
                        is_call: true,
                        ..Written::default()
                    });
                    (object.members.len() - 1, items)
                });
                let list = &mut object.members[at];
                list.sites.extend(&member.sites);
                items
                    .get(list.members.len())
                    .into_iter()
                    .for_each(|item| arguments(&mut member, item.without_wrappers()));
                list.members.push(Written { is_call: true, ..member });
                continue;
            }
            // Untyped, a call is the array of its arguments, as it is here already.
            Some(view)
                if is_call(&member)
                    && (container == Container::Struct || !matches!(view, Data::Seq(..))) =>
            {
                arguments(&mut member, view)
            }
            Some(view) => super::Language.reshape(&mut member, view),
            None => {}
        }
        object.members.push(member);
    }
}

/// The arguments of a call as the fields of a struct, or the only one as the value.
fn arguments(call: &mut Written<'_>, view: &Data) {
    let is_object = call.is_object();
    match (view, &mut call.members[..]) {
        _ if is_object => {}
        (Data::Map(Container::Struct, fields), _) => {
            let mut names = fields.iter().filter_map(|(key, _)| key.key_text());
            let (all, mut members) = (core::mem::take(&mut call.members), Vec::new());
            let last = all.len().saturating_sub(1);
            for (at, argument) in all.into_iter().enumerate() {
                let tag = argument.site().map(|site| site.node.tag());
                let is_named =
                    argument.members.first().and_then(Written::site).is_some_and(|site| {
                        site.part == Part::Key(0) && tag == Some(Tag::Operation)
                    });
                match is_named || (at == last && tag == Some(Tag::Object)) {
                    true => members.extend(argument.members),
                    false => members
                        .push(Written { key: names.next().unwrap_or_default().into(), ..argument }),
                }
            }
            (call.value, call.members) = (Map::new().into(), members);
        }
        (_, [only]) if only.is_container() || !matches!(view, Data::Seq(..)) => {
            let (only, sites) = (
                core::mem::take(only),
                call.sites
                    .iter()
                    .map(|&site| crate::edit::Site { part: Part::SoleArgument, ..site }),
            );
            *call = Written { key: core::mem::take(&mut call.key), sites: sites.collect(), ..only };
        }
        _ => {}
    }
    super::Language.reshape(call, view);
}
