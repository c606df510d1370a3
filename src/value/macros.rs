/// Builds a [`Value`](crate::Value) from JSON-like syntax, as serde_json's `json!` does.
///
/// A key is a string literal or an expression in parentheses. Any other value than `null`, an
/// array or an object is an expression whose type is `Serialize`.
///
/// ```
/// let (key, port) = ("port", 8000);
/// let value = nesl::value!({ "hosts": ["a", null, { "up": true }], (key): port + 80 });
/// assert_eq!(value.to_string(), r#"{"hosts":["a",null,{"up":true}],"port":8080}"#);
/// ```
///
/// # Panics
///
/// If [`to_value`](crate::to_value) refuses one of the expressions.
#[macro_export]
macro_rules! value {
    (null) => { $crate::Value::Null };
    ([$($items:tt)*]) => { $crate::value!(@items [] $($items)*) };
    ({$($entries:tt)*}) => { $crate::value!(@entries [] $($entries)*) };

    // A member of one token tree may be `null` or a container. Any other is an expression.
    (@items [$($done:expr,)*]) => {
        $crate::Value::Array(::core::convert::From::from([$($done),*]))
    };
    (@items [$($done:expr,)*] $item:tt $(, $($rest:tt)*)?) => {
        $crate::value!(@items [$($done,)* $crate::value!($item),] $($($rest)*)?)
    };
    (@items [$($done:expr,)*] $item:expr $(, $($rest:tt)*)?) => {
        $crate::value!(@items [$($done,)* $crate::value!($item),] $($($rest)*)?)
    };
    (@entries []) => { $crate::Value::Object($crate::Map::new()) };
    (@entries [$($key:tt: $done:expr,)*]) => {{
        let mut map = $crate::Map::new();
        $(map.insert(::core::convert::Into::into($key), $done);)*
        $crate::Value::Object(map)
    }};
    (@entries [$($done:tt)*] $key:tt: $value:tt $(, $($rest:tt)*)?) => {
        $crate::value!(@entries [$($done)* $key: $crate::value!($value),] $($($rest)*)?)
    };
    (@entries [$($done:tt)*] $key:tt: $value:expr $(, $($rest:tt)*)?) => {
        $crate::value!(@entries [$($done)* $key: $crate::value!($value),] $($($rest)*)?)
    };

    ($other:expr) => { $crate::to_value(&$other).unwrap() };
}
