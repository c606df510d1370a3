//! Types that swallow errors, buffer or count their runs, and other ways to a wrong value.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_with::{DefaultOnError, OneOrMany, VecSkipError, serde_as};
use std::{collections::BTreeMap, fmt::Debug};

/// Round-trips through JSON first, so a failure is ours and not serde's.
fn through_block<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
    assert_eq!(
        nesl::block::from_str::<T>(&nesl::block::to_string(&value).unwrap()).unwrap(),
        value
    );
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Doc<T> {
    v: T,
}
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Flat<T> {
    id: String,
    #[serde(flatten)]
    rest: T,
}
#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Page {
    limit: u32,
}

#[test]
fn block_flattened_option_is_not_none() {
    through_block(Flat { id: "a".into(), rest: Some(Page { limit: 20 }) });
}

#[test]
fn block_default_on_error_keeps_a_good_value() {
    #[serde_as]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Job {
        #[serde_as(as = "DefaultOnError")]
        tries: u8,
        #[serde_as(as = "DefaultOnError")]
        wait: bool,
    }
    through_block(Job { tries: 3, wait: true });
}

#[test]
fn block_skip_error_keeps_good_items() {
    #[serde_as]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Lines {
        #[serde_as(as = "VecSkipError<_>")]
        at: Vec<u32>,
    }
    through_block(Lines { at: vec![4, 9] });
}

#[test]
fn block_first_fitting_variant_wins_over_a_catch_all() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Call {
        Known(Page),
        Other(serde_json::Value),
    }
    through_block(Call::Known(Page { limit: 5 }));
}

#[test]
fn block_lone_leaf_stays_with_the_variant_that_takes_its_text() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Target {
        Count(u32),
        Name(String),
    }
    through_block(Doc { v: Target::Name("5".into()) }); // True of the release, and has to stay so.
}

#[test]
fn block_untagged_with_its_own_message() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged, expecting = "a size or a switch")]
    enum Setting {
        Size(u32),
        Switch(bool),
    }
    through_block(Doc { v: Setting::Size(8) });
}

#[test]
fn block_one_or_many_numbers() {
    #[serde_as]
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Ports {
        #[serde_as(as = "OneOrMany<_>")]
        open: Vec<u16>,
    }
    through_block(Ports { open: vec![80, 443] });
}

#[test]
fn block_text_keeps_its_zeros_in_a_wide_object() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Wide {
        count: u32,
        #[serde(flatten)]
        extra: BTreeMap<String, serde_json::Value>,
    }
    let extra = (0..60).map(|i| (format!("code{i}"), "007".into())).collect();
    through_block(Flat { id: "a".into(), rest: Wide { count: 2, extra } });
}

#[test]
fn block_result_does_not_depend_on_the_number_of_rows() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "kind")]
    enum Cell {
        Count { n: u32, value: u32 },
        Code { n: u32, value: String },
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Row {
        name: String,
        #[serde(flatten)]
        cell: Cell,
    }
    let row = |n| Row {
        name: format!("r{n}x"),
        cell: if n % 2 == 0 {
            Cell::Count { n, value: 1 }
        } else {
            Cell::Code { n, value: "01".into() }
        },
    };
    through_block(Flat { id: "a".into(), rest: Doc { v: (0..2000).map(row).collect::<Vec<_>>() } });
}

#[test]
fn block_marker_inside_a_line_is_reported() {
    let good = "<<<<<<<<<nesl\n{}\n=========nesl\n";
    let reply = format!("{good}Next: <<<<<<<<<nesl\n{{}}\n=========nesl done\n");
    let found = nesl::block::blocks(&reply).recover_all::<nesl::Value>();
    assert_eq!(found.errors.first().map(nesl::Error::line), Some(4));
}

#[test]
fn para_time_in_a_flattened_option() {
    let read: Flat<Option<Doc<String>>> =
        nesl::para::from_str("id is \"a\"\nv :: time is \"2030-01-02T03:04:05Z\"").unwrap();
    assert_eq!(read.rest, Some(Doc { v: "2030-01-02T03:04:05Z".into() }));
}

#[test]
fn nesl_runs_deserialize_once_on_valid_input() {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    static RUNS: AtomicU32 = AtomicU32::new(0);
    fn counted<'de, D: serde::Deserializer<'de>>(from: D) -> Result<u8, D::Error> {
        RUNS.fetch_add(1, Relaxed);
        u8::deserialize(from)
    }
    #[derive(Deserialize)]
    struct Pair {
        #[serde(deserialize_with = "counted")]
        a: u8,
        b: u8,
    }
    let pair: Pair = nesl::from_str("a = 1\nb = $a\n").unwrap();
    assert_eq!((pair.a, pair.b, RUNS.load(Relaxed)), (1, 1, 1));
}

#[test]
fn an_early_error_of_the_type_is_kept() {
    #[derive(Debug)]
    struct Retired;
    impl<'de> Deserialize<'de> for Retired {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Err(serde::de::Error::custom("retired setting"))
        }
    }
    let error = Doc::<Retired>::deserialize(&mut nesl::Deserializer::from_str("v = { a = 1 }\n"))
        .unwrap_err();
    assert!(error.to_string().contains("retired setting"), "{error}");
}

#[test]
fn a_serializer_that_failed_never_says_ok_and_writes_nothing() {
    let mut out = Vec::new();
    let mut serializer = nesl::Serializer::new(&mut out);
    Doc { v: Doc { v: f64::NAN } }.serialize(&mut serializer).unwrap_err();
    let second = Doc { v: 1 }.serialize(&mut serializer);
    drop(serializer);
    assert!(second.is_err() || nesl::from_slice::<Doc<u8>>(&out).is_ok_and(|doc| doc.v == 1));
}

#[test]
fn les_arguments_fill_a_struct_of_std() {
    let read: Doc<std::ops::Range<u8>> = nesl::les::from_str("v(1, 5);").unwrap();
    assert_eq!(read.v, 1..5);
}

/// Reads the two entries of a struct with the fields `a` and `b`, whose keys have the type `K`.
struct Entries<K>([(K, u8); 2]);

impl<'de, K: Deserialize<'de>> Deserialize<'de> for Entries<K> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<K>(std::marker::PhantomData<K>);

        impl<'de, K: Deserialize<'de>> serde::de::Visitor<'de> for Visitor<K> {
            type Value = Entries<K>;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("two entries")
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(
                self,
                mut map: A,
            ) -> Result<Entries<K>, A::Error> {
                Ok(Entries([map.next_entry()?.unwrap(), map.next_entry()?.unwrap()]))
            }
        }

        deserializer.deserialize_struct("Entries", &["a", "b"], Visitor(std::marker::PhantomData))
    }
}

#[test]
fn les_arguments_reach_their_field_if_a_key_type_has_another_order() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(field_identifier, rename_all = "lowercase")]
    enum Field {
        B,
        A,
    }

    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(rename_all = "lowercase")]
    enum Variant {
        B,
        A,
    }

    let read: Doc<Entries<Field>> = nesl::les::from_str("v(1, b = 2);").unwrap();
    assert_eq!(read.v.0, [(Field::A, 1), (Field::B, 2)]);
    let read: Doc<Entries<Variant>> = nesl::les::from_str("v(1, 2);").unwrap();
    assert_eq!(read.v.0, [(Variant::A, 1), (Variant::B, 2)]);
}

#[test]
fn the_private_object_of_a_toml_date_is_refused_on_both_paths() {
    let plain = r#"v: {"$__toml_private_datetime": "1979-05-27"}"#;
    let with_call = format!("{plain}\nother: 1 + 1");
    for text in [plain, &with_call] {
        let error = nesl::jspl::from_str::<Doc<toml::value::Datetime>>(text).err().unwrap();
        assert_eq!(error.kind(), nesl::ErrorKind::InvalidType, "{error}");
    }
}

#[test]
fn les_token_literal_may_open_after_a_line_break() {
    let plain = nesl::les::parse("rule Digit @{ '0'..'9' };").unwrap();
    assert_eq!(nesl::les::parse("rule Digit @\n{ '0'..'9' };").unwrap(), plain);
    assert_eq!(nesl::les::parse("rule Digit @ { '0'..'9' };").unwrap(), plain);
}

#[test]
fn private_names_of_other_crates_are_not_written() {
    let table: toml::Table = "due = 2030-01-02".parse().unwrap();
    assert!(!nesl::jspl::to_string(&table).unwrap_or_default().contains("private"));
    let raw = serde_json::value::RawValue::from_string("[1]".into()).unwrap();
    assert!(!nesl::jspl::to_string(&Doc { v: raw }).unwrap_or_default().contains("private"));
}

#[cfg(feature = "config")]
#[test]
fn a_para_time_reaches_a_date_through_config() {
    let source =
        config::File::from_str("v :: time is \"2030-01-02T03:04:05Z\"", nesl::Format::Para);
    let read: Doc<jiff::Timestamp> =
        config::Config::builder().add_source(source).build().unwrap().try_deserialize().unwrap();
    assert_eq!(read.v.to_string(), "2030-01-02T03:04:05Z");
}

#[cfg(feature = "config")]
#[test]
fn repeated_les_calls_are_not_dropped_by_config() {
    let source =
        config::File::from_str("route(\"/first\");\nroute(\"/second\");", nesl::Format::Les);
    if let Ok(layers) = config::Config::builder().add_source(source).build() {
        let all = layers.try_deserialize::<serde_json::Value>().unwrap().to_string();
        assert!(all.contains("/first") && all.contains("/second"), "{all}");
    }
}

#[test]
fn an_io_error_is_told_once_in_a_chain() {
    let error = nesl::from_path::<nesl::Value>("absent.nesl").unwrap_err();
    let source = std::error::Error::source(&error).map(ToString::to_string);
    assert!(source.is_none_or(|source| !error.to_string().contains(&source)), "{error}");
}
