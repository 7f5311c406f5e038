//! The dialect switches that have been chosen.

use mentre_outcome::{Conditions, Dialect, Division, ForBound, Integers, Printing, Unset};

/// Lists each switch once, with its flag.
macro_rules! switches {
    ($($field:ident: $type:ty = $flag:literal,)*) => {
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct Switches { $(pub $field: Option<$type>,)* }

        impl Switches {
            /// These switches, with `weaker` filling their gaps.
            pub fn over(self, weaker: Self) -> Self {
                Self { $($field: self.$field.or(weaker.$field),)* }
            }

            /// The flag of the first that has been chosen.
            pub fn first_chosen(self) -> Option<&'static str> {
                None$(.or(self.$field.map(|_| $flag)))*
            }

            pub fn dialect(self) -> Dialect {
                Dialect { $($field: self.$field.map_or(Dialect::USUAL.$field, Into::into),)* }
            }
        }
    };
}

switches! {
    division: Division = "--division",
    integers: Integers = "--integers",
    unset: Unset = "--unset",
    conditions: Conditions = "--conditions",
    for_bound: ForBound = "--for-bound",
    print: Printing = "--print",
    greedy: bool = "--greedy",
    local_variables: bool = "--local-variables",
    no_recursion: bool = "--no-recursion",
}
