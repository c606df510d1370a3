//! Makes a starting file from a schema alone, for `nesl init`.
//!
//! The first draft is a made-up value. The validator then says what is wrong with it: an entry that
//! it refuses is removed, and a key that it misses gets the next value that can be made up. A key
//! for which those run out is a *gap*, which the user has to fill in. In the end the text itself is
//! validated, so that nothing is wrong with it that the user has not been told.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::HashMap;

use super::trial::entry_at;
use super::unset::requirement;
use super::{Background, to_data, write};
use crate::error::{Path, Result, Segment};
use crate::schema::sample::{Fields, Sampler};
use crate::schema::violations::{Search, Subject, Violation};
use crate::schema::{Schema, validate};
use crate::ser::Input;
use crate::value::{Map, Value};
use crate::{Format, Options};

/// How often a draft is validated and mended. What is still wrong after that is left to the user.
const MAX_ROUNDS: usize = 64;

/// How many violations one round mends, so that a draft with thousands of gaps ends soon.
const MAX_MENDS_PER_ROUND: usize = 100;

/// A documented text for a schema.
#[derive(Debug)]
pub struct StartingFile {
    /// The text, with the values that the schema requires or has defaults for.
    pub text: String,
    /// What the user has to do before the schema accepts the text, one line for each task.
    pub to_do: Vec<String>,
}

/// Makes a starting file. Its first line names the schema as `reference`.
///
/// # Errors
///
/// Fails if the format cannot hold the required values, even with its extensions.
pub fn starting_file(format: Format, schema: &Schema, reference: &str) -> Result<StartingFile> {
    let mut draft = Draft::new(schema);
    draft.mend();
    let options = draft.make_writable(format)?;

    let background = Background {
        header: vec![Some(format!(":schema {reference}"))],
        gaps: draft.gaps(),
        ..Background::default()
    };
    let text = write(format, to_data(&draft.root)?, schema, &background, &options)?;

    let mut to_do = Vec::new();
    for gap in &background.gaps {
        let path = Path::from_iter(gap.iter().cloned());
        to_do.push(format!("fill in `{path}`: {}", requirement(&schema.at(&draft.root, gap).1)));
    }
    for error in validate(format, &text, schema) {
        let is_about = |gap: &Vec<Segment>| gap[..gap.len() - 1] == *error.segments();
        if !background.gaps.iter().any(is_about) {
            to_do.push(format!("the schema does not accept the file yet: {error}"));
        }
    }
    Ok(StartingFile { text, to_do })
}

/// A made-up document.
struct Draft<'a> {
    schema: &'a Schema,
    sampler: Sampler,
    root: Value,
    /// How far the search for a value has got at each path that has been filled.
    attempts: HashMap<Vec<Segment>, Attempt>,
}

/// What to try next at one path.
enum Attempt {
    /// The value with this rank.
    Rank(usize),
    /// The values have run out.
    Exhausted,
}

impl<'a> Draft<'a> {
    fn new(schema: &'a Schema) -> Self {
        let sampler = Sampler::new(Fields::RequiredOrDefaulted);
        let root = Value::Object(Map::new());
        let mut draft = Self { schema, sampler, root, attempts: HashMap::new() };

        // A schema that takes anything, or a string among other things, is best served by an object.
        let takes_object = !schema.root().refuses(&draft.root);
        while let Some(value) = draft.next_value(&[]) {
            if value.is_object() || value.is_array() || !takes_object {
                draft.root = value;
                break;
            }
        }
        draft
    }

    /// Mends violations until none is left that can be mended.
    fn mend(&mut self) {
        // The first root follows the schema's own order of preference, so it is the one to fall
        // back on if no other is accepted either.
        let first_root = self.root.clone();

        for _ in 0..MAX_ROUNDS {
            let before = self.root.clone();
            let search = Search { limit: MAX_MENDS_PER_ROUND, ..Search::ALL };
            for violation in self.schema.violations(&self.root, search) {
                self.mend_one(violation);
            }
            if self.root == before {
                break;
            }
        }

        let violations = self.schema.violations(&self.root, Search::ALL);
        let is_about_root =
            |found: &Violation| found.path.is_empty() && found.subject == Subject::Value;
        if violations.iter().any(is_about_root) {
            self.root = first_root;
        }
    }

    fn mend_one(&mut self, violation: Violation) {
        let mut path = violation.path;
        if let Subject::MissingKey(key) = violation.subject {
            path.push(Segment::Key(key));
            if let Some(value) = self.next_value(&path)
                && let Some((object, key)) = entry_at(&mut self.root, &path)
            {
                object.insert(key.into(), value);
            }
            return;
        }

        // An item is replaced together with its array.
        while let Some(Segment::Index(_)) = path.last() {
            path.pop();
        }
        if !path.is_empty() {
            self.remove(&path);
        } else if let Some(value) = self.next_value(&path) {
            self.root = value;
        }
    }

    /// The best value for `path` that has not been tried there.
    fn next_value(&mut self, path: &[Segment]) -> Option<Value> {
        let rank = match self.attempts.get(path) {
            None => 0,
            Some(Attempt::Rank(rank)) => *rank,
            Some(Attempt::Exhausted) => return None,
        };
        let schemas =
            if path.is_empty() { self.schema.root() } else { self.schema.at(&self.root, path).1 };
        let value = self.sampler.value(&schemas, rank);

        // What has been tried inside the old value says nothing about the new one.
        self.attempts.retain(|inner, _| !inner.starts_with(path));
        let next = if value.is_some() { Attempt::Rank(rank + 1) } else { Attempt::Exhausted };
        self.attempts.insert(path.to_vec(), next);
        value
    }

    fn remove(&mut self, path: &[Segment]) -> Option<Value> {
        let (object, key) = entry_at(&mut self.root, path)?;
        object.remove(key)
    }

    /// Removes the optional entries that `format` cannot hold, and returns the options with which it
    /// holds the rest. Extensions are enabled only if they are needed.
    fn make_writable(&mut self, format: Format) -> Result<Options> {
        loop {
            let data = to_data(&self.root)?;
            let try_with = |options: Options| {
                format.language().write(Input::Recorded(&data), &options).map(|_| options)
            };
            let written = try_with(Options::new());
            let error = match written.or_else(|_| try_with(Options::new().extensions(true))) {
                Ok(options) => return Ok(options),
                Err(error) => error,
            };

            let optional = self.outermost_optional(error.segments());
            if optional.and_then(|path| self.remove(path)).is_none() {
                return Err(error);
            }
        }
    }

    /// The shortest start of `path` that ends in a key which is not required.
    fn outermost_optional<'p>(&self, path: &'p [Segment]) -> Option<&'p [Segment]> {
        for (index, segment) in path.iter().enumerate() {
            if let Segment::Key(key) = segment
                && !self.schema.at(&self.root, &path[..index]).1.requires(key)
            {
                return Some(&path[..=index]);
            }
        }
        None
    }

    /// The paths of the required keys that the draft lacks.
    fn gaps(&self) -> Vec<Vec<Segment>> {
        let mut gaps = Vec::new();
        for Violation { mut path, subject, .. } in self.schema.violations(&self.root, Search::ALL) {
            if let Subject::MissingKey(key) = subject {
                path.push(Segment::Key(key));
                gaps.push(path);
            }
        }
        gaps
    }
}
