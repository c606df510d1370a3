//! What must hold when a list is saved. A seeded test and a fuzz target both assert it.

use fastrand::Rng;
use nesl::Format::{Block, Jspl, Les, Nesl, Para};
use nesl::{Document, ErrorKind, Options, Value};
use serde_derive::{Deserialize, Serialize};

use super::generate::pick;

#[derive(Serialize, Deserialize)]
struct List {
    users: Vec<Item>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Item {
    id: u32,
    name: String,
    size: u8,
}

/// Gives each item a key that the type does not know, and a comment. After random edits, both are
/// with their own item or have gone with it. Returns `false` if the save was refused.
pub fn saving_holds(mut rng: Rng) -> bool {
    let (format, count) = (pick(&mut rng, &[Nesl, Para, Jspl, Les, Block]), rng.u32(1..8));
    let row = |id: u32| nesl::value!({ "id": id, "name": (format!("n{id}")), "size": (rng.u8(..2)), "hidden": (format!("h{id}")) });
    let rows: Value = (0..count).map(row).collect();
    let whole = nesl::value!({ "head": 1, "users": rows, "tail": 2 });
    let mut document =
        Document::parse(format, &Options::new().to_string(format, &whole).unwrap()).unwrap();
    let comment = |id: u32| (format != Block).then(|| format!("about {id}"));
    for (id, comment) in (0..count).filter_map(|id| Some((id, comment(id)?))) {
        document.set_comment(format!("users[{id}]"), &comment).unwrap();
    }
    let text = document.to_string();

    // Each item goes with what it was, which its `id` may no longer say.
    let old: List = document.deserialize().unwrap();
    let mut items: Vec<_> = old.users.into_iter().map(|item| (Some(item.id), item)).collect();
    for fresh in 100..rng.u32(101..104) {
        let at = rng.usize(..items.len().max(1));
        match (rng.u8(..6), items.get_mut(at)) {
            (0, _) => rng.shuffle(&mut items),
            (1, Some(_)) => drop(items.remove(at)),
            (2, Some((_, item))) => item.name = format!("renamed{fresh}"),
            (3, Some((_, item))) => item.id = fresh,
            (4, Some((_, item))) => item.size = fresh as u8,
            _ => items.insert(
                at,
                (None, Item { id: fresh, name: format!("new{fresh}"), size: fresh as u8 }),
            ),
        }
    }
    let value = List { users: items.iter().map(|(_, item)| item.clone()).collect() };
    let saved = match Options::new().update(format, &text, &value) {
        Ok(saved) => Document::parse(format, &saved).unwrap(),
        Err(error) => {
            assert!(
                error.path().starts_with("users[") && error.kind() == ErrorKind::Unsupported,
                "{error}"
            );
            return false;
        }
    };
    for (at, (origin, _)) in items.iter().enumerate() {
        let hidden = saved.get(format!("users[{at}].hidden")).ok();
        assert_eq!(hidden, origin.map(|id| format!("h{id}").into()), "{text}\n{saved}");
        assert_eq!(
            saved.comment(format!("users[{at}]")).unwrap(),
            origin.and_then(comment),
            "{text}\n{saved}"
        );
    }
    let comments = items.iter().filter_map(|(origin, _)| origin.and_then(comment)).count();
    assert_eq!(saved.as_str().matches("about").count(), comments);
    let (before, after) = (text.find("users").unwrap(), text.find("tail").unwrap());
    assert!(
        saved.as_str().starts_with(&text[..before]) && saved.as_str().ends_with(&text[after..])
    );
    true
}
