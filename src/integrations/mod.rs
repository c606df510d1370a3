//! What joins this crate to others, each behind its feature.

#[cfg(feature = "config")]
mod config;
#[cfg(any(feature = "chrono", feature = "jiff"))]
mod dates;
#[cfg(feature = "figment")]
pub mod figment;
#[cfg(any(feature = "config", feature = "figment"))]
mod layer;
