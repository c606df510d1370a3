//! Where the results of commands go: to standard output, or into a file.

use std::io::{self, Write};
use std::time::Duration;

use nesl::tools::TextFile;

use crate::fault::{Fault, Result};
use crate::stderr;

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

/// Makes `text` the content of a file, and warns if the file has lost part of its mode.
pub fn save(file: &TextFile, text: &str) -> Result<()> {
    if file.write(text)?.has_lost_mode {
        let name = file.name().display();
        stderr::print_line(format_args!("warning: {name}: the file's mode could not be kept"));
    }
    Ok(())
}
