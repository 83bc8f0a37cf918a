//! The declarations of a file as a tree of symbols, read from its syntax alone.

use collie_diagnostics::Span;
use collie_syntax::ast::{
    Attributes, Declaration, DeclarationKind, FunctionKind, MapPattern, Members, Modifier, Module,
    Name, PatternKind, StatementKind, Type,
};
use lsp_types::SymbolKind;

pub struct Symbol<'a> {
    pub name: &'a Name,
    pub kind: SymbolKind,
    pub attributes: &'a Attributes,
    pub span: Span,
    /// The declaration without its annotations and its body.
    header: Span,
    /// The types that it extends or implements.
    pub supertypes: Vec<&'a Type>,
    pub children: Vec<Symbol<'a>>,
}

/// The members of an `extend` block count as top-level methods.
pub fn outline(module: &Module) -> Vec<Symbol<'_>> {
    let declarations = module.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Declaration(declaration) => Some(&**declaration),
        _ => None,
    });
    declarations.flat_map(|declaration| symbols(declaration, false)).collect()
}

/// The symbol whose name has this span, and the type that it is a member of.
pub fn find<'s, 'a>(
    outline: &'s [Symbol<'a>],
    name: Span,
) -> Option<(&'s Symbol<'a>, Option<&'s Symbol<'a>>)> {
    outline.iter().find_map(|symbol| match symbol.name.span == name {
        true => Some((symbol, None)),
        false => {
            Some((symbol.children.iter().find(|child| child.name.span == name)?, Some(symbol)))
        }
    })
}

impl Symbol<'_> {
    /// Its header as one line, given the text of its file.
    pub fn signature(&self, text: &str) -> String {
        let header = text.get(self.header.range()).unwrap_or_default();
        let line = header.split_whitespace().collect::<Vec<_>>().join(" ");
        line.trim_end_matches([';', '=', '>', ' ']).replace("( ", "(").replace(", )", ")")
    }

    /// Whether other files can use it.
    pub fn is_exported(&self) -> bool {
        !self.attributes.has(Modifier::Private) && self.attributes.annotation("internal").is_none()
    }

    pub fn is_constant(&self) -> bool {
        self.kind == SymbolKind::CONSTANT
    }

    pub fn is_variable(&self) -> bool {
        [SymbolKind::VARIABLE, SymbolKind::CONSTANT, SymbolKind::FIELD].contains(&self.kind)
    }
}

fn symbols(declaration: &Declaration, is_member: bool) -> Vec<Symbol<'_>> {
    let Declaration { attributes, span, .. } = declaration;
    let start = attributes.annotations.last().map_or(span.start, |annotation| annotation.span.end);
    let symbol = |name, kind, end| Symbol {
        name,
        kind,
        attributes,
        span: *span,
        header: Span { start, end, ..*span },
        supertypes: Vec::new(),
        children: Vec::new(),
    };
    let mut found = match &declaration.kind {
        DeclarationKind::Variables(variables) => {
            let kind = match (variables.is_const, is_member) {
                (true, _) => SymbolKind::CONSTANT,
                (false, true) => SymbolKind::FIELD,
                (false, false) => SymbolKind::VARIABLE,
            };
            let declarators = variables.bindings.iter().flat_map(|binding| &binding.declarators);
            let names = declarators.flat_map(|declarator| pattern_names(&declarator.pattern.kind));
            names.map(|name| symbol(name, kind, name.span.end)).collect()
        }
        DeclarationKind::Function(function) => {
            let kind = match function.kind {
                FunctionKind::Plain if is_member => SymbolKind::METHOD,
                FunctionKind::Plain => SymbolKind::FUNCTION,
                FunctionKind::Constructor => SymbolKind::CONSTRUCTOR,
                FunctionKind::Property => SymbolKind::PROPERTY,
                FunctionKind::Operator => SymbolKind::OPERATOR,
            };
            let end = function.body.as_ref().map_or(span.end, |body| body.span.start);
            vec![symbol(&function.name, kind, end)]
        }
        DeclarationKind::Class(class) => {
            let kind = if class.is_interface { SymbolKind::INTERFACE } else { SymbolKind::CLASS };
            vec![Symbol {
                supertypes: class.extends.iter().chain(&class.implements).collect(),
                children: members(&class.members),
                ..symbol(&class.name, kind, class.members.span.start)
            }]
        }
        DeclarationKind::Enum(enumeration) => {
            let cases = enumeration.cases.iter().map(|case| Symbol {
                attributes: &case.attributes,
                span: case.span,
                header: case.span,
                ..symbol(&case.name, SymbolKind::ENUM_MEMBER, 0)
            });
            vec![Symbol {
                supertypes: enumeration.implements.iter().collect(),
                children: cases.chain(members(&enumeration.members)).collect(),
                ..symbol(&enumeration.name, SymbolKind::ENUM, enumeration.name.span.end)
            }]
        }
        DeclarationKind::Alias(alias) => vec![symbol(&alias.name, SymbolKind::STRUCT, span.end)],
        DeclarationKind::Extension(extension) => members(&extension.members),
    };
    found.retain(|symbol| !symbol.name.text.is_empty());
    found
}

fn members(members: &Members) -> Vec<Symbol<'_>> {
    members.declarations.iter().flat_map(|member| symbols(member, true)).collect()
}

fn pattern_names(pattern: &PatternKind) -> Vec<&Name> {
    match pattern {
        PatternKind::Name(name) | PatternKind::Rest(name) => vec![name],
        PatternKind::Tuple(parts) | PatternKind::List(parts) => {
            parts.iter().flat_map(|part| pattern_names(&part.kind)).collect()
        }
        PatternKind::Map(entries) => entries
            .iter()
            .flat_map(|entry| match entry {
                MapPattern::Entry(_, part) => pattern_names(&part.kind),
                MapPattern::Shorthand(name) | MapPattern::Rest(name) => vec![name],
            })
            .collect(),
    }
}
