//! What the errors of all edits have in common.

use crate::error::{Error, Segment};

impl Error {
    /// Puts the path of an edit before the path that the error has.
    pub(super) fn in_path(self, path: &[Segment]) -> Self {
        self.with_path_prefix(path.to_vec())
    }
}
