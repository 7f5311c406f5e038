//! A program for a test, with ways to run it and to see its units.

use bumpalo::Bump;
use mentre_outcome::{Dialect, Language, Outcome, Recorder, Settings, Statistics, Status};
use mentre_syntax::ParseOptions;
use mentre_vm::{Machine, Verified};

use crate::analysis::analyse;
use crate::effort::{Allowance, Effort};
use crate::ir::{ExitReason, Instrumentation, SideExit, Step, Unit};
use crate::options::{Options, Tiering};
use crate::region::{Catalogue, EntryValues, Request, Start};

pub struct Example {
    pub program: Verified,
    pub settings: Settings,
}

impl Example {
    /// Its loops get no closed forms, so that they run.
    pub fn new(language: Language, text: &str) -> Self {
        Self::in_dialect(language, Dialect::USUAL, text)
    }

    pub fn in_dialect(language: Language, dialect: Dialect, text: &str) -> Self {
        Self::compiled(language, dialect, text, false)
    }

    pub fn accelerated(text: &str) -> Self {
        Self::compiled(Language::While, Dialect::USUAL, text, true)
    }

    fn compiled(language: Language, dialect: Dialect, text: &str, accelerate: bool) -> Self {
        let (arena, settings) = (Bump::new(), Settings { dialect, ..Settings::default_for(language) });
        let parsed = mentre_syntax::parse(&arena, text, ParseOptions { dialect, ..language.into() }).unwrap();
        let options = mentre_compiler::Options { accelerate, ..Default::default() };
        let program =
            mentre_compiler::compile(&parsed.program, &settings, &options, &mut Statistics::default());
        Self { program, settings }
    }

    pub fn on_vm(&self) -> Outcome {
        let mut console = Recorder::new(&[], u64::MAX);
        let outcome = mentre_vm::run(&self.program, &self.settings, &mut console, &mut Statistics::default());
        Outcome { output: console.into_output(), ..outcome }
    }

    pub fn on_jit(&self, options: Options) -> (Outcome, Statistics) {
        let (mut console, mut statistics) = (Recorder::new(&[], u64::MAX), Statistics::default());
        let outcome = crate::run(&self.program, &self.settings, options, &mut console, &mut statistics);
        (Outcome { output: console.into_output(), ..outcome }, statistics)
    }

    /// The unit of the first loop that comes round, after the VM has profiled some rounds of it.
    pub fn hot_loop(&self, options: Options) -> Unit {
        self.profiled_unit(options, false)
    }

    /// The unit of the first function that this loop calls.
    pub fn hot_callee(&self, options: Options) -> Unit {
        self.profiled_unit(options, true)
    }

    fn profiled_unit(&self, options: Options, is_callee: bool) -> Unit {
        const ROUNDS: u32 = 40;
        let (program, code, mut unit) = (&self.program, self.program.code(), None);
        let (mut console, mut statistics) = (Recorder::new(&[], u64::MAX), Statistics::default());
        Machine::run(program, &self.settings, &mut console, &mut statistics, |machine, _| {
            for _ in 0..ROUNDS {
                loop {
                    let pc = machine.pc();
                    machine.step()?;
                    if machine.pc() <= pc && code.operation(pc).target().is_some() {
                        break;
                    }
                }
            }
            let (operation_history, unit_history) = &Default::default();
            let request = |start, entry_values| Request {
                program,
                options,
                instrumentation: Instrumentation::of(program, self.settings.cancellation.is_some()),
                start,
                profile: &machine.profile,
                is_profiled: true,
                entry_values,
                operation_history,
                unit_history,
                allowance: Allowance { effort: Effort::MAX, deadline: None },
            };
            let mut catalogue = Catalogue::new(options.bounds);
            let mut unit_at = |start, values| analyse(request(start, values), &mut catalogue).unwrap().unit;
            let of_loop = unit_at(Start::Osr(machine.pc()), Some(EntryValues::of(machine, code)));
            unit = Some(if is_callee { unit_at(first_callee(&of_loop), None) } else { of_loop });
            Err(Status::Done.into())
        });
        unit.expect("the loop comes round often enough")
    }
}

fn first_callee(unit: &Unit) -> Start {
    let callee = |step: &Step| {
        let Step::Exit(SideExit { reason: ExitReason::NotCompiled(callee), .. }) = step else { return None };
        *callee
    };
    Start::Callee(unit.steps().find_map(callee).expect("the loop makes a call"))
}

pub fn tiered(tiering: Tiering) -> Options {
    Options { tiering, ..Options::default() }
}

pub fn count(statistics: &Statistics, name: &str) -> u64 {
    statistics.counts.iter().filter(|((_, counted), _)| *counted == name).map(|(_, count)| count).sum()
}
