//! The public functions and the `Serializer` through which a format is written.

/// Defines `to_string`, `to_vec`, `to_writer` and `Serializer`.
/// [`entry_points`](super::entry_points) explains the arguments.
macro_rules! writing {
    ($name:literal, $module:literal, $sample:literal, $writer:ty) => {
        /// Writes a value to a string. It is not generic, so that the format's writer is compiled
        /// in this crate and not in the user's.
        #[inline(never)]
        pub(crate) fn write(
            input: $crate::ser::Input<'_>,
            options: &$crate::Options,
        ) -> $crate::Result<alloc::string::String> {
            $crate::ser::to_string::<$writer>(input, options)
        }

        /// Writes a value to `output`. Like `write`, it is not generic for the sake of build time.
        #[cfg(feature = "std")]
        #[inline(never)]
        pub(crate) fn write_to(
            input: $crate::ser::Input<'_>,
            output: &mut dyn std::io::Write,
            options: &$crate::Options,
        ) -> $crate::Result<()> {
            $crate::ser::to_writer::<$writer>(input, output, options)
        }

        #[doc = concat!("Serializes a value as a string of canonical ", $name, ".")]
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("assert_eq!(", $module, "::to_string(&Server { port: 8080 })?, text);")]
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// Returns an error if the format cannot represent some part of the value. The error has
        /// the path of that part, and its hint says what to do instead.
        pub fn to_string<T>(value: &T) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + ?Sized,
        {
            let emit = $crate::ser::emit(value);
            write($crate::ser::Input::Live(&emit), &$crate::settings::DEFAULTS)
        }

        #[doc = concat!("Serializes a value as the UTF-8 bytes of canonical ", $name, ".")]
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("assert_eq!(", $module, "::to_vec(&Server { port: 8080 })?, text.as_bytes());")]
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// Returns an error for any reason that [`to_string`] does.
        pub fn to_vec<T>(value: &T) -> $crate::Result<alloc::vec::Vec<u8>>
        where
            T: serde::Serialize + ?Sized,
        {
            to_string(value).map(alloc::string::String::into_bytes)
        }

        #[doc = concat!("Serializes a value as canonical ", $name, " into a writer.")]
        ///
        /// The text is written in pieces of 64 KiB, so the writer does not need to be buffered. It
        /// is not flushed.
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
        /// Returns an error if the writer fails, or for any reason that [`to_string`] does. Part of
        /// the text may have been written by then.
        #[cfg(feature = "std")]
        pub fn to_writer<W, T>(mut writer: W, value: &T) -> $crate::Result<()>
        where
            W: std::io::Write,
            T: serde::Serialize + ?Sized,
        {
            let emit = $crate::ser::emit(value);
            write_to($crate::ser::Input::Live(&emit), &mut writer, &$crate::settings::DEFAULTS)
        }

        #[doc = concat!("A serde `Serializer` that writes canonical ", $name, ".")]
        ///
        /// The writer has the complete text as soon as the root value has been serialized. After
        /// an error, the serializer refuses any further value.
        ///
        #[doc = $crate::entry::example!($sample)]
        #[doc = concat!("let mut serializer = ", $module, "::Serializer::new(Vec::new());")]
        /// let mut json = serde_json::Deserializer::from_str(r#"{"port": 8080}"#);
        /// serde_transcode::transcode(&mut json, &mut serializer)?;
        /// assert_eq!(serializer.into_inner(), text.as_bytes());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        #[cfg(feature = "std")]
        pub struct Serializer<W>($crate::ser::Driver<$writer, $crate::ser::Io<W>>);

        #[cfg(feature = "std")]
        impl<W: std::io::Write> Serializer<W> {
            /// Creates a serializer that writes to `writer`.
            pub fn new(writer: W) -> Self {
                Self($crate::ser::Driver::new($crate::ser::Io(writer), &$crate::Options::new()))
            }

            /// Replaces the default limits and switches with `options`.
            #[must_use]
            pub fn with_options(self, options: &$crate::Options) -> Self {
                Self($crate::ser::Driver::new(self.0.sink, options))
            }

            /// Returns the writer that this serializer was created with.
            pub fn into_inner(self) -> W {
                self.0.sink.0
            }
        }

        /// Does not show the writer, so that it need not implement `Debug`.
        #[cfg(feature = "std")]
        impl<W> core::fmt::Debug for Serializer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Serializer").finish_non_exhaustive()
            }
        }

        #[cfg(feature = "std")]
        impl<'a, W: std::io::Write> serde::Serializer for &'a mut Serializer<W> {
            $crate::ser::serializer_methods!('a);
        }
    };
}
pub(crate) use writing;
