//! A new member has dates where the old members have them, although serde gives only strings.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, Utc};
use nesl::Format::{self, Nesl, Para};
use nesl::{Document, Options, Value};
use serde::{Serialize, de::DeserializeOwned};

use crate::support::{read, types};

types! {
    struct Days<T> { days: T }
    struct Visit { on: Option<String>, by: String }
}

/// The text after `change`, which `update` and `update_changes` have to agree on.
fn saved<T>(format: Format, text: &str, change: impl Fn(&mut T)) -> String
where
    T: Serialize + DeserializeOwned,
{
    let before: Days<T> = read(format, text).unwrap();
    let mut after: Days<T> = read(format, text).unwrap();
    change(&mut after.days);

    let saved = Options::new().update(format, text, &after).unwrap();
    assert_eq!(Options::new().update_changes(format, text, &before, &after).unwrap(), saved);
    saved
}

fn with_string(format: Format, text: &str, item: &str) -> String {
    saved(format, text, |days: &mut Vec<String>| days.push(item.into()))
}

const TIMES: &str = "days -> {\n    _0 :: time is \"2030-01-31T00:00:00Z\"\n}\n";

#[test]
fn a_new_item_in_a_list_of_dates_is_a_date() {
    let add_day = |days: &mut Vec<NaiveDate>| days.push("2030-02-01".parse().unwrap());
    assert_eq!(
        saved(Nesl, "days = [d:2030-01-31]\n", add_day),
        "days = [d:2030-01-31, d:2030-02-01]\n"
    );

    let add_time =
        |days: &mut Vec<DateTime<Utc>>| days.push("2030-02-01T08:00:00Z".parse().unwrap());
    assert_eq!(
        saved(Para, TIMES, add_time),
        TIMES.replace('}', "    _1 :: time is \"2030-02-01T08:00:00Z\"\n}")
    );
}

#[test]
fn so_is_a_new_entry_in_a_map_of_dates() {
    let add = |days: &mut BTreeMap<String, String>| {
        days.insert("b".into(), "2030-02-01".into());
    };
    assert_eq!(
        saved(Nesl, "days = { a = d:2030-01-31 }\n", add),
        "days = { a = d:2030-01-31, b = d:2030-02-01 }\n"
    );
}

#[test]
fn a_new_object_has_dates_in_the_same_fields() {
    let add = |visits: &mut Vec<Visit>| {
        visits.push(Visit { on: Some("2030-02-01".into()), by: "2030-02-02".into() });
    };
    assert_eq!(
        saved(Nesl, "days = [{ by = :bob }, { on = d:2030-01-31, by = :ann }]\n", add),
        "days = [{ by = :bob }, { on = d:2030-01-31, by = :ann }, \
         { on = d:2030-02-01, by = :2030-02-02 }]\n"
    );
}

#[test]
fn a_string_stays_one_if_it_is_no_date_or_the_list_is_mixed() {
    assert_eq!(
        with_string(Nesl, "days = [d:2030-01-31]\n", "never"),
        "days = [d:2030-01-31, :never]\n"
    );
    assert_eq!(
        with_string(Nesl, "days = [:never, d:2030-01-31]\n", "2030-02-01"),
        "days = [:never, d:2030-01-31, :2030-02-01]\n"
    );
}

#[test]
fn a_string_that_a_time_would_alter_stays_one() {
    assert_eq!(
        with_string(Para, TIMES, "2030-02-01"),
        TIMES.replace('}', "    _1 :: string is \"2030-02-01\"\n}")
    );
}

#[test]
fn a_type_that_tells_dates_from_strings_gets_what_it_asks_for() {
    let add = |days: &mut Vec<Value>| days.push("2030-02-01".into());
    assert_eq!(saved(Nesl, "days = [d:2030-01-31]\n", add), "days = [d:2030-01-31, :2030-02-01]\n");
}

#[test]
fn a_document_adds_dates_to_a_list_of_them() {
    let mut document = Document::parse(Nesl, "days = [d:2030-01-02]\n").unwrap();
    document.insert("days[0]", "2030-01-01").unwrap();
    document.set("days[2]", "2030-01-03").unwrap();
    assert_eq!(document.as_str(), "days = [d:2030-01-01, d:2030-01-02, d:2030-01-03]\n");

    let mut document = Document::parse(Nesl, "a = [d:2030-01-01]\nb = $a\n").unwrap();
    document.set("b", &["2030-01-02", "2030-01-03"]).unwrap();
    document.set("a", &["2030-01-01", "2030-01-04"]).unwrap();
    assert_eq!(
        document.as_str(),
        "a = [d:2030-01-01, d:2030-01-04]\nb = [d:2030-01-02, d:2030-01-03]\n"
    );

    let mut document = Document::parse(Para, TIMES).unwrap();
    document.insert("days[1]", "2030-02-01T08:00:00Z").unwrap();
    assert!(document.as_str().contains("_1 :: time is"), "{document}");
}

#[test]
fn a_document_does_not_take_an_object_for_a_map_of_dates() {
    let mut document = Document::parse(Nesl, "since = d:2030-01-01\n").unwrap();
    document.set("tag", "2030-01-02").unwrap();
    assert_eq!(document.as_str(), "since = d:2030-01-01\ntag = :2030-01-02\n");
}
