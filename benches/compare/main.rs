//! Speed relative to serde_json on pretty JSON, as Markdown tables. Arguments choose tables by
//! words of their titles: `cargo bench -- write`.

mod contender;
mod corpus;
mod generated;
mod measure;
mod structs;

use std::borrow::Cow;
use std::hint::black_box;

use nesl::{Format, Options};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use contender::{ALL, Contender};
use generated::Fleet;
use measure::{Job, geometric_mean, speedup};

/// A string that borrows where the format lets it.
#[derive(Debug, PartialEq, serde_derive::Serialize, serde_derive::Deserialize)]
#[serde(transparent)]
struct Borrowed<'a>(#[serde(borrow)] Cow<'a, str>);

const TABLES: [&str; 5] =
    ["read owned structs", "read borrowed structs", "read Value", "write structs", "write Value"];

/// A data set: for each table, the baseline's job and then each contender's, if it can do it.
struct Set {
    name: &'static str,
    jobs: Vec<[Option<Job<'static>>; TABLES.len()]>,
}

impl Set {
    /// Every result is checked here, before any is timed.
    fn new<Owned, Borrowing>(name: &'static str, value: Owned) -> Self
    where
        Owned: Serialize + DeserializeOwned + PartialEq + 'static,
        Borrowing: Serialize + Deserialize<'static>,
    {
        let value: &Owned = Box::leak(Box::new(value));
        let jobs = |contender: Contender| -> [Option<Job<'static>>; TABLES.len()] {
            let options =
                Options::new().map_pairs(contender.write(value, &Options::new()).is_none());
            let options: &Options = Box::leak(Box::new(options));
            let text: &str = contender
                .write(value, options)
                .unwrap_or_else(|| panic!("cannot write {name}"))
                .leak();
            assert!(
                contender.read::<Owned>(text).as_ref() == Some(value),
                "{name} does not read back"
            );
            let borrowed: Borrowing = contender.read(text).expect("cannot borrow");
            assert!(
                contender.write(&borrowed, options).as_deref() == Some(text),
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
                Some(writing(contender, value, options)),
                write_value,
            ]
        };
        let contenders =
            [Contender::PrettyJson].into_iter().chain(ALL.map(|(_, contender)| contender));
        Self { name, jobs: contenders.map(jobs).collect() }
    }
}

fn reading<T: Deserialize<'static>>(contender: Contender, text: &'static str) -> Job<'static> {
    Box::new(move || drop(black_box(contender.read::<T>(black_box(text)))))
}

fn writing<T: Serialize>(
    contender: Contender,
    value: &'static T,
    options: &'static Options,
) -> Job<'static> {
    Box::new(move || drop(black_box(contender.write(black_box(value), options))))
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
    static DEFAULTS: Options = Options::new();
    let value: &V = Box::leak(Box::new(contender.read(text).expect("cannot read a value")));
    let written = contender.write(value, &DEFAULTS).expect("cannot write a value");
    assert!(contender.read::<T>(&written).as_ref() == Some(typed), "a value does not read back");
    (reading::<V>(contender, text), writing(contender, value, &DEFAULTS))
}

fn sets() -> Vec<Set> {
    use corpus::{Canada, Catalog, Twitter};
    use generated::{Config, Services, Sources};

    fn public<T: DeserializeOwned>(name: &str) -> Option<T> {
        corpus::json(name)
            .map(|json| serde_json::from_str(&json).expect("the corpus is not as expected"))
    }
    let sets = [
        Some(Set::new::<_, Config<Borrowed>>("config", generated::config())),
        Some(Set::new::<_, Services<Borrowed>>("services", generated::services(1800))),
        Some(Set::new::<_, Sources<Borrowed>>("source code", generated::sources())),
        public("twitter")
            .map(|value| Set::new::<Twitter<String>, Twitter<Borrowed>>("twitter", value)),
        public("citm_catalog")
            .map(|value| Set::new::<Catalog<String>, Catalog<Borrowed>>("citm_catalog", value)),
        public("canada").map(|value| Set::new::<Canada<String>, Canada<Borrowed>>("canada", value)),
    ];
    sets.into_iter().flatten().collect()
}

fn row(name: &str, cells: impl Iterator<Item = String>) {
    println!("| {name} | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn table(index: usize, sets: &[Set]) {
    row(TABLES[index], ALL.iter().map(|(name, _)| name.to_string()));
    row("---", ALL.iter().map(|_| "--:".into()));
    let mut columns = vec![Vec::new(); ALL.len()];
    for set in sets {
        let baseline = set.jobs[0][index].as_ref().expect("serde_json does everything");
        let cells = ALL.iter().zip(&set.jobs[1..]).zip(&mut columns).map(
            |(((_, contender), jobs), column)| {
                let Some(job) = &jobs[index] else { return "–".into() };
                let ratio = speedup(baseline, job);
                // Floats alone decide `canada`, or else a line for each of them.
                let has_lines = matches!(contender, Contender::Ours(Format::Para | Format::Block));
                if set.name == "canada" && (has_lines || TABLES[index].starts_with("write")) {
                    return format!("({ratio:.2})");
                }
                column.push(ratio);
                format!("{ratio:.2}")
            },
        );
        row(set.name, cells);
    }
    let mean = |column: &Vec<f64>| {
        if column.is_empty() { "–".into() } else { format!("**{:.2}**", geometric_mean(column)) }
    };
    row("**mean**", columns.iter().map(mean));
    println!();
}

fn tree_path() {
    let text: &str = generated::fleet(1800).leak();
    let fleet: Fleet = nesl::from_str(text).expect("the fleet does not load");
    let json: &str =
        serde_json::to_string_pretty(&generated::Services { services: fleet.services })
            .unwrap()
            .leak();
    assert_eq!(nesl::from_str::<Fleet>(text).unwrap(), serde_json::from_str(json).unwrap());
    let ratio = speedup(
        &reading::<Fleet>(Contender::PrettyJson, json),
        &reading::<Fleet>(Contender::Ours(Format::Nesl), text),
    );
    println!("tree path, against the expanded JSON: {ratio:.2}\n");
}

/// How much longer ten times the input takes.
fn scaling() {
    let nesl = Contender::Ours(Format::Nesl);
    let plain =
        |count| -> &'static str { nesl::to_string(&generated::services(count)).unwrap().leak() };
    let json = |count| -> &'static str {
        serde_json::to_string_pretty(&generated::services(count)).unwrap().leak()
    };
    let update = |text: &'static str| -> Job<'static> {
        let mut value: generated::Services<String> = nesl::from_str(text).unwrap();
        value.services[900].port = 1;
        assert_eq!(
            nesl::from_str(&nesl::update(text, &value).unwrap()).ok().as_ref(),
            Some(&value)
        );
        Box::new(move || drop(black_box(nesl::update(text, &value))))
    };
    let cases: [(&str, &dyn Fn(usize) -> Job<'static>); 4] = [
        ("direct path", &|count| reading::<Fleet>(nesl, plain(count))),
        ("tree path", &|count| reading::<Fleet>(nesl, generated::fleet(count).leak())),
        ("update, one edit", &|count| update(plain(count))),
        ("serde_json", &|count| reading::<Fleet>(Contender::PrettyJson, json(count))),
    ];
    println!("| scaling from 2,000 to 20,000 services | time |\n| --- | --: |");
    for (name, job) in cases {
        println!("| {name} | {:.1} |", speedup(&job(20_000), &job(2_000)));
    }
}

fn main() {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let chosen = |title: &str| words.is_empty() || words.iter().any(|word| title.contains(word));
    let sets = sets();
    (0..TABLES.len()).filter(|&index| chosen(TABLES[index])).for_each(|index| table(index, &sets));
    if chosen("tree") {
        tree_path();
    }
    if chosen("scaling") {
        scaling();
    }
}
