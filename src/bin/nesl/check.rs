//! `nesl check`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use nesl::schema::Schema;
use nesl::{Error, ErrorKind, Format, Options, Severity, Value, tools};

use crate::args::Check;
use crate::fault::{Fault, Result, counted, tell};
use crate::foreign::json;
use crate::input::{self, Input};
use crate::notation::Notation;
use crate::{convert, output};

/// Checks every file, whatever the others give, and returns the worst exit status.
pub fn check(args: &Check) -> Result<u8> {
    let given = args
        .schema
        .as_deref()
        .map(Schema::from_path)
        .transpose()
        .map_err(|error| Fault::from(error).in_usage())?;
    let (mut status, mut records, mut schemas) = (0, Vec::new(), Schemas::default());
    for file in input::files(&args.files) {
        let checked = file.and_then(|path| {
            match Input::with(&path, |input| one(input, args, given.as_ref(), &mut schemas)) {
                Ok(errors) => Ok((path, errors.into_iter().map(Fault::from).collect())),
                Err(fault) => Err((path, fault)),
            }
        });
        let (path, faults): (_, Vec<Fault>) =
            checked.unwrap_or_else(|(path, fault)| (path, vec![fault]));
        for fault in faults {
            let counts = fault.error.severity() == Severity::Error || args.deny_warnings;
            status = status.max(if counts { fault.exit_status() } else { 0 });
            if !args.json {
                fault.in_file(input::name(&path)).show();
            } else if fault.error.severity() == Severity::Error || args.warnings {
                records.push(record(&path.to_string_lossy(), &fault.error));
            }
        }
    }
    if args.json {
        output::print(json::write(&records)?)?;
    }
    Ok(status)
}

fn one(
    input: &Input<'_>,
    args: &Check,
    given: Option<&Schema>,
    schemas: &mut Schemas,
) -> Result<Vec<Error>> {
    let (notation, options) = (
        Notation::of_input(input, args.reading.from)?,
        args.reading.options().max_errors(args.max_errors),
    );
    if args.reading.from.is_none() && Notation::of_extension(input.path).is_none() && !args.json {
        convert::tell_of_rival(
            input,
            notation,
            notation.read(&input.text, &options, false).ok().map(|loaded| loaded.value).as_ref(),
        );
    }
    let Some(format) = notation.format() else {
        notation.read(&input.text, &options, false)?;
        let format = given
            .map(|_| {
                if notation == Notation::Json {
                    Ok(Format::Jspl)
                } else {
                    notation.own("check --schema")
                }
            })
            .transpose()?;
        return Ok(format
            .zip(given)
            .map(|(format, schema)| options.validate(format, &input.text, schema))
            .unwrap_or_default());
    };
    let mut text = input.text.clone();
    if args.fix {
        if args.json && input::is_standard(input.path) {
            return Err(Fault::usage(
                "the fixed text and the JSON cannot both go to standard output",
                "name a file",
            ));
        }
        let count = fix(format, &mut text, &options);
        input.replace(&text)?;
        if count > 0 {
            tell(format_args!("{}: fixed {}", input::name(input.path), counted(count, "mistake")));
        }
    }
    Ok(match given {
        Some(schema) => tools::check(format, &text, &options, Some(schema)),
        None => schemas.check(format, &text, &options, input.path),
    })
}

/// Applies sure fixes until none is left, since a line shows only one mistake at a time.
fn fix(format: Format, text: &mut String, options: &Options) -> usize {
    /// Bounds the work for a line of very many mistakes. What is left is reported.
    const ROUNDS: usize = 100;
    let (options, mut count) = (options.clone().max_errors(usize::MAX), 0);
    for _ in 0..ROUNDS {
        let (errors, mut fixed, mut done, earlier) =
            (options.check(format, text), String::new(), 0, count);
        for (span, replacement) in errors.iter().filter_map(Error::fix) {
            if span.start >= done {
                fixed.extend([&text[done..span.start], replacement]);
                (done, count) = (span.end, count + 1);
            }
        }
        if count == earlier {
            break;
        }
        *text = fixed + &text[done..];
    }
    count
}

/// The schemas that texts name in a comment. One is loaded again once any of its files has changed.
#[derive(Default)]
pub struct Schemas(HashMap<PathBuf, (Rc<Schema>, Vec<Stamp>)>);

type Stamp = Option<(SystemTime, u64)>;

fn stamps(schema: &Schema) -> Vec<Stamp> {
    schema
        .paths()
        .map(|path| {
            path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
        })
        .collect()
}

impl Schemas {
    /// The schema of the text in `file`. An error points at the comment.
    pub fn of(
        &mut self,
        format: Format,
        text: &str,
        file: &Path,
    ) -> Result<Option<Rc<Schema>>, Error> {
        let Some((name, span)) = tools::schema_comment(format, text) else { return Ok(None) };
        let placed = |message: String, hint: &str| {
            tools::placed(tools::error(ErrorKind::Schema, message, Some(hint)), text, span.clone())
        };
        if name.contains("://") {
            return Err(placed(
                "this schema is remote, and nothing is ever fetched".into(),
                "save it as a local file and name that",
            ));
        }
        let path = file.parent().unwrap_or(file).join(name);
        if let Some((schema, _)) =
            self.0.get(&path).filter(|(schema, then)| stamps(schema) == *then)
        {
            return Ok(Some(schema.clone()));
        }
        let schema = Rc::new(Schema::from_path(&path).map_err(|error| {
            placed(error.to_string(), "name a JSON Schema, by its path from this file's folder")
        })?);
        self.0.insert(path, (schema.clone(), stamps(&schema)));
        Ok(Some(schema))
    }

    /// All errors and warnings of the text in `file`, with the violations of its schema.
    pub fn check(
        &mut self,
        format: Format,
        text: &str,
        options: &Options,
        file: &Path,
    ) -> Vec<Error> {
        let schema = self.of(format, text, file);
        let found =
            tools::check(format, text, options, schema.as_ref().ok().and_then(Option::as_deref));
        schema.err().into_iter().chain(found).collect()
    }
}

/// The cause and the fix in one line.
pub fn message(error: &Error) -> String {
    error
        .hint()
        .map_or_else(|| error.message().into(), |hint| format!("{}; {hint}", error.message()))
}

fn record(file: &str, error: &Error) -> Value {
    nesl::value!({
        "file": file,
        "kind": error.kind().as_str(),
        "line": error.line(),
        "column": error.column(),
        "path": error.path(),
        "message": message(error),
        "severity": error.severity().to_string(),
    })
}
