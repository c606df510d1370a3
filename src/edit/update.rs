//! Saves a changed value into the text that it came from: compare, apply, verify.

use alloc::{string::String, vec::Vec};

use hashbrown::HashMap;
use serde::{Serialize, de::DeserializeOwned};

use super::apply::{References, apply};
use super::compare::Comparer;
use super::equal::{self, Rules};
use super::{Change, Editable, Speller, Written};
use crate::de::load::{self, Runs};
use crate::error::{Error, Result};
use crate::ser::{self, Container, Data, Null};
use crate::settings::Options;
use crate::syntax::SyntaxTree;

pub(crate) fn update<T: Serialize + DeserializeOwned>(
    language: &'static dyn Editable,
    text: &str,
    value: &T,
    options: &Options,
) -> Result<String> {
    let view = |value: &T| Data::record(&ser::emit(value), options.max_depth);
    save(
        language,
        text,
        view(value)?,
        &|text| view(&load::from_str(language.source(), text, options, Runs::MayRepeat)?),
        options,
    )
}

/// `view` gives what the type writes after it has read a text.
fn save(
    language: &'static dyn Editable,
    text: &str,
    mut new: Data,
    view: &dyn Fn(&str) -> Result<Data>,
    options: &Options,
) -> Result<String> {
    let (has_own_null, options) =
        (language.has_null(&Options::new()), language.options_for(text, options));
    let has_null = language.has_null(&options);
    let view = |text: &str| view(text).map(|mut data| (settle(&mut data, has_own_null), data).1);
    settle(&mut new, has_own_null);
    let old = view(text)?;
    if Rules::EXACT.same(&old, &new) {
        return Ok(text.into());
    }
    let syntax = SyntaxTree::parse_valid(language, text, &options)?;
    let mut root = Written::load(language, &syntax, &options)?;
    language.reshape(&mut root, &old);
    let speller = Speller::new(
        language,
        &syntax,
        &options.clone().omit_nulls(options.omit_nulls || !has_null),
    );
    let applied = |change: &Change, references: References<'_>| {
        apply(&syntax, &root, change, &speller, references)
    };

    let ask = |change: &Change| view(&applied(change, References::Override)?.0);
    let (indices, answers) = (Vec::new(), HashMap::new());
    let mut comparer = Comparer {
        language,
        root: (&root, &old),
        ask: &ask,
        has_null,
        omits_none: !has_own_null,
        has_references: speller.has_references(&syntax),
        indices,
        answers,
    };
    let change = comparer.compare(&root, &old, &new).map_err(|error| error.locate(text))?;

    // A draft without references has every value right, and so tells what each of them would give.
    let (mut saved, derived) =
        applied(&change, References::WriteOut).map_err(|error| error.locate(text))?;
    if !derived.is_empty() {
        let outcomes = derived.iter().zip(language.outcomes(&saved, &derived, &options));
        let outcomes =
            outcomes.filter_map(|((node, _), outcome)| Some((node.id, outcome?))).collect();
        saved =
            applied(&change, References::Check(&outcomes)).map_err(|error| error.locate(text))?.0;
    }

    let rules = Rules { ordered: false, has_null, is_textual: language.is_textual() };
    match rules.difference(&view(&saved).map_err(Error::without_location)?, &new) {
        None => Ok(saved),
        Some(path) => Err(Error::unsupported("the text would not load as this value")
            .with_hint("check that the type reads what it writes; a format without null cannot turn a default into `None`")
            .with_path_prefix(path.into_iter().rev())),
    }
}

/// Takes out of a view what would differ from one run to the next, or from what the format writes.
fn settle(data: &mut Data, has_null: bool) {
    match data {
        Data::Null(Null::UnitStruct) if !has_null => {
            *data = Data::Map(Container::Struct, Vec::new())
        }
        Data::Wrapped(_, inner) => settle(inner, has_null),
        Data::Map(_, entries) => entries.iter_mut().for_each(|(_, value)| settle(value, has_null)),
        Data::Seq(container, items) => {
            items.iter_mut().for_each(|item| settle(item, has_null));
            if *container == Container::Set {
                items.sort_by_cached_key(equal::encoded);
            }
        }
        _ => {}
    }
}
