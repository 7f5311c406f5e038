//! Every internal bound of the JIT. None affects an outcome.
//!
//! Few programs are large enough to cross the usual values, so the tester draws small ones.

use crate::effort::{Effort, MILLISECOND};

macro_rules! bounds {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $usual:expr, small $least:expr, to $most:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Bounds {
            $($(#[$doc])* pub $name: $type,)*
        }

        impl Bounds {
            pub const USUAL: Self = Self { $($name: $usual),* };
            pub const SMALL: Self = Self { $($name: $least),* };

            /// Bounds that differ with the seed. Only some are small, since one small bound can keep a program
            /// from ever coming to another.
            pub fn drawn(seed: u64) -> Self {
                let mut random = fastrand::Rng::with_seed(seed);
                let one_in = 2 << random.u32(..3);
                let mut draw = |least: u64, most| {
                    (random.u32(..one_in) == 0).then(|| random.u64(least..=most))
                };
                Self { $($name: draw($least, $most).map_or($usual, |small| small as $type)),* }
            }
        }
    };
}

bounds! {
    /// The operations in one unit, inlined calls included.
    region_size: usize = 2000, small 8, to 60;
    /// The cells in the abstract state, which bounds the work for one operation.
    tracked_cells: u16 = 64, small 1, to 6;
    /// The same for the cells that hold wide integers.
    tracked_wide_cells: u16 = 24, small 0, to 3;
    /// The same for the views of arrays.
    tracked_views: u16 = 16, small 1, to 3;
    /// The words in registers at a loop's head, beyond which the views that it does not use are dropped.
    words_across_loop: u16 = 9, small 0, to 6;
    /// The operations of a loop whose index bounds are checked before it.
    bounded_loop_size: u16 = 150, small 4, to 20;
    /// The arguments of a call that go in registers.
    register_arguments: u32 = 6, small 0, to 2;
    /// The signatures for which one function is compiled, beside the one that takes every argument in its
    /// slot. It is at most 3.
    callee_signatures: u16 = 3, small 0, to 2;

    /// The calls that are inlined within each other.
    inlining_depth: u16 = 6, small 1, to 3;
    /// The operations of a function that is inlined at a call which the VM has not seen run.
    inlined_cold_size: u16 = 40, small 4, to 16;
    /// The same at a call that the VM has seen run.
    inlined_hot_size: u16 = 300, small 4, to 24;
    /// The same for a function that is inlined in itself.
    inlined_recursive_size: u16 = 40, small 4, to 16;
    /// The operations of all its copies, if it is inlined in those again.
    unrolled_recursion_size: u16 = 80, small 10, to 400;
    /// The operations from a tail call to its return.
    tail_size: u16 = 8, small 1, to 3;
    /// The operations of an inlined base case.
    base_case_size: u16 = 12, small 2, to 6;

    /// The variables of a function whose liveness is followed. It is at most 32. Other slots are stored at
    /// once, which bounds what a side exit has to store.
    live_variables: u32 = 32, small 0, to 4;
    /// The same for the operand stack. It is at most 32.
    live_operands: u32 = 8, small 0, to 3;
    /// Each pass of the liveness analysis carries what it learns over one more jump backward.
    liveness_passes: u16 = 16, small 1, to 3;
    /// How often a loop's head may change before its intervals are widened to thresholds.
    exact_rounds: u32 = 2, small 0, to 1;
    /// How often it may change before they are widened to the ends of a word.
    threshold_rounds: u32 = 12, small 0, to 4;

    /// The loads that are hoisted from one loop. More would only move from their slots to the native stack.
    hoisted_cells: u16 = 24, small 1, to 3;
    /// The cells that are checked at an on-stack replacement.
    entry_guards: u16 = 40, small 0, to 3;
    /// The operations of a loop whose stores are deferred.
    deferring_loop_size: u16 = 64, small 3, to 16;
    /// The variables that such a loop may update.
    deferred_variables: u16 = 8, small 1, to 2;
    /// The operations of an `if` that is converted to conditional moves.
    if_conversion_size: u32 = 12, small 2, to 6;
    /// The branches within such an `if`.
    if_conversion_branches: u16 = 2, small 0, to 1;
    /// The operations of an expression that wraps around.
    wrapping_size: u32 = 16, small 1, to 5;
    /// The comparisons in a condition that is split into jumps.
    split_comparisons: u16 = 4, small 2, to 3;
    /// The truth values whose comparisons are remembered for that.
    remembered_conditions: u16 = 8, small 1, to 2;
    /// The latest expressions that are searched for a common subexpression.
    remembered_expressions: u16 = 32, small 1, to 4;
    /// The operations at the end of a loop that are duplicated.
    duplicated_tail_size: u32 = 4, small 1, to 3;

    /// After so many deoptimisations a unit is compiled without speculation.
    unit_deoptimisations: u32 = 10, small 0, to 3;
    /// The same for one operation. Its first failure corrects its profile, and a second shows that the
    /// profile is no guide.
    operation_deoptimisations: u8 = 2, small 0, to 1;

    /// Deeper recursion is moved to the VM's frames, and goes on natively from there.
    native_stack_bytes: usize = 64 << 20, small 256, to 4096;
    /// Up to so many slots are reserved before a recursion needs them.
    spare_slots: usize = 1 << 16, small 0, to 64;
    /// When the code of a run has filled this, nothing more is compiled.
    code_bytes: usize = 128 << 20, small 16_384, to 65_536;
    /// A unit that would cost more is compiled in smaller regions. This bounds the compiler's memory too.
    unit_effort: Effort = 150 * MILLISECOND, small MILLISECOND / 2, to 2 * MILLISECOND;
    /// Without a clock, so much may be compiled before the run has earned it.
    free_effort: Effort = 300 * MILLISECOND, small MILLISECOND, to 5 * MILLISECOND;

    /// The operations of one profiling run.
    profiled_operations: u32 = 4000, small 10, to 200;
    /// The most ticks between two samples under a clock. A prime keeps the samples from falling on the same
    /// loop of a nest each time.
    ticks_per_sample: u32 = 997, small 1, to 3;
    /// Under a clock, fewer samples in one place may be chance, and would not repay a profiling run.
    fewest_samples: u8 = 10, small 1, to 2;
    /// Under a clock, code is hot after so many ticks more.
    hot_ticks: u64 = 200, small 1, to 8;
}
