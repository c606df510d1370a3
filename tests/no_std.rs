//! Trial readings without the feature `std`, where only the error that a type returns is seen.
//!
//! Run it with `cargo test --no-default-features --test no_std`. With `std`, the same tests expect
//! the results that the record of swallowed errors makes possible.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

const HAS_RECORD: bool = cfg!(feature = "std");

/// Reads a block that has one entry for each key and string.
fn block<T: DeserializeOwned>(entries: &[(&str, &str)]) -> nesl::Result<T> {
    let entries: std::collections::BTreeMap<_, _> = entries.iter().copied().collect();
    nesl::block::from_str(&nesl::block::to_string(&entries)?)
}

#[derive(Debug, PartialEq, Deserialize)]
struct Flat<T> {
    #[serde(flatten)]
    rest: T,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Parcel {
    zip: String,
    boxes: u32,
    fragile: bool,
}

const PARCEL: &[(&str, &str)] = &[("zip", "01234"), ("boxes", "2"), ("fragile", "true")];

fn parcel() -> Parcel {
    Parcel { zip: "01234".into(), boxes: 2, fragile: true }
}

#[test]
fn flatten_gets_numbers_and_keeps_text() {
    assert_eq!(block::<Flat<Parcel>>(PARCEL).unwrap().rest, parcel());
}

#[test]
fn an_internally_tagged_enum_gets_numbers_and_keeps_text() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "action")]
    enum Call {
        Ship(Parcel),
    }
    let entries = [PARCEL, &[("action", "Ship")]].concat();
    assert_eq!(block::<Call>(&entries).unwrap(), Call::Ship(parcel()));
}

#[test]
fn a_long_list_is_read_one_window_at_a_time() {
    #[derive(Debug, PartialEq, serde::Serialize, Deserialize)]
    struct Rows {
        code: String,
        rows: Vec<u32>,
    }
    let rows = Rows { code: "7".into(), rows: (0..2000).collect() };
    let text = nesl::block::to_string(&rows).unwrap();
    assert_eq!(nesl::block::from_str::<Flat<Rows>>(&text).unwrap().rest, rows);
}

#[test]
fn a_para_time_reaches_a_flattened_string() {
    #[derive(Deserialize)]
    struct Event {
        at: String,
    }
    let event: Flat<Event> =
        nesl::para::from_str("at :: time is \"2030-01-02T03:04:05Z\"").unwrap();
    assert_eq!(event.rest.at, "2030-01-02T03:04:05Z");
}

#[test]
fn a_leaf_that_fits_in_neither_reading_is_an_error_at_its_place() {
    let error = block::<Flat<Parcel>>(&[("zip", "1"), ("boxes", "-2"), ("fragile", "true")]);
    assert_eq!(error.unwrap_err().path(), "boxes");
}

#[test]
fn an_error_that_leaves_a_value_is_seen_before_it_is_swallowed() {
    #[derive(Deserialize)]
    struct Order {
        parcel: Flat<Parcel>,
    }
    struct Lenient(Option<Order>);
    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(Order::deserialize(deserializer).ok()))
        }
    }

    let entries: std::collections::BTreeMap<_, _> = PARCEL.iter().copied().collect();
    let order = std::collections::BTreeMap::from([("parcel", entries)]);
    let Lenient(order) = nesl::block::from_str(&nesl::block::to_string(&order).unwrap()).unwrap();
    assert_eq!(order.unwrap().parcel.rest, parcel());
}

#[test]
fn a_flattened_option_needs_the_record() {
    let read = block::<Flat<Option<Parcel>>>(PARCEL).unwrap().rest;
    assert_eq!(read, HAS_RECORD.then(parcel));
}

#[test]
fn an_untagged_enum_needs_the_record() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum Call {
        Ship(Parcel),
    }
    assert_eq!(block::<Call>(PARCEL).ok(), HAS_RECORD.then(|| Call::Ship(parcel())));
}
