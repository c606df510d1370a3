//! A fix is offered where a text has one plausible meaning, and nowhere else.

use nesl::Format::{Heredoc, Jspl, Les, Nesl, Para};
use nesl::{Format, Severity, Value};

use crate::support::generate::pick;
use crate::support::{data, laws, read, seeds};

/// Applies fixes until none is left, as `nesl check --fix` does.
fn fixed(format: Format, text: &str) -> String {
    let mut text = text.to_owned();
    loop {
        laws::checking_holds(format, &text);
        let errors = nesl::check(format, &text);
        let Some((span, replacement)) = errors.iter().find_map(nesl::Error::fix) else {
            return text;
        };
        text.replace_range(span, replacement);
    }
}

#[test]
fn every_sure_fix_gives_the_meant_value() {
    let table = [
        (Nesl, r#"a = "say \"hi\"""#, r#"a: "say \"hi\"""#),
        (Nesl, "a = 'x, y' # c", r#"a: "x, y""#),
        (Nesl, "a = \"x\"// c\nb = \"y\"#c\nc = 'z';", "a: x; b: y; c: z"),
        (Nesl, "a = \" x \",\nb = 1", r#"a: " x "; b: 1"#),
        (Nesl, r#"a = "x // y""#, r#"a: "x // y""#),
        (Nesl, r#"a = ["x, y", b, 'c']"#, r#"a: ["x, y", b, c]"#),
        (Nesl, "a = alice # who", "a: alice"),
        (Nesl, "a = https://x.test/a,b?c=1#d", r#"a: "https://x.test/a,b?c=1#d""#),
        (Nesl, "a = https://x.test/?c=1 // docs", r#"a: "https://x.test/?c=1""#),
        (Nesl, "a = :https://x.test/?c[]=1,2 // docs", r#"a: "https://x.test/?c[]=1,2""#),
        (Nesl, "a = :c2VjcmV0==  \r\nb = [:YQ==, :b]", r#"a: "c2VjcmV0=="; b: ["YQ==", b]"#),
        (
            Nesl,
            "a = [30s, 50%, 1.2.3, 08:30, ./v2]",
            r#"a: ["30s", "50%", "1.2.3", "08:30", ./v2]"#,
        ),
        (Nesl, "a = 10.0.0.0/8\nb = d:\\data", r#"a: "10.0.0.0/8"; b: "d:\\data""#),
        (Nesl, "a = 1_000\nb = -.5\nc = 5.", "a: 1000; b: -0.5; c: 5.0"),
        (Nesl, "a = True\nb = 2030-01-31 # day", r#"a: true; b: "2030-01-31""#),
        (Nesl, "\"a\" = 1,\nb = 2;\nc = 3 # x\nd {\n\te = 1\n}", "a: 1; b: 2; c: 3; d: e: 1"),
        (Nesl, "a = {\n\tb = (:\n\t\t|\tx\n\t)\n}", r#"a: b: "\tx""#),
        (Jspl, "a: 1_000; b: .5", "a: 1000; b: 0.5"),
        (Para, "# c\na = 'x \"y\"';\nb is 1_000 # d", r#"a: "x \"y\""; b: 1000"#),
        (Les, "a = 1\nb = 'two' // c\nc = 3;", "a: 1; b: two; c: 3"),
        (Les, "# one two\n# three\na = 1 # four\nb = 2;", "a: 1; b: 2"),
        (Heredoc, "#!nesl [@x: ab]\n  a := \"1\"\n#!end_ab", r#"a: "1""#),
    ];
    for (format, text, meant) in table {
        let fixed = fixed(format, text);
        assert!(nesl::check(format, &fixed).is_empty(), "{text:?} as {fixed:?}");
        let value = read::<Value>(format, &fixed).unwrap();
        assert_eq!(value.to_string(), data(meant).to_string(), "{fixed}");
    }
}

#[test]
fn a_fix_writes_the_form_that_fits_its_place() {
    let table = [
        (Nesl, "url = :https://example.org/?a=1\n", "url = |https://example.org/?a=1\n"),
        (Nesl, "listen = 0.0.0.0:8080\n", "listen = :0.0.0.0:8080\n"),
        (Nesl, "wait = 30s\n", "wait = :30s\n"),
        (Les, "{\n\"a\": 1,\n\"b\": 2\n\"c\": 3\n}\n", "{\n\"a\": 1,\n\"b\": 2,\n\"c\": 3\n}\n"),
        (Les, "{\n\"a\": 1\n\"b\": 2,\n\"c\": 3\n}\n", "{\n\"a\": 1,\n\"b\": 2,\n\"c\": 3\n}\n"),
        (Les, "[\n1,\n2\n3\n]", "[\n1,\n2,\n3\n]"),
    ];
    for (format, text, expected) in table {
        assert_eq!(fixed(format, text), expected);
    }
}

#[track_caller]
fn assert_no_fix(format: Format, texts: &[&str]) {
    for text in texts {
        let errors = nesl::check(format, text);
        let first = errors.iter().find(|error| error.severity() == Severity::Error);
        assert!(first.is_some_and(|error| error.hint().is_some()), "{text:?}: {errors:?}");
        assert_eq!(&fixed(format, text), text);
    }
}

#[test]
fn a_mistake_with_two_meanings_has_no_fix() {
    let values = [
        "yes",
        "null",
        "inf",
        "0755",
        "+49",
        "0x1F",
        "1.5f",
        "1/2",
        "2030-01-31 08:00",
        "= 1",
        ":x,",
        "x,",
        "x;",
        "x]",
        "x {",
        "x /* y */",
        "abc #def",
        "abc#def",
        "12 #4",
        "cmd //c dir",
        "*base",
        "r\"x\"",
        "\"x\" y",
        r#""C:\dir""#,
        r#""C:\new\table""#,
        r#""a\\b""#,
        r"'C:\new'",
        ":x b=1",
        ":x=1,y=2",
        ":[1]",
        ":x=1 # y",
        "[x y]",
        "[1,5kg]",
        "{ b = Hello, world }",
        "[\n    x, y, z\n]",
        "first\n    second",
    ];
    for value in values {
        assert_no_fix(Nesl, &[&format!("a = {value}\n")]);
    }
    assert_no_fix(Nesl, &["a == 1\n", "\"a\": \"x\"\n"]);
    assert_no_fix(Jspl, &["a: 0755"]);
    assert_no_fix(Para, &["a is 0755", "a is 12 #4", r#"a = "C:\new""#, "a = 8000-8080"]);
    assert_no_fix(Para, &["b is 1\na = b"]);
    assert_no_fix(
        Les,
        &["a = us-east-1\nb = 1;", "a=-7\nb = 1;", "a = \"C:\\new\"\nb = 1;", "#a = 1\nb = 2;"],
    );
    assert_no_fix(Les, &["paths = [\n  \"a\",\n  \"C:\\new\"\n  \"b\"\n];"]);
    assert_no_fix(Les, &["a = \"x\"\n    \"y\";", "a =\nb = 1\nc = 2;"]);
}

#[test]
fn a_bare_word_that_is_also_a_key_has_no_fix() {
    let texts = [
        "b = 1\na = b\n",
        "a = [b]\nb = 1\n",
        "a = b.c\nb = { c = 1 }\n",
        "a = {\n    b = 1\n    c = b\n}\n",
    ];
    assert_no_fix(Nesl, &texts);
    assert_eq!(fixed(Nesl, "db = 1\na = db.internal"), "db = 1\na = :db.internal");
}

#[test]
fn no_fix_touches_what_may_be_the_inside_of_a_string() {
    let strings = [
        ("\"\"\"", "\n\"\"\""),
        ("'''", "\n'''"),
        ("\"\"\"", ""),
        ("\"first", "\nlast\""),
        ("'first", "\nlast'"),
        ("\"first", ""),
        ("<<END", "\nEND"),
        ("(:", "\n)"),
        ("first \\", ""),
    ];
    let formats = [(Nesl, "a =", "x = y"), (Para, "a is", "x = 1"), (Jspl, "a:", "x: 1_000")];
    for (format, key, line) in formats {
        for (opener, closer) in strings {
            assert_no_fix(format, &[&format!("{key} {opener}\n{line}{closer}\n")]);
        }
        assert_no_fix(format, &[&format!("{key} |\n    {line}\n")]);
    }
    assert_no_fix(Les, &["a = \"first\nx = 1\ny = 'two'\nlast\";\n"]);

    let text = "a = b1\nc = '''\nx = y\n'''\nd = e1\n";
    assert_eq!(fixed(Nesl, text), "a = :b1\nc = '''\nx = y\n'''\nd = :e1\n");
}

/// Strings that other formats' users write, many of which look like some syntax.
const STRINGS: &[&str] = &[
    "web",
    "two words",
    "a, b",
    "it's",
    "say \"hi\"",
    "größe",
    "C:\\new\\table",
    "one\ntwo",
    "tab\there",
    "x = y",
    "= 1",
    "abc #def",
    "#fff",
    "a // b",
    "src/*.rs",
    "[x]",
    "x}",
    "$HOME",
    "30s",
    "50%",
    "1.2.3",
    "0.0.0.0:8080",
    "10.0.0.0/8",
    "::1",
    "8000-8080",
    "us-east-1",
    "https://x.test/a?b=1&c=2#d",
    "c2VjcmV0==",
    "/usr/bin",
    "key0",
    " padded ",
    "x;",
    "",
    "true",
    "80",
];

/// The formats whose habits people bring along.
#[derive(Clone, Copy, Debug)]
enum Habit {
    Toml,
    Yaml,
    Json,
    Env,
}

impl Habit {
    /// Writes an entry as a file of this format would, or with the `own_mark` of the checked format
    /// between key and value, as someone does who has learned only that much.
    fn entry(self, key: &str, value: &Value, own_mark: &str, rng: &mut fastrand::Rng) -> String {
        let (mark, endings): (_, &[&str]) = match self {
            Self::Toml => (" = ", &["", "", " # note", "  # a, b"]),
            Self::Yaml => (": ", &["", "", " # note"]),
            Self::Json => (": ", &["", ","]),
            Self::Env => ("=", &["", "", " # note"]),
        };
        let key = if matches!(self, Self::Json) { format!("\"{key}\"") } else { key.into() };
        let mark = if rng.bool() { mark } else { own_mark };

        // After Para's `is`, bare text is a valid reference or calculation before any fix.
        let habit = if mark == " is " { Self::Toml } else { self };
        format!("{key}{mark}{}{}", habit.value(value, rng), pick(rng, endings))
    }

    fn value(self, value: &Value, rng: &mut fastrand::Rng) -> String {
        if let Some(items) = value.as_array() {
            let items: Vec<_> = items.iter().map(|item| self.item(item, rng)).collect();
            return format!("[{}]", items.join(", "));
        }

        let json = serde_json::to_string(value).unwrap();
        let Some(text) = value.as_str() else {
            return match (self, json.as_str()) {
                (Self::Toml, "1000") => "1_000".into(),
                (Self::Yaml, "0.5") => ".5".into(),
                (Self::Yaml | Self::Env, "true") => "True".into(),
                _ => json,
            };
        };
        match self {
            Self::Yaml | Self::Env if can_be_bare(text) && rng.u8(..4) > 0 => text.into(),
            Self::Toml | Self::Yaml | Self::Env if !text.contains(['\'', '\n']) && rng.bool() => {
                format!("'{text}'")
            }
            // Between double quotes in a .env file, a backslash is often meant as text.
            Self::Env if !text.contains(['"', '\n']) => format!("\"{text}\""),
            _ => json,
        }
    }

    /// Between brackets, a string with punctuation needs quotes in every format.
    fn item(self, item: &Value, rng: &mut fastrand::Rng) -> String {
        let has_punctuation = item.as_str().is_some_and(|text| text.contains([',', '[', '}']));
        if has_punctuation { Self::Json.value(item, rng) } else { self.value(item, rng) }
    }
}

/// Whether some YAML or .env reader takes `text` without quotes as that string.
fn can_be_bare(text: &str) -> bool {
    !matches!(text, "" | "true" | "80")
        && text.trim() == text
        && !text.starts_with(['#', '[', '$', ':'])
        && !text.contains('\n')
        // NESL's comments and LES's terminator are no mistakes that a fix could know of.
        && !text.contains(" //")
        && !text.ends_with(';')
}

fn known_value(rng: &mut fastrand::Rng) -> Value {
    match rng.u8(..10) {
        0 => data(pick(rng, &["80", "1000", "-7", "0.5", "true", "false"])),
        1 => Value::Array((0..rng.u8(1..4)).map(|_| pick(rng, STRINGS).into()).collect()),
        _ => pick(rng, STRINGS).into(),
    }
}

#[test]
fn after_fixing_each_value_is_the_meant_one_or_its_line_is_unchanged() {
    // Each text starts and ends with a valid entry, which `key0` may be meant to refer to.
    let formats = [
        (Nesl, " = ", "key0 = 0", "last = 0", 500),
        (Para, " is ", "key0 is 0", "last is 0", 100),
        (Jspl, ": ", "key0: 0", "last: 0", 1),
        (Les, " = ", "key0 = 0;", "last = 0;", 300),
    ];
    for (format, own_mark, first, last, least_fixed) in formats {
        let mut fixed_count = 0;
        let mut wrong = Vec::new();
        for mut rng in seeds(2000) {
            let habit = [Habit::Toml, Habit::Yaml, Habit::Json, Habit::Env][rng.usize(..4)];
            let meant = known_value(&mut rng);
            let line = habit.entry("name", &meant, own_mark, &mut rng);
            let newline = pick(&mut rng, &["\n", "\r\n"]);
            let text = [first, &line, last, ""].join(newline);

            let after = fixed(format, &text);
            if after == text {
                continue;
            }
            let json = serde_json::to_string(&meant).unwrap();
            match read::<Value>(format, &after) {
                Ok(value) if value["name"] == meant => fixed_count += 1,
                // A line may keep an error if only some of its items, or only its quotes, are mended.
                Err(_) if meant.as_array().is_some() => {}
                Err(_) if !text.contains(&json) && after.contains(&json) => {}
                _ => wrong.push(format!("{format}, {habit:?}: {text:?} as {after:?}")),
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
        assert!(fixed_count >= least_fixed, "{format}: {fixed_count}");
    }
}

#[test]
fn a_tab_between_the_words_of_an_item_counts_as_a_space() {
    assert_no_fix(Les, &["a = [two words]\nb = 1;", "a = [two\twords]\nb = 1;"]);
}

#[test]
fn only_groups_of_three_digits_are_surely_a_number() {
    assert_no_fix(Nesl, &["a = 2024_01", "a = [2024_01_31]", "a = 1.2_3"]);
    assert_no_fix(Jspl, &["a: 2024_01"]);
    assert_no_fix(Para, &["a is 2024_01", "a = 2024_01"]);
    assert_no_fix(Les, &["a = 2024_01\nb = 1;"]);
    assert_eq!(fixed(Nesl, "a = 12_345_678.5"), "a = 12345678.5");
}
