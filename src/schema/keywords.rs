//! Tells which parts of a schema's JSON are schemas themselves.
//!
//! `{"format": "float"}` is a schema under `items`, but it is data under `const`, and under
//! `properties` it would name a field. Code that looks at every subschema has to tell these apart.

use crate::value::{Map, Value};

/// What the value of a keyword is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    /// Values that a document may have.
    Data,
    /// An object whose keys are names, and whose values are schemas.
    NamedSchemas,
    /// A schema or an array of them, if it is a container at all.
    Schemas,
}

impl Content {
    pub fn of(keyword: &str) -> Self {
        match keyword {
            "const" | "enum" | "default" | "examples" => Self::Data,
            "properties" | "patternProperties" | "dependencies" | "dependentSchemas" | "$defs"
            | "definitions" => Self::NamedSchemas,
            // A `$ref` may also lead into a keyword that no draft defines, such as `components`.
            _ => Self::Schemas,
        }
    }
}

/// Calls `change` with the keywords of `schema`, and with those of each schema inside it.
pub(super) fn change_each_subschema(schema: &mut Value, change: &dyn Fn(&mut Map)) {
    if let Value::Array(schemas) = schema {
        for inner in schemas {
            change_each_subschema(inner, change);
        }
        return;
    }
    let Value::Object(keywords) = schema else { return };

    change(keywords);
    for (keyword, value) in keywords {
        match (Content::of(keyword), value) {
            (Content::Data, _) => {}
            (Content::NamedSchemas, Value::Object(named)) => {
                for inner in named.values_mut() {
                    change_each_subschema(inner, change);
                }
            }
            (_, inner) => change_each_subschema(inner, change),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value;

    #[test]
    fn data_and_names_are_not_taken_for_schemas() {
        let mut schema = value!({ "const": {}, "properties": { "const": {} }, "anyOf": [{}] });
        change_each_subschema(&mut schema, &|keywords| {
            keywords.insert("seen".into(), true.into());
        });

        assert_eq!(schema["const"], value!({}));
        assert_eq!(schema["properties"], value!({ "const": { "seen": true } }));
        assert_eq!(schema["anyOf"][0]["seen"], true);
    }
}
