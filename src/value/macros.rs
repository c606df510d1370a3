//! The `value!` macro.
//!
//! The rules that start with `@` are internal. They take one member at a time from the input and
//! append its expression to the list in brackets, until the input is empty:
//!
//! ```text
//! value!([null, 1 + 2])
//! value!(@items [] null, 1 + 2)
//! value!(@items [value!(null),] 1 + 2)
//! value!(@items [value!(null), value!(1 + 2),])
//! ```

/// Builds a [`Value`](crate::Value) from JSON-like syntax, as serde_json's `json!` does.
///
/// A key is a string literal or an expression in parentheses. A value is `null`, an array, an
/// object, or any expression whose type implements `Serialize`.
///
/// ```
/// let key = "port";
/// let port = 8000;
/// let value = nesl::value!({ "hosts": ["a", null, { "up": true }], (key): port + 80 });
/// assert_eq!(value.to_string(), r#"{"hosts":["a",null,{"up":true}],"port":8080}"#);
/// ```
///
/// # Panics
///
/// Panics if [`to_value`](crate::to_value) refuses one of the expressions.
#[macro_export]
macro_rules! value {
    (null) => { $crate::Value::Null };
    ([$($items:tt)*]) => { $crate::value!(@items [] $($items)*) };
    ({$($entries:tt)*}) => { $crate::value!(@entries [] $($entries)*) };

    // No items are left.
    (@items [$($done:expr,)*]) => {
        $crate::Value::Array(::core::convert::From::from([$($done),*]))
    };
    // An item of one token tree may be `null` or a container, which `expr` would make opaque.
    (@items [$($done:expr,)*] $item:tt $(, $($rest:tt)*)?) => {
        $crate::value!(@items [$($done,)* $crate::value!($item),] $($($rest)*)?)
    };
    // Any longer item is an expression.
    (@items [$($done:expr,)*] $item:expr $(, $($rest:tt)*)?) => {
        $crate::value!(@items [$($done,)* $crate::value!($item),] $($($rest)*)?)
    };

    // No entries are left. An empty object has its own rule, which avoids an unused `mut`.
    (@entries []) => { $crate::Value::Object($crate::Map::new()) };
    (@entries [$($key:tt: $done:expr,)*]) => {{
        let mut map = $crate::Map::new();
        $(map.insert(::core::convert::Into::into($key), $done);)*
        $crate::Value::Object(map)
    }};
    // As with items, a value of one token tree is tried before an expression.
    (@entries [$($done:tt)*] $key:tt: $value:tt $(, $($rest:tt)*)?) => {
        $crate::value!(@entries [$($done)* $key: $crate::value!($value),] $($($rest)*)?)
    };
    (@entries [$($done:tt)*] $key:tt: $value:expr $(, $($rest:tt)*)?) => {
        $crate::value!(@entries [$($done)* $key: $crate::value!($value),] $($($rest)*)?)
    };

    ($other:expr) => { $crate::to_value(&$other).unwrap() };
}
