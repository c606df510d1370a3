//! The server's life: the handshake, the loop over messages, and keeping track of open files.

use std::collections::HashMap;
use std::io::{self, BufRead};

use gen_lsp_types::{self as lsp, ErrorCodes};
use nesl::Options;
use serde_json::{Value as Json, json};

use crate::fault::Result;
use crate::lsp::capabilities;
use crate::lsp::client::Client;
use crate::lsp::diagnostics::diagnostic;
use crate::lsp::failure::{Failure, catch_panic, parse};
use crate::lsp::file::OpenFile;
use crate::lsp::requests::{self, FileRequest};
use crate::lsp::transport::{self, Message};
use crate::schemas::SchemaCache;
use crate::status::Status;
use crate::stderr;

/// Serves on standard input and output until the client says `exit` or goes away.
pub fn serve() -> Result<Status> {
    let mut server = Server::default();
    server.run(&mut io::stdin().lock())?;
    // The protocol asks for the status 1 if `exit` comes without `shutdown`.
    Ok(if server.phase == Phase::ShutDown { Status::Success } else { Status::BadInput })
}

/// Where the server is in its life. Unless it is running, it refuses requests and ignores
/// notifications.
#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    /// The `initialize` request has not come yet.
    #[default]
    Starting,
    Running,
    /// The client has asked for `shutdown`.
    ShutDown,
}

#[derive(Default)]
struct Server {
    phase: Phase,
    client: Client,
    options: Options,
    files: HashMap<lsp::Uri, OpenFile>,
    schemas: SchemaCache,
}

impl Server {
    /// Handles messages one at a time until there are no more.
    fn run(&mut self, input: &mut impl BufRead) -> io::Result<()> {
        while let Some(message) = transport::receive(input)? {
            match message {
                Message::Request { id, method, params } => {
                    transport::respond(&id, catch_panic(|| self.answer(&method, &params)));
                }
                Message::Notification { method, .. } if method == "exit" => break,
                Message::Notification { method, params } => {
                    // A notification gets no response, so a failure can only go to the log.
                    if let Err(failure) = catch_panic(|| self.notify(&method, &params)) {
                        stderr::print_line(format_args!("{method}: {}", failure.message));
                    }
                }
                Message::Response => {}
                Message::Unreadable { id, failure } => transport::respond(&id, Err(failure)),
            }
        }
        Ok(())
    }

    /// The result of a request.
    fn answer(&mut self, method: &str, params: &Json) -> Result<Json, Failure> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => Ok(self.initialize(params)),
            (Phase::Starting, _) => {
                Err(Failure::new(ErrorCodes::ServerNotInitialized, "send `initialize` first"))
            }
            (Phase::Running, "initialize") => {
                Err(Failure::new(ErrorCodes::InvalidRequest, "the server is initialized already"))
            }
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Json::Null)
            }
            (Phase::Running, _) => self.answer_about_file(method, params),
            (Phase::ShutDown, _) => {
                Err(Failure::new(ErrorCodes::InvalidRequest, "the server is shut down"))
            }
        }
    }

    fn initialize(&mut self, params: &Json) -> Json {
        let jspl_program = params["initializationOptions"]["jsplProgram"] == true;
        self.options = Options::new().jspl_program(jspl_program);
        self.client = Client::new(params["capabilities"].clone());
        self.phase = Phase::Running;
        capabilities::initialize_result(&self.client)
    }

    fn answer_about_file(&mut self, method: &str, params: &Json) -> Result<Json, Failure> {
        // The method is looked up first, since an unknown one need not have a document at all.
        let Some(handler) = requests::handler(method) else {
            let message = format!("there is no request `{method}`");
            return Err(Failure::new(ErrorCodes::MethodNotFound, message));
        };
        let uri: lsp::Uri = parse(&params["textDocument"]["uri"])?;
        let Some(file) = self.files.get(&uri) else {
            return Err(Failure::new(ErrorCodes::InvalidParams, "this document is not open"));
        };
        handler(&mut FileRequest {
            params,
            file,
            client: &self.client,
            options: &self.options,
            schemas: &mut self.schemas,
        })
    }

    /// Acts on a notification. One that we do not know is ignored.
    fn notify(&mut self, method: &str, params: &Json) -> Result<(), Failure> {
        if self.phase != Phase::Running {
            return Ok(());
        }
        match method {
            "initialized" if self.client.watches_files() => {
                transport::send(capabilities::watch_schemas());
            }
            "textDocument/didOpen" => {
                let language_id = params["textDocument"]["languageId"].as_str();
                self.did_open(parse(params)?, language_id);
            }
            "textDocument/didChange" => self.did_change(parse(params)?),
            "textDocument/didClose" => self.did_close(&parse(params)?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.reload_schemas(),
            _ => {}
        }
        Ok(())
    }

    fn did_open(&mut self, params: lsp::DidOpenTextDocumentParams, language_id: Option<&str>) {
        let document = params.text_document;
        let language = language_id.and_then(|id| id.parse().ok());
        let mut file =
            OpenFile::new(document.uri.clone(), document.text, language, self.client.encoding);
        file.version = document.version;

        self.files.insert(document.uri.clone(), file);
        self.publish_diagnostics(&document.uri);
    }

    fn did_change(&mut self, params: lsp::DidChangeTextDocumentParams) {
        let uri = params.text_document.text_document_identifier.uri;
        if let Some(file) = self.files.get_mut(&uri) {
            file.apply_changes(params.content_changes);
            file.version = params.text_document.version;
        }
        self.publish_diagnostics(&uri);
    }

    fn did_close(&mut self, params: &lsp::DidCloseTextDocumentParams) {
        self.files.remove(&params.text_document.uri);
        self.publish_diagnostics(&params.text_document.uri);
    }

    /// Checks all open files anew after a file on disk has changed, since it may have been a
    /// schema.
    fn reload_schemas(&mut self) {
        self.schemas = SchemaCache::default();
        let uris: Vec<_> = self.files.keys().cloned().collect();
        for uri in &uris {
            self.publish_diagnostics(uri);
        }
    }

    /// Checks a file and sends its diagnostics. A file that is not open gets an empty list, which
    /// clears those that the client still shows.
    fn publish_diagnostics(&mut self, uri: &lsp::Uri) {
        let mut params = lsp::PublishDiagnosticsParams {
            uri: uri.clone(),
            version: None,
            diagnostics: Vec::new(),
        };
        if let Some(file) = self.files.get_mut(uri) {
            file.errors = self.schemas.check(file.format, &file.text, &self.options, &file.path);
            params.version = self.client.takes_diagnostic_versions().then_some(file.version);
            params.diagnostics =
                file.errors.iter().map(|error| diagnostic(&self.client, file, error)).collect();
        }
        transport::send(json!({ "method": "textDocument/publishDiagnostics", "params": params }));
    }
}
