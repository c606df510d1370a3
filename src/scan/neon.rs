//! The search for a member of a [`Set`] on aarch64, which tests sixteen bytes at once with NEON.
//!
//! It must agree with [`Set::contains`], and a test in `set.rs` checks that.
#![allow(unsafe_code)]

use core::arch::aarch64::{
    vceqq_u8, vcleq_u8, vdupq_n_u8, vget_lane_u64, vld1q_u8, vorrq_u8, vreinterpret_u64_u8,
    vreinterpretq_u16_u8, vshrn_n_u16, vsubq_u8,
};

use super::set::{CHUNK_LEN, Set};

/// How many bits of a [`member_mask`] stand for one byte.
const BITS_PER_BYTE: usize = 4;

/// The offset of the first member of `set` in a window of 16, 32, 48 or 64 bytes.
#[inline(always)]
pub(super) fn first_in<const N: usize>(set: Set, window: &[u8; N]) -> Option<usize> {
    for (index, chunk) in window.as_chunks().0.iter().enumerate() {
        let mask = member_mask(set, chunk);
        if mask != 0 {
            return Some(CHUNK_LEN * index + mask.trailing_zeros() as usize / BITS_PER_BYTE);
        }
    }
    None
}

/// A mask with four bits set for each byte of `chunk` that is in `set`, the first byte lowest. For
/// the set of `,` and a chunk that starts with `a,b,`, it ends in `0xf0f0`.
#[inline(always)]
fn member_mask(set: Set, chunk: &[u8; CHUNK_LEN]) -> u64 {
    // SAFETY: this module is compiled only where NEON is enabled, and the one load reads the
    // sixteen bytes of `chunk` and needs no alignment.
    let listed = unsafe {
        let input = vld1q_u8(chunk.as_ptr());

        // A byte of `hits` is 0xff where the input has a listed byte, and 0 elsewhere.
        let mut hits = vdupq_n_u8(0);
        for &byte in set.bytes {
            hits = vorrq_u8(hits, vceqq_u8(input, vdupq_n_u8(byte)));
        }
        for &(low, high) in set.ranges {
            let offset = vsubq_u8(input, vdupq_n_u8(low));
            hits = vorrq_u8(hits, vcleq_u8(offset, vdupq_n_u8(high - low)));
        }

        // NEON has no instruction that gathers one bit of each byte. Narrowing each pair of bytes
        // to its middle eight bits keeps four of each.
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(hits))))
    };
    if set.inverted { !listed } else { listed }
}
