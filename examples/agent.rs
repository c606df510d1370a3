//! One turn of a coding agent, and its retry: builds the prompt, streams a reply, shows progress, runs
//! the good calls, and words the feedback for the others.
//!
//! No model is called. Both replies below were written for this example, with typical mistakes.

use std::collections::BTreeMap;

use nesl::heredoc::{Block, Event, Stream};
use nesl::schema::{Schema, instructions};
use nesl::{Error, ErrorKind, Format, Options};
use schemars::JsonSchema;
use serde::Deserialize;

/// A reply with a draft that is rejected, two slips that can be repaired, and a misspelled field.
const FIRST_REPLY: &str = r#"<think>I could start afresh:
#!nesl [@three-char-SHA-256: d1x]
action = "delete"
paths = "notes.md"
#!end_d1x
No, the user wants to keep the notes.</think>
I'll add the script: #!nesl [@three-char-SHA-256: k3p]
action = "write"
path = "hello.sh"
content = <<'EOT_k3p'
#!/bin/sh
echo "Hello, $USER"
EOT_k3p
executable = true
#!end_k3p
Then I'll remove the old ones.
#!nesl [@three-char-SHA-256: r7t]
action = "delete"
path = "hi.sh"
#!end_r7t
"#;

const SECOND_REPLY: &str = r#"Sorry, here it is again.
#!nesl [@three-char-SHA-256: z0q]
action = "delete"
paths = <<'EOT_z0q'
hi.sh
hey.sh
EOT_z0q
#!end_z0q
"#;

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "action", rename_all = "lowercase", deny_unknown_fields)]
enum Tool {
    /// Creates a file, or replaces it.
    Write {
        path: String,
        content: String,
        #[serde(default)]
        executable: bool,
    },
    /// Deletes files.
    Delete {
        #[serde(with = "nesl::heredoc::lines")]
        #[schemars(with = "Vec<String>")]
        paths: Vec<String>,
    },
}

struct Agent {
    /// The project's files. They are kept in memory, so that the example changes nothing on disk.
    files: BTreeMap<String, String>,
    /// What the model has to be told about its last reply.
    feedback: Vec<String>,
}

impl Agent {
    /// Takes a reply in small pieces, as it would come from a model.
    fn take_reply(&mut self, reply: &str) {
        let options = Options::new().lenient(true).skip_between("<think>", "</think>");
        let mut stream = Stream::new().with_options(&options);

        for piece in reply.as_bytes().chunks(4) {
            for event in stream.feed_events(piece) {
                self.handle(event);
            }
        }
        for event in stream.finish_events() {
            self.handle(event);
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Text(text) => print!("{text}"),
            Event::Start { line } => println!("[a call starts on line {line}]"),
            Event::Delta { path, text } if path == "content" => print!("{text}"),
            Event::End(block) => self.finish_call(&block),
            Event::Error(error) => self.feedback.push(error.to_string()),
            _ => {}
        }
    }

    /// Runs a block's call, unless there is any doubt about what it means.
    fn finish_call(&mut self, block: &Block<String>) {
        let recovered = block.recover::<Tool>();
        let mut problems: Vec<Error> = recovered.errors;
        let is_problem = |warning: &Error| warning.kind() != ErrorKind::Repaired;
        problems.extend(recovered.warnings.into_iter().filter(is_problem));

        match recovered.value {
            Some(tool) if problems.is_empty() => self.run(tool),
            _ => print!("[not run]"),
        }
        for problem in problems {
            self.feedback.push(format!("Block {} was not run: {problem}", block.id()));
        }
    }

    fn run(&mut self, tool: Tool) {
        match tool {
            Tool::Write { path, content, executable } => {
                print!("\n[wrote {path}, executable: {executable}]");
                self.files.insert(path, content);
            }
            Tool::Delete { paths } => {
                print!("[deleted {}]", paths.join(" and "));
                self.files.retain(|path, _| !paths.contains(path));
            }
        }
    }
}

fn main() -> nesl::Result<()> {
    println!("--- The prompt\n{}", instructions(Format::Heredoc, &Schema::of::<Tool>()?)?);

    let files = ["notes.md", "hi.sh", "hey.sh"].map(|path| (path.into(), String::new()));
    let mut agent = Agent { files: files.into(), feedback: Vec::new() };
    for reply in [FIRST_REPLY, SECOND_REPLY] {
        println!("--- A reply");
        agent.take_reply(reply);

        for line in agent.feedback.drain(..) {
            println!("--- Feedback for a retry\n{line}");
        }
    }

    assert!(agent.files.keys().eq(["hello.sh", "notes.md"]));
    Ok(())
}
