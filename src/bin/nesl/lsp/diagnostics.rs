//! The errors and warnings of a file, and their fixes, in the protocol's types.

use gen_lsp_types as lsp;
use nesl::{Error, Severity};

use crate::fault::message_with_hint;
use crate::lsp::capabilities::QUICK_FIX;
use crate::lsp::client::Client;
use crate::lsp::file::OpenFile;

/// The diagnostic for one error or warning of `file`.
pub fn diagnostic(client: &Client, file: &OpenFile, error: &Error) -> lsp::Diagnostic {
    let range = file.range(error.span().unwrap_or_default());
    let severity = match error.severity() {
        Severity::Error => lsp::DiagnosticSeverity::Error,
        _ => lsp::DiagnosticSeverity::Warning,
    };
    let related: Vec<_> = error
        .related()
        .map(|(span, label)| lsp::DiagnosticRelatedInformation {
            location: file.location(span),
            message: format!("{label} here"),
        })
        .collect();
    let has_related = !related.is_empty() && client.takes_related_information();

    lsp::Diagnostic {
        range,
        severity: Some(severity),
        code: Some(lsp::Code::String(error.kind().to_string())),
        source: Some("nesl".into()),
        message: lsp::Message::String(message_with_hint(error)),
        related_information: has_related.then_some(related),
        code_description: None,
        tags: None,
        data: None,
    }
}

/// Whether a request for code actions of `only` these kinds includes quick fixes. Kinds form a
/// hierarchy, whose root is the empty one.
pub fn wants_quick_fixes(only: Option<&[String]>) -> bool {
    only.is_none_or(|kinds| kinds.iter().any(|kind| kind == QUICK_FIX || kind.is_empty()))
}

/// The sure fixes of the published errors that share a line with `selection`.
pub fn quick_fixes(
    client: &Client,
    file: &OpenFile,
    selection: lsp::Range,
) -> Vec<lsp::CodeAction> {
    let mut actions = Vec::new();
    for error in &file.errors {
        let Some((span, replacement)) = error.fix() else { continue };
        let diagnostic = diagnostic(client, file, error);
        let range = diagnostic.range;
        if range.end.line < selection.start.line || range.start.line > selection.end.line {
            continue;
        }

        actions.push(lsp::CodeAction {
            title: error.hint().unwrap_or(error.message()).into(),
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostic]),
            is_preferred: client.takes_preferred_actions().then_some(true),
            edit: Some(file.workspace_edit(vec![file.text_edit(span, replacement)])),
            ..Default::default()
        });
    }
    actions
}
