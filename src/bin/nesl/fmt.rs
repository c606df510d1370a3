//! `nesl fmt`.

use crate::args::Fmt;
use crate::fault::Result;
use crate::input::{self, Input};
use crate::notation::Notation;
use crate::output;

/// Formats every file, whatever the others give, and returns the worst exit status.
pub fn fmt(args: &Fmt) -> Result<u8> {
    let options = args
        .indent
        .into_iter()
        .fold(args.reading.options(), |options, spaces| options.indent(spaces.into()));
    let format = |input: &Input<'_>| {
        let formatted = options
            .format(Notation::of_input(input, args.reading.from)?.own("fmt")?, &input.text)?;
        if args.check {
            output::print_diff(input, &formatted)?
        } else {
            input.replace(&formatted)?
        }
        Ok(u8::from(args.check && formatted != input.text))
    };
    let mut status = 0;
    for file in input::files(&args.files) {
        let result = file.map_err(|(_, fault)| fault).and_then(|path| Input::with(&path, format));
        status = status.max(
            result.inspect_err(|fault| fault.show()).unwrap_or_else(|fault| fault.exit_status()),
        );
    }
    Ok(status)
}
