//! The public functions and types that every format has, such as `from_str` and `Serializer`.
//!
//! They differ only in the format that they name, so they are written once, as macros. Each
//! format's `mod.rs` calls [`entry_points`], and so gets its own documentation and its own doctests.

mod reading;
mod updating;
mod writing;

pub(crate) use reading::reading;
pub(crate) use updating::updating;
pub(crate) use writing::writing;

/// Defines the entry points of a format, and its `Language`. The calling module must have a
/// `static SOURCE`, which says how the format is read.
///
/// - `name` is the format's name in the documentation. It has to fit sentences such as "the text
///   is not valid NESL" and "a string of canonical NESL".
/// - `module` is the public path of the calling module, which the examples use.
/// - `writer` is the format's [`TextWriter`](crate::ser::TextWriter).
/// - `sample` is the canonical text of a struct whose one field, `port`, is 8080.
/// - The doc comment on `from_str` becomes the part of that function's documentation that is
///   special to the format.
macro_rules! entry_points {
    (
        name: $name:literal,
        module: $module:literal,
        writer: $writer:ty,
        sample: $sample:literal,
        $(#[$from_str_doc:meta])*
        from_str,
    ) => {
        /// The type on which this format implements the traits of checking, formatting and editing.
        pub(crate) struct Language;

        $crate::entry::reading!($name, $module, $sample, $(#[$from_str_doc])*);
        $crate::entry::writing!($name, $module, $sample, $writer);
        $crate::entry::updating!($module, $sample);
    };
}
pub(crate) use entry_points;

/// Opens the code block of an example, and defines the type `Server` and the string `text` in it.
/// The caller adds its own lines and closes the block.
macro_rules! example {
    ($sample:literal) => {
        concat!(
            "```\n",
            "#[derive(serde::Serialize, serde::Deserialize)]\n",
            "struct Server { port: u16 }\n\n",
            "let text = ",
            stringify!($sample),
            ";",
        )
    };
}
pub(crate) use example;
