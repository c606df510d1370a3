//! `update` on seeded changes to a type that uses most of what serde offers.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::marker::PhantomData;
use std::time::Duration;

use fastrand::Rng;
use nesl::Format::{Jspl, Les, Nesl, Para};
use nesl::{Datetime, Options};

use crate::support::generate::{self, pick};
use crate::support::{laws, read, seeds, types};

types! {
    struct Config {
        plain: Vec<Plain>,
        tagged: Vec<Tagged>,
        adjacent: Adjacent,
        either: Vec<Either>,
        nested: Option<Box<Section>>,
        sections: HashMap<String, Section>,
        ids: HashSet<u16>,
        by_port: BTreeMap<u16, bool>,
        pair: (Duration, Datetime),
        marker: Marker,
    }
    enum Plain { Off, Level(u8), Range(i64, f32), Named { name: String, marker: PhantomData<u8> } }
    #[serde(tag = "kind")]
    enum Tagged { Idle, Run { seconds: u32, shell: Option<String> }, Copy { seconds: f64, to: String } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Nothing, Text(String), List(Vec<u8>) }
    #[serde(untagged)]
    enum Either { Flag(bool), Count(i64), Text(String), List(Vec<i8>) }
    struct Section {
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        rows: Vec<Vec<u8>>,
        note: Option<String>,
        #[serde(flatten)]
        extra: BTreeMap<String, i32>,
    }
    struct Marker;
}

fn some<T, C: FromIterator<T>>(rng: &mut Rng, item: impl Fn(&mut Rng) -> T) -> C {
    (0..rng.usize(..4)).map(|_| item(rng)).collect()
}

fn name(rng: &mut Rng) -> String {
    pick(rng, &["a", "b", "c", "d"]).into()
}

fn note(rng: &mut Rng) -> Option<String> {
    rng.bool().then(|| generate::string(rng))
}

fn section(rng: &mut Rng) -> Section {
    Section {
        rows: some(rng, |rng| some(rng, |rng| rng.u8(..3))),
        note: note(rng),
        extra: some(rng, |rng| (name(rng), rng.i32(-1..2))),
    }
}

fn config(rng: &mut Rng) -> Config {
    Config {
        plain: some(rng, |rng| match rng.u8(..4) {
            0 => Plain::Off,
            1 => Plain::Level(rng.u8(..3)),
            2 => Plain::Range(rng.i64(..) >> rng.u8(..64), rng.f32()),
            _ => Plain::Named { name: generate::string(rng), marker: PhantomData },
        }),
        tagged: some(rng, |rng| match rng.u8(..3) {
            0 => Tagged::Idle,
            1 => Tagged::Run { seconds: rng.u32(..3), shell: note(rng) },
            _ => Tagged::Copy { seconds: f64::from(rng.u8(..6)) / 2.0, to: name(rng) },
        }),
        adjacent: match rng.u8(..3) {
            0 => Adjacent::Nothing,
            1 => Adjacent::Text(generate::string(rng)),
            _ => Adjacent::List(some(rng, |rng| rng.u8(..3))),
        },
        either: some(rng, |rng| match rng.u8(..4) {
            0 => Either::Flag(rng.bool()),
            1 => Either::Count(rng.i64(..) >> rng.u8(..64)),
            2 => Either::Text(generate::string(rng)),
            _ => Either::List(some(rng, |rng| rng.i8(-1..2))),
        }),
        nested: rng.bool().then(|| Box::new(section(rng))),
        sections: some(rng, |rng| (name(rng), section(rng))),
        ids: some(rng, |rng| rng.u16(..6)),
        by_port: [(80, true)]
            .into_iter()
            .chain(some::<_, Vec<_>>(rng, |rng| (rng.u16(79..83), rng.bool())))
            .collect(),
        pair: (
            Duration::from_millis(rng.u64(..3000)),
            pick(rng, &["2024-02-29", "2030-06-01T08:15:00Z", "1999-12-31T23:59:59.5+02:00"])
                .parse()
                .unwrap(),
        ),
        marker: Marker,
    }
}

#[test]
fn any_value_that_can_be_written_can_be_saved() {
    let options = Options::new().map_pairs(true);
    for mut rng in seeds(300) {
        let (old, new) = (config(&mut rng), config(&mut rng));
        for (format, head) in [
            (Nesl, "spare = 1 // c\n"),
            (Para, "spare is 1 // c\n"),
            (Jspl, "spare: 1 # c\n"),
            (Les, "spare = 1; // c\n"),
        ] {
            let text = format!("{head}{}", options.to_string(format, &old).unwrap());
            assert_eq!(laws::update(format, &text, &old).unwrap(), text);
            let saved = laws::update(format, &text, &new)
                .unwrap_or_else(|error| panic!("{format}: {error}\n{text}\n{new:?}"));
            assert_eq!(read::<Config>(format, &saved).unwrap(), new, "{saved}");
            assert!(saved.starts_with(head), "{saved}");
        }
    }
}
