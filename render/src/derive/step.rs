//! The derivation of one small step.

use std::io::{self, Write};

use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Level, Transition};
use serde_json::{Value, json};

use super::{SHORT_STATE, draw, side_condition};
use crate::line::{Highlight, Line, Token, counted};
use crate::notation::{Notation, Writer, configuration, source_text};
use crate::tree::{self, Inference, Tree};
use crate::{PageFormat, Subject};

pub fn write(
    out: &mut dyn Write,
    format: PageFormat,
    subject: Subject,
    transition: &Transition,
) -> io::Result<()> {
    const PUNCTUATION_AND_RULE: usize = 28;
    let mut notation = Notation::new(subject.code, format.alphabet(), format.width());
    let mut states = full_states(&notation, transition);
    let (whole, mut writer) = (transition.conclusion(), notation.writer(&transition.terms));
    let terms_width = writer.width(whole.before) + whole.after.map_or(0, |after| writer.width(after));
    let states_width =
        |states: &[Line; 2]| format.alphabet().width(&states[0].0) + format.alphabet().width(&states[1].0);
    let always_shown = (format.width() - PUNCTUATION_AND_RULE) / 4;
    if states_width(&states)
        > always_shown.max((format.width() - PUNCTUATION_AND_RULE).saturating_sub(terms_width))
    {
        states = [&transition.before, &transition.after].map(|state| writer.notation.state_name(state));
    }
    let room = (format.width() - PUNCTUATION_AND_RULE).saturating_sub(states_width(&states));
    let budget = if terms_width <= room { room } else { room / 2 };
    let mut inferences = Vec::new();
    for level in &transition.levels {
        let conclusion =
            judgement(&mut writer, transition, level, &states, |writer, term| writer.within(term, budget));
        let has_premise = inferences.len() + 1 < transition.levels.len() || level.condition.is_some();
        let premises = Vec::from_iter(has_premise.then_some(inferences.len() + 1));
        inferences.push(Inference { conclusion, rule: Some(level.rule), premises });
    }
    inferences.extend(transition.axiom().condition.map(|(condition, truth)| Inference {
        conclusion: side_condition(writer.within(condition, budget), states[0].clone(), truth),
        rule: None,
        premises: Vec::new(),
    }));
    writer.define_names();
    let mut page = format.open(out, "Derivation of a step", subject.source.name())?;
    draw(&mut *page, &tree::cut(inferences, format.alphabet(), format.width()), &notation.take_legend())?;
    if let Some(printed) = &transition.printed {
        page.paragraph(&Line::sentence("The step prints {}.", [Line::printed(printed)]))?;
    }
    page.finish()
}

/// Writes one object. Each judgement repeats the terms of its premise, so the list is never held whole.
pub fn write_json(out: &mut dyn Write, subject: Subject, transition: &Transition) -> io::Result<()> {
    write!(out, "{{\"judgements\":[")?;
    for (index, judgement) in judgements(subject, transition).enumerate() {
        write!(out, "{}{judgement}", crate::json::comma(index))?;
    }
    writeln!(out, "],\"output\":{}}}", json!(transition.printed.as_slice()))
}

/// Gives the judgements from the conclusion up to the axiom.
fn judgements(subject: Subject, transition: &Transition) -> impl Iterator<Item = Value> {
    let text = move |term| source_text(subject.code, &transition.terms, term, &[]);
    let [before, after] =
        [&transition.before, &transition.after].map(|state| crate::json::state(subject.code, state));
    let judgement = move |(index, level): (usize, &Level)| {
        let mut object = json!({
            "rule": level.rule,
            "from": {"term": text(level.before), "state": before},
            "to": {"term": level.after.map(text), "state": after},
            "premises": Vec::from_iter(Some(index + 1).filter(|&next| next < transition.levels.len())),
        });
        if let Some((condition, truth)) = level.condition {
            object["condition"] = json!({"term": text(condition), "value": truth});
        }
        object
    };
    transition.levels.iter().enumerate().map(judgement)
}

/// This is for a page that shows the state beside it, and whose judgements can wrap. Of a large tree it has only the top.
pub(crate) fn small_tree(notation: &mut Notation, transition: &Transition) -> Tree {
    const TALLEST: usize = 10;
    const WIDEST: usize = 200;
    const TERM_WIDTH: usize = 64;
    let mut states = full_states(notation, transition);
    if notation.width(&states[1]) > 2 * SHORT_STATE {
        let after = if transition.after == transition.before { "s" } else { "s′" };
        states = ["s", after].map(|name| Token::name(name).into());
    }
    let mut writer = notation.writer(&transition.terms);
    let mut tree = transition.axiom().condition.map(|(condition, truth)| {
        Tree::over(
            None,
            side_condition(writer.exposed(condition, TERM_WIDTH), states[0].clone(), truth),
            None,
        )
    });
    for (height, (index, level)) in transition.levels.iter().enumerate().rev().enumerate() {
        if height > 0 && (height == TALLEST || writer.least_width(level.before) > WIDEST) {
            let rest = Line::sentence(
                &format!("{{}} {} down to the whole program", counted(index + 1, "more rule")),
                [Line::of("⋮", [])],
            );
            return Tree::over(tree, rest, None);
        }
        let conclusion = judgement(&mut writer, transition, level, &states, |writer, term| {
            writer.exposed(term, TERM_WIDTH)
        });
        tree = Some(Tree::over(tree, conclusion, Some(level.rule)));
    }
    tree.expect("a step has an axiom")
}

fn full_states(notation: &Notation, transition: &Transition) -> [Line; 2] {
    [&transition.before, &transition.after].map(|state| notation.state(state, &transition.before))
}

fn judgement(
    writer: &mut Writer,
    transition: &Transition,
    level: &Level,
    [before, after]: &[Line; 2],
    write: impl Fn(&mut Writer, Term) -> Line,
) -> Line {
    let axiom = transition.axiom();
    let from = write(writer.highlighting(Some(axiom.before), Highlight::Redex), level.before);
    let to = level.after.map(|term| write(writer.highlighting(axiom.after, Highlight::Changed), term));
    Line::of(
        "_ _ _",
        [
            configuration(Some(from), before.clone()),
            writer.notation.arrow(),
            configuration(to, after.clone()),
        ],
    )
}
