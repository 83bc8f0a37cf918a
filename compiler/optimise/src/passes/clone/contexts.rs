//! Keeps a copy only if it has bought something: copies of one function that are called in the
//! same context become one again.
//!
//! A context is what inference has found about the parameters and results, without the detail that
//! seldom changes the code. `names.join(", ")` and `words.join(" ")` have the same one. Two lists of
//! numbers never do, unless they are of one family: later passes may yet store them differently.
//!
//! The copies are still equal, so any of them can stand for another, and a poor choice only costs speed.

use collie_mir::edit::redirect_calls;
use collie_mir::ir::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Originals;
use crate::inference::{Family, Hint, Inference, Place, Proof, Range, ScalarSet, ShapeSet};

/// How deep lists within lists are compared.
const DEPTH: usize = 3;

#[derive(PartialEq, Eq, Hash)]
enum Feature {
    Value { kinds: Kinds, shapes: ShapeSet, scalars: ScalarSet, is_narrow: bool, hint: Hint },
    Family(Family),
}

pub fn share_copies(module: &mut Module, originals: Originals, inference: Inference) {
    let proofs = inference.proofs();
    let mut by_context = FxHashMap::default();
    let mut survivors: SecondaryMap<FunctionId, Option<FunctionId>> = SecondaryMap::new();
    for (id, function) in &module.functions {
        let Some(original) = originals[id] else { continue };
        let mut context = Context { module, inference: &inference, features: Vec::new() };
        for &parameter in function.parameters() {
            context.add_value(id, parameter);
        }
        for block in function.blocks.values() {
            if let Terminator::Return(results) = &block.terminator {
                results.iter().for_each(|&result| context.add_value(id, result));
            }
        }
        // One that cannot run, or only fails, has nothing in common with the others.
        let returns = !proofs.at(Place::Return(id)).is_nothing();
        survivors[id] =
            Some(*by_context.entry((original, returns, context.features)).or_insert(id));
    }
    redirect_calls(module, |callee| survivors[callee].unwrap_or(callee));
}

struct Context<'a> {
    module: &'a Module,
    inference: &'a Inference,
    features: Vec<Feature>,
}

impl Context<'_> {
    fn add_value(&mut self, function: FunctionId, value: ValueId) {
        let (proofs, hints) = (self.inference.proofs(), self.inference.hints());
        let family = proofs.families().of(function, value);
        self.add(proofs.value(function, value), hints.value(function, value), Some(family), DEPTH);
    }

    fn add(&mut self, proof: Proof, hint: Hint, family: Option<Family>, depth: usize) {
        let (proofs, hints) = (self.inference.proofs(), self.inference.hints());
        let Proof { kinds, shapes, scalars, range, .. } = proof;
        let is_narrow = range.is_within(Range::signed(32));
        self.features.push(Feature::Value { kinds, shapes, scalars, is_narrow, hint });
        let Some(family) = family else { return };
        for &shape in proofs.shapes(shapes) {
            let Shape::Layout(layout) = shape else { continue };
            let Layout { is_list: true, slots, .. } = &self.module.layouts[layout] else {
                continue;
            };
            for (slot, column) in slots.iter().zip(0..) {
                let place = Place::Column(family, layout, column);
                let elements = proofs.at(place);
                if depth == 0 || (slot.ty.is_tagged() && Kinds::NUMBER.contains(elements.kinds)) {
                    self.features.push(Feature::Family(family));
                } else {
                    let inner = proofs.families().of_elements(family, layout, column);
                    self.add(elements, hints.at(place), inner, depth - 1);
                }
            }
        }
    }
}
