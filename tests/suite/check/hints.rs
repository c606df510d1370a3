//! An error or warning names the mistake that was made, where it was made.

use std::collections::BTreeMap;

use nesl::Format::{Jspl, Les, Nesl, Para};
use nesl::{Severity, Value, les};

use crate::support::{failure, mentions, read, rejects, types, write};

#[test]
fn nesl_names_the_mistake() {
    rejects(
        Nesl,
        &[
            (
                "v = localhost # dev",
                "1:5",
                "write `:localhost` for a string, and `//` for the comment",
            ),
            ("v = d:\\data", "1:5", "write `:d:\\data` for a string"),
            ("v = 1e999", "1:5", "too large"),
            ("v = 50%", "1:5", "write `:50%`"),
            ("v = [1, 50%]", "1:9", "write `:50%`"),
            ("v = 30 s", "1:5", "write `:30 s` for a string, or"),
            ("v = $base/logs", "1:10", "a reference is a whole value"),
            ("v = [$a + 1]", "1:9", "a reference is a whole value"),
            ("404 = :x", "1:1", "cannot start with a digit unless it is quoted"),
            ("a = 1\n2fa = :x", "2:1", "`2fa` is not a key"),
            ("größe = 1", "1:3", "`größe` is not a key"),
            ("k = { msg = :Hello, world }", "1:19", "this comma ends the `:` string"),
            ("k = { n = :1,000 }", "1:13", "this comma ends the `:` string"),
            ("b = 1\na = b", "2:5", "write `:b` for a string, or `$b`"),
            (r#"a = "C:\new""#, "1:5", r"write `:C:\new` if the backslashes are text"),
            ("a = 0755", "1:5", "`755` if it is decimal, `493` if it is octal, or "),
        ],
    );
}

#[test]
fn les_points_at_the_cause() {
    rejects(
        Les,
        &[
            ("v = 80; # the port\nw = 1;", "1:9", "start a comment with `//`"),
            ("v = {\n    #the port\n    w = 1;\n};", "2:5", "start a comment with `//`"),
            ("v = https://example.com/a;", "1:5", "put the URL in double quotes"),
            ("v = {\n    w = ftp://a;\n};", "2:9", "put the URL in double quotes"),
        ],
    );
    for text in ["zone = us-east-1;", "zone = db.local;", "zone = /usr/bin;"] {
        let error = failure::<BTreeMap<String, String>>(Les, text);
        mentions(&error, "put the text in double quotes");
    }
}

#[test]
fn para_quotes_the_whole_word() {
    rejects(
        Para,
        &[
            ("v is 10.0.0.5", "1:6", "`10.0.0.5` is not a number"),
            ("v is 10.0.0.5:80 // c", "1:6", "`10.0.0.5:80` is not a number"),
            ("v is 01.2.3", "1:6", "`01.2.3` is not a number"),
            ("v is 1e+999", "1:6", "too large"),
            ("größe is 1", "1:1", "`größe` is not a name"),
            ("v is größe", "1:6", "`größe` is not a name"),
            ("max-age is 1", "1:1", "`max-age` is not a name"),
        ],
    );
}

#[test]
fn a_number_with_a_leading_zero_gets_each_meaning() {
    for (format, text) in [(Jspl, "a: 0755"), (Para, "a is 0755")] {
        let error = failure::<Value>(format, text);
        mentions(&error, "`755` if it is decimal, `493` if it is octal, or ");
    }
}

#[test]
fn canonical_text_avoids_each_spelling_that_has_a_warning() {
    let lookalikes = ["a // b", "a=b //", ":1/128", ":/0", ":1%lo", "#b", "#", "db.pool", "None"];
    for format in [Nesl, Jspl, Les] {
        for text in lookalikes {
            let key = if format == Nesl { "a" } else { text };
            let value = BTreeMap::from([(key.to_owned(), (text.to_owned(), [text.to_owned()]))]);
            let written = write(format, &value).unwrap();
            assert!(nesl::check(format, &written).is_empty(), "{written}");
            assert_eq!(read::<BTreeMap<_, _>>(format, &written).ok(), Some(value));
        }
    }

    for code in ["None", "[True]", "{ a.b = 1; c[0]: 2; #d = 3; # e { }; }", "8000-8080"] {
        let value = BTreeMap::from([("a".to_owned(), code.parse::<les::Node>().unwrap())]);
        let written = write(Les, &value).unwrap();
        let found = nesl::check(Les, &written);
        assert!(found.iter().all(|it| it.severity() != Severity::Warning), "{written}");
        assert_eq!(read::<BTreeMap<_, _>>(Les, &written).ok(), Some(value));
    }

    for code in ["a.b = 1", "@=(#a, 1)"] {
        let root: les::Node = code.parse().unwrap();
        let written = write(Les, &root).unwrap();
        assert!(nesl::check(Les, &written).is_empty(), "{written}");
        assert_eq!(read::<les::Node>(Les, &written).unwrap(), root);
    }
}

#[test]
fn an_array_in_a_tagged_enum_is_found_if_it_is_the_only_one() {
    types! {
        #[serde(tag = "kind")]
        enum Step { Run { command: String } }
    }

    let error = failure::<Step>(Jspl, "{\n  \"kind\": \"Run\",\n  \"command\": [\"ls\"]\n}");
    assert_eq!((error.line(), error.path()), (3, "command"));
    let error = failure::<Step>(Jspl, "kind: Run\nother: []\ncommand: [ls]");
    assert_eq!((error.line(), error.path()), (1, ""));

    // Without a buffer, the error is about the outer container.
    for text in ["a: [[1]]", "a: { b: {} }"] {
        assert_eq!(failure::<BTreeMap<String, String>>(Jspl, text).path(), "a");
    }
}

#[test]
fn para_names_all_of_a_text_that_it_reads_as_a_calculation() {
    rejects(
        Para,
        &[
            ("a is us-east-1", "1:6", "declare it earlier, or put all of `us-east-1` in double"),
            ("us is 1\na is us-east-1// c", "2:9", "put all of `us-east-1` in double quotes"),
            ("a is https://x.test/b // c", "1:6", "put all of `https://x.test/b` in double quotes"),
            ("g -> { a is db.größe }", "1:13", "put all of `db.größe` in double quotes"),
            ("base is 1\na is bsae+1", "2:6", "write `base` for that name, or put all of `bsae+1`"),
            ("a is web// c", "1:6", "or put text in double quotes"),
            ("a is g->b", "1:6", "or put text in double quotes"),
            ("a is b - 1", "1:6", "or put text in double quotes"),
        ],
    );
}

#[test]
fn the_hint_for_a_value_in_a_typed_scope_can_be_followed() {
    let before = "h -> x is 1\ng -> old is \"s\"\n";
    let in_scope = |ty: &str, statement: &str| format!("{before}g -> {ty} {{ {statement} }}");

    for (value, own_type) in [("\"x\"", "string"), ("1.5", "float"), ("null", "int?")] {
        let error = failure::<Value>(Para, &in_scope(":: const int", &format!("a is {value}")));
        mentions(&error, &format!("write `:: {own_type}` after the name"));
        let mended = in_scope(":: const int", &format!("a :: {own_type} is {value}"));
        assert!(nesl::check(Para, &mended).is_empty(), "{mended}");
    }

    for statement in ["a is 5000000000", "old is \"x\"", "a is h"] {
        let error = failure::<Value>(Para, &in_scope(":: int", statement));
        mentions(&error, "move it to a scope without a type");
        assert!(nesl::check(Para, &in_scope("", statement)).is_empty(), "{statement}");
    }
}
