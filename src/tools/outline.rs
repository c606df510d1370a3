//! The shape of any text, valid or not, for an editor: the colours of its tokens, what can be
//! folded, and the tree of its entries.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::Source;
use crate::error::words;
use crate::syntax::{Node, Tag};

/// How many characters of a symbol's name are shown.
const MAX_NAME_LEN: usize = 80;

/// What a piece of text is, for colours and icons.
// The language server sends a token's class as its number, so its legend has this order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    /// A comment.
    Comment,
    /// A key, or a symbol whose value has no other class.
    Key,
    /// A string, or a bare name that stands for one.
    String,
    /// A number or a date.
    Number,
    /// A word such as `true`, or the marker of a block.
    Keyword,
    /// A part of a Para type.
    Type,
    /// An operator, or what joins a key to its value.
    Operator,
    /// A reference or a part of one.
    Variable,
    /// A call or its name.
    Function,
    /// An object or a block. No token has this class.
    Object,
    /// An array or a tuple. No token has this class.
    Array,
}

/// A line of the outline: an entry, a call, or an item that has such members.
#[derive(Debug)]
pub struct Symbol {
    /// The key as it is written, the name of the call, or an index such as `[2]`.
    pub name: String,
    /// The class of the value.
    pub class: Class,
    /// The whole entry, call or item.
    pub span: Range<usize>,
    /// The name in the text. For an item, this is an empty span at its start.
    pub name_span: Range<usize>,
    /// The symbols inside the value.
    pub members: Vec<Self>,
}

/// Lists the tokens that have a colour, in the order of the text.
pub fn tokens(source: Source<'_>) -> Vec<(Range<usize>, Class)> {
    let Some(syntax) = source.parse() else { return Vec::new() };
    syntax.tokens().filter_map(|token| Some((token.span(), classify(token)?))).collect()
}

/// The class of a token or node. Brackets, separators and blanks have none.
fn classify(node: Node<'_>) -> Option<Class> {
    let class = match node.tag() {
        Tag::Comment => Class::Comment,
        Tag::Key => Class::Key,
        Tag::Name | Tag::Sigil if is_part_of_reference(node) => Class::Variable,
        Tag::Variable | Tag::Reference => Class::Variable,
        Tag::Name if starts_call(node) => Class::Function,
        Tag::Callee | Tag::Call => Class::Function,
        Tag::String | Tag::MultilineString | Tag::Name => Class::String,
        Tag::Number | Tag::Date => Class::Number,
        Tag::Keyword | Tag::Marker => Class::Keyword,
        Tag::Type => Class::Type,
        Tag::Operator | Tag::Assign | Tag::Arrow => Class::Operator,
        Tag::Object | Tag::Block => Class::Object,
        Tag::Array | Tag::Tuple => Class::Array,
        _ => return None,
    };
    Some(class)
}

fn is_part_of_reference(token: Node<'_>) -> bool {
    token.has_parent(Tag::Reference) || token.parent().is_some_and(Node::is_referring_spread)
}

/// Whether a name is the `f` of `f(x)`, and not one of the arguments.
fn starts_call(name: Node<'_>) -> bool {
    name.parent().is_some_and(|call| call.tag() == Tag::Call && call.start() == name.start())
}

/// Lists the containers, blocks, strings and comments, any of which may have several lines.
pub fn folds(source: Source<'_>) -> Vec<Range<usize>> {
    let Some(syntax) = source.parse() else { return Vec::new() };
    syntax.elements().filter(|node| can_fold(node.tag())).map(Node::span).collect()
}

fn can_fold(tag: Tag) -> bool {
    match tag {
        Tag::MultilineString | Tag::String | Tag::Comment | Tag::Block => true,
        // The root without braces is the whole text.
        Tag::Entries => false,
        _ => tag.is_member_list(),
    }
}

/// Lists the symbols of a text as they nest.
///
/// `l = [1, { a = 2 }]` gives `l`, with the member `[1]`, with the member `a`.
pub fn symbols(source: Source<'_>) -> Vec<Symbol> {
    let Some(syntax) = source.parse() else { return Vec::new() };
    symbols_in(syntax.root())
}

fn symbols_in(node: Node<'_>) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for member in node.members() {
        if member.tag().is_token() {
            continue;
        }
        let inner = symbols_in(member);

        let start = member.start();
        let (name, name_span) = if let Some(end) = name_end(member) {
            (words::one_line(&member.syntax.cursor.text[start..end], MAX_NAME_LEN), start..end)
        } else if member.has_parent(Tag::Array) && !inner.is_empty() {
            (format!("[{}]", member.position()), start..start)
        } else {
            // A node without a name, such as the object after a key, adds no level to the outline.
            symbols.extend(inner);
            continue;
        };

        let value = match member.tag() {
            Tag::Entry => member.members().last().unwrap_or(member),
            _ => member,
        };
        let class = classify(value).unwrap_or(Class::Key);
        symbols.push(Symbol { name, class, span: member.span(), name_span, members: inner });
    }
    symbols
}

/// Where the name of an entry or a call ends. In Para, the name is the whole path `a -> b`.
fn name_end(member: Node<'_>) -> Option<usize> {
    match member.keys().last() {
        Some(key) => Some(key.end()),
        None if member.tag() == Tag::Call => member.children().next().map(Node::end),
        None => None,
    }
}
