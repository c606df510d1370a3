//! `Options::skip_between`.

use nesl::Options;

use super::gives;

pub fn thinking() -> Options {
    Options::new().skip_between("<think>", "</think>")
}

const DRAFT: &str = "<def>\ndraft = \"1\"\n#!end_def\n";
const CALL: &str = "<abc>\n#!end_abc\n";

#[test]
fn drafts_are_no_calls() {
    gives(
        &thinking().skip_between("[plan]", "[/plan]"),
        &[
            (&format!("<think>\n{DRAFT}<ghi>\na = <<'EOT_ghi'\n</think>\n{CALL}"), "{}"),
            (&format!("Hm. <think>{DRAFT}No.</think> {CALL}"), "{}"),
            (&format!("<think>a</think>[plan]</think>\n{DRAFT}[/plan]{CALL}"), "{}"),
            (&format!("{CALL}<think>\n{DRAFT}"), "{}, 3 eof_unexpected"),
            (&format!("</think>\n{CALL}"), "{}"),
            ("<think>\nSTART\n[]\nEND\n</think>START\n{}\nEND", "{}"),
        ],
    );
}

#[test]
fn a_marker_inside_a_string_is_text() {
    let body = "a = <<'EOT_def'\n<think>\nEOT_def\n#!end_def\n";
    gives(
        &thinking(),
        &[
            (&format!("<def>\n{body}{CALL}"), r#"{"a":"<think>"}, {}"#),
            (&format!("{body}{CALL}"), "{}, 4 orphaned_closing_marker"),
            (&format!("Here: <def>\na = \"<think>\"\n#!end_def\n{CALL}"), "{}, 1 misplaced_marker"),
            ("Here: START\n[\n- «<think>»\n]\nEND\nSTART\n{}\nEND", "{}, 1 misplaced_marker"),
        ],
    );
}
