//! A valid text with all that can be asked about it, and the edits that lead to another.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::apply::Editor;
use super::comments::{self, Comments};
use super::equal::same;
use super::operation::plan;
use super::verify::Baseline;
use super::{Change, Editable, Loaded, Operation, rename};
use crate::error::{Error, Result, Segment};
use crate::settings::Options;
use crate::syntax::{Edit, SyntaxTree};
use crate::value::Value;

/// One state of a `Document`. Looking something up takes no parsing. An edit gives a new snapshot
/// and leaves this one as it is, so an edit that fails changes nothing.
///
/// An edit must be given the language and the options that it was parsed with.
#[derive(Clone)]
pub(crate) struct Snapshot {
    text: String,
    /// The values, or why there are none. A text can be code that is no data, such as the LES
    /// statements `1; 2;`.
    loaded: Result<Loaded>,
    comments: Comments,
}

impl Snapshot {
    pub fn parse(language: &'static dyn Editable, text: &str, options: &Options) -> Result<Self> {
        let mut comments = Comments::default();
        let loaded = match Loaded::parse(language, text, options) {
            Ok((loaded, syntax)) => {
                comments = Comments::of(language, loaded.written(&syntax));
                Ok(loaded)
            }
            Err(error) => {
                // A text that has no values is still a document, if it is valid as code.
                language.roots(text, options).map_err(|error| error.locate(text))?;
                Err(error)
            }
        };
        Ok(Self { text: text.into(), loaded, comments })
    }

    /// Loads a text, if `check` accepts its values.
    fn load(
        language: &'static dyn Editable,
        text: String,
        options: &Options,
        check: &dyn Fn(&Loaded, &SyntaxTree<'_>) -> Result<()>,
    ) -> Result<Self> {
        // A place in a text that the user never sees would only mislead.
        let (loaded, syntax) =
            Loaded::parse(language, &text, options).map_err(Error::without_location)?;
        check(&loaded, &syntax)?;
        let comments = Comments::of(language, loaded.written(&syntax));
        drop(syntax);
        Ok(Self { text, loaded: Ok(loaded), comments })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The values, or the error that keeps the text from having any.
    fn loaded(&self) -> Result<&Loaded> {
        self.loaded.as_ref().map_err(Error::clone)
    }

    pub fn get(&self, path: &[Segment]) -> Result<Value> {
        let (value, _) = self.loaded()?.find(path)?;
        Ok(value.to_value())
    }

    pub fn span(&self, path: &[Segment]) -> Result<Range<usize>> {
        let (_, place) = self.loaded()?.find(path)?;
        Ok(place.span.range())
    }

    pub fn comment(&self, path: &[Segment]) -> Result<Option<String>> {
        let (_, place) = self.loaded()?.find(path)?;
        Ok(place.id().and_then(|id| self.comments.get(id)).map(String::from))
    }

    /// The text after an operation at a path.
    pub fn perform(
        &self,
        language: &'static dyn Editable,
        options: &Options,
        path: &[Segment],
        operation: Operation,
    ) -> Result<Self> {
        let old = self.loaded()?;
        let (change, edited, baseline) = {
            let syntax = SyntaxTree::parse_valid(language, &self.text, options)?;
            let editor = Editor::new(language, old, &syntax, options);
            let change = plan(&editor, old, path, operation)?;
            if matches!(change, Change::Follow) {
                return Ok(self.clone());
            }
            let edited = editor.apply(&change)?;
            let baseline = Baseline::new(&editor, &edited)?;
            (change, edited, baseline)
        };

        Self::load(language, edited.finish(language, options), options, &|new, syntax| {
            // The array of a text's blocks is no array once only one of them is left.
            let verdict = if old.has_several_roots() && !new.has_several_roots() {
                baseline.verify(old, &change, &new.clone().into_only_block(), syntax)
            } else {
                baseline.verify(old, &change, new, syntax)
            };
            verdict.map_err(|error| error.in_path(path))
        })
    }

    /// The text with another comment for the member at a path.
    pub fn set_comment(
        &self,
        language: &'static dyn Editable,
        options: &Options,
        path: &[Segment],
        comment: &str,
    ) -> Result<Self> {
        let in_path = |error: Error| error.in_path(path);
        let old = self.loaded()?;
        let edited = {
            let syntax = SyntaxTree::parse_valid(language, &self.text, options)?;
            let editor = Editor::new(language, old, &syntax, options);
            let Some(site) = editor.root.descend(&old.indices(path)?).commented_site() else {
                return Err(in_path(
                    Error::unsupported("this value is written elsewhere")
                        .with_hint("give the comment to what it comes from"),
                ));
            };
            let text = comments::with_comment(language, site, comment);
            editor.adopt(text.map_err(|error| in_path(error).locate(&self.text))?)
        };

        Self::load(language, edited.finish(language, options), options, &|new, _| {
            if same(&old.value, &new.value) {
                return Ok(());
            }
            Err(in_path(
                Error::unsupported("this comment would change how the text is read")
                    .with_hint("word it differently"),
            ))
        })
    }

    /// The text with another key at a path, and the edits that lead there.
    pub fn rename(
        &self,
        language: &'static dyn Editable,
        options: &Options,
        path: &[Segment],
        new_key: &str,
    ) -> Result<(Self, Vec<Edit>)> {
        let in_path = |error: Error| error.in_path(path);
        let old = self.loaded()?;
        let indices = old.indices(path)?;
        let (Some(Segment::Key(old_key)), Some((_, object))) = (path.last(), indices.split_last())
        else {
            let error = Error::unsupported("only an entry has a key to rename");
            return Err(in_path(error.with_hint("end the path with a key")));
        };
        if old_key == new_key {
            return Ok((self.clone(), Vec::new()));
        }

        let edits = {
            let syntax = SyntaxTree::parse_valid(language, &self.text, options)?;
            let object = old.written(&syntax).descend(object);
            rename::edits(language, object, old_key, new_key, options).map_err(in_path)?
        };
        let text = Edit::apply(edits.clone(), &self.text);
        let renamed = Self::load(language, text, options, &|new, _| {
            rename::verify(&old.value, &new.value, old_key, new_key).map_err(in_path)
        })?;
        Ok((renamed, edits))
    }
}
