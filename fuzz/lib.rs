//! The bodies of the fuzz targets. They assert the same laws as the seeded tests.

#[path = "../tests/suite/support/buffered.rs"]
pub mod buffered;
#[path = "../tests/suite/replies/damage.rs"]
pub mod damage;
#[path = "../tests/suite/support/edit_model.rs"]
pub mod edit_model;
#[path = "../tests/suite/support/edit_texts.rs"]
pub mod edit_texts;
#[path = "../tests/suite/support/generate.rs"]
pub mod generate;
#[path = "../tests/suite/support/items.rs"]
pub mod items;
#[path = "../tests/suite/support/laws.rs"]
pub mod laws;
#[path = "../tests/suite/replies/reading.rs"]
pub mod reading;

use fastrand::Rng;
use nesl::{ErrorKind, Format, Options, Value};

pub fn read(format: Format, bytes: &[u8]) {
    match std::str::from_utf8(bytes) {
        Ok(text) => laws::reading_holds(format, text),
        Err(_) => assert_eq!(
            Options::new().from_slice::<Value>(format, bytes).unwrap_err().kind(),
            ErrorKind::Encoding
        ),
    }
}

/// One byte picks the format, one seeds the edits, and the rest is the text.
pub fn update(bytes: &[u8]) {
    let [format, seed, text @ ..] = bytes else { return };
    let format = Format::ALL[usize::from(*format) % Format::ALL.len()];
    let Ok(text) = std::str::from_utf8(text) else { return };
    let Ok(mut value) = laws::read::<Value>(format, text) else { return };
    let mut rng = Rng::with_seed(u64::from(*seed) + 256 * text.len() as u64);
    for _ in 0..rng.usize(1..4) {
        generate::edit(&mut rng, &mut value);
    }
    laws::updating_holds(format, text, &value);
}

/// The bytes seed the list and its edits.
pub fn items(bytes: &[u8]) {
    items::saving_holds(seeded_by(bytes));
}

/// The bytes seed a text in some format and its edits.
pub fn edits(bytes: &[u8]) {
    edit_model::editing_holds(seeded_by(bytes));
}

fn seeded_by(bytes: &[u8]) -> Rng {
    Rng::with_seed(bytes.iter().fold(0, |seed: u64, &byte| seed.rotate_left(7) ^ u64::from(byte)))
}

pub fn stream(bytes: &[u8]) {
    let mut rng = Rng::with_seed(bytes.len() as u64);
    match std::str::from_utf8(bytes) {
        Ok(text) => laws::streaming_holds(text, || rng.usize(..24)),
        Err(_) => {
            let mut stream = nesl::block::Stream::new();
            let mut found: Vec<_> =
                bytes.chunks(rng.usize(1..24)).flat_map(|piece| stream.feed(piece)).collect();
            found.extend(stream.finish());
            assert!(found.iter().any(|found| {
                found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Encoding)
            }));
        }
    }
}

/// The bytes seed a reply and the damage to it. If they are text, they are also read as a reply.
pub fn replies(bytes: &[u8]) {
    let seed = bytes.iter().fold(0, |seed: u64, &byte| seed.rotate_left(7) ^ u64::from(byte));
    let mut rng = Rng::with_seed(seed);
    damage::damage_is_safe(rng.fork());

    let Ok(text) = std::str::from_utf8(bytes) else { return };
    let options = Options::new().lenient(rng.bool()).skip_between("<think>", "</think>");
    for format in [Format::Block, Format::Heredoc] {
        reading::read(format, text, &options, rng.usize(1..24));
    }
}

/// The bytes seed a value with `flatten` and tagged enums. If they are text, they also replace one
/// line of a document that buffered types read.
pub fn buffered(bytes: &[u8]) {
    let seed = bytes.iter().fold(0, |seed: u64, &byte| seed.rotate_left(7) ^ u64::from(byte));
    let mut rng = Rng::with_seed(seed);
    buffered::round_trip_holds(&mut rng);

    let Ok(replacement) = std::str::from_utf8(bytes) else { return };
    // The markers of a block's string are too long for the fuzzer to find.
    let replacement = replacement.replace('<', "R\"\"\"pv(").replace('>', ")pv\"\"\"");
    for format in [Format::Block, Format::Para] {
        let text = buffered::twin_text(format, &mut rng);
        let mut lines: Vec<&str> = text.lines().collect();
        let replaced = rng.usize(..lines.len());
        lines[replaced] = &replacement;
        buffered::twins_agree(format, &lines.join("\n"));
    }
}
