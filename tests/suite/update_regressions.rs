//! Calls of `update` with types that do not write back just what they have read.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
struct Account<K> {
    url: String,
    key: K,
}

const ACCOUNTS: &str =
    "work = {\n    url = :a.example // the near one\n    key = :$TOKEN\n    plugin = :mine\n}\n";

fn renamed<T: Serialize + DeserializeOwned>() -> nesl::Result<String> {
    let mut map: BTreeMap<String, T> = nesl::from_str(ACCOUNTS).unwrap();
    let entry = map.remove("work").unwrap();
    map.insert("job".into(), entry);
    nesl::update(ACCOUNTS, &map)
}

// As with a list item, what the type does not write goes along.
#[test]
fn renaming_a_map_entry_keeps_keys_that_the_type_does_not_know() {
    assert_eq!(renamed::<Account<String>>().unwrap(), ACCOUNTS.replace("work", "job"));
}

// A secret that serializes as stars is not replaced by the stars.
#[test]
fn renaming_a_map_entry_keeps_a_masked_secret() {
    #[derive(Deserialize)]
    struct Masked(#[allow(dead_code)] String);
    impl Serialize for Masked {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str("***")
        }
    }
    assert_eq!(renamed::<Account<Masked>>().unwrap(), ACCOUNTS.replace("work", "job"));
}

// The key is in the text under its alias, with the value that the type skips.
#[test]
fn a_skipped_default_under_an_alias_can_be_changed() {
    #[derive(Serialize, Deserialize)]
    struct Job {
        #[serde(default, alias = "labels", skip_serializing_if = "Vec::is_empty")]
        tags: Vec<String>,
    }
    let saved = nesl::update("labels = []\n", &Job { tags: vec!["a".into()] });
    assert_eq!(saved.unwrap(), "labels = [:a]\n");
}

/// Bytes, written with one decimal.
#[derive(Debug, PartialEq)]
struct Size(u64);
const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

impl Serialize for Size {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (unit, name) = if self.0 >= GIB { (GIB, "GiB") } else { (MIB, "MiB") };
        serializer.serialize_str(&format!("{:.1} {name}", self.0 as f64 / unit as f64))
    }
}

impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (number, name) = text.split_once(' ').unwrap();
        let unit = if name == "GiB" { GIB } else { MIB };
        Ok(Self((number.parse::<f64>().unwrap() * unit as f64) as u64))
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Cache {
    size: Size,
}

// "1024.0 MiB" prints as "1.0 GiB" once it is read back, which is no reason to refuse the whole save.
#[test]
fn a_value_that_rounds_up_to_the_next_unit_is_saved() {
    let cache = Cache { size: Size(GIB - 4096) };
    let saved = nesl::update("size = :512 MiB\n", &cache);
    assert_eq!(saved.unwrap(), nesl::to_string(&cache).unwrap());
}

// The values of an ordered map are a list, although the iterator's type is that of a B-tree.
#[test]
fn a_list_that_is_written_from_a_map_keeps_its_order() {
    struct Steps(BTreeMap<usize, String>);
    impl Serialize for Steps {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.values())
        }
    }
    impl<'de> Deserialize<'de> for Steps {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(Self(Vec::deserialize(deserializer)?.into_iter().enumerate().collect()))
        }
    }
    let swapped = Steps([(0, "test".into()), (1, "build".into())].into());
    assert_eq!(nesl::update("[:build, :test]\n", &swapped).unwrap(), "[:test, :build]\n");
}
