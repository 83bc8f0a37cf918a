//! Checks a program again after an edit, but only the bodies whose text has changed.
//!
//! The checker of a body reads nothing but its own text and the program's *interface*: the
//! declarations, and what top-level code and first values add to them. The interface is worked out
//! afresh each time. If it is the same as last time, then a body with the same text finds the same,
//! and its remembered findings only have to move to where the text now stands. If it is not, all
//! bodies are checked.
//!
//! The one check that reads other bodies is that of constructors, which follows `this` into the
//! functions that they call. It is repeated if any of those has changed.

mod interface;
mod relocation;

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, SourceMap, Span};
use rustc_hash::FxHashMap;

use crate::checked::Mark;
use crate::checker::Checker;
use crate::declarations::{Options, Origin};
use crate::ids::{ClassId, FunctionId};
use crate::index::Index;
use crate::sources::Sources;
use crate::summary::Summary;
use interface::Interface;
use relocation::Relocation;

/// What one check leaves for the next. The default one remembers nothing.
#[derive(Default)]
pub struct Memory {
    interface: Interface,
    /// In the order of [`Checker::functions_to_check`], which the interface decides.
    bodies: Vec<Option<Body>>,
    classes: FxHashMap<ClassId, Class>,
}

#[derive(Clone)]
struct Body {
    text: Rc<str>,
    /// Absent if all its code stands in a declaration, as a default argument's does.
    span: Option<Span>,
    was_flooded: bool,
    summary: Summary,
    /// On top-level variables, by their positions in the interface.
    marks: Vec<(usize, Mark)>,
}

struct Class {
    diagnostics: Vec<Diagnostic>,
    /// The positions of the bodies that its constructors were followed through.
    followed: Vec<usize>,
}

pub struct Rechecked {
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
    pub memory: Memory,
    /// How many bodies have been checked, apart from those that the interface needs.
    pub bodies_checked: usize,
}

/// Gives what [`Checker::check`] gives with [`Options::index`]. The memory may be of any program
/// that was loaded with the same library.
pub fn recheck(sources: &Sources, files: &SourceMap, earlier: &Memory) -> Rechecked {
    let mut checker =
        Checker::check_interface(sources, Options { index: true, ..Options::default() });
    let interface = Interface::of(&checker, files);
    let (nothing, functions) = (Memory::default(), checker.functions_to_check());
    let earlier = if interface.is_like(&earlier.interface) { earlier } else { &nothing };
    let positions = functions.iter().enumerate().map(|(position, &it)| (it, position)).collect();
    let mut run = Run {
        checker,
        files,
        earlier,
        memory: Memory { interface, ..Memory::default() },
        positions,
        is_unchanged: Vec::new(),
        bodies_checked: 0,
    };
    functions.into_iter().for_each(|function| run.body(function));
    run.checker.classes_to_check().into_iter().for_each(|class| run.class(class));
    let Run { mut checker, memory, bodies_checked, .. } = run;
    checker.check_as_a_whole();
    Rechecked {
        index: checker.index(),
        diagnostics: checker.take_diagnostics(),
        memory,
        bodies_checked,
    }
}

struct Run<'r, 'a> {
    checker: Checker<'a>,
    files: &'r SourceMap,
    /// Empty unless it has the same interface.
    earlier: &'r Memory,
    memory: Memory,
    positions: FxHashMap<FunctionId, usize>,
    /// For each body so far, whether its text is as it was.
    is_unchanged: Vec<bool>,
    bodies_checked: usize,
}

impl Run<'_, '_> {
    fn body(&mut self, function: FunctionId) {
        let Checker { environment, assembly } = &self.checker;
        let span = match assembly.signature(environment, function).info.origin {
            Origin::Written(syntax) => syntax.body.as_ref().map(|body| body.span),
            _ => None,
        };
        let text = span.map_or("", |span| self.files.text(span));
        let earlier = self.earlier.bodies.get(self.memory.bodies.len()).and_then(Option::as_ref);
        let earlier = earlier.filter(|it| *it.text == *text);
        let (is_due, was_flooded) = (assembly.is_unchecked(function), assembly.is_flooded());
        self.is_unchanged.push(earlier.is_some() || (!is_due && !self.earlier.bodies.is_empty()));

        let reusable = earlier.filter(|it| is_due && it.was_flooded == was_flooded);
        let body = reusable.and_then(|it| self.reuse(it, span)).unwrap_or_else(|| {
            self.bodies_checked += usize::from(is_due);
            let found = self.checker.check_body(function);
            let marks = self.memory.interface.number_marks(&found.marks);
            Body { text: text.into(), span, was_flooded, summary: found.summary, marks }
        });
        self.checker.assembly.summary.append(body.summary.clone());
        self.memory.bodies.push(is_due.then_some(body));
    }

    fn reuse(&mut self, earlier: &Body, span: Option<Span>) -> Option<Body> {
        let summary = self.relocation(earlier.span.zip(span)).summary(&earlier.summary)?;
        let variables = &self.memory.interface.variables;
        let marks: Vec<_> = earlier.marks.iter().map(|&(it, mark)| (variables[it], mark)).collect();
        self.checker.assembly.apply(&marks);
        let (text, marks) = (earlier.text.clone(), earlier.marks.clone());
        Some(Body { text, span, was_flooded: earlier.was_flooded, summary, marks })
    }

    fn class(&mut self, class: ClassId) {
        let earlier = self.earlier.classes.get(&class);
        let earlier = earlier.filter(|it| it.followed.iter().all(|&body| self.is_unchanged[body]));
        let reused = earlier.and_then(|it| {
            let diagnostics = self.relocation(None).diagnostics(&it.diagnostics)?;
            Some(Class { diagnostics, followed: it.followed.clone() })
        });
        let found = reused.unwrap_or_else(|| self.follow_constructors(class));
        self.checker.assembly.summary.diagnostics.extend(found.diagnostics.iter().cloned());
        self.memory.classes.insert(class, found);
    }

    /// A body that was not checked has no tree, so each round checks those that the last one lacked.
    fn follow_constructors(&mut self, class: ClassId) -> Class {
        loop {
            let mut found = self.checker.check_constructors(class);
            found.followed.retain(|function| self.positions.contains_key(function));
            let Checker { environment, assembly } = &mut self.checker;
            // Their findings are known already.
            let checked =
                found.followed.iter().filter_map(|&it| assembly.check_function(environment, it));
            match checked.count() {
                0 => {
                    let followed = found.followed.iter().map(|it| self.positions[it]).collect();
                    return Class { diagnostics: found.diagnostics, followed };
                }
                count => self.bodies_checked += count,
            }
        }
    }

    fn relocation(&self, body: Option<(Span, Span)>) -> Relocation<'_> {
        Relocation { from: &self.earlier.interface, to: &self.memory.interface, body }
    }
}
