//! What holds for the pictures of any program, tried on generated ones.

use bumpalo::Bump;
use mentre::engine_matrix::oracle;
use mentre_difftest::{Case, Feature, GeneratorOptions, Vocabulary};
use mentre_outcome::{
    Dialect, InputItem, Language, Literal, Outcome, Printing, Recorder, Semantics, Settings, Statistics,
    Status, lines_of_raw_output, split_input,
};
use mentre_render::denote::{Approximations, Recursion, equations};
use mentre_render::explore::Findings;
use mentre_render::{Blanks, PageFormat, Subject, derive, trace};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_semantics_ref::{Computation, Detail, Loop};
use mentre_syntax::tree::Program;
use mentre_syntax::{ParseOptions, Source};
use serde_json::Value;

use super::json_lines;
use crate::assert_all;

pub(super) struct Sample<'s> {
    case: &'s Case,
    program: Program<'s>,
    pub subject: Subject<'s>,
    pub input: &'s [InputItem],
}

impl Sample<'_> {
    fn trace(&self, format: Option<PageFormat>, steps: u64) -> String {
        let plan = trace::Plan { most_steps: steps, ..Default::default() };
        written(|out| {
            trace::write(out, format, self.subject, &mut Recorder::new(self.input, 0), plan).map(drop)
        })
    }

    /// Reads a term of its trace, in whose state a variable may hold any value.
    fn parse<'a>(&self, arena: &'a Bump, term: &'a str) -> Result<Program<'a>, String> {
        let dialect = Dialect { greedy: false, local_variables: false, ..self.case.settings.dialect };
        let options = ParseOptions { dialect, starts_with_integers: false, ..self.case.language.into() };
        let parsed = mentre_syntax::parse(arena, term, options);
        parsed.map(|parsed| parsed.program).map_err(|errors| format!("{term}: {errors:?}"))
    }
}

/// Tries `count` programs with little fuel. `check` says how many things it has compared, or what is wrong.
pub(super) fn assert_of_programs(
    generator: &GeneratorOptions,
    count: u64,
    fuel: u64,
    check: impl Fn(&Sample) -> Result<usize, String> + Sync,
) {
    let (oracle, compared) = (oracle(), std::sync::atomic::AtomicUsize::new(0));
    assert_all(&Vec::from_iter(0..count), |&number| {
        let mut case = generator.program(6, number, &*oracle).unwrap().to_case();
        (case.settings.fuel, case.settings.limits.bits, case.settings.limits.states) =
            (Some(fuel), 4096, 2000);
        let (arena, source, input) = (Bump::new(), Source::new("", &case.text), split_input(&case.input));
        let program = case.parse(&arena).unwrap();
        let code = Code::new(&program, &case.settings, OperandOrder::LeftToRight);
        match check(&Sample {
            case: &case,
            program,
            subject: Subject { code: &code, source: &source },
            input: &input,
        }) {
            Ok(count) => compared.fetch_add(count, std::sync::atomic::Ordering::Relaxed),
            Err(fault) => return Some(format!("{fault}\n{}", case.to_file())),
        };
        None
    });
    assert!(compared.into_inner() as u64 >= count, "too little was compared");
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn run(program: &Program, settings: &Settings, input: &[InputItem]) -> Outcome {
    let mut console = Recorder::new(input, u64::MAX);
    let outcome = mentre_semantics_ref::run(
        program,
        settings,
        Semantics::SmallStep,
        &mut console,
        &mut Statistics::default(),
    );
    Outcome { output: console.into_output(), ..outcome }
}

fn entries(state: &Value) -> impl Iterator<Item = (String, String)> {
    state.as_object().unwrap().iter().map(|(name, value)| (name.clone(), value.as_str().unwrap().to_owned()))
}

#[test]
fn each_term_of_a_trace_ends_as_the_whole_program_does() {
    use Feature::*;
    // Whether an array is open depends on the whole text.
    let left_out = [Choice, Par, Read, Block, Procedure, Function, Break, Continue, Array, OpenArray];
    let languages = vec![Language::Nat, Language::L1, Language::While];
    let generator = GeneratorOptions {
        languages,
        vocabulary: Vocabulary::ALL.without(&left_out),
        ..GeneratorOptions::default()
    };
    assert_of_programs(&generator, 200, 60, |sample| {
        let whole = run(&sample.program, &sample.case.settings, &[]);
        if !matches!(whole.status, Status::Done | Status::Stuck(_)) {
            return Ok(0);
        }
        let lines = json_lines(&sample.trace(None, 300));
        for (line, term) in lines.iter().filter_map(|line| Some((line, line["term"].as_str()?))) {
            let arena = Bump::new();
            let program = sample.parse(&arena, term)?;
            let start = entries(&line["state"])
                .map(|(name, value)| (name, Literal::parse(&value).unwrap()))
                .collect();
            let rest = run(&program, &Settings { start, ..sample.case.settings.clone() }, &[]);
            if (&rest.state, &rest.value, rest.status.reason())
                != (&whole.state, &whole.value, whole.status.reason())
            {
                return Err(format!("{line} ends in {rest:?}, and the whole in {whole:?}"));
            }
        }
        Ok(lines.len())
    });
}

#[test]
fn a_trace_is_the_run_and_its_terms_read_back() {
    assert_of_programs(&GeneratorOptions::default(), 100, 6, |sample| {
        let (whole, lines) = (
            run(&sample.program, &sample.case.settings, sample.input),
            json_lines(&sample.trace(None, 100_000)),
        );
        let last = &lines[lines.len() - 1];
        let texts = lines.iter().filter_map(|line| line["output"][0].as_str());
        let mut output: Vec<String> = texts.map(str::to_owned).collect();
        if sample.case.settings.dialect.print == Printing::Raw {
            output = lines_of_raw_output(&output);
        }
        if last["status"] != whole.status.word()
            || output != whole.output
            || entries(&last["state"]).ne(whole.state.clone())
        {
            return Err(format!("the trace ends in {last} after {output:?}, and the run in {whole:?}"));
        }
        // Outside a `par`, the rules of a step say whether a block or a call is under way after it.
        let is_outside = |line: &&Value| {
            !["BLOCK1", "BODY1", "CALL", "FORCE"].iter().any(|rule| line["rules"].to_string().contains(rule))
        };
        let terms = lines
            .iter()
            .filter(is_outside)
            .filter_map(|line| line["term"].as_str())
            .filter(|_| !sample.case.text.contains("par"));
        for term in terms.filter(|term| !term.contains("|>")).take(40) {
            sample.parse(&Bump::new(), term)?;
        }
        Ok(lines.len())
    });
}

#[test]
fn text_fits_its_width_and_can_be_ascii() {
    assert_of_programs(&GeneratorOptions::default(), 120, 4, |sample| {
        let (subject, code) = (sample.subject, sample.subject.code);
        let (width, ascii) = [(60, true), (80, false), (100, true)][sample.case.text.len() % 3];
        let format = PageFormat::Text { width, ascii, colour: false };
        let blanks = [Blanks::default(), Blanks::default(), Blanks::USUAL][sample.case.text.len() / 3 % 3];
        let mut pages = vec![sample.trace(Some(format), 60)];
        let tree = mentre_semantics_ref::derive(code, &mut Recorder::new(sample.input, 0), 2000);
        let equations = |tree| written(|out| equations::write(out, format, subject, tree, Blanks::default()));
        pages.extend(tree.as_ref().filter(|_| !code.makes_choices).map(equations));
        pages.extend(tree.map(|tree| written(|out| derive::run::write(out, format, subject, &tree, blanks))));
        let mut input = Recorder::new(sample.input, 0);
        let mut computation = Computation::in_detail(code, &mut input, Detail::Derivation);
        if computation.skip_to(20).is_ok() && computation.outcome().is_none() {
            pages.extend(
                computation
                    .step()
                    .map(|step| written(|out| derive::step::write(out, format, subject, &step, blanks))),
            );
        }
        if let Some(chosen) = Loop::find(code, 0).ok().filter(|_| !code.makes_choices) {
            pages.push(written(|out| {
                Approximations::over(subject, Recursion::Loop(chosen), &[], sample.input, 20)
                    .write(out, format, 12)
            }));
        }
        let (semantics, input) = (Semantics::SmallStep, sample.input);
        let exploration = &mentre_semantics_ref::explore(
            &sample.program,
            &sample.case.settings,
            input,
            semantics,
            &mut Statistics::default(),
        );
        let findings =
            Findings { subject, input, semantics, exploration, natural: None, graph: None, moves: 10 };
        pages.push(written(|out| findings.write(out, format)));
        let misfit = pages
            .iter()
            .flat_map(|page| page.lines())
            .find(|line| line.chars().count() > width || ascii && !line.is_ascii());
        misfit.map_or(Ok(pages.len()), |line| Err(format!("at {width} columns: {line}")))
    });
}

#[test]
fn a_search_is_cut_exactly_when_it_has_too_many_states_though_it_probes_ahead() {
    let generator = GeneratorOptions { languages: vec![Language::While], ..GeneratorOptions::default() };
    assert_of_programs(&generator, 300, 12, |Sample { case, program, input, .. }| {
        let options = mentre_compiler::Options { for_exploring: true, ..Default::default() };
        let bytecode =
            mentre_compiler::compile(program, &case.settings, &options, &mut Statistics::default())
                .with_bounds(mentre_vm::Bounds::drawn(case.text.len() as u64));
        let search = |states| {
            let mut settings = case.settings.clone();
            settings.limits.states = states;
            mentre_vm::explore(&bytecode, &settings, input, &mut |_| {})
        };
        let whole = search(case.settings.limits.states);
        if !whole.complete || whole.states == 0 {
            return Ok(0);
        }
        match [whole.states, whole.states - 1].map(|states| search(states).complete) {
            [true, false] => Ok(whole.states as usize),
            complete => Err(format!("with {} states and with one less: {complete:?}", whole.states)),
        }
    });
}

#[test]
fn the_rules_can_follow_every_schedule_of_every_search() {
    let generator = GeneratorOptions { languages: vec![Language::While], ..GeneratorOptions::default() };
    assert_of_programs(&generator, 600, 12, |Sample { case, program, subject, input }| {
        if !subject.code.makes_choices {
            return Ok(0);
        }
        let (settings, statistics) = (&case.settings, &mut Statistics::default());
        let options = mentre_compiler::Options { for_exploring: true, ..Default::default() };
        let on_vm = mentre_vm::explore(
            &mentre_compiler::compile(program, settings, &options, statistics),
            settings,
            input,
            &mut |_| {},
        );
        let [small_step, natural] = [Semantics::SmallStep, Semantics::Natural]
            .map(|rules| mentre_semantics_ref::explore(program, settings, input, rules, statistics));
        let mut moves = 0;
        for (search, found) in [("vm", &on_vm), ("small-step", &small_step), ("natural", &natural)] {
            for ending in &found.endings {
                let played =
                    mentre_semantics_ref::replay(subject.code, input, &ending.schedule, |_| true).len();
                let shortest = small_step
                    .endings
                    .iter()
                    .find(|it| it.outcome == ending.outcome)
                    .filter(|_| search == "vm");
                // Of a statement that is stuck before its call, the rules still make a move for the operands.
                let begun = usize::from(matches!(ending.outcome.status, mentre_outcome::Status::Stuck(_)));
                let lengths = ending.schedule.len()..=ending.schedule.len() + begun;
                if played < ending.schedule.len()
                    || shortest.is_some_and(|it| !lengths.contains(&it.schedule.len()))
                {
                    return Err(format!(
                        "{search}: the rules follow {played} moves of {ending:?}, and have {shortest:?}"
                    ));
                }
                moves += played;
            }
        }
        Ok(moves)
    });
}
