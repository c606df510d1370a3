//! A quick search for references, which runs before a text is loaded.
//!
//! The direct reader cannot resolve references. If it met one halfway through a text, loading would
//! start over on the tree, and the user's `Deserialize` would run twice. So a text that may have a
//! reference is prescanned first, and any other text is read in one pass. A false alarm here costs
//! only time, but a missed reference would make a `Deserializer` fail, since it cannot start over.

use memchr::{memchr, memrchr};

use crate::de::load::Forecast;
use crate::scan::{self, BOM};

/// The byte that stands before the first character of a text with a byte-order mark.
const LAST_BYTE_OF_BOM: u8 = BOM.as_bytes()[BOM.len() - 1];

/// Says whether the direct reader will get through `text`.
pub(super) fn forecast(text: &str) -> Forecast {
    if may_refer(text) { Forecast::Doubtful } else { Forecast::PlainIfValid }
}

/// Whether a text may have a reference or a spread.
///
/// Only each `$` and the text before it on its line are looked at. `a = $b` may refer, and
/// `a = :costs $5` cannot.
fn may_refer(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut from = 0;
    while let Some(offset) = memchr(b'$', &bytes[from..]) {
        let dollar = from + offset;
        // The search goes back no further than `from`, so a line of many `$` takes linear time.
        let line_start = memrchr(b'\n', &bytes[from..dollar]).map(|newline| from + newline + 1);
        let before = scan::trim_bytes(&bytes[line_start.unwrap_or(from)..dollar]);

        // A line that starts with `|` is all text, such as a line of a shell script.
        let is_string_line =
            line_start.is_some() && before.first() == Some(&b'|') && !before.contains(&b'\r');
        if is_string_line {
            from = memchr(b'\n', &bytes[dollar..]).map_or(bytes.len(), |len| dollar + len);
        } else if can_precede_reference(before) {
            return true;
        } else {
            from = dollar + 1;
        }
    }
    false
}

/// Whether a reference can follow `before`, the trimmed text to the left of a `$`. The `.` is the
/// last one of a spread's `...`, and a CR ends a line in a text that has no LF.
fn can_precede_reference(before: &[u8]) -> bool {
    matches!(before.last(), None | Some(&(b'=' | b'[' | b',' | b'.' | b'\r' | LAST_BYTE_OF_BOM)))
}

#[cfg(test)]
mod tests {
    use super::may_refer;

    #[test]
    fn a_dollar_where_a_value_can_start_may_refer() {
        for text in ["a = $b", "a = [$b]", "a = [1, $b]", "a = [\n  $b\n]", "...$b", "\u{feff}$b"] {
            assert!(may_refer(text), "{text}");
        }
    }

    #[test]
    fn a_reference_is_found_after_any_line_end() {
        for newline in ["\n", "\r\n", "\r"] {
            let text = "b = 1\na = [\n|$x\n $b\n]".replace('\n', newline);
            assert!(may_refer(&text), "{text:?}");
        }
    }

    #[test]
    fn a_dollar_inside_a_string_does_not() {
        for text in ["a = 1", "a = :costs $5", "a = (:\n  |x=$1, y=$2\n)"] {
            assert!(!may_refer(text), "{text}");
        }
    }
}
