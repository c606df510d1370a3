//! A quoted block never comes out as a call, and a damaged block never vanishes.

use nesl::heredoc::{self, Stream};
use nesl::{ErrorKind, Format, Options, Value};

use super::{damage, gives, reading, reply};
use crate::support::{laws, seeds};

const QUOTED: &str = "<def>\naction = \"delete\"\n#!end_def";
const GOOD: &str = "<ghi>\nok = \"1\"\n#!end_ghi\n";

/// A block that writes a manual, which quotes a block as an example, and then a good block.
fn manual(header: &str, opener: &str, id: &str) -> String {
    format!("{header}\npath = \"a\"\n{opener}\n{QUOTED}\n{QUOTED}\nEOT_{id}\n#!end_{id}\n{GOOD}")
}

#[test]
fn damage_makes_no_call_and_loses_none_in_silence() {
    for rng in seeds(600) {
        damage::damage_is_safe(rng);
    }
}

#[test]
fn a_damaged_header_gives_one_error_and_no_quoted_call() {
    for (header, id, error) in [
        ("Here: <abc>", "abc", "1 misplaced_marker"),
        ("</think><abc>", "abc", "1 misplaced_marker"),
        ("`<abc>`", "abc", "1 misplaced_marker"),
        ("  <abc>", "abc", "1 malformed_header"),
        ("<abc> now", "abc", "1 malformed_header"),
        ("#!nesl abc", "abc", "1 malformed_header"),
        ("<doc_1>", "doc_1", "1 invalid_block_id"),
        ("Sure.", "abc", "11 orphaned_closing_marker"),
    ] {
        let text = manual(header, &format!("text = <<'EOT_{id}'"), id);
        gives(&Options::new(), &[(&text, &format!(r#"{{"ok":"1"}}, {error}"#))]);
        laws::reading_holds(Format::Heredoc, &reply(&text));
    }
}

#[test]
fn a_damaged_opener_gives_no_quoted_call() {
    for opener in ["text = <'EOT_abc'", "text <<'EOT_abc'", "text = <<'EOT_def'", ""] {
        let outcome = super::outcome(&manual("<abc>", opener, "abc"), &Options::new());
        assert_eq!(outcome.calls, [nesl::value!({ "ok": "1" })], "{opener}");
        assert!(!outcome.errors.is_empty());
    }
}

#[test]
fn from_str_passes_over_a_damaged_block_and_what_it_quotes() {
    for header in ["Here: <abc>", "Sure."] {
        let text = reply(&manual(header, "text = <<'EOT_abc'", "abc"));
        assert_eq!(laws::directly::<Value>(Format::Heredoc, &text).unwrap()["ok"], "1");
        assert!(heredoc::from_str::<Value>(&text.replace(&reply(GOOD), "")).is_err());
    }
}

#[test]
fn an_opener_outside_a_block_needs_its_terminator_or_its_header() {
    gives(
        &Options::new(),
        &[
            (&format!("text = <<'EOT_abc'\n{GOOD}"), r#"{"ok":"1"}"#),
            (&format!("text = <<'EOT_abc'\n{QUOTED}\nEOT_abc\n{GOOD}"), r#"{"ok":"1"}"#),
            (&format!("Here: <abc>\ntext = <<'EOT_abc'\n{QUOTED}\n"), "1 misplaced_marker"),
            (&format!("Start with <abc>\nand end with #!end_abc.\n{GOOD}"), r#"{"ok":"1"}"#),
        ],
    );
}

#[test]
fn a_stream_holds_blocks_back_until_it_knows() {
    let mut stream = Stream::new();
    assert!(stream.feed(reply(&format!("text = <<'EOT_abc'\n{GOOD}"))).is_empty());
    assert_eq!(stream.finish().len(), 1);
}

#[test]
fn a_later_block_with_the_same_id_keeps_its_terminator() {
    let text = "<abc>\na = \"1\"\n<abc>\nb = <<'EOT_abc'\nx\nEOT_abc\n#!end_abc\n";
    gives(&Options::new(), &[(text, r#"{"b":"x"}, 2 unclosed_block"#)]);
}

#[test]
fn many_open_questions_are_all_answered() {
    let openers: String = (0..5000).map(|n| format!("a = <<'EOT_{n}'\n")).collect();
    let outcome = reading::read(Format::Heredoc, &reply(&(openers + GOOD)), &Options::new(), 64);
    assert_eq!((outcome.calls.len(), outcome.errors.len()), (1, 0));
}

#[test]
fn a_damaged_nesl_block_gives_one_error() {
    let good = "START\n{}\nEND\n";
    for (damaged, error) in [
        ("Here: START\n{\n}\nEND", "1 misplaced_marker"),
        ("Here: START\n\n{\n}\nEND Done.", "1 misplaced_marker"),
        ("<<<<<<<nesl\n{\n}\nEND", "1 misplaced_marker"),
        ("<START\n{\n}\n=======nesl", "1 misplaced_marker"),
        ("Here: START\n{\na = (\nSTART\n[]\nEND\n)\n}\nEND", "1 misplaced_marker"),
        ("{\n}\n=======nesl", "3 orphaned_closing_marker"),
    ] {
        let text = format!("{damaged}\n{good}");
        gives(&Options::new(), &[(&text, &format!("{{}}, {error}"))]);
        assert!(laws::directly::<Value>(Format::Block, &reply(&text)).is_ok(), "{text}");
    }
    gives(
        &Options::new(),
        &[(
            "START\n{\n}\n=======nesl\nDone.\nSTART\n[]\nEND",
            "[], 4 content_between_closing_and_block_end",
        )],
    );
}

#[test]
fn warnings_reach_a_program() {
    gives(
        &Options::new(),
        &[
            ("<abc>\na = <<'EOT_abc'\nb = <<'EOT_abc'\nEOT_abc\n#!end_abc", "3 missing_terminator"),
            ("<abc>\na = <<'EOT_abc'\nb = <<EOT_abc\nEOT_abc\n#!end_abc", "3 missing_terminator"),
            ("<abc>\na = <<'EOT_abc'\nx\n'EOT_abc'\n#!end_abc", "4 quotes_in_string"),
            ("START\n{\n  a = «x», b = «y»\n}\nEND", "3 missing_comma"),
            ("START\n[\n  - «x», «y»\n]\nEND", "3 missing_comma"),
        ],
    );
}

#[test]
fn a_string_that_looks_like_two_members_is_written_without_a_warning() {
    let value = [reply("x», b = «y")];
    let text = nesl::block::to_string(&value).unwrap();
    assert!(nesl::check(Format::Block, &text).is_empty());
    assert_eq!(nesl::block::from_str::<[String; 1]>(&text).unwrap(), value);
}

/// The IDs of the blocks and the kinds of the errors that a stream with a small limit finds.
fn with_limit(text: &str, piece_len: usize) -> Vec<Result<String, ErrorKind>> {
    let mut stream = Stream::new().with_options(&Options::new().max_input_size(120));
    let text = reply(text);
    let mut found: Vec<_> =
        text.as_bytes().chunks(piece_len).flat_map(|it| stream.feed(it)).collect();
    found.extend(stream.finish());
    let ids = found.into_iter().map(|found| found.map(|block| block.id().to_owned()));
    ids.map(|found| found.map_err(|error| error.kind())).collect()
}

#[test]
fn a_block_over_the_limit_is_still_followed_to_its_end() {
    for filler in ["line\n".repeat(40), "x".repeat(300) + "\n"] {
        let body = format!("text = <<'EOT_abc'\n{filler}{QUOTED}\nEOT_abc\n#!end_abc\n");
        for piece_len in [1, 7, 1000] {
            let found = with_limit(&format!("<abc>\n{body}{GOOD}"), piece_len);
            assert_eq!(found, [Err(ErrorKind::Limit), Ok("ghi".into())]);
        }
    }
}

#[test]
fn blocks_that_are_held_back_past_the_limit_count_as_quoted() {
    let text = format!("text = <<'EOT_abc'\n{QUOTED}\n{QUOTED}\n{QUOTED}\nEOT_abc\n{GOOD}");
    assert_eq!(with_limit(&text, 5), [Err(ErrorKind::Limit), Ok("ghi".into())]);
}

#[test]
fn damage_that_leaves_a_valid_text_is_not_noticed() {
    gives(
        &Options::new(),
        &[("<abc>\na = <<'EOT_abc'\nx\n`EOT_abc\n#!end_abc\n#!nes", r#"{"a":"x\n`"}"#)],
    );
}
