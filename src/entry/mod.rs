//! The public functions and types that every format has, written once.

/// Defines the entry points of a format, in a module that has its `SOURCE` and `Language`. `$runs`
/// says how often a type is read. `$sample` is the canonical text of a struct whose one
/// field `port` is 8080, for the examples.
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

        // These two are not generic, so that the writer is compiled here and not in the user's crate.
        #[inline(never)]
        pub(crate) fn write(input: $crate::ser::Input<'_>, options: &$crate::Options) -> $crate::Result<alloc::string::String> {
            $crate::ser::to_string::<$writer>(input, options)
        }

        #[cfg(feature = "std")]
        #[inline(never)]
        pub(crate) fn write_to(
            input: $crate::ser::Input<'_>,
            output: &mut dyn std::io::Write,
            options: &$crate::Options,
        ) -> $crate::Result<()> {
            $crate::ser::write::<$writer, _>(input, $crate::ser::Io(output), options).map(drop)
        }

        #[doc = concat!("Reads a `T` from ", $name, ". Its strings may borrow from `text`.")]
        ///
        $(#[$from_str_doc])*
        ///
        #[doc = $crate::entry::example!($sample)]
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
            let runs = $crate::de::load::Runs::MayRepeat;
            $crate::de::load::from_str(&SOURCE, text, &$crate::settings::DEFAULTS, runs)
        }

        #[doc = concat!("Reads a `T` from ", $name, " in UTF-8. Its strings may borrow from `bytes`.")]
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_slice(text.as_bytes())?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// As for [`from_str`], and if the bytes are not UTF-8.
        pub fn from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            from_str($crate::scan::encoding::text(bytes)?)
        }

        #[doc = concat!("Reads a `T` from all the ", $name, " that `reader` has, in UTF-8 or in")]
        /// UTF-16 with a byte-order mark. The reader needs no buffer.
        ///
        #[doc = $crate::entry::example!($sample)]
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
            let (options, runs) = (&$crate::settings::DEFAULTS, $crate::de::load::Runs::Once);
            $crate::de::load::from_str(&SOURCE, &options.read_text(reader)?, options, runs)
        }

        #[doc = concat!("Writes a value as canonical ", $name, ".")]
        ///
        #[doc = $crate::entry::example!($sample)]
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
            write($crate::ser::Input::Live(&$crate::ser::emit(value)), &$crate::settings::DEFAULTS)
        }

        #[doc = concat!("Writes a value as canonical ", $name, " in UTF-8.")]
        ///
        #[doc = $crate::entry::example!($sample)]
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
        #[doc = $crate::entry::example!($sample)]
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
            let emit = $crate::ser::emit(value);
            write_to($crate::ser::Input::Live(&emit), &mut writer, &$crate::settings::DEFAULTS)
        }

        /// Rewrites `text` so that it loads as `value`, and changes no more than that takes.
        ///
        /// Comments, layout and the spelling of unchanged values stay. So do keys that `T` does not
        /// know, and references that still give the right value. An item of a list takes its own
        /// text with it when it moves. A default that the text leaves out is written only if it has
        /// changed.
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let saved = ", $module, "::update(text, &Server { port: 443 })?;")]
        /// assert_eq!(saved, text.replace("8080", "443"));
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// If `text` does not load as a `T`, if the format cannot hold a changed part, if keys that
        /// `T` does not know could end up in the wrong item, or if the result would not read back
        /// equal to `value`, which is checked.
        pub fn update<T>(text: &str, value: &T) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + serde::de::DeserializeOwned,
        {
            $crate::edit::update(&Language, text, value, &$crate::settings::DEFAULTS)
        }

        impl $crate::edit::Codec for Language {
            fn source(&self) -> &'static $crate::de::Source {
                &SOURCE
            }

            fn write(&self, input: $crate::ser::Input<'_>, options: &$crate::Options) -> $crate::Result<alloc::string::String> {
                write(input, options)
            }
        }

        #[doc = concat!("A serde `Deserializer` of ", $name, ", for seeds and for adapters such as")]
        /// serde_ignored, serde_path_to_error and serde_transcode.
        ///
        /// It checks the whole text before it gives out a value, so [`from_str`] is faster.
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let mut deserializer = ", $module, "::Deserializer::from_str(text);")]
        /// let server: Server = serde_path_to_error::deserialize(&mut deserializer)?;
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), serde_path_to_error::Error<nesl::Error>>(())
        /// ```
        #[derive(Debug)]
        pub struct Deserializer<'de> {
            input: $crate::scan::encoding::RawInput<'de>,
            options: $crate::Options,
            loan: Option<$crate::error::rejections::Loan>,
        }

        impl<'de> Deserializer<'de> {
            /// Reads from text.
            #[expect(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
            pub fn from_str(text: &'de str) -> Self {
                let input = $crate::scan::encoding::RawInput::Text(text);
                Self { input, options: $crate::Options::new(), loan: None }
            }

            /// Reads from UTF-8.
            pub fn from_slice(bytes: &'de [u8]) -> Self {
                let input = $crate::scan::encoding::RawInput::Bytes(bytes);
                Self { input, options: $crate::Options::new(), loan: None }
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
                SOURCE.validate(self.input.text()?, &self.options)
            }
        }

        const _: () = {
            use $crate::de::load::{deserializer_methods, keep_once};

            macro_rules! run {
                ($self:ident, $read:expr) => {
                    keep_once($read, |read| {
                        SOURCE.load_once($self.input.text()?, &$self.options, &mut $self.loan, read)
                    })
                };
            }

            impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
                type Error = $crate::Error;

                deserializer_methods!(run);
            }
        };

        #[doc = concat!("A serde `Serializer` of canonical ", $name, ". The text is complete in the")]
        /// writer as soon as the root value has been serialized. After an error it takes nothing more.
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let mut serializer = ", $module, "::Serializer::new(Vec::new());")]
        /// let mut json = serde_json::Deserializer::from_str(r#"{"port": 8080}"#);
        /// serde_transcode::transcode(&mut json, &mut serializer)?;
        /// assert_eq!(serializer.into_inner(), text.as_bytes());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        #[cfg(feature = "std")]
        pub struct Serializer<W>(
            $crate::ser::Driver<$writer, $crate::ser::Io<W>>,
        );

        #[cfg(feature = "std")]
        impl<W: std::io::Write> Serializer<W> {
            /// Writes to `writer`.
            pub fn new(writer: W) -> Self {
                Self($crate::ser::Driver::new($crate::ser::Io(writer), &$crate::Options::new()))
            }

            /// Uses other limits and switches than the defaults.
            #[must_use]
            pub fn with_options(self, options: &$crate::Options) -> Self {
                Self($crate::ser::Driver::new(self.0.sink, options))
            }

            /// Gives the writer back.
            pub fn into_inner(self) -> W {
                self.0.sink.0
            }
        }

        #[cfg(feature = "std")]
        impl<'a, W: std::io::Write> serde::Serializer for &'a mut Serializer<W> {
            $crate::ser::serializer_methods!('a);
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
