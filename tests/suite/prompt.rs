//! The instructions that teach a model a block format and its tools.

use nesl::schema::{Schema, instructions};
use nesl::{ErrorKind, Format, value};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(tag = "action", rename_all = "snake_case")]
enum FlatTool {
    /// Creates a file, or replaces it.
    Write {
        /// Relative to the project's root.
        #[schemars(example = &"src/main.rs")]
        path: String,
        content: String,
        mode: Option<Mode>,
    },
    /// Runs a shell command.
    Run {
        command: String,
        /// In seconds.
        ///
        /// The command is killed after that.
        #[schemars(range(min = 1, max = 600))]
        timeout: u32,
        #[serde(default)]
        dry_run: bool,
    },
    /// Ends the task.
    Finish,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Mode {
    /// Fails if the file exists.
    Create,
    /// Adds to the end of the file.
    Append,
}

/// An externally tagged enum, with lists, tuples and a recursive type.
#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
enum NestedTool {
    /// Replaces text in a file.
    Edit { edits: Vec<Replacement>, lines: (u32, u32) },
    /// Records a plan.
    Plan(Step),
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
struct Replacement {
    old: String,
    new: String,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
struct Step {
    title: String,
    steps: Vec<Step>,
}

/// Returns the prompt for `T`, and every example in it, loaded as a `T`.
fn prompt_and_examples<T: JsonSchema + DeserializeOwned>(format: Format) -> (String, Vec<T>) {
    let prompt = instructions(format, &Schema::of::<T>().unwrap()).unwrap();
    for is_lenient in [false, true] {
        let findings = nesl::Options::new().lenient(is_lenient).check(format, &prompt);
        assert!(findings.is_empty(), "{findings:?} in\n{prompt}");
    }

    let examples = if format == Format::Block {
        nesl::block::blocks(&prompt).map(|block| block.unwrap().deserialize().unwrap()).collect()
    } else {
        nesl::heredoc::blocks(&prompt).map(|block| block.unwrap().deserialize().unwrap()).collect()
    };
    (prompt, examples)
}

#[test]
fn each_tool_has_an_example_that_loads_in_both_forms() {
    for format in [Format::Heredoc, Format::Block] {
        let (_, examples) = prompt_and_examples::<FlatTool>(format);
        let expected = [
            FlatTool::Write { path: "src/main.rs".into(), content: "...".into(), mode: None },
            FlatTool::Run { command: "...".into(), timeout: 1, dry_run: false },
            FlatTool::Finish,
        ];
        assert_eq!(examples, expected);
    }
}

#[test]
fn the_heredoc_prompt() {
    insta::assert_snapshot!(prompt_and_examples::<FlatTool>(Format::Heredoc).0);
}

#[test]
fn the_block_prompt_with_nested_fields() {
    let (prompt, examples) = prompt_and_examples::<NestedTool>(Format::Block);
    assert!(matches!(examples[..], [NestedTool::Edit { .. }, NestedTool::Plan(_)]));
    insta::assert_snapshot!(prompt);
}

#[test]
fn fields_beside_a_flattened_enum_belong_to_every_tool() {
    #[derive(Debug, Deserialize, JsonSchema)]
    struct Call {
        reason: String,
        #[serde(flatten)]
        tool: FlatTool,
    }

    let (_, examples) = prompt_and_examples::<Call>(Format::Heredoc);
    assert_eq!(examples.len(), 3);
    assert_eq!((examples[2].reason.as_str(), &examples[2].tool), ("...", &FlatTool::Finish));
}

#[test]
fn a_list_is_taught_as_one_item_a_line() {
    #[derive(Debug, PartialEq, Deserialize, JsonSchema)]
    struct Read {
        #[serde(with = "nesl::heredoc::lines")]
        #[schemars(with = "Vec<String>", example = ["a.txt", "b.txt"])]
        paths: Vec<String>,
    }

    let (prompt, examples) = prompt_and_examples::<Read>(Format::Heredoc);
    assert!(prompt.contains("one item on each line"), "{prompt}");
    assert_eq!(examples, [Read { paths: vec!["a.txt".into(), "b.txt".into()] }]);
}

#[test]
fn the_keys_of_a_nested_example_are_in_the_order_of_the_required_fields() {
    let pair = |example: nesl::Value| {
        value!({
            "type": "object",
            "properties": { "new": { "type": "string" }, "old": { "type": "string" } },
            "required": ["old", "new"],
            "examples": example,
        })
    };
    let schema = value!({
        "properties": {
            "given": (pair(value!([{ "new": "b", "old": "a" }]))),
            "made_up": { "type": "array", "items": (pair(value!([]))) },
        },
        "required": ["made_up", "given"],
    });

    let prompt = instructions(Format::Block, &Schema::new(&schema).unwrap()).unwrap();
    let call: nesl::Value = nesl::block::from_str(&prompt).unwrap();
    for object in [&call["given"], &call["made_up"][0]] {
        assert_eq!(Vec::from_iter(object.as_object().unwrap().keys()), ["old", "new"]);
    }
}

#[test]
fn a_struct_is_one_tool() {
    let (prompt, examples) = prompt_and_examples::<Replacement>(Format::Heredoc);
    assert!(prompt.contains("\n## Replacement\n"), "{prompt}");
    assert_eq!(examples, [Replacement { old: "...".into(), new: "...".into() }]);
}

#[test]
fn what_cannot_be_taught_is_refused_with_its_path() {
    let error = instructions(Format::Heredoc, &Schema::of::<NestedTool>().unwrap()).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Unsupported, "Edit.Edit"));

    let hash = value!({ "type": "string", "pattern": "^(?=.*7)[0-9a-f]{40}$" });
    let tool =
        value!({ "title": "checkout", "properties": { "hash": hash }, "required": ["hash"] });
    let error = instructions(Format::Block, &Schema::new(&tool).unwrap()).unwrap_err();
    assert_eq!(error.path(), "checkout.hash");

    assert!(instructions(Format::Block, &Schema::of::<Mode>().unwrap()).is_err());
    assert!(instructions(Format::Nesl, &Schema::of::<FlatTool>().unwrap()).is_err());
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_the_instructions() {
    let json = serde_json::to_string(&schemars::schema_for!(FlatTool)).unwrap();
    let folder = crate::support::binary::Folder::with(&[("tools.json", &json)]);

    for (flag, format) in [("", Format::Heredoc), (" --to block", Format::Block)] {
        let printed = folder.run(&format!("prompt --schema tools.json{flag}"), "").ok();
        assert_eq!(printed, prompt_and_examples::<FlatTool>(format).0);
    }
}
