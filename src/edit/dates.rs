//! Writes a string in a new member as a date, if the old members have dates in its place.
//!
//! serde has no dates, so chrono and jiff write theirs as strings. The text shows what is meant:
//!
//! ```text
//! [{ on = d:2030-01-31, by = :ann }]      a new item gets a date for `on`, and a string for `by`
//! ```
//!
//! A *field* is the way from a member down to one of its values. It has the keys on that way but not
//! the indices, so all items of an inner list share one field.

use hashbrown::HashSet;

use super::Editable;
use super::equal::{Fingerprint, Fingerprinter};
use crate::ser::Data;

/// The field that leads from a member to the member itself.
const WHOLE_MEMBER: Fingerprint = 0;

/// The fields in which the members of one container have dates, and nothing else but nulls.
#[derive(Default)]
pub(super) struct DateFields {
    hasher: Fingerprinter,
    fields: HashSet<Fingerprint>,
}

impl DateFields {
    /// Finds the fields in a container of the text. `view` is that container as the user's type
    /// writes it, where there is such a type.
    pub fn of(text: &Data, view: Option<&Data>) -> Self {
        let mut dates = Self::default();
        let Self { hasher, fields } = &mut dates;
        let is_date = |value: &Data| matches!(value, Data::Date(_) | Data::Time(_));

        visit_members(hasher, text, &mut |field, value| {
            if is_date(value) {
                fields.insert(field);
            }
        });
        if fields.is_empty() {
            return dates;
        }
        visit_members(hasher, text, &mut |field, value| {
            if !is_date(value) {
                fields.remove(&field);
            }
        });

        // A type that does not see a date as a string, such as `Value`, gets what it asks for.
        if let Some(view) = view {
            visit_members(hasher, view, &mut |field, value| {
                if !matches!(value, Data::Str(_)) {
                    fields.remove(&field);
                }
            });
        }
        dates
    }

    /// Turns the strings in these fields of a new member into dates, where they read back the same.
    pub fn convert(&self, language: &dyn Editable, member: &mut Data) {
        if !self.fields.is_empty() {
            self.convert_field(language, WHOLE_MEMBER, member);
        }
    }

    fn convert_field(&self, language: &dyn Editable, field: Fingerprint, value: &mut Data) {
        if let Data::Str(text) = value.without_wrappers()
            && self.fields.contains(&field)
            && let Some(date) = language.exact_date(text)
        {
            *value = date;
        }
        for at in 0..value.member_count() {
            let inner = inner_field(&self.hasher, field, value, at);
            self.convert_field(language, inner, value.member_mut(at));
        }
    }
}

/// Is given each value that is not null, with its field.
type Visit<'a> = &'a mut dyn FnMut(Fingerprint, &Data);

fn visit_members(hasher: &Fingerprinter, container: &Data, visit: Visit<'_>) {
    for at in 0..container.member_count() {
        visit_field(hasher, WHOLE_MEMBER, container.member(at), visit);
    }
}

fn visit_field(hasher: &Fingerprinter, field: Fingerprint, value: &Data, visit: Visit<'_>) {
    if !value.is_null() {
        visit(field, value.without_wrappers());
    }
    for at in 0..value.member_count() {
        visit_field(hasher, inner_field(hasher, field, value, at), value.member(at), visit);
    }
}

/// The field of the member at `index` in `container`, whose own field is `outer`.
fn inner_field(
    hasher: &Fingerprinter,
    outer: Fingerprint,
    container: &Data,
    index: usize,
) -> Fingerprint {
    let step = match container.entries() {
        Some(entries) => hasher.key(&entries[index].0),
        None => 0,
    };
    hasher.pair(outer, step)
}
