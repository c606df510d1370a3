/// Most lines of text are no longer than this.
pub(super) const LINE: usize = 64;

/// A set of bytes to search for, sixteen at a time.
///
/// Sets are constants and their methods are always inlined, so each search compiles to just the
/// comparisons that its set needs. A closure in here could keep a set from being folded.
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
        while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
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

    /// As `find`, for a member that is about a line of text away. One wide step nearly always
    /// reaches it, where a loop's varying count would be mispredicted.
    #[inline(always)]
    pub fn find_far(self, bytes: &[u8], from: usize) -> usize {
        let Some(window) = bytes.get(from..).and_then(<[u8]>::first_chunk::<LINE>) else {
            return self.find(bytes, from);
        };
        match self.first_in(window) {
            Some(offset) => from + offset,
            None => self.find(bytes, from + LINE),
        }
    }

    /// Whether `bytes` holds a member. Loads overlap, so that short input needs no byte loop.
    #[inline(always)]
    pub fn any(self, bytes: &[u8]) -> bool {
        if let Some(last) = bytes.last_chunk::<16>() {
            for chunk in bytes.as_chunks::<16>().0 {
                if self.first_in(chunk).is_some() {
                    return true;
                }
            }
            return self.first_in(last).is_some();
        }
        let word = if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            u128::from(u64::from_le_bytes(head)) | u128::from(u64::from_le_bytes(tail)) << 64
        } else if let (Some(&head), Some(&tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let half =
                u64::from(u32::from_le_bytes(head)) | u64::from(u32::from_le_bytes(tail)) << 32;
            u128::from(half) | u128::from(half) << 64
        } else {
            let [first, ..] = *bytes else { return false };
            return self.contains(first)
                | self.contains(bytes[bytes.len() / 2])
                | self.contains(bytes[bytes.len() - 1]);
        };
        self.first_in(&word.to_le_bytes()).is_some()
    }

    #[inline(always)]
    fn first_in<const N: usize>(self, chunk: &[u8; N]) -> Option<usize> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return super::sse2::first_in(self, chunk);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        return super::neon::first_in(self, chunk);
        #[allow(unreachable_code, reason = "it is reached on the other targets")]
        self.first_in_portably(chunk)
    }

    /// A chunk has no early exit, so that compilers turn it into the target's own vector code.
    #[inline(always)]
    fn first_in_portably(self, bytes: &[u8]) -> Option<usize> {
        bytes.as_chunks::<16>().0.iter().enumerate().find_map(|(index, chunk)| {
            let hits = u128::from_le_bytes(chunk.map(|byte| u8::from(self.contains(byte))));
            (hits != 0).then(|| 16 * index + hits.trailing_zeros() as usize / 8)
        })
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
            for (len, at) in
                (1..40).chain([63, 64, 65, 83]).flat_map(|len| (0..len).map(move |at| (len, at)))
            {
                for byte in 0..=255 {
                    let mut bytes = alloc::vec![filler; len];
                    bytes[at] = byte;
                    let first = bytes.iter().position(|&byte| set.contains(byte));
                    assert_eq!(set.find(&bytes, 0), first.unwrap_or(len));
                    assert_eq!(set.find(&bytes, at + 1), len);
                    assert_eq!(set.any(&bytes), first.is_some());
                    assert_eq!(set.find_far(&bytes, 0), first.unwrap_or(len));
                    if let Some(chunk) = bytes.first_chunk::<32>() {
                        assert_eq!(set.first_in(chunk), set.first_in_portably(chunk));
                    }
                }
            }
        }
    }
}
