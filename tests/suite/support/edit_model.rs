//! A model of editing. A seeded test and a fuzz target both assert it.
//!
//! Random operations are applied to a text and to a plain value. Afterwards the text has to load as
//! that value, each comment has to be with its member, and untouched lines have to keep their bytes.

use fastrand::Rng;
use nesl::Format::{self, Block, Heredoc, Para};
use nesl::{Document, Error, ErrorKind, Map, Options, Segment, Value};

use super::edit_texts::{self, Comment, Position, SOURCES, TARGETS};
use super::generate::pick;

#[derive(Clone, Debug)]
enum Operation {
    Set(Value),
    /// Adds a key, or an item before the one at the index.
    Insert(Value),
    Remove,
    Move(usize),
    Rename(String),
}

/// The ways to make an operation.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// By the method of `Document` for it.
    Directly,
    /// By setting the container around the member to its new value.
    SettingParent,
    Updating,
}

#[derive(Debug)]
struct Edit {
    path: Vec<Segment>,
    operation: Operation,
    way: Way,
}

struct Model {
    format: Format,
    text: String,
    value: Value,
    comments: Vec<Comment>,
    tangled: Vec<String>,
}

/// How many operations were made, and how many were refused for a reason in `docs/limits.md`.
#[derive(Default)]
pub struct Tally {
    pub made: usize,
    pub refused: usize,
}

pub fn editing_holds(mut rng: Rng) -> Tally {
    let format = pick(&mut rng, Format::ALL);
    let generated = edit_texts::generate(&mut rng, format);
    let mut model = Model {
        format,
        value: load(format, &generated.text)
            .unwrap_or_else(|error| panic!("{error}\n{}", generated.text)),
        text: generated.text,
        comments: generated.comments,
        tangled: generated.tangled,
    };

    let mut tally = Tally::default();
    for step in 0..4 {
        let edit = model.random_edit(&mut rng, step);
        let before = model.text.clone();
        match model.make(&edit) {
            Ok(true) => tally.made += 1,
            Ok(false) => tally.refused += 1,
            Err(fault) => {
                panic!("{format}: {fault}\n{edit:?}\n--- before\n{before}--- after\n{}", model.text)
            }
        }
        // The fences are no guide once the top level has changed.
        if edit.path.len() == 1 && !matches!(edit.operation, Operation::Set(_)) {
            break;
        }
    }
    tally
}

fn load(format: Format, text: &str) -> nesl::Result<Value> {
    Options::new().from_str(format, text)
}

fn member<'v>(value: &'v mut Value, path: &[Segment]) -> &'v mut Value {
    path.iter().fold(value, |value, segment| match segment {
        Segment::Key(key) => &mut value[key.as_str()],
        Segment::Index(index) => &mut value[*index],
        _ => unreachable!(),
    })
}

fn segments(value: &Value) -> Vec<Segment> {
    match value {
        Value::Array(items) => (0..items.len()).map(Segment::Index).collect(),
        Value::Object(map) => map.keys().map(|key| key.as_str().into()).collect(),
        _ => Vec::new(),
    }
}

fn is_container(value: &Value) -> bool {
    value.is_array() || value.is_object()
}

/// Returns the fault if a condition does not hold.
macro_rules! ensure {
    ($condition:expr, $($fault:tt)*) => {
        if !$condition {
            return Err(format!($($fault)*));
        }
    };
}

impl Model {
    fn new_value(&self, rng: &mut Rng, step: usize) -> Value {
        let word = |index: usize| Value::from(format!("n{step}{index}"));
        match rng.u8(..if self.format == Heredoc { 3 } else { 8 }) {
            0 => word(0),
            1 => format!("n{step}, = x").into(),
            2 => format!("n{step}\nmore").into(),
            3 => Value::Array((0..rng.usize(..3)).map(word).collect()),
            4 => Map::from_iter([("a", word(0)), ("new", Value::Array(vec![word(1)]))]).into(),
            _ if self.format == Block => word(0),
            _ => (step as i64 - 2).into(),
        }
    }

    fn random_edit(&mut self, rng: &mut Rng, step: usize) -> Edit {
        let top =
            if rng.u8(..4) == 0 { rng.usize(..SOURCES) } else { SOURCES + rng.usize(..TARGETS) };
        let mut path = vec![Segment::Key(edit_texts::name(top))];
        let new = self.new_value(rng, step);
        let mut operation = None;
        while is_container(member(&mut self.value, &path))
            && (rng.u8(..8) > 0 && path.len() == 1 || rng.bool())
        {
            let container = member(&mut self.value, &path);
            let members = segments(container);
            if members.is_empty() || rng.u8(..5) == 0 {
                let end = Segment::Index(rng.usize(..=members.len()));
                path.push(if container.is_array() {
                    end
                } else {
                    format!("k{step}").as_str().into()
                });
                operation = Some(Operation::Insert(new.clone()));
                break;
            }
            path.push(members[rng.usize(..members.len())].clone());
        }

        let siblings = segments(member(&mut self.value, &path[..path.len() - 1]));
        let is_key = matches!(path.last(), Some(Segment::Key(_)));
        let operation = operation.unwrap_or_else(|| match rng.u8(..7) {
            _ if top < SOURCES && path.len() == 1 => Operation::Set(new),
            0 | 1 => Operation::Remove,
            // A Para statement has to stay after what it refers to.
            2 | 3 if self.format != Para || path.len() > 1 => {
                Operation::Move(rng.usize(..siblings.len()))
            }
            4 if is_key => Operation::Rename(format!("r{step}")),
            _ => Operation::Set(new),
        });

        let mut way = pick(rng, &[Way::Directly, Way::Directly, Way::SettingParent, Way::Updating]);
        if way == Way::SettingParent && path.len() == 1 || !self.can_be_matched(&path, &operation) {
            way = Way::Directly;
        }
        if top < SOURCES && matches!(operation, Operation::Rename(_)) {
            way = Way::Updating;
        }
        Edit { path, operation, way }
    }

    /// Whether the old and the new value show which member an operation was about.
    fn can_be_matched(&mut self, path: &[Segment], operation: &Operation) -> bool {
        let is_distinct = |container: &mut Value| {
            let members: Vec<_> = segments(container)
                .into_iter()
                .map(|it| member(container, &[it]).clone())
                .collect();
            members.iter().enumerate().all(|(at, value)| !members[..at].contains(value))
        };
        let is_new = |container: &mut Value| match operation {
            Operation::Set(new) | Operation::Insert(new) => {
                segments(container).into_iter().all(|it| member(container, &[it]) != new)
            }
            _ => true,
        };
        is_new(member(&mut self.value, &path[..path.len() - 1]))
            && (1..path.len()).all(|len| is_distinct(member(&mut self.value, &path[..len])))
    }

    /// Makes an edit and checks the result. Returns `false` if it was rightly refused.
    fn make(&mut self, edit: &Edit) -> Result<bool, String> {
        let mut value = self.value.clone();
        apply_to_value(&mut value, edit);
        let follows = edit.way != Way::Updating && top_key(edit).starts_with('s');
        let expected = if follows { self.with_followers(&value) } else { Some(value.clone()) };

        let old = Document::parse(self.format, &self.text).unwrap();
        let text = match (apply_to_text(&old, edit, &mut value), expected) {
            (Ok(text), Some(expected)) => {
                self.value = expected;
                text
            }
            (Ok(text), None) => {
                self.text = text;
                return Err("what refers to the value cannot follow, but it was not refused".into());
            }
            (Err(_), None) => return Ok(false),
            (Err(error), Some(_)) if self.is_documented(&error, edit) => return Ok(false),
            (Err(error), Some(_)) => return Err(format!("refused: {error}")),
        };
        self.text = text;

        let new = Document::parse(self.format, &self.text).map_err(|error| error.to_string())?;
        let mut loaded = load(self.format, &self.text).unwrap();
        ensure!(loaded == self.value, "loads as {loaded} and not as {}", self.value);
        if matches!(edit.operation, Operation::Move(_)) {
            let parent = &edit.path[..edit.path.len() - 1];
            let order = segments(member(&mut loaded, parent));
            ensure!(order == segments(member(&mut self.value, parent)), "the order is {order:?}");
        }
        let is_formatted = |text: &str| nesl::format(self.format, text).unwrap() == text;
        ensure!(
            !is_formatted(old.as_str()) || is_formatted(&self.text),
            "it is not formatted any more"
        );

        self.check_lines(&old, edit)?;
        self.check_comments(&new, edit, follows)?;
        // Objects keep the order of the text, which an override of a spread's key need not have.
        self.value = loaded;
        Ok(true)
    }

    /// The value of the text if its sources are those of `value`, and its targets follow. This asks
    /// only the loader. Returns `None` if the targets cannot follow.
    fn with_followers(&self, value: &Value) -> Option<Value> {
        if matches!(self.format, Block | Heredoc) {
            return Some(value.clone());
        }
        let mut sources = value.as_object()?.clone();
        let count = sources.keys().position(|key| *key == format!("f{SOURCES}"))?;
        let keys: Vec<_> = sources.keys().take(count).cloned().collect();
        sources.retain(|key, _| keys.contains(key));
        let sources = Options::new().to_string(self.format, &sources).ok()?;
        load(self.format, &(sources + &self.text[self.fence(&self.text, SOURCES)..])).ok()
    }

    /// Where the line of a fence starts.
    fn fence(&self, text: &str, index: usize) -> usize {
        let span = Document::parse(self.format, text).unwrap().span(format!("f{index}")).unwrap();
        text[..span.start].rfind('\n').map_or(0, |end| end + 1)
    }

    /// Whether `docs/limits.md` lists a refusal.
    fn is_documented(&self, error: &Error, edit: &Edit) -> bool {
        let is_tangled = self.tangled.iter().any(|key| key == top_key(edit));
        let is_source = top_key(edit).starts_with('s');
        error.kind() == ErrorKind::Unsupported
            && match edit.operation {
                // A key that a spread or a copy gives is renamed where it is written.
                Operation::Rename(_) if edit.way == Way::Directly => is_tangled,
                // The entries of a Para group may be in several scopes.
                Operation::Move(_) if self.format == Para && is_tangled => true,
                // A copy that is extended by index may stop being a list.
                _ => {
                    self.format == Para
                        && is_source
                        && edit.way != Way::Updating
                        && !self.tangled.is_empty()
                }
            }
    }

    /// Checks that an edit has left the lines alone that it has nothing to do with.
    fn check_lines(&self, old: &Document, edit: &Edit) -> Result<(), String> {
        let index =
            (0..SOURCES + TARGETS).position(|at| edit_texts::name(at) == top_key(edit)).unwrap();
        let start = self.fence(old.as_str(), index);
        // Saving a source may write out the references to it.
        let last = if edit.way == Way::Updating && index < SOURCES {
            SOURCES + TARGETS
        } else {
            index + 1
        };
        let end = self.fence(old.as_str(), last);
        if edit.path.len() > 1 || !matches!(edit.operation, Operation::Move(_)) {
            ensure!(self.text.starts_with(&old.as_str()[..start]), "earlier lines have changed");
            ensure!(self.text.ends_with(&old.as_str()[end..]), "later lines have changed");
        }
        if self.tangled.iter().any(|key| key == top_key(edit)) {
            return Ok(());
        }

        // Inside the entry, a line keeps its bytes unless it holds the member or a bracket of the
        // container. The neighbours of the member may gain or lose a separator.
        let parent = &edit.path[..edit.path.len() - 1];
        let brackets = old.span(parent).unwrap();
        let touched = match edit.operation {
            Operation::Insert(_) => 0..0,
            _ => old.span(&edit.path[..]).unwrap(),
        };
        // `check_comments` knows which comments may go.
        let is_comment = |line: &str| {
            line.trim_start().starts_with(['#', '/']) && line.trim_end().ends_with([';', '/'])
        };
        let is_own_comment = |line: &str| {
            let is_own = |it: &Comment| {
                it.path.starts_with(&edit.path) || it.position == Position::OfStatement
            };
            is_comment(line)
                && self.comments.iter().all(|it| is_own(it) || !line.contains(&it.word))
        };
        let mut line_start = start;
        for line in old.as_str()[start..self.fence(old.as_str(), index + 1)].split_inclusive('\n') {
            let span = line_start..line_start + line.len();
            line_start = span.end;
            let is_touched = span.start < touched.end && touched.start < span.end;
            let has_bracket = span.contains(&brackets.start) || span.contains(&(brackets.end - 1));
            let is_kept = match brackets.contains(&span.start)
                && !matches!(edit.operation, Operation::Set(_))
            {
                true => self
                    .text
                    .lines()
                    .any(|new| ink(new).ends_with(&ink(line)) || ink(new).starts_with(&ink(line))),
                false => self.text.split_inclusive('\n').any(|new| new == line),
            };
            let may_change =
                is_touched || has_bracket || is_own_comment(line) || line.contains("_len");
            ensure!(is_kept || may_change, "{line:?} has changed");
        }
        Ok(())
    }

    /// Checks that no comment is lost or left behind, and brings their paths up to date.
    fn check_comments(&mut self, new: &Document, edit: &Edit, follows: bool) -> Result<(), String> {
        let mut kept = Vec::new();
        for mut comment in std::mem::take(&mut self.comments) {
            let count = self.text.matches(&comment.word).count();
            match fate(&mut comment, edit) {
                Fate::Unknown => continue,
                Fate::Gone => ensure!(count == 0, "{comment:?} is left behind"),
                Fate::Stays => ensure!(count == 1, "{comment:?} is there {count} times"),
            }
            let is_in_target = |key: &String| comment.path.first() == Some(&key.as_str().into());
            // A spread may have another length now, so the paths in the targets may be stale.
            let is_stale = follows && self.tangled.iter().any(is_in_target);
            if count == 0 || is_stale {
                continue;
            }
            ensure!(is_with_member(new, &comment), "{comment:?} has left its member");
            // Once a spread is written out, its comments belong to the first of its members.
            // Those in an empty container end up above its first member.
            let parent = &edit.path[..edit.path.len() - 1];
            let is_filled = matches!(edit.operation, Operation::Insert(_))
                && comment.path == parent
                && segments(member(&mut self.value, parent)).len() == 1;
            if comment.position != Position::OfSpread && !is_filled {
                kept.push(comment);
            }
        }
        self.comments = kept;
        Ok(())
    }
}

fn top_key(edit: &Edit) -> &str {
    match &edit.path[0] {
        Segment::Key(key) => key,
        _ => unreachable!("the root is an object"),
    }
}

/// A line without its blanks, separators and the numbers of Para's items.
fn ink(line: &str) -> String {
    let mut ink = String::new();
    for c in line.chars() {
        let is_index = c.is_ascii_digit() && ink.ends_with('_');
        if !c.is_whitespace() && !matches!(c, ',' | ';') && !is_index {
            ink.push(c);
        }
    }
    ink
}

fn apply_to_value(root: &mut Value, edit: &Edit) {
    let (last, parent) = edit.path.split_last().unwrap();
    match (member(root, parent), last, edit.operation.clone()) {
        (Value::Array(items), &Segment::Index(at), operation) => match operation {
            Operation::Set(new) => items[at] = new,
            Operation::Insert(new) => items.insert(at, new),
            Operation::Remove => drop(items.remove(at)),
            Operation::Move(to) => {
                let item = items.remove(at);
                items.insert(to, item);
            }
            Operation::Rename(_) => unreachable!("an item has no key"),
        },
        (Value::Object(map), Segment::Key(key), operation) => {
            let mut entries: Vec<_> = std::mem::take(map).into_iter().collect();
            let at = entries.iter().position(|(other, _)| other == key).unwrap_or(0);
            match operation {
                Operation::Set(new) => entries[at].1 = new,
                Operation::Insert(new) => entries.push((key.clone(), new)),
                Operation::Remove => drop(entries.remove(at)),
                Operation::Move(to) => {
                    let entry = entries.remove(at);
                    entries.insert(to, entry);
                }
                Operation::Rename(new_key) => entries[at].0 = new_key,
            }
            *map = entries.into_iter().collect();
        }
        _ => unreachable!("a path fits its value"),
    }
}

/// `value` is the whole value after the edit.
fn apply_to_text(old: &Document, edit: &Edit, value: &mut Value) -> nesl::Result<String> {
    let mut document = old.clone();
    let path = &edit.path[..];
    let parent = &path[..path.len() - 1];
    let result = match (edit.way, &edit.operation) {
        (Way::Updating, _) => return Options::new().update(old.format(), old.as_str(), value),
        (Way::SettingParent, _) => document.set(parent, member(value, parent)),
        (_, Operation::Set(new)) => document.set(path, new),
        (_, Operation::Insert(new)) => document.insert(path, new),
        (_, Operation::Remove) => document.remove(path),
        (_, Operation::Move(to)) => document.move_to(path, *to),
        (_, Operation::Rename(key)) => document.rename(path, key),
    };
    assert!(result.is_ok() || document.as_str() == old.as_str(), "a failed edit changed the text");
    result.map(|()| document.to_string())
}

enum Fate {
    Stays,
    Gone,
    /// It may stay or go, such as one inside a value that is replaced by a similar one.
    Unknown,
}

/// What an edit does to a comment. If it stays, its path is updated.
fn fate(comment: &mut Comment, edit: &Edit) -> Fate {
    let depth = edit.path.len() - 1;
    let is_free = !matches!(comment.position, Position::Above | Position::Inline);
    let takes_text = matches!(edit.operation, Operation::Remove | Operation::Set(_));
    if comment.position == Position::OfStatement
        && takes_text
        && edit.path.starts_with(&comment.path)
    {
        return Fate::Unknown;
    }
    // An overruled entry would come back, so it is removed with its key, as any entry is.
    if let Some((key, position)) = &comment.overruled_entry
        && matches!(edit.operation, Operation::Remove)
        && edit.path.split_last() == Some((key, &comment.path))
    {
        return if *position == Position::Above { Fate::Unknown } else { Fate::Gone };
    }
    if !comment.path.starts_with(&edit.path[..depth]) {
        return Fate::Stays;
    }
    let is_own = comment.path.len() == edit.path.len() && !is_free;
    let Some(step) = comment.path.get_mut(depth) else { return Fate::Stays };
    let is_inside = *step == edit.path[depth];
    match (&edit.operation, step, &edit.path[depth]) {
        (Operation::Set(_), ..) if is_inside && !is_own => return Fate::Unknown,
        // The comments above an entry often head a section, and stay.
        (Operation::Remove, Segment::Key(_), _)
            if is_inside && is_own && comment.position == Position::Above =>
        {
            return Fate::Unknown;
        }
        (Operation::Remove, ..) if is_inside => {
            return if is_free { Fate::Unknown } else { Fate::Gone };
        }
        (Operation::Rename(new_key), step, _) if is_inside => *step = new_key.as_str().into(),
        (operation, Segment::Index(index), &Segment::Index(at)) => match *operation {
            Operation::Insert(_) if *index >= at => *index += 1,
            Operation::Remove if *index > at => *index -= 1,
            Operation::Move(to) if is_inside => *index = to,
            Operation::Move(to) => {
                *index -= usize::from(*index > at);
                *index += usize::from(*index >= to);
            }
            _ => {}
        },
        _ => {}
    }
    Fate::Stays
}

/// Whether a comment is above its member, or on a line where that starts or ends.
fn is_with_member(document: &Document, comment: &Comment) -> bool {
    if !matches!(comment.position, Position::Above | Position::Inline) {
        return true;
    }
    let text = document.as_str();
    let span = document.span(&comment.path[..]).unwrap();
    let at = text.find(&comment.word).unwrap();
    let shares_line = |edge: usize| !text[edge.min(at)..edge.max(at)].contains('\n');
    let own = document.comment(&comment.path[..]).unwrap().unwrap_or_default();
    own.contains(&comment.word) || shares_line(span.start) || shares_line(span.end)
}
