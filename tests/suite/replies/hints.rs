//! What the errors in a reply say, and which of them have a fix.

use nesl::{Error, Format, Options, block, heredoc};

use super::{fixed, gives, reply};
use crate::support::{mentions, types};

types! {
    #[serde(tag = "action", rename_all = "lowercase")]
    enum Tool { Run { command: String }, Write { path: String, content: String }, Set { flag: bool } }
}

fn errors(lines: &str) -> Vec<Error> {
    heredoc::recover::<Tool>(&reply(&format!("<abc>\n{lines}"))).errors
}

#[track_caller]
fn only_error(lines: &str) -> Error {
    let mut errors = errors(lines);
    assert_eq!(errors.len(), 1, "{errors:?}");
    errors.remove(0)
}

#[test]
fn a_faulty_line_does_not_also_make_its_field_missing() {
    for line in ["command = ls", "command: \"ls\"", " command = \"ls\"", "command := \"ls\""] {
        assert_eq!(only_error(&format!("action = \"run\"\n{line}\n#!end_abc")).line(), 3);
    }
    assert_eq!(only_error("action = run\ncommand = \"ls\"\n#!end_abc").line(), 2);
    assert_eq!(only_error("action = \"run\"\n").kind().as_str(), "unclosed_block");
    assert_eq!(errors("action = \"run\"\ncommands = ls\n#!end_abc").len(), 2);

    let text = reply("START\n{\naction = «run»\ncommand = ls\n}\nEND");
    assert_eq!(block::recover::<Tool>(&text).errors.len(), 1);
}

#[test]
fn a_mistyped_terminator_is_pointed_at() {
    let start = "action = \"write\"\npath = \"a\"\ncontent = <<'EOT_abc'\nx\n";
    assert_eq!(only_error(&format!("{start}EOT\n#!end_abc\n")).line(), 6);
    mentions(&only_error(&format!("{start}EOT_a")), "cut off");
}

#[test]
fn each_hint_names_the_real_mistake() {
    for (lines, phrase) in [
        ("action = \"run\"\ncommand: \"ls\"\n#!end_abc", "write `=`"),
        ("action = \"run\"\ncommand = \"ls\",\n#!end_abc", "remove the comma"),
        ("action = \"set\"\nflag = \"True\"\n#!end_abc", "write `\"true\"`"),
        ("action = \"run\"\ncommand = \"ls\"\n#!end\nThat lists\nthe files.", "lacks the ID"),
    ] {
        mentions(&only_error(lines), phrase);
    }
    mentions(&nesl::check(Format::Heredoc, &reply("  <abc>\n  #!end_abc"))[0], "indented");
}

#[test]
fn a_damaged_end_marker_ends_its_block_unless_a_good_one_follows() {
    gives(
        &Options::new(),
        &[
            ("<abc>\n#end_abc\nDone.\n<def>\n#!end_def", "{}, 2 malformed_assignment"),
            ("<abc>\n #!end_abc\nDone.", "2 malformed_assignment"),
            ("<abc>\n#!end\na = \"1\"\n#!end_abc", "2 malformed_assignment"),
        ],
    );
}

#[test]
fn no_fix_touches_what_may_be_the_inside_of_a_string() {
    for lines in [
        "a = <<'EOT_abc'\nx\nEOT_abc\n    y = \"1\"\nEOT_abc",
        "a = <<'EOT_abc'\nx\nEOT_abc\ny := \"1\"\nz = 2\nw: \"3\"\nEOT_abc",
        "a = \"def f():\n    y = \"1\"\n    z = 2\n\"",
        "a = \"\"\"\ny = 1\n\"\"\"",
        "a = |\n  y = \"1\"",
    ] {
        let text = reply(&format!("<abc>\n{lines}\n#!end_abc\n"));
        for is_lenient in [false, true] {
            let errors = Options::new().lenient(is_lenient).check(Format::Heredoc, &text);
            assert!(!errors.is_empty() && errors.iter().all(|it| it.fix().is_none()), "{errors:?}");
        }
    }
}

#[test]
fn a_marker_with_the_wrong_count_has_a_fix() {
    for text in ["<<<<<<<<nesl\n{}\nEND", "START\n{}\n==========nesl"] {
        let text = reply(text);
        let errors = nesl::check(Format::Block, &text);
        assert_eq!(fixed(&text, &errors[0]), Some(reply("START\n{}\nEND")));
    }
}
