//! Saves a changed value into the text that it came from.
//!
//! [`update`] lets the user's type read the text to learn the old value. [`update_changes`] is given
//! the old value, which other texts or the environment may have had a part in.

use alloc::string::String;

use serde::{Serialize, de::DeserializeOwned};

use super::apply::Editor;
use super::compare::{Basis, ViewOf, compare};
use super::data::Lookup;
use super::equal::{KeyOrder, difference, is_text, reads_as, same};
use super::verify::Baseline;
use super::view::Nulls;
use super::{Editable, Loaded};
use crate::de::load::{self, Runs};
use crate::error::{Error, Result};
use crate::scan::number::Num;
use crate::ser::{self, Data};
use crate::settings::Options;

/// The only part of `update` that is compiled for each of a user's types.
pub(crate) fn update<T: Serialize + DeserializeOwned>(
    language: &'static dyn Editable,
    text: &str,
    value: &T,
    options: &Options,
) -> Result<String> {
    let view = |value: &T| Data::record(&ser::emit(value), options.max_depth);
    let view_of =
        |text: &str| view(&load::from_str(language.source(), text, options, Runs::MayRepeat)?);
    save(language, text, view(value)?, &view_of, options)
}

/// The only part of `update_changes` that is compiled for each of a user's types.
pub(crate) fn update_changes<T: Serialize + ?Sized>(
    language: &'static dyn Editable,
    text: &str,
    before: &T,
    after: &T,
    options: &Options,
) -> Result<String> {
    let view = |value: &T| Data::record(&ser::emit(value), options.max_depth);
    save_changes(language, text, view(before)?, view(after)?, options)
}

/// The options for saving into `text`. A null entry that it cannot hold is left out, as `None` is.
fn options_for_saving(language: &dyn Editable, text: &str, options: &Options) -> Options {
    let options = language.options_for(text, options);
    let omits_nulls = options.omit_nulls || !language.has_null(&options);
    options.omit_nulls(omits_nulls)
}

fn save(
    language: &'static dyn Editable,
    text: &str,
    mut new: Data,
    view_of: ViewOf<'_>,
    options: &Options,
) -> Result<String> {
    let options = options_for_saving(language, text, options);
    let nulls = Nulls::of(language, &options);
    let view_of = |text: &str| {
        let mut view = view_of(text)?;
        nulls.normalize(&mut view);
        Ok(view)
    };
    nulls.normalize(&mut new);

    let edited = {
        let old = view_of(text)?;
        if difference(&old, &new, KeyOrder::Counts).is_none() {
            return Ok(text.into());
        }
        let (loaded, syntax) = Loaded::parse(language, text, &options)?;
        let loaded = language.reshape(loaded, &old, &syntax);
        let editor = Editor::new(language, &loaded, &syntax, &options);
        let change = compare(&editor, &[], &old, &new, Basis::Type(&view_of))?;
        editor.apply(&change)?
    };
    let saved = edited.finish(language, &options);

    let view = view_of(&saved).map_err(Error::without_location)?;
    verify_view(language, &saved, view, &new, &options)?;
    Ok(saved)
}

/// Refuses unless the `view` that the type has of the `saved` text is the value `new`.
fn verify_view(
    language: &'static dyn Editable,
    saved: &str,
    mut view: Data,
    new: &Data,
    options: &Options,
) -> Result<()> {
    if same(&view, new) {
        return Ok(());
    }
    let loaded =
        Loaded::without_sites(language, saved, options).map_err(Error::without_location)?;
    accept_other_forms(&mut view, new, &loaded.value);

    let Some(mut path) = difference(&view, new, KeyOrder::Ignored) else { return Ok(()) };
    path.reverse();
    let hint = "check that the type reads what it writes; a format without null cannot turn a \
                default into `None`";
    Err(Error::unsupported("the text would not load as this value").with_hint(hint).in_path(&path))
}

/// The text need not load as the user's type, so the result is verified as untyped data.
fn save_changes(
    language: &'static dyn Editable,
    text: &str,
    mut before: Data,
    mut after: Data,
    options: &Options,
) -> Result<String> {
    let options = options_for_saving(language, text, options);
    let nulls = Nulls::of(language, &options);
    nulls.normalize(&mut before);
    nulls.normalize(&mut after);

    let (old, syntax) = Loaded::parse(language, text, &options)?;
    if difference(&before, &after, KeyOrder::Counts).is_none() {
        return Ok(text.into());
    }
    let old = language.reshape(old, &before, &syntax);
    let editor = Editor::new(language, &old, &syntax, &options);
    let change = compare(&editor, &[], &before, &after, Basis::Layers)?;
    let edited = editor.apply(&change)?;
    let baseline = Baseline::new(&editor, &edited)?;
    drop(editor);
    drop(syntax);

    let saved = edited.finish(language, &options);
    let (new, syntax) =
        Loaded::parse(language, &saved, &options).map_err(Error::without_location)?;
    baseline.verify(&old, &change, &language.reshape(new, &after, &syntax), &syntax)?;
    drop(syntax);
    Ok(saved)
}

/// Overwrites the scalars of `view` that the type has read back in another form, if the `text` has
/// them just as the type wrote them in `new`. A size that is written as "1024.0 MiB" may read back as
/// "1.0 GiB", and a `Value` reads a block's number as a string. `to_string` could do no better.
fn accept_other_forms(view: &mut Data, new: &Data, text: &Data) {
    if new.is_object() {
        let written = Lookup::of(text);
        let wanted = Lookup::of(new);
        for at in 0..view.entries().map_or(0, <[_]>::len) {
            let key = view.key(at).into_owned();
            if let (Some(new), Some(text)) = (wanted.get(&key), written.get(&key)) {
                accept_other_forms(view.member_mut(at), new, text);
            }
        }
    } else if let (Some(items), Some(written)) = (new.items(), text.items()) {
        let count = view.items().map_or(0, <[_]>::len).min(items.len()).min(written.len());
        for at in 0..count {
            accept_other_forms(view.member_mut(at), &items[at], &written[at]);
        }
    } else if is_as_written(text, new) && (same(view, text) || can_be_rounded(view, new)) {
        *view = new.clone();
    }
}

/// Whether a scalar of the text is `new`. In a block, a number or a bool is its text.
fn is_as_written(text: &Data, new: &Data) -> bool {
    let is_string = is_text(new.without_wrappers());
    same(text, new) || (matches!(text, Data::Str(_)) && !is_string && reads_as(text, new))
}

/// Whether one scalar could be a rounded form of the other. An integer or a bool that does not read
/// back shows that the type ignores or overrules it.
fn can_be_rounded(view: &Data, new: &Data) -> bool {
    let is_inexact = |scalar: &Data| {
        is_text(scalar) || matches!(scalar, Data::F32(_) | Data::Number(Num::F64(_)))
    };
    is_inexact(view.without_wrappers()) && is_inexact(new.without_wrappers())
}
