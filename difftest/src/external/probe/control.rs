//! Loops and conditionals: their words, their brackets, and where their bodies end.

use mentre_syntax::Bodies;

use super::{Candidates, Guess, Obstacle, Prober};
use crate::external::{Habit, Notation};
use crate::vocabulary::Feature;

/// The counter comes first in the body, so that the loop ends wherever the body is taken to end.
const LOOP: &str = "x := 0; y := 0; while TEST do (y := y + 1; x := x + 5)";
const CONDITIONALS: &str = "x := 0; y := 0; if TEST then (x := x + 1; y := 3) else (x := x + 20; y := 3); \
    if TEST then (x := x + 300; y := 0) else (x := x + 4; y := 0)";
const SHORT_CONDITIONALS: &str =
    "x := 0; y := 0; if TEST then (x := x + 5; y := 3); if TEST then (x := x + 300; y := 0)";

/// The bodies with the word that closes a loop, the word after the condition, and whether that is in parentheses.
type LoopForm = (Bodies, &'static str, &'static str, bool);
/// A condition, and one sign of it that is spelled otherwise.
type Test = (&'static str, (&'static str, &'static str));

const TESTS: [(u32, Test); 8] = [
    (0, ("y < 3", ("<", "<"))),
    (2, ("y <= 2", ("<=", "<="))),
    (4, ("3 > y", (">", ">"))),
    (5, ("y != 3", ("!=", "!="))),
    (6, ("y <= 2", ("<=", "≤"))),
    (7, ("not (y = 3)", ("not", "not"))),
    (7, ("y != 3", ("!=", "<>"))),
    (8, ("not (y = 3)", ("not", "!"))),
];

fn loop_forms() -> Vec<(u32, LoopForm)> {
    let closed = [
        (0, Bodies::Parentheses, "od"),
        (1, Bodies::OdFi, "od"),
        (1, Bodies::End, "od"),
        (1, Bodies::Done, "od"),
        (1, Bodies::BeginEnd, "od"),
        (2, Bodies::EndWords, "od"),
        (2, Bodies::OdFi, "end while"),
        (4, Bodies::OdFi, "wend"),
        (4, Bodies::OdFi, "enddo"),
    ];
    let headers = [(0, "do", false), (2, "do", true), (2, "", false), (3, "", true)];
    let mut forms = Vec::new();
    for (cost, bodies, closer) in closed {
        forms.extend(
            headers.map(|(extra, word, is_enclosed)| (cost + extra, (bodies, closer, word, is_enclosed))),
        );
    }
    forms.extend(headers.map(|(_, word, is_enclosed)| (1, (Bodies::Braces, "od", word, is_enclosed))));
    forms.extend(
        [(2, ":"), (3, "do"), (4, "")].map(|(cost, word)| (cost, (Bodies::Layout, "od", word, false))),
    );
    forms.push((4, (Bodies::OdFi, "end loop", "loop", false)));
    forms
}

impl Guess {
    fn set_bodies(&mut self, bodies: Bodies) {
        self.profile.notation.bodies = Some(bodies).filter(|&it| it != Bodies::default());
    }

    fn spelling_of<'g>(&'g self, ours: &'g str) -> &'g str {
        self.profile.notation.spell.iter().find(|pair| pair.0 == ours).map_or(ours, |pair| &pair.1)
    }
}

impl Candidates {
    /// A single statement shows neither whether a body's last one needs a `;`, nor whether a closed body does.
    fn with_separators_like(self, known: &Notation) -> Self {
        const SEPARATORS: [Habit; 3] = [Habit::Terminators, Habit::AllTerminators, Habit::NoSemicolons];
        let [terminators, all, none] = SEPARATORS.map(Some);
        let options: &[_] = match SEPARATORS.into_iter().find(|&habit| known.has(habit)) {
            None => &[(0, None), (3, terminators), (3, all), (4, none)],
            Some(Habit::Terminators) => &[(0, None), (1, all)],
            Some(_) => &[(0, None)],
        };
        self.vary(options, |guess, chosen| {
            if chosen.is_some() {
                SEPARATORS.iter().for_each(|&habit| guess.profile.notation.set(habit, chosen == Some(habit)));
            }
        })
    }
}

impl Prober<'_> {
    pub(super) fn find_loop(&mut self) -> Result<(), Obstacle> {
        let has_keyword = self.has(Feature::Print);
        let mut candidates = self
            .candidates()
            .vary(&loop_forms(), |guess, (bodies, closer, word, is_enclosed)| {
                guess.set_bodies(bodies);
                let notation = &mut guess.profile.notation;
                notation.respell("od", closer);
                notation.respell("do", word);
                notation.set(Habit::ConditionParentheses, is_enclosed);
                notation.set(Habit::AlwaysBrackets, true);
            })
            .vary(&TESTS, |guess, (test, (ours, theirs))| {
                guess.test = test;
                guess.profile.notation.respell(ours, theirs);
            })
            .with_separators_like(&self.known.profile.notation)
            .toggling(Habit::EnclosedStatements, 4)
            .toggling(Habit::UpperCase, if has_keyword { 8 } else { 2 });
        if self.known.profile.notation.has(Habit::FullParentheses) {
            candidates = candidates.toggling(Habit::BareComparisons, 1);
        }
        // One spelling may be misread in silence, so the search goes on for long after a wrong result.
        if self.adopt_accepted(candidates, LOOP, 15, 150) {
            Ok(())
        } else {
            Err(Obstacle::NoLoop(self.known.write_showing(LOOP)))
        }
    }

    pub(super) fn find_conditional(&mut self) {
        let has_else = self.adopt_accepted(self.conditionals(), CONDITIONALS, 5, 30);
        let short = if has_else { self.candidates() } else { self.conditionals() };
        if !self.adopt_accepted(short, SHORT_CONDITIONALS, 5, 30) {
            self.lack(&[Feature::ShortIf]);
        }
        if !has_else {
            self.lack(&[Feature::If]);
        }
        self.find_bare_bodies();
    }

    /// The forms of `if` that go with the loop that was found.
    fn conditionals(&self) -> Candidates {
        let bodies = self.known.profile.notation.bodies.unwrap_or_default();
        let loop_closer = match bodies {
            Bodies::OdFi => Some(self.known.spelling_of("od")),
            Bodies::Done => Some("done"),
            Bodies::End => Some("end"),
            Bodies::EndWords => Some("endwhile"),
            Bodies::Parentheses | Bodies::Braces | Bodies::BeginEnd | Bodies::Fi | Bodies::Layout => None,
        };
        let mut closers = vec![(0, None)];
        if loop_closer.is_some() || bodies == Bodies::Parentheses {
            closers.extend(["fi", "end", "endif", "end if", "done"].map(|word| (1, Some(word))));
        }
        let like_loop = match self.known.spelling_of("do") {
            word @ ("" | ":") => word,
            _ => "then",
        };
        self.candidates()
            .vary(&closers, |guess, closer| {
                let Some(closer) = closer else { return };
                guess.set_bodies(if loop_closer.is_some() { Bodies::OdFi } else { Bodies::Fi });
                guess.profile.notation.respell("od", loop_closer.unwrap_or("od"));
                guess.profile.notation.respell("fi", closer);
            })
            .vary(&[(0, like_loop), (1, "then"), (1, ""), (3, "do")], |guess, word| {
                guess.profile.notation.respell("then", word);
                guess.profile.notation.respell("else", if word == ":" { "else:" } else { "else" });
            })
            .toggling(Habit::ConditionParentheses, 2)
            .toggling(Habit::EnclosedStatements, 4)
    }

    /// Finds the fewest brackets that will do, with bodies of one statement, nests, and a chain of `else if`.
    fn find_bare_bodies(&mut self) {
        let mut program = "x := 0; y := 0; while TEST do y := y + 1; x := x + y; \
            y := 0; while TEST do while TEST do y := y + 1; x := x + y"
            .to_owned();
        if self.has(Feature::If) {
            program += "; if TEST then x := 100 else if TEST then x := 200 else x := x + 0; \
                y := 0; if TEST then x := x + 0 else x := 300";
        }
        let candidates = self
            .candidates()
            .vary(&[(0, false), (2, true)], |guess, is_on| {
                guess.profile.notation.set(Habit::AlwaysBrackets, is_on)
            })
            .vary(&[(0, false), (1, true)], |guess, is_greedy| guess.profile.dialect.greedy |= is_greedy);
        // With a bug in its loops no candidate is right, and those with brackets stay.
        self.adopt_right(candidates, &program, 6);
    }
}
