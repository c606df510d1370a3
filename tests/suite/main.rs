//! All tests but those that count allocations, in one binary so that they link once.

mod api_conveniences;
mod architecture;
mod block;
mod case_files;
mod check;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod cli_convert;
#[cfg(all(feature = "cli", unix))]
mod cli_file_safety;
#[cfg(feature = "file")]
mod config_file;
mod corpus;
mod direct_readers;
mod document;
mod edit_model;
mod edit_regressions;
mod encodings_and_io;
mod errors;
#[cfg(all(feature = "file", unix))]
mod file_safety;
mod formatter;
mod fuzz_regressions;
mod heredoc;
mod integrations;
mod jspl;
mod laws_seeded;
#[cfg(all(feature = "figment", feature = "config", feature = "report"))]
mod layer_errors;
mod les;
mod les_tree;
mod limitations;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod nesl_extensions;
mod nesl_format;
mod para;
#[cfg(feature = "schema")]
mod prompt;
mod redaction;
mod replies;
#[cfg(feature = "schema")]
mod schema;
mod serde_adapters;
mod serde_json_parity;
mod serde_pitfalls;
mod serde_shapes;
mod silent_misreads;
mod support;
mod trial_readings;
mod update_changes;
mod update_dates;
mod update_hidden_data;
mod update_layout;
mod update_matching;
mod update_regressions;
mod update_seeded;
mod value;
