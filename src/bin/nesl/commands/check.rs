//! `nesl check`, which reports the errors, warnings and schema violations of files and folders.

use std::path::{Path, PathBuf};

use nesl::schema::Schema;
use nesl::tools::{Coverage, Validation};
use nesl::{Error, Format, Options, Severity, Value, tools};

use crate::fault::{self, Fault, Result};
use crate::foreign::{self, json, jsonc};
use crate::input::{self, Input};
use crate::notation::{Comments, Notation};
use crate::reading::{self, Reading};
use crate::schemas::SchemaCache;
use crate::status::Status;
use crate::{output, stderr, walk};

/// Bounds the work of `--fix` on a line with very many mistakes. What is left is reported.
const MAX_FIX_ROUNDS: usize = 100;

/// Report all mistakes in files
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  nesl check config --deny-warnings
  nesl check app.nesl --schema app.schema.json
  nesl check local.nesl --schema app.schema.json --partial
  nesl check --from para --json - < app.txt")]
pub struct Args {
    /// The files and folders, or - for standard input
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Print an array of {file, kind, line, column, path, message, severity} on standard output
    #[arg(long)]
    json: bool,
    /// With --json, list warnings too
    #[arg(long)]
    warnings: bool,
    /// Exit with 1 on a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Apply each fix that is sure, and report what is left
    #[arg(long)]
    fix: bool,
    /// Check against this JSON Schema [default: the one that a first comment names]
    #[arg(long, value_name = "FILE")]
    schema: Option<PathBuf>,
    /// Accept a file that lacks required keys, such as an overlay
    #[arg(long)]
    partial: bool,
    /// How many errors to report for one file
    #[arg(long, value_name = "COUNT", default_value_t = 100)]
    max_errors: usize,
}

impl Args {
    fn coverage(&self) -> Coverage {
        if self.partial { Coverage::Partial } else { Coverage::Whole }
    }
}

/// Checks every file, even after one has failed, and returns the worst status.
pub fn run(args: &Args) -> Result<Status> {
    let mut checker = Checker::new(args)?;
    let mut report = Report { args, status: Status::Success, records: Vec::new() };

    for file in walk::files(&args.files) {
        let path = match file {
            Ok(path) => path,
            Err(error) => {
                report.add(&error.folder, error.fault);
                continue;
            }
        };
        match Input::with(&path, |input| checker.check(input)) {
            Ok(errors) => {
                for error in errors {
                    report.add(&path, error.into());
                }
            }
            Err(fault) => report.add(&path, fault),
        }
    }
    report.finish()
}

/// Finds the mistakes of one input after another.
struct Checker<'a> {
    args: &'a Args,
    options: Options,
    /// The schema of `--schema`, which takes the place of any that a text names.
    given_schema: Option<Schema>,
    named_schemas: SchemaCache,
}

impl<'a> Checker<'a> {
    fn new(args: &'a Args) -> Result<Self> {
        let given_schema = args.schema.as_deref().map(Schema::from_path).transpose();
        Ok(Self {
            args,
            options: args.reading.options().max_errors(args.max_errors),
            given_schema: given_schema.map_err(|error| Fault::from(error).blame_usage())?,
            named_schemas: SchemaCache::new(args.coverage()),
        })
    }

    /// The errors and warnings of an input. With `--fix`, those that are left after fixing it.
    fn check(&mut self, input: &Input<'_>) -> Result<Vec<Error>> {
        let notation = self.args.reading.notation(input)?;
        if self.args.reading.goes_by_content(input) && !self.args.json {
            let loaded = notation.read(&input.text, &self.options, Comments::NotNeeded).ok();
            reading::warn_if_ambiguous(input, notation, loaded.as_ref());
        }
        let Some(format) = notation.format() else {
            return self.check_foreign(input, notation);
        };

        let fixed = if self.args.fix { Some(self.fix(input, format)?) } else { None };
        let text = fixed.as_deref().unwrap_or(&input.text);
        Ok(match self.given_validation() {
            Some(validation) => tools::check(format, text, &self.options, Some(validation)),
            None => self.named_schemas.check(format, text, &self.options, input.path),
        })
    }

    /// What `--schema` and `--partial` ask for.
    fn given_validation(&self) -> Option<Validation<'_>> {
        let schema = self.given_schema.as_ref()?;
        Some(Validation { coverage: self.args.coverage(), ..Validation::new(schema) })
    }

    /// Checks JSON, TOML or YAML, whose parsers stop at the first error.
    fn check_foreign(&self, input: &Input<'_>, notation: Notation) -> Result<Vec<Error>> {
        let Some(validation) = self.given_validation() else {
            notation.read(&input.text, &self.options, Comments::NotNeeded)?;
            return Ok(Vec::new());
        };
        // With a schema, the question is about the data, so it is read as `convert` reads it.
        let (notation, _) = self.args.reading.load(input, Comments::NotNeeded)?;

        // Validation needs one of our syntax trees. JSON has one, because it is also JSPL.
        if !matches!(notation, Notation::Json | Notation::Jsonc) {
            notation.require_format("check --schema")?;
        }
        let text = foreign::normalize(&input.text);
        let json = jsonc::to_strict_json(&text)?;
        let validation = Validation { is_json: true, ..validation };
        let mut violations = tools::check(Format::Jspl, &json, &self.options, Some(validation));
        // The warnings are JSPL's, and are not about JSON.
        violations.retain(|error| error.severity() == Severity::Error);
        Ok(violations.into_iter().map(|error| Fault::from(error).shown_in(&text).error).collect())
    }

    /// Applies the sure fixes to an input, saves it, and returns its new text.
    fn fix(&self, input: &Input<'_>, format: Format) -> Result<String> {
        if self.args.json && input::is_stdio(input.path) {
            return Err(Fault::usage(
                "the fixed text and the JSON cannot both go to standard output",
                "name a file",
            ));
        }

        let mut text = input.text.clone();
        let count = fix_repeatedly(format, &mut text, &self.options);
        input.replace(&text)?;
        if count > 0 {
            let mistakes = stderr::counted(count, "mistake");
            stderr::print_line(format_args!("{}: fixed {mistakes}", input.name()));
        }
        Ok(text)
    }
}

/// Applies sure fixes until none is left, and returns how many there were.
///
/// A line shows only one mistake at a time, so `a = [x, y]` takes two rounds to become
/// `a = [:x, :y]`.
fn fix_repeatedly(format: Format, text: &mut String, options: &Options) -> usize {
    // `--max-errors` limits what is reported, not what is fixed.
    let options = options.clone().max_errors(usize::MAX);
    let mut total = 0;
    for _ in 0..MAX_FIX_ROUNDS {
        let errors = options.check(format, text);
        let count = apply_fixes(text, &errors);
        if count == 0 {
            break;
        }
        total += count;
    }
    total
}

/// Applies the fixes of `errors`, which are in the order of the text, and returns how many it
/// applied.
fn apply_fixes(text: &mut String, errors: &[Error]) -> usize {
    let mut fixed = String::new();
    let mut copied_to = 0;
    let mut count = 0;
    for (span, replacement) in errors.iter().filter_map(Error::fix) {
        // A fix that overlaps the one before it has to wait for the next round.
        if span.start < copied_to {
            continue;
        }
        fixed.push_str(&text[copied_to..span.start]);
        fixed.push_str(replacement);
        copied_to = span.end;
        count += 1;
    }
    text.replace_range(..copied_to, &fixed);
    count
}

/// Shows each fault as it comes, or with `--json` collects them all, and keeps the worst status.
struct Report<'a> {
    args: &'a Args,
    status: Status,
    /// The items of the array that `--json` prints.
    records: Vec<Value>,
}

impl Report<'_> {
    fn add(&mut self, path: &Path, fault: Fault) {
        let is_error = fault.error.severity() == Severity::Error;
        if is_error || self.args.deny_warnings {
            self.status = self.status.max(fault.status());
        }

        if !self.args.json {
            fault.in_file(input::display_name(path)).show();
        } else if is_error || self.args.warnings {
            self.records.push(json_record(&path.to_string_lossy(), &fault.error));
        }
    }

    fn finish(self) -> Result<Status> {
        if self.args.json {
            output::print(json::serialize(&self.records)?)?;
        }
        Ok(self.status)
    }
}

fn json_record(file: &str, error: &Error) -> Value {
    nesl::value!({
        "file": file,
        "kind": error.kind().as_str(),
        "line": error.line(),
        "column": error.column(),
        "path": error.path(),
        "message": fault::message_with_hint(error),
        "severity": error.severity().to_string(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixing_goes_past_the_error_limit_and_keeps_the_rest_of_the_text() {
        let mut text = String::from("a = [x, y]\nb = z\nc = 1\n");
        let count = fix_repeatedly(Format::Nesl, &mut text, &Options::new().max_errors(1));
        assert_eq!(text, "a = [:x, :y]\nb = :z\nc = 1\n");
        assert_eq!(count, 3);
    }
}
