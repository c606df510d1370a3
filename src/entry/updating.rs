//! The public functions that save a changed value into a format's text.

/// Defines `update` and `update_changes`, and gives the editing code the format's reader and writer.
/// [`entry_points`](super::entry_points) explains the arguments.
macro_rules! updating {
    ($module:literal, $sample:literal) => {
        /// Rewrites `text` so that it loads as `value`, and changes no more than that takes.
        ///
        /// Comments, layout and the spelling of unchanged values stay. So do keys that `T` does not
        /// know, and references that still give the right value. A member takes its own text with
        /// it when it moves, also to another key or another list. A default that the text leaves
        /// out is written only if it has changed.
        ///
        /// If `value` has been merged from several sources, use [`update_changes`]. This function
        /// would write the values of all of them into `text`.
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
        /// changed part, or if keys that `T` does not know could end up in the wrong member. The
        /// result is loaded again, and is refused too if it does not equal `value`.
        pub fn update<T>(text: &str, value: &T) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + serde::de::DeserializeOwned,
        {
            $crate::edit::update(&Language, text, value, &$crate::settings::DEFAULTS)
        }

        /// Saves into `text` only what differs between `before` and `after`.
        ///
        /// This is for a value that has been merged from several layers, of which `text` is one. The
        /// text need not load as a `T`. What the other layers have given stays out of it, unless
        /// `after` changes it. The text is edited as by [`update`].
        ///
        #[doc = $crate::entry::example!($sample)]
        /// // Another layer has overridden the text's port.
        /// let before = Server { port: 9000 };
        #[doc = concat!("assert_eq!(", $module, "::update_changes(text, &before, &before)?, text);")]
        ///
        #[doc = concat!("let saved = ", $module, "::update_changes(text, &before, &Server { port: 443 })?;")]
        /// assert_eq!(saved, text.replace("8080", "443"));
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// Returns an error if `text` is not valid, or if the format cannot represent a changed
        /// part. A change is refused if it cannot be made in this text alone: a changed list has to
        /// be there as `before` has it, and a removed key has to be there too.
        pub fn update_changes<T>(
            text: &str,
            before: &T,
            after: &T,
        ) -> $crate::Result<alloc::string::String>
        where
            T: serde::Serialize + ?Sized,
        {
            $crate::edit::update_changes(&Language, text, before, after, &$crate::settings::DEFAULTS)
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
