//! When `Stream::feed_events` shows what. `reading.rs` checks that the pieces add up.

use nesl::{Format, Options, block, heredoc};

use super::{gives, reading, reply};
use crate::support::{generate, seeds, write};

/// Asserts what each piece makes a stream show.
macro_rules! assert_shows {
    ($form:ident, $table:expr) => {
        let mut stream = $form::Stream::new();
        for (piece, expected) in $table {
            let events = stream.feed_events(reply(piece));
            let shown = events.into_iter().map(|event| match event {
                $form::Event::Text(text) => text,
                $form::Event::Start { line } => format!("[start {line}]"),
                $form::Event::Delta { path, text } => format!("[{path}: {text}]"),
                $form::Event::End(_) => "[end]".into(),
                other => panic!("{other:?}"),
            });
            assert_eq!(shown.collect::<String>(), reply(expected), "after {piece:?}");
        }
    };
}

#[test]
fn a_heredoc_stream_holds_only_what_may_be_a_marker() {
    assert_shows!(
        heredoc,
        [
            ("Sure #", "Sure #"),
            ("\n#", "\n"),
            (" Plan\n<abc>", "# Plan\n"),
            ("\npath = \"a", "[start 3][path: a]"),
            ("b\\u00", "[path: b]"),
            ("e9\"\ntext = <<'EOT_abc'\none\n", "[path: é][text: one]"),
            ("EO", ""),
            ("F\n", "[text: \nEOF]"),
            ("lastEOT_abc", "[text: \nlast]"),
            ("\n#!end_abc", ""),
            ("\nBye", "[end]\nBye"),
        ]
    );
}

#[test]
fn a_block_stream_holds_only_what_may_be_a_marker() {
    assert_shows!(
        block,
        [
            ("a < b\n  <<", "a < b\n"),
            ("x\nSTART\n{\n a = [\n - «f(", "  <<x\n[start 3][a[0]: f(]"),
            (")", ""),
            (";» ", "[a[0]: );]"),
            ("x»\n - {\n b/c = (\n «1»\n", "[a[0]: » x][a[1][\"b/c\"]: 1]"),
            (" «2", "[a[1][\"b/c\"]: \n2]"),
        ]
    );
}

#[test]
fn the_pieces_of_any_string_join() {
    for mut rng in seeds(300) {
        let value = nesl::value!({ "a": generate::string(&mut rng), "é": generate::string(&mut rng) + "\n" });
        for format in [Format::Heredoc, Format::Block] {
            let Ok(text) = write(format, &value) else { continue };
            let outcome = reading::read(format, &text, &Options::new(), rng.usize(1..5));
            assert_eq!(outcome.calls, std::slice::from_ref(&value));
        }
    }
}

#[test]
fn long_runs_that_may_be_markers_are_shown_in_the_end() {
    let blanks = " ".repeat(2000);
    let text = format!("{blanks}x\nSTART\n[\n{blanks}- «a»{blanks}b»{blanks}\n]\nEND");
    let value = nesl::value!([reply(&format!("a»{blanks}b"))]);
    gives(&Options::new(), &[(&text, &value.to_string())]);
}

#[test]
fn a_repeated_key_gives_the_pieces_of_both_values() {
    assert_shows!(block, [("START\n{\na = «1»\na = «2»\n}\nEND\n", "[start 1][a: 12][end]\n")]);
}

#[test]
fn bytes_that_are_not_utf8_end_in_an_error() {
    let text = [b"a\xffb\n", reply("<abc>\na = \"x").as_bytes(), b"\xff\"\n#!end_abc\n"].concat();
    let mut stream = heredoc::Stream::new();
    let events: Vec<_> = text.chunks(1).flat_map(|piece| stream.feed_events(piece)).collect();
    let lines = events.iter().filter_map(|event| match event {
        heredoc::Event::Error(error) => Some(error.line()),
        _ => None,
    });
    assert_eq!(lines.collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn a_block_survives_a_switch_between_the_two_ways_to_feed() {
    let mut stream = heredoc::Stream::new();
    assert_eq!(stream.feed_events(reply("<abc>\nlong_key = \"some text")).len(), 2);
    assert!(stream.feed("\"\n").is_empty() && stream.feed_events("b").is_empty());
    assert!(stream.feed(" = \"1\"\n#!end_abc\n")[0].as_ref().unwrap().is_complete());
}
