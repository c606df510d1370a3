//! Edits of lists in a toy format: one-letter members in brackets, commas and C's comments.

use alloc::{string::String, vec, vec::Vec};

use super::{Conventions, Keep, ListEdit, Members, NewRow, RowEdit};
use crate::edit::comments::CommentStyle;
use crate::edit::output::Output;
use crate::scan::Cursor;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Receiver, SyntaxTree, Tag};

const COMMENTS: CommentStyle =
    CommentStyle { line_marks: &["//"], block_marks: Some(["/*", "*/"]), ..CommentStyle::NONE };

struct Toy;

impl Grammar for Toy {
    fn parse(&self, _: &Options, syntax: &mut Builder<'_>, _: Analysis) -> Findings {
        let mut cursor = syntax.cursor();
        while !cursor.at_end() {
            let span = cursor.pos..cursor.pos + 1;
            if let Some((_, end)) = self.trivia(&cursor) {
                cursor.pos = end;
                continue;
            }
            match cursor.peek() {
                b'[' => syntax.token(Tag::Open, span),
                b']' => syntax.token(Tag::Close, span),
                b',' => syntax.token(Tag::Separator, span),
                b'a'..=b'z' => syntax.token(Tag::Name, span),
                _ => {}
            }
            cursor.pos += 1;
        }
        syntax.node(Tag::Array, 0..cursor.pos);
        Findings::default()
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        if cursor.starts_with("/*") {
            return Some((Tag::Comment, cursor.pos + cursor.rest().find("*/")? + 2));
        }
        cursor.starts_with("//").then(|| (Tag::Comment, cursor.line_end(cursor.pos)))
    }
}

/// The edit of each member, by its position.
struct Edits(Vec<RowEdit>);

impl<'s> Members<'s> for Edits {
    fn edit_of(&self, member: Node<'s>) -> Option<&RowEdit> {
        self.0.get(member.position())
    }

    fn print(&self, member: Node<'s>, out: &mut Output) {
        out.push(member.text());
    }

    fn print_new(&self, text: &str, out: &mut Output) {
        out.push(text);
    }

    fn needs_separator(&self, _: Node<'s>) -> bool {
        false
    }
}

enum Edit {
    Remove(usize, Keep),
    Swap(usize, usize),
    /// Adds `x` before a member.
    Insert(usize),
    /// Adds `x` at the end.
    Append,
}

fn edited(text: &str, edit: &Edit) -> String {
    let syntax = SyntaxTree::parse_valid(&Toy, text, &Options::new()).unwrap();
    let list = syntax.root().members().next().unwrap();
    let members: Vec<_> = list.members().collect();
    let mut edits: Vec<_> = members.iter().map(|_| RowEdit::default()).collect();
    let new = vec![NewRow { text: "x".into(), ..NewRow::default() }];
    let mut whole = ListEdit::default();
    match *edit {
        Edit::Remove(at, keep) => edits[at].removal = Some(keep),
        Edit::Swap(first, second) => whole.reorder(list, &[members[second].id, members[first].id]),
        Edit::Insert(at) => edits[at].before = new,
        Edit::Append => whole.appended = new,
    }

    let conventions = Conventions {
        comments: Some(&COMMENTS),
        inline_separator: Some(","),
        line_separator: ",",
        has_final_separator: false,
        outer_margin: "",
        unit: "  ",
        newline: syntax.cursor.newline(),
    };
    let mut out = Output::default();
    super::print(list, &whole, &Edits(edits), &conventions, &mut out);
    out.finish()
}

#[track_caller]
fn check(table: &[(&str, Edit, &str)]) {
    for (before, edit, after) in table {
        assert_eq!(edited(before, edit), *after, "{before:?}");
    }
}

#[test]
fn a_list_without_edits_keeps_its_bytes() {
    for text in [
        "[ /* 0 */ a /* 1 */ , /* 2 */ b /* 3 */, /* 4 */ ]",
        "[ // 0\r\n\r\n  // 1\r\n  a  // 2 \r\n  ,\r\n /* 3 */ , /* 4 */ b\r\n // 5\r\n ]",
    ] {
        assert_eq!(edited(text, &Edit::Swap(0, 0)), text);
    }
}

#[test]
fn a_removed_member_takes_one_separator() {
    let remove = |at| Edit::Remove(at, Keep::Nothing);
    check(&[
        ("[a, b, c]", remove(0), "[b, c]"),
        ("[a, b, c]", remove(2), "[a, b]"),
        ("[\n  a,\n  b,\n]", remove(1), "[\n  a,\n]"),
        ("[\n  a,\n  b\n]", remove(1), "[\n  a\n]"),
        ("[ a\n, b\n, c\n]", remove(0), "[ b\n, c\n]"),
        ("[ a\n, b\n, c\n]", remove(1), "[ a\n, c\n]"),
        ("[ a\n, b\n]", remove(1), "[ a\n]"),
        ("[\n  a\n]", remove(0), "[]"),
        ("[a\n, /* x, y */ b]", remove(0), "[/* x, y */ b]"),
    ]);
}

#[test]
fn a_removed_member_leaves_the_comments_of_others() {
    let list = "[ // list\n  // above\n  a, // beside\n  b\n]";
    check(&[
        (list, Edit::Remove(0, Keep::Nothing), "[ // list\n  b\n]"),
        (list, Edit::Remove(0, Keep::Above), "[ // list\n  // above\n  b\n]"),
        (list, Edit::Remove(0, Keep::All), "[ // list\n  // above\n  // beside\n  b\n]"),
        ("[\n  a, b // line\n]", Edit::Remove(1, Keep::Nothing), "[\n  a // line\n]"),
        ("[\n  a, // one\n  b]", Edit::Remove(1, Keep::Nothing), "[\n  a // one\n]"),
    ]);
}

#[test]
fn a_removed_paragraph_leaves_one_blank_line_and_none_at_an_end() {
    let list = "[\n  a,\n\n  b,\n\n  c,\n]";
    check(&[
        (list, Edit::Remove(0, Keep::Nothing), "[\n  b,\n\n  c,\n]"),
        (list, Edit::Remove(1, Keep::Nothing), "[\n  a,\n\n  c,\n]"),
        (list, Edit::Remove(2, Keep::Nothing), "[\n  a,\n\n  b,\n]"),
    ]);
}

#[test]
fn comments_move_with_their_members() {
    check(&[
        ("[a /* 1 */, /* 2 */ b]", Edit::Swap(0, 1), "[/* 2 */ b, a /* 1 */]"),
        ("[ a\n// 2\n, b\n, c\n]", Edit::Swap(1, 2), "[ a\n, c\n// 2\n, b\n]"),
        ("[\n  a, // 1\n  b]", Edit::Swap(0, 1), "[\n  b,\n  a // 1\n]"),
    ]);
}

#[test]
fn a_new_member_follows_the_style_of_the_list() {
    check(&[
        ("[a,b]", Edit::Append, "[a,b,x]"),
        ("[\n\ta, // 1\n]", Edit::Append, "[\n\ta, // 1\n\tx,\n]"),
        ("[\n  a // 1 \n]", Edit::Append, "[\n  a, // 1 \n  x\n]"),
        ("[ a\n, b\n]", Edit::Append, "[ a\n, b\n, x\n]"),
        ("[ a\n, b\n]", Edit::Insert(0), "[ x\n, a\n, b\n]"),
        ("[\n  // 1\n  a\n]", Edit::Insert(0), "[\n  x,\n  // 1\n  a\n]"),
        ("[]", Edit::Append, "[x]"),
        ("[ // none\n]", Edit::Append, "[ // none\n  x\n]"),
    ]);
}
