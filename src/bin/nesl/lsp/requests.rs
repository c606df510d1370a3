//! The answers to the `textDocument/…` requests, each of which is about one open file.

use std::rc::Rc;

use gen_lsp_types as lsp;
use nesl::schema::Schema;
use nesl::tools::{self, Completion, CompletionKind, Source};
use serde_json::{Value as Json, to_value};

use crate::lsp::failure::{Failure, parse};
use crate::lsp::file::OpenFile;
use crate::lsp::{diagnostics, outline};
use crate::schemas::SchemaCache;

/// One request, with all that its answer may need.
pub struct FileRequest<'a> {
    pub params: &'a Json,
    pub file: &'a OpenFile,
    pub options: &'a nesl::Options,
    pub schemas: &'a mut SchemaCache,
}

impl<'a> FileRequest<'a> {
    /// The result for the request named `method`.
    pub fn answer(&mut self, method: &str) -> Result<Json, Failure> {
        let file = self.file;
        let source = self.source();
        let result = match method {
            "textDocument/codeAction" => {
                to_value(diagnostics::quick_fixes(file, parse(&self.params["range"])?))
            }
            "textDocument/completion" => to_value(self.completion()?),
            "textDocument/definition" => to_value(self.definition()?),
            "textDocument/documentSymbol" => {
                to_value(outline::document_symbols(file, tools::symbols(source)))
            }
            "textDocument/foldingRange" => {
                to_value(outline::folding_ranges(file, tools::folds(source)))
            }
            "textDocument/formatting" => to_value(self.formatting()?),
            "textDocument/hover" => to_value(self.hover()?),
            "textDocument/references" => to_value(self.references()?),
            "textDocument/rename" => to_value(self.rename()?),
            "textDocument/semanticTokens/full" => {
                to_value(outline::semantic_tokens(file, tools::tokens(source)))
            }
            _ => return Err(Failure::unknown_method(method)),
        };
        Ok(result?)
    }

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

    /// One edit that replaces the whole text, or none if it is formatted already.
    fn formatting(&self) -> Result<Vec<lsp::TextEdit>, Failure> {
        let text = &self.file.text;
        let formatted = self.options.format(self.file.format, text)?;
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
        Ok(hover.map(|hover| lsp::Hover {
            contents: lsp::Contents::MarkupContent(markdown(hover.markdown)),
            range: Some(self.file.range(hover.span)),
        }))
    }

    /// The keys or values that the file's schema allows at the position.
    fn completion(&mut self) -> Result<Vec<lsp::CompletionItem>, Failure> {
        let offset = self.offset()?;
        let Some(schema) = self.schema() else { return Ok(Vec::new()) };
        let completions = tools::complete(self.source(), &schema, offset);
        Ok(completions.into_iter().map(|found| completion_item(self.file, found)).collect())
    }
}

fn completion_item(file: &OpenFile, completion: Completion) -> lsp::CompletionItem {
    let kind = match completion.kind {
        CompletionKind::Key => lsp::CompletionItemKind::Property,
        CompletionKind::Value => lsp::CompletionItemKind::Value,
    };
    // The client keeps the items that match what has been typed. `deb` matches the label `debug`,
    // but `:deb` matches only the full spelling, `:debug`.
    let is_bare_word = file.text[completion.span.start..].starts_with(char::is_alphanumeric);
    let edit = file.text_edit(completion.span, &completion.text);

    lsp::CompletionItem {
        label: completion.label,
        kind: Some(kind),
        documentation: completion.description.map(markdown).map(lsp::Documentation::MarkupContent),
        filter_text: if is_bare_word { None } else { Some(completion.text) },
        text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(edit)),
        ..Default::default()
    }
}

fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}
