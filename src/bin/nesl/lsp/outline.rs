//! The symbols, folds and colours of a file, in the protocol's types.

use std::ops::Range;

use gen_lsp_types as lsp;
use nesl::tools::{Class, Symbol};
use serde_json::{Value as Json, json};

use crate::lsp::file::OpenFile;

/// The protocol's name for each [`Class`] that a token can have, in the order of that enum. A token
/// is sent with its index in this list.
pub const TOKEN_TYPES: [&str; 9] = [
    "comment", "property", "string", "number", "keyword", "type", "operator", "variable",
    "function",
];

/// The `DocumentSymbol`s for `symbols` and all their members.
pub fn document_symbols(file: &OpenFile, symbols: Vec<Symbol>) -> Vec<Json> {
    let mut converted = Vec::new();
    for symbol in symbols {
        // Positions are cheapest in the order of the text: the name, the members, and then the end.
        let name_range = file.range(symbol.name_span);
        let children = document_symbols(file, symbol.members);
        let range = lsp::Range { start: name_range.start, end: file.position(symbol.span.end) };

        converted.push(json!({
            "name": symbol.name,
            "kind": symbol_kind(symbol.class),
            "range": range,
            "selectionRange": name_range,
            "children": children,
        }));
    }
    converted
}

fn symbol_kind(class: Class) -> lsp::SymbolKind {
    match class {
        Class::Object => lsp::SymbolKind::Object,
        Class::Array => lsp::SymbolKind::Array,
        Class::String => lsp::SymbolKind::String,
        Class::Number => lsp::SymbolKind::Number,
        Class::Variable => lsp::SymbolKind::Variable,
        Class::Function => lsp::SymbolKind::Function,
        _ => lsp::SymbolKind::Property,
    }
}

/// A fold for each span of three lines or more. The last line stays in sight, since it has the
/// closer.
pub fn folding_ranges(file: &OpenFile, spans: Vec<Range<usize>>) -> Vec<lsp::FoldingRange> {
    let mut folds = Vec::new();
    for span in spans {
        // These spans are not in the order of their starts, so on one long line, converting them
        // all would take quadratic time.
        if !file.text[span.clone()].contains(['\n', '\r']) {
            continue;
        }
        let range = file.range(span);
        if range.end.line > range.start.line + 1 {
            folds.push(lsp::FoldingRange {
                start_line: range.start.line,
                end_line: range.end.line - 1,
                ..Default::default()
            });
        }
    }
    folds
}

/// Encodes tokens, which are in the order of the text, each by its distance from the one before.
pub fn semantic_tokens(file: &OpenFile, tokens: Vec<(Range<usize>, Class)>) -> lsp::SemanticTokens {
    let mut data = Vec::new();
    let mut previous = lsp::Position::default();
    for (span, class) in tokens {
        // Not all clients take a token of several lines, so each line gets its own.
        let mut line_start = span.start;
        for line in file.text[span].split(['\n', '\r']) {
            if !line.is_empty() {
                let range = file.range(line_start..line_start + line.len());
                data.push(semantic_token(range, class, previous));
                previous = range.start;
            }
            line_start += line.len() + 1;
        }
    }
    lsp::SemanticTokens { result_id: None, data }
}

/// A token within one line, which follows one that starts at `previous`.
fn semantic_token(range: lsp::Range, class: Class, previous: lsp::Position) -> lsp::SemanticToken {
    debug_assert!((class as usize) < TOKEN_TYPES.len(), "only a symbol is an object or an array");
    let delta_line = range.start.line - previous.line;
    let counted_from = if delta_line == 0 { previous.character } else { 0 };
    lsp::SemanticToken {
        delta_line,
        delta_start: range.start.character - counted_from,
        length: range.end.character - range.start.character,
        token_type: class as u32,
        token_modifiers_bitset: 0,
    }
}
