//! The code that builds literals of lists, sets and maps.

use collie_diagnostics::Span;

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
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
        let is_map = self.types.library_arguments(ty, LibraryClass::Map).is_some();
        let mut elements = elements.into_iter().peekable();
        let leading = std::iter::from_fn(|| elements.next_if(|it| it.spread.is_none()));
        let leading: Vec<_> = leading.map(|element| convert(self, element.value)).collect();
        let brings_code = |element: &Expression| match &element.kind {
            ExpressionKind::Tuple(entry) if is_map => entry.iter().any(|it| self.brings_code(it)),
            _ => self.brings_code(element),
        };
        // A set or map is filled by calls of the library.
        if !is_list && leading.iter().any(brings_code) {
            self.lose(Loss::Call);
        }
        let leading = Expression::new(ExpressionKind::List(leading), ty, span);
        if elements.peek().is_none() {
            return leading;
        }
        let mut statements = Vec::new();
        let built = self.stash(leading, &mut statements);
        for Element { value, spread } in elements {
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
