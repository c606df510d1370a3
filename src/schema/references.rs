//! Works out where each `$ref` of a schema leads, once, when the schema is built.
//!
//! A reference is a URI that is relative to the nearest `$id` around it, or else to its file. Its
//! fragment is a JSON Pointer, as in `common.json#/$defs/Port`, or an anchor, as in `#port`.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::ptr;

use hashbrown::HashMap;
use jsonschema::{Uri, uri};

use super::files::SchemaFile;
use super::keywords::Content;
use super::uri::percent_decode;
use crate::value::Value;

/// The keywords that refer to another schema. A dynamic one is taken to lead where `$ref` would.
const REFERRING: [&str; 3] = ["$ref", "$dynamicRef", "$recursiveRef"];

/// Where a subschema stands.
#[derive(Clone, Debug, PartialEq)]
struct Location {
    /// The index of its file.
    file: usize,
    /// The JSON Pointer from the root of that file.
    pointer: String,
}

/// The targets of all references in a schema's files.
#[derive(Debug)]
pub(super) struct References {
    /// Each target, by the address of the subschema that refers to it. The addresses hold for as
    /// long as the vector of files is not changed.
    targets: HashMap<usize, Location>,
}

impl References {
    pub fn of(files: &[SchemaFile]) -> Self {
        let mut index = Index::default();
        for (number, file) in files.iter().enumerate() {
            let root = Location { file: number, pointer: String::new() };
            index.names.insert(file.uri.to_string(), root.clone());
            index.visit(&file.schema, &root, &file.uri, file.id_keyword());
        }

        let mut targets = HashMap::new();
        for (address, name) in &index.references {
            if let Some(target) = index.find(name) {
                targets.insert(*address, target);
            }
        }
        Self { targets }
    }

    /// The subschema that `from` refers to, if it refers to one in `files`.
    pub fn follow<'a>(&self, from: &Value, files: &'a [SchemaFile]) -> Option<&'a Value> {
        let target = self.targets.get(&ptr::from_ref(from).addr())?;
        files[target.file].schema.pointer(&target.pointer)
    }
}

/// A reference or an `$id`, made absolute.
struct Name {
    resource: Uri<String>,
    /// The decoded text after the `#`.
    fragment: String,
}

impl Name {
    fn resolve(base: &Uri<String>, reference: &str) -> Option<Self> {
        let (path, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let resource = match path {
            "" => base.clone(),
            _ => uri::resolve_against(&base.borrow(), path).ok()?,
        };
        Some(Self { resource, fragment: percent_decode(fragment) })
    }
}

/// What a pass over the files has found.
#[derive(Default)]
struct Index {
    /// The files, the subschemas with an `$id`, and those with an anchor, by their whole URI.
    names: HashMap<String, Location>,
    /// Each reference, with the address of the subschema that has it.
    references: Vec<(usize, Name)>,
}

impl Index {
    /// Notes the names and references in `schema`, which may also be an array of schemas.
    fn visit(&mut self, schema: &Value, at: &Location, base: &Uri<String>, id_keyword: &str) {
        if let Value::Array(schemas) = schema {
            for (index, inner) in schemas.iter().enumerate() {
                self.visit(inner, &at.inner(&index.to_string()), base, id_keyword);
            }
        }
        let Value::Object(keywords) = schema else { return };

        let id = schema[id_keyword].as_str().and_then(|id| Name::resolve(base, id));
        let base = id.as_ref().map_or(base, |id| &id.resource);
        self.note_names(schema, at, base, id.as_ref());

        let reference = REFERRING.iter().find_map(|&keyword| schema[keyword].as_str());
        if let Some(name) = reference.and_then(|reference| Name::resolve(base, reference)) {
            self.references.push((ptr::from_ref(schema).addr(), name));
        }

        for (keyword, value) in keywords {
            match (Content::of(keyword), value) {
                (Content::NamedSchemas, Value::Object(named)) => {
                    let holder = at.inner(keyword);
                    for (name, inner) in named {
                        self.visit(inner, &holder.inner(name), base, id_keyword);
                    }
                }
                (Content::Schemas, Value::Object(_) | Value::Array(_)) => {
                    self.visit(value, &at.inner(keyword), base, id_keyword);
                }
                _ => {}
            }
        }
    }

    /// Notes the URIs by which a reference can name `schema`.
    fn note_names(&mut self, schema: &Value, at: &Location, base: &Uri<String>, id: Option<&Name>) {
        let mut anchors = Vec::new();
        anchors.extend(schema["$anchor"].as_str());
        anchors.extend(schema["$dynamicAnchor"].as_str());
        match id {
            // Drafts before 2019 write an anchor as `"$id": "#port"`.
            Some(id) if !id.fragment.is_empty() => anchors.push(&id.fragment),
            Some(_) => {
                self.names.entry(base.to_string()).or_insert_with(|| at.clone());
            }
            None => {}
        }
        for anchor in anchors {
            self.names.insert(format!("{base}#{anchor}"), at.clone());
        }
    }

    fn find(&self, name: &Name) -> Option<Location> {
        let resource = self.names.get(name.resource.as_str())?;
        if name.fragment.is_empty() || name.fragment.starts_with('/') {
            let pointer = format!("{}{}", resource.pointer, name.fragment);
            return Some(Location { file: resource.file, pointer });
        }

        // A file with an `$id` has two names, and its anchors are noted under only one of them.
        let aliases = self.names.iter().filter(|(_, other)| *other == resource);
        let mut uris = [name.resource.as_str()].into_iter().chain(aliases.map(|(uri, _)| &**uri));
        uris.find_map(|uri| self.names.get(&format!("{uri}#{}", name.fragment)).cloned())
    }
}

impl Location {
    /// The location of the member that has the key or index `token`.
    fn inner(&self, token: &str) -> Self {
        let token = token.replace('~', "~0").replace('/', "~1");
        Self { file: self.file, pointer: format!("{}/{token}", self.pointer) }
    }
}

#[cfg(test)]
mod tests {
    use crate::schema::Schema;
    use crate::value;

    #[test]
    fn a_reference_is_relative_to_the_nearest_id() {
        let schema = Schema::new(&value!({
            "$id": "https://example.invalid/root.json",
            "properties": { "a": { "$ref": "inner.json" }, "b": { "$ref": "#/$defs/a~1%20b" } },
            "$defs": {
                "a/ b": { "type": "boolean" },
                "inner": {
                    "$id": "inner.json",
                    "$ref": "#n",
                    "$defs": { "n": { "$anchor": "n", "type": "integer" } },
                },
            },
        }));
        let schema = schema.unwrap();
        assert!(schema.root().member(&"a".into()).allows("integer"));
        assert!(schema.root().member(&"b".into()).allows("boolean"));
    }
}
