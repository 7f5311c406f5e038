//! The variants of the JIT.

use mentre_difftest::Rng;
use mentre_jit::{Bounds, Optimisations, Options, Spreading, Tiering};

use super::Weighted;
use super::variant::{Backend, Variant};

pub(super) fn variants() -> Weighted {
    let native = |name, options| Variant::new(name, Backend::Native(options));
    let watched = |name, options| native(name, options).watched_early().with_drawn_bounds();
    // Small regions and Cranelift's verifier are dear, so they get low weights.
    vec![
        // It reads the clock, and a campaign must depend on its seed alone.
        (
            0,
            native("auto", |_| Options {
                spreading: Spreading::Timed { most_threads: usize::MAX },
                ..Options::usual(Tiering::Adaptive)
            }),
        ),
        (2, native("jit", |_| verified(after(0)))),
        (5, native("jit --no-accelerate", |_| hasty(after(0))).without_closed_forms()),
        (2, native("jit -O0", |_| Options { optimise: false, ..hasty(after(0)) }).unoptimised()),
        (1, native("jit (regions of 12)", |_| in_regions(12, hasty(after(0)))).without_closed_forms()),
        (5, native("jit (after 1, closed forms from 5)", |_| hasty(after(1))).closed_forms_from(5)),
        (3, native("jit (after 2, cancellable)", |_| hasty(after(2))).without_closed_forms().cancellable()),
        (6, native("jit (after 3)", |_| hasty(after(3))).without_closed_forms()),
        (1, native("jit (after 5, regions of 40)", |_| verified(in_regions(40, after(5)))).unoptimised()),
        (4, native("jit (after 12)", |_| after(12))),
        (2, native("jit (after 4, lagging)", |_| with_tiering(Tiering::Lagging(4)))),
        (10, native("jit (drawn bounds)", counted_with_drawn_bounds).with_drawn_bounds()),
        (4, native("auto (simulated clock, drawn bounds)", simulated_with_drawn_bounds).with_drawn_bounds()),
        (2, native("jit (watched early)", |_| hasty(after(0))).watched_early()),
        (3, watched("jit (watched early, drawn bounds)", counted_with_drawn_bounds)),
        (2, watched("auto (watched early, drawn bounds)", simulated_with_drawn_bounds)),
    ]
}

/// The variants that spread loops after a few rounds, in chunks of a few rounds.
pub(super) fn spreading_variants() -> Weighted {
    let native = |name, options| Variant::new(name, Backend::Native(options));
    vec![
        // A campaign has a process on each core already.
        (0, native("jit (tiny chunks, 3 threads)", |rng| spread(3, hasty(after(rng.u32(1..40))), rng))),
        (6, native("jit (tiny chunks)", |rng| spread(0, hasty(after(rng.u32(1..400))), rng))),
        (
            2,
            native("jit -O0 (tiny chunks)", |rng| spread(0, hasty(after(rng.u32(20..400))), rng))
                .unoptimised(),
        ),
        (
            2,
            native("jit (tiny chunks, drawn bounds)", |rng| spread(0, counted_with_drawn_bounds(rng), rng))
                .with_drawn_bounds(),
        ),
        (
            1,
            native("jit (tiny chunks, watched early)", |rng| spread(0, hasty(after(400)), rng))
                .watched_early()
                .with_drawn_bounds(),
        ),
    ]
}

fn spread(threads: usize, options: Options, rng: &mut Rng) -> Options {
    Options { spreading: Spreading::Drawn { threads, seed: rng.u64(..) }, ..options }
}

fn with_tiering(tiering: Tiering) -> Options {
    Options { tiering, ..Options::default() }
}

fn after(ticks: u32) -> Options {
    with_tiering(Tiering::Counted(ticks))
}

fn verified(options: Options) -> Options {
    Options { verify: true, ..options }
}

/// Compiling is most of a campaign's time. Cranelift's better allocator adds nothing to a test of our own code, and
/// neither does the hundredth unit of one program.
fn hasty(options: Options) -> Options {
    const MOST_FREE_NANOSECONDS: u64 = 60_000_000;
    let bounds =
        Bounds { free_effort: options.bounds.free_effort.min(MOST_FREE_NANOSECONDS), ..options.bounds };
    Options { allocates_quickly: true, bounds, ..options }
}

fn in_regions(region_size: usize, options: Options) -> Options {
    Options { bounds: Bounds { region_size, ..options.bounds }, ..options }
}

/// Some optimisations are off too, since one that is on can hide what another leaves wrong.
fn with_drawn_bounds(tiering: Tiering, rng: &mut Rng) -> Options {
    let disabled = if rng.bool() { Optimisations::drawn(rng.u64(..)) } else { Optimisations::NONE };
    Options { bounds: Bounds::drawn(rng.u64(..)), disabled, ..with_tiering(tiering) }
}

fn counted_with_drawn_bounds(rng: &mut Rng) -> Options {
    let tiering = match rng.u32(..10) {
        0..3 => Tiering::Counted(0),
        3 => Tiering::Lagging(rng.u32(1..6)),
        _ => Tiering::Counted(rng.u32(1..10)),
    };
    hasty(with_drawn_bounds(tiering, rng))
}

/// Under the usual bounds, no program that the rules can follow in a moment would become hot.
fn simulated_with_drawn_bounds(rng: &mut Rng) -> Options {
    let microseconds_per_tick = 50 << rng.u32(..10);
    let options = with_drawn_bounds(Tiering::Simulated(microseconds_per_tick), rng);
    let bounds = Bounds {
        ticks_per_sample: rng.u32(1..=3),
        fewest_samples: rng.u8(1..=2),
        hot_ticks: rng.u64(1..=8),
        ..options.bounds
    };
    Options { bounds, ..options }
}
