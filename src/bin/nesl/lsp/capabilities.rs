//! What the server tells the client about itself when it starts.

use serde_json::{Value as Json, json};

use crate::lsp::encoding::Encoding;
use crate::lsp::outline::TOKEN_TYPES;

/// The protocol's `TextDocumentSyncKind` for a client that sends only the changed ranges.
const INCREMENTAL_SYNC: u8 = 2;

/// The answer to the `initialize` request.
pub fn initialize_result(encoding: Encoding) -> Json {
    json!({
        "capabilities": {
            "positionEncoding": encoding.name(),
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL_SYNC, "save": true },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "completionProvider": { "triggerCharacters": [":", "\"", " "] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "semanticTokensProvider": {
                "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] },
                "full": true,
            },
        },
        "serverInfo": { "name": "nesl", "version": env!("CARGO_PKG_VERSION") },
    })
}

/// The request that has the client tell us when a JSON file changes, since any may be a schema.
pub fn watch_schemas() -> lsp_server::Request {
    let params = json!({
        "registrations": [{
            "id": "schemas",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.json" }] },
        }],
    });
    lsp_server::Request::new(0.into(), "client/registerCapability".into(), params)
}
