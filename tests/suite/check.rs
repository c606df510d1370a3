//! All errors at once, and warnings.

mod hints;
mod sure_fixes;

use nesl::Format::{Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::{ErrorKind, Format, Options, Severity, Value};

use crate::support::generate::{self, pick};
use crate::support::{cases, laws, read, seeds, wrapped, write};

fn lines(format: Format, text: &str, severity: Severity) -> Vec<usize> {
    laws::checking_holds(format, text);
    nesl::check(format, text)
        .iter()
        .filter(|error| error.severity() == severity)
        .map(nesl::Error::line)
        .collect()
}

#[test]
fn the_cases() {
    for format in [Nesl, Para, Jspl, Les] {
        for case in cases(&format!("{format}.check")) {
            let found = [Severity::Error, Severity::Warning]
                .map(|severity| lines(format, case["input"].as_str().unwrap(), severity));
            assert_eq!(
                serde_json::json!(found),
                serde_json::json!([case["errors"], case["warnings"]]),
                "{case}"
            );
        }
    }
}

#[test]
fn each_mistake_gives_one_error() {
    let table: &[(Format, &str, &[usize])] = &[
        (Nesl, "bad key = {\n    x = y\n}\nb = z\n", &[1, 2, 4]),
        (Nesl, "a = {\n    b = [\n        1\n    c = 2\n}\nd = x\n", &[4, 6]),
        (Nesl, "a = {\n    b = 1\nc = $d\nd = 1\n", &[1]),
        (Nesl, "db:\n  host: h\n  port: 1\nx = y\n", &[1, 4]),
        (Nesl, "s = (:\n    |a\n    b\n    |c\n)\nt = x\n", &[3, 6]),
        (Nesl, "s = (:\n    |a\nt = 1\nu = x\n", &[3, 4]),
        (Nesl, "s = (:\n    |a\n\n\n    |b\n\n)\nt = x\n", &[3, 8]),
        (Nesl, "s = (:\r\n    |a\r\n# note\r\nb\r\n    |c\r\n)\r\n", &[3]),
        (Nesl, "a = {\n    s = (:\n    one\n    two }\n    )\n}\nt = x\n", &[3, 7]),
        (Nesl, "s = \"\"\"\nx = y\n}\n\"\"\"\nt = z\n", &[1, 5]),
        (Nesl, "s = <<END\none two\nEND\nt = 'a\nb'\n", &[1, 4]),
        (Nesl, "s = (\nx = y\n)\nt = |\n    one\n    two\nu = z\n", &[1, 5, 7]),
        (Nesl, "404 = :x\nv = $no/logs\n", &[1, 2]),
        (Para, "s is \"\"\"\none two\n\"\"\"\nt is \"a\nb\"\n", &[1, 4]),
        (Jspl, "s: \"\"\"\none two\n\"\"\"\nt: \"a\nb\"\n", &[1, 4]),
        (Les, "s = \"one\ntwo\nthree\";\nt = 1 2;\n", &[1, 4]),
        (Les, "a = {\n    u = https://a.test;\n};\nv = 80; # the port\nw = 1;\n", &[2, 4]),
        (Nesl, "[db]\nhost = h\n", &[1, 2]),
        (Nesl, "a = 1\na = 2\nb = $c\nc = $b\nd = $b\ne = $a.x.y\nf = $g\n", &[2, 3, 7]),
        (Nesl, "a = { ...$no }\nb = $a.x\nc = [...$a]\n", &[1, 3]),
        (Nesl, "a = 1\n}\n\tb = 2\nc = x\n", &[2, 3, 4]),
        (Nesl, "a = { x = $a }\nb = $no\n", &[1, 2]),
        (Para, "a is two words\nb is a\nc is d\n", &[1, 3]),
        (Para, "a is 1\na -> {\n    b is c\n}\nd is a -> b\n", &[2, 3]),
        (Para, "g {\n    a is 1 +\n}\nb is g -> a\nc is 1 / 0\n", &[1, 2, 5]),
        (Para, "a is 1\n/* open\nb = 2\n", &[2]),
        (Jspl, "a: [1, 2\nb: 3\nc: 1x\n", &[2, 3]),
        (Jspl, "a: [\n  1\n  2\n  3x,\n]\nb:\nc: 1\n", &[3, 4, 6]),
        (Les, "a = 1\nb = 2\nc = 3;\n", &[2, 3]),
        (Les, "a;\nb = [1, , 2];\nc = {\n    5;\n};\n", &[1, 2, 4]),
        (Block, &wrapped("{\nx y = «»\nz\n}").repeat(2), &[3, 4, 9, 10]),
        (
            Heredoc,
            "#!nesl [@x: ab]\na b = <<'EOT_ab'\nno entry\nEOT_ab\nc = 1\n#!end_ab\n",
            &[2, 5],
        ),
    ];
    let wrong = table
        .iter()
        .filter(|(format, text, errors)| lines(*format, text, Severity::Error) != *errors);
    assert_eq!(
        wrong
            .map(|(format, text, _)| format!("{text:?}: {:?}", nesl::check(*format, text)))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn one_broken_line_gives_one_error() {
    for format in [Nesl, Para, Jspl, Les, Block] {
        let mut broken = 0;
        for mut rng in seeds(600) {
            let Ok(text) = write(format, &generate::object(&mut rng, 3)) else { continue };
            let mut lines: Vec<String> = text.split_terminator('\n').map(String::from).collect();
            let at = rng.usize(..lines.len().max(1));
            let Some(line) = lines
                .get_mut(at)
                .filter(|line| !line.contains(['\r', '\0']) && !line.ends_with("nesl"))
            else {
                continue;
            };
            let margin = line.len() - line.trim_start().len();
            match rng.u8(..3) {
                // A block's recovery does not go by indentation, so its brackets have to stay.
                _ if format == Block && !line.contains("pv(") => continue,
                0 => line.replace_range(margin.., "\\ \\"),
                1 => line.insert_str(margin, pick(&mut rng, &["\\ ", "\u{201c} "])),
                _ => line.push_str(" \\"),
            }
            let text = lines.join("\n");
            let errors = self::lines(format, &text, Severity::Error);
            assert!(errors.len() <= 1, "{format}: {text:?}: {:?}", nesl::check(format, &text));
            broken += errors.len();
        }
        assert!(broken > 60, "{format}: {broken}");
    }
}

#[test]
fn errors_have_paths_and_a_limit() {
    let found = nesl::check(
        Nesl,
        "a = {\n    b = [\n        1\n        x\n        :c # d\n        $e\n    ]\n}\n",
    );
    assert_eq!(
        found.iter().map(nesl::Error::path).collect::<Vec<_>>(),
        ["a.b[1]", "a.b[2]", "a.b[3]"]
    );
    for (format, line) in [
        (Nesl, "a = x\n"),
        (Nesl, "=\n"),
        (Para, "a is x +\n"),
        (Jspl, "a: 1x\n"),
        (Les, "a = 1 2;\n"),
        (Les, "a;\n"),
    ] {
        let found = Options::new().max_errors(5).check(format, &line.repeat(9));
        assert_eq!((found.len(), found.last().unwrap().kind()), (5, ErrorKind::Limit), "{line}");
    }
}

/// It would take hours if any step searched the text again for each error.
#[test]
fn a_text_of_many_errors() {
    let options = Options::new().max_errors(usize::MAX);
    let table = [
        (Nesl, "k@ = x\n"),
        (Nesl, "k@ = x \\\n"),
        (Nesl, "k@ = $no@\n"),
        (Nesl, "k@ = :a # b\n"),
        (Para, "k@ is no@\n"),
        (Jspl, "k@: 1x\n"),
        (Les, "k@ = 1 2;\n"),
    ];
    for (format, line) in table {
        let text: String = (0..200_000).map(|n| line.replace('@', &n.to_string())).collect();
        assert_eq!(options.check(format, &text).len(), 200_000, "{line}");
    }
}

#[test]
fn warnings_have_stable_codes() {
    let table = [
        (Nesl, "host = :db1 # primary", "comment_in_string"),
        (Nesl, "a = :\"quoted\"", "quotes_in_string"),
        (Nesl, "a = [:a :b]", "missing_comma"),
        (Nesl, "run = :cmd //c dir", "cut_by_comment"),
        (Nesl, "bind = ::1", "lost_colon"),
        (Nesl, "#![enable(nul)]\na = 1", "unknown_extension"),
        (Nesl, "key = |c2VjcmV0==\t//rotated", "comment_in_string"),
        (Nesl, "route = ::/0", "lost_colon"),
        (Nesl, "bind = ::1%lo", "lost_colon"),
        (Les, "a = { #b: 2; };", "comment_in_string"),
        (Les, "a = 1;\n# b = 2;", "comment_in_string"),
        (Les, "a = { b.c.d: 2; };", "unmeant_operator"),
        (Les, "a { }\nb { }\n", "missing_comma"),
        (Les, "a { }\nb { }\nc { };", "missing_comma"),
        (Les, "k = {\r\n  port 80 // c\r\n  host \"x\";\r\n};", "missing_comma"),
        (Les, "debug\nport = 80;", "missing_comma"),
        (Les, "a[0] = 2;", "unmeant_operator"),
        (Les, "ports = 8000-8080;", "unmeant_operator"),
        (Les, "day = 2030-10-15;", "unmeant_operator"),
        (Les, "cwd = None;", "foreign_keyword"),
        (Jspl, "cwd: None", "foreign_keyword"),
        (Jspl, "flags: [True]", "foreign_keyword"),
        (Jspl, "cron: */5 * * * *", "unmeant_operator"),
        (Jspl, "cron: 0 * * * *", "unmeant_operator"),
        (Para, "day is 15/10/2030", "unmeant_operator"),
        (Para, "n is 1\nshare :: float is n / 2 * 100", "integer_division"),
        (Para, "g -> :: float { share is 1/2 }", "integer_division"),
        (Para, "share is 0.5\nshare is 1 / 4", "integer_division"),
        (Les, "max-size = 1;", "unmeant_operator"),
        (Les, "a-b-c = 1;", "unmeant_operator"),
        (Les, "url = https://a.test;\nport = 1;", "cut_by_comment"),
        (Les, "host = 10.0.0.5;", "unmeant_operator"),
        (Les, "keep = 30d;", "unit_suffix"),
        (Jspl, "run: npm run build", "unmeant_operator"),
        (Jspl, "a: 'single'", "quotes_in_string"),
        (Jspl, "a: 'one two three'", "quotes_in_string"),
        (Jspl, "// a note\na: 1", "comment_in_string"),
        (Jspl, "a: 80 // web", "comment_in_string"),
        (Jspl, "a = 1", "unmeant_operator"),
        (Para, "t :: time is 2024-10-15", "unmeant_operator"),
        (
            Heredoc,
            "#!nesl [@x: ab]\na = <<'EOT_ab'\nx\nb = <<'EOT_ab'\ny\nEOT_ab\n#!end_ab",
            "missing_terminator",
        ),
    ];
    for (format, text, code) in table {
        let found = nesl::check(format, text);
        assert!(
            matches!(&found[..], [one] if one.kind().as_str() == code && one.severity() == Severity::Warning && one.hint().is_some()),
            "{text}: {found:?}"
        );
        assert!(read::<Value>(format, text).is_ok());
        assert!(format != Jspl || Options::new().jspl_program(true).check(format, text).is_empty());
    }
}

#[test]
fn text_that_only_resembles_a_mistake_gets_no_warning() {
    let quiet = [
        (Nesl, "a = :x //see\nb = :8080\nc = :at 10 :30"),
        (Nesl, "a = |cmd //c dir\nb = |one two // three\nc = |https://a.test\nd = ::80/api"),
        (Para, "a is 7/2\nb :: float is 4/2\nc :: float is 1.0/2\nd is 10-3"),
        (Les, "colour = #fff; if a { b.c = 1; }; #var(x); \"a.b\" = None.x;"),
        (Jspl, "mode: none; a: \"None\"; None: 2 * $b"),
        (Jspl, "share: //host/x\nsum: $a max $b"),
        (Les, "if a {\n}\nelse {\n};\nb\n{\n};\nc { }\n    d { };\ne { } f { };\ng(\nh\n);"),
        (Les, "x = a-b; y = 0.5d; a - b = 1;"),
    ];
    for (format, text) in quiet {
        assert!(nesl::check(format, text).is_empty(), "{text}");
    }
}
