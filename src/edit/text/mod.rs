//! A text's values, joined to the syntax that writes them.
//!
//! ```text
//! base = { port = 80 }         `base.port` has the site `port = 80`
//! web = { ...$base, on = true }   `web.port` has no site, and its source is `...$base`
//! ```
//!
//! [`Loaded`] owns the values and what is known about their places. It borrows nothing, so a
//! `Document` can keep it. [`Written`] is a view of one of its values together with the syntax
//! tree, and a [`Site`] is the part of that tree that writes the value.

mod derivations;
mod loaded;
mod placement;
mod site;
mod written;

pub(crate) use derivations::Question;
pub(super) use derivations::{Outcomes, Signatures};
pub(crate) use loaded::{Loaded, Place, Role, Source, read_data};
pub(crate) use site::{Part, Site};
pub(crate) use written::Written;
