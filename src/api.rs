//! The public functions and types that every format has, written once.

use crate::de::Source;
use crate::ser::TextWriter;

/// A format: its readers and its writer.
pub(crate) trait Syntax: Source {
    type Writer: TextWriter;
}

/// Defines the entry points of a format. `$sample` is the canonical text of a struct whose one
/// field `port` is 8080, for the examples.
macro_rules! entry_points {
    ($syntax:ty, $writer:ty, $name:literal, $module:literal, $sample:literal) => {
        impl $crate::api::Syntax for $syntax {
            type Writer = $writer;
        }

        #[doc = concat!("Reads a `T` from ", $name, ". Its strings may borrow from `text`.")]
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_str(text)?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        #[doc = concat!("If the text is not valid ", $name, ", does not fit `T`, or passes a limit of")]
        /// [`Options`](crate::Options).
        pub fn from_str<'de, T: serde::Deserialize<'de>>(text: &'de str) -> $crate::Result<T> {
            $crate::de::entry::from_str::<$syntax, T>(text, &$crate::Options::new())
        }

        #[doc = concat!("Reads a `T` from ", $name, " in UTF-8. Its strings may borrow from `bytes`.")]
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_slice(text.as_bytes())?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// As for [`from_str`], and if the bytes are not UTF-8.
        pub fn from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            from_str($crate::input::text(bytes)?)
        }

        #[doc = concat!("Reads a `T` from all the ", $name, " that `reader` has, in UTF-8 or in")]
        /// UTF-16 with a byte-order mark. The reader needs no buffer.
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_reader(text.as_bytes())?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// As for [`from_slice`], and if the reader fails or has more than 256 MiB.
        #[cfg(feature = "std")]
        pub fn from_reader<R, T>(reader: R) -> $crate::Result<T>
        where
            R: std::io::Read,
            T: serde::de::DeserializeOwned,
        {
            from_str(&$crate::Options::new().read_text(reader)?)
        }

        #[doc = concat!("Writes a value as canonical ", $name, ".")]
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("assert_eq!(", $module, "::to_string(&Server { port: 8080 })?, text);")]
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// If the format cannot hold a part of the value. The error has its path and the way out.
        pub fn to_string<T>(value: &T) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + ?Sized,
        {
            $crate::ser::to_string::<$writer, T>(
                value,
                &$crate::Options::new(),
            )
        }

        #[doc = concat!("Writes a value as canonical ", $name, " in UTF-8.")]
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("assert_eq!(", $module, "::to_vec(&Server { port: 8080 })?, text.as_bytes());")]
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// As for [`to_string`].
        pub fn to_vec<T: serde::Serialize + ?Sized>(value: &T) -> $crate::Result<alloc::vec::Vec<u8>> {
            to_string(value).map(alloc::string::String::into_bytes)
        }

        #[doc = concat!("Writes a value as canonical ", $name, " to `writer`, in pieces of 64 KiB.")]
        /// The writer needs no buffer, and is not flushed.
        ///
        #[doc = $crate::api::example!($sample)]
        /// let mut file = Vec::new();
        #[doc = concat!($module, "::to_writer(&mut file, &Server { port: 8080 })?;")]
        /// assert_eq!(file, text.as_bytes());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// As for [`to_string`], and if the writer fails. Earlier pieces have been written by then.
        #[cfg(feature = "std")]
        pub fn to_writer<W, T>(mut writer: W, value: &T) -> $crate::Result<()>
        where
            W: std::io::Write,
            T: serde::Serialize + ?Sized,
        {
            $crate::ser::to_writer::<$writer, T>(
                &mut writer,
                value,
                &$crate::Options::new(),
            )
        }

        #[doc = concat!("A serde `Deserializer` of ", $name, ", for seeds and for adapters such as")]
        /// serde_ignored, serde_path_to_error and serde_transcode.
        ///
        /// It checks the whole text before it gives out a value, so [`from_str`] is faster.
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("let mut deserializer = ", $module, "::Deserializer::from_str(text);")]
        /// let server: Server = serde_path_to_error::deserialize(&mut deserializer)?;
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), serde_path_to_error::Error<nesl::Error>>(())
        /// ```
        #[derive(Debug)]
        pub struct Deserializer<'de> {
            input: $crate::input::Input<'de>,
            options: $crate::Options,
        }

        impl<'de> Deserializer<'de> {
            /// Reads from text.
            #[expect(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
            pub fn from_str(text: &'de str) -> Self {
                Self { input: $crate::input::Input::Text(text), options: $crate::Options::new() }
            }

            /// Reads from UTF-8.
            pub fn from_slice(bytes: &'de [u8]) -> Self {
                Self { input: $crate::input::Input::Bytes(bytes), options: $crate::Options::new() }
            }

            /// Uses other limits and switches than the defaults.
            #[must_use]
            pub fn with_options(self, options: &$crate::Options) -> Self {
                Self { options: options.clone(), ..self }
            }

            /// Checks that the text is one whole document. A successful read has shown that
            /// already; this is for code that calls it out of habit from serde_json.
            ///
            /// # Errors
            ///
            /// If the text is not valid.
            pub fn end(&mut self) -> $crate::Result<()> {
                $crate::de::entry::Path::<$syntax>::choose(self.input.text()?, &self.options).map(drop)
            }
        }

        const _: () = {
            use $crate::de::entry::{Path, deserializer_methods, from_parsed};

            macro_rules! run {
                ($self:ident, $de:ident => $read:expr) => {{
                    let (text, options) = ($self.input.text()?, &$self.options);
                    match Path::<$syntax>::choose(text, options)? {
                        Path::Direct(mut de) => de
                            .root(|$de| $read)
                            .map_err(|error| Path::<$syntax>::explain(text, options, error)),
                        Path::Parsed(reader) => {
                            from_parsed::<$syntax, _>(reader, text, options, |$de| $read)
                        }
                    }
                }};
            }

            impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
                type Error = $crate::Error;

                deserializer_methods!(run);
            }
        };

        #[doc = concat!("A serde `Serializer` of canonical ", $name, ". The text is complete in the")]
        /// writer as soon as the root value has been serialized.
        ///
        #[doc = $crate::api::example!($sample)]
        #[doc = concat!("let mut serializer = ", $module, "::Serializer::new(Vec::new());")]
        /// let mut json = serde_json::Deserializer::from_str(r#"{"port": 8080}"#);
        /// serde_transcode::transcode(&mut json, &mut serializer)?;
        /// assert_eq!(serializer.into_inner(), text.as_bytes());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        #[cfg(feature = "std")]
        pub struct Serializer<W>(
            $crate::ser::Ser<$writer, $crate::ser::Io<W>>,
        );

        #[cfg(feature = "std")]
        impl<W: std::io::Write> Serializer<W> {
            /// Writes to `writer`.
            pub fn new(writer: W) -> Self {
                Self($crate::ser::Ser::new($crate::ser::Io(writer), &$crate::Options::new()))
            }

            /// Uses other limits and switches than the defaults.
            #[must_use]
            pub fn with_options(self, options: &$crate::Options) -> Self {
                Self($crate::ser::Ser::new(self.0.sink, options))
            }

            /// Gives the writer back.
            pub fn into_inner(self) -> W {
                self.0.sink.0
            }
        }

        #[cfg(feature = "std")]
        impl<'a, W: std::io::Write> serde::Serializer for &'a mut Serializer<W> {
            $crate::ser::public::serializer_methods!(
                &'a mut $crate::ser::Ser<$writer, $crate::ser::Io<W>>
            );
        }
    };
}
pub(crate) use entry_points;

/// The first lines of an example.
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
