//! Leaves with two readings inside what serde buffers. `silent_misreads.rs` has single cases.

use std::cell::Cell;

use nesl::{ErrorKind, Format, Value};
use serde::{Deserialize, Deserializer};

use crate::support::{buffered, generate, seeds, types, wrapped};

#[test]
fn buffered_values_read_back() {
    for mut rng in seeds(60) {
        buffered::round_trip_holds(&mut rng);
    }
}

#[test]
fn a_buffered_type_reads_what_its_twin_reads() {
    for format in [Format::Block, Format::Para] {
        for mut rng in seeds(150) {
            let mut text = buffered::twin_text(format, &mut rng);
            let is_accepted = buffered::twins_agree(format, &text);
            assert!(is_accepted, "{format}: {text}");

            generate::mutate(&mut rng, &mut text);
            buffered::twins_agree(format, &text);
        }
    }
}

/// `docs/trial-readings.md` lists these runs.
#[test]
fn the_worked_example_takes_six_runs() {
    thread_local!(static RUNS: Cell<usize> = const { Cell::new(0) });
    types! {
        #[serde(tag = "action", rename_all = "lowercase")]
        enum Call { Ship { zip: String, boxes: u32 } }
    }
    struct Counted(Call);
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            RUNS.set(RUNS.get() + 1);
            Call::deserialize(deserializer).map(Self)
        }
    }

    let text = wrapped("{\naction = «ship»\nzip = «01234»\nboxes = «2»\n}");
    let Counted(call) = nesl::block::from_str(&text).unwrap();
    assert_eq!(call, Call::Ship { zip: "01234".into(), boxes: 2 });
    assert_eq!(RUNS.get(), 6);
}

#[test]
fn from_value_gives_the_types_own_error_for_a_buffered_time() {
    types! {
        struct Outer { #[serde(flatten)] inner: Inner }
        struct Inner { at: String }
    }
    let value: Value = nesl::para::from_str("at :: time is 5").unwrap();
    let error = nesl::from_value::<Outer>(value).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidType);
    assert!(error.hint().is_some());
}
