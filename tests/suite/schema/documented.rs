//! What `to_string_documented` writes for the fields that have no value.

use std::collections::BTreeMap;
use std::net::{SocketAddr, SocketAddrV6};

use nesl::Format::{Jspl, Les, Nesl, Para};
use nesl::schema::to_string_documented;
use schemars::JsonSchema;
use serde::Serialize;

use crate::support::{read, types};

#[test]
fn the_line_for_an_unset_socket_address_loads_when_uncommented() {
    types! {
        #[derive(JsonSchema)]
        struct Server { listen: Option<SocketAddr>, #[serde(flatten)] more: More }
        #[derive(JsonSchema)]
        struct More { listen6: Option<SocketAddrV6> }
    }
    let server = Server { listen: None, more: More { listen6: None } };
    for (format, mark) in [(Nesl, "# "), (Jspl, "# "), (Les, "// "), (Para, "// ")] {
        let text = to_string_documented(format, &server).unwrap();
        let loaded = read::<Server>(format, &text.replace(mark, "")).unwrap();
        assert!(loaded.listen.is_some() && loaded.more.listen6.is_some(), "{text}");
    }
}

#[test]
fn no_line_is_offered_that_would_be_refused() {
    #[derive(Serialize, JsonSchema)]
    #[schemars(extend("dependentRequired" = { "cert": ["key"] }))]
    struct Server {
        #[schemars(regex(pattern = "^[a-z]+$"))]
        name: Option<String>,
        #[schemars(with = "Option<String>")]
        timeout: Option<std::time::Duration>,
        cert: Option<String>,
        key: Option<String>,
    }
    let server = Server { name: None, timeout: None, cert: None, key: None };
    assert_eq!(
        to_string_documented(Nesl, &server).unwrap(),
        "# `name` is not set.\n# `timeout` is not set.\n# `cert` is not set.\n# key = :\n"
    );
}

#[test]
fn an_f32_example_is_documented_with_its_own_digits() {
    #[derive(Serialize, JsonSchema)]
    struct Model {
        #[schemars(example = 0.3f32)]
        heat: Option<f32>,
        #[schemars(example = [0.1f32])]
        weights: Option<Vec<f32>>,
    }
    let text = to_string_documented(Nesl, &Model { heat: None, weights: None }).unwrap();
    assert_eq!(text, "# heat = 0.3\n# weights = [0.1]\n");
}

#[test]
fn the_fields_of_unset_sections_and_empty_lists_are_described() {
    #[derive(Serialize, JsonSchema)]
    struct App {
        cache: Option<Cache>,
        rules: Vec<Rule>,
        named: BTreeMap<String, Cache>,
    }
    #[derive(Serialize, JsonSchema)]
    struct Cache {
        /// How many entries,
        /// at most.
        size: u8,
    }
    #[derive(Serialize, JsonSchema)]
    struct Rule {
        /// The rules that follow.
        then: Vec<Rule>,
    }

    let app = App { cache: None, rules: Vec::new(), named: BTreeMap::new() };
    let expected = "\
# - `cache.size`: How many entries,
#   at most.
# cache = { size = 0 }

# - `rules[].then`: The rules that follow.
rules = []

# - `named.*.size`: How many entries,
#   at most.
named = {}
";
    assert_eq!(to_string_documented(Nesl, &app).unwrap(), expected);
}

#[test]
fn limit_a_skipped_field_does_not_show_its_type() {
    #[derive(Serialize, JsonSchema)]
    struct Server {
        #[serde(skip_serializing_if = "Option::is_none")]
        listen: Option<SocketAddr>,
    }
    assert_eq!(to_string_documented(Nesl, &Server { listen: None }).unwrap(), "# listen = :\n");
}
