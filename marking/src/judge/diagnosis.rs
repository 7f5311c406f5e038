//! Says what kind of mistake a wrong step is.

use mentre_outcome::Brief;
use mentre_semantics_ref::phrase::{Code, Phrase};
use mentre_semantics_ref::term::Term;
use mentre_syntax::Diagnostic;

use super::Configuration;
use super::claims::{Claims, wrong_rule};
use super::relation::{Miss, Relation, Step};
use crate::Fault;
use crate::answer::{Count, Note};
use crate::shape::{Tree, differing_values};

/// A `par` of many sides has as many steps, and only this many are shown.
const MOST_EXPECTED: usize = 4;

impl Relation<'_> {
    /// Gives the fault, its message, and the steps that the rules allow.
    pub(super) fn diagnose(
        &self,
        count: Count,
        target: &Configuration,
        note: &Note,
        miss: Miss,
    ) -> Result<(Fault, String, Vec<String>), Diagnostic> {
        let steps = self.first_steps()?;
        let Some(code) = self.from.code.as_ref().filter(|_| !steps.made.is_empty()) else {
            let why = steps.stuck.map_or("final".into(), |stuck| format!("stuck, since {}", stuck.cause));
            return Ok((
                Fault::NoStep,
                format!("a step too many: the configuration before it is {why}"),
                Vec::new(),
            ));
        };
        let mut made: Vec<&Step> = steps.made.iter().collect();
        // The step that the student has come nearest to is explained, and shown first.
        made.sort_by_key(|step| (step.configuration != *target, step.configuration.shape != target.shape));
        let (fault, message) = match (miss, count) {
            (Miss::Note, _) => wrong_note(code, (count == Count::Exactly(1)).then_some(made[0]), note),
            (Miss::Configuration, Count::Exactly(1)) => self.wrong_step(code, &made, target)?,
            (Miss::Configuration, _) => match (count, self.distance(target)?) {
                (Count::Exactly(said), Some(distance)) => {
                    (Fault::Count, format!("a wrong number of steps: this takes {distance}, not {said}"))
                }
                _ => (
                    Fault::Term,
                    "a wrong configuration: the steps from the last one do not come to it".into(),
                ),
            },
        };
        let mut expected = Vec::new();
        for step in made.iter().take(if count == Count::Exactly(1) { MOST_EXPECTED } else { 0 }) {
            let transition = &step.successor.transition;
            let term = transition.conclusion().after.map(|term| (&transition.terms, term));
            let rules: Vec<&str> = transition.levels.iter().map(|level| level.rule).collect();
            let printed = transition.printed.as_ref().map(|text| format!(", prints {}", text.escape_debug()));
            let configuration = self.context.quote(code, term, &transition.after)?;
            expected.push(format!("{configuration}  {}{}", rules.join(" "), printed.unwrap_or_default()));
        }
        expected.dedup();
        Ok((fault, message, expected))
    }

    fn wrong_step(
        &self,
        code: &Code,
        made: &[&Step],
        target: &Configuration,
    ) -> Result<(Fault, String), Diagnostic> {
        if let Some(truth) = made.iter().find_map(|step| other_branch_taken(code, step, target)) {
            return Ok((Fault::Branch, format!("the wrong branch: the condition is {truth}")));
        }
        let has_only_wrong_values = |step: &&&Step| match (&target.shape, &step.configuration.shape) {
            (Some(written), Some(right)) => written == right || differing_values(written, right).is_some(),
            (written, right) => written == right,
        };
        let difference = |step: &Step| difference(target, &step.configuration, "the rules give");
        // A wrong value may happen to be that of a later round.
        Ok(match (self.distance(target)?, made.iter().find(has_only_wrong_values)) {
            (Some(2), _) => (Fault::Count, "two steps taken as one".into()),
            (_, Some(step)) => (Fault::Value, format!("a wrong value: {}", difference(step))),
            (Some(distance), None) => (Fault::Count, format!("{distance} steps taken as one")),
            (None, None) if *target == self.from.configuration => {
                (Fault::Term, "a wrong term: nothing has changed".into())
            }
            (None, None) => (Fault::Term, format!("a wrong term: {}", difference(made[0]))),
        })
    }

    fn distance(&self, target: &Configuration) -> Result<Option<u64>, Diagnostic> {
        Ok(self.glance(target)?.map(|(distance, _)| distance))
    }
}

/// `step` is the one that the note is about, unless it is about several.
fn wrong_note(code: &Code, step: Option<&Step>, note: &Note) -> (Fault, String) {
    let transition = step.map(|step| &step.successor.transition);
    match transition.and_then(|transition| wrong_rule(code, transition, &note.rules)) {
        Some(rule) => (Fault::Rule, format!("a wrong rule: this step does not use {}", rule.written)),
        None if note.rules.is_empty()
            || transition.is_some_and(|it| !Claims::of(note).after(code, it).is_output_met()) =>
        {
            (Fault::Value, "a wrong value: that is not what is printed".into())
        }
        None => (Fault::Rule, "a wrong rule: these steps do not use all that are named".into()),
    }
}

/// The value of the condition, if `target` is what the step would have given with the other.
fn other_branch_taken(code: &Code, step: &Step, target: &Configuration) -> Option<bool> {
    let transition = &step.successor.transition;
    let (tree, axiom) = (Tree { code, terms: &transition.terms }, transition.axiom());
    let &Phrase::If { then, otherwise, .. } = tree.phrase(axiom.before)? else { return None };
    let with =
        |branch| tree.shape_with(transition.conclusion().before, Some((axiom.before, Term::Phrase(branch))));
    let (shapes, right) = ([with(then), with(otherwise)], step.configuration.shape.as_ref()?);
    let truth = shapes[0] == *right;
    (shapes[0] != shapes[1] && target.shape.as_ref() == Some(&shapes[usize::from(truth)])).then_some(truth)
}

/// The first thing in which a written configuration differs from the right one, which `source` has.
pub(super) fn difference(written: &Configuration, right: &Configuration, source: &str) -> String {
    match (&written.shape, &right.shape) {
        (None, Some(_)) => return "the computation does not end here".into(),
        (Some(_), None) => return "this step ends the computation, so only a state is left".into(),
        (Some(written), Some(right)) if written != right => {
            return match differing_values(written, right) {
                Some((written, right)) => {
                    format!("the term has {} where {source} {}", Brief(written), Brief(right))
                }
                None => format!("{source} another term"),
            };
        }
        (None, None) | (Some(_), Some(_)) => {}
    }
    let mut names = right.state.keys().chain(written.state.keys());
    let name =
        names.find(|name| written.state.get(*name) != right.state.get(*name)).expect("the states differ");
    match (written.state.get(name), right.state.get(name)) {
        (Some(written), Some(right)) => {
            format!("{name} is {}, but {source} {}", Brief(written), Brief(right))
        }
        (None, Some(right)) => format!("{name} should be {}", Brief(right)),
        (written, None) => format!("{name} should not be {}", Brief(written.map_or("", String::as_str))),
    }
}
