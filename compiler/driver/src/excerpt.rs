//! Cuts a listing down to the functions of `--function`.

use std::collections::HashSet;

use collie_codegen::Format;
use collie_mir::ir::{Inlining, Module};
use collie_mir::text::Printer;

use crate::{Emit, Error, Result};

/// The names that the user gave. If there are none, listings are whole.
#[derive(Clone, Copy)]
pub struct Selection<'a>(pub &'a [String]);

impl Selection<'_> {
    pub fn check_kinds(self, kinds: &[Emit]) -> Result<()> {
        let listings = [Emit::Mir, Emit::Code(Format::LlvmIr), Emit::Code(Format::Assembly)];
        match self.0.is_empty() || kinds.iter().any(|kind| listings.contains(kind)) {
            true => Ok(()),
            false => Err(Error::Usage("`--function` needs `--emit` of asm, llvm-ir or mir".into())),
        }
    }

    /// Keeps the chosen functions of a lowered program from being merged into their callers.
    pub fn keep_apart(self, module: &mut Module) -> Result<()> {
        for wanted in self.0 {
            let functions = module.functions.values_mut();
            let chosen: Vec<_> = functions.filter(|it| is_named(&it.name, wanted)).collect();
            if chosen.is_empty() {
                return Err(Error::Failed(format!(
                    "`--function`: the program calls no function named `{wanted}`"
                )));
            }
            for function in chosen.into_iter().filter(|it| it.inlining != Inlining::Cold) {
                function.inlining = Inlining::Never;
            }
        }
        Ok(())
    }

    pub fn mir(self, module: &Module) -> Result<Vec<u8>> {
        if self.0.is_empty() {
            return Ok(module.to_string().into_bytes());
        }
        let printer = Printer::new(module);
        let text = |id| printer.function(id).to_string();
        self.join(module.functions.iter().map(|(id, it)| (it.name.clone(), text(id))).collect())
    }

    pub fn code(self, format: Format, whole: &[u8]) -> Result<Vec<u8>> {
        match format {
            _ if self.0.is_empty() => Ok(whole.into()),
            Format::Assembly => self.join(assembly_functions(&String::from_utf8_lossy(whole))),
            Format::LlvmIr => self.join(ir_functions(&String::from_utf8_lossy(whole))),
            Format::Bitcode | Format::Object => Ok(whole.into()),
        }
    }

    /// Takes the name and the text of every function.
    fn join(self, mut functions: Vec<(String, String)>) -> Result<Vec<u8>> {
        functions.retain(|(name, _)| self.0.iter().any(|wanted| is_named(name, wanted)));
        let is_gone = |wanted: &&String| !functions.iter().any(|(name, _)| is_named(name, wanted));
        if let Some(wanted) = self.0.iter().find(is_gone) {
            return Err(Error::Failed(format!(
                "`--function`: the optimiser has left no call of `{wanted}`; `-O0` keeps them all"
            )));
        }
        let texts: Vec<_> = functions.iter().map(|(_, text)| text.trim_matches('\n')).collect();
        Ok((texts.join("\n\n") + "\n").into_bytes())
    }
}

/// Whether the wanted words, which dots separate, are a run of the name's words. Type arguments do
/// not count unless they are asked for. So `norm` finds `Point.norm`, `Point[int].norm.2` and
/// `Point.norm.lambda`, and not `normal`.
fn is_named(name: &str, wanted: &str) -> bool {
    let mut depth = 0;
    let is_outside_brackets = |&character: &char| {
        depth += i32::from(character == '[');
        let is_outside = depth == 0;
        depth -= i32::from(character == ']');
        is_outside
    };
    let plain: String = name.chars().filter(is_outside_brackets).collect();
    let name = if wanted.contains('[') { name } else { &plain };
    format!(".{name}.").contains(&format!(".{wanted}."))
}

/// The name in a symbol such as `collie.fib` or `std.print`. Others are the compiler's own.
fn name_in(symbol: &str) -> Option<String> {
    symbol.strip_prefix("collie.").or(symbol.strip_prefix("std.")).map(String::from)
}

/// LLVM marks each with comments, which also enclose its constants and jump tables.
fn assembly_functions(assembly: &str) -> Vec<(String, String)> {
    let instructions =
        assembly.lines().filter(|row| row.starts_with('\t') && !row.starts_with("\t."));
    let used: HashSet<_> = instructions.filter_map(|row| row.rsplit(' ').next()).collect();
    let is_for_tools = |row: &&str| {
        let is_mark = |start| row.trim_start().starts_with(start);
        let is_idle_label = row.starts_with(".Ltmp") && !used.contains(row.trim_end_matches(':'));
        is_idle_label || [".cfi_", ".loc\t", ".file\t"].into_iter().any(is_mark)
    };
    let function = |text: &str| {
        let (symbol, rest) = text.split_once('\n')?;
        let rows = rest.lines().take_while(|row| !row.ends_with("-- End function"));
        Some((
            name_in(symbol)?,
            rows.filter(|row| !is_for_tools(row)).collect::<Vec<_>>().join("\n"),
        ))
    };
    assembly.split("-- Begin function ").skip(1).filter_map(function).collect()
}

fn ir_functions(module: &str) -> Vec<(String, String)> {
    let function = |text: &str| {
        let after_mark = text.split_once('@')?.1;
        let symbol = match after_mark.strip_prefix('"') {
            Some(quoted) => unescape(quoted.split_once('"')?.0)?,
            None => after_mark.split_once('(')?.0.to_owned(),
        };
        Some((name_in(&symbol)?, format!("define {}\n}}", text.split_once("\n}\n")?.0)))
    };
    module.split("\ndefine ").skip(1).filter_map(function).collect()
}

/// LLVM writes a byte outside ASCII as a backslash and two hexadecimal digits.
fn unescape(symbol: &str) -> Option<String> {
    let mut parts = symbol.split('\\');
    let mut bytes = Vec::from(parts.next()?);
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::is_named;

    #[test]
    fn a_name_finds_its_methods_instances_and_copies() {
        for name in ["norm", "norm.1", "norm[list[int]]", "Point[int].norm.2", "Point.norm.lambda"]
        {
            assert!(is_named(name, "norm"), "{name}");
        }
        for name in ["normal", "abnorm", "list[norm].add", "Pair[a.norm.b]"] {
            assert!(!is_named(name, "norm"), "{name}");
        }
        assert!(is_named("Box[int].get", "Box.get") && is_named("Box[int].get", "Box[int].get"));
        assert!(!is_named("Box[int].get", "Box[string].get"));
    }
}
