//! What the server tells the client about itself when it starts.

use serde_json::{Value as Json, json};

use crate::lsp::client::Client;
use crate::lsp::outline::TOKEN_TYPES;

/// The protocol's `TextDocumentSyncKind` for a client that sends only the changed ranges.
const INCREMENTAL_SYNC: u8 = 2;

/// The only kind of code action that the server has.
pub const QUICK_FIX: &str = "quickfix";

/// The answer to the `initialize` request.
pub fn initialize_result(client: &Client) -> Json {
    // The protocol allows a list of kinds only for a client that takes code actions with edits.
    let code_actions = if client.takes_code_actions() {
        json!({ "codeActionKinds": [QUICK_FIX] })
    } else {
        json!(false)
    };
    json!({
        "capabilities": {
            "positionEncoding": client.encoding.name(),
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL_SYNC, "save": true },
            "codeActionProvider": code_actions,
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
pub fn watch_schemas() -> Json {
    let params = json!({
        "registrations": [{
            "id": "schemas",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.json" }] },
        }],
    });
    json!({ "id": 0, "method": "client/registerCapability", "params": params })
}
