//! The rules of JSPL.

use nesl::Format::Jspl;
use nesl::{ErrorKind, Options, Value};

use crate::support::{data, failure, laws, reads, rejects, types, writes};

#[test]
fn blocks_and_words() {
    reads(
        Jspl,
        &[
            ("a: 1, b: 2;\n\nc: 3\n, d: 4,", r#"{"a":1,"b":2,"c":3,"d":4}"#),
            ("{\"a\"\n:\n1\n,\"b\":[1\n,2]}", r#"{"a":1,"b":[1,2]}"#),
            ("h:30 #c", r#"{"h":30}"#),
            (
                "p: [./x, a:b, -, c#d, k: 1, \"q\":2]",
                r#"{"p":["./x","a:b","-","c#d",{"k":1},{"q":2}]}"#,
            ),
            ("a:\n  http://x.org", r#"{"a":"http://x.org"}"#),
            ("{a: 1}\n$b\n{}", r#"{"a":1,"$":"b"}"#),
            ("word", r#""word""#),
        ],
    );
    rejects(
        Jspl,
        &[
            ("a: +1", "1:4", "starts like a number"),
            ("a: 10s", "1:4", "starts like a number"),
            ("a: café", "1:7", "needs quotes"),
            ("null: 1", "1:1", "cannot be a key"),
            ("a: 1;; b: 2", "1:6", "extra separator"),
            ("a: [1\n2]", "2:1", "commas"),
            ("a: f(1; 2)", "1:7", "commas"),
            ("a: {b: 1", "1:4", "never closed"),
            ("a: 1 b: 2", "1:6", "separate the entries"),
            ("a: f (1)", "1:6", "no space before"),
            ("a:", "1:1", "has no value"),
        ],
    );
}

#[test]
fn operators() {
    reads(
        Jspl,
        &[
            (
                "a = b or c xor d and e < f << g + h * i",
                r#"{"=":["a",{"or":["b",{"xor":["c",{"and":["d",{"<":["e",{"<<":["f",{"+":["g",{"*":["h","i"]}]}]}]}]}]}]}]}"#,
            ),
            ("1 - 2 - 3 + 4 + 5", r#"{"+":[{"-":[1,2,3]},4,5]}"#),
            ("8 % 5 % 2", r#"{"%":[{"%":[8,5]},2]}"#),
            ("{ 1 + 2 } + 3", r#"{"+":[{"+":[1,2]},3]}"#),
            (
                "a = 1 then f($x) + [\n2\n]",
                r#"{"then":[{"=":["a",1]},{"+":[{"f":[{"$":"x"}]},[2]]}]}"#,
            ),
        ],
    );
    rejects(
        Jspl,
        &[
            ("a: 1 +\n2", "1:6", "operator's line"),
            ("a: 1\n+ 2", "2:1", "not an entry"),
            ("a: 1 -2", "1:6", "separate"),
        ],
    );
}

#[test]
fn programs() {
    let program = "define(f, { n: Int }, Int,\n{ if(n <= 1, ret(n)); i += 1; n % { i + 2 } == 0 or done(); -1 }\n)\n7";
    let tree = r#"{"define":[{"$":"f"},{"n":{"$":"Int"}},{"$":"Int"},{"if":[{"<=":[{"$":"n"},1]},{"ret":[{"$":"n"}]}],"#.to_owned()
        + r#""+=":[{"$":"i"},1],"or":[{"==":[{"%":[{"$":"n"},{"+":[{"$":"i"},2]}]},0]},{"done":[]}],"value":[-1]}],"value":[7]}"#;
    let options = Options::new().jspl_program(true);
    let value: Value = options.from_str(Jspl, program).unwrap();
    assert_eq!(value.to_string(), tree);
    let written = nesl::jspl::to_string(&value).unwrap();
    assert_eq!(options.from_str::<Value>(Jspl, &written).unwrap().to_string(), tree);
    assert_eq!(data(&written).to_string(), tree);
    assert_eq!(options.from_str::<Value>(Jspl, "[1]").unwrap().to_string(), r#"{"value":[[1]]}"#);
}

types! {
    enum Expr {
        #[serde(rename = "+")]
        Add(Vec<Expr>),
        #[serde(rename = "pow")]
        Power(Box<Expr>, u8),
        #[serde(rename = "$")]
        Variable(String),
        #[serde(rename = "now")]
        Now,
    }
    struct Once { say: Vec<u8> }
}

#[test]
fn calls_load_into_enums() {
    let x = Expr::Variable("x".into());
    assert_eq!(
        nesl::jspl::from_str::<Expr>("pow($x, 2) + $x + now()").unwrap(),
        Expr::Add(vec![Expr::Power(Box::new(x.clone()), 2), x, Expr::Now])
    );
}

#[test]
fn a_struct_reports_a_repeated_key() {
    let error = failure::<Once>(Jspl, "say(1)\nsay(2)");
    assert_eq!((error.kind(), error.line()), (ErrorKind::DuplicateKey, 2));
}

#[test]
fn canonical_text() {
    let value =
        data(r#"a: x; a: [1, null]; "b c": {}; "1": [{"k": true}, []]; "true": {"$": 0.5}"#);
    let text = "a: \"x\"\na: [1, null]\n\"b c\": {}\n\"1\": [\n  {\n    k: true\n  },\n  []\n]\n\"true\": {\n  \"$\": 0.5\n}\n";
    writes(Jspl, &value, text);
    assert!(laws::directly::<Value>(Jspl, "a: [b, \"\\n\"] # plain\nc: {d: 1; e: 2}").is_ok());
}
