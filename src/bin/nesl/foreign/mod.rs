//! The foreign notations: JSON, JSONC, TOML and YAML, which the library does not read.
//!
//! Each has a `read` and a `write`. Reading leaves the grammar to the notation's own crate, and
//! turns its result into a `Value` with the place of each member, so that comments can be attached.
//! Writing is done here, because those crates can write neither our comments nor a number's own digits.

pub mod json;
pub mod jsonc;
pub mod toml;
pub mod yaml;

mod reading;
mod writing;

pub use reading::normalize;
pub use writing::members;
