//! What stays of a file that the binary writes.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::binary::Folder;

#[test]
fn hard_links_stay_joined_and_a_dangling_link_is_written_through() {
    let folder = Folder::with(&[("a.nesl", "a   =   1\n")]);
    let path = |name: &str| folder.0.path().join(name);
    fs::hard_link(path("a.nesl"), path("b.nesl")).unwrap();
    folder.run("fmt a.nesl", "").ok();
    folder.run("set a.nesl a 1234567", "").ok();
    assert_eq!(folder.read("b.nesl"), "a = 1234567\n");
    symlink("new.jspl", path("link.jspl")).unwrap();
    folder.run("convert a.nesl -o link.jspl", "").ok();
    assert!(path("link.jspl").is_symlink() && folder.read("new.jspl") == "a: 1234567\n");
}

#[test]
fn the_owner_stays_and_a_read_only_file_is_refused() {
    let folder = Folder::with(&[("a.nesl", "a = 1\n")]);
    let path = folder.0.path().join("a.nesl");
    // Only root can give a file away. For others the test is about their own.
    let _ = chown(&path, Some(4321), Some(4321));
    let owner = || path.metadata().map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    let before = owner();
    folder.run("set a.nesl a 2", "").ok();
    assert_eq!(owner(), before);
    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    for command in ["set a.nesl a 3", "remove a.nesl a", "convert --from jspl -o a.nesl"] {
        folder.run(command, "").fails(2, "a.nesl: the file is read-only");
    }
    assert_eq!(folder.read("a.nesl"), "a = 2\n");
}

#[test]
fn standard_output_by_name_is_written_to() {
    let folder = Folder::with(&[("a.nesl", "a = 1\n"), ("log", "earlier\n")]);
    let log = OpenOptions::new().append(true).open(folder.0.path().join("log")).unwrap();
    assert!(
        folder
            .command("convert a.nesl --to jspl -o /dev/stdout")
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(folder.read("log"), "earlier\na: 1\n");
}

#[test]
fn a_file_that_has_changed_is_not_overwritten() {
    let folder = Folder::with(&[("out.nesl", "old = 1\n")]);
    let pipe = folder.0.path().join("in.jspl");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let child = folder.command("convert in.jspl -o out.nesl").spawn().unwrap();
    // Opening the pipe waits for the program, which has looked at its output by then.
    let mut input = File::create(pipe).unwrap();
    folder.write("out.nesl", "new = 1\n");
    input.write_all(b"a: 1").unwrap();
    drop(input);
    let error = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(
        error.contains("out.nesl: the file has changed") && folder.read("out.nesl") == "new = 1\n",
        "{error}"
    );
}

/// A write past the limit would end the process, with the file half written.
#[test]
fn a_file_size_limit_leaves_the_old_file_whole() {
    let folder = Folder::with(&[("a.nesl", "a = :x\n"), ("b.nesl", "a = :x\n")]);
    fs::hard_link(folder.0.path().join("b.nesl"), folder.0.path().join("c.nesl")).unwrap();
    for name in ["a.nesl", "b.nesl"] {
        let script = format!("ulimit -f 1; exec \"$0\" set {name} a {}", "y".repeat(5000));
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_nesl")])
            .current_dir(folder.0.path())
            .output()
            .unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && error.contains(name) && !error.contains("/.nesl"),
            "{error}"
        );
        assert_eq!(
            (folder.read(name).as_str(), folder.0.path().read_dir().unwrap().count()),
            ("a = :x\n", 3)
        );
    }
}
