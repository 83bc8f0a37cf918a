//! Tells the user, by source line, what the optimiser made of their loops and lists.

use std::collections::{BTreeMap, BTreeSet};

use collie_mir::analysis::Loops;
use collie_mir::ir::*;

/// What the optimiser made of a line of the user's code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub position: Position,
    pub message: String,
}

/// What the usual paths through all versions of a loop do.
#[derive(Default)]
struct Work {
    integers: bool,
    doubles: bool,
    overflow_checks: bool,
    general: bool,
}

pub fn remarks(module: &Module) -> Vec<Remark> {
    let mut remarks = BTreeSet::new();
    let mut remark = |position: Position, message| {
        remarks.insert(Remark { position: Position { column: 1, ..position }, message })
    };
    let mut work: BTreeMap<Position, Work> = BTreeMap::new();
    for function in module.functions.values().filter(|function| !function.in_library) {
        let loops = Loops::of(function);
        for (id, block) in function.blocks.iter().filter(|(_, block)| !block.is_cold) {
            let header = loops
                .around(id)
                .next()
                .map(|header| Position { column: 1, ..function.blocks[header].position });
            for instruction in &block.instructions {
                if let Operation::ListNew(layout) = instruction.operation {
                    about_list(&module.layouts[layout])
                        .map(|message| remark(instruction.position, message));
                }
                let Some(work) = header.map(|header| work.entry(header).or_default()) else {
                    continue;
                };
                match instruction.operation {
                    Operation::Int(_) => work.integers = true,
                    Operation::Overflowing(_) => {
                        (work.integers, work.overflow_checks) = (true, true)
                    }
                    Operation::Float(_) => work.doubles = true,
                    Operation::New(layout) => {
                        remark(
                            instruction.position,
                            format!(
                                "a `{}` is allocated here, since it outlives the code that makes it",
                                module.layouts[layout].name
                            ),
                        );
                    }
                    Operation::Number(_) | Operation::Negate | Operation::NumberCompare(_) => {
                        work.general = true;
                        remark(instruction.position, about_general(function, instruction));
                    }
                    _ => {}
                }
            }
        }
    }
    for (position, work) in work {
        remark(position, work.describe());
    }
    remarks.into_iter().filter(|remark| remark.position.line > 0).collect()
}

impl Work {
    fn describe(&self) -> String {
        let raw = match (self.integers, self.doubles) {
            _ if self.general => return "this loop has general arithmetic".into(),
            (true, true) => "integers and doubles",
            (false, true) => "doubles",
            _ => "integers",
        };
        let checks = if self.overflow_checks {
            ", and leaves for a general copy if an integer overflows"
        } else {
            ""
        };
        format!("this loop runs on raw {raw}{checks}")
    }
}

fn about_list(layout: &Layout) -> Option<String> {
    let [Slot { ty, .. }] = layout.slots[..] else { return None };
    Some(match (ty, ty.int_bits()) {
        (Type::Tagged(kinds), _) if kinds != Kinds::SMALL => {
            format!(
                "this list takes 16 bytes per element, since one may be {}",
                alternatives(kinds)
            )
        }
        _ if layout.origin.is_none() => return None,
        (Type::Compact(_), _) => "this list takes 8 bytes per element, and each is tested for a rarer kind when it is read".into(),
(Type::F64, _) => "this list is a flat array of doubles".into(),
        (_, bits) => format!("this list is a flat array of {}-bit values", bits.unwrap_or(64)),
    })
}

fn about_general(function: &Function, instruction: &Instruction) -> String {
    let operator = match instruction.operation {
        Operation::Number(NumberOperation::Add) => "`+`",
        Operation::Number(NumberOperation::Subtract) | Operation::Negate => "`-`",
        Operation::Number(NumberOperation::Multiply) => "`*`",
        Operation::Number(NumberOperation::Divide) => "`/`",
        Operation::Number(NumberOperation::FloorDivide) => "`~/`",
        Operation::Number(NumberOperation::Remainder) => "`%`",
        Operation::Number(NumberOperation::Power) => "`**`",
        Operation::Number(_) => "a bit operator",
        _ => "a comparison",
    };
    let values = instruction.arguments.iter().chain(&instruction.results);
    let kinds = values.fold(Kinds::NONE, |all, &value| all | function.values[value].kinds());
    format!(
        "{operator} stays general, since an operand or its result may be {}",
        alternatives(kinds)
    )
}

fn alternatives(kinds: Kinds) -> String {
    let name = |kind| match kind {
        Kinds::SMALL => "a small integer",
        Kinds::BIG => "an integer beyond 64 bits",
        Kinds::DOUBLE => "a double",
        Kinds::DECIMAL => "a decimal",
        Kinds::NULL => "null",
        Kinds::REFERENCE => "an object",
        _ => "a machine value",
    };
    match &kinds.iter().map(name).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        names => names.concat(),
    }
}
