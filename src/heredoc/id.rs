//! Chooses the ID of a block that is being written.
//!
//! The ID must not occur in the block's content, or a line of a body could be taken for its
//! terminator. It is derived from a hash of the content, so the same value always gives the same
//! text. The label `three-char-SHA-256` is only a convention: nothing checks an ID against a hash.

use alloc::string::String;

use super::lex::ID_LEN;
use crate::split::find_bytes;

const ALPHABET: &[u8; 36] = b"abcdefghijklmnopqrstuvwxyz0123456789";
const USUAL_LEN: usize = 3;
/// After this many candidates that all occur in the content, the next ones are a character longer.
const ATTEMPTS_PER_LEN: usize = 32;
/// 2⁶⁴ divided by the golden ratio, the usual multiplier for spreading the bits of a hash.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Returns an ID that is derived from `content` and does not occur in it. It has three characters
/// unless the content is so large and varied that it holds most IDs of that length.
pub(super) fn id_for(content: &str) -> String {
    let mut state = hash(content.as_bytes());
    let mut id = String::new();
    let mut attempts = 0;
    loop {
        let len = (USUAL_LEN + attempts / ATTEMPTS_PER_LEN).min(*ID_LEN.end());
        for _ in 0..len {
            state = mix(state, 1);
            // The high bits of a product are mixed better than the low ones.
            id.push(char::from(ALPHABET[(state >> 40) as usize % ALPHABET.len()]));
        }

        if find_bytes(content.as_bytes(), id.as_bytes()).is_none() {
            return id;
        }
        id.clear();
        attempts += 1;
    }
}

/// Hashes `bytes` eight at a time, with the same result on every platform.
fn hash(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks::<8>();
    let mut state = 1;
    for &word in words {
        state = mix(state, u64::from_le_bytes(word));
    }
    for &byte in rest {
        state = mix(state, u64::from(byte));
    }
    state
}

fn mix(state: u64, word: u64) -> u64 {
    (state.rotate_left(23) ^ word).wrapping_mul(GOLDEN_RATIO)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_content_always_gets_the_same_id() {
        assert_eq!(id_for("port = \"8080\"\n"), "bwm");
    }

    #[test]
    fn the_id_grows_if_the_content_holds_all_short_ones() {
        let mut content = String::new();
        for &first in ALPHABET {
            for &second in ALPHABET {
                for &third in ALPHABET {
                    content.extend([first, second, third, b' '].map(char::from));
                }
            }
        }
        assert_eq!(id_for(&content).len(), USUAL_LEN + 1);
    }
}
