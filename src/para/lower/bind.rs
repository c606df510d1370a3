//! What a binding, `name is value`, does to the store.
//!
//! | | The name is new | The name exists |
//! | --- | --- | --- |
//! | **A scalar** | Declares a variable, with the stated type or else the value's. | Assigns to the variable, which keeps its type. |
//! | **A group** | Declares a copy of the group. | Assigns member by member. |
//!
//! While a text is being baked, each binding whose value is no literal also leaves an edit.

use core::ops::Range;

use super::{Clash, Evaluator};
use crate::error::{Error, ErrorKind, Limit, Result, format};
use crate::para::arithmetic::{Operand, TypedScalar};
use crate::para::print;
use crate::para::store::Variable;
use crate::para::types::{self, Base, Type};
use crate::scan::number::Packed;
use crate::syntax::Edit;
use crate::tree::{Id, Kind, VALUE_SIZE};

/// The part of `name :: type is value` after the name.
pub(super) struct Binding {
    /// The type that the statement states, or else the one that it inherits from a typed scope.
    declared_type: Option<Type>,
    /// The statement has an annotation of its own, so its name has to be new.
    is_annotated: bool,
    /// The position of `is`.
    keyword: usize,
    value: Operand,
    value_span: Range<usize>,
    /// The value is one literal, and no reference or calculation.
    is_literal: bool,
}

/// The member that a binding declares or assigns to.
struct Target {
    /// The group that the member is in, or will be.
    parent: Id,
    /// Where the binding has the member's name.
    name: Range<usize>,
    /// The member's node, if it has been declared before.
    existing: Option<Id>,
}

impl Evaluator<'_> {
    /// Takes the binding out of the statement that has just ended. A scope has none.
    #[inline]
    pub(super) fn take_binding(&mut self) -> Result<Option<Binding>> {
        let declared_type = self.statement.stated_type.or(self.scope().inherited_type);
        // Any operator or parenthesis would have made an operand of the literal.
        let is_literal = self.statement.pending_literal.is_some();
        self.push_pending_literal(declared_type)?;

        let statement = &mut self.statement;
        let Some(value) = statement.operands.pop() else { return Ok(None) };
        Ok(Some(Binding {
            declared_type,
            is_annotated: statement.stated_type.is_some(),
            keyword: statement.keyword,
            value,
            value_span: statement.value_span.clone(),
            is_literal,
        }))
    }

    /// Runs a binding, whose name is the last one of the path.
    pub(super) fn bind(&mut self, mut binding: Binding) -> Result<()> {
        let value_span = binding.value_span.clone();

        // The copy has to be taken before the path is entered, which may change the source, as it
        // does in `a -> b -> c is a`.
        if let Operand::Group(source) = binding.value {
            let copy = self.copy_group(source).map_err(|error| error.at(value_span.clone()))?;
            binding.value = Operand::Group(copy);
        }

        let target = self.find_target()?;
        if let Some(existing) = target.existing
            && binding.is_annotated
        {
            return Err(self.clash_error(Clash::DeclaredTwice, existing, target.name));
        }

        let bound = match binding.value {
            Operand::Group(source) => self.bind_group(target, source, &binding),
            Operand::Scalar(value) => self.bind_scalar(target, value, &binding),
        };
        let id = bound.map_err(|error| error.at(value_span))?;
        self.open_nodes.push(id);
        Ok(())
    }

    /// Enters the groups before the last name of the path, and looks that name up.
    #[inline]
    fn find_target(&mut self) -> Result<Target> {
        let last = self.path.len() - 1;
        let name = self.path[last];
        let name_span = self.span_of(name);

        let parent = self.enter_groups(last, name_span.start)?;
        let existing = self.store.get(parent, name);
        if let Some(id) = existing {
            self.record_use(name_span.clone(), id);
        }
        Ok(Target { parent, name: name_span, existing })
    }

    /// Counts a member with a name of `name_len` bytes against the limit on expansion.
    fn spend(&mut self, name_len: usize, kind: Kind) -> Result<()> {
        let text_len = match kind {
            Kind::Str(text) | Kind::Decimal(text) => text.len(),
            _ => 0,
        };
        self.spent = self.spent.saturating_add(VALUE_SIZE + name_len + text_len);
        if self.spent > self.max_size {
            return Err(Limit::Expansion(self.max_size).into());
        }
        Ok(())
    }
}

/// Scalars.
impl Evaluator<'_> {
    /// Declares or assigns a variable, and returns its node.
    fn bind_scalar(
        &mut self,
        target: Target,
        mut value: TypedScalar,
        binding: &Binding,
    ) -> Result<Id> {
        // A literal stands in the text, so it does not expand the document.
        if !binding.is_literal {
            self.spend(target.name.len(), value.kind)?;
        }
        if let Some(ty) = binding.declared_type {
            let kind = match self.convert(value, ty) {
                Ok(kind) => kind,
                Err(error) if binding.is_annotated => return Err(error),
                Err(error) => return Err(with_scope_hint(error, ty.base, value, &target)),
            };
            value = TypedScalar { kind, ty: Some(ty) };
        }

        let id = match target.existing {
            Some(id) => {
                let kind = self.check_assignment(id, target.name, value)?;
                self.store.assign(id, binding.value_span.clone(), kind, binding.is_literal);
                id
            }
            None => self.declare_variable(target, value, binding)?,
        };

        if let Some(truncated_floats) = &mut self.truncated_floats
            && self.store.variable(id).ty.base == Base::Float
            && let Some(division) = self.statement.truncation.take()
        {
            truncated_floats.push(division);
        }

        if let Some(baking) = &mut self.baking
            && !binding.is_literal
        {
            let literal = (baking.print_literal)(&self.store.tree, value.kind);
            baking.edits.push(Edit::new(binding.value_span.clone(), literal));
        }
        Ok(id)
    }

    /// Declares a variable. `value` has been converted to the declared type, if there is one.
    #[inline]
    fn declare_variable(
        &mut self,
        target: Target,
        value: TypedScalar,
        binding: &Binding,
    ) -> Result<Id> {
        let ty = match binding.declared_type {
            Some(ty) => ty,
            None => inferred_type(value)?,
        };

        // If `start` is a time, then `end is start + 1` bakes to `end :: time is "…"`.
        let lacks_annotation =
            binding.declared_type.is_none() && !print::literal_shows_type(value.kind);
        if let Some(baking) = &mut self.baking
            && lacks_annotation
            && !binding.is_literal
        {
            baking.edits.push(Edit::new(binding.keyword..binding.keyword, format!(":: {ty} ")));
        }

        let variable = Variable {
            ty,
            needs_annotation: binding.declared_type.is_some() || lacks_annotation,
            is_literal: binding.is_literal,
        };
        let span = binding.value_span.clone();
        Ok(self.store.declare(target.parent, target.name.into(), span, value.kind, variable))
    }

    /// Checks that the statement with its name at `name` may assign `value` to the node `id`.
    /// Returns the value as the node's type stores it.
    fn check_assignment(&self, id: Id, name: Range<usize>, value: TypedScalar) -> Result<Kind> {
        if self.store.is_group(id) {
            return Err(self.clash_error(Clash::GroupAsVariable, id, name));
        }
        let ty = self.store.variable(id).ty;
        if ty.constant {
            return Err(self.clash_error(Clash::AssignedConst, id, name));
        }

        let declaration = self.store.tree[id].key.range();
        self.convert(value, ty).map_err(|error| error.with_related(declaration, "declared"))
    }

    /// The value as a variable of the type `ty` stores it, such as `1.0` for `1` in a `float`. Fails
    /// if the type cannot hold it.
    fn convert(&self, value: TypedScalar, ty: Type) -> Result<Kind> {
        ty.check(narrowest_base(value))?;
        let converted = match (value.kind, ty.base) {
            (Kind::Integer(Packed(integer)), Base::Float) => Kind::Float(Packed(integer as f64)),
            (Kind::Integer(millis), Base::Time) => Kind::Time(millis),
            (Kind::Str(text), Base::Time) => {
                Kind::Time(Packed(types::parse_time(self.store.tree.text(text))?))
            }
            (kind, _) => kind,
        };
        Ok(converted)
    }
}

/// Replaces the hint of the `error` about a `value` that does not fit the type of its typed scope.
/// The statement has no type of its own that could be changed or removed.
#[cold]
fn with_scope_hint(error: Error, scope_base: Base, value: TypedScalar, target: &Target) -> Error {
    // A string that is no valid time has another kind of error, whose hint holds anywhere.
    if error.kind() != ErrorKind::InvalidType {
        return error;
    }

    let own_type = match narrowest_base(value) {
        // A type would declare an existing variable again, and a wide integer has no keyword.
        _ if target.existing.is_some() => None,
        Some(Base::Wide) => None,
        Some(base) => Some(Type::from(base)),
        None => Some(Type { nullable: true, ..scope_base.into() }),
    };
    match own_type {
        Some(ty) => error.with_hint(format!(
            "that is the type of its scope, so change the value, or write `:: {ty}` after the name"
        )),
        None => error.with_hint(
            "that is the type of its scope, so change the value, or move it to a scope without a type",
        ),
    }
}

/// The type that decides where a value can be stored. Null has none. An integer is only as wide as
/// its value, so a small difference of two times fits an `int`.
fn narrowest_base(value: TypedScalar) -> Option<Base> {
    match value.kind {
        Kind::Null => None,
        Kind::Integer(Packed(integer)) => Some(Base::of_integer(integer)),
        _ => value.ty.map(|ty| ty.base),
    }
}

/// The type of a new variable that states none. It is never `const`, and is nullable only if the
/// value is the null of another variable.
fn inferred_type(value: TypedScalar) -> Result<Type> {
    match (narrowest_base(value), value.ty) {
        (Some(base), _) => Ok(base.into()),
        (None, Some(nullable)) => Ok(nullable),
        (None, None) => {
            let message = "null has no type to declare a variable with";
            Err(Error::new(ErrorKind::InvalidType, message)
                .with_hint("state a nullable type, as in `name :: string? is null`"))
        }
    }
}

/// Groups.
impl Evaluator<'_> {
    /// Makes a node in no group that holds `source` as it is now, for the present statement to bind.
    fn copy_group(&mut self, source: Id) -> Result<Id> {
        let statement_names = self.path.len() - self.scope().path_len;
        let has_times = self.measure(source, self.open_nodes.len() + statement_names)?;

        // Each copy of a time can be read in its own way, as a number or as text, so it needs a node
        // of its own.
        let kind = self.store.copy(source, &|id| has_times || self.open_nodes.contains(&id));
        Ok(self.store.detached_twin(source, kind))
    }

    /// Counts a copy of `group` against the limits before it is made. `depth` is the depth that its
    /// members will have. Returns whether it holds a time at any depth.
    fn measure(&mut self, group: Id, depth: usize) -> Result<bool> {
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }

        let mut has_times = false;
        for index in 0..self.store.members(group).len() {
            let member = self.store.members(group)[index];
            let node = self.store.tree[member];
            self.spend(node.key.len(), node.kind)?;
            if self.store.is_group(member) {
                has_times |= self.measure(member, depth + 1)?;
            } else {
                has_times |= matches!(node.kind, Kind::Time(_));
            }
        }
        Ok(has_times)
    }

    /// Declares or assigns a group from `source`, a node from [`Self::copy_group`]. Returns the
    /// group's node.
    fn bind_group(&mut self, target: Target, source: Id, binding: &Binding) -> Result<Id> {
        if let Some(ty) = binding.declared_type {
            let message = format!("the type `{ty}` cannot hold a group");
            let hint = if binding.is_annotated {
                "copy a group without a type, or name one of its members"
            } else {
                "that is the type of its scope, so name one member, or move it to a scope without a type"
            };
            return Err(Error::new(ErrorKind::InvalidType, message).with_hint(hint));
        }

        // This has to come first, since it asks which members the target has before the assignment.
        if let Some(baking) = &mut self.baking {
            let statement = self.cursor.at(target.name.start);
            let scope = (baking.print_copy)(&self.store, source, target.existing, &statement);
            baking.edits.push(Edit::new(binding.keyword..binding.value_span.end, scope));
        }

        if let Some(id) = target.existing {
            self.assign_group(id, source, &target.name)?;
            return Ok(id);
        }
        let kind = self.store.tree[source].kind;
        let span = binding.value_span.clone();
        Ok(self.store.declare(target.parent, target.name.into(), span, kind, Variable::default()))
    }

    /// Assigns each member of `source` to its namesake in `target`, and declares those that have
    /// none. `name` is where the statement has its name, for errors.
    fn assign_group(&mut self, target: Id, source: Id, name: &Range<usize>) -> Result<()> {
        if !self.store.is_group(target) {
            return Err(self.clash_error(Clash::VariableAsGroup, target, name.clone()));
        }
        // An assignment keeps the type, and the type of a group is its members.
        for &member in self.store.members(target) {
            if self.store.get(source, self.store.tree.key(member)).is_none() {
                return Err(self.clash_error(Clash::LostMember, member, name.clone()));
            }
        }

        self.store.unshare(target);
        for index in 0..self.store.members(source).len() {
            let member = self.store.members(source)[index];
            let node = self.store.tree[member];
            let variable = self.store.variable(member);
            match self.store.get(target, self.store.tree.key(member)) {
                Some(namesake) if self.store.is_group(member) => {
                    self.assign_group(namesake, member, name)?;
                }
                Some(namesake) => {
                    let value = TypedScalar { kind: node.kind, ty: Some(variable.ty) };
                    let kind = self.check_assignment(namesake, name.clone(), value)?;
                    self.store.assign(namesake, node.span.range(), kind, false);
                }
                None => {
                    let kind = self.store.copy(member, &|_| false);
                    self.store.declare(target, node.key, node.span.range(), kind, variable);
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inferred_type_is_as_narrow_as_the_value_and_not_const() {
        let ty = Type { constant: true, ..Base::Wide.into() };
        let small = TypedScalar { kind: Kind::Integer(Packed(5)), ty: Some(ty) };
        assert_eq!(inferred_type(small).unwrap(), Base::Int.into());
    }

    #[test]
    fn null_has_a_type_only_if_it_comes_from_a_variable() {
        let ty = Type { nullable: true, ..Base::Bool.into() };
        assert_eq!(inferred_type(TypedScalar { kind: Kind::Null, ty: Some(ty) }).unwrap(), ty);
        assert!(inferred_type(TypedScalar { kind: Kind::Null, ty: None }).is_err());
    }
}
