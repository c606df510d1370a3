//! The ways in which two values can be the same.

use alloc::{borrow::Cow, format, string::String, vec::Vec};

use crate::error::Segment;
use crate::scan::date::DateParts;
use crate::scan::number::{self, Num};
use crate::ser::{Container, Data, Null, Wrapper};
use crate::value::Value;

pub(super) type Entry<'a> = (Cow<'a, str>, &'a Data);

/// The entries of a map by the text of their keys. A key that has none gets its [`encoded`] form.
pub(super) fn entries(map: &[(Data, Data)]) -> Vec<Entry<'_>> {
    map.iter()
        .map(|(key, value)| (key.key_text().unwrap_or_else(|| encoded(key).into()), value))
        .collect()
}

/// Appends a text that two values share only if they are equal, whatever the order of their maps and sets.
fn encode(data: &Data, out: &mut String) {
    let mut enclose = |opener: char, mut parts: Vec<String>, is_ordered: bool| {
        if !is_ordered {
            parts.sort_unstable();
        }
        out.push(opener);
        out.extend(parts);
        out.push(')');
    };
    match data.without_wrappers() {
        Data::Seq(container, items) => {
            enclose('[', items.iter().map(encoded).collect(), *container != Container::Set)
        }
        Data::Map(_, map) => {
            let mut entries = entries(map);
            entries.sort_by(|a, b| a.0.cmp(&b.0));
            enclose(
                '{',
                entries
                    .iter()
                    .map(|(key, value)| format!("{}:{key}{}", key.len(), encoded(value)))
                    .collect(),
                true,
            );
        }
        Data::Wrapped(_, code) => encode(code, out),
        Data::Null(_) => out.push('~'),
        scalar => {
            let text = text(scalar);
            let is_text = matches!(scalar, Data::Str(_) | Data::Name(_) | Data::Date(_));
            out.extend([
                itoa::Buffer::new().format(text.len()),
                if is_text { ":" } else { "=" },
                &text,
            ]);
        }
    }
}

pub(super) fn encoded(data: &Data) -> String {
    let mut out = String::new();
    encode(data, &mut out);
    out
}

fn text(scalar: &Data) -> String {
    let mut out = String::new();
    scalar.scalar().into_iter().for_each(|scalar| scalar.push_bare(&mut out));
    out
}

/// What a scalar has in common with the others that a type could have read it as.
pub(super) fn essence(scalar: &Data) -> String {
    let text = text(scalar);
    if let Ok(millis) = Some(&text)
        .filter(|text| text.get(4..5) == Some("-"))
        .ok_or(())
        .and_then(|text| DateParts::parse(text).and_then(|parts| parts.millis()).map_err(drop))
    {
        return format!("{millis}");
    }
    match Some(&text).filter(|text| number::is_decimal(text)).map(|text| Num::parse(text)) {
        Some(Ok(Num::F64(value))) if value == value as i64 as f64 => format!("{}", value as i64),
        Some(Ok(number)) => number.into(),
        _ => text,
    }
}

/// How strictly two values are compared.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// A new order of a map's keys is a difference.
    pub ordered: bool,
    /// A null entry is not the same as none.
    pub has_null: bool,
    /// A number is the same as its text.
    pub is_textual: bool,
}

impl Rules {
    pub const EXACT: Self = Self { ordered: true, has_null: true, is_textual: false };

    pub fn same(self, a: &Data, b: &Data) -> bool {
        self.difference(a, b).is_none()
    }

    /// The path to the first difference, innermost step first.
    pub fn difference(self, a: &Data, b: &Data) -> Option<Vec<Segment>> {
        let inside = |step: &dyn Fn() -> Segment, a, b| {
            self.difference(a, b).map(|mut path| {
                path.push(step());
                path
            })
        };
        let is_same = match (a.without_wrappers(), b.without_wrappers()) {
            (Data::Seq(Container::Set, _), Data::Seq(..))
            | (Data::Wrapped(Wrapper::Code, _), _) => encoded(a) == encoded(b),
            (Data::Seq(_, a), Data::Seq(_, b)) if a.len() == b.len() => {
                return a
                    .iter()
                    .zip(b)
                    .enumerate()
                    .find_map(|(index, (a, b))| inside(&|| index.into(), a, b));
            }
            (Data::Map(container, a), Data::Map(_, b)) => {
                let [mut a, mut b] = [a, b].map(|map| entries(map));
                for map in [&mut a, &mut b] {
                    map.retain(|(_, value)| {
                        self.has_null
                            || !matches!(
                                value.without_wrappers(),
                                Data::Null(Null::None | Null::Unit)
                            )
                    });
                }
                let keeps_order = self.ordered && *container == Container::Map;
                if !keeps_order && !a.iter().map(|it| &it.0).eq(b.iter().map(|it| &it.0)) {
                    [&mut a, &mut b].into_iter().for_each(|map| map.sort_by(|a, b| a.0.cmp(&b.0)));
                }
                return (0..a.len().max(b.len())).find_map(|at| match (a.get(at), b.get(at)) {
                    (Some((key, a)), Some((other, b))) if key == other => {
                        inside(&|| (**key).into(), a, b)
                    }
                    (a, b) => Some(
                        a.into_iter()
                            .chain(b)
                            .map(|(key, _)| key)
                            .min()
                            .map(|key| (**key).into())
                            .into_iter()
                            .collect(),
                    ),
                });
            }
            (Data::Null(_), Data::Null(_)) => true,
            (Data::Str(a), Data::Str(b)) => a == b,
            (Data::Number(a), Data::Number(b)) => {
                a == b && a.to_f64().to_bits() == b.to_f64().to_bits()
            }
            (a @ Data::Time(_), b @ Data::Date(_)) | (a @ Data::Date(_), b @ Data::Time(_)) => {
                essence(a) == essence(b)
            }
            (a, b) if a.scalar().is_none() || b.scalar().is_none() => false,
            (a, b) => {
                if self.is_textual {
                    text(a) == text(b)
                } else {
                    encoded(a) == encoded(b)
                }
            }
        };
        (!is_same).then(Vec::new)
    }
}

/// Whether writing `data` would give `value`.
pub(super) fn is_value(data: &Data, value: &Value) -> bool {
    let recorded = Data::record(&crate::ser::emit(value), usize::MAX);
    recorded.is_ok_and(|value| Rules { ordered: false, ..Rules::EXACT }.same(data, &value))
}
