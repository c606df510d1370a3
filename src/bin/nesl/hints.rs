//! Keeps a hint from naming a flag that the running command lacks.
//!
//! The library does not know which command has called it. Where an option is a way out, its hint
//! gives the flag in brackets after the option, and it separates the ways out by `, or `.

use nesl::Error;

const BETWEEN_WAYS_OUT: &str = ", or ";

/// The error without the ways out that need a flag other than `flags`, which have no dashes.
pub fn keep_to_flags(error: Error, flags: &[&str]) -> Error {
    let Some(hint) = error.hint() else { return error };
    let usable: Vec<&str> = hint
        .split(BETWEEN_WAYS_OUT)
        .filter(|way_out| flag_of(way_out).is_none_or(|flag| flags.contains(&flag)))
        .collect();
    let usable = usable.join(BETWEEN_WAYS_OUT);
    if usable == hint { error } else { error.with_hint(usable) }
}

/// The `extend` of "`Options::extensions` (`--extend`) allows null".
fn flag_of(way_out: &str) -> Option<&str> {
    let after_option = way_out.strip_prefix("`Options::")?.split_once(" (`--")?.1;
    Some(after_option.split_once('`')?.0)
}
