//! The engines that are compared, each with all of its options fixed.

use mentre_compiler::Options as Compilation;
use mentre_difftest::{Answer, Engine, EngineGroup, EngineMatrix, Query};
use mentre_outcome::{Console, Language, Outcome, Recorder, Semantics, Settings, Statistics, Topic};
use mentre_syntax::tree::Program;
use mentre_vm::Verified;

/// The fuel up to which a user's program is compared if it has none and does not end.
pub const COMPARISON_FUEL: u64 = 10_000_000;

/// A program without choices has one computation, so following it further shows nothing new of a search.
const STATES_WITHOUT_CHOICES: u64 = 300;

struct Variant {
    name: String,
    backend: Backend,
}

enum Backend {
    Rules(Semantics),
    SearchByRules(Semantics),
    Vm(Compilation),
    /// Without the VM's fast path.
    Stepwise(Compilation),
    SearchOnVm(Compilation),
    #[cfg(feature = "jit")]
    Native(Compilation, mentre_jit::Options),
}

/// Weights of zero are for `diff` alone.
pub fn all_engines() -> EngineMatrix {
    let weighted = |weight, name: &str, backend| (weight, variant(name, backend));
    let semantics = vec![
        weighted(1, "ref (natural)", Backend::Rules(Semantics::Natural)),
        weighted(1, "ref (denotational)", Backend::Rules(Semantics::Denotational)),
        weighted(1, "ref (one schedule)", Backend::Rules(Semantics::SmallStep)),
        weighted(1, "explore (natural)", Backend::SearchByRules(Semantics::Natural)),
    ];
    let vm = vec![
        weighted(2, "vm", Backend::Vm(Compilation::default())),
        weighted(2, "vm -O0", Backend::Vm(unoptimised())),
        weighted(1, "vm (stepwise)", Backend::Stepwise(eager(1))),
        weighted(1, "vm -O0 (stepwise)", Backend::Stepwise(unoptimised())),
    ];
    let closed_forms = vec![
        weighted(3, "vm (closed forms from 1)", Backend::Vm(eager(1))),
        weighted(1, "vm (closed forms from 5)", Backend::Vm(eager(5))),
    ];
    let searches = vec![
        weighted(3, "explore (vm)", Backend::SearchOnVm(Compilation::default())),
        weighted(1, "explore (vm -O0)", Backend::SearchOnVm(unoptimised())),
    ];
    // Native code differs most between a run with fuel and one without, so it alone is tried in both.
    let groups = [(40, semantics), (50, vm), (50, closed_forms), (8, searches), (100, native_variants())];
    EngineMatrix {
        oracle: oracle(),
        oracle_search: variant("explore (small-step)", Backend::SearchByRules(Semantics::SmallStep)),
        scout: variant("vm -O0", Backend::Vm(unoptimised())),
        scout_search: variant("explore (vm)", Backend::SearchOnVm(Compilation::default())),
        defaults: &["vm", "auto"],
        groups: groups.into_iter().map(|(share, engines)| EngineGroup { share, engines }).collect(),
    }
}

pub fn oracle() -> Box<dyn Engine> {
    variant("ref (small-step)", Backend::Rules(Semantics::SmallStep))
}

/// For many short runs, and for many short searches.
pub fn quick_engines() -> (Box<dyn Engine>, Box<dyn Engine>) {
    let compilation = Compilation::default();
    (variant("vm", Backend::Vm(compilation)), variant("explore (vm)", Backend::SearchOnVm(compilation)))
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
        Topic::Optimisation => [mentre_compiler::OPTIMISATIONS, native_optimisations].concat(),
        Topic::SideExit => side_exits.to_vec(),
        Topic::Tier => Vec::new(),
    }
}

fn variant(name: &str, backend: Backend) -> Box<dyn Engine> {
    Box::new(Variant { name: name.into(), backend })
}

fn unoptimised() -> Compilation {
    Compilation { optimise: false, ..Compilation::default() }
}

/// Takes closed forms for loops that are short enough for the rules to follow.
fn eager(summary_threshold: u64) -> Compilation {
    Compilation { summary_threshold, ..Compilation::default() }
}

#[cfg(feature = "jit")]
fn native_variants() -> Vec<(u32, Box<dyn Engine>)> {
    use mentre_jit::{Options, Tiering};
    if !mentre_jit::is_available() {
        return Vec::new();
    }
    let after = |count| Options { tiering: Tiering::Counted(count), ..Options::default() };
    let in_regions = |region_size, options| Options { region_size, ..options };
    let verified = |options| Options { verify: true, ..options };
    let usual = Compilation::default();
    let every_round = Compilation { accelerate: false, ..usual };
    // Small regions and Cranelift's verifier are dear, so they get low weights.
    let variants = [
        // It reads the clock, and a campaign must depend on its seed alone.
        (0, "auto", usual, Options::default()),
        (3, "jit", usual, verified(after(0))),
        (5, "jit --no-accelerate", every_round, after(0)),
        (2, "jit -O0", unoptimised(), Options { optimise: false, ..after(0) }),
        (1, "jit (regions of 12)", every_round, in_regions(12, after(0))),
        (4, "jit (after 1, closed forms from 5)", eager(5), after(1)),
        (6, "jit (after 3)", every_round, after(3)),
        (2, "jit (after 5, regions of 40)", unoptimised(), verified(in_regions(40, after(5)))),
        (4, "jit (after 12)", usual, after(12)),
        (3, "jit (after 4, lagging)", usual, Options { tiering: Tiering::Lagging(4), ..Options::default() }),
    ];
    let native =
        |(weight, name, compilation, options)| (weight, variant(name, Backend::Native(compilation, options)));
    variants.into_iter().map(native).collect()
}

#[cfg(not(feature = "jit"))]
fn native_variants() -> Vec<(u32, Box<dyn Engine>)> {
    Vec::new()
}

fn native_events() -> (&'static [&'static str], &'static [&'static str]) {
    #[cfg(feature = "jit")]
    if mentre_jit::is_available() {
        return (mentre_jit::OPTIMISATIONS, mentre_jit::SIDE_EXITS);
    }
    (&[], &[])
}

impl Engine for Variant {
    fn name(&self) -> &str {
        &self.name
    }

    fn accepts(&self, program: &Program<'_>) -> bool {
        match self.backend {
            // Without choices it is the oracle.
            Backend::Rules(Semantics::SmallStep) | Backend::SearchByRules(_) => program.makes_choices(),
            // In `lw` and `small` it is the natural semantics under another name.
            Backend::Rules(Semantics::Denotational) if program.language != Language::While => false,
            Backend::Rules(semantics) => mentre_semantics_ref::supports(program, semantics),
            _ => true,
        }
    }

    fn answer(&self, query: Query<'_>, statistics: &mut Statistics) -> Answer {
        let Query { program, settings, input } = query;
        let compile = |options: Compilation, statistics: &mut Statistics| -> Verified {
            mentre_compiler::compile(program, settings, &options, statistics)
        };
        match self.backend {
            Backend::Rules(semantics) => recorded(query, |console| {
                mentre_semantics_ref::run(program, settings, semantics, console, statistics)
            }),
            Backend::SearchByRules(semantics) => {
                Answer::Search(mentre_semantics_ref::explore(program, settings, input, semantics, statistics))
            }
            Backend::Vm(options) => {
                let bytecode = compile(options, statistics);
                recorded(query, |console| mentre_vm::run(&bytecode, settings, console, statistics))
            }
            Backend::Stepwise(options) => {
                let bytecode = compile(options, statistics);
                recorded(query, |console| mentre_vm::run_observed(&bytecode, settings, console, statistics))
            }
            Backend::SearchOnVm(options) => {
                let bytecode = compile(Compilation { for_exploring: true, ..options }, statistics);
                let mut settings = Settings::clone(settings);
                if !program.makes_choices() {
                    settings.limits.states = settings.limits.states.min(STATES_WITHOUT_CHOICES);
                }
                Answer::Search(mentre_vm::explore(&bytecode, &settings, input, &mut |_| {}))
            }
            #[cfg(feature = "jit")]
            Backend::Native(options, native) => {
                let bytecode = compile(options, statistics);
                recorded(query, |console| mentre_jit::run(&bytecode, settings, native, console, statistics))
            }
        }
    }

    fn searches(&self) -> bool {
        matches!(self.backend, Backend::SearchByRules(_) | Backend::SearchOnVm(_))
    }

    fn interleaves(&self) -> bool {
        !matches!(
            self.backend,
            Backend::Rules(Semantics::Natural) | Backend::SearchByRules(Semantics::Natural)
        )
    }
}

fn recorded(query: Query<'_>, run: impl FnOnce(&mut dyn Console) -> Outcome) -> Answer {
    let mut recorder = Recorder::new(query.input, query.settings.limits.memory);
    let outcome = run(&mut recorder);
    Answer::Run(Outcome { output: recorder.into_output(), ..outcome })
}
