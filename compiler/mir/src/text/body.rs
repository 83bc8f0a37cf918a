//! Parses the blocks of one function.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Parsed};
use super::declarations::{Declarations, optional_names};
use super::names::{Dots, Scope};
use super::operations::default_type;
use crate::ir::*;
use crate::ownership::{Holding, Ownership};

/// Fills in a function of which only the head has been read.
pub fn parse_body<'t>(
    declarations: &mut Declarations,
    ownership: &mut Ownership,
    id: FunctionId,
    head: Cursor<'t>,
    lines: &[Cursor<'t>],
) -> Parsed<()> {
    let function = declarations.module.functions[id].clone();
    let mut body = Body {
        declarations,
        position: function.position,
        function,
        blocks: Scope::new("block", Dots::Inside),
        locals: Scope::new("local", Dots::Inside),
        names: FxHashMap::default(),
        values: PrimaryMap::new(),
        open_block: None,
    };
    let labels = lines.iter().filter(|&&line| is_label(line));
    for (index, &(mut line)) in labels.enumerate() {
        body.blocks.declare(&mut line, BlockId::new(index))?;
    }
    for &(mut line) in lines {
        body.line(&mut line)?;
        line.finish()?;
    }
    body.require_closed_block()?;
    if body.function.blocks.is_empty() {
        return Err(head.error("this function has no block"));
    }
    let (function, holdings) = body.finish()?;
    let is_owned = |&parameter: &ValueId| holdings[parameter] == Holding::Owned;
    ownership.conventions.parameters[id] = function.parameters().iter().map(is_owned).collect();
    ownership.holdings[id] = holdings;
    declarations.module.functions[id] = function;
    Ok(())
}

struct Body<'d, 't> {
    declarations: &'d mut Declarations,
    function: Function,
    blocks: Scope<BlockId>,
    locals: Scope<LocalId>,
    names: FxHashMap<&'t str, ValueId>,
    /// In the order of their first mention, until `finish`.
    values: PrimaryMap<ValueId, Value<'t>>,
    /// The block that has no terminator yet, and its label.
    open_block: Option<(BlockId, Cursor<'t>)>,
    /// Holds until a line states another.
    position: Position,
}

struct Value<'t> {
    first_mention: Cursor<'t>,
    /// `None` until it is defined.
    ty: Option<Type>,
    holding: Holding,
}

/// A value that is being defined, and what is written about it.
struct Definition<'t> {
    value: ValueId,
    place: Cursor<'t>,
    ty: Option<Type>,
    borrowed: Option<Holding>,
}

/// Whether a line starts like `name:`, `name cold:` or `name(`.
fn is_label(mut line: Cursor<'_>) -> bool {
    line.word("").is_ok() && {
        let has_parameters = line.is_at("(");
        line.eat_word("cold");
        has_parameters || (line.eat(":") && line.is_at_end())
    }
}

fn has_results(mut line: Cursor<'_>) -> bool {
    line.word("").is_ok() && [":", ",", "="].iter().any(|sign| line.is_at(sign))
}

impl<'t> Body<'_, 't> {
    fn line(&mut self, line: &mut Cursor<'t>) -> Parsed<()> {
        if is_label(*line) {
            return self.label(line);
        }
        let has_results = has_results(*line);
        if !has_results && line.eat_word("local") {
            return self.local(line);
        }
        if !has_results && line.eat_word("undefined") {
            let mut definitions = self.definitions(line)?.into_iter();
            return definitions.try_for_each(|it| self.define(it, None).map(drop));
        }
        let (id, _) = self.open_block.ok_or_else(|| line.expected("the label of a block"))?;
        if !has_results && let Some(terminator) = self.terminator(line)? {
            let position = self.position(line)?;
            let block = &mut self.function.blocks[id];
            (block.terminator, block.position) = (terminator, position);
            self.open_block = None;
        } else {
            let instruction = self.instruction(line, has_results)?;
            self.function.blocks[id].instructions.push(instruction);
        }
        Ok(())
    }

    fn require_closed_block(&self) -> Parsed<()> {
        self.open_block
            .map_or(Ok(()), |(_, label)| Err(label.error("this block has no terminator")))
    }

    fn label(&mut self, line: &mut Cursor<'t>) -> Parsed<()> {
        self.require_closed_block()?;
        let id = self.function.add_block(&[]);
        self.open_block = Some((id, *line));
        self.blocks.find(line)?;
        if line.is_at("(") {
            self.function.blocks[id].parameters = line.list("()", |line| {
                let parameter = self.definition(line)?;
                self.define(parameter, None)
            })?;
        }
        self.function.blocks[id].is_cold = line.eat_word("cold");
        line.expect(":")
    }

    fn local(&mut self, line: &mut Cursor<'t>) -> Parsed<()> {
        let name = self.locals.declare(line, self.function.locals.next_key())?;
        line.expect(":")?;
        let (type_name, members) = (line.name(Dots::Inside)?.text, optional_names(line)?);
        let parameter = line.eat_word("parameter").then(|| line.number()).transpose()?;
        let (mut position, mut scope_end) = (self.position, self.position);
        if line.is_at("@") {
            position = line.position(self.position)?;
            line.expect_word("to")?;
            scope_end = line.position(self.position)?;
        }
        let local = Local { name, type_name, members, position, scope_end, parameter };
        self.function.locals.push(local);
        Ok(())
    }

    fn instruction(&mut self, line: &mut Cursor<'t>, has_results: bool) -> Parsed<Instruction> {
        let mut definitions = Vec::new();
        if has_results {
            definitions = self.definitions(line)?;
            line.expect("=")?;
        }
        let is_truth = matches!(line.peek_word(), "true" | "false");
        let operation = self.declarations.operation(line, &self.locals)?;
        let arguments = self.operands(line)?;
        let mut results = Values::new();
        for (index, definition) in definitions.into_iter().enumerate() {
            let argument = |index: usize| self.values[*arguments.get(index)?].ty;
            let default = default_type(&self.declarations.module, operation, index, argument);
            let value =
                self.define(definition, if is_truth { Some(Type::Bool) } else { default })?;
            match operation {
                Operation::Constant(Constant::Text(_)) => {
                    self.values[value].holding = Holding::Borrowed(None);
                }
                Operation::Constant(_) => self.values[value].holding = Holding::Uncounted,
                _ => {}
            }
            results.push(value);
        }
        Ok(Instruction { operation, arguments, results, position: self.position(line)? })
    }

    /// Reads nothing if the line is no terminator.
    fn terminator(&mut self, line: &mut Cursor<'t>) -> Parsed<Option<Terminator>> {
        let start = *line;
        Ok(Some(match line.word("an instruction")? {
            "jump" => Terminator::Jump(self.edge(line)?),
            "branch" => {
                Terminator::Branch(self.value(line)?, self.next_edge(line)?, self.next_edge(line)?)
            }
            "switch" => {
                let subject = self.value(line)?;
                let cases = self.cases(line, |_, line| line.number())?;
                Terminator::Switch(subject, cases, self.next_edge(line)?)
            }
            "dispatch" => {
                let subject = self.value(line)?;
                Terminator::Dispatch(subject, self.cases(line, shape)?, self.next_edge(line)?)
            }
            "invoke" => self.invoke(line)?,
            "return" => Terminator::Return(self.operands(line)?),
            "throw" => Terminator::Throw(self.value(line)?),
            "unreachable" => Terminator::Unreachable,
            _ => {
                *line = start;
                return Ok(None);
            }
        }))
    }

    fn invoke(&mut self, line: &mut Cursor<'t>) -> Parsed<Terminator> {
        let callee = self.declarations.own_function(line)?;
        let arguments = self.operands(line)?;
        line.expect("->")?;
        let returned = self.blocks.find(line)?;
        line.expect(",")?;
        line.expect_word("catch")?;
        Ok(Terminator::Invoke { callee, arguments, returned, threw: self.blocks.find(line)? })
    }

    fn cases<T>(
        &mut self,
        line: &mut Cursor<'t>,
        key: impl Fn(&Declarations, &mut Cursor<'t>) -> Parsed<T>,
    ) -> Parsed<Vec<(T, Edge)>> {
        line.list("[]", |line| {
            let key = key(self.declarations, line)?;
            line.expect(":")?;
            Ok((key, self.edge(line)?))
        })
    }

    fn next_edge(&mut self, line: &mut Cursor<'t>) -> Parsed<Edge> {
        line.expect(",")?;
        self.edge(line)
    }

    fn edge(&mut self, line: &mut Cursor<'t>) -> Parsed<Edge> {
        let target = self.blocks.find(line)?;
        match line.is_at("(") {
            true => Ok(Edge::new(target, &line.list("()", |line| self.value(line))?)),
            false => Ok(target.into()),
        }
    }

    fn operands(&mut self, line: &mut Cursor<'t>) -> Parsed<Values> {
        let mut values = Values::new();
        let has_any = !(line.is_at_end() || line.is_at("@") || line.is_at("->"));
        while if values.is_empty() { has_any } else { line.eat(",") } {
            values.push(self.value(line)?);
        }
        Ok(values)
    }

    fn value(&mut self, line: &mut Cursor<'t>) -> Parsed<ValueId> {
        let first_mention = *line;
        if !line.peek_word().starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(line.expected("the name of a value"));
        }
        let new =
            || self.values.push(Value { first_mention, ty: None, holding: Holding::Uncounted });
        Ok(*self.names.entry(line.word("a value")?).or_insert_with(new))
    }

    fn definitions(&mut self, line: &mut Cursor<'t>) -> Parsed<Vec<Definition<'t>>> {
        let mut definitions = vec![self.definition(line)?];
        while line.eat(",") {
            definitions.push(self.definition(line)?);
        }
        Ok(definitions)
    }

    fn definition(&mut self, line: &mut Cursor<'t>) -> Parsed<Definition<'t>> {
        let (place, value) = (*line, self.value(line)?);
        let ty = line.eat(":").then(|| line.ty()).transpose()?;
        let mut borrowed = line.eat_word("borrowed").then_some(Holding::Borrowed(None));
        if borrowed.is_some() && line.eat("(") {
            borrowed = Some(Holding::Borrowed(Some(self.value(line)?)));
            line.expect(")")?;
        }
        Ok(Definition { value, place, ty, borrowed })
    }

    /// A second definition of one type is left for the verifier to find.
    fn define(&mut self, definition: Definition<'t>, default: Option<Type>) -> Parsed<ValueId> {
        let Definition { value, place, ty, borrowed } = definition;
        let fault = |what| place.error(format!("`{}` {what}", place.peek_word()));
        let ty = ty.or(default).ok_or_else(|| fault("needs a type"))?;
        if self.values[value].ty.replace(ty).is_some_and(|earlier| earlier != ty) {
            return Err(fault("already has another type"));
        }
        if ty.is_counted() {
            self.values[value].holding = borrowed.unwrap_or(Holding::Owned);
        }
        Ok(value)
    }

    fn position(&mut self, line: &mut Cursor<'t>) -> Parsed<Position> {
        if line.is_at("@") {
            self.position = line.position(self.position)?;
        }
        Ok(self.position)
    }

    /// Values keep their numbers if they are called `v0` up to the last one, as the printer has them.
    fn finish(self) -> Parsed<(Function, SecondaryMap<ValueId, Holding>)> {
        let Body { mut function, values, names, .. } = self;
        let printed = values.keys().map(|number| names.get(&*number.to_string()).copied());
        let order = printed.collect::<Option<Vec<_>>>().unwrap_or_else(|| values.keys().collect());
        let mut numbers = vec![ValueId::new(0); values.len()];
        for &value in &order {
            let Value { first_mention: place, ty, .. } = values[value];
            let unknown = || place.error(format!("there is no value `{}`", place.peek_word()));
            numbers[value.index()] = function.values.push(ty.ok_or_else(unknown)?);
        }
        let number = |value: ValueId| numbers[value.index()];
        for block in function.blocks.values_mut() {
            block.map_definitions(number);
            block.map_uses(number);
        }
        let holding = |(value, known): (ValueId, &Value<'_>)| match known.holding {
            Holding::Borrowed(root) => (number(value), Holding::Borrowed(root.map(number))),
            holding => (number(value), holding),
        };
        Ok((function, values.iter().map(holding).collect()))
    }
}

fn shape(declarations: &Declarations, line: &mut Cursor<'_>) -> Parsed<Shape> {
    let mut after = *line;
    if after.eat_word("string") && after.is_at(":") {
        *line = after;
        return Ok(Shape::Text);
    }
    declarations.layouts.find(line).map(Shape::Layout)
}
