//! Hostile input is refused, and large input is read. Anything quadratic would not finish here.

use std::fmt::Write;

use nesl::Format::{Block, Jspl, Les, Nesl, Para};
use nesl::block::{self, Stream};
use nesl::{ErrorKind, Options, Value};
use serde::de::IgnoredAny;

use crate::support::{failure, laws, mentions, read, wrapped, write};

const MANY: usize = 200_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |mut text, index| {
        writeln!(text, "{}", line(index)).unwrap();
        text
    })
}

#[test]
fn deep_input_is_refused() {
    on_small_stack(|| {
        let deep =
            |start: &str, step: &str, end: &str| format!("{start}{}{end}", step.repeat(MANY));
        for (format, text) in [
            (Nesl, deep("a = ", "[", "")),
            (Nesl, deep("a = ", "{ a = ", "")),
            (Nesl, lines(MANY, |n| format!("a{} = [$a{n}]", n + 1)) + "a0 = 1"),
            (Block, wrapped(&deep("[\n", "- [\n", ""))),
            (Block, wrapped(&deep("{\n", "a = {\n", ""))),
            (Para, deep("", "a -> {\n", "")),
            (Para, deep("", "a -> ", "a is 1")),
            (Para, deep("a is ", "(", "")),
            (Para, deep("a is ", "-", "1")),
            (Para, deep("a is 1", " + 1", "")),
            (
                Para,
                "a0 -> b is 1\n".to_owned() + &lines(MANY, |n| format!("a{} -> b is a{n}", n + 1)),
            ),
            (Jspl, deep("", "[", "")),
            (Jspl, deep("", "{", "")),
            (Jspl, deep("", "f(", "")),
            (Jspl, deep("", "a: ", "1")),
            (Jspl, deep("1", " % 1", "")),
            (Jspl, deep("1", " + 1 - 1", "")),
            (Les, deep("", "[", "")),
            (Les, deep("", "(", "")),
            (Les, deep("", "{a = ", "")),
            (Les, deep("", "f {", "")),
            (Les, deep("", "@[", "")),
            (Les, deep("", "- ", "1")),
            (Les, deep("a", " + a", "")),
            (Les, deep("a", " = a", "")),
            (Les, deep("a", ".a", "")),
            (Les, deep("a", "()", "")),
            (Les, deep("a", "!(a", "")),
        ] {
            for error in [
                failure::<Value>(format, &text),
                laws::with_deserializer::<IgnoredAny>(format, &text).unwrap_err(),
            ] {
                assert_eq!(error.kind(), ErrorKind::Limit, "{format} {}: {error}", &text[..40]);
                mentions(&error, "max_depth");
            }
        }
    });
}

#[test]
fn the_depth_limit_is_the_same_everywhere() {
    on_small_stack(|| {
        let wraps: [fn(Value) -> Value; 2] = [
            |inner| vec![inner].into(),
            |inner| Value::Object([("a", inner)].into_iter().collect()),
        ];
        for (&format, wrap) in
            crate::support::NESTING.iter().flat_map(|format| wraps.map(|wrap| (format, wrap)))
        {
            let deepest = (0..128).fold(Value::from("x"), |inner, _| wrap(inner));
            laws::reading_holds(format, &write(format, &deepest).unwrap());
            assert_eq!(
                laws::on_tree::<Value>(format, &write(format, &deepest).unwrap()).unwrap(),
                deepest
            );

            let (too_deep, roomy) = (wrap(deepest), Options::new().max_depth(129));
            assert_eq!(write(format, &too_deep).unwrap_err().kind(), ErrorKind::Limit);
            let text = roomy.to_string(format, &too_deep).unwrap();
            assert_eq!(failure::<IgnoredAny>(format, &text).kind(), ErrorKind::Limit);
            assert_eq!(roomy.from_str::<Value>(format, &text).unwrap(), too_deep);
        }
        laws::nodes_print(&nesl::les::parse(&format!("{}a", "- ".repeat(128))).unwrap());
    });
}

#[test]
fn references_that_double_are_refused() {
    for (format, text) in [
        (Nesl, lines(60, |n| format!("a{} = [$a{n}, $a{n}]", n + 1)) + "a0 = 1"),
        (Nesl, lines(60, |n| format!("a{} = [...$a{n}, ...$a{n}]", n + 1)) + "a0 = [1]"),
        (Nesl, format!("s = :{}\nl = [{}]", "x".repeat(100_000), "$s, ".repeat(1000))),
        (
            Para,
            "a0 -> x is 1\n".to_owned()
                + &lines(60, |n| format!("a{0} -> x is a{n}\na{0} -> y is a{n}", n + 1)),
        ),
    ] {
        mentions(&failure::<Value>(format, &text), "max_expanded_size");
    }
    let text = "a = [1, 2]\nb = $a";
    mentions(
        &Options::new().max_expanded_size(90).from_str::<Value>(Nesl, text).unwrap_err(),
        "limit of 90 bytes",
    );
    assert!(Options::new().max_expanded_size(98).from_str::<Value>(Nesl, text).is_ok());
}

#[test]
fn endless_input_is_refused() {
    mentions(
        &nesl::from_reader::<_, Value>(std::io::repeat(b' ')).unwrap_err(),
        "limit of 268435456 bytes",
    );
    let options = Options::new().max_input_size(40);
    assert!(options.from_reader::<_, Value>(Nesl, &[b' '; 40][..]).is_ok());

    let mut stream = Stream::new().with_options(&options);
    assert_eq!(stream.feed([b'x'; 100])[0].as_ref().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(stream.feed(format!("x\n{}", wrapped("[]")))[0].as_ref().unwrap().range(), 102..132);
}

#[test]
fn limits_of_blocks() {
    let options = Options::new().max_block_key_len(2).max_block_string_size(3);
    for (lines, kind) in [
        ("abc = «»", ErrorKind::KeyTooLong),
        ("a = «1234»", ErrorKind::ValueTooLong),
        ("a = (\n«12»\n«3»\n)", ErrorKind::ValueTooLong),
    ] {
        assert_eq!(
            options
                .from_str::<Value>(Block, &wrapped(&format!("{{\n{lines}\n}}")))
                .unwrap_err()
                .kind(),
            kind
        );
    }
    assert_eq!(options.to_string(Block, &["1234"]).unwrap_err().kind(), ErrorKind::ValueTooLong);

    let faulty = |count| wrapped(&format!("{{\n{}}}", "bad\n".repeat(count)));
    assert_eq!(block::recover::<Value>(&faulty(100)).value, Some(Value::Object(nesl::Map::new())));
    for errors in [
        block::recover::<Value>(&faulty(MANY)).errors,
        block::blocks(&faulty(1).repeat(500)).recover_all::<Value>().errors,
    ] {
        assert_eq!(
            (errors.len(), errors[98].kind(), errors[99].kind()),
            (100, ErrorKind::InvalidContext, ErrorKind::Limit)
        );
    }
}

#[test]
fn many_keys() {
    // Their length and their first and last bytes are alike, so the filter tells none apart.
    let value = Value::Object((0..MANY).map(|n| (format!("k{n:06}k"), "v")).collect());
    for &format in crate::support::NESTING {
        let text = write(format, &value).unwrap();
        assert!(
            read::<Value>(format, &text).unwrap() == value
                && laws::on_tree::<Value>(format, &text).unwrap() == value
        );
    }
    assert_eq!(
        failure::<IgnoredAny>(Nesl, &(write(Nesl, &value).unwrap() + "k000007k = 1")).line(),
        MANY + 1
    );
}

#[test]
fn long_chains() {
    on_small_stack(|| {
        for (format, text) in [
            (Nesl, lines(MANY, |n| format!("a{n} = $a{}", n + 1)) + "a200000 = { k = 1 }"),
            (
                Nesl,
                lines(MANY, |n| format!("a{n} = {{ ...$a{0}, ...$a{0} }}", n + 1))
                    + "a200000 = { k = 1 }",
            ),
            (
                Para,
                "a200000 -> k is 1\n".to_owned()
                    + &lines(MANY, |n| format!("a{} is a{}", MANY - n - 1, MANY - n)),
            ),
        ] {
            assert_eq!(read::<Value>(format, &text).unwrap()["a0"]["k"], 1);
        }
        assert_eq!(
            read::<Value>(Jspl, &format!("1{}", " + 1".repeat(MANY))).unwrap()["+"][MANY],
            1
        );
        assert_eq!(
            failure::<Value>(Nesl, &lines(MANY, |n| format!("a{n} = $a{}", (n + 1) % MANY))).kind(),
            ErrorKind::Cycle
        );
    });
}

#[test]
fn many_blocks() {
    let text = wrapped("[\nbad\n]").repeat(MANY);
    let last = block::blocks(&text)
        .map(|block| block.unwrap().deserialize::<Value>().unwrap_err().line())
        .last();
    assert_eq!(last, Some(5 * MANY - 2));
    assert_eq!(Stream::new().feed(&text).len(), MANY);
}

#[test]
fn one_long_line() {
    let line = ["x / ".repeat(if cfg!(debug_assertions) { 250_000 } else { 12_500_000 })];
    for &format in crate::support::NESTING {
        assert!(read::<[&str; 1]>(format, &write(format, &line).unwrap()).unwrap() == [&line[0]]);
    }
}

#[test]
fn one_edit_in_a_large_text() {
    let text = format!("l = [\n{}]", lines(MANY / 4, |n| format!("    {{ id = {n} }} // note")));
    let mut value: Value = read(Nesl, &text).unwrap();
    value["l"].as_array_mut().unwrap().remove(777);
    assert!(nesl::update(&text, &value).unwrap() == text.replace("    { id = 777 } // note\n", ""));
}
