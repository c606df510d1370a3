//! What editing needs to know about Para: the types of its variables, its statements that run in
//! order, and its lists, which are groups of `_0`, `_1` and so on.

use alloc::{format, string::String, vec, vec::Vec};

use super::lower::Evaluator;
use super::types::{self, Base, Type};
use super::{Language, lex, parse};
use crate::de::TreeReader;
use crate::edit::{
    CommentStyle, Editable, Loaded, Question, Replacement, Speller, Surroundings, Written,
    read_data, search,
};
use crate::error::Result;
use crate::scan::date::{self, DateParts};
use crate::scan::{Cursor, number::Num};
use crate::ser::{Data, Null};
use crate::settings::Options;
use crate::sort;
use crate::syntax::{Node, Tag};

static COMMENTS: CommentStyle = CommentStyle {
    line_marks: &["//"],
    block_marks: Some(["/*", "*/"]),
    directives: &["//:schema"],
    ..CommentStyle::NONE
};

impl Editable for Language {
    /// A `time` stays one, and a number keeps its type if it is exact in that. A type that tells the
    /// forms apart, as `Value` does, gets what it asks for.
    fn keep_type(&self, written: &Data, new: &Data, seen: Option<&Data>) -> Option<Data> {
        let time = |text: &str| Some(Data::Time(DateParts::parse(text).ok()?.unix_millis().ok()?));
        match (written, new.without_wrappers(), seen.map(Data::without_wrappers)) {
            (Data::Time(_), Data::Str(text), None | Some(Data::Str(_)))
            | (Data::Time(_), Data::Date(text), None) => time(text),
            // An `Option` has not shown how it sees a time, so the text has to read back as it is.
            (Data::Time(_), Data::Str(text), Some(Data::Null(Null::None))) => self.exact_date(text),
            (Data::Time(_), Data::Number(millis), _) => {
                Some(Data::Time(millis.to_i128()?.try_into().ok()?))
            }
            (Data::Number(Num::F64(_)), Data::Number(number), None) => {
                let integer = i32::try_from(number.to_i128()?).ok()?;
                Some(Data::Number(Num::F64(integer.into())))
            }
            // A float field may be written as an `int`.
            (Data::Number(old), Data::Number(Num::F64(float)), Some(Data::Number(Num::F64(_)))) => {
                let integer = *float as i32;
                let is_exact = f64::from(integer).to_bits() == float.to_bits();
                (is_exact && old.to_i128().is_some())
                    .then(|| Data::Number(i64::from(integer).into()))
            }
            _ => None,
        }
    }

    fn exact_date(&self, text: &str) -> Option<Data> {
        date::exact_millis(text).map(Data::Time)
    }

    fn example_of_type(&self, null: Written<'_>) -> Option<Data> {
        let declaration = null.first_site().map(|site| site.node);
        let ty = declaration.and_then(stated_type).or_else(|| type_at_literal(null))?;
        Some(match ty.base {
            Base::Int | Base::Wide => Data::Number(Num::U64(0)),
            Base::Float => Data::Number(Num::F64(0.0)),
            Base::String => Data::Str(String::new()),
            Base::Bool => Data::Bool(false),
            Base::Time => Data::Time(0),
        })
    }

    fn comments(&self) -> Option<&'static CommentStyle> {
        Some(&COMMENTS)
    }

    /// In `is(1)` a bracket ends the keyword, but `is1` would be one word.
    fn set_apart(&self, old: Node<'_>, text: String) -> String {
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        let [before, _] = old.bytes_around();
        let joins =
            old.tag() != Tag::Entry && is_word(before) && text.bytes().next().is_some_and(is_word);
        if joins { format!(" {text}") } else { text }
    }

    /// A variable keeps its type if the value fits it. Else a lone declaration gets the new type.
    fn replacement<'s>(
        &self,
        old: Written<'s>,
        new: &Data,
        speller: &Speller<'_>,
    ) -> Result<Replacement<'s>> {
        if old.is_container() || new.is_container() {
            return Ok(Replacement::Entry);
        }
        let (Some(site), Some(first)) = (old.site(), old.first_site()) else {
            return Ok(Replacement::Entry);
        };
        let Some(value) = site.value() else { return Ok(Replacement::Entry) };
        let mut nodes = vec![(value, literal(new, Some(value), speller)?)];

        let stated = stated_type(first.node);
        let declared = stated.unwrap_or_else(|| type_of(old.value));
        let base = base_of(new);
        let needs_no_type = if stated.is_none() && old.site_count() == 1 {
            // The variable gets the type of its literal, but those of a null and a time tell none.
            !matches!(base, None | Some(Base::Time))
        } else {
            holds_exactly(declared, base)
        };
        if needs_no_type || matches!(new, Data::Raw(_)) {
            return Ok(Replacement::Nodes(nodes));
        }

        let ty = match base {
            Some(base) => Type { base, ..declared },
            None => Type { nullable: true, constant: false, ..declared },
        };
        // Other assignments would not fit the new type, and a wide integer has no type to state.
        if old.site_count() > 1 || ty.base == Base::Wide {
            return Ok(Replacement::Entry);
        }
        match (site.node.child(Tag::Annotation), site.node.child(Tag::Assign)) {
            (Some(annotation), _) => nodes.push((annotation, format!(":: {ty}"))),
            (None, Some(keyword)) => nodes.push((keyword, format!(":: {ty} is"))),
            (None, None) => return Ok(Replacement::Entry),
        }
        Ok(Replacement::Nodes(nodes))
    }

    fn is_derived(&self, value: Node<'_>) -> bool {
        matches!(value.tag(), Tag::Reference | Tag::Operation | Tag::Prefix | Tag::Parens)
            && value.has_parent(Tag::Entry)
    }

    /// What an expression gives depends on where it stands. So each is put into the text as a `?`
    /// statement, right before its own statement, and the evaluator reports what those gave.
    fn evaluate(
        &self,
        text: &str,
        _values: Option<&Loaded>,
        questions: &[Question<'_>],
        options: &Options,
    ) -> Vec<Option<Data>> {
        let mut outcomes = vec![None; questions.len()];
        let (text, starts) = with_inspections(text, questions);
        let Ok(mut evaluator) = Evaluator::new(Cursor::new(&text), options, usize::MAX) else {
            return outcomes;
        };
        evaluator.inspected = Some(Vec::new());
        // An expression that fails has no answer, and does not keep the others from having one.
        parse::document(evaluator.cursor, options, 1, &mut evaluator);
        let answers = evaluator.inspected.unwrap_or_default();
        let mut reader = TreeReader::new(evaluator.store.finish());

        for &(start, index) in &starts {
            let Ok(found) = answers.binary_search_by_key(&start, |&(at, _)| at) else { continue };
            reader.seek(answers[found].1);
            let stated = questions[index].derivation.parent().and_then(stated_type);
            outcomes[index] =
                read_data(&mut reader).ok().and_then(|value| stored_as(stated, value));
        }
        outcomes
    }

    fn path_separator(&self) -> Option<&'static str> {
        Some(" -> ")
    }

    fn assignment(
        &self,
        old: Written<'_>,
        declared: &Data,
        new: &Data,
        speller: &Speller<'_>,
    ) -> Result<Option<String>> {
        if old.is_container() || declared.is_container() || new.is_container() {
            return Ok(None);
        }
        // A value does not show whether its variable is `const` or nullable, but its statement may.
        let stated = type_at_literal(old);
        let mut ty = type_of(declared);
        ty.nullable |= stated.is_some_and(|stated| stated.nullable) || old.value.is_null();
        if declared.is_null() {
            ty.base = stated.map(|stated| stated.base).or(base_of(old.value)).unwrap_or(ty.base);
        }
        let fits = matches!(new, Data::Raw(_)) || holds_exactly(ty, base_of(new));
        if !fits || stated.is_some_and(|stated| stated.constant) {
            return Ok(None);
        }
        literal(new, old.site().and_then(|site| site.value()), speller).map(Some)
    }

    fn item_key(&self, index: usize) -> Option<String> {
        Some(format!("_{index}"))
    }

    fn item_index(&self, key: &str) -> Option<usize> {
        types::index_of(key)
    }

    fn empty_list_entry(&self) -> Option<(&'static str, Data)> {
        Some((types::LEN, Data::Number(Num::U64(0))))
    }
}

/// Spells a scalar. A time that takes the place of a number is written as one.
fn literal(new: &Data, old: Option<Node<'_>>, speller: &Speller<'_>) -> Result<String> {
    match new.without_wrappers() {
        Data::Time(millis) if old.is_some_and(|old| old.tag() == Tag::Number) => {
            Ok(format!("{millis}"))
        }
        _ => speller.value(new, &Surroundings::default()),
    }
}

/// The type that a statement or a scope around it states.
fn stated_type(node: Node<'_>) -> Option<Type> {
    let is_typed =
        |node: Node<'_>| node.tag() == Tag::Entry && node.child(Tag::Annotation).is_some();
    let annotation = search::ancestor(node, &is_typed)?.child(Tag::Annotation)?;
    lex::annotation(&mut annotation.cursor()).ok()?
}

/// The type that is stated where a variable's value is spelled out. For a variable that a copy has
/// brought, that is in the original.
fn type_at_literal(variable: Written<'_>) -> Option<Type> {
    stated_type(variable.syntax.token_at(variable.span().start))
}

/// The type that the writer gives a scalar, or `None` for a null.
fn base_of(scalar: &Data) -> Option<Base> {
    Some(match scalar.without_wrappers() {
        Data::Null(_) => return None,
        Data::Bool(_) => Base::Bool,
        Data::F32(_) | Data::Number(Num::F64(_)) => Base::Float,
        Data::Number(number) => match number.to_i128().map(i64::try_from) {
            Some(Ok(integer)) => Base::of_integer(integer),
            _ => Base::Wide,
        },
        Data::Time(_) => Base::Time,
        Data::Date(text) if date::exact_millis(text).is_some() => Base::Time,
        _ => Base::String,
    })
}

/// The type that the writer declares a variable with.
fn type_of(scalar: &Data) -> Type {
    base_of(scalar).map_or(Type { nullable: true, ..Base::String.into() }, Type::from)
}

/// Whether a variable of type `ty` holds a value of the type `base`, or a null, without changing it.
fn holds_exactly(ty: Type, base: Option<Base>) -> bool {
    match base {
        Some(base) => base == ty.base || (base == Base::Int && ty.base == Base::Wide),
        None => ty.nullable,
    }
}

/// What a variable with the `stated` type makes of a value, or `None` if it cannot hold it.
fn stored_as(stated: Option<Type>, value: Data) -> Option<Data> {
    let Some(ty) = stated else { return Some(value) };
    if value.is_container() {
        return None;
    }
    ty.check(base_of(&value)).ok()?;
    Some(match (ty.base, &value) {
        (Base::Float, Data::Number(number)) => Data::Number(Num::F64(number.to_f64())),
        (Base::Time, Data::Number(number)) => Data::Time(number.to_i128()?.try_into().ok()?),
        (Base::Time, Data::Str(text)) => Data::Time(types::parse_time(text).ok()?),
        _ => value,
    })
}

/// `text` with a `?` statement for each question. Also returns where each of those starts, with the
/// index of its question.
fn with_inspections(text: &str, questions: &[Question<'_>]) -> (String, Vec<(usize, usize)>) {
    let mut starts = Vec::with_capacity(questions.len());
    for (index, question) in questions.iter().enumerate() {
        if let Some(at) = question.at {
            starts.push((at, index));
        }
    }
    sort::by_key(&mut starts, |&(at, _)| at);

    let newline = Cursor::new(text).newline();
    let mut out = String::with_capacity(text.len());
    let mut copied_to = 0;
    for (at, index) in &mut starts {
        out.push_str(&text[copied_to..*at]);
        copied_to = core::mem::replace(at, out.len());
        // In parentheses, the expression cannot be taken for the start of a declaration.
        out.push_str(&format!("({}) ?{newline}", questions[*index].derivation.text()));
    }
    out.push_str(&text[copied_to..]);
    (out, starts)
}
