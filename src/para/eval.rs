//! Runs a document's statements from top to bottom.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::bind::Binding;
use super::store::{Store, Variable};
use super::types::{Base, Type};
use super::{lex, mistakes};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::tree::outline::{Read, Site};
use crate::tree::{Id, Tree};

pub(super) fn run<'de>(text: &'de str, options: &Options, outlined: bool) -> Result<Store<'de>> {
    let cursor = Cursor::new(text);
    let mut store = Store::new(Tree::new(text)?.outlined(outlined), cursor.pos..text.len());
    let root = store.tree.root;
    store.tree.note_body(root, cursor.pos..text.len());
    let mut evaluator = Evaluator {
        cursor,
        store,
        scopes: vec![root],
        open: vec![root],
        path: Vec::new(),
        reads: Vec::new(),
        scratch: String::new(),
        size: 0,
        max_size: options.expansion_limit(text.len()),
        max_depth: options.max_depth,
    };
    evaluator.statements(None, None)?;
    Ok(evaluator.store)
}

pub(super) struct Evaluator<'de> {
    pub cursor: Cursor<'de>,
    pub store: Store<'de>,
    /// The root and the groups whose braces are open, where references start.
    pub scopes: Vec<Id>,
    /// Every group from the root down to the one being written.
    pub open: Vec<Id>,
    /// The names of the statement being read.
    path: Vec<&'de str>,
    /// What the statement's references have read, for the outline.
    pub reads: Vec<Read>,
    pub scratch: String,
    pub size: usize,
    pub max_size: usize,
    pub max_depth: usize,
}

impl<'de> Evaluator<'de> {
    /// Runs statements up to the `}` of the brace at `brace`, or to the end.
    fn statements(&mut self, brace: Option<usize>, inherited: Option<Type>) -> Result<()> {
        loop {
            lex::skip_lines(&mut self.cursor)?;
            match (self.cursor.peek(), brace) {
                (b'}', Some(_)) => return Ok(()),
                (b'}', None) => {
                    return Err(self.cursor.error("this `}` closes nothing").help("remove it"));
                }
                (_, None) if self.cursor.at_end() => return Ok(()),
                (_, Some(at)) if self.cursor.at_end() => {
                    return Err(self.cursor.unclosed_bracket(at));
                }
                _ => {}
            }
            let start = self.cursor;
            self.statement(inherited).map_err(|error| match error.kind() {
                ErrorKind::Syntax
                    if error.span().is_some_and(|span| span.start <= start.line_end(start.pos)) =>
                {
                    mistakes::later_syntax(&start).unwrap_or(error)
                }
                _ => error,
            })?;
            if !lex::statement_ends(&mut self.cursor)? {
                return Err(mistakes::after_statement(&self.cursor));
            }
        }
    }

    fn statement(&mut self, inherited: Option<Type>) -> Result<()> {
        let start = self.cursor;
        self.reads.clear();
        self.path.clear();
        let is_scope = match self.read_path() {
            Ok(is_scope) => is_scope,
            Err(error) => return self.inspection(start, error),
        };
        let stated = lex::annotation(&mut self.cursor)?;
        let path = core::mem::take(&mut self.path);
        let depth = self.open.len();
        let written = if is_scope {
            self.scope(&path, stated.or(inherited))
        } else {
            lex::skip_space(&mut self.cursor)?;
            if lex::word(&self.cursor) != "is" {
                let error = mistakes::after_name(&self.cursor, path[path.len() - 1]);
                return self.inspection(start, error);
            }
            self.binding(stated, inherited).and_then(|binding| self.bind(&path, binding))
        };
        written.map_err(|error| path.iter().rfold(error, |error, name| error.in_key(name)))?;
        self.close_statement(start.pos, &path, depth);
        self.path = path;
        Ok(())
    }

    /// Reads `a -> b -> c`, and says whether one more `->` opens a scope.
    fn read_path(&mut self) -> Result<bool> {
        loop {
            if self.open.len() + self.path.len() > self.max_depth {
                return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
            }
            self.path.push(lex::name(&mut self.cursor)?);
            if !lex::eat(&mut self.cursor, "->")? {
                return Ok(false);
            }
            if self.cursor.sees("{") || self.cursor.sees("::") {
                return Ok(true);
            }
        }
    }

    /// Runs `expression ?`, or gives `otherwise` if the statement at `start` is not that.
    fn inspection(&mut self, start: Cursor<'de>, otherwise: Error) -> Result<()> {
        self.cursor = start;
        let value = self.expression();
        if value.is_ok() && lex::eat(&mut self.cursor, "?")? {
            return Ok(());
        }
        let line = &start.text[start.pos..start.line_end(start.pos)];
        let asks = scan::trim(line.split("//").next().unwrap_or(line)).ends_with('?')
            && !line.contains("::");
        Err(value.err().filter(|_| asks).unwrap_or(otherwise))
    }

    fn scope(&mut self, path: &[&'de str], ty: Option<Type>) -> Result<()> {
        let brace = self.cursor.pos;
        if !self.cursor.eat("{") {
            return Err(self.cursor.expected("`{`").help("a typed scope is `name -> :: type {`"));
        }
        if self.open.len() + path.len() > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(brace..brace + 1));
        }
        let group = self.descend(path, brace)?;
        self.scopes.push(group);
        self.statements(Some(brace), ty)?;
        self.scopes.pop();
        self.store.tree.note_body(group, brace + 1..self.cursor.pos);
        self.cursor.pos += 1;
        Ok(())
    }

    /// Opens the groups of a path, making those that are new. `after` is what follows the path.
    pub fn descend(&mut self, path: &[&'de str], after: usize) -> Result<Id> {
        let mut group = self.open[self.open.len() - 1];
        for (at, name) in path.iter().enumerate() {
            let written = self.written(name);
            group = match self.store.get(group, name) {
                Some(id) if self.store.is_group(id) => id,
                Some(id) => {
                    return Err(self.clash(
                        id,
                        written,
                        "is a variable, so it cannot be a group",
                        "rename one of them",
                    ));
                }
                None => {
                    let start = path.get(at + 1).map_or(after, |next| self.written(next).start);
                    let kind = self.store.new_group();
                    self.store.declare(
                        group,
                        written.into(),
                        start..start,
                        kind,
                        Variable::default(),
                    )
                }
            };
            self.store.unshare(group);
            self.open.push(group);
        }
        Ok(group)
    }

    /// Ends the spans of new groups, and notes the statement as a site of each name in its path.
    fn close_statement(&mut self, start: usize, path: &[&'de str], depth: usize) {
        let end = self.cursor.pos;
        for (at, name) in path.iter().enumerate() {
            let (parent, node, key) =
                (self.open[depth + at - 1], self.open[depth + at], self.written(name));
            let tree = &mut self.store.tree;
            if tree[node].span.len() == 0 {
                tree[node].span = (tree[node].span.start()..end).into();
            }
            if let Some(outline) = &mut tree.outline {
                outline.sites.push(Site { parent, node, span: start..end, key });
            }
        }
        self.open.truncate(depth);
    }

    fn binding(&mut self, stated: Option<Type>, inherited: Option<Type>) -> Result<Binding> {
        let keyword = self.cursor.pos;
        lex::eat(&mut self.cursor, "is")?;
        let start = self.cursor;
        let as_float = stated.or(inherited).is_some_and(|ty| ty.base == Base::Float);
        let mut value = self.literal(as_float)?;
        let literal = value.is_some() && lex::statement_ends(&mut self.cursor.clone())?;
        if !literal {
            (self.cursor, value) = (start, None);
        }
        let value = value.map_or_else(|| self.expression(), Ok)?;
        Ok(Binding { stated, inherited, keyword, span: start.pos..self.cursor.pos, value, literal })
    }

    pub fn written(&self, name: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, name)
    }

    #[cold]
    pub fn clash(&self, first: Id, span: Range<usize>, what: &str, hint: &str) -> Error {
        let name = words::code(self.store.tree.key(first));
        Error::new(ErrorKind::DuplicateKey, format!("{name} {what}"))
            .at(span)
            .see(self.store.tree[first].key.range(), "first declared")
            .help(hint)
    }
}
