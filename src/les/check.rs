//! Finds all that would keep a parsed text from loading as untyped data.
//!
//! `[1, , 2]` and `{ 5; }` are valid LES code, but have no value. Loading stops at the first such
//! fault. Checking a file reports them all, and has no type to load, so it walks the tree here.

use alloc::vec::Vec;

use super::loyc::{Loyc, Shape};
use crate::error::Error;
use crate::tree::Id;

/// Any integer of at most this many digits fits in 128 bits.
const SAFE_DIGITS: usize = 38;

/// Appends an error for each fault in the file's value.
pub(super) fn data_errors(loyc: &Loyc<'_>, errors: &mut Vec<Error>) {
    check_value(loyc, loyc.root_value(), errors);
}

fn check_value(loyc: &Loyc<'_>, id: Id, errors: &mut Vec<Error>) {
    match loyc.shape(id) {
        Shape::Entry { value, .. } => check_value(loyc, value, errors),
        Shape::Number(token) if token.len() > SAFE_DIGITS => {
            if let Err(error) = loyc.number_literal(token) {
                errors.push(error);
            }
        }
        Shape::Call(_) if loyc.is_block(id) => check_statements(loyc, id, errors),
        Shape::Call(_) => check_arguments(loyc, id, errors),
        _ => {}
    }
}

/// Checks a block, in which each statement must be an entry or a call.
fn check_statements(loyc: &Loyc<'_>, block: Id, errors: &mut Vec<Error>) {
    for &statement in loyc.args(block) {
        // The parser has reported a broken statement, and an empty one is allowed.
        if matches!(loyc.shape(statement), Shape::Broken) || loyc.is_missing(statement) {
            continue;
        }
        if loyc.entry(statement).is_none()
            && let Err(error) = loyc.statement_key(statement)
        {
            errors.push(error);
        } else {
            check_value(loyc, statement, errors);
        }
    }
}

/// Checks the arguments of a call, or the items of a list or tuple.
fn check_arguments(loyc: &Loyc<'_>, call: Id, errors: &mut Vec<Error>) {
    let arguments = loyc.args(call);
    for (index, &argument) in arguments.iter().enumerate() {
        if matches!(loyc.shape(argument), Shape::Broken) {
            continue;
        }
        if !loyc.is_missing(argument) {
            check_value(loyc, argument, errors);
            continue;
        }

        let is_trailing_comma = index + 1 == arguments.len() && loyc.is_sequence(call);
        if !is_trailing_comma {
            errors.push(loyc.missing_value(argument));
        }
    }
}
