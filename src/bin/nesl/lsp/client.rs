//! What the client says that it supports.
//!
//! Where a client describes a feature, such as `documentSymbol`, the protocol's defaults hold for
//! all that the description leaves out. An editor describes each feature that it uses. A client
//! that asks for one without describing it, as a script does, gets the full answer.

use gen_lsp_types::{MarkupKind, SymbolKind};
use serde_json::Value as Json;

use crate::lsp::encoding::Encoding;

/// The capabilities that a client has sent with `initialize`.
#[derive(Default)]
pub struct Client {
    pub encoding: Encoding,
    capabilities: Json,
}

impl Client {
    pub fn new(capabilities: Json) -> Self {
        let encoding = Encoding::negotiate(&capabilities["general"]["positionEncodings"]);
        Self { encoding, capabilities }
    }

    /// Whether the client can be asked to report changes to files.
    pub fn watches_files(&self) -> bool {
        self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true
    }

    /// Whether a code action may carry an edit. Otherwise it could only name a command.
    pub fn takes_code_actions(&self) -> bool {
        self.feature("codeAction").is_none_or(|it| it["codeActionLiteralSupport"].is_object())
    }

    pub fn takes_preferred_actions(&self) -> bool {
        self.has_flag("codeAction", "isPreferredSupport")
    }

    pub fn takes_related_information(&self) -> bool {
        self.has_flag("publishDiagnostics", "relatedInformation")
    }

    pub fn takes_diagnostic_versions(&self) -> bool {
        self.has_flag("publishDiagnostics", "versionSupport")
    }

    pub fn takes_symbol_tree(&self) -> bool {
        self.has_flag("documentSymbol", "hierarchicalDocumentSymbolSupport")
    }

    pub fn takes_token_type(&self, name: &str) -> bool {
        let known = self.feature("semanticTokens").and_then(|it| it["tokenTypes"].as_array());
        known.is_none_or(|known| known.iter().any(|it| it == name))
    }

    /// `kind`, or one to take its place if the client may not know it.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        // A client that lists its kinds promises to cope with others too. Any other knows only those
        // of the protocol's first version, which lacks one of ours.
        let takes_any = self.feature("documentSymbol");
        let takes_any = takes_any.is_none_or(|it| it["symbolKind"]["valueSet"].is_array());
        if kind == SymbolKind::Object && !takes_any { SymbolKind::Namespace } else { kind }
    }

    /// How many folds of one file the client wants at most.
    pub fn max_folds(&self) -> Option<usize> {
        self.feature("foldingRange")?["rangeLimit"].as_u64()?.try_into().ok()
    }

    pub fn hover_markup(&self) -> MarkupKind {
        self.markup("hover", "/contentFormat")
    }

    pub fn completion_markup(&self) -> MarkupKind {
        self.markup("completion", "/completionItem/documentationFormat")
    }

    /// The client's description of a `textDocument` feature, if it has given one.
    fn feature(&self, name: &str) -> Option<&Json> {
        self.capabilities["textDocument"].get(name).filter(|feature| feature.is_object())
    }

    fn has_flag(&self, feature: &str, flag: &str) -> bool {
        self.feature(feature).is_none_or(|it| it[flag] == true)
    }

    /// The first kind of text that we can write, of those that a feature lists at `pointer`.
    fn markup(&self, feature: &str, pointer: &str) -> MarkupKind {
        let Some(feature) = self.feature(feature) else { return MarkupKind::Markdown };
        for kind in feature.pointer(pointer).and_then(Json::as_array).into_iter().flatten() {
            if kind == "markdown" {
                return MarkupKind::Markdown;
            }
            if kind == "plaintext" {
                break;
            }
        }
        MarkupKind::PlainText
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn the_clients_order_decides_the_kind_of_text() {
        let markup = |kinds: Json| {
            let capabilities = json!({ "textDocument": { "hover": { "contentFormat": kinds } } });
            Client::new(capabilities).hover_markup()
        };
        assert_eq!(markup(json!(["html", "markdown", "plaintext"])), MarkupKind::Markdown);
        assert_eq!(markup(json!(["plaintext", "markdown"])), MarkupKind::PlainText);
        assert_eq!(markup(Json::Null), MarkupKind::PlainText);
    }
}
