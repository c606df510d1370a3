//! What editing needs to know about heredoc NESL: when a value is a heredoc, and with which
//! delimiter.

use alloc::{format, string::String};

use super::{HeredocForm, Language, lex};
use crate::edit::{Editable, ParseBlocks, Surroundings, search};
use crate::scan::quoted::{self, Escapes};
use crate::split;
use crate::syntax::{Node, Tag};

impl Editable for Language {
    fn blocks(&self) -> Option<ParseBlocks> {
        Some(split::roots::<HeredocForm>)
    }

    /// A heredoc's terminator has to end its line.
    fn takes_rest_of_line(&self, text: &str) -> bool {
        text.contains('\n')
    }

    /// A heredoc stays one, and a string with several lines becomes one. It needs the delimiter of
    /// the block that it goes into, so a string that holds that delimiter gets quotes.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<(Tag, String)> {
        let block = search::ancestor(around.near?, &|node| node.tag() == Tag::Block)?;
        let delimiter = format!("{}{}", lex::EOT, lex::id_of(block.text()));
        let text = string_of(scalar)?;

        let was_heredoc = around.old.is_some_and(|old| old.text().starts_with("<<"));
        // A CR in a heredoc could be read as part of a line end.
        let reads_back = !text.contains('\r') && !text.contains(&delimiter);
        let mut spelled = String::new();
        if (was_heredoc || text.contains('\n')) && reads_back {
            spelled = format!("<<'{delimiter}'\n{text}\n{delimiter}");
        } else {
            quoted::write(&mut spelled, &text);
        }
        Some((Tag::String, spelled))
    }
}

/// The string that a token of canonical text stands for.
fn string_of(scalar: Node<'_>) -> Option<String> {
    if let Some((_opener, rest)) = scalar.text().split_once('\n') {
        let (body, _terminator) = rest.rsplit_once('\n')?;
        return Some(body.into());
    }
    let mut scratch = String::new();
    let text = quoted::read(&mut scalar.cursor(), Escapes::Json, &mut scratch).ok()?;
    Some(text.resolve(&scratch).into())
}
