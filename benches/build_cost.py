#!/usr/bin/env python3
"""Prints what each entry point adds to a release build, relative to serde_json, as a Markdown table.

The program that is built has a tree of 40 derived structs, each with an enum of its own.
"""

import os
import statistics
import subprocess
from pathlib import Path

CRATE = Path(__file__).resolve().parent.parent
PROJECT = CRATE / "target" / "build-cost"
STRUCTS = 40
PAIRS = 3

MANIFEST = """\
[package]
name = "build-cost"
edition = "2024"

[workspace]

[dependencies]
nesl = { path = "../.." }
serde = { version = "1", features = ["derive"] }
serde_json = "1"
toml = "1"

[profile.release]
strip = true
"""

# A row's title, and the expressions that load the value and show it.
PROGRAMS: dict[str, tuple[str, str]] = {
    "`toml::from_str`": ("toml::from_str(&text)", 'format!("{root:?}")'),
    "`nesl::from_str`": ("nesl::from_str(&text)", 'format!("{root:?}")'),
    "`nesl::from_path`": ("nesl::from_path(text)", 'format!("{root:?}")'),
    "`nesl::from_str` and `to_string`": ("nesl::from_str(&text)", "nesl::to_string(&root).unwrap()"),
}


def types(index: int) -> str:
    below = range(2 * index + 1, min(2 * index + 3, STRUCTS))
    parts = "".join(f"part{child}: Option<Box<Section{child}>>," for child in below)
    return f"""
        #[derive(Debug, Serialize, Deserialize)]
        enum Retry{index} {{ Never, Times(u32), Backoff {{ first: u16, last: u16 }} }}

        #[derive(Debug, Serialize, Deserialize)]
        struct Section{index} {{
            title{index}: String, workers{index}: u16, share: f64, enabled: bool, hosts: Vec<String>,
            owner: Option<String>, retries: Vec<Retry{index}>, labels: BTreeMap<String, String>, {parts}
        }}
    """


def build(load: str, show: str) -> tuple[float, int]:
    """The CPU seconds that the program takes to compile, and its size in bytes."""
    (PROJECT / "src" / "main.rs").write_text(
        "use serde::{Deserialize, Serialize};\nuse std::collections::BTreeMap;\n"
        + "".join(map(types, range(STRUCTS)))
        + f"""
        fn main() {{
            let text = std::io::read_to_string(std::io::stdin()).unwrap();
            let root: Section0 = {load}.unwrap();
            println!("{{}}", {show});
        }}
        """
    )
    before = os.times()
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", "out"], cwd=PROJECT, check=True)
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, (PROJECT / "out" / "release" / "build-cost").stat().st_size


def main() -> None:
    (PROJECT / "src").mkdir(parents=True, exist_ok=True)
    (PROJECT / "Cargo.toml").write_text(MANIFEST)
    # The dependencies are built here, and so count in no row.
    build("serde_json::from_str(&text)", 'format!("{root:?}")')
    print("| Program | Compile time | Binary |\n| --- | --: | --: |")
    for title, (load, show) in PROGRAMS.items():
        peer = ("serde_json::from_str(&text)", show.replace("nesl::to_string", "serde_json::to_string_pretty"))
        pairs = [(build(load, show), build(*peer)) for _ in range(PAIRS)]
        time, size = (statistics.median(ours[at] / theirs[at] for ours, theirs in pairs) for at in (0, 1))
        print(f"| {title} | {time:.2f} | {size:.2f} |", flush=True)


if __name__ == "__main__":
    main()
