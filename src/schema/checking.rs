//! Checks a text: first by the rules of its format, and then its values against a schema.

use alloc::{vec, vec::Vec};

use super::Schema;
use super::instance::{self, Dialect};
use super::violations::{Coverage, Placer, Search};
use crate::edit::{Editable, Loaded, Written};
use crate::error::{Error, LineIndex, Severity, sort_and_cap};
use crate::syntax::{Analysis, SyntaxTree, Tag, Use, check::report};
use crate::{Format, Options};

/// A schema, and how a text is held against it.
#[derive(Clone, Copy, Debug)]
pub struct Validation<'a> {
    /// The schema.
    pub schema: &'a Schema,
    /// Whether the text has to have the required keys.
    pub coverage: Coverage,
    /// Whether the text is JSON, and is only parsed as JSPL. In JSON, no array stands for a map.
    pub is_json: bool,
}

impl<'a> Validation<'a> {
    /// Asks for a whole document in one of this crate's formats.
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, coverage: Coverage::Whole, is_json: false }
    }
}

/// Finds the errors and warnings of a text, in its order. With `validation`, the violations are
/// among them if the text is valid, or else those of each block that is.
pub fn check(
    format: Format,
    text: &str,
    options: &Options,
    validation: Option<Validation<'_>>,
) -> Vec<Error> {
    let language = format.language();
    let (syntax, findings) = match SyntaxTree::parse(language, text, options, Analysis::Full) {
        Ok(parsed) => parsed,
        Err(error) => return vec![error.locate(text)],
    };
    let is_valid = !has_error(&findings.errors);
    let mut errors = report(language, &syntax, findings.errors, options);
    let Some(validation) = validation else { return errors };

    let dialect = match format {
        _ if validation.is_json => Dialect::Json,
        Format::Heredoc => Dialect::Flat,
        Format::Block => Dialect::Textual,
        _ => Dialect::Typed,
    };
    let checker = Checker { language, dialect, options, validation };
    let mut violations = if is_valid {
        checker.text(&syntax, &findings.uses)
    } else {
        checker.valid_blocks(&syntax)
    };
    sort_and_cap(&mut violations, options.max_errors);

    let mut lines = LineIndex::new(text);
    errors.extend(violations.into_iter().map(|error| error.locate_in(&mut lines)));
    errors.sort_by_key(Error::span_start);
    errors
}

fn has_error(diagnostics: &[Error]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
}

/// Finds violations. They have spans, but no lines yet.
struct Checker<'a> {
    language: &'static dyn Editable,
    dialect: Dialect,
    options: &'a Options,
    validation: Validation<'a>,
}

impl Checker<'_> {
    /// Checks a text without errors.
    fn text(&self, syntax: &SyntaxTree<'_>, uses: &[Use]) -> Vec<Error> {
        let loaded = match Loaded::new(self.language, syntax, self.options) {
            Ok(loaded) => loaded,
            Err(error) => return vec![error],
        };
        let root = loaded.written(syntax);
        let placer = Placer::new(uses);
        if !loaded.has_several_roots() {
            return self.document(root, &placer);
        }

        let mut errors = Vec::new();
        for (index, block) in root.members().enumerate() {
            if errors.len() >= self.options.errors_to_collect() {
                break;
            }
            errors.extend(self.document(block, &placer).into_iter().map(|it| it.in_index(index)));
        }
        errors
    }

    /// Checks the good blocks of a text with errors, each as a text of its own.
    fn valid_blocks(&self, syntax: &SyntaxTree<'_>) -> Vec<Error> {
        let blocks: Vec<_> = syntax.elements().filter(|node| node.tag() == Tag::Block).collect();

        let mut errors = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            if errors.len() >= self.options.errors_to_collect() {
                break;
            }
            let parsed =
                SyntaxTree::parse(self.language, block.text(), self.options, Analysis::Full);
            let Ok((own_syntax, findings)) = parsed else { continue };
            if has_error(&findings.errors) {
                continue;
            }

            for error in self.text(&own_syntax, &findings.uses) {
                let span = error.span().unwrap_or_default();
                let span = block.start() + span.start..block.start() + span.end;
                let error = error.without_location().at(span);
                errors.push(if blocks.len() > 1 { error.in_index(index) } else { error });
            }
        }
        errors
    }

    /// Checks the root of a text, or one block.
    fn document(&self, root: Written<'_>, placer: &Placer<'_>) -> Vec<Error> {
        let Validation { schema, coverage, .. } = self.validation;

        // Most documents fit as they are written, which spares them a walk of the schema. That
        // proves nothing for an `f32`, since 0.99999999 is less than 1 only until it is rounded.
        if !self.language.is_textual() && !schema.has_f32 && schema.accepts(&root.value.to_value())
        {
            return Vec::new();
        }

        let instance = instance::read(root, &schema.root(), self.dialect);
        let has_null = self.language.has_null(self.options);
        let search = Search { coverage, has_null, limit: self.options.errors_to_collect() };
        let violations = schema.violations(&instance, search);
        violations.into_iter().map(|violation| placer.place(violation, root, &instance)).collect()
    }
}
