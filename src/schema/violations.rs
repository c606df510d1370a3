//! What breaks a schema, in this crate's words and at its places.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::cell::OnceCell;
use core::ops::Range;

use hashbrown::HashMap;
use jsonschema::ValidationError;
use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};
use serde_json::Value as Json;

use super::{Schema, cost, instance};
use crate::edit::{Editable, Site, Written};
use crate::error::{Error, ErrorKind, Segment, words};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag, Use};

pub(super) fn find(
    schema: &Schema,
    language: &dyn Editable,
    syntax: &SyntaxTree<'_>,
    root: &Written<'_>,
    uses: &[Use],
    options: &Options,
) -> Vec<Error> {
    let has_several = root.sites.is_empty();
    let mut finder = Finder {
        schema,
        language,
        syntax,
        uses,
        options,
        root,
        targets: OnceCell::new(),
        errors: Vec::new(),
    };
    for (index, root) in
        if has_several { &root.members[..] } else { core::slice::from_ref(root) }.iter().enumerate()
    {
        let (earlier, is_textual) = (finder.errors.len(), language.is_textual());
        finder.root = root;
        // Most documents fit as they are, which spares them a walk of the schema.
        if !is_textual && schema.validator.is_valid(&instance::json(root, None, false)) {
            continue;
        }
        let json = instance::json(root, Some(&schema.root()), is_textual);
        if schema.validator.is_valid(&json) {
            continue;
        }
        if cost::is_affordable(schema, &json) {
            let errors = schema.validator.iter_errors(&json).take(options.errors_to_collect());
            errors.for_each(|error| finder.add(&error));
        } else {
            let error = violation(
                "this does not fit the schema, whose alternatives nest too deeply here to say where".into(),
                "load it as its type to get the place, or check its parts on their own".into(),
            );
            finder.report(error, &[root], &[], false);
        }
        finder.errors[earlier..]
            .iter_mut()
            .filter(|_| has_several)
            .for_each(|error| error.amend(|error| error.in_index(index)));
    }
    finder.errors
}

struct Finder<'a, 's> {
    schema: &'a Schema,
    language: &'a dyn Editable,
    syntax: &'a SyntaxTree<'s>,
    uses: &'a [Use],
    options: &'a Options,
    root: &'a Written<'s>,
    /// The key that each reference leads to, by where the reference ends.
    targets: OnceCell<HashMap<usize, Range<usize>>>,
    errors: Vec<Error>,
}

fn depth(error: &ValidationError<'_>) -> usize {
    error.instance_path().as_str().matches('/').count()
}

fn shown(value: &Json) -> String {
    match value {
        Json::String(text) => format!("the string {}", words::in_quotes(text)),
        Json::Array(_) => "an array".into(),
        Json::Object(_) => "an object".into(),
        other => format!("`{other}`"),
    }
}

fn type_name(name: &str) -> String {
    if name == "null" {
        name.into()
    } else {
        format!("{} {name}", if name.starts_with(['a', 'i', 'o']) { "an" } else { "a" })
    }
}

impl<'a, 's> Finder<'a, 's> {
    /// The values on the way to the one that an error is about, and its path.
    fn trail(&self, error: &ValidationError<'_>) -> (Vec<&'a Written<'s>>, Vec<Segment>) {
        let (mut trail, mut path) = (vec![self.root], Vec::new());
        for step in error.instance_path().as_str().split('/').skip(1) {
            let (at, key) = (trail[trail.len() - 1], step.replace("~1", "/").replace("~0", "~"));
            let segment = key
                .parse::<usize>()
                .ok()
                .filter(|_| !at.is_object())
                .map_or(Segment::Key(key), Segment::Index);
            trail.extend(at.position(&segment).map(|index| &at.members[index]));
            path.push(segment);
        }
        (trail, path)
    }

    fn add(&mut self, error: &ValidationError<'_>) {
        let (mut trail, mut path) = self.trail(error);
        let schemas =
            path.iter().fold(self.schema.root(), |schemas, segment| schemas.member(segment));
        let found = shown(error.instance());
        let (message, hint) = match error.kind() {
            Kind::AnyOf { context } | Kind::OneOfNotValid { context } => {
                match (meant(error, context), wrong_tag(error, context)) {
                    (Some(errors), _) => return errors.iter().for_each(|error| self.add(error)),
                    (_, Some(tag)) => return self.unknown_value(tag),
                    _ if !schemas.constants().is_empty() => return self.unknown_value(error),
                    _ => (
                        format!("{found} fits none of the forms that are allowed here"),
                        schemas.description().unwrap_or_else(|| "see the schema for them".into()),
                    ),
                }
            }
            Kind::Enum { .. } | Kind::Constant { .. } => return self.unknown_value(error),
            Kind::AdditionalProperties { unexpected }
            | Kind::UnevaluatedProperties { unexpected } => {
                for key in unexpected.iter().take(self.options.errors_to_collect()) {
                    let (object, known) = (trail[trail.len() - 1], schemas.keys());
                    let Some(index) = object.position(&key.as_str().into()) else { continue };
                    let names: Vec<String> =
                        known.iter().take(12).map(|name| words::in_backticks(name)).collect();
                    let error = violation(
                        format!("unknown key {}", words::in_backticks(key)),
                        format!("remove it; the keys are {}", names.join(", ")),
                    );
                    trail.push(&object.members[index]);
                    path.push(key.as_str().into());
                    self.report(error.suggest_nearest(key, known), &trail, &path, true);
                    _ = (trail.pop(), path.pop());
                }
                return;
            }
            Kind::Required { property } => {
                let key = property.as_str().unwrap_or_default();
                let about = schemas
                    .member(&key.into())
                    .description()
                    .map(|about| format!(": {}", about.lines().next().unwrap_or_default()));
                let error = violation(
                    format!("missing key {}", words::in_backticks(key)),
                    format!("add it{}", about.unwrap_or_default()),
                );
                return self.report(error, &trail, &path, true);
            }
            Kind::Type { kind } => {
                let names: Vec<String> = match kind {
                    TypeKind::Single(only) => vec![only.to_string()],
                    TypeKind::Multiple(all) => all
                        .iter()
                        .map(|name| name.to_string())
                        .filter(|name| name != "null" || self.language.has_null(self.options))
                        .collect(),
                };
                let expected =
                    names.iter().map(|name| type_name(name)).collect::<Vec<_>>().join(" or ");
                (format!("expected {expected}, found {found}"), format!("write {expected}"))
            }
            Kind::Minimum { limit } => {
                (format!("{found} is too small"), format!("write at least {limit}"))
            }
            Kind::Maximum { limit } => {
                (format!("{found} is too large"), format!("write at most {limit}"))
            }
            Kind::ExclusiveMinimum { limit } => {
                (format!("{found} is too small"), format!("write more than {limit}"))
            }
            Kind::ExclusiveMaximum { limit } => {
                (format!("{found} is too large"), format!("write less than {limit}"))
            }
            Kind::MinLength { limit } | Kind::MinItems { limit } => {
                (format!("{found} is too short"), format!("give it a length of at least {limit}"))
            }
            Kind::MaxLength { limit } | Kind::MaxItems { limit } => {
                (format!("{found} is too long"), format!("give it a length of at most {limit}"))
            }
            Kind::Pattern { pattern } => (
                format!("{found} does not have the right form"),
                format!("write text that matches `{pattern}`"),
            ),
            _ => (
                error.masked_with(found).to_string(),
                format!("see `{}` in the schema", error.schema_path()),
            ),
        };
        self.report(violation(message, hint), &trail, &path, false);
    }

    fn unknown_value(&mut self, error: &ValidationError<'_>) {
        let (trail, path) = self.trail(error);
        let constants = path
            .iter()
            .fold(self.schema.root(), |schemas, segment| schemas.member(segment))
            .constants();
        let names: Vec<String> = constants
            .iter()
            .take(20)
            .map(|(value, _)| {
                words::in_backticks(&value.as_str().map_or_else(|| value.to_string(), String::from))
            })
            .collect();
        let hint = if names.is_empty() {
            error.to_string()
        } else {
            format!("write one of {}", names.join(", "))
        };
        let unknown = violation(format!("{} is not allowed here", shown(error.instance())), hint);
        let known = constants.iter().filter_map(|(value, _)| value.as_str());
        self.report(
            unknown.suggest_nearest(error.instance().as_str().unwrap_or_default(), known),
            &trail,
            &path,
            false,
        );
    }

    /// Places an error where its path leads in the text, and notes where the value comes from.
    fn report(&mut self, error: Error, trail: &[&Written<'s>], path: &[Segment], at_key: bool) {
        let (value, reached) = (
            trail[trail.len() - 1],
            trail.iter().take_while(|written| written.site().is_some()).count(),
        );
        let site = trail[..reached].last().and_then(|written| written.site());
        let node = site.and_then(Site::value);
        let error = if reached < trail.len() {
            let through = self
                .spread_of(trail[reached - 1], trail[reached])
                .or(node.filter(|&node| self.language.is_derived(node)));
            match through {
                Some(through) => {
                    error.at(through.span()).with_related(value.span.clone(), "written")
                }
                None => error.at(value.span.clone()),
            }
        } else if let Some(reference) = node.filter(|node| node.tag() == Tag::Reference) {
            let targets = self
                .targets
                .get_or_init(|| self.uses.iter().map(|it| (it.name.end, it.key.clone())).collect());
            targets
                .get(&reference.end())
                .into_iter()
                .fold(error.at(reference.span()), |error, key| {
                    error.with_related(key.clone(), "written")
                })
        } else {
            let start = value.span.start..value.span.start;
            error.at(if at_key || value.is_container() {
                site.and_then(Site::key).map_or(start, Node::span)
            } else {
                value.span.clone()
            })
        };
        self.errors.push(error.with_path_prefix(path.iter().cloned()));
    }

    /// The spread that gives a container one of its members.
    fn spread_of(&self, container: &Written<'s>, member: &Written<'s>) -> Option<Node<'s>> {
        let spreads: Vec<_> = container.spreads().map(|spread| (spread, 0)).collect();
        if spreads.len() < 2 {
            return spreads.first().map(|&(only, _)| only);
        }
        let (outcomes, value) = (
            self.language.outcomes(self.syntax.cursor.text, &spreads, self.options),
            member.to_value(),
        );
        let gives = |outcome: &crate::Value| {
            outcome.get(&member.key).is_some()
                || outcome.as_array().is_some_and(|items| items.contains(&value))
        };
        spreads
            .iter()
            .zip(outcomes)
            .rfind(|(_, outcome)| outcome.as_ref().is_some_and(gives))
            .map(|(&(spread, _), _)| spread)
    }
}

fn violation(message: String, hint: String) -> Error {
    Error::new(ErrorKind::Schema, words::one_line(&message, 300))
        .with_hint(words::one_line(&hint, 300))
}

type Branches = [Vec<ValidationError<'static>>];

/// Whether an error shows that its alternative is not the one that was meant: it is about the type of
/// the value, or about a tag.
fn rules_out(error: &ValidationError<'_>, outer: usize) -> bool {
    match error.kind() {
        Kind::Type { .. } | Kind::Enum { .. } => depth(error) == outer,
        Kind::Constant { .. } => depth(error) <= outer + 1,
        _ => false,
    }
}

/// The errors of the one alternative that a value can have been meant as.
fn meant<'e>(
    error: &ValidationError<'_>,
    branches: &'e Branches,
) -> Option<&'e [ValidationError<'static>]> {
    let only = |candidates: Vec<&'e Vec<_>>| {
        <[_; 1]>::try_from(candidates).ok().map(|[errors]: [&Vec<_>; 1]| errors.as_slice())
    };
    let possible: Vec<_> = branches
        .iter()
        .filter(|errors| !errors.iter().any(|inner| rules_out(inner, depth(error))))
        .collect();
    let has_its_keys = |errors: &&Vec<ValidationError<'_>>| {
        !errors.iter().any(|inner| {
            matches!(inner.kind(), Kind::Required { .. }) && depth(inner) == depth(error)
        })
    };
    // An optional value is one that is not null.
    let not_null = branches.iter().filter(|errors| !matches!(errors[..].first().map(ValidationError::kind), Some(Kind::Type { kind: TypeKind::Single(name) }) if name.to_string() == "null"));
    only(not_null.collect())
        .or_else(|| only(possible.clone()))
        .or_else(|| only(possible.into_iter().filter(has_its_keys).collect()))
}

/// The error about a tag that no alternative has.
fn wrong_tag<'e>(
    error: &ValidationError<'_>,
    branches: &'e Branches,
) -> Option<&'e ValidationError<'static>> {
    let tag = |errors: &'e Vec<ValidationError<'static>>| {
        errors.iter().find(|inner| {
            matches!(inner.kind(), Kind::Constant { .. }) && depth(inner) == depth(error) + 1
        })
    };
    branches.iter().map(tag).collect::<Option<Vec<_>>>()?.pop()
}
