//! The [`Writer`] that NESL, JSPL and LES share. Each of them supplies a [`Style`].
//!
//! The root object has no braces, and each entry has its own line. An array stays on one line if it
//! has only simple scalars and fits, and otherwise each item has its own line:
//!
//! ```text
//! ports = [80, 443]
//! servers = [
//!     {
//!         name = :web
//!     }
//! ]
//! ```
//!
//! The writer cannot look ahead. So it starts every array *inline*, on one line, and breaks it into
//! lines as soon as that proves wrong. Only the innermost container can be inline, and it is broken
//! at most once, so no text is moved twice.

use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

use super::{FIRST_CAPACITY, PrintCode, Scalar, TextWriter, Writer};
use crate::error::Result;
use crate::scan::push_spaces;
use crate::settings::{Extensions, Options};

/// What stands between the items of an inline array, in every style.
const INLINE_SEPARATOR: &str = ", ";

/// How one format spells the parts of the layout that [`Nested`] writes.
pub(crate) trait Style {
    /// The format's [`Writer::NAME`].
    const NAME: &'static str;
    /// The format's [`Writer::EXTENSIBLE`].
    const EXTENSIBLE: bool = false;
    /// The format's [`Writer::UNIQUE_KEYS`].
    const UNIQUE_KEYS: bool = false;
    /// The format's [`Writer::CODE`].
    const CODE: Option<PrintCode> = None;

    /// How many spaces a level has, unless the options say otherwise.
    const INDENT: usize;
    /// What follows each entry, and a root that is not an object, such as the `;` of LES.
    const TERMINATOR: &'static str = "";
    /// What stands between items that have their own lines, before the line end.
    const SEPARATOR: &'static str;

    /// Appends the line that turns the format's extensions on.
    fn enable(_out: &mut String) {}

    /// Whether the format can write `key` with these extensions so that it reads back the same.
    fn can_spell_key(_key: &str, _: Extensions) -> bool {
        true
    }

    /// Appends a key and what joins it to its value, such as `port = `.
    fn key(out: &mut String, key: &str, extensions: Extensions);

    /// Appends a scalar and returns `true`. `inline` says whether it is an item of an inline array.
    ///
    /// For a string after which nothing may follow on its line, this must instead append nothing
    /// and return `false`. The string then goes to [`Self::long_string`].
    fn scalar(out: &mut String, scalar: Scalar<'_>, inline: bool) -> bool;

    /// Appends a string that [`Self::scalar`] has declined. The current line is indented by `indent`
    /// spaces, and a level has `unit` of them.
    fn long_string(_out: &mut String, _text: &str, _indent: usize, _unit: usize) {}
}

/// The writer for the style `S`.
pub(crate) struct Nested<S> {
    page: Page,
    style: PhantomData<S>,
}

/// The text and its layout, which are handled alike in every style.
struct Page {
    out: String,
    /// The style's [`Style::SEPARATOR`].
    separator: &'static str,
    /// How many spaces stand before each member of the innermost container.
    indent: usize,
    /// How many spaces one level has.
    indent_unit: usize,
    /// How many characters the line of an inline array may have.
    max_width: usize,
    extensions: Extensions,
    /// How many containers are open. A root object stays counted until `finish`.
    depth: usize,
    /// Where the current line starts in `out`.
    line_start: usize,
    /// Whether the innermost container is an array that is still on one line.
    inline: bool,
    /// How far the characters of the inline array's line have been counted.
    counted: CharCount,
    /// Where each item of the inline array starts in `out`.
    item_starts: Vec<usize>,
    /// Holds the items of an array while it is being broken into lines.
    scratch: String,
}

/// How many `chars` the current line has before the offset `end` of the text.
struct CharCount {
    end: usize,
    chars: usize,
}

/// The state of one open container.
pub(crate) struct Frame {
    /// How many entries or items have been started.
    members: usize,
    /// Whether the container has brackets, as all but the root object do.
    has_brackets: bool,
    /// The length of the text before the last entry, to which `retract` returns.
    len_before_entry: usize,
}

impl Page {
    /// Starts a document after the lines in `out`.
    fn new(out: String, indent_unit: usize, separator: &'static str, options: &Options) -> Self {
        let line_start = out.len();

        Self {
            out,
            separator,
            indent: 0,
            indent_unit,
            max_width: options.width,
            extensions: options.extensions,
            depth: 0,
            line_start,
            inline: false,
            counted: CharCount { end: 0, chars: 0 },
            item_starts: Vec::new(),
            scratch: String::new(),
        }
    }

    /// Ends the line, and indents the next one.
    #[inline(always)]
    fn newline(&mut self) {
        self.out.push('\n');
        self.line_start = self.out.len();
        push_spaces(&mut self.out, self.indent);
    }

    /// Starts a container with the bracket `opener`, or the root object with none.
    #[inline(always)]
    fn open(&mut self, opener: Option<char>) -> Frame {
        // An array that holds a container does not stay on one line.
        if self.inline {
            self.break_inline_array();
        }
        if let Some(opener) = opener {
            self.out.push(opener);
            self.indent += self.indent_unit;
        }
        self.depth += 1;
        Frame { members: 0, has_brackets: opener.is_some(), len_before_entry: 0 }
    }

    /// Whether the line of the inline array would be too long with `more` characters.
    #[inline]
    fn would_overflow(&mut self, more: usize) -> bool {
        // A line has no more characters than bytes, so a short one need not be counted.
        let line_len = self.out.len() - self.line_start;
        line_len + more > self.max_width && self.count_line_chars() + more > self.max_width
    }

    /// How many characters the line of the inline array has. This is asked for each item, so it
    /// counts only the text that is new, and the total time stays linear.
    fn count_line_chars(&mut self) -> usize {
        self.counted.chars += self.out[self.counted.end..].chars().count();
        self.counted.end = self.out.len();
        self.counted.chars
    }

    /// Gives each item of the inline array its own line. The last item may have no text yet:
    ///
    /// ```text
    /// ports = [80, 443        ports = [
    ///                             80
    ///                             443
    /// ```
    fn break_inline_array(&mut self) {
        debug_assert!(self.inline);
        self.inline = false;
        let Some(&first_start) = self.item_starts.first() else { return };

        // An array of objects is broken before its first item has any text, so nothing has to move.
        if first_start == self.out.len() && self.item_starts.len() == 1 {
            self.newline();
            return;
        }

        self.scratch.clear();
        self.scratch.push_str(&self.out[first_start..]);
        self.out.truncate(first_start);

        for index in 0..self.item_starts.len() {
            self.newline();
            let start = self.item_starts[index] - first_start;
            match self.item_starts.get(index + 1) {
                Some(next_start) => {
                    let end = next_start - first_start - INLINE_SEPARATOR.len();
                    self.out.push_str(&self.scratch[start..end]);
                    self.out.push_str(self.separator);
                }
                None => self.out.push_str(&self.scratch[start..]),
            }
        }
    }
}

impl<S: Style> Writer for Nested<S> {
    type Frame = Frame;

    const NAME: &'static str = S::NAME;
    const EXTENSIBLE: bool = S::EXTENSIBLE;
    const UNIQUE_KEYS: bool = S::UNIQUE_KEYS;
    const CODE: Option<PrintCode> = S::CODE;

    fn new(options: &Options) -> Self {
        let mut out = String::with_capacity(FIRST_CAPACITY);
        if options.extensions.announced {
            S::enable(&mut out);
        }
        let indent_unit = options.indent.unwrap_or(S::INDENT);
        Self { page: Page::new(out, indent_unit, S::SEPARATOR, options), style: PhantomData }
    }

    #[inline]
    fn has_null(&self) -> bool {
        !S::EXTENSIBLE || self.page.extensions.null
    }

    #[inline(always)]
    fn can_spell_key(&self, key: &str) -> bool {
        S::can_spell_key(key, self.page.extensions)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        let page = &mut self.page;
        let is_written = S::scalar(&mut page.out, scalar, page.inline);
        if !is_written && let Scalar::Str(text) = scalar {
            // A long string takes the rest of its line, so no `,` or `]` could follow it.
            if page.inline {
                page.break_inline_array();
            }
            S::long_string(&mut page.out, text, page.indent, page.indent_unit);
        }
        Ok(())
    }

    #[inline]
    fn open_map(&mut self) -> Frame {
        let opener = if self.page.depth == 0 { None } else { Some('{') };
        self.page.open(opener)
    }

    #[inline(always)]
    fn key(&mut self, frame: &mut Frame, key: &str) {
        let page = &mut self.page;
        frame.len_before_entry = page.out.len();

        // An entry is ended by the next key, or else by the end of its object.
        if frame.members > 0 {
            page.out.push_str(S::TERMINATOR);
        }
        // The first entry of the root object is at the start of a line already.
        if frame.members > 0 || frame.has_brackets {
            page.newline();
        }

        frame.members += 1;
        S::key(&mut page.out, key, page.extensions);
    }

    #[inline]
    fn retract(&mut self, frame: &mut Frame) {
        self.page.out.truncate(frame.len_before_entry);
        frame.members -= 1;
    }

    #[inline]
    fn close_map(&mut self, frame: Frame) -> Result<()> {
        let page = &mut self.page;
        let has_entries = frame.members > 0;
        if has_entries {
            page.out.push_str(S::TERMINATOR);
        }

        if frame.has_brackets {
            page.indent -= page.indent_unit;
            if has_entries {
                page.newline();
            }
            page.out.push('}');
            page.depth -= 1;
        } else if has_entries {
            page.out.push('\n');
        }
        Ok(())
    }

    #[inline]
    fn open_seq(&mut self) -> Frame {
        let page = &mut self.page;
        let frame = page.open(Some('['));
        page.inline = true;
        page.item_starts.clear();
        page.counted = CharCount { end: page.line_start, chars: 0 };
        frame
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) {
        let page = &mut self.page;
        // However short the item is, it brings a separator, and the closer must still fit.
        if page.inline && frame.members > 0 && page.would_overflow(", ]".len()) {
            page.break_inline_array();
        }

        if page.inline {
            if frame.members > 0 {
                page.out.push_str(INLINE_SEPARATOR);
            }
            page.item_starts.push(page.out.len());
        } else {
            // An array is inline up to its first item, so this item is not the first.
            page.out.push_str(S::SEPARATOR);
            page.newline();
        }
        frame.members += 1;
    }

    #[inline]
    fn close_seq(&mut self, frame: Frame) {
        let page = &mut self.page;
        let closer_len = "]".len() + S::TERMINATOR.len();
        if page.inline && frame.members > 0 && page.would_overflow(closer_len) {
            page.break_inline_array();
        }

        page.indent -= page.indent_unit;
        if !page.inline {
            page.newline();
        }
        page.out.push(']');

        // An array around this one was broken when this one opened.
        page.inline = false;
        page.depth -= 1;
    }

    fn finish(&mut self) {
        let page = &mut self.page;
        // A root object is still counted, and has ended its last line itpage.
        let root_is_object = page.depth > 0;
        if !root_is_object {
            page.out.push_str(S::TERMINATOR);
            page.out.push('\n');
        }

        // If another document follows, the sink will have taken this one's text.
        page.depth = 0;
        page.line_start = 0;
    }
}

impl<S: Style> TextWriter for Nested<S> {
    #[inline]
    fn text(&mut self) -> &mut String {
        &mut self.page.out
    }

    #[cfg(feature = "std")]
    #[inline]
    fn is_flushable(&self) -> bool {
        !self.page.inline
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use serde::Serialize;

    use super::{Extensions, Nested, Options, Scalar, Style};
    use crate::ser::{Input, emit, to_string};

    /// A style that writes scalars bare, so that only the layout shows.
    struct Bare;

    impl Style for Bare {
        const NAME: &'static str = "the test format";
        const INDENT: usize = 1;
        const SEPARATOR: &'static str = ",";

        fn key(out: &mut String, key: &str, _: Extensions) {
            out.extend([key, ": "]);
        }

        fn scalar(out: &mut String, scalar: Scalar<'_>, _: bool) -> bool {
            scalar.push_bare(out);
            true
        }
    }

    fn written(value: impl Serialize, width: usize) -> String {
        to_string::<Nested<Bare>>(Input::Live(&emit(&value)), &Options::new().width(width)).unwrap()
    }

    #[test]
    fn an_array_stays_inline_up_to_the_width_in_characters() {
        assert_eq!(written(["ää", "öö"], 8), "[ää, öö]\n");
        assert_eq!(written(["ää", "öö"], 7), "[\n ää,\n öö\n]\n");
    }

    #[test]
    fn a_container_breaks_the_array_around_it() {
        assert_eq!(written((1, 2, [3, 4], 5), 80), "[\n 1,\n 2,\n [3, 4],\n 5\n]\n");
    }
}
