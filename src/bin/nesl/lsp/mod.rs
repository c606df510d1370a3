//! `nesl lsp`. It turns requests into calls of the library, and holds no grammar.

mod features;
mod file;

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use nesl::Options;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use crate::check::Schemas;
use crate::fault::{Result, tell};
use file::{Encoding, File};

/// Why a request gets an error.
struct Failure(ErrorCode, String);

impl From<nesl::Error> for Failure {
    fn from(error: nesl::Error) -> Self {
        Self(ErrorCode::RequestFailed, error.to_string())
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

struct Server {
    connection: Connection,
    encoding: Encoding,
    options: Options,
    files: HashMap<lsp::Uri, File>,
    schemas: Schemas,
}

/// Serves until the client says `exit`. The status is 0 if it has asked for a shutdown before.
pub fn serve() -> Result<u8> {
    let (connection, threads) = Connection::stdio();
    let (id, params) = connection.initialize_start().map_err(io::Error::other)?;
    let encoding = Encoding::agreed(&params["capabilities"]["general"]["positionEncodings"]);
    let info = json!({ "name": "nesl", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(
            id,
            json!({ "capabilities": features::capabilities(encoding), "serverInfo": info }),
        )
        .map_err(io::Error::other)?;
    let options =
        Options::new().jspl_program(params["initializationOptions"]["jsplProgram"] == true);
    let mut server = Server {
        connection,
        encoding,
        options,
        files: HashMap::new(),
        schemas: Schemas::default(),
    };
    if params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        let watcher = json!({ "id": "schemas", "method": "workspace/didChangeWatchedFiles", "registerOptions": { "watchers": [{ "globPattern": "**/*.json" }] } });
        server.send(Request::new(
            0.into(),
            "client/registerCapability".into(),
            json!({ "registrations": [watcher] }),
        ));
    }
    let is_shut_down = server.run();
    drop(server);
    threads.join()?;
    Ok(u8::from(!is_shut_down))
}

/// Does one piece of work, of which not even a panic ends the server.
fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure(
            ErrorCode::InternalError,
            "this is a fault of nesl; its log has the details".into(),
        ))
    })
}

fn parse<T: DeserializeOwned>(params: Json) -> Result<T, Failure> {
    Ok(serde_json::from_value(params)?)
}

impl Server {
    fn send(&self, message: impl Into<Message>) {
        // A client that has gone also ends the input, and with it the server.
        let _ = self.connection.sender.send(message.into());
    }

    fn run(&mut self) -> bool {
        let mut is_shut_down = false;
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(Request { id, method, params }) => {
                    let answer = match method.as_str() {
                        _ if is_shut_down => Err(Failure(
                            ErrorCode::InvalidRequest,
                            "the server is shut down".into(),
                        )),
                        "shutdown" => Ok(Json::Null),
                        _ => guarded(|| self.answer(&method, params)),
                    };
                    is_shut_down |= method == "shutdown";
                    self.send(match answer {
                        Ok(result) => Response::new_ok(id, result),
                        Err(Failure(code, message)) => Response::new_err(id, code as i32, message),
                    });
                }
                Message::Notification(Notification { method, .. }) if method == "exit" => break,
                Message::Notification(Notification { method, params }) => {
                    if let Err(Failure(_, message)) = guarded(|| self.notice(&method, params)) {
                        tell(format_args!("{method}: {message}"));
                    }
                }
                Message::Response(_) => {}
            }
        }
        is_shut_down
    }

    fn notice(&mut self, method: &str, params: Json) -> Result<(), Failure> {
        match method {
            "textDocument/didOpen" => {
                let language =
                    params["textDocument"]["languageId"].as_str().and_then(|id| id.parse().ok());
                let item = parse::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                self.files.insert(
                    item.uri.clone(),
                    File::new(&item.uri, language, item.text, item.version, self.encoding),
                );
                self.publish(&item.uri);
            }
            "textDocument/didChange" => {
                let params: lsp::DidChangeTextDocumentParams = parse(params)?;
                let uri = params.text_document.text_document_identifier.uri;
                self.files.get_mut(&uri).into_iter().for_each(|file| {
                    file.change(params.content_changes.clone(), params.text_document.version)
                });
                self.publish(&uri);
            }
            "textDocument/didClose" => {
                let uri = parse::<lsp::DidCloseTextDocumentParams>(params)?.text_document.uri;
                self.files.remove(&uri);
                self.publish(&uri);
            }
            // It may have been a schema.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.schemas = Schemas::default();
                self.files
                    .keys()
                    .cloned()
                    .collect::<Vec<_>>()
                    .iter()
                    .for_each(|uri| self.publish(uri));
            }
            _ => {}
        }
        Ok(())
    }

    fn publish(&mut self, uri: &lsp::Uri) {
        let (mut diagnostics, mut version) = (Vec::new(), None);
        if let Some(file) = self.files.get_mut(uri) {
            file.errors = self.schemas.check(file.format, &file.text, &self.options, &file.path);
            (diagnostics, version) = (
                file.errors.iter().map(|error| features::diagnostic(uri, file, error)).collect(),
                Some(file.version),
            );
        }
        self.send(Notification::new(
            "textDocument/publishDiagnostics".into(),
            lsp::PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics },
        ));
    }
}
