//! Compares what a type has read from a text with what it is to read, and gives the change.
//!
//! Both are *views*: what the type's `Serialize` writes. What the text has besides is left alone.

mod lists;
mod objects;

use alloc::{string::String, vec::Vec};

use hashbrown::HashMap;

use super::equal::Rules;
use super::{Change, Editable, Member, Written};
use crate::error::Result;
use crate::scan::date::DateParts;
use crate::scan::number::Num;
use crate::ser::Data;
use crate::value::Value;

/// Gives the view of the text after a change, for the few things that only the type can tell.
pub(super) type Ask<'a> = &'a dyn Fn(&Change) -> Result<Data>;

pub(super) struct Comparer<'a, 's> {
    pub language: &'a dyn Editable,
    pub root: (&'a Written<'s>, &'a Data),
    pub ask: Ask<'a>,
    pub has_null: bool,
    /// A field that is `None` is left out, even if there is null.
    pub omits_none: bool,
    /// The text has references, so a value can change without its text.
    pub has_references: bool,
    /// The way from the root to the value being compared.
    pub indices: Vec<usize>,
    /// What the type has told, by the names that the question was about.
    pub answers: HashMap<String, bool>,
}

impl Comparer<'_, '_> {
    pub fn compare(&mut self, text: &Written<'_>, old: &Data, new: &Data) -> Result<Change> {
        let is_same = Rules::EXACT.same(old, new);
        if is_same && !self.has_references {
            return Ok(Change::Follow);
        }
        match (old.without_wrappers(), new.without_wrappers(), &text.value) {
            (Data::Map(_, old), Data::Map(container, new), Value::Object(_)) => {
                self.entries(text, *container, old, new)
            }
            (Data::Map(_, old), Data::Map(container, new), Value::Array(_))
                if container.is_map() =>
            {
                self.pairs(text, *container, old, new)
            }
            (Data::Seq(_, old), Data::Seq(container, new), Value::Array(_)) => {
                self.items(text, *container, old, new)
            }
            _ if is_same => Ok(Change::Keep),
            (old, new, _) => {
                Ok(Change::Set(self.adapted(&text.value, old, new).unwrap_or_else(|| new.clone())))
            }
        }
    }

    fn member(
        &mut self,
        container: &Written<'_>,
        origin: usize,
        old: &Data,
        new: &Data,
    ) -> Result<Member> {
        self.indices.push(origin);
        let change = self.compare(&container.members[origin], old, new);
        self.indices.pop();
        Ok(Member::old(origin, change?))
    }

    /// A date, a time or a typed integer stays one, even if the Rust type sees it as text or as a float.
    fn adapted(&self, text: &Value, old: &Data, new: &Data) -> Option<Data> {
        let is_time = text.as_number().is_some_and(|number| number.millis().is_some());
        match (text, old, new) {
            (Value::Datetime(_), Data::Str(_), Data::Str(new)) => {
                DateParts::parse(new).ok().map(|_| Data::Date(new.clone()))
            }
            (_, Data::Str(_), Data::Str(new)) if is_time => {
                DateParts::parse(new).ok()?.millis().ok().map(Data::Time)
            }
            (_, _, Data::Number(new)) if is_time => new.to_i128()?.try_into().ok().map(Data::Time),
            (Value::Number(number), Data::Number(Num::F64(_)), Data::Number(Num::F64(new)))
                if !number.is_f64() && self.language.item_key(0).is_some() =>
            {
                (f64::from(*new as i32).to_bits() == new.to_bits())
                    .then(|| Data::Number(i64::from(*new as i32).into()))
            }
            _ => None,
        }
    }

    /// Asks about the text with other members in the object being compared.
    fn answer(
        &mut self,
        about: String,
        members: impl FnOnce() -> Vec<Member>,
        is_yes: impl FnOnce(Result<Data>) -> bool,
    ) -> bool {
        let (ask, root, indices) = (self.ask, self.root.0, &self.indices);
        *self
            .answers
            .entry(about)
            .or_insert_with(|| is_yes(ask(&Change::Members(members()).inside(root, indices))))
    }
}
