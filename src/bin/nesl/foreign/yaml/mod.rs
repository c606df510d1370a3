//! YAML. It is read by the core schema of version 1.2, and written so that 1.1 reads it the same.

mod events;
mod extents;
mod merge;
mod read;
mod scalar;
mod version_1_1;
mod write;

pub use read::read;
pub use write::write;
