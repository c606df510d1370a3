//! Reads a reply in every way that the crate offers, and asserts that they agree. The fuzz target
//! `replies` uses this file too.

use std::collections::BTreeMap;

use nesl::{Error, ErrorKind, Format, Options, Path, Segment, Severity, Value};

/// What a program learns from a reply.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The values of the blocks that have no error, and no warning other than a repair.
    pub calls: Vec<Value>,
    pub errors: Vec<Error>,
    pub warnings: Vec<Error>,
}

impl Outcome {
    /// Whether anything was reported that keeps a call from being carried out.
    pub fn has_complaint(&self) -> bool {
        !self.errors.is_empty() || !self.warnings.iter().all(is_repair)
    }
}

fn is_repair(warning: &Error) -> bool {
    warning.kind() == ErrorKind::Repaired
}

/// All that can be compared of an error.
fn described(error: &Error) -> String {
    format!("{error} {:?} {:?}", error.span(), error.fix())
}

/// Adds each string in `value` that is not empty to `strings`, under its path.
fn collect_strings(value: &Value, path: &mut Vec<Segment>, strings: &mut BTreeMap<String, String>) {
    let members: Vec<(Segment, &Value)> = match value {
        Value::Object(map) => map.iter().map(|(key, value)| (key.as_str().into(), value)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, item)| (at.into(), item)).collect()
        }
        Value::String(text) if !text.is_empty() => {
            strings.insert(Path::from_iter(path.iter().cloned()).to_string(), text.clone());
            return;
        }
        _ => return,
    };
    for (segment, member) in members {
        path.push(segment);
        collect_strings(member, path, strings);
        path.pop();
    }
}

/// Defines a module that reads replies in the form of blocks that `nesl::$form` has.
macro_rules! reader {
    ($form:ident) => {
        mod $form {
            use nesl::$form::{Block, Event, Stream, blocks};

            use super::*;

            /// All that can be compared of something that was found.
            macro_rules! summary {
                ($found:expr) => {
                    match $found {
                        Err(error) => described(&error),
                        Ok(block) => {
                            let found = block.recover::<Value>();
                            assert_eq!(
                                block.deserialize::<Value>().is_ok(),
                                found.errors.is_empty()
                            );
                            let notes = found.errors.iter().chain(&found.warnings).map(described);
                            let place = (block.line(), block.range(), block.is_complete());
                            format!("{place:?} {:?} {:?}", found.value, notes.collect::<Vec<_>>())
                        }
                    }
                };
            }

            pub fn read(text: &str, options: &Options, pieces: &[&[u8]]) -> Outcome {
                let mut outcome = Outcome::default();
                let mut prose = String::new();
                let mut prose_start = 0;
                for found in blocks(text).with_options(options) {
                    let Ok(block) = found.map_err(|error| outcome.errors.push(error)) else {
                        continue;
                    };
                    prose += &text[prose_start..block.range().start];
                    prose_start = block.range().end;

                    let found = block.recover::<Value>();
                    if found.errors.is_empty() && found.warnings.iter().all(is_repair) {
                        outcome.calls.extend(found.value);
                    }
                    outcome.errors.extend(found.errors);
                    outcome.warnings.extend(found.warnings);
                }
                prose += &text[prose_start..];

                let whole: Vec<_> =
                    blocks(text).with_options(options).map(|it| summary!(it)).collect();
                assert_eq!(fed(pieces, options), whole, "feed: {text:?}");
                assert_eq!(fed_for_events(pieces, options), (whole, prose), "events: {text:?}");
                outcome
            }

            fn fed(pieces: &[&[u8]], options: &Options) -> Vec<String> {
                let mut stream = Stream::new().with_options(options);
                let mut found: Vec<_> =
                    pieces.iter().flat_map(|piece| stream.feed(piece)).collect();
                found.extend(stream.finish());
                found.into_iter().map(|found| summary!(found)).collect()
            }

            /// Returns what was found, and the prose.
            fn fed_for_events(pieces: &[&[u8]], options: &Options) -> (Vec<String>, String) {
                let mut stream = Stream::new().with_options(options);
                let mut events: Vec<_> =
                    pieces.iter().flat_map(|it| stream.feed_events(it)).collect();
                events.extend(stream.finish_events());

                let mut found = Vec::new();
                let mut prose = String::new();
                let mut open_block = None;
                for event in events {
                    match (event, &mut open_block) {
                        (Event::Text(text), None) => prose += &text,
                        (Event::Error(error), None) => found.push(described(&error)),
                        (Event::Start { line }, None) => open_block = Some((line, BTreeMap::new())),
                        (Event::Delta { path, text }, Some((_, strings))) => {
                            strings.entry(path).or_insert_with(String::new).push_str(&text);
                        }
                        (Event::End(block), Some((line, strings))) => {
                            assert_eq!(block.line(), *line);
                            assert_pieces_join(&block, strings);
                            found.push(summary!(Ok::<_, Error>(block)));
                            open_block = None;
                        }
                        (event, _) => panic!("{event:?} is out of order"),
                    }
                }
                (found, prose)
            }

            fn assert_pieces_join(block: &Block<String>, joined: &BTreeMap<String, String>) {
                if let Ok(value) = block.deserialize::<Value>()
                    && !may_repeat_a_key(block.text())
                {
                    let mut strings = BTreeMap::new();
                    collect_strings(&value, &mut Vec::new(), &mut strings);
                    assert_eq!(*joined, strings, "{:?}", block.text());
                }
            }
        }
    };
}
reader!(block);
reader!(heredoc);

/// Whether two lines of a NESL block have the same key. The pieces of a repeated key are those of
/// each of its values, which `docs/limits.md` states.
fn may_repeat_a_key(block: &str) -> bool {
    let lines = block.split(['\n', '\r']).map(str::trim).filter(|line| !line.starts_with("R\""));
    let mut keys: Vec<_> = lines.filter_map(|line| Some(line.split_once('=')?.0.trim())).collect();
    keys.sort_unstable();
    !block.contains("#!end_") && keys.windows(2).any(|pair| pair[0] == pair[1])
}

/// Reads a reply as a whole, and as a stream of pieces of `piece_len` bytes.
pub fn read(format: Format, text: &str, options: &Options, piece_len: usize) -> Outcome {
    let pieces: Vec<&[u8]> = text.as_bytes().chunks(piece_len).collect();
    let outcome = match format {
        Format::Block => block::read(text, options, &pieces),
        _ => heredoc::read(text, options, &pieces),
    };
    assert_check_agrees(format, text, options, &outcome);

    // `from_str` may pass over damaged blocks, but never finds one that the others do not.
    match options.from_str::<Value>(format, text) {
        Ok(value) => assert!(outcome.calls == [value] || outcome.has_complaint(), "{text:?}"),
        Err(error) => {
            assert!(outcome.calls.len() != 1 || outcome.has_complaint(), "{text:?}: {error}");
        }
    }
    outcome
}

fn assert_check_agrees(format: Format, text: &str, options: &Options, outcome: &Outcome) {
    let place = |error: &Error| (error.line(), error.column(), error.kind().as_str());
    let mut checked = options.check(format, text);
    checked.retain(|error| error.kind() != ErrorKind::MissingBlockWrapper);
    if checked.iter().any(|error| error.kind() == ErrorKind::Limit) {
        return;
    }

    // `check` leaves out the warnings on lines that have an error.
    let has_errors = !outcome.errors.is_empty();
    checked.retain(|error| !has_errors || error.severity() == Severity::Error);
    let found = if has_errors { &outcome.errors } else { &outcome.warnings };

    let mut expected: Vec<_> = found.iter().map(place).collect();
    expected.sort_unstable();
    let mut checked: Vec<_> = checked.iter().map(place).collect();
    checked.sort_unstable();
    assert_eq!(checked, expected, "check: {text:?}");
}
