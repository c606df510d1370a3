//! Turns a streamed reply into actions, and prints the errors to send back to the model.

use nesl::heredoc::{Block, Stream};
use serde_derive::Deserialize;

const REPLY: &str = r#"I'll write the script first.
#!nesl [@three-char-SHA-256: k3p]
action = "write"
path = "hello.sh"
content = <<'EOT_k3p'
#!/bin/sh
echo "hello, $USER"
EOT_k3p
#!end_k3p
Then I'll run it, and clean up.
#!nesl [@three-char-SHA-256: r7t]
action = "run"
command = "sh hello.sh"
seconds = "30"
#!end_r7t
#!nesl [@three-char-SHA-256: z0q]
action = "run"
command = "rm hello.sh
seconds = "soon"
#!end_z0q
"#;

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
enum Action<'a> {
    Write { path: &'a str, content: &'a str },
    Run { command: &'a str, seconds: u32 },
}

/// Carries out a block that has no fault, and else gives what to tell the model.
fn handle(found: nesl::Result<Block<String>>) -> Vec<String> {
    let block = match found {
        Ok(block) => block,
        Err(error) => return vec![error.to_string()],
    };
    let (id, recovered) = (block.id(), block.recover::<Action>());
    match recovered.value.filter(|_| recovered.errors.is_empty()) {
        Some(Action::Write { path, content }) => {
            println!("{id}: write {} bytes to {path}", content.len());
        }
        Some(Action::Run { command, seconds }) => {
            println!("{id}: run `{command}` for up to {seconds} s");
        }
        None => {}
    }
    recovered.errors.iter().map(|error| format!("block {id}, {error}")).collect()
}

fn main() {
    let (mut stream, mut feedback) = (Stream::new(), Vec::new());
    for piece in REPLY.as_bytes().chunks(7) {
        feedback.extend(stream.feed(piece).into_iter().flat_map(handle));
    }
    feedback.extend(stream.finish().into_iter().flat_map(handle));
    println!("\nTo send back:\n{}", feedback.join("\n"));
}
