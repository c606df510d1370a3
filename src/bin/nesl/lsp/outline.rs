//! The symbols, folds and colours of a file, in the protocol's types.

use std::cmp::Reverse;
use std::ops::Range;

use gen_lsp_types as lsp;
use nesl::tools::{Class, Symbol};
use serde_json::{Value as Json, json};

use crate::lsp::client::Client;
use crate::lsp::file::OpenFile;

/// The protocol's name for each [`Class`] that a token can have, in the order of that enum. A token
/// is sent with its index in this list.
pub const TOKEN_TYPES: [&str; 9] = [
    "comment", "property", "string", "number", "keyword", "type", "operator", "variable",
    "function",
];

/// The outline of a file: a tree, or a flat list for a client that takes no tree.
pub fn symbols(client: &Client, file: &OpenFile, symbols: Vec<Symbol>) -> Vec<Json> {
    let tree = symbol_tree(client, file, symbols);
    if client.takes_symbol_tree() {
        return tree;
    }
    let mut list = Vec::new();
    flatten_symbols(file, &tree, None, &mut list);
    list
}

/// The `DocumentSymbol`s for `symbols` and all their members.
fn symbol_tree(client: &Client, file: &OpenFile, symbols: Vec<Symbol>) -> Vec<Json> {
    let mut converted = Vec::new();
    for symbol in symbols {
        // Positions are cheapest in the order of the text: the name, the members, and then the end.
        let name_range = file.range(symbol.name_span);
        let children = symbol_tree(client, file, symbol.members);
        let range = lsp::Range { start: name_range.start, end: file.position(symbol.span.end) };

        let mut json = json!({
            "name": symbol.name,
            "kind": client.symbol_kind(symbol_kind(symbol.class)),
            "range": range,
            "selectionRange": name_range,
        });
        // Inside `json!`, the children would be copied once for each level above them.
        json["children"] = children.into();
        converted.push(json);
    }
    converted
}

/// Adds a `SymbolInformation` to `list` for each symbol of a tree, in the order of the text.
fn flatten_symbols(file: &OpenFile, tree: &[Json], parent: Option<&Json>, list: &mut Vec<Json>) {
    for symbol in tree {
        let mut information = json!({
            "name": symbol["name"],
            "kind": symbol["kind"],
            "location": { "uri": file.uri, "range": symbol["range"] },
        });
        if let Some(parent) = parent {
            information["containerName"] = parent["name"].clone();
        }
        list.push(information);

        if let Some(children) = symbol["children"].as_array() {
            flatten_symbols(file, children, Some(symbol), list);
        }
    }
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
pub fn folding_ranges(
    client: &Client,
    file: &OpenFile,
    spans: Vec<Range<usize>>,
) -> Vec<lsp::FoldingRange> {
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

    if let Some(limit) = client.max_folds()
        && folds.len() > limit
    {
        // The folds that hide the most lines are the most useful.
        folds.sort_by_key(|fold| Reverse(fold.end_line - fold.start_line));
        folds.truncate(limit);
    }
    folds
}

/// Encodes tokens, which are in the order of the text, each by its distance from the one before.
pub fn semantic_tokens(
    client: &Client,
    file: &OpenFile,
    tokens: Vec<(Range<usize>, Class)>,
) -> lsp::SemanticTokens {
    let is_known = TOKEN_TYPES.map(|name| client.takes_token_type(name));
    let mut data = Vec::new();
    let mut previous = lsp::Position::default();
    for (span, class) in tokens {
        if !is_known[class as usize] {
            continue;
        }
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
