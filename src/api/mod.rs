//! The top of the crate: all that chooses among the formats.

mod format;
mod options;

pub use format::Format;
