//! `update` never moves or loses what the type does not write.

use serde::{Deserialize, Serialize, de::DeserializeOwned};

fn saved<T: Serialize + DeserializeOwned>(
    text: &str,
    change: impl FnOnce(&mut T),
) -> nesl::Result<String> {
    let mut value = nesl::from_str(text).unwrap();
    change(&mut value);
    nesl::update(text, &value)
}

#[derive(Serialize, Deserialize)]
struct List<T> {
    users: Vec<T>,
}
#[derive(Serialize, Deserialize)]
struct User {
    name: String,
}

const ZED: &str = "    # runs the team\n    { name = :zed, admin = true }\n";
const AMY: &str = "    # a guest\n    { name = :amy }\n";

#[test]
fn sorted_items_take_their_text_with_them() {
    let after = saved(&format!("users = [\n{ZED}{AMY}]\n"), |list: &mut List<User>| {
        list.users.sort_by_key(|user| user.name.clone());
    });
    assert_eq!(after.unwrap(), format!("users = [\n{AMY}{ZED}]\n"));
}

#[test]
fn a_new_item_never_inherits_from_a_removed_one() {
    let after = saved(&format!("users = [\n{AMY}{ZED}]\n"), |list: &mut List<User>| {
        list.users.pop();
        list.users.push(User { name: "eve".into() });
    });
    assert_eq!(after.unwrap_err().path(), "users[1]");
}

#[test]
fn a_field_that_is_never_serialized_stays_with_its_item() {
    #[derive(Serialize, Deserialize)]
    struct Account {
        name: String,
        #[serde(skip_serializing)]
        token: String,
    }
    let text = "users = [\n    { name = :a, token = :for-a }\n    { name = :b, token = :for-b }\n    { name = :c, token = :for-c }\n]\n";
    let after = saved(text, |list: &mut List<Account>| list.users.reverse()).unwrap();
    for user in nesl::from_str::<List<Account>>(&after).unwrap().users {
        assert_eq!(user.token, format!("for-{}", user.name), "{after}");
    }
}

#[test]
fn a_masked_secret_is_not_overwritten_by_its_mask() {
    fn mask<S: serde::Serializer>(_: &String, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str("REDACTED")
    }
    #[derive(Serialize, Deserialize)]
    struct Account {
        name: String,
        #[serde(serialize_with = "mask")]
        token: String,
    }
    let text = "users = [\n    { name = :a, token = :one }\n    { name = :b, token = :two }\n    { name = :c, token = :three }\n]\n";
    let after = saved(text, |list: &mut List<Account>| list.users.rotate_left(1)).unwrap();
    assert_eq!(
        after,
        "users = [\n    { name = :b, token = :two }\n    { name = :c, token = :three }\n    { name = :a, token = :one }\n]\n"
    );
}

#[test]
fn a_section_at_its_default_keeps_what_the_type_does_not_know() {
    #[derive(Serialize, Deserialize, Default, PartialEq)]
    struct Log {
        #[serde(default)]
        level: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct App {
        #[serde(default, skip_serializing_if = "unset")]
        log: Log,
    }
    fn unset(log: &Log) -> bool {
        *log == Log::default()
    }
    let text = "log = {\n    # for the plugin\n    sink = :journal\n    level = 0\n}\n";
    assert_eq!(saved(text, |app: &mut App| app.log.level = 3).unwrap(), text.replace('0', "3"));
}

#[test]
fn items_that_loading_skipped_stay() {
    #[serde_with::serde_as]
    #[derive(Serialize, Deserialize)]
    struct Known {
        #[serde_as(as = "serde_with::VecSkipError<_>")]
        users: Vec<User>,
    }
    let text =
        "users = [\n    # from a newer release\n    { group = :ops }\n    { name = :amy }\n]\n";
    if let Ok(after) =
        saved(text, |known: &mut Known| known.users.push(User { name: "eve".into() }))
    {
        assert!(after.contains("# from a newer release\n    { group = :ops }"), "{after}");
    }
}

#[test]
fn an_ordered_map_saves_its_new_order() {
    #[derive(Serialize, Deserialize)]
    struct Steps {
        steps: indexmap::IndexMap<String, u8>,
    }
    let after = saved("steps = {\n    test = 2 // slow\n    build = 1\n}\n", |all: &mut Steps| {
        all.steps.sort_keys();
    });
    assert_eq!(after.unwrap(), "steps = {\n    build = 1\n    test = 2 // slow\n}\n");
}

#[test]
fn hidden_keys_and_comments_stay_with_their_own_items() {
    let saved: Vec<bool> =
        crate::support::seeds(1500).map(crate::support::items::saving_holds).collect();
    let refusals = saved.iter().filter(|saved| !**saved).count();
    assert!(refusals > 0 && refusals * 5 < saved.len(), "{refusals} of {} refused", saved.len());
}

#[test]
fn equal_items_with_different_hidden_keys_are_not_told_apart() {
    let text = "users = [\n    { name = :a, key = 1 }\n    { name = :a, key = 2 }\n]\n";
    assert!(saved(text, |list: &mut List<User>| drop(list.users.remove(0))).is_err());
    let after =
        saved(text, |list: &mut List<User>| list.users.insert(0, User { name: "b".into() }));
    assert!(after.unwrap().ends_with(
        "    { name = :b }\n    { name = :a, key = 1 }\n    { name = :a, key = 2 }\n]\n"
    ));
}

#[test]
fn a_section_that_returns_to_its_default_keeps_what_the_type_does_not_know() {
    #[derive(Serialize, Deserialize, Default, PartialEq)]
    struct Log {
        #[serde(default)]
        level: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct App {
        #[serde(default, skip_serializing_if = "unset")]
        log: Log,
    }
    fn unset(log: &Log) -> bool {
        *log == Log::default()
    }
    assert_eq!(
        saved("log = { sink = :journal, level = 3 }", |app: &mut App| app.log.level = 0).unwrap(),
        "log = { sink = :journal }"
    );
}

#[test]
fn a_default_section_is_written_whole_unless_its_fields_have_that_default() {
    #[derive(Serialize, Deserialize)]
    struct Pool {
        min: u8,
        max: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct App {
        #[serde(default = "pool")]
        pool: Pool,
    }
    fn pool() -> Pool {
        Pool { min: 1, max: 2 }
    }
    assert_eq!(
        saved("", |app: &mut App| app.pool.max = 3).unwrap(),
        "pool = {\n    min = 1\n    max = 3\n}\n"
    );
}

#[test]
fn a_hash_map_keeps_the_order_of_the_text() {
    let text: String = (0..30).map(|n| format!("k{} = {n}\n", n * 7 % 30)).collect();
    let after = saved(&text, |map: &mut std::collections::HashMap<String, u8>| {
        map.extend([("k0".into(), 99)]);
    });
    assert_eq!(after.unwrap(), text.replacen("k0 = 0", "k0 = 99", 1));
}

#[test]
fn les_calls_stay_calls() {
    #[derive(Serialize, Deserialize)]
    struct Route {
        path: String,
        #[serde(default)]
        limit: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct Site {
        port: u16,
        route: Vec<Route>,
        tag: Vec<String>,
        when: nesl::les::Node,
    }
    let text = "port(80);\n// home\nroute(\"/\", limit = 1);\nroute \"/b\" { owner = x; };\ntag(a);\nwhen = a>1; // c\n";
    let mut site: Site = nesl::les::from_str(text).unwrap();
    (site.port, site.route[0].limit, site.route[1].limit) = (81, 2, 3);
    site.route.reverse();
    site.tag.push("b".into());
    site.when = "a > 2".parse().unwrap();
    let saved = "port(81);\nroute \"/b\" { owner = x; limit = 3; };\n// home\nroute(\"/\", limit = 2);\ntag(a);\ntag(\"b\");\nwhen = a > 2; // c\n";
    assert_eq!(nesl::les::update(text, &site).unwrap(), saved);
}

#[test]
fn options_are_honoured() {
    use nesl::{Format, Options, block::Markers};
    let options = Options::new().block_markers(Markers::new("BEGIN", "END", "<<", ">>").unwrap());
    assert_eq!(
        options.update(Format::Block, "BEGIN\n[\n- <<1>>\n]\nEND", &vec![1, 2]).unwrap(),
        "BEGIN\n[\n- <<1>>\n- <<2>>\n]\nEND"
    );
    assert_eq!(
        Options::new().max_depth(1).update(Format::Nesl, "[]", &vec![vec![1]]).unwrap_err().kind(),
        nesl::ErrorKind::Limit
    );
}

#[test]
fn a_hidden_key_counts_at_any_depth() {
    let text = "users = [\n    { users = [{ name = :zed, admin = true }] }\n]\n";
    let replace = |teams: &mut List<List<User>>| {
        teams.users = vec![List { users: Vec::new() }, List { users: Vec::new() }];
    };
    assert_eq!(saved(text, replace).unwrap_err().path(), "users[0]");
    assert!(saved(&text.replace(", admin = true", ""), replace).is_ok());
}
