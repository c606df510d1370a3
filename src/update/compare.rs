//! Whether two values are the same.

use alloc::vec::Vec;

use super::Dialect;
use crate::error::{Error, Result};
use crate::{Map, Value};

/// Whether a document's value is what writing `wanted` would give.
pub(super) fn holds<D: Dialect>(written: &Value, wanted: &Value) -> bool {
    compare(written, wanted, D::HAS_NULL, &holds_scalar::<D>).is_ok()
}

fn holds_scalar<D: Dialect>(written: &Value, wanted: &Value) -> bool {
    match (written, wanted) {
        (Value::String(text), Value::Datetime(date)) => !D::ALL_DATES && text == date.as_str(),
        (Value::Number(time), Value::Datetime(date)) => time.as_datetime().as_ref() == Some(date),
        _ => same_scalar(written, wanted),
    }
}

/// Equality that tells `-0.0` from `0.0`.
pub(super) fn same(a: &Value, b: &Value) -> bool {
    compare(a, b, true, &same_scalar).is_ok()
}

/// The error for the first place where a text loads as something other than it should.
pub(super) fn difference<D: Dialect>(loaded: &Value, wanted: &Value) -> Option<Error> {
    let path = compare(loaded, wanted, D::HAS_NULL, &holds_scalar::<D>).err()?;
    let error = Error::unsupported("the text would not load as this value")
        .help("check that the type reads what it writes; a format without null cannot turn a default into `None`");
    Some(path.into_iter().fold(error, |error, step| match step {
        Step::Key(key) => error.in_key(key),
        Step::Index(index) => error.in_index(index),
    }))
}

fn same_scalar(a: &Value, b: &Value) -> bool {
    a == b && a.as_f64().map(f64::to_bits) == b.as_f64().map(f64::to_bits)
}

enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

/// On a difference, gives the path to it, innermost step first. Without `nulls`, a null entry
/// equals a missing one.
fn compare<'a>(
    a: &'a Value,
    b: &'a Value,
    nulls: bool,
    scalars: &dyn Fn(&Value, &Value) -> bool,
) -> Result<(), Vec<Step<'a>>> {
    let inside = |step, a, b| {
        compare(a, b, nulls, scalars).map_err(|mut path| {
            path.push(step);
            path
        })
    };
    match (a, b) {
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => a
            .iter()
            .zip(b)
            .enumerate()
            .try_for_each(|(index, (a, b))| inside(Step::Index(index), a, b)),
        (Value::Object(a), Value::Object(b)) if a.keys().eq(b.keys()) => {
            a.iter().zip(b.values()).try_for_each(|((key, a), b)| inside(Step::Key(key), a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            let present = |map: &'a Map| {
                map.sorted().into_iter().filter(move |(_, value)| nulls || !value.is_null())
            };
            let (mut a, mut b) = (present(a), present(b));
            loop {
                match (a.next(), b.next()) {
                    (None, None) => return Ok(()),
                    (Some((key, a)), Some((other, b))) if key == other => {
                        inside(Step::Key(key), a, b)?
                    }
                    (a, b) => {
                        return Err(a
                            .into_iter()
                            .chain(b)
                            .map(|(key, _)| key)
                            .min()
                            .map(|key| Step::Key(key))
                            .into_iter()
                            .collect());
                    }
                }
            }
        }
        (Value::Array(_) | Value::Object(_), _) => Err(Vec::new()),
        _ => scalars(a, b).then_some(()).ok_or_else(Vec::new),
    }
}
