//! NESL's layout is the usual one.

use super::Language;
use super::write::NeslStyle;
use crate::fmt::Layout;
use crate::ser::nested::Style;

impl Layout for Language {
    fn indent(&self) -> usize {
        NeslStyle::INDENT
    }
}
