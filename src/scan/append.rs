//! Appends short text of varying length to a `String`, faster than `push_str` does.
//!
//! A copy of varying length is a call to `memcpy`, which then branches on the length. A copy of a
//! fixed length is a few vector moves. So these functions copy too much and cut the excess off:
//! to append 6 spaces, they append 32 and take 26 back.
#![allow(unsafe_code)]

use alloc::string::String;
use core::ops::Range;

use super::range_in;
use super::set::MASK_LEN;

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
    match whole.as_bytes()[start..].first_chunk::<MASK_LEN>() {
        Some(window) if line.len() <= MASK_LEN => push_prefix(out, window, line),
        // The line is longer than a window, or too near the end of `whole` to fill one.
        _ => out.push_str(line),
    }
}

/// Appends `whole[run]`, and then the character `last`.
///
/// This is for the inner loop of a long string, and does with one check of the capacity.
#[inline(always)]
pub(super) fn push_run(out: &mut String, whole: &str, run: Range<usize>, last: u8) {
    const WINDOW_LEN: usize = 2 * MASK_LEN;

    let len = run.end.wrapping_sub(run.start);
    let window = whole.as_bytes().get(run.start..).and_then(<[u8]>::first_chunk::<WINDOW_LEN>);
    let Some(window) = window else { return push_run_slow(out, whole, run, last) };
    if len >= WINDOW_LEN || !starts_char(window[0]) || !starts_char(window[len]) || !last.is_ascii()
    {
        return push_run_slow(out, whole, run, last);
    }

    out.reserve(WINDOW_LEN);
    // SAFETY: `reserve` has made room for the window, and `len` is inside it, so all writes are in
    // the buffer. The copies cover the first `len` bytes, so the new length covers only written
    // bytes. Those are a slice of `whole` from the start of one character to the start of another,
    // and an ASCII byte, so they are UTF-8.
    unsafe {
        let bytes = out.as_mut_vec();
        let old_len = bytes.len();
        let spare = bytes.as_mut_ptr().add(old_len);
        spare.copy_from_nonoverlapping(window.as_ptr(), MASK_LEN);
        if len > MASK_LEN {
            let second_half = window[MASK_LEN..].as_ptr();
            spare.add(MASK_LEN).copy_from_nonoverlapping(second_half, MASK_LEN);
        }
        spare.add(len).write(last);
        bytes.set_len(old_len + len + 1);
    }
}

#[cold]
fn push_run_slow(out: &mut String, whole: &str, run: Range<usize>, last: u8) {
    out.push_str(&whole[run]);
    out.push(last.into());
}

/// Whether `byte` is the first byte of a character in UTF-8.
#[inline]
fn starts_char(byte: u8) -> bool {
    !(0x80..0xc0).contains(&byte)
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
    #[should_panic = "char boundary"]
    fn a_run_cannot_end_inside_a_character() {
        super::push_run(&mut String::new(), &"é".repeat(100), 0..3, b'!');
    }

    #[test]
    fn appending_agrees_with_push_str() {
        let whole = "aé€𝄞".repeat(20);
        for start in 0..=whole.len() {
            for end in start..=whole.len() {
                let Some(line) = whole.get(start..end) else { continue };
                let mut out = String::from("é");
                super::push_line(&mut out, &whole, line);
                super::push_spaces(&mut out, line.len());
                super::push_run(&mut out, &whole, start..end, b'!');
                assert_eq!(out, format!("é{line}{}{line}!", " ".repeat(line.len())));
            }
        }
    }
}
