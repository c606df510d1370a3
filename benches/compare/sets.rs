//! The rows of the tables. Every result is checked here, before any is timed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hint::black_box;

use nesl::Format;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::contender::{ALL, Contender};
use crate::corpus::{self, Canada, Catalog, Twitter};
use crate::generated::{self, Config, Services, Source, Sources};
use crate::measure::Job;

/// A string that borrows where the format lets it.
#[derive(Debug, PartialEq, serde_derive::Serialize, serde_derive::Deserialize)]
#[serde(transparent)]
struct Borrowed<'a>(#[serde(borrow)] Cow<'a, str>);

pub const TABLES: [&str; 5] =
    ["read owned structs", "read borrowed structs", "read Value", "write structs", "write Value"];

type Jobs = [Option<Job<'static>>; TABLES.len()];

/// A data set: for each table, the baseline's job and then each contender's, if it can do it.
pub struct Set {
    pub name: &'static str,
    pub jobs: Vec<Jobs>,
}

impl Set {
    fn new<Owned, Borrowing>(name: &'static str, value: Owned) -> Self
    where
        Owned: Serialize + DeserializeOwned + PartialEq + 'static,
        Borrowing: Serialize + Deserialize<'static>,
    {
        let value: &Owned = Box::leak(Box::new(value));
        let jobs = |contender: Contender| -> Jobs {
            let pairs = contender.write(value, false).is_none();
            let Some(text) = contender.write(value, pairs) else {
                assert!(contender == Contender::Ours(Format::Heredoc), "cannot write {name}");
                return Jobs::default();
            };
            let text: &str = text.leak();
            assert!(
                contender.read::<Owned>(text).as_ref() == Some(value),
                "{name} does not read back"
            );
            let borrowed: Borrowing = contender.read(text).expect("cannot borrow");
            assert!(
                contender.write(&borrowed, pairs).as_deref() == Some(text),
                "{name} differs when borrowed"
            );
            let untyped = match contender {
                Contender::Ours(_) => Some(untyped::<nesl::Value, Owned>(contender, text, value)),
                Contender::Sonic => Some(untyped::<sonic_rs::Value, Owned>(contender, text, value)),
                Contender::Toml => Some(untyped::<toml::Value, Owned>(contender, text, value)),
                // Its `Value` turns structs into maps, so the result cannot be checked.
                Contender::Ron => None,
                _ => Some(untyped::<serde_json::Value, Owned>(contender, text, value)),
            };
            let (read_value, write_value) = untyped.unzip();
            [
                Some(reading::<Owned>(contender, text)),
                Some(reading::<Borrowing>(contender, text)),
                read_value,
                Some(writing(contender, value, pairs)),
                write_value,
            ]
        };
        let contenders =
            [Contender::PrettyJson].into_iter().chain(ALL.map(|(_, contender)| contender));
        Self { name, jobs: contenders.map(jobs).collect() }
    }
}

pub fn reading<T: Deserialize<'static>>(contender: Contender, text: &'static str) -> Job<'static> {
    Box::new(move || drop(black_box(contender.read::<T>(black_box(text)))))
}

fn writing<T: Serialize>(contender: Contender, value: &'static T, pairs: bool) -> Job<'static> {
    Box::new(move || drop(black_box(contender.write(black_box(value), pairs))))
}

fn untyped<V, T>(
    contender: Contender,
    text: &'static str,
    typed: &T,
) -> (Job<'static>, Job<'static>)
where
    V: Serialize + DeserializeOwned + 'static,
    T: DeserializeOwned + PartialEq,
{
    let value: &V = Box::leak(Box::new(contender.read(text).expect("cannot read a value")));
    let written = contender.write(value, false).expect("cannot write a value");
    assert!(contender.read::<T>(&written).as_ref() == Some(typed), "a value does not read back");
    (reading::<V>(contender, text), writing(contender, value, false))
}

pub fn all() -> Vec<Set> {
    fn public<T: DeserializeOwned>(name: &str) -> Option<T> {
        corpus::json(name)
            .map(|json| serde_json::from_str(&json).expect("the corpus is not as expected"))
    }
    let sets = [
        Some(Set::new::<_, Config<Borrowed>>("config", generated::config())),
        Some(Set::new::<_, Services<Borrowed>>("services", generated::services(1800))),
        Some(Set::new::<_, Sources<Borrowed>>("source code", generated::sources())),
        Some(Set::new::<_, Source<Borrowed>>("one source file", generated::source_file())),
        Some(Set::new::<_, BTreeMap<String, Borrowed>>("long lines", generated::prose())),
        public("twitter")
            .map(|value| Set::new::<Twitter<String>, Twitter<Borrowed>>("twitter", value)),
        public("citm_catalog")
            .map(|value| Set::new::<Catalog<String>, Catalog<Borrowed>>("citm_catalog", value)),
        public("canada").map(|value| Set::new::<Canada<String>, Canada<Borrowed>>("canada", value)),
    ];
    sets.into_iter().flatten().collect()
}
