//! Holding a command against the rules, and making sure of what it gets wrong.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use bumpalo::Bump;
use mentre_difftest::{
    Answer, Case, Comparison, Difference, Engine, Finding, GeneratorOptions, Habit, PrintedAs, Query,
    Reading, Row, Selection, Trial, Verdict, explaining_option, is_complaint, message_line, read_printed,
};
use mentre_outcome::{Cause, Language, Outcome, Settings, Statistics, Status, split_input};
use mentre_syntax::tree::Program;

use super::USUAL_TIMEOUT;
use super::implementation::{Ending, Implementation, Run, Task};
use crate::cli::exit::Failure;
use crate::cli::testing::child::crash_report;
use crate::cli::testing::evidence::Transcript;
use crate::cli::testing::refusals::{is_memory_capped, tells_of_other_refusal, tells_of_refused_memory};
use crate::cli::testing::shrinking::fails_alike;
use crate::cli::testing::table::{FLOODED, UNREADABLE};
use crate::cli::testing::{Evidence, RunBounds, Spelling, Target, impossible_restrictions, shrink};

const NAME: &str = "the command";
/// Room for banners, beyond twice what is expected.
pub(super) const SPARE_OUTPUT: usize = 1 << 20;
/// Before its final state an implementation may print a configuration for each step.
const SPARE_TRACE: usize = 32 << 20;
/// Each option that might explain a difference is tried for so many rounds and calls at most.
const EXPLAINING_FUEL: u64 = 100_000;

#[derive(Clone)]
pub struct Examiner {
    pub(super) implementation: Arc<Implementation>,
    pub spelling: Spelling,
    pub printed_as: PrintedAs,
    pub(super) timeout: Duration,
    oracle: Arc<dyn Engine>,
    /// Whether the command repeats programs in place of running them, once that has been asked.
    pub(super) echoes: Arc<OnceLock<bool>>,
}

impl Examiner {
    pub(super) fn new(
        implementation: Implementation,
        spelling: Spelling,
        printed_as: PrintedAs,
        timeout: Duration,
    ) -> Self {
        let (implementation, oracle) = (Arc::new(implementation), mentre::engine_matrix::oracle().into());
        Self { implementation, spelling, printed_as, timeout, oracle, echoes: Arc::default() }
    }

    pub fn command(&self) -> &str {
        self.implementation.line()
    }

    pub fn takes_input(&self) -> bool {
        self.implementation.takes_input()
    }

    /// Every fourth program has no spaces around its signs, unless the spacing is given.
    pub fn trial(
        &self,
        generator: &GeneratorOptions,
        seed: u64,
        number: u64,
    ) -> Result<(Trial, Option<Evidence>), Failure> {
        let mut case =
            generator.program(seed, number, &*self.oracle).ok_or_else(impossible_restrictions)?.to_case();
        let fuel_bound = case.settings.fuel.take().unwrap_or_default();
        let mut examiner = self.clone();
        if number.is_multiple_of(4) && !self.spelling.0.has(Habit::Spaced) {
            examiner.spelling.0.set(Habit::Tight, true);
        }
        let evidence = examiner.examine(&case, fuel_bound)?;
        let mut trial = Trial::new(&case, "done");
        trial.record(&case, evidence.finding.comparison.clone());
        let is_found = trial.finding.is_some();
        Ok((trial, is_found.then_some(evidence)))
    }

    /// Runs the command again if it disagrees. A hang that does not repeat was the machine's.
    pub fn examine(&self, case: &Case, fuel_bound: u64) -> Result<Evidence, Failure> {
        let mut evidence = self.examine_once(case, fuel_bound, self.timeout)?;
        let Some(culprit) = evidence.finding.comparison.culprit() else { return Ok(evidence) };
        let is_hang = culprit.verdict == Verdict::Hung;
        let mut is_flaky = false;
        for _ in 0..if is_hang { 1 } else { 2 } {
            let again = self.examine_once(case, fuel_bound, self.timeout)?;
            if is_hang && !fails_alike(case, &again.finding.comparison, &evidence.finding) {
                evidence = again;
            } else {
                is_flaky |= again.finding.comparison.culprit().is_none();
            }
        }
        if let Some(transcript) =
            evidence.transcript.as_mut().filter(|_| evidence.finding.comparison.culprit().is_some())
        {
            transcript.is_flaky = is_flaky;
            transcript.explained_by = if is_flaky { None } else { self.explain(case, transcript) };
        }
        Ok(evidence)
    }

    pub(super) fn examine_once(
        &self,
        case: &Case,
        fuel_bound: u64,
        time: Duration,
    ) -> Result<Evidence, Failure> {
        let row =
            |status: &str, verdict| Row { engine: self.oracle.name().into(), status: status.into(), verdict };
        let evidence = |rows, fuel, transcript| Evidence {
            finding: Finding { case: case.clone(), comparison: Comparison { rows, fuel } },
            transcript,
        };
        let left_out = |why| Ok(evidence(vec![row(why, Verdict::Inconclusive)], case.settings.fuel, None));
        if !self.takes_input() && !case.input.is_empty() {
            return left_out("needs standard input for its input");
        }
        let arena = Bump::new();
        let (program, expected) = match self.expect(case, fuel_bound, &arena)? {
            None => return left_out("makes choices"),
            Some((program, outcome)) if outcome.status == Status::Done => (program, outcome),
            Some(_) => return left_out("does not end normally"),
        };
        let size =
            expected.output.iter().chain(expected.state.values()).map(|text| text.len() + 1).sum::<usize>();
        let (given, input) = (self.spelling.for_external(case)?, self.spelling.0.write_input(&case.input));
        let spare = if self.printed_as == PrintedAs::State { SPARE_TRACE } else { SPARE_OUTPUT };
        let most_bytes = 2 * (size + given.len()) + spare;
        let run = self.implementation.run(Task {
            language: case.language,
            text: &given,
            input: &input,
            most_bytes,
            time,
        })?;

        let read = |printed: &str| read_printed(&program, &expected, &given, printed, self.printed_as);
        let mut reading = read(&run.stdout);
        // Where the program's own text would pass, the command has to show that it does more than repeat it.
        if run.ending == Ending::Succeeded
            && reading == Reading::Agrees
            && read(&given) == Reading::Agrees
            && self.echoes(case)?
        {
            reading =
                Reading::Unreadable(Difference::new("the answer", "the results", "an echo of the program"));
        }
        let rows = vec![row("done", Verdict::Agrees), judge(&run, reading, most_bytes)];
        let (options, spelling) = (self.options(), self.spelling.clone());
        Ok(evidence(
            rows,
            None,
            Some(Transcript { options, spelling, given, run, is_flaky: false, explained_by: None }),
        ))
    }

    /// The outcome by the rules of all that the command is given. A program with choices has none.
    fn expect<'a>(
        &self,
        case: &Case,
        fuel_bound: u64,
        arena: &'a Bump,
    ) -> Result<Option<(Program<'a>, Outcome)>, Failure> {
        let whole = self.spelling.0.with_affixes(case);
        let program =
            whole.as_ref().unwrap_or(case).parse(arena).map_err(|error| Failure::new(error.message))?;
        if program.makes_choices() {
            return Ok(None);
        }
        let settings = Settings { fuel: case.settings.fuel.or(Some(fuel_bound)), ..case.settings.clone() };
        let query = Query { program: &program, settings: &settings, input: &split_input(&case.input) };
        Ok(match self.oracle.answer(query, &mut Statistics::default()) {
            Answer::Run(outcome) => Some((program, outcome)),
            Answer::Search(_) => None,
        })
    }

    fn explain(&self, case: &Case, Transcript { given, run, .. }: &Transcript) -> Option<String> {
        explaining_option(&case.within_generated_limits(), |other| {
            let arena = Bump::new();
            let Ok(Some((program, outcome))) = self.expect(other, EXPLAINING_FUEL, &arena) else {
                return false;
            };
            match (&outcome.status, run.ending) {
                // A run that ends under either `--unset` differs only in which variables are listed.
                (Status::Done, Ending::Succeeded)
                    if other.settings.dialect.unset == case.settings.dialect.unset =>
                {
                    let reading = read_printed(&program, &outcome, given, &run.stdout, self.printed_as);
                    reading == Reading::Agrees
                        || (reading == Reading::Vacuous && self.printed_as != PrintedAs::State)
                }
                (Status::Stuck(stuck), Ending::Failed(_) | Ending::Succeeded) => {
                    let has_refused = run.ending != Ending::Succeeded
                        || is_complaint(&run.stdout)
                        || is_complaint(&run.stderr);
                    has_refused && matches!(stuck.cause, Cause::NoValue { .. }) && self.refuses_unset()
                }
                _ => false,
            }
        })
    }

    /// The options that ask `diff` for the same comparison, but for the spelling.
    fn options(&self) -> Vec<String> {
        let mut words = self.implementation.options.clone();
        match self.printed_as {
            PrintedAs::Output => {}
            PrintedAs::Numbers => words.push("--numbers".into()),
            PrintedAs::State => words.push("--state".into()),
        }
        if self.timeout != USUAL_TIMEOUT {
            words.extend(["--timeout".into(), format!("{}ms", self.timeout.as_millis())]);
        }
        words
    }

    /// A smaller program that fails in the same way, with plain names and spacing unless those are to blame.
    pub fn shrunk(
        &self,
        found: Evidence,
        generator: &GeneratorOptions,
        fuel: u64,
        deadline: Option<Instant>,
    ) -> Result<Evidence, Failure> {
        let has_time = || deadline.is_none_or(|deadline| Instant::now() < deadline);
        let Some(transcript) = found.transcript.as_ref().filter(|it| !it.is_flaky && has_time()) else {
            return Ok(found);
        };
        let is_hang = found.finding.comparison.culprit().is_some_and(|row| row.verdict == Verdict::Hung);
        let still_fails = |examiner: &Self, case: &Case| -> Result<bool, Failure> {
            Ok(!is_hang
                && has_time()
                && fails_alike(
                    case,
                    &examiner.examine_once(case, fuel, self.timeout)?.finding.comparison,
                    &found.finding,
                ))
        };
        let mut examiner = Self { spelling: transcript.spelling.clone(), ..self.clone() };
        let bounds = RunBounds { fuel, timeout: self.timeout, waits_for_oracle: false };
        let mut smallest = shrink(&mut examiner, &found.finding, generator, bounds, deadline)?;
        if examiner.spelling != self.spelling && still_fails(self, &smallest.case)? {
            examiner = self.clone();
        }
        'plainer: while let Ok(mutable) = smallest.case.to_mutable() {
            for case in mutable.with_a_plainer_name(&generator.names).iter().map(|it| it.to_case()) {
                if still_fails(&examiner, &case)? {
                    smallest.case = case;
                    continue 'plainer;
                }
            }
            break;
        }
        if is_hang {
            // The shrinker has seen it hang for the whole time, and there is little more to see.
            let given = examiner.spelling.for_external(&smallest.case)?;
            let run = Run { stdout: String::new(), stderr: String::new(), ..transcript.run.clone() };
            return Ok(Evidence {
                finding: smallest,
                transcript: Some(Transcript { given, run, ..transcript.clone() }),
            });
        }
        let evidence = examiner.examine(&smallest.case, fuel)?;
        Ok(if evidence.finding.comparison.culprit().is_some() && !evidence.is_flaky() {
            evidence
        } else {
            found
        })
    }

    /// Whether it can run the least program of `language`.
    pub fn runs(&self, language: Language) -> Result<bool, Failure> {
        let comparison = self.examine_once(&Case::least(language), 1, self.timeout)?.finding.comparison;
        Ok(comparison.count(&Verdict::Agrees) == 2)
    }
}

/// The command's row, given how its output reads.
fn judge(run: &Run, reading: Reading, most_bytes: usize) -> Row {
    let row = |status: &str, verdict| Row { engine: NAME.into(), status: status.into(), verdict };
    let is_silent = run.stdout.trim().is_empty();
    let is_refusal =
        |words: &str| tells_of_other_refusal(words) || (is_memory_capped() && tells_of_refused_memory(words));
    let refused = || row("was refused memory, space or processes by this machine", Verdict::Inconclusive);
    match (run.ending, reading) {
        (Ending::Hung, _) => Row::hung(NAME),
        (Ending::Flooded, _) => row(
            FLOODED,
            Verdict::Differs(Difference::new(
                "the output",
                "of bounded length",
                format!("over {most_bytes} bytes"),
            )),
        ),
        (Ending::Failed(status), _) if is_refusal(&format!("{status}\n{}\n{}", run.stderr, run.stdout)) => {
            refused()
        }
        (Ending::Failed(status), _) => {
            let words =
                if run.stderr.trim().is_empty() && message_line(&run.stdout).contains(char::is_alphabetic) {
                    &run.stdout
                } else {
                    &run.stderr
                };
            row(
                if run.is_build { "failed to build" } else { "failed" },
                Verdict::Crashed(crash_report(status, words)),
            )
        }
        (Ending::Succeeded, Reading::Agrees) => row("done", Verdict::Agrees),
        (Ending::Succeeded, Reading::Vacuous) => {
            row("shows nothing that could be compared", Verdict::Inconclusive)
        }
        (Ending::Succeeded, _) if is_refusal(&run.stderr) || is_refusal(&run.stdout) => refused(),
        (Ending::Succeeded, Reading::Differs(difference) | Reading::Unreadable(difference))
            if is_silent && is_complaint(&run.stderr) =>
        {
            row(UNREADABLE, Verdict::Differs(Difference { found: message_line(&run.stderr), ..difference }))
        }
        (Ending::Succeeded, Reading::Differs(difference)) => row("done", Verdict::Differs(difference)),
        (Ending::Succeeded, Reading::Unreadable(difference)) => row(UNREADABLE, Verdict::Differs(difference)),
    }
}

impl Target for Examiner {
    fn compare(&mut self, case: &Case, _: &Selection, bounds: RunBounds) -> Result<Comparison, Failure> {
        Ok(self.examine_once(case, bounds.fuel, bounds.timeout)?.finding.comparison)
    }
}
