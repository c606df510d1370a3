//! Seeded texts for the model of editing, in every style that an edit has to cope with.
//!
//! A text starts with the *sources* `s0`, `s1`, …, which are written out. The *targets* `t0`, `t1`, …
//! follow, and may refer to the sources, spread them or copy them. A fence such as `f0 = 0` stands
//! before each of these entries and after the last. All scalars and all comments are distinct.

use fastrand::Rng;
use nesl::Format::{self, Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::{Map, Options, Segment, Value};

use super::generate::pick;

pub const SOURCES: usize = 4;
pub const TARGETS: usize = 3;
const KEYS: [&str; 5] = ["a", "b", "c", "dd", "long_key"];

/// A comment of a text.
#[derive(Clone, Debug)]
pub struct Comment {
    /// A word that only this comment has.
    pub word: String,
    /// The member that it belongs to, or else the container that it stands in.
    pub path: Vec<Segment>,
    pub position: Position,
    /// If it belongs to an overruled entry, that entry's key and the comment's position there.
    pub overruled_entry: Option<(Segment, Position)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Above,
    /// On the line of its member, before or after it.
    Inline,
    /// It belongs to no member.
    Free,
    /// It belongs to a spread, or to an entry that a spread overrules.
    OfSpread,
    /// It belongs to a Para statement that starts with a path.
    OfStatement,
}

pub struct Text {
    pub text: String,
    pub comments: Vec<Comment>,
    /// The top-level keys whose values are not simply written out in one place.
    pub tangled: Vec<String>,
}

/// How the members of a container are laid out.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    OneLine,
    Lines,
    /// Each line but the first starts with a separator.
    LeadingSeparators,
}

pub fn generate(rng: &mut Rng, format: Format) -> Text {
    let mut writer = Writer {
        rng,
        format,
        count: 0,
        path: Vec::new(),
        comments: Vec::new(),
        sources: Map::new(),
        is_tangled: false,
    };
    let (mut text, tangled) =
        if matches!(format, Block | Heredoc) { writer.block() } else { writer.document() };

    if writer.rng.u8(..3) == 0 {
        text = nesl::format(format, &text).unwrap();
    }
    if writer.rng.u8(..5) == 0 {
        text = text.replace('\n', "\r\n");
    }
    Text { text, comments: writer.comments, tangled }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    format: Format,
    /// How many scalars and comments have been made.
    count: u32,
    /// The path of the value being written.
    path: Vec<Segment>,
    comments: Vec<Comment>,
    /// The sources, once they are written.
    sources: Map,
    is_tangled: bool,
}

/// One line or more of a container: a member, a spread or a statement.
struct Row {
    text: String,
    /// The member that its comments belong to. Those of a spread belong to none.
    member: Option<Segment>,
    /// The key of an entry that a later spread overrules, so that it is no member.
    overruled_key: Option<Segment>,
}

impl Row {
    fn new(text: String, member: Option<Segment>) -> Self {
        Self { text, member, overruled_key: None }
    }
}

impl Writer<'_> {
    fn next(&mut self) -> u32 {
        self.count += 1;
        100 + self.count
    }

    fn one_in(&mut self, cases: u8) -> bool {
        self.rng.u8(..cases) == 0
    }

    fn block(&mut self) -> (String, Vec<String>) {
        let mut root = Map::new();
        for index in 0..SOURCES + TARGETS {
            root.insert(format!("f{index}"), "0".into());
            let depth = if self.format == Heredoc { 0 } else { 2 };
            root.insert(name(index), self.plain_value(depth));
        }
        root.insert(format!("f{}", SOURCES + TARGETS), "0".into());

        let mut text = String::from("Some prose.\n");
        for line in Options::new().to_string(self.format, &root).unwrap().lines() {
            text += line;
            text += if self.one_in(6) { "\n\n" } else { "\n" };
        }
        (text + "More prose.\n", Vec::new())
    }

    fn plain_value(&mut self, depth: usize) -> Value {
        let count = self.rng.usize(..4);
        match self.rng.u8(..if depth == 0 { 1 } else { 3 }) {
            0 => format!("v{}", self.next()).into(),
            1 => (0..count).map(|_| self.plain_value(depth - 1)).collect(),
            _ => {
                Map::from_iter(KEYS[..count].iter().map(|&key| (key, self.plain_value(depth - 1))))
                    .into()
            }
        }
    }

    fn document(&mut self) -> (String, Vec<String>) {
        let mut text = String::new();
        let mut tangled = Vec::new();
        for index in 0..=SOURCES + TARGETS {
            if index == SOURCES {
                self.sources = Options::new().from_str(self.format, &text).unwrap();
                self.sources.retain(|key, _| key.starts_with('s'));
            }
            let fence = Row::new(self.entry_text(&format!("f{index}"), "0"), None);
            text += &fence.text;
            text += if self.format == Les { ";\n" } else { "\n" };
            if index == SOURCES + TARGETS {
                break;
            }

            self.is_tangled = false;
            let rows = self.entry(&name(index), 2, Layout::Lines, "");
            let separator = if self.format == Les { ";" } else { "" };
            text += &self.lines(rows, "", [separator; 2]);
            if self.is_tangled {
                tangled.push(name(index));
            }
        }
        (text, tangled)
    }

    fn entry_text(&mut self, key: &str, value: &str) -> String {
        let is_padded = self.one_in(4);
        match self.format {
            Jspl => format!("{key}: {value}"),
            Para if value.starts_with('{') => format!("{key} -> {value}"),
            Para => format!("{key} is {value}"),
            _ if is_padded => format!("{key:8} = {value}"),
            _ => format!("{key} = {value}"),
        }
    }

    /// The rows of one entry. Only Para has several.
    fn entry(&mut self, key: &str, depth: usize, layout: Layout, margin: &str) -> Vec<Row> {
        let member = self.segment(key);
        self.path.push(member.clone());
        let mut rows = Vec::new();
        let mut member = Some(member);
        let text = match self.rng.u8(..8) {
            0 | 1 if self.format == Para && depth > 0 => {
                rows = self.para_statements(key, depth, margin);
                member = None;
                String::new()
            }
            0 if matches!(self.format, Jspl | Les) && depth > 0 => self.call(key, layout, margin),
            _ => {
                let value = self.value(depth, layout, margin);
                self.entry_text(key, &value)
            }
        };
        self.path.pop();
        if member.is_some() {
            rows.push(Row::new(text, member));
        }
        rows
    }

    /// The step that a key stands for. In Para, `_0` is an index.
    fn segment(&self, key: &str) -> Segment {
        key.strip_prefix('_')
            .map_or_else(|| key.into(), |index| index.parse::<usize>().unwrap().into())
    }

    /// A group that several statements build up, each with its whole path.
    fn para_statements(&mut self, key: &str, depth: usize, margin: &str) -> Vec<Row> {
        self.is_tangled = true;
        let mut texts = Vec::new();
        let is_list = self.rng.bool();
        let mut next_index = 0;
        let mut taken = Vec::new();
        if let Some((source, value)) = self.source(|it| it.is_array() == is_list && has_members(it))
        {
            texts.push(format!("{key} is {source}"));
            let members: Vec<(String, &Value)> = match &value {
                Value::Array(items) => {
                    items.iter().enumerate().map(|(at, it)| (format!("_{at}"), it)).collect()
                }
                _ => value.as_object().unwrap().iter().map(|(key, it)| (key.clone(), it)).collect(),
            };
            next_index = members.len();
            for (name, member) in members {
                if member.is_number() && self.rng.bool() {
                    texts.push(format!("{key} -> {name} is {}", self.next()));
                }
                taken.push(name);
            }
        }
        for offset in 0..self.rng.usize(usize::from(texts.is_empty())..3) {
            let name =
                if is_list { format!("_{}", next_index + offset) } else { KEYS[offset + 2].into() };
            if !taken.contains(&name) {
                let rows = self.entry(&name, depth - 1, Layout::Lines, margin);
                texts.extend(rows.into_iter().map(|row| format!("{key} -> {}", row.text)));
            }
        }
        texts.into_iter().map(|text| Row::new(text, None)).collect()
    }

    /// An entry that is written as a call, and so is the array of its arguments.
    fn call(&mut self, key: &str, layout: Layout, margin: &str) -> String {
        self.is_tangled = true;
        if self.format == Les && self.rng.bool() {
            let first = self.scalar();
            self.path.push(1.into());
            let body = self.object(0, layout, margin);
            self.path.pop();
            return format!("{key} {first} {body}");
        }
        let layout = self.layout_inside(layout);
        let mut rows = Vec::new();
        for index in 0..self.rng.usize(..4) {
            rows.push(Row::new(self.scalar(), Some(index.into())));
        }
        format!("{key}{}", self.container(rows, ["(", ")"], layout, margin))
    }

    fn scalar(&mut self) -> String {
        let number = self.next();
        match self.format {
            _ if self.rng.bool() => number.to_string(),
            Nesl => format!(":v{number}"),
            Jspl | Les if self.rng.bool() => format!("v{number}"),
            _ => format!("\"v{number}\""),
        }
    }

    /// Some source that `is_wanted` accepts, if the format has references.
    fn source(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Option<(String, Value)> {
        let wanted: Vec<_> = self.sources.iter().filter(|(_, value)| is_wanted(value)).collect();
        if wanted.is_empty() || !matches!(self.format, Nesl | Para) {
            return None;
        }
        let (key, value) = pick(self.rng, &wanted);
        self.is_tangled = true;
        Some((key.clone(), value.clone()))
    }

    fn value(&mut self, depth: usize, layout: Layout, margin: &str) -> String {
        let is_top = self.path.len() == 1;
        match self.rng.u8(if is_top { 2 } else { 0 }..if depth == 0 { 4 } else { 10 }) {
            3 => match self.source(|_| true) {
                Some((key, value)) if self.format == Para && value.is_number() => {
                    format!("{key} * 2")
                }
                Some((key, _)) if self.format == Para => key,
                Some((key, _)) => format!("${key}"),
                None => self.scalar(),
            },
            4..=6 => self.object(depth - 1, layout, margin),
            7..=9 => self.array(depth - 1, layout, margin),
            _ => self.scalar(),
        }
    }

    fn layout_inside(&mut self, outer: Layout) -> Layout {
        match self.rng.u8(..5) {
            _ if self.format == Para => Layout::Lines,
            _ if outer == Layout::OneLine => Layout::OneLine,
            0 | 1 => Layout::OneLine,
            2 if self.format != Nesl => Layout::LeadingSeparators,
            _ => Layout::Lines,
        }
    }

    /// Some spread of an object or of an array, which may be empty, with the value that it gives.
    fn spread(&mut self, of_array: bool) -> Option<(Row, Value)> {
        if self.format != Nesl || !self.one_in(3) {
            return None;
        }
        let (key, value) =
            self.source(|it| if of_array { it.is_array() } else { it.is_object() })?;
        Some((Row::new(format!("...${key}"), None), value))
    }

    fn object(&mut self, depth: usize, outer: Layout, margin: &str) -> String {
        let layout = self.layout_inside(outer);
        let inner = format!("{margin}    ");
        let mut keys = KEYS;
        self.rng.shuffle(&mut keys);
        let mut rows: Vec<Row> = Vec::new();
        for key in &keys[..self.rng.usize(..4)] {
            rows.extend(self.entry(key, depth, layout, &inner));
            if let Some((spread, value)) = self.spread(false) {
                // An entry that the spread overrules is no member any more.
                for row in &mut rows {
                    let Some(Segment::Key(key)) = row.member.clone() else { continue };
                    if value.get(&key).is_some() {
                        row.overruled_key = row.member.take();
                        let path = [&self.path[..], &[Segment::Key(key)]].concat();
                        self.comments.retain(|comment| !comment.path.starts_with(&path));
                    }
                }
                rows.push(spread);
            }
        }
        if let Some((spread, _)) = self.spread(false) {
            rows.insert(0, spread);
        }
        self.container(rows, ["{", "}"], layout, margin)
    }

    fn array(&mut self, depth: usize, outer: Layout, margin: &str) -> String {
        let layout = self.layout_inside(outer);
        let inner = format!("{margin}    ");
        let mut rows = Vec::new();
        let mut index = 0;
        for _ in 0..self.rng.usize(..5) {
            if let Some((spread, value)) = self.spread(true) {
                rows.push(spread);
                index += value.as_array().unwrap().len();
            } else if self.format == Para {
                rows.extend(self.entry(&format!("_{index}"), depth, layout, &inner));
                index += 1;
            } else {
                self.path.push(index.into());
                rows.push(Row::new(self.value(depth, layout, &inner), Some(index.into())));
                self.path.pop();
                index += 1;
            }
        }
        if self.format != Para {
            return self.container(rows, ["[", "]"], layout, margin);
        }
        if rows.is_empty() {
            rows.push(Row::new("_len is 0".into(), None));
        }
        self.container(rows, ["{", "}"], layout, margin)
    }

    /// A new comment that belongs to `row`.
    fn comment_of(&mut self, row: &Row, position: Position, is_block: bool) -> String {
        let text = self.comment(row.member.as_ref(), position, is_block);
        if let Some(key) = &row.overruled_key {
            self.comments.last_mut().unwrap().overruled_entry = Some((key.clone(), position));
        }
        text
    }

    /// A new comment with its marks. It belongs to `member`, or else is free.
    fn comment(&mut self, member: Option<&Segment>, position: Position, is_block: bool) -> String {
        let word = format!("c{}x", self.next());
        let mut path = self.path.clone();
        path.extend(member.cloned());
        let is_above = position == Position::Above;
        let position = match member {
            None if position != Position::Free && self.format == Para => Position::OfStatement,
            None if position != Position::Free => Position::OfSpread,
            _ => position,
        };
        self.comments.push(Comment { word: word.clone(), path, position, overruled_entry: None });
        // The separators in it must not be taken for the list's.
        match self.format {
            _ if is_block => format!("/* {word}, ; */"),
            Jspl => format!("# {word}, ;"),
            Nesl if is_above && self.rng.bool() => format!("# {word}, ;"),
            _ => format!("// {word}, ;"),
        }
    }

    /// A row with the block comments that it may have directly before and after it.
    fn with_block_comments(&mut self, row: &Row) -> String {
        let mut text = row.text.clone();
        if matches!(self.format, Les | Para) && self.one_in(6) {
            text = format!("{} {text}", self.comment_of(row, Position::Inline, true));
        }
        if matches!(self.format, Les | Para) && self.one_in(6) {
            text = format!("{text} {}", self.comment_of(row, Position::Inline, true));
        }
        text
    }

    fn container(
        &mut self,
        rows: Vec<Row>,
        brackets: [&str; 2],
        layout: Layout,
        margin: &str,
    ) -> String {
        let [opener, closer] = brackets;
        let is_object = opener == "{";
        let separator = if self.format == Les && is_object { ";" } else { "," };
        if layout == Layout::OneLine {
            let texts: Vec<_> = rows.iter().map(|row| self.with_block_comments(row)).collect();
            let padding = if is_object && !rows.is_empty() { " " } else { "" };
            return format!(
                "{opener}{padding}{}{padding}{closer}",
                texts.join(&format!("{separator} "))
            );
        }

        let mut text = String::from(opener);
        if layout == Layout::LeadingSeparators && !rows.is_empty() {
            for (index, row) in rows.iter().enumerate() {
                if index > 0 {
                    text += &self.above(row, margin);
                    text += margin;
                    text += separator;
                }
                text += &format!(" {}{}\n", self.with_block_comments(row), self.beside(row));
            }
            return format!("{text}{margin}{closer}");
        }

        if self.one_in(5) {
            text += &format!(" {}", self.comment(None, Position::Free, false));
        }
        let needs_separator = match self.format {
            Jspl => !is_object || self.rng.bool(),
            format => format == Les,
        };
        let between = if needs_separator { separator } else { "" };
        let last = if opener != "(" && self.rng.bool() { between } else { "" };
        let inner = format!("{margin}    ");
        text += "\n";
        text += &self.lines(rows, &inner, [between, last]);
        if self.one_in(6) {
            text += &format!("{inner}{}\n", self.comment(None, Position::Free, false));
        }
        format!("{text}{margin}{closer}")
    }

    /// Rows on lines of their own, with the separator between them and the one after the last.
    fn lines(&mut self, rows: Vec<Row>, margin: &str, [between, last]: [&str; 2]) -> String {
        let mut text = String::new();
        for (index, row) in rows.iter().enumerate() {
            let separator = if index + 1 < rows.len() { between } else { last };
            text += &self.above(row, margin);
            text += &format!(
                "{margin}{}{separator}{}\n",
                self.with_block_comments(row),
                self.beside(row)
            );
        }
        text
    }

    /// The blank lines and comments before a row.
    fn above(&mut self, row: &Row, margin: &str) -> String {
        let mut text = String::new();
        if self.one_in(8) {
            text += &format!("{margin}{}\n\n", self.comment(None, Position::Free, false));
        } else if self.one_in(6) {
            text += "\n";
        }
        if self.one_in(4) {
            text += &format!("{margin}{}\n", self.comment_of(row, Position::Above, false));
        }
        text
    }

    fn beside(&mut self, row: &Row) -> String {
        if !self.one_in(4) {
            return String::new();
        }
        format!(" {}", self.comment_of(row, Position::Inline, false))
    }
}

/// The key of the source or target at `index` among them all.
pub fn name(index: usize) -> String {
    if index < SOURCES { format!("s{index}") } else { format!("t{}", index - SOURCES) }
}

fn has_members(value: &Value) -> bool {
    value.as_array().is_some_and(|items| !items.is_empty()) || value.is_object()
}
