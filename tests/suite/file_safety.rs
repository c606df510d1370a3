//! What stays of a file that the library saves.

use std::fs::{self, Permissions};
use std::io::ErrorKind::{FileTooLarge, PermissionDenied};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use nesl::{ConfigFile, Document, ErrorKind, Format, Value};
use tempfile::TempDir;

/// Sets the key `a` of a file.
type Setter = fn(&Path, &str) -> nesl::Result<()>;

const SETTERS: [Setter; 2] = [
    |path, value| {
        let mut config = ConfigFile::<Value>::open(path)?;
        config.value_mut()["a"] = value.into();
        config.save()
    },
    |path, value| {
        let mut document = Document::open(path)?;
        document.set("a", value)?;
        document.save()
    },
];

fn file(text: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.nesl");
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn links_stay_links() {
    for set in SETTERS {
        let (folder, path) = file("a = :old\n");
        let soft = folder.path().join("soft.nesl");
        symlink("a.nesl", &soft).unwrap();
        set(&soft, "through").unwrap();
        assert!(soft.is_symlink());
        assert_eq!(read(&path), "a = :through\n");

        let hard = folder.path().join("hard.nesl");
        fs::hard_link(&path, &hard).unwrap();
        for value in ["a much longer value", "x"] {
            set(&hard, value).unwrap();
            assert_eq!(read(&path), format!("a = :{value}\n"));
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }
}

#[test]
fn the_owner_and_the_mode_stay() {
    for set in SETTERS {
        let (_folder, path) = file("a = :old\n");
        // Only root can give a file away. For others the test is about their own.
        let _ = chown(&path, Some(4321), Some(4321));
        fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
        let facts = || path.metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap();

        let before = facts();
        set(&path, "new").unwrap();
        assert_eq!((facts(), read(&path).as_str()), (before, "a = :new\n"));
    }
}

#[test]
fn a_read_only_file_is_refused_unless_nothing_has_changed() {
    for set in SETTERS {
        let (_folder, path) = file("a = :old\n");
        fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
        set(&path, "old").unwrap();

        let error = set(&path, "new").unwrap_err();
        assert_eq!((error.io_error_kind(), error.file()), (Some(PermissionDenied), path.to_str()));
        assert_eq!(read(&path), "a = :old\n");
    }
}

#[test]
fn a_document_saves_only_over_the_text_that_it_knows() {
    let (_folder, path) = file("a = 1\n");
    let mut document = Document::open(&path).unwrap();
    for value in [2, 3] {
        document.set("a", &value).unwrap();
        document.save().unwrap();
    }
    assert_eq!(read(&path), "a = 3\n");

    fs::write(&path, "a = 4\n").unwrap();
    document.set("a", &5).unwrap();
    assert_eq!(document.save().unwrap_err().kind(), ErrorKind::FileChanged);

    let mut parsed = Document::parse(Format::Nesl, "a = 1").unwrap();
    assert_eq!(parsed.save().unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_pipe_is_read_but_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("a.nesl");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| fs::write(&pipe, "a = :old\n").unwrap());
        assert_eq!(SETTERS[0](&pipe, "new").unwrap_err().kind(), ErrorKind::Unsupported);
    });
}

/// A limit holds for a whole process, so this test runs itself again in a child that has one.
#[test]
fn a_file_size_limit_leaves_the_old_file_whole() {
    const FILE: &str = "NESL_TEST_LIMITED_FILE";
    let long = "y".repeat(5000);
    if let Some(path) = std::env::var_os(FILE) {
        for set in SETTERS {
            assert_eq!(set(path.as_ref(), &long).unwrap_err().io_error_kind(), Some(FileTooLarge));
        }
        return;
    }

    // The second text is past the limit already, so even writing over it would stop halfway.
    for old in ["a = :x\n".to_owned(), format!("a = :{long}x\n")] {
        for names in [1, 2] {
            let (folder, path) = file(&old);
            if names == 2 {
                fs::hard_link(&path, folder.path().join("b.nesl")).unwrap();
            }
            let script = "ulimit -f 1; exec \"$0\" --exact \"$1\"";
            let child = Command::new("sh")
                .args(["-c", script])
                .arg(std::env::current_exe().unwrap())
                .arg("file_safety::a_file_size_limit_leaves_the_old_file_whole")
                .env(FILE, &path)
                .output()
                .unwrap();
            assert!(String::from_utf8_lossy(&child.stdout).contains("1 passed"), "{child:?}");
            assert_eq!(
                (read(&path), folder.path().read_dir().unwrap().count()),
                (old.clone(), names)
            );
        }
    }
}
