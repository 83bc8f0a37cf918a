//! The lines, scopes and variables of one function.
//!
//! Each variable is copied to a stack slot whenever it changes. An optimising build turns the
//! slots back into registers, and keeps track of them as far as it can.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use collie_mir::ir::{self, Kind, Kinds, LocalId, Operation, Position, Type};
use cranelift_entity::SecondaryMap;
use inkwell::debug_info::{AsDIScope, DIFlags, DIFlagsConstants, DILocation, DIScope};
use inkwell::llvm_sys::debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd;
use inkwell::values::{AsValueRef, FunctionValue};

use super::Dwarf;
use crate::emit::alias::Region;
use crate::emit::code::{Code, built};
use crate::emit::memory::Place;
use crate::emit::value::Value;
use crate::plan::size_of_type;

pub struct Frame<'a, 'ctx> {
    dwarf: &'a Dwarf<'a, 'ctx>,
    function: &'a ir::Function,
    whole: DIScope<'ctx>,
    /// The blocks of source that declare variables, in the order in which they start.
    blocks: Vec<SourceBlock<'ctx>>,
    /// For code that was inlined from other files.
    files: RefCell<BTreeMap<u32, DIScope<'ctx>>>,
    /// One for each part of a variable.
    slots: SecondaryMap<LocalId, Vec<Place<'a, 'ctx>>>,
}

struct SourceBlock<'ctx> {
    start: Position,
    end: Position,
    parent: Option<usize>,
    scope: DIScope<'ctx>,
}

impl<'a, 'ctx> Frame<'a, 'ctx> {
    /// Starts the body of a function. Without optimisation the library is not described, so that
    /// a debugger steps over it.
    pub fn new(
        code: &Code<'a, 'ctx>,
        function: &'a ir::Function,
        declared: FunctionValue<'ctx>,
    ) -> Option<Self> {
        let dwarf = code.unit.dwarf.as_ref();
        let dwarf = dwarf.filter(|dwarf| dwarf.is_optimised || !function.in_library)?;
        let (file, line) = (dwarf.file(function.position.file), dwarf.line(function.position));
        let ty = dwarf.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let subprogram = dwarf.builder.create_function(
            dwarf.scope(),
            &function.name,
            Some(""),
            file,
            line,
            ty,
            true,
            true,
            line,
            DIFlags::ZERO,
            dwarf.is_optimised,
        );
        declared.set_subprogram(subprogram);
        let mut frame = Frame {
            dwarf,
            function,
            whole: subprogram.as_debug_info_scope(),
            blocks: Vec::new(),
            files: RefCell::default(),
            slots: SecondaryMap::new(),
        };
        frame.open_blocks();
        frame.declare_variables(code);
        Some(frame)
    }

    /// Attributes the instructions that follow to this place.
    pub fn move_to(&self, code: &Code<'_, 'ctx>, position: Position) {
        code.builder.set_current_debug_location(self.location(code, position));
    }

    /// Records the new value of a variable's part, which the optimiser may have left without its tag.
    pub fn describe(
        &self,
        code: &Code<'_, 'ctx>,
        local: LocalId,
        part: usize,
        ty: Type,
        value: Value<'ctx>,
    ) {
        let slot = self.slots[local][part];
        match kind_of_payload(ty) {
            _ if ty.matches(slot.ty) => code.store(slot, &value.words()),
            Some(kind) => code.store(slot, &code.pack(kind, value.plain())),
            None => {}
        }
    }

    fn open_blocks(&mut self) {
        let mut starts = BTreeMap::new();
        for local in self.function.locals.values().filter(|local| local.parameter.is_none()) {
            let start = starts.entry(local.scope_end).or_insert(local.position);
            *start = local.position.min(*start);
        }
        let mut spans = Vec::from_iter(starts);
        spans.sort_by_key(|&(end, start)| (start, Reverse(end)));
        for (end, start) in spans {
            let parent = self.block_at(start);
            let outer = parent.map_or(self.whole, |parent| self.blocks[parent].scope);
            let file = self.dwarf.file(start.file);
            let block = self.dwarf.builder.create_lexical_block(
                outer,
                file,
                self.dwarf.line(start),
                start.column,
            );
            self.blocks.push(SourceBlock {
                start,
                end,
                parent,
                scope: block.as_debug_info_scope(),
            });
        }
    }

    fn declare_variables(&mut self, code: &Code<'a, 'ctx>) {
        let (function, builder) = (self.function, &self.dwarf.builder);
        let types = variable_types(function);
        for (id, local) in &function.locals {
            let parts = &types[id];
            let (offsets, size) = lay_out(parts);
            let described = match parts[..] {
                [] => continue,
                [ty] if local.members.is_empty() => self.dwarf.value_type(&local.type_name, ty),
                _ => self.dwarf.tuple_type(local, parts, &offsets, size),
            };
            let (name, line) = (&local.name, self.dwarf.line(local.position));
            let file = self.dwarf.file(local.position.file);
            let location = self.location(code, local.position);
            let (scope, flags) = (location.get_scope(), DIFlags::ZERO);
            let variable = match local.parameter {
                Some(number) => builder.create_parameter_variable(
                    scope, name, number, file, line, described, true, flags,
                ),
                None => {
                    builder.create_auto_variable(scope, name, file, line, described, true, flags, 0)
                }
            };

            let bytes = code.unit.context.i64_type().array_type(size as u32 / 8);
            let address = built(code.builder.build_alloca(bytes, name));
            // SAFETY: all belong to one context. inkwell's wrapper takes the record for an instruction.
            unsafe {
                LLVMDIBuilderInsertDeclareRecordAtEnd(
                    builder.as_mut_ptr(),
                    address.as_value_ref(),
                    variable.as_mut_ptr(),
                    builder.create_expression(Vec::new()).as_mut_ptr(),
                    location.as_mut_ptr(),
                    code.current_block().as_mut_ptr(),
                );
            }
            for (&ty, offset) in parts.iter().zip(offsets) {
                let address = code.offset(address.into(), offset);
                let slot = Place { address, ty, region: Region::Global, name };
                if !self.dwarf.is_optimised {
                    code.store(slot, &code.unit.zeroes(ty));
                }
                self.slots[id].push(slot);
            }
        }
    }

    fn location(&self, code: &Code<'_, 'ctx>, position: Position) -> DILocation<'ctx> {
        let builder = &self.dwarf.builder;
        let scope = match self.block_at(position) {
            Some(block) => self.blocks[block].scope,
            None if position.line == 0 || position.file == self.function.position.file => {
                self.whole
            }
            None => *self.files.borrow_mut().entry(position.file).or_insert_with(|| {
                let file = self.dwarf.file(position.file);
                builder.create_lexical_block(self.whole, file, 0, 0).as_debug_info_scope()
            }),
        };
        builder.create_debug_location(
            code.unit.context,
            self.dwarf.line(position),
            position.column,
            scope,
            None,
        )
    }

    /// The innermost block around a position.
    fn block_at(&self, position: Position) -> Option<usize> {
        let latest = self.blocks.partition_point(|block| block.start <= position).checked_sub(1);
        std::iter::successors(latest, |&block| self.blocks[block].parent)
            .find(|&block| position <= self.blocks[block].end)
    }
}

/// Where the parts of a variable start, and where they end. Each has whole words.
fn lay_out(parts: &[Type]) -> (Vec<u64>, u64) {
    let (mut offsets, mut end) = (Vec::new(), 0);
    for &ty in parts {
        offsets.push(end);
        end += size_of_type(ty).next_multiple_of(8);
    }
    (offsets, end)
}

/// How each part of each variable is held: tagged, if its values are held in several ways.
fn variable_types(function: &ir::Function) -> SecondaryMap<LocalId, Vec<Type>> {
    let mut types = SecondaryMap::<_, Vec<Type>>::new();
    for instruction in function.instructions() {
        if let Operation::Describe(local) = instruction.operation {
            let parts = instruction.arguments.iter().enumerate().map(|(part, &argument)| {
                let (ty, earlier) = (function.values[argument], types[local].get(part));
                let is_plain = !ty.is_tagged() && earlier.is_none_or(|&earlier| earlier == ty);
                if is_plain { ty } else { Type::Tagged(Kinds::ANY) }
            });
            types[local] = parts.collect();
        }
    }
    types
}

fn kind_of_payload(ty: Type) -> Option<Kind> {
    [Kind::Small, Kind::Double, Kind::Reference].into_iter().find(|kind| kind.payload() == Some(ty))
}
