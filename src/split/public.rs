//! The public functions and types that both forms of blocks have.
//!
//! They are thin wrappers around the generic types of this folder. A macro defines them, so that
//! each module has types of its own, whose signatures do not show the private trait `Form`.

/// Defines `blocks`, `recover`, `Block` and `Blocks` in the module of one form of blocks, and
/// through `stream_types!` also `Stream` and `Event`.
///
/// Only `form`, the type that implements [`Form`](super::Form), affects the code. The other
/// arguments fill in the documentation:
///
/// - `module` is the module's public path.
/// - `first_line` is what the line that starts a block is called.
/// - `outside_error` is an example of an error outside any block, as a noun phrase.
/// - `settings` names what [`Options`](crate::Options) can change about the form.
/// - `sample` is a block whose one entry is `a` with the value `kept`, without a final line end.
/// - `faulty_sample` is such a block with one more line, whose error has the code `faulty_code`.
macro_rules! block_types {
    (
        form: $form:ty,
        module: $module:literal,
        first_line: $first_line:literal,
        outside_error: $outside_error:literal,
        settings: $settings:literal,
        sample: $sample:literal,
        faulty_sample: $faulty_sample:literal,
        faulty_code: $faulty_code:literal,
    ) => {
        pub use $crate::split::Recovered;

        /// Returns an iterator over the blocks of a text.
        ///
        /// Each block is read on its own, so an error in one does not affect the others. For a text
        /// that is only prose, the iterator is empty.
        ///
        /// ```
        /// #[derive(serde::Serialize, serde::Deserialize)]
        /// struct Wait { seconds: u8 }
        ///
        #[doc = concat!("let block = ", $module, "::to_string(&Wait { seconds: 30 })?;")]
        /// let reply = format!("First\n{block}and then\n{block}");
        /// let mut total = 0;
        #[doc = concat!("for block in ", $module, "::blocks(&reply) {")]
        ///     total += block?.deserialize::<Wait>()?.seconds;
        /// }
        /// assert_eq!(total, 60);
        /// # Ok::<(), nesl::Error>(())
        /// ```
        ///
        /// # Errors
        ///
        /// The iterator yields an `Err` for each mistake outside any block, such as
        #[doc = concat!($outside_error, ",")]
        /// and then goes on. A mistake inside a block is reported when that block is read.
        pub fn blocks(text: &str) -> Blocks<'_> {
            Blocks($crate::split::Blocks::new(text, &$crate::settings::DEFAULTS))
        }

        /// Reads a text that has one block, skipping the block's faulty lines.
        ///
        /// The result holds the value that the good lines give, and an error for each line that was
        /// skipped. It also holds an error if the text has no block, or more than one.
        ///
        /// ```
        #[doc = concat!("let text = ", stringify!($faulty_sample), ";")]
        #[doc = concat!("let recovered = ", $module, "::recover::<nesl::Value>(text);")]
        /// assert_eq!(recovered.value.unwrap()["a"], "kept");
        #[doc = concat!("assert_eq!(recovered.errors[0].kind().as_str(), \"", $faulty_code, "\");")]
        /// ```
        pub fn recover<'de, T: serde::Deserialize<'de>>(text: &'de str) -> Recovered<T> {
            blocks(text).recover()
        }

        /// A block that has been found but not yet read.
        ///
        /// A block from [`blocks`] borrows its text, and a block from a [`Stream`] owns it. In both
        /// cases, the positions in its errors and spans are those of the whole text.
        ///
        /// ```
        #[doc = concat!("let written = ", stringify!($sample), ";")]
        /// let reply = format!("Sure.\n{written}\nDone.");
        #[doc = concat!("let block = ", $module, "::blocks(&reply).next().unwrap()?;")]
        ///
        /// assert_eq!(block.line(), 2);
        /// assert_eq!(block.text(), written);
        /// assert_eq!(&reply[block.range()], written);
        /// assert_eq!(block.deserialize::<nesl::Value>()?["a"], "kept");
        /// assert!(block.recover::<nesl::Value>().errors.is_empty());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        #[derive(Clone, Debug)]
        pub struct Block<Text>($crate::split::Block<Text, $form>);

        impl<Text: AsRef<str>> Block<Text> {
            #[doc = concat!("Returns the line number of the block's ", $first_line, ", counted from 1.")]
            pub fn line(&self) -> usize {
                self.0.line()
            }

            /// Returns the block's byte range in the whole text.
            ///
            #[doc = concat!("The range starts with the line of the ", $first_line, ".")]
            /// Its last line is that of the end marker, without the line break. Prose on those two
            /// lines is left out. A block that has no end marker runs up to the line that cuts it
            /// off, or to the end of the text.
            pub fn range(&self) -> core::ops::Range<usize> {
                self.0.range()
            }

            /// Returns the block as it is written, which is the text in [`range`](Self::range).
            pub fn text(&self) -> &str {
                self.0.text()
            }

            /// Returns whether the block's end marker has arrived.
            ///
            /// A block without one was cut off by the next block or by the end of the text, and
            /// reading it gives an error. A complete block can still have errors of other kinds.
            ///
            /// ```
            #[doc = concat!("let text = ", stringify!($sample), ";")]
            #[doc = concat!("assert!(", $module, "::blocks(text).next().unwrap()?.is_complete());")]
            ///
            /// let (cut_off, _end_marker) = text.rsplit_once('\n').unwrap();
            #[doc = concat!("assert!(!", $module, "::blocks(cut_off).next().unwrap()?.is_complete());")]
            /// # Ok::<(), nesl::Error>(())
            /// ```
            pub fn is_complete(&self) -> bool {
                self.0.is_complete()
            }
        }

        impl<'de> Block<&'de str> {
            /// Reads the block as a `T`, whose strings may borrow from the whole text.
            ///
            /// # Errors
            ///
            /// Returns the first error in the block, or an error if its value does not fit `T`.
            pub fn deserialize<T: serde::Deserialize<'de>>(&self) -> $crate::Result<T> {
                self.0.deserialize(self.0.text)
            }

            /// Reads the block's good lines as a `T`, and reports the lines that it skips.
            pub fn recover<T: serde::Deserialize<'de>>(&self) -> Recovered<T> {
                self.0.recover(self.0.text)
            }
        }

        impl Block<alloc::string::String> {
            /// Reads the block as a `T`, whose strings may borrow from the block.
            ///
            /// # Errors
            ///
            /// Returns the first error in the block, or an error if its value does not fit `T`.
            pub fn deserialize<'de, T: serde::Deserialize<'de>>(&'de self) -> $crate::Result<T> {
                self.0.deserialize(&self.0.text)
            }

            /// Reads the block's good lines as a `T`, and reports the lines that it skips.
            pub fn recover<'de, T: serde::Deserialize<'de>>(&'de self) -> Recovered<T> {
                self.0.recover(&self.0.text)
            }
        }

        /// An iterator over the blocks of a text. The function [`blocks`] creates it.
        #[derive(Clone)]
        pub struct Blocks<'de>($crate::split::Blocks<'de, $form>);

        impl<'de> Blocks<'de> {
            #[doc = concat!("Uses the ", $settings, " in `options` instead of the default ones.")]
            ///
            /// ```
            #[doc = concat!("let text = ", stringify!($sample), ";")]
            /// let options = nesl::Options::new().max_block_string_size(3);
            #[doc = concat!("let mut blocks = ", $module, "::blocks(text).with_options(&options);")]
            /// assert!(blocks.next().unwrap()?.deserialize::<nesl::Value>().is_err());
            /// # Ok::<(), nesl::Error>(())
            /// ```
            #[must_use]
            pub fn with_options(mut self, options: &$crate::Options) -> Self {
                self.0.options = options.clone();
                self
            }

            /// Reads every block, skipping faulty lines.
            ///
            /// The result lists the values of the blocks that gave one, and the errors of the whole
            /// text. A text without any block gives an error.
            ///
            /// ```
            #[doc = concat!("let good = ", stringify!($sample), ";")]
            #[doc = concat!("let faulty = ", stringify!($faulty_sample), ";")]
            /// let reply = format!("{good}\n{faulty}");
            ///
            #[doc = concat!("let recovered = ", $module, "::blocks(&reply).recover_all::<nesl::Value>();")]
            /// assert_eq!(recovered.value.unwrap().len(), 2);
            /// assert_eq!(recovered.errors.len(), 1);
            /// ```
            pub fn recover_all<T: serde::Deserialize<'de>>(self) -> Recovered<alloc::vec::Vec<T>> {
                self.0.recover_all()
            }

            /// Reads the first block, skipping faulty lines, as the function [`recover`] does.
            ///
            /// Each further block is reported as an error, and is not read.
            pub fn recover<T: serde::Deserialize<'de>>(self) -> Recovered<T> {
                self.0.recover()
            }
        }

        impl<'de> Iterator for Blocks<'de> {
            type Item = $crate::Result<Block<&'de str>>;

            fn next(&mut self) -> Option<Self::Item> {
                let found = self.0.find_next()?;
                Some(found.map(Block).map_err(|fault| fault.error))
            }
        }

        impl core::fmt::Debug for Blocks<'_> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Blocks").finish_non_exhaustive()
            }
        }

        impl core::iter::FusedIterator for Blocks<'_> {}

        $crate::split::stream_types! {
            form: $form,
            module: $module,
            outside_error: $outside_error,
            settings: $settings,
            sample: $sample,
        }
    };
}
pub(crate) use block_types;
