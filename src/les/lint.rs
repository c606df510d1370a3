//! Warnings about valid LES that almost surely means something else.
//!
//! Much that other formats take as unquoted text is code in LES. `max-age`, `1.2.3` and
//! `2024-01-31` are operations, `30d` is a float, the `//` of a URL starts a comment, and `#` starts
//! none. `write.rs` and `print.rs` spell canonical text so that it gets none of these warnings.

use crate::error::{Error, ErrorKind, format, words};
use crate::syntax::{AsciiSearch, DIGITS, Node, Tag, foreign_keyword, joined_numbers};

/// An operation of this many bytes is not searched for a key or version. In a chain such as
/// `a-b-c-…`, each operation holds all earlier ones, so searching all would take quadratic time.
const LONG_OPERATION: usize = 100;

/// The words with which other languages go on with a statement, often on a line of their own.
const CONTINUATIONS: &[&str] =
    &["else", "elif", "elsif", "elseif", "catch", "except", "finally", "while", "until", "where"];

/// Returns the warning about one token or node of the syntax tree, if it deserves one.
#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    match node.tag() {
        Tag::Operation => {
            unmeant_operator(node).or_else(|| path_as_key(node)).or_else(|| joined_numbers(node))
        }
        Tag::Key | Tag::Name if is_meant_as_comment(node) => Some(hash_comment(node)),
        Tag::Name => foreign_keyword(node),
        Tag::Call => forgotten_semicolon(node),
        Tag::Number => days_suffix(node),
        Tag::Comment => url_cut_by_comment(node),
        _ => None,
    }
}

/// Warns about an operation that was meant as a key or a version.
fn unmeant_operator(operation: Node<'_>) -> Option<Error> {
    let parent = operation.parent()?;
    let is_key = parent.tag() == Tag::Operation
        && short_text(operation).is_some_and(is_hyphenated_word)
        && is_assigned_to(operation, parent);
    // `1.2.3.4.5` is two operations, and only the outer one gets a warning.
    let is_version = short_text(operation).is_some_and(is_dotted_numbers)
        && !short_text(parent).is_some_and(is_dotted_numbers);

    let (reading, hint) = if is_key {
        (
            "a subtraction, and not as a key",
            "put the key in double quotes, or spaces around `-` to subtract",
        )
    } else if is_version {
        (
            "numbers that the operator `.` joins",
            "put text in double quotes, or spaces around the operator",
        )
    } else {
        return None;
    };

    let message = format!("{} is read as {reading}", words::in_backticks(operation.text()));
    Some(Error::new(ErrorKind::UnmeantOperator, message).with_hint(hint).at(operation.span()))
}

/// Warns about `db.pool = 99;` and `ports[0] = 80;` among data, which change no other entry.
fn path_as_key(assignment: Node<'_>) -> Option<Error> {
    let target = assignment.members().next()?;
    let is_path = match target.tag() {
        Tag::Operation => target.child(Tag::Operator)?.text() == ".",
        Tag::Index => target.child(Tag::Operator).is_none(),
        _ => false,
    };
    if !is_path || !is_assigned_to(target, assignment) || !is_statement_of_data(assignment) {
        return None;
    }

    let message = format!(
        "{} is no key, so this is read as a call of the operator and sets nothing",
        words::in_backticks(target.text())
    );
    let hint =
        "nest the entry in `{ }`, put the key in double quotes, or write `@=(a, b)` for the call";
    Some(Error::new(ErrorKind::UnmeantOperator, message).with_hint(hint).at(target.span()))
}

/// Warns about a statement among data that lacks its `;`, and so takes the next line as arguments.
/// With `a { }` on one line and `b { }` on the next, the call is `a({ }, b, { })`.
fn forgotten_semicolon(call: Node<'_>) -> Option<Error> {
    let word = call.members().next()?;
    // A `#` that is meant as a comment has a warning of its own.
    if word.tag() != Tag::Name || word.text().starts_with('#') {
        return None;
    }

    let argument = unindented_argument(call)?;
    if !is_statement_of_data(call) {
        return None;
    }

    let message = format!(
        "no `;` ends the statement before, so this line is read as arguments of {}",
        words::in_backticks(word.text())
    );
    let warning = Error::new(ErrorKind::MissingComma, message)
        .with_hint("end that statement with `;`, or indent this line further to go on with it");
    Some(warning.at(argument.span()))
}

/// The first argument of `call` that looks like a statement and is indented no further than `call`.
fn unindented_argument(call: Node<'_>) -> Option<Node<'_>> {
    let indent_of = |node: Node<'_>| node.cursor().indentation(node.start()).len();
    // Finding the start of the line for each of many calls on one line would take quadratic time.
    let mut call_indent = None;
    call.members().find(|&argument| {
        argument.start() > call.start()
            && looks_like_statement(argument)
            && indent_of(argument) <= *call_indent.get_or_insert_with(|| indent_of(call))
    })
}

/// Whether an `argument` of a superexpression starts a line with a name or a key in quotes.
fn looks_like_statement(argument: Node<'_>) -> bool {
    let cursor = argument.cursor();
    let starts_with_name = cursor.rest().starts_with(|c: char| c.is_alphabetic() || c == '_');
    let is_quoted_entry = cursor.peek() == b'"' && argument.tag() == Tag::Operation;

    (starts_with_name || is_quoted_entry)
        && cursor.starts_line(cursor.pos)
        && !CONTINUATIONS.contains(&cursor.word())
}

/// Whether `node` is a statement of the file or of braces, with only entries and containers around
/// it. The statements in `if a { … }` are code.
fn is_statement_of_data(node: Node<'_>) -> bool {
    let is_data = |outer: Node<'_>| {
        matches!(outer.tag(), Tag::Entry | Tag::Entries | Tag::Object | Tag::Array | Tag::Document)
    };
    node.parent().is_some_and(|list| {
        matches!(list.tag(), Tag::Entries | Tag::Object) && list.ancestors().all(is_data)
    })
}

/// Whether `word` is a `#` that is meant to comment its statement out, as in `#port = 80;`
/// and `# port = 80;`. Code such as `#if a { … };` is meant as it is.
fn is_meant_as_comment(word: Node<'_>) -> bool {
    if !word.text().starts_with('#') {
        return false;
    }
    let Some(parent) = word.parent().filter(|parent| parent.start() == word.start()) else {
        return false;
    };

    let is_only_hashes = word.text().contains_only("#");
    let is_superexpression = parent.tag() == Tag::Call && parent.child(Tag::Arguments).is_none();
    let is_key = word.tag() == Tag::Key && !parent.has_parent(Tag::Attributed);
    is_key || (is_only_hashes && is_superexpression)
}

fn hash_comment(word: Node<'_>) -> Error {
    let name = words::in_backticks(word.text());
    Error::new(
        ErrorKind::CommentInString,
        format!("`#` starts no comment, so {name} is read as a name"),
    )
    .with_hint("start a comment with `//`, or put a key in double quotes")
    .at(word.span())
}

/// The text of a node, if it is shorter than [`LONG_OPERATION`].
fn short_text(node: Node<'_>) -> Option<&str> {
    (node.span().len() < LONG_OPERATION).then(|| node.text())
}

/// Whether `operand` is the left side of `parent`, and that is a `=` or `:`.
fn is_assigned_to(operand: Node<'_>, parent: Node<'_>) -> bool {
    parent.start() == operand.start()
        && parent.child(Tag::Operator).is_some_and(|operator| matches!(operator.text(), "=" | ":"))
}

/// Whether a text is words with only a `-` between each two, as `max-age` is.
fn is_hyphenated_word(text: &str) -> bool {
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    text.starts_with(char::is_alphabetic) && text.split_any("-").all(is_word)
}

/// Whether a text is three or more integers with dots between them, as a version or address is.
fn is_dotted_numbers(text: &str) -> bool {
    let is_number = |part: &str| part.parse::<u32>().is_ok();
    text.split_any(".").all(is_number) && text.count_any(".") >= 2
}

/// Warns about `30d`, which looks like thirty days and is the float 30.0.
fn days_suffix(number: Node<'_>) -> Option<Error> {
    let digits = number.text().strip_suffix('d')?;
    if !digits.contains_only(DIGITS) {
        return None;
    }

    let message = format!("`d` is the suffix of a float, so this is the number {digits}.0");
    let hint = "put a duration in double quotes, or write the float with `.0`";
    Some(Error::new(ErrorKind::UnitSuffix, message).with_hint(hint).at(number.span()))
}

/// Warns about the comment in `https://host`, which makes the next line an operand of `:`.
fn url_cut_by_comment(comment: Node<'_>) -> Option<Error> {
    let before_colon = comment.cursor().text[..comment.start()].strip_suffix(':')?;
    let after_slashes = comment.text().strip_prefix("//")?;
    let is_url = before_colon.ends_with(char::is_alphanumeric)
        && after_slashes.starts_with(|c: char| !c.is_whitespace());
    if !is_url {
        return None;
    }

    let message = "`//` starts a comment, so the value goes on in the next line";
    let hint = "put a URL in double quotes, or a space before a comment";
    Some(Error::new(ErrorKind::CutByComment, message).with_hint(hint).at(comment.span()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_has_no_spaces_around_its_hyphens() {
        assert!(is_hyphenated_word("max-age") && is_hyphenated_word("utf-8"));
        assert!(!is_hyphenated_word("max - age") && !is_hyphenated_word("8-bit"));
    }

    #[test]
    fn a_version_has_at_least_three_numbers() {
        assert!(is_dotted_numbers("1.2.3") && is_dotted_numbers("10.0.0.1"));
        assert!(!is_dotted_numbers("1.2") && !is_dotted_numbers("1.2.x"));
    }
}
