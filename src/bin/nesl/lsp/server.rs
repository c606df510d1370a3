//! The server's life: the handshake, the loop over messages, and keeping track of open files.

use std::collections::HashMap;
use std::io;

use gen_lsp_types as lsp;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use nesl::Options;
use serde_json::Value as Json;

use crate::fault::Result;
use crate::lsp::capabilities;
use crate::lsp::diagnostics::diagnostic;
use crate::lsp::encoding::Encoding;
use crate::lsp::failure::{Failure, catch_panic, parse};
use crate::lsp::file::OpenFile;
use crate::lsp::requests::FileRequest;
use crate::schemas::SchemaCache;
use crate::status::Status;
use crate::stderr;

/// Serves on standard input and output until the client says `exit` or goes away.
pub fn serve() -> Result<Status> {
    let (connection, io_threads) = Connection::stdio();
    let server = Server::initialize(connection)?;
    // `run` drops the connection, which lets the threads end.
    let status = server.run();
    io_threads.join()?;
    Ok(status)
}

struct Server {
    connection: Connection,
    encoding: Encoding,
    options: Options,
    files: HashMap<lsp::Uri, OpenFile>,
    schemas: SchemaCache,
    /// Whether the client has asked for `shutdown`, after which all requests are refused.
    is_shut_down: bool,
}

impl Server {
    /// Waits for the `initialize` request and answers it.
    fn initialize(connection: Connection) -> io::Result<Self> {
        let (id, params) = connection.initialize_start().map_err(io::Error::other)?;
        let client = &params["capabilities"];
        let encoding = Encoding::negotiate(&client["general"]["positionEncodings"]);
        let result = capabilities::initialize_result(encoding);
        connection.initialize_finish(id, result).map_err(io::Error::other)?;

        let jspl_program = params["initializationOptions"]["jsplProgram"] == true;
        let server = Self {
            connection,
            encoding,
            options: Options::new().jspl_program(jspl_program),
            files: HashMap::new(),
            schemas: SchemaCache::default(),
            is_shut_down: false,
        };
        if client["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            server.send(capabilities::watch_schemas());
        }
        Ok(server)
    }

    /// Handles messages one at a time until there are no more.
    fn run(mut self) -> Status {
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(request) => self.respond(request),
                Message::Notification(Notification { method, .. }) if method == "exit" => break,
                Message::Notification(Notification { method, params }) => {
                    // A notification gets no response, so a failure can only go to the log.
                    if let Err(failure) = catch_panic(|| self.notify(&method, &params)) {
                        stderr::print_line(format_args!("{method}: {}", failure.message));
                    }
                }
                Message::Response(_) => {}
            }
        }
        // The protocol asks for the status 1 if `exit` comes without `shutdown`.
        if self.is_shut_down { Status::Success } else { Status::BadInput }
    }

    fn send(&self, message: impl Into<Message>) {
        // A client that has gone also ends the input, and with it the server.
        let _ = self.connection.sender.send(message.into());
    }

    fn respond(&mut self, request: Request) {
        let Request { id, method, params } = request;
        let response = match catch_panic(|| self.answer(&method, &params)) {
            Ok(result) => Response::new_ok(id, result),
            Err(failure) => Response::new_err(id, failure.code as i32, failure.message),
        };
        self.send(response);
    }

    /// The result of a request.
    fn answer(&mut self, method: &str, params: &Json) -> Result<Json, Failure> {
        if self.is_shut_down {
            return Err(Failure::new(ErrorCode::InvalidRequest, "the server is shut down"));
        }
        if method == "shutdown" {
            self.is_shut_down = true;
            return Ok(Json::Null);
        }
        if !method.starts_with("textDocument/") {
            return Err(Failure::unknown_method(method));
        }

        let uri: lsp::Uri = parse(&params["textDocument"]["uri"])?;
        let Some(file) = self.files.get(&uri) else {
            return Err(Failure::new(ErrorCode::InvalidParams, "this document is not open"));
        };
        FileRequest { params, file, options: &self.options, schemas: &mut self.schemas }
            .answer(method)
    }

    /// Acts on a notification. One that we do not know is ignored.
    fn notify(&mut self, method: &str, params: &Json) -> Result<(), Failure> {
        match method {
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
        let mut file = OpenFile::new(document.uri.clone(), document.text, language, self.encoding);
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
            params.version = Some(file.version);
            params.diagnostics = file.errors.iter().map(|error| diagnostic(file, error)).collect();
        }
        self.send(Notification::new("textDocument/publishDiagnostics".into(), params));
    }
}
