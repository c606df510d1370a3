//! The vector twin of [`Set::contains`].
#![allow(unsafe_code)]

use core::arch::x86_64::{
    _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8,
    _mm_setzero_si128, _mm_sub_epi8,
};

use super::Set;

#[inline(always)]
pub(super) fn first_in(set: Set, chunk: &[u8; 16]) -> Option<usize> {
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
    let members = if set.inverted { listed ^ 0xffff } else { listed };
    (members != 0).then(|| members.trailing_zeros() as usize)
}
