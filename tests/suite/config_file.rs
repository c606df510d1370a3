//! `ConfigFile`, from opening to saving, and its warnings.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use nesl::{ConfigFile, ErrorKind, Format, Severity};
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use crate::support::{NESTING, data, types, wrapped, write};

types! {
    #[derive(Default)]
    struct App { workers: u8, password: Option<String> }
    struct Site { apps: Vec<App>, named: BTreeMap<String, App>, job: Job }
    enum Job { Run { retries: Option<u8> } }
}

fn file(name: &str, content: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    (folder, path)
}

fn file_name(format: Format) -> String {
    let has_extension = Format::from_extension(format.name()).is_some();
    format!("app.{}", if has_extension { format.name() } else { "nesl" })
}

/// The warnings of a text, without the name of its file.
fn warnings<T: DeserializeOwned>(format: Format, text: &str) -> Vec<String> {
    let (_folder, path) = file(&file_name(format), text);
    let config = ConfigFile::<T>::open(&path).unwrap();
    let prefix = format!("{}:", path.display());
    let without_name =
        |warning: &nesl::Error| warning.to_string().strip_prefix(&prefix).map(String::from);
    config.warnings().iter().map(|warning| without_name(warning).unwrap()).collect()
}

#[test]
fn unknown_keys_are_found_at_any_depth_in_every_format() {
    let value = data(
        r#"apps: [{workers: 1}, {workers: 2, pasword: "x"}]
        named: {web: {workers: 3, extra: {inner: 1}}}
        job: {Run: {retrys: 1}}"#,
    );
    for &format in NESTING {
        let text = write(format, &value).unwrap();
        let (_folder, path) = file(&file_name(format), &text);
        let config = ConfigFile::<Site>::open(path).unwrap();

        let mut found = Vec::new();
        for warning in config.warnings() {
            assert_eq!(
                (warning.kind(), warning.severity()),
                (ErrorKind::UnknownKey, Severity::Warning)
            );
            found.push((warning.path(), &text[warning.span().unwrap()], warning.hint()));
        }
        let expected = [
            ("apps[1]", "pasword", Some("did you mean `password`?")),
            ("named.web", "extra", None),
            ("job.Run", "retrys", Some("did you mean `retries`?")),
        ];
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn the_warnings_of_check_are_among_them_in_order() {
    let found = warnings::<App>(Format::Nesl, "a = 1\npassword = :x # old\nworkers = 1\nb = 2");
    let lines: Vec<_> = found.iter().map(|warning| &warning[..2]).collect();
    assert_eq!(lines, ["1:", "2:", "4:"]);
}

#[test]
fn a_redacted_warning_keeps_its_key_and_loses_its_value() {
    let (_folder, path) = file("app.nesl", "workers = 1\npasword = :secret # old\n");
    let config = ConfigFile::<App>::open(path).unwrap();
    let log = |warning: &nesl::Error| format!("{}\n", warning.clone().redacted());
    let logged: String = config.warnings().iter().map(log).collect();
    assert!(logged.contains("2:1: unknown key `pasword`; did you mean `password`?"), "{logged}");
    assert!(logged.lines().count() == 2 && !logged.contains("secret"), "{logged}");
}

#[test]
fn a_key_is_reported_once_at_its_place_in_the_text() {
    let text = "a = { workers = 1, pasword = :x }\nb = $a\nc = { ...$a }";
    assert_eq!(
        warnings::<BTreeMap<String, App>>(Format::Nesl, text),
        ["1:20: a: unknown key `pasword`; did you mean `password`?"]
    );
    assert_eq!(
        warnings::<App>(Format::Les, "workers(1); pasword(\"x\");"),
        ["1:13: unknown key `pasword`; did you mean `password`?"]
    );
}

#[test]
fn aliases_and_fields_that_ignore_their_value_are_known() {
    #[derive(serde_derive::Deserialize)]
    struct Tolerant {
        #[serde(rename = "workers", alias = "threads")]
        _workers: u8,
        #[serde(rename = "defaults")]
        _defaults: serde::de::IgnoredAny,
    }
    assert!(warnings::<Tolerant>(Format::Nesl, "threads = 1\ndefaults = { a = 1 }").is_empty());
}

#[test]
fn a_variant_that_does_not_name_its_fields_gets_no_suggestion() {
    types! { #[serde(tag = "kind", content = "with")] enum Task { Run { retries: Option<u8> } } }
    let text = "kind = :Run\nwith = { retrys = 1 }";
    assert_eq!(warnings::<Task>(Format::Nesl, text), ["2:10: with: unknown key `retrys`"]);
}

#[test]
fn such_a_variant_has_to_read_a_field_for_it_to_be_known() {
    #[derive(serde_derive::Deserialize)]
    #[serde(tag = "kind", content = "with")]
    enum Task<T> {
        Run {
            #[serde(rename = "note")]
            _note: T,
        },
    }
    let text = "kind = :Run\nwith = { note = 1 }";
    assert_eq!(
        warnings::<Task<serde::de::IgnoredAny>>(Format::Nesl, text),
        ["2:10: with: unknown key `note`"]
    );
    assert!(warnings::<Task<Option<nesl::Value>>>(Format::Nesl, text).is_empty());
}

#[test]
fn a_key_that_a_reference_reads_is_not_unknown() {
    for (format, text) in [
        (Format::Nesl, "cores = 4\nworkers = $cores"),
        (Format::Nesl, "base = { workers = 4 }\n...$base"),
        (Format::Nesl, "host = { cores = 4 }\nworkers = $host.cores"),
        (Format::Para, "cores is 4\nworkers is cores * 2"),
        (Format::Para, "host -> cores is 4\nworkers is host -> cores"),
    ] {
        assert_eq!(warnings::<App>(format, text), [""; 0], "{text}");
    }
}

#[test]
fn a_reference_excuses_neither_a_misspelling_nor_the_key_around_it() {
    assert_eq!(
        warnings::<App>(Format::Nesl, "pasword = 4\nworkers = $pasword"),
        ["1:1: unknown key `pasword`; did you mean `password`?"]
    );
    for (format, text) in [
        (Format::Nesl, "host = { a = 1, b = $host.a }\nworkers = 1"),
        (Format::Para, "host -> a is 1\nhost -> b is host -> a\nworkers is 1"),
    ] {
        assert_eq!(warnings::<App>(format, text), ["1:1: unknown key `host`"]);
    }
}

#[test]
fn serde_hides_the_keys_that_it_buffers_but_not_their_neighbours() {
    types! {
        struct Flat { #[serde(flatten)] app: App }
        struct Outer { flat: Flat, app: App }
    }
    // In a block, `flat` has to be read a second time, with `1` as a number.
    let text = wrapped(
        "{\nflat = {\nworkers = «1»\nhidden = «x»\n}\napp = {\nworkers = «2»\nseen = «x»\n}\n}",
    );
    assert_eq!(warnings::<Outer>(Format::Block, &text), ["9:1: app: unknown key `seen`"]);
}

#[test]
fn saving_keeps_the_encoding_the_line_ends_and_unknown_keys() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for &format in Format::ALL {
        let text = |json| write(format, &data(json)).unwrap().replace('\n', "\r\n");
        let old = text(r#"note: "größe", workers: 4"#);
        let mut new = text(r#"note: "größe", workers: 8, password: "x""#);
        if format == Format::Heredoc {
            // A new block's ID depends on its content, but an edited block keeps its own.
            let id = |text: &str| text.trim_end().rsplit('_').next().unwrap().to_owned();
            new = new.replace(&id(&new), &id(&old));
        }
        for encode in encodings {
            let (_folder, path) = file(&file_name(format), encode(&old));
            let mut config = ConfigFile::<App>::open(&path).unwrap();
            config.value_mut().workers = 8;
            config.save().unwrap();
            config.value_mut().password = Some("x".into());
            config.save().unwrap();
            assert_eq!(fs::read(&path).unwrap(), encode(&new), "{new}");
            assert_eq!(config.warnings().len(), 1);
        }
    }
}

#[test]
fn warnings_move_with_the_saved_text() {
    let (_folder, path) = file("app.nesl", "password = :x\nworkers = 1\nextra = 1\n");
    let mut config = ConfigFile::<App>::open(path).unwrap();
    config.value_mut().password = None;
    config.save().unwrap();
    assert_eq!(config.warnings()[0].line(), 2);
}

#[test]
fn a_change_on_disk_is_never_overwritten() {
    let (_folder, path) = file("app.nesl", "workers = 1\n");
    let mut config = ConfigFile::<App>::open(&path).unwrap();
    fs::write(&path, "workers = 2\n").unwrap();
    // With nothing to save, nothing is in the way.
    config.save().unwrap();

    config.value_mut().workers = 3;
    let error = config.save().unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::FileChanged, path.to_str()));
    assert_eq!(fs::read_to_string(&path).unwrap(), "workers = 2\n");

    config.reload().unwrap();
    config.value_mut().workers += 2;
    config.save().unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "workers = 4\n");

    fs::remove_file(&path).unwrap();
    config.value_mut().workers = 5;
    assert_eq!(config.save().unwrap_err().kind(), ErrorKind::FileChanged);
    assert!(!path.exists());
}

#[test]
fn a_failed_reload_changes_nothing() {
    let (_folder, path) = file("app.nesl", "workers = 1\nextra = 1\n");
    let mut config = ConfigFile::<App>::open(&path).unwrap();
    config.value_mut().workers = 2;

    for broken in [&b"workers = ["[..], b"workers = 300", b"\xff"] {
        fs::write(&path, broken).unwrap();
        assert_eq!(config.reload().unwrap_err().file(), path.to_str());
        assert_eq!((config.value().workers, config.warnings().len()), (2, 1));
        assert_eq!(config.save().unwrap_err().kind(), ErrorKind::FileChanged);
        assert!(ConfigFile::<App>::open_or_default(&path).is_err());
    }
    fs::remove_file(&path).unwrap();
    assert_eq!(config.reload().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(config.into_value().workers, 2);
}

#[test]
fn a_missing_file_is_the_default_and_is_created_with_its_folder() {
    for extension in ["nesl", "para", "jspl", "les"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a/b/app").with_extension(extension);
        let mut config = ConfigFile::<App>::open_or_default(&path).unwrap();
        let mut rival = ConfigFile::<App>::open_or_default(&path).unwrap();
        config.reload().unwrap();
        assert!(!folder.path().join("a").exists());

        config.save().unwrap();
        assert_eq!(nesl::from_path::<App>(&path).unwrap(), App::default());
        assert_eq!(rival.save().unwrap_err().kind(), ErrorKind::FileChanged);
    }
}

#[test]
fn a_file_that_could_not_be_opened_again_is_not_saved() {
    let (folder, path) = file("app.conf", "a = 1\n");
    let mut config = ConfigFile::<BTreeMap<String, u8>>::open(&path).unwrap();
    config.value_mut().clear();
    assert_eq!(config.save().unwrap_err().kind(), ErrorKind::Unsupported);

    let mut new = ConfigFile::<App>::open_or_default(folder.path().join("new/app.conf")).unwrap();
    assert_eq!(new.save().unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn debug_shows_only_what_the_type_shows() {
    let (_folder, path) = file("app.nesl", "workers = 1\ntoken = :secret # old\n");
    let shown = format!("{:?}", ConfigFile::<App>::open(path).unwrap());
    assert!(shown.contains("workers: 1") && !shown.contains("secret"), "{shown}");
}
