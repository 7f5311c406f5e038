//! One engine with its options, as the tester sees it.

use mentre_compiler::Options as Compilation;
use mentre_difftest::{Answer, Engine, Query, Rng};
use mentre_outcome::{Cancellation, Console, Language, Outcome, Recorder, Semantics, Settings, Statistics};
use mentre_syntax::tree::Program;
use mentre_vm::{Bounds, Verified, WatchBounds};

/// A program without choices has one computation, so following it further shows nothing new of a search.
const STATES_WITHOUT_CHOICES: u64 = 300;
/// An impatient run ends after so many polls. It polls after so many rounds, and at each operation while it is watched.
const POLLS_OF_PATIENCE: u64 = 200_000;
const ROUNDS_PER_POLL: u32 = 16;

pub(super) struct Variant {
    name: &'static str,
    backend: Backend,
    compilation: Compilation,
    has_drawn_bounds: bool,
    is_cancellable: bool,
    is_watched_early: bool,
    is_impatient: bool,
}

pub(super) enum Backend {
    Rules(Semantics),
    SearchByRules(Semantics),
    Stack,
    Vm,
    /// The VM without its fast path.
    Stepwise,
    SearchOnVm,
    #[cfg(feature = "jit")]
    Native(fn(&mut Rng) -> mentre_jit::Options),
}

impl Variant {
    pub fn new(name: &'static str, backend: Backend) -> Self {
        let compilation = Compilation::default();
        Self {
            name,
            backend,
            compilation,
            has_drawn_bounds: false,
            is_cancellable: false,
            is_watched_early: false,
            is_impatient: false,
        }
    }

    pub fn unoptimised(mut self) -> Self {
        self.compilation.optimise = false;
        self
    }

    #[cfg(feature = "jit")]
    pub fn without_closed_forms(mut self) -> Self {
        self.compilation.accelerate = false;
        self
    }

    /// Takes closed forms for loops that are short enough for the rules to follow.
    pub fn closed_forms_from(mut self, rounds: u64) -> Self {
        self.compilation.summary_threshold = rounds;
        self
    }

    /// Makes the inner bounds of the compiler and the VM so small that short programs cross them.
    pub fn with_drawn_bounds(self) -> Self {
        Self { has_drawn_bounds: true, ..self }
    }

    /// Has the run watched after a few rounds, so that rules skip loops that the reference can follow.
    pub fn watched_early(self) -> Self {
        Self { is_watched_early: true, ..self }
    }

    /// Gives the run a cancellation token that is never fired, so that the engine polls.
    pub fn cancellable(self) -> Self {
        Self { is_cancellable: true, ..self }
    }

    /// Has the run cancelled after the work of a few million rounds.
    pub fn impatient(self) -> Self {
        Self { is_impatient: true, ..self }
    }

    pub fn boxed(self) -> Box<dyn Engine> {
        Box::new(self)
    }

    fn compile(&self, query: Query<'_>, rng: &mut Rng, statistics: &mut Statistics) -> Verified {
        let for_exploring = matches!(self.backend, Backend::SearchOnVm);
        let mut options = Compilation { for_exploring, ..self.compilation };
        if self.has_drawn_bounds {
            options.bounds = mentre_compiler::Bounds::drawn(rng.u64(..));
            if rng.u32(..4) == 0 {
                options.summary_threshold = rng.u64(1..12);
            }
        }
        let bytecode = mentre_compiler::compile(query.program, query.settings, &options, statistics);
        match (self.has_drawn_bounds, self.is_watched_early) {
            (true, true) => {
                bytecode.with_bounds(Bounds::drawn(rng.u64(..)).watching(WatchBounds::drawn(rng.u64(..))))
            }
            (true, false) => bytecode.with_bounds(Bounds::drawn(rng.u64(..))),
            (false, true) => bytecode.with_bounds(Bounds::USUAL.watching(WatchBounds::EAGER)),
            (false, false) if self.is_impatient => {
                bytecode.with_bounds(Bounds::USUAL.polling(ROUNDS_PER_POLL))
            }
            (false, false) => bytecode,
        }
    }

    fn settings(&self, query: Query<'_>, rng: &mut Rng) -> Settings {
        let mut settings = query.settings.clone();
        if self.is_cancellable || (self.has_drawn_bounds && rng.u32(..3) == 0) {
            settings.cancellation.get_or_insert_default();
        }
        if self.is_impatient {
            settings.cancellation = Some(Cancellation::after_polls(POLLS_OF_PATIENCE));
        }
        if matches!(self.backend, Backend::SearchOnVm) && !query.program.makes_choices() {
            settings.limits.states = settings.limits.states.min(STATES_WITHOUT_CHOICES);
        }
        settings
    }
}

impl Engine for Variant {
    fn name(&self) -> &str {
        self.name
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
        let rng = &mut query.rng_for(self.name);
        let query = Query { settings: &self.settings(query, rng), ..query };
        let Query { program, settings, input } = query;
        let mut on_bytecode =
            |run: fn(&Verified, &Settings, &mut dyn Console, &mut Statistics) -> Outcome| {
                let bytecode = self.compile(query, rng, statistics);
                recorded(query, |console| run(&bytecode, settings, console, statistics))
            };
        match self.backend {
            Backend::Stack => on_bytecode(mentre_vm::run_on_stack_machine),
            Backend::Vm => on_bytecode(mentre_vm::run),
            Backend::Stepwise => on_bytecode(mentre_vm::run_observed),
            Backend::Rules(semantics) => recorded(query, |console| {
                mentre_semantics_ref::run(program, settings, semantics, console, statistics)
            }),
            Backend::SearchByRules(semantics) => {
                Answer::Search(mentre_semantics_ref::explore(program, settings, input, semantics, statistics))
            }
            Backend::SearchOnVm => {
                let bytecode = self.compile(query, rng, statistics);
                Answer::Search(mentre_vm::explore(&bytecode, settings, input, &mut |_| {}))
            }
            #[cfg(feature = "jit")]
            Backend::Native(draw_options) => {
                let (bytecode, options) = (self.compile(query, rng, statistics), draw_options(rng));
                recorded(query, |console| mentre_jit::run(&bytecode, settings, options, console, statistics))
            }
        }
    }

    fn searches(&self) -> bool {
        matches!(self.backend, Backend::SearchByRules(_) | Backend::SearchOnVm)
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
