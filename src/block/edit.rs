//! What editing needs to know about blocks.

use alloc::{boxed::Box, vec::Vec};

use crate::de::Reader;
use crate::edit::Editable;
use crate::error::Result;
use crate::settings::Options;

impl Editable for super::Language {
    fn is_textual(&self) -> bool {
        true
    }

    fn roots<'de>(
        &self,
        text: &'de str,
        options: &Options,
    ) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
        crate::split::roots::<super::MarkerForm>(text, options)
    }
}
