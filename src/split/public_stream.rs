//! The public `Stream` and `Event` of both forms of blocks. `public.rs` has the other types, and says
//! why a macro defines them.
//!
//! The `feed` methods are generic, so a program that streams compiles the stream itself. The methods
//! that share their code are `#[inline]`, so that the library does not compile it a second time.

/// Defines `Stream` and `Event` for `block_types!`, whose documentation explains the arguments.
macro_rules! stream_types {
    (
        form: $form:ty,
        module: $module:literal,
        outside_error: $outside_error:literal,
        settings: $settings:literal,
        sample: $sample:literal,
    ) => {
        /// Finds blocks in bytes that arrive in pieces, such as a language model's reply.
        ///
        /// The text may be split anywhere, even inside a character. The stream finds the same
        /// blocks that [`blocks`] finds in the whole text, and returns each as soon as the line of
        /// its end marker has ended. It keeps only the open block and the current line in memory.
        ///
        /// After a damaged block, later ones may be held back until it is known that they are not
        /// quoted in one of its strings. That can take until [`finish`](Self::finish).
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
            #[doc = concat!("Creates a stream that uses the default ", $settings, ".")]
            #[inline]
            pub fn new() -> Self {
                Self::default()
            }

            #[doc = concat!("Uses the ", $settings, " in `options` instead of the default ones.")]
            ///
            /// ```
            /// let options = nesl::Options::new().max_input_size(10);
            #[doc = concat!("let mut stream = ", $module, "::Stream::new().with_options(&options);")]
            /// assert!(stream.feed("a line of more than ten bytes")[0].is_err());
            /// ```
            #[must_use]
            pub fn with_options(mut self, options: &$crate::Options) -> Self {
                self.0.options = options.clone();
                self
            }

            /// Takes the next piece of the text, and returns the blocks that it completes.
            ///
            /// # Errors
            ///
            /// The list holds an `Err` for each of these, after which the stream goes on:
            ///
            #[doc = concat!("- A mistake outside any block, such as ", $outside_error, ".")]
            /// - A block or line that is not UTF-8.
            /// - A block or line that is larger than
            ///   [`Options::max_input_size`](crate::Options::max_input_size).
            #[must_use]
            pub fn feed(
                &mut self,
                piece: impl AsRef<[u8]>,
            ) -> alloc::vec::Vec<$crate::Result<Block<alloc::string::String>>> {
                let mut found = Found::new();
                self.0.feed(piece.as_ref(), &mut found);
                found
            }

            /// Ends the text, and returns the blocks that were still waiting for more of it.
            ///
            /// That is a block whose end marker has no line break after it, or a block that was cut
            /// off. Reading a block that was cut off gives an error that says so.
            ///
            /// ```
            #[doc = concat!("let mut stream = ", $module, "::Stream::new();")]
            #[doc = concat!("assert!(stream.feed(", stringify!($sample), ").is_empty());")]
            ///
            /// let block = stream.finish().remove(0)?;
            /// assert_eq!(block.deserialize::<nesl::Value>()?["a"], "kept");
            /// # Ok::<(), nesl::Error>(())
            /// ```
            ///
            /// # Errors
            ///
            /// The list can hold the same errors as that of [`feed`](Self::feed).
            #[must_use]
            #[inline]
            pub fn finish(self) -> alloc::vec::Vec<$crate::Result<Block<alloc::string::String>>> {
                let mut found = Found::new();
                self.0.finish(&mut found);
                found
            }

            /// Takes the next piece of the text, and returns all that it reveals: prose, the start
            /// of a block, pieces of its strings, and what [`feed`](Self::feed) would return.
            ///
            /// Only text that may still turn out to be a marker is held back. Feed a stream either
            /// with this method or with `feed`, since that one drops the events of its pieces.
            ///
            /// ```
            #[doc = concat!("use ", $module, "::{Event, Stream};")]
            ///
            #[doc = concat!("let reply = format!(\"Sure.\\n{}\", ", stringify!($sample), ");")]
            /// let mut stream = Stream::new();
            /// let mut events = Vec::new();
            /// for piece in reply.as_bytes().chunks(4) {
            ///     events.extend(stream.feed_events(piece));
            /// }
            /// events.extend(stream.finish_events());
            ///
            /// let mut shown = String::new();
            /// for event in events {
            ///     match event {
            ///         Event::Text(text) | Event::Delta { text, .. } => shown += &text,
            ///         Event::End(block) => assert!(block.is_complete()),
            ///         _ => {}
            ///     }
            /// }
            /// assert_eq!(shown, "Sure.\nkept");
            /// ```
            ///
            /// # Errors
            ///
            /// Each error that `feed` would return is an [`Event::Error`].
            #[must_use]
            pub fn feed_events(&mut self, piece: impl AsRef<[u8]>) -> alloc::vec::Vec<Event> {
                let mut events = alloc::vec::Vec::new();
                self.0.feed(piece.as_ref(), &mut events);
                events
            }

            /// Ends the text, and returns the events for all that was held back.
            /// [`feed_events`](Self::feed_events) has an example.
            ///
            /// # Errors
            ///
            /// Each error that [`finish`](Self::finish) would return is an [`Event::Error`].
            #[must_use]
            #[inline]
            pub fn finish_events(self) -> alloc::vec::Vec<Event> {
                let mut events = alloc::vec::Vec::new();
                self.0.finish(&mut events);
                events
            }
        }

        /// Something that [`Stream::feed_events`] has found. Events come in the order of the text.
        #[derive(Debug)]
        #[non_exhaustive]
        pub enum Event {
            /// A piece of the text outside blocks, which includes damaged blocks and skipped
            /// sections. The pieces join to all the text that is not in a [`Block::range`].
            Text(alloc::string::String),
            /// A block starts. Its [`End`](Self::End) follows, or else an [`Error`](Self::Error) if
            /// the block is too large or is not UTF-8.
            Start {
                /// The number of the block's first line, counted from 1.
                line: usize,
            },
            /// A piece of a string in the open block, for showing progress.
            ///
            /// The pieces with one path join to the string that the finished block has there, and
            /// an empty string has none. A line that turns out to be faulty may have given pieces,
            /// and a repeated key gives those of each of its values. So act only on the block.
            Delta {
                /// Where the string is, written as in [`Error::path`](crate::Error::path) but never
                /// cut short.
                path: alloc::string::String,
                /// The piece, with any escapes resolved. It is never empty.
                text: alloc::string::String,
            },
            /// The open block has ended, or has been [cut off](Block::is_complete).
            End(Block<alloc::string::String>),
            /// One of the errors that [`Stream::feed`] lists.
            Error($crate::Error),
        }

        /// What `feed` and `finish` return.
        type Found = alloc::vec::Vec<$crate::Result<Block<alloc::string::String>>>;

        impl $crate::split::Sink<$form> for Found {
            const WANTS_PROGRESS: bool = false;

            #[inline]
            fn block(&mut self, block: $crate::split::Block<alloc::string::String, $form>) {
                self.push(Ok(Block(block)));
            }

            #[inline]
            fn error(&mut self, error: $crate::Error) {
                self.push(Err(error));
            }
        }

        /// Adjacent pieces are joined, so that a large piece of input gives few events.
        impl $crate::split::Sink<$form> for alloc::vec::Vec<Event> {
            const WANTS_PROGRESS: bool = true;

            #[inline]
            fn block(&mut self, block: $crate::split::Block<alloc::string::String, $form>) {
                self.push(Event::End(Block(block)));
            }

            #[inline]
            fn error(&mut self, error: $crate::Error) {
                self.push(Event::Error(error));
            }

            #[inline]
            fn start(&mut self, line: usize) {
                self.push(Event::Start { line });
            }

            #[inline]
            fn prose(&mut self, piece: &str) {
                match self.last_mut() {
                    Some(Event::Text(text)) => text.push_str(piece),
                    Some(_) => self.push(Event::Text(piece.into())),
                    None => *self = alloc::vec![Event::Text(piece.into())],
                }
            }

            #[inline]
            fn piece(&mut self, piece_path: &str, piece: &str) {
                let delta = || Event::Delta { path: piece_path.into(), text: piece.into() };
                match self.last_mut() {
                    _ if piece.is_empty() => {}
                    Some(Event::Delta { path, text }) if path == piece_path => text.push_str(piece),
                    Some(_) => self.push(delta()),
                    // Most calls give one event, and `push` would allocate room for four.
                    None => *self = alloc::vec![delta()],
                }
            }
        }
    };
}
pub(crate) use stream_types;
