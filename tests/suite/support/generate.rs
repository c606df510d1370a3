//! Seeded values and edits that are as awkward as they can be.

use fastrand::Rng;
use nesl::{Map, Value};

/// Text that means something in at least one format.
pub const PIECES: &[&str] = &[
    "a",
    "b",
    "x",
    "é",
    "世",
    "🚀",
    " ",
    "  ",
    "\t",
    "\n",
    "\r",
    "\r\n",
    ",",
    ";",
    ":",
    "=",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "(:",
    "|",
    "//",
    " //",
    "/*",
    "*/",
    "#",
    "$a",
    "...$a",
    "\"",
    "'",
    "\\",
    "\"\"\"",
    "`",
    "@",
    "-",
    "_0",
    "_1",
    "_len",
    "0",
    "007",
    "1.5",
    "1e3",
    "true",
    "null",
    "is",
    "int",
    "d:2024-02-29",
    "\0",
    "\u{7f}",
    "\u{a0}",
    "\u{200b}",
    "\u{feff}",
    "\u{2028}",
    "R\"\"\"pv(",
    ")pv\"\"\"",
    "<<<<<<<<<nesl",
    "=========nesl",
    "#!nesl [@",
    "EOT_k3p",
    "<<'EOT_k3p'",
    "#!end_k3p",
    " -> ",
    " :: ",
    "?",
    "+",
    ". ",
];

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

pub fn string(rng: &mut Rng) -> String {
    let most = pick(rng, &[1, 2, 4, 4, 30]);
    (0..rng.usize(..=most)).map(|_| pick(rng, PIECES)).collect()
}

pub fn key(rng: &mut Rng) -> String {
    if rng.u8(..12) == 0 {
        string(rng)
    } else {
        pick(rng, &["a", "b", "c", "d", "e", "x", "y", "port", "log_level"]).into()
    }
}

pub fn float(rng: &mut Rng) -> f64 {
    let any = Some(f64::from_bits(rng.u64(..))).filter(|any| any.is_finite()).unwrap_or(0.0);
    let short = f64::from(rng.i32(-99_999..99_999)) / 100.0;
    pick(rng, &[any, short, short, -0.0, 1e21, 5e-324, f64::MAX])
}

pub fn value(rng: &mut Rng, depth: usize) -> Value {
    match rng.u8(..if depth == 0 { 16 } else { 26 }) {
        0 => Value::Null,
        1 | 2 => rng.bool().into(),
        3..=6 => rng.i32(-3..300).into(),
        7 => (rng.i64(..) >> rng.u8(..64)).into(),
        8 | 9 => float(rng).into(),
        10 => Value::Datetime(
            pick(rng, &["2024-02-29", "2030-06-01T08:15:00Z", "1999-12-31T23:59:59.5+02:00"])
                .parse()
                .unwrap(),
        ),
        11..=15 => string(rng).into(),
        16..=20 => (0..rng.usize(..5)).map(|_| value(rng, depth - 1)).collect(),
        _ => object(rng, depth),
    }
}

pub fn object(rng: &mut Rng, depth: usize) -> Value {
    let mut map = Map::new();
    for _ in 0..rng.usize(..5) {
        map.insert(key(rng), value(rng, depth - 1));
    }
    map.into()
}

/// Changes, adds or removes one member somewhere in a container.
pub fn edit(rng: &mut Rng, target: &mut Value) {
    let choice = rng.u8(..8);
    match target {
        Value::Array(items) if choice == 0 || items.is_empty() => {
            items.insert(rng.usize(..=items.len()), value(rng, 1));
        }
        Value::Array(items) if choice == 1 => drop(items.remove(rng.usize(..items.len()))),
        Value::Array(items) => {
            let index = rng.usize(..items.len());
            edit_member(rng, &mut items[index]);
        }
        Value::Object(map) if choice == 0 || map.is_empty() => {
            drop(map.insert(key(rng), value(rng, 2)));
        }
        Value::Object(map) => {
            let index = rng.usize(..map.len());
            let (key, member) = map.iter_mut().nth(index).unwrap();
            if choice > 1 {
                return edit_member(rng, member);
            }
            let key = key.clone();
            map.remove(&key);
        }
        scalar => *scalar = value(rng, 1),
    }
}

fn edit_member(rng: &mut Rng, member: &mut Value) {
    if rng.u8(..8) == 0 { *member = value(rng, 2) } else { edit(rng, member) }
}

/// Inserts, deletes or repeats a little of a text.
pub fn mutate(rng: &mut Rng, text: &mut String) {
    let mut boundary = |from: usize, reach: usize| {
        let at = rng.usize(from..=text.len().min(from + reach));
        (at..).find(|&at| text.is_char_boundary(at)).unwrap()
    };
    let start = boundary(0, text.len());
    let end = boundary(start, 12);
    match rng.u8(..4) {
        0 => text.replace_range(start..end, ""),
        1 => text.replace_range(start..end, &text[start..end].repeat(2)),
        _ => text.insert_str(start, pick(rng, PIECES)),
    }
}
