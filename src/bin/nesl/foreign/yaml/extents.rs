//! Where YAML's values start and end, as far as the parser's events do not say.
//!
//! A container in block style has no closing bracket. It ends with the last comment that is indented
//! further than the key or dash which holds the container:
//!
//! ```text
//! ports:
//!   - 80
//!   # - 443      inside `ports`
//! # The host.    above `host`
//! host: a
//! ```

use std::ops::Range;

use nesl::tools::Extent;

/// The extent of a scalar or an alias. A value that is left out, as in `key:`, has no end.
pub fn leaf(span: &Range<usize>) -> Extent {
    let end = if span.is_empty() { None } else { Some(span.end) };
    Extent { start: Some(span.start), end, ..Extent::default() }
}

/// Where an item starts, given the start of its value: at its dash, if that is on the same line.
pub fn item_start(text: &str, value_start: usize) -> usize {
    let before_dash = text[..value_start].trim_end_matches(' ').strip_suffix('-');
    before_dash.map_or(value_start, str::len)
}

/// The end of the last comment that closes a value. The value's entry or item begins at `start`, and
/// its last token ends at `content_end`.
pub fn closing_comments_end(text: &str, start: usize, content_end: usize) -> Option<usize> {
    // The span of a block scalar takes in the line ends after it.
    let content_end = text[..content_end].trim_ascii_end().len();
    // A key without a value still has its `:` after it.
    let rest = text[content_end..].trim_start_matches([' ', '\t', ':']);
    if !rest.starts_with(['#', '\n']) {
        return None;
    }

    let mut line_start = text.len() - rest.split_once('\n')?.1.len();
    let mut end = None;
    for line in text[line_start..].split_inclusive('\n') {
        let content = line.trim_ascii_start();
        if content.starts_with('#') && line.len() - content.len() > column(text, start) {
            end = Some(line_start + line.trim_ascii_end().len());
        } else if !content.is_empty() {
            break;
        }
        line_start += line.len();
    }
    end
}

/// How many bytes come before `offset` on its line.
fn column(text: &str, offset: usize) -> usize {
    offset - text[..offset].rfind('\n').map_or(0, |line_end| line_end + 1)
}

#[cfg(test)]
mod tests {
    use super::closing_comments_end;

    #[test]
    fn comments_close_a_value_until_one_is_not_indented() {
        let text = "a:\n  - 1 # x\n\n  # y\n# z\n  # w\nb: 2";
        assert_eq!(closing_comments_end(text, 0, 8), text.find("\n# z"));
        assert_eq!(closing_comments_end("a:\n- 1\n# x\nb: 2", 0, 6), None);
    }
}
