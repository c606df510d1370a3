//! The vector twin of [`Set::contains`] on aarch64.
#![allow(unsafe_code)]

use core::arch::aarch64::{
    vceqq_u8, vcleq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8, vreinterpret_u64_u8,
    vreinterpretq_u16_u8, vshrn_n_u16, vsubq_u8,
};

use super::Set;

/// The offset of the first member in 16, 32, 48 or 64 bytes.
#[inline(always)]
pub(super) fn first_in<const N: usize>(set: Set, bytes: &[u8; N]) -> Option<usize> {
    for (index, chunk) in bytes.as_chunks().0.iter().enumerate() {
        let found = members(set, chunk);
        if found != 0 {
            return Some(16 * index + found.trailing_zeros() as usize / 4);
        }
    }
    None
}

/// Four bits for each byte that is a member. NEON has no instruction that gathers one bit of each.
#[inline(always)]
fn members(set: Set, chunk: &[u8; 16]) -> u64 {
    // SAFETY: this module is compiled only where NEON is enabled, and the one load reads the
    // sixteen bytes of `chunk` and needs no alignment.
    let listed = unsafe {
        let input = vld1q_u8(chunk.as_ptr());
        let mut hits = vdupq_n_u8(0);
        for &byte in set.bytes {
            hits = vorrq_u8(hits, vceqq_u8(input, vdupq_n_u8(byte)));
        }
        for &(low, high) in set.ranges {
            let offset = vsubq_u8(input, vdupq_n_u8(low));
            hits = vorrq_u8(hits, vcleq_u8(offset, vdupq_n_u8(high - low)));
        }
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(hits))))
    };
    if set.inverted { !listed } else { listed }
}
