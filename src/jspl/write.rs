//! How canonical JSPL spells keys and scalars. The layout around them is in `ser/nested.rs`.
//!
//! ```text
//! name: "web"
//! limits: {
//!   ports: [80, 443]
//! }
//! ```

use alloc::string::String;

use super::lex;
use crate::scan::quoted;
use crate::ser::Scalar;
use crate::ser::nested::Style;
use crate::settings::Extensions;

/// The spelling of canonical JSPL.
pub(crate) struct JsplStyle;

impl Style for JsplStyle {
    const NAME: &'static str = "JSPL";
    const INDENT: usize = 2;
    const SEPARATOR: &'static str = ",";

    #[inline(always)]
    fn key(out: &mut String, key: &str, _: Extensions) {
        // The keys `'a'` and `//a` would read back without quotes, but with a warning.
        if lex::is_bare_key(key) && !key.starts_with(['\'', '/']) {
            out.push_str(key);
        } else {
            quoted::write(out, key);
        }
        out.push_str(": ");
    }

    #[inline(always)]
    fn scalar(out: &mut String, scalar: Scalar<'_>, _: bool) -> bool {
        match scalar {
            // Strings are always quoted, because a program would read a bare word as a variable.
            Scalar::Str(text) | Scalar::Date(text) => quoted::write(out, text),
            _ => scalar.push_bare(out),
        }
        // Every scalar fits on one line, so more may follow it there.
        true
    }
}
