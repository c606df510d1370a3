//! Canonical LES.

use alloc::string::String;

use super::{Node, lex, print};
use crate::error::{Error, Result};
use crate::scan::{Cursor, quoted};
use crate::ser::nested::Style;
use crate::ser::{Data, Input, PrintCode, Scalar};
use crate::settings::Extensions;
use crate::settings::Options;
use crate::value;

pub(crate) struct LesStyle;

impl Style for LesStyle {
    const NAME: &'static str = "LES";
    const CODE: Option<PrintCode> = Some(code);
    const INDENT: usize = 4;
    const TERMINATOR: &'static str = ";";
    const SEPARATOR: &'static str = ",";

    #[inline(always)]
    fn key(out: &mut String, key: &str, _: Extensions) {
        if lex::is_identifier(key) {
            out.push_str(key);
        } else {
            quoted::write(out, key);
        }
        out.push_str(" = ");
    }

    #[inline(always)]
    fn scalar(out: &mut String, scalar: Scalar<'_>, _: bool) -> bool {
        match scalar {
            Scalar::Str(text) | Scalar::Date(text) => quoted::write(out, text),
            Scalar::Null | Scalar::Bool(_) => {
                out.push('@');
                scalar.push_bare(out);
            }
            _ => scalar.push_bare(out),
        }
        true
    }
}

/// A node can be built with a literal that has no text, so the code is parsed to be sure of it.
fn code(tree: &Data, max_depth: usize) -> Result<String> {
    let options = Options::new().max_depth(usize::MAX);
    let node: Node = value::read::from_value(
        &value::write::to_value(Input::Recorded(tree), &options)?,
        &options,
    )?;
    let text = print::value(&node);
    match Node::parse(Cursor::with_newline(&text, "\n"), max_depth) {
        Ok(parsed) if parsed == node => Ok(text),
        Err(error) if error.kind() == crate::ErrorKind::Limit => {
            Err(crate::error::Limit::Depth(max_depth).into())
        }
        _ => Err(Error::unsupported(
            "LES cannot hold this tree, because one of its literals has no text",
        )
        .with_hint("use the narrowest integer type beyond 64 bits, and balanced token text")),
    }
}
