//! The shape of any text, valid or not, for an editor.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::parse;
use crate::syntax::{Analysis, Node, Tag};
use crate::{Format, Options};

/// What a piece of text is, for colours and icons.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Class {
    Comment,
    Key,
    String,
    Number,
    Keyword,
    Type,
    Operator,
    Variable,
    Function,
    Object,
    Array,
}

/// An entry, or an item that has members.
#[derive(Debug)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Symbol {
    pub name: String,
    pub class: Class,
    pub span: Range<usize>,
    pub name_span: Range<usize>,
    pub members: Vec<Self>,
}

fn class(node: Node<'_>) -> Option<Class> {
    let is_first = || node.parent().is_some_and(|parent| parent.start() == node.start());
    Some(match node.tag() {
        Tag::Comment => Class::Comment,
        Tag::Key => Class::Key,
        Tag::Name | Tag::Sigil
            if node.has_parent(Tag::Reference)
                || (node.has_parent(Tag::Spread) && node.parent()?.child(Tag::Sigil).is_some()) =>
        {
            Class::Variable
        }
        Tag::Variable | Tag::Reference => Class::Variable,
        Tag::Name if node.has_parent(Tag::Call) && is_first() => Class::Function,
        Tag::Callee | Tag::Call => Class::Function,
        Tag::String | Tag::MultilineString | Tag::Name => Class::String,
        Tag::Number | Tag::Date => Class::Number,
        Tag::Keyword | Tag::Marker => Class::Keyword,
        Tag::Type => Class::Type,
        Tag::Operator | Tag::Assign | Tag::Arrow => Class::Operator,
        Tag::Object | Tag::Block => Class::Object,
        Tag::Array | Tag::Tuple => Class::Array,
        _ => return None,
    })
}

/// The tokens that have a colour, in order.
pub fn tokens(format: Format, text: &str, options: &Options) -> Vec<(Range<usize>, Class)> {
    let Some((syntax, _)) = parse(format, text, options, Analysis::SyntaxOnly) else {
        return Vec::new();
    };
    syntax.tokens().filter_map(|token| Some((token.span(), class(token)?))).collect()
}

/// The containers, blocks, strings and comments that may have several lines.
pub fn folds(format: Format, text: &str, options: &Options) -> Vec<Range<usize>> {
    let Some((syntax, _)) = parse(format, text, options, Analysis::SyntaxOnly) else {
        return Vec::new();
    };
    let folds = |node: &Node<'_>| {
        matches!(node.tag(), Tag::MultilineString | Tag::String | Tag::Comment | Tag::Block)
            || (node.tag().is_member_list() && node.tag() != Tag::Entries)
    };
    syntax.elements().filter(folds).map(Node::span).collect()
}

/// The entries as they nest.
pub fn symbols(format: Format, text: &str, options: &Options) -> Vec<Symbol> {
    parse(format, text, options, Analysis::SyntaxOnly)
        .map(|(syntax, _)| symbols_in(syntax.root()))
        .unwrap_or_default()
}

fn symbols_in(node: Node<'_>) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for member in node.members().filter(|member| !member.tag().is_token()) {
        let (members, value) = (
            symbols_in(member),
            member.members().last().filter(|_| member.tag() == Tag::Entry).unwrap_or(member),
        );
        let head =
            member.keys().last().or(member.children().next().filter(|_| member.tag() == Tag::Call));
        let name = match head {
            Some(head) => text_of(member.start()..head.end(), member),
            None if member.has_parent(Tag::Array) && !members.is_empty() => {
                alloc::format!("[{}]", member.position())
            }
            None => {
                symbols.extend(members);
                continue;
            }
        };
        let name_span = member.start()..head.map_or(member.start(), Node::end);
        symbols.push(Symbol {
            name,
            class: class(value).unwrap_or(Class::Key),
            span: member.span(),
            name_span,
            members,
        });
    }
    symbols
}

fn text_of(span: Range<usize>, node: Node<'_>) -> String {
    crate::error::words::one_line(&node.syntax.cursor.text[span], 80)
}
