//! What editing needs to know about Para.

use alloc::{format, string::String, vec, vec::Vec};

use super::lower::Evaluator;
use super::types::{Base, Type};
use super::{lex, parse};
use crate::de::TreeReader;
use crate::edit::{Change, Editable, Reference, Speller, Surroundings, Written, read_value};
use crate::error::Result;
use crate::scan::number::Num;
use crate::scan::{Cursor, date};
use crate::ser::{Container, Data};
use crate::settings::Options;
use crate::syntax::{Edit, Node, Tag};
use crate::value::Value;

impl Editable for super::Language {
    fn comment_marks(&self) -> Option<[&'static str; 2]> {
        Some(["//", "//"])
    }

    fn item_key(&self, index: usize) -> Option<String> {
        Some(format!("_{index}"))
    }

    /// A variable keeps its type if the value fits it. Else a lone declaration gets the new type.
    fn retype<'s>(
        &self,
        old: &Written<'s>,
        new: &Data,
        speller: &Speller<'_>,
    ) -> Result<Option<Vec<(Node<'s>, String)>>> {
        let is_scalar =
            !old.is_container() && !matches!(new.without_wrappers(), Data::Seq(..) | Data::Map(..));
        let Some((site, value)) =
            old.site().filter(|_| is_scalar).and_then(|site| Some((site, site.value()?)))
        else {
            return Ok(Some(Vec::new()));
        };
        let literal = match new.without_wrappers() {
            Data::Time(millis) if value.tag() == Tag::Number => format!("{millis}"),
            _ => speller.value(new, &Surroundings::default())?,
        };
        let (mut edits, stated) = (vec![(value, literal)], stated_type(old.sites[0].node));
        let declared = stated
            .or(base_of(&old.to_data()).map(Type::from))
            .unwrap_or(Type { nullable: true, ..Base::String.into() });
        let (base, is_inferred) =
            (base_of(new.without_wrappers()), stated.is_none() && old.sites.len() == 1);
        let fits = base.map_or(declared.nullable, |base| {
            base == declared.base || (base, declared.base) == (Base::Int, Base::Wide)
        });
        let is_implied = is_inferred && !matches!(base, None | Some(Base::Time));
        if matches!(new, Data::Raw(_)) || is_implied || (fits && !is_inferred) {
            return Ok(Some(edits));
        }
        let ty = match base {
            Some(base) => Type { base, ..declared },
            None => Type { nullable: true, constant: false, ..declared },
        };
        match (site.node.child(Tag::Annotation), site.node.child(Tag::Assign)) {
            _ if old.sites.len() > 1 || ty.base == Base::Wide => edits.clear(),
            (Some(annotation), _) => edits.push((annotation, format!(":: {ty}"))),
            (None, keyword) => {
                edits.extend(keyword.map(|keyword| (keyword, format!(":: {ty} is"))))
            }
        }
        Ok(Some(edits))
    }

    fn is_derived(&self, value: Node<'_>) -> bool {
        matches!(value.tag(), Tag::Reference | Tag::Operation | Tag::Prefix | Tag::Parens)
    }

    /// Asks for each with a `?` statement, right before the statement that it was in.
    fn outcomes(
        &self,
        text: &str,
        derived: &[(Node<'_>, usize)],
        options: &Options,
    ) -> Vec<Option<Value>> {
        let (newline, mut added) = (Cursor::new(text).newline(), 0);
        let (edits, starts): (Vec<_>, Vec<_>) = derived
            .iter()
            .map(|&(node, at)| {
                let question = format!("({}) ?{newline}", node.text());
                added += question.len();
                let start = at + added - question.len();
                (Edit::new(at..at, question), start)
            })
            .unzip();
        let text = Edit::apply(edits, text);
        let Ok(mut evaluator) = Evaluator::new(Cursor::new(&text), options, usize::MAX) else {
            return Vec::new();
        };
        evaluator.inspected = Some(Vec::new());
        parse::document(evaluator.cursor, options, 1, &mut evaluator);
        let (answers, mut reader) =
            (evaluator.inspected.unwrap_or_default(), TreeReader::new(evaluator.store.finish()));
        let mut answer = |(start, &(node, _)): (usize, &(Node<'_>, usize))| {
            reader.seek(answers[answers.binary_search_by_key(&start, |&(at, _)| at).ok()?].1);
            let value = read_value(&mut reader).ok()?;
            let is_float =
                node.parent().and_then(stated_type).is_some_and(|ty| ty.base == Base::Float);
            Some(value.as_f64().filter(|_| is_float).map_or(value, Value::from))
        };
        starts.into_iter().zip(derived).map(&mut answer).collect()
    }

    /// Assignments, which state no type, change the members of a copy.
    fn overriding(
        &self,
        _: &Reference<'_>,
        old: &Written<'_>,
        change: &Change,
        speller: &Speller<'_>,
    ) -> Result<Option<Data>> {
        let members = match change {
            Change::Set(new)
                if !old.is_container() && new.without_wrappers().scalar().is_some() =>
            {
                return speller
                    .value(new, &Surroundings::default())
                    .map(|literal| Some(Data::Raw(literal)));
            }
            Change::Members(members)
                if old.is_object()
                    && members.iter().filter(|member| member.origin.is_some()).count()
                        == old.members.len() =>
            {
                members
            }
            _ => return Ok(None),
        };
        let mut entries = Vec::new();
        for member in members.iter().filter(|member| !matches!(member.change, Change::Follow)) {
            let data = member.written(old).map_or_else(
                || Ok(Some(member.result(old))),
                |written| self.overriding(&Reference::default(), written, &member.change, speller),
            )?;
            let Some(data) = data else { return Ok(None) };
            entries.push((Data::Str(member.key(old).into()), data));
        }
        Ok(Some(Data::Map(Container::Struct, entries)))
    }
}

/// The type that a declaration or a scope around it states.
fn stated_type(statement: Node<'_>) -> Option<Type> {
    let annotation = statement
        .ancestors()
        .filter(|node| node.tag() == Tag::Entry)
        .find_map(|entry| entry.child(Tag::Annotation))?;
    lex::annotation(&mut annotation.cursor()).ok()?
}

/// The type that the writer gives a scalar. Null has none.
fn base_of(scalar: &Data) -> Option<Base> {
    Some(match scalar {
        Data::Null(_) => return None,
        Data::Bool(_) => Base::Bool,
        Data::F32(_) | Data::Number(Num::F64(_)) => Base::Float,
        Data::Number(number) => number
            .to_i128()
            .and_then(|wide| wide.try_into().ok())
            .map_or(Base::Wide, Base::of_integer),
        Data::Time(_) => Base::Time,
        Data::Date(text) if date::exact_millis(text).is_some() => Base::Time,
        _ => Base::String,
    })
}
