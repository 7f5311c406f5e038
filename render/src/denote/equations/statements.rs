//! The right sides of the equations for statements.

use mentre_outcome::Language;
use mentre_semantics_ref::phrase::{Id, Phrase};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Denotable, Judgement, JudgementForm, Yield};
use mentre_syntax::tree::Symbol;

use super::Calculation;
use crate::derive::sides::{evaluated, phrase_of};
use crate::line::{Line, Token};
use crate::notation::{location, value};

impl Calculation<'_> {
    /// Gives what an equation turns a judgement's left side into before any premise is needed, and its name.
    pub(super) fn right_sides(
        &mut self,
        index: usize,
        is_later_round: bool,
    ) -> (Vec<Line>, Option<&'static str>) {
        let (code, judgement) = (self.code, &self.judgements[index]);
        if !self.has_functions() {
            return (Vec::new(), judgement.rule);
        }
        let (id, before, budget) = (phrase_of(judgement), self.sides.before(judgement), self.budget / 3);
        let (formulas, name) = match code[id] {
            Phrase::Skip => (vec![Line::of("_ _", [Line::formula("id"), before])], "skip"),
            Phrase::Assign { target, value, .. } => {
                (self.assignment(judgement, target.symbol, value), "assign")
            }
            Phrase::Sequence { first, second, .. } => {
                let [first, second] = [first, second].map(|part| self.meaning(part, judgement, budget));
                (vec![Line::of("(_ ∘ _) _", [second, first, before])], "compose")
            }
            Phrase::Round { first, second } => {
                let [first, second] = [first, second].map(|part| self.meaning(part, judgement, budget));
                (vec![Line::of("(_ ▷ _) _", [first, second, before])], "compose")
            }
            Phrase::If { condition, then, otherwise, .. } => {
                let branches = [then, otherwise].map(|part| self.meaning(part, judgement, budget));
                (vec![Line::of("_ _", [self.conditional(condition, branches, judgement), before])], "cond")
            }
            Phrase::Assert { condition, .. } => {
                let branches = ["id", "⊥"].map(Line::formula);
                (vec![Line::of("_ _", [self.conditional(condition, branches, judgement), before])], "cond")
            }
            Phrase::While { step, .. } => {
                let fixed = Line::of("_ _", [Line::formula("FIX"), self.functional(judgement)]);
                let unfolded = Line::of("_ _", [self.round(judgement, fixed), before]);
                if is_later_round {
                    return (vec![unfolded], None);
                }
                (vec![self.fixed_point(index), unfolded], if step.is_some() { "fix-for" } else { "fix" })
            }
            Phrase::Call { is_expression: false, .. } => (Vec::from_iter(self.call(judgement)), "call"),
            ref other => (Vec::new(), name_of_equation(other)),
        };
        (formulas, Some(name))
    }

    /// (FIX F) s
    pub(super) fn fixed_point(&mut self, index: usize) -> Line {
        let judgement = &self.judgements[index];
        Line::of("(_ _) _", [Line::formula("FIX"), self.functional(judgement), self.sides.before(judgement)])
    }

    /// s″[DV(Dᵥ) ↦ s], where a block that has ended gives its variables their old values back.
    pub(super) fn restored(&mut self, index: usize) -> Option<Line> {
        let judgement = &self.judgements[index];
        let (Phrase::Block(declarations), Some((Yield::Nothing, _)), JudgementForm::Procedures) =
            (&self.code[phrase_of(judgement)], &judgement.after, self.sides.notation.form)
        else {
            return None;
        };
        let inside = self.sides.after(&self.judgements[*judgement.premises.last()?])?;
        let term =
            if self.code.has_variables_first(*declarations) { Term::Group } else { Term::Declarations };
        let declarations = self.sides.notation.phrase(term(*declarations), self.budget / 2);
        Some(Line::of(
            "_[_(_) ↦ _]",
            [inside, Line::formula("DV"), declarations, self.sides.before(judgement)],
        ))
    }

    /// s[x ↦ 𝒜⟦A⟧s], and the same with the value.
    fn assignment(&mut self, judgement: &Judgement, target: Symbol, expression: Id) -> Vec<Line> {
        if self.code.has_call(expression) {
            return Vec::new();
        }
        let (key, state) = (self.variable(judgement, target), self.sides.state_of_expressions(judgement));
        let unknown = evaluated(self.code, expression, self.phrase(expression, self.budget / 2), state);
        // In `nat` the value comes from a premise, which follows.
        let after = judgement
            .after
            .iter()
            .filter(|_| self.code.language == Language::While)
            .flat_map(|it| it.1.iter());
        let known = after
            .into_iter()
            .find(|entry| entry.0 == target)
            .map(|entry| value(&entry.1, self.code.language));
        let known = known.map(|known| self.sides.notation.fitted("v", known, self.sides.longest_value));
        let before = self.sides.before(judgement);
        let update = |new| before.clone().then(self.sides.notation.update(key.clone(), new));
        [unknown].into_iter().chain(known).map(update).collect()
    }

    /// A variable's location where there are stores, and else its name.
    pub(super) fn variable(&self, judgement: &Judgement, name: Symbol) -> Line {
        let context = self.sides.stores(&judgement.contexts[0]);
        match context.and_then(|context| context.variables.iter().find(|entry| entry.0 == name)) {
            Some((_, Denotable::Location(place))) => location(*place),
            _ => Token::name(self.code.name(name)).into(),
        }
    }

    /// cond(ℬ⟦B⟧, f, g)
    fn conditional(&mut self, condition: Id, [then, otherwise]: [Line; 2], judgement: &Judgement) -> Line {
        let test = if self.code.has_call(condition) {
            self.meaning(condition, judgement, self.budget / 3)
        } else {
            let variables =
                self.sides.stores(&judgement.contexts[0]).map(|it| self.sides.notation.variables(it));
            Line::joined(
                [Line::of("ℬ⟦_⟧", [self.phrase(condition, self.budget / 3)])].into_iter().chain(variables),
                " ",
            )
        };
        Line::of("_(_, _, _)", [Line::formula("cond"), test, then, otherwise])
    }

    /// Names the F of a loop in the environments of a judgement.
    fn functional(&mut self, judgement: &Judgement) -> Line {
        let definition = self.round(judgement, Line::formula("g"));
        self.sides.notation.function("F", Line::formula("g"), definition)
    }

    /// F g
    fn round(&mut self, judgement: &Judgement, g: Line) -> Line {
        let Phrase::While { condition, step, body, unfolded, .. } = self.code[phrase_of(judgement)] else {
            unreachable!("it is a loop")
        };
        let can_leave = matches!(self.code[unfolded], Phrase::If { then, .. } if matches!(self.code[then], Phrase::Round { .. }));
        let parts: Vec<Line> = [body]
            .into_iter()
            .chain(step)
            .map(|part| self.meaning(part, judgement, self.budget / 3))
            .collect();
        let again = match can_leave {
            true => Line::joined(parts.into_iter().chain([g]), " ▷ "),
            false => Line::joined([g].into_iter().chain(parts), " ∘ "),
        };
        self.conditional(condition, [again, Line::formula("id")], judgement)
    }

    /// g (𝒜⟦A⟧(sto ∘ eᵥ)) sto, unless an argument has a call in it or the call is stuck.
    fn call(&mut self, judgement: &Judgement) -> Option<Line> {
        let Phrase::Call { callee, arguments, .. } = &self.code[phrase_of(judgement)] else {
            unreachable!("it is a call")
        };
        let context = judgement.contexts[0].as_ref()?;
        let (_, denotable) = context.procedures.iter().find(|entry| entry.0 == callee.symbol)?;
        let &Denotable::Closure(number) = denotable else { unreachable!("it is a routine") };
        let closure = context.closure(number);
        if judgement.premises.is_empty() || arguments.iter().any(|&argument| self.code.has_call(argument)) {
            return None;
        }
        let mut parts = vec![self.sides.notation.denotable(denotable, context)];
        for (&parameter, &argument) in closure.routine?.parameters.iter().zip(arguments) {
            parts.push(match self.code[argument] {
                Phrase::Variable(name) if !self.code.passes_value(parameter) => {
                    self.variable(judgement, name.symbol)
                }
                _ => {
                    let (text, state) =
                        (self.phrase(argument, self.budget / 3), self.sides.state_of_expressions(judgement));
                    Line::of("(_)", [evaluated(self.code, argument, text, state)])
                }
            });
        }
        if closure.variables.is_none() && self.sides.notation.form == JudgementForm::Stores {
            parts.push(self.sides.notation.variables(context));
        }
        if closure.procedures.is_none() {
            parts.push(self.sides.notation.procedures(context));
        }
        parts.push(self.sides.before(judgement));
        Some(Line::joined(parts, " "))
    }
}

/// This is for the phrases whose equation leads straight to a premise or to the result.
fn name_of_equation(phrase: &Phrase) -> &'static str {
    match phrase {
        Phrase::Block(_) => "block",
        Phrase::Repeat { .. } => "fix",
        Phrase::AssignElement { .. } => "store",
        Phrase::Print(_) => "print",
        Phrase::Read { .. } => "read",
        Phrase::ReadElement { .. } => "read-at",
        Phrase::Abort { .. } => "abort",
        Phrase::Return(_) => "return",
        Phrase::Exit(exit) => exit.keyword(),
        Phrase::Call { .. } | Phrase::NoResult(_) => "apply",
        _ => "op",
    }
}
