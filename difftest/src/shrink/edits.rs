//! The edits that can be tried at one node. They keep statements and expressions in their places; whether
//! names and types still fit is left to the checks before the run.

use std::collections::BTreeSet;
use std::ops::Range;

use mentre_outcome::{Language, Literal};

use super::simpler_integers;
use crate::case::Sketch;
use crate::draft::{Form, Node, assign, numeral, sequence, variable};

pub(super) enum Edit {
    Remove(Range<usize>),
    /// Puts the descendant at the end of this path in the node's place.
    Hoist(Vec<usize>),
    Replace(Node),
    /// Puts a child's statements in the place of the child.
    Splice(usize),
    Renumber(String),
    /// Of the routine declared here, and the argument of every call.
    DropParameter(usize),
    /// Puts the body of the routine declared as this child in the place of its calls.
    Inline(usize),
    /// Moves this child's value into the start state.
    Preset(usize),
    /// Removes this child, which gives a variable a value, and uses the value for the variable.
    Propagate(usize),
    /// Everywhere.
    Rename {
        from: String,
        to: String,
    },
}

/// Nothing once `position` is past the last node.
pub(super) fn edits_at(sketch: &Sketch, position: usize) -> Option<impl Iterator<Item = Edit> + use<>> {
    let (node, is_expression) = locate(sketch, position)?;
    let mut edits = removals(node, is_expression, sketch.language);
    if !node.form.is_declaration() {
        find_hoists(node, (is_expression, is_expression), sketch.language, &mut Vec::new(), &mut edits);
        edits.extend(replacements(node, is_expression, sketch).into_iter().map(Edit::Replace));
    }
    match &node.form {
        Form::Numeral(digits) => edits.extend(simpler_integers(digits).into_iter().map(Edit::Renumber)),
        Form::Routine(heading) => edits.extend((0..heading.parameters.len()).rev().map(Edit::DropParameter)),
        Form::Var(..) if sketch.language == Language::Lw && !node.children.is_empty() => {
            edits.push(Edit::Remove(0..1))
        }
        Form::Sequence | Form::Block => {
            for (index, child) in node.children.iter().enumerate() {
                match (&child.form, child.children.len()) {
                    (Form::Sequence, _) if node.form == Form::Sequence => edits.push(Edit::Splice(index)),
                    (Form::Block, _) if node.form == Form::Block => edits.push(Edit::Splice(index)),
                    (Form::Routine(_), _) => edits.push(Edit::Inline(index)),
                    _ if node.form == Form::Block && index + 1 == node.children.len() => {}
                    (Form::Assign(_) | Form::Var(..) | Form::Const(_), 1) | (Form::Read(_), _) => {
                        edits.extend([Edit::Propagate(index), Edit::Preset(index)]);
                    }
                    _ => {}
                }
            }
        }
        _ => {}
    }
    if let Some(from) = variable_of(node) {
        let others = variables(sketch).into_iter().filter(|other| other != from);
        edits.extend(others.map(|to| Edit::Rename { from: from.into(), to }));
    }
    Some(edits.into_iter())
}

fn locate(sketch: &Sketch, position: usize) -> Option<(&Node, bool)> {
    let mut waiting = vec![(&sketch.body, false)];
    for _ in 0..position {
        let (node, is_expression) = waiting.pop()?;
        let children = node.children.iter().enumerate().rev();
        waiting.extend(
            children.map(|(index, child)| {
                (child, node.takes_expression_at(index, is_expression, sketch.language))
            }),
        );
    }
    waiting.pop()
}

pub(super) fn variable_of(node: &Node) -> Option<&str> {
    match &node.form {
        Form::Variable(name) | Form::Assign(name) | Form::Read(name) => Some(name),
        _ => None,
    }
}

/// A few of the program's variables.
fn variables(sketch: &Sketch) -> Vec<String> {
    let names: BTreeSet<_> = sketch.body.nodes().filter_map(variable_of).collect();
    names.into_iter().take(6).map(str::to_owned).collect()
}

fn removals(node: &Node, is_expression: bool, language: Language) -> Vec<Edit> {
    let count = node.children.len();
    let (removable, kept) = match node.form {
        Form::Sequence => (count, 0),
        Form::Block => (count - 1, 0),
        Form::Or | Form::Par | Form::Chain(_) => (count, 2),
        Form::Print => (count, 1),
        Form::If => {
            let needs_else = is_expression || matches!(language, Language::Nat | Language::L1);
            let arms = (0..count / 2).filter(|_| count > 3).map(|arm| 2 * arm..2 * arm + 2);
            let otherwise = (count % 2 == 1 && !needs_else).then(|| count - 1..count);
            return arms.chain(otherwise).map(Edit::Remove).collect();
        }
        _ => return Vec::new(),
    };
    let lengths = std::iter::successors(Some(removable), |length| Some(length / 2)).take_while(|&it| it > 0);
    let chunks = lengths.filter(|length| removable - length >= kept).flat_map(|length| {
        (0..removable / length).rev().map(move |chunk| chunk * length..(chunk + 1) * length)
    });
    chunks.map(Edit::Remove).collect()
}

/// The descendants, down to a few levels, that are of the sort that is wanted.
fn find_hoists(
    node: &Node,
    (is_expression, wants_expression): (bool, bool),
    language: Language,
    path: &mut Vec<usize>,
    edits: &mut Vec<Edit>,
) {
    for (index, child) in node.children.iter().enumerate().take(12) {
        let child_is_expression = node.takes_expression_at(index, is_expression, language);
        let stands_alone = language == Language::L1
            || (language == Language::Lw
                && child_is_expression
                && matches!(child.form, Form::Apply(_) | Form::Assign(_)));
        path.push(index);
        if (child_is_expression == wants_expression || stands_alone)
            && !child.form.is_declaration()
            && !matches!(child.form, Form::Text(_))
        {
            edits.push(Edit::Hoist(path.clone()));
        }
        if path.len() < 3 {
            find_hoists(child, (child_is_expression, wants_expression), language, path, edits);
        }
        path.pop();
    }
}

fn replacements(node: &Node, is_expression: bool, sketch: &Sketch) -> Vec<Node> {
    if !is_expression {
        let mut simpler = vec![Form::Skip.leaf()];
        match (&node.form, node.children.as_slice()) {
            // Keeps what a test computes, without the branches.
            (Form::If | Form::While, [test, ..])
                if matches!(sketch.language, Language::Lw | Language::Small) =>
            {
                simpler.push(Form::Print.with([test.clone()]));
            }
            (Form::Assign(_), [value]) if matches!(sketch.language, Language::Lw | Language::Small) => {
                simpler.push(Form::Print.with([value.clone()]));
            }
            (Form::Block, [declarations @ .., body]) => {
                let assignments = declarations.iter().map(|it| match (&it.form, it.children.first()) {
                    (Form::Var(name, _), Some(value)) => Some(assign(name, value.clone())),
                    _ => None,
                });
                simpler.extend(assignments.chain([Some(body.clone())]).collect::<Option<_>>().map(sequence));
            }
            _ => {}
        }
        return simpler;
    }
    let mut simpler = vec![numeral(0), numeral(1), Form::Truth(true).leaf(), Form::Truth(false).leaf()];
    let preset = sketch.settings.start.iter().find(|(name, _)| node.form == Form::Variable(name.clone()));
    simpler.extend(preset.map(|(_, value)| literal(value)));
    match (&node.form, node.children.first()) {
        (Form::Negate, Some(Node { form: Form::Numeral(digits), .. })) if !digits.starts_with(['-', '0']) => {
            simpler.push(numeral(format!("-{digits}")));
        }
        (Form::Input, _) => simpler.extend(first_word(sketch).as_ref().map(literal)),
        (_, Some(_)) => simpler.extend(variables(sketch).iter().map(|name| variable(name))),
        _ => {}
    }
    simpler
}

fn literal(value: &Literal) -> Node {
    match value {
        Literal::Integer(digits) => numeral(digits),
        Literal::Truth(truth) => Form::Truth(*truth).leaf(),
    }
}

fn first_word(sketch: &Sketch) -> Option<Literal> {
    Literal::parse(sketch.input.first()?)
}

impl Edit {
    pub fn is_coarse(&self) -> bool {
        matches!(self, Self::Remove(_)) || matches!(self, Self::Hoist(path) if path.len() == 1)
    }

    /// True if the edit is progress whatever it does to the weight.
    pub fn apply(self, sketch: &mut Sketch, position: usize) -> bool {
        let node = sketch.body.node_mut(position);
        match self {
            Self::Remove(range) => {
                if let Form::Chain(operators) = &mut node.form {
                    let first = range.start.saturating_sub(1);
                    operators.drain(first..first + range.len());
                }
                node.children.drain(range);
            }
            Self::Hoist(path) => {
                *node = path.iter().fold(&mut *node, |node, &index| &mut node.children[index]).take()
            }
            Self::Replace(simpler) => *node = simpler,
            Self::Splice(index) => {
                let inner = node.children[index].take().children;
                node.children.splice(index..=index, inner);
            }
            Self::Renumber(digits) => {
                *node = numeral(digits);
                return true;
            }
            Self::DropParameter(index) => {
                let Form::Routine(heading) = &mut node.form else { return false };
                heading.parameters.remove(index);
                let name = heading.name.clone();
                sketch.body.rewrite(&mut |call| {
                    if is_call_of(call, &name) && index < call.children.len() {
                        call.children.remove(index);
                    }
                });
            }
            Self::Inline(index) => inline(node, index),
            Self::Preset(index) => preset(sketch, position, index),
            Self::Propagate(index) => {
                let Node { form, children } = node.children.remove(index);
                if let (Form::Assign(name) | Form::Var(name, _) | Form::Const(name), [value]) =
                    (form, children.as_slice())
                {
                    node.children[index..].iter_mut().for_each(|later| substitute(later, &name, value));
                }
            }
            Self::Rename { from, to } => sketch.body.rewrite(&mut |node| match &mut node.form {
                Form::Variable(name) | Form::Assign(name) | Form::Read(name) if *name == from => {
                    name.clone_from(&to)
                }
                _ => {}
            }),
        }
        false
    }
}

fn is_call_of(node: &Node, routine: &str) -> bool {
    matches!(&node.form, Form::Call(name) | Form::Apply(name) if name == routine)
}

fn substitute(node: &mut Node, name: &str, value: &Node) {
    node.rewrite(&mut |node| match (&mut node.form, &value.form) {
        (Form::Variable(own), _) if own == name => *node = value.clone(),
        (Form::Assign(own), Form::Variable(other)) if own == name => own.clone_from(other),
        _ => {}
    });
}

fn inline(block: &mut Node, index: usize) {
    let Node { form: Form::Routine(heading), mut children } = block.children.remove(index) else { return };
    let mut body = children.remove(0);
    if let (Form::Sequence, [Node { form: Form::Return, children }]) = (&body.form, body.children.as_slice())
        && let [result] = children.as_slice()
    {
        body = result.clone();
    }
    let is_expression = heading.result.is_some();
    if is_expression && body.form == Form::Sequence {
        return;
    }
    block.rewrite(&mut |call| {
        let is_of_sort = matches!(call.form, Form::Apply(_)) == is_expression || body.form == Form::Sequence;
        if is_call_of(call, &heading.name) && is_of_sort {
            let mut copy = body.clone();
            for ((name, _), argument) in heading.parameters.iter().zip(&call.children) {
                substitute(&mut copy, name, argument);
            }
            *call = copy;
        }
    });
}

fn preset(sketch: &mut Sketch, position: usize, index: usize) {
    let (word, is_lw) = (first_word(sketch), sketch.language == Language::Lw);
    let siblings = &mut sketch.body.node_mut(position).children;
    let child = &mut siblings[index];
    let (Form::Assign(name) | Form::Var(name, _) | Form::Const(name) | Form::Read(name)) = child.form.clone()
    else {
        return;
    };
    let (value, is_read) = match child.children.first().map(|value| &value.form) {
        Some(Form::Numeral(digits)) => (Some(Literal::Integer(digits.clone())), false),
        Some(Form::Truth(truth)) => (Some(Literal::Truth(*truth)), false),
        Some(Form::Input) | None => (word, true),
        Some(_) => (None, false),
    };
    let Some(value) = value else { return };
    if is_lw && child.form.is_declaration() {
        child.children.clear();
    } else {
        siblings.remove(index);
    }
    if is_read {
        sketch.input.remove(0);
    }
    sketch.settings.start.retain(|(other, _)| *other != name);
    sketch.settings.start.push((name, value));
}
