//! The bounds on watching. None of them changes an outcome.
//!
//! Work is counted in units of about 50 ns, which is what recording one operation takes.

/// A test campaign makes these small, so that loops of a few rounds are watched and skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WatchBounds {
    /// The VM's backward jumps and calls before the first look. The wait is four times as long after each look
    /// that has not paid.
    pub first_wait: u64,
    /// The same in native code.
    pub first_native_wait: u64,
    pub longest_wait: u64,
    /// The work of the first turn of a look. Each further turn has twice as much.
    pub(crate) glance: u64,
    /// So many rounds that have run on the VM earn a unit of work.
    pub(crate) rounds_per_earned_unit: u64,
    /// For so many rounds that seem to be coming, a unit is lent.
    pub(crate) rounds_per_lent_unit: u64,
    pub(crate) smallest_loan: u64,
    pub(crate) largest_loan: u64,
    /// So many skipped rounds repay a unit.
    pub(crate) rounds_per_saved_unit: u64,
    /// A loop that seems to have so many rounds to go stays under watch in native code.
    pub(crate) astronomic_rounds: u64,
    /// A loop whose end cannot be foreseen is taken to have so many.
    pub(crate) doubtful_rounds: u64,

    /// The steps that are searched for a repetition.
    pub(crate) history: usize,
    /// The rules that are remembered for one head.
    pub(crate) rules_per_head: usize,
    /// A new rule has to skip so many periods.
    pub(crate) fewest_periods: u64,
    /// A rule with deferred values has to skip so many, since it cannot be a step of a longer period.
    pub(crate) fewest_deferred_periods: u64,
    /// Solving a recurrence may cost the work of so many periods more than it saves.
    pub(crate) advance_periods: u64,
    /// The periods that the first search for a multiple follows. Each later one follows twice as many.
    pub(crate) sampled_periods: u64,
    /// A closed form is applied after so many rounds of its loop that no rule has skipped.
    pub(crate) rounds_before_summary: u32,
    /// A look that has passed over a closed form waits for so many backward jumps to come back to it.
    pub(crate) ticks_to_summary: u64,
    /// The rounds that show which variables a search for a cycle has to compare.
    pub(crate) rounds_before_cycle: u64,

    /// The degree of a variable's formula.
    pub(crate) degree: usize,
    /// The rules within each other. It is at most 8.
    pub(crate) nesting: usize,
    /// The conditions of one period.
    pub(crate) conditions: usize,
    /// The operations of one period that are deferred.
    pub(crate) deferred_operations: usize,
    /// How often a proof is repeated with more of its values deferred.
    pub(crate) deferrals: u32,
    /// A longer integer is no coefficient of a formula.
    pub(crate) longest_bits: u64,
}

impl WatchBounds {
    pub const USUAL: Self = Self {
        first_wait: 1 << 18,
        first_native_wait: 1 << 12,
        longest_wait: 1 << 26,
        glance: 1 << 11,
        rounds_per_earned_unit: 1 << 11,
        rounds_per_lent_unit: 1 << 13,
        smallest_loan: 0,
        largest_loan: 1 << 23,
        rounds_per_saved_unit: 1 << 7,
        astronomic_rounds: 1 << 34,
        doubtful_rounds: 1 << 27,
        history: 1 << 16,
        rules_per_head: 8,
        fewest_periods: 4,
        fewest_deferred_periods: 1 << 10,
        advance_periods: 1 << 12,
        sampled_periods: 16,
        rounds_before_summary: 16,
        ticks_to_summary: 1 << 16,
        rounds_before_cycle: 32,
        degree: 8,
        nesting: 8,
        conditions: 1 << 12,
        deferred_operations: 1 << 12,
        deferrals: 12,
        longest_bits: 1 << 16,
    };

    /// Watching starts after a few rounds, and takes whatever it can prove.
    pub const EAGER: Self = Self {
        first_wait: 2,
        first_native_wait: 2,
        glance: 1 << 14,
        rounds_per_saved_unit: 1,
        fewest_periods: 1,
        fewest_deferred_periods: 1,
        advance_periods: 1 << 16,
        rounds_before_cycle: 2,
        ..Self::USUAL
    };

    /// Eager bounds that differ with the seed. Only some are small, since one small bound can keep a loop from ever
    /// coming to another.
    pub fn drawn(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (first_wait, first_native_wait) = (random.u64(1..20), random.u64(1..20));
        // The loan on a short loop is too small for the proof of a cycle. One is sought after a turn, for twice as many
        // rounds as that had work, and shows after some 70.
        let (glance, smallest_loan) =
            if random.u32(..3) == 0 { (random.u64(48..96), 1 << 13) } else { (8 << random.u32(..12), 0) };
        let mut draw = |usual: u64, least: u64, most: u64| {
            if random.u32(..6) == 0 { random.u64(least..=most) } else { usual }
        };
        let usual = Self::EAGER;
        Self {
            first_wait,
            first_native_wait,
            longest_wait: draw(usual.longest_wait, 200, 400),
            glance,
            rounds_per_earned_unit: draw(1, 2, 8),
            rounds_per_lent_unit: draw(1, 2, 8),
            smallest_loan,
            largest_loan: draw(1 << 14, 0, 500),
            rounds_per_saved_unit: draw(1, 2, 8),
            astronomic_rounds: draw(16, 1, 1000),
            doubtful_rounds: draw(1 << 12, 0, 100),
            history: draw(usual.history as u64, 2, 20) as usize,
            rules_per_head: draw(usual.rules_per_head as u64, 1, 2) as usize,
            fewest_periods: draw(1, 2, 5),
            fewest_deferred_periods: draw(1, 2, 20),
            advance_periods: draw(usual.advance_periods, 0, 1000),
            sampled_periods: draw(usual.sampled_periods, 4, 12),
            rounds_before_summary: draw(usual.rounds_before_summary.into(), 1, 4) as u32,
            ticks_to_summary: draw(usual.ticks_to_summary, 0, 5),
            rounds_before_cycle: draw(2, 1, 6),
            degree: draw(4, 1, 8) as usize,
            nesting: draw(usual.nesting as u64, 1, 2) as usize,
            conditions: draw(usual.conditions as u64, 1, 4) as usize,
            deferred_operations: draw(usual.deferred_operations as u64, 1, 8) as usize,
            deferrals: draw(usual.deferrals.into(), 1, 3) as u32,
            longest_bits: draw(usual.longest_bits, 64, 130),
        }
    }
}
