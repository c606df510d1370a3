//! Standard output.

use std::io::{self, Write};

use crate::fault::{Fault, Result};
use crate::input::{self, Input};

/// A reader that has gone, as `head` does, is no fault.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::from(error).in_file("<stdout>"))
        }
        _ => Ok(()),
    }
}

/// Prints how a new text differs from an input, in the form that `patch` takes.
pub fn print_diff(old: &Input<'_>, new: &str) -> Result<()> {
    let name = input::name(old.path);
    // The shortest diff can take quadratic time. Past the deadline it is longer, but still right.
    let diff = similar::TextDiff::configure()
        .timeout(std::time::Duration::from_secs(1))
        .diff_lines(old.text.as_str(), new);
    print(diff.unified_diff().header(&name, &name).to_string())
}
