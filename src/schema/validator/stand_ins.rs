//! Lets the validator compare integers beyond 64 bits exactly.
//!
//! To serde_json, 2⁶⁴ and 2⁶⁴ + 1 are the same float. So each large number of the schema and of the
//! document gets a float of its own as its *stand-in*: the nearest one that is greater than the
//! stand-in of the number before it. Stand-ins are equal and ordered just as their numbers are,
//! which is all that `maximum`, `enum` or `uniqueItems` ask. Only `multipleOf` needs the number.

use alloc::{format, string::String, sync::Arc, vec::Vec};

use jsonschema::{Keyword, ValidationError};
use serde_json::Value as Json;

use crate::scan::number::Num;
use crate::value::{Number, Value};

/// The magnitude of the least float above `u64::MAX`. The cast rounds up to it, which is 2⁶⁴.
const LEAST_POSITIVE: f64 = u64::MAX as f64;

/// The magnitude of the greatest float below `i64::MIN`.
const LEAST_NEGATIVE: f64 = (-(i64::MIN as f64)).next_up();

/// Whether a number lies outside the range of the 64-bit integers.
fn is_large(number: Num) -> bool {
    match number {
        Num::U64(_) | Num::I64(_) => false,
        Num::U128(_) | Num::I128(_) => true,
        Num::F64(value) => value >= LEAST_POSITIVE || value <= -LEAST_NEGATIVE,
    }
}

/// All numbers in `value` that need a stand-in.
pub(in crate::schema) fn large_numbers(value: &Value) -> Vec<Num> {
    let mut numbers = Vec::new();
    let mut pending = alloc::vec![value];
    while let Some(value) = pending.pop() {
        match value {
            Value::Number(number) if is_large(number.num()) => numbers.push(number.num()),
            Value::Array(items) => pending.extend(items),
            Value::Object(entries) => pending.extend(entries.values()),
            _ => {}
        }
    }
    numbers
}

/// A large number, in a form that sorts the numbers of one sign by their magnitude.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Digits {
    is_negative: bool,
    count: usize,
    text: String,
}

impl Digits {
    /// A float counts as the number that its shortest digits spell, so `1e20` equals 10²⁰.
    fn of(number: Num) -> Self {
        let text = match number {
            Num::F64(value) => format!("{value}"),
            integer => integer.into(),
        };
        Self { is_negative: text.starts_with('-'), count: text.len(), text }
    }
}

#[derive(Debug)]
struct Entry {
    digits: Digits,
    number: Num,
    stand_in: f64,
}

/// The stand-ins for a set of large numbers.
#[derive(Debug, Default)]
pub(in crate::schema) struct StandIns {
    /// The positive numbers and then the negative ones, each by their magnitude.
    entries: Vec<Entry>,
}

impl StandIns {
    pub fn new(numbers: Vec<Num>) -> Self {
        let mut entries = Vec::new();
        for number in numbers {
            entries.push(Entry { digits: Digits::of(number), number, stand_in: nearest(number) });
        }
        // Of an integer and a float that are equal, the integer is kept: the first sort puts it
        // ahead, the second is stable, and `dedup_by` keeps the first.
        entries.sort_by_key(|entry| matches!(entry.number, Num::F64(_)));
        entries.sort_by(|left, right| left.digits.cmp(&right.digits));
        entries.dedup_by(|left, right| left.digits == right.digits);

        for index in 1..entries.len() {
            let previous = entries[index - 1].stand_in;
            let own = &mut entries[index].stand_in;
            if previous.signum() == own.signum() && own.abs() <= previous.abs() {
                *own = previous.abs().next_up().copysign(previous);
            }
        }
        Self { entries }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Converts a value to JSON, with a stand-in for each large number.
    pub fn to_json(&self, value: &Value) -> Json {
        match value {
            Value::Null => Json::Null,
            Value::Bool(flag) => Json::Bool(*flag),
            Value::Number(number) => self.json_number(number.num()),
            Value::String(text) => text.as_str().into(),
            Value::Datetime(date) => date.as_str().into(),
            Value::Array(items) => items.iter().map(|item| self.to_json(item)).collect(),
            Value::Object(entries) => {
                entries.iter().map(|(key, entry)| (key.clone(), self.to_json(entry))).collect()
            }
        }
    }

    fn json_number(&self, number: Num) -> Json {
        match number {
            Num::U64(value) => value.into(),
            Num::I64(value) => value.into(),
            Num::F64(value) if !is_large(number) => value.into(),
            _ => {
                let digits = Digits::of(number);
                match self.entries.binary_search_by(|entry| entry.digits.cmp(&digits)) {
                    Ok(index) => self.entries[index].stand_in.into(),
                    Err(_) => nearest(number).into(),
                }
            }
        }
    }

    /// The inverse of [`to_json`](Self::to_json), for a value that the validator quotes.
    pub fn to_value(&self, json: &Json) -> Value {
        match json {
            Json::Null => Value::Null,
            Json::Bool(flag) => Value::Bool(*flag),
            Json::Number(number) => Number::new(self.exact(number)).into(),
            Json::String(text) => text.as_str().into(),
            Json::Array(items) => items.iter().map(|item| self.to_value(item)).collect(),
            Json::Object(entries) => Value::Object(
                entries.iter().map(|(key, entry)| (key.clone(), self.to_value(entry))).collect(),
            ),
        }
    }

    /// The number that `json` stands for, which is `json` itself unless it is a stand-in.
    pub fn exact(&self, json: &serde_json::Number) -> Num {
        if let Some(integer) = json.as_i128() {
            return integer.into();
        }
        let float = json.as_f64().unwrap_or_default();
        // The bits of a float sort as the entries do: by sign, and then by magnitude.
        let bits = |entry: &Entry| entry.stand_in.to_bits();
        match self.entries.binary_search_by_key(&float.to_bits(), bits) {
            Ok(index) => self.entries[index].number,
            Err(_) => Num::F64(float),
        }
    }
}

/// The float that is nearest to a large number, of those that equal no 64-bit integer.
///
/// `i64::MIN - 1` would round to `i64::MIN`, so it gets the float below that.
fn nearest(number: Num) -> f64 {
    let float = number.to_f64();
    if float < 0.0 { float.min(-LEAST_NEGATIVE) } else { float }
}

/// The keyword `multipleOf`, for a validator with stand-ins.
pub(super) struct ExactMultiple {
    divisor: Num,
    /// The validator's own keyword, which decides if either number has a fraction or does not fit
    /// in 128 bits.
    for_floats: jsonschema::Validator,
    stand_ins: Arc<StandIns>,
}

impl ExactMultiple {
    pub fn new(divisor: &Json, stand_ins: Arc<StandIns>) -> Result<Self, ValidationError<'static>> {
        let for_floats = jsonschema::validator_for(&serde_json::json!({ "multipleOf": divisor }))?;
        let Json::Number(divisor) = divisor else {
            return Err(ValidationError::schema("`multipleOf` takes a number"));
        };
        Ok(Self { divisor: stand_ins.exact(divisor), for_floats, stand_ins })
    }
}

impl<'i> Keyword<'i> for ExactMultiple {
    fn validate(&self, instance: &'i Json) -> Result<(), ValidationError<'i>> {
        if self.is_valid(instance) {
            return Ok(());
        }
        Err(ValidationError::custom(format!("a multiple of {}", String::from(self.divisor))))
    }

    fn is_valid(&self, instance: &'i Json) -> bool {
        let Json::Number(number) = instance else { return true };
        match (magnitude(self.stand_ins.exact(number)), magnitude(self.divisor)) {
            (Some(number), Some(divisor)) => number.is_multiple_of(divisor),
            _ => self.for_floats.is_valid(instance),
        }
    }
}

/// The absolute value of a whole number that fits in 128 bits.
fn magnitude(number: Num) -> Option<u128> {
    Digits::of(number).text.trim_start_matches('-').parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stand_ins_keep_the_order_of_their_numbers_and_lead_back_to_them() {
        let least = i128::from(i64::MIN);
        let numbers =
            [least - 2, least - 1, least, 1 << 64, (1 << 64) + 1, 1 << 100].map(Num::from);
        let values = numbers.map(|number| Value::from(Number::new(number)));
        let stand_ins = StandIns::new(large_numbers(&values.to_vec().into()));

        let json = values.each_ref().map(|value| stand_ins.to_json(value));
        assert!(json.is_sorted_by(|left, right| left.as_f64() < right.as_f64()));
        assert_eq!(json.map(|json| stand_ins.to_value(&json)), values);
    }
}
