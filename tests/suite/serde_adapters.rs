//! The public `Deserializer` and `Serializer` under other crates' adapters.

use nesl::{Format, Options, Value};

use crate::support::{data, types, write};

types! {
    struct Outer { list: Vec<Inner> }
    struct Inner { port: u8 }
}

macro_rules! adapters {
    ($($test:ident: $format:ident in $($module:ident)::+;)*) => {$(
        #[test]
        fn $test() {
            use $($module)::+::{Deserializer, Serializer};

            let json = r#"{"list":[{"port":"1","a":"b","c d":["e"]}],"z":{}}"#;
            let options = Options::new().map_pairs(true);
            let mut serializer = Serializer::new(Vec::new()).with_options(&options);
            serde_transcode::transcode(&mut serde_json::Deserializer::from_str(json), &mut serializer).unwrap();
            assert_eq!(serializer.into_inner(), options.to_vec(Format::$format, &data(json)).unwrap());

            let value = data(r#"list: [{port: "x", extra: y}]"#);
            let (text, mut out) = (write(Format::$format, &value).unwrap(), Vec::new());
            serde_transcode::transcode(&mut Deserializer::from_slice(text.as_bytes()), &mut serde_json::Serializer::new(&mut out)).unwrap();
            assert_eq!(out, value.to_string().as_bytes());
            let error = serde_path_to_error::deserialize::<_, Outer>(&mut Deserializer::from_str(&text)).unwrap_err();
            assert_eq!((error.path().to_string().as_str(), error.inner().path()), ("list[0].port", "list[0].port"));

            let (text, mut ignored) = (write(Format::$format, &data("list: [{port: 1, extra: [2]}]")).unwrap(), Vec::new());
            let mut deserializer = Deserializer::from_str(&text);
            let outer: Outer = serde_ignored::deserialize(&mut deserializer, |path| ignored.push(path.to_string())).unwrap();
            deserializer.end().unwrap();
            assert_eq!((outer.list[0].port, ignored), (1, vec!["list.0.extra".to_owned()]));
        }
    )*};
}

adapters! {
    in_nesl: Nesl in nesl;
    in_block: Block in nesl::block;
    in_para: Para in nesl::para;
    in_jspl: Jspl in nesl::jspl;
    in_les: Les in nesl::les;
}

#[test]
fn dates_and_references_pass_through_an_adapter() {
    let value: Value = serde_path_to_error::deserialize(&mut nesl::Deserializer::from_str(
        "a = $b\nb = d:2030-01-31",
    ))
    .unwrap();
    assert!(value["a"].as_datetime().is_some());
}
