//! All that the modules declare, which `declare` collects and nothing changes afterwards.
//!
//! It is what can be known without looking into any body or first value.

mod items;
mod scope;

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast;
use cranelift_entity::PrimaryMap;

pub use items::{
    Alias, ClassInfo, Extension, FieldInfo, FunctionInfo, Home, Member, ModuleScope, Names, Origin,
    Owner, StaticInfo, TypeSymbol, is_named,
};
pub use scope::Scope;

use crate::ids::{ClassId, FieldId, FunctionId, TypeParameterId, VariableId};
use crate::sources::{ModuleId, Sources};
use crate::types::{TypeId, Types};

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Check every body in the library, not only those that are reached.
    pub whole_library: bool,
    /// Record an [`Index`](crate::Index) for an editor.
    pub index: bool,
}

pub struct Declarations<'a> {
    pub sources: &'a Sources,
    pub options: Options,
    /// With the headers of the classes.
    pub types: Rc<Types>,
    pub modules: Vec<ModuleScope<'a>>,
    pub functions: PrimaryMap<FunctionId, FunctionInfo<'a>>,
    pub classes: PrimaryMap<ClassId, ClassInfo<'a>>,
    pub fields: PrimaryMap<FieldId, FieldInfo<'a>>,
    pub statics: PrimaryMap<VariableId, StaticInfo<'a>>,
    pub aliases: Vec<Alias<'a>>,
    pub extensions: Vec<Extension<'a>>,
    pub extension_members: Names<'a, Vec<FunctionId>>,
}

impl<'a> Declarations<'a> {
    pub fn is_library(&self, module: ModuleId) -> bool {
        self.sources.modules[module].in_library
    }

    pub fn entry_module(&self) -> ModuleId {
        self.sources.modules.len() - 1
    }

    /// Whether everything in the module is checked, reached or not.
    pub fn is_checked_in_full(&self, module: ModuleId) -> bool {
        self.options.whole_library || !self.is_library(module)
    }

    pub fn has_top_level_code(&self, module: ModuleId) -> bool {
        use ast::StatementKind::{Declaration, Empty, Using};
        let mut statements = self.sources.modules[module].statements();
        statements.any(|statement| !matches!(statement.kind, Declaration(_) | Using { .. } | Empty))
    }

    pub fn is_in_library(&self, span: Span) -> bool {
        let mut modules = self.sources.modules.iter().filter(|module| module.in_library);
        modules.any(|module| module.files.iter().any(|it| it.file == span.file))
    }

    /// Where a member of the class is declared.
    pub fn member_home(&self, class: ClassId, attributes: Option<&'a ast::Attributes>) -> Home<'a> {
        Home {
            module: self.classes[class].home.module,
            owner: Owner::Class(class),
            attributes,
            is_extern: false,
        }
    }

    pub fn enum_case(&self, class: ClassId, ordinal: u32) -> Option<&'a ast::EnumCase> {
        match &self.classes[class].declaration.kind {
            ast::DeclarationKind::Enum(syntax) => syntax.cases.get(ordinal as usize),
            _ => None,
        }
    }

    pub fn type_home(&self, symbol: TypeSymbol) -> Home<'a> {
        match symbol {
            TypeSymbol::Class(class) => self.classes[class].home,
            TypeSymbol::Alias(alias) => self.aliases[alias].home,
            TypeSymbol::List | TypeSymbol::Complete(_) => Home::default(),
        }
    }

    pub fn owner_type(&self, owner: Owner) -> TypeId {
        match owner {
            Owner::Module => TypeId::ERROR,
            Owner::Class(class) => self.types.class_type(class),
            Owner::Extension(extension) => self.extensions[extension].target,
        }
    }

    pub fn type_parameter_count(&self, symbol: TypeSymbol) -> usize {
        match symbol {
            TypeSymbol::Class(class) => self.types.classes[class].type_parameters.len(),
            TypeSymbol::Alias(alias) => self.aliases[alias].type_parameters.len(),
            TypeSymbol::List => 1,
            TypeSymbol::Complete(_) => 0,
        }
    }

    pub fn value_home(&self, class: ClassId, member: Member) -> Home<'a> {
        match member {
            Member::Field(field) => self.fields[field].home,
            Member::Static(variable) | Member::Column(variable) => self.statics[variable].home,
            Member::Case(ordinal) => {
                self.member_home(class, self.enum_case(class, ordinal).map(|case| &case.attributes))
            }
        }
    }

    /// The span of the name in its declaration.
    pub fn member_span(&self, class: ClassId, member: Member) -> Span {
        match member {
            Member::Field(field) => self.fields[field].span,
            Member::Static(variable) | Member::Column(variable) => self.statics[variable].span,
            Member::Case(ordinal) => self
                .enum_case(class, ordinal)
                .map_or(self.types.classes[class].span, |it| it.name.span),
        }
    }

    /// The same for a type, unless it is built in.
    pub fn type_span(&self, symbol: TypeSymbol) -> Option<Span> {
        match symbol {
            TypeSymbol::Class(class) => Some(self.types.classes[class].span),
            TypeSymbol::Alias(alias) => Some(self.aliases[alias].syntax.name.span),
            TypeSymbol::List | TypeSymbol::Complete(_) => None,
        }
    }

    /// Those that are in scope for all its members.
    pub fn type_parameters_of(&self, owner: Owner) -> &[TypeParameterId] {
        match owner {
            Owner::Module => &[],
            Owner::Class(class) => &self.types.classes[class].type_parameters,
            Owner::Extension(extension) => &self.extensions[extension].type_parameters,
        }
    }

    /// Whether an editor wants to know what the names in this module mean.
    pub fn is_indexed(&self, module: ModuleId) -> bool {
        self.options.index && !self.is_library(module)
    }
}
