use alloc::{format, string::ToString, vec::Vec};

use super::{Error, ErrorKind};

/// A limit of [`Options`](crate::Options) that was passed, with its value.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Limit {
    #[error("nesting is deeper than the limit of {0}")]
    Depth(usize),
    #[error("the input is larger than the limit of {0} bytes")]
    Input(usize),
    #[error("references and copies expand the document past the limit of {0} bytes")]
    Expansion(usize),
    #[error("the key is longer than the limit of {0} characters")]
    BlockKey(usize),
    #[error("the string is longer than the limit of {0} bytes")]
    BlockString(usize),
    #[error("there are more errors than the limit of {0}, so reading stops here")]
    Errors(usize),
}

impl From<Limit> for Error {
    #[cold]
    fn from(limit: Limit) -> Self {
        let (kind, option) = match limit {
            Limit::Depth(_) => (ErrorKind::Limit, "max_depth"),
            Limit::Input(_) => (ErrorKind::Limit, "max_input_size"),
            Limit::Expansion(_) => (ErrorKind::Limit, "max_expanded_size"),
            Limit::BlockKey(_) => (ErrorKind::KeyTooLong, "max_block_key_len"),
            Limit::BlockString(_) => (ErrorKind::ValueTooLong, "max_block_string_size"),
            Limit::Errors(_) => (ErrorKind::Limit, "max_errors"),
        };
        Self::new(kind, limit.to_string()).with_hint(format!("`Options::{option}` raises it"))
    }
}

impl Limit {
    #[cold]
    pub fn at(self, span: core::ops::Range<usize>) -> Error {
        Error::from(self).at(span)
    }
}

/// Sorts errors by their places, and replaces those past the limit by one that says so.
pub(crate) fn sort_and_cap(errors: &mut Vec<Error>, max_errors: usize) {
    errors.sort_by_key(Error::start);
    if errors.len() > max_errors {
        errors.truncate(max_errors);
        let last = errors.pop().map(|last| last.replaced_by(Limit::Errors(max_errors).into()));
        errors.extend(last);
    }
}

pub(crate) fn first_error(errors: Vec<Error>) -> Result<(), Error> {
    errors.into_iter().next().map_or(Ok(()), Err)
}
