//! Searches in the bytes of a line, which need not be UTF-8.

/// Returns how many bytes at the start of `bytes` pass `test`.
#[inline]
pub(crate) fn run_len(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let mut len = 0;
    while len < bytes.len() && test(bytes[len]) {
        len += 1;
    }
    len
}

/// Returns where `needle` first occurs in `bytes`. Unlike `memmem::find`, this is not inlined, and
/// so is compiled once.
#[inline(never)]
pub(crate) fn find_bytes(bytes: &[u8], needle: &[u8]) -> Option<usize> {
    memchr::memmem::find(bytes, needle)
}
