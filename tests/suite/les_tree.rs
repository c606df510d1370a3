//! LES as Loyc trees.

use fastrand::Rng;
use nesl::Format::Les;
use nesl::les::{self, Literal, Node, Notation};

use crate::support::generate::{self, pick};
use crate::support::{laws, rejects, seeds};

fn node(text: &str) -> Node {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn precedence() {
    for (text, grouped) in [
        ("$a.b::c !! -d ** e", "((($a).b)::c !! (-d)) ** e"),
        ("-a ** b * c + d -> e & f | g ?? h", "(((((((-a) ** b) * c) + d) -> e) & f) | g) ?? h"),
        ("a .. b .. c < d && e ^^ f ? g : h", "((((a .. (b .. c)) < d) && e) ^^ f) ? (g : h)"),
        ("..a ?? b == c", "(..(a ?? b)) == c"),
        ("a * b ** c => d = e", "a * ((b ** c) => (d = e))"),
        ("a &|^ b + c", "a &|^ (b + c)"),
        ("a <=> b && c !== d", "(a <=> b) && (c !== d)"),
        ("a ??= b <<= c", "a ??= (b <<= c)"),
        ("a $ b | c ?? d", "(a $ (b | c)) ?? d"),
        ("a `x` b `y` c == d", "y(x(a, b), c) == d"),
        ("!a.b(c)[d]++", "!((((a.b)(c))[d])++)"),
        ("A!B.c", "#of(A, B).c"),
        ("a - 1", "@-(a, 1)"),
        ("if $n.len <= 9 {} else x 'c' (y)", "if(($n).len <= 9, {}, else, x, 'c', y)"),
    ] {
        assert_eq!(node(text).without_parens(), node(grouped).without_parens(), "{text}");
    }
}

#[test]
fn literals() {
    use Literal::{Char, F32, F64, I32, I64, I128, String, Tokens, U32, U64, U128};
    for (text, literal) in [
        ("-0x1_F", I32(-31)),
        ("-2147483649", I64(-2_147_483_649)),
        ("0xFFFF_FFFFU", U32(u32::MAX)),
        ("5000000000u", U64(5_000_000_000)),
        ("18446744073709551616", I128(1 << 64)),
        ("0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF", U128(u128::MAX)),
        ("1_0.2_5e1", F64(102.5)),
        ("0x1.8p-1f", F32(0.75)),
        ("0x1p-1074", F64(5e-324)),
        ("0x1.00000000000008p0", F64(1.0)),
        ("0x1.000000000000080000000000000000000001p0", F64(1.0 + f64::EPSILON)),
        ("0x1.fffffffffffffp1023", F64(f64::MAX)),
        ("'\\''", Char('\'')),
        ("'🚀'", Char('🚀')),
        (r#""\a\v\/\ud83d\ude80\xe9""#, String("\x07\x0b/🚀é".into())),
        (".  '''\r\n.    a\\t/\r\n b\"\"\"'''", String("\n  a\t\n b\"\"\"".into())),
        ("@{ it's { \"}\" /* } */ } }", Tokens(" it's { \"}\" /* } */ } ".into())),
    ] {
        assert_eq!(node(text).as_literal(), Some(&literal), "{text}");
    }
    assert_eq!(node("@1st+2nd!").as_ident(), Some("1st+2nd!"));
    assert_eq!(node("@`true`").as_ident(), Some("true"));
}

#[test]
fn mistakes() {
    rejects(
        Les,
        &[
            ("log.write (\"x\");", "1:11", "remove the space before `(`"),
            ("move (x, y);", "1:8", "remove the space before `(`"),
            ("loop { a(); }\nstop(now);", "2:5", "`;` may be forgotten"),
            ("if a { b(); }\nlet c = 0;", "2:7", "`;` may be forgotten"),
            ("a = 1\nb = 2;", "2:1", "forgotten `;`"),
            ("f(a, b; c)", "1:7", "both `,` and `;`"),
            ("f(a[1)", "1:6", "opened at line 1, column 4"),
            ("a + b << c", "1:7", "parentheses"),
            ("a ~ b .. c", "1:7", "parentheses"),
            ("a < b | c", "1:7", "parentheses"),
            ("x = 'ab';", "1:5", "double quotes"),
            ("x = 10px;", "1:5", "not a number"),
            ("x = -1u;", "1:5", "does not fit"),
            ("x = 0x1p1024;", "1:5", "does not fit"),
            ("x = 1e39f;", "1:5", "does not fit"),
            ("/* a /* b */", "1:1", "never closed"),
            ("x = '''open", "1:5", "never closed"),
        ],
    );
}

#[test]
fn three_notations_give_one_tree() {
    let natural = "@[#pure] def total(n::int)::int {\n    let sum = 0;\n    for (; n > 0; n--) {\n        sum += n;\n    };\n    return(sum);\n};\n";
    let calls = "@[#pure] def(total(n::int)::int, { let(sum = 0); for((; n > 0; n--), { sum += n }); return (sum) })";
    let prefix = "@[#pure] def(@::(total(@::(n, int)), int), @`{}`(let(@=(sum, 0)), \
        for(#tuple(@``, @>(n, 0), @suf--(n)), @`{}`(@+=(sum, n))), return(sum)));\n";
    assert_eq!(node(natural), node(calls).without_parens());
    assert_eq!(node(natural), node(prefix));
    assert_eq!(les::print(&[node(natural)], Notation::Prefix), prefix);
    assert_eq!(
        les::print(&[node(prefix)], Notation::Natural),
        natural.replace("let sum = 0", "let(sum = 0)").replace("(;", "(@``;")
    );
}

fn name(rng: &mut Rng) -> String {
    const NAMES: &str = "a b it's #x é true {} [] _[] #tuple #of #trivia_inParens suf++ suf-<>- suf+ suf \
        + - * ** / << & | == < && ? : = . .. :: ?. ! !! ~ $ => -> ?? ++ :- =: -. // +/";
    if rng.u8(..10) == 0 {
        generate::string(rng)
    } else {
        pick(rng, &NAMES.split(' ').collect::<Vec<_>>()).into()
    }
}

fn tree(rng: &mut Rng, depth: usize) -> Node {
    let literals = [
        Literal::I32(rng.i32(-3..3)),
        Literal::U64(rng.u64(..)),
        Literal::I64(i64::MIN),
        Literal::F32(-0.3),
        Literal::F64(generate::float(rng)),
        Literal::Bool(true),
        Literal::Char(rng.char(..'\u{100}')),
        Literal::String(generate::string(rng)),
        Literal::Symbol(name(rng)),
        Literal::Tokens("a {}".into()),
        Literal::Void,
    ];
    let node = match rng.u8(..if depth == 0 { 3 } else { 10 }) {
        0 => Node::ident(name(rng)),
        1 => Node::ident("x"),
        2 => Node::literal(rng.choice(literals).unwrap()),
        kind => {
            let target = if kind == 3 { tree(rng, depth - 1) } else { Node::ident(name(rng)) };
            Node::call(target, (0..pick(rng, &[0, 1, 1, 2, 2, 2, 3])).map(|_| tree(rng, depth - 1)))
        }
    };
    let attrs = (0..pick(rng, &[0, 0, 0, 0, 0, 0, 0, 0, 1, 2]))
        .map(|_| if rng.bool() { Node::ident("#trivia_inParens") } else { tree(rng, depth / 2) });
    node.with_attrs(attrs)
}

#[test]
fn any_tree_prints_and_parses_back() {
    for mut rng in seeds(3000) {
        laws::nodes_print(&[tree(&mut rng, 4), tree(&mut rng, 1)]);
    }
}
