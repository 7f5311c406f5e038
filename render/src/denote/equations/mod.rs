//! The meaning of a program at its start state, unfolded equation by equation.
//!
//! An equation applies the meanings of a phrase's parts just where its natural rule has premises. So the calculation
//! is read off the derivation: a premise whose result is that of the whole goes on in the same chain of equations,
//! and any other is worked out on the side.

mod declarations;
mod operations;
mod statements;

use std::io::{self, Write};

use mentre_outcome::{Language, Status};
use mentre_semantics_ref::phrase::{Code, Id, Phrase};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Derivation, Judgement, Yield};
use serde_json::{Value, json};

use crate::alphabet::Alphabet;
use crate::blanks::TERM_GAP;
use crate::derive::inspector::Inspector;
use crate::derive::sides::{Sides, evaluated, phrase_of};
use crate::derive::{side_condition, truth};
use crate::ending::explanation;
use crate::line::Line;
use crate::notation::Notation;
use crate::page::Equation;
use crate::{Blanks, PageFormat, Subject};

/// A sheet is made only of an expression, whose later lines are all blank unless just the rules are hidden.
pub fn write(
    out: &mut dyn Write,
    format: PageFormat,
    subject: Subject,
    derivation: &Derivation,
    blanks: Blanks,
) -> io::Result<()> {
    let mut calculation = Calculation::new(format, subject, derivation, blanks);
    let equations = calculation.unfold();
    let mut page = format.open(out, "Equations", subject.source.name())?;
    calculation.inspector.write(&mut *page)?;
    equations.iter().try_for_each(|equation| page.equation(equation))?;
    page.legend(&calculation.sides.notation.take_legend())?;
    let outcome = &derivation.outcome;
    if !outcome.output.is_empty() {
        page.paragraph(&Line::sentence("Output: {}", [Line::output(&outcome.output)]))?;
    }
    if outcome.status != Status::Done && !blanks.hides_configurations() {
        page.paragraph(&explanation(subject, &outcome.status, None))?;
    }
    page.finish()
}

/// Writes the outcome as `run --json` does, with the lines of the calculation and the definitions of their names.
pub fn write_json(out: &mut dyn Write, subject: Subject, derivation: &Derivation) -> io::Result<()> {
    let format = PageFormat::Text { width: PageFormat::Html.width(), ascii: false, colour: false };
    let mut calculation = Calculation::new(format, subject, derivation, Blanks::default());
    let text = |line: &Line| Alphabet::Unicode.text(&line.0);
    let equation = |Equation { depth, continues, formula, name, .. }: &Equation| json!({"depth": depth, "continues": continues, "formula": text(formula), "equation": name});
    let mut object = derivation.outcome.to_json(|at| subject.source.line_column(at));
    object.insert("equations".into(), calculation.unfold().iter().map(equation).collect());
    object.insert("names".into(), calculation.sides.notation.take_legend().iter().map(text).collect());
    writeln!(out, "{}", Value::from(object))
}

struct Calculation<'s> {
    code: &'s Code,
    judgements: &'s [Judgement],
    sides: Sides<'s>,
    inspector: Inspector<'s>,
    blanks: Blanks,
    /// A phrase alone on its line may take this many columns.
    budget: usize,
    /// This is ⊥ for a run that is stuck, and ? for one that is out of fuel.
    no_result: &'static str,
}

/// One piece of the calculation of a judgement.
enum Piece {
    /// The chain goes on with this formula, by the equation of that name.
    Equals(Line, Option<&'static str>),
    /// A line on the side. It starts a chain unless it `continues` one.
    Remark { formula: Line, continues: bool, name: Option<&'static str> },
    /// This judgement is worked out on the side.
    Aside(usize),
    /// The chain has come to the left side of this judgement, and goes on with its equations.
    GoOn(usize),
    /// The chain has come to FIX F at the start of this round of a loop.
    Round(usize),
}

impl<'s> Calculation<'s> {
    fn new(format: PageFormat, subject: Subject<'s>, derivation: &'s Derivation, blanks: Blanks) -> Self {
        let mut notation = Notation::new(subject.code, format.alphabet(), format.width());
        notation.has_meanings = subject.code.language == Language::While;
        Self {
            code: subject.code,
            judgements: &derivation.judgements,
            sides: Sides { notation, names_states: true, longest_value: format.width() / 3 },
            inspector: Inspector::new(subject, format, blanks),
            blanks,
            budget: format.width() / 2,
            no_result: if matches!(derivation.outcome.status, Status::Stuck(_)) { "⊥" } else { "?" },
        }
    }

    fn unfold(&mut self) -> Vec<Equation> {
        self.sides.name_in_order(self.judgements);
        let whole = self.left_side(0);
        let mut equations = vec![self.equation(0, 0, false, None, whole)];
        let question = self.blanks.hides_configurations().then(|| self.sides.notation.take_legend());
        let mut waiting = vec![(Piece::GoOn(0), 0, 0)];
        while let Some((piece, owner, depth)) = waiting.pop() {
            let (owner, depth, pieces) = match piece {
                Piece::Equals(formula, name) => {
                    equations.push(self.equation(owner, depth, true, name, formula));
                    continue;
                }
                Piece::Remark { formula, continues, name } => {
                    equations.push(self.equation(owner, depth + 1, continues, name, formula));
                    continue;
                }
                Piece::Aside(index) => {
                    let left = self.left_side(index);
                    let mut pieces = self.pieces(index, false);
                    // A calculation of one step takes one line.
                    let (formula, name) = match &mut pieces[..] {
                        [Piece::Equals(right, name)] => {
                            let line = (Line::of("_ = _", [left, std::mem::take(right)]), *name);
                            pieces.clear();
                            line
                        }
                        _ => (left, None),
                    };
                    equations.push(self.equation(index, depth + 1, false, name, formula));
                    (index, depth + 1, pieces)
                }
                Piece::GoOn(index) => (index, depth, self.pieces(index, false)),
                Piece::Round(index) => (index, depth, self.pieces(index, true)),
            };
            waiting.extend(pieces.into_iter().rev().map(|piece| (piece, owner, depth)));
        }
        if let Some(question) = question {
            equations[1..].iter_mut().for_each(|equation| equation.formula = Line::blank(2 * TERM_GAP));
            self.sides.notation.replace_legend(question);
        }
        equations
    }

    fn equation(
        &mut self,
        owner: usize,
        depth: usize,
        continues: bool,
        name: Option<&'static str>,
        formula: Line,
    ) -> Equation {
        let judgement = &self.judgements[owner];
        let at = self.code.start(phrase_of(judgement));
        let focus = self.inspector.focus(&self.sides.notation, at, judgement.contexts[0].as_ref());
        Equation { depth, continues, formula, name: name.map(|name| self.blanks.rule(name)), focus }
    }

    /// What follows the left side of a judgement, or in a later round of a loop its FIX F.
    fn pieces(&mut self, index: usize, is_later_round: bool) -> Vec<Piece> {
        let judgement = &self.judgements[index];
        if self.is_pure_expression(judgement) {
            return self.operation(index);
        }
        let (formulas, name) = self.right_sides(index, is_later_round);
        let mut pieces: Vec<Piece> =
            formulas.into_iter().map(|formula| Piece::Equals(formula, None)).collect();
        if let Some((condition, holds)) = judgement.condition {
            let (condition, state) =
                (self.phrase(condition, self.budget), self.sides.state_of_expressions(judgement));
            let formula = side_condition(condition, state, truth(holds));
            pieces.push(Piece::Remark { formula, continues: false, name: None });
        }
        let last = judgement.premises.last().copied().filter(|&last| self.gives_the_result(judgement, last));
        for &premise in judgement.premises.iter().filter(|&&premise| Some(premise) != last) {
            match self.judgements[premise].subject {
                Term::Declarations(_) if self.code.language == Language::While => {
                    pieces.extend(self.updates(premise))
                }
                _ => pieces.push(Piece::Aside(premise)),
            }
        }
        match last {
            Some(next)
                if self.has_functions()
                    && self.judgements[next].subject == judgement.subject
                    && self.is_loop(next) =>
            {
                pieces.extend([Piece::Equals(self.fixed_point(next), None), Piece::Round(next)]);
            }
            Some(next) => pieces.extend([Piece::Equals(self.left_side(next), None), Piece::GoOn(next)]),
            None => {
                pieces.extend(self.restored(index).map(|formula| Piece::Equals(formula, None)));
                pieces.push(Piece::Equals(self.result(index), None));
            }
        }
        name_first(pieces, name)
    }

    /// Whether the last premise is about what a phrase ends with, and has the same result.
    fn gives_the_result(&self, judgement: &Judgement, last: usize) -> bool {
        let premise = &self.judgements[last];
        let part = phrase_of(premise);
        let is_last_part = match (judgement.subject, &self.code[phrase_of(judgement)]) {
            (Term::Declarations(_), _) => matches!(premise.subject, Term::Declarations(_)),
            (_, Phrase::Sequence { second, .. } | Phrase::Round { second, .. }) => part == *second,
            (_, Phrase::While { next: rest, .. } | Phrase::Declare { rest, .. }) => part == *rest,
            (_, Phrase::If { condition, .. }) => part != *condition,
            (_, Phrase::Call { arguments, .. }) => !arguments.contains(&part),
            (_, Phrase::Block(_)) => matches!(premise.subject, Term::Phrase(_)),
            (_, Phrase::Labels { .. }) => judgement.premises.len() == 1,
            (_, other) => {
                matches!(
                    other,
                    Phrase::Repeat { .. } | Phrase::Labelled { .. } | Phrase::Variable(_) | Phrase::Target(_)
                )
            }
        };
        let answer = |it: &Judgement| it.after.as_ref().map(|after| after.0.clone());
        let has_same_result = match [judgement, premise].map(|it| self.sides.stores(&it.contexts[1])) {
            [Some(own), Some(other)] => own.store == other.store && answer(judgement) == answer(premise),
            _ => judgement.after == premise.after,
        };
        is_last_part && has_same_result
    }

    /// 𝒮⟦S⟧ eᵥ eₚ sto, and its like for each language and kind of phrase.
    fn left_side(&mut self, index: usize) -> Line {
        let (judgement, budget) = (&self.judgements[index], self.budget);
        let (id, before) = (phrase_of(judgement), self.sides.before(judgement));
        if self.is_pure_expression(judgement) {
            return evaluated(self.code, id, self.phrase(id, budget), before);
        }
        if self.has_functions() {
            return Line::of("_ _", [self.meaning(id, judgement, budget), before]);
        }
        Sides::applied(
            self.sides.notation.phrase(judgement.subject, budget),
            self.sides.environments(judgement),
            before,
        )
    }

    /// 𝒮⟦S⟧ with the environments of a judgement.
    fn meaning(&mut self, id: Id, judgement: &Judgement, budget: usize) -> Line {
        let function =
            Line::of(if self.code[id].is_expression() { "ℰ⟦_⟧" } else { "𝒮⟦_⟧" }, [self.phrase(id, budget)]);
        Line::joined([function].into_iter().chain(self.sides.environments(judgement)), " ")
    }

    fn result(&mut self, index: usize) -> Line {
        let judgement = &self.judgements[index];
        let Some(((answer, _), after)) = judgement.after.as_ref().zip(self.sides.after(judgement)) else {
            return Line::of(self.no_result, []);
        };
        if let (Term::Declarations(_), Yield::Nothing, Some(context)) =
            (judgement.subject, answer, &judgement.contexts[1])
        {
            return Line::tuple(vec![self.sides.notation.variables(context), after]);
        }
        let answer = self.sides.answer(answer);
        self.sides.result(answer, after)
    }

    fn phrase(&mut self, id: Id, budget: usize) -> Line {
        self.sides.notation.phrase(Term::Phrase(id), budget)
    }

    /// Whether statements denote functions that equations compose. The other languages give theirs by rules.
    fn has_functions(&self) -> bool {
        matches!(self.code.language, Language::While | Language::Nat)
    }

    fn is_pure_expression(&self, judgement: &Judgement) -> bool {
        let is_expression = self.code.expression.is_some() || self.code[phrase_of(judgement)].is_expression();
        self.sides.has_pure_expressions() && is_expression
    }

    fn is_loop(&self, index: usize) -> bool {
        matches!(self.code[phrase_of(&self.judgements[index])], Phrase::While { .. })
    }
}

/// Puts the name of an equation at the first line that it leads to.
fn name_first(mut pieces: Vec<Piece>, name: Option<&'static str>) -> Vec<Piece> {
    if let Some(Piece::Equals(_, own)) = pieces.iter_mut().find(|piece| matches!(piece, Piece::Equals(..))) {
        *own = name;
    }
    pieces
}
