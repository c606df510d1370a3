//! Providers for the crates that layer configuration.

#[cfg(feature = "config")]
mod config;
#[cfg(feature = "figment")]
pub mod figment;
#[cfg(any(feature = "config", feature = "figment"))]
mod layer;
