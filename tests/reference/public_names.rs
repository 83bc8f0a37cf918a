//! Finds what the library offers to users, grouped by the type that it belongs to.

use collie_diagnostics::{FileId, Span};
use collie_syntax::ast::{
    Attributes, Declaration, DeclarationKind, Extension, FunctionKind, Modifier, StatementKind,
    Type, TypeKind,
};

/// The title of the section of the functions that belong to no type.
pub const FREE_FUNCTIONS: &str = "Functions";

/// A type with the members from all files.
pub struct Section {
    pub module: Option<String>,
    pub title: String,
    /// Absent for the types that are built into the compiler.
    pub declaration: Option<Entry>,
    pub members: Vec<Entry>,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub name: String,
    pub signature: String,
    pub documentation: String,
    /// The receivers that have it, if not all do: `list[T]` with `T: Numeric`.
    pub condition: Option<String>,
}

/// Takes each file's module, if it is in one, and its text.
pub fn sections_of(files: &[(Option<String>, String)]) -> Vec<Section> {
    let mut collector = Collector::default();
    for (module, text) in files {
        let parsed = collie_syntax::parse_lazily(FileId::default(), text);
        for statement in &parsed.module.statements {
            if let StatementKind::Declaration(declaration) = &statement.kind {
                collector.add(module, Source(text), declaration);
            }
        }
    }
    collector.finish()
}

#[derive(Default)]
struct Collector {
    sections: Vec<Section>,
    /// The members of internal classes, which users see on the public subclasses.
    hidden_classes: Vec<(String, Vec<Entry>)>,
    /// A class and its base.
    inheritance: Vec<(String, String)>,
}

impl Collector {
    fn add(&mut self, module: &Option<String>, source: Source, declaration: &Declaration) {
        let (title, members) = match &declaration.kind {
            DeclarationKind::Class(class) => {
                let (name, members) =
                    (class.name.text.clone(), source.members(&class.members.declarations));
                if !is_public(&declaration.attributes) {
                    return self.hidden_classes.push((name, members));
                }
                self.inheritance
                    .extend(class.extends.iter().map(|base| (name.clone(), type_name(base))));
                (name, members)
            }
            _ if !is_public(&declaration.attributes) => return,
            DeclarationKind::Function(function) if function.linkage.is_some() => return,
            DeclarationKind::Enum(choice) => {
                let cases =
                    choice.cases.iter().map(|case| entry("", &case.name.text, &case.attributes));
                (
                    choice.name.text.clone(),
                    cases.chain(source.members(&choice.members.declarations)).collect(),
                )
            }
            DeclarationKind::Extension(extension) => {
                let (title, condition) = source.receivers(extension);
                let members = source.members(&extension.members.declarations).into_iter();
                let members =
                    members.map(|member| Entry { condition: condition.clone(), ..member });
                return self.section(module, title).members.extend(members);
            }
            DeclarationKind::Function(function) => {
                let operand =
                    function.parameters.first().and_then(|parameter| parameter.ty.as_ref());
                let owner =
                    operand.filter(|_| function.kind == FunctionKind::Operator).map(type_name);
                let title = owner.unwrap_or_else(|| FREE_FUNCTIONS.to_owned());
                return self.section(module, title).members.push(source.entry(declaration));
            }
            DeclarationKind::Alias(alias) => (alias.name.text.clone(), Vec::new()),
            DeclarationKind::Variables(_) => {
                return self
                    .section(module, "Constants".to_owned())
                    .members
                    .push(source.entry(declaration));
            }
        };
        let section = self.section(module, title);
        section.declaration = Some(source.entry(declaration));
        section.members.extend(members);
    }

    fn section(&mut self, module: &Option<String>, title: String) -> &mut Section {
        let known = self
            .sections
            .iter()
            .position(|section| section.module == *module && section.title == title);
        let index = known.unwrap_or_else(|| {
            self.sections.push(Section {
                module: module.clone(),
                title,
                declaration: None,
                members: Vec::new(),
            });
            self.sections.len() - 1
        });
        &mut self.sections[index]
    }

    fn finish(mut self) -> Vec<Section> {
        for section in &mut self.sections {
            for (base, members) in &self.hidden_classes {
                if self.inheritance.contains(&(section.title.clone(), base.clone())) {
                    section
                        .members
                        .extend(members.iter().filter(|member| member.name != *base).cloned());
                    if let Some(Entry { signature, .. }) = &mut section.declaration {
                        let start = signature.find(" extends ").unwrap();
                        signature.replace_range(
                            start..signature.find(" implements ").unwrap_or(signature.len()),
                            "",
                        );
                    }
                }
            }
            section.members.sort_by_key(|member| member.name.to_lowercase());
        }
        self.sections
            .retain(|section| section.declaration.is_some() || !section.members.is_empty());
        self.sections
    }
}

#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    fn members(self, declarations: &[Declaration]) -> Vec<Entry> {
        let public = declarations.iter().filter(|declaration| is_public(&declaration.attributes));
        public.map(|declaration| self.entry(declaration)).collect()
    }

    /// The signature is the text between the annotations and the body.
    fn entry(self, declaration: &Declaration) -> Entry {
        let whole = declaration.span;
        let (name, end) = match &declaration.kind {
            DeclarationKind::Function(function) => {
                let end = function.body.as_ref().map_or(whole.end, |body| body.span.start);
                (
                    function.name.span,
                    function.delegation.as_ref().map_or(end, |delegation| delegation.span.start),
                )
            }
            DeclarationKind::Variables(variables) => {
                let names = variables.bindings[0].declarators[0].pattern.span;
                let is_plain = variables.is_const && !self.text(whole).ends_with(");");
                (names, if is_plain { whole.end } else { names.end })
            }
            DeclarationKind::Class(class) => (class.name.span, class.members.span.start),
            DeclarationKind::Enum(choice) => (choice.name.span, choice.name.span.end),
            DeclarationKind::Alias(alias) => (alias.name.span, whole.end),
            DeclarationKind::Extension(extension) => {
                (extension.target.span, extension.members.span.start)
            }
        };
        let start = declaration
            .attributes
            .annotations
            .last()
            .map_or(whole.start, |annotation| annotation.span.end);
        let words: Vec<_> = self.text(Span { start, end, ..whole }).split_whitespace().collect();
        let signature = words.join(" ").replace("( ", "(").replace(", )", ")").replace(" )", ")");
        entry(
            self.text(name),
            signature.trim_end_matches([';', ' ', ':', '=', '>']),
            &declaration.attributes,
        )
    }

    /// The type or bound that an extension is for, and what else its receivers must satisfy.
    fn receivers(self, extension: &Extension) -> (String, Option<String>) {
        let (name, target) = (type_name(&extension.target), self.text(extension.target.span));
        let parameters = &extension.type_parameters;
        let bounded = parameters.iter().find(|parameter| !parameter.bounds.is_empty());
        let is_general = match &extension.target.kind {
            TypeKind::Named { arguments, .. } => arguments.iter().all(|argument| {
                parameters.iter().any(|parameter| parameter.name.text == self.text(argument.span))
            }),
            _ => true,
        };
        match bounded {
            Some(parameter) if parameter.name.text == name => {
                (type_name(&parameter.bounds[0]), None)
            }
            None if parameters.iter().any(|parameter| parameter.name.text == name) => {
                ("object".to_owned(), None)
            }
            Some(parameter) => (
                name,
                Some(format!("{}: {}", parameter.name.text, self.text(parameter.bounds[0].span))),
            ),
            _ => (name, (!is_general).then(|| target.to_owned())),
        }
    }

    fn text(self, span: Span) -> &'a str {
        &self.0[span.start as usize..span.end as usize]
    }
}

fn entry(name: &str, signature: &str, attributes: &Attributes) -> Entry {
    let words: Vec<_> =
        attributes.documentation.as_deref().unwrap_or_default().split_whitespace().collect();
    Entry {
        name: name.to_owned(),
        signature: signature.to_owned(),
        documentation: words.join(" "),
        condition: None,
    }
}

fn is_public(attributes: &Attributes) -> bool {
    let is_marked = ["internal", "test"].iter().any(|name| attributes.annotation(name).is_some());
    !is_marked && !attributes.has(Modifier::Private) && !attributes.has(Modifier::Protected)
}

fn type_name(ty: &Type) -> String {
    match &ty.kind {
        TypeKind::Named { name, .. } => name.text.clone(),
        TypeKind::Nullable(inner) => type_name(inner),
        _ => "object".to_owned(),
    }
}
