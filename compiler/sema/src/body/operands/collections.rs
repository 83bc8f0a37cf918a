//! Literals of lists, sets and maps: the types that they can have, and the code that builds them.

use collie_diagnostics::Span;

use super::{Operand, OperandKind};
use crate::Checker;
use crate::body::statements::Iteration;
use crate::tree::{Expression, ExpressionKind};
use crate::types::{TupleMember, Type, TypeId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CollectionKind {
    List,
    Set,
    Map,
}

#[derive(Clone)]
pub struct Element<'a> {
    /// In a map, a tuple of the key and the value.
    pub value: Operand<'a>,
    /// For `...source`, the loop in whose rounds the value is added.
    pub spread: Option<Box<Iteration>>,
}

impl<'a> From<Operand<'a>> for Element<'a> {
    fn from(value: Operand<'a>) -> Self {
        Self { value, spread: None }
    }
}

impl<'a> Checker<'a> {
    /// The type of such a literal with these elements, or with any.
    pub(crate) fn collection_type(
        &mut self,
        kind: CollectionKind,
        element: Option<TypeId>,
    ) -> TypeId {
        let element = element.unwrap_or(TypeId::ANY);
        match kind {
            CollectionKind::List => self.list_of(element),
            CollectionKind::Set => self.library_type("set", &[element]),
            CollectionKind::Map => match self.tuple_members(element).as_deref() {
                Some([key, value]) => self.library_type("map", &[key.ty, value.ty]),
                _ => self.library_type("map", &[element, element]),
            },
        }
    }

    /// The type of the elements that such a literal needs in order to be of this type.
    pub(crate) fn wanted_element(
        &mut self,
        kind: CollectionKind,
        wanted: TypeId,
    ) -> Option<TypeId> {
        let shape = self.collection_shape(kind, false, wanted)?;
        Some(self.element_of_shape(shape))
    }

    /// The list, set or map type in which a literal is of the wanted type.
    pub(super) fn collection_shape(
        &mut self,
        kind: CollectionKind,
        is_empty: bool,
        wanted: TypeId,
    ) -> Option<TypeId> {
        let (name, arguments) = match self.ty(wanted) {
            Type::List(_) => return (kind == CollectionKind::List).then_some(wanted),
            Type::AnyList if kind == CollectionKind::List => {
                return Some(self.list_of(TypeId::ANY));
            }
            Type::Named(class, arguments) if self.program.classes[*class].in_library => {
                (self.program.classes[*class].name.as_str(), arguments.clone())
            }
            _ => return None,
        };
        match (name, kind) {
            ("set", _) if is_empty => Some(wanted),
            ("map" | "Dictionary", CollectionKind::Map) => {
                Some(self.library_type("map", &arguments))
            }
            ("set", CollectionKind::Set)
            | ("Collection" | "Iterable", CollectionKind::List | CollectionKind::Set) => {
                Some(self.collection_type(kind, arguments.first().copied()))
            }
            _ => None,
        }
    }

    pub(super) fn element_of_shape(&mut self, shape: TypeId) -> TypeId {
        match self.ty(shape) {
            &Type::List(element) => element,
            Type::Named(_, arguments) if arguments.len() == 1 => arguments[0],
            Type::Named(_, arguments) => self.tuple_of(&arguments.clone()),
            _ => TypeId::ERROR,
        }
    }

    pub(crate) fn tuple_of(&mut self, members: &[TypeId]) -> TypeId {
        self.intern(Type::Tuple(members.iter().map(|&ty| TupleMember { name: None, ty }).collect()))
    }

    pub(super) fn build_collection(
        &mut self,
        elements: Vec<Element<'a>>,
        ty: TypeId,
        is_array: bool,
        span: Span,
    ) -> Expression {
        let (element_type, is_list) = (self.element_of_shape(ty), self.list_element(ty).is_some());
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
        let leading = Expression::new(leading, self.list_of(element_type), span);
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
        let is_map = self.library_arguments(ty, "map").is_some();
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
    pub(crate) fn spread(&mut self, source: Expression) -> Element<'a> {
        let iteration = self.iterate(source);
        Element { value: iteration.element.clone().into(), spread: Some(Box::new(iteration)) }
    }
}
