//! updateᵥ and updateₚ, for the declarations of a block of `while`.

use mentre_semantics_ref::phrase::{Definition, Phrase};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Denotable, Judgement};

use super::{Calculation, Piece};
use crate::derive::sides::phrase_of;
use crate::line::{Line, Token};
use crate::notation::value;

impl Calculation<'_> {
    /// Has a chain for each group of variables and each group of routines, starting with the judgement at `index`.
    pub(super) fn updates(&mut self, mut index: usize) -> Vec<Piece> {
        let (code, judgements, mut pieces) = (self.code, self.judgements, Vec::new());
        let remark = |formula, continues, name| Piece::Remark { formula, continues, name };
        let mut is_in_chain = false;
        while let Phrase::Declare { name, definition, rest, .. } = &code[phrase_of(&judgements[index])] {
            let (judgement, is_routine) = (&judgements[index], matches!(definition, Definition::Routine(_)));
            let is_declaration =
                |&premise: &usize| matches!(judgements[premise].subject, Term::Declarations(_));
            let (next, calls): (Vec<usize>, Vec<usize>) =
                judgement.premises.iter().copied().partition(is_declaration);
            if !is_in_chain {
                pieces.extend(calls.into_iter().map(Piece::Aside));
                let (group, operands) = (self.group(Some(judgement)), self.operands(judgement, is_routine));
                pieces.push(remark(update(is_routine, group, operands), false, None));
            }
            let equation = Some(match definition {
                Definition::Routine(routine) if routine.is_function => "update-f",
                Definition::Routine(_) => "update-p",
                Definition::Variable { initialiser: None, .. } => "update-u",
                Definition::Variable { .. } | Definition::Constant(_) => "update-v",
            });
            let Some(&next) = next.first() else {
                pieces.push(remark(self.result(index), true, equation));
                break;
            };
            let (after, mut operands) = (&judgements[next], self.operands(judgement, is_routine));
            let context = after.contexts[0].as_ref().expect("the program declares something");
            let key = Line::from(Token::name(code.name(name.symbol)));
            let bindings = if is_routine { &context.procedures } else { &context.variables };
            let (_, denotable) =
                bindings.iter().find(|entry| entry.0 == name.symbol).expect("it has been declared");
            let notation = &mut self.sides.notation;
            let mut additions = Vec::new();
            let denoted = notation.denotable(denotable, context);
            if let &Denotable::Location(place) = denotable {
                let known =
                    context.content(place).map_or(Line::of("⊥", []), |known| value(&known, code.language));
                let known = notation.fitted("v", known, self.sides.longest_value);
                match operands.len() {
                    1 => additions.push(notation.update(key, known)),
                    _ => additions
                        .extend([notation.update(key, denoted.clone()), notation.update(denoted, known)]),
                }
            } else {
                additions.push(notation.update(key, denoted));
            }
            for (operand, addition) in operands.iter_mut().rev().zip(additions.into_iter().rev()) {
                operand.0.extend(addition.0);
            }
            let has_more = code.declares_routine(*rest) == Some(is_routine);
            let group = self.group(has_more.then_some(after));
            pieces.push(remark(update(is_routine, group, operands), true, equation));
            // The call in an initialiser is worked out between two chains.
            is_in_chain = has_more && after.premises.iter().all(is_declaration);
            if !has_more {
                let mut results = self.operands(after, is_routine);
                let results = if is_routine { results.split_off(results.len() - 1) } else { results };
                pieces.push(remark(Line::tuple(results), true, None));
            }
            index = next;
        }
        pieces
    }

    /// The declarations of one kind that a judgement starts with, or ε.
    fn group(&mut self, judgement: Option<&Judgement>) -> Line {
        judgement.map_or(Line::of("ε", []), |it| {
            self.sides.notation.phrase(Term::Group(phrase_of(it)), self.budget * 2 / 3)
        })
    }

    /// updateₚ takes the environments, and updateᵥ the state, or else eᵥ and the store.
    fn operands(&mut self, judgement: &Judgement, is_routine: bool) -> Vec<Line> {
        if is_routine {
            return self.sides.environments(judgement);
        }
        let variables =
            self.sides.stores(&judgement.contexts[0]).map(|context| self.sides.notation.variables(context));
        variables.into_iter().chain([self.sides.before(judgement)]).collect()
    }
}

fn update(is_routine: bool, group: Line, operands: Vec<Line>) -> Line {
    let function = Line::formula(if is_routine { "updateₚ" } else { "updateᵥ" });
    if is_routine || operands.len() == 1 {
        Line::of("_⟦_⟧ _", [function, group, Line::joined(operands, " ")])
    } else {
        Line::of("_⟦_⟧_", [function, group, Line::tuple(operands)])
    }
}
