//! Compares short slices without a call to `memcmp`.

/// The length up to which [`same_bytes`] makes no call.
pub(crate) const MAX_SHORT_LEN: usize = 32;

/// Whether `a == b`.
///
/// Two loads of a fixed size cover a short slice if they may overlap: `partitions` is compared as
/// `partitio` and `rtitions`.
// Where the length is known to be short, inlining leaves no call, and so no registers to save.
#[inline(always)]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    let len = a.len();
    if len != b.len() {
        false
    } else if len < 4 {
        len == 0 || (a[0] == b[0] && a[len / 2] == b[len / 2] && a[len - 1] == b[len - 1])
    } else if len <= 8 {
        a[..4] == b[..4] && a[len - 4..] == b[len - 4..]
    } else if len <= 16 {
        a[..8] == b[..8] && a[len - 8..] == b[len - 8..]
    } else if len <= MAX_SHORT_LEN {
        a[..16] == b[..16] && a[len - 16..] == b[len - 16..]
    } else {
        a == b
    }
}

#[cfg(test)]
mod tests {
    use super::same_bytes;

    #[test]
    fn a_difference_in_any_byte_is_found() {
        let original = [b'a'; 40];
        for len in 0..original.len() {
            assert!(same_bytes(&original[..len], &original[..len]));
            assert!(!same_bytes(&original[..len], &original[..=len]));
            for at in 0..len {
                let mut changed = original;
                changed[at] = b'b';
                assert!(!same_bytes(&original[..len], &changed[..len]), "{at} of {len}");
            }
        }
    }
}
