//! The public function that saves a changed value into a format's text.

/// Defines `update`, and gives the editing code the format's reader and writer.
/// [`entry_points`](super::entry_points) explains the arguments.
macro_rules! updating {
    ($module:literal, $sample:literal) => {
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
        /// Returns an error if `text` does not load as a `T`, if the format cannot represent a
        /// changed part, or if keys that `T` does not know could end up in the wrong item. The
        /// result is loaded again, and is refused too if it does not equal `value`.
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

            fn write(
                &self,
                input: $crate::ser::Input<'_>,
                options: &$crate::Options,
            ) -> $crate::Result<alloc::string::String> {
                write(input, options)
            }
        }
    };
}
pub(crate) use updating;
