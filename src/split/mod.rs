//! Finds blocks in other text, such as a language model's reply, and reads each on its own.
//!
//! NESL blocks and heredoc blocks are two *forms* of blocks. Each implements [`Form`], which says
//! what a line means for finding blocks and how one block is parsed. All else is written once here:
//!
//! | File | Job |
//! | --- | --- |
//! | `splitter.rs` | Turns the roles of lines into blocks, and into errors outside blocks |
//! | `window.rs` | The part of the text that the splitter can see |
//! | `extent.rs` | Where a block is |
//! | `lookahead.rs` | Answers a form's questions about later lines |
//! | `slip.rs` | What can stand before a block's first line, and how it is repaired |
//! | `blocks.rs`, `stream.rs` | Run the splitter on a whole text, or on one that arrives in pieces |
//! | `progress.rs` | Shows a stream's prose and strings while they arrive |
//! | `block.rs` | Reads one block that was found, strictly or with recovery |
//! | `lower.rs` | Builds the tree of values of one block |
//! | `text.rs` | Parses a whole text for `from_str`, editing and checking |
//! | `bytes.rs` | Small searches that both forms use |
//! | `public.rs`, `public_stream.rs` | Wrap all this in the public types of each form's module |
//!
//! Programs carry out the blocks that are found. A wrong block is therefore worse than a missing
//! one, and a missing one has to be reported.

mod block;
mod blocks;
mod bytes;
mod extent;
mod form;
mod lookahead;
mod lower;
mod progress;
mod public;
mod public_stream;
pub(crate) mod slip;
mod splitter;
mod stream;
mod text;
mod window;

pub(crate) use block::Block;
pub use block::Recovered;
pub(crate) use blocks::{Blocks, first_block_start, is_all_prose};
pub(crate) use bytes::{find_bytes, run_len};
pub(crate) use form::{
    DynForm, DynReceiver, Fault, Form, LineRole, ParseBlock, ParseOutcome, Suspicion,
};
pub(crate) use lookahead::{Mention, Question};
pub(crate) use progress::{Decoder, Pieces, marker_prefix_start, valid_prefix};
pub(crate) use public::block_types;
pub(crate) use public_stream::stream_types;
pub(crate) use stream::{Sink, Stream};
pub(crate) use text::{build_syntax_tree, parse_single_block, roots};
