//! Takes tool calls out of a reply that arrives in pieces, has a faulty line, and is cut off.

use nesl::block::{Block, Stream};
use serde_derive::Deserialize;

const REPLY: &str = r#"I'll write the file first.
<<<<<<<<<nesl
{
  action = R"""pv(write)pv"""
  path = R"""pv(hello.sh)pv"""
  content = (
    R"""pv(#!/bin/sh)pv"""
    R"""pv(echo "hello, $USER")pv"""
  )
}
=========nesl
Then I'll run it.
<<<<<<<<<nesl
{
  action = R"""pv(run)pv"""
  seconds = R"""pv(30)pv"""
  note = just in case
}
=========nesl
And finally
<<<<<<<<<nesl
{
  action = R"""pv(wri"#;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
enum Call {
    Write { path: String, content: String },
    Run { seconds: u32 },
}

fn handle(found: nesl::Result<Block<String>>) {
    let block = match found {
        Ok(block) => block,
        Err(error) => return println!("outside any block: {error}"),
    };
    let recovered = block.recover::<Call>();
    match recovered.value {
        Some(Call::Write { path, content }) => {
            println!("line {}: write {} bytes to {path}", block.line(), content.len());
        }
        Some(Call::Run { seconds }) => println!("line {}: run for up to {seconds} s", block.line()),
        None => println!("line {}: no call", block.line()),
    }
    recovered.errors.iter().for_each(|error| println!("    {} at {error}", error.kind()));
}

fn main() {
    let mut stream = Stream::new();
    for piece in REPLY.as_bytes().chunks(7) {
        stream.feed(piece).into_iter().for_each(handle);
    }
    stream.finish().into_iter().for_each(handle);
}
