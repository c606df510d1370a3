//! All tests but those that count allocations, in one binary so that they link once.

mod adapters;
mod block;
mod cases;
mod check;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod convert;
mod corpus;
mod document;
mod errors;
mod extended;
mod format;
mod fuzzed;
mod heredoc;
mod input;
mod integrations;
mod jspl;
mod les;
mod les_tree;
mod limitations;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod misreading;
mod nesl_format;
mod para;
mod properties;
mod reported;
mod round_trips;
mod saving;
#[cfg(feature = "schema")]
mod schema;
mod shapes;
mod structure;
mod support;
mod update;
mod update_typed;
mod value;
#[cfg(all(feature = "cli", unix))]
mod writing_files;
