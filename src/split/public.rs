//! The public functions and types that both forms of blocks have.

/// Defines them for a [`Form`](super::Form) in the module `$module`. `$broken` is a block with the
/// good entry `a` and one line with the error `$code`.
macro_rules! block_types {
    ($form:ty, $module:literal, $broken:literal, $code:literal) => {
        pub use $crate::split::Recovered;

        /// Finds all blocks of a text. Each is read on its own, so one that is broken costs no other.
        ///
        /// An `Err` is a fault outside any block, such as a marker that is not where it has to be.
        /// A text without markers gives nothing.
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
        pub fn blocks(text: &str) -> Blocks<'_> {
            Blocks($crate::split::Blocks::new(text, &$crate::settings::DEFAULTS))
        }

        /// Reads the one block of a text from its good lines, and reports all others.
        ///
        /// ```
        #[doc = concat!("let text = ", stringify!($broken), ";")]
        #[doc = concat!("let recovered = ", $module, "::recover::<nesl::Value>(text);")]
        /// assert_eq!(recovered.value.unwrap()["a"], "kept");
        #[doc = concat!("assert_eq!(recovered.errors[0].kind().as_str(), \"", $code, "\");")]
        /// ```
        pub fn recover<'de, T: serde::Deserialize<'de>>(text: &'de str) -> Recovered<T> {
            blocks(text).recover()
        }

        /// One block, found but not yet read. It borrows its text, or owns it if it comes from a
        /// [`Stream`]. Positions in its errors and spans are those of the whole text.
        #[derive(Clone, Debug)]
        pub struct Block<Text>($crate::split::Block<Text, $form>);

        impl<Text: AsRef<str>> Block<Text> {
            /// The line that starts the block, counted from 1.
            pub fn line(&self) -> usize {
                self.0.line()
            }

            /// The bytes from that line up to the line end of the end marker, or up to what cuts
            /// the block off.
            pub fn range(&self) -> core::ops::Range<usize> {
                self.0.range()
            }

            /// The text in that range.
            pub fn text(&self) -> &str {
                self.0.text()
            }
        }

        impl<'de> Block<&'de str> {
            /// Reads the block strictly. Strings may borrow from the text.
            ///
            /// # Errors
            ///
            /// On the block's first fault, or if it does not fit `T`.
            pub fn deserialize<T: serde::Deserialize<'de>>(&self) -> $crate::Result<T> {
                self.0.deserialize(self.0.text)
            }

            /// Reads the block, skipping faulty lines.
            pub fn recover<T: serde::Deserialize<'de>>(&self) -> Recovered<T> {
                self.0.recover(self.0.text)
            }
        }

        impl Block<alloc::string::String> {
            /// Reads the block strictly. Strings may borrow from the block.
            ///
            /// # Errors
            ///
            /// On the block's first fault, or if it does not fit `T`.
            pub fn deserialize<'de, T: serde::Deserialize<'de>>(&'de self) -> $crate::Result<T> {
                self.0.deserialize(&self.0.text)
            }

            /// Reads the block, skipping faulty lines.
            pub fn recover<'de, T: serde::Deserialize<'de>>(&'de self) -> Recovered<T> {
                self.0.recover(&self.0.text)
            }
        }

        /// An iterator over the blocks of a text. See [`blocks`].
        #[derive(Clone)]
        pub struct Blocks<'de>($crate::split::Blocks<'de, $form>);

        impl<'de> Blocks<'de> {
            /// Uses other markers and limits than the defaults.
            #[must_use]
            pub fn with_options(mut self, options: &$crate::Options) -> Self {
                self.0.options = options.clone();
                self
            }

            /// Reads every block with recovery. The value holds those that gave one. The errors are
            /// those of the whole text, and a text without any block is one.
            pub fn recover_all<T: serde::Deserialize<'de>>(self) -> Recovered<alloc::vec::Vec<T>> {
                self.0.recover_all()
            }

            /// Reads the text's one block with recovery. Any further block is an error, and is not read.
            pub fn recover<T: serde::Deserialize<'de>>(self) -> Recovered<T> {
                self.0.recover()
            }
        }

        impl<'de> Iterator for Blocks<'de> {
            type Item = $crate::Result<Block<&'de str>>;

            fn next(&mut self) -> Option<Self::Item> {
                Some(self.0.find()?.map(Block).map_err(|fault| fault.error))
            }
        }

        impl core::iter::FusedIterator for Blocks<'_> {}

        /// Finds blocks in bytes that arrive in pieces, such as a language model's reply.
        ///
        /// Pieces may be split anywhere, even inside a character, and give what [`blocks`] gives for
        /// the whole text. A block comes out as soon as the line of its end marker has ended. The
        /// stream holds only the open block and the current line.
        ///
        /// ```
        /// #[derive(serde::Serialize, serde::Deserialize)]
        /// struct Wait { seconds: u8 }
        ///
        #[doc = concat!("let block = ", $module, "::to_string(&Wait { seconds: 30 })?;")]
        #[doc = concat!("let mut stream = ", $module, "::Stream::new();")]
        /// assert!(stream.feed(format!("Sure.\n{}", &block[..20])).is_empty());
        ///
        /// let found = stream.feed(&block[20..]).remove(0)?;
        /// assert_eq!((found.line(), found.deserialize::<Wait>()?.seconds), (2, 30));
        /// assert!(stream.finish().is_empty());
        /// # Ok::<(), nesl::Error>(())
        /// ```
        #[derive(Debug, Default)]
        pub struct Stream($crate::split::Stream<$form>);

        impl Stream {
            /// A stream with the default markers and limits.
            pub fn new() -> Self {
                Self::default()
            }

            /// Uses other markers and limits than the defaults.
            #[must_use]
            pub fn with_options(mut self, options: &$crate::Options) -> Self {
                self.0.options = options.clone();
                self
            }

            /// Takes the next piece, and returns the blocks that it completes. Errors are faults
            /// outside any block, text that is not UTF-8, and a block or line that passes the limit
            /// on input.
            #[must_use]
            pub fn feed(
                &mut self,
                piece: impl AsRef<[u8]>,
            ) -> alloc::vec::Vec<$crate::Result<Block<alloc::string::String>>> {
                self.0.feed(piece.as_ref()).into_iter().map(|found| found.map(Block)).collect()
            }

            /// Ends the text, and returns the block whose last line had not ended or that was cut
            /// off. Reading a block that was cut off gives an error that says so.
            #[must_use]
            pub fn finish(self) -> alloc::vec::Vec<$crate::Result<Block<alloc::string::String>>> {
                self.0.finish().into_iter().map(|found| found.map(Block)).collect()
            }
        }
    };
}
pub(crate) use block_types;
