//! Searches for the next byte of a [`Set`], such as the end of a key or of a string.
//!
//! This file cuts the text into windows of a fixed size. `sse2.rs` and `neon.rs` search one window
//! with vector instructions, and other targets use the portable version here.

/// How many bytes one vector instruction tests.
pub(super) const CHUNK_LEN: usize = 16;

/// How many bytes one mask describes, with a bit for each. Most lines of text are no longer.
pub(super) const MASK_LEN: usize = u64::BITS as usize;

/// A set of bytes to search for, sixteen at a time.
///
/// Sets are constants and their methods are always inlined, so the loops over `bytes` and `ranges`
/// vanish, and each search compiles to just the comparisons that its set needs. Avoid closures in
/// the methods: one that is not inlined would keep the set from being folded.
#[derive(Clone, Copy)]
pub(crate) struct Set {
    pub(super) bytes: &'static [u8],
    /// Inclusive ranges, each as its lowest and its highest byte.
    pub(super) ranges: &'static [(u8, u8)],
    /// Whether the members are the bytes that `bytes` and `ranges` do not list.
    pub(super) inverted: bool,
}

impl Set {
    /// The set of `bytes` and of the inclusive `ranges`. For example,
    /// `Set::of(b"_", &[(b'a', b'z')])` has the underscore and the small letters.
    pub const fn of(bytes: &'static [u8], ranges: &'static [(u8, u8)]) -> Self {
        Self { bytes, ranges, inverted: false }
    }

    /// The set of all bytes other than `bytes` and the inclusive `ranges`. Searching for it finds
    /// the end of a run of those.
    pub const fn except(bytes: &'static [u8], ranges: &'static [(u8, u8)]) -> Self {
        Self { bytes, ranges, inverted: true }
    }

    /// Whether `byte` is a member.
    #[inline(always)]
    pub fn contains(self, byte: u8) -> bool {
        // There is no early return, so that the test has no branches.
        let mut is_listed = false;
        for &listed in self.bytes {
            is_listed |= byte == listed;
        }
        for &(low, high) in self.ranges {
            // A byte below `low` wraps around to a large one, so one comparison tests both ends.
            is_listed |= byte.wrapping_sub(low) <= high - low;
        }
        is_listed != self.inverted
    }

    /// The index of the first member at or after `from`, or else the length of `bytes`.
    #[inline(always)]
    pub fn find(self, bytes: &[u8], from: usize) -> usize {
        let Some(rest) = bytes.get(from..) else { return bytes.len() };
        if let Some(offset) = self.find_in_chunks(rest) {
            return from + offset;
        }

        // Less than a chunk is left.
        let mut at = bytes.len() - rest.len() % CHUNK_LEN;
        while at < bytes.len() && !self.contains(bytes[at]) {
            at += 1;
        }
        at
    }

    /// Like [`Self::find`], but gives up when less than a chunk of `bytes` is left. This is less
    /// code, for a fast path that has a general one to fall back on.
    #[inline(always)]
    pub fn try_find(self, bytes: &[u8], from: usize) -> Option<usize> {
        // Most searches end in the first chunk, which is therefore spared the set-up of the loop.
        let (chunk, rest) = bytes.get(from..)?.split_first_chunk::<CHUNK_LEN>()?;
        if let Some(offset) = self.first_in(chunk) {
            return Some(from + offset);
        }
        Some(from + CHUNK_LEN + self.find_in_chunks(rest)?)
    }

    /// The index of the first member in the whole chunks of `bytes`.
    #[inline(always)]
    fn find_in_chunks(self, mut bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            let (chunk, rest) = bytes.split_first_chunk::<CHUNK_LEN>()?;
            if let Some(offset) = self.first_in(chunk) {
                return Some(at + offset);
            }
            at += CHUNK_LEN;
            bytes = rest;
        }
    }

    /// Like [`Self::find`], but faster for a member that is about a line of text away.
    ///
    /// For lines of 20, 55 and 40 bytes, the loop of `find` runs 2, 4 and 3 times, which the
    /// processor mispredicts. One step over 64 bytes reaches the end of each.
    #[inline(always)]
    pub fn find_far(self, bytes: &[u8], from: usize) -> usize {
        let Some(window) = bytes.get(from..).and_then(<[u8]>::first_chunk::<MASK_LEN>) else {
            return self.find(bytes, from);
        };
        match self.first_in(window) {
            Some(offset) => from + offset,
            None => self.find(bytes, from + MASK_LEN),
        }
    }

    /// Whether `bytes` holds a member.
    ///
    /// Writers ask this of keys and strings, most of which are short. Testing a byte twice does no
    /// harm, so loads that overlap take the place of a loop over single bytes:
    ///
    /// ```text
    /// bytes          tested as
    /// abcdefghijk    abcdefgh defghijk
    /// abcde          abcd bcde abcd bcde
    /// ab             a b b
    /// ```
    #[inline(always)]
    pub fn any(self, bytes: &[u8]) -> bool {
        if let Some(last_chunk) = bytes.last_chunk::<CHUNK_LEN>() {
            for chunk in bytes.as_chunks::<CHUNK_LEN>().0 {
                if self.first_in(chunk).is_some() {
                    return true;
                }
            }
            return self.first_in(last_chunk).is_some();
        }

        let chunk = if let Some(&head) = bytes.first_chunk::<8>()
            && let Some(&tail) = bytes.last_chunk::<8>()
        {
            u128::from(u64::from_le_bytes(head)) | u128::from(u64::from_le_bytes(tail)) << 64
        } else if let Some(&head) = bytes.first_chunk::<4>()
            && let Some(&tail) = bytes.last_chunk::<4>()
        {
            // The other half is a copy and not zeros, because 0 may be a member.
            let half =
                u64::from(u32::from_le_bytes(head)) | u64::from(u32::from_le_bytes(tail)) << 32;
            u128::from(half) | u128::from(half) << 64
        } else {
            let [first, ..] = *bytes else { return false };
            return self.contains(first)
                | self.contains(bytes[bytes.len() / 2])
                | self.contains(bytes[bytes.len() - 1]);
        };
        self.first_in(&chunk.to_le_bytes()).is_some()
    }

    /// A mask with one bit for each byte of `window` that is a member, the first byte lowest. The
    /// window has 16, 32, 48 or 64 bytes.
    #[inline(always)]
    pub(super) fn mask<const N: usize>(self, window: &[u8; N]) -> u64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return super::sse2::window_mask(self, window);
        #[allow(unreachable_code, reason = "it is reached on the other targets")]
        self.mask_portably(window)
    }

    /// [`Self::mask`] for the targets that have no instruction to gather one bit of each byte.
    #[inline(always)]
    fn mask_portably<const N: usize>(self, window: &[u8; N]) -> u64 {
        // Multiplying by this moves the lowest bit of each of eight bytes into the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;

        // All bytes are tested first, so that the compiler can vectorize the tests.
        let mut hits = [0; N];
        for index in 0..N {
            hits[index] = u8::from(self.contains(window[index]));
        }

        let mut mask = 0;
        for (index, &word) in hits.as_chunks::<8>().0.iter().enumerate() {
            let bits = u64::from_le_bytes(word).wrapping_mul(GATHER) >> 56;
            mask |= bits << (8 * index);
        }
        mask
    }

    /// The offset of the first member in a window of 16, 32, 48 or 64 bytes.
    #[inline(always)]
    fn first_in<const N: usize>(self, window: &[u8; N]) -> Option<usize> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return super::sse2::first_in(self, window);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        return super::neon::first_in(self, window);
        #[allow(unreachable_code, reason = "it is reached on the other targets")]
        self.first_in_portably(window)
    }

    /// [`Self::first_in`] for the targets that have no vector code of their own here.
    #[inline(always)]
    fn first_in_portably(self, window: &[u8]) -> Option<usize> {
        for (index, chunk) in window.as_chunks::<CHUNK_LEN>().0.iter().enumerate() {
            // All bytes of a chunk are tested, so that the compiler can vectorize the tests.
            let hits = u128::from_le_bytes(chunk.map(|byte| u8::from(self.contains(byte))));
            if hits != 0 {
                return Some(CHUNK_LEN * index + hits.trailing_zeros() as usize / 8);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::Set;

    #[test]
    fn vector_search_agrees_with_a_byte_loop() {
        // Each set comes with a filler that is not one of its members.
        let sets = [
            (Set::of(b"\"\\", &[(0, 0x1f)]), b'a'),
            (Set::of(b"\xff", &[(0x7f, 0x80)]), b'a'),
            (Set::except(b"_", &[(b'a', b'z'), (b'0', b'9')]), b'a'),
            (Set::except(b" ", &[]), b' '),
        ];
        for (set, filler) in sets {
            for len in (1..40).chain([63, 64, 65, 83]) {
                for at in 0..len {
                    check_every_byte_at(set, &mut alloc::vec![filler; len], at);
                }
            }
        }
    }

    #[test]
    fn a_mask_has_one_bit_for_each_member() {
        let set = Set::of(b",", &[]);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let expected = rng.u64(..);
            let window: [u8; 64] = core::array::from_fn(|at| b"a,"[(expected >> at & 1) as usize]);
            assert_eq!(set.mask(&window), expected);
            assert_eq!(set.mask_portably(&window), expected);
        }
    }

    /// Puts each byte in turn at `at` in `bytes`, which has no member elsewhere, and searches.
    fn check_every_byte_at(set: Set, bytes: &mut [u8], at: usize) {
        let len = bytes.len();
        for byte in 0..=255 {
            bytes[at] = byte;
            let first = bytes.iter().position(|&byte| set.contains(byte));
            assert_eq!(set.find(bytes, 0), first.unwrap_or(len));
            assert_eq!(set.find(bytes, at + 1), len);
            assert_eq!(set.try_find(bytes, 0), first.filter(|&at| at < len - len % 16));
            assert_eq!(set.any(bytes), first.is_some());
            assert_eq!(set.find_far(bytes, 0), first.unwrap_or(len));
            if let Some(chunk) = bytes.first_chunk::<32>() {
                assert_eq!(set.first_in(chunk), set.first_in_portably(chunk));
            }
        }
    }
}
