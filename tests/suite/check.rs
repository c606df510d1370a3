//! All errors at once, warnings, and fixes that are true.

use nesl::Format::{Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::{ErrorKind, Format, Options, Severity, Value};

use crate::support::generate::{self, pick};
use crate::support::{cases, data, laws, mentions, read, seeds, wrapped, write};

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
    let quiet = [
        (Nesl, "a = :x //see\nb = :8080\nc = :at 10 :30"),
        (Jspl, "share: //host/x\nsum: $a max $b"),
        (Les, "x = a-b; y = 0.5d; a - b = 1;"),
    ];
    quiet
        .into_iter()
        .for_each(|(format, text)| assert!(nesl::check(format, text).is_empty(), "{text}"));
}

#[test]
fn every_sure_fix_gives_the_meant_value() {
    let table = [
        (Nesl, r#"a = "C:\\new\t\u00e9""#, r#"a: "C:\\new\té""#),
        (Nesl, r#"a = "one\ntwo" // c"#, r#"a: "one\ntwo""#),
        (Nesl, "a = 'x, y' # c", r#"a: "x, y""#),
        (Nesl, "a = \" x \",\nb = 1", r#"a: " x "; b: 1"#),
        (Nesl, r#"a = ["x, y", b, 'c']"#, r#"a: ["x, y", b, c]"#),
        (Nesl, "a = alice # who", "a: alice"),
        (Nesl, "a = https://x.test/a,b?c=1#d", r#"a: "https://x.test/a,b?c=1#d""#),
        (Nesl, "a = https://x.test/?c=1 // docs", r#"a: "https://x.test/?c=1""#),
        (Nesl, "a = 1_000\nb = -.5\nc = 5.", "a: 1000; b: -0.5; c: 5.0"),
        (Nesl, "a = True\nb = 2030-01-31 # day", r#"a: true; b: "2030-01-31""#),
        (Nesl, "\"a\" = 1,\nb = 2;\nc = 3 # x\nd {\n\te = 1\n}", "a: 1; b: 2; c: 3; d: e: 1"),
        (Jspl, "a: 1_000; b: .5", "a: 1000; b: 0.5"),
        (Para, "# c\na = 'x \"y\"';\nb is 1_000 # d", r#"a: "x \"y\""; b: 1000"#),
        (Les, "a = 1\nb = 'two' // c\nc = 3;", "a: 1; b: two; c: 3"),
        (Heredoc, "#!nesl [@x: ab]\n  a := \"1\"\n#!end_ab", r#"a: "1""#),
    ];
    for (format, text, meant) in table {
        let mut fixed = text.to_owned();
        while let Some(error) = nesl::check(format, &fixed)
            .into_iter()
            .find(|error| error.severity() == Severity::Error)
        {
            let (span, replacement) = error.fix().unwrap_or_else(|| panic!("{fixed:?}: {error}"));
            fixed.replace_range(span, replacement);
        }
        assert_eq!(
            read::<Value>(format, &fixed).unwrap().to_string(),
            data(meant).to_string(),
            "{fixed}"
        );
    }
}

#[test]
fn a_mistake_with_two_meanings_has_no_fix() {
    for (format, text) in [(Nesl, "a = 0755"), (Jspl, "a: 0755"), (Para, "a is 0755")] {
        let error = read::<Value>(format, text).unwrap_err();
        mentions(&error, "`755` if it is decimal, `493` if it is octal, or ");
        assert_eq!(error.fix(), None);
    }
    for text in [
        "a = yes",
        "a = null",
        "a = :x,",
        "a = +49",
        "a = 0x1F",
        "a = x,",
        r#"a = "C:\dir""#,
        "a = \"x\" y",
    ] {
        assert_eq!(read::<Value>(Nesl, text).unwrap_err().fix(), None, "{text}");
    }
}
