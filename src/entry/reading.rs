//! The public functions and the `Deserializer` through which a format is read.

/// Defines `from_str`, `from_slice`, `from_reader` and `Deserializer`.
/// [`entry_points`](super::entry_points) explains the arguments.
macro_rules! reading {
    ($name:literal, $module:literal, $sample:literal, $(#[$from_str_doc:meta])*) => {
        #[doc = concat!("Deserializes a `T` from a string of ", $name, ". The value may borrow from `text`.")]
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
        #[doc = concat!("Returns an error if the text is not valid ", $name, ", does not fit `T`, or exceeds")]
        /// one of the default limits of [`Options`](crate::Options).
        pub fn from_str<'de, T: serde::Deserialize<'de>>(text: &'de str) -> $crate::Result<T> {
            let runs = $crate::de::load::Runs::MayRepeat;
            $crate::de::load::from_str(&SOURCE, text, &$crate::settings::DEFAULTS, runs)
        }

        #[doc = concat!("Deserializes a `T` from the UTF-8 bytes of ", $name, " text. The value may borrow from `bytes`.")]
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_slice(text.as_bytes())?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// Returns an error if the bytes are not UTF-8, or for any reason that [`from_str`] does.
        pub fn from_slice<'de, T: serde::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            from_str($crate::scan::encoding::text(bytes)?)
        }

        #[doc = concat!("Deserializes a `T` from a reader of ", $name, " text.")]
        ///
        /// The reader is read to its end in large pieces, so it does not need to be buffered. The
        /// text may be UTF-8, or UTF-16 with a byte-order mark.
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let server: Server = ", $module, "::from_reader(text.as_bytes())?;")]
        /// assert_eq!(server.port, 8080);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// Returns an error if the reader fails or yields more than 256 MiB, or for any reason that
        /// [`from_slice`] does.
        #[cfg(feature = "std")]
        pub fn from_reader<R, T>(reader: R) -> $crate::Result<T>
        where
            R: std::io::Read,
            T: serde::de::DeserializeOwned,
        {
            let options = &$crate::settings::DEFAULTS;
            let text = options.read_text(reader)?;
            $crate::de::load::from_str(&SOURCE, &text, options, $crate::de::load::Runs::Once)
        }

        #[doc = concat!("A serde `Deserializer` that reads ", $name, ".")]
        ///
        /// Use it with a `DeserializeSeed`, or with an adapter such as serde_ignored,
        /// serde_path_to_error or serde_transcode.
        ///
        /// NESL without references is read in one pass, so a visitor may be given the values before
        /// a syntax error. Any other text is checked first, which makes [`from_str`] faster.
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
            loan: Option<$crate::de::Loan>,
        }

        impl<'de> Deserializer<'de> {
            /// Creates a deserializer that reads a string.
            #[expect(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
            pub fn from_str(text: &'de str) -> Self {
                let input = $crate::scan::encoding::RawInput::Text(text);
                Self { input, options: $crate::Options::new(), loan: None }
            }

            /// Creates a deserializer that reads UTF-8 bytes. If they are not UTF-8, the error
            /// comes when a value is deserialized.
            pub fn from_slice(bytes: &'de [u8]) -> Self {
                let input = $crate::scan::encoding::RawInput::Bytes(bytes);
                Self { input, options: $crate::Options::new(), loan: None }
            }

            /// Replaces the default limits and switches with `options`.
            #[must_use]
            pub fn with_options(self, options: &$crate::Options) -> Self {
                Self { options: options.clone(), ..self }
            }

            /// Checks that the text is one whole document.
            ///
            /// Deserializing a value checks this already, so the call is never needed. It exists
            /// so that code which was written for serde_json works unchanged.
            ///
            /// # Errors
            ///
            /// Returns an error if the text is not valid.
            pub fn end(&mut self) -> $crate::Result<()> {
                SOURCE.validate(self.input.text()?, &self.options)
            }
        }

        // The unnamed constant keeps the imports and the macro out of the format's module.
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
    };
}
pub(crate) use reading;
