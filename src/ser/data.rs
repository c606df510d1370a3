//! A recording of a `Serialize` value. Unlike `Value` it keeps every distinction that writing or
//! comparing cares about, such as `None` from `()`, a set from a list, and keys of any type.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};

use super::{Container, Emit, Null, Output, Scalar, Wrapper, foreign};
use crate::error::{Error, Limit, Result};
use crate::scan::number::Num;

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Null(Null),
    Bool(bool),
    Number(Num),
    F32(f32),
    Str(String),
    /// The name of a field or variant, as a key.
    Name(&'static str),
    Date(String),
    Time(i64),
    /// Text in the target's own syntax.
    Raw(String),
    Wrapped(Wrapper, Box<Self>),
    Seq(Container, Vec<Self>),
    Map(Container, Vec<(Self, Self)>),
}

impl Data {
    pub fn record(emit: Emit<'_>, max_depth: usize) -> Result<Self> {
        let mut recorder = Recorder::new(max_depth);
        emit(&mut recorder)?;
        recorder.done.ok_or_else(super::refusal::unfinished)
    }

    pub fn scalar(&self) -> Option<Scalar<'_>> {
        Some(match self {
            Self::Bool(value) => Scalar::Bool(*value),
            Self::Number(number) => Scalar::Number(*number),
            Self::F32(value) => Scalar::F32(*value),
            Self::Str(text) => Scalar::Str(text),
            Self::Name(text) => Scalar::Str(text),
            Self::Date(text) => Scalar::Date(text),
            Self::Time(millis) => Scalar::Time(*millis),
            Self::Raw(text) => Scalar::Raw(text),
            Self::Null(_) | Self::Wrapped(..) | Self::Seq(..) | Self::Map(..) => return None,
        })
    }

    /// Its text as a key, if it can be one.
    pub fn key_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Wrapped(Wrapper::Newtype, inner) => inner.key_text(),
            _ => self.scalar()?.key_text(),
        }
    }

    /// Whether it reads back as untyped data that looks the same.
    pub fn reads_back_untyped(&self) -> bool {
        match self.without_wrappers() {
            Self::Seq(_, items) => items.iter().all(Self::reads_back_untyped),
            Self::Map(_, entries) => entries.iter().all(|(_, value)| value.reads_back_untyped()),
            other => {
                !matches!(other, Self::Raw(_) | Self::Wrapped(..) | Self::Null(Null::UnitStruct))
            }
        }
    }

    /// The value inside any `Some` and newtypes.
    pub fn without_wrappers(&self) -> &Self {
        if let Self::Wrapped(Wrapper::Some | Wrapper::Newtype, inner) = self {
            inner.without_wrappers()
        } else {
            self
        }
    }
}

impl From<Scalar<'_>> for Data {
    fn from(scalar: Scalar<'_>) -> Self {
        match scalar {
            Scalar::Null => Self::Null(Null::Unit),
            Scalar::Bool(value) => Self::Bool(value),
            Scalar::Number(number) => Self::Number(number),
            Scalar::F32(value) => Self::F32(value),
            Scalar::Str(text) => Self::Str(text.into()),
            Scalar::Date(text) => Self::Date(text.into()),
            Scalar::Time(millis) => Self::Time(millis),
            Scalar::Raw(text) => Self::Raw(text.into()),
        }
    }
}

enum Open {
    Wrapper(Wrapper),
    Items(Container, Vec<Data>),
    /// With the struct's name, and a key that waits for its value.
    Entries(Container, &'static str, Vec<(Data, Data)>, Option<Data>),
}

pub(super) struct Recorder {
    open: Vec<Open>,
    depth: usize,
    max_depth: usize,
    pub done: Option<Data>,
}

impl Recorder {
    pub fn new(max_depth: usize) -> Self {
        Self { open: Vec::new(), depth: 0, max_depth, done: None }
    }

    fn add(&mut self, mut data: Data) -> Result<()> {
        while let Some(Open::Wrapper(wrapper)) =
            self.open.pop_if(|open| matches!(open, Open::Wrapper(_)))
        {
            data = match (wrapper, data) {
                (Wrapper::Date, Data::Str(text)) => Data::Date(text),
                (Wrapper::Date, Data::Number(millis)) => {
                    Data::Time(millis.to_i128().unwrap_or_default() as i64)
                }
                (wrapper, data) => Data::Wrapped(wrapper, Box::new(data)),
            };
        }
        match self.open.last_mut() {
            Some(Open::Items(_, items)) => items.push(data),
            Some(Open::Entries(_, _, entries, waiting)) => match waiting.take() {
                Some(key) => entries.push((key, data)),
                None => *waiting = Some(data),
            },
            _ => self.done = Some(data),
        }
        Ok(())
    }
}

impl Output for Recorder {
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.add(scalar.into())
    }

    fn null(&mut self, null: Null) -> Result<()> {
        self.add(Data::Null(null))
    }

    fn wrap(&mut self, wrapper: Wrapper) -> Result<()> {
        self.open.push(Open::Wrapper(wrapper));
        Ok(())
    }

    fn open(&mut self, container: Container, name: &'static str) -> Result<()> {
        // The data form of an expression is up to three times as deep as the expression.
        let is_code = || self.open.iter().any(|open| matches!(open, Open::Wrapper(Wrapper::Code)));
        if self.depth >= self.max_depth
            && !(self.depth <= self.max_depth.saturating_mul(3) && is_code())
        {
            return Err(Limit::Depth(self.max_depth).into());
        }
        self.depth += 1;
        self.open.push(match container {
            Container::List if orders_itself(name) => Open::Items(Container::Set, Vec::new()),
            Container::Map if orders_itself(name) => {
                Open::Entries(Container::UnorderedMap, "", Vec::new(), None)
            }
            _ if container.has_keys() => Open::Entries(container, name, Vec::new(), None),
            _ => Open::Items(container, Vec::new()),
        });
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        match self.open.pop() {
            Some(Open::Items(container, items)) => self.add(Data::Seq(container, items)),
            Some(Open::Entries(_, name, entries, None)) if foreign::is_private(name) => {
                self.add(foreign::value(name, entries)?)
            }
            Some(Open::Entries(container, _, entries, None)) => {
                self.add(Data::Map(container, entries))
            }
            _ => Err(super::refusal::unfinished()),
        }
    }

    fn field(&mut self, name: &'static str) -> Result<()> {
        self.add(Data::Name(name))
    }

    fn key(&mut self) -> Result<()> {
        Ok(())
    }

    fn item(&mut self) -> Result<()> {
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Error {
        let steps = core::mem::take(&mut self.open).into_iter().filter_map(|open| match open {
            Open::Items(_, items) => Some(items.len().into()),
            Open::Entries(.., key) => Some((*key?.key_text()?).into()),
            Open::Wrapper(_) => None,
        });
        error.with_path_prefix(steps)
    }
}

/// serde's data model has no sets and no order, so the collection's name is all there is to go by.
fn orders_itself(type_name: &str) -> bool {
    let collection = type_name.split('<').find(|outer| !outer.contains("iter::adapters"));
    collection.is_some_and(|name| {
        ["HashSet", "HashMap", "::hash::", "hashbrown::", "::btree::"]
            .iter()
            .any(|part| name.contains(part))
            && !name.contains("Linked")
    })
}
