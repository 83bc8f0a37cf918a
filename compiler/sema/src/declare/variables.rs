//! Declares fields and static variables, and finds the types of those that state none.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, Modifier};

use crate::body::Context;
use crate::index::Symbol;
use crate::symbols::{FieldInfo, Home, Member, Origin, Owner, Progress, VariableInfo};
use crate::tree::{ClassId, ClassKind, Field, FieldId, Storage, Variable, VariableId};
use crate::types::TypeId;
use crate::{Checker, codes};

/// One name of a declaration that is not a statement.
struct Slot<'a> {
    name: &'a ast::Name,
    ty: Option<&'a ast::Type>,
    value: Option<&'a ast::Expression>,
}

impl<'a> Checker<'a> {
    pub(super) fn declare_fields(
        &mut self,
        class: ClassId,
        home: Home<'a>,
        variables: &'a ast::Variables,
    ) {
        for slot in self.slots(variables) {
            if let (ClassKind::Interface, Some(ty), None) =
                (&self.program.classes[class].kind, slot.ty, slot.value)
                && !home.has(Modifier::Static)
            {
                let property = self.add_function(
                    &slot.name.text,
                    slot.name.span,
                    home,
                    Origin::AbstractProperty(ty),
                );
                self.classes[class].methods.entry(&slot.name.text).or_default().push(property);
                continue;
            }
            // A constant without a value is a field that only constructors assign.
            let member =
                if home.has(Modifier::Static) || (variables.is_const && slot.value.is_some()) {
                    let variable = self.declare_static(&slot, home, variables.is_const);
                    self.program.classes[class].statics.push(variable);
                    Member::Static(variable)
                } else {
                    Member::Field(self.declare_field(class, &slot, home, variables.is_const))
                };
            self.add_member(class, slot.name, member);
        }
    }

    pub(super) fn add_member(&mut self, class: ClassId, name: &'a ast::Name, member: Member) {
        self.record(name.span, Symbol::of_member(class, member));
        match self.classes[class].values.get(&*name.text) {
            Some(&earlier) => {
                self.report_duplicate(name, self.definition(Symbol::of_member(class, earlier)))
            }
            None => drop(self.classes[class].values.insert(&name.text, member)),
        }
    }

    pub(super) fn declare_library_variables(
        &mut self,
        home: Home<'a>,
        variables: &'a ast::Variables,
    ) {
        for slot in self.slots(variables) {
            let variable = self.declare_static(&slot, home, variables.is_const);
            let names = match home.owner {
                Owner::Extension(extension) => &mut self.extensions[extension].constants,
                _ => &mut self.scopes[home.module].variables,
            };
            if let Some(earlier) = names.insert(&slot.name.text, variable) {
                self.report_duplicate(slot.name, self.program.variables[earlier].span);
            }
        }
    }

    fn slots(&mut self, variables: &'a ast::Variables) -> Vec<Slot<'a>> {
        let mut slots = Vec::new();
        for ast::Binding { declarators, values } in &variables.bindings {
            let is_paired = values.len() == declarators.len();
            for (position, declarator) in declarators.iter().enumerate() {
                let span = declarator.pattern.span;
                let ast::PatternKind::Name(name) = &declarator.pattern.kind else {
                    self.error(
                        codes::DESTRUCTURING,
                        span,
                        "a field cannot be declared with a pattern",
                    );
                    continue;
                };
                let value = values.get(position);
                if position == 0 && !is_paired && !values.is_empty() {
                    self.error(
                        codes::DESTRUCTURING,
                        span,
                        "each of these fields needs a value of its own",
                    );
                } else if declarator.ty.is_none() && values.is_empty() {
                    self.error(
                        codes::CANNOT_INFER,
                        span,
                        format!("`{}` needs a type or a value", name.text),
                    );
                }
                slots.push(Slot { name, ty: declarator.ty.as_ref(), value });
            }
        }
        slots
    }

    fn declare_field(
        &mut self,
        class: ClassId,
        slot: &Slot<'a>,
        home: Home<'a>,
        is_const: bool,
    ) -> FieldId {
        let name = slot.name;
        if !matches!(self.program.classes[class].kind, ClassKind::Class { .. }) {
            let message = format!("only a class can have a field such as `{}`", name.text);
            let hint = format!("declare a property, `T {} => value;`, or a method", name.text);
            self.report(Diagnostic::new(codes::MISPLACED, name.span, message).with_hint(hint));
        }
        let ty =
            slot.ty.map(|ty| self.within(self.declaration_context(home), |it| it.resolve_type(ty)));
        let progress = if ty.is_some() { Progress::Done } else { Progress::Pending };
        self.fields.push(FieldInfo { home, is_const, initializer: slot.value, progress });
        let field = self.program.fields.push(Field {
            name: name.text.clone(),
            span: name.span,
            owner: class,
            ty: ty.unwrap_or(TypeId::ERROR),
            may_be_read_early: !self.is_library(home.module),
        });
        self.program.classes[class].fields.push(field);
        field
    }

    fn declare_static(&mut self, slot: &Slot<'a>, home: Home<'a>, is_const: bool) -> VariableId {
        let origin = Origin::Static(self.program.variables.next_key(), slot.ty, slot.value);
        let variable = self.add_static(&slot.name.text, slot.name.span, home, origin);
        let info = &mut self.variables[variable];
        (info.is_const, info.may_change, info.is_shared) = (is_const, !is_const, !is_const);
        info.progress = Progress::Pending;
        variable
    }

    /// Adds a variable whose first value comes from a new function.
    pub(crate) fn add_static(
        &mut self,
        name: &'a str,
        span: Span,
        home: Home<'a>,
        origin: Origin<'a>,
    ) -> VariableId {
        let initializer = self.add_function(name, span, Home { attributes: None, ..home }, origin);
        let variable = self.program.variables.push(Variable {
            name: name.into(),
            span,
            ty: TypeId::ERROR,
            storage: Storage::Static(initializer),
            is_reassigned: false,
            is_inlined: false,
        });
        self.variables[variable] = VariableInfo { home, is_const: true, ..VariableInfo::default() };
        variable
    }

    /// Makes sure that the type of a static variable is known, and the value of a constant.
    pub(crate) fn resolve_static(&mut self, variable: VariableId) {
        let Storage::Static(initializer) = self.program.variables[variable].storage else { return };
        let Origin::Static(_, ty, _) = self.functions[initializer].origin else { return };
        match self.variables[variable].progress {
            Progress::Done => {}
            Progress::Running => {
                let Variable { name, span, .. } = &self.program.variables[variable];
                self.report_circular(&name.clone(), *span);
            }
            Progress::Pending => {
                self.variables[variable].progress = Progress::Running;
                if let Some(ty) = ty {
                    let home = self.variables[variable].home;
                    let context =
                        Context { type_parameters: Vec::new(), ..self.declaration_context(home) };
                    self.program.variables[variable].ty =
                        self.within(context, |it| it.resolve_type(ty));
                }
                if ty.is_none() || self.variables[variable].is_const {
                    self.check_body_now(initializer);
                }
                self.variables[variable].progress = Progress::Done;
            }
        }
    }

    pub(crate) fn field_type(&mut self, field: FieldId) -> TypeId {
        let FieldInfo { home, initializer, progress, .. } = self.fields[field];
        let Field { owner, span, .. } = self.program.fields[field];
        match (progress, initializer) {
            (Progress::Running, _) => {
                self.report_circular(&self.program.fields[field].name.clone(), span)
            }
            (Progress::Pending, Some(value)) => {
                self.fields[field].progress = Progress::Running;
                // Only the type is kept: each constructor checks the value for itself.
                let scratch =
                    self.add_function("", span, Home { attributes: None, ..home }, Origin::Inline);
                let context = Context { frame: scratch.into(), ..self.declaration_context(home) };
                self.program.fields[field].ty = self.within(context, |checker| {
                    let this = checker.class_type(owner);
                    checker.context.this = Some(checker.new_variable("this", this, span));
                    let operand = checker.operand(value, None);
                    checker.settle_declared(operand).ty
                });
                self.fields[field].progress = Progress::Done;
            }
            _ => {}
        }
        self.program.fields[field].ty
    }

    fn report_circular(&mut self, name: &str, span: Span) {
        self.error(codes::CIRCULAR, span, format!("the value of `{name}` depends on itself"));
    }
}
