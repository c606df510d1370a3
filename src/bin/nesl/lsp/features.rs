//! The answers to requests.

use std::ops::Range;

use gen_lsp_types as lsp;
use lsp_server::ErrorCode;
use nesl::tools::{self, Class, Symbol};
use nesl::{Error, Severity};
use serde_json::{Value as Json, json, to_value};

use super::file::{Encoding, File};
use super::{Failure, Server, parse};

/// The names of the first classes, in their order.
const TOKEN_TYPES: [&str; 9] = [
    "comment", "property", "string", "number", "keyword", "type", "operator", "variable",
    "function",
];

pub fn capabilities(encoding: Encoding) -> Json {
    json!({
        "positionEncoding": encoding.name(),
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": { "triggerCharacters": [":", "\"", " "] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": true,
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
    })
}

pub fn diagnostic(uri: &lsp::Uri, file: &File, error: &Error) -> lsp::Diagnostic {
    let related = |(span, label): (Range<usize>, &str)| lsp::DiagnosticRelatedInformation {
        location: lsp::Location { uri: uri.clone(), range: file.range(span) },
        message: format!("{label} here"),
    };
    lsp::Diagnostic {
        range: file.range(error.span().unwrap_or_default()),
        severity: Some(if error.severity() == Severity::Error {
            lsp::DiagnosticSeverity::Error
        } else {
            lsp::DiagnosticSeverity::Warning
        }),
        code: Some(lsp::Code::String(error.kind().to_string())),
        source: Some("nesl".into()),
        message: lsp::Message::String(crate::check::message(error)),
        related_information: Some(error.related().map(related).collect::<Vec<_>>())
            .filter(|related| !related.is_empty()),
        code_description: None,
        tags: None,
        data: None,
    }
}

fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

impl Server {
    pub(super) fn answer(&mut self, method: &str, params: Json) -> Result<Json, Failure> {
        let unknown =
            || Failure(ErrorCode::MethodNotFound, format!("there is no request `{method}`"));
        let feature = method.strip_prefix("textDocument/").ok_or_else(unknown)?;
        let uri: lsp::Uri = parse(params["textDocument"]["uri"].clone())?;
        let file = self
            .files
            .get(&uri)
            .ok_or_else(|| Failure(ErrorCode::InvalidParams, "this document is not open".into()))?;
        let (format, text, options) = (file.format, file.text.as_str(), &self.options);
        let at = || parse(params["position"].clone()).map(|position| file.offset(position));
        let mut schema = || self.schemas.of(format, text, &file.path).ok().flatten();
        let location = |span| lsp::Location { uri: uri.clone(), range: file.range(span) };
        let edit =
            |span, text: &str| lsp::TextEdit { range: file.range(span), new_text: text.into() };
        let edits = |edits| lsp::WorkspaceEdit {
            changes: Some([(uri.clone(), edits)].into()),
            ..Default::default()
        };
        Ok(match feature {
            "formatting" => {
                let formatted = options.format(format, text)?;
                to_value(Vec::from_iter(
                    (formatted != text).then(|| edit(0..text.len(), &formatted)),
                ))
            }
            "codeAction" => {
                let asked: lsp::Range = parse(params["range"].clone())?;
                let action = |error: &Error| {
                    let ((span, replacement), diagnostic) =
                        (error.fix()?, diagnostic(&uri, file, error));
                    (diagnostic.range.start.line <= asked.end.line
                        && asked.start.line <= diagnostic.range.end.line)
                        .then(|| lsp::CodeAction {
                            title: error.hint().unwrap_or(error.message()).into(),
                            kind: Some(lsp::CodeActionKind::QuickFix),
                            diagnostics: Some(vec![diagnostic]),
                            is_preferred: Some(true),
                            edit: Some(edits(vec![edit(span, replacement)])),
                            ..Default::default()
                        })
                };
                to_value(file.errors.iter().filter_map(action).collect::<Vec<_>>())
            }
            "documentSymbol" => to_value(symbols(file, tools::symbols(format, text, options))),
            "foldingRange" => to_value(
                tools::folds(format, text, options)
                    .into_iter()
                    .filter_map(|span| fold(file, span))
                    .collect::<Vec<_>>(),
            ),
            "semanticTokens/full" => {
                to_value(semantic_tokens(file, tools::tokens(format, text, options)))
            }
            "definition" => to_value(tools::definition(format, text, options, at()?).map(location)),
            "references" => {
                let skipped = usize::from(params["context"]["includeDeclaration"] != true);
                to_value(
                    tools::references(format, text, options, at()?)
                        .into_iter()
                        .skip(skipped)
                        .map(location)
                        .collect::<Vec<_>>(),
                )
            }
            "rename" => {
                let (places, name) = tools::rename(
                    format,
                    text,
                    options,
                    at()?,
                    &parse::<String>(params["newName"].clone())?,
                )?;
                to_value(edits(places.into_iter().map(|span| edit(span, &name)).collect()))
            }
            "hover" => {
                let found = tools::describe(format, text, options, schema().as_deref(), at()?);
                to_value(found.map(|(about, span)| lsp::Hover {
                    contents: lsp::Contents::MarkupContent(markdown(about)),
                    range: Some(file.range(span)),
                }))
            }
            "completion" => {
                let at = at()?;
                let item = |found: tools::Completion| lsp::CompletionItem {
                    kind: Some(if found.is_key {
                        lsp::CompletionItemKind::Property
                    } else {
                        lsp::CompletionItemKind::Value
                    }),
                    documentation: found
                        .description
                        .map(markdown)
                        .map(lsp::Documentation::MarkupContent),
                    // What has been typed may have the value's prefix or quote, or not yet.
                    filter_text: Some(found.text.clone())
                        .filter(|_| !text[found.span.start..].starts_with(char::is_alphanumeric)),
                    text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(edit(
                        found.span,
                        &found.text,
                    ))),
                    label: found.label,
                    ..Default::default()
                };
                to_value(
                    schema()
                        .iter()
                        .flat_map(|schema| tools::complete(format, text, options, schema, at))
                        .map(item)
                        .collect::<Vec<_>>(),
                )
            }
            _ => return Err(unknown()),
        }?)
    }
}

fn symbols(file: &File, found: Vec<Symbol>) -> Vec<Json> {
    let symbol = |symbol: Symbol| {
        let kind = match symbol.class {
            Class::Object => lsp::SymbolKind::Object,
            Class::Array => lsp::SymbolKind::Array,
            Class::String => lsp::SymbolKind::String,
            Class::Number => lsp::SymbolKind::Number,
            Class::Variable => lsp::SymbolKind::Variable,
            Class::Function => lsp::SymbolKind::Function,
            _ => lsp::SymbolKind::Property,
        };
        let (name, children) = (file.range(symbol.name_span), symbols(file, symbol.members));
        let range = lsp::Range { start: name.start, end: file.position(symbol.span.end) };
        json!({ "name": symbol.name, "kind": kind, "range": range, "selectionRange": name, "children": children })
    };
    found.into_iter().map(symbol).collect()
}

/// The last line stays in sight, since it has the closer.
fn fold(file: &File, span: Range<usize>) -> Option<lsp::FoldingRange> {
    file.text[span.clone()].find(['\n', '\r'])?;
    let range = file.range(span);
    (range.end.line > range.start.line + 1).then(|| lsp::FoldingRange {
        start_line: range.start.line,
        end_line: range.end.line - 1,
        ..Default::default()
    })
}

/// Not all clients take a token of several lines, so each line has its own.
fn semantic_tokens(file: &File, tokens: Vec<(Range<usize>, Class)>) -> lsp::SemanticTokens {
    let (mut data, mut last) = (Vec::new(), lsp::Position::default());
    for (span, class) in tokens {
        let mut start = span.start;
        for line in file.text[span].split(['\n', '\r']) {
            let range = file.range(start..start + line.len());
            start += line.len() + 1;
            if !line.is_empty() {
                let delta_line = range.start.line - last.line;
                let delta_start =
                    range.start.character - if delta_line == 0 { last.character } else { 0 };
                let length = range.end.character - range.start.character;
                data.push(lsp::SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type: class as u32,
                    token_modifiers_bitset: 0,
                });
                last = range.start;
            }
        }
    }
    lsp::SemanticTokens { result_id: None, data }
}
