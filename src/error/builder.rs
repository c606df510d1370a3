//! How an [`Error`] is created, and what is added to it as it unwinds.
//!
//! The `#[cold]` and `#[inline(never)]` methods are called from the inner loops of readers and
//! writers. Keeping them out of line keeps those loops small.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use super::location::Location;
use super::{Error, ErrorKind, Inner, Path, Phrase, Segment, format, path, words};

/// Constructors.
impl Error {
    /// An error that has no location, path or hint yet. `message` must be one line.
    ///
    /// A literal message survives [`redacted`](Self::redacted), and a `String` does not.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self::from_phrase(kind, Phrase::new(message.into()))
    }

    /// The body of [`Self::new`], which is compiled once for all types of message.
    #[inline(never)]
    fn from_phrase(kind: ErrorKind, message: Phrase) -> Self {
        Self(Box::new(Inner {
            kind,
            message,
            redacted_message: None,
            hint: None,
            fix: None,
            segments: Vec::new(),
            path: String::new(),
            file: None,
            location: None,
            related: None,
            expected: None,
            found: None,
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    /// An error about text at `span` that breaks its format's grammar.
    #[cold]
    #[inline(never)]
    pub(crate) fn syntax(span: Range<usize>, message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    /// A syntax error whose message quotes `text` and goes on with `predicate`, such as "is not a
    /// number". A redacted error keeps the predicate.
    #[cold]
    #[inline(never)]
    pub(crate) fn syntax_about(span: Range<usize>, text: &str, predicate: &'static str) -> Self {
        let message = format!("{} {predicate}", words::in_backticks(text));
        Self::syntax(span, message).redacted_as("this ", predicate)
    }

    /// An error about a value that a format cannot hold, or an operation that does not apply.
    #[cold]
    #[inline(never)]
    pub(crate) fn unsupported(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// The error with which a direct reader gives up on a document. The caller then reads the
    /// document through the tree, which gives either the value or the real error.
    #[cold]
    #[inline(never)]
    pub(crate) fn not_plain() -> Self {
        Self::new(ErrorKind::Syntax, "the value was not read to its end")
    }
}

/// The kind, the hint and the fix.
impl Error {
    /// Replaces the kind, which also decides whether this is an error or a warning.
    ///
    /// ```
    /// use nesl::{Error, ErrorKind};
    ///
    /// let error = Error::custom_at("port = 0", 7..8, "0 is no port");
    /// assert_eq!(error.with_kind(ErrorKind::InvalidValue).kind(), ErrorKind::InvalidValue);
    /// ```
    #[must_use]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Sets the likely fix in words, in place of any earlier hint.
    ///
    /// [`redacted`](Self::redacted) keeps a hint that is a `&'static str`. It drops a `String`, which
    /// may quote a value.
    ///
    /// ```
    /// let error = nesl::Error::custom_at("port = 0", 7..8, "0 is no port").with_hint("try 8080");
    /// assert_eq!(error.to_string(), "1:8: 0 is no port; try 8080");
    /// ```
    #[cold]
    #[inline(never)]
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<Cow<'static, str>>) -> Self {
        self.set_hint(hint.into());
        self
    }

    /// The body of [`Self::with_hint`], which is compiled once for all types of hint.
    #[inline(never)]
    pub(super) fn set_hint(&mut self, hint: Cow<'static, str>) {
        self.0.hint = Some(Phrase::new(hint).on_one_line());
    }

    /// Words the message for [`redacted`](Self::redacted), where the real one quotes a value. It is
    /// `start` and then `rest`, which as literals cannot hold one.
    pub(crate) fn redacted_as(mut self, start: &'static str, rest: &'static str) -> Self {
        self.0.redacted_message = Some([start, rest]);
        self
    }

    /// Vouches that the message and the present hint quote no value from the text, so that
    /// [`redacted`](Self::redacted) keeps them. They may name keys, and what the program itself
    /// supplies, such as a limit or the fields of a struct.
    #[cold]
    pub(crate) fn value_free(mut self) -> Self {
        self.0.message.is_value_free = true;
        if let Some(hint) = &mut self.0.hint {
            hint.is_value_free = true;
        }
        self
    }

    /// Sets the edit that fixes the error: replacing `span` by `text`. Tools apply such an edit, so
    /// it must be the only one that can be meant.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_fix(mut self, span: Range<usize>, text: impl Into<String>) -> Self {
        self.0.fix = Some((span, text.into()));
        self
    }

    /// Removes the fix, for an error whose surroundings show that it is not sure after all.
    pub(crate) fn without_fix(mut self) -> Self {
        self.0.fix = None;
        self
    }

    /// Replaces the hint by "did you mean …?" if `name` looks like a misspelling of one of `names`.
    #[cold]
    #[inline(never)]
    pub(crate) fn suggest_nearest<'a>(
        self,
        name: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        self.suggest(words::nearest(name, names))
    }

    /// The body of [`Self::suggest_nearest`], which is compiled once for all kinds of iterator.
    #[inline(never)]
    fn suggest(self, nearest: Option<&str>) -> Self {
        match nearest {
            Some(near) => self.with_hint(format!("did you mean {}?", words::in_backticks(near))),
            None => self,
        }
    }

    /// Applies methods that take `self` by value to an error that is only borrowed.
    #[cold]
    #[inline(never)]
    pub(crate) fn amend(&mut self, change: impl FnOnce(Self) -> Self) {
        let placeholder = Self::not_plain();
        let error = core::mem::replace(self, placeholder);
        *self = change(error);
    }
}

/// Spans.
impl Error {
    /// Sets the span unless the error has one, so that the innermost span wins as it unwinds.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, span: impl Into<Option<Range<usize>>>) -> Self {
        if self.0.location.is_none()
            && let Some(span) = span.into()
        {
            self.set_span(span);
        }
        self
    }

    #[inline(never)]
    fn set_span(&mut self, span: Range<usize>) {
        self.0.location = Some(Location::new(span));
    }

    /// Sets a second span that explains the error. `label` has to read well before "here" and
    /// before "at line 3", as "first declared" does.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_related(mut self, span: Range<usize>, label: &'static str) -> Self {
        self.0.related = Some((Location::new(span), label));
        self
    }

    /// The offset at which the span starts, or 0 without a span. Lists of errors are sorted by it.
    pub(crate) fn span_start(&self) -> usize {
        self.span().map_or(0, |span| span.start)
    }

    /// Moves the error to `span`, inside the value that it was about. `inner` is the path from that
    /// value to the new place.
    pub(crate) fn narrow_to(&mut self, span: Range<usize>, inner: &[Segment]) {
        self.set_span(span);
        for segment in inner {
            self.0.segments.push(segment.clone());
        }
        self.update_path();
    }

    /// Drops every span, for an error in a text that the crate made up and the user never sees.
    pub(crate) fn without_location(mut self) -> Self {
        self.0.location = None;
        self.0.related = None;
        self.0.fix = None;
        self
    }

    /// Returns `other` with the location of this error.
    pub(crate) fn replaced_by(mut self, mut other: Self) -> Self {
        core::mem::swap(&mut self.0.location, &mut other.0.location);
        other
    }
}

/// The path, which grows at its front as the error unwinds towards the root.
impl Error {
    /// Sets the path of the value that the error is about, in place of any earlier path.
    ///
    /// The path starts at the root. Inside `Deserialize` or `Serialize`, it starts at the current
    /// value, since the way there is put before it as the error is returned.
    ///
    /// ```
    /// let error = nesl::Error::custom_at("ports = [0]", 9..10, "0 is no port");
    /// assert_eq!(error.with_path("ports[0]".parse()?).to_string(), "1:10: ports[0]: 0 is no port");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    #[must_use]
    pub fn with_path(mut self, path: Path) -> Self {
        self.0.segments = path.into_segments();
        self.update_path();
        self
    }

    /// Puts the segments of `outer` before the path.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_path_prefix(self, outer: impl IntoIterator<Item = Segment>) -> Self {
        let mut outer = outer.into_iter();
        self.with_segments_before(&mut || outer.next())
    }

    /// The body of [`Self::with_path_prefix`], which is compiled once for all kinds of iterator. A
    /// `dyn Iterator` would have `nth` and more compiled for each of them, to fill its vtable.
    #[inline(never)]
    fn with_segments_before(mut self, next_outer: &mut dyn FnMut() -> Option<Segment>) -> Self {
        let mut inner = core::mem::take(&mut self.0.segments);
        while let Some(segment) = next_outer() {
            self.0.segments.push(segment);
        }
        self.0.segments.append(&mut inner);
        self.update_path();
        self
    }

    /// Puts a key before the path, as the error leaves the entry with that key.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_key(self, key: &str) -> Self {
        self.with_path_prefix(Some(key.into()))
    }

    /// Puts an index before the path, as the error leaves the item at that index.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_index(self, index: usize) -> Self {
        self.with_path_prefix(Some(index.into()))
    }

    /// Drops the first segment of the path, for a value that was wrapped in a container which the
    /// user never sees.
    pub(crate) fn without_first_segment(mut self) -> Self {
        if !self.0.segments.is_empty() {
            self.0.segments.remove(0);
            self.update_path();
        }
        self
    }

    /// Writes the text of the path again, to match the segments.
    #[inline(never)]
    fn update_path(&mut self) {
        self.0.path = path::abridged(&self.0.segments);
    }
}
