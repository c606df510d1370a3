//! NESL with quoted keys and null.

use std::collections::BTreeMap;

use nesl::Format::Nesl;
use nesl::{Document, Options, Value};

use crate::support::{data, failure, laws, mentions, types};

const LINE: &str = "#![enable(quoted_keys, null)]\n";

#[test]
fn the_writer_quotes_only_what_needs_it() {
    types! { struct Hosts { note: Option<u8>, hosts: BTreeMap<String, Option<u8>> } }
    let value = Hosts {
        note: None,
        hosts: [("a.test".into(), None), ("os = \"x\"".into(), Some(1)), ("plain".into(), Some(2))]
            .into(),
    };
    let text = Options::new().extensions(true).to_string(Nesl, &value).unwrap();
    assert_eq!(
        text,
        format!(
            "{LINE}hosts = {{\n    \"a.test\" = null\n    'os = \"x\"' = 1\n    plain = 2\n}}\n"
        )
    );
    assert_eq!(laws::directly::<Hosts>(Nesl, &text).unwrap(), value);
    let borrowed: BTreeMap<&str, BTreeMap<&str, Option<u8>>> = nesl::from_str(&text).unwrap();
    assert_eq!(borrowed["hosts"]["a.test"], None);
    mentions(&nesl::to_string(&value).unwrap_err(), "; `Options::extensions` (`--extend`)");
    for key in ["\"'", "a\nb"] {
        mentions(
            &Options::new()
                .extensions(true)
                .to_string(Nesl, &BTreeMap::from([(key, 1)]))
                .unwrap_err(),
            "cannot hold the key",
        );
    }
}

#[test]
fn without_the_line_errors_mention_it() {
    mentions(&failure::<Value>(Nesl, "\"a b\" = 1"), "#![enable(quoted_keys)]");
    mentions(&failure::<Value>(Nesl, "a = null"), "#![enable(null)]");
}

#[test]
fn edits_keep_to_what_is_enabled() {
    let mut document =
        Document::parse(Nesl, &format!("{LINE}r = {{ \"/a\" = {{ x = 1 }} }}\nv = $r\n")).unwrap();
    document.set(r#"v["/a"].x"#, &()).unwrap();
    assert!(
        document.as_str().ends_with("v = { ...$r, \"/a\" = { ...$r.\"/a\", x = null } }\n"),
        "{document}"
    );
    assert_eq!(
        nesl::update(&format!("{LINE}a = 1\n"), &data(r#"a: null; "b c": 2"#)).unwrap(),
        format!("{LINE}a = null\n\"b c\" = 2\n")
    );
    assert!(Document::parse(Nesl, "#![enable(null)]\n").unwrap().set(r#"["b c"]"#, &1).is_err());
    assert!(Options::new().extensions(true).update(Nesl, "a = 1", &data(r#""b c": 2"#)).is_err());
}

#[test]
fn a_reference_to_the_empty_key_does_not_find_a_spread() {
    // With the longer filler, the object is large enough to be searched through a hash table.
    for filler in [0, 40] {
        let more: String = (0..filler).map(|number| format!(", k{number} = 0")).collect();
        let text = format!(
            "{LINE}a = {{ ...$c.'' }}\nc = {{ '' = {{ y = 2 }}{more}, ...$d }}\nd = {{ x = 1 }}\n"
        );
        assert_eq!(nesl::from_str::<Value>(&text).unwrap()["a"], nesl::value!({ "y": 2 }));
    }
}
