//! All that the checker of a body can see of the rest of the program, in a form that can be compared
//! with that of another version.

use std::cell::RefCell;

use collie_diagnostics::{FileId, SourceMap, Span};
use collie_syntax::ast::{self, DeclarationKind, Modifier, StatementKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checked::{Mark, VariableInfo};
use crate::checker::Checker;
use crate::environment::Environment;
use crate::ids::VariableId;
use crate::operands::{Constant, Operand, OperandKind};
use crate::tree::{Expression, ExpressionKind};
use crate::types::{Type, TypeId, Types};
use crate::wording::Vocabulary;

#[derive(Default)]
pub struct Interface {
    /// The texts of the pieces, and a line for each fact that they do not show.
    facts: Vec<String>,
    vocabulary: Vocabulary,
    /// The stretches of source that a body's findings can point at: the declarations without their
    /// bodies, and the names of the top-level variables.
    pub pieces: Vec<Span>,
    /// The positions of the pieces, in the order of the source.
    sorted: Vec<usize>,
    pub user_files: FxHashSet<FileId>,
    /// The top-level variables.
    pub variables: Vec<VariableId>,
    variable_positions: FxHashMap<VariableId, usize>,
}

impl Interface {
    pub fn of(checker: &Checker, files: &SourceMap) -> Self {
        let Checker { environment, assembly } = checker;
        let mut interface = Self { vocabulary: assembly.vocabulary.clone(), ..Self::default() };
        for (id, module) in environment.declarations.sources.modules.iter().enumerate() {
            let ids: Vec<FileId> = module.files.iter().map(|it| it.file).collect();
            let imports: Vec<_> = module.imports.iter().map(|it| (it.target, &it.alias)).collect();
            interface.facts.push(format!("module {} {ids:?} {imports:?}", module.name));
            if module.in_library {
                continue;
            }
            interface.user_files.extend(ids);
            for statement in module.statements() {
                match &statement.kind {
                    StatementKind::Declaration(it)
                        if !matches!(it.kind, DeclarationKind::Variables(_)) =>
                    {
                        interface.add_declaration(it, files)
                    }
                    _ => {}
                }
            }
            for variable in environment.globals.ids_of_module(id) {
                interface.add_variable(variable, environment, files);
            }
        }
        interface.add_inferred(checker);
        interface.sorted = (0..interface.pieces.len()).collect();
        interface.sorted.sort_by_key(|&it| interface.pieces[it]);
        interface
    }

    /// If so, their pieces and variables correspond one to one.
    pub fn is_like(&self, other: &Self) -> bool {
        self.facts == other.facts && self.vocabulary == other.vocabulary
    }

    /// The position of the last piece that starts at or before the span.
    pub fn piece_before(&self, span: Span) -> Option<usize> {
        let start = |span: Span| (span.file, span.start);
        let count = self.sorted.partition_point(|&it| start(self.pieces[it]) <= start(span));
        self.sorted[..count].last().copied()
    }

    /// The marks on top-level variables, by positions that are the same in a like interface.
    pub fn number_marks(&self, marks: &[(VariableId, Mark)]) -> Vec<(usize, Mark)> {
        let numbered =
            |&(it, mark): &(VariableId, Mark)| Some((*self.variable_positions.get(&it)?, mark));
        marks.iter().filter_map(numbered).collect()
    }

    fn add_piece(&mut self, span: Span, files: &SourceMap) {
        self.pieces.push(span);
        self.facts.push(files.text(span).into());
    }

    /// Leaves out the bodies, and the space and comments between members.
    fn add_declaration(&mut self, declaration: &ast::Declaration, files: &SourceMap) {
        let whole = extent(declaration);
        match &declaration.kind {
            DeclarationKind::Function(ast::Function { body: Some(body), .. }) => {
                self.add_piece(whole.before().to(body.span.before()), files)
            }
            DeclarationKind::Class(ast::Class { members, .. })
            | DeclarationKind::Enum(ast::Enum { members, .. }) => {
                let first = members.declarations.first().map(|it| extent(it).before());
                self.add_piece(first.map_or(whole, |first| whole.before().to(first)), files);
                members.declarations.iter().for_each(|member| self.add_declaration(member, files));
                self.facts.push("end of members".into());
            }
            _ => self.add_piece(whole, files),
        }
    }

    fn add_variable(&mut self, variable: VariableId, environment: &Environment, files: &SourceMap) {
        let info = environment.globals.variable(variable);
        let deprecation = info.home.attributes.and_then(|it| it.annotation("deprecated"));
        let attributes = (
            [Modifier::Private, Modifier::Protected].map(|it| info.home.has(it)),
            deprecation.map(|it| files.text(it.span)),
        );
        self.variable_positions.insert(variable, self.variables.len());
        self.variables.push(variable);
        self.add_piece(info.span, files);
        self.facts
            .push(format!("{attributes:?} {}", describe(&info, &environment.declarations.types)));
    }

    /// What first values tell, and what the bodies assign, as far as narrowing asks.
    fn add_inferred(&mut self, checker: &Checker) {
        let Environment { declarations, globals, assignments, .. } = &checker.environment;
        let (types, mentions) = (&declarations.types, &assignments.mentions);
        for (id, field) in
            declarations.fields.iter().filter(|(_, it)| !declarations.is_library(it.home.module))
        {
            let ty = identify(checker.assembly.program.fields[id].ty, types);
            self.facts.push(format!("{ty} {}", assignments.is_field_assigned(field.name)));
        }
        for (id, declared) in
            declarations.statics.iter().filter(|(_, it)| !declarations.is_library(it.home.module))
        {
            self.facts.push(describe(&globals.variable(id), types));
            if mentions.assigns_anything(declared.name) {
                let assigned = mentions.assigned_by(declared.name);
                for names in [assigned.variables, assigned.fields] {
                    let mut names = Vec::from_iter(names);
                    names.sort_unstable();
                    self.facts.push(names.join(" "));
                }
            }
        }
        self.facts.push(format!("{:?}", ["-", "~", "!"].map(|it| mentions.assigns_anything(it))));
    }
}

/// With the annotations and modifiers before it.
fn extent(declaration: &ast::Declaration) -> Span {
    let ast::Attributes { annotations, modifiers, .. } = &declaration.attributes;
    let before = annotations.iter().map(|it| it.span).chain(modifiers.iter().map(|it| it.1));
    before.fold(declaration.span, Span::to)
}

fn describe(variable: &VariableInfo, types: &Types) -> String {
    let VariableInfo { ty, is_const, may_change, is_shared, .. } = *variable;
    let value = variable.value.as_deref().map(|Operand { kind, .. }| match kind {
        OperandKind::Constant(constant) => spell(constant),
        OperandKind::Character(code) => format!("'{code}"),
        OperandKind::Typed(Expression { kind: ExpressionKind::Literal(literal), .. }) => {
            format!("{literal:?}")
        }
        _ => unreachable!("only literals and numbers without a type replace a constant"),
    });
    format!("{} {:?} {value:?}", identify(ty, types), [is_const, may_change, is_shared])
}

fn spell(constant: &Constant) -> String {
    match constant {
        Constant::Whole { value, is_literal } => format!("{value} {is_literal}"),
        Constant::Fraction { digits, scale, value } => format!("{digits} {scale} {value}"),
        Constant::NonFinite(value) => value.to_string(),
        Constant::Unary(operator, operand) => format!("{operator:?}({})", spell(operand)),
        Constant::Binary(operator, left, right) => {
            format!("{operator:?}({}, {})", spell(left), spell(right))
        }
        Constant::Scaled(..) => unreachable!("what depends on a variable replaces no constant"),
    }
}

/// All its parts in order, since a name may be cut short, or be that of two classes.
fn identify(ty: TypeId, types: &Types) -> String {
    let words = RefCell::new(Vec::new());
    types.mentions(ty, &|part| {
        words.borrow_mut().push(match part {
            Type::List(_) => "list".into(),
            Type::Tuple(members) => {
                format!("{:?}", Vec::from_iter(members.iter().map(|it| &it.name)))
            }
            Type::Function(parameters, _) => format!("function{}", parameters.len()),
            Type::Named(class, _) => class.to_string(),
            Type::Union(alternatives) => format!("union{}", alternatives.len()),
            &Type::Parameter(id) => types.parameter(id).name.clone(),
            scalar => format!("{scalar:?}"),
        });
        false
    });
    words.into_inner().join(" ")
}
