//! The grammar of Para, as a recursive-descent parser over the tokens of `lex.rs`.
//!
//! ```text
//! statement  = path [annotation] "is" expression          a binding
//!            | path "->" [annotation] "{" statement* "}"  a scope
//!            | expression "?"                             an inspection
//! path       = name ("->" name)*
//! annotation = "::" ["const"] type ["?"]
//! expression = term (("+" | "-") term)*
//! term       = factor (("*" | "/" | "%") factor)*
//! factor     = literal | path | "-" factor | "(" expression ")"
//! ```
//!
//! The parser builds nothing. It sends events to a [`Receiver`], each node after its children:
//! `a is b + 1` gives `Key`, `Assign`, `Name`, `Reference`, `Operator`, `Number`, `Operation` and
//! `Entry`. `lower/` runs the statements as they arrive, and `syntax::Builder` makes a syntax tree.

use alloc::vec::Vec;

use super::{lex, mistakes};
use crate::error::{Error, Limit, Result};
use crate::scan::{self, Cursor, Set, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, AsciiSearch, Body, Progress, Receiver, Step, Tag};

/// Para's parser needs no state of its own. This type only gives it its own methods.
pub(super) struct State;

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

/// What the path at the start of a statement leads up to.
enum Head<'de> {
    /// The path ends in this name, so `is` and a value have to follow.
    Binding(&'de str),
    /// The path ends in `->`, so a `{` has to follow.
    Scope,
}

/// How tightly the operators of a chain bind.
#[derive(Clone, Copy)]
enum Precedence {
    Sum,
    Product,
}

impl Precedence {
    fn has_operator(self, byte: u8) -> bool {
        match self {
            Self::Sum => matches!(byte, b'+' | b'-'),
            Self::Product => matches!(byte, b'*' | b'/' | b'%'),
        }
    }
}

/// Sends the document at the cursor to `receiver`, and returns its first `max_errors` syntax errors.
pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut R,
) -> Vec<Error> {
    let mut parser = Parser::new(cursor, receiver, State, options.max_depth, max_errors);
    // The root group is the first level.
    parser.depth = 1;
    if let Err(error) = parser.statements(None) {
        parser.report(error);
    }
    parser.finish_node(Tag::Entries, cursor.pos);
    parser.into_errors(cursor)
}

/// Statements.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads statements up to the `}` of the brace at `open`, or with `None`, to the end of the text.
    fn statements(&mut self, open: Option<usize>) -> Result<()> {
        let mut body = self.begin_body(open);
        loop {
            let progress = match self.next_statement(&mut body) {
                Ok(progress) => progress,
                Err(error) => self.recover(&mut body, error, Self::scope_of_faulty_line)?,
            };
            if progress == Progress::Ended {
                return Ok(());
            }
        }
    }

    /// Reads the scope that a faulty line opens, as in `my-group -> {`, so that its statements are
    /// still checked. Recovery may also have stopped at a `[`, which opens nothing in Para.
    fn scope_of_faulty_line(&mut self) -> Result<()> {
        if self.cursor.peek() == b'{' {
            self.descend()?;
            self.scope()?;
            self.depth -= 1;
        }
        Ok(())
    }

    /// Reads the next statement of a scope, or its end.
    fn next_statement(&mut self, body: &mut Body) -> Result<Progress> {
        lex::skip_lines(&mut self.cursor)?;
        body.end_member();

        match (self.cursor.peek(), body.open) {
            (b'}', Some(_)) => {
                self.bump(Tag::Close, 1);
                return Ok(Progress::Ended);
            }
            (b'}', None) => {
                self.skip_stray_closer(mistakes::stray_closer(&self.cursor));
                return Ok(Progress::Continues);
            }
            (_, open) if self.cursor.at_end() => {
                if let Some(open) = open {
                    self.recover_unclosed(body, open)?;
                }
                return Ok(Progress::Ended);
            }
            _ => body.start_member(self.cursor.pos),
        }

        let start = self.cursor.pos;
        let outer_path_len = self.path.len();
        if let Err(error) = self.statement() {
            let Some(better) = mistakes::later_syntax_for(&self.cursor.at(start), &error) else {
                return Err(error);
            };
            self.path.truncate(outer_path_len);
            return Err(better);
        }
        if !lex::statement_ends(&mut self.cursor)? {
            return Err(mistakes::after_statement(&self.cursor));
        }
        Ok(Progress::Continues)
    }

    /// Reads a binding, a scope or an inspection.
    fn statement(&mut self) -> Result<()> {
        let start = self.cursor.pos;
        if self.at_inspection() {
            self.expression()?;
            self.eat_after_space(Tag::Operator, "?")?;
            self.finish_node(Tag::Inspection, start);
            return Ok(());
        }

        // The names of a statement are part of an error's path only once its value or scope has
        // begun. Before that, they may be no names at all, as in a line of prose.
        let outer_path_len = self.path.len();
        let outer_depth = self.depth;
        match self.head() {
            Ok(Head::Scope) => {
                if self.cursor.peek() != b'{' {
                    return Err(mistakes::missing_brace(&self.cursor));
                }
                self.descend()?;
                self.scope()?;
            }
            Ok(Head::Binding(name)) => {
                if !self.eat_spaced(Tag::Assign, "is")? {
                    self.path.truncate(outer_path_len);
                    lex::skip_space(&mut self.cursor)?;
                    return Err(mistakes::after_name(&self.cursor, name));
                }
                self.expression()?;
            }
            Err(error) => {
                self.path.truncate(outer_path_len);
                return Err(error);
            }
        }

        self.finish_node(Tag::Entry, start);
        self.path.truncate(outer_path_len);
        self.depth = outer_depth;
        Ok(())
    }

    /// Whether the statement at the cursor is `expression ?`, or would be but for a mistake in the
    /// expression.
    ///
    /// `a -> b ?` and `a -> b is 1` start alike, but their names are sent with different tags. So
    /// this looks ahead, with a second parser whose events are dropped.
    #[inline]
    fn at_inspection(&self) -> bool {
        if starts_canonical_statement(&self.cursor) {
            return false;
        }

        let mut no_receiver = ();
        let mut ahead = Parser::new(self.cursor, &mut no_receiver, State, self.max_depth, 1);
        if ahead.expression().is_ok() {
            matches!(lex::eat(&mut ahead.cursor, "?"), Ok(true))
        } else {
            line_ends_like_inspection(&self.cursor)
        }
    }

    /// Reads a statement up to its `is` or `{`, such as `a -> b :: int`. Each name is added to the
    /// parser's path, and each group that the path enters to its depth.
    fn head(&mut self) -> Result<Head<'de>> {
        let head = loop {
            self.check_depth(self.depth)?;
            let name = self.name(Tag::Key)?;
            self.path.push(Step::Key(name));
            if !self.eat_spaced(Tag::Arrow, "->")? {
                break Head::Binding(name);
            }
            if self.cursor.starts_with("{") || self.cursor.starts_with("::") {
                break Head::Scope;
            }
            self.depth += 1;
        };
        self.annotation()?;
        Ok(head)
    }

    /// Reads an annotation such as `:: const int`, if one is next.
    fn annotation(&mut self) -> Result<()> {
        if let Some(keyword) = lex::try_annotation(&self.cursor) {
            self.cursor.pos += " ".len();
            let start = self.cursor.pos;
            self.bump(Tag::Arrow, "::".len());
            self.cursor.pos += " ".len();
            self.bump(Tag::Type, keyword.len());
            self.finish_node(Tag::Annotation, start);
            return Ok(());
        }

        // The lexer checks the annotation and finds its end. A second pass then sends its tokens.
        let mut after = self.cursor;
        if lex::annotation(&mut after)?.is_none() {
            return Ok(());
        }

        lex::skip_space(&mut self.cursor)?;
        let start = self.cursor.pos;
        self.bump(Tag::Arrow, "::".len());
        let mut end = self.cursor.pos;
        while lex::skip_space(&mut self.cursor).is_ok() && self.cursor.pos < after.pos {
            let keyword = lex::word(&self.cursor);
            let token = if keyword.is_empty() { "?" } else { keyword };
            self.bump(Tag::Type, token.len());
            end = self.cursor.pos;
        }
        self.receiver.node(Tag::Annotation, start..end);
        Ok(())
    }

    /// Reads from the `{` at the cursor to its `}`.
    fn scope(&mut self) -> Result<()> {
        debug_assert_eq!(self.cursor.peek(), b'{');
        let open = self.cursor.pos;
        self.bump(Tag::Open, 1);
        self.statements(Some(open))?;
        self.finish_node(Tag::Object, open);
        Ok(())
    }
}

/// Whether what follows the first name shows a binding or a scope, as it does in canonical text.
#[inline]
fn starts_canonical_statement(cursor: &Cursor<'_>) -> bool {
    let after_name = cursor.at(cursor.find(lex::NOT_NAME, cursor.pos));
    after_name.starts_with(" :: ")
        || after_name.starts_with(" is ")
        || after_name.starts_with(" -> {")
}

/// Whether the line at the cursor ends in a `?` that cannot be that of a type, as `1 + ?` does.
fn line_ends_like_inspection(cursor: &Cursor<'_>) -> bool {
    // A scope's `{` ends the search, or a line of many scopes would be searched once for each.
    const LINE_END_OR_BRACE: Set = Set::of(b"\n\r{", &[]);

    let line = cursor.slice(cursor.pos..cursor.find(LINE_END_OR_BRACE, cursor.pos));
    let before_comment = scan::before(line, "//");
    scan::trim(before_comment).ends_with_any("?") && !scan::contains(line, "::")
}

/// Expressions. Their `depth` is how deep they nest, which is limited apart from that of groups.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    fn expression(&mut self) -> Result<()> {
        self.chain(Precedence::Sum, 0)
    }

    /// Reads operands that are joined by the operators of `precedence`.
    ///
    /// `1 - 2 - 3` is sent as `(1 - 2) - 3`, so each operator counts as one more level of depth.
    fn chain(&mut self, precedence: Precedence, mut depth: usize) -> Result<()> {
        let start = self.cursor.pos;
        self.operand(precedence, depth)?;

        // Most values end their line, which saves looking for an operator.
        while self.cursor.peek() != b'\n' {
            let mut ahead = self.cursor;
            lex::skip_space(&mut ahead)?;
            if !precedence.has_operator(ahead.peek()) || ahead.starts_with("->") {
                break;
            }

            self.cursor = ahead;
            self.bump(Tag::Operator, 1);
            lex::skip_space(&mut self.cursor)?;
            depth += 1;
            self.operand(precedence, depth)?;
            self.finish_node(Tag::Operation, start);
        }
        Ok(())
    }

    /// Reads one operand of a chain with `precedence`.
    #[inline]
    fn operand(&mut self, precedence: Precedence, depth: usize) -> Result<()> {
        match precedence {
            Precedence::Sum => self.chain(Precedence::Product, depth),
            Precedence::Product => self.factor(depth),
        }
    }

    /// Reads a literal, a negation, an expression in parentheses or a reference.
    fn factor(&mut self, depth: usize) -> Result<()> {
        self.check_depth(depth)?;

        let start = self.cursor.pos;
        if let Some(literal) = lex::literal(&mut self.cursor, &mut self.scratch)? {
            let tag = match literal {
                Token::Str(_) => Tag::String,
                Token::Null | Token::Bool(_) => Tag::Keyword,
                _ => Tag::Number,
            };
            self.emit_value(tag, start, literal);
        } else if self.eat_spaced(Tag::Operator, "-")? {
            self.factor(depth + 1)?;
            self.finish_node(Tag::Prefix, start);
        } else if self.eat_spaced(Tag::Open, "(")? {
            self.chain(Precedence::Sum, depth + 1)?;
            lex::skip_space(&mut self.cursor)?;
            if !self.eat(Tag::Close, ")") {
                return Err(mistakes::unclosed_parenthesis(&self.cursor, start));
            }
            self.finish_node(Tag::Parens, start);
        } else if lex::starts_name(self.cursor.peek()) {
            self.name(Tag::Name)?;
            while self.eat_spaced(Tag::Arrow, "->")? {
                self.name(Tag::Name)?;
            }
            self.finish_node(Tag::Reference, start);
        } else {
            return Err(mistakes::bad_value(&self.cursor));
        }
        Ok(())
    }
}

/// Single tokens.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads a name, and sends it with `tag`.
    #[inline(never)]
    fn name(&mut self, tag: Tag) -> Result<&'de str> {
        let start = self.cursor.pos;
        let name = lex::name(&mut self.cursor)?;
        // `größe` is one bad word, and not the name `gr` with more text after it.
        if !self.cursor.peek().is_ascii() && self.cursor.rest().starts_with(char::is_alphanumeric) {
            return Err(mistakes::name_not_ascii(&self.cursor, start));
        }
        self.emit_value(tag, start, Token::Str(Text::Borrowed(name)));
        Ok(name)
    }

    /// Skips space and sends `token`. Returns `false`, and stays in place, if something else is
    /// next, so that the node before it does not end in space.
    #[inline(always)]
    fn eat_after_space(&mut self, tag: Tag, token: &str) -> Result<bool> {
        let mut ahead = self.cursor;
        lex::skip_space(&mut ahead)?;
        if !lex::at_token(&ahead, token) {
            return Ok(false);
        }

        self.cursor = ahead;
        self.bump(tag, token.len());
        Ok(true)
    }

    /// Like [`Self::eat_after_space`], but also skips the space after the token.
    #[inline(never)]
    fn eat_spaced(&mut self, tag: Tag, token: &str) -> Result<bool> {
        let is_next = self.eat_after_space(tag, token)?;
        if is_next {
            lex::skip_space(&mut self.cursor)?;
        }
        Ok(is_next)
    }

    /// Fails at the token at the cursor if `depth` exceeds the limit.
    #[inline]
    fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faulty_inspection_is_told_from_a_nullable_type() {
        assert!(line_ends_like_inspection(&Cursor::new("1 + ? // note\nb is 1")));
        assert!(!line_ends_like_inspection(&Cursor::new("1a :: int?")));
        assert!(!line_ends_like_inspection(&Cursor::new("1a is 1 // why?")));
    }
}
