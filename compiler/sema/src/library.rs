//! What the compiler needs the standard library to declare, and what it implements for the library.
//!
//! Each name is spelt once, here. A library that lacks one is refused when it loads, and not when
//! some program first needs it.

use collie_diagnostics::{Diagnostic, Span};

use crate::sources::PRELUDE;
use crate::{Checker, codes};

macro_rules! named {
    ($($(#[$doc:meta])* enum $name:ident { $($case:ident = $text:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($case),*
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$case),*];

            /// As the library spells it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$case => $text),*
                }
            }

            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|item| item.name() == name)
            }
        }
    )*};
}

named! {
    /// A function of the prelude, with all its overloads, that generated code calls.
    enum LibraryFunction {
        ReportUncaught = "reportUncaught",
        NoteOrigin = "noteOrigin",
        FailArithmetic = "failArithmetic",
        FailConversion = "failConversion",
        FailFit = "failFit",
        FailIndex = "failIndex",
        FailMember = "failMember",
        FailOperator = "failOperator",
        FailOverflow = "failOverflow",
        FailUnassigned = "failUnassigned",
        CheckedIndex = "checkedIndex",
        NaturalExponent = "naturalExponent",
        OnlyCharacterOf = "onlyCharacterOf",
        TruncatedOf = "truncatedOf",
        UnusualWholeOf = "unusualWholeOf",
        WrappingPower = "wrappingPower",
        CeilQuotient = "ceilQuotient",
        FloorQuotient = "floorQuotient",
        TruncateQuotient = "truncateQuotient",
        Display = "display",
        Equal = "equal",
        Formatted = "formatted",
        Order = "order",
        CharactersOf = "charactersOf",
        TextOf = "textOf",
        UnitsOf = "unitsOf",
        TextForC = "textForC",
        EmptyArray = "emptyArray",
    }

    /// A class or interface of the prelude that the language gives a meaning.
    enum LibraryClass {
        Exception = "Exception",
        Set = "set",
        Map = "map",
        Comparable = "Comparable",
        Numeric = "Numeric",
        Integral = "Integral",
        BitPattern = "BitPattern",
    }

    /// A function that `core/intrinsics.collie` declares and describes, and the lowering implements.
    enum Intrinsic {
        ListNew = "listNew",
        ListLength = "listLength",
        ListGet = "listGet",
        ListSet = "listSet",
        ListPush = "listPush",
        ListInsert = "listInsert",
        ListRemove = "listRemove",
        ListReserve = "listReserve",
        ListExtend = "listExtend",
        Vacant = "vacant",
        TextLength = "textLength",
        TextAt = "textAt",
        UncheckedCharacter = "uncheckedCharacter",
        Indifferent = "indifferent",
        IsSmall = "isSmall",
        SmallValue = "smallValue",
        FloatAbsolute = "floatAbsolute",
        FloatSquareRoot = "floatSquareRoot",
        FloatTruncate = "floatTruncate",
        DoubleToBits = "doubleToBits",
        DoubleFromBits = "doubleFromBits",
        FloatToBits = "floatToBits",
        FloatFromBits = "floatFromBits",
        MultiplyHigh = "multiplyHigh",
        IsNumericType = "isNumericType",
        IsTextType = "isTextType",
        IsSimpleType = "isSimpleType",
        IsTupleType = "isTupleType",
        IsEnumType = "isEnumType",
        IsFunctionType = "isFunctionType",
        IsClassType = "isClassType",
        IsLibraryType = "isLibraryType",
        HasFields = "hasFields",
        MayCycle = "mayCycle",
        ConstantName = "constantName",
        ClassName = "className",
        BitsOf = "bitsOf",
        OrderOfSimple = "orderOfSimple",
        EraseType = "eraseType",
        AssumeType = "assumeType",
        DeclaresMethod = "declaresMethod",
        TakesArgument = "takesArgument",
        CallMethod = "callMethod",
        CallMethodWith = "callMethodWith",
        MatchKin = "matchKin",
        FoldFields = "foldFields",
        FoldFieldPairs = "foldFieldPairs",
        MapFields = "mapFields",
        CopyInstance = "copyInstance",
        TypeNameOf = "typeNameOf",
        CallSite = "callSite",
        SourceFileName = "sourceFileName",
    }
}

impl Checker<'_> {
    pub(crate) fn check_library_items(&mut self) {
        let functions = LibraryFunction::ALL.iter().map(|function| function.name());
        let functions = functions.filter(|name| !self.scopes[PRELUDE].functions.contains_key(name));
        let classes = LibraryClass::ALL.iter().map(|class| class.name());
        let classes = classes.filter(|name| self.library_class(name).is_none());
        for name in functions.chain(classes).collect::<Vec<_>>() {
            let message = format!("the standard library lacks `{name}`, which the compiler needs");
            self.report(
                Diagnostic::new(codes::UNKNOWN_NAME, Span::default(), message)
                    .with_hint("`COLLIE_STD` has to name the library of this version of Collie"),
            );
        }
    }
}
