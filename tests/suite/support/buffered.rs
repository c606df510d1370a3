//! Laws for the types that serde buffers, in the formats whose leaves have two readings.
//!
//! The seeded tests and the fuzz target `buffered` both assert these.

use std::collections::BTreeMap;

use fastrand::Rng;
use nesl::{Format, Options};
use serde_derive::{Deserialize, Serialize};

use super::generate::{self, pick};
use super::laws;

/// Strings that have a second reading, and some that nearly do.
const STRINGS: &[&str] = &["5", "007", "-1", "1.5", "1e3", "true", "0", "x", "5 a", "", "1\n2"];

/// Has `flatten`, a flattened `Option`, and each tagging of an enum that serde buffers.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    id: String,
    #[serde(flatten)]
    job: Job,
    #[serde(flatten)]
    page: Option<Page>,
    steps: Vec<Step>,
    shapes: Vec<Shape>,
    last: Adjacent,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Job {
    tries: u8,
    code: String,
    ratio: f64,
    on: bool,
    sizes: Vec<i32>,
    labels: BTreeMap<String, String>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Page {
    limit: u32,
}

/// `value` is a number in one variant and text in another.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Step {
    Count { value: u32 },
    Code { value: String },
    Run { job: Job },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Shape {
    Circle { radius: f64, name: String },
    Grid { rows: u8, name: String, filled: bool },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", content = "data")]
enum Adjacent {
    Number(i64),
    Text(String),
}

/// Reads its one field from the buffer of an enum.
#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Only { job: Job },
}

/// Reads its one field from the buffer of `flatten`.
#[derive(Debug, Deserialize)]
struct Flattened {
    #[serde(flatten)]
    inner: Unbuffered,
}

/// The twin of [`Untagged`] and [`Flattened`] that tells the reader each type.
#[derive(Debug, Serialize, Deserialize)]
struct Unbuffered {
    job: Job,
}

fn string(rng: &mut Rng) -> String {
    pick(rng, STRINGS).into()
}

/// A length that is mostly small, and sometimes so large that trials show only a part of the list.
fn length(rng: &mut Rng) -> usize {
    if rng.u8(..8) == 0 { rng.usize(60..100) } else { rng.usize(..4) }
}

fn job(rng: &mut Rng) -> Job {
    Job {
        tries: rng.u8(..8),
        code: string(rng),
        ratio: pick(rng, &[5.0, 1.5, -1.0, 1e300]),
        on: rng.bool(),
        sizes: (0..length(rng)).map(|_| rng.i32(-1..8)).collect(),
        labels: (0..rng.usize(..3)).map(|index| (format!("k{index}"), string(rng))).collect(),
    }
}

fn step(rng: &mut Rng) -> Step {
    match rng.u8(..9) {
        0 => Step::Run { job: job(rng) },
        1..5 => Step::Count { value: rng.u32(..8) },
        _ => Step::Code { value: string(rng) },
    }
}

fn shape(rng: &mut Rng) -> Shape {
    if rng.bool() {
        Shape::Circle { radius: pick(rng, &[5.0, 1.5]), name: string(rng) }
    } else {
        Shape::Grid { rows: rng.u8(..8), name: string(rng), filled: rng.bool() }
    }
}

fn plan(rng: &mut Rng) -> Plan {
    Plan {
        id: string(rng),
        job: job(rng),
        page: rng.bool().then(|| Page { limit: rng.u32(..8) }),
        steps: (0..length(rng)).map(|_| step(rng)).collect(),
        shapes: (0..length(rng)).map(|_| shape(rng)).collect(),
        last: if rng.bool() {
            Adjacent::Number(rng.i64(-1..8))
        } else {
            Adjacent::Text(string(rng))
        },
    }
}

/// A generated value reads back from a block as it was written, and damaged text does not panic.
pub fn round_trip_holds(rng: &mut Rng) {
    let plan = plan(rng);
    let mut text = nesl::block::to_string(&plan).unwrap();
    assert_eq!(laws::read::<Plan>(Format::Block, &text).unwrap(), plan, "{text}");

    generate::mutate(rng, &mut text);
    let direct = laws::read::<Plan>(Format::Block, &text).ok();
    assert_eq!(direct, laws::on_tree(Format::Block, &text).ok(), "{text}");
}

/// A text for [`twins_agree`] that has a good chance to load. In Para, `code` may be a time.
pub fn twin_text(format: Format, rng: &mut Rng) -> String {
    let text = Options::new().to_string(format, &Unbuffered { job: job(rng) }).unwrap();
    text.replace("code :: string is \"5\"", "code :: time is 5")
}

/// Whatever a buffered type reads from a text, its twin without a buffer reads too. Returns whether
/// the buffered types have accepted the text.
pub fn twins_agree(format: Format, text: &str) -> bool {
    let twin = laws::read::<Unbuffered>(format, text).ok().map(|twin| twin.job);
    let untagged = laws::read(format, text).map(|Untagged::Only { job }| job);
    let flattened = laws::read(format, text).map(|outer: Flattened| outer.inner.job);

    let is_accepted = untagged.is_ok() && flattened.is_ok();
    for job in [untagged, flattened].into_iter().flatten() {
        assert_eq!(Some(job), twin, "{format}: {text}");
    }
    is_accepted
}
