//! The piece of syntax that writes one value.

use alloc::vec::Vec;

use crate::edit::Editable;
use crate::syntax::{Id, Node, Tag};

/// The part of an entry, item or call that stands for one value.
///
/// A value can have several sites, if a later statement reopens or repeats its key. One node can be
/// the site of several values, if it starts with a path of keys.
#[derive(Clone, Copy)]
pub(crate) struct Site<'s> {
    pub node: Node<'s>,
    pub part: Part,
}

/// A [`Site`] that does not borrow the syntax tree.
#[derive(Clone, Copy)]
pub(super) struct SiteId {
    pub node: Id,
    pub part: Part,
}

/// Which part of its node a site is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    /// The node itself, as for an item or a root.
    Whole,
    /// What follows the key at this position in the node's path. Most entries have only key 0.
    AfterKey(u16),
    /// The arguments of a call, or the operands of an operator.
    Arguments,
    /// The only one of those, for a type that reads `port(80)` as the number.
    SoleArgument,
    /// The node stands for a whole entry, whose key and members have no text of their own. Such are
    /// `$name` and `m[i]` as statements.
    Opaque,
}

/// Whether a node only surrounds the value in it, as parentheses do.
fn is_wrapper(node: Node<'_>) -> bool {
    match node.tag() {
        Tag::Parens | Tag::Attributed | Tag::Block => true,
        Tag::Spread => !node.is_referring_spread(),
        _ => false,
    }
}

fn unwrapped(mut node: Node<'_>) -> Node<'_> {
    while is_wrapper(node)
        && let Some(inner) = node.members().last()
    {
        node = inner;
    }
    node
}

impl<'s> Site<'s> {
    /// The site of a root, an item or an operand.
    pub(super) fn of(node: Node<'s>) -> Self {
        // An item that is introduced by a mark, such as a dash, is an entry without a key.
        let is_marked_item =
            node.tag() == Tag::Entry && node.has_parent(Tag::Array) && node.keys().next().is_none();
        Self { node, part: if is_marked_item { Part::AfterKey(0) } else { Part::Whole } }
    }

    pub(super) fn id(self) -> SiteId {
        SiteId { node: self.node.id, part: self.part }
    }

    /// How many keys stand before the site's own in its node.
    pub fn depth(self) -> usize {
        if let Part::AfterKey(step) = self.part { step.into() } else { 0 }
    }

    /// The key token that the value follows.
    pub fn key(self) -> Option<Node<'s>> {
        match self.part {
            Part::AfterKey(_) => self.node.keys().nth(self.depth()),
            _ => None,
        }
    }

    /// The token that gives the value its key: a key, or the name of a call or an argument.
    pub fn name(self) -> Option<Node<'s>> {
        match self.part {
            Part::Whole | Part::Opaque => None,
            _ if matches!(self.node.tag(), Tag::Entry | Tag::Pair) => self.key(),
            Part::Arguments | Part::SoleArgument if self.node.tag() != Tag::Call => None,
            _ => self.node.children().next().filter(|first| first.tag().is_token()),
        }
    }

    /// The node of the value. There is none for arguments, or if another key follows the site's.
    pub fn value(self) -> Option<Node<'s>> {
        match self.part {
            Part::Whole if self.node.tag() == Tag::Block => Some(unwrapped(self.node)),
            Part::Whole => Some(self.node),
            Part::AfterKey(_) if self.node.keys().nth(self.depth() + 1).is_some() => None,
            Part::AfterKey(_) => self.node.members().last(),
            Part::Arguments | Part::Opaque => None,
            Part::SoleArgument => self.operands().first().copied(),
        }
    }

    /// The arguments of a call, or the operands of an operator.
    pub(super) fn operands(self) -> Vec<Node<'s>> {
        let arguments = self.node.child(Tag::Arguments);
        let mut members = arguments.unwrap_or(self.node).members();
        // Without parentheses, the name of a call is the first of its members.
        if self.node.tag() == Tag::Call && arguments.is_none() {
            members.next();
        }
        let mut operands = Vec::new();
        for operand in members {
            operands.push(operand);
        }
        operands
    }

    /// The list that holds the items of an array at this site, and to which more can be added.
    pub fn item_list(self) -> Option<Node<'s>> {
        if self.part == Part::Arguments {
            return self.node.child(Tag::Arguments);
        }
        let value = unwrapped(self.value()?);
        value.tag().is_member_list().then_some(value)
    }

    /// The list to which entries of an object at this site can be added. For a call, that is the
    /// braces after its other arguments if it has any.
    pub fn entry_list(self) -> Option<Node<'s>> {
        if self.part == Part::Arguments
            && let Some(&last) = self.operands().last()
            && unwrapped(last).tag() == Tag::Object
        {
            return Some(unwrapped(last));
        }
        self.item_list()
    }

    /// The member of a list that holds just this site, and can be moved or removed as one row.
    pub fn slot(self) -> Option<Node<'s>> {
        let mut slot = self.node;
        loop {
            let parent = slot.parent()?;
            if !is_wrapper(parent) {
                return parent.tag().is_member_list().then_some(slot);
            }
            slot = parent;
        }
    }

    /// Appends the sites of the entries that this site writes, each with its key.
    pub fn collect_entries(self, language: &dyn Editable, found: &mut Vec<(&'s str, Self)>) {
        if let Some(value) = self.value() {
            let value = unwrapped(value);
            match language.argument_name(value) {
                Some(key) => {
                    found.push((key.name(), Self { node: value, part: Part::AfterKey(0) }));
                }
                None => collect_entries_of(value, found),
            }
            return;
        }
        match self.part {
            Part::AfterKey(step) => {
                let next = Self { node: self.node, part: Part::AfterKey(step.saturating_add(1)) };
                if let Some(key) = next.key() {
                    found.push((key.name(), next));
                }
            }
            Part::Opaque => {}
            // A call stands for an object only if that is its one argument.
            _ => {
                if let [only] = self.operands()[..] {
                    collect_entries_of(unwrapped(only), found);
                }
            }
        }
    }
}

/// Appends the entries of an object, or the one entry that a pair, call or operation stands for.
fn collect_entries_of<'s>(node: Node<'s>, found: &mut Vec<(&'s str, Site<'s>)>) {
    let (name, part) = match node.tag() {
        Tag::Entries | Tag::Object => {
            for member in node.members() {
                collect_entries_of(unwrapped(member), found);
            }
            return;
        }
        Tag::Entry | Tag::Pair => (node.keys().next(), Part::AfterKey(0)),
        Tag::Call => (node.children().next(), Part::Arguments),
        Tag::Operation | Tag::Prefix => (node.child(Tag::Operator), Part::Arguments),
        _ => return,
    };
    if let Some(name) = name {
        found.push((name.name(), Site { node, part }));
    }
}
