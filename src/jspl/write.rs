//! Canonical JSPL.

use alloc::string::String;

use super::lex;
use crate::scan::quoted;
use crate::ser::Scalar;
use crate::ser::nested::Style;
use crate::settings::Extensions;

pub(crate) struct JsplStyle;

impl Style for JsplStyle {
    const NAME: &'static str = "JSPL";
    const INDENT: usize = 2;
    const SEPARATOR: &'static str = ",";

    #[inline(always)]
    fn key(out: &mut String, key: &str, _: Extensions) {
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
            Scalar::Str(text) | Scalar::Date(text) => quoted::write(out, text),
            _ => scalar.push_bare(out),
        }
        true
    }
}
