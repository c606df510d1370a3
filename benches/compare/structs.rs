/// Declares data types briefly.
macro_rules! structs {
    ($($(#[$attr:meta])* $name:ident $(<$string:ident>)? { $($field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Debug, PartialEq, serde_derive::Serialize, serde_derive::Deserialize)]
        #[serde(deny_unknown_fields)]
        $(#[$attr])*
        pub struct $name $(<$string>)? { $(pub $field: $type),* }
    )*};
}
pub(crate) use structs;
