//! What progress costs: `Stream::feed_events` against `Stream::feed`, on a reply in small pieces.

use std::collections::BTreeMap;
use std::hint::black_box;

use nesl::Format;

use crate::measure::{Job, speedup};

const PIECE_LENS: [usize; 3] = [4, 32, 256];

/// A reply of about 60 KB, in which some prose alternates with calls that write source files.
fn reply(format: Format) -> &'static [u8] {
    let call = BTreeMap::from([
        ("action", "write"),
        ("path", "src/measure.rs"),
        ("content", include_str!("measure.rs")),
    ]);
    let block = nesl::Options::new().to_string(format, &call).expect("cannot write the call");
    format!("Next I'll write the file that takes the times.\n\n{block}\n")
        .repeat(40)
        .leak()
        .as_bytes()
}

/// The job that gives a reply to one method of one form's stream.
macro_rules! feeding {
    ($form:ident, $method:ident, $reply:expr, $piece_len:expr) => {
        Box::new(move || {
            let mut stream = nesl::$form::Stream::new();
            for piece in $reply.chunks($piece_len) {
                black_box(stream.$method(black_box(piece)));
            }
        })
    };
}

/// How many times as long `feed_events` takes as `feed`.
fn cost(format: Format, piece_len: usize) -> f64 {
    let reply = reply(format);
    let [with_events, without]: [Job<'_>; 2] = match format {
        Format::Block => [
            feeding!(block, feed_events, reply, piece_len),
            feeding!(block, feed, reply, piece_len),
        ],
        _ => [
            feeding!(heredoc, feed_events, reply, piece_len),
            feeding!(heredoc, feed, reply, piece_len),
        ],
    };
    speedup(&with_events, &without)
}

pub fn table() {
    println!("| time of `feed_events` against `feed` | block | heredoc |\n| --- | --: | --: |");
    for len in PIECE_LENS {
        let [block, heredoc] = [Format::Block, Format::Heredoc].map(|format| cost(format, len));
        println!("| pieces of {len} bytes | {block:.2} | {heredoc:.2} |");
    }
    println!();
}
