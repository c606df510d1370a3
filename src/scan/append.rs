//! Appending short text of varying length. One copy of a fixed size, of which only a part counts,
//! is much faster than a call to `memcpy`.
#![allow(unsafe_code)]

use alloc::string::String;

use super::set::LINE;

/// Appends `part`, the start of which is also the start of `window`.
#[inline(always)]
fn push_prefix<const N: usize>(out: &mut String, window: &[u8; N], part: &str) {
    assert!(part.len() <= N && core::ptr::eq(window.as_ptr(), part.as_ptr()));
    // SAFETY: the bytes that stay are those of `part`, as just asserted, so the string stays
    // UTF-8. Nothing can panic between the copy and the cut.
    let bytes = unsafe { out.as_mut_vec() };
    let end = bytes.len() + part.len();
    bytes.extend_from_slice(window);
    bytes.truncate(end);
}

/// Appends `line`, a slice of `whole`.
#[inline(always)]
pub(crate) fn push_line(out: &mut String, whole: &str, line: &str) {
    match whole.as_bytes()[super::range_in(whole, line).start..].first_chunk::<LINE>() {
        Some(window) if line.len() <= LINE => push_prefix(out, window, line),
        _ => out.push_str(line),
    }
}

/// Appends `width` spaces.
#[inline(always)]
pub(crate) fn push_spaces(out: &mut String, width: usize) {
    const STEP: usize = 32;
    let spaces = "                                ";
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
        for (start, end) in
            (0..=whole.len()).flat_map(|start| (start..=whole.len()).map(move |end| (start, end)))
        {
            let Some(line) = whole.get(start..end) else { continue };
            let mut out = String::from("é");
            super::push_line(&mut out, &whole, line);
            super::push_spaces(&mut out, line.len());
            assert_eq!(out, format!("é{line}{}", " ".repeat(line.len())));
        }
    }
}
