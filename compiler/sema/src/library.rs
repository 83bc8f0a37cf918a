//! What the compiler needs the standard library to declare, and what it implements for the library.
//!
//! Each name is spelt once, here. A library that lacks one is refused when it loads, and not when
//! some program first needs it.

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
        MakeByte = "makeByte",
        MakeWord = "makeWord",
        MakeDword = "makeDword",
        ParseNumber = "parseNumber",
        ParseInteger = "parseInteger",
        ParseDecimal = "parseDecimal",
        ParseDouble = "parseDouble",
        ParseFloat = "parseFloat",
        ParseBool = "parseBool",
        WholeOf = "wholeOf",
        Advanced = "advanced",
        RangeOf = "rangeOf",
        CharacterRangeOf = "characterRangeOf",
        ExpandRange = "expandRange",
        SliceOf = "sliceOf",
        RequireLength = "requireLength",
        RequireExactLength = "requireExactLength",
        FlattenOnce = "flattenOnce",
        LeavesOf = "leavesOf",
        TupleAt = "tupleAt",
        TupleNamed = "tupleNamed",
        TupleItems = "tupleItems",
        DynamicPairs = "dynamicPairs",
        ErasedIterator = "erasedIterator",
        ObjectIterator = "objectIterator",
        DefaultText = "defaultText",
        DefaultCopy = "defaultCopy",
        BitsOf = "bitsOf",
        ConstantName = "constantName",
        TextLength = "textLength",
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
        Iterable = "Iterable",
        Iterator = "Iterator",
        Collection = "Collection",
        Dictionary = "Dictionary",
        Entry = "Entry",
        Proxy = "Proxy",
        Regex = "Regex",
        AssertionException = "AssertionException",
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
