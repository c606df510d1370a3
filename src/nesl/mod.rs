//! NESL, whose entry points the crate root exports.

mod build;
mod edit;
mod mistakes;
mod read;
mod resolve;
mod strings;
mod write;

use crate::Options;
use crate::de::{Source, advice};
use crate::error::{Error, Result};
use crate::scan::Set;
use crate::ser::nested::Nested;
use crate::tree::{TreeReader, Twofold};

pub use edit::update;

pub(crate) struct Nesl;

impl Source for Nesl {
    type Direct<'de> = read::NeslReader<'de>;
    type Parsed<'de> = TreeReader<'de>;

    fn advise(error: Error, text: &str) -> Error {
        let has_bar = error
            .span()
            .and_then(|span| text.get(span))
            .is_some_and(|value| value.starts_with('|'));
        advice::strings(
            error,
            if has_bar { "remove the `|`" } else { "remove the `:`" },
            "put `:` before it",
        )
    }

    #[inline]
    fn direct<'de>(text: &'de str, _: &Options) -> Result<Self::Direct<'de>> {
        read::NeslReader::new(text)
    }

    fn parse<'de>(text: &'de str, options: &Options) -> Result<Self::Parsed<'de>> {
        build::parse(text, options, false).map(|tree| TreeReader::new(tree, Twofold::None))
    }
}

crate::api::entry_points!(Nesl, Nested<write::NeslStyle>, "NESL", "nesl", "port = 8080\n");

const NOT_KEY: Set = Set::except(b"_-", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

/// What ends a `:` string, is forbidden in one, or may start a comment after one.
const STRING_STOP: Set = Set::of(b"\n\r,=[]{}/", &[]);

#[inline(always)]
fn starts_key(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
fn is_key(key: &str) -> bool {
    key.bytes().next().is_some_and(starts_key) && !NOT_KEY.any(key.as_bytes())
}
