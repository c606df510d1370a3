//! `Options::lenient`.

use nesl::{ErrorKind, Format, Options, Spanned, Value, heredoc};

use super::{fixed, format_of, gives, outcome, reading, reply};
use crate::support::{seeds, types};

fn lenient() -> Options {
    Options::new().lenient(true)
}

fn block(lines: &str) -> String {
    format!("<abc>\n{lines}\n#!end_abc\n")
}

/// Replies with one slip, and their values.
fn slips() -> Vec<(String, &'static str)> {
    let body = "a = <<'EOT_abc'\n  x\n\n> y\nEOT_abc";
    let with_margin = |margin: &str| -> String {
        block(body)
            .lines()
            .map(|line| format!("{margin}{line}").trim_end().to_owned() + "\n")
            .collect()
    };
    vec![
        (block("a = 30"), r#"{"a":"30"}"#),
        (block("a = -1.50"), r#"{"a":"-1.50"}"#),
        (block("a = true "), r#"{"a":"true"}"#),
        (block("a = 'é \"b\"'"), r#"{"a":"é \"b\""}"#),
        (block("a = \"x\","), r#"{"a":"x"}"#),
        (block("a = \"x\" ;"), r#"{"a":"x"}"#),
        (block("a: \"b = <<c\""), r#"{"a":"b = <<c"}"#),
        (block("a: <<'EOT_abc'\n<def>\nEOT_abc"), r##"{"a":"#!nesl [@three-char-SHA-256: def]"}"##),
        (block("a = <<EOT_abc\nx\nEOT_abc"), r#"{"a":"x"}"#),
        (block("a = <<\"EOT_abc\"\nx\nEOT_abc"), r#"{"a":"x"}"#),
        (with_margin("   "), r#"{"a":"  x\n\n> y"}"#),
        (with_margin("> "), r#"{"a":"  x\n\n> y"}"#),
        (format!(" {}", block(body)), r#"{"a":"  x\n\n> y"}"#),
        (format!("Größe: {}", block("a = \"1\"")), r#"{"a":"1"}"#),
        ("<abc>\na = \"1\"\n#!end_abc Done.\n".into(), r#"{"a":"1"}"#),
        ("Here: START\n[\n- «1»\n]\nEND\n".into(), r#"["1"]"#),
        ("START\n[\n- «1»\n]\n  END Done. \n".into(), r#"["1"]"#),
    ]
}

#[test]
fn each_slip_is_a_warning_with_the_fix_of_the_strict_error() {
    for (text, json) in slips() {
        let repaired = outcome(&text, &lenient());
        let strict = outcome(&text, &Options::new());
        let ([call], [], [warning], [error]) =
            (&repaired.calls[..], &repaired.errors[..], &repaired.warnings[..], &strict.errors[..])
        else {
            panic!("{text}: {repaired:?}, {strict:?}");
        };
        assert_eq!((call.to_string().as_str(), warning.kind()), (json, ErrorKind::Repaired));
        assert_eq!(warning.fix(), error.fix(), "{text}");

        let fixed = outcome(&fixed(&reply(&text), error).expect(&text), &Options::new());
        assert_eq!((&fixed.calls, fixed.has_complaint()), (&repaired.calls, false), "{text}");
    }
}

#[test]
fn slips_combine() {
    gives(
        &lenient(),
        &[
            (
                "> <abc>\n> a: 'x',\n> #!end_abc ok",
                r#"{"a":"x"}, 1 repaired, 2 repaired, 2 repaired, 2 repaired, 3 repaired"#,
            ),
            ("<abc>\n#!end_abc Next: <def>\n#!end_def", "{}, {}, 2 repaired, 2 repaired"),
        ],
    );
}

#[test]
fn nothing_that_could_lose_content_is_repaired() {
    for text in [
        "<abc>\na = 3".into(),
        "Here: <abc>\na = \"1\"\n".into(),
        "<abc>\na = \"1\"\n#!end_abd Done.".into(),
        "<abc>\na = \"1\"\n#!end\n".into(),
        "<abc>\n#!end_abc is the marker\na = \"1\"\n#!end_abc".into(),
        "  <abc>\n  a = <<'EOT_abc'\n x\n  EOT_abc\n  #!end_abc".into(),
        "  <abc>\n  a = \"1\"\n   b = \"2\"\n  #!end_abc".into(),
        "<START\n{}\nEND".into(),
        block("a = <<EOT_abc\nx\nEOT"),
        block("a = <<EOF\nx\nEOF"),
        block("a = 'C:\\new'"),
        block("a = 'it's'"),
        block("a = null"),
        block("a = 30 # seconds"),
        block("a = \"x\", b = \"y\""),
        block("Note: this is prose"),
    ] {
        let outcome = outcome(&text, &lenient());
        assert!(outcome.calls.is_empty() && !outcome.errors.is_empty(), "{text}: {outcome:?}");
    }
}

#[test]
fn a_mention_of_a_marker_stays_prose() {
    gives(
        &lenient(),
        &[
            ("It starts with <def>\nlike this:\n<abc>\n#!end_abc", "{}"),
            ("It starts with START\nSTART\n{}\nEND", "{}"),
        ],
    );
    let cut_off = reply("Here: START\n{\nSTART\n[]\nEND");
    assert!(lenient().from_str::<Vec<u8>>(Format::Block, &cut_off).is_ok());
}

#[test]
fn a_bool_may_have_capitals_but_a_string_keeps_them() {
    types! {
        struct Plain { flag: bool, name: String }
        #[serde(tag = "action")]
        enum Tagged { Set { flag: bool, name: String } }
        #[serde(untagged)]
        enum Untagged { Flag { flag: bool }, Text { flag: String } }
    }
    let text = reply(&block("action = \"Set\"\nflag = \"FALSE\"\nname = \"True\""));
    let blocks = || heredoc::blocks(&text).with_options(&lenient());
    let plain = Plain { flag: false, name: "True".into() };
    let tagged = Tagged::Set { flag: false, name: "True".into() };

    assert!(heredoc::from_str::<Plain>(&text).unwrap_err().fix().is_none());
    assert_eq!(lenient().from_str::<Plain>(Format::Heredoc, &text).unwrap(), plain);
    assert_eq!(lenient().from_str::<Tagged>(Format::Heredoc, &text).unwrap(), tagged);
    assert_eq!(blocks().next().unwrap().unwrap().deserialize::<Tagged>().unwrap(), tagged);
    for warnings in [blocks().recover::<Plain>().warnings, blocks().recover::<Tagged>().warnings] {
        let places: Vec<_> = warnings.iter().map(|it| (it.line(), it.kind())).collect();
        assert_eq!(places, [(3, ErrorKind::Repaired)]);
    }

    let mut once = heredoc::Deserializer::from_str(&text).with_options(&lenient());
    assert!(<Plain as serde::Deserialize>::deserialize(&mut once).is_err());

    let untagged = lenient().from_str::<Untagged>(Format::Heredoc, &text).unwrap();
    assert_eq!(untagged, Untagged::Text { flag: "FALSE".into() });
}

#[test]
fn repaired_values_are_borrowed_and_keep_their_places() {
    let text = reply("Sure.\nHere: <abc>\na = 'x'\n#!end_abc Done.");
    let block = heredoc::blocks(&text).with_options(&lenient()).next().unwrap().unwrap();
    assert_eq!((block.id(), block.text()), ("abc", reply("<abc>\na = 'x'\n#!end_abc").as_str()));

    let value: std::collections::BTreeMap<&str, Spanned<&str>> = block.deserialize().unwrap();
    assert_eq!(&text[value["a"].span()], "'x'");
}

#[test]
fn any_number_of_repairs_is_no_error() {
    let lines: String = (0..300).map(|n| format!("k{n} = {n}\n")).collect();
    let findings = lenient().check(Format::Heredoc, &reply(&block(&lines)));
    assert!(findings.len() == 100 && findings.iter().all(|it| it.kind() == ErrorKind::Repaired));
}

#[test]
fn a_text_that_needs_a_repair_is_not_formatted() {
    for (text, _) in slips() {
        let text = reply(&text);
        assert!(lenient().format(format_of(&text), &text).is_err(), "{text}");
    }
}

#[test]
fn random_lines_read_alike_in_all_ways() {
    const PARTS: [&str; 30] = [
        "<abc>\n",
        "<abc>",
        "<def>\n",
        "#!end_abc\n",
        "#!end_abc",
        "#!end_def\n",
        "#!end",
        "a = ",
        "b: ",
        "<<'EOT_abc'\n",
        "<<EOT_def\n",
        "EOT_abc\n",
        "EOT_def",
        "\"é\\n\"",
        "'x'",
        "1",
        ",",
        "\n",
        "\n",
        "\r",
        "  ",
        "> ",
        "Hi ",
        "<think>",
        "</think>",
        "START\n",
        "END",
        "[\n",
        "]\n",
        "- «x»",
    ];
    for mut rng in seeds(1500) {
        let text: String = (0..rng.usize(..14)).map(|_| PARTS[rng.usize(..PARTS.len())]).collect();
        let text = reply(&text);
        let strict = if rng.bool() { Options::new() } else { super::sections::thinking() };
        let lenient = strict.clone().lenient(true);

        for format in [Format::Heredoc, Format::Block] {
            reading::read(format, &text, &lenient, rng.usize(1..6));
            if reading::read(format, &text, &strict, rng.usize(1..6)).errors.is_empty() {
                let value = |options: &Options| options.from_str::<Value>(format, &text).ok();
                assert_eq!(value(&lenient), value(&strict), "{text:?}");
            }
        }
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_repairs_on_request() {
    let text = reply("Here: <abc>\ntimeout = 30\n#!end_abc\n");
    let folder = crate::support::binary::Folder::with(&[("reply.txt", &text)]);
    assert_eq!(folder.run("get reply.txt timeout --lenient", "").warns("double quotes"), "30\n");
    folder.run("check reply.txt --lenient", "").warns("other text");

    folder.run("check reply.txt --from heredoc --fix", "").warns("fixed 2");
    assert_eq!(folder.run("get reply.txt timeout --from heredoc", "").ok(), "30\n");
}
