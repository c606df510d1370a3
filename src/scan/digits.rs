//! Fast paths from decimal digits to their value, for the usual numbers of at most 18 digits.
//!
//! Both entry points follow JSON's grammar, and return `None` for whatever they do not handle. The
//! caller then falls back to [`number::read`](super::number::read), which also gives the errors.
//!
//! The speed comes from working on a *word*: eight bytes of the text in one `u64`, with the first
//! byte lowest. [`load_digits`] counts the digits of a word and [`append_word`] sums them, and
//! neither has a branch for each digit that the processor could mispredict.

/// The most digits that always fit in an `i64`.
const MAX_DIGITS: usize = 18;

/// The number of bytes in a word.
const WORD_LEN: usize = 8;

/// Up to this many digits, as in a port, are read one at a time.
const FEW_DIGITS: usize = 5;

/// The powers of ten, indexed by their exponent.
const POWERS_OF_TEN: [u64; MAX_DIGITS + 1] = {
    let mut powers = [1; MAX_DIGITS + 1];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// Reads an integer of at most 18 digits at `from`, and returns its value and its end.
///
/// The caller must check what follows: `1.5` gives 1, and `07` gives 0, each with the end 1.
/// `-0` is declined, because only a float can keep its sign.
#[inline]
pub(crate) fn short_integer(bytes: &[u8], from: usize) -> Option<(i64, usize)> {
    try_unsigned(bytes, from).or_else(|| short_integer_slow(bytes, from))
}

/// The fast path of [`short_integer`], for an integer that has no sign and fits in two words.
// Without the call to the general case, this needs no stack frame where it is inlined.
#[inline(always)]
pub(super) fn try_unsigned(bytes: &[u8], from: usize) -> Option<(i64, usize)> {
    let window = bytes.get(from..)?.first_chunk::<{ 2 * WORD_LEN }>()?;
    if window[0] == b'0' {
        return Some((0, from + 1));
    }

    // For a few digits, a loop whose end the processor predicts is faster than waiting for a count.
    if !window[FEW_DIGITS].is_ascii_digit() {
        let (value, len @ 1..) = append_bytewise(0, &window[..FEW_DIGITS], 0) else { return None };
        return Some((value.cast_signed(), from + len));
    }

    let (word, count @ 1..) = load_digits(window, 0)? else { return None };
    if count < WORD_LEN {
        return Some((append_word(0, word, count).cast_signed(), from + count));
    }

    let (second, count @ ..WORD_LEN) = load_digits(window, WORD_LEN)? else { return None };
    let value = append_word(append_word(0, word, WORD_LEN), second, count);
    Some((value.cast_signed(), from + WORD_LEN + count))
}

/// The fast path of [`leading_float`], for a number such as `12.75` that has no sign, and whose
/// digits on each side of the point fit in a word. Returns its value and its end.
// Without the call to the general case, this needs no stack frame where it is inlined.
#[inline(always)]
pub(super) fn try_short_fraction(bytes: &[u8], from: usize) -> Option<(f64, usize)> {
    let window = bytes.get(from..)?.first_chunk::<{ 2 * WORD_LEN }>()?;
    let (whole, point @ 1..WORD_LEN) = load_digits(window, 0)? else { return None };
    if window[point] != b'.' || (window[0] == b'0' && point > 1) {
        return None;
    }
    let (fraction, places @ 1..WORD_LEN) = load_digits(window, point + 1)? else { return None };
    let len = point + 1 + places;
    if matches!(window[len], b'e' | b'E') {
        return None;
    }

    // With at most 14 digits, both operands are exact, so the division is the only rounding.
    let significand = append_word(append_word(0, whole, point), fraction, places);
    let value = significand.cast_signed() as f64 / POWERS_OF_TEN[places].cast_signed() as f64;
    Some((value, from + len))
}

/// The general case of [`short_integer`].
#[inline(never)]
pub(super) fn short_integer_slow(bytes: &[u8], from: usize) -> Option<(i64, usize)> {
    let is_negative = *bytes.get(from)? == b'-';
    let start = from + usize::from(is_negative);

    // One range test takes both a zero and a byte that is no digit off the usual path.
    let first_digit = bytes.get(start)?.wrapping_sub(b'0');
    if first_digit == 0 || first_digit > 9 {
        let is_zero = first_digit == 0 && !is_negative;
        return is_zero.then_some((0, start + 1));
    }

    let (magnitude, end) = match load_digits(bytes, start) {
        Some((word, count @ ..WORD_LEN)) => (append_word(0, word, count), start + count),
        Some((word, _)) => append_bytewise(append_word(0, word, WORD_LEN), bytes, start + WORD_LEN),
        None => append_bytewise(0, bytes, start),
    };
    if end - start > MAX_DIGITS {
        return None;
    }

    let magnitude = magnitude.cast_signed();
    Some((if is_negative { -magnitude } else { magnitude }, end))
}

/// Reads the finite number that `bytes` starts with, and returns its value and its length.
///
/// The digits on both sides of the point are read as one integer, which is then divided by a power
/// of ten: `12.75` is 1275 / 100. The fraction is read in whole words, so one that ends within the
/// last eight bytes of `bytes` may be declined.
#[inline]
pub(crate) fn leading_float(bytes: &[u8]) -> Option<(f64, usize)> {
    let sign_len = usize::from(*bytes.first()? == b'-');
    let (mut significand, point) = append_bytewise(0, bytes, sign_len);
    // JSON has neither `.5` nor `01.5`.
    if point == sign_len || (bytes[sign_len] == b'0' && point > sign_len + 1) {
        return None;
    }

    let mut end = point;
    let mut places = 0;
    if bytes.get(point) == Some(&b'.') {
        loop {
            let (word, count) = load_digits(bytes, point + 1 + places)?;
            if count < WORD_LEN {
                significand = append_word(significand, word, count);
                places += count;
                break;
            }
            // `count` equals `WORD_LEN` here. With the constant, the address of the next word
            // does not depend on this one, so its load need not wait.
            significand = append_word(significand, word, WORD_LEN);
            places += WORD_LEN;
        }
        // JSON has no `5.` either.
        if places == 0 {
            return None;
        }
        end += 1 + places;
    }

    // With too many digits, `significand` may have wrapped around.
    let digit_count = point - sign_len + places;
    if digit_count > MAX_DIGITS || matches!(bytes.get(end), Some(b'e' | b'E')) {
        return leading_float_slow(bytes);
    }

    let magnitude = rounded_quotient(significand, POWERS_OF_TEN[places]);
    Some((if sign_len == 1 { -magnitude } else { magnitude }, end))
}

/// The fallback of [`leading_float`] for a number with an exponent or with many digits.
///
/// `fast_float2` also accepts `+1`, `01`, `.5` and `5.`, which the caller must have ruled out.
/// After the first digit of the fraction, its grammar is JSON's.
#[inline(never)]
fn leading_float_slow(bytes: &[u8]) -> Option<(f64, usize)> {
    let (value, len) = fast_float2::parse_partial::<f64, _>(bytes).ok()?;
    value.is_finite().then_some((value, len))
}

/// The float that is nearest to `significand / power`, where `significand` has at most 18 digits
/// and `power` is one of the [`POWERS_OF_TEN`].
///
/// The result must be rounded only once. The conversions to `f64` go through `i64`, which takes a
/// single instruction on x86-64, where `u64` takes several.
#[inline(always)]
fn rounded_quotient(significand: u64, power: u64) -> f64 {
    const EXPONENT_BIAS: u32 = 1023;
    const FRACTION_BITS: u32 = 52;

    if significand < 1 << f64::MANTISSA_DIGITS {
        // Both operands are exact as floats, so the division is the only rounding.
        return significand.cast_signed() as f64 / power.cast_signed() as f64;
    }

    // The significand of a number such as `65.613616999999977` would be rounded by the conversion
    // already. So divide as integers, scaled by a power of two to a quotient of 62 or 63 bits.
    let shift = 62 + significand.leading_zeros() - power.leading_zeros();
    let scaled = u128::from(significand) << shift;
    let quotient = (scaled / u128::from(power)) as u64;

    // A remainder sets the last bit, which is far below the 53 that a float keeps. Without it, a
    // value just above the midpoint of two floats would look like a tie, and could round down.
    // The remainder is less than `power`, so the low 64 bits show whether there is one.
    let has_remainder = quotient.wrapping_mul(power) != scaled as u64;
    let rounded = (quotient | u64::from(has_remainder)).cast_signed() as f64;

    // This factor is 2 to the power of `-shift`, so multiplying by it is exact.
    let unscale = f64::from_bits(u64::from(EXPONENT_BIAS - shift) << FRACTION_BITS);
    rounded * unscale
}

/// Appends the digits from `at` on to `value`, one at a time, and returns the result and the end
/// of the digits. The result wraps around, so the caller must check how many there were.
#[inline(always)]
fn append_bytewise(mut value: u64, bytes: &[u8], mut at: usize) -> (u64, usize) {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

/// Loads the word at `at` with each digit turned into its value, and counts the digits that it
/// starts with. Returns `None` if fewer than eight bytes are left.
///
/// ```text
/// text           4  0  9  ,  :  …
/// word           04 00 09 1c 0a
/// word + 6       0a 06 0f 22 10
/// non_digits     00 00 00 30 10     three zero bytes, so three digits
/// ```
#[inline(always)]
fn load_digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; WORD_LEN]);
    const SIXES: u64 = u64::from_le_bytes([6; WORD_LEN]);
    const HIGH_NIBBLES: u64 = u64::from_le_bytes([0xf0; WORD_LEN]);

    let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ ASCII_ZEROS;

    // A byte is at most 9 if it is below 16 both before and after adding 6. Only a byte that is no
    // digit can carry into the next one, and by then the count has ended.
    let non_digits = (word | word.wrapping_add(SIXES)) & HIGH_NIBBLES;
    Some((word, non_digits.trailing_zeros() as usize / 8))
}

/// Appends the first `count` digits of a word from [`load_digits`] to `value`: 9 and the digits
/// `12345` give 912345. The result wraps around.
///
/// Each step joins all pairs of neighbours with one multiplication:
///
/// ```text
/// digits    0 0 0 1 2 3 4 5
/// pairs      0   1  23  45
/// fours        1     2345
/// sum           12345
/// ```
#[inline(always)]
fn append_word(value: u64, word: u64, count: usize) -> u64 {
    // The shift drops the bytes after the digits, and fills up with leading zeros.
    let digits = word.unbounded_shl(64 - 8 * count as u32);
    // Multiplying by `1 + (10 << 8)` adds ten times each byte to the byte after it.
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    let sum = fours.wrapping_mul(1 + (10_000 << 32)) >> 32;
    value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(sum)
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::{append_word, leading_float, load_digits, short_integer, try_short_fraction};

    #[test]
    fn only_digits_are_counted() {
        for byte in 0..=u8::MAX {
            let (_, count) = load_digits(&[b'4', b'0', b'9', byte, b'1', b',', 0, 0], 0).unwrap();
            assert_eq!(count, if byte.is_ascii_digit() { 5 } else { 3 }, "{byte}");
        }
    }

    #[test]
    fn the_digits_of_a_word_are_appended() {
        let (word, count) = load_digits(b"12345, 6", 0).unwrap();
        assert_eq!(append_word(9, word, count), 912_345);
        assert_eq!(append_word(9, word, 0), 9);
    }

    #[test]
    fn integers_of_up_to_18_digits_agree_with_the_standard_library() {
        for len in 1..=18 {
            for (sign, tail) in [("", ""), ("-", ""), ("", ", and more"), ("-", ", and more")] {
                let literal = format!("{sign}{}", &"987654321098765432"[..len]);
                let read = short_integer(format!("{literal}{tail}").as_bytes(), 0);
                assert_eq!(read, Some((literal.parse().unwrap(), literal.len())));
            }
        }
        for text in ["", "-", "-0", "+1", "1234567890123456789"] {
            assert_eq!(short_integer(text.as_bytes(), 0), None, "{text}");
        }
    }

    #[test]
    fn short_fractions_agree_with_the_standard_library() {
        let read = |literal: &str| try_short_fraction(format!("{literal:20}").as_bytes(), 0);
        for literal in ["0.1", "12.75", "0.0000001", "9999999.9999999", "4.35"] {
            assert_eq!(read(literal), Some((literal.parse().unwrap(), literal.len())));
        }
        for declined in ["1", "1.", ".5", "01.5", "-1.5", "1.5e3", "12345678.9", "0.12345678"] {
            assert_eq!(read(declined), None, "{declined}");
        }
    }

    #[test]
    fn floats_agree_with_the_standard_library() {
        for literal in [
            "-0",
            "12.75",
            "0.12345678",
            "-65.613616999999977",
            // An exact tie between two floats, and a value just above it.
            "9007199254740993",
            "9007199254740993.01",
            "0.1234567890123456789012",
            "1.5e-7",
        ] {
            let (value, len) = leading_float(format!("{literal}, and more").as_bytes()).unwrap();
            assert_eq!(value.to_bits(), literal.parse::<f64>().unwrap().to_bits(), "{literal}");
            assert_eq!(len, literal.len());
        }
        for literal in ["+1", ".5", "5.", "01.5", "1e999"] {
            assert_eq!(leading_float(format!("{literal}, and more").as_bytes()), None, "{literal}");
        }
    }
}
