//! The property that matters most: damage to a reply never makes a call that the reply did not
//! have, and never loses one in silence. The fuzz target `replies` uses this file too.

use std::ops::Range;

use fastrand::Rng;
use nesl::{Format, Options};

use super::reading::read;

const IDS: [&str; 3] = ["abc", "k3p", "Zz9"];
/// The IDs of quoted blocks. A block's ID must not occur in its own bodies.
const QUOTED_IDS: [&str; 2] = ["def", "q8"];
const PROSE: [&str; 6] = ["Sure.", "", "```sh", "Größe: 5", "x = 1", "Use `#!nesl` and `<<<`."];
const DEBRIS: [&str; 12] =
    ["Here: ", " ", "  ", "> ", "</think>", "`", "x", "_", "'", "<", "=", " Done."];

/// A valid reply, and where its markers are.
#[derive(Default)]
struct Reply {
    text: String,
    markers: Vec<Marker>,
    /// For each block, the range from the end of its first line to the end of its last.
    blocks: Vec<Range<usize>>,
}

struct Marker {
    /// The marker, which runs to the end of its line.
    span: Range<usize>,
    /// Whether text before the marker is valid, and part of a value. That holds for a terminator.
    takes_text_before: bool,
}

impl Reply {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn marker(&mut self, marker: &str) {
        let span = self.text.len()..self.text.len() + marker.len();
        self.markers.push(Marker { span, takes_text_before: marker.starts_with("EOT_") });
        self.line(marker);
    }

    fn prose(&mut self, rng: &mut Rng) {
        for _ in 0..rng.usize(..3) {
            self.line(PROSE[rng.usize(..PROSE.len())]);
        }
    }

    /// Adds a heredoc block. A real one is at `depth` 0, and quotes blocks that quote others.
    fn heredoc_block(&mut self, rng: &mut Rng, depth: usize) {
        let id = if depth == 0 { IDS[rng.usize(..IDS.len())] } else { QUOTED_IDS[depth - 1] };
        self.marker(&format!("#!nesl [@sha: {id}]"));
        let start = self.text.len() - 1;
        self.line(&format!("call = \"{depth} \\u00e9\\n\\ud834\\udd1e {start}\""));

        for index in 0..rng.usize(..3) {
            self.text += &format!("text{index} = ");
            self.marker(&format!("<<'EOT_{id}'"));
            self.text += &quoted_text(Format::Heredoc, rng, depth + 1);
            self.marker(&format!("EOT_{id}"));
        }
        self.marker(&format!("#!end_{id}"));
        self.blocks.push(start..self.text.len() - 1);
    }

    fn marker_block(&mut self, rng: &mut Rng, depth: usize) {
        self.marker("<<<<<<<<<nesl");
        let start = self.text.len() - 1;
        self.line(&format!("{{\n  call = [\n    - R\"\"\"pv({depth} {start})pv\"\"\"\n  ]"));

        for index in 0..rng.usize(..3) {
            self.line(&format!("  text{index} = ("));
            for line in quoted_text(Format::Block, rng, depth + 1).lines() {
                self.line(&format!("    R\"\"\"pv({line})pv\"\"\""));
            }
            self.line("  )");
        }
        self.line("}");
        self.marker("=========nesl");
        self.blocks.push(start..self.text.len() - 1);
    }

    fn generate(format: Format, rng: &mut Rng, depth: usize) -> Self {
        let mut reply = Self::default();
        reply.prose(rng);
        let count = match depth {
            0 => rng.usize(1..4),
            _ if depth > QUOTED_IDS.len() => 0,
            _ => rng.usize(..3),
        };
        for _ in 0..count {
            match format {
                Format::Block => reply.marker_block(rng, depth),
                _ => reply.heredoc_block(rng, depth),
            }
            reply.prose(rng);
        }
        reply
    }

    /// Returns the text with one marker damaged.
    fn damaged(&self, rng: &mut Rng) -> String {
        let Marker { span, takes_text_before } = &self.markers[rng.usize(..self.markers.len())];
        let line_start = self.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let at = rng.usize(span.start + usize::from(*takes_text_before)..span.end);
        let debris = DEBRIS[rng.usize(..DEBRIS.len())];

        let mut text = self.text.clone();
        match rng.usize(..7) {
            0 => text.replace_range(line_start..=span.end, ""),
            1 if !takes_text_before && line_start == span.start => {
                text.insert_str(line_start, debris);
            }
            2 => text.insert_str(span.end, debris),
            3 => text.insert_str(at, debris),
            4 => text.replace_range(at..=at, debris),
            5 => {
                let other =
                    rng.choice([IDS[0], QUOTED_IDS[0], QUOTED_IDS[1], "a", "doc_1"]).unwrap();
                let marker =
                    IDS.iter().fold(text[span.clone()].to_owned(), |it, id| it.replace(id, other));
                text.replace_range(span.clone(), &marker);
            }
            _ => text.replace_range(at..=at, ""),
        }
        text
    }
}

fn quoted_text(format: Format, rng: &mut Rng, depth: usize) -> String {
    Reply::generate(format, rng, depth).text
}

/// Damages one marker of a random reply, or cuts it off, and reads it strictly and leniently.
pub fn damage_is_safe(mut rng: Rng) {
    let format = if rng.usize(..3) == 0 { Format::Block } else { Format::Heredoc };
    let reply = Reply::generate(format, &mut rng, 0);
    let original = read(format, &reply.text, &Options::new(), rng.usize(1..9));
    assert!(!original.has_complaint(), "{:?}: {original:?}", reply.text);
    assert_eq!(original.calls.len(), reply.blocks.len());

    // A reply that is cut off has no trace of the blocks whose first line has not arrived.
    let (text, started) = if rng.usize(..4) == 0 {
        let cut = (0..=rng.usize(..reply.text.len())).rfind(|&at| reply.text.is_char_boundary(at));
        let text = reply.text[..cut.unwrap_or(0)].to_owned();
        let started = reply.blocks.iter().filter(|block| block.start <= text.len()).count();
        (text, started)
    } else {
        (reply.damaged(&mut rng), reply.blocks.len())
    };
    let text = text.replace('\n', ["\n", "\n", "\r\n", "\r"][rng.usize(..4)]);

    for is_lenient in [false, true] {
        let outcome = read(format, &text, &Options::new().lenient(is_lenient), rng.usize(1..40));
        let mut real_calls = original.calls.iter();
        for call in &outcome.calls {
            assert!(real_calls.any(|real| real == call), "{call} is no call of {text:?}");
        }
        assert!(outcome.calls.len() == started || outcome.has_complaint(), "lost in {text:?}");
    }
}
