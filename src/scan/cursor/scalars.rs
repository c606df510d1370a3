//! Fast paths for the scalars that the formats spell alike: decimal numbers and keywords.
//!
//! Each method reads its scalar only if a delimiter follows. It reads the `80` of `80,` but not
//! that of `80px`, of `80#note` or at the very end of the text. Where it declines, the cursor stays
//! in place and the format's own lexer decides, so declining is never an error.

use crate::scan::{Cursor, digits};

impl Cursor<'_> {
    /// Reads an integer of at most 18 digits, if one stands at the cursor before a delimiter.
    #[inline(always)]
    pub fn try_integer(&mut self) -> Option<i64> {
        let Some((value, end)) = digits::try_unsigned(self.bytes(), self.pos) else {
            return self.try_integer_slow();
        };
        self.advance_to_delimiter(end).then_some(value)
    }

    #[inline(never)]
    fn try_integer_slow(&mut self) -> Option<i64> {
        let (value, end) = digits::short_integer_slow(self.bytes(), self.pos)?;
        self.advance_to_delimiter(end).then_some(value)
    }

    /// Reads a number such as `1`, `1.5` or `1e3` as a float, if one stands at the cursor before a
    /// delimiter.
    #[inline(always)]
    pub fn try_float(&mut self) -> Option<f64> {
        let Some((value, end)) = digits::try_short_fraction(self.bytes(), self.pos) else {
            return self.try_float_slow();
        };
        self.advance_to_delimiter(end).then_some(value)
    }

    #[inline(never)]
    fn try_float_slow(&mut self) -> Option<f64> {
        let (value, len) = digits::leading_float(self.bytes().get(self.pos..)?)?;
        self.advance_to_delimiter(self.pos + len).then_some(value)
    }

    /// Like [`Self::try_float`], but only for a number that is written with a point. This is for a
    /// caller that takes any type, to which a long integer must not come as a rounded float.
    #[inline]
    pub fn try_fraction(&mut self) -> Option<f64> {
        let rest = self.bytes().get(self.pos..)?;
        let (value, len) = digits::leading_float(rest)?;

        // The point is usually among the first bytes, so a loop spares the call of `contains`.
        let point = rest[..len].iter().find(|&&byte| byte == b'.');
        if point.is_some() && self.advance_to_delimiter(self.pos + len) {
            Some(value)
        } else {
            None
        }
    }

    /// Skips `word` if it stands at the cursor before a delimiter, and returns whether it did.
    #[inline(always)]
    pub fn try_word(&mut self, word: &str) -> bool {
        self.starts_with(word) && self.advance_to_delimiter(self.pos + word.len())
    }

    /// Reads `true` or `false`, if one stands at the cursor before a delimiter.
    #[inline(always)]
    pub fn try_bool(&mut self) -> Option<bool> {
        if self.try_word("true") {
            Some(true)
        } else if self.try_word("false") {
            Some(false)
        } else {
            None
        }
    }

    /// Moves to `end` if a delimiter stands there, and returns whether it did.
    #[inline(always)]
    fn advance_to_delimiter(&mut self, end: usize) -> bool {
        let is_delimiter =
            matches!(self.byte(end), b'\n' | b',' | b']' | b'}' | b';' | b' ' | b'\r');
        if is_delimiter {
            self.pos = end;
        }
        is_delimiter
    }
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    #[test]
    fn a_scalar_is_read_only_before_a_delimiter() {
        let mut cursor = Cursor::new("80, 443");
        assert_eq!(cursor.try_integer(), Some(80));
        assert_eq!(cursor.pos, 2);

        for text in ["80px", "80#note", "80", "80.5,", "080,"] {
            let mut cursor = Cursor::new(text);
            assert_eq!(cursor.try_integer(), None, "{text}");
            assert_eq!(cursor.pos, 0, "{text}");
        }

        assert_eq!(Cursor::new("false]").try_bool(), Some(false));
        assert_eq!(Cursor::new("falsely]").try_bool(), None);
    }

    #[test]
    fn a_fraction_needs_a_point() {
        assert_eq!(Cursor::new("15, and more").try_float(), Some(15.0));
        assert_eq!(Cursor::new("15, and more.").try_fraction(), None);
        assert_eq!(Cursor::new("1.5, and more").try_fraction(), Some(1.5));
    }
}
