//! Loads rules whose conditions are code, evaluates them, and writes them back.

use nesl::les::Node;
use serde_derive::{Deserialize, Serialize};

const TEXT: &str = r#"
rule "archive" { when = age > 90 && size > 5; };
rule("warn", when = size > 100);
"#;

#[derive(Serialize, Deserialize)]
struct Policy {
    rule: Vec<Rule>,
}

#[derive(Serialize, Deserialize)]
struct Rule {
    action: String,
    when: Node,
}

fn holds(condition: &Node, age: i64, size: i64) -> nesl::Result<bool> {
    let unknown = |node: &Node| {
        nesl::Error::custom_at(TEXT, node.span(), format!("cannot evaluate `{node}`"))
    };
    let number = |node: &Node| match node.as_ident() {
        Some("age") => Ok(age),
        Some("size") => Ok(size),
        _ => node.as_i64().ok_or_else(|| unknown(node)),
    };
    match condition.as_call() {
        Some(("&&", [a, b])) => Ok(holds(a, age, size)? && holds(b, age, size)?),
        Some((">", [a, b])) => Ok(number(a)? > number(b)?),
        _ => Err(unknown(condition)),
    }
}

fn main() -> nesl::Result<()> {
    let policy: Policy = nesl::les::from_str(TEXT)?;
    for rule in &policy.rule {
        println!("// {}: {}", rule.action, holds(&rule.when, 120, 7)?);
    }
    print!("{}", nesl::les::to_string(&policy)?);
    Ok(())
}
