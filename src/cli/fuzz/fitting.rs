//! Fitting a campaign to another implementation: its dialect, if that was not given, and a check of its set-up.

use std::path::Path;
use std::time::Instant;

use mentre_difftest::{Feature, GeneratorOptions, NameKind, PrintedAs};
use mentre_outcome::Language;

use super::Arguments;
use crate::cli::exit::Failure;
use crate::cli::load::dialect_file;
use crate::cli::streams::terminal;
use crate::cli::testing::{Examiner, GeneratorFlags, Probed, Spelling};

/// Host languages refuse to print integers that are much longer: Python's bound is 4,300 digits.
const MOST_BITS: u64 = 8192;

pub struct Fitted {
    pub examiner: Examiner,
    pub generator: GeneratorOptions,
    pub probed: Option<Probed>,
}

pub fn fit(arguments: &Arguments, examiner: &Examiner, deadline: Option<Instant>) -> Result<Fitted, Failure> {
    let flags = &arguments.programs;
    let generator = generator_for(flags, examiner)?;
    let notation = &examiner.spelling.0;
    let is_spelled = notation.bodies.is_some() || !notation.spell.is_empty() || !notation.habits.is_empty();
    if !is_spelled && is_for_while(flags, &generator, examiner)? {
        match examiner.probe(generator.vocabulary.has(Feature::While), flags.has_modes(), deadline)? {
            Ok(mut profile) => {
                let has_file = dialect_file(&arguments.dialect.0, Path::new(""))?.is_some();
                let (flags, mut examiner) = (flags.with_profile(&mut profile, has_file), examiner.clone());
                (examiner.spelling, examiner.printed_as) =
                    (Spelling(profile.notation.clone()), profile.printed_as);
                let probed = Probed { departures: profile.departures() };
                if !probed.departures.is_empty() && !arguments.against.makes_table() {
                    terminal::report(
                        "note: no spelling was given, so the command's dialect was worked out from probes; \
                         `mentre dialect` writes it as a file",
                    );
                }
                return Ok(Fitted {
                    generator: generator_for(&flags, &examiner)?,
                    examiner,
                    probed: Some(probed),
                });
            }
            // An answer that is readable and wrong is for the campaign to show.
            Err(problem) if problem.has_answered => terminal::report(format!(
                "note: `{}` gets the simplest probes wrong, so its dialect is unknown and it is given the plain one",
                examiner.command()
            )),
            Err(problem) => return Err(problem.failure),
        }
    }
    check_setup(examiner, &generator, flags.seed)?;
    Ok(Fitted { examiner: examiner.clone(), generator, probed: None })
}

/// Without `--lang`, a command that runs no other language is taken for an implementation of While.
fn is_for_while(
    flags: &GeneratorFlags,
    generator: &GeneratorOptions,
    examiner: &Examiner,
) -> Result<bool, Failure> {
    Ok(match generator.languages[..] {
        [Language::While] => true,
        _ if flags.has_languages() || !generator.languages.contains(&Language::While) => false,
        _ => !examiner.runs(Language::Lw)? || !examiner.runs(Language::Small)?,
    })
}

pub fn generator_for(flags: &GeneratorFlags, examiner: &Examiner) -> Result<GeneratorOptions, Failure> {
    let notation = &examiner.spelling.0;
    let is_silent = examiner.printed_as == PrintedAs::State || notation.suffix_prints();
    let mut generator = flags.options_for_external(is_silent, examiner.takes_input())?;
    if !generator.drawn_switches.is_empty() {
        return Err(Failure::new(
            "another implementation has one dialect: give its switches in place of --with dialects",
        ));
    }
    if generator.names.is_empty() && !notation.names_variables() {
        generator.names = NameKind::USUAL.into();
    }
    Ok(GeneratorOptions { most_bits: MOST_BITS, ..generator })
}

/// A command that gives no answer to the least of programs, nor to the first few generated ones, is not worth a campaign.
fn check_setup(examiner: &Examiner, generator: &GeneratorOptions, seed: u64) -> Result<(), Failure> {
    let Some(problem) = examiner.setup_problem(generator.languages[0], true)? else { return Ok(()) };
    for number in 1..=2 {
        if !examiner.trial(generator, seed, number)?.1.is_some_and(|evidence| evidence.is_no_answer()) {
            return Ok(());
        }
    }
    Err(problem)
}
