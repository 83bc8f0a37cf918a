//! Parses everything but the bodies of functions. It all comes first, so that a body can name any of it.

use collie_abi::functions::{Effect, Passing};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::body::parse_body;
use super::cursor::{Cursor, Parsed, lines};
use super::names::{Dots, Name, Scope};
use super::spelling::one_of;
use crate::ir::*;
use crate::ownership::Ownership;

const KEYWORDS: [&str; 8] =
    ["function", "record", "list", "global", "extern", "text", "scalar", "file"];

const EFFECTS: [Effect; 5] =
    [Effect::Pure, Effect::Writes, Effect::Waits, Effect::Reenters, Effect::Exits];

/// The module so far, and the names in it.
pub struct Declarations {
    pub module: Module,
    /// Each as the operation that calls it.
    pub callees: Scope<Operation>,
    pub layouts: Scope<LayoutId>,
    pub slots: PrimaryMap<LayoutId, Scope<u32>>,
    pub globals: Scope<GlobalId>,
    texts: FxHashMap<Name<Vec<u32>>, TextId>,
}

pub fn parse(text: &str) -> Parsed<(Module, Ownership)> {
    let mut declarations = Declarations {
        module: Module::default(),
        callees: Scope::new("function", Dots::Inside),
        layouts: Scope::new("layout", Dots::End),
        slots: PrimaryMap::new(),
        globals: Scope::new("global", Dots::Inside),
        texts: FxHashMap::default(),
    };
    // A layout's attributes may name what is declared further down, so they wait too.
    let mut attributes = Vec::new();
    let mut bodies: PrimaryMap<FunctionId, (Cursor<'_>, Vec<Cursor<'_>>)> = PrimaryMap::new();
    let mut open_body = None;
    for start in lines(text) {
        let mut line = start;
        let Some(keyword) = eat_keyword(&mut line) else {
            let id = open_body.ok_or_else(|| line.expected("a declaration"))?;
            bodies[id].1.push(line);
            continue;
        };
        open_body = (keyword == "function").then(|| bodies.push((start, Vec::new())));
        match keyword {
            "function" => declarations.function(&mut line)?,
            "record" | "list" => {
                attributes.push((declarations.layout(&mut line, keyword == "list")?, line));
                continue;
            }
            "global" => declarations.global(&mut line)?,
            "extern" => declarations.external(&mut line)?,
            "text" => _ = declarations.text(&mut line)?,
            "scalar" => declarations.scalar(&mut line)?,
            _ => declarations.file(&mut line)?,
        }
        line.finish()?;
    }
    for (id, mut line) in attributes {
        declarations.layout_attributes(id, &mut line)?;
    }
    let mut ownership = Ownership::default();
    for (id, (head, lines)) in bodies {
        parse_body(&mut declarations, &mut ownership, id, head, &lines)?;
    }
    Ok((declarations.module, ownership))
}

/// A value or a block may be called `list` or `text` too, but then a sign follows.
fn eat_keyword(line: &mut Cursor<'_>) -> Option<&'static str> {
    let mut after = *line;
    let keyword = KEYWORDS.into_iter().find(|keyword| after.eat_word(keyword))?;
    if [":", "(", ",", "="].iter().any(|sign| after.is_at(sign)) {
        return None;
    }
    *line = after;
    Some(keyword)
}

impl Declarations {
    /// A string constant, which needs no declaration.
    pub fn text(&mut self, line: &mut Cursor<'_>) -> Parsed<TextId> {
        let name = Name { text: line.code_points()?, copy: line.copy()? };
        let texts = &mut self.module.texts;
        Ok(*self.texts.entry(name).or_insert_with_key(|name| texts.push(name.text.clone())))
    }

    /// What a `call` names. A function of the runtime needs no declaration.
    pub fn callee(&mut self, line: &mut Cursor<'_>) -> Parsed<Operation> {
        let start = *line;
        self.callees.find(line).or_else(|unknown| {
            let callee = Extern::of_runtime(start.peek_word()).ok_or(unknown)?;
            let call = Operation::CallExtern(self.module.externs.push(callee));
            self.callees.declare(&mut { start }, call).map(|_| call)
        })
    }

    /// A function of the module, where an extern will not do.
    pub fn own_function(&mut self, line: &mut Cursor<'_>) -> Parsed<FunctionId> {
        let start = *line;
        match self.callee(line)? {
            Operation::Call(function) => Ok(function),
            _ => Err(start.error("an extern can only be the subject of a `call`")),
        }
    }

    fn function(&mut self, line: &mut Cursor<'_>) -> Parsed<()> {
        let id = self.module.functions.next_key();
        let name = self.callees.declare(line, Operation::Call(id))?;
        let results = if line.eat("->") { line.list("()", Cursor::ty)? } else { Vec::new() };
        let mut function = Function { name, results, ..Function::default() };
        while !line.is_at_end() && !line.is_at("@") {
            let start = *line;
            let claim = |role: &mut Option<FunctionId>| match role.replace(id) {
                Some(_) => Err(start.error("another function has this role")),
                None => Ok(()),
            };
            match line.word("an attribute") {
                Ok("entry") => claim(&mut self.module.entry)?,
                Ok("uncaught") => claim(&mut self.module.uncaught)?,
                Ok("export") => function.linkage = Linkage::Exported(line.string()?),
                Ok("trampoline") => function.linkage = Linkage::Trampoline,
                Ok("library") => function.in_library = true,
                Ok("inline") => function.inlining = Inlining::Always,
                Ok("noinline") => function.inlining = Inlining::Never,
                Ok("cold") => function.inlining = Inlining::Cold,
                _ => return Err(start.expected("an attribute of a function")),
            }
        }
        if line.is_at("@") {
            function.position = line.position(Position::default())?;
        }
        self.module.functions.push(function);
        Ok(())
    }

    fn layout(&mut self, line: &mut Cursor<'_>, is_list: bool) -> Parsed<LayoutId> {
        let name = self.layouts.declare(line, self.module.layouts.next_key())?;
        let (mut names, mut count) = (Scope::new("slot", Dots::Inside), 0);
        let slots = line.list("{}", |line| {
            count += 1;
            slot(names.declare(line, count - 1)?, line)
        })?;
        self.slots.push(names);
        let (base, origin, box_flag) = (None, None, None);
        let layout = Layout { name, is_list, slots, base, origin, is_cyclic: false, box_flag };
        Ok(self.module.layouts.push(layout))
    }

    fn layout_attributes(&mut self, id: LayoutId, line: &mut Cursor<'_>) -> Parsed<()> {
        let layout = &mut self.module.layouts[id];
        while !line.is_at_end() {
            let start = *line;
            match line.word("an attribute") {
                Ok("cyclic") => layout.is_cyclic = true,
                Ok("base") => layout.base = Some(self.layouts.find(line)?),
                Ok("origin") => layout.origin = Some(self.layouts.find(line)?),
                Ok("box_flag") => layout.box_flag = Some(self.globals.find(line)?),
                _ => return Err(start.expected("an attribute of a layout")),
            }
        }
        Ok(())
    }

    fn global(&mut self, line: &mut Cursor<'_>) -> Parsed<()> {
        let name = self.globals.declare(line, self.module.globals.next_key())?;
        self.module.globals.push(slot(name, line)?);
        Ok(())
    }

    fn external(&mut self, line: &mut Cursor<'_>) -> Parsed<()> {
        let is_foreign = line.eat("\"C\"");
        let call = Operation::CallExtern(self.module.externs.next_key());
        let symbol = self.callees.declare(line, call)?;
        if !is_foreign
            && line.is_at_end()
            && let Some(callee) = Extern::of_runtime(&symbol)
        {
            self.module.externs.push(callee);
            return Ok(());
        }
        let parameters = line.list("()", |line| {
            let ty = line.ty()?;
            let passing = if line.eat_word("owned") { Passing::Owned } else { Passing::Borrowed };
            Ok(ExternParameter { ty, passing, is_signed: line.eat_word("signed") })
        })?;
        let result = line.eat("->").then(|| line.ty()).transpose()?;
        let effect = match line.is_at_end() {
            true => Effect::Writes,
            false => line.word_as("an effect", |word| one_of(EFFECTS, word))?,
        };
        self.module.externs.push(Extern { symbol, parameters, result, effect, is_foreign });
        Ok(())
    }

    fn scalar(&mut self, line: &mut Cursor<'_>) -> Parsed<()> {
        let name = line.name(Dots::Inside)?.text;
        line.expect(":")?;
        let ty = line.ty()?;
        self.module.scalars.push(Scalar { name, ty, cases: optional_names(line)? });
        Ok(())
    }

    fn file(&mut self, line: &mut Cursor<'_>) -> Parsed<()> {
        line.expect_word(&self.module.files.len().to_string())?;
        self.module.files.push(line.string()?);
        Ok(())
    }
}

/// Names in braces, or none.
pub fn optional_names(line: &mut Cursor<'_>) -> Parsed<Vec<String>> {
    match line.is_at("{") {
        true => line.list("{}", |line| Ok(line.name(Dots::Inside)?.text)),
        false => Ok(Vec::new()),
    }
}

/// What follows the name of a slot or a global.
fn slot(name: String, line: &mut Cursor<'_>) -> Parsed<Slot> {
    line.expect(":")?;
    let ty = line.ty()?;
    let type_name = if line.eat_word("as") { line.name(Dots::Inside)?.text } else { String::new() };
    Ok(Slot { name, ty, type_name })
}
