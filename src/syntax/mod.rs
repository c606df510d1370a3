//! What the parsers of all formats share, and the syntax tree that they can build.
//!
//! A format writes its grammar as methods of [`Parser`], which sends what it finds to a
//! [`Receiver`]. This folder has two receivers:
//!
//! - [`Lowering`] makes a tree of values, which is all that loading needs.
//! - [`Builder`] makes a [`SyntaxTree`], which is the document as it was written, with its
//!   comments, whitespace and mistakes. Checking, formatting and editing work on that.
//!
//! The syntax tree is untyped, so one type serves all formats: a [`Tag`] says what each [`Node`]
//! is. Shared code reaches a format's parser through the trait [`Grammar`].

mod ascii;
mod builder;
pub(crate) mod check;
mod edit;
mod foreign_keywords;
mod grammar;
mod indentation;
mod joined_numbers;
mod long_strings;
mod lowering;
mod node;
mod parser;
mod receiver;
mod recovery;
mod surroundings;
mod tag;
mod tree;

pub(crate) use ascii::{AsciiSearch, BLANKS, DIGITS};
pub(crate) use builder::Builder;
pub(crate) use edit::Edit;
pub(crate) use foreign_keywords::{foreign_keyword, keyword_meant_by};
pub(crate) use grammar::{Analysis, Findings, Grammar, Use};
pub(crate) use joined_numbers::joined_numbers;
pub(crate) use lowering::Lowering;
pub(crate) use node::Node;
pub(crate) use parser::{Parser, Progress, Step};
pub(crate) use receiver::{Receiver, Tee};
pub(crate) use recovery::Body;
pub(crate) use tag::Tag;
pub(crate) use tree::{Id, SyntaxTree};
