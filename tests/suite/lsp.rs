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
    // JSPL allows a repeated key, but a rename must not make one.
    let duplicate = client.ask_at("rename", "jspl", "^a: 1\nb: 2\n", json!({ "newName": "b" }));
    assert_eq!(duplicate["error"]["code"], -32803);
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

#[test]
fn the_server_outlives_an_unreadable_message() {
    let mut client = Client::start(json!({}));
    let framed =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    for (bytes, code, id) in [
        (framed(b"{nope"), -32700, Json::Null),
        (framed(b"\"\xff\""), -32700, Json::Null),
        (framed(b"[]"), -32600, Json::Null),
        (framed(br#"{"id":5000000000,"method":7}"#), -32600, json!(5_000_000_000_u64)),
        (b"Content-Length: x\r\n\r\n{}".to_vec(), -32700, Json::Null),
    ] {
        client.server.stdin.as_ref().unwrap().write_all(&bytes).unwrap();
        let reply = client.receive();
        assert_eq!((&reply["error"]["code"], &reply["id"]), (&json!(code), &id));
        assert_eq!(each(&client.open("nesl", "a = b c\n"), "/code"), json!(["syntax"]));
    }
}

#[test]
fn an_unknown_or_untimely_request_has_its_own_code() {
    let mut client = Client::start(json!({}));
    assert_eq!(client.ask("unheardOf", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("initialize", json!({}))["error"]["code"], -32600);
}

#[test]
fn the_options_of_a_request_are_honoured() {
    let mut client = Client::start(json!({}));
    client.open("nesl", "o={\na=1\n}\n");
    let edits = client.ask("formatting", json!({ "options": { "tabSize": 3 } }));
    assert_eq!(edits[0]["newText"], "o = {\n   a = 1\n}\n");

    client.open("nesl", "a = x\n");
    for (only, kinds) in [("quickfix", json!(["quickfix"])), ("source", json!([]))] {
        let params = json!({ "range": range(0, 0, 0), "context": { "only": [only] } });
        assert_eq!(each(&client.ask("codeAction", params), "/kind"), kinds);
    }
}

#[test]
fn a_client_gets_only_what_it_supports() {
    let mut client = Client::start(json!({ "textDocument": {
        "codeAction": {},
        "documentSymbol": {},
        "foldingRange": { "rangeLimit": 1 },
        "hover": { "contentFormat": ["plaintext"] },
        "publishDiagnostics": {},
        "semanticTokens": { "tokenTypes": ["number"] },
    } }));
    let hover = client.ask_at("hover", "nesl", "o = {\nl = [\n^1\n]\n}\n", json!({}));
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "1" }));
    let symbols = client.ask("documentSymbol", json!({}));
    assert_eq!(each(&symbols, "/containerName"), json!([null, "o"]));
    assert_eq!(each(&symbols, "/kind"), json!([3, 18]));
    assert_eq!(each(&client.ask("foldingRange", json!({})), "/startLine"), json!([0]));
    assert_eq!(client.ask("semanticTokens/full", json!({}))["data"], json!([2, 0, 1, 3, 0]));

    assert_eq!(each(&client.open("nesl", "a = 1\na = 2"), "/relatedInformation"), json!([null]));
    client.open("nesl", "a = x\n");
    assert_eq!(client.ask("codeAction", json!({ "range": range(0, 0, 0) })), json!([]));
}

/// Opens one or more lines of ASCII, and applies the first completion at their `^`.
fn completed(client: &mut Client, extension: &str, text: &str) -> Option<String> {
    let mark = if matches!(extension, "para" | "les") { "//" } else { "#" };
    let marked = format!("{mark}:schema app.json\n{text}");
    let found = client.ask_at("completion", extension, &marked, json!({}));
    let edit = &found.get(0)?["textEdit"];

    let caret = text.find('^').unwrap();
    let line_start = text[..caret].rfind('\n').map_or(0, |end| end + 1);
    let offset = |edge: &str| {
        assert_eq!(edit["range"][edge]["line"], text[..caret].matches('\n').count() + 1);
        line_start + edit["range"][edge]["character"].as_u64().unwrap() as usize
    };
    let mut result = text.replace('^', "");
    result.replace_range(offset("start")..offset("end"), edit["newText"].as_str().unwrap());
    Some(result)
}

#[test]
fn a_completion_replaces_only_its_word_and_fits_its_place() {
    let mut client = Client::start(json!({}));
    let schema = json!({ "properties": {
        "mode": { "enum": ["fast"] },
        "o": { "properties": { "k": { "const": -1 } } },
    } });
    client.folder.write("a b/app.json", &schema.to_string());

    for (extension, text, expected) in [
        ("les", "/* keep\nme */ ^", "/* keep\nme */ mode"),
        ("les", "mode = /* c */ ^;", "mode = /* c */ \"fast\";"),
        ("les", "mode = \"fa^st x\";", "mode = \"fast\";"),
        ("les", "o { k =^ };", "o { k = -1 };"),
        ("nesl", "mode = ^:slow // c", "mode = :fast // c"),
        ("jspl", "mode:\n ^", "mode:\n \"fast\""),
        ("jspl", "{\"o\": {}, ^}", "{\"o\": {}, \"mode\"}"),
        ("para", "mode is^", "mode is \"fast\""),
    ] {
        assert_eq!(completed(&mut client, extension, text).as_deref(), Some(expected));
    }
    for (extension, text) in [
        ("nesl", "mode = :fast ^"),
        ("nesl", "mode = (:\n |a^\n)"),
        ("nesl", "o = { ...^ }"),
        ("nesl", "o ^"),
        ("les", "mode = 1 + ^"),
        ("les", "/* open ^"),
        ("para", "o :: ^"),
        ("para", "mode is o -> ^"),
    ] {
        assert_eq!(completed(&mut client, extension, text), None, "{text}");
    }
}
