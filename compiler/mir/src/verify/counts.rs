//! Checks the reference counts: on every path, each reference is handed on or released once, and
//! no value is used after the reference that kept it alive has gone.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use super::{Check, Verdict};
use crate::analysis::FlowGraph;
use crate::ir::*;
use crate::ownership::{Holding, Ownership};

pub fn check(module: &Module, id: FunctionId, ownership: &Ownership) -> Verdict {
    let function = &module.functions[id];
    let holdings = &ownership.holdings[id];
    let mut on_entry: SecondaryMap<BlockId, Option<BTreeMap<ValueId, u32>>> = SecondaryMap::new();
    for block_id in FlowGraph::new(function).order {
        let block = &function.blocks[block_id];
        // A block that ends the program releases nothing.
        if matches!(block.terminator, Terminator::Unreachable) {
            continue;
        }
        let mut state = State { holdings, counts: on_entry[block_id].clone().unwrap_or_default() };
        let at_fault = |(check, fault): (Check, String)| check.fails(block_id, fault);
        state.define(&block.parameters);
        for (index, instruction) in block.instructions.iter().enumerate() {
            let next = block.instructions.get(index + 1);
            state.step(module, ownership, instruction, next).map_err(at_fault)?;
        }
        let takes = |index| ownership.conventions.terminator_takes_over(&block.terminator, index);
        state.pass(block.terminator.operands(), takes).map_err(at_fault)?;
        let mut edges: Vec<_> = block.terminator.edges().into_iter().cloned().collect();
        if edges.is_empty() {
            edges.extend(block.terminator.successors().into_iter().map(Edge::from));
        }
        if edges.is_empty() && !state.counts.is_empty() {
            return Err(at_fault((
                Check::NoLeak,
                format!("{:?} are never released", state.counts),
            )));
        }
        for edge in edges {
            let target = &function.blocks[edge.target];
            let mut state = state.clone();
            for (&argument, &parameter) in edge.arguments.iter().zip(&target.parameters) {
                if holdings[parameter] == Holding::Owned {
                    state.give_up(argument).map_err(at_fault)?;
                }
            }
            let earlier = on_entry[edge.target].get_or_insert_with(|| state.counts.clone());
            if *earlier != state.counts && !matches!(target.terminator, Terminator::Unreachable) {
                let fault = format!(
                    "{} is entered with {earlier:?} and with {:?}",
                    edge.target, state.counts
                );
                return Err(at_fault((Check::AgreeingPaths, fault)));
            }
        }
    }
    Ok(())
}

type Step = Result<(), (Check, String)>;

#[derive(Clone)]
struct State<'a> {
    holdings: &'a SecondaryMap<ValueId, Holding>,
    /// The references that the function holds, by the value that they go by.
    counts: BTreeMap<ValueId, u32>,
}

impl State<'_> {
    fn define(&mut self, values: &[ValueId]) {
        let owned = values.iter().filter(|&&value| self.holdings[value] == Holding::Owned);
        self.counts.extend(owned.map(|&value| (value, 1)));
    }

    fn step(
        &mut self,
        module: &Module,
        ownership: &Ownership,
        instruction: &Instruction,
        next: Option<&Instruction>,
    ) -> Step {
        let Instruction { operation, arguments, results, .. } = instruction;
        let is_owned = results.first().is_some_and(|&first| self.holdings[first] == Holding::Owned);
        self.pass(arguments, |index| {
            matches!(operation, Operation::Release(_))
                || (operation.renames() && is_owned)
                || ownership.conventions.takes_over(module, *operation, index)
        })?;
        self.define(results);
        if *operation == Operation::Retain {
            *self.counts.entry(arguments[0]).or_default() += 1;
        }
        // A load gets the slot's own reference only when a store replaces that at once.
        let is_replaced =
            next.is_some_and(|next| next.operation.load_of_same_place() == Some(*operation));
        if is_owned && module.loaded_type(*operation).is_some() && !is_replaced {
            self.counts.insert(results[0], 0);
        }
        Ok(())
    }

    fn pass(&mut self, values: &[ValueId], takes: impl Fn(usize) -> bool) -> Step {
        for &value in values {
            let is_retained = self.counts.get(&value).is_some_and(|&count| count > 0);
            let owner = self.holdings[value].owner(value);
            if !is_retained && owner.is_some_and(|owner| !self.counts.contains_key(&owner)) {
                return Err((
                    Check::NoUseAfterRelease,
                    format!("{value} is used after its release"),
                ));
            }
        }
        (0..values.len())
            .filter(|&index| takes(index))
            .try_for_each(|index| self.give_up(values[index]))
    }

    fn give_up(&mut self, value: ValueId) -> Step {
        match self.counts.remove(&value) {
            _ if self.holdings[value] == Holding::Uncounted => {}
            None | Some(0) => {
                return Err((Check::OwnedHandover, format!("{value} has no reference to give up")));
            }
            Some(1) => {}
            Some(count) => _ = self.counts.insert(value, count - 1),
        }
        Ok(())
    }
}
