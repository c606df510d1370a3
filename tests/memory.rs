//! What reading allocates. This is its own binary because it replaces the allocator.

#[path = "../benches/compare/generated.rs"]
#[expect(dead_code, reason = "only some of the data is needed")]
mod generated;
#[path = "../benches/compare/structs.rs"]
mod structs;

use std::fmt;

use allocation_counter::{AllocationInfo, measure};
use nesl::{Format, Options};
use serde::de::{Deserialize, Deserializer, IgnoredAny, SeqAccess, Visitor};

const NESTING: &[Format] = &[Format::Nesl, Format::Block, Format::Para, Format::Jspl, Format::Les];

#[derive(serde_derive::Serialize, serde_derive::Deserialize)]
struct Row<'a> {
    name: &'a str,
    note: Option<&'a str>,
    id: u64,
    point: (f64, f32),
    on: bool,
}

/// The sum of the ids of a sequence of rows, none of which is kept.
struct Sum(u64);

impl<'de> Deserialize<'de> for Sum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Sum(0))
    }
}

impl<'de> Visitor<'de> for Sum {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        while let Some(Row { id, .. }) = rows.next_element()? {
            self.0 += id;
        }
        Ok(self)
    }
}

fn rows(count: u64) -> Vec<Row<'static>> {
    (0..count)
        .map(|id| Row {
            name: "costs $5",
            note: (id % 2 == 0).then_some("a, b"),
            id,
            point: (0.5, 1e9),
            on: true,
        })
        .collect()
}

#[test]
fn borrowed_fields_and_numbers_allocate_nothing() {
    for &format in NESTING {
        let text = Options::new().to_string(format, &rows(5000)).unwrap();
        let typed = measure(|| {
            assert_eq!(Options::new().from_str::<Sum>(format, &text).unwrap().0, 4999 * 5000 / 2);
        });
        assert_eq!(typed.count_total, 0, "{format}");
        // Without a struct's fields to go by, there is one stack of keys.
        let untyped =
            measure(|| assert!(Options::new().from_str::<IgnoredAny>(format, &text).is_ok()));
        assert!(untyped.count_total <= 1, "{format}: {untyped:?}");
    }
}

#[test]
fn large_objects_share_one_index() {
    let allocations = |count| {
        let object: std::collections::BTreeMap<_, _> =
            (0..200).map(|n| (format!("k{n}"), n)).collect();
        let text = nesl::to_string(&vec![object; count]).unwrap();
        measure(|| assert!(nesl::from_str::<IgnoredAny>(&text).is_ok())).count_total
    };
    assert_eq!(allocations(2), allocations(200));
}

#[test]
fn a_writer_and_a_stream_hold_little() {
    let rows = rows(20_000);
    for &format in NESTING {
        let AllocationInfo { bytes_max, .. } =
            measure(|| Options::new().to_writer(format, std::io::sink(), &rows).unwrap());
        assert!(bytes_max < 256 * 1024, "{format}: {bytes_max}");
    }
    let (mut stream, piece) = (
        nesl::block::Stream::new(),
        "Prose.\n".to_owned() + &nesl::block::to_string(&rows[0]).unwrap(),
    );
    assert!(
        measure(|| (0..5000).for_each(|_| assert_eq!(stream.feed(&piece).len(), 1))).bytes_max
            < 8 * 1024
    );
}

#[test]
fn the_tree_takes_at_most_four_times_the_input() {
    let fleet = generated::fleet(2000);
    let reopened = nesl::para::to_string(&generated::services(2000)).unwrap()
        + "services -> _0 -> port is 1\n";
    let referring = nesl::to_string(&generated::services(2000)).unwrap() + "again = $services\n";
    let infix = nesl::jspl::to_string(&generated::services(2000)).unwrap() + "sum: 1 + 2\n";
    let repeated = nesl::block::to_string(&generated::services(2000)).unwrap().replacen(
        "{\n",
        "{\nservices = []\n",
        1,
    );
    let call = nesl::les::to_string(&generated::services(2000)).unwrap() + "sum(1);\n";
    for (format, text) in [
        (Format::Nesl, fleet),
        (Format::Nesl, referring),
        (Format::Para, reopened),
        (Format::Jspl, infix),
        (Format::Block, repeated),
        (Format::Les, call),
    ] {
        let peak =
            measure(|| assert!(Options::new().from_str::<IgnoredAny>(format, &text).is_ok()))
                .bytes_max;
        let ratio = peak as f64 / text.len() as f64;
        println!("{format}: {ratio:.1} times the input");
        assert!((0.1..=4.0).contains(&ratio), "{format}: {ratio}");
    }
}

#[test]
fn the_tree_of_a_dense_array_takes_more() {
    let text = format!("a = [{}]\nb = $a\n", ["1"; 50_000].join(","));
    let peak = measure(|| assert!(nesl::from_str::<IgnoredAny>(&text).is_ok())).bytes_max;
    let ratio = peak as usize / text.len();
    assert!((25..35).contains(&ratio), "{ratio}");
}

/// The most memory that parsing a NESL text and setting one value holds, in units of the text.
fn memory_of_setting(text: &str, path: &str) -> u64 {
    let info =
        measure(|| nesl::Document::parse(Format::Nesl, text).unwrap().set(path, &7).unwrap());
    info.bytes_max.div_ceil(text.len() as u64)
}

#[test]
fn editing_takes_a_modest_multiple_of_the_text() {
    let services = nesl::to_string(&generated::services(200)).unwrap();
    let multiple = memory_of_setting(&services, "services[100].port");
    assert!(multiple <= 30, "{multiple}");
    // No text has more values for its length. At 10 MB, this has to fit in 2 GB. The count is
    // on the safe side, since it has both blocks of a vector that grows.
    let multiple = memory_of_setting(&format!("[{}1]", "1,".repeat(50_000)), "[5]");
    assert!(multiple <= 180, "{multiple}");
}

#[test]
fn a_lookup_in_a_document_parses_nothing() {
    let text: String = (0..1000).map(|index| format!("# about\nkey{index} = {index}\n")).collect();
    let document = nesl::Document::parse(Format::Nesl, &text).unwrap();
    let info = measure(|| {
        assert_eq!(document.get("key500").unwrap(), 500);
        assert_eq!(document.comment("key500").unwrap().as_deref(), Some("about"));
        assert_eq!(document.span("key500").unwrap().len(), 3);
    });
    assert!(info.bytes_total < 1000, "{}", info.bytes_total);
}
