//! The derivation tree of a whole run, by the natural rules.

use std::io::{self, Write};

use mentre_outcome::{Language, Status};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Context, Derivation, Judgement, JudgementForm, Yield};

use super::inspector::Inspector;
use super::sides::{Sides, evaluated, phrase_of};
use super::{NO_RULE, SHORT_STATE, draw, side_condition, truth};
use crate::blanks::VALUE_GAP;
use crate::ending::explanation;
use crate::line::Line;
use crate::notation::{Notation, under};
use crate::tree::{self, Inference, Subtree};
use crate::{Blanks, PageFormat, Subject};

pub fn write(
    out: &mut dyn Write,
    format: PageFormat,
    subject: Subject,
    derivation: &Derivation,
    blanks: Blanks,
) -> io::Result<()> {
    let (parts, legend, inspector) = plainest_layout(format, subject, derivation, blanks);
    let mut page = format.open(out, "Derivation", subject.source.name())?;
    inspector.write(&mut *page)?;
    draw(&mut *page, &parts, &legend)?;
    let outcome = &derivation.outcome;
    if !outcome.output.is_empty() {
        page.paragraph(&Line::sentence("Output: {}", [blanks.state(|| Line::output(&outcome.output))]))?;
    }
    if outcome.status != Status::Done {
        let why = (!blanks.hides_configurations()).then(|| explanation(subject, &outcome.status, None));
        page.paragraph(&Line::prose("The tree cannot be completed. ").then(why.unwrap_or_default()))?;
    }
    page.finish()
}

/// Names nothing if the tree fits whole that way, then only states, and else phrases too.
fn plainest_layout<'s>(
    format: PageFormat,
    subject: Subject<'s>,
    derivation: &Derivation,
    blanks: Blanks,
) -> (Vec<Subtree>, Vec<Line>, Inspector<'s>) {
    const MOST_IN_ONE_PART: usize = 64;
    let (width, judgements) = (format.width(), &derivation.judgements);
    let layout = |longest_state, budget| {
        let notation = Notation::new(subject.code, format.alphabet(), width);
        let states = judgements
            .iter()
            .flat_map(|it| [&it.before].into_iter().chain(it.after.as_ref().map(|after| &after.1)));
        let mut shown = states.take(if blanks.states { 1 } else { usize::MAX });
        let names_states = shown.any(|state| notation.width(&notation.state(state, state)) > longest_state);
        let mut composer = InferenceComposer {
            sides: Sides { notation, names_states, longest_value: width / 5 },
            inspector: Inspector::new(subject, format, blanks),
            blanks,
            budget,
            width,
        };
        let parts = tree::cut(composer.inferences(judgements), format);
        (parts, composer.sides.notation.take_legend(), composer.inspector)
    };
    let generous = [(width / 4, width), (SHORT_STATE, width), (0, width)]
        .into_iter()
        .filter(|_| judgements.len() <= MOST_IN_ONE_PART);
    generous
        .map(|(longest_state, budget)| layout(longest_state, budget))
        .find(|(parts, ..)| parts.len() == 1)
        .unwrap_or_else(|| layout(0, width * 3 / 10))
}

struct InferenceComposer<'s> {
    sides: Sides<'s>,
    inspector: Inspector<'s>,
    blanks: Blanks,
    /// A phrase may take this many columns.
    budget: usize,
    width: usize,
}

/// How a judgement of the reference is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// As it is.
    Whole,
    /// It is about Dᵥ alone, since the book's rule for a block takes the routines on the side, by updateₚ.
    Variables,
    /// It is about routines that are taken on the side, and is not drawn.
    Omitted,
}

impl InferenceComposer<'_> {
    fn inferences(&mut self, judgements: &[Judgement]) -> Vec<Inference> {
        if !self.blanks.states {
            self.sides.name_in_order(judgements);
        }
        let code = self.sides.notation.code;
        let (mut roles, mut conditions, mut inferences) =
            (vec![Role::Omitted; judgements.len()], Vec::new(), Vec::new());
        roles[0] = Role::Whole;
        for (index, judgement) in judgements.iter().enumerate() {
            let (role, phrase) = (roles[index], phrase_of(judgement));
            if role == Role::Omitted {
                inferences.push(Inference::default());
                continue;
            }
            let has_no_variable = role == Role::Variables && code.declares_routine(phrase) != Some(false);
            let (rule, mut premises) = if has_no_variable {
                (Some("NOVAR"), Vec::new())
            } else {
                (judgement.rule, judgement.premises.clone())
            };
            for &premise in &premises {
                roles[premise] = match (judgement.subject, judgements[premise].subject) {
                    (Term::Declarations(_), Term::Declarations(_)) => role,
                    (_, Term::Declarations(first))
                        if code.language == Language::While && code.has_variables_first(first) =>
                    {
                        Role::Variables
                    }
                    _ => Role::Whole,
                };
            }
            let subject = match role {
                Role::Variables => (!has_no_variable).then_some(Term::Group(phrase)),
                Role::Whole | Role::Omitted => Some(judgement.subject),
            };
            let conclusion = self.judgement(judgement, subject, role, index == 0);
            if let Some(condition) = self.condition(judgement) {
                premises.insert(0, judgements.len() + conditions.len());
                conditions.push(Inference { conclusion: condition, ..Inference::default() });
            }
            let focus = self.inspector.focus(
                &self.sides.notation,
                code.start(phrase),
                judgement.contexts[0].as_ref(),
            );
            inferences.push(Inference {
                conclusion,
                rule: Some(self.blanks.rule(rule.unwrap_or(NO_RULE))),
                premises,
                focus,
            });
        }
        inferences.extend(conditions);
        inferences
    }

    fn condition(&mut self, judgement: &Judgement) -> Option<Line> {
        let ((condition, holds), blanks) = (judgement.condition?, self.blanks);
        let budget = self.budget.min(self.width / 2);
        let condition = blanks.term(|| self.sides.notation.phrase(Term::Phrase(condition), budget));
        let state = blanks.state(|| self.sides.state_of_expressions(judgement));
        let holds = if blanks.hides_conditions() { Line::blank(VALUE_GAP) } else { truth(holds) };
        Some(side_condition(condition, state, holds))
    }

    /// Without a `subject` it is about ε.
    fn judgement(&mut self, judgement: &Judgement, subject: Option<Term>, role: Role, is_root: bool) -> Line {
        const PUNCTUATION_AND_RULE: usize = 26;
        let (code, blanks) =
            (self.sides.notation.code, if is_root { Blanks::default() } else { self.blanks });
        let is_declaration = matches!(judgement.subject, Term::Declarations(_));
        let environments = self.environments(judgement.contexts[0].as_ref(), role, blanks);
        let (before, result) = (blanks.state(|| self.sides.before(judgement)), self.result(judgement, role));
        let taken: usize =
            environments.iter().chain([&before, &result]).map(|it| self.sides.notation.width(it)).sum();
        let budget = self.budget.min(self.width.saturating_sub(taken + PUNCTUATION_AND_RULE));
        let phrase =
            blanks.term(|| subject.map_or(Line::of("ε", []), |it| self.sides.notation.phrase(it, budget)));
        match code.language {
            Language::While if is_declaration => {
                let left = Line::joined([phrase].into_iter().chain(environments).chain([before]), ", ");
                Line::of("⟨_⟩ →ᴅ _", [left, result])
            }
            Language::While if code.expression.is_some() => {
                Line::of("_ = _", [evaluated(code, phrase_of(judgement), phrase, before), result])
            }
            Language::While => under(environments, Line::of("⟨_, _⟩ → _", [phrase, before, result])),
            Language::Nat | Language::L1 => Line::of("⟨_, _⟩ ⇓ _", [phrase, before, result]),
            Language::Lw | Language::Small => {
                Line::of("_ = _", [Sides::applied(phrase, environments, before), result])
            }
        }
    }

    fn environments(&mut self, context: Option<&Context>, role: Role, blanks: Blanks) -> Vec<Line> {
        let notation = &mut self.sides.notation;
        match context {
            Some(_) if role == Role::Variables && notation.form != JudgementForm::Stores => Vec::new(),
            Some(_) if blanks.states => vec![Line::blank(2 * VALUE_GAP)],
            Some(context) if role == Role::Variables => vec![notation.variables(context)],
            Some(context) => notation.environments(context),
            None => Vec::new(),
        }
    }

    fn result(&mut self, judgement: &Judgement, role: Role) -> Line {
        self.blanks.state(|| {
            let Some((answer, _)) = &judgement.after else { return Line::of("?", []) };
            let after = self.sides.after(judgement).expect("it has ended");
            if let (Term::Declarations(_), Yield::Nothing) = (judgement.subject, answer) {
                let environments = self.environments(judgement.contexts[1].as_ref(), role, Blanks::default());
                return Line::tuple([environments, vec![after]].concat());
            }
            let answer = self.sides.answer(answer);
            self.sides.result(answer, after)
        })
    }
}
