//! LES as data.

use std::collections::BTreeMap;

use nesl::Format::Les;
use nesl::Value;
use nesl::les::{Literal, Node, from_str, to_string};

use crate::support::{data, failure, laws, mentions, reads, rejects, types, writes};

#[test]
fn untyped_data() {
    reads(
        Les,
        &[
            ("a: @@sym", r#"{"a":"sym"}"#),
            (
                "a = ['c', @void, 0b11, 2f, @{ x }, (1;), (), @`q r`];;",
                r#"{"a":["c",null,3,2.0," x ",[1],[],"q r"]}"#,
            ),
            ("{a = 1, \"b\":-2,}", r#"{"a":1,"b":-2}"#),
            (
                "f(1, k = 2); g \"x\" { h = 3; }; a.b(c)",
                r#"{"f":[1,{"k":2}],"g":["x",{"h":3}],"a.b":["c"]}"#,
            ),
            ("v = c ? a : -b;", r#"{"v":{"?":["c",{":":["a",{"-":["b"]}]}]}}"#),
            ("[1; 2];", "[1,2]"),
        ],
    );
    rejects(
        Les,
        &[
            ("a = [1,,2];", "1:8", "missing"),
            ("a = 1; 2;", "1:8", "neither an entry nor a call"),
            ("a=-1;", "1:1", "space after the `=`"),
            ("a = 1, b = 2", "1:6", "no commas"),
        ],
    );
}

types! {
    struct Registry { keeper: Vec<Keeper>, #[serde(default)] vet: Vec<Vet> }
    struct Keeper { name: String, barn: Barn, animal: Vec<Animal> }
    struct Barn { town: String, #[serde(default)] stalls: u8 }
    struct Animal { #[serde(alias = "species")] kind: String, name: String, born: u16, vet_id: Option<u8> }
    struct Vet { name: String, id: u8, phone: Vec<Phone> }
    struct Phone { number: String, r#type: Line }
    #[serde(rename_all = "lowercase")]
    enum Line { Office, Mobile }

    struct Drawing { width: u32, shapes: Vec<Shape>, origin: (i8, i8), tag: Vec<String> }
    enum Shape { Dot, Circle(f32), Rect { w: u8, h: u8 }, Line(u8, u8), Path(Vec<u8>) }

    struct Rule { name: String, when: Node }
    struct Rules { rule: Vec<Rule> }
}

#[test]
fn calls_fill_structs() {
    let registry: Registry = from_str(
        r#"keeper "Ida Moss" {
               barn(town = "Leek");
               animal("goat", "Pip", 2027, vet_id = 4);
               animal(species = "hen", name = "Dot", born = 2029);
           };
           vet "Hill Practice"[id = 4] { phone("555-0101", type = office); };"#,
    )
    .unwrap();
    let animal = |kind: &str, name: &str, born, vet_id| Animal {
        kind: kind.into(),
        name: name.into(),
        born,
        vet_id,
    };
    let animal = vec![animal("goat", "Pip", 2027, Some(4)), animal("hen", "Dot", 2029, None)];
    assert_eq!(
        registry.keeper,
        [Keeper { name: "Ida Moss".into(), barn: Barn { town: "Leek".into(), stalls: 0 }, animal }]
    );
    let phone = vec![Phone { number: "555-0101".into(), r#type: Line::Office }];
    assert_eq!(registry.vet, [Vet { name: "Hill Practice".into(), id: 4, phone }]);
}

#[test]
fn calls_as_scalars_sequences_and_variants() {
    let text = "tag a; width 640; origin(1, -1); tag(b);\nshapes = [Dot, Circle(0.3), Rect(1, h = 2), Rect { w = 3; h = 4 }, Line(5, 6), Path(7)];";
    let shapes = vec![
        Shape::Dot,
        Shape::Circle(0.3),
        Shape::Rect { w: 1, h: 2 },
        Shape::Rect { w: 3, h: 4 },
        Shape::Line(5, 6),
        Shape::Path(vec![7]),
    ];
    assert_eq!(
        from_str::<Drawing>(text).unwrap(),
        Drawing { width: 640, shapes, origin: (1, -1), tag: vec!["a".into(), "b".into()] }
    );
    assert_eq!(
        from_str::<BTreeMap<&str, Vec<&str>>>("x(a); y(b); x(\"c\");").unwrap()["x"],
        ["a", "c"]
    );
}

#[test]
fn no_argument_or_call_is_dropped() {
    mentions(&failure::<Drawing>(Les, "width(1);\nwidth(2);"), "2:1: width: this call is repeated");
    mentions(&failure::<Drawing>(Les, "width(1, 2);"), "one argument, found 2");
    mentions(&failure::<BTreeMap<String, Barn>>(Les, "b(x, 1, 2);"), "1:9: b: no field is left");
    mentions(&failure::<BTreeMap<String, Animal>>(Les, "b(x, y, 1, 2, 3);"), "no field is left");
    mentions(&failure::<BTreeMap<String, Barn>>(Les, "b(x, town = y);"), "duplicate field `town`");
    mentions(
        &failure::<BTreeMap<String, Barn>>(Les, "a { town = x; }\nb { town = y; };"),
        "forgotten `;`",
    );
}

#[test]
fn a_comment_does_not_change_whether_a_semicolon_is_missing() {
    types! { struct Pair { first: BTreeMap<String, u8>, second: Value } }
    let forgotten = failure::<BTreeMap<String, Pair>>(Les, "a { x = 1 } // note\nb;");
    mentions(&forgotten, "forgotten `;`");

    let pairs: BTreeMap<String, Pair> = from_str("f({ x = 1 }\n// note\n, 2);").unwrap();
    assert_eq!(pairs["f"].second, 2);
}

#[test]
fn a_node_captures_code() {
    let text = "rule(\"big\", size > 5 && ok);\nrule { name = plain; when = (@[why] a = b); };";
    let rules: Rules = from_str(text).unwrap();
    assert_eq!(&text[rules.rule[0].when.args()[0].span()], "size > 5");
    let written = "rule = [\n    {\n        name = \"big\";\n        when = size > 5 && ok;\n    },\n    \
        {\n        name = \"plain\";\n        when = (@[why] a = b);\n    }\n];\n";
    assert_eq!(to_string(&rules).unwrap(), written);
    assert_eq!(from_str::<Rules>(written).unwrap(), rules);

    let plain: Rule = laws::with_deserializer(Les, "name = x; when = [ready];").unwrap();
    assert_eq!(plain.when.to_string(), "[ready]");
    for &format in crate::support::NESTING {
        assert_eq!(
            laws::read::<Rules>(format, &crate::support::write(format, &rules).unwrap()).unwrap(),
            rules
        );
    }
    let json = serde_json::to_string(&rules.rule[0].when).unwrap();
    assert_eq!(json, r#"["&&",[">","size",{"i32":5}],"ok"]"#);
    assert_eq!(serde_json::from_str::<Node>(&json).unwrap(), rules.rule[0].when);
}

#[test]
fn code_reads_alike_whatever_the_line_ends() {
    let clean = "name = n;\nwhen = f(@{ a // }\n b }, '''\n''');\n";
    let expected = Node::call(
        Node::ident("f"),
        vec![
            Node::literal(Literal::Tokens(" a // }\n b ".into())),
            Node::literal(Literal::String("\n".into())),
        ],
    );
    for newline in ["\n", "\r\n", "\r"] {
        let rule: Rule = from_str(&clean.replace('\n', newline)).unwrap();
        assert_eq!(rule.when, expected, "{newline:?}");
    }
    // Where there is an LF, a CR is content, even in code that has no LF itself.
    for (code, literal) in [
        ("'''a\rb'''", Literal::String("a\rb".into())),
        ("@{a\rb}", Literal::Tokens("a\rb".into())),
        ("@{a\r\r\nb}", Literal::Tokens("a\r\nb".into())),
    ] {
        let rule: Rule = from_str(&format!("name = n;\nwhen = {code};")).unwrap();
        assert_eq!(rule.when.as_literal(), Some(&literal));
        assert_eq!(from_str::<Rule>(&nesl::les::to_string(&rule).unwrap()).unwrap(), rule);
    }
}

#[test]
fn canonical_text() {
    let value = data(r#"a: x; "b c": [true, null, -1]; d: {e: {}}; f: [[]]; f: 0.5"#);
    writes(
        Les,
        &value,
        "a = \"x\";\n\"b c\" = [@true, @null, -1];\nd = {\n    e = {};\n};\nf = [\n    []\n];\nf = 0.5;\n",
    );
    writes(Les, &Value::from(1), "1;\n");
}

#[test]
fn a_call_that_does_not_fit_its_field_is_blamed_as_a_whole() {
    types! { struct Rule { code: String } }
    for text in ["code { a = 1; };", "code(a = 1);", "code = f(1);", "code(1, 2);"] {
        assert_eq!(failure::<Rule>(Les, text).path(), "code", "{text}");
    }
}

#[test]
fn a_string_with_a_cr_that_ends_no_line_is_borrowed() {
    for literal in ["\"a\rb\"", "\"\"\"a\rb\"\"\"", "@{a\rb}", "@@`a\rb`"] {
        // The first text takes the direct path, and the attribute keeps the second from it.
        for text in [format!("[{literal}]\n"), format!("@[x] [{literal}]\n")] {
            assert_eq!(nesl::les::from_str::<[&str; 1]>(&text).unwrap(), ["a\rb"], "{text:?}");
        }
    }
}
