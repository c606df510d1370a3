//! Appends short text of varying length to a `String`, faster than `push_str` does.
//!
//! A copy of varying length is a call to `memcpy`, which then branches on the length. A copy of a
//! fixed length is a few vector moves. So these functions copy too much and cut the excess off:
//! to append 6 spaces, they append 32 and take 26 back.
#![allow(unsafe_code)]

use alloc::string::String;

use super::range_in;
use super::set::TYPICAL_LINE_LEN;

/// Appends `prefix` by copying all of `window` and cutting the rest off.
///
/// Panics unless `prefix` is the start of `window` in memory.
#[inline(always)]
fn push_prefix<const N: usize>(out: &mut String, window: &[u8; N], prefix: &str) {
    assert!(prefix.len() <= N && core::ptr::eq(window.as_ptr(), prefix.as_ptr()));

    // SAFETY: `window` may end inside a character, but the bytes that stay are those of `prefix`,
    // as just asserted, so the string stays UTF-8. Nothing can panic between the copy and the cut.
    let bytes = unsafe { out.as_mut_vec() };
    let end = bytes.len() + prefix.len();
    bytes.extend_from_slice(window);
    bytes.truncate(end);
}

/// Appends `line`, which must be a slice of `whole`. The bytes that follow it in `whole` serve as
/// the excess of the copy.
#[inline(always)]
pub(crate) fn push_line(out: &mut String, whole: &str, line: &str) {
    let start = range_in(whole, line).start;
    match whole.as_bytes()[start..].first_chunk::<TYPICAL_LINE_LEN>() {
        Some(window) if line.len() <= TYPICAL_LINE_LEN => push_prefix(out, window, line),
        // The line is longer than a window, or too near the end of `whole` to fill one.
        _ => out.push_str(line),
    }
}

/// Appends `run`, which must be a slice of `whole`, and then the ASCII character `last`.
///
/// This is for the inner loop of a long string. Its copy is twice as wide as that of [`push_line`],
/// so that the branch on the length is hardly ever mispredicted.
#[inline(always)]
pub(super) fn push_run(out: &mut String, whole: &str, run: &str, last: u8) {
    const WINDOW_LEN: usize = 2 * TYPICAL_LINE_LEN;

    let start = range_in(whole, run).start;
    let window = whole.as_bytes()[start..].first_chunk::<WINDOW_LEN>();
    let (Some(window), ..WINDOW_LEN, true) = (window, run.len(), last.is_ascii()) else {
        return push_run_slow(out, run, last);
    };

    // SAFETY: `window` starts at the address of `run`, so the bytes that stay are those of `run`
    // and one ASCII byte, and the string stays UTF-8. `end` is inside the copy, so nothing can
    // panic between the copy and the cut.
    let bytes = unsafe { out.as_mut_vec() };
    let end = bytes.len() + run.len();
    bytes.extend_from_slice(window);
    bytes[end] = last;
    bytes.truncate(end + 1);
}

#[cold]
fn push_run_slow(out: &mut String, run: &str, last: u8) {
    out.push_str(run);
    out.push(last.into());
}

/// Appends `width` spaces.
#[inline(always)]
pub(crate) fn push_spaces(out: &mut String, width: usize) {
    const STEP: usize = 32;
    // This is a variable because `push_prefix` compares addresses, and each use of a constant may
    // have its own.
    let spaces = "                                ";
    debug_assert_eq!(spaces.len(), STEP);

    for _ in 0..width / STEP {
        out.push_str(spaces);
    }
    if let Some(window) = spaces.as_bytes().first_chunk::<STEP>() {
        push_prefix(out, window, &spaces[..width % STEP]);
    }
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String};

    #[test]
    fn appending_agrees_with_push_str() {
        let whole = "aé€𝄞".repeat(20);
        for start in 0..=whole.len() {
            for end in start..=whole.len() {
                let Some(line) = whole.get(start..end) else { continue };
                let mut out = String::from("é");
                super::push_line(&mut out, &whole, line);
                super::push_spaces(&mut out, line.len());
                super::push_run(&mut out, &whole, line, b'!');
                assert_eq!(out, format!("é{line}{}{line}!", " ".repeat(line.len())));
            }
        }
    }
}
