//! The derivation of one small step.

use std::io::{self, Write};

use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Context, JudgementForm, Transition, Valuation};

use super::inspector::Inspector;
use super::{SHORT_STATE, draw, expression_state, side_condition, truth};
use crate::blanks::{STATE_GAP, VALUE_GAP};
use crate::line::{Highlight, Line, counted};
use crate::notation::{Notation, Writer, configuration, under};
use crate::tree::{self, Inference, Tree};
use crate::{Blanks, PageFormat, Subject};

/// The transition must have the environments of all its levels.
pub fn write(
    out: &mut dyn Write,
    format: PageFormat,
    subject: Subject,
    transition: &Transition,
    blanks: Blanks,
) -> io::Result<()> {
    const PUNCTUATION_AND_RULE: usize = 28;
    const ENVIRONMENTS: usize = 11;
    let mut notation = Notation::new(subject.code, format.alphabet(), format.width());
    let mut inspector = Inspector::new(subject, format, blanks);
    let room =
        format.width() - PUNCTUATION_AND_RULE - transition.contexts.as_ref().map_or(0, |_| ENVIRONMENTS);
    let (whole, mut writer) = (transition.conclusion(), notation.writer(&transition.terms));
    let terms_width = writer.width(whole.before) + whole.after.map_or(0, |after| writer.width(after));
    let longest = (room / 4).max(room.saturating_sub(terms_width)) / 2;
    let mut inferences = Vec::new();
    let mut judgement = StepJudgement { writer, transition, blanks, memories: Default::default() };
    for (index, level) in transition.levels.iter().enumerate() {
        let notation = &mut *judgement.writer.notation;
        let hidden = [blanks.states && index > 0, blanks.states];
        let whole = [0, 1].map(|side| match hidden[side] {
            true => Some(Line::blank(STATE_GAP)),
            false => whole_memory(notation, transition, index, side, longest),
        });
        judgement.memories = match whole {
            [Some(before), Some(after)] => [before, after],
            _ => [0, 1].map(|side| match hidden[side] {
                true => Line::blank(STATE_GAP),
                false => named_memory(notation, transition, index, side),
            }),
        };
        let room = room.saturating_sub(judgement.memories.iter().map(|memory| notation.width(memory)).sum());
        let budget = if terms_width <= room && !blanks.terms { room } else { room / 2 };
        let focus = inspector.focus(notation, transition.at, context(transition, index, 0));
        let conclusion = judgement.level(index, |writer, term| writer.within(term, budget));
        let has_premise = index + 1 < transition.levels.len() || level.condition.is_some();
        let premises = Vec::from_iter(has_premise.then_some(index + 1));
        inferences.push(Inference { conclusion, rule: Some(blanks.rule(level.rule)), premises, focus });
        if let Some(conclusion) = judgement.condition(index, |writer, term| writer.within(term, budget)) {
            inferences.push(Inference { conclusion, ..Inference::default() });
        }
    }
    judgement.writer.define_names();
    let mut page = format.open(out, "Derivation of a step", subject.source.name())?;
    inspector.write(&mut *page)?;
    draw(&mut *page, &tree::cut(inferences, format), &notation.take_legend())?;
    if let Some(printed) = &transition.printed {
        page.paragraph(&Line::sentence("The step prints {}.", [blanks.value(|| Line::printed(printed))]))?;
    }
    page.finish()
}

/// This is for a page that shows the state beside it, and whose judgements can wrap. Of a large tree it has only the top.
pub(crate) fn small_tree(notation: &mut Notation, transition: &Transition) -> Tree {
    const TALLEST: usize = 10;
    const WIDEST: usize = 200;
    const TERM_WIDTH: usize = 64;
    let writer = notation.writer(&transition.terms);
    let mut judgement =
        StepJudgement { writer, transition, blanks: Blanks::default(), memories: Default::default() };
    let (mut tree, exposed) = (None, |writer: &mut Writer, term| writer.exposed(term, TERM_WIDTH));
    for (height, (index, level)) in transition.levels.iter().enumerate().rev().enumerate() {
        if height > 0 && (height == TALLEST || judgement.writer.least_width(level.before) > WIDEST) {
            let rest = Line::sentence(
                &format!("{{}} {} down to the whole program", counted(index + 1, "more rule")),
                [Line::of("⋮", [])],
            );
            return Tree::over(tree, rest, None);
        }
        judgement.memories = short_memories(judgement.writer.notation, transition, index);
        let premise = judgement.condition(index, exposed).map(|condition| Tree::over(None, condition, None));
        tree = Some(Tree::over(tree.or(premise), judgement.level(index, exposed), Some(level.rule)));
    }
    tree.expect("a step has an axiom")
}

/// Writes s and s′ for what is too long and shown beside the tree. The state of a block is not, so it has a name.
fn short_memories(notation: &mut Notation, transition: &Transition, index: usize) -> [Line; 2] {
    if let [Some(before), Some(after)] =
        [0, 1].map(|side| whole_memory(notation, transition, index, side, 2 * SHORT_STATE))
    {
        return [before, after];
    }
    let (letter, is_same) = match (notation.form, [0, 1].map(|side| context(transition, index, side))) {
        (JudgementForm::Stores, [Some(before), Some(after)]) => {
            (notation.store_letter(), before.store == after.store)
        }
        (JudgementForm::Procedures, _) => {
            return [0, 1].map(|side| named_memory(notation, transition, index, side));
        }
        _ => ("s", transition.before == transition.after),
    };
    [Line::formula(letter), Line::formula(letter).then(Line::of(if is_same { "" } else { "′" }, []))]
}

/// `side` is 0 for the left of the judgement, and 1 for its right.
fn context(transition: &Transition, index: usize, side: usize) -> Option<&Context> {
    Some(&transition.contexts.as_ref()?.levels[index][side])
}

/// The variables that one side of a level sees.
fn state(transition: &Transition, index: usize, side: usize) -> Valuation {
    context(transition, index, side)
        .map_or_else(|| [&transition.before, &transition.after][side].clone(), Context::state)
}

fn whole_memory(
    notation: &Notation,
    transition: &Transition,
    index: usize,
    side: usize,
    longest: usize,
) -> Option<Line> {
    match (notation.form, context(transition, index, 0), context(transition, index, side)) {
        (JudgementForm::Stores, Some(before), Some(own)) => notation.whole_store(own, before.store, longest),
        _ => Some(notation.state(&state(transition, index, side), &state(transition, index, 0)))
            .filter(|line| notation.width(line) <= longest),
    }
}

fn named_memory(notation: &mut Notation, transition: &Transition, index: usize, side: usize) -> Line {
    match (notation.form, context(transition, index, side)) {
        (JudgementForm::Stores, Some(context)) => notation.store_name(context),
        _ => notation.state_name(&state(transition, index, side)),
    }
}

struct StepJudgement<'w, 'c> {
    writer: Writer<'w, 'c>,
    transition: &'w Transition,
    blanks: Blanks,
    /// The states or stores of the level that is being written.
    memories: [Line; 2],
}

impl StepJudgement<'_, '_> {
    /// The right side has environments only if they are new.
    fn level(&mut self, index: usize, write: impl Fn(&mut Writer, Term) -> Line) -> Line {
        let (transition, level, axiom) =
            (self.transition, self.transition.levels[index], self.transition.axiom());
        let mut side = |side: usize, term: Option<Term>, marked: Option<Term>, highlight| {
            let blanks = if (index, side) == (0, 0) { Blanks::default() } else { self.blanks };
            let [before, own] = [0, side].map(|side| context(transition, index, side));
            let is_new = |own: &&Context| {
                side == 0 || before.is_some_and(|it| self.writer.notation.differ_in_environments(it, own))
            };
            let environments = match own.filter(is_new) {
                Some(_) if blanks.states => vec![Line::blank(2 * VALUE_GAP)],
                Some(own) => self.writer.notation.environments(own),
                None => Vec::new(),
            };
            // The mark on a redex would tell the rule.
            let marked = marked.filter(|_| !self.blanks.hides_anything());
            let writer = self.writer.hiding_locals(blanks.states).highlighting(marked, highlight);
            let term = term.map(|term| blanks.term(|| write(writer, term)));
            under(environments, configuration(term, self.memories[side].clone()))
        };
        let from = side(0, Some(level.before), Some(axiom.before), Highlight::Redex);
        let to = side(1, level.after, axiom.after, Highlight::Changed);
        Line::of("_ _ _", [from, self.writer.notation.arrow(), to])
    }

    fn condition(&mut self, index: usize, write: impl Fn(&mut Writer, Term) -> Line) -> Option<Line> {
        let ((condition, holds), blanks) = (self.transition.levels[index].condition?, self.blanks);
        let condition = blanks.term(|| write(&mut self.writer, condition));
        let (memory, context) = (self.memories[0].clone(), context(self.transition, index, 0));
        let state = blanks.state(|| expression_state(self.writer.notation, memory, context));
        let holds = if blanks.hides_conditions() { Line::blank(VALUE_GAP) } else { truth(holds) };
        Some(side_condition(condition, state, holds))
    }
}
