//! The rules of `docs/architecture.md` that the compiler does not check, and the docs' samples.

use std::path::{Path, PathBuf};

const FORMATS: [&str; 5] = ["nesl", "block", "para", "jspl", "les"];

/// Each source file of the library, from `src` on, and its code without comments.
fn sources() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut files) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                path.read_dir()
                    .unwrap()
                    .map(|entry| entry.unwrap().path())
                    .filter(|path| !path.ends_with("bin")),
            );
        } else {
            let code = std::fs::read_to_string(&path)
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"))
                .collect();
            files.push((path.strip_prefix(&root).unwrap().into(), code));
        }
    }
    assert!(files.len() > 50);
    files
}

#[test]
fn only_the_front_of_the_crate_names_formats() {
    for (path, code) in sources() {
        let is_front = ["lib.rs", "api"].iter().any(|front| path.starts_with(front));
        for format in FORMATS.iter().filter(|format| !is_front && !path.starts_with(format)) {
            let is_named = [
                format!("crate::{format}"),
                format!("super::{format}::"),
                format!("{{{format}::"),
                format!(", {format}::"),
            ];
            assert!(
                !is_named.iter().any(|name| code.contains(name)),
                "{} uses {format}",
                path.display()
            );
        }
    }
}

#[test]
fn unsafe_code_is_only_in_scan() {
    for (path, code) in sources() {
        assert_eq!(
            code.contains("unsafe"),
            ["scan/sse2.rs", "scan/append.rs"].iter().any(|file| path == Path::new(file)),
            "{}",
            path.display()
        );
    }
}

#[test]
fn the_samples_in_the_docs_are_valid() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in pages.chain([root.join("README.md")]) {
        for fenced in std::fs::read_to_string(&page).unwrap().split("```").skip(1).step_by(2) {
            let (language, sample) = fenced.split_once('\n').unwrap();
            let Ok(format) = language.parse::<nesl::Format>() else { continue };
            let result = crate::support::read::<nesl::Value>(format, sample);
            assert!(result.is_ok(), "{}: {result:?}", page.display());
            count += 1;
        }
    }
    assert!(count >= FORMATS.len());
}
