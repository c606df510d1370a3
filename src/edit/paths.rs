//! One operation at one path, as a person would do it: what refers to the value follows it.

use alloc::{format, string::String, vec, vec::Vec};

use super::apply::{References, apply};
use super::equal::Rules;
use super::{Change, Editable, Member, Speller, Written, comments};
use crate::error::{Error, ErrorKind, Result, Segment, words};
use crate::ser::{Container, Data, Null};
use crate::settings::Options;
use crate::syntax::SyntaxTree;

pub(crate) enum Operation<'a> {
    Set(Data),
    Insert(Data),
    Remove,
    /// To this index.
    Move(usize),
    Comment(&'a str),
}

impl<'s> Written<'s> {
    /// The last value on a path that exists, and the indices that lead to it.
    fn reach(&self, path: &[Segment]) -> (&Self, Vec<usize>) {
        let (mut at, mut indices) = (self, Vec::new());
        while let Some(index) = path.get(indices.len()).and_then(|segment| at.position(segment)) {
            at = &at.members[index];
            indices.push(index);
        }
        (at, indices)
    }

    pub(crate) fn find(&self, path: &[Segment]) -> Result<&Self> {
        match self.reach(path) {
            (found, indices) if indices.len() == path.len() => Ok(found),
            (last, indices) => Err(last.lacks(&path[..=indices.len()])),
        }
    }

    /// The error for the last step of a path, which this value does not have.
    fn lacks(&self, path: &[Segment]) -> Error {
        let known: Vec<String> =
            self.members.iter().take(12).map(|member| words::in_backticks(&member.key)).collect();
        let (message, hint) = match path.last() {
            Some(Segment::Key(_)) if !self.is_object() => {
                ("no such key", "what comes before it is no object".into())
            }
            Some(Segment::Key(_)) if known.is_empty() => {
                ("no such key", "the object is empty".into())
            }
            Some(Segment::Key(_)) => {
                ("no such key", format!("the object has {}", known.join(", ")))
            }
            _ if self.is_object() || !self.is_container() => {
                ("no such item", "what comes before it is no array".into())
            }
            _ => ("no such item", format!("the array has {}", self.members.len())),
        };
        Error::new(ErrorKind::MissingField, message)
            .with_hint(hint)
            .with_path_prefix(path.iter().cloned())
    }
}

/// The text after an operation. It is valid, and has the value at the path.
pub(crate) fn perform(
    language: &'static dyn Editable,
    text: &str,
    options: &Options,
    path: &[Segment],
    operation: Operation<'_>,
) -> Result<String> {
    let syntax = SyntaxTree::parse_valid(language, text, options)?;
    let (root, speller) =
        (Written::load(language, &syntax, options)?, Speller::new(language, &syntax, options));
    let in_path = |error: Error| error.with_path_prefix(path.iter().cloned());
    let is_key = matches!(path.last(), Some(Segment::Key(_)));
    let operation = match operation {
        Operation::Comment(comment) => {
            let site = root.find(path)?.site().ok_or_else(|| {
                in_path(
                    Error::unsupported("this value is written elsewhere")
                        .with_hint("give the comment to what it comes from"),
                )
            })?;
            return comments::with_comment(site, comment, &speller)
                .map_err(|error| in_path(error).locate(text));
        }
        // As in writing, a field that is `None` is left out where the format has no null of its own.
        Operation::Set(data)
            if is_key
                && matches!(data.without_wrappers(), Data::Null(Null::None))
                && !language.has_null(&Options::new()) =>
        {
            if root.find(path).is_err() {
                return Ok(text.into());
            }
            Operation::Remove
        }
        operation => operation,
    };
    let change = plan(&root, path, &operation)?;
    let edited = apply(&syntax, &root, &change, &speller, References::Override)
        .map_err(|error| error.locate(text))?
        .0;

    // Where nothing follows from other values, all of the new value is known.
    let whole = (!speller.has_references(&syntax))
        .then(|| change.result(&root))
        .filter(Data::reads_back_untyped);

    let syntax =
        SyntaxTree::parse_valid(language, &edited, options).map_err(Error::without_location)?;
    let after = Written::load(language, &syntax, options).map_err(Error::without_location)?;
    let parent = &path[..path.len().saturating_sub(1)];
    let count =
        |root: &Written<'_>| root.find(parent).map(|container| container.members.len()).ok();
    let rules = Rules { ordered: false, has_null: false, is_textual: language.is_textual() };
    let is_done = match &operation {
        Operation::Set(data) | Operation::Insert(data) => after
            .find(path)
            .is_ok_and(|found| !data.reads_back_untyped() || rules.same(&found.to_data(), data)),
        Operation::Remove => count(&after) < count(&root) && count(&after).is_some(),
        _ => count(&after) == count(&root),
    };
    if is_done && whole.is_none_or(|whole| rules.same(&after.to_data(), &whole)) {
        return Ok(edited.clone());
    }
    Err(in_path(
        Error::unsupported("the text would not load with just this change")
            .with_hint("set the value that holds it, or the one that it comes from"),
    ))
}

fn plan(root: &Written<'_>, path: &[Segment], operation: &Operation<'_>) -> Result<Change> {
    let (last, mut indices) = root.reach(path);
    if let (Operation::Set(data), true) = (operation, indices.len() == path.len()) {
        return Ok(Change::Set(data.clone()).inside(root, &indices));
    }
    let refusal = |why: &str, hint: &str| {
        Error::unsupported(String::from(why))
            .with_hint(String::from(hint))
            .with_path_prefix(path.iter().cloned())
    };
    if let Some(rest @ [first, ..]) = path.get(indices.len()..) {
        let (Operation::Set(data) | Operation::Insert(data)) = operation else {
            return Err(last.lacks(&path[..=indices.len()]));
        };
        let nest = |inner: Data, segment: &Segment| match segment {
            Segment::Key(key) => {
                Ok(Data::Map(Container::Struct, vec![(Data::Str(key.clone()), inner)]))
            }
            Segment::Index(0) => Ok(Data::Seq(Container::List, vec![inner])),
            Segment::Index(_) => {
                Err(refusal("no such item", "a new array starts with the index 0"))
            }
        };
        let mut members = Member::all(last, &Change::Follow);
        let inner = rest[1..].iter().try_rfold(data.clone(), nest)?;
        match first {
            _ if last.value.is_null() => {
                return Ok(Change::Set(nest(inner, first)?).inside(root, &indices));
            }
            Segment::Key(key) if last.is_object() => members.push(Member::new(key, inner)),
            Segment::Index(index)
                if last.is_container() && !last.is_object() && *index == members.len() =>
            {
                members.push(Member::new("", inner))
            }
            _ => return Err(last.lacks(&path[..=indices.len()])),
        }
        return Ok(Change::Members(members).inside(root, &indices));
    }
    let index = indices
        .pop()
        .ok_or_else(|| refusal("the root is no member of anything", "name a key or an index"))?;
    let container = root.find(&path[..indices.len()])?;
    let mut members = Member::all(container, &Change::Follow);
    match operation {
        Operation::Insert(_) if container.is_object() => {
            return Err(refusal("this key is there already", "use `set` to replace its value"));
        }
        Operation::Insert(data) => members.insert(index, Member::new("", data.clone())),
        Operation::Move(to) if *to >= members.len() => {
            return Err(refusal(
                "there is no such place to move to",
                &format!("the last index is {}", members.len() - 1),
            ));
        }
        Operation::Move(to) => {
            let moved = members.remove(index);
            members.insert(*to, moved);
        }
        _ if container.is_object() => members.retain(|member| member.key(container) != last.key),
        _ => drop(members.remove(index)),
    }
    Ok(Change::Members(members).inside(root, &indices))
}
