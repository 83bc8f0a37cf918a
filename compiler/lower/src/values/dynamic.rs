//! Operators, indexing and members on unions and the dynamic types.

use collie_diagnostics::Span;
use collie_sema::tree::Selector;

use super::dispatch::Action;
use super::prelude::*;

impl Emitter<'_, '_, '_> {
    /// `indexed` is where the first operand of an indexing is written.
    pub fn dynamic(
        &mut self,
        selector: &Selector,
        mut operands: Vec<Value>,
        result: TypeId,
        indexed: Option<Span>,
    ) -> Flow {
        self.note_user_code();
        if matches!(selector, Selector::Index | Selector::SetIndex) {
            operands.push(self.quote(indexed));
        }
        let task = Task::Dynamic(selector.clone(), 0);
        let is_operator = matches!(selector, Selector::Binary(_) | Selector::Compare(_));
        let is_number_like = |this: &mut Self, ty| {
            this.types.contains(ty, TypeId::OBJECT) || this.types.contains(TypeId::NUMBER, ty)
        };
        if !is_operator || !operands.iter().all(|operand| is_number_like(self, operand.ty)) {
            return self.dispatch(task, operands, result);
        }

        // Numbers are by far the most common case, so they get by without a call.
        let (mut merge, mut other) = (self.merge(result), self.code.junction());
        let value = self.on_numbers(selector, &operands, &mut other);
        let value = value.and_then(|value| self.convert(value, result, Mode::Dynamic));
        self.arrive(&mut merge, value);
        let value = self.code.enter(other).and_then(|()| {
            self.code.mark_cold();
            self.dispatch(task, operands, result)
        });
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    /// Goes on with the operands as `number`s, or to `other` unless they all are.
    pub fn as_numbers(&mut self, operands: &[Value], other: &mut Junction) -> Flow<Vec<Value>> {
        for operand in operands {
            let (is_number, mut next) =
                (self.holds(operand, TypeId::NUMBER)?, self.code.junction());
            self.code.fork(is_number, &mut next, other);
            self.code.enter(next)?;
        }
        operands.iter().map(|operand| self.recast(operand.clone(), TypeId::NUMBER)).collect()
    }

    /// `types` has the exact type of the subject, and of the operands before it.
    pub(super) fn plan_dynamic(
        &mut self,
        selector: &Selector,
        subject: usize,
        types: &[TypeId],
    ) -> Option<Action> {
        let receiver = self.types.kind(types[0]);
        let (is_list, is_string) = (matches!(receiver, Type::List(_)), *receiver == Type::String);
        let operands = match selector {
            Selector::Binary(_) | Selector::Compare(_) if subject == 0 => {
                return Some(Action::Dispatch(Task::Dynamic(selector.clone(), 1)));
            }
            // Typed code for each pair would be quadratic, and `+` would make every union of them.
            Selector::Binary(_) | Selector::Compare(_)
                if is_list
                    && types[0] != types[1]
                    && matches!(self.types.kind(types[1]), Type::List(_)) =>
            {
                &[TypeId::ANY_LIST; 2]
            }
            Selector::Index if is_list || is_string => return Some(Action::Index),
            Selector::SetIndex if is_list => return Some(Action::Index),
            Selector::Index | Selector::SetIndex => &types[..types.len() - 1],
            Selector::Binary(_) | Selector::Method(..)
                if self.tables.universe.is_overgrown(self.types, types[subject]) =>
            {
                return None;
            }
            _ => types,
        };
        self.types.instantiator.dynamic(selector, operands).map(Action::Call)
    }

    /// `sequence, index, element?, quotation`, where only the sequence has an exact type.
    pub(super) fn index_dynamically(&mut self, mut operands: Vec<Value>) -> Flow {
        let quotation = operands.remove(operands.len() - 1);
        let (sequence, mut index) = (operands[0].clone(), operands[1].clone());
        if !self.types.is_numeric(index.ty) {
            index = self.convert(index, TypeId::NUMBER, Mode::Dynamic)?;
        }
        let (Some(written), &Type::List(element)) = (operands.get(2), self.types.kind(sequence.ty))
        else {
            let row = self.checked_row(&sequence, index, |_| quotation.clone())?;
            return Ok(self.element(&sequence, row));
        };
        let stored = self.convert(written.clone(), element, Mode::Dynamic)?;
        let row = self.checked_row(&sequence, index, |_| quotation.clone())?;
        let (location, _) = self.locate_row(&sequence, row);
        self.store(&location, &stored);
        Ok(written.clone())
    }

    pub(super) fn fail_dynamic(&mut self, selector: &Selector, operands: &[Value]) -> Flow {
        self.code.mark_cold();
        let mut arguments = vec![self.type_name_of(operands[0].clone())?];
        let lacking = match selector {
            Selector::Binary(_) | Selector::Compare(_) => {
                arguments.extend([
                    self.text(selector.symbol()),
                    self.type_name_of(operands[1].clone())?,
                ]);
                return self.fail(LibraryFunction::FailOperator, arguments);
            }
            Selector::Get(name) => format!("has no member `{name}`"),
            Selector::Set(name) => format!("has no member `{name}` that can be assigned"),
            Selector::Method(name, _) => {
                format!("has no method `{name}` that takes these arguments")
            }
            Selector::Index => "cannot be indexed in this way".into(),
            Selector::SetIndex => "has no such element that can be assigned".into(),
            Selector::Slice => "cannot be sliced".into(),
            Selector::Call => "cannot be called with these arguments".into(),
            Selector::Iterate => "cannot be run over by `for`".into(),
            Selector::Unary(_) => format!("has no operator `{}`", selector.symbol()),
        };
        arguments.push(self.text(&lacking));
        self.fail(LibraryFunction::FailMember, arguments)
    }

    fn on_numbers(
        &mut self,
        selector: &Selector,
        operands: &[Value],
        other: &mut Junction,
    ) -> Flow {
        let numbers = self.as_numbers(operands, other)?;
        let (left, right) = (numbers[0].clone(), numbers[1].clone());
        match *selector {
            Selector::Binary(operator) => self.binary(operator, left, right),
            Selector::Compare(comparison) => self.compare(comparison, left, right),
            _ => self.code.unreachable(),
        }
    }
}
