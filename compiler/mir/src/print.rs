//! The MIR as text, for `--emit mir` and for tests.

use std::fmt::{self, Display, Formatter};

use crate::ir::*;

impl Display for Module {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (id, layout) in &self.layouts {
            let slots = list(&layout.slots, |slot| format!("{}: {}", slot.name, slot.ty));
            let kind = if layout.is_list { "list" } else { "record" };
            let cyclic = if layout.is_cyclic { "cyclic " } else { "" };
            writeln!(out, "{id} = {cyclic}{kind} {} {{{slots}}}", layout.name)?;
        }
        for (_, global) in &self.globals {
            writeln!(out, "global {}: {}", global.name, global.ty)?;
        }
        self.functions.values().try_for_each(|function| write!(out, "\n{}", self.display(function)))
    }
}

impl Module {
    pub fn display<'a>(&'a self, function: &'a Function) -> impl Display + 'a {
        Printer { module: self, function }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Tagged(kinds) => write!(out, "<{kinds:?}>"),
            other => out.write_str(&word(other)),
        }
    }
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let function = self.function;
        writeln!(
            out,
            "function {} -> ({})",
            function.name,
            list(&function.results, Type::to_string)
        )?;
        for (id, block) in &function.blocks {
            let cold = if block.is_cold { " cold" } else { "" };
            match &block.parameters[..] {
                [] => writeln!(out, "{id}{cold}:")?,
                parameters => writeln!(out, "{id}({}){cold}:", self.typed(parameters))?,
            }
            for instruction in &block.instructions {
                let results = self.typed(&instruction.results);
                let equals = if results.is_empty() { "" } else { " = " };
                let operation = self.operation(instruction.operation);
                let line =
                    format!("{results}{equals}{operation} {}", values(&instruction.arguments));
                writeln!(out, "    {}", line.trim_end())?;
            }
            writeln!(out, "    {}", self.terminator(&block.terminator).trim_end())?;
        }
        Ok(())
    }
}

impl Printer<'_> {
    fn typed(&self, values: &[ValueId]) -> String {
        list(values, |&value| format!("{value}: {}", self.function.values[value]))
    }

    fn operation(&self, operation: Operation) -> String {
        let module = self.module;
        let slot = |layout: LayoutId, slot: u32| {
            let layout = &module.layouts[layout];
            let name = layout.slots.get(slot as usize).map_or("?", |slot| &slot.name);
            format!("{}.{name}", layout.name)
        };
        match operation {
            Operation::Constant(Constant::Int(value)) => value.to_string(),
            Operation::Constant(Constant::Float(bits)) => format!("{:?}", f64::from_bits(bits)),
            Operation::Constant(Constant::Decimal { digits, scale }) => {
                format!("{digits}e-{scale}")
            }
            Operation::Constant(Constant::Text(text)) => {
                let characters = module.texts[text].iter().map(|&code| char::from_u32(code));
                format!("{:?}", characters.map(|c| c.unwrap_or('\u{FFFD}')).collect::<String>())
            }
            Operation::Constant(constant) => word(constant),
            Operation::Int(operation) => word(operation),
            Operation::IntCompare(condition, Signedness::Signed) => word(condition),
            Operation::IntCompare(condition, Signedness::Unsigned) => word(condition) + ".unsigned",
            Operation::New(layout) => format!("new {}", module.layouts[layout].name),
            Operation::Load(layout, index) => format!("load {}", slot(layout, index)),
            Operation::Store(layout, index) => format!("store {}", slot(layout, index)),
            Operation::LoadGlobal(global) => format!("load_global {}", module.globals[global].name),
            Operation::StoreGlobal(global) => {
                format!("store_global {}", module.globals[global].name)
            }
            Operation::Call(callee) => format!("call {}", module.functions[callee].name),
            Operation::CallExtern(callee) => format!("call {}", module.externs[callee].symbol),
            Operation::FunctionAddress(function) => {
                format!("address {}", module.functions[function].name)
            }
            Operation::Release(Cycles::Impossible) => "release".into(),
            Operation::Release(Cycles::Possible) => "release.cyclic".into(),
            Operation::Describe(local) => format!("describe {}", self.function.locals[local].name),
            other => word(other),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(target) => format!("jump {}", edge(target)),
            Terminator::Branch(value, first, second) => {
                format!("branch {value}, {}, {}", edge(first), edge(second))
            }
            Terminator::Switch(value, cases, default) => {
                let cases = list(cases, |(case, target)| format!("{case}: {}", edge(target)));
                format!("switch {value} [{cases}], {}", edge(default))
            }
            Terminator::Dispatch(value, cases, default) => {
                let cases = list(cases, |(shape, target)| match *shape {
                    Shape::Text => format!("string: {}", edge(target)),
                    Shape::Layout(id) => {
                        format!("{}: {}", self.module.layouts[id].name, edge(target))
                    }
                });
                format!("dispatch {value} [{cases}], {}", edge(default))
            }
            Terminator::Invoke { callee, arguments, returned, threw } => {
                let name = &self.module.functions[*callee].name;
                format!("invoke {name} {} -> {returned}, catch {threw}", values(arguments))
            }
            Terminator::Return(results) => format!("return {}", values(results)),
            Terminator::Throw(exception) => format!("throw {exception}"),
            Terminator::Unreachable => "unreachable".into(),
        }
    }
}

fn edge(edge: &Edge) -> String {
    match &edge.arguments[..] {
        [] => edge.target.to_string(),
        arguments => format!("{}({})", edge.target, values(arguments)),
    }
}

fn values(values: &[ValueId]) -> String {
    list(values, ValueId::to_string)
}

fn list<T>(items: &[T], show: impl FnMut(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

/// Spells `FloatCompare(LessOrEqual)` as `float_compare.less_or_equal`.
fn word(item: impl fmt::Debug) -> String {
    let mut word = String::new();
    for character in format!("{item:?}").chars() {
        match character {
            '(' | ',' => word.push('.'),
            ')' | ' ' => {}
            _ if character.is_uppercase() && word.ends_with(char::is_alphanumeric) => {
                word.extend(['_', character.to_ascii_lowercase()]);
            }
            _ => word.push(character.to_ascii_lowercase()),
        }
    }
    word
}
