//! What `update` needs to know about Para.

use alloc::{format, string::String, vec, vec::Vec};

use super::store::Variable;
use super::types::{self, Base, Type};
use super::{Para, eval, lex};
use crate::error::Result;
use crate::scan::Cursor;
use crate::scan::date;
use crate::tree::outline::Edit;
use crate::tree::{Id, Kind, Tree};
use crate::update::{Dialect, Document, Place};
use crate::{Number, Options, Value};

crate::update::entry_point!(
    Para,
    "nesl::para",
    "// Public.\nport :: const int is 80\n",
    "// Public.\nport :: const int is 443\n"
);

impl Dialect for Para {
    const SOURCE: &crate::de::Source = &super::SOURCE;
    const WRITE: fn(crate::ser::Input<'_>, &Options) -> Result<String> = super::write;

    type Notes = Vec<Variable>;

    const INDENT: usize = super::write::INDENT;
    const INLINE: bool = false;
    const ITEM_NAME: Option<fn(usize) -> String> = Some(|index| format!("_{index}"));

    fn outline(text: &str) -> Result<(Tree<'_>, Self::Notes)> {
        // The outline spells out every copy, but `update` has loaded the text, so they fit.
        eval::run(text, &Options::new(), true).map(|store| store.finish())
    }

    fn comment_end(cursor: &Cursor<'_>) -> Option<usize> {
        let mut after = *cursor;
        (cursor.peek() == b'/' && lex::skip_space(&mut after).is_ok() && after.pos > cursor.pos)
            .then_some(after.pos)
    }

    /// A `time` or `int` stays one, even if the Rust type sees it as text or as a float.
    fn adapt(kind: Kind, old: &Value, new: &Value) -> Option<Value> {
        match (kind, old, new) {
            (Kind::Time(_), _, Value::Number(number)) => {
                Some(Number::time(number.as_i64()?).into())
            }
            (Kind::Time(_), Value::String(_), Value::String(text)) => {
                Some(Number::time(types::parse_time(text).ok()?).into())
            }
            (Kind::Integer(_), Value::Number(old), Value::Number(new)) if old.is_f64() => {
                let whole = new.as_f64()? as i32;
                (f64::from(whole).to_bits() == new.as_f64()?.to_bits()).then(|| whole.into())
            }
            _ => None,
        }
    }

    fn replace(
        document: &Document<'_, Self>,
        node: Id,
        value: &Value,
        place: &Place<'_>,
    ) -> Result<Option<(Vec<Edit>, bool)>> {
        let Some((base, literal)) =
            literal(value, place.old).filter(|_| !document.is_container(node))
        else {
            return Ok(None);
        };
        let (variable, span) = (document.notes[node as usize], document.tree[node].span.range());
        let declared = variable.ty;
        let mut edits = vec![Edit::new(span.clone(), literal)];
        let fits = base.map_or(declared.nullable, |base| {
            base == declared.base || (base, declared.base) == (Base::Int, Base::Wide)
        });
        let is_inferred = !variable.stated && place.sites.len() == 1;
        if fits && !(is_inferred && base == Some(Base::Time)) {
            return Ok(Some((edits, false)));
        }
        let [site] = place.sites else { return Ok(None) };
        let ty = match base {
            Some(Base::Wide) => return Ok(is_inferred.then_some((edits, true))),
            Some(base) if is_inferred && base != Base::Time => return Ok(Some((edits, true))),
            Some(base) => Type { base, ..declared },
            None if declared.base == Base::Wide => return Ok(None),
            None => Type { nullable: true, constant: false, ..declared },
        };
        let mut head = document.cursor;
        head.pos = site.key.end;
        lex::skip_space(&mut head)?;
        let start = head.pos;
        lex::annotation(&mut head)?;
        let end = start + document.cursor.text[start..head.pos].trim_end().len();
        edits.push(Edit::new(
            start..end,
            format!(":: {ty}{}", if end == head.pos { " " } else { "" }),
        ));
        Ok(Some((edits, true)))
    }
}

/// The type and literal of a scalar that Para can hold. A time keeps the form that `old` has.
fn literal(value: &Value, old: &str) -> Option<(Option<Base>, String)> {
    let base = match value {
        Value::Null => None,
        Value::Bool(_) => Some(Base::Bool),
        Value::Number(number) if number.millis().is_some() => {
            let text = number
                .as_datetime()
                .filter(|_| !old.starts_with(|c: char| c == '-' || c.is_ascii_digit()));
            return Some((
                Some(Base::Time),
                format!("{}", text.map_or_else(|| value.clone(), Value::Datetime)),
            ));
        }
        Value::Number(number) if number.is_f64() => Some(Base::Float),
        Value::Number(number) => Some(Base::of_integer(number.as_i64()?)),
        Value::Datetime(date) if date::exact_millis(date.as_str()).is_some() => Some(Base::Time),
        Value::String(_) | Value::Datetime(_) => Some(Base::String),
        _ => return None,
    };
    // Para spells these as JSON does.
    Some((base, format!("{value}")))
}
