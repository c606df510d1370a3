//! The language server, through the real binary.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value as Json, json};

use crate::support::binary::Folder;

struct Client {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    /// The file that was opened last.
    uri: String,
}

impl Client {
    fn start(capabilities: Json) -> Self {
        let schema = serde_json::to_string(&schemars::schema_for!(crate::schema::App)).unwrap();
        let folder = Folder::with(&[("a b/app.json", &schema)]);
        let mut server = folder.command("lsp").spawn().unwrap();
        let mut client = Self {
            folder,
            replies: BufReader::new(server.stdout.take().unwrap()),
            server,
            uri: String::new(),
        };
        client.request("initialize", json!({ "capabilities": capabilities }));
        client.send(json!({ "method": "initialized", "params": {} }));
        client
    }

    fn send(&mut self, mut message: Json) {
        message["jsonrpc"] = "2.0".into();
        let text = message.to_string();
        write!(self.server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{text}", text.len())
            .unwrap();
    }

    fn receive(&mut self) -> Json {
        let header: Vec<String> = self
            .replies
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let mut body = vec![0; header[0].trim_start_matches("Content-Length: ").parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn request(&mut self, method: &str, params: Json) -> Json {
        self.send(json!({ "id": 1, "method": method, "params": params }));
        self.receive()
    }

    /// Sends a notification, and returns the diagnostics that follow.
    fn notify(&mut self, method: &str, params: Json) -> Json {
        self.send(json!({ "method": method, "params": params }));
        self.receive()["params"]["diagnostics"].take()
    }

    fn open(&mut self, extension: &str, text: &str) -> Json {
        self.uri = format!("file://{}/a%20b/app.{extension}", self.folder.0.path().display());
        self.notify("textDocument/didOpen", json!({ "textDocument": { "uri": self.uri, "languageId": extension, "version": 1, "text": text } }))
    }

    fn ask(&mut self, feature: &str, mut params: Json) -> Json {
        params["textDocument"] = json!({ "uri": self.uri });
        let mut reply = self.request(&format!("textDocument/{feature}"), params);
        if reply["error"].is_null() { reply["result"].take() } else { reply }
    }

    /// Opens a text, and asks about the place of its `^`.
    fn ask_at(&mut self, feature: &str, extension: &str, text: &str, mut params: Json) -> Json {
        let before = text.split('^').next().unwrap();
        params["position"] = position(
            before.matches('\n').count(),
            before.rsplit('\n').next().unwrap().encode_utf16().count(),
        );
        self.open(extension, &text.replace('^', ""));
        self.ask(feature, params)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn position(line: usize, character: usize) -> Json {
    json!({ "line": line, "character": character })
}

fn range(line: usize, from: usize, to: usize) -> Json {
    json!({ "start": position(line, from), "end": position(line, to) })
}

fn each(list: &Json, pointer: &str) -> Json {
    list.as_array()
        .unwrap_or_else(|| panic!("{list}"))
        .iter()
        .map(|item| item.pointer(pointer).cloned())
        .collect()
}

#[test]
fn positions_are_in_the_agreed_encoding() {
    for (capabilities, at) in [
        (json!({}), 10),
        (json!({ "general": { "positionEncodings": ["x", "utf-8"] } }), 12),
        (json!({ "general": { "positionEncodings": ["utf-32"] } }), 9),
    ] {
        let mut client = Client::start(capabilities);
        let found = client.open("nesl", "b = :x # c\r\na = [:🚀, x]\r\n");
        assert_eq!(
            (each(&found, "/severity"), &found[1]["range"]),
            (json!([2, 1]), &range(1, at, at + 1))
        );
        let fixes = client.ask(
            "codeAction",
            json!({ "range": range(1, 0, 0), "context": { "diagnostics": [] } }),
        );
        let edit = &fixes[0]["edit"]["changes"][&client.uri][0];
        let change = json!({ "textDocument": { "uri": client.uri, "version": 2 }, "contentChanges": [{ "range": edit["range"], "text": edit["newText"] }] });
        assert_eq!(
            each(&client.notify("textDocument/didChange", change), "/code"),
            json!(["comment_in_string"])
        );
    }
}

#[test]
fn the_shape_of_a_file() {
    let mut client = Client::start(json!({}));
    client.open("nesl", "o={\nl=[\n{a=1}\n]\n} // c\n");
    assert_eq!(
        client.ask("formatting", json!({}))[0]["newText"],
        "o = {\n    l = [\n        { a = 1 }\n    ]\n} // c\n"
    );
    assert_eq!(
        client.ask("documentSymbol", json!({}))[0]
            .pointer("/children/0/children/0/children/0/selectionRange"),
        Some(&range(2, 1, 2))
    );
    assert_eq!(
        client.ask("foldingRange", json!({})),
        json!([{ "startLine": 1, "endLine": 2 }, { "startLine": 0, "endLine": 3 }])
    );
    client.open("para", "/* a\né */ b is 1");
    assert_eq!(
        client.ask("semanticTokens/full", json!({}))["data"],
        json!([0, 0, 4, 0, 0, 1, 0, 4, 0, 0, 0, 5, 1, 1, 0, 0, 2, 2, 6, 0, 0, 3, 1, 3, 0])
    );
    assert_eq!(
        each(&client.open("nesl", "Hi.\n#!nesl [@x: ab]\na = 1\n#!end_ab"), "/code"),
        json!(["invalid_value"])
    );
}

#[test]
fn names_lead_to_their_keys() {
    let mut client = Client::start(json!({}));
    let (nesl, para) = (
        "a = { x = 1 }\nb = { ...$a }\nc = $b.^x\nd = $a.x\n",
        "g -> n is 2\ng -> n is 3\nm is g -> ^n * 2\n",
    );
    assert_eq!(client.ask_at("definition", "nesl", nesl, json!({}))["range"], range(0, 6, 7));
    assert_eq!(
        each(&client.ask_at("references", "nesl", nesl, json!({ "context": {} })), "/range"),
        json!([range(2, 7, 8), range(3, 7, 8)])
    );
    let renamed = client.ask_at("rename", "para", para, json!({ "newName": "count" }));
    assert_eq!(
        each(&renamed["changes"][&client.uri], "/range"),
        json!([range(0, 5, 6), range(1, 5, 6), range(2, 10, 11)])
    );
    assert_eq!(
        client.ask_at("hover", "para", para, json!({}))["contents"]["value"],
        "````para\n6\n````"
    );
    for name in ["b", "no name"] {
        assert_eq!(
            client.ask_at("rename", "nesl", "^a = 1\nb = $a", json!({ "newName": name }))["error"]
                ["code"],
            -32803
        );
    }
}

#[test]
fn the_schema_completes_a_half_typed_file() {
    let mut client = Client::start(json!({}));
    for (extension, text, expected) in [
        (
            "nesl",
            "name = :x\nport = 1\nlevel = :Loud\nstore = 1\npo^",
            json!(["bind", "fallback", "pool", "pools"]),
        ),
        ("nesl", "level = ^\nport = 1", json!([":Quiet", ":Loud"])),
        ("nesl", "bad line\nstore = {\n    ^\n    kind = :Disk\n", json!(["path", "sync"])),
        ("nesl", "fallback = { kind = :M^", json!([":Disk", ":Memory"])),
        ("nesl", "a = [x\npools = { p = { min = 1, m^ } }", json!(["max"])),
        ("jspl", "store: {\n  kind: Disk\n  sync: ^\n}", json!(["true", "false"])),
        ("para", "pool -> ^", json!(["max", "min"])),
        ("les", "store = { kind = \"Memory\"; ^ };", json!(["size"])),
    ] {
        let mark = if matches!(extension, "para" | "les") { "//" } else { "#" };
        let found = client.ask_at(
            "completion",
            extension,
            &format!("{mark}:schema app.json\n{text}"),
            json!({}),
        );
        assert_eq!(each(&found, "/textEdit/newText"), expected, "{text}");
    }
    let hover = client.ask_at("hover", "nesl", "#:schema app.json\nle^vel = \n", json!({}));
    assert_eq!(hover["contents"]["value"], "How much to log.\n\nOne of: `:Quiet`, `:Loud`");
}

#[test]
fn a_changed_schema_is_read_again() {
    let mut client = Client::start(json!({}));
    assert_eq!(
        each(&client.open("nesl", "#:schema app.json\n"), "/code"),
        json!(["schema", "schema", "schema", "schema"])
    );
    client.folder.write("a b/app.json", "{}");
    assert_eq!(client.open("nesl", "#:schema app.json\n"), json!([]));
    client.folder.write("a b/app.json", "{");
    assert_eq!(
        each(&client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] })), "/range"),
        json!([range(0, 9, 17)])
    );
}

#[test]
fn a_failed_request_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::start(json!({}));
    assert_eq!(client.ask("hover", json!({ "position": position(0, 0) }))["error"]["code"], -32602);
    client.open("nesl", "a = [");
    let codes = ["hover", "formatting", "unheardOf"]
        .map(|feature| client.ask(feature, json!({}))["error"]["code"].take());
    assert_eq!(codes, [-32602, -32803, -32601]);
    assert_eq!(client.ask("hover", json!({ "position": position(9, 9) })), Json::Null);
    client.request("shutdown", Json::Null);
    client.send(json!({ "method": "exit" }));
    assert!(client.server.wait().unwrap().success());
}
