//! Random edits of random texts, held against a plain value.

use crate::support::edit_model::editing_holds;
use crate::support::seeds;

#[test]
fn edits_agree_with_the_model() {
    let mut made = 0;
    let mut refused = 0;
    for rng in seeds(600) {
        let tally = editing_holds(rng);
        made += tally.made;
        refused += tally.refused;
    }
    assert!(refused * 20 < made, "{refused} edits were refused, and {made} were made");
}
