//! What an editor wants to know about a checked program: where each name leads, and the type of
//! each expression. Declarations are identified by the spans of their names.

mod completion;

use std::rc::Rc;

use collie_diagnostics::Span;
use rustc_hash::FxHashMap;

use crate::Checker;
use crate::symbols::{Member, TypeSymbol};
use crate::tree::{ClassId, FieldId, FunctionId, TypeParameterId, VariableId};
use crate::types::TypeId;

pub use completion::{Completion, PLACEHOLDER};

/// Covers all that was checked. It does not borrow from the checker.
#[derive(Default)]
pub struct Index {
    /// In order of file and offset. A declaration refers to itself.
    pub references: Vec<Reference>,
    /// The type of each expression, and of each declared variable and field, as source spells it.
    pub types: FxHashMap<Span, Rc<str>>,
    /// Declarations whose name is also a key, as in `var {south} = m`.
    pub shorthands: Vec<Span>,
    /// What could stand in place of the [`PLACEHOLDER`]. Of two namesakes, the first counts.
    pub completions: Vec<Completion>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub span: Span,
    pub declaration: Span,
}

/// Something that a name can refer to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symbol {
    Variable(VariableId),
    Function(FunctionId),
    Class(ClassId),
    /// A property of an enum, which is kept as a list.
    Column(VariableId),
    Field(FieldId),
    Case(ClassId, u32),
    Alias(usize),
    TypeParameter(TypeParameterId),
}

/// What has been seen so far. Code may be tried several times, and its last check stands.
#[derive(Default)]
pub(crate) struct Records {
    symbols: FxHashMap<Span, Symbol>,
    types: FxHashMap<Span, TypeId>,
    pub shorthands: Vec<Span>,
    offers: Vec<(String, Option<Symbol>)>,
}

impl Checker<'_> {
    /// Empty unless [`crate::Options::index`] was set.
    pub fn index(&self) -> Index {
        let mut index = Index { shorthands: self.index.shorthands.clone(), ..Index::default() };
        let mut names: FxHashMap<TypeId, Rc<str>> = FxHashMap::default();
        let mut add_type = |span, ty| {
            if ty != TypeId::ERROR {
                let name = names.entry(ty).or_insert_with(|| self.type_name(ty).into());
                index.types.insert(span, name.clone());
            }
        };
        self.index.types.iter().for_each(|(&span, &ty)| add_type(span, ty));
        for (&span, &symbol) in &self.index.symbols {
            let declaration = self.definition(symbol);
            index.references.push(Reference { span, declaration });
            match symbol {
                Symbol::Variable(id) => add_type(declaration, self.program.variables[id].ty),
                Symbol::Column(id) => {
                    let element = self.list_element(self.program.variables[id].ty);
                    add_type(declaration, element.unwrap_or(TypeId::ERROR));
                }
                Symbol::Field(id) => add_type(declaration, self.program.fields[id].ty),
                _ => {}
            }
        }
        for (name, symbol) in &self.index.offers {
            let declaration = symbol.map(|symbol| self.definition(symbol));
            index.completions.push(Completion { name: name.clone(), declaration });
        }
        index.references.sort_by_key(|it| (it.span.file.0, it.span.start, it.span.end));
        index
    }

    /// Notes that the name at this span declares or uses the symbol.
    pub(crate) fn record(&mut self, span: Span, symbol: Symbol) {
        if self.options.index {
            self.index.symbols.insert(span, symbol);
        }
    }

    /// Notes the type of the expression at this span.
    pub(crate) fn record_type(&mut self, span: Span, ty: TypeId) {
        if self.options.index {
            self.index.types.insert(span, ty);
        }
    }

    /// Notes that a named argument refers to the function's parameter.
    pub(crate) fn record_argument(&mut self, function: FunctionId, name: &str, span: Span) {
        let mut parameters = self.program.functions[function].parameters.iter();
        if let Some(&parameter) = parameters.find(|&&it| self.program.variables[it].name == name) {
            self.record(span, Symbol::Variable(parameter));
        }
    }

    /// The span of the name in its declaration.
    pub(crate) fn definition(&self, symbol: Symbol) -> Span {
        match symbol {
            Symbol::Variable(id) | Symbol::Column(id) => self.program.variables[id].span,
            Symbol::Function(id) => self.program.functions[id].span,
            Symbol::Class(id) => self.program.classes[id].span,
            Symbol::Field(id) => self.program.fields[id].span,
            Symbol::Case(class, ordinal) => self
                .enum_case(class, ordinal)
                .map_or(self.program.classes[class].span, |case| case.name.span),
            Symbol::Alias(id) => self.aliases[id].syntax.name.span,
            Symbol::TypeParameter(id) => self.program.type_parameters[id].span,
        }
    }
}

impl Symbol {
    pub(crate) fn of_member(class: ClassId, member: Member) -> Self {
        match member {
            Member::Field(field) => Self::Field(field),
            Member::Static(variable) => Self::Variable(variable),
            Member::Column(variable) => Self::Column(variable),
            Member::Case(ordinal) => Self::Case(class, ordinal),
        }
    }

    pub(crate) fn of_type(symbol: TypeSymbol) -> Option<Self> {
        match symbol {
            TypeSymbol::Class(class) => Some(Self::Class(class)),
            TypeSymbol::Alias(alias) => Some(Self::Alias(alias)),
            TypeSymbol::List | TypeSymbol::Complete(_) => None,
        }
    }
}
