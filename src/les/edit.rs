//! What editing needs to know about LES: where its tokens would join, and how a type reads calls.

use alloc::{format, string::String, vec::Vec};

use hashbrown::HashMap;

use super::operator::is_operator_byte;
use super::read::keyword;
use super::{Language, lex};
use crate::edit::{
    CommentStyle, Editable, Loaded, Lookup, Part, Place, Role, Site, Surroundings, search,
};
use crate::scan::is_blank;
use crate::ser::{Container, Data};
use crate::syntax::{Node, SyntaxTree, Tag};

static COMMENTS: CommentStyle = CommentStyle {
    line_marks: &["//"],
    block_marks: Some(["/*", "*/"]),
    directives: &["//:schema"],
    ..CommentStyle::NONE
};

impl Editable for Language {
    fn comments(&self) -> Option<&'static CommentStyle> {
        Some(&COMMENTS)
    }

    fn inline_separator(&self, list: Tag) -> Option<&'static str> {
        Some(self.line_separator(list))
    }

    fn line_separator(&self, list: Tag) -> &'static str {
        if matches!(list, Tag::Array | Tag::Arguments) { "," } else { ";" }
    }

    fn terminates_entries(&self) -> bool {
        true
    }

    fn includes_json(&self) -> bool {
        true
    }

    /// A bare word stays one if the new string can be written as one too, and so does a `true`
    /// without its `@`.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<(Tag, String)> {
        let old_word = around.old.filter(|old| old.tag() == Tag::Name);
        if scalar.tag() == Tag::Keyword {
            let bare = scalar.text().strip_prefix('@')?;
            return (old_word.is_some() || around.is_json).then(|| (Tag::Name, bare.into()));
        }
        let word = scalar.text().strip_prefix('"')?.strip_suffix('"')?;
        let is_word = word.is_ascii() && lex::is_identifier(word) && keyword(word).is_none();
        (is_word && keyword(old_word?.text()).is_none()).then(|| (Tag::Name, word.into()))
    }

    fn set_apart(&self, old: Node<'_>, text: String) -> String {
        let [before, after] = old.bytes_around();
        // Arguments may touch, as in `f "a"b`, but a new one could join whatever stands before it.
        if !before.is_ascii_whitespace() && argument_started_by(old).is_some() {
            return format!(" {}", set_between(old, &text, [b' ', after]));
        }
        set_between(old, &text, [before, after])
    }

    fn call(&self, name: &str, arguments: &str) -> Option<String> {
        match arguments.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
            Some(items) => Some(format!("{name}({items})")),
            None => Some(format!("{name} {arguments}")),
        }
    }

    /// In parentheses, `k = v` and `k: v` are parsed as operations.
    fn argument_name<'s>(&self, argument: Node<'s>) -> Option<Node<'s>> {
        if argument.tag() != Tag::Operation || !argument.has_parent(Tag::Arguments) {
            return None;
        }
        let is_assignment = matches!(argument.child(Tag::Operator)?.text(), "=" | ":");
        argument.members().next().filter(|key| is_assignment && key.tag() == Tag::Name)
    }

    fn unwraps_sole_object(&self) -> bool {
        true
    }

    fn reshape(&self, loaded: Loaded, view: &Data, syntax: &SyntaxTree<'_>) -> Loaded {
        if !search::has_element(syntax, Tag::Call) {
            return loaded;
        }
        Reshaper { syntax }.value(loaded, view)
    }
}

/// Adds the blanks or parentheses that keep `text` from joining the bytes `before` and `after` it,
/// when it takes the place of `old`.
fn set_between(old: Node<'_>, text: &str, [before, after]: [u8; 2]) -> String {
    let is_negative = text.starts_with('-');
    let is_number = is_negative || text.starts_with(|c: char| c.is_ascii_digit());
    let is_word = |byte: u8| {
        byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'#' | b'\'') || !byte.is_ascii()
    };

    // After a word, `[` starts an index. `-` subtracts, unless it starts the first argument.
    let continues_word = argument_started_by(old).is_some_and(|argument| {
        text.starts_with('[') || (is_negative && (argument.position() > 1 || before != b' '))
    });
    if continues_word {
        // Only a blank keeps `(` from calling what stands before it. A line end does not.
        let blank = if is_blank(before) { "" } else { " " };
        return format!("{blank}({text})");
    }
    // `-(4)` is a call and `-4` a number, and a dot beside a number would be part of it.
    if is_number && (old.has_parent(Tag::Prefix) || before == b'.' || after == b'.') {
        return format!("({text})");
    }

    // `=-` is one operator, though `:-` after a string is not.
    let is_after_json_key =
        before == b':' && old.cursor().byte(old.start().wrapping_sub(2)) == b'"';
    let joins_before = (is_negative && is_operator_byte(before) && !is_after_json_key)
        || (is_word(before) && !text.starts_with(['"', '{', '(', '[']));
    // `@true+` is one name, and `""` before another string is the opener `"""`.
    let joins_after = (text.starts_with('@') && is_operator_byte(after))
        || (text.ends_with('"') && after == b'"')
        || (is_word(after) && !text.ends_with(['"', '}', ')', ']']));

    let blank = |is_needed| if is_needed { " " } else { "" };
    [blank(joins_before), text, blank(joins_after)].concat()
}

/// The argument of a call without parentheses that starts with `node`, as `1 + 2` does with `1` in
/// `f 1 + 2`.
fn argument_started_by(node: Node<'_>) -> Option<Node<'_>> {
    search::ancestor(node, &|outer| {
        outer.start() == node.start() && outer.has_parent(Tag::Call) && outer.position() > 0
    })
}

/// Arranges untyped values as a type has read them. Untyped, each call is an entry whose value is
/// the array of its arguments:
///
/// ```text
/// port(80);          untyped: port = [80]           typed: port = 80
/// route("/", 1);              route = ["/", 1]             route = [{ path = "/", limit = 1 }]
/// ```
struct Reshaper<'a> {
    syntax: &'a SyntaxTree<'a>,
}

impl Reshaper<'_> {
    fn site<'s>(&'s self, loaded: &'s Loaded) -> Option<Site<'s>> {
        loaded.written(self.syntax).site()
    }

    fn is_call(&self, loaded: &Loaded) -> bool {
        self.site(loaded).is_some_and(|it| it.part == Part::Arguments && it.node.tag() == Tag::Call)
    }

    fn value(&self, loaded: Loaded, view: &Data) -> Loaded {
        if view.is_object() && loaded.value.is_object() {
            return self.entries(loaded, view);
        }
        match (view.items(), loaded.value.items()) {
            (Some(views), Some(items)) if views.len() == items.len() => {
                let (place, members) = loaded.into_members();
                let mut items = Vec::with_capacity(members.len());
                for (at, (_, item)) in members.into_iter().enumerate() {
                    items.push(self.value(item, &views[at]));
                }
                Loaded::array(place, items)
            }
            _ => loaded,
        }
    }

    /// A struct takes all calls of one name as one field, if that field is a sequence.
    fn entries(&self, object: Loaded, view: &Data) -> Loaded {
        let is_struct = view.container() == Some(Container::Struct);
        let fields = Lookup::of(view);
        let (place, members) = object.into_members();

        let mut reshaped = Vec::with_capacity(members.len());
        // For each field that collects calls, its index in `reshaped` and its calls so far.
        let mut lists: Vec<(usize, Vec<Loaded>)> = Vec::new();
        let mut list_of_field = HashMap::<u64, usize>::new();
        for (key, member) in members {
            let Some(position) = fields.position(&key) else {
                reshaped.push((key, member));
                continue;
            };
            let field = view.member(position);
            let is_list = matches!(field.container(), Some(Container::List | Container::Set));
            if !(is_struct && is_list && self.is_call(&member)) {
                reshaped.push((key, self.entry(member, field, is_struct)));
                continue;
            }

            if !list_of_field.contains_key(&(position as u64)) {
                list_of_field.insert(position as u64, lists.len());
                lists.push((reshaped.len(), Vec::new()));
                // An empty array holds the list's place until all of its calls are known.
                reshaped.push((key, Loaded::array(Place::default(), Vec::new())));
            }
            let (_, calls) = &mut lists[list_of_field[&(position as u64)]];
            calls.push(self.listed_call(member, field, calls.len()));
        }

        for (index, calls) in &mut lists {
            reshaped[*index].1 = list_of_calls(core::mem::take(calls));
        }
        Loaded::object(place, reshaped)
    }

    /// Reshapes the value of an entry that collects no calls.
    fn entry(&self, member: Loaded, view: &Data, is_in_struct: bool) -> Loaded {
        // To an untyped target a call is the array of its arguments, as it is here already.
        let is_typed_call = self.is_call(&member) && (is_in_struct || !view.is_array());
        if is_typed_call { self.arguments(member, view) } else { self.value(member, view) }
    }

    /// Reshapes a call that is the item at `index` of the field `list`.
    fn listed_call(&self, mut call: Loaded, list: &Data, index: usize) -> Loaded {
        if index < list.member_count() {
            call = self.arguments(call, list.member(index));
        }
        call.place.set_role(Role::Call);
        call
    }

    /// Takes the arguments of a call as the fields of a struct, or its only one as the value.
    fn arguments(&self, call: Loaded, view: &Data) -> Loaded {
        let reshaped = match call.value.items() {
            Some(_) if view.container() == Some(Container::Struct) => self.fields(call, view),
            Some([only]) if only.is_container() || !view.is_array() => {
                let (place, mut members) = call.into_members();
                let (_, mut only) = members.remove(0);
                only.place.clear_sites();
                only.place.add_sites_of(&place, Some(Part::SoleArgument));
                only
            }
            _ => call,
        };
        self.value(reshaped, view)
    }

    /// Plain arguments fill the fields in order. Named ones and the entries of last braces go by
    /// their keys.
    fn fields(&self, call: Loaded, view: &Data) -> Loaded {
        let mut names = view.entries().unwrap_or_default().iter();
        let (place, arguments) = call.into_members();
        let count = arguments.len();
        let mut members = Vec::new();
        for (at, (_, argument)) in arguments.into_iter().enumerate() {
            let has_keys = self.site(&argument).is_some_and(|site| {
                let is_last_braces = at + 1 == count && site.node.tag() == Tag::Object;
                is_last_braces || Language.argument_name(site.node).is_some()
            });
            if has_keys {
                members.append(&mut argument.into_members().1);
            } else {
                let name = names.next().and_then(|(name, _)| name.key_text());
                members.push((name.unwrap_or_default().into(), argument));
            }
        }
        Loaded::object(place, members)
    }
}

/// The value of a field that collects calls. Each call is one of its sites.
fn list_of_calls(calls: Vec<Loaded>) -> Loaded {
    let mut place = Place::default();
    place.span = calls[0].place.span;
    place.set_role(Role::Calls);
    for call in &calls {
        place.add_sites_of(&call.place, Some(Part::Arguments));
    }
    Loaded::array(place, calls)
}
