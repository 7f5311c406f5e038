//! Runs a program on the JIT with options that no flag offers, and asserts that the rules agree.

use mentre::on_large_stack;
use mentre_difftest::Query;
use mentre_outcome::{Outcome, Recorder, Semantics, Statistics};

/// Gives the outcome and what has been counted. A failure shows `text`.
pub fn run(
    Query { program, settings, input }: Query,
    compilation: mentre_compiler::Options,
    options: mentre_jit::Options,
    text: &str,
) -> (Outcome, Statistics) {
    let recorded = |run: &mut dyn FnMut(&mut Recorder) -> Outcome| {
        let mut recorder = Recorder::new(input, u64::MAX);
        let outcome = on_large_stack(|| run(&mut recorder));
        Outcome { output: recorder.into_output(), ..outcome }
    };
    let mut statistics = Statistics::default();
    let bytecode = mentre_compiler::compile(program, settings, &compilation, &mut statistics);
    let found =
        recorded(&mut |console| mentre_jit::run(&bytecode, settings, options, console, &mut statistics));
    let by_rules = recorded(&mut |console| {
        mentre_semantics_ref::run(
            program,
            settings,
            Semantics::SmallStep,
            console,
            &mut Statistics::default(),
        )
    });
    assert_eq!(found, by_rules, "{text} with {:?}", options.spreading);
    (found, statistics)
}
