//! Inputs on which a fuzz target has once failed.

use nesl::Format::{self, *};

use crate::support::{data, laws};

const READ: &[(Format, &str)] = &[(Nesl, "[1, :a /Ѡ\n"), (Jspl, "a: 1\n["), (Les, " . >.\n!2")];

/// A text, and the value to save into it as JSPL.
const SAVED: &[(Format, &str, &str)] = &[
    (Les, "()", "[1]"),
    (Para, "a is 1\nb :: int is a\nb is 2\n", "a: text; b: 2"),
    (Jspl, "\na: 1\r", "a: 1; b: 2"),
    (Jspl, "a: [1\n,]\n;", "a: []"),
    (Jspl, "a: 1\n;", ""),
    (Les, "(;)", "[true]"),
    (Les, ";// nothing", "e: 1"),
    (Les, "m[i, j]", r#""_[]": [i, j]; c: 1"#),
    (Jspl, "$home", r#""$": [1]; b: 2"#),
    (Les, "if n > 0 { };", r#"if: [{ ">": [[1], 0] }, {}]"#),
];

#[test]
fn reading() {
    for &(format, text) in READ {
        laws::reading_holds(format, text);
    }
}

#[test]
fn saving() {
    for &(format, text, value) in SAVED {
        laws::updating_holds(format, text, &data(value)).unwrap().unwrap();
    }
}

#[test]
fn the_last_error_comes_just_before_the_next_block() {
    let lines = "x\n".repeat(101);
    laws::reading_holds(Block, &format!("<<<<<<<<<nesl\n{{\n{lines}<<<<<<<<<nesl\n{{\n"));
    laws::reading_holds(Heredoc, &format!("#!nesl [@a: ab]\n{lines}#!nesl [@a: cd]\nx\n"));
}
