//! What editing needs to know about NESL blocks. They have no comments, separators or references,
//! so the defaults cover the rest.

use super::{Language, MarkerForm};
use crate::edit::{Editable, ParseBlocks};
use crate::split;

impl Editable for Language {
    fn blocks(&self) -> Option<ParseBlocks> {
        Some(split::roots::<MarkerForm>)
    }
}
