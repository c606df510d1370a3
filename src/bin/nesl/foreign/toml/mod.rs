//! TOML, which is read by toml_edit and written so that version 1.0 can read it.

mod read;
mod write;

pub use read::read;
pub use write::write;
