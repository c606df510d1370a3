use alloc::string::String;

/// Appends `width` spaces. A copy of fixed size that is then cut back is far cheaper than one of
/// varying size, which would be a call to `memcpy`.
#[inline(always)]
pub(crate) fn indent(out: &mut String, width: usize) {
    const SPACES: &str = "                                ";
    let end = out.len() + width;
    out.push_str(SPACES);
    while out.len() < end {
        out.push_str(SPACES);
    }
    out.truncate(end);
}

/// Enough for a typical configuration file without growing.
pub(crate) const FIRST_CAPACITY: usize = 1024;
