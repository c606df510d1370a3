//! `heredoc::lines`.

use std::collections::BTreeSet;

use nesl::{Format, heredoc};

use super::reply;
use crate::support::{NESTING, mentions, read, types, write};

types! {
    #[serde(tag = "action")]
    enum Tool {
        Read {
            #[serde(with = "nesl::heredoc::lines")]
            paths: Vec<String>,
            #[serde(default, with = "nesl::heredoc::lines")]
            ports: BTreeSet<u16>,
            #[serde(default, with = "nesl::heredoc::lines")]
            modes: Vec<Mode>,
            limit: Option<u8>,
        },
    }
    enum Mode { Fast, Safe }
}

fn tool(paths: &[&str], ports: &[u16]) -> Tool {
    let paths = paths.iter().map(|&path| path.into()).collect();
    Tool::Read {
        paths,
        ports: ports.iter().copied().collect(),
        modes: vec![Mode::Safe],
        limit: Some(5),
    }
}

fn load(lines: &str) -> nesl::Result<Tool> {
    let rest = "modes = \"Safe\"\nlimit = \"5\"\n#!end_abc";
    heredoc::from_str(&reply(&format!("<abc>\naction = \"Read\"\n{lines}\n{rest}")))
}

#[test]
fn each_line_that_is_not_empty_is_an_item() {
    let lines = "paths = <<'EOT_abc'\n007\n\n a b\n\nEOT_abc\nports = \"80\\r\\n443\\n\"";
    assert_eq!(load(lines).unwrap(), tool(&["007", " a b"], &[80, 443]));
    assert_eq!(load("paths = \"5\"\nports = \"5\"").unwrap(), tool(&["5"], &[5]));
    assert_eq!(load("paths = \"\"").unwrap(), tool(&[], &[]));
    mentions(&load("paths = \"\"\nports = \"1\\nhttp\"").unwrap_err(), "\"http\"");
}

#[test]
fn what_is_written_reads_back_in_every_format() {
    for value in [tool(&[], &[]), tool(&["1"], &[1]), tool(&["a", " é "], &[1, 2])] {
        for &format in NESTING.iter().chain(&[Format::Heredoc]) {
            assert_eq!(read::<Tool>(format, &write(format, &value).unwrap()).unwrap(), value);
        }
    }
}

#[test]
fn an_item_that_would_not_read_back_is_refused() {
    for item in ["", "a\nb", "a\r"] {
        mentions(&heredoc::to_string(&tool(&["x", item], &[])).unwrap_err(), "paths: item 1");
    }
}

#[test]
fn an_option_and_a_real_array_work_too() {
    types! { struct Ports { #[serde(default, with = "nesl::heredoc::lines")] ports: Option<Vec<u16>> } }
    for value in [Ports { ports: None }, Ports { ports: Some(vec![80, 443]) }] {
        for format in [Format::Heredoc, Format::Jspl] {
            assert_eq!(read::<Ports>(format, &write(format, &value).unwrap()).unwrap(), value);
        }
    }

    let text = reply("START\n{\nports = [\n- «80»\n]\n}\nEND");
    assert_eq!(read::<Ports>(Format::Block, &text).unwrap().ports, Some(vec![80]));
}
