//! The least that any probe needs: assignments, a sequence, a sum, and a way to see a value.

use mentre_outcome::Printing;

use super::super::reading::{lines, numbers};
use super::{Candidates, Fit, Guess, Obstacle, Prober};
use crate::external::{Habit, NameKind, PrintedAs};
use crate::vocabulary::Feature;

/// A command that takes any text in silence gives the search no hint, so that has a bound.
const MOST_RUNS: usize = 400;

/// An echo of this program does not show the value of `x`.
const COPY: &str = "y := 4321; x := y";
const PRINT_WORDS: [&str; 9] =
    ["print", "write", "output", "println", "writeln", "put", "out", "display", "show"];
const WRAPPERS: [(u32, (&str, &str)); 8] = [
    (3, ("begin", "end")),
    (3, ("{", "}")),
    (4, ("program main; begin", "end.")),
    (5, ("program", "end")),
    (5, ("BEGIN", "END")),
    (4, ("", "; print x")),
    (5, ("", "print x")),
    (5, ("", "; write x")),
];

impl Prober<'_> {
    pub(super) fn find_first_value(&mut self) -> Result<(), Obstacle> {
        let mut assignments: Vec<_> = self.assignments().in_order().collect();
        // Silence says nothing of a command that is also silent about nonsense, so a value has to show the way.
        if self.printed("x := := ) 1\n", "\n").is_some_and(|printed| printed.trim().is_empty())
            && let Some(first) = assignments.iter().position(|guess| self.shows_plainly(guess))
        {
            assignments[..=first].rotate_right(1);
        }
        for assigning in assignments {
            if self.printed(&assigning.write("x := 4321"), "\n").is_none() {
                continue;
            }
            for guess in sequences(assigning).in_order() {
                if self.answers.len() > MOST_RUNS {
                    return Err(Obstacle::NoValue);
                }
                if self.printed(&guess.write(COPY), "\n").is_some()
                    && let Some(showing) = self.showing(guess)
                    && self.adopt_sum(showing)
                {
                    return Ok(());
                }
            }
        }
        Err(Obstacle::NoValue)
    }

    /// Whether it shows a value as a state, or by `print` or `write`.
    fn shows_plainly(&mut self, guess: &Guess) -> bool {
        let mut writing = guess.clone();
        writing.profile.notation.respell("print", "write");
        let texts =
            [guess.write("x := 4321"), guess.write_showing("x := 4321"), writing.write_showing("x := 4321")];
        texts.iter().any(|text| self.printed(text, "\n").is_some_and(|printed| printed.contains("4321")))
    }

    fn assignments(&self) -> Candidates {
        let notation = &self.known.profile.notation;
        let mut wrappers = vec![(0, None)];
        if notation.prefix.is_none() && notation.suffix.is_none() {
            wrappers.extend(WRAPPERS.map(|(cost, wrapper)| (cost, Some(wrapper))));
        }
        let names = [(0, None), (3, Some(NameKind::Capital)), (4, Some(NameKind::Numbered))];
        let candidates = self
            .candidates()
            .vary(&[(0, ":="), (1, "="), (3, "<-"), (5, "←")], |guess, sign| {
                guess.profile.notation.respell(":=", sign)
            })
            .toggling(Habit::Terminators, 1)
            .toggling(Habit::Spaced, 4)
            .vary(&names, |guess, kind| guess.profile.names = Vec::from_iter(kind))
            .vary(&wrappers, |guess, wrapper| {
                if let Some((prefix, suffix)) = wrapper {
                    let notation = &mut guess.profile.notation;
                    (notation.prefix, notation.suffix) =
                        ((!prefix.is_empty()).then(|| prefix.into()), Some(suffix.into()));
                }
            });
        Candidates(candidates.0.into_iter().filter(|&(cost, _)| cost <= 6).collect())
    }

    /// Plain output is preferred, since only then is `print` itself tested.
    fn showing(&mut self, guess: Guess) -> Option<Guess> {
        let silent = |printed_as| {
            let mut silent = guess.clone();
            silent.profile.printed_as = printed_as;
            silent.profile.lacks.push(Feature::Print);
            silent
        };
        let given = guess.profile.printed_as;
        let mut shows = |guess: &Guess| self.value(guess, COPY, "").is_some_and(|value| value == "4321");
        if guess.profile.notation.suffix_prints() {
            return [given, PrintedAs::Numbers].map(silent).into_iter().find(shows);
        }
        let by_state =
            Some(silent(PrintedAs::State)).filter(|guess| given != PrintedAs::Numbers && shows(guess));
        if given == PrintedAs::State {
            return by_state;
        }
        let words = &PRINT_WORDS[..if by_state.is_some() { 3 } else { PRINT_WORDS.len() }];
        let candidates = Candidates(vec![(0, guess)])
            .spelling("print", words)
            .toggling(Habit::IoParentheses, 1)
            .toggling(Habit::UpperCase, 6);
        let wanted = ["4321", "17", "4321"];
        let mut unusual = None;
        for mut guess in candidates.in_order() {
            let text = guess.write(&format!("{COPY}; print x; print 17; print y"));
            let Some(printed) = self.printed(&text, "\n") else { continue };
            if lines(&printed) == wanted {
                return Some(guess);
            } else if printed.trim_end() == wanted.concat() {
                guess.profile.dialect.print = Printing::Raw;
                unusual.get_or_insert(guess);
            } else if numbers(super::after_echo(&text, &printed)) == wanted {
                guess.profile.printed_as = PrintedAs::Numbers;
                unusual.get_or_insert(guess);
            }
        }
        unusual.or(by_state)
    }

    fn adopt_sum(&mut self, guess: Guess) -> bool {
        let candidates =
            Candidates(vec![(0, guess)]).toggling(Habit::FullParentheses, 1).toggling(Habit::Spaced, 2);
        self.adopt_right(candidates, "y := 3; x := y + 4", 7)
    }

    /// A lexer that cannot take `x:=y` splits at white space. One that only trips over `y-1` has a bug.
    pub(super) fn find_spacing(&mut self) {
        let mut tight = self.known.clone();
        tight.profile.notation.set(Habit::Tight, true);
        let text = "y := 7; x := y";
        if self.value(&tight, text, "").is_none_or(|value| value != "7") {
            let mut spaced = self.known.clone();
            spaced.profile.notation.set(Habit::Spaced, true);
            if self.fit(&spaced, text, 7) == Fit::Right {
                self.known = spaced;
            }
        }
    }
}

fn sequences(guess: Guess) -> Candidates {
    let has_terminators = guess.profile.notation.has(Habit::Terminators);
    let options: &[(u32, &[Habit])] = if has_terminators {
        &[(0, &[]), (1, &[Habit::AllTerminators, Habit::OneLine])]
    } else {
        &[(0, &[]), (1, &[Habit::NoSemicolons]), (1, &[Habit::OneLine])]
    };
    let candidates = Candidates(vec![(0, guess)]).vary(options, |guess, habits| {
        let notation = &mut guess.profile.notation;
        if !habits.is_empty() {
            notation.set(Habit::Terminators, false);
        }
        notation.habits.extend(habits);
    });
    candidates.toggling(Habit::Spaced, 2)
}
