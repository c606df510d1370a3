//! `update_changes` saves what differs between two values, and nothing of the other layers.

use std::collections::{BTreeMap, BTreeSet};

use nesl::Format::{Block, Heredoc, Les, Nesl};
use nesl::{ErrorKind, Format, Options, Result, Value};

use crate::support::{NESTING, data, read, types, write};

types! {
    struct App {
        workers: u8,
        db: Database,
        hosts: Vec<String>,
        tags: BTreeSet<String>,
        pools: BTreeMap<String, Database>,
        store: Store,
        note: Option<String>,
    }
    struct Database { url: String, password: String, port: u16 }
    enum Store { Disk { path: String, sync: bool }, Memory { size: u8 } }
}

/// The value that all layers give together. Its passwords come from the environment.
fn merged() -> App {
    let db = Database { url: "main".into(), password: "hunter2".into(), port: 5432 };
    App {
        workers: 2,
        hosts: vec!["a".into(), "b".into()],
        tags: ["x".into(), "y".into()].into(),
        pools: [("read".into(), Database { url: "replica".into(), ..db.clone() })].into(),
        db,
        store: Store::Memory { size: 1 },
        note: Some("base".into()),
    }
}

fn saved(format: Format, text: &str, change: impl FnOnce(&mut App)) -> Result<String> {
    let mut after = merged();
    change(&mut after);
    Options::new().update_changes(format, text, &merged(), &after)
}

#[test]
fn only_the_changed_values_reach_an_overlay() {
    for &format in NESTING {
        let text = write(format, &data(r#"db: { url: main }; other: "1""#)).unwrap();
        assert_eq!(saved(format, &text, |_| {}).unwrap(), text);

        let text = saved(format, &text, |app| {
            app.db.url = "new".into();
            app.pools.get_mut("read").unwrap().url = "near".into();
        });
        let expected = data(r#"db: { url: new }; other: "1"; pools: { read: { url: near } }"#);
        assert_eq!(read::<Value>(format, &text.unwrap()).unwrap(), expected, "{format}");
    }
}

#[test]
fn a_value_that_another_layer_overrides_stays_unless_it_changes() {
    let text = "workers = 1 // few\ndb = { password = :from-file, port = 1 }\nhosts = [:z]\n";
    assert_eq!(
        saved(Nesl, text, |app| app.db.port = 2).unwrap(),
        text.replace("port = 1", "port = 2")
    );
    assert_eq!(saved(Nesl, text, |app| app.workers = 8).unwrap(), text.replace("= 1 //", "= 8 //"));
}

#[test]
fn a_list_changes_only_where_the_text_has_it_as_it_was() {
    let push = |app: &mut App| app.hosts.push("c".into());
    assert_eq!(saved(Nesl, "hosts = [:a, :b]\n", push).unwrap(), "hosts = [:a, :b, :c]\n");
    for text in ["", "hosts = [:a]\n", "hosts = [:a, :z]\n", "hosts = [:b, :a]\n", "hosts = 1\n"] {
        let error = saved(Nesl, text, push).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Unsupported, "hosts"), "{text}");
    }
    let insert = |app: &mut App| _ = app.tags.insert("w".into());
    assert_eq!(saved(Nesl, "tags = [:y, :x]\n", insert).unwrap(), "tags = [:y, :x, :w]\n");

    // No layer has given an empty list anything, so the text may lack it.
    let filled = nesl::update_changes("", &data("l: []"), &data("l: [1]"));
    assert_eq!(filled.unwrap(), "l = [1]\n");
    let nested = nesl::update_changes("", &data("o: l: [1]"), &data("o: l: [2]"));
    assert_eq!(nested.unwrap_err().path(), "o.l");
}

#[test]
fn a_key_is_removed_only_where_it_is_written() {
    assert_eq!(saved(Nesl, "note = :base\nx = 1\n", |app| app.note = None).unwrap(), "x = 1\n");
    assert_eq!(saved(Nesl, "x = 1\n", |app| app.note = None).unwrap_err().path(), "note");
    assert_eq!(saved(Nesl, "", |app| app.pools.clear()).unwrap_err().path(), "pools.read");
    assert_eq!(saved(Les, "", |app| app.note = None).unwrap(), "note = @null;\n");
}

#[test]
fn a_renamed_entry_takes_no_secret_of_another_layer_along() {
    let text = "pools = {\n    read = { url = :replica } // far\n}\n";
    let renamed = saved(Nesl, text, |app| {
        let pool = app.pools.remove("read").unwrap();
        app.pools.insert("spare".into(), pool);
    });
    assert_eq!(renamed.unwrap(), text.replace("read", "spare"));
}

#[test]
fn an_enum_is_left_with_one_variant() {
    let text = "store = { Disk = { path = :a, sync = true } }\n";
    let grown = saved(Nesl, text, |app| app.store = Store::Memory { size: 2 });
    assert_eq!(grown.unwrap(), "store = { Memory = { size = 2 } }\n");
    let disk = saved(Nesl, "", |app| app.store = Store::Disk { path: "p".into(), sync: false });
    assert_eq!(
        read::<Value>(Nesl, &disk.unwrap()).unwrap(),
        data("store: Disk: { path: p, sync: false }")
    );
}

#[test]
fn references_calls_and_blocks_are_edited_as_by_update() {
    let text = "n = 2\nworkers = $n\ndb = { port = $n }\n";
    assert_eq!(saved(Nesl, text, |app| app.workers = 3).unwrap(), text.replacen("$n", "3", 1));
    assert_eq!(saved(Les, "workers(2);\n", |app| app.workers = 3).unwrap(), "workers(3);\n");
    for format in [Block, Heredoc] {
        let text = write(format, &data("workers: 2")).unwrap();
        let text = saved(format, &text, |app| app.workers = 3).unwrap();
        assert_eq!(read::<Value>(format, &text).unwrap(), data(r#"workers: "3""#));
    }
    assert_eq!(saved(Nesl, "workers = ?", |_| {}).unwrap_err().line(), 1);
}

#[test]
fn a_field_under_an_alias_is_added_under_its_name() {
    types! { struct Theme { #[serde(alias = "colour")] color: u8 } }
    let saved = nesl::update_changes("colour = 1\n", &Theme { color: 1 }, &Theme { color: 2 });
    let saved = saved.unwrap();
    assert_eq!(saved, "colour = 1\ncolor = 2\n");
    assert_eq!(read::<Theme>(Nesl, &saved).unwrap_err().kind(), ErrorKind::DuplicateKey);
}
