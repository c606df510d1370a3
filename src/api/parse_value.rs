//! `FromStr` for [`Value`] and [`Map`]. It is here and not in `value/` because it names formats.

use core::str::FromStr;

use super::Format;
use crate::error::{Error, Result};
use crate::settings::DEFAULTS;
use crate::syntax::{Analysis, Node, SyntaxTree, Tag};
use crate::value::{Map, Value};

/// Parses NESL, or else JSON. A value's `Display` prints JSON, so that text parses back.
///
/// ```
/// let value: nesl::Value = "ports = [80]".parse()?;
/// assert_eq!(value.to_string().parse::<nesl::Value>()?, value);
/// # Ok::<(), nesl::Error>(())
/// ```
impl FromStr for Value {
    type Err = Error;

    // With `inline`, only a program that calls this compiles the deserializer for `Value`.
    #[inline]
    fn from_str(text: &str) -> Result<Self> {
        let nesl_error = match crate::from_str(text) {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };

        // JSPL reads every JSON text, but it would also give a meaning to many mistakes in NESL,
        // such as `name = shop`. So it is only asked if the text has nothing but JSON's tokens.
        let jspl = Format::Jspl;
        let (syntax, _) =
            SyntaxTree::parse(jspl.language(), text, &DEFAULTS, Analysis::SyntaxOnly)?;
        if syntax.tokens().all(is_json_token) {
            DEFAULTS.from_str(jspl, text)
        } else {
            Err(nesl_error)
        }
    }
}

/// Parses an object in NESL, or else in JSON.
impl FromStr for Map {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self> {
        crate::from_value(text.parse()?)
    }
}

/// Whether a token of a JSPL text could also stand in JSON.
fn is_json_token(token: Node<'_>) -> bool {
    match token.tag() {
        Tag::Key => {
            let lacks_braces = token.parent().is_some_and(|entry| entry.has_parent(Tag::Entries));
            token.text().starts_with('"') && !lacks_braces
        }
        Tag::Name | Tag::Variable | Tag::Callee | Tag::Operator | Tag::Comment | Tag::Skipped => {
            false
        }
        _ => true,
    }
}
