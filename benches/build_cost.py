#!/usr/bin/env python3
"""Prints what the crate costs a user's build, beside serde_json and toml, as two Markdown tables.

The first table is about a rebuild: what each entry point adds to the user's own program. The second
is about a first build, which compiles the crate too. The argument `rebuild` or `first` picks one.

The program that is built has a tree of 40 derived structs, each with an enum of its own.
"""

import os
import shutil
import statistics
import subprocess
import sys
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

[profile.release]
strip = true

[dependencies]
serde = { version = "1", features = ["derive"] }
"""

# The line that adds each crate to the manifest. serde_json is first, since it is the baseline.
DEPENDENCIES = {
    "serde_json": 'serde_json = "1"\n',
    "toml": 'toml = "1"\n',
    "nesl": 'nesl = { path = "../.." }\n',
}

EMPTY_PROGRAM = "fn main() {}\n"
SHOW_DEBUG = 'format!("{root:?}")'

# A row's title, and the expressions that load the value and show it.
PROGRAMS: dict[str, tuple[str, str]] = {
    "`toml::from_str`": ("toml::from_str(&text)", SHOW_DEBUG),
    "`nesl::from_str`": ("nesl::from_str(&text)", SHOW_DEBUG),
    "`nesl::from_path`": ("nesl::from_path(text)", SHOW_DEBUG),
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


def program(load: str, show: str) -> str:
    """The source of a program that loads the structs with `load`, and prints what `show` gives."""
    return (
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


def build(source: str, dependencies: str, profile: str) -> float:
    """Builds `source` and any dependency that is not built yet, and returns the CPU seconds."""
    (PROJECT / "Cargo.toml").write_text(MANIFEST + dependencies)
    (PROJECT / "src" / "main.rs").write_text(source)

    # A crate from a registry is never built incrementally, but one from a path would be.
    environment = {**os.environ, "CARGO_INCREMENTAL": "0"}
    command = ["cargo", "build", "--quiet", "--profile", profile, "--target-dir", "out"]
    before = os.times()
    subprocess.run(command, cwd=PROJECT, env=environment, check=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def rebuild(load: str, show: str) -> tuple[float, int]:
    """The CPU seconds that a release build of the program takes, and its size in bytes."""
    seconds = build(program(load, show), "".join(DEPENDENCIES.values()), "release")
    return seconds, (PROJECT / "out" / "release" / "build-cost").stat().st_size


def first_build(crate: str, profile: str) -> tuple[float, float]:
    """The CPU seconds for `crate` with its dependencies other than serde, and for the whole program."""
    # Each crate starts from nothing, so that none finds a dependency that another has paid for.
    shutil.rmtree(PROJECT / "out", ignore_errors=True)
    serde = build(EMPTY_PROGRAM, "", profile)
    library = build(EMPTY_PROGRAM, DEPENDENCIES[crate], profile)
    own_code = build(program(f"{crate}::from_str(&text)", SHOW_DEBUG), DEPENDENCIES[crate], profile)
    return library, serde + library + own_code


def print_rebuilds() -> None:
    # The dependencies are built here, and so count in no row.
    rebuild("serde_json::from_str(&text)", SHOW_DEBUG)

    print("| Program | Compile time | Binary |\n| --- | --: | --: |")
    for title, (load, show) in PROGRAMS.items():
        peer = ("serde_json::from_str(&text)", show.replace("nesl::to_string", "serde_json::to_string_pretty"))
        pairs = [(rebuild(load, show), rebuild(*peer)) for _ in range(PAIRS)]
        time, size = (statistics.median(ours[at] / theirs[at] for ours, theirs in pairs) for at in (0, 1))
        print(f"| {title} | {time:.2f} | {size:.2f} |", flush=True)


def print_first_builds() -> None:
    print("| First build | The crate alone | The whole program | Relative to serde_json |")
    print("| --- | --: | --: | --: |")
    for profile in ("dev", "release"):
        seconds = {crate: first_build(crate, profile) for crate in DEPENDENCIES}
        _, baseline = seconds["serde_json"]
        for crate, (library, whole) in seconds.items():
            print(f"| {crate}, {profile} | {library:.1f} s | {whole:.1f} s | {whole / baseline:.2f} |", flush=True)


def main() -> None:
    tables = {"rebuild": print_rebuilds, "first": print_first_builds}
    chosen = sys.argv[1:] or list(tables)
    if not set(chosen) <= set(tables):
        sys.exit("usage: build_cost.py [rebuild] [first]")

    (PROJECT / "src").mkdir(parents=True, exist_ok=True)
    for name in chosen:
        tables[name]()
        print()


if __name__ == "__main__":
    main()
