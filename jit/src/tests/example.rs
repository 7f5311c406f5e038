//! A program for a test, with ways to run it and to see its units.

use bumpalo::Bump;
use mentre_outcome::{Language, Outcome, Recorder, Settings, Statistics, Status};
use mentre_syntax::ParseOptions;
use mentre_vm::{Machine, Verified};

use crate::analysis::analyse;
use crate::effort::{Allowance, Effort};
use crate::ir::{Instrumentation, Unit};
use crate::options::{Options, Tiering};
use crate::region::{Catalogue, EntryValues, Request, Start};

pub struct Example {
    pub program: Verified,
    pub settings: Settings,
}

impl Example {
    /// Its loops get no closed forms, so that they run.
    pub fn new(language: Language, text: &str) -> Self {
        let (arena, settings) = (Bump::new(), Settings::default_for(language));
        let parsed = mentre_syntax::parse(&arena, text, ParseOptions { language, layout: false }).unwrap();
        let options = mentre_compiler::Options { accelerate: false, ..Default::default() };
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
            let request = Request {
                program,
                options,
                instrumentation: Instrumentation::of(program, self.settings.cancellation.is_some()),
                start: Start::Osr(machine.pc()),
                profile: &machine.profile,
                is_profiled: true,
                entry_values: Some(EntryValues::of(machine, code)),
                operation_history: &Default::default(),
                unit_history: &Default::default(),
                allowance: Allowance { effort: Effort::MAX, deadline: None },
            };
            unit = Some(analyse(request, &mut Catalogue::new(options.bounds)).unwrap().unit);
            Err(Status::Done.into())
        });
        unit.expect("the loop comes round often enough")
    }
}

pub fn tiered(tiering: Tiering) -> Options {
    Options { tiering, ..Options::default() }
}

pub fn count(statistics: &Statistics, name: &str) -> u64 {
    statistics.counts.iter().filter(|((_, counted), _)| *counted == name).map(|(_, count)| count).sum()
}
