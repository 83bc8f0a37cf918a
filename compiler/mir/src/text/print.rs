//! Writes a module, or one of its functions.

use std::fmt::{self, Display, Formatter};

use collie_abi::functions::{Effect, Passing};
use cranelift_entity::{EntityRef, EntitySet};

use super::names::{Dots, distinguish, spell};
use super::spelling::{self, mnemonic, quoted, word};
use crate::ir::*;
use crate::ownership::{Holding, Ownership};

/// Knows what everything in a module is called. Displaying it gives the whole module.
pub struct Printer<'a> {
    module: &'a Module,
    ownership: Option<&'a Ownership>,
    is_brief: bool,
    /// The functions and then the externs, which share their names.
    callees: Vec<String>,
    layouts: Vec<String>,
    slots: Vec<Vec<String>>,
    globals: Vec<String>,
    texts: Vec<String>,
}

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer::new(self).fmt(out)
    }
}

impl Module {
    /// One of its functions, briefly. For many of them, keep one [`Printer`].
    pub fn display<'a>(&'a self, function: &'a Function) -> impl Display + 'a {
        let id = self.functions.iter().find(|(_, known)| std::ptr::eq(*known, function));
        let (id, printer) = (id.map(|(id, _)| id), Printer::new(self).brief());
        fmt::from_fn(move |out| Body::new(&printer, id, function).write(out))
    }
}

impl<'a> Printer<'a> {
    pub fn new(module: &'a Module) -> Self {
        let functions = module.functions.values().map(|function| &function.name);
        let externs = module.externs.values().map(|callee| &callee.symbol);
        let slots = |layout: &Layout| names(layout.slots.iter().map(|slot| &slot.name));
        let layouts = module.layouts.values().map(|layout| match &*layout.name {
            // In a `dispatch`, the bare word stands for strings.
            "string" => "\"string\"".to_owned(),
            name => spell(name, Dots::End),
        });
        Printer {
            module,
            ownership: None,
            is_brief: false,
            callees: names(functions.chain(externs)),
            layouts: distinguish(layouts),
            slots: module.layouts.values().map(slots).collect(),
            globals: names(module.globals.values().map(|global| &global.name)),
            texts: distinguish(module.texts.values().map(|text| quoted(text.iter().copied()))),
        }
    }

    /// Leaves out positions, the numbers of deleted values, and the tables that follow the functions.
    pub fn brief(self) -> Self {
        Printer { is_brief: true, ..self }
    }

    /// Marks the values that are borrowed.
    pub fn with_ownership(self, ownership: &'a Ownership) -> Self {
        Printer { ownership: Some(ownership), ..self }
    }

    pub fn function(&self, id: FunctionId) -> impl Display {
        fmt::from_fn(move |out| Body::new(self, Some(id), &self.module.functions[id]).write(out))
    }

    fn write_layout(&self, out: &mut Formatter<'_>, id: LayoutId) -> fmt::Result {
        let Layout { name: _, is_list, slots, base, origin, is_cyclic, box_flag } =
            &self.module.layouts[id];
        let slots = join(slots.iter().zip(&self.slots[id.index()]).map(slot));
        let sort = if *is_list { "list" } else { "record" };
        write!(out, "{sort} {} {{{slots}}}{}", self.layout(id), flag(*is_cyclic, "cyclic"))?;
        base.map_or(Ok(()), |base| write!(out, " base {}", self.layout(base)))?;
        origin.map_or(Ok(()), |origin| write!(out, " origin {}", self.layout(origin)))?;
        box_flag.map_or(Ok(()), |flag| write!(out, " box_flag {}", self.globals[flag.index()]))?;
        writeln!(out)
    }

    fn write_extern(&self, out: &mut Formatter<'_>, id: ExternId) -> fmt::Result {
        let (callee, name) = (&self.module.externs[id], self.extern_name(id));
        let Extern { symbol, parameters, result, effect, is_foreign } = callee;
        if Extern::of_runtime(symbol).as_ref() == Some(callee) {
            return writeln!(out, "extern {name}");
        }
        let parameter = |&ExternParameter { ty, passing, is_signed }: &ExternParameter| {
            format!("{ty}{}{}", flag(passing == Passing::Owned, "owned"), flag(is_signed, "signed"))
        };
        let parameters = join(parameters.iter().map(parameter));
        write!(out, "extern{} {name}({parameters})", flag(*is_foreign, "\"C\""))?;
        result.map_or(Ok(()), |result| write!(out, " -> {result}"))?;
        writeln!(out, "{}", flag(*effect != Effect::Writes, &word(effect)))
    }

    /// What a reader rarely needs, and the order in which the module numbers it.
    fn write_tables(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out)?;
        self.module.externs.keys().try_for_each(|id| self.write_extern(out, id))?;
        self.texts.iter().try_for_each(|text| writeln!(out, "text {text}"))?;
        for Scalar { name, ty, cases } in &self.module.scalars {
            let cases = join(cases.iter().map(|case| spell(case, Dots::Inside)));
            let cases = flag(!cases.is_empty(), &format!("{{{cases}}}"));
            writeln!(out, "scalar {}: {ty}{cases}", spell(name, Dots::Inside))?;
        }
        for (index, file) in self.module.files.iter().enumerate() {
            writeln!(out, "file {index} {}", quoted(file.chars().map(u32::from)))?;
        }
        Ok(())
    }

    fn layout(&self, id: LayoutId) -> &str {
        &self.layouts[id.index()]
    }

    fn extern_name(&self, id: ExternId) -> &str {
        &self.callees[self.module.functions.len() + id.index()]
    }

    fn constant(&self, constant: Constant) -> String {
        match constant {
            Constant::Int(value) => value.to_string(),
            Constant::Float(bits) => spelling::float(bits),
            Constant::Decimal { digits, scale } => format!("decimal {digits}e-{scale}"),
            Constant::Site(site) => format!("site {site}"),
            Constant::Text(text) => self.texts[text.index()].clone(),
            Constant::Null | Constant::Vacant => word(constant),
        }
    }

    fn operation(&self, operation: Operation, locals: &[String]) -> String {
        use Operation::*;
        let mut spelt = mnemonic(operation);
        let named = match operation {
            Constant(constant) => return self.constant(constant),
            Call(callee) => return format!("call {}", self.callees[callee.index()]),
            CallExtern(callee) => return format!("call {}", self.extern_name(callee)),
            FunctionAddress(callee) => return format!("address {}", self.callees[callee.index()]),
            New(layout) | ListNew(layout) | ListLength(layout) | ListPush(layout)
            | ListInsert(layout) | ListRemove(layout) | ListReserve(layout)
            | ListExtend(layout) | ListRows(layout) | PinRows(layout) => self.layout(layout).into(),
            Load(layout, slot)
            | Store(layout, slot)
            | ListLoad(layout, slot)
            | ListStore(layout, slot)
            | ListStoreWord(layout, slot) => {
                let name = self.slots[layout.index()].get(slot as usize);
                format!("{}.{}", self.layout(layout), name.map_or("?", String::as_str))
            }
            LoadGlobal(global) | StoreGlobal(global) => self.globals[global.index()].clone(),
            Describe(local) => locals[local.index()].clone(),
            _ => return spelt,
        };
        spelt.truncate(spelt.find('.').unwrap_or(spelt.len()));
        format!("{spelt} {named}")
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(target) => format!("jump {}", edge(target)),
            Terminator::Branch(value, first, second) => {
                format!("branch {value}, {}, {}", edge(first), edge(second))
            }
            Terminator::Switch(value, cases, default) => {
                let cases = cases.iter().map(|(case, target)| format!("{case}: {}", edge(target)));
                format!("switch {value} [{}], {}", join(cases), edge(default))
            }
            Terminator::Dispatch(value, cases, default) => {
                let cases = cases.iter().map(|(shape, target)| match *shape {
                    Shape::Text => format!("string: {}", edge(target)),
                    Shape::Layout(id) => format!("{}: {}", self.layout(id), edge(target)),
                });
                format!("dispatch {value} [{}], {}", join(cases), edge(default))
            }
            Terminator::Invoke { callee, arguments, returned, threw } => {
                let (name, arguments) = (&self.callees[callee.index()], operands(arguments));
                format!("invoke {name}{arguments} -> {returned}, catch {threw}")
            }
            Terminator::Return(results) => format!("return{}", operands(results)),
            Terminator::Throw(exception) => format!("throw {exception}"),
            Terminator::Unreachable => "unreachable".into(),
        }
    }
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.module.layouts.keys().try_for_each(|id| self.write_layout(out, id))?;
        for global in self.module.globals.values().zip(&self.globals) {
            writeln!(out, "global {}", slot(global))?;
        }
        self.module.functions.keys().try_for_each(|id| write!(out, "\n{}", self.function(id)))?;
        if self.is_brief { Ok(()) } else { self.write_tables(out) }
    }
}

/// Writes one function.
struct Body<'a> {
    printer: &'a Printer<'a>,
    /// `None` for a function that is not in the module yet.
    id: Option<FunctionId>,
    function: &'a Function,
    locals: Vec<String>,
    /// A position is written only where it differs from the one before.
    position: Position,
}

impl<'a> Body<'a> {
    fn new(printer: &'a Printer<'a>, id: Option<FunctionId>, function: &'a Function) -> Self {
        let locals = names(function.locals.values().map(|local| &local.name));
        Body { printer, id, function, locals, position: Position::default() }
    }

    fn write(mut self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write_head(out)?;
        self.write_locals(out)?;
        self.write_undefined(out)?;
        for (id, block) in &self.function.blocks {
            let Block { parameters, instructions, terminator, position, is_cold } = block;
            match &parameters[..] {
                [] => writeln!(out, "{id}{}:", flag(*is_cold, "cold"))?,
                _ => writeln!(out, "{id}({}){}:", self.typed(parameters), flag(*is_cold, "cold"))?,
            }
            for Instruction { operation, arguments, results, position } in instructions {
                let equals = if results.is_empty() { "" } else { " = " };
                let operation = self.printer.operation(*operation, &self.locals);
                write!(out, "    {}{equals}{operation}", self.typed(results))?;
                writeln!(out, "{}{}", operands(arguments), self.move_to(*position))?;
            }
            let terminator = self.printer.terminator(terminator);
            writeln!(out, "    {terminator}{}", self.move_to(*position))?;
        }
        Ok(())
    }

    fn write_head(&mut self, out: &mut Formatter<'_>) -> fmt::Result {
        let Function { name, position, in_library, inlining, linkage, results, .. } = self.function;
        let name = self.id.map_or(name, |id| &self.printer.callees[id.index()]);
        write!(out, "function {name} -> ({})", join(results))?;
        if let Linkage::Exported(symbol) = linkage {
            write!(out, " export {}", quoted(symbol.chars().map(u32::from)))?;
        }
        let module = self.printer.module;
        let marks = [
            (self.id.is_some() && module.entry == self.id, "entry"),
            (self.id.is_some() && module.uncaught == self.id, "uncaught"),
            (*linkage == Linkage::Trampoline, "trampoline"),
            (*in_library, "library"),
            (*inlining == Inlining::Always, "inline"),
            (*inlining == Inlining::Never, "noinline"),
            (*inlining == Inlining::Cold, "cold"),
        ];
        marks.into_iter().try_for_each(|(is_set, mark)| out.write_str(&flag(is_set, mark)))?;
        writeln!(out, "{}", self.move_to(*position))
    }

    fn write_locals(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (local, name) in self.function.locals.values().zip(&self.locals) {
            let Local { name: _, type_name, members, position, scope_end, parameter } = local;
            write!(out, "    local {name}: {}", spell(type_name, Dots::Inside))?;
            if !members.is_empty() {
                write!(out, " {{{}}}", join(members.iter().map(|it| spell(it, Dots::Inside))))?;
            }
            parameter.map_or(Ok(()), |number| write!(out, " parameter {number}"))?;
            if !self.printer.is_brief {
                let [start, end] = [position, scope_end].map(|it| place(*it, self.position));
                write!(out, " {start} to {end}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// The values that a pass has deleted, until the function is numbered afresh.
    fn write_undefined(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut defined = EntitySet::new();
        defined.extend(self.function.blocks.values().flat_map(Block::definitions));
        let others: Vec<_> =
            self.function.values.keys().filter(|&value| !defined.contains(value)).collect();
        if others.is_empty() || self.printer.is_brief {
            return Ok(());
        }
        writeln!(out, "    undefined {}", self.typed(&others))
    }

    fn typed(&self, values: &[ValueId]) -> String {
        let ownership = self.printer.ownership.zip(self.id);
        join(values.iter().map(|&value| {
            let ty = self.function.values[value];
            match ownership.map(|(ownership, id)| ownership.holdings[id][value]) {
                Some(Holding::Borrowed(None)) => format!("{value}: {ty} borrowed"),
                Some(Holding::Borrowed(Some(root))) => format!("{value}: {ty} borrowed({root})"),
                _ => format!("{value}: {ty}"),
            }
        }))
    }

    fn move_to(&mut self, position: Position) -> String {
        match std::mem::replace(&mut self.position, position) {
            before if before == position || self.printer.is_brief => String::new(),
            before => format!("  {}", place(position, before)),
        }
    }
}

fn place(Position { file, line, column }: Position, before: Position) -> String {
    if file == before.file {
        format!("@{line}:{column}")
    } else {
        format!("@{file}:{line}:{column}")
    }
}

fn slot((Slot { name: _, ty, type_name }, name): (&Slot, &String)) -> String {
    match &**type_name {
        "" => format!("{name}: {ty}"),
        _ => format!("{name}: {ty} as {}", spell(type_name, Dots::Inside)),
    }
}

fn edge(edge: &Edge) -> String {
    match &edge.arguments[..] {
        [] => edge.target.to_string(),
        arguments => format!("{}({})", edge.target, join(arguments)),
    }
}

fn operands(values: &[ValueId]) -> String {
    flag(!values.is_empty(), &join(values))
}

/// A space and the text, or nothing.
fn flag(is_set: bool, text: &str) -> String {
    if is_set { format!(" {text}") } else { String::new() }
}

fn names<'n>(names: impl Iterator<Item = &'n String>) -> Vec<String> {
    distinguish(names.map(|name| spell(name, Dots::Inside)))
}

fn join(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
