//! The functions and operators of the language, with what they take and give.

/// What an argument may be. The plurals are scalars or arrays of any rank.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    Any,
    /// Real or Integer.
    Numbers,
    /// A number, a Boolean or an enumeration.
    Ordered,
    Reals,
    Booleans,
    Literals,
    OneNumber,
    OneInteger,
    OneBoolean,
    OneString,
    /// A scalar of any type.
    One,
    Vector,
    Matrix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gives {
    /// The common type of the arguments, item by item.
    Alike,
    /// The type of the argument with this index.
    Like(usize),
    /// These four have the rank of the arguments.
    Reals,
    Integers,
    Booleans,
    Strings,
    /// A scalar Real.
    Real,
    Boolean,
    Clock,
    Nothing,
    /// It has a rule of its own.
    Other,
}

macro_rules! builtins {
    ($($variant:ident $name:literal ($($input:ident: $takes:ident),* $(; $($optional:ident: $also:ident),*)?) $gives:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin { $($variant),* }

        impl Builtin {
            pub(crate) fn named(name: &str) -> Option<Builtin> {
                [$((Builtin::$variant, $name)),*].into_iter().find(|it| it.1 == name).map(|it| it.0)
            }

            pub fn name(self) -> &'static str {
                match self { $(Builtin::$variant => $name),* }
            }

            pub(crate) fn inputs(self) -> &'static [(&'static str, Takes)] {
                match self {
                    $(Builtin::$variant => &[
                        $((stringify!($input), Takes::$takes),)*
                        $($((stringify!($optional), Takes::$also),)*)?
                    ]),*
                }
            }

            /// How many of the first inputs have no default.
            pub(crate) fn required(self) -> usize {
                match self { $(Builtin::$variant => <[&str]>::len(&[$(stringify!($input)),*])),* }
            }

            pub(crate) fn gives(self) -> Gives {
                use Gives::*;
                match self { $(Builtin::$variant => $gives),* }
            }
        }
    };
}

builtins! {
    Abs "abs" (v: Numbers) Alike;
    Sign "sign" (v: Numbers) Integers;
    Sqrt "sqrt" (v: Numbers) Reals;
    NthRoot "nthRoot" (v: Numbers, n: OneInteger) Reals;
    Div "div" (x: Numbers, y: Numbers) Alike;
    Mod "mod" (x: Numbers, y: Numbers) Alike;
    Rem "rem" (x: Numbers, y: Numbers) Alike;
    Ceil "ceil" (x: Numbers) Reals;
    Floor "floor" (x: Numbers) Reals;
    Truncate "integer" (x: Numbers) Integers;
    Sin "sin" (x: Numbers) Reals;
    Cos "cos" (x: Numbers) Reals;
    Tan "tan" (x: Numbers) Reals;
    Asin "asin" (x: Numbers) Reals;
    Acos "acos" (x: Numbers) Reals;
    Atan "atan" (x: Numbers) Reals;
    Atan2 "atan2" (y: Numbers, x: Numbers) Reals;
    Sinh "sinh" (x: Numbers) Reals;
    Cosh "cosh" (x: Numbers) Reals;
    Tanh "tanh" (x: Numbers) Reals;
    Exp "exp" (x: Numbers) Reals;
    Log "log" (x: Numbers) Reals;
    Log10 "log10" (x: Numbers) Reals;
    Ordinal "Integer" (e: Literals) Integers;
    String "String" (x: Ordered; minimumLength: OneInteger, leftJustified: OneBoolean, significantDigits: OneInteger, format: OneString) Strings;

    Promote "promote" (A: Any, n: OneInteger) Other;
    Ndims "ndims" (A: Any) Other;
    Size "size" (A: Any; i: OneInteger) Other;
    Scalar "scalar" (A: Any) Other;
    Vector "vector" (A: Any) Other;
    Matrix "matrix" (A: Any) Other;
    Identity "identity" (n: OneInteger) Other;
    Diagonal "diagonal" (v: Vector) Other;
    Zeros "zeros" (n: OneInteger) Other;
    Ones "ones" (n: OneInteger) Other;
    Fill "fill" (s: Any, n: OneInteger) Other;
    Linspace "linspace" (x1: OneNumber, x2: OneNumber, n: OneInteger) Other;
    Min "min" (x: Ordered; y: Ordered) Other;
    Max "max" (x: Ordered; y: Ordered) Other;
    Sum "sum" (A: Any) Other;
    Product "product" (A: Numbers) Other;
    Transpose "transpose" (A: Any) Other;
    OuterProduct "outerProduct" (x: Vector, y: Vector) Other;
    Symmetric "symmetric" (A: Matrix) Like(0);
    Cross "cross" (x: Vector, y: Vector) Alike;
    Skew "skew" (x: Vector) Other;
    Cat "cat" (k: OneInteger, A: Any) Other;

    Der "der" (expr: Reals) Like(0);
    Delay "delay" (expr: Ordered, delayTime: Numbers; delayMax: Numbers) Like(0);
    Homotopy "homotopy" (actual: Numbers, simplified: Numbers) Reals;
    SemiLinear "semiLinear" (x: Numbers, positiveSlope: Numbers, negativeSlope: Numbers) Reals;
    InStream "inStream" (v: Reals) Like(0);
    ActualStream "actualStream" (v: Reals) Like(0);
    SpatialDistribution "spatialDistribution" (in0: Numbers, in1: Numbers, x: OneNumber, positiveVelocity: OneBoolean; initialPoints: Vector, initialValues: Vector) Reals;
    GetInstanceName "getInstanceName" () Strings;
    Initial "initial" () Boolean;
    Terminal "terminal" () Boolean;
    NoEvent "noEvent" (expr: Any) Like(0);
    Smooth "smooth" (p: OneInteger, expr: Any) Like(1);
    Sample "sample" (start: OneNumber, interval: OneNumber) Boolean;
    Pre "pre" (y: Any) Like(0);
    Edge "edge" (b: Booleans) Booleans;
    Change "change" (v: Any) Booleans;
    Reinit "reinit" (x: Reals, expr: Numbers) Nothing;
    Assert "assert" (condition: OneBoolean, message: OneString; level: Literals) Nothing;
    Terminate "terminate" (message: OneString) Nothing;

    Cardinality "cardinality" (c: Any) Other;
    IsRoot "isRoot" (A: Any) Boolean;
    Rooted "rooted" (A: Any) Boolean;

    InferredClock "Clock" () Clock;
    RationalClock "Clock" (intervalCounter: OneInteger; resolution: OneInteger) Clock;
    RealClock "Clock" (interval: OneNumber) Clock;
    EventClock "Clock" (condition: OneBoolean; startInterval: OneNumber) Clock;
    SolverClock "Clock" (c: One, solverMethod: OneString) Clock;
    ClockedSample "sample" (u: Any; c: One) Like(0);
    Previous "previous" (u: Any) Like(0);
    Hold "hold" (u: Any) Like(0);
    SubSample "subSample" (u: Any; factor: OneInteger) Like(0);
    SuperSample "superSample" (u: Any; factor: OneInteger) Like(0);
    ShiftSample "shiftSample" (u: Any, shiftCounter: OneInteger; resolution: OneInteger) Like(0);
    BackSample "backSample" (u: Any, backCounter: OneInteger; resolution: OneInteger) Like(0);
    NoClock "noClock" (u: Any) Like(0);
    FirstTick "firstTick" (; u: Any) Boolean;
    Interval "interval" (; u: Any) Real;
}

impl Builtin {
    /// Whether its last input may be repeated.
    pub(crate) fn is_variadic(self) -> bool {
        matches!(self, Builtin::Zeros | Builtin::Ones | Builtin::Fill | Builtin::Cat)
    }

    /// Whether the argument at `index` must be written with its name.
    pub(crate) fn is_named<T>(self, index: usize, arguments: &[Option<T>]) -> bool {
        self == Builtin::String && index > 0 || arguments[..index].iter().any(Option::is_none)
    }

    /// Whether its value changes at events, whatever its arguments do.
    pub(crate) fn is_eventful(self) -> bool {
        use Builtin::*;
        self.gives() == Gives::Clock
            || matches!(self, Initial | Terminal | Sample | Edge | Change | FirstTick | Interval)
            || matches!(self, ClockedSample | Previous | Hold | NoClock)
            || matches!(self, SubSample | SuperSample | ShiftSample | BackSample)
    }
}
