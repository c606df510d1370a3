//! What must hold for any input. The seeded tests and the fuzz targets both assert these.

use std::collections::BTreeMap;
use std::fmt::Debug;

use nesl::block;
use nesl::les::{self, Notation};
use nesl::{Error, ErrorKind, Format, Map, Options, Result, Segment, Severity, Spanned, Value};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer};

pub fn read<'de, T: Deserialize<'de>>(format: Format, text: &'de str) -> Result<T> {
    Options::new().from_str(format, text)
}

/// A `Document` always reads from the tree.
pub fn on_tree<T: DeserializeOwned>(format: Format, text: &str) -> Result<T> {
    nesl::Document::parse(format, text)?.deserialize()
}

/// Fails unless `T` is started once, which outside NESL shows that the direct path took the text.
pub fn directly<'de, T: Deserialize<'de>>(format: Format, text: &'de str) -> Result<T> {
    thread_local!(static RUNS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    struct Counted<T>(T);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Counted<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            RUNS.set(RUNS.get() + 1);
            T::deserialize(deserializer).map(Self)
        }
    }
    RUNS.set(0);
    let Counted(value) = read(format, text)?;
    if RUNS.get() == 1 { Ok(value) } else { Err(serde::de::Error::custom("not read directly")) }
}

pub fn with_deserializer<'de, T: Deserialize<'de>>(format: Format, text: &'de str) -> Result<T> {
    match format {
        Format::Block => T::deserialize(&mut block::Deserializer::from_str(text)),
        Format::Heredoc => T::deserialize(&mut nesl::heredoc::Deserializer::from_str(text)),
        Format::Para => T::deserialize(&mut nesl::para::Deserializer::from_str(text)),
        Format::Jspl => T::deserialize(&mut nesl::jspl::Deserializer::from_str(text)),
        Format::Les => T::deserialize(&mut les::Deserializer::from_str(text)),
        _ => T::deserialize(&mut nesl::Deserializer::from_str(text)),
    }
}

pub fn update<T: serde::Serialize + DeserializeOwned>(
    format: Format,
    text: &str,
    value: &T,
) -> Result<String> {
    Options::new().update(format, text, value)
}

/// Takes every shortcut of the readers. It ignores unknown keys.
#[derive(Debug, Default, serde_derive::Deserialize)]
#[serde(default)]
struct Typed<Text> {
    a: Option<i64>,
    b: Option<Text>,
    c: Option<f64>,
    d: Option<bool>,
    e: Vec<u8>,
    x: Option<Box<Typed<Text>>>,
    y: BTreeMap<String, i32>,
    #[serde(rename = "a b")]
    unspellable: Option<u8>,
    z: Option<Choice>,
}

#[derive(Debug, serde_derive::Deserialize)]
#[expect(dead_code, reason = "compared through Debug")]
enum Choice {
    A,
    B(u8, String),
}

/// `Debug` text tells `-0.0` from `0.0`, and shows order and spans.
fn shown<T: Debug>(result: &Result<T>) -> Option<String> {
    result.as_ref().ok().map(|value| format!("{value:?}"))
}

fn paths_agree<T: DeserializeOwned + Debug>(format: Format, text: &str) -> Result<T> {
    let result = read::<T>(format, text);
    let from_tree = on_tree::<T>(format, text);
    assert_eq!(shown(&result), shown(&from_tree), "{format}, tree: {text:?}");
    // A direct reader just gives up on what it cannot read, so a syntax error is the grammar's.
    if let (Err(error), Err(expected)) = (&result, &from_tree)
        && error.kind() == ErrorKind::Syntax
    {
        assert_eq!(error.to_string(), expected.to_string(), "{format}: {text:?}");
    }
    assert_eq!(
        shown(&result),
        shown(&with_deserializer::<T>(format, text)),
        "{format}, Deserializer: {text:?}"
    );
    result.inspect_err(|error| error_is_placed(error, text))
}

fn error_is_placed(error: &Error, text: &str) {
    assert!(error.line() > 0 && error.column() > 0, "{error} has no position in {text:?}");
    assert!(
        error.span().is_some_and(|span| text.get(span).is_some()),
        "{error} has a bad span in {text:?}"
    );
    assert!(!error.to_string().contains(char::is_control), "{error:?} is not one line");
    #[cfg(feature = "report")]
    assert!(error.report().to_string().starts_with(&error.severity().to_string()));
}

/// All paths agree on a text, and what it gives can be written and read again.
pub fn reading_holds(format: Format, text: &str) {
    let value = paths_agree::<Value>(format, text);
    let typed = paths_agree::<Typed<String>>(format, text);
    let _ = paths_agree::<Typed<Spanned<String>>>(format, text);
    let _ = paths_agree::<BTreeMap<Spanned<String>, Spanned<Value>>>(format, text);
    let ignored = paths_agree::<IgnoredAny>(format, text);
    // Such an integer is good text that only a float can hold.
    let is_huge = value.as_ref().is_err_and(|error| {
        error.kind() == ErrorKind::InvalidValue && is_huge_integer(&text[error.span().unwrap()])
    });
    assert!(is_huge || ignored.is_ok() == value.is_ok(), "{format}, ignored: {text:?}");
    checking_holds(format, text);
    formatting_holds(format, text);
    match format {
        Format::Para => steps_keep_data(text, &value),
        Format::Les => printing_holds(text),
        Format::Block => recovery_agrees(&block::recover::<Value>(text).errors, &value, text),
        Format::Heredoc => {
            recovery_agrees(&nesl::heredoc::recover::<Value>(text).errors, &value, text);
        }
        _ => {}
    }
    let Ok(value) = value else { return };
    // A `Value` has no leaves to parse and no calls to match with fields.
    if !matches!(format, Format::Block | Format::Heredoc)
        && (format != Format::Les || directly::<Value>(format, text).is_ok())
    {
        assert_eq!(
            shown(&typed),
            shown(&nesl::from_value::<Typed<String>>(value.clone())),
            "{format}, from_value: {text:?}"
        );
    }
    let options = Options::new().extensions(text.contains("#![enable("));
    match options.to_string(format, &value) {
        Ok(written) => {
            let again = directly::<Value>(format, &written).or_else(|error| {
                // Such a group may be a sequence out of order, which only the tree can tell.
                if format == Format::Para && starts_like_a_sequence(&value) {
                    read(format, &written)
                } else {
                    Err(error)
                }
            });
            assert_eq!(
                shown(&again),
                Some(format!("{value:?}")),
                "{format}: {text:?} as {written:?}"
            );
            assert_eq!(options.to_string(format, &again.unwrap()).unwrap(), written);
            assert_eq!(nesl::format(format, &written).unwrap(), written);
            assert!(
                nesl::check(format, &written).is_empty(),
                "{written}: {:?}",
                nesl::check(format, &written)
            );
        }
        Err(error) => panic!("{format} reads {text:?} but cannot write it: {error}"),
    }
}

/// Whether a literal is an integer that 128 bits cannot hold.
fn is_huge_integer(literal: &str) -> bool {
    let digits = literal.trim_start_matches('-').replace('_', "").to_lowercase();
    let (digits, radix) = match digits.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (&*digits, 10),
    };
    let digits: String = digits.chars().take_while(|c| c.is_digit(radix)).collect();
    let limit = if literal.starts_with('-') { i128::MIN.unsigned_abs() } else { u128::MAX };
    !digits.is_empty() && !u128::from_str_radix(&digits, radix).is_ok_and(|value| value <= limit)
}

/// Whether a value holds an object whose first key is one that Para gives a sequence's members.
fn starts_like_a_sequence(value: &Value) -> bool {
    let is_item_key = |key: &String| {
        key.strip_prefix('_').is_some_and(|rest| rest == "len" || rest.parse::<usize>().is_ok())
    };
    match value {
        Value::Array(items) => items.iter().any(starts_like_a_sequence),
        Value::Object(map) => {
            map.keys().next().is_some_and(is_item_key) || map.values().any(starts_like_a_sequence)
        }
        _ => false,
    }
}

/// Whether an error is about a damaged block, which `from_str` passes over if there is a good one.
fn may_be_passed_over(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::MisplacedMarker | ErrorKind::OrphanedClosingMarker)
}

/// Recovery has an error if the text does not load, and otherwise only those that are passed over.
fn recovery_agrees(errors: &[Error], value: &Result<Value>, text: &str) {
    match value {
        Ok(_) => assert!(errors.iter().all(may_be_passed_over), "{text:?}"),
        Err(_) => assert!(!errors.is_empty(), "{text:?}"),
    }
}

/// `check` finds an error exactly if the text does not load. With debug assertions, it also has the
/// syntax tree printed back.
pub fn checking_holds(format: Format, text: &str) {
    let mut errors = nesl::check(format, text);
    for error in &errors {
        error_is_placed(error, text);
    }
    assert!(errors.is_sorted_by_key(Error::line), "{text:?}");
    errors.retain(|error| error.severity() == Severity::Error);
    match read::<Value>(format, text) {
        Ok(_) => assert!(errors.iter().all(may_be_passed_over), "{format}: {text:?}: {errors:?}"),
        // Untyped, a call is two levels. As code, which `check` accepts, it is one.
        Err(first) if format == Format::Les && first.kind() == ErrorKind::Limit => {
            assert!(!errors.is_empty() || les::parse(text).is_ok(), "{text:?}");
        }
        // A misplaced marker, wherever it is, says why there is no block.
        Err(first) => assert!(
            first.kind() == ErrorKind::MultipleBlocks
                || (first.kind() == ErrorKind::MissingBlockWrapper && !errors.is_empty())
                || errors.first().is_some_and(|error| error.line() <= first.line()),
            "{format}: {text:?}: {first}, but {errors:?}"
        ),
    }
}

/// Formatting changes nothing but blanks, keeps the value, and does all its work in one run.
pub fn formatting_holds(format: Format, text: &str) {
    let value = read::<Value>(format, text);
    let formatted = match nesl::format(format, text) {
        Ok(formatted) => formatted,
        Err(error) if error.kind() == ErrorKind::Unsupported && value.is_ok() => {
            // Unindented, such a dot would itself be indentation.
            let at_dot = text.split(['\n', '\r']).any(|line| line.trim_start().starts_with('.'));
            return assert!(format == Format::Les && at_dot, "{format}: {text:?}: {error}");
        }
        Err(error) => return assert!(value.is_err(), "{format}: {text:?}: {error}"),
    };
    let ink = |text: &str| {
        text.replace(|c: char| c.is_ascii_whitespace() || (c == '.' && format == Format::Les), "")
    };
    assert_eq!(ink(&formatted), ink(text));
    if format == Format::Les {
        assert_eq!(les::parse(&formatted).ok(), les::parse(text).ok(), "{text:?} as {formatted:?}");
    } else {
        assert_eq!(
            shown(&read::<Value>(format, &formatted)),
            shown(&value),
            "{format}: {text:?} as {formatted:?}"
        );
    }
    assert_eq!(nesl::format(format, &formatted).unwrap(), formatted, "{format}: {text:?}");
}

fn steps_keep_data(text: &str, value: &Result<Value>) {
    for step in [nesl::para::bake, nesl::para::compress] {
        let result = step(text);
        assert_eq!(result.is_ok(), value.is_ok(), "{text:?}");
        let Ok(result) = result else { continue };
        assert_eq!(
            read::<Value>(Format::Para, &result).ok().as_ref(),
            value.as_ref().ok(),
            "{text:?} as {result:?}"
        );
        assert_eq!(step(&result).unwrap(), result, "{text:?}");
    }
}

fn printing_holds(text: &str) {
    match les::parse(text) {
        Ok(nodes) => nodes_print(&nodes),
        Err(error) => error_is_placed(&error, text),
    }
}

pub fn nodes_print(nodes: &[les::Node]) {
    // Printing may add parentheses, and each pair is a level.
    let roomy = Options::new().max_depth(1000);
    for notation in [Notation::Natural, Notation::Prefix] {
        let printed = les::print(nodes, notation);
        match les::parse_with(&printed, &roomy) {
            Ok(parsed) => assert_eq!(parsed, nodes, "{printed}"),
            Err(error) => panic!("{nodes:?} prints as {printed:?}: {error}"),
        }
    }
    let written = roomy.to_string(Format::Les, &BTreeMap::from([("k", nodes)])).unwrap();
    assert_eq!(roomy.format(Format::Les, &written).unwrap(), written);
    assert_eq!(
        roomy.from_str::<BTreeMap<String, Vec<les::Node>>>(Format::Les, &written).unwrap()["k"],
        nodes,
        "{written}"
    );
}

/// A stream cut into pieces of the given lengths finds what the iterator finds, in either form.
pub fn streaming_holds(text: &str, mut piece_len: impl FnMut() -> usize) {
    macro_rules! describe {
        ($found:expr) => {
            $found
                .map(|found| {
                    let block = found.map(|block| {
                        (
                            block.line(),
                            block.range(),
                            block.text().to_owned(),
                            block.recover::<Value>(),
                        )
                    });
                    format!("{:?}", block.map_err(|error| (error.span(), error)))
                })
                .collect::<Vec<_>>()
        };
    }
    macro_rules! compare {
        ($form:ident) => {
            let (mut stream, mut found, mut rest) =
                (nesl::$form::Stream::new(), Vec::new(), text.as_bytes());
            while !rest.is_empty() {
                let (piece, after) = rest.split_at(piece_len().clamp(1, rest.len()));
                found.extend(stream.feed(piece));
                rest = after;
            }
            found.extend(stream.finish());
            assert_eq!(
                describe!(found.into_iter()),
                describe!(nesl::$form::blocks(text)),
                "{text:?}"
            );
        };
    }
    compare!(block);
    compare!(heredoc);
}

/// Whatever the format can write, `update` can save into a text. Returns the new text, or the
/// refusal if it is one of those in the docs.
pub fn updating_holds(format: Format, text: &str, value: &Value) -> Option<Result<String>> {
    let old: Value = read(format, text).ok()?;
    assert_eq!(update(format, text, &old).unwrap(), text);
    let canonical = Options::new().to_string(format, value).ok()?;
    let updated = match update(format, text, value) {
        Ok(updated) => updated,
        Err(error) if is_documented(&error, format, text, [&old, value]) => {
            return Some(Err(error));
        }
        Err(error) => panic!("{format}: cannot save {value} into {text:?}: {error}"),
    };
    assert_eq!(
        read::<Value>(format, &updated).unwrap(),
        read::<Value>(format, &canonical).unwrap(),
        "{text:?} as {updated:?}"
    );
    Some(Ok(updated))
}

/// Whether "Saving" in `docs/limits.md` lists a refusal to save the new value over the old one. Each
/// limit has its kinds of error, and a condition on the input that does not depend on the error.
fn is_documented(refusal: &Error, format: Format, text: &str, [old, new]: [&Value; 2]) -> bool {
    use ErrorKind::{InvalidType, InvalidValue, Reference, Syntax, Unsupported};

    let ink: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    match (format, refusal.kind()) {
        (Format::Nesl | Format::Block, Syntax | Unsupported | ErrorKind::StringUnterminated)
            if text.contains('\r') && !text.contains('\n') && holds(new, &has_carriage_return) =>
        {
            true
        }
        (Format::Para, InvalidType) if ink.contains("->::") && holds(new, &is_wide_integer) => true,
        (Format::Para, Reference | InvalidType | InvalidValue) => has_inspection(&ink),
        (Format::Jspl | Format::Les, Syntax | Unsupported) if changes_an_operand(old, new) => true,
        (Format::Para | Format::Jspl, Unsupported) => {
            let [old, new] = [old, new].map(|root| at_path(root, refusal.segments()));
            old.zip(new).is_some_and(|(old, new)| reorders_keys(old, new))
        }
        _ => false,
    }
}

/// Whether `condition` holds for a value or for any value inside it.
fn holds(value: &Value, condition: &dyn Fn(&Value) -> bool) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| holds(item, condition)),
        Value::Object(map) => map.values().any(|member| holds(member, condition)),
        scalar => condition(scalar),
    }
}

fn has_carriage_return(scalar: &Value) -> bool {
    scalar.as_str().is_some_and(|text| text.contains('\r'))
}

fn is_wide_integer(scalar: &Value) -> bool {
    scalar.as_i64().is_some_and(|integer| i32::try_from(integer).is_err())
}

/// Whether a Para text without its blanks has a `?` that is no part of a type.
fn has_inspection(ink: &str) -> bool {
    let is_type = |before: &str| {
        ["int", "float", "string", "bool", "time"].iter().any(|it| before.ends_with(it))
    };
    ink.match_indices('?').any(|(at, _)| !is_type(&ink[..at]))
}

/// Whether two values differ under a key that is an operator.
fn changes_an_operand(old: &Value, new: &Value) -> bool {
    let is_operator = |key: &str| !key.chars().all(|c| c.is_alphanumeric() || c == '_');
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().any(|(key, before)| {
            let mut afterwards =
                new.iter().filter(|(other, _)| *other == key).map(|(_, after)| after);
            afterwards.any(|after| {
                after != before && (is_operator(key) || changes_an_operand(before, after))
            })
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).any(|(before, after)| changes_an_operand(before, after))
        }
        _ => false,
    }
}

fn at_path<'v>(root: &'v Value, path: &[Segment]) -> Option<&'v Value> {
    path.iter().try_fold(root, |value, segment| match segment {
        Segment::Key(key) => value.get(key),
        Segment::Index(index) => value.get(*index),
        _ => None,
    })
}

/// Whether the keys that two objects share have another order in the second.
fn reorders_keys(old: &Value, new: &Value) -> bool {
    let (Some(old), Some(new)) = (old.as_object(), new.as_object()) else { return false };
    let shared = |map: &Map, other: &Map| -> Vec<String> {
        map.keys().filter(|key| other.contains_key(key)).cloned().collect()
    };
    shared(old, new) != shared(new, old)
}
