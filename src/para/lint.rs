//! Warnings about valid Para that almost surely means something else than its writer thinks.
//!
//! Both are about arithmetic. `day is 2030-10-15` gives 2005, and `share :: float is 1/2` gives 0.0.

use alloc::vec::Vec;
use core::ops::Range;

use super::lower::Evaluator;
use super::parse;
use crate::error::{Error, ErrorKind, format, words};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag, joined_numbers};

/// Warns if `node` is a date or range without quotes.
#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    if node.tag() == Tag::Operation { joined_numbers(node) } else { None }
}

/// Warns about each integer division that drops a remainder on the way into a float.
///
/// That depends on the values and types of variables, so a document with a division is run again.
pub(super) fn integer_divisions(syntax: &SyntaxTree<'_>, options: &Options) -> Vec<Error> {
    if !syntax.elements().any(|node| node.tag() == Tag::Operator && node.text() == "/") {
        return Vec::new();
    }

    let max_errors = options.errors_to_collect();
    let Ok(mut evaluator) = Evaluator::new(syntax.cursor, options, max_errors) else {
        return Vec::new();
    };
    evaluator.truncated_floats = Some(Vec::new());
    parse::document(syntax.cursor, options, max_errors, &mut evaluator);

    let mut warnings = Vec::new();
    for span in &evaluator.truncated_floats.unwrap_or_default() {
        warnings.push(integer_division(syntax.cursor.text, span.clone()));
    }
    warnings
}

fn integer_division(text: &str, span: Range<usize>) -> Error {
    let message = format!(
        "{} divides integers, so the float gets no fraction from it",
        words::in_backticks(&text[span.clone()])
    );
    Error::new(ErrorKind::IntegerDivision, message)
        .with_hint("make an operand a float, as in `1.0 * a / b`, or divide into an `int` first")
        .at(span)
}
