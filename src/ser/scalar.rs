//! The [`Scalar`] that a writer is given, and the text of those scalars that formats spell alike.

use alloc::{borrow::Cow, string::String};

use crate::scan::number::Num;

/// A value that is not a container.
#[derive(Clone, Copy)]
pub(crate) enum Scalar<'a> {
    /// Null, which a writer is given only if it has null.
    Null,
    Bool(bool),
    /// A number. The driver refuses a float that is not finite, so a writer never sees one.
    Number(Num),
    /// A finite `f32`. It is not widened, because 0.3 would then be written as 0.30000001192092896.
    F32(f32),
    Str(&'a str),
    /// A date in ISO 8601.
    Date(&'a str),
    /// Unix milliseconds that came from a Para `time`.
    Time(i64),
    /// Text that is in the format's own syntax already, such as LES code.
    Raw(&'a str),
}

impl<'a> Scalar<'a> {
    /// The scalar's text as the key of a map, such as `404` or `true`. Null, floats and raw text
    /// cannot be keys.
    pub fn key_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Str(text) | Self::Date(text) => Some(text.into()),
            Self::Null | Self::F32(_) | Self::Number(Num::F64(_)) | Self::Raw(_) => None,
            Self::Bool(_) | Self::Number(_) | Self::Time(_) => {
                let mut text = String::new();
                self.push_bare(&mut text);
                Some(text.into())
            }
        }
    }

    /// Appends the scalar without any quotes, escapes or prefix. A float must be finite.
    #[inline(always)]
    pub fn push_bare(self, out: &mut String) {
        match self {
            Self::Null => out.push_str("null"),
            // With an arm for each, the length of the copy is a constant.
            Self::Bool(true) => out.push_str("true"),
            Self::Bool(false) => out.push_str("false"),
            Self::Number(Num::F64(value)) => push_float(out, value),
            Self::Number(number) => number.with_text(|text| out.push_str(text)),
            Self::F32(value) => out.push_str(ryu::Buffer::new().format_finite(value)),
            Self::Time(millis) => out.push_str(itoa::Buffer::new().format(millis)),
            Self::Str(text) | Self::Date(text) | Self::Raw(text) => out.push_str(text),
        }
    }
}

/// Appends the shortest text that reads back as the finite `value`.
///
/// Most floats in configuration have at most three places, and those need no search by ryu: 12.75
/// is 12750 thousandths, which are written as `12`, a point, and `750` without its last zero.
fn push_float(out: &mut String, value: f64) {
    // No two decimals of up to 15 digits give the same float. So if such a decimal reads back as
    // `value`, there is no shorter one.
    const SIXTEEN_DIGITS: u64 = 10_u64.pow(15);
    // Masking a digit changes nothing, but shows the compiler that `push` adds a single byte.
    const ASCII_MASK: u8 = 0x7f;

    // The cast makes 0 of a negative value. That fails the comparison of bits, even for -0.0.
    let thousandths = (value * 1000.0 + 0.5) as u64;
    if thousandths >= SIXTEEN_DIGITS || (thousandths as f64 / 1000.0).to_bits() != value.to_bits() {
        out.push_str(ryu::Buffer::new().format_finite(value));
        return;
    }

    out.push_str(itoa::Buffer::new().format(thousandths / 1000));
    out.push('.');

    // The first place is written even if it is 0, so that `5.0` stays a float.
    let mut places = thousandths % 1000;
    loop {
        let digit = (places / 100) as u8;
        out.push(char::from((b'0' + digit) & ASCII_MASK));
        places = places % 100 * 10;
        if places == 0 {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::{Num, Scalar, push_float};

    #[test]
    fn the_shortcut_for_floats_agrees_with_ryu() {
        let short = (0..3000).map(|thousandths| f64::from(thousandths) / 1000.0);
        let edges = [-0.0, -1.5, 0.0005, 0.1 + 0.2, 999_999_999_999.999, 1e12, 1e16, f64::MAX];
        for value in short.chain(edges) {
            let mut out = String::new();
            push_float(&mut out, value);
            assert_eq!(out, ryu::Buffer::new().format(value));
        }
    }

    #[test]
    fn integers_and_bools_can_be_keys_but_floats_cannot() {
        assert_eq!(Scalar::Number(Num::I64(-4)).key_text().unwrap(), "-4");
        assert_eq!(Scalar::Bool(true).key_text().unwrap(), "true");
        assert_eq!(Scalar::Number(Num::F64(4.0)).key_text(), None);
        assert_eq!(Scalar::Null.key_text(), None);
    }
}
