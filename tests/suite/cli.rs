//! The real binary.

use std::fs;

use nesl::Value;

use crate::support::binary::{Folder, run};
use crate::support::{cases, data, wrapped};

#[test]
fn conversion_keeps_order_between_all_formats() {
    let json = r#"{"z":{"y":[{"b":1,"a":"no"}],"x":-0.5},"m":"é\n","t":{"v":{"w":true},"u":[]}}"#;
    let formats = ["nesl", "para", "jspl", "les", "json", "toml", "yaml"];
    for (from, to) in formats.iter().zip(formats.iter().cycle().skip(3)) {
        let folder = Folder::with(&[("in.json", json)]);
        folder.run(&format!("convert in.json -o a.{from}"), "").ok();
        let text = folder.run(&format!("convert a.{from} --to {to}"), "").ok();
        assert_eq!(
            data(&run(&format!("convert --from {to} --to json"), &text).ok()).to_string(),
            json,
            "{from} to {to}"
        );
    }
}

#[test]
fn conversion_keeps_dates_wide_integers_and_repeated_keys() {
    assert_eq!(
        run("convert --from toml --to nesl", "a = 2030-01-31\nb = 08:15:00").ok(),
        "a = d:2030-01-31\nb = :08:15:00\n"
    );
    assert_eq!(
        run("convert --to toml", "a = d:2030-01-31T08:15Z").ok(),
        "a = 2030-01-31T08:15:00Z\n"
    );
    assert_eq!(
        run("convert --to para", "a = d:2030-01-31T08:15:00Z").ok(),
        "a :: time is \"2030-01-31T08:15:00Z\"\n"
    );
    assert_eq!(run("convert --to nesl", "a :: time is 0").ok(), "a = d:1970-01-01T00:00:00Z\n");
    assert_eq!(
        run("convert --from json --to jspl", r#"{"a":18446744073709551616,"a":1}"#).ok(),
        "a: 18446744073709551616\na: 1\n"
    );
    assert_eq!(
        run("convert --from yaml --to jspl", "a: &x {k: 1, 2: 2}\nb: {k: 3, <<: *x}").ok(),
        "a: {\n  k: 1\n  \"2\": 2\n}\nb: {\n  k: 3\n  \"2\": 2\n}\n"
    );
    assert_eq!(run("convert --from jspl --jspl-program --to les", "x").ok(), "\"$\" = \"x\";\n");
}

#[test]
fn what_the_target_cannot_hold_is_refused() {
    for to in ["nesl", "block", "toml"] {
        run(&format!("convert --to {to}"), "a: [{b: null}]").fails(1, "a[0].b: ");
        run(&format!("convert --to {to}"), "a: null").fails(1, "--omit-nulls");
        assert!(
            !run(&format!("convert --to {to} --omit-nulls"), "gone: null")
                .warns("dropped 1 null")
                .contains("gone")
        );
    }
    run("convert --to para", "\"a b\": 1").fails(1, "--map-pairs");
    assert_eq!(run("convert --to nesl --map-pairs", "\"a b\": 1").ok(), "[\n    [:a b, 1]\n]\n");
    run("convert --to yaml", "a: 1; a: 2").fails(1, "twice");
    run("convert --from toml --to json", "a = [nan]").fails(1, "a[0]: ");
    run("convert --from json --to nesl", "{\n\"é\": 1,}").fails(1, "<stdin>:2:8");
}

#[test]
fn blocks_convert_as_an_array() {
    let folder =
        Folder::with(&[("reply.nesl", &format!("Hi.\n{}", wrapped("[\n- «1»\n]").repeat(2)))]);
    assert_eq!(
        data(&folder.run("convert reply.nesl --to json", "").ok()),
        data(r#"[["1"], ["1"]]"#)
    );
    assert_eq!(run("convert --to block", "a = 1").ok(), wrapped("{\n  a = «1»\n}"));
}

#[test]
fn an_output_file_is_untouched_on_error() {
    let folder = Folder::with(&[("out.nesl", "old")]);
    folder.run("convert -o out.nesl", "a: null").fails(1, "null");
    folder.run("convert -o out.txt", "a: 1").fails(2, "--to");
    folder.run("convert -o none/out.nesl", "a: 1").fails(2, "none/out.nesl");
    assert_eq!(
        (folder.read("out.nesl").as_str(), folder.0.path().read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn check_reports_every_file() {
    let folder = Folder::with(&[
        ("good.les", "a = 1;"),
        ("bad.nesl", "a = { b = x }"),
        ("reply.nesl", &wrapped("{\nx y = «»\nz\n}")),
    ]);
    assert_eq!(folder.run("check good.les --json", "").ok(), "[]\n");
    folder.run("check good.les bad.nesl", "").fails(1, "bad.nesl:1:11");
    folder.run("check none.nesl bad.nesl", "").fails(2, "bad.nesl:1:11");
    folder.run("check --from xml", "").fails(2, "possible values");

    let ran = folder.run("check --json bad.nesl good.les reply.nesl", "");
    let records = data(&ran.out);
    let first = r#"{"file":"bad.nesl","kind":"syntax","line":1,"column":11,"path":"a.b","message":"`x` is not a value; write `:x` for a string","severity":"error"}"#;
    assert_eq!((ran.status, records[0].to_string().as_str()), (1, first));
    assert_eq!(
        [&records[1]["kind"], &records[2]["kind"], &records[3]],
        [&"invalid_key".into(), &"invalid_context".into(), &Value::Null]
    );
}

#[test]
fn colour_is_for_terminals() {
    let folder = Folder::with(&[("bad.nesl", "a = x")]);
    let is_coloured = |variables: &[&str]| {
        let output = folder
            .command("check bad.nesl")
            .envs(variables.iter().map(|name| (name, "1")))
            .output()
            .unwrap();
        output.stderr.contains(&0x1b)
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured),
        [false, true, false]
    );
}

#[test]
fn get_prints_one_resolved_value() {
    let text = "d = { t = :a \"b\" }\nl = [$d, 5]";
    assert_eq!(run("get - l[0].t", text).ok(), "a \"b\"\n");
    assert_eq!(run("get - l.1", text).ok(), "5\n");
    assert_eq!(data(&run("get - [\"d\"]", text).ok()), data(r#"t: "a \"b\"""#));
    assert_eq!(run("get - k", &wrapped("{\nk = «v»\n}")).ok(), "v\n");
    run("get - d.x", text).fails(1, "d.x: no such key; the object has `t`");
    run("get - l[", text).fails(2, "not a path");
}

#[test]
fn set_changes_one_value() {
    let folder = Folder::with(&[
        ("a.nesl", "# c\nport = 1 // p\nzip = :x\nday = d:2030-01-31\n"),
        ("a.para", "r :: float is 0.5\nt :: time is 0\n"),
        ("a.jspl", "l: [1] # c\n"),
        ("a.les", "a = 1;"),
        ("b.nesl", &wrapped("{}")),
    ]);
    for args in [
        "a.nesl port -2",
        "a.nesl zip 90210",
        "a.nesl day 2031-02-01",
        "a.nesl db.host h,1",
        "a.para r 2",
        "a.para t 1970-01-02",
        "a.jspl l[1] {k:v}",
    ] {
        folder.run(&format!("set {args}"), "").ok();
    }
    assert_eq!(
        folder.read("a.nesl"),
        "# c\nport = -2 // p\nzip = :90210\nday = d:2031-02-01\ndb = {\n    host = |h,1\n}\n"
    );
    assert_eq!(folder.read("a.para"), "r :: float is 2\nt :: time is 86400000\n");
    assert_eq!(folder.read("a.jspl"), "l: [1, { k: \"v\" }] # c\n");
    folder.run("set a.les a 2", "").ok();
    folder.run("set b.nesl a 2", "").ok();
    assert_eq!(
        (folder.read("a.les"), folder.read("b.nesl")),
        ("a = 2;".into(), wrapped("{\n  a = «2»\n}"))
    );
    folder.run("set --from yaml a.les a 2", "").fails(2, "not supported");
    folder.run("set a.nesl day soon", "").fails(1, "--string");
    folder.run("set a.nesl port null", "").fails(1, "null");
}

#[cfg(unix)]
#[test]
fn set_keeps_permissions_links_and_encoding() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, utf16) = (Folder::with(&[]), |text: &str| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    });
    let real = folder.0.path().join("real.nesl");
    fs::write(&real, utf16("\u{feff}a = 1\r\n")).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, folder.0.path().join("link.nesl")).unwrap();
    folder.run("set link.nesl a 2", "").ok();
    assert_eq!(
        (fs::read(&real).unwrap(), real.metadata().unwrap().permissions().mode() & 0o777),
        (utf16("\u{feff}a = 2\r\n"), 0o640)
    );
}

#[test]
fn the_commands_of_para_and_les() {
    assert_eq!(run("bake -", "g -> a is 1\nb is g -> a\n").ok(), "g -> a is 1\nb is 1\n");
    assert_eq!(run("compress", "g -> a is 1\nb is g -> a\n").ok(), "b is 1\n\ng -> a is 1\n");
    assert_eq!(data(&run("tree", "-x; 1u").ok()), data(r#"[["-", x], {u32: 1}]"#));
    run("tree", "a b c + d").fails(1, "<stdin>:1:7");
}

#[test]
fn help_and_completions() {
    assert!(
        run("--help", "").ok().contains("Examples:")
            && run("convert --help", "").ok().contains("nesl convert app.nesl")
    );
    assert!(run("completions bash", "").ok().contains("--map-pairs"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with(&[("big.nesl", &format!("[{}]", "1, ".repeat(100_000)))]);
    let mut child = folder.command("convert big.nesl --to json").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn the_cases_of_editing_and_formatting() {
    for format in ["nesl", "block", "para", "jspl", "les"] {
        for case in cases(&format!("{format}.edit")) {
            let (input, args) = (case["input"].as_str().unwrap(), case["args"].as_array().unwrap());
            let (folder, args) = (
                Folder::with(&[("file", input)]),
                args.iter().map(|arg| arg.as_str().unwrap()).collect::<Vec<_>>(),
            );
            let status = folder
                .run(
                    format!("{} --from {format} file {}", args[0], args[1..].join(" ")).trim_end(),
                    "",
                )
                .status;
            let wanted = case["output"].as_str().map_or((1, input), |output| (0, output));
            assert_eq!((status, folder.read("file").as_str()), wanted, "{}", case["name"]);
        }
    }
}

#[test]
fn a_dry_run_prints_a_diff() {
    let folder = Folder::with(&[("a.nesl", "a = 1\nb = [:1]\n")]);
    assert_eq!(
        folder.run("remove a.nesl a --dry-run", "").ok(),
        "--- a.nesl\n+++ a.nesl\n@@ -1,2 +1 @@\n-a = 1\n b = [:1]\n"
    );
    assert!(folder.run("set a.nesl b 2 --append --dry-run", "").ok().ends_with("+b = [:1, :2]\n"));
    folder.run("set a.nesl a 2 --append", "").fails(1, "a: this is no array");
    assert_eq!(folder.read("a.nesl"), "a = 1\nb = [:1]\n");
}

#[test]
fn warnings_count_only_if_denied() {
    let text = "host = :db1 # primary\n";
    run("check", text).warns("warning: host: `#` starts no comment");
    run("check --deny-warnings", text).fails(1, "warning: ");
    assert_eq!(run("check --json", text).ok(), "[]\n");
    assert_eq!(data(&run("check --json --warnings", text).ok())[0]["severity"], "warning");
}

#[test]
fn check_applies_sure_fixes() {
    let folder = Folder::with(&[("a.nesl", "a = [x, \"y\"]\nb = 0755\n")]);
    folder.run("check --fix a.nesl", "").fails(1, "a.nesl: fixed 2 mistakes");
    assert_eq!(folder.read("a.nesl"), "a = [:x, :y]\nb = 0755\n");
}

#[test]
fn folders_are_walked_without_what_is_ignored() {
    let folder = Folder::with(&[
        (".gitignore", "out/\n"),
        ("out/x.nesl", "="),
        ("conf/a.jspl", "a:1"),
        ("conf/b.para", "b is 1\n"),
        ("conf/c.txt", "="),
    ]);
    folder.run("check .", "").ok();
    let diff = folder.run("fmt --check conf", "");
    assert_eq!(
        (diff.status, diff.out.lines().last(), folder.read("conf/a.jspl").as_str()),
        (1, Some("+a: 1"), "a:1")
    );
    folder.run("fmt .", "").ok();
    assert_eq!(
        (folder.run("fmt --check .", "").ok().as_str(), folder.read("conf/a.jspl").as_str()),
        ("", "a: 1\n")
    );
    folder.run("fmt out/x.nesl", "").fails(1, "out/x.nesl:1:1");
    assert_eq!(run("fmt - --from jspl --jspl-program --indent 1", "{\nx\n}").ok(), "{\n x\n}\n");
}

#[test]
fn a_schema_comes_from_a_flag_or_a_comment() {
    let schema = r#"{"description": "An app.", "required": ["port"], "properties": {"port": {"$ref": "types/port.json"}, "mode": {"enum": ["a", "b"]}}}"#;
    let port = r#"{"description": "Where to listen.", "type": "integer", "minimum": 1}"#;
    let folder = Folder::with(&[
        ("conf/s.json", schema),
        ("conf/types/port.json", port),
        ("conf/a.para", "// Hi.\n//:schema ./s.json\nport is 0\n"),
        ("remote.json", r#"{"$ref": "https://example.invalid/s.json"}"#),
    ]);
    folder.run("check conf", "").fails(1, "conf/a.para:3:9");
    folder
        .run("check --schema conf/s.json", "mode = :c\nport = 1")
        .fails(1, "write one of `a`, `b`");
    folder.run("check --schema remote.json", "").fails(2, "nothing is ever fetched");
    folder
        .run("check", "#:schema https://example.invalid/s.json")
        .fails(1, "nothing is ever fetched");
    let start = folder.run("init --schema conf/s.json", "").ok();
    assert_eq!(
        start,
        "#:schema conf/s.json\n# An app.\n\n# Where to listen.\nport = 1\n\n# One of: :a, :b\n# mode = :a\n"
    );
    folder.run("check", &start).ok();
}

#[test]
fn fixes_go_to_standard_output_unless_the_json_does() {
    assert_eq!(run("check --fix -", "a = x\n").warns("fixed 1 mistake"), "a = :x\n");
    let both = run("check --fix --json -", "a = x\n");
    assert!(both.status == 2 && both.out.contains("name a file"), "{}", both.out);
    let folder = Folder::with(&[("a.nesl", "a = x\n")]);
    assert_eq!(folder.run("check --fix --json a.nesl", "").warns("fixed 1").trim(), "[]");
    assert_eq!(folder.read("a.nesl"), "a = :x\n");
}
