//! Which old member each new one is, in lists, in maps, and from one container to another.

use std::collections::BTreeMap;

use nesl::Format::{Nesl, Para};
use nesl::{Document, ErrorKind, Format, Options, Result, Value};
use serde::{Serialize, de::DeserializeOwned};

use crate::support::{NESTING, data, read, types, write};

types! {
    #[derive(Default)]
    #[serde(default)]
    struct Team {
        #[serde(skip_serializing_if = "Vec::is_empty")]
        active: Vec<User>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        retired: Vec<User>,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        desks: BTreeMap<String, User>,
        lead: Option<User>,
    }
    #[derive(Default)]
    #[serde(default)]
    struct User { role: String, name: String, shell: String, on: bool }
}

fn saved<T: Serialize + DeserializeOwned>(
    format: Format,
    text: &str,
    change: impl FnOnce(&mut T),
) -> Result<String> {
    let mut value = read(format, text).unwrap();
    change(&mut value);
    Options::new().update(format, text, &value)
}

/// A team in which each user has a token that the type does not know, and a comment.
fn team(format: Format) -> String {
    let user = |name| format!("{{ role: dev, name: {name}, shell: sh, token: {name}s }}");
    let [ann, bob, cat, dan, eve] = ["ann", "bob", "cat", "dan", "eve"].map(user);
    let value =
        data(&format!("active: [{ann}, {bob}]; retired: [{cat}]; desks: {{ a: {dan}, b: {eve} }}"));
    let mut document = Document::parse(format, &write(format, &value).unwrap()).unwrap();
    for path in ["active[0]", "active[1]", "retired[0]", "desks.a", "desks.b"] {
        let name = document.get(format!("{path}.name")).unwrap();
        // Blocks have no comments.
        let done = document.set_comment(path, &format!("about {}", name.as_str().unwrap()));
        assert_eq!(done.is_ok(), format != Format::Block);
    }
    document.to_string()
}

/// Asserts that a change is saved in every format, and whose text is then at each path.
#[track_caller]
fn moves(change: impl Fn(&mut Team), owners: &[(&str, &str)]) {
    for &format in NESTING {
        let text = saved(format, &team(format), &change)
            .unwrap_or_else(|error| panic!("{format}: {error}"));
        let document = Document::parse(format, &text).unwrap();
        for (path, name) in owners {
            let token = document.get(format!("{path}.token")).ok();
            assert_eq!(token, Some(format!("{name}s").into()), "{path} in\n{text}");
            let comment = (format != Format::Block).then(|| format!("about {name}"));
            assert_eq!(document.comment(*path).unwrap(), comment, "{path} in\n{text}");
            assert_eq!(text.matches(&format!("{name}s")).count(), 1, "{text}");
            assert!(text.matches(&format!("about {name}")).count() <= 1, "{text}");
        }
    }
}

/// Asserts that a change is refused in every format, because the member at `path` is in doubt.
#[track_caller]
fn is_in_doubt(change: impl Fn(&mut Team), path: &str) {
    for &format in NESTING {
        let error = saved(format, &team(format), &change).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Unsupported, path), "{format}");
    }
}

fn stranger() -> User {
    User { role: "dev".into(), name: "zoe".into(), shell: "sh".into(), on: true }
}

#[test]
fn an_item_takes_its_text_to_another_list() {
    moves(
        |team| team.retired.insert(0, team.active.remove(0)),
        &[("retired[0]", "ann"), ("retired[1]", "cat"), ("active[0]", "bob")],
    );
    moves(
        |team| std::mem::swap(&mut team.active[1], &mut team.retired[0]),
        &[("active[1]", "cat"), ("retired[0]", "bob")],
    );
    moves(
        |team| team.retired.push(User { on: true, ..team.active.remove(1) }),
        &[("retired[1]", "bob"), ("active[0]", "ann")],
    );
}

#[test]
fn namesakes_in_two_lists_trade_places_only_if_both_have_moved() {
    // In each list, the role is the first field that tells the members apart.
    let list = |first, other| format!("[{{ role = :dev, {first} }}, {{ role = :{other} }}]");
    let team = |active, retired| {
        format!("active = {}\nretired = {}\n", list(active, "ops"), list(retired, "qa"))
    };
    let [ann, bob] = ["name = :ann, token = 1", "name = :bob, token = 2"];
    let swap = |team: &mut Team| std::mem::swap(&mut team.active[0], &mut team.retired[0]);
    assert_eq!(saved(Nesl, &team(ann, bob), swap).unwrap(), team(bob, ann));

    let text = "prod = [{ name = :web, n = 1 }] // p\ndev = [\n    # small\n    { name = :web, n = 2 }\n]\n";
    let scaled = data("prod: [{ name: web, n: 2 }]; dev: [{ name: web, n: 3 }]");
    assert_eq!(nesl::update(text, &scaled).unwrap(), text.replace('2', "3").replace('1', "2"));
}

#[test]
fn a_member_takes_its_text_between_lists_maps_and_fields() {
    // The list is gone from the view with its last item.
    moves(|team| team.active.append(&mut team.retired), &[("active[2]", "cat")]);
    moves(|team| team.lead = team.active.pop(), &[("lead", "bob")]);
    moves(|team| team.active.extend(team.desks.remove("a")), &[("active[2]", "dan")]);
    moves(|team| _ = team.desks.insert("c".into(), team.active.remove(0)), &[("desks.c", "ann")]);
}

#[test]
fn a_moved_item_keeps_its_layout_in_a_list_that_is_new_or_inline() {
    let ann = "    # on leave\n    { name = :ann,  token = $secret } // back in May\n";
    let text = format!("secret = :s\nactive = [\n{ann}    {{ name = :bob }}\n]\n");
    let retire = |team: &mut Team| team.retired.push(team.active.remove(0));
    let moved = format!("secret = :s\nactive = [\n    {{ name = :bob }}\n]\nretired = [\n{ann}]\n");
    assert_eq!(saved(Nesl, &text, retire).unwrap(), moved);
    assert_eq!(saved(Nesl, &(text.clone() + "retired = []\n"), retire).unwrap(), moved);
    assert_eq!(
        saved(Nesl, &(text + "retired = [{ name = :cat }]\n"), retire).unwrap(),
        moved.replace("retired = [\n", "retired = [\n    { name = :cat }\n")
    );
}

#[test]
fn an_entry_takes_its_text_to_another_key() {
    let rename = |team: &mut Team, from: &str, to: &str| {
        let user = team.desks.remove(from).unwrap();
        team.desks.insert(to.into(), user);
    };
    moves(|team| rename(team, "a", "z"), &[("desks.z", "dan"), ("desks.b", "eve")]);
    moves(|team| rename(team, "a", "b"), &[("desks.b", "dan")]);
    let swap = |team: &mut Team| {
        rename(team, "a", "z");
        rename(team, "b", "a");
        rename(team, "z", "b");
    };
    moves(swap, &[("desks.a", "eve"), ("desks.b", "dan")]);
    let rename_and_change = |team: &mut Team| {
        rename(team, "a", "z");
        team.desks.get_mut("z").unwrap().shell = "fish".into();
    };
    moves(rename_and_change, &[("desks.z", "dan")]);
}

#[test]
fn a_changed_item_is_known_by_its_name_before_all_else() {
    let change = |team: &mut Team| {
        team.active.reverse();
        team.active[0].role = "lead".into();
        team.active[0].shell = "fish".into();
        team.active[1].on = true;
    };
    moves(change, &[("active[0]", "bob"), ("active[1]", "ann")]);
}

#[test]
fn hidden_data_never_passes_to_a_member_that_only_resembles_its_owner() {
    is_in_doubt(|team| team.active[0] = stranger(), "active[0]");
    is_in_doubt(
        |team| {
            team.desks.remove("a");
            team.desks.insert("z".into(), stranger());
        },
        "desks.a",
    );
    is_in_doubt(
        |team| {
            team.active.remove(1);
            team.retired.push(stranger());
        },
        "active[1]",
    );
}

#[test]
fn values_that_pass_between_keys_leave_plain_entries_where_they_are() {
    let text = "web = { port = 1 } // web\napi = { port = 2 } // api\na = 1 // A\nb = 2 // B\n";
    let new = data("web: { port: 2 }; api: { port: 3 }; a: 2; b: 1");
    let expected = "web = { port = 2 } // web\napi = { port = 3 } // api\na = 2 // A\nb = 1 // B\n";
    assert_eq!(nesl::update(text, &new).unwrap(), expected);
    assert_eq!(nesl::update("a = 5 // why\n", &data("b: 5")).unwrap(), "b = 5 // why\n");
    assert_eq!(nesl::update("a = true // why\n", &data("b: true")).unwrap(), "b = true\n");
}

#[test]
fn an_alias_is_found_among_unknown_keys_of_many_items() {
    types! {
        struct Job {
            id: u8,
            #[serde(default, alias = "retries")]
            tries: u8,
            #[serde(alias = "remark")]
            note: Option<String>,
        }
    }
    let text =
        "[\n    { id = 1, x = 1 }\n    { id = 2, y = 2, retries = 2, z = 2, remark = :r }\n]\n";
    let text = saved(Nesl, text, |jobs: &mut Vec<Job>| {
        for job in jobs {
            job.tries = 7;
            job.note = None;
        }
    });
    let expected =
        "[\n    { id = 1, tries = 7, x = 1 }\n    { id = 2, y = 2, retries = 7, z = 2 }\n]\n";
    assert_eq!(text.unwrap(), expected);
}

#[test]
fn beside_a_flattened_map_only_a_field_keeps_its_unknown_keys() {
    types! {
        #[derive(Default)]
        #[serde(default)]
        struct Log { level: u8 }
        struct App {
            #[serde(default, skip_serializing_if = "is_default")]
            log: Log,
            #[serde(flatten)]
            others: BTreeMap<String, Log>,
        }
    }
    fn is_default(log: &Log) -> bool {
        *log == Log::default()
    }
    let text = "log = { level = 1, sink = :a }\nextra = { level = 2, sink = :b }\n";
    let text = saved(Nesl, text, |app: &mut App| {
        *app = App { log: Log::default(), others: BTreeMap::new() }
    });
    assert_eq!(text.unwrap(), "log = { sink = :a }\n");
}

#[test]
fn a_para_copy_stays_as_far_as_it_can() {
    let text = "d -> {\n    x is 1\n    y is 2\n}\nw is d // copy\nw -> y is 5 // own\n";
    let change = |path: &'static str, new: i32| {
        move |value: &mut Value| value[&path[..1]][&path[2..]] = new.into()
    };
    assert_eq!(saved(Para, text, change("w.x", 3)).unwrap(), format!("{text}w -> x is 3\n"));
    assert_eq!(saved(Para, text, change("d.y", 3)).unwrap(), text.replace("y is 2", "y is 3"));
    let removed =
        saved(Para, text, |value: &mut Value| _ = value["w"].as_object_mut().unwrap().remove("x"));
    assert_eq!(removed.unwrap(), text.replace("w is d", "w -> {\n    y :: int is 2\n}"));
}

#[test]
fn an_unknown_set_is_refused_if_it_reads_back_in_another_order() {
    /// A set whose order depends on a seed, as that of a hash set does. Each loaded one has seed 0.
    #[derive(serde::Deserialize)]
    #[serde(transparent)]
    struct SeededSet {
        items: Vec<u8>,
        #[serde(skip)]
        seed: u8,
    }

    impl serde::Serialize for SeededSet {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut items = self.items.clone();
            items.sort_by_key(|item| item ^ self.seed);
            items.serialize(serializer)
        }
    }

    let saved = |seed| nesl::update("[1, 2]", &SeededSet { items: vec![1, 2, 3], seed });
    assert_eq!(saved(0).unwrap(), "[1, 2, 3]");
    assert_eq!(saved(3).unwrap_err().kind(), nesl::ErrorKind::Unsupported);
}
