//! Finds blocks in other text, such as a language model's reply, and reads each on its own.
//!
//! NESL blocks and heredoc blocks are two *forms* of blocks. Each implements [`Form`], which says
//! what a line means for finding blocks and how one block is parsed. All else is written once here:
//!
//! | File | Job |
//! | --- | --- |
//! | `splitter.rs` | Turns the roles of lines into the starts and ends of blocks |
//! | `blocks.rs`, `stream.rs` | Feed it the lines of a whole text, or of one that arrives in pieces |
//! | `block.rs` | Reads one block that was found, strictly or with recovery |
//! | `lower.rs` | Builds the tree of values of one block |
//! | `text.rs` | Parses a whole text for `from_str`, editing and checking |
//! | `public.rs` | Wraps all this in the public types of each form's module |

mod block;
mod blocks;
mod form;
mod lower;
mod public;
mod splitter;
mod stream;
mod text;

pub(crate) use block::Block;
pub use block::Recovered;
pub(crate) use blocks::Blocks;
pub(crate) use form::{Form, LineRole, ParseOutcome};
pub(crate) use lower::{LowerBlock, Lowered, lower_block};
pub(crate) use public::block_types;
pub(crate) use stream::Stream;
pub(crate) use text::{document, parse, roots};
