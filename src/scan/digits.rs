//! Shortcuts for the usual numbers: at most 18 digits, in JSON's grammar.

/// So many digits cannot overflow an `i64`.
const MAX_DIGITS: usize = 18;

const POWERS: [u64; MAX_DIGITS + 1] = {
    let mut powers = [1; MAX_DIGITS + 1];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

/// The short integer at `from`, and its end.
#[inline(always)]
pub(crate) fn short_integer(bytes: &[u8], from: usize) -> Option<(i64, usize)> {
    let negative = *bytes.get(from)? == b'-';
    let start = from + usize::from(negative);
    let first = bytes.get(start)?.wrapping_sub(b'0');
    if first == 0 || first > 9 {
        return (first == 0 && !negative).then_some((0, start + 1));
    }
    let (value, at) = match digit_word(bytes, start) {
        Some((word, count @ ..8)) => (append(0, word, count), start + count),
        Some((word, _)) => append_singly(append(0, word, 8), bytes, start + 8),
        None => append_singly(0, bytes, start),
    };
    let value = value.cast_signed();
    (at - start <= MAX_DIGITS).then(|| (if negative { -value } else { value }, at))
}

/// The finite number that `bytes` starts with, and its length. A fraction within the last eight
/// bytes is left to the caller.
#[inline]
pub(crate) fn leading_float(bytes: &[u8]) -> Option<(f64, usize)> {
    let start = usize::from(*bytes.first()? == b'-');
    let (mut digits, point) = append_singly(0, bytes, start);
    if point == start || (bytes[start] == b'0' && point > start + 1) {
        return None;
    }
    let (mut end, mut places) = (point, 0);
    if bytes.get(point) == Some(&b'.') {
        loop {
            let (word, count) = digit_word(bytes, point + 1 + places)?;
            if count < 8 {
                (digits, places) = (append(digits, word, count), places + count);
                break;
            }
            // A step of its own, so that the next load need not wait for this count.
            (digits, places) = (append(digits, word, 8), places + 8);
        }
        if places == 0 {
            return None;
        }
        end += 1 + places;
    }
    if point - start + places > MAX_DIGITS || matches!(bytes.get(end), Some(b'e' | b'E')) {
        return long_float(bytes);
    }
    let value = quotient(digits, POWERS[places]);
    Some((if start == 1 { -value } else { value }, end))
}

/// This parser is more lenient than JSON only up to the first digit after the point.
#[inline(never)]
fn long_float(bytes: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial::<f64, _>(bytes).ok().filter(|(value, _)| value.is_finite())
}

/// The correctly rounded quotient of a short integer and one of the [`POWERS`].
#[inline(always)]
fn quotient(digits: u64, power: u64) -> f64 {
    if digits < 1 << f64::MANTISSA_DIGITS {
        // Both are exact as floats, so the division is the only rounding.
        return digits.cast_signed() as f64 / power.cast_signed() as f64;
    }
    // Scaled to a quotient of 62 or 63 bits. Its last bit, far below those that a float keeps,
    // records a remainder, so that the conversion rounds as it would the exact value.
    let shift = 62 + digits.leading_zeros() - power.leading_zeros();
    let scaled = u128::from(digits) << shift;
    let whole = (scaled / u128::from(power)) as u64;
    let inexact = whole.wrapping_mul(power) != scaled as u64;
    let unscale = f64::from_bits(u64::from(1023 - shift) << 52);
    (whole | u64::from(inexact)).cast_signed() as f64 * unscale
}

/// Appends the digits from `at` on to `value`, and gives their end.
#[inline(always)]
fn append_singly(mut value: u64, bytes: &[u8], mut at: usize) -> (u64, usize) {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        (value, at) = (value.wrapping_mul(10).wrapping_add(digit.into()), at + 1);
    }
    (value, at)
}

/// The eight bytes at `at` as the values of digits, and how many at their start are digits.
#[inline(always)]
fn digit_word(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ (EACH * 0x30);
    let others = (word | word.wrapping_add(EACH * 0x06)) & (EACH * 0xf0);
    Some((word, others.trailing_zeros() as usize / 8))
}

/// Appends the first `count` digits of a word to `value`. They are summed pairwise inside the word.
#[inline(always)]
fn append(value: u64, word: u64, count: usize) -> u64 {
    let digits = word.unbounded_shl(64 - 8 * count as u32);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let sum = (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff;
    value.wrapping_mul(POWERS[count]).wrapping_add(sum)
}
