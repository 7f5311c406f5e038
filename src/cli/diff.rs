use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use mentre::Problem;
use mentre::engine_matrix::COMPARISON_FUEL;
use mentre::unstable::describe_limit;
use mentre_difftest::{
    Case, Comparison, Finding, GeneratorOptions, PrintedAs, Row, Selection, Verdict, lowered,
};
use mentre_outcome::{Language, Limit, Limits};
use serde_json::{Value, json};

use super::exit::{Exit, Failure, errors_to_json};
use super::load::{Origin, Programs};
use super::options::count;
use super::sample::{self, Coverage};
use super::streams::{Stdout, terminal, whole_input_text};
use super::testing::{
    Against, Artifacts, BuiltInEngines, Class, Evidence, Examiner, RunBounds, Spelling, Standing, Target,
    counted, printed_as_under, shrink, spelling_under,
};

const EXAMPLES: &str = "\
Examples:
  mentre diff program.while --set n=1000
  mentre diff submissions/ --fuel 100000          every program in a folder, also the endless ones
  mentre diff program.while --shrink              cut a disagreement down to a few lines
  mentre diff long.while --sample 100             check 100 windows of a run that is too long for the rules
  mentre diff tests/ --against './interpreter {}' test another implementation

Without --fuel, a program that has not ended after 10,000,000 rounds and calls is compared up to there.";

/// Run programs by the rules and on every engine, and compare the outcomes
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Make a program that disagrees as small as possible, and save it
    #[arg(long)]
    shrink: bool,
    /// The folder for shrunk programs
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// Configurations that the search of a program with `or` or `par` keeps
    #[arg(long, value_name = "N", default_value_t = Limits::default().states, value_parser = count)]
    max_states: u64,
    /// Run to the end on the default engine, and have the rules check N short windows of that run, spread by --seed
    #[arg(long, value_name = "N", value_parser = sample::windows, conflicts_with_all = ["shrink", "against"])]
    sample: Option<u64>,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    against: Against,
    #[command(flatten)]
    spelling: Spelling,
}

#[derive(Default)]
struct Totals {
    programs: u64,
    disagreements: u64,
    inconclusive: u64,
    /// The programs on which another implementation gave no answer.
    failures: u64,
    /// For the last of those, the examiner, the language, and whether the command had ended well.
    last_failure: Option<(Examiner, Language, bool)>,
    results: Vec<Value>,
    errors: Vec<Problem>,
    coverage: Option<Coverage>,
}

/// A program, with what its dialect file says of another implementation.
struct Loaded {
    name: String,
    case: Case,
    spelling: Spelling,
    printed_as: PrintedAs,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let (origins, against) = (arguments.programs.origins()?, &arguments.against);
    let prepare = || against.commands.prepare(&arguments.spelling, against.shown.printed_as());
    let prepared = against.is_asked().then(prepare).transpose()?;
    let examiners = prepared.as_ref().map_or(&[][..], |(examiners, _)| examiners);
    if against.makes_table() {
        return examine_class(&arguments, examiners, &origins);
    }
    let mut built_in = BuiltInEngines::new(against.commands.timeout);
    let mut totals = Totals { coverage: arguments.sample.map(|_| Coverage::default()), ..Totals::default() };
    for origin in &origins {
        match (load(&arguments, origin), arguments.sample, examiners.first()) {
            (Ok(it), Some(windows), _) => {
                examine_windows(&it.name, &it.case, windows, arguments.json, &mut totals)?
            }
            (Ok(it), None, None) => examine_engines(&arguments, &mut built_in, it, &mut totals)?,
            (Ok(it), None, Some(examiner)) => {
                let (examiner, evidence) = examine_command(examiner, &it, &mut totals)?;
                // The only program need not be shown as a disagreement first.
                if origins.len() == 1 {
                    totals.check_setup()?;
                }
                present(&arguments, &it.name, &evidence, &mut totals, || shrunk_for(&examiner, &evidence))?;
            }
            (Err(Failure::Errors(errors)), ..) if origins.len() > 1 => {
                errors.iter().filter(|_| !arguments.json).for_each(terminal::report_problem);
                totals.errors.extend(errors);
            }
            (Err(failure), ..) => return Err(failure),
        }
    }
    totals.check_setup()?;
    conclude(&totals, arguments.json, origins.len() > 1)?;
    Ok(match Exit::after(&totals.errors) {
        _ if totals.disagreements > 0 => Exit::Finding,
        Exit::Error => Exit::Error,
        _ if totals.programs == totals.inconclusive => Exit::Limit,
        _ => Exit::Success,
    })
}

impl Totals {
    fn count(&mut self, comparison: &Comparison) {
        self.programs += 1;
        self.disagreements += u64::from(comparison.culprit().is_some());
        self.inconclusive += u64::from(comparison.culprit().is_none() && !is_compared(comparison));
    }

    /// A command that has answered nothing may not have been set up.
    fn check_setup(&mut self) -> Result<(), Failure> {
        match self.last_failure.take() {
            Some((examiner, language, complained)) if self.failures == self.programs - self.inconclusive => {
                examiner.setup_problem(language, complained)?.map_or(Ok(()), Err)
            }
            _ => Ok(()),
        }
    }
}

fn load(arguments: &Arguments, origin: &Origin) -> Result<Loaded, Failure> {
    let mut job = origin.load(arguments.programs.options())?;
    job.settings.limits.states = arguments.max_states;
    let mut case = job.to_case(whole_input_text(&job)?);
    let (mut spelling, printed_as) =
        (Spelling::default(), printed_as_under(arguments.against.shown.printed_as(), job.options()));
    if arguments.against.is_asked() {
        spelling = spelling_under(&arguments.spelling, job.options());
        case = case.with_start_in_text(printed_as == PrintedAs::State);
    }
    Ok(Loaded { name: origin.name(), case, spelling, printed_as })
}

fn examine_engines(
    arguments: &Arguments,
    engines: &mut BuiltInEngines,
    Loaded { name, case, .. }: Loaded,
    totals: &mut Totals,
) -> Result<(), Failure> {
    let bounds = RunBounds {
        fuel: COMPARISON_FUEL,
        timeout: arguments.against.commands.timeout,
        waits_for_oracle: true,
    };
    let comparison = engines.compare(&case, &Selection::ALL, bounds)?;
    totals.count(&comparison);
    let mut found = Finding { case, comparison };
    present(arguments, &name, &found.clone().into(), totals, || {
        found.case.settings.fuel = found.comparison.fuel;
        shrink(engines, &found, &GeneratorOptions::default(), bounds, None).map(Evidence::from)
    })
}

/// Gives the examiner for this program too, since its dialect file may have a spelling of its own.
fn examine_command(
    examiner: &Examiner,
    program: &Loaded,
    totals: &mut Totals,
) -> Result<(Examiner, Evidence), Failure> {
    let mut examiner = examiner.clone();
    (examiner.spelling, examiner.printed_as) = (program.spelling.clone(), program.printed_as);
    let evidence = examiner.examine(&program.case, COMPARISON_FUEL)?;
    totals.count(&evidence.finding.comparison);
    if evidence.is_no_answer() && !evidence.is_flaky() {
        let complained = evidence.culprit().is_some_and(|row| !row.verdict.is_failure());
        totals.failures += 1;
        totals.last_failure = Some((examiner.clone(), program.case.language, complained));
    }
    Ok((examiner, evidence))
}

/// Another implementation must not be given options, constructs or a way of showing results that it had not.
fn shrunk_for(examiner: &Examiner, found: &Evidence) -> Result<Evidence, Failure> {
    let mutable = found.finding.case.to_mutable().map_err(|error| Failure::new(error.message))?;
    examiner.shrunk(found.clone(), &GeneratorOptions::of_programs_like(&mutable), COMPARISON_FUEL, None)
}

fn present(
    arguments: &Arguments,
    name: &str,
    evidence: &Evidence,
    totals: &mut Totals,
    shrunk: impl FnOnce() -> Result<Evidence, Failure>,
) -> Result<(), Failure> {
    let mut result = result_to_json(name, evidence);
    if !arguments.json {
        report(name, evidence)?;
    }
    if arguments.shrink && evidence.culprit().is_some() && !evidence.is_flaky() {
        let saved = Artifacts::save(&arguments.out, &stem_of_shrunk(name), shrunk()?)?;
        result["shrunk"] = saved.to_json();
        if !arguments.json {
            writeln!(Stdout, "Shrunk:")?;
            saved.show()?;
        }
    }
    totals.results.extend(arguments.json.then_some(result));
    Ok(())
}

fn result_to_json(name: &str, evidence: &Evidence) -> Value {
    let mut result = json!({"file": name});
    result.as_object_mut().expect("it is an object").extend(evidence.to_json());
    result
}

fn stem_of_shrunk(name: &str) -> String {
    let stem = Path::new(name).file_stem().filter(|_| !name.starts_with('<')).unwrap_or("program".as_ref());
    format!("{}-shrunk", stem.display())
}

/// Every implementation gets every program. With `--shrink`, the shortest that it fails is shrunk.
fn examine_class(arguments: &Arguments, examiners: &[Examiner], origins: &[Origin]) -> Result<Exit, Failure> {
    let programs = origins.iter().map(|origin| load(arguments, origin)).collect::<Result<Vec<_>, _>>()?;
    let class = Class { as_json: arguments.json, as_csv: arguments.against.csv, jobs: None };
    class.examine(examiners, &arguments.out, |examiner, out, standing: &mut Standing| {
        let (mut totals, mut failed) = (Totals::default(), Vec::new());
        for program in &programs {
            let (examiner, evidence) = examine_command(examiner, program, &mut totals)?;
            failed.extend(evidence.culprit().is_some().then_some((&program.name, examiner, evidence)));
        }
        totals.check_setup()?;
        (standing.programs, standing.disagreements, standing.inconclusive) =
            (totals.programs, totals.disagreements, totals.inconclusive);
        let Some((name, examiner, evidence)) =
            failed.into_iter().min_by_key(|(.., it)| (it.is_flaky(), it.program().len()))
        else {
            return Ok(());
        };
        if arguments.shrink && !evidence.is_flaky() {
            standing.offer_saved(&Artifacts::save(
                out,
                &stem_of_shrunk(name),
                shrunk_for(&examiner, &evidence)?,
            )?);
        } else {
            standing.offer(&evidence, name, result_to_json(name, &evidence));
        }
        Ok(())
    })
}

fn examine_windows(
    name: &str,
    case: &Case,
    windows: u64,
    as_json: bool,
    totals: &mut Totals,
) -> Result<(), Failure> {
    let sampled = sample::sample(case, windows);
    totals.programs += 1;
    match &sampled {
        Ok(sampling) => {
            totals.disagreements += u64::from(sampling.disagreement.is_some());
            totals.coverage = totals.coverage.take().map(|coverage| coverage.with(sampling));
        }
        Err(_) => totals.inconclusive += 1,
    }
    if !as_json {
        return sample::report(name, &sampled);
    }
    let mut result = json!({"file": name});
    result.as_object_mut().expect("it is an object").extend(sample::to_json(case, &sampled));
    totals.results.push(result);
    Ok(())
}

/// Whether the rules and at least one engine went to the program's end, or to the end of its fuel.
fn is_compared(comparison: &Comparison) -> bool {
    comparison.count(&Verdict::Agrees) >= 2
}

fn report(name: &str, evidence: &Evidence) -> Result<(), Failure> {
    let Finding { case, comparison } = &evidence.finding;
    if comparison.culprit().is_some() {
        let word = if evidence.is_flaky() { "flaky" } else { "disagreement" };
        return Ok(writeln!(Stdout, "{name}: {word}\n{}", evidence.describe())?);
    }
    let (oracle, engines) = comparison.rows.split_first().expect("the oracle has a row");
    let agreeing = |verdict| engines.iter().filter(|row| row.verdict == verdict).count() as u64;
    let limits = &case.settings.limits;
    if is_compared(comparison) {
        let others = counted(agreeing(Verdict::Agrees) + agreeing(Verdict::AgreesUpToLimit), "engine");
        writeln!(Stdout, "{name}: no difference between the rules and {others} ({})", oracle.status)?;
        if let (None, Some(fuel)) = (case.settings.fuel, comparison.fuel) {
            let fuel = indicatif::HumanCount(fuel);
            terminal::report(format!(
                "note: it had not ended after {fuel} rounds and calls, and was compared up to there; --fuel N sets that bound"
            ));
        }
        if oracle.is_at_limit() {
            terminal::report(format!("note: not every choice was followed: {}", why_cut(oracle, limits)));
        }
    } else if comparison.ends_at_limit() && agreeing(Verdict::AgreesUpToLimit) > 0 {
        let others = counted(agreeing(Verdict::AgreesUpToLimit), "engine");
        writeln!(
            Stdout,
            "{name}: the rules and {others} agree up to the limit: {}",
            why_cut(oracle, limits)
        )?;
    } else {
        let cut = comparison.rows.iter().find(|row| row.verdict != Verdict::Agrees);
        let why = cut.map_or_else(String::new, |row| why_cut(row, limits));
        return Ok(writeln!(Stdout, "{name}: not compared: {why}")?);
    }
    note_lowered_limit(oracle, limits);
    let cut: Vec<_> =
        engines.iter().filter(|row| row.verdict == Verdict::Inconclusive && row.is_at_limit()).collect();
    for alike in cut.chunk_by(|one, next| one.status == next.status) {
        let who = match alike {
            [only] => format!("{} was", only.engine),
            _ => format!("{} and {} were", alike[0].engine, counted(alike.len() as u64 - 1, "other engine")),
        };
        terminal::report(format!("note: {who} not compared: {}", why_cut(alike[0], limits)));
    }
    Ok(())
}

fn why_cut(row: &Row, limits: &Limits) -> String {
    match row.status.strip_prefix("limit: ").map(Limit::from_word) {
        Some(Some(limit)) => describe_limit(limit, limits),
        Some(None) => {
            format!("it has more than {} configurations; --max-states raises this limit", limits.states)
        }
        None if row.status.contains("outcome") => "a schedule exceeds a limit".into(),
        None => format!("it {}", row.status),
    }
}

fn note_lowered_limit(oracle: &Row, limits: &Limits) {
    let low = lowered(*limits);
    let bound = match oracle.status.strip_prefix("limit: ").and_then(Limit::from_word) {
        Some(Limit::IntegerSize) if low.bits < limits.bits => format!("integers of {} bits", low.bits),
        Some(Limit::CallDepth) if low.depth < limits.depth => format!("a depth of {} calls", low.depth),
        _ => return,
    };
    terminal::report(format!("note: to save time, the engines were compared up to {bound}"));
}

fn conclude(totals: &Totals, as_json: bool, has_several: bool) -> Result<(), Failure> {
    let Totals { programs, disagreements, inconclusive, results, errors, .. } = totals;
    if as_json {
        let errors = errors_to_json(errors)["errors"].take();
        let mut object = json!({"programs": programs, "disagreements": disagreements, "inconclusive": inconclusive, "results": results, "errors": errors});
        if let Some(coverage) = &totals.coverage {
            object.as_object_mut().expect("it is an object").extend(coverage.to_json());
        }
        Stdout::line(&object.to_string())?;
    } else if has_several {
        let (programs, disagreements) =
            (counted(*programs, "program"), counted(*disagreements, "disagreement"));
        writeln!(Stdout, "{programs}: {disagreements}, {inconclusive} not compared")?;
    }
    Ok(())
}
