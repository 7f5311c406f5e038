//! The JIT's optimisations by name. Each is counted, and can be switched off alone.

macro_rules! optimisations {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Optimisation {
            $($variant,)*
        }

        /// The names under which optimisations are counted.
        pub const OPTIMISATIONS: &[&str] = &[$($name),*];

        impl Optimisation {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

optimisations! {
    OverflowCheckElimination = "overflow check dropped",
    TestElimination = "test decided by intervals",
    OverflowByComparison = "overflow check by comparison",
    CommonSubexpressions = "repeated check dropped",
    StrengthReduction = "multiplication as a shift",
    DivisionByConstant = "division by a constant",
    UnsignedDivision = "unsigned division",
    NarrowDivision = "32-bit division",
    BitTest = "remainder as a bit test",
    IfConversion = "branch as a conditional move",
    ConditionSplitting = "condition split into jumps",
    Inlining = "call inlined",
    BaseCaseInlining = "base case inlined",
    RecursionUnrolling = "recursion unrolled",
    TailCalls = "tail call as a jump",
    Accumulation = "recursion with an accumulator",
    CallSharing = "repeated call shared",
    LoadHoisting = "load hoisted from a loop",
    ViewHoisting = "array checks hoisted from a loop",
    BoundsCheckElimination = "bounds check dropped",
    StoreDeferral = "store moved out of a loop",
    TailDuplication = "end of a loop copied",
    EntryGuards = "intervals guessed at entry",
    TwoWords = "integer in two words",
    Wrapping = "product modulo a power of two",
    FusedMultiplyAdd = "big product fused with a sum",
    CachedReciprocal = "division by a cached reciprocal",
}

impl Optimisation {
    pub fn name(self) -> &'static str {
        OPTIMISATIONS[self as usize]
    }
}

/// A set of optimisations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Optimisations(u32);

impl Optimisations {
    pub const NONE: Self = Self(0);

    /// A set that differs with the seed. It may hold about half of them, or few, or none.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let one_in = 2 << random.u32(..4);
        Optimisation::ALL.iter().copied().filter(|_| random.u32(..one_in) == 0).fold(Self::NONE, Self::with)
    }

    pub fn with(self, optimisation: Optimisation) -> Self {
        Self(self.0 | 1 << optimisation as u32)
    }

    pub fn contains(self, optimisation: Optimisation) -> bool {
        self.with(optimisation) == self
    }
}
