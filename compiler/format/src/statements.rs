//! Statements and blocks.

use collie_syntax::ast::{
    Block, Branch, Catch, Declaration, DeclarationKind, Expression, ExpressionKind, For, ForEach,
    Module, Statement, StatementKind, SwitchArm, SwitchPattern, Try,
};

use crate::printer::{Doc, Gap, INDENT, Printer};

impl<'a> Printer<'a> {
    pub fn module(&mut self, module: &Module) -> Doc<'a> {
        let statements = written(&module.statements);
        let is_blank = statements.is_empty() && module.comments.is_empty();
        let doc =
            self.lines(&statements, Gap::Start, |printer, statement| printer.statement(statement));
        if is_blank { doc } else { doc + self.gap(Gap::Break) }
    }

    pub fn block(&mut self, block: &Block) -> Doc<'a> {
        self.braces(&written(&block.statements), Gap::Break, |printer, statement| {
            printer.statement(statement)
        })
    }

    /// A block that stays on one line if it is one simple statement that fits.
    pub fn short_block(&mut self, block: &Block) -> Doc<'a> {
        let statements = written(&block.statements);
        let is_short = matches!(statements[..], [statement] if is_simple(statement));
        let gap = if is_short { Gap::Line } else { Gap::Break };
        self.braces(&statements, gap, |printer, statement| printer.statement(statement)).group()
    }

    /// The braces of a match arm, whose last statement is its value.
    pub fn value_block(&mut self, block: &Block) -> Doc<'a> {
        let statements = written(&block.statements);
        let last = statements.last().map(|last| last.span);
        let gap = if statements.len() == 1 { Gap::Line } else { Gap::Break };
        let braces = self.braces(&statements, gap, |printer, statement| {
            match last == Some(statement.span) {
                true => printer.clause(statement),
                false => printer.statement(statement),
            }
        });
        braces.group()
    }

    fn statement(&mut self, statement: &Statement) -> Doc<'a> {
        let rest = match &statement.kind {
            StatementKind::Error | StatementKind::Empty => return self.token(),
            StatementKind::Declaration(declaration) => return self.declaration(declaration),
            StatementKind::Block(block) => return self.block(block),
            StatementKind::If { branches, otherwise } => {
                return self.if_statement(branches, otherwise.as_deref());
            }
            StatementKind::While { condition, body } => {
                return self.condition(condition) + self.body(body);
            }
            StatementKind::For(parts) => {
                return self.three_part_loop(parts) + self.body(&parts.body);
            }
            StatementKind::ForEach(parts) => return self.each_loop(parts) + self.body(&parts.body),
            StatementKind::Forever(body) => return self.token() + self.token() + self.body(body),
            StatementKind::Switch { subject, arms } => {
                return self.condition(subject)
                    + self.space()
                    + self.braces(arms, Gap::Break, Self::arm);
            }
            StatementKind::Labeled { statement, .. } => {
                return self.token() + self.word() + self.statement(statement);
            }
            StatementKind::Try(parts) => return self.try_statement(parts),
            StatementKind::DoWhile { body, condition } => {
                self.token() + self.body(body) + self.after_body(body) + self.condition(condition)
            }
            StatementKind::Using { path, alias } => {
                let path =
                    self.word() + self.tokens_before(path.last().map_or(0, |name| name.span.end));
                path + self.optional(alias.as_ref(), |printer, _| printer.infix() + printer.token())
            }
            StatementKind::Expression(value) => self.expression(value),
            StatementKind::Break(None)
            | StatementKind::Continue(None)
            | StatementKind::Return(None) => self.token(),
            StatementKind::Break(Some(_)) | StatementKind::Continue(Some(_)) => {
                self.word() + self.token()
            }
            StatementKind::Return(Some(value)) | StatementKind::Throw(value) => {
                self.word() + self.expression(value)
            }
        };
        rest + self.separator(";")
    }

    /// A declaration of variables or an expression, without a `;`.
    fn clause(&mut self, statement: &Statement) -> Doc<'a> {
        match &statement.kind {
            StatementKind::Declaration(declaration) => self.local_variables(declaration),
            StatementKind::Expression(value) => self.expression(value),
            _ => self.statement(statement),
        }
    }

    fn local_variables(&mut self, declaration: &Declaration) -> Doc<'a> {
        match &declaration.kind {
            DeclarationKind::Variables(variables) => self.variables(variables),
            _ => self.declaration(declaration),
        }
    }

    /// A keyword, and an expression in parentheses.
    fn condition(&mut self, condition: &Expression) -> Doc<'a> {
        self.word()
            + match condition.kind {
                ExpressionKind::Binary { .. } => {
                    self.bracketed(Gap::Soft, |printer| printer.flush_left(condition))
                }
                _ => self.token() + self.expression(condition) + self.token(),
            }
    }

    /// What an `if` or a loop controls.
    fn body(&mut self, body: &Statement) -> Doc<'a> {
        match &body.kind {
            StatementKind::Block(block) => self.space() + self.block(block),
            StatementKind::Empty => self.token(),
            _ => (self.line() + self.statement(body)).nest(INDENT).group(),
        }
    }

    /// The gap before `else`, or the `while` of `do`.
    fn after_body(&mut self, body: &Statement) -> Doc<'a> {
        self.gap(if matches!(body.kind, StatementKind::Block(_)) { Gap::Space } else { Gap::Break })
    }

    fn if_statement(&mut self, branches: &[Branch], otherwise: Option<&Statement>) -> Doc<'a> {
        let mut doc = self.nil();
        for (index, branch) in branches.iter().enumerate() {
            doc += self.condition(&branch.condition) + self.body(&branch.body);
            if index + 1 < branches.len() {
                doc += self.after_body(&branch.body) + self.word();
            } else if let Some(otherwise) = otherwise {
                doc += self.after_body(&branch.body) + self.token() + self.body(otherwise);
            }
        }
        doc
    }

    fn three_part_loop(&mut self, parts: &For) -> Doc<'a> {
        self.word()
            + self.bracketed(Gap::Soft, |printer| {
                let mut doc = printer.separated(&parts.initializers, Gap::Space, Self::clause);
                printer.skip(",");
                doc += printer.separator(";");
                doc += printer.optional(parts.condition.as_ref(), |printer, condition| {
                    printer.line() + printer.expression(condition)
                });
                doc += printer.separator(";");
                if !parts.steps.is_empty() {
                    doc += printer.line()
                        + printer.separated(&parts.steps, Gap::Space, Self::expression);
                    printer.skip(",");
                }
                doc
            })
    }

    fn each_loop(&mut self, parts: &ForEach) -> Doc<'a> {
        let mut doc = self.word() + self.token();
        if !parts.variables.is_empty() {
            doc += self.separated(&parts.variables, Gap::Space, Self::declarator) + self.infix();
        }
        doc += self.expression(&parts.source);
        doc += self.optional(parts.end.as_ref(), |printer, end| {
            printer.separator(",") + printer.space() + printer.expression(end)
        });
        doc + self.token()
    }

    fn arm(&mut self, arm: &SwitchArm) -> Doc<'a> {
        let patterns = self.filled(&arm.patterns, |printer, pattern| match pattern {
            SwitchPattern::Value(value) => printer.expression(value),
            SwitchPattern::Is(ty, name) => {
                let end = name.as_ref().map_or(ty.span, |name| name.span).end;
                printer.word() + printer.token() + printer.rest_of_type(end)
            }
            SwitchPattern::Default(_) => printer.token(),
        });
        self.skip(",");
        patterns + self.space() + self.short_block(&arm.body)
    }

    fn try_statement(&mut self, parts: &Try) -> Doc<'a> {
        let mut doc = self.word();
        if self.peek() == "(" {
            doc += self.bracketed(Gap::Soft, |printer| {
                printer.each(&parts.resources, |printer, resource| {
                    let resource = printer.local_variables(resource);
                    printer.skip(";");
                    if printer.is_at_closer() { resource } else { resource + ";" + printer.line() }
                })
            });
            doc += self.space();
        }
        doc += self.block(&parts.body) + self.each(&parts.catches, Self::catch);
        doc + self.optional(parts.finally.as_ref(), |printer, block| {
            printer.infix() + printer.block(block)
        })
    }

    fn catch(&mut self, catch: &Catch) -> Doc<'a> {
        let mut doc = self.infix();
        if self.peek() == "(" {
            doc += self.token() + self.rest_of_type(catch.body.span.start) + self.space();
        }
        doc + self.block(&catch.body)
    }
}

fn written(statements: &[Statement]) -> Vec<&Statement> {
    statements.iter().filter(|statement| !matches!(statement.kind, StatementKind::Empty)).collect()
}

fn is_simple(statement: &Statement) -> bool {
    use StatementKind::*;
    matches!(statement.kind, Expression(_) | Return(_) | Throw(_) | Break(_) | Continue(_))
}
