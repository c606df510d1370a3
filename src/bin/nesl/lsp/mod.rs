//! The language server behind `nesl lsp`.
//!
//! It holds no grammar. It keeps the text of each open file, turns the client's positions into byte
//! offsets, calls [`nesl::tools`], and turns the result into the protocol's types.
//!
//! [`server`] takes messages from [`transport`], acts on the notifications, and hands each request
//! about a file to [`requests`]. An answer uses only what the [`client`] says that it supports. A
//! new request also needs a line in [`capabilities`].

mod capabilities;
mod client;
mod diagnostics;
mod encoding;
mod failure;
mod file;
mod outline;
mod requests;
mod server;
mod transport;

pub use server::serve;
