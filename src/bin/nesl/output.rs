//! Standard output, which takes the results of commands.

use std::io::{self, Write};
use std::time::Duration;

use crate::fault::{Fault, Result};

/// Finding the shortest diff can take quadratic time. Past this limit the diff is longer, but still
/// right.
const DIFF_TIME_LIMIT: Duration = Duration::from_secs(1);

/// Writes bytes to standard output and flushes it.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(()),
        // In `nesl convert … | head`, the reader leaves early on purpose.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(error) => Err(Fault::from(error).in_file("<stdout>")),
    }
}

/// Prints how two texts of the file `name` differ, in the form that `patch` takes.
pub fn print_diff(name: &str, old: &str, new: &str) -> Result<()> {
    let diff = similar::TextDiff::configure().timeout(DIFF_TIME_LIMIT).diff_lines(old, new);
    print(diff.unified_diff().header(name, name).to_string())
}
