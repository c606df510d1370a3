//! The layout that NESL, JSPL and LES share: a root object without braces, one entry a line, and
//! arrays of scalars on one line where they fit.

use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

use super::{FIRST_CAPACITY, PrintCode, Scalar, TextWriter, Writer};
use crate::error::Result;
use crate::scan::push_spaces;
use crate::settings::{Extensions, Options};

/// How a format spells the parts of that layout.
pub(crate) trait Style {
    const NAME: &'static str;
    const EXTENSIBLE: bool = false;
    const UNIQUE_KEYS: bool = false;
    const CODE: Option<PrintCode> = None;

    const INDENT: usize;
    /// Follows each entry, and a root that is no object.
    const TERMINATOR: &'static str = "";
    /// Stands between items on lines of their own.
    const SEPARATOR: &'static str;

    /// Appends the line that turns extensions on.
    fn enable(_out: &mut String) {}

    fn can_spell_key(_key: &str, _: Extensions) -> bool {
        true
    }

    /// Appends a key and what joins it to its value.
    fn key(out: &mut String, key: &str, extensions: Extensions);

    /// Appends a scalar, which may be `inline` in an array, and says whether more may follow on its line.
    fn scalar(out: &mut String, scalar: Scalar<'_>, inline: bool) -> bool;

    /// Appends a string for which `scalar` said no, and appended nothing.
    fn long_string(_out: &mut String, _text: &str, _indent: usize, _unit: usize) {}
}

pub(crate) struct Nested<S> {
    out: String,
    /// The indentation of the open container's members.
    indent: usize,
    /// The width of one level, and of a line.
    unit: usize,
    width: usize,
    extensions: Extensions,
    open: usize,
    line_start: usize,
    /// The innermost container is an array that is still on one line.
    inline: bool,
    /// Up to where its line has been counted, and how many characters that has.
    counted: (usize, usize),
    /// Where its items start.
    starts: Vec<usize>,
    scratch: String,
    style: PhantomData<S>,
}

pub(crate) struct Frame {
    members: usize,
    braced: bool,
    /// The length of the text before the last key.
    before_key: usize,
}

impl<S: Style> Nested<S> {
    #[inline(always)]
    fn newline(&mut self) {
        self.out.push('\n');
        self.line_start = self.out.len();
        push_spaces(&mut self.out, self.indent);
    }

    #[inline(always)]
    fn open(&mut self, opener: Option<char>) -> Frame {
        if self.inline {
            self.break_lines();
        }
        if let Some(opener) = opener {
            self.out.push(opener);
            self.indent += self.unit;
        }
        self.open += 1;
        Frame { members: 0, braced: opener.is_some(), before_key: 0 }
    }

    #[inline(always)]
    fn close(&mut self, closer: char, own_line: bool) {
        self.indent -= self.unit;
        if own_line {
            self.newline();
        }
        self.out.push(closer);
    }

    #[inline(always)]
    fn overflows(&mut self, more: usize) -> bool {
        let len = self.out.len() - self.line_start;
        len + more > self.width && self.columns() + more > self.width
    }

    fn columns(&mut self) -> usize {
        let (from, before) = self.counted;
        self.counted = (self.out.len(), before + self.out[from..].chars().count());
        self.counted.1
    }

    /// Puts each item of the array that was on one line on a line of its own.
    fn break_lines(&mut self) {
        self.inline = false;
        let Some(&first) = self.starts.first() else { return };
        if first == self.out.len() && self.starts.len() == 1 {
            return self.newline();
        }
        self.scratch.clear();
        self.scratch.push_str(&self.out[first..]);
        self.out.truncate(first);
        for index in 0..self.starts.len() {
            self.newline();
            let start = self.starts[index] - first;
            match self.starts.get(index + 1) {
                Some(next) => {
                    self.out.push_str(&self.scratch[start..next - first - ", ".len()]);
                    self.out.push_str(S::SEPARATOR);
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
        Self {
            line_start: out.len(),
            out,
            unit: options.indent.unwrap_or(S::INDENT),
            width: options.width,
            extensions: options.extensions,
            counted: (0, 0),
            indent: 0,
            open: 0,
            inline: false,
            starts: Vec::new(),
            scratch: String::new(),
            style: PhantomData,
        }
    }

    #[inline(always)]
    fn has_null(&self) -> bool {
        !S::EXTENSIBLE || self.extensions.null
    }

    #[inline(always)]
    fn can_spell_key(&self, key: &str) -> bool {
        S::can_spell_key(key, self.extensions)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if !S::scalar(&mut self.out, scalar, self.inline)
            && let Scalar::Str(text) = scalar
        {
            if self.inline {
                self.break_lines();
            }
            S::long_string(&mut self.out, text, self.indent, self.unit);
        }
        Ok(())
    }

    #[inline]
    fn open_map(&mut self) -> Frame {
        self.open((self.open > 0).then_some('{'))
    }

    #[inline(always)]
    fn key(&mut self, frame: &mut Frame, key: &str) {
        frame.before_key = self.out.len();
        if frame.members > 0 {
            self.out.push_str(S::TERMINATOR);
        }
        if frame.members > 0 || frame.braced {
            self.newline();
        }
        frame.members += 1;
        S::key(&mut self.out, key, self.extensions);
    }

    #[inline]
    fn retract(&mut self, frame: &mut Frame) {
        self.out.truncate(frame.before_key);
        frame.members -= 1;
    }

    #[inline]
    fn close_map(&mut self, frame: Frame) -> Result<()> {
        if frame.members > 0 {
            self.out.push_str(S::TERMINATOR);
        }
        if frame.braced {
            self.close('}', frame.members > 0);
            self.open -= 1;
        } else if frame.members > 0 {
            self.out.push('\n');
        }
        Ok(())
    }

    #[inline]
    fn open_seq(&mut self) -> Frame {
        let frame = self.open(Some('['));
        self.inline = true;
        self.starts.clear();
        self.counted = (self.line_start, 0);
        frame
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) {
        if self.inline && frame.members > 0 && self.overflows(", ]".len()) {
            self.break_lines();
        }
        if self.inline {
            if frame.members > 0 {
                self.out.push_str(", ");
            }
            self.starts.push(self.out.len());
        } else {
            self.out.push_str(S::SEPARATOR);
            self.newline();
        }
        frame.members += 1;
    }

    #[inline]
    fn close_seq(&mut self, frame: Frame) {
        if self.inline && frame.members > 0 && self.overflows("]".len() + S::TERMINATOR.len()) {
            self.break_lines();
        }
        self.close(']', !self.inline);
        self.inline = false;
        self.open -= 1;
    }

    fn finish(&mut self) {
        // A root object stays counted as open, and has ended its last line itself.
        if core::mem::take(&mut self.open) == 0 {
            self.out.push_str(S::TERMINATOR);
            self.out.push('\n');
        }
        self.line_start = 0;
    }
}

impl<S: Style> TextWriter for Nested<S> {
    #[inline(always)]
    fn text(&mut self) -> &mut String {
        &mut self.out
    }

    #[cfg(feature = "std")]
    #[inline]
    fn is_flushable(&self) -> bool {
        !self.inline
    }
}
