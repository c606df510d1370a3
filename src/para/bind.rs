//! What `name is value` does: declaring, assigning and copying groups.

use alloc::format;
use core::ops::Range;

use super::arithmetic::Operand;
use super::lower::Evaluator;
use super::print;
use super::store::Variable;
use super::types::{self, Base, Type};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::scan::number::Packed;
use crate::syntax::Edit;
use crate::tree::{Id, Kind, VALUE_SIZE};

/// The part of `name :: type is value` after the name.
pub(super) struct Binding {
    pub stated: Option<Type>,
    pub inherited: Option<Type>,
    /// Where `is` stands.
    pub keyword: usize,
    pub span: Range<usize>,
    pub value: Operand,
    pub literal: bool,
}

impl<'de> Evaluator<'de> {
    pub fn bind(&mut self, path: &[&'de str], mut binding: Binding) -> Result<()> {
        let (groups, name) = (&path[..path.len() - 1], self.written(path[path.len() - 1]));
        let span = binding.span.clone();
        if let Operand::Group(source) = &mut binding.value {
            let has_times = self
                .measure(*source, self.open.len() + path.len())
                .map_err(|error| error.at(span.clone()))?;
            // Each copy of a time can be read in its own way, so it needs a node of its own.
            let kind = self.store.copy(*source, &|id| has_times || self.open.contains(&id));
            *source = self.store.detached(*source, kind);
        }
        let group = self.descend(groups, name.start)?;
        let existing = self.store.get(group, &self.cursor.text[name.clone()]);
        existing.into_iter().for_each(|id| self.note_use(name.clone(), id));
        if let (Some(id), Some(_)) = (existing, binding.stated) {
            return Err(self.clash(
                id,
                name,
                "is declared twice",
                "leave the type out to assign to it",
            ));
        }
        let bound = match binding.value {
            Operand::Group(source) => self.bind_group(group, existing, name, source, &binding),
            Operand::Scalar(kind, ty) => {
                self.bind_scalar(group, existing, name, (kind, ty), &binding)
            }
        };
        self.open.push(bound.map_err(|error| error.at(span))?);
        Ok(())
    }

    fn bind_scalar(
        &mut self,
        group: Id,
        existing: Option<Id>,
        name: Range<usize>,
        (mut kind, mut found): (Kind, Option<Type>),
        binding: &Binding,
    ) -> Result<Id> {
        let (span, declared) = (binding.span.clone(), binding.stated.or(binding.inherited));
        if !binding.literal {
            self.spend(name.len(), kind)?;
        }
        if let Some(ty) = declared {
            (kind, found) = (self.convert(kind, found, ty)?, Some(ty));
        }
        let mut missing_type = None;
        let id = if let Some(id) = existing {
            self.assign(id, name, (kind, found), span.clone(), binding.literal)?;
            id
        } else {
            let ty = declared.map_or_else(|| inferred(kind, found), Ok)?;
            missing_type = (declared.is_none() && !print::implies(kind)).then_some(ty);
            let variable = Variable {
                ty,
                stated: declared.or(missing_type).is_some(),
                literal: binding.literal,
            };
            self.store.declare(group, name.into(), span.clone(), kind, variable)
        };
        if let Some(baked) = self.baked.as_mut().filter(|_| !binding.literal) {
            baked.edits.extend(
                missing_type
                    .map(|ty| Edit::new(binding.keyword..binding.keyword, format!(":: {ty} "))),
            );
            baked.edits.push(Edit::new(span, (baked.literal)(&self.store.tree, kind)));
        }
        Ok(id)
    }

    fn assign(
        &mut self,
        id: Id,
        name: Range<usize>,
        value: (Kind, Option<Type>),
        span: Range<usize>,
        literal: bool,
    ) -> Result<()> {
        let ty = self.store.variable(id).ty;
        if self.store.is_group(id) {
            return Err(self.clash(
                id,
                name,
                "is a group, so it cannot be a variable",
                "rename one of them",
            ));
        }
        if ty.constant {
            return Err(self.clash(
                id,
                name,
                "is `const`, so it cannot be assigned",
                "remove `const`, or this line",
            ));
        }
        let first = self.store.tree[id].key.range();
        let kind = self
            .convert(value.0, value.1, ty)
            .map_err(|error| error.with_related(first, "declared"))?;
        self.store.assign(id, span, kind, literal);
        Ok(())
    }

    fn bind_group(
        &mut self,
        group: Id,
        existing: Option<Id>,
        name: Range<usize>,
        source: Id,
        binding: &Binding,
    ) -> Result<Id> {
        if let Some(ty) = binding.stated.or(binding.inherited) {
            return Err(Error::new(
                ErrorKind::InvalidType,
                format!("the type `{ty}` cannot hold a group"),
            )
            .with_hint("copy a group without a type, or name one of its members"));
        }
        if let Some(baked) = &mut self.baked {
            baked.edits.push(Edit::new(
                binding.keyword..binding.span.end,
                (baked.scope)(&self.store, source, existing, &self.cursor, name.start),
            ));
        }
        let id = match existing {
            Some(id) => self.assign_group(id, source, name).map(|()| id)?,
            None => {
                let kind = self.store.tree[source].kind;
                self.store.declare(
                    group,
                    name.into(),
                    binding.span.clone(),
                    kind,
                    Variable::default(),
                )
            }
        };
        Ok(id)
    }

    /// Assigns member by member. Assignment keeps the type, so no member may be lost.
    fn assign_group(&mut self, target: Id, source: Id, name: Range<usize>) -> Result<()> {
        if !self.store.is_group(target) {
            return Err(self.clash(
                target,
                name,
                "is a variable, so it cannot be a group",
                "rename one of them",
            ));
        }
        let store = &self.store;
        if let Some(&lost) = store
            .members(target)
            .iter()
            .find(|&&id| store.get(source, store.tree.key(id)).is_none())
        {
            return Err(self.clash(
                lost,
                name,
                "would be lost in this assignment",
                "assign the members one by one",
            ));
        }
        self.store.unshare(target);
        for at in 0..self.store.members(source).len() {
            let member = self.store.members(source)[at];
            let (node, variable) = (self.store.tree[member], self.store.variable(member));
            match self.store.get(target, self.store.tree.key(member)) {
                Some(id) if self.store.is_group(member) => {
                    self.assign_group(id, member, name.clone())?
                }
                Some(id) => self.assign(
                    id,
                    name.clone(),
                    (node.kind, Some(variable.ty)),
                    node.span.range(),
                    false,
                )?,
                None => {
                    let kind = self.store.copy(member, &|_| false);
                    self.store.declare(target, node.key, node.span.range(), kind, variable);
                }
            }
        }
        Ok(())
    }

    /// A value of type `found` as `ty` stores it.
    fn convert(&self, kind: Kind, found: Option<Type>, ty: Type) -> Result<Kind> {
        ty.check(base_of(kind, found))?;
        Ok(match (kind, ty.base) {
            (Kind::Integer(Packed(value)), Base::Float) => Kind::Float(Packed(value as f64)),
            (Kind::Integer(millis), Base::Time) => Kind::Time(millis),
            (Kind::Str(text), Base::Time) => {
                Kind::Time(Packed(types::parse_time(self.store.tree.text(text))?))
            }
            _ => kind,
        })
    }

    /// Counts a group's copy against the limits before it is made. `depth` is that of its members.
    /// Says whether it holds a time.
    fn measure(&mut self, group: Id, depth: usize) -> Result<bool> {
        let mut has_times = false;
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        for at in 0..self.store.members(group).len() {
            let member = self.store.members(group)[at];
            self.spend(self.store.tree[member].key.len(), self.store.tree[member].kind)?;
            if self.store.is_group(member) {
                has_times |= self.measure(member, depth + 1)?;
            }
            has_times |= matches!(self.store.tree[member].kind, Kind::Time(_));
        }
        Ok(has_times)
    }

    fn spend(&mut self, name_len: usize, kind: Kind) -> Result<()> {
        let text = if let Kind::Str(text) | Kind::Decimal(text) = kind { text.len() } else { 0 };
        self.size = self.size.saturating_add(VALUE_SIZE + name_len + text);
        if self.size > self.max_size { Err(Limit::Expansion(self.max_size).into()) } else { Ok(()) }
    }
}

/// The type of a value as far as storing it goes: an integer is as wide as its value.
fn base_of(kind: Kind, found: Option<Type>) -> Option<Base> {
    match kind {
        Kind::Null => None,
        Kind::Integer(Packed(value)) => Some(Base::of_integer(value)),
        _ => found.map(|ty| ty.base),
    }
}

fn inferred(kind: Kind, found: Option<Type>) -> Result<Type> {
    base_of(kind, found).map(Type::from).or(found).ok_or_else(|| {
        Error::new(ErrorKind::InvalidType, "null has no type to declare a variable with")
            .with_hint("state a nullable type, as in `name :: string? is null`")
    })
}
