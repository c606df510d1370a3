//! How canonical LES spells keys, scalars and code. The layout around them is in `ser/nested.rs`.
//!
//! ```text
//! name = "web";
//! enabled = @true;
//! when = size > 5;
//! ```

use alloc::string::String;

use super::{Node, lex, print};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::scan::{Cursor, quoted};
use crate::ser::nested::Style;
use crate::ser::{Data, Input, PrintCode, Scalar};
use crate::settings::{Extensions, Options};
use crate::value;

/// The spelling of canonical LES.
pub(crate) struct LesStyle;

impl Style for LesStyle {
    const NAME: &'static str = "LES";
    const CODE: Option<PrintCode> = Some(print_code);
    const INDENT: usize = 4;
    const TERMINATOR: &'static str = ";";
    const SEPARATOR: &'static str = ",";

    #[inline(always)]
    fn key(out: &mut String, key: &str, _: Extensions) {
        // The key `#a` would read back without quotes, but with a warning.
        if lex::is_identifier(key) && !key.starts_with('#') {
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
            // Without the `@`, other readers of LES would see an identifier.
            Scalar::Null | Scalar::Bool(_) => {
                out.push('@');
                scalar.push_bare(out);
            }
            _ => scalar.push_bare(out),
        }
        // Every scalar fits on one line, so more may follow it there.
        true
    }
}

/// Prints a [`Node`] as code, given the data that it serialized itself as.
fn print_code(tree: &Data, max_depth: usize) -> Result<String> {
    // The limit applies to the code, which is checked below. As data, a tree nests more deeply.
    let unlimited = Options::new().max_depth(usize::MAX);
    let data = value::write::to_value(Input::Recorded(tree), &unlimited)?;
    let node: Node = value::read::from_value(&data, &unlimited)?;
    let text = print::entry_value(&node);

    // A node can be built with a literal that has no text, such as NaN, so the code is read back.
    match Node::parse(Cursor::with_newline(&text, "\n"), max_depth) {
        Ok(parsed) if parsed == node => Ok(text),
        Err(error) if error.kind() == ErrorKind::Limit => Err(Limit::Depth(max_depth).into()),
        _ => {
            let message = "LES cannot hold this tree, because one of its literals has no text";
            let hint = "use the narrowest integer type beyond 64 bits, and balanced token text";
            Err(Error::unsupported(message).with_hint(hint))
        }
    }
}
