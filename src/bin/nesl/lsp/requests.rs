//! The answers to the `textDocument/…` requests, each of which is about one open file.

use std::ops::RangeInclusive;
use std::rc::Rc;

use gen_lsp_types as lsp;
use nesl::schema::Schema;
use nesl::tools::{self, Completion, CompletionKind, Source};
use serde::Serialize;
use serde_json::Value as Json;

use crate::lsp::client::Client;
use crate::lsp::failure::{Failure, parse};
use crate::lsp::file::OpenFile;
use crate::lsp::{diagnostics, outline};
use crate::schemas::SchemaCache;

/// The values of `tabSize` that are taken for a width of indentation.
const TAB_SIZES: RangeInclusive<usize> = 1..=32;

/// One request, with all that its answer may need.
pub struct FileRequest<'a> {
    pub params: &'a Json,
    pub file: &'a OpenFile,
    pub client: &'a Client,
    pub options: &'a nesl::Options,
    pub schemas: &'a mut SchemaCache,
}

/// A function that gives the result of a request.
type Handler = fn(&mut FileRequest<'_>) -> Result<Json, Failure>;

/// The handler of the request named `method`, if the server has that request.
pub fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => |request| to_json(request.code_actions()?),
        "completion" => |request| to_json(request.completion()?),
        "definition" => |request| to_json(request.definition()?),
        "documentSymbol" => |request| Ok(request.symbols().into()),
        "foldingRange" => |request| to_json(request.folds()),
        "formatting" => |request| to_json(request.formatting()?),
        "hover" => |request| to_json(request.hover()?),
        "references" => |request| to_json(request.references()?),
        "rename" => |request| to_json(request.rename()?),
        "semanticTokens/full" => |request| to_json(request.semantic_tokens()),
        _ => return None,
    })
}

fn to_json(result: impl Serialize) -> Result<Json, Failure> {
    Ok(serde_json::to_value(result)?)
}

impl<'a> FileRequest<'a> {
    fn source(&self) -> Source<'a> {
        Source { format: self.file.format, text: &self.file.text, options: self.options }
    }

    /// The byte offset of the request's `position`.
    fn offset(&self) -> Result<usize, Failure> {
        Ok(self.file.offset(parse(&self.params["position"])?))
    }

    /// The schema that the file names. One that cannot be loaded has a diagnostic already.
    fn schema(&mut self) -> Option<Rc<Schema>> {
        let file = self.file;
        self.schemas.schema_for(file.format, &file.text, &file.path).ok().flatten()
    }

    fn code_actions(&self) -> Result<Vec<lsp::CodeAction>, Failure> {
        let selection = parse(&self.params["range"])?;
        let only: Option<Vec<String>> = parse(&self.params["context"]["only"])?;
        if !self.client.takes_code_actions() || !diagnostics::wants_quick_fixes(only.as_deref()) {
            return Ok(Vec::new());
        }
        Ok(diagnostics::quick_fixes(self.client, self.file, selection))
    }

    fn symbols(&self) -> Vec<Json> {
        outline::symbols(self.client, self.file, tools::symbols(self.source()))
    }

    fn folds(&self) -> Vec<lsp::FoldingRange> {
        outline::folding_ranges(self.client, self.file, tools::folds(self.source()))
    }

    fn semantic_tokens(&self) -> lsp::SemanticTokens {
        outline::semantic_tokens(self.client, self.file, tools::tokens(self.source()))
    }

    /// One edit that replaces the whole text, or none if it is formatted already.
    fn formatting(&self) -> Result<Vec<lsp::TextEdit>, Failure> {
        let mut options = self.options.clone();
        let tab_size: Option<usize> = parse(&self.params["options"]["tabSize"])?;
        if let Some(spaces) = tab_size.filter(|size| TAB_SIZES.contains(size)) {
            options = options.indent(spaces);
        }

        let text = &self.file.text;
        let formatted = options.format(self.file.format, text)?;
        if formatted == *text {
            return Ok(Vec::new());
        }
        Ok(vec![self.file.text_edit(0..text.len(), &formatted)])
    }

    fn definition(&self) -> Result<Option<lsp::Location>, Failure> {
        let occurrences = tools::occurrences(self.source(), self.offset()?);
        Ok(occurrences.map(|found| self.file.location(found.definition)))
    }

    fn references(&self) -> Result<Vec<lsp::Location>, Failure> {
        let Some(found) = tools::occurrences(self.source(), self.offset()?) else {
            return Ok(Vec::new());
        };
        let mut spans = found.references;
        if self.params["context"]["includeDeclaration"] == true {
            spans.insert(0, found.definition);
        }
        Ok(spans.into_iter().map(|span| self.file.location(span)).collect())
    }

    fn rename(&self) -> Result<lsp::WorkspaceEdit, Failure> {
        let offset = self.offset()?;
        let new_name: String = parse(&self.params["newName"])?;
        let replacements = tools::rename(self.source(), offset, &new_name)?;

        let edits = replacements.into_iter().map(|new| self.file.text_edit(new.span, &new.text));
        Ok(self.file.workspace_edit(edits.collect()))
    }

    fn hover(&mut self) -> Result<Option<lsp::Hover>, Failure> {
        let schema = self.schema();
        let hover = tools::hover(self.source(), schema.as_deref(), self.offset()?);
        let Some(hover) = hover else { return Ok(None) };

        let kind = self.client.hover_markup();
        let value = match kind {
            lsp::MarkupKind::Markdown => hover.markdown,
            _ => hover.plain_text,
        };
        Ok(Some(lsp::Hover {
            contents: lsp::Contents::MarkupContent(lsp::MarkupContent { kind, value }),
            range: Some(self.file.range(hover.span)),
        }))
    }

    /// The keys or values that the file's schema allows at the position.
    fn completion(&mut self) -> Result<Vec<lsp::CompletionItem>, Failure> {
        let offset = self.offset()?;
        let Some(schema) = self.schema() else { return Ok(Vec::new()) };
        let completions = tools::complete(self.source(), &schema, offset);
        Ok(completions
            .into_iter()
            .map(|found| completion_item(self.client, self.file, found))
            .collect())
    }
}

fn completion_item(
    client: &Client,
    file: &OpenFile,
    completion: Completion,
) -> lsp::CompletionItem {
    let kind = match completion.kind {
        CompletionKind::Key => lsp::CompletionItemKind::Property,
        CompletionKind::Value => lsp::CompletionItemKind::Value,
    };
    // The client keeps the items that match what has been typed. `deb` matches the label `debug`,
    // but `:deb` matches only the full spelling, `:debug`.
    let is_bare_word = file.text[completion.span.start..].starts_with(char::is_alphanumeric);
    let edit = file.text_edit(completion.span, &completion.text);
    let documentation = completion.description.map(|value| match client.completion_markup() {
        kind @ lsp::MarkupKind::Markdown => {
            lsp::Documentation::MarkupContent(lsp::MarkupContent { kind, value })
        }
        _ => lsp::Documentation::String(value),
    });

    lsp::CompletionItem {
        label: completion.label,
        kind: Some(kind),
        documentation,
        filter_text: if is_bare_word { None } else { Some(completion.text) },
        text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(edit)),
        ..Default::default()
    }
}
