//! Finds the strings of a NESL block while its lines arrive. `crate::split::progress` says what that
//! is for.
//!
//! The text of a literal is shown up to what may be its closing marker. A literal runs to the last
//! such marker on its line, so a marker is held back until other text follows it.

use alloc::{string::String, string::ToString, vec::Vec};

use super::lex::{self, Shape, Value};
use crate::error::{Path, Segment};
use crate::scan;
use crate::settings::Options;
use crate::split::{Decoder, Pieces, marker_prefix_start, valid_prefix};

/// The decoder of one NESL block.
#[derive(Debug, Default)]
pub(crate) struct MarkerDecoder {
    /// The open structures, outermost first.
    levels: Vec<Level>,
    /// The path of the last member that has started.
    path: String,
    /// If the current line's literal has started, how many bytes of the line have been dealt with.
    taken: Option<usize>,
    /// The block's structure is faulty or too deep, so nothing more is shown.
    has_stopped: bool,
}

/// An object, array or multiline string that is open.
#[derive(Debug)]
struct Level {
    shape: Shape,
    /// How many bytes of the current path are the structure's own.
    path_len: usize,
    /// How many members or lines it has had.
    len: usize,
}

impl Decoder for MarkerDecoder {
    fn line(&mut self, written: &str, options: &Options, out: Pieces<'_>) {
        let line = scan::trim(written);
        let close = options.markers.close.text();
        if let Some(taken) = self.taken.take() {
            let rest = written.get(taken..).unwrap_or_default().trim_end_matches([' ', '\t']);
            return out(&self.path, rest.strip_suffix(close).unwrap_or_default());
        }
        if self.has_stopped {
            return;
        }
        if lex::is_closer(line) {
            self.levels.pop();
            return;
        }

        let value = self.start_member(line, options, out);
        match value.map(|text| lex::value(text, &options.markers)) {
            Some(Ok(Value::Literal(content))) => out(&self.path, content),
            Some(Ok(Value::Open(shape))) => {
                self.levels.push(Level { shape, path_len: self.path.len(), len: 0 });
                self.has_stopped = self.levels.len() > options.max_depth.saturating_add(1);
            }
            Some(Ok(Value::Empty(_))) => {}
            Some(Err(_)) | None => {
                self.has_stopped =
                    !self.levels.is_empty() && lex::left_open(line, &options.markers).is_some();
            }
        }
    }

    #[inline]
    fn unfinished_line(&mut self, line: &[u8], options: &Options, out: Pieces<'_>) -> usize {
        let Some(taken) = self.taken.or_else(|| self.start_literal(line, options, out)) else {
            return line.len();
        };

        let unshown = &line[taken..];
        let text =
            valid_prefix(&unshown[..sure_len(unshown, options.markers.close.text().as_bytes())]);
        out(&self.path, text);
        self.taken = Some(taken + text.len());
        unshown.len() - text.len()
    }

    fn possible_start(prose: &[u8], options: &Options) -> usize {
        sure_len(prose, options.markers.start.text().as_bytes())
    }
}

impl MarkerDecoder {
    /// Starts the member that `line` begins, and returns the text of its value.
    fn start_member<'a>(
        &mut self,
        line: &'a str,
        options: &Options,
        out: Pieces<'_>,
    ) -> Option<&'a str> {
        let Some(level) = self.levels.last_mut() else { return Some(line) };
        let markers = &options.markers;

        let (segment, value) = match level.shape {
            Shape::Object => {
                let (key, value) = lex::entry(line, markers, options.max_block_key_len).ok()?;
                (Segment::from(key), value)
            }
            Shape::Array => (Segment::from(level.len), lex::item(line).ok()?),
            Shape::Multiline if line.starts_with(markers.open.text()) => {
                if level.len > 0 {
                    out(&self.path, "\n");
                }
                level.len += 1;
                return Some(line);
            }
            Shape::Multiline => return None,
        };
        level.len += 1;

        let step = Path::from_iter([segment]).to_string();
        self.path.truncate(level.path_len);
        if !self.path.is_empty() && !step.starts_with('[') {
            self.path.push('.');
        }
        self.path.push_str(&step);
        Some(value)
    }

    /// If the opening marker of the line's literal has arrived, starts the member and returns where
    /// the literal's content starts.
    fn start_literal(&mut self, line: &[u8], options: &Options, out: Pieces<'_>) -> Option<usize> {
        let open = options.markers.open.text();
        let text = valid_prefix(line);
        let open_at = scan::find(text, open)?;

        // A key may hold the opening marker. Such a line is shown only once it is complete.
        let before = scan::trim(&text[..open_at]);
        let starts_value = match self.levels.last()?.shape {
            Shape::Object => before.find('=').is_some_and(|at| at + 1 == before.len()),
            Shape::Array => before == "-",
            Shape::Multiline => before.is_empty(),
        };
        if !starts_value || self.has_stopped {
            return None;
        }

        let content_start = open_at + open.len();
        self.start_member(scan::trim(&text[..content_start]), options, out)?;
        Some(content_start)
    }
}

/// Returns how many bytes of `text` are sure not to be `marker` at the end of a line.
#[inline]
fn sure_len(text: &[u8], marker: &[u8]) -> usize {
    let unfinished = marker_prefix_start(text, marker);
    match text.trim_ascii_end().strip_suffix(marker) {
        Some(before) => before.len().min(unfinished),
        None => unfinished,
    }
}

#[cfg(test)]
mod tests {
    use super::sure_len;

    #[test]
    fn a_marker_is_held_until_other_text_follows_it() {
        assert_eq!(sure_len(b"a)", b")>"), 1);
        assert_eq!(sure_len(b"a)> \r", b")>"), 1);
        assert_eq!(sure_len(b"a)> b ", b")>"), 6);
    }
}
