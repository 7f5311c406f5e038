//! Working out how an implementation of While spells and means programs, from its answers to short ones.
//!
//! A probe is a program in our spelling that leaves its result in `x`. It is written out under one candidate
//! [`Profile`] after another, the likeliest first. A probe asks whether the text is *accepted*: a wrong answer
//! that no switch explains is a bug, and must stay in the profile for a campaign to find.

mod control;
mod first_value;
mod meaning;
mod vocabulary;

use std::collections::HashMap;

use mentre_outcome::Language;

use super::reading::{after_echo, lines, numbers};
use super::state::read_state;
use super::{Habit, NameKind, Notation, PrintedAs, Profile};
use crate::case::Case;
use crate::vocabulary::Feature;

/// The last statement of a probe adds this to `x`, which shows that the parser has not stopped early.
const SENTINEL: i64 = 7000;

/// What the user has already said.
#[derive(Clone, Debug, Default)]
pub struct Premises {
    /// It has at most a prefix and a suffix.
    pub notation: Notation,
    /// Plain output leaves the question open.
    pub printed_as: PrintedAs,
    pub needs_loops: bool,
    /// A scope or a passing mode has been asked for.
    pub has_modes: bool,
}

/// Why the probes have found no profile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// No spelling made it show the value of a variable.
    NoValue,
    /// It computes, but has run no loop. The text is the likeliest one that it was given.
    NoLoop(String),
}

/// `run` is given a program and its input, and gives what was printed unless the command failed or complained.
pub fn probe(
    premises: &Premises,
    run: &mut dyn FnMut(&str, &str) -> Option<String>,
) -> Result<Profile, Obstacle> {
    let given = Profile {
        notation: premises.notation.clone(),
        printed_as: premises.printed_as,
        ..Profile::default()
    };
    let mut prober = Prober { run, answers: HashMap::new(), known: Guess { profile: given, test: "y < 3" } };
    prober.find_first_value()?;
    prober.find_spacing();
    match prober.find_loop() {
        Ok(()) => prober.find_conditional(),
        Err(obstacle) if premises.needs_loops => return Err(obstacle),
        Err(_) => prober.lack(&[Feature::While, Feature::If, Feature::ShortIf]),
    }
    prober.find_operators();
    prober.find_statements();
    prober.find_names();
    prober.find_meaning(premises.has_modes);
    Ok(prober.known.profile)
}

struct Prober<'r> {
    run: &'r mut dyn FnMut(&str, &str) -> Option<String>,
    /// Many candidates write a probe alike, and the command is asked only once.
    answers: HashMap<(String, String), Option<String>>,
    known: Guess,
}

#[derive(Clone)]
struct Guess {
    profile: Profile,
    /// A condition that holds if `y` is 0, 1 or 2, and not if it is 3. Probes have `TEST` in its place.
    test: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Right,
    /// It ran the probe to its end, and has another result.
    Wrong,
    Refused,
}

/// Guesses, each with a cost that is the higher the less likely it is.
struct Candidates(Vec<(u32, Guess)>);

impl Candidates {
    /// Combines each guess with each option.
    fn vary<T: Copy>(self, options: &[(u32, T)], apply: impl Fn(&mut Guess, T)) -> Self {
        let mut varied = Vec::new();
        for (cost, guess) in self.0 {
            for &(extra, option) in options {
                let mut guess = guess.clone();
                apply(&mut guess, option);
                varied.push((cost + extra, guess));
            }
        }
        Self(varied)
    }

    /// The first spelling is the likeliest.
    fn spelling(self, ours: &str, spellings: &[&str]) -> Self {
        let options: Vec<_> = (0..).zip(spellings.iter().copied()).collect();
        self.vary(&options, |guess, theirs| guess.profile.notation.respell(ours, theirs))
    }

    /// Each guess as it is, and with the habit turned round.
    fn toggling(self, habit: Habit, cost: u32) -> Self {
        self.vary(&[(0, false), (cost, true)], |guess, is_turned| {
            let notation = &mut guess.profile.notation;
            if is_turned {
                notation.set(habit, !notation.has(habit));
            }
        })
    }

    fn in_order(mut self) -> impl Iterator<Item = Guess> {
        self.0.sort_by_key(|&(cost, _)| cost);
        self.0.into_iter().map(|(_, guess)| guess)
    }
}

impl Guess {
    fn write(&self, program: &str) -> String {
        let case = Case { text: program.replace("TEST", self.test), ..Case::least(Language::While) };
        let mut mutable = case.to_mutable().expect("a probe is a valid program");
        mutable.settings.dialect = self.profile.dialect;
        if let Some(kind) = self.profile.names.first() {
            mutable.rename(&NameKind::Letter.pool().into_iter().zip(kind.pool()).collect());
        }
        self.profile.notation.write_tree(mutable)
    }

    /// The program with whatever makes `x` show.
    fn write_showing(&self, program: &str) -> String {
        self.write(&if self.profile.has(Feature::Print) {
            format!("{program}; print x")
        } else {
            program.into()
        })
    }
}

impl Prober<'_> {
    fn candidates(&self) -> Candidates {
        Candidates(vec![(0, self.known.clone())])
    }

    fn has(&self, feature: Feature) -> bool {
        self.known.profile.has(feature)
    }

    fn lack(&mut self, features: &[Feature]) {
        self.known.profile.lacks.extend(features);
    }

    fn printed(&mut self, text: &str, input: &str) -> Option<String> {
        self.answers.entry((text.into(), input.into())).or_insert_with(|| (self.run)(text, input)).clone()
    }

    /// The final value of `x`, as the implementation shows it.
    fn value(&mut self, guess: &Guess, program: &str, input: &str) -> Option<String> {
        let (profile, text) = (&guess.profile, guess.write_showing(program));
        let printed = self.printed(&text, &profile.notation.write_input(input))?;
        let mut values = match profile.printed_as {
            PrintedAs::Output => lines(&printed),
            PrintedAs::Numbers => numbers(after_echo(&text, &printed)),
            PrintedAs::State => {
                let name = profile.names.first().unwrap_or(&NameKind::Letter).pool().remove(0);
                read_state(after_echo(&text, &printed), &[name.as_str()].into(), &[]).into_values().collect()
            }
        };
        (values.len() == 1 || (!values.is_empty() && profile.notation.suffix_prints()))
            .then(|| values.remove(0))
    }

    /// The result of a probe under what is known, if it was run to its end.
    fn result(&mut self, program: &str) -> Option<f64> {
        self.result_under(&self.known.clone(), program, "")
    }

    /// A result is a float because a wrong one may be, as in `7 / 2`.
    fn result_under(&mut self, guess: &Guess, program: &str, input: &str) -> Option<f64> {
        let value = self.value(guess, &with_sentinel(program), input)?;
        value.parse::<f64>().ok().map(|sum| sum - SENTINEL as f64).filter(|result| result.abs() < 2000.0)
    }

    fn fit(&mut self, guess: &Guess, program: &str, expected: i32) -> Fit {
        match self.result_under(guess, program, "") {
            Some(result) if result == f64::from(expected) => Fit::Right,
            Some(_) => Fit::Wrong,
            None => Fit::Refused,
        }
    }

    /// Takes the first candidate that gives the expected result, and says whether there is one.
    fn adopt_right(&mut self, candidates: Candidates, program: &str, expected: i32) -> bool {
        let found = candidates.in_order().find(|guess| self.fit(guess, program, expected) == Fit::Right);
        self.adopt(found)
    }

    /// Takes the first candidate that is accepted, unless one of the `patience` runs after it is right.
    fn adopt_accepted(
        &mut self,
        candidates: Candidates,
        program: &str,
        expected: i32,
        patience: usize,
    ) -> bool {
        const MOST_RUNS: usize = 600;
        let (mut last_run, mut found) = (self.answers.len() + MOST_RUNS, None);
        for guess in candidates.in_order() {
            let fit = self.fit(&guess, program, expected);
            // A body that takes in the rest of the probe is accepted, and spoils the result.
            if fit != Fit::Right
                && self.printed(&guess.write_showing(&with_sentinel(program)), "\n").is_some()
            {
                let mut greedy = guess.clone();
                greedy.profile.dialect.greedy = true;
                if self.fit(&greedy, program, expected) == Fit::Right {
                    return self.adopt(Some(greedy));
                }
            }
            match fit {
                Fit::Right => return self.adopt(Some(guess)),
                Fit::Wrong if found.is_none() => {
                    (last_run, found) = (self.answers.len() + patience, Some(guess))
                }
                Fit::Wrong | Fit::Refused => {}
            }
            if self.answers.len() >= last_run {
                break;
            }
        }
        self.adopt(found)
    }

    fn adopt(&mut self, found: Option<Guess>) -> bool {
        found.map(|guess| self.known = guess).is_some()
    }
}

fn with_sentinel(program: &str) -> String {
    format!("{program}; x := x + {SENTINEL}")
}
