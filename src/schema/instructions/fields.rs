//! Describes the fields of a tool as a Markdown list, with a nested list for what they contain:
//!
//! ```text
//! - `edits` (required): a list, where each item is an object. The changes, in order.
//!   - `old` (required): text.
//!   - `count` (optional): a whole number, at least 1. The default is `1`.
//! ```

use alloc::{format, string::String, vec::Vec};

use super::Nesting;
use super::tool::{Tool, as_text, is_object, ordered_keys};
use crate::error::{Error, Result};
use crate::schema::Subschemas;
use crate::schema::walk::Identity;
use crate::value::Value;

/// How many lists in lists are put into words. A type can be a list of itself.
const MAX_LIST_DEPTH: usize = 4;

/// Returns the list of a tool's fields, or an error for a field that the format cannot hold.
pub(super) fn describe(tool: &Tool<'_>, nesting: Nesting) -> Result<String> {
    let mut list = FieldList { text: String::new(), nesting, described: Vec::new() };
    list.push_fields(&tool.schemas, &tool.keys, 0)?;
    Ok(list.text)
}

/// The list of one tool's fields, while it is being written.
struct FieldList {
    text: String,
    nesting: Nesting,
    /// The places in the schema whose contents are in the list already. Each is described once, so
    /// that a recursive type ends, and the text is no longer than the schema.
    described: Vec<Identity>,
}

impl FieldList {
    /// Appends an item for each of the `keys` of `object`, indented by `level`.
    fn push_fields(&mut self, object: &Subschemas<'_>, keys: &[&str], level: usize) -> Result<()> {
        for &key in keys {
            let field = object.member(&key.into());
            if self.nesting == Nesting::Flat {
                require_flat(&field).map_err(|error| error.in_key(key))?;
            }

            let need = if object.requires(key) { "required" } else { "optional" };
            let mut item = format!("`{key}` ({need}): {}.", type_in_words(&field, self.nesting, 0));
            if let Some(description) = field.description() {
                item.extend([" ", description.trim_end()]);
            }
            if let Some(default) = field.keyword("default").filter(|value| is_worth_naming(value)) {
                item.extend([" The default is `", &as_text(default), "`."]);
            }

            self.push_item(&item, level);
            self.push_contents(&field, level + 1)?;
        }
        Ok(())
    }

    /// Appends what a field's one line cannot say: the meaning of each of its constants, and the
    /// fields of the objects that it holds.
    fn push_contents(&mut self, field: &Subschemas<'_>, level: usize) -> Result<()> {
        let element = innermost_item(field);
        let constants = element.constants();
        for (value, description) in &constants {
            // The description of a lone constant is the field's own, and is on its line already.
            if let Some(description) = description
                && constants.len() > 1
            {
                self.push_item(&format!("`{}`: {}", as_text(value), description.trim_end()), level);
            }
        }

        let mut objects = element.variants();
        objects.retain(|variant| !variant.keys().is_empty());
        if objects.is_empty() {
            return Ok(());
        }
        if self.described.contains(&element.identity()) {
            self.push_item("Its fields are the same as above.", level);
            return Ok(());
        }
        self.described.push(element.identity());

        if let [object] = &objects[..] {
            return self.push_fields(object, &ordered_keys(object), level);
        }
        for (index, object) in objects.iter().enumerate() {
            self.push_item(if index == 0 { "Either:" } else { "Or:" }, level);
            self.push_fields(object, &ordered_keys(object), level + 1)?;
        }
        Ok(())
    }

    /// Appends one item. Its further lines, which a long doc comment has, are indented under it.
    fn push_item(&mut self, item: &str, level: usize) {
        let margin = "  ".repeat(level);
        for (index, line) in item.lines().enumerate() {
            if !line.is_empty() {
                self.text.extend([margin.as_str(), if index == 0 { "- " } else { "  " }, line]);
            }
            self.text.push('\n');
        }
    }
}

/// Whether a default tells a model something. An empty string or a container would only be noise.
fn is_worth_naming(default: &Value) -> bool {
    !default.is_array() && !default.is_object() && *default != ""
}

/// Returns the schemas of the items of a list, through any lists in it, or else those of the field.
fn innermost_item<'a>(field: &Subschemas<'a>) -> Subschemas<'a> {
    let mut element = field.clone();
    for _ in 0..MAX_LIST_DEPTH {
        if !element.allows("array") {
            break;
        }
        element = element.member(&0.into());
    }
    element
}

/// Refuses a field that is neither a scalar nor a list of scalars.
fn require_flat(field: &Subschemas<'_>) -> Result<()> {
    let item = field.member(&0.into());
    if is_object(field) || is_object(&item) || item.allows("array") {
        return Err(Error::unsupported("a heredoc block cannot hold a nested value").with_hint(
            "use the format `block`, or keep each tool flat with `#[serde(tag = \"action\")]` and \
             `#[serde(flatten)]`",
        ));
    }
    Ok(())
}

/// Says which values a field takes, as in "a whole number, at least 1" or "`fast` or `safe`".
/// `list_depth` counts the lists that this value is an item of.
fn type_in_words(schemas: &Subschemas<'_>, nesting: Nesting, list_depth: usize) -> String {
    let mut choices = Vec::new();
    let mut constants = 0;
    for variant in schemas.variants() {
        let values = variant.constants();
        constants += values.len();
        if values.is_empty() {
            push_types(&mut choices, &variant, nesting, list_depth);
        }
        for (value, _) in values {
            choices.push(format!("`{}`", as_text(&value)));
        }
    }
    // Several variants of an enum may each be "an object".
    choices.dedup();

    match &choices[..] {
        // A schema that names no type takes anything, and a block's scalars are all strings.
        [] => "text".into(),
        [only] if constants == 1 => format!("exactly {only}"),
        _ => choices.join(" or "),
    }
}

/// Appends the words for each type that one alternative of a schema allows. Null is left out,
/// because a block has none: an optional field is omitted instead.
fn push_types(
    choices: &mut Vec<String>,
    variant: &Subschemas<'_>,
    nesting: Nesting,
    list_depth: usize,
) {
    if variant.allows("string") {
        choices.push(match variant.keyword("format").and_then(Value::as_str) {
            Some(format) => format!("text in the format {format}"),
            None => "text".into(),
        });
    }
    if variant.allows("integer") {
        choices.push(format!("a whole number{}", bounds_in_words(variant)));
    }
    if variant.allows("number") {
        choices.push(format!("a number{}", bounds_in_words(variant)));
    }
    if variant.allows("boolean") {
        choices.push("`true` or `false`".into());
    }
    if variant.allows("array") {
        choices.push(list_in_words(variant, nesting, list_depth));
    }
    if is_object(variant) {
        choices.push("an object".into());
    }
}

fn list_in_words(list: &Subschemas<'_>, nesting: Nesting, list_depth: usize) -> String {
    let name = match nesting {
        Nesting::Any => "a list",
        Nesting::Flat => "a list with one item on each line",
    };
    if list_depth == MAX_LIST_DEPTH {
        return name.into();
    }

    let item = |index: usize| type_in_words(&list.member(&index.into()), nesting, list_depth + 1);
    match list.keyword("prefixItems").and_then(Value::as_array) {
        Some(tuple) => {
            let items: Vec<String> = (0..tuple.len()).map(item).collect();
            format!("{name}, of {}", items.join(" and then "))
        }
        None => format!("{name}, where each item is {}", item(0)),
    }
}

/// Returns a number's bounds as in ", at least 1, at most 10", or nothing if it has none.
fn bounds_in_words(number: &Subschemas<'_>) -> String {
    const BOUNDS: [(&str, &str); 4] = [
        ("minimum", "at least"),
        ("exclusiveMinimum", "more than"),
        ("maximum", "at most"),
        ("exclusiveMaximum", "less than"),
    ];

    let mut words = String::new();
    for (keyword, phrase) in BOUNDS {
        // Every unsigned type has the minimum 0, and saying so each time would bury the real bounds.
        if let Some(bound) = number.keyword(keyword)
            && bound.is_number()
            && !(keyword == "minimum" && *bound == 0)
        {
            words.extend([", ", phrase, " ", &as_text(bound)]);
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::Schema;
    use crate::value;

    fn words(schema: &Value) -> String {
        type_in_words(&Schema::new(schema).unwrap().root(), Nesting::Any, 0)
    }

    #[test]
    fn scalars_have_their_bounds_and_constants() {
        let count = value!({ "type": ["integer", "null"], "minimum": 1, "maximum": 9 });
        assert_eq!(words(&count), "a whole number, at least 1, at most 9");
        assert_eq!(words(&value!({ "type": "integer", "minimum": 0 })), "a whole number");
        assert_eq!(words(&value!({ "enum": ["fast", "safe"] })), "`fast` or `safe`");
        assert_eq!(words(&value!({ "const": "wait" })), "exactly `wait`");
    }

    #[test]
    fn a_tuple_names_each_item_and_a_list_of_itself_ends() {
        let pair = value!({ "type": "array", "prefixItems": [{ "type": "number" }, {}] });
        assert_eq!(words(&pair), "a list, of a number and then text");

        let endless = value!({ "type": "array", "items": { "$ref": "#" } });
        assert_eq!(words(&endless).matches("a list").count(), MAX_LIST_DEPTH + 1);
    }
}
