//! The glue between this crate and others, each behind a feature of the same name.

#[cfg(feature = "config")]
pub mod config;
#[cfg(any(feature = "chrono", feature = "jiff"))]
mod dates;
#[cfg(feature = "figment")]
pub mod figment;
#[cfg(any(feature = "config", feature = "figment"))]
mod layer;
#[cfg(any(feature = "config", feature = "figment"))]
mod origin;
