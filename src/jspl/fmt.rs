//! Where formatting JSPL differs from the shared rules in `fmt/`.

use super::write::JsplStyle;
use crate::fmt::{Formatting, Gap, usual_gap};
use crate::ser::nested::Style;
use crate::syntax::{Node, Tag};

impl Formatting for super::Language {
    fn indent(&self) -> usize {
        JsplStyle::INDENT
    }

    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        // The last word of `{ drive: C:}` would become a key if a space followed it.
        let ends_in_colon = matches!(before.tag(), Tag::Name | Tag::Variable | Tag::Operator)
            && before.text().ends_with(':');
        if ends_in_colon { Gap::AsWritten } else { usual_gap(before, after) }
    }
}
