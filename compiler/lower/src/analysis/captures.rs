//! Finds the free variables of each nested function, for closure conversion.
//!
//! A nested function gets them as further parameters. So a function needs the variables that it uses
//! itself and those that the nested functions which it calls need, less those that it declares. With
//! mutual recursion these equations are circular, and are solved as a least fixed point.

use std::collections::BTreeSet;
use std::rc::Rc;

use collie_sema::Instantiator;
use collie_sema::tree::{FunctionId, Implementation, Place, StatementKind, Storage};

use super::walk::{Node, walk};
use crate::prelude::*;

#[derive(Default)]
pub struct Captures {
    usages: FxHashMap<FunctionId, Rc<Usage>>,
    solved: FxHashMap<FunctionId, Rc<[VariableId]>>,
}

/// What one body mentions.
#[derive(Default)]
struct Usage {
    declared: FxHashSet<VariableId>,
    used: BTreeSet<VariableId>,
    nested: FxIndexSet<FunctionId>,
}

impl Captures {
    /// The outer variables that a function uses, itself or through other nested functions.
    pub fn of(&mut self, sema: &mut Instantiator, function: FunctionId) -> Rc<[VariableId]> {
        if sema.program().functions[function].parent.is_none() {
            return Rc::default();
        }
        if !self.solved.contains_key(&function) {
            self.solve(sema, function);
        }
        self.solved[&function].clone()
    }

    /// The variables that the nested functions in a function's body capture.
    pub fn within(
        &mut self,
        sema: &mut Instantiator,
        function: FunctionId,
    ) -> FxHashSet<VariableId> {
        let usage = self.usage(sema, function);
        usage.nested.iter().flat_map(|&nested| self.of(sema, nested).to_vec()).collect()
    }

    /// Nested functions may call each other, so all that this one reaches are solved together.
    fn solve(&mut self, sema: &mut Instantiator, function: FunctionId) {
        let mut needs: FxIndexMap<_, BTreeSet<_>> =
            FxIndexMap::from_iter([(function, BTreeSet::new())]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for index in (0..needs.len()).rev() {
                let usage = self.usage(sema, needs.keys()[index]);
                let mut variables = usage.used.clone();
                for nested in &usage.nested {
                    if let Some(solved) = self.solved.get(nested) {
                        variables.extend(solved.iter());
                    } else {
                        has_grown |= !needs.contains_key(nested);
                        variables.extend(needs.entry(*nested).or_default().iter());
                    }
                }
                variables.retain(|variable| !usage.declared.contains(variable));
                has_grown |= variables != needs[index];
                needs[index] = variables;
            }
        }
        let solved = needs.into_iter().map(|(id, variables)| (id, variables.into_iter().collect()));
        self.solved.extend(solved);
    }

    fn usage(&mut self, sema: &mut Instantiator, function: FunctionId) -> Rc<Usage> {
        if let Some(usage) = self.usages.get(&function) {
            return usage.clone();
        }
        let implementation = sema.body(function);
        let program = sema.program();
        let mut usage = Usage::default();
        usage.declared.extend(&program.functions[function].parameters);
        if let Implementation::Body(body) = implementation {
            for statement in body.iter() {
                walk(Node::Statement(statement), |node| usage.note(program, node));
            }
        }
        self.usages.entry(function).or_insert(Rc::new(usage)).clone()
    }
}

impl Usage {
    fn note(&mut self, program: &tree::Program, node: Node) {
        use ExpressionKind::{Assign, Call, Closure, Read};
        match node {
            Node::Statement(statement) => match &statement.kind {
                StatementKind::Declare(variable, _) => self.declared.extend([variable]),
                StatementKind::ForEach(each) => {
                    self.declared.extend(each.index.into_iter().chain([each.element]));
                }
                StatementKind::Try { catches, .. } => {
                    self.declared.extend(catches.iter().map(|catch| catch.variable));
                }
                _ => {}
            },
            Node::Expression(expression) => match &expression.kind {
                Read(Place::Variable(variable)) | Assign(Place::Variable(variable), _)
                    if matches!(program.variables[*variable].storage, Storage::Frame(_)) =>
                {
                    self.used.insert(*variable);
                }
                Call(callee, _) | Closure(callee)
                    if program.functions[callee.function].parent.is_some() =>
                {
                    self.nested.insert(callee.function);
                }
                _ => {}
            },
        }
    }
}
