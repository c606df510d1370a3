//! The parser's methods for one entry: its key, its `=` and its value.

use alloc::{format, string::String};
use core::ops::Range;

use super::{Parser, terminator, uneven_margin_error};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::heredoc::lex;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Text, Token, duplicates};
use crate::split::slip;
use crate::syntax::{Receiver, Step, Tag};

/// The parts of an entry's first line.
struct Parts<'de> {
    /// The key with any indentation, which `check_key` refuses.
    key: &'de str,
    /// The offset of the `=`.
    operator_at: usize,
    /// The rest of the line, without the blanks around it.
    value: &'de str,
}

/// A value that has been read.
struct Value<'de> {
    content: Text<'de>,
    /// The span from the opening quote or `<<` to the end of the closing quote or terminator.
    span: Range<usize>,
}

/// An `Err` from these methods means that the entry is left out.
impl<'de> Parser<'_, '_, 'de> {
    /// Reads the entry that starts with `line`.
    ///
    /// A line gives at most one error, and one in how the value is written goes before one in the
    /// key. Text after a string and a repeated key are reported, but the entry is kept.
    pub(super) fn entry(&mut self, line: &'de str) -> Result<()> {
        let Parts { key, operator_at, value: written_value } = self.split_entry(line)?;
        let key_check = self.check_key(key);
        if key_check.is_ok() {
            self.path.push(Step::Key(key));
        }

        let mut has_error = false;
        let value = if written_value.starts_with("<<") {
            let delimiter = self.heredoc_delimiter(line, written_value)?;
            key_check?;
            self.heredoc(written_value, delimiter)?
        } else {
            let value = self.one_line_string(line, written_value)?;
            match self.check_line_end(value.span.end) {
                Err(error) if key_check.is_err() => return Err(error),
                Err(error) => {
                    self.report(error);
                    has_error = true;
                }
                Ok(()) => key_check?,
            }
            value
        };

        let limit = self.state.options.max_block_string_size;
        if value.content.resolve(&self.scratch).len() > limit {
            return Err(Limit::BlockString(limit).at(self.span_of(written_value)));
        }

        let earlier_key = self.state.keys.insert(&mut self.state.scope, key, |key| key);
        if !has_error && let Some(earlier_key) = earlier_key {
            self.report_repeated_key(key, earlier_key);
        }
        self.emit_entry(key, operator_at, value);
        Ok(())
    }

    fn report_repeated_key(&mut self, key: &str, earlier_key: &str) {
        let error = duplicates::duplicate_key_error(key)
            .at(self.span_of(key))
            .with_related(self.span_of(earlier_key), "first written");
        // The error is about the object, and its message names the key already.
        self.path.clear();
        self.report(error);
    }

    /// Sends the tokens and the node of an entry.
    fn emit_entry(&mut self, key: &'de str, operator_at: usize, value: Value<'de>) {
        let start = self.span_of(key).start;
        let end = value.span.end;

        self.receiver.value(Tag::Key, self.span_of(key), Token::Str(Text::Borrowed(key)), "");
        self.receiver.token(Tag::Assign, operator_at..operator_at + 1);
        self.receiver.value(Tag::String, value.span, Token::Str(value.content), &self.scratch);
        self.receiver.node(Tag::Entry, start..end);
    }

    /// Splits a line at its `=`.
    fn split_entry(&mut self, line: &'de str) -> Result<Parts<'de>> {
        let bytes = line.as_bytes();
        if scan::trim(line).starts_with("#!end") {
            return Err(self.damaged_end_error(line));
        }

        let has_colon = matches!(lex::operator_and_value(bytes), Some((b':', _)));
        let operator = if has_colon && lex::resembles_entry(bytes) { ':' } else { '=' };
        let Some((written_key, value)) = line.split_once(operator) else {
            let message = "this line is neither an entry nor the end marker";
            let hint = if has_colon {
                "write `key = \"value\"`, with `=` in place of `:`"
            } else {
                "write `key = \"value\"`; a block has no comments"
            };
            return Err(Error::new(ErrorKind::MalformedAssignment, message).with_hint(hint));
        };

        let parts = Parts {
            key: written_key.trim_end_matches([' ', '\t']),
            operator_at: self.span_of(written_key).end,
            value: scan::trim(value),
        };
        self.check_operator(&parts)?;
        Ok(parts)
    }

    fn check_operator(&mut self, parts: &Parts<'de>) -> Result<()> {
        let at = parts.operator_at;
        if self.cursor.byte(at) == b':' {
            let between = self.span_of(parts.key).end..self.span_of(parts.value).start;
            let error = Error::new(ErrorKind::MalformedAssignment, "`:` stands in place of `=`")
                .with_hint("write `=`")
                .with_fix(between, " = ")
                .at(at..at + 1);
            return self.slip(error);
        }
        if parts.key.ends_with(':') && self.span_of(parts.key).end == at {
            let error = Error::new(ErrorKind::InvalidAssignmentOperator, "`:=` is no operator")
                .with_hint("write `=`")
                .with_fix(at - 1..at, "")
                .at(at - 1..at + 1);
            return Err(self.without_doubtful_fix(error));
        }
        if parts.key.is_empty() {
            return Err(Error::new(ErrorKind::EmptyKey, "no key stands before this `=`")
                .with_hint("add the key")
                .at(at..at + 1));
        }
        Ok(())
    }

    /// Notes that a string may have been left open, so that any later line may be inside it.
    fn doubt_later_lines(&mut self) {
        self.state.doubtful_until = Some(usize::MAX);
    }

    /// Checks a key, which is given with its indentation.
    fn check_key(&mut self, key: &str) -> Result<()> {
        let name = scan::trim(key);
        let span = self.span_of(key);
        let invalid = |reason: &str| {
            let message = format!("the key {} {reason}", words::in_backticks(name));
            Error::new(ErrorKind::InvalidKey, message).at(span.clone())
        };

        if !lex::is_key(name) {
            return Err(invalid("has a character that a key cannot have")
                .with_hint("use letters, numbers and `_`, and no number first"));
        }

        let indentation = &key[..key.len() - name.len()];
        if !indentation.is_empty() {
            let error = invalid("is indented")
                .with_hint("start the line with it")
                .with_fix(self.span_of(indentation), "");
            return Err(self.without_doubtful_fix(error));
        }

        let limit = self.state.options.max_block_key_len;
        if key.chars().count() > limit {
            return Err(invalid(&format!("is longer than the limit of {limit} characters"))
                .with_hint("`Options::max_block_key_len` raises it"));
        }
        Ok(())
    }

    /// Reads the value at the start of `written`, which is the rest of `line`.
    fn one_line_string(&mut self, line: &str, written: &'de str) -> Result<Value<'de>> {
        if written.starts_with('"') {
            return self.quoted_string(written);
        }

        let (token, content) = match lex::single_quoted(written) {
            Some(token) => (token, &token[1..token.len() - 1]),
            None if lex::is_bare_scalar(written) => (written, written),
            None => {
                // Text such as `|` or `[` starts a value of several lines in other languages.
                if !written.starts_with(char::is_alphanumeric) || written.contains(['"', '\'']) {
                    self.doubt_later_lines();
                }
                return Err(self.invalid_value_error(line, written));
            }
        };

        let span = self.span_of(token);
        let mut in_quotes = String::new();
        quoted::write(&mut in_quotes, content);
        let error = Error::new(ErrorKind::InvalidValue, "this value is not in double quotes")
            .with_hint(format!("write {}", words::in_backticks(&in_quotes)))
            .with_fix(span.clone(), in_quotes)
            .at(span.clone());
        self.slip(error)?;
        Ok(Value { content: Text::Borrowed(content), span })
    }

    /// Reads the JSON string at the start of `written`, which is the rest of its line.
    fn quoted_string(&mut self, written: &'de str) -> Result<Value<'de>> {
        let start = self.span_of(written).start;
        let mut cursor = self.cursor.at(start);

        match quoted::read(&mut cursor, Escapes::Json, &mut self.scratch) {
            Ok(content) => Ok(Value { content, span: start..cursor.pos }),
            Err(error) if has_closing_quote(written) => {
                Err(error.with_kind(ErrorKind::InvalidValue))
            }
            Err(_) => {
                self.doubt_later_lines();
                let id = self.state.id;
                let hint =
                    format!("add the missing `\"`, and write several lines after `<<'EOT_{id}'`");
                Err(Error::new(ErrorKind::UnclosedQuote, "this string is not closed on its line")
                    .with_hint(hint)
                    .at(self.span_of(written)))
            }
        }
    }

    /// Checks that the current line does not go on after the string that ends at `string_end`.
    fn check_line_end(&mut self, string_end: usize) -> Result<()> {
        let line_end = self.cursor.pos;
        let trailing = scan::trim(&self.cursor.text[string_end.min(line_end)..line_end]);
        if trailing.is_empty() {
            return Ok(());
        }

        let span = self.span_of(trailing);
        let error =
            Error::new(ErrorKind::TrailingContent, "text follows this string").at(span.clone());
        if matches!(trailing, "," | ";") {
            let hint = if trailing == "," { "remove the comma" } else { "remove the semicolon" };
            return self.slip(error.with_hint(hint).with_fix(string_end..span.end, ""));
        }

        // Three quotes in a row start a string of several lines in other languages.
        if trailing.starts_with('"') {
            self.doubt_later_lines();
        }
        Err(error.with_hint("end the line after the string, and write a `\"` inside it as `\\\"`"))
    }

    fn invalid_value_error(&self, line: &str, written: &str) -> Error {
        let id = self.state.id;
        let culprit = if written.is_empty() { line } else { written };
        Error::new(ErrorKind::InvalidValue, "a value is a string in double quotes or a heredoc")
            .with_hint(format!("write `key = \"value\"`, or `key = <<'EOT_{id}'`"))
            .at(self.span_of(culprit))
    }

    /// Returns the delimiter that `written`, the value on `line`, names as `<<'DELIMITER'`.
    fn heredoc_delimiter(&mut self, line: &str, written: &'de str) -> Result<&'de str> {
        let after_arrows = &written["<<".len()..];
        let between = |quote: char| after_arrows.strip_prefix(quote)?.strip_suffix(quote);
        if let Some(delimiter) = between('\'')
            && !delimiter.is_empty()
            && !delimiter.contains('\'')
        {
            return Ok(delimiter);
        }

        let delimiter = between('"').unwrap_or(after_arrows);
        if delimiter.as_bytes() != self.state.delimiter.needle() {
            return Err(self.invalid_value_error(line, written));
        }
        let opener = format!("<<'{delimiter}'");
        let error = Error::new(ErrorKind::InvalidValue, "this delimiter is not in single quotes")
            .with_hint(format!("write `{opener}`"))
            .with_fix(self.span_of(written), opener)
            .at(self.span_of(written));
        self.slip(error)?;
        Ok(delimiter)
    }

    /// Reads the body and terminator after `opener`, which names `delimiter`.
    fn heredoc(&mut self, opener: &'de str, delimiter: &'de str) -> Result<Value<'de>> {
        let id = self.state.id;
        if delimiter.as_bytes() != self.state.delimiter.needle() {
            let message =
                format!("{} is not this block's delimiter", words::in_backticks(delimiter));
            return Err(Error::new(ErrorKind::InvalidHeredocDelimiter, message)
                .with_hint(format!("write `EOT_{id}` here and after the text"))
                .at(self.span_of(delimiter)));
        }

        self.cursor.eat_newline();
        let body_start = self.cursor;
        let Some(body) = lex::body(&mut self.cursor, self.state.delimiter) else {
            self.cursor.pos = self.cursor.text.len();
            let error = terminator::missing_error(body_start, id);
            return Err(error.with_related(self.span_of(opener), "opened"));
        };

        let content = if self.state.margin.is_empty() {
            lex::content(&self.cursor, body, &mut self.scratch)
        } else {
            self.content_without_margin(body_start.pos)?
        };
        Ok(Value { content, span: self.span_of(opener).start..self.cursor.pos })
    }

    /// Returns the value of the body that runs from `start` to the terminator before the cursor.
    fn content_without_margin(&mut self, start: usize) -> Result<Text<'de>> {
        let mut lines = self.cursor.within(start..self.cursor.pos);
        self.scratch.clear();
        loop {
            let written = lines.take_to(lines.line_end(lines.pos));
            let Some(line) = slip::strip_margin(written, self.state.margin) else {
                return Err(uneven_margin_error(self.span_of(written)));
            };

            if lines.eat_newline() {
                self.scratch.push_str(line);
                self.scratch.push('\n');
                continue;
            }
            match lex::terminator(line.as_bytes(), self.state.delimiter.needle()) {
                Some(text_len @ 1..) => self.scratch.push_str(&line[..text_len]),
                // The line end before a terminator is not part of the value.
                _ => self.scratch.truncate(self.scratch.len().saturating_sub(1)),
            }
            return Ok(Text::Copied);
        }
    }
}

/// Whether `written`, which starts with a `"`, has a further one that is not escaped.
fn has_closing_quote(written: &str) -> bool {
    let mut is_escaped = false;
    for byte in written.bytes().skip(1) {
        if byte == b'"' && !is_escaped {
            return true;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::has_closing_quote;

    #[test]
    fn an_escaped_quote_does_not_close_a_string() {
        assert!(!has_closing_quote(r#""a\""#));
        assert!(has_closing_quote(r#""a\\""#));
    }
}
