//! Changing a text, and nothing in it but what is asked for.
//!
//! Every edit takes three steps. Suppose that `update` is given this text, and a value in which the
//! two users have changed places and Bob's port is 81. The type has no field for `token`.
//!
//! ```text
//! users = [
//!     # on leave
//!     { name = :ann, port = 22, token = :a1 }
//!     { name = :bob, port = 80 }
//! ]
//! ```
//!
//! 1. **Plan.** [`compare`] matches the old members with the new ones, and describes the difference
//!    as a [`Change`]. A `Document` makes its change from a path instead, in [`operation`].
//!
//!    ```text
//!    users: [ old item 1 with { name: Follow, port: Set(81) },  old item 0 with Follow ]
//!    ```
//!
//! 2. **Apply.** [`apply`] looks up where each value is written ([`text`]), and turns the change into
//!    a [`patch`] of the syntax tree: replace the token `80`, and swap two rows. [`spell`] writes new
//!    values in the style of their surroundings, and [`rows`] moves members with their comments.
//!
//!    ```text
//!    users = [
//!        { name = :bob, port = 81 }
//!        # on leave
//!        { name = :ann, port = 22, token = :a1 }
//!    ]
//!    ```
//!
//! 3. **Verify.** The new text is loaded, and has to have the value that was planned. `update` asks
//!    the user's type, and the other edits use [`verify`]. If it does not, the edit is refused.
//!
//! All values in here are [`Data`](crate::ser::Data), and [`equal`] has the two ways to compare them.
//! All that is particular to a format is behind [`Editable`].

mod apply;
mod change;
mod comments;
mod compare;
mod data;
mod dates;
mod equal;
mod errors;
mod language;
mod matching;
#[cfg(feature = "schema")]
pub(crate) mod notes;
mod operation;
mod output;
mod patch;
mod rename;
mod rows;
pub(crate) mod search;
mod snapshot;
mod spell;
mod table;
mod text;
mod update;
mod verify;
mod view;

pub(crate) use change::{Change, Member, starts_with_all};
pub(crate) use comments::CommentStyle;
pub(crate) use data::Lookup;
pub(crate) use language::{Codec, Editable, ParseBlocks, Replacement};
pub(crate) use operation::Operation;
pub(crate) use snapshot::Snapshot;
pub(crate) use spell::{Speller, Surroundings};
pub(crate) use text::{Loaded, Part, Place, Question, Role, Site, Written, read_data};
pub(crate) use update::{update, update_changes};
