//! What editing needs to know about heredoc blocks.

use alloc::{boxed::Box, format, string::String, vec::Vec};

use super::lex;
use crate::de::Reader;
use crate::edit::{Editable, Surroundings};
use crate::error::Result;
use crate::scan::quoted::{self, Escapes};
use crate::settings::Options;
use crate::syntax::{Node, Tag};

impl Editable for super::Language {
    fn takes_blanks(&self, text: &str) -> bool {
        text.contains('\n')
    }

    fn is_textual(&self) -> bool {
        true
    }

    fn roots<'de>(
        &self,
        text: &'de str,
        options: &Options,
    ) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
        crate::split::roots::<super::HeredocForm>(text, options)
    }

    /// A heredoc stays one. It needs the block's own delimiter, and quotes if its text holds that.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<String> {
        let block = around.near?.ancestors().find(|node| node.tag() == Tag::Block)?;
        let (delimiter, mut scratch) =
            (format!("{}{}", lex::EOT, lex::id_of(block.text())), String::new());
        let text = match scalar.text().split_once('\n') {
            Some((_, rest)) => rest.rsplit_once('\n')?.0,
            None => quoted::read(&mut scalar.cursor(), Escapes::Json, &mut scratch)
                .ok()?
                .resolve(&scratch),
        };
        let is_heredoc =
            text.contains('\n') || around.old.is_some_and(|old| old.text().starts_with("<<"));
        if is_heredoc && !text.contains('\r') && !text.contains(&delimiter) {
            return Some(format!("<<'{delimiter}'\n{text}\n{delimiter}"));
        }
        let mut out = String::new();
        quoted::write(&mut out, text);
        Some(out)
    }
}
