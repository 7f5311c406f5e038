//! The edits that are worth trying at one node. They keep statements and expressions in their places; whether
//! names and types still fit is left to the checks before the run.

use std::collections::BTreeSet;

use mentre_outcome::Language;
use mentre_syntax::tree::BuiltIn;

use super::edits::Edit;
use super::simpler_integers;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node, assign, literal, numeral, sequence, variable};

/// The edits to try at the node at `position`, or nothing if the tree has no such node.
pub(super) fn edits_at(mutable: &MutableCase, position: usize) -> Option<impl Iterator<Item = Edit> + use<>> {
    let (node, is_expression) = locate(mutable, position)?;
    let mut edits = removals(node, is_expression, mutable.language);
    if !node.form.is_declaration() {
        find_hoists(node, (is_expression, is_expression), mutable.language, &mut Vec::new(), &mut edits);
        edits.extend(replacements(node, is_expression, mutable).into_iter().map(Edit::Replace));
    }
    match &node.form {
        Form::Numeral(digits) => edits.extend(simpler_integers(digits).into_iter().map(Edit::Renumber)),
        Form::Routine(heading) => {
            edits.extend((0..heading.parameters.len()).rev().map(Edit::DropParameter));
            edits.push(Edit::Unmark);
        }
        Form::Var(..) if mutable.language.traits().is_typed && !node.children.is_empty() => {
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
        Form::Truth(_)
        | Form::Variable(_)
        | Form::Input
        | Form::Negate
        | Form::Not
        | Form::Chain(_)
        | Form::Apply(_)
        | Form::Skip
        | Form::Abort
        | Form::Assign(_)
        | Form::If
        | Form::While
        | Form::Repeat
        | Form::Assert
        | Form::Call(_)
        | Form::Or
        | Form::Par
        | Form::Print
        | Form::Text(_)
        | Form::Read(_)
        | Form::Labelled(_)
        | Form::Goto(_)
        | Form::Return
        | Form::Var(..)
        | Form::BuiltIn(_)
        | Form::Array
        | Form::Element(_)
        | Form::AssignElement(_)
        | Form::ReadElement(_)
        | Form::For
        | Form::Break
        | Form::Continue
        | Form::Halt
        | Form::Const(_) => {}
    }
    if let Some(from) = node.variable() {
        let others = variables(mutable).into_iter().filter(|other| other != from);
        edits.extend(others.map(|to| Edit::Rename { from: from.into(), to }));
    }
    Some(edits.into_iter())
}

fn locate(mutable: &MutableCase, position: usize) -> Option<(&Node, bool)> {
    let mut waiting = vec![(&mutable.body, false)];
    for _ in 0..position {
        let (node, is_expression) = waiting.pop()?;
        let children = node.children.iter().enumerate().rev();
        waiting.extend(
            children.map(|(index, child)| {
                (child, node.takes_expression_at(index, is_expression, mutable.language))
            }),
        );
    }
    waiting.pop()
}

/// A few of the program's variables.
fn variables(mutable: &MutableCase) -> Vec<String> {
    let names: BTreeSet<_> = mutable.body.nodes().filter_map(Node::variable).collect();
    names.into_iter().take(6).map(str::to_owned).collect()
}

fn removals(node: &Node, is_expression: bool, language: Language) -> Vec<Edit> {
    let count = node.children.len();
    let (removable, kept) = match node.form {
        Form::Sequence | Form::Array => (count, 0),
        Form::Return if language == Language::While => (count, 0),
        Form::BuiltIn(BuiltIn::Array) if count == 2 => return vec![Edit::Remove(1..2)],
        Form::AssignElement(_) => (count - 1, 1),
        Form::Block => (count - 1, 0),
        Form::Or | Form::Par | Form::Chain(_) => (count, 2),
        Form::Print | Form::Element(_) | Form::ReadElement(_) => (count, 1),
        Form::If => {
            let needs_else = is_expression || language.traits().needs_else;
            let arms = (0..count / 2).filter(|_| count > 3).map(|arm| 2 * arm..2 * arm + 2);
            let otherwise = (count % 2 == 1 && !needs_else).then(|| count - 1..count);
            return arms.chain(otherwise).map(Edit::Remove).collect();
        }
        Form::Numeral(_)
        | Form::Truth(_)
        | Form::Variable(_)
        | Form::Input
        | Form::Negate
        | Form::Not
        | Form::Apply(_)
        | Form::Skip
        | Form::Abort
        | Form::Assign(_)
        | Form::While
        | Form::Repeat
        | Form::Assert
        | Form::Call(_)
        | Form::Text(_)
        | Form::Read(_)
        | Form::Labelled(_)
        | Form::Goto(_)
        | Form::Return
        | Form::Var(..)
        | Form::Const(_)
        | Form::BuiltIn(_)
        | Form::For
        | Form::Break
        | Form::Continue
        | Form::Halt
        | Form::Routine(_) => return Vec::new(),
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
        let stands_alone = language.traits().commands_have_values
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

fn replacements(node: &Node, is_expression: bool, mutable: &MutableCase) -> Vec<Node> {
    if !is_expression {
        let mut simpler = vec![Form::Skip.leaf()];
        match (&node.form, node.children.as_slice()) {
            // This keeps what a test computes, without the branches.
            (Form::If | Form::While, [test, ..])
                if matches!(mutable.language, Language::Lw | Language::Small) =>
            {
                simpler.push(Form::Print.with([test.clone()]));
            }
            (Form::Assign(_), [value]) if matches!(mutable.language, Language::Lw | Language::Small) => {
                simpler.push(Form::Print.with([value.clone()]));
            }
            (Form::For, [condition, step, body]) => {
                simpler
                    .push(Form::While.with([condition.clone(), sequence(vec![step.clone(), body.clone()])]));
            }
            (Form::AssignElement(_), [.., value]) => simpler.push(Form::Print.with([value.clone()])),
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
    let preset = mutable.settings.start.iter().find(|(name, _)| node.form == Form::Variable(name.clone()));
    // A long array is no simpler in the text, and a deep one would be too deep for it.
    let preset = preset.filter(|(_, value)| value.to_string().matches('[').count() < 20);
    simpler.extend(preset.map(|(_, value)| literal(value)));
    match (&node.form, node.children.first()) {
        (Form::Negate, Some(Node { form: Form::Numeral(digits), .. })) if !digits.starts_with(['-', '0']) => {
            simpler.push(numeral(format!("-{digits}")));
        }
        (Form::Input, _) => simpler.extend(mutable.first_word().as_ref().map(literal)),
        (_, Some(_)) => simpler.extend(variables(mutable).iter().map(|name| variable(name))),
        _ => {}
    }
    simpler
}
