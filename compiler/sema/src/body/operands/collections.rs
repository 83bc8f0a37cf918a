//! The code that builds literals of lists, sets and maps.

use collie_diagnostics::Span;

use crate::body::BodyChecker;
use crate::library::LibraryClass;
use crate::operands::{CollectionKind, Element, Operand, OperandKind};
use crate::tree::{Expression, ExpressionKind};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn build_collection(
        &mut self,
        elements: Vec<Element<'a>>,
        ty: TypeId,
        is_array: bool,
        span: Span,
    ) -> Expression {
        let (element_type, is_list) =
            (self.matcher().element_of_shape(ty), self.types.list_element(ty).is_some());
        let convert = |checker: &mut Self, mut value: Operand<'a>| {
            if is_array && matches!(value.kind, OperandKind::Collection(CollectionKind::List, _)) {
                value = checker.coerce(value, TypeId::ANY_LIST).into();
            }
            checker.coerce(value, element_type)
        };
        // A long set or map is filled from a list, which takes less code than a call for each element.
        let is_listed = is_list || elements.len() > 8;
        let mut elements = elements.into_iter().peekable();
        let leading =
            std::iter::from_fn(|| elements.next_if(|it| is_listed && it.spread.is_none()));
        let leading =
            ExpressionKind::List(leading.map(|element| convert(self, element.value)).collect());
        let leading = Expression::new(leading, self.types.list_of(element_type), span);
        let (start, listed) = match is_list {
            true if elements.peek().is_none() => return leading,
            true => (leading, None),
            false => (
                Expression::new(ExpressionKind::Default, ty, span),
                is_listed.then(|| self.spread(leading)),
            ),
        };
        let mut statements = Vec::new();
        let built = self.stash(start, &mut statements);
        let is_map = self.types.library_arguments(ty, LibraryClass::Map).is_some();
        for Element { value, spread } in listed.into_iter().chain(elements) {
            let value = convert(self, value);
            let (method, arguments) =
                if is_map { ("put", self.split_tuple(value)) } else { ("add", vec![value]) };
            if is_map && arguments.is_empty() {
                continue;
            }
            let addition = self
                .call_member(built.clone(), method, arguments.into_iter().map(Operand::from))
                .into_statement();
            statements.push(match spread {
                Some(iteration) => iteration.run(self.new_label(), vec![addition], span),
                None => addition,
            });
        }
        built.after(statements)
    }

    /// `...source`
    pub(in crate::body) fn spread(&mut self, source: Expression) -> Element<'a> {
        let iteration = self.iterate(source);
        Element { value: iteration.element.clone().into(), spread: Some(Box::new(iteration)) }
    }
}
