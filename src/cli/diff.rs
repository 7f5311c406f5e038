use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use mentre::Problem;
use mentre::engine_matrix::COMPARISON_FUEL;
use mentre::unstable::describe_limit;
use mentre_difftest::{Case, Comparison, Finding, GeneratorOptions, Row, Selection, Verdict, lowered};
use mentre_outcome::{Language, Limit, Limits};
use serde_json::{Value, json};

use super::exit::{Exit, Failure, errors_to_json};
use super::load::{Origin, Programs};
use super::options::count;
use super::sample::{self, Coverage};
use super::streams::{Stdout, terminal, whole_input_text};
use super::testing::{
    Against, Artifacts, BuiltInEngines, RunBounds, Spelling, Target, comparison_to_json, counted, shrink,
    side_by_side, spelling_under,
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
    /// Of the programs on which another implementation gave no answer, the count and the last one's language.
    failures: (u64, Option<Language>),
    results: Vec<Value>,
    errors: Vec<Problem>,
    coverage: Option<Coverage>,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let origins = arguments.programs.origins()?;
    let mut external = arguments.against.prepare(&arguments.spelling)?;
    let mut built_in = BuiltInEngines::new(arguments.against.timeout);
    let mut totals = Totals { coverage: arguments.sample.map(|_| Coverage::default()), ..Totals::default() };
    for origin in &origins {
        match load(&arguments, origin) {
            Ok((case, spelling)) => {
                if let Some(windows) = arguments.sample {
                    examine_windows(&origin.name(), &case, windows, arguments.json, &mut totals)?;
                    continue;
                }
                let target: &mut dyn Target = match &mut external {
                    Some((external, _)) => {
                        external.respell(spelling.clone());
                        external
                    }
                    None => &mut built_in,
                };
                examine(&arguments, target, &origin.name(), case, &spelling, &mut totals)?;
            }
            Err(Failure::Errors(errors)) if origins.len() > 1 => {
                errors.iter().filter(|_| !arguments.json).for_each(terminal::report_problem);
                totals.errors.extend(errors);
            }
            Err(failure) => return Err(failure),
        }
    }
    let compared = totals.programs - totals.inconclusive;
    if let (Some((external, _)), (failures, Some(language))) = (&mut external, totals.failures)
        && failures == compared
        && let Some(problem) = external.setup_problem(language)?
    {
        return Err(problem);
    }
    conclude(&totals, arguments.json, origins.len() > 1)?;
    Ok(match Exit::after(&totals.errors) {
        _ if totals.disagreements > 0 => Exit::Finding,
        Exit::Error => Exit::Error,
        _ if compared == 0 => Exit::Limit,
        _ => Exit::Success,
    })
}

fn load(arguments: &Arguments, origin: &Origin) -> Result<(Case, Spelling), Failure> {
    let mut job = origin.load(arguments.programs.options())?;
    job.settings.limits.states = arguments.max_states;
    let spelling = match arguments.against.is_asked() {
        true => spelling_under(&arguments.spelling, job.options()),
        false => arguments.spelling.clone(),
    };
    Ok((job.to_case(whole_input_text(&job)?), spelling))
}

fn examine(
    arguments: &Arguments,
    target: &mut dyn Target,
    name: &str,
    case: Case,
    spelling: &Spelling,
    totals: &mut Totals,
) -> Result<(), Failure> {
    let bounds =
        RunBounds { fuel: COMPARISON_FUEL, timeout: arguments.against.timeout, waits_for_oracle: true };
    let comparison = target.compare(&case, &Selection::ALL, bounds)?;
    totals.programs += 1;
    totals.disagreements += u64::from(comparison.culprit().is_some());
    totals.inconclusive += u64::from(comparison.culprit().is_none() && !is_compared(&comparison));
    if comparison.culprit().is_some_and(|row| row.verdict.is_failure()) {
        totals.failures = (totals.failures.0 + 1, Some(case.language));
    }
    let mut result = json!({"file": name});
    result.as_object_mut().expect("it is an object").extend(comparison_to_json(&comparison));
    if !arguments.json {
        report(name, &case, &comparison)?;
    }
    if arguments.shrink && comparison.culprit().is_some() {
        let mut found = Finding { case, comparison };
        found.case.settings.fuel = found.comparison.fuel;
        let generator = shrinking_restrictions(&arguments.against, &found.case);
        let artifacts = Artifacts { folder: &arguments.out, spelling };
        let stem =
            Path::new(name).file_stem().filter(|_| !name.starts_with('<')).unwrap_or("program".as_ref());
        let stem = format!(
            "{}-shrunk{}",
            stem.display(),
            if totals.disagreements > 1 { format!("-{}", totals.disagreements) } else { String::new() }
        );
        let saved = artifacts.save(&stem, shrink(target, &found, &generator, bounds)?, &arguments.against)?;
        result["shrunk"] = saved.to_json();
        if !arguments.json {
            writeln!(Stdout, "Shrunk:")?;
            saved.show()?;
        }
    }
    totals.results.extend(arguments.json.then_some(result));
    Ok(())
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

/// Another implementation must not be given options, constructs or a way of showing results that it had not.
fn shrinking_restrictions(against: &Against, case: &Case) -> GeneratorOptions {
    match case.to_mutable() {
        Ok(mutable) if against.is_asked() => GeneratorOptions::of_programs_like(&mutable),
        _ => GeneratorOptions::default(),
    }
}

/// Whether the rules and at least one engine went to the program's end, or to the end of its fuel.
fn is_compared(comparison: &Comparison) -> bool {
    comparison.count(&Verdict::Agrees) >= 2
}

fn report(name: &str, case: &Case, comparison: &Comparison) -> Result<(), Failure> {
    if comparison.culprit().is_some() {
        return Ok(writeln!(Stdout, "{name}: disagreement\n{}", side_by_side(comparison))?);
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
