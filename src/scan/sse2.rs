//! The vector twin of [`Set::contains`] on x86-64.
#![allow(unsafe_code)]

use core::arch::x86_64::{
    _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
    _mm_setzero_si128, _mm_sub_epi8,
};

use super::Set;

/// The offset of the first member in 16, 32, 48 or 64 bytes.
#[inline(always)]
pub(super) fn first_in<const N: usize>(set: Set, bytes: &[u8; N]) -> Option<usize> {
    let mut found = 0_u64;
    for (index, chunk) in bytes.as_chunks().0.iter().enumerate() {
        found |= u64::from(members(set, chunk)) << (16 * index);
    }
    (found != 0).then(|| found.trailing_zeros() as usize)
}

/// One bit for each byte that is a member.
#[inline(always)]
fn members(set: Set, chunk: &[u8; 16]) -> u32 {
    // SAFETY: this module is compiled only where SSE2 is enabled, and the one load reads the
    // sixteen bytes of `chunk` and needs no alignment.
    let listed = unsafe {
        let input = _mm_loadu_si128(chunk.as_ptr().cast());
        let mut hits = _mm_setzero_si128();
        for &byte in set.bytes {
            hits = _mm_or_si128(hits, _mm_cmpeq_epi8(input, _mm_set1_epi8(byte.cast_signed())));
        }
        for &(low, high) in set.ranges {
            let offset = _mm_sub_epi8(input, _mm_set1_epi8(low.cast_signed()));
            let clamped = _mm_min_epu8(offset, _mm_set1_epi8((high - low).cast_signed()));
            hits = _mm_or_si128(hits, _mm_cmpeq_epi8(offset, clamped));
        }
        _mm_movemask_epi8(hits)
    };
    if set.inverted { listed ^ 0xffff } else { listed }.cast_unsigned()
}
