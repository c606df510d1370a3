//! The small parts of the API that a program needs around the large ones.

use std::panic::{AssertUnwindSafe, catch_unwind};

use nesl::{Document, Error, ErrorKind, Format, Map, Path, Segment, Value};

#[test]
fn a_path_may_be_owned() {
    let document = Document::parse(Format::Nesl, "ports = [80]").unwrap();
    let segments = vec![Segment::from("ports"), Segment::from(0)];
    assert_eq!(document.get(String::from("ports[0]")).unwrap(), 80);
    assert_eq!(document.get(Path::from_iter(segments.clone())).unwrap(), 80);
    assert_eq!(document.get(&segments).unwrap(), 80);
    assert_eq!(document.get(segments).unwrap(), 80);
}

#[test]
fn a_program_gives_its_own_error_a_kind_a_path_and_a_hint_on_one_line() {
    let error = Error::custom_at("a = [0]", 5..6, "too small")
        .with_kind(ErrorKind::InvalidValue)
        .with_path("b".parse().unwrap())
        .with_path("a[0]".parse().unwrap())
        .with_hint(format!("write\n{}", 1));
    assert_eq!(error.to_string(), r"1:6: a[0]: too small; write\n1");
    assert_eq!(error.segments(), [Segment::from("a"), Segment::from(0)]);
    assert_eq!(error.kind(), ErrorKind::InvalidValue);
}

#[test]
fn a_serializer_is_debug_whatever_its_writer() {
    let mut buffer = Vec::new();
    let writer: &mut dyn std::io::Write = &mut buffer;
    assert_eq!(format!("{:?}", nesl::les::Serializer::new(writer)), "Serializer { .. }");
}

#[test]
fn a_map_finds_its_keys_after_a_panic_in_retain() {
    let mut map: Map = (0..40).map(|number| (number.to_string(), number)).collect();
    let keep = |key: &String, _: &mut Value| {
        assert_ne!(key, "5");
        key != "0"
    };
    catch_unwind(AssertUnwindSafe(|| map.retain(keep))).unwrap_err();

    assert_eq!(map.get("0"), None);
    for number in 1..40 {
        assert_eq!(map[&number.to_string()], number);
    }
}
