//! The words that teach a language model heredoc NESL. `schema::instructions` puts them before its
//! description of the tools.

/// The syntax, in Markdown. It holds no complete block, so every block in a prompt is a real call.
pub(crate) const SYNTAX: &str = r#"To call a tool, write a block in your reply. Write one block for each call, and anything else outside the blocks.

- The first line of a block is `#!nesl [@three-char-SHA-256: ID]` and its last line is `#!end_ID`. For ID, choose three letters or digits that are new for each block and do not occur in its values.
- Each line between them is `key = "value"`. Do not indent any line, and write no comments or commas.
- Every value is a string in double quotes with JSON's escapes, numbers and `true` or `false` too.
- For a value of several lines, use a heredoc with the block's ID. Nothing inside it is escaped. In a block whose ID is `abc`:

```
text = <<'EOT_abc'
The first line, with "quotes" and a \ as they are.
The second line.
EOT_abc
```
"#;
