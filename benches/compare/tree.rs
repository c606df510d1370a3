//! What needs a tree: references and spreads, checking, formatting and `update`.

use std::collections::BTreeMap;
use std::hint::black_box;

use nesl::{Document, Format};

use crate::contender::Contender;
use crate::generated::{self, Fleet, Services};
use crate::measure::{Job, speedup};
use crate::sets::reading;

const NESL: Contender = Contender::Ours(Format::Nesl);

fn text(contender: Contender, count: usize) -> &'static str {
    contender.write(&generated::services(count), false).expect("cannot write").leak()
}

fn checking(format: Format, text: &'static str, errors: usize) -> Job<'static> {
    let options = nesl::Options::new().max_errors(usize::MAX);
    assert_eq!(options.check(format, text).len(), errors);
    Box::new(move || drop(black_box(options.check(format, black_box(text)))))
}

fn formatting(format: Format, text: &'static str) -> Job<'static> {
    assert!(nesl::format(format, text).is_ok_and(|formatted| formatted == text));
    Box::new(move || drop(black_box(nesl::format(format, black_box(text)))))
}

fn updating(count: usize, edit: fn(&mut Services<String>)) -> Job<'static> {
    let (text, mut value) = (text(NESL, count), generated::services(count));
    edit(&mut value);
    assert!(nesl::update(text, &value).ok() == nesl::to_string(&value).ok());
    Box::new(move || drop(black_box(nesl::update(text, &value))))
}

/// Removes every other key of one wide object.
fn halving(count: usize) -> Job<'static> {
    let text: String = (0..count).map(|index| format!("key{index} = {index}\n")).collect();
    let mut value: BTreeMap<String, usize> = nesl::from_str(&text).unwrap();
    value.retain(|_, index| *index % 2 == 0);
    assert_eq!(nesl::update(&text, &value).unwrap().lines().count(), count / 2);
    Box::new(move || drop(black_box(nesl::update(&text, &value))))
}

/// Changes a field that no item writes. Each item has another unknown key, which could be an alias.
fn changing_defaults(count: usize) -> Job<'static> {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Item {
        id: usize,
        #[serde(default)]
        retries: u8,
    }

    let items: String =
        (0..count).map(|id| format!("    {{ id = {id}, extra{id} = 1 }}\n")).collect();
    let text = format!("[\n{items}]\n");
    let value: Vec<_> = (0..count).map(|id| Item { id, retries: 3 }).collect();
    assert_eq!(nesl::update(&text, &value).unwrap().matches("retries = 3").count(), count);
    Box::new(move || drop(black_box(nesl::update(&text, &value))))
}

/// Parses a text as a `Document`, and sets one value.
fn setting(count: usize) -> Job<'static> {
    let text = text(NESL, count);
    Box::new(move || {
        let mut document = Document::parse(Format::Nesl, black_box(text)).unwrap();
        document.set("services[900].port", &1).unwrap();
    })
}

pub fn speed() {
    let fleet: &str = generated::fleet(1800).leak();
    let services = nesl::from_str::<Fleet>(fleet).expect("the fleet does not load").services;
    let json: &str = serde_json::to_string_pretty(&Services { services }).unwrap().leak();
    assert_eq!(nesl::from_str::<Fleet>(fleet).unwrap(), serde_json::from_str(json).unwrap());
    let ratio =
        speedup(&reading::<Fleet>(Contender::PrettyJson, json), &reading::<Fleet>(NESL, fleet));
    println!("tree path, against the expanded JSON: {ratio:.2}\n");

    let baseline =
        reading::<serde_json::Value>(Contender::PrettyJson, text(Contender::PrettyJson, 1800));
    println!("| against reading serde_json's `Value` | check | format |\n| --- | --: | --: |");
    for format in [Format::Nesl, Format::Block, Format::Para, Format::Jspl, Format::Les] {
        let text = text(Contender::Ours(format), 1800);
        let [check, layout] = [checking(format, text, 0), formatting(format, text)]
            .map(|job| speedup(&baseline, &job));
        println!("| {format} | {check:.2} | {layout:.2} |");
    }
    println!();
}

/// How much longer ten times the input takes.
pub fn scaling() {
    type Case = (&'static str, fn(usize) -> Job<'static>);
    let cases: [Case; 12] = [
        ("serde_json", |count| {
            reading::<Fleet>(Contender::PrettyJson, text(Contender::PrettyJson, count))
        }),
        ("direct path", |count| reading::<Fleet>(NESL, text(NESL, count))),
        ("tree path", |count| reading::<Fleet>(NESL, generated::fleet(count).leak())),
        ("check", |count| checking(Format::Nesl, text(NESL, count), 0)),
        ("check, ten errors for each", |count| {
            checking(Format::Nesl, "no entry\n".repeat(10 * count).leak(), 10 * count)
        }),
        ("format", |count| formatting(Format::Nesl, text(NESL, count))),
        ("update, one edit", |count| updating(count, |value| value.services[900].port = 1)),
        ("update, all reversed", |count| updating(count, |value| value.services.reverse())),
        ("update, the list doubled", |count| {
            updating(count, |value| {
                value.services.extend(generated::services(value.services.len()).services);
            })
        }),
        ("update, half of the keys removed", halving),
        ("update, a default changed beside unknown keys", changing_defaults),
        ("`Document::set`", setting),
    ];
    println!("| scaling from 2,000 to 20,000 services | time |\n| --- | --: |");
    for (name, job) in cases {
        println!("| {name} | {:.1} |", speedup(&job(20_000), &job(2_000)));
    }
}
