//! Messages on the wire: a header with the length of the body, an empty line, and JSON-RPC.
//!
//! ```text
//! Content-Length: 33
//!
//! {"jsonrpc":"2.0","method":"exit"}
//! ```
//!
//! A message that cannot be read is a [`Message::Unreadable`], which the server answers with an
//! error. Only the end of the input ends the stream of messages.

use std::io::{self, BufRead, Read, Write};

use gen_lsp_types::ErrorCodes;
use serde_json::{Value as Json, json};

use crate::lsp::failure::Failure;

/// The start of the only header line that matters, in lower case.
const LENGTH_HEADER: &str = "content-length:";

/// A message from the client.
pub enum Message {
    Request {
        id: Json,
        method: String,
        params: Json,
    },
    Notification {
        method: String,
        params: Json,
    },
    /// The answer to a request of ours.
    Response,
    /// Anything else. The `id` is null if it cannot be told.
    Unreadable {
        id: Json,
        failure: Failure,
    },
}

/// Reads the next message, or returns `None` at the end of the input.
pub fn receive(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let mut len = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if !line.trim_ascii().is_empty() {
            has_header = true;
            len = content_length(&line).or(len);
        } else if has_header {
            break;
        }
    }
    let Some(len) = len else {
        return Ok(Some(unparsable("the header has no valid `Content-Length`")));
    };

    // The buffer grows with what arrives, so an absurd length allocates nothing.
    let mut body = Vec::new();
    input.take(len).read_to_end(&mut body)?;
    if (body.len() as u64) < len {
        return Ok(None);
    }
    replace_lone_surrogates(&mut body);
    Ok(Some(match serde_json::from_slice(&body) {
        Ok(json) => classify(json),
        Err(error) => unparsable(error.to_string()),
    }))
}

/// The length that a line of a header gives.
///
/// The name need not start the line. After a wrong or missing length, the rest of that message's
/// body comes first, and this is where reading gets back in step.
fn content_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    line.rsplit_once(LENGTH_HEADER)?.1.trim().parse().ok()
}

/// Turns each escape of half a surrogate pair, such as `\ud83d`, into that of U+FFFD.
///
/// An editor that keeps its text in UTF-16 can send one, and a Rust string cannot hold it. Refusing
/// the message would leave our copy of the text behind the editor's. The replacement is one UTF-16
/// unit too, so all positions stay right.
fn replace_lone_surrogates(body: &mut [u8]) {
    const ESCAPE_LEN: usize = r"\u0000".len();

    let mut at = 0;
    while let Some(distance) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        match (escaped_unit(body, at), escaped_unit(body, at + ESCAPE_LEN)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => at += 2 * ESCAPE_LEN,
            (Some(0xd800..=0xdfff), _) => body[at..at + ESCAPE_LEN].copy_from_slice(br"\ufffd"),
            // The escaped character is skipped too, since it may be a backslash.
            _ => at += 2,
        }
    }
}

/// The UTF-16 unit of the `\u` escape at `at`, if there is one.
fn escaped_unit(body: &[u8], at: usize) -> Option<u16> {
    let digits = body.get(at..)?.strip_prefix(br"\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

fn unparsable(why: impl Into<String>) -> Message {
    Message::Unreadable { id: Json::Null, failure: Failure::new(ErrorCodes::ParseError, why) }
}

/// Tells the kind of a message by the members that it has.
fn classify(json: Json) -> Message {
    let invalid = |id, why: &str| Message::Unreadable {
        id,
        failure: Failure::new(ErrorCodes::InvalidRequest, why),
    };
    let Json::Object(mut members) = json else {
        return invalid(Json::Null, "a message has to be an object");
    };
    if members.contains_key("result") || members.contains_key("error") {
        return Message::Response;
    }

    let params = members.remove("params").unwrap_or_default();
    match (members.remove("id"), members.remove("method")) {
        (Some(id), _) if !id.is_number() && !id.is_string() => {
            invalid(Json::Null, "an `id` has to be a number or a string")
        }
        (Some(id), Some(Json::String(method))) => Message::Request { id, method, params },
        (None, Some(Json::String(method))) => Message::Notification { method, params },
        (id, _) => invalid(id.unwrap_or_default(), "a message needs a `method` that is a string"),
    }
}

/// Answers the request with this `id`.
pub fn respond(id: &Json, outcome: Result<Json, Failure>) {
    let mut response = json!({ "id": id });
    match outcome {
        Ok(result) => response["result"] = result,
        Err(Failure { code, message }) => {
            response["error"] = json!({ "code": code, "message": message });
        }
    }
    send(response);
}

/// Writes a message, which is an object, to standard output.
pub fn send(mut message: Json) {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    let mut output = io::stdout().lock();
    // A client that has gone also ends the input, and with it the server.
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len());
    let _ = output.flush();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_found_after_the_rest_of_an_earlier_body() {
        assert_eq!(content_length(b"content-LENGTH:7\n"), Some(7));
        assert_eq!(content_length(b"\xff\"}Content-Length: 12\r\n"), Some(12));
        assert_eq!(content_length(b"Content-Length: -1\r\n"), None);
    }

    #[test]
    fn only_a_surrogate_without_its_partner_is_replaced() {
        let mut body = br"\ud83d\ude00 \ud83d\u0041 \ude00 \\ud83d \".to_vec();
        replace_lone_surrogates(&mut body);
        assert_eq!(body, br"\ud83d\ude00 \ufffd\u0041 \ufffd \\ud83d \");
    }
}
