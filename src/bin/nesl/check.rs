//! `nesl check`.

use std::path::PathBuf;

use nesl::{Map, Value};

use crate::args::Reading;
use crate::fault::{Fault, Result};
use crate::files::{self, Input};
use crate::foreign::json;
use crate::notation::Notation;

/// Checks every file, whatever the others give, and returns the worst exit status.
pub fn check(paths: &[PathBuf], reading: &Reading, as_json: bool) -> Result<u8> {
    let (mut status, mut records) = (0, Vec::new());
    for path in paths {
        let faults = Input::with(path, |input| {
            Ok(Notation::of_input(input, reading.from)?.read(&input.text, reading).err())
        });
        for fault in faults.unwrap_or_else(|fault| Some(vec![fault])).into_iter().flatten() {
            status = status.max(fault.exit_status());
            if as_json {
                records.push(record(&path.to_string_lossy(), &fault));
            } else {
                files::named(fault, path).show();
            }
        }
    }
    if as_json {
        files::print(json::write(&records)?)?;
    }
    Ok(status)
}

fn record(file: &str, fault: &Fault) -> Map {
    let error = &fault.error;
    let message = error
        .hint()
        .map_or_else(|| error.message().into(), |hint| format!("{}; {hint}", error.message()));
    let fields: [(&str, Value); 6] = [
        ("file", file.into()),
        ("kind", fault.kind.as_str().into()),
        ("line", error.line().into()),
        ("column", error.column().into()),
        ("path", error.path().into()),
        ("message", message.into()),
    ];
    fields.into_iter().collect()
}
