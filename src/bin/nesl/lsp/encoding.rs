//! The unit in which the client counts the columns of a line.

use serde_json::Value as Json;

/// A position encoding of the protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first encoding in the client's list that we know, or else the protocol's default.
    pub fn negotiate(offers: &Json) -> Self {
        for offer in offers.as_array().into_iter().flatten() {
            for encoding in [Self::Utf8, Self::Utf16, Self::Utf32] {
                if offer == encoding.name() {
                    return encoding;
                }
            }
        }
        Self::default()
    }

    /// The protocol's name for this encoding.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    /// How many columns a character takes.
    pub fn width(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Encoding;

    #[test]
    fn the_first_known_offer_is_taken() {
        assert_eq!(Encoding::negotiate(&json!(["utf-7", "utf-32", "utf-8"])), Encoding::Utf32);
        assert_eq!(Encoding::negotiate(&json!(null)), Encoding::Utf16);
    }
}
