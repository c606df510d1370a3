//! The rules of `docs/architecture.md` that the compiler does not check, and the docs' samples.

use std::path::{Path, PathBuf};

const FORMATS: &[&str] = &["nesl", "block", "heredoc", "para", "jspl", "les"];

/// From the bottom up. A folder may use only those of earlier rows.
const LAYERS: &[&[&str]] = &[
    &["sort"],
    &["error"],
    &["scan"],
    &["settings", "tree"],
    &["syntax", "ser", "disk"],
    &["de", "fmt"],
    &["value", "split"],
    &["edit"],
    &["entry"],
    FORMATS,
    // With the names that the root takes from it.
    &["api", "Format", "Document", "check", "format", "from_path"],
    &["file", "integrations", "schema"],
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
fn only_one_file_asks_for_the_name_of_a_type() {
    for (path, code) in sources() {
        let without_tests = code.split("#[cfg(test)]").next().unwrap();
        let is_that_file = path == Path::new("ser/type_names.rs");
        assert_eq!(without_tests.contains("type_name::<"), is_that_file, "{}", path.display());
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

/// The path of a module of the binary, such as `["lsp", "file"]`. That of `main.rs` is empty.
type ModulePath = Vec<String>;

/// Each module in `folder` and below, with its code up to its unit tests and without comments.
fn binary_modules(folder: &Path, module: &[String]) -> Vec<(ModulePath, String)> {
    let mut modules = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut inner = module.to_vec();
        if name != "mod" && name != "main" {
            inner.push(name.into());
        }

        if path.is_dir() {
            modules.extend(binary_modules(&path, &inner));
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
            let code: Vec<_> = lines.filter(|line| !line.trim().starts_with("//")).collect();
            modules.push((inner, code.join("\n")));
        }
    }
    modules
}

/// The paths that start with `crate::` in some code. `crate::a::{b, c}` gives `a::b` and `a::c`.
fn crate_paths(code: &str) -> Vec<ModulePath> {
    let mut paths = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_:".contains(c));
        let prefix = &rest[..rest.len() - after.len()];
        let group = after.strip_prefix('{').map_or("", |group| group.split_once('}').unwrap().0);
        assert!(!group.contains('{'), "write `crate::{prefix}` without nested groups");

        for member in group.split(',') {
            let member = member.split_whitespace().next();
            // Without a group there is one empty member. With one, a last comma leaves one too.
            if member.is_some() || group.is_empty() {
                let path = format!("{prefix}{}", member.unwrap_or_default());
                paths.push(path.split("::").map(String::from).collect());
            }
        }
    }
    paths
}

/// The imports that are on a circle or between two circles, given as pairs of importer and imported.
fn circular_imports<T: PartialEq + Clone>(mut imports: Vec<(T, T)>) -> Vec<(T, T)> {
    // An import is on no circle if nothing leads to it, or if it leads nowhere.
    loop {
        let before = imports.clone();
        imports.retain(|(from, to)| {
            before.iter().any(|other| other.1 == *from) && before.iter().any(|other| other.0 == *to)
        });
        if imports.len() == before.len() {
            return imports;
        }
    }
}

#[test]
fn a_circle_is_told_from_a_chain() {
    assert_eq!(circular_imports(vec![(1, 2), (2, 3), (1, 3)]), []);
    assert_eq!(circular_imports(vec![(0, 1), (1, 2), (2, 1), (2, 3)]), [(1, 2), (2, 1)]);
}

#[test]
fn the_modules_of_the_binary_form_no_circle() {
    let modules = binary_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/bin/nesl"), &[]);

    let mut imports = Vec::new();
    for (module, code) in &modules {
        assert!(!code.contains("super::"), "{module:?} has to import by `crate::` paths");
        for path in crate_paths(code) {
            // An import counts between the two siblings where the paths part, so a folder is one
            // module to those outside it.
            let shared = module.iter().zip(&path).take_while(|(own, used)| own == used).count();
            if shared == module.len() {
                continue;
            }
            let sibling = path.get(..=shared).unwrap_or_default();
            let is_module =
                shared < path.len() && modules.iter().any(|(other, _)| other == sibling);
            assert!(is_module, "{module:?} imports {path:?} from a module that contains it");
            imports.push((module[..=shared].join("::"), sibling.join("::")));
        }
    }

    assert!(imports.len() > 100, "{}", imports.len());
    assert_eq!(circular_imports(imports), []);
}
