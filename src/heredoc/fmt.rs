//! A heredoc block is flat, so nothing in it is indented.

use crate::fmt::Layout;

impl Layout for super::Language {
    fn indent(&self) -> usize {
        0
    }
}
