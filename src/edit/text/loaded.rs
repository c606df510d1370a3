//! The values of a text, each with its place.

use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use core::mem;

use super::site::SiteId;
use super::{Part, Written};
use crate::de::{Frame, Reader, State, Want};
use crate::edit::Editable;
use crate::edit::data::{KeyIndex, key_of};
use crate::error::{Error, ErrorKind, Result, Segment, words};
use crate::scan::Token;
use crate::scan::number::{self, Num};
use crate::ser::{Container, Data, Null};
use crate::settings::Options;
use crate::syntax::{Id, SyntaxTree};
use crate::tree::Span;

/// How many keys an error about a missing one lists.
const LISTED_KEYS: usize = 12;

/// A value with its references resolved, and a tree of the same shape that says where each part of
/// it is written. The value of a text with several blocks is the array of them.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub value: Data,
    pub place: Place,
}

/// Where one value stands in a text. There is one for each value, so it is kept small: what only
/// containers and reopened entries need is in a box.
#[derive(Clone, Default)]
pub(crate) struct Place {
    /// Where the value is spelled out. Inside what a reference or spread gives, that is elsewhere.
    pub span: Span,
    pub source: Source,
    /// The site of a value that has exactly one.
    only_site: Option<SiteId>,
    details: Option<Box<Details>>,
}

#[derive(Clone, Default)]
struct Details {
    members: Vec<Place>,
    keys: KeyIndex,
    /// The sites of a value that has several.
    sites: Vec<SiteId>,
    role: Role,
    /// Whether the container's own list has a spread, which may be one that gives nothing.
    has_spreads: bool,
}

/// Where a value comes from. The ids are those of references, calculations and spreads.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Source {
    /// The value is written out at its own path.
    #[default]
    Literal,
    /// The value's own entry or item holds this reference or calculation, as `b` does in `b = $a`.
    Derived(Id),
    /// This spread gives the value, or the value is inside what this spread or reference gives.
    Given(Id),
}

/// What a value is to a type that collects calls of one name into a list.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    Ordinary,
    /// The list of the calls. Its sites are theirs.
    Calls,
    /// One call in such a list.
    Call,
}

impl Place {
    /// The places of the value's members, in their order.
    pub(crate) fn members(&self) -> &[Self] {
        self.details.as_ref().map_or(&[], |details| &details.members)
    }

    pub(super) fn members_mut(&mut self) -> &mut [Self] {
        self.details.as_mut().map_or(&mut [], |details| &mut details.members)
    }

    pub(super) fn sites(&self) -> &[SiteId] {
        match &self.details {
            Some(details) if !details.sites.is_empty() => &details.sites,
            _ => self.only_site.as_slice(),
        }
    }

    pub(super) fn add_site(&mut self, site: SiteId) {
        if self.sites().is_empty() {
            self.only_site = Some(site);
            return;
        }
        let sites = &mut self.details.get_or_insert_default().sites;
        if let Some(first) = self.only_site.take() {
            sites.push(first);
        }
        sites.push(site);
    }

    /// Adds all sites of `other`. With `part`, each stands for that part of its node instead.
    pub(crate) fn add_sites_of(&mut self, other: &Self, part: Option<Part>) {
        for site in other.sites() {
            self.add_site(SiteId { node: site.node, part: part.unwrap_or(site.part) });
        }
    }

    pub(crate) fn clear_sites(&mut self) {
        self.only_site = None;
        if let Some(details) = &mut self.details {
            details.sites.clear();
        }
    }

    /// A number that no other value of the text has, or `None` if the value has no site that counts.
    pub(crate) fn id(&self) -> Option<u64> {
        if matches!(self.source, Source::Given(_)) {
            return None;
        }
        // A node can be the site of several values, but with another part for each.
        let site = self.sites().last()?;
        let part = match site.part {
            Part::Whole => 0,
            Part::Arguments | Part::SoleArgument | Part::Opaque => 1,
            Part::AfterKey(step) => 2 + u64::from(step),
        };
        Some(u64::from(site.node) << 32 | part)
    }

    pub(crate) fn role(&self) -> Role {
        self.details.as_ref().map_or(Role::Ordinary, |details| details.role)
    }

    pub(crate) fn set_role(&mut self, role: Role) {
        self.details.get_or_insert_default().role = role;
    }

    pub(super) fn has_spreads(&self) -> bool {
        self.details.as_ref().is_some_and(|details| details.has_spreads)
    }

    pub(super) fn note_spreads(&mut self) {
        self.details.get_or_insert_default().has_spreads = true;
    }

    /// The index of the last entry with `key` in `value`, which must be the value of this place.
    pub(crate) fn position_of_key(&self, value: &Data, key: &str) -> Option<usize> {
        self.details.as_ref()?.keys.find(value.entries()?, key)
    }

    /// The index of the member of `value` that one step of a path leads to.
    pub(crate) fn position(&self, value: &Data, segment: &Segment) -> Option<usize> {
        match segment {
            Segment::Key(key) => self.position_of_key(value, key),
            Segment::Index(index) if *index < value.items()?.len() => Some(*index),
            Segment::Index(_) => None,
        }
    }

    /// Whether the value or anything inside it comes from another value.
    pub(super) fn has_derivation(&self) -> bool {
        // An assignment that a later one overrules may hold a reference too.
        self.source != Source::Literal
            || self.has_spreads()
            || self.sites().len() > 1
            || self.members().iter().any(Self::has_derivation)
    }

    fn set_members(&mut self, value: &Data, members: Vec<Self>) {
        debug_assert_eq!(value.member_count(), members.len());
        if members.is_empty() && self.details.is_none() {
            return;
        }
        let details = self.details.get_or_insert_default();
        details.members = members;
        details.keys = KeyIndex::of(value.entries().unwrap_or_default());
    }
}

impl Loaded {
    /// Loads the text of a syntax tree, and finds the site of each value.
    #[cfg(feature = "schema")]
    pub(crate) fn new(
        language: &'static dyn Editable,
        syntax: &SyntaxTree<'_>,
        options: &Options,
    ) -> Result<Self> {
        let mut loaded = Self::without_sites(language, syntax.cursor.text, options)?;
        loaded.find_sites(language, syntax, options);
        Ok(loaded)
    }

    /// Parses and loads a text. The reader's tree is freed before the syntax tree is built, so this
    /// takes less memory than parsing first.
    pub(crate) fn parse<'de>(
        language: &'static dyn Editable,
        text: &'de str,
        options: &Options,
    ) -> Result<(Self, SyntaxTree<'de>)> {
        let mut loaded = Self::without_sites(language, text, options)?;
        let syntax = SyntaxTree::parse_valid(language, text, options)?;
        loaded.find_sites(language, &syntax, options);
        Ok((loaded, syntax))
    }

    /// Loads a text. The places have only their spans.
    pub(crate) fn without_sites(
        language: &'static dyn Editable,
        text: &str,
        options: &Options,
    ) -> Result<Self> {
        let mut roots = Vec::new();
        for mut reader in language.roots(text, options).map_err(|error| error.locate(text))? {
            roots.push(Self::read(&mut *reader).map_err(|error| error.locate(text))?);
        }
        if roots.len() == 1 {
            return Ok(roots.remove(0));
        }
        let place = Place { span: (0..text.len()).into(), ..Place::default() };
        Ok(Self::array(place, roots))
    }

    /// Reads the value that a reader stands at.
    fn read(reader: &mut dyn Reader<'_>) -> Result<Self> {
        let span = reader.span(reader.mark()).unwrap_or_default();
        let mut place = Place { span: span.into(), ..Place::default() };
        let mut value = read_token(reader)?;
        if !value.is_container() {
            return Ok(Self { value, place });
        }

        let mut frame = Frame::default();
        reader.open(&mut frame);
        let mut places = Vec::with_capacity(frame.len);
        match &mut value {
            Data::Map(_, entries) => {
                entries.reserve_exact(frame.len);
                while let Some(key) = next_key(reader, &mut frame) {
                    let member = Self::read(reader)?;
                    entries.push((Data::Str(key), member.value));
                    places.push(member.place);
                }
            }
            Data::Seq(_, items) => {
                items.reserve_exact(frame.len);
                while next_item(reader, &mut frame) {
                    let member = Self::read(reader)?;
                    items.push(member.value);
                    places.push(member.place);
                }
            }
            _ => {}
        }
        place.set_members(&value, places);
        Ok(Self { value, place })
    }

    /// Puts an array together at `place`.
    pub(crate) fn array(mut place: Place, members: Vec<Self>) -> Self {
        let mut items = Vec::with_capacity(members.len());
        let mut places = Vec::with_capacity(members.len());
        for member in members {
            items.push(member.value);
            places.push(member.place);
        }
        let value = Data::Seq(Container::List, items);
        place.set_members(&value, places);
        Self { value, place }
    }

    /// Puts an object together at `place`.
    pub(crate) fn object(mut place: Place, members: Vec<(String, Self)>) -> Self {
        let mut entries = Vec::with_capacity(members.len());
        let mut places = Vec::with_capacity(members.len());
        for (key, member) in members {
            entries.push((Data::Str(key), member.value));
            places.push(member.place);
        }
        let value = Data::Map(Container::Map, entries);
        place.set_members(&value, places);
        Self { value, place }
    }

    /// Takes a container apart into its own place and its members. Items get empty keys.
    pub(crate) fn into_members(self) -> (Place, Vec<(String, Self)>) {
        let Self { mut value, mut place } = self;
        let mut places = match &mut place.details {
            Some(details) => mem::take(&mut details.members),
            None => Vec::new(),
        };
        let mut members = Vec::with_capacity(places.len());
        for (index, place) in places.iter_mut().enumerate() {
            let key = value.key(index).into_owned();
            let value = mem::replace(value.member_mut(index), Data::Null(Null::Unit));
            members.push((key, Self { value, place: mem::take(place) }));
        }
        (place, members)
    }

    /// The value together with `syntax`, which must be a tree of the text that was loaded.
    pub(crate) fn written<'s>(&'s self, syntax: &'s SyntaxTree<'s>) -> Written<'s> {
        Written { key: "", value: &self.value, place: &self.place, syntax }
    }

    /// Whether the value is the array of a text's blocks.
    pub(crate) fn has_several_roots(&self) -> bool {
        self.place.sites().is_empty()
    }

    /// The value as the array of one block.
    pub(crate) fn into_only_block(self) -> Self {
        Self::array(Place::default(), vec![self])
    }

    /// The indices of the members that `path` leads through, as far as they exist.
    pub(crate) fn reach(&self, path: &[Segment]) -> Vec<usize> {
        let mut indices = Vec::new();
        let mut value = &self.value;
        let mut place = &self.place;
        for segment in path {
            let Some(index) = place.position(value, segment) else { break };
            value = value.member(index);
            place = &place.members()[index];
            indices.push(index);
        }
        indices
    }

    /// The value and place that the indices of nested members lead to.
    pub(crate) fn descend(&self, indices: &[usize]) -> (&Data, &Place) {
        let mut value = &self.value;
        let mut place = &self.place;
        for &index in indices {
            value = value.member(index);
            place = &place.members()[index];
        }
        (value, place)
    }

    /// The indices of all members that `path` leads through, or an error if one is missing.
    pub(crate) fn indices(&self, path: &[Segment]) -> Result<Vec<usize>> {
        let indices = self.reach(path);
        if indices.len() == path.len() { Ok(indices) } else { Err(self.missing(path)) }
    }

    /// The error for a path that leads nowhere.
    pub(crate) fn missing(&self, path: &[Segment]) -> Error {
        let indices = self.reach(path);
        missing_member(self.descend(&indices).0, &path[..=indices.len()])
    }

    /// The value and place at a path.
    pub(crate) fn find(&self, path: &[Segment]) -> Result<(&Data, &Place)> {
        Ok(self.descend(&self.indices(path)?))
    }
}

/// Reads the value that a reader stands at. Unlike `Value`, it takes an integer of any size.
pub(crate) fn read_data(reader: &mut dyn Reader<'_>) -> Result<Data> {
    Ok(Loaded::read(reader)?.value)
}

/// Reads a scalar, or the start of a container, which it returns empty.
fn read_token(reader: &mut dyn Reader<'_>) -> Result<Data> {
    Ok(match reader.next(Want::Value)? {
        Token::Bool(value) => Data::Bool(value),
        Token::Number(number) => Data::Number(number),
        Token::Decimal(digits) => match Num::parse(digits) {
            Ok(number) => Data::Number(number),
            // An integer beyond 128 bits is valid text that only a float can hold.
            Err(_) => Data::Number(Num::F64(number::float(digits)?)),
        },
        Token::Time(millis) => Data::Time(millis),
        Token::Str(text) => Data::Str(text.resolve(reader.copied()).into()),
        Token::Date(text) => Data::Date(text.resolve(reader.copied()).into()),
        Token::Seq => Data::Seq(Container::List, Vec::new()),
        Token::Map => Data::Map(Container::Map, Vec::new()),
        _ => Data::Null(Null::Unit),
    })
}

/// Moves to the next entry of an object, and returns its key.
fn next_key(reader: &mut dyn Reader<'_>, frame: &mut Frame) -> Option<String> {
    let borrowed = reader.next_key(frame);
    if frame.state == State::Closed {
        return None;
    }
    frame.count += 1;
    Some(borrowed.unwrap_or_else(|| reader.copied()).into())
}

/// Moves to the next item of an array. Returns `false` if there is none.
fn next_item(reader: &mut dyn Reader<'_>, frame: &mut Frame) -> bool {
    if reader.next_item(frame).is_none() {
        return false;
    }
    frame.count += 1;
    true
}

/// The error for the last step of `path`, which leads nowhere in `container`.
fn missing_member(container: &Data, path: &[Segment]) -> Error {
    let is_key = matches!(path.last(), Some(Segment::Key(_)));
    let hint = match container {
        Data::Map(_, entries) if is_key && entries.is_empty() => "the object is empty".into(),
        Data::Map(_, entries) if is_key => {
            let mut keys = Vec::new();
            for entry in &entries[..entries.len().min(LISTED_KEYS)] {
                keys.push(words::in_backticks(&key_of(entry)));
            }
            format!("the object has {}", keys.join(", "))
        }
        _ if is_key => "what comes before it is no object".into(),
        Data::Seq(_, items) => format!("the array has {}", items.len()),
        _ => "what comes before it is no array".into(),
    };
    Error::new(ErrorKind::MissingField, if is_key { "no such key" } else { "no such item" })
        .with_hint(hint)
        .in_path(path)
}
