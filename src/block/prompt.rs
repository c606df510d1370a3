//! The words that teach a language model NESL blocks. `schema::instructions` puts them before its
//! description of the tools.

/// The syntax with the default markers, in Markdown. It holds no complete block, so every block in
/// a prompt is a real call.
pub(crate) const SYNTAX: &str = r#"To call a tool, write a block in your reply. Write one block for each call, and anything else outside the blocks.

- The first line of a block is `<<<<<<<<<nesl` and its last line is `=========nesl`. Between them stands one object.
- An object is `{`, one `key = value` on each line, and `}`. A list is `[`, one `- value` on each line, and `]`. Write no comments or commas.
- Every other value is written as `R"""pv(value)pv"""`, numbers and `true` or `false` too. Nothing inside it is escaped.
- For a value of several lines, write each line in that way, between parentheses:

```
text = (
  R"""pv(The first line, with "quotes" and a \ as they are.)pv"""
  R"""pv(The second line.)pv"""
)
```
"#;
