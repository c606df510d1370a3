//! `Serialize` and `Deserialize` for [`Node`], which is code in LES and data in every other format.
//!
//! | Code | Data |
//! | --- | --- |
//! | `name` | `"name"` |
//! | `5` | `{"i32": 5}` |
//! | `f(x)` | `["f", "x"]` |
//! | `@[a] x` | `{"attrs": ["a"], "node": "x"}` |
//!
//! Serde's data model has no code, so a node tells this crate's serializer and deserializer what it
//! is by the newtype name [`marker::CODE`]. The LES writer then prints the data as code, and the
//! LES readers answer with the expression's place in the input. Other crates see only the data.

use alloc::{string::String, vec::Vec};
use core::{fmt, iter, marker::PhantomData};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Literal, Node, NodeKind};
use crate::scan::Cursor;
use crate::ser::marker;
use crate::value::spanned::SpannedVisitor;

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if marker::is_ours::<S::Error>() {
            serializer.serialize_newtype_struct(marker::CODE, &Data(self))
        } else {
            Data(self).serialize(serializer)
        }
    }
}

/// Serializes a node or a part of one as data, with no marker on any node inside it.
struct Data<'a, T: ?Sized>(&'a T);

impl Serialize for Data<'_, Node> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.attrs().is_empty() {
            return Data(self.0.kind()).serialize(serializer);
        }

        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("attrs", &Data(self.0.attrs()))?;
        map.serialize_entry("node", &Data(self.0.kind()))?;
        map.end()
    }
}

impl Serialize for Data<'_, [Node]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Data))
    }
}

/// The content of `@null` and `@void`. As a unit struct it is null, or `{}` in a format without
/// null.
struct Nothing;

impl Serialize for Nothing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit_struct("Nothing")
    }
}

/// Defines both directions for the literals that hold a value, from one list of tags and variants.
macro_rules! literals {
    ($($tag:literal => $variant:ident,)*) => {
        /// All keys that the object of a node can have.
        const TAGS: &[&str] = &["attrs", "node", "null", "void", $($tag),*];

        impl Serialize for Data<'_, NodeKind> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self.0 {
                    NodeKind::Ident(name) => serializer.serialize_str(name),
                    NodeKind::Call(target, args) => {
                        serializer.collect_seq(iter::once(&**target).chain(args).map(Data))
                    }
                    NodeKind::Literal(Literal::Null) => serializer.collect_map([("null", Nothing)]),
                    NodeKind::Literal(Literal::Void) => serializer.collect_map([("void", Nothing)]),
                    $(NodeKind::Literal(Literal::$variant(value)) => {
                        serializer.collect_map([($tag, value)])
                    })*
                }
            }
        }

        /// Reads the value that follows the key `tag` as the literal which that key names.
        fn literal<'de, A: MapAccess<'de>>(tag: &str, map: &mut A) -> Result<Literal, A::Error> {
            match tag {
                "null" => map.next_value().map(|de::IgnoredAny| Literal::Null),
                "void" => map.next_value().map(|de::IgnoredAny| Literal::Void),
                $($tag => map.next_value().map(Literal::$variant),)*
                _ => Err(de::Error::unknown_field(tag, TAGS)),
            }
        }
    };
}

literals! {
    "i32" => I32,
    "u32" => U32,
    "i64" => I64,
    "u64" => U64,
    "i128" => I128,
    "u128" => U128,
    "f32" => F32,
    "f64" => F64,
    "bool" => Bool,
    "char" => Char,
    "string" => String,
    "symbol" => Symbol,
    "tokens" => Tokens,
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if marker::is_ours::<D::Error>() {
            deserializer.deserialize_newtype_struct(marker::CODE, FromCode)
        } else {
            FromData.deserialize(deserializer)
        }
    }
}

/// Takes the answer of this crate's deserializer to [`marker::CODE`].
struct FromCode;

impl<'de> Visitor<'de> for FromCode {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an expression")
    }

    /// LES answers with the whole input, its line end, and the span of the expression.
    ///
    /// The expression is parsed in place, which keeps its spans and the indentation of its strings.
    fn visit_seq<A: SeqAccess<'de>>(self, parts: A) -> Result<Node, A::Error> {
        let input = SpannedVisitor::<(&str, &str)>(PhantomData).visit_seq(parts)?;
        let (text, newline) = *input.get_ref();
        let cursor = Cursor::with_newline(text, newline).within(input.span());
        // The reader has checked the depth already.
        Node::parse(cursor, usize::MAX).map_err(|error| de::Error::custom(error.message()))
    }

    /// A format without code answers with its value, which holds the tree as data.
    fn visit_some<D: Deserializer<'de>>(self, data: D) -> Result<Node, D::Error> {
        FromData.deserialize(data)
    }

    /// Only serde's buffer takes the marker for an ordinary newtype, and it holds no code any more.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Node, D::Error> {
        Err(de::Error::custom(
            "`les::Node` cannot be read inside `flatten` or an untagged or internally tagged enum",
        ))
    }
}

/// Reads a node from its form as data.
struct FromData;

impl<'de> DeserializeSeed<'de> for FromData {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FromData {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a Loyc tree")
    }

    fn visit_str<E>(self, name: &str) -> Result<Node, E> {
        Ok(Node::ident(name))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Node, A::Error> {
        let Some(target) = seq.next_element()? else {
            return Err(de::Error::invalid_length(0, &"a call's target"));
        };
        let mut args = Vec::new();
        while let Some(arg) = seq.next_element()? {
            args.push(arg);
        }
        Ok(Node::call(target, args))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let mut node: Option<Node> = None;
        let mut attrs = Vec::new();
        while let Some(tag) = map.next_key::<String>()? {
            match tag.as_str() {
                "attrs" => attrs.extend(map.next_value::<Vec<Node>>()?),
                _ if node.is_some() => return Err(de::Error::duplicate_field("node")),
                "node" => node = Some(map.next_value()?),
                tag => node = Some(Node::literal(literal(tag, &mut map)?)),
            }
        }

        let node = node.ok_or_else(|| de::Error::missing_field("node"))?;
        // The inner node may have attributes too, which come after the outer ones.
        attrs.extend_from_slice(node.attrs());
        Ok(node.with_attrs(attrs))
    }
}
