//! The layout of blocks is the usual one.

use crate::fmt::Layout;

impl Layout for super::Language {
    fn indent(&self) -> usize {
        super::write::INDENT
    }
}
