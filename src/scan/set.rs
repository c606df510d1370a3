/// A set of bytes to search for, sixteen at a time.
///
/// Sets are constants and their methods are always inlined, so each search compiles to just the
/// comparisons that its set needs.
#[derive(Clone, Copy)]
pub(crate) struct Set {
    pub(super) bytes: &'static [u8],
    pub(super) ranges: &'static [(u8, u8)],
    pub(super) inverted: bool,
}

impl Set {
    /// The given bytes, and those in the given inclusive ranges.
    pub const fn of(bytes: &'static [u8], ranges: &'static [(u8, u8)]) -> Self {
        Self { bytes, ranges, inverted: false }
    }

    /// Every other byte.
    pub const fn except(bytes: &'static [u8], ranges: &'static [(u8, u8)]) -> Self {
        Self { bytes, ranges, inverted: true }
    }

    #[inline(always)]
    pub fn contains(self, byte: u8) -> bool {
        let mut listed = false;
        for &member in self.bytes {
            listed |= byte == member;
        }
        for &(low, high) in self.ranges {
            listed |= byte.wrapping_sub(low) <= high - low;
        }
        listed != self.inverted
    }

    /// The index of the first member at or after `from`, or the length of `bytes`.
    #[inline(always)]
    pub fn find(self, bytes: &[u8], from: usize) -> usize {
        let mut at = from;
        while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            if let Some(offset) = self.first_in(chunk) {
                return at + offset;
            }
            at += 16;
        }
        while at < bytes.len() && !self.contains(bytes[at]) {
            at += 1;
        }
        at.min(bytes.len())
    }

    /// Whether `bytes` holds a member. Loads overlap, so that short input needs no byte loop.
    #[inline(always)]
    pub fn any(self, bytes: &[u8]) -> bool {
        if let Some(last) = bytes.last_chunk() {
            let (chunks, _) = bytes.as_chunks();
            return chunks.iter().any(|chunk| self.first_in(chunk).is_some())
                || self.first_in(last).is_some();
        }
        let word = if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            u128::from(u64::from_le_bytes(head)) | u128::from(u64::from_le_bytes(tail)) << 64
        } else if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let half =
                u64::from(u32::from_le_bytes(head)) | u64::from(u32::from_le_bytes(tail)) << 32;
            u128::from(half) | u128::from(half) << 64
        } else {
            return bytes.iter().any(|&byte| self.contains(byte));
        };
        self.first_in(&word.to_le_bytes()).is_some()
    }

    #[inline(always)]
    fn first_in(self, chunk: &[u8; 16]) -> Option<usize> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return super::sse2::first_in(self, chunk);
        #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
        return self.first_in_portably(chunk);
    }

    /// The loop has no early exit, so that compilers turn it into the target's own vector code.
    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn first_in_portably(self, chunk: &[u8; 16]) -> Option<usize> {
        let hits = u128::from_le_bytes(chunk.map(|byte| u8::from(self.contains(byte))));
        (hits != 0).then(|| hits.trailing_zeros() as usize / 8)
    }
}

#[cfg(test)]
mod tests {
    use super::Set;

    #[test]
    fn vector_search_agrees_with_a_byte_loop() {
        let sets = [
            (Set::of(b"\"\\", &[(0, 0x1f)]), b'a'),
            (Set::of(b"\xff", &[(0x7f, 0x80)]), b'a'),
            (Set::except(b"_", &[(b'a', b'z'), (b'0', b'9')]), b'a'),
            (Set::except(b" ", &[]), b' '),
        ];
        for (set, filler) in sets {
            for (len, at) in (1..40).flat_map(|len| (0..len).map(move |at| (len, at))) {
                for byte in 0..=255 {
                    let mut bytes = alloc::vec![filler; len];
                    bytes[at] = byte;
                    let first = bytes.iter().position(|&byte| set.contains(byte));
                    assert_eq!(set.find(&bytes, 0), first.unwrap_or(len));
                    assert_eq!(set.find(&bytes, at + 1), len);
                    assert_eq!(set.any(&bytes), first.is_some());
                    if let Some(chunk) = bytes.first_chunk() {
                        assert_eq!(set.first_in(chunk), set.first_in_portably(chunk));
                    }
                }
            }
        }
    }
}
