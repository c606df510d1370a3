//! JSON Pointers (RFC 6901), such as `/hosts/0`. Schemas and their validator name values with them.

use alloc::string::String;

use super::Value;

impl Value {
    /// Returns the value at a JSON Pointer (RFC 6901), such as `/hosts/0`, if there is one.
    ///
    /// The empty pointer is the value itself. In a key, write `~1` for `/` and `~0` for `~`.
    ///
    /// ```
    /// let value = nesl::value!({ "a/b": [1, 2] });
    /// assert_eq!(value.pointer("/a~1b/1"), Some(&2.into()));
    /// ```
    pub fn pointer(&self, pointer: &str) -> Option<&Self> {
        if !is_pointer(pointer) {
            return None;
        }

        let mut value = self;
        for token in tokens(pointer) {
            value = match value {
                Self::Object(map) => map.get(&token)?,
                Self::Array(items) => items.get(parse_index(&token)?)?,
                _ => return None,
            };
        }
        Some(value)
    }

    /// Returns a mutable reference to the value at a JSON Pointer, if there is one.
    ///
    /// ```
    /// let mut value = nesl::value!({ "ports": [80] });
    /// *value.pointer_mut("/ports/0").unwrap() = 443.into();
    /// assert_eq!(value["ports"][0], 443);
    /// ```
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Self> {
        if !is_pointer(pointer) {
            return None;
        }

        let mut value = self;
        for token in tokens(pointer) {
            value = match value {
                Self::Object(map) => map.get_mut(&token)?,
                Self::Array(items) => items.get_mut(parse_index(&token)?)?,
                _ => return None,
            };
        }
        Some(value)
    }
}

/// Whether `text` has the form of a pointer, in which a `/` stands before each token.
fn is_pointer(text: &str) -> bool {
    text.is_empty() || text.starts_with('/')
}

/// The decoded tokens of a pointer: `/a~1b/0` gives `a/b` and `0`.
pub(crate) fn tokens(pointer: &str) -> impl Iterator<Item = String> {
    pointer.split('/').skip(1).map(unescape)
}

fn unescape(token: &str) -> String {
    // In the other order, `~01` would become `/` and not `~1`.
    token.replace("~1", "/").replace("~0", "~")
}

/// Reads a token as an index. Unlike `str::parse`, the RFC allows no sign and no leading zero.
fn parse_index(token: &str) -> Option<usize> {
    if token != "0" && token.starts_with(['0', '+']) {
        return None;
    }
    token.parse().ok()
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn escapes_are_decoded_once() {
        assert_eq!(tokens("/a~1b//~01").collect::<Vec<_>>(), ["a/b", "", "~1"]);
        assert_eq!(tokens("").count(), 0);
    }

    #[test]
    fn an_index_has_one_spelling() {
        assert_eq!(["0", "10"].map(parse_index), [Some(0), Some(10)]);
        assert_eq!(["01", "+1", "-", ""].map(parse_index), [None; 4]);
    }
}
