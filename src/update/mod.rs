//! Saves a changed value into the text that it came from.
//!
//! What the text loads as and what it should load as give a [`Goal`] for the document. Each
//! [`Round`] parses the text, compares it with the goal and edits it, until nothing is left. It
//! takes several rounds because an edit changes what references give, and a reference is replaced
//! only once it is certain to be wrong.

mod align;
mod compare;
mod document;
mod goal;
mod layout;
mod round;
mod spell;

use alloc::{string::String, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};

pub(crate) use document::Document;
pub(crate) use spell::Place;

use crate::de::Source;
use crate::de::load::{self, Runs};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::Cursor;
use crate::ser::{self, Container, Data, Input, Null};
use crate::tree::outline::Edit;
use crate::tree::{Id, Kind, Tree};
use crate::{Options, Value};
use compare::same;
use goal::{Effort, Goal, Planner};
use round::Round;

/// From this round on, references no longer wait for those they depend on.
const PATIENT_ROUNDS: usize = 16;
const MAX_ROUNDS: usize = 48;

/// How a format spells entries. All else about updating is shared.
pub(crate) trait Dialect: Sized {
    const SOURCE: &Source;
    const HAS_NULL: bool = true;
    const WRITE: fn(Input<'_>, &Options) -> Result<String>;
    /// What the format needs to know about a document besides its tree.
    type Notes;

    /// The width of a level in canonical text.
    const INDENT: usize;
    /// Items on lines of their own need commas.
    const ITEM_COMMAS: bool = false;
    /// Members can share a line, with commas between them.
    const INLINE: bool = true;
    /// Every date is written as one, and none as a string.
    const ALL_DATES: bool = false;
    /// In a format whose items are entries, the name of an item.
    const ITEM_NAME: Option<fn(usize) -> String> = None;

    /// Parses a text with its outline.
    fn outline(text: &str) -> Result<(Tree<'_>, Self::Notes)>;

    /// Where the comment at the cursor ends, if one starts there.
    fn comment_end(cursor: &Cursor<'_>) -> Option<usize>;

    /// What to write for `new` in place of a scalar of `kind` that the Rust type saw as `old`.
    fn adapt(_kind: Kind, _old: &Value, _new: &Value) -> Option<Value> {
        None
    }

    /// A scalar for which canonical text will not do in this place.
    fn scalar(_value: &Value, _place: &Place<'_>) -> Option<String> {
        None
    }

    /// Keeps an edit from changing how the format splits the text next to it.
    fn keep_apart(_cursor: &Cursor<'_>, _edit: &mut Edit) {}

    /// The edit that gives a node another value, and whether that changes its declared type.
    /// Without one, its whole entry is written anew.
    fn replace(
        document: &Document<'_, Self>,
        node: Id,
        value: &Value,
        place: &Place<'_>,
    ) -> Result<Option<(Vec<Edit>, bool)>> {
        let text = spell::value::<Self>(value, place)?;
        Ok(Some((alloc::vec![Edit::new(document.tree[node].span.range(), text)], false)))
    }
}

/// Defines the public `update` of a format.
macro_rules! entry_point {
    ($dialect:ty, $module:literal, $before:literal, $after:literal) => {
        /// Rewrites `text` so that it loads as `value`, and changes no more than that takes.
        ///
        /// Comments, layout and the spelling of unchanged values stay. So do keys that `T` does
        /// not know, and references that still give the right value. A default that the text
        /// leaves out is written only if it has changed.
        ///
        /// ```
        /// #[derive(serde::Serialize, serde::Deserialize)]
        /// struct Server { port: u16 }
        ///
        #[doc = concat!("let text = ", stringify!($before), ";")]
        #[doc = concat!("let saved = ", $module, "::update(text, &Server { port: 443 })?;")]
        #[doc = concat!("assert_eq!(saved, ", stringify!($after), ");")]
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// If `text` does not load as a `T`, if the format cannot hold a changed part, or if the
        /// result would not read back equal to `value`, which is checked.
        pub fn update<T>(text: &str, value: &T) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + serde::de::DeserializeOwned,
        {
            $crate::update::update::<$dialect, T>(text, value)
        }
    };
}
pub(crate) use entry_point;

pub(crate) fn update<D: Dialect, T: Serialize + DeserializeOwned>(
    text: &str,
    value: &T,
) -> Result<String> {
    let options = Options::new().map_pairs(true);
    fn settle(data: &mut Data, has_null: bool) {
        match data {
            Data::Null(Null::UnitStruct) if !has_null => {
                *data = Data::Map(Container::Struct, Vec::new())
            }
            Data::Wrapped(_, inner) => settle(inner, has_null),
            Data::Map(_, entries) => {
                entries.iter_mut().for_each(|(_, value)| settle(value, has_null))
            }
            Data::Seq(container, items) => {
                items.iter_mut().for_each(|item| settle(item, has_null));
                if *container == Container::Set {
                    items.sort_by_cached_key(|item| alloc::format!("{item:?}"));
                }
            }
            _ => {}
        }
    }
    let view = |value: &T| {
        let mut data = Data::record(&ser::emit(value), options.max_depth)?;
        settle(&mut data, D::HAS_NULL);
        crate::value::write::to_value(Input::Recorded(&data), &options)
    };
    rewrite::<D>(text, &view(value)?, &|text| {
        view(&load::from_str(D::SOURCE, text, &options, Runs::MayRepeat)?)
    })
}

/// `load` gives what the Rust type makes of a text.
fn rewrite<D: Dialect>(
    text: &str,
    new: &Value,
    load: &dyn Fn(&str) -> Result<Value>,
) -> Result<String> {
    let old = load(text)?;
    if same(&old, new) {
        return Ok(text.into());
    }
    let mut first_error = None;
    for effort in Effort::ALL {
        let result = attempt::<D>(text, &old, new, effort).and_then(|result| {
            let loaded = load(&result).map_err(Error::unplaced)?;
            compare::difference::<D>(&loaded, new).map_or(Ok(result), Err)
        });
        match result {
            Ok(result) => return Ok(result),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(unsettled))
}

fn attempt<D: Dialect>(text: &str, old: &Value, new: &Value, effort: Effort) -> Result<String> {
    let mut text = String::from(text);
    let mut goal: Option<Goal> = None;
    for round in 0..MAX_ROUNDS {
        let document = Document::<D>::parse(&text).map_err(Error::unplaced)?;
        let goal = goal.get_or_insert_with(|| {
            Planner { document: &document, effort }.plan(document.tree.root, old, new)
        });
        let edits = Round::edits(&document, goal, effort, round < PATIENT_ROUNDS)?;
        if edits.is_empty() {
            drop(document);
            return Ok(text);
        }
        let edits = edits.into_iter().map(|edit| document.kept_apart(edit)).collect();
        let mut edited = Edit::apply(edits, &text);
        // A CR in a string would end a line in a text that has no LF.
        if document.cursor.newline() != "\r" && edited.contains('\r') && !edited.contains('\n') {
            edited.push_str(if edited.ends_with('\r') { "\r\n" } else { "\n" });
        }
        drop(document);
        text = edited;
    }
    Err(unsettled())
}

fn unsettled() -> Error {
    Error::new(ErrorKind::Unsupported, "no edit of the text gives this value")
        .help("write it anew with `to_string`")
}
