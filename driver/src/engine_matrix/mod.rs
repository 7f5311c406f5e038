//! The engines that are compared, each with all of its options fixed or drawn from the run's seed.

#[cfg(feature = "jit")]
mod native;
mod variant;

use mentre_difftest::{Engine, EngineGroup, EngineMatrix};
use mentre_outcome::{Language, Semantics, Topic};

use self::variant::{Backend, Variant};

/// The fuel up to which a user's program is compared if it has none and does not end.
pub const COMPARISON_FUEL: u64 = 10_000_000;

/// Each variant comes with its weight in a campaign's draw. Those of weight zero are for `diff` alone.
type Weighted = Vec<(u32, Variant)>;

pub fn all_engines() -> EngineMatrix {
    let (native, spreading) = native_variants();
    let by_rules = |name, semantics| Variant::new(name, Backend::Rules(semantics));
    let on_stack = |name| Variant::new(name, Backend::Stack);
    let stepwise = |name| Variant::new(name, Backend::Stepwise);
    let semantics = vec![
        (1, by_rules("ref (natural)", Semantics::Natural)),
        (1, by_rules("ref (denotational)", Semantics::Denotational)),
        (1, by_rules("ref (one schedule)", Semantics::SmallStep)),
        (1, Variant::new("explore (natural)", Backend::SearchByRules(Semantics::Natural))),
    ];
    let stack = vec![
        (2, on_stack("stack").closed_forms_from(1)),
        (1, on_stack("stack -O0").unoptimised().cancellable()),
    ];
    let vm = vec![
        (2, on_vm("vm")),
        (2, on_vm("vm -O0").unoptimised()),
        (1, stepwise("vm (stepwise)").closed_forms_from(1)),
        (1, stepwise("vm -O0 (stepwise)").unoptimised()),
        (5, on_vm("vm (drawn bounds)").with_drawn_bounds()),
    ];
    let closed_forms = vec![
        (3, on_vm("vm (closed forms from 1)").closed_forms_from(1)),
        (1, on_vm("vm (closed forms from 5)").closed_forms_from(5).cancellable()),
        (2, on_vm("vm (closed forms from 2, drawn bounds)").closed_forms_from(2).with_drawn_bounds()),
    ];
    let watched = vec![
        (3, on_vm("vm (watched early)").watched_early()),
        (1, on_vm("vm (watched early, closed forms from 5)").watched_early().closed_forms_from(5)),
    ];
    // Only drawn bounds let a short loop be found as a cycle, and only the others are sure to afford a nest.
    let watched_within_drawn_bounds =
        vec![(1, on_vm("vm (watched early, drawn bounds)").watched_early().with_drawn_bounds())];
    let searches = vec![
        (2, search_on_vm("explore (vm)")),
        (1, search_on_vm("explore (vm -O0)").unoptimised()),
        (3, search_on_vm("explore (vm, drawn bounds)").with_drawn_bounds()),
    ];
    // Native code differs most between a run with fuel and one without, so it alone is tried in both.
    let groups = [
        (40, semantics),
        (40, stack),
        (70, vm),
        (70, closed_forms),
        (70, watched),
        (60, watched_within_drawn_bounds),
        (12, searches),
        (100, native),
        (75, spreading),
    ];
    let group = |(share, variants): (u32, Weighted)| EngineGroup {
        share,
        engines: variants.into_iter().map(|(weight, variant)| (weight, variant.boxed())).collect(),
    };
    EngineMatrix {
        oracle: oracle(),
        oracle_search: Variant::new("explore (small-step)", Backend::SearchByRules(Semantics::SmallStep))
            .boxed(),
        scout: on_vm("vm -O0").unoptimised().boxed(),
        scout_search: search_on_vm("explore (vm)").boxed(),
        impatient_scout: on_vm("vm (impatient)").impatient().boxed(),
        sampler: crate::sampling::sample_for_tester,
        defaults: &["vm", "auto"],
        groups: groups.into_iter().map(group).collect(),
    }
}

pub fn oracle() -> Box<dyn Engine> {
    Variant::new("ref (small-step)", Backend::Rules(Semantics::SmallStep)).boxed()
}

/// For many short runs, and for many short searches.
pub fn quick_engines() -> (Box<dyn Engine>, Box<dyn Engine>) {
    (on_vm("vm").boxed(), search_on_vm("explore (vm)").boxed())
}

/// Every name that the engines can count under `topic` when they run programs of these languages.
pub fn events(topic: Topic, languages: &[Language]) -> Vec<&'static str> {
    let (native_optimisations, side_exits) = native_events();
    match topic {
        Topic::Rule => {
            let is_wanted =
                |name: &&str| languages.iter().any(|it| name.split(' ').next() == Some(it.word()));
            mentre_semantics_ref::rule_names().into_iter().filter(is_wanted).collect()
        }
        Topic::Instruction => mentre_vm::INSTRUCTIONS.to_vec(),
        Topic::Optimisation => {
            let spreading =
                if native_optimisations.is_empty() { &[] } else { mentre_vm::spread::OPTIMISATIONS };
            [mentre_compiler::OPTIMISATIONS, mentre_vm::OPTIMISATIONS, native_optimisations, spreading]
                .concat()
        }
        Topic::SideExit => side_exits.to_vec(),
        Topic::Tier => Vec::new(),
    }
}

fn on_vm(name: &'static str) -> Variant {
    Variant::new(name, Backend::Vm)
}

fn search_on_vm(name: &'static str) -> Variant {
    Variant::new(name, Backend::SearchOnVm)
}

/// Those that run a loop on one machine, and those that spread it.
fn native_variants() -> (Weighted, Weighted) {
    #[cfg(feature = "jit")]
    if mentre_jit::is_available() {
        return (native::variants(), native::spreading_variants());
    }
    (Vec::new(), Vec::new())
}

fn native_events() -> (&'static [&'static str], &'static [&'static str]) {
    #[cfg(feature = "jit")]
    if mentre_jit::is_available() {
        return (mentre_jit::OPTIMISATIONS, mentre_jit::SIDE_EXITS);
    }
    (&[], &[])
}
