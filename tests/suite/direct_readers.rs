//! The fast paths of the direct readers, and reading NESL in one pass.
//!
//! A fast path looks at a window of fixed size, and declines close to the end of a text. The short
//! texts of other tests hardly reach one, so the texts here have blank lines after them.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;
use nesl::{ErrorKind, Format, Options, Value};
use serde::de::{DeserializeSeed, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::support::generate::{self, pick};
use crate::support::{NESTING, cases, laws, read, seeds, types, write};

types! {
    struct Service {
        id: u64,
        name: String,
        replicas_wanted: i32,
        a_field_whose_name_has_over_32_bytes: bool,
        weight: Option<f64>,
        tags: Vec<String>,
        env: BTreeMap<String, String>,
        parts: Vec<Service>,
    }
    struct Note { text: String }
}

/// The text with enough trivia after it that every fast path can see its last token.
fn padded(text: &str) -> String {
    let newline = if text.contains('\r') && !text.contains('\n') { "\r" } else { "\n" };
    format!("{text}{}", newline.repeat(140))
}

fn service(rng: &mut Rng, depth: usize) -> Service {
    let parts = if depth == 0 { 0 } else { rng.usize(..2) };
    Service {
        id: rng.u64(..) >> rng.u32(1..64),
        name: generate::string(rng),
        replicas_wanted: rng.i32(-9..99),
        a_field_whose_name_has_over_32_bytes: rng.bool(),
        weight: rng.bool().then(|| generate::float(rng)),
        tags: (0..rng.usize(..12)).map(|index| format!("tag {index}")).collect(),
        env: (0..rng.usize(..3)).map(|index| (format!("k{index}"), "v".into())).collect(),
        parts: (0..parts).map(|_| service(rng, depth - 1)).collect(),
    }
}

/// Asserts that `from_str`, the tree and a `Deserializer` give the same value or the same error.
fn assert_paths_agree<T>(format: Format, text: &str)
where
    T: serde::de::DeserializeOwned + fmt::Debug,
{
    let direct = format!("{:?}", read::<T>(format, text));
    let once = format!("{:?}", laws::with_deserializer::<T>(format, text));
    assert_eq!(direct, once, "{format}: {text:?}");
    let tree = laws::on_tree::<T>(format, text).ok().map(|value| format!("Ok({value:?})"));
    assert_eq!(direct.starts_with("Ok").then_some(direct), tree, "{format}: {text:?}");
}

#[test]
fn the_laws_hold_far_from_the_end_of_a_text() {
    for &format in Format::ALL {
        let samples = cases(format.name());
        for mut rng in seeds(300) {
            let sample = samples[rng.usize(..samples.len())]["input"].as_str().unwrap();
            let mut text = sample.to_owned();
            generate::mutate(&mut rng, &mut text);
            laws::reading_holds(format, &padded(&text));
        }
    }
}

#[test]
fn structs_with_moved_and_damaged_lines_read_as_on_the_tree() {
    for &format in NESTING {
        for mut rng in seeds(300) {
            let value = service(&mut rng, 5);
            let Ok(text) = write(format, &value) else { continue };
            assert_eq!(laws::directly::<Service>(format, &padded(&text)).unwrap(), value);

            let mut lines: Vec<&str> = text.lines().collect();
            let line = rng.usize(1..lines.len());
            match rng.u8(..3) {
                0 => lines.swap(line - 1, line),
                1 => lines.insert(line, lines[line]),
                _ => {}
            }
            let mut text = lines.join(pick(&mut rng, &["\n", "\n", "\r\n", "\n\n"]));
            if rng.bool() {
                generate::mutate(&mut rng, &mut text);
            }
            assert_paths_agree::<Service>(format, &padded(&text));
        }
    }
}

#[test]
fn long_strings_read_back_with_any_line_ends() {
    const PIECES: &[&str] =
        &["\n", "\n", "\n\n", "\"", "\\", "\t", "é", "\u{1}", "|", ")pv\"\"\"", "    "];
    for &format in NESTING {
        for mut rng in seeds(200) {
            let mut note = Note { text: String::new() };
            for _ in 0..rng.usize(..40) {
                note.text += &"x".repeat(rng.usize(..150) >> rng.u32(..5));
                note.text += pick(&mut rng, PIECES);
            }

            let mut text = String::new();
            let line_ends: &[&str] = pick(&mut rng, &[&["\n"], &["\r\n"], &["\n", "\n", "\r\n"]]);
            for line in write(format, &note).unwrap().lines() {
                let extra_indentation =
                    if rng.u8(..8) == 0 && line.starts_with(' ') { 40 } else { 0 };
                text += &" ".repeat(extra_indentation);
                text += line;
                text += pick(&mut rng, line_ends);
            }
            assert_eq!(laws::directly::<Note>(format, &padded(&text)).unwrap(), note, "{text:?}");
            assert_eq!(laws::on_tree::<Note>(format, &text).unwrap(), note, "{text:?}");

            generate::mutate(&mut rng, &mut text);
            assert_paths_agree::<Note>(format, &padded(&text));
        }
    }
}

#[test]
fn a_reference_is_found_in_a_text_whose_lines_end_in_cr() {
    let text = "b = 1\ra = [\r2\r$b\r]";
    assert_eq!(laws::directly::<Value>(Format::Nesl, text).unwrap()["a"][1], 1);
    assert_eq!(laws::with_deserializer::<Value>(Format::Nesl, text).unwrap()["a"][1], 1);
}

/// Counts the items of an array, and goes on after any error as a careless visitor would.
struct Count<'a> {
    items: &'a Cell<usize>,
    errors: &'a Cell<usize>,
}

impl<'de> DeserializeSeed<'de> for Count<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Count<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        loop {
            match items.next_element::<IgnoredAny>() {
                Ok(Some(_)) => self.items.set(self.items.get() + 1),
                Ok(None) => return Ok(()),
                Err(_) => self.errors.set(self.errors.get() + 1),
            }
        }
    }
}

#[test]
fn a_visitor_is_told_of_a_syntax_error_and_cannot_swallow_it() {
    for text in ["[1, 2 3]", "[1, 2, oops, 4]", "[1, 2"] {
        let (items, errors) = (Cell::new(0), Cell::new(0));
        let count = Count { items: &items, errors: &errors };
        let error = count.deserialize(&mut nesl::Deserializer::from_str(text)).unwrap_err();

        assert_eq!(error.to_string(), nesl::from_str::<Value>(text).unwrap_err().to_string());
        assert_eq!(items.get(), 2, "{text}");
        assert!(errors.get() > 0, "{text}");
    }
}

#[test]
fn a_syntax_error_wins_over_an_earlier_error_of_the_type() {
    let text = "text = 1\nrest = oops\n";
    let once = Note::deserialize(&mut nesl::Deserializer::from_str(text)).unwrap_err();
    let from_reader = nesl::from_reader::<_, Note>(text.as_bytes()).unwrap_err();
    for error in [once, from_reader] {
        assert_eq!((error.kind(), error.line()), (ErrorKind::Syntax, 2));
    }
}

#[test]
fn a_deserializer_reports_the_depth_limit() {
    let options = Options::new().max_depth(2);
    let mut deserializer = nesl::Deserializer::from_str("a = [[1]]").with_options(&options);
    let error = Value::deserialize(&mut deserializer).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Limit, 6));
}
