//! The search for a member of a [`Set`] on x86-64, which tests sixteen bytes at once with SSE2.
//!
//! It must agree with [`Set::contains`], and a test in `set.rs` checks that.
#![allow(unsafe_code)]

use core::arch::x86_64::{
    _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
    _mm_setzero_si128, _mm_sub_epi8,
};

use super::set::{CHUNK_LEN, Set};

/// The [`member_mask`] of a chunk in which every byte is a member.
const FULL_MASK: u32 = 0xffff;

/// The offset of the first member of `set` in a window of 16, 32, 48 or 64 bytes.
#[inline(always)]
pub(super) fn first_in<const N: usize>(set: Set, window: &[u8; N]) -> Option<usize> {
    // The masks of all chunks are joined, so that no branch depends on which has the member.
    let mask = window_mask(set, window);
    (mask != 0).then(|| mask.trailing_zeros() as usize)
}

/// The [`member_mask`] of a window of 16, 32, 48 or 64 bytes.
#[inline(always)]
pub(super) fn window_mask<const N: usize>(set: Set, window: &[u8; N]) -> u64 {
    let mut mask = 0_u64;
    for (index, chunk) in window.as_chunks().0.iter().enumerate() {
        mask |= u64::from(member_mask(set, chunk)) << (CHUNK_LEN * index);
    }
    mask
}

/// A mask with one bit set for each byte of `chunk` that is in `set`, the first byte lowest. For
/// the set of `,` and a chunk that starts with `a,b,`, it ends in `0b1010`.
#[inline(always)]
fn member_mask(set: Set, chunk: &[u8; CHUNK_LEN]) -> u32 {
    // SAFETY: this module is compiled only where SSE2 is enabled, and the one load reads the
    // sixteen bytes of `chunk` and needs no alignment.
    let listed = unsafe {
        let input = _mm_loadu_si128(chunk.as_ptr().cast());

        // A byte of `hits` is 0xff where the input has a listed byte, and 0 elsewhere.
        let mut hits = _mm_setzero_si128();
        for &byte in set.bytes {
            hits = _mm_or_si128(hits, _mm_cmpeq_epi8(input, _mm_set1_epi8(byte.cast_signed())));
        }
        for &(low, high) in set.ranges {
            // SSE2 has no unsigned `<=`, so `offset <= width` is `min(offset, width) == offset`.
            let width = _mm_set1_epi8((high - low).cast_signed());
            let offset = _mm_sub_epi8(input, _mm_set1_epi8(low.cast_signed()));
            hits = _mm_or_si128(hits, _mm_cmpeq_epi8(offset, _mm_min_epu8(offset, width)));
        }

        _mm_movemask_epi8(hits).cast_unsigned()
    };
    if set.inverted { listed ^ FULL_MASK } else { listed }
}
