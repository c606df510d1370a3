//! The layout that NESL, JSPL and LES share: a root object without braces, one entry a line, and
//! arrays of scalars on one line where they fit.

use alloc::{string::String, vec::Vec};
use core::marker::PhantomData;

use super::{FIRST_CAPACITY, Scalar, TextWriter, Writer};
use crate::error::Result;
use crate::scan::push_spaces;
use crate::{Options, Value};

const COLUMNS: usize = 80;

/// How a format spells the parts of that layout.
pub trait Style {
    const NAME: &'static str;
    const HAS_NULL: bool = true;
    const UNIQUE_KEYS: bool = false;
    const CODE: Option<fn(&Value, usize) -> Result<String>> = None;

    const INDENT: usize;
    /// Follows each entry, and a root that is no object.
    const TERMINATOR: &'static str = "";
    /// Stands between items on lines of their own.
    const SEPARATOR: &'static str;

    fn spells(_key: &str) -> bool {
        true
    }

    /// Appends a key and what joins it to its value.
    fn key(out: &mut String, key: &str);

    /// Appends a scalar, and says whether more may follow on its line.
    fn scalar(out: &mut String, scalar: Scalar<'_>) -> bool;

    /// Appends a string for which `scalar` said no, and appended nothing.
    fn long_string(_out: &mut String, _text: &str, _indent: usize) {}
}

pub struct Nested<S> {
    out: String,
    /// The indentation of the open container's members.
    indent: usize,
    open: usize,
    line_start: usize,
    /// The innermost container is an array that is still on one line.
    inline: bool,
    /// Where its items start.
    starts: Vec<usize>,
    scratch: String,
    style: PhantomData<S>,
}

pub struct Frame {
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
            self.indent += S::INDENT;
        }
        self.open += 1;
        Frame { members: 0, braced: opener.is_some(), before_key: 0 }
    }

    #[inline(always)]
    fn close(&mut self, closer: char, own_line: bool) {
        self.indent -= S::INDENT;
        if own_line {
            self.newline();
        }
        self.out.push(closer);
    }

    #[inline(always)]
    fn overflows(&self, more: usize) -> bool {
        let line = &self.out.as_bytes()[self.line_start..];
        line.len() + more > COLUMNS && (line.len() > 4 * COLUMNS || columns(line) + more > COLUMNS)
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

fn columns(line: &[u8]) -> usize {
    line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl<S: Style> Writer for Nested<S> {
    type Frame = Frame;

    const NAME: &'static str = S::NAME;
    const HAS_NULL: bool = S::HAS_NULL;
    const UNIQUE_KEYS: bool = S::UNIQUE_KEYS;
    const CODE: Option<fn(&Value, usize) -> Result<String>> = S::CODE;

    fn new(_: &Options) -> Self {
        Self {
            out: String::with_capacity(FIRST_CAPACITY),
            indent: 0,
            open: 0,
            line_start: 0,
            inline: false,
            starts: Vec::new(),
            scratch: String::new(),
            style: PhantomData,
        }
    }

    #[inline(always)]
    fn spells(&self, key: &str) -> bool {
        S::spells(key)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if !S::scalar(&mut self.out, scalar)
            && let Scalar::Str(text) = scalar
        {
            if self.inline {
                self.break_lines();
            }
            S::long_string(&mut self.out, text, self.indent);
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
        S::key(&mut self.out, key);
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
    fn settled(&self) -> bool {
        !self.inline
    }
}
