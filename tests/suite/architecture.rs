//! The rules of `docs/architecture.md` that the compiler does not check, and the docs' samples.

use std::path::{Path, PathBuf};

const FORMATS: &[&str] = &["nesl", "block", "heredoc", "para", "jspl", "les"];

/// From the bottom up. A folder may use only those of earlier rows.
const LAYERS: &[&[&str]] = &[
    &["error"],
    &["scan"],
    &["settings", "tree"],
    &["syntax", "ser"],
    &["de", "fmt"],
    &["value", "split"],
    &["edit"],
    &["entry"],
    FORMATS,
    // With the names that the root takes from it.
    &["api", "Format", "Document", "check", "format", "from_path"],
    &["integrations", "schema"],
    &["tools"],
];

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
                .collect::<Vec<_>>()
                .join("\n");
            files.push((path.strip_prefix(&root).unwrap().into(), code));
        }
    }
    assert!(files.len() > 50);
    files
}

/// The first name of each path from the crate's root in some code.
fn used(code: &str) -> Vec<&str> {
    let paths = code.split("crate::").skip(1).flat_map(|path| match path.strip_prefix('{') {
        Some(group) => group.split_once("};").unwrap().0.split(',').collect(),
        None => vec![path],
    });
    paths
        .filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
        .collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let level = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    let mut uses = 0;
    for (path, code) in sources().iter().filter(|(path, _)| path != Path::new("lib.rs")) {
        let folder = path.iter().next().unwrap().to_str().unwrap();
        let own = level(folder).unwrap_or_else(|| panic!("{folder} is in no layer"));
        assert!(path.iter().count() > 2 || !code.contains("super::super"), "{}", path.display());
        let is_top = *path == Path::new(folder).join("mod.rs");
        assert!(!is_top || !code.contains("super::"), "{}", path.display());
        for name in used(code).into_iter().filter(|&name| name != folder) {
            let is_own = folder == "api" && level(name) == Some(own);
            assert!(
                is_own || level(name).is_none_or(|level| level < own),
                "{} uses {name}",
                path.display()
            );
            uses += usize::from(level(name).is_some());
        }
    }
    assert!(uses > 300, "{uses}");
}

#[test]
fn formats_have_the_same_files_for_the_same_jobs() {
    let sources = sources();
    for (format, job) in FORMATS
        .iter()
        .flat_map(|format| ["lex", "read", "parse", "write", "edit"].map(|job| (format, job)))
    {
        let file = PathBuf::from(format!("{format}/{job}.rs"));
        assert!(sources.iter().any(|(path, _)| *path == file), "no {}", file.display());
    }
}

#[test]
fn unsafe_code_is_only_in_scan() {
    for (path, code) in sources() {
        assert_eq!(
            code.contains("unsafe"),
            ["scan/sse2.rs", "scan/neon.rs", "scan/append.rs"]
                .iter()
                .any(|file| path == Path::new(file)),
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
