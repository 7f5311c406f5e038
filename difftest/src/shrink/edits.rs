//! What each edit does to a case.

use std::ops::Range;

use mentre_outcome::{Language, Literal};

use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node, numeral};

pub(super) enum Edit {
    Remove(Range<usize>),
    /// Puts the descendant at the end of this path in the node's place.
    Hoist(Vec<usize>),
    Replace(Node),
    /// Puts a child's statements in the place of the child.
    Splice(usize),
    Renumber(String),
    /// Drops a parameter of the routine declared here, and its argument from every call.
    DropParameter(usize),
    /// Takes the marks off the parameters of the routine declared here.
    Unmark,
    /// Puts the body of the routine declared as this child in the place of its calls.
    Inline(usize),
    /// Moves this child's value into the start state.
    Preset(usize),
    /// Removes this child, which gives a variable a value, and uses the value for the variable.
    Propagate(usize),
    /// Renames a variable throughout the program.
    Rename {
        from: String,
        to: String,
    },
}

impl Edit {
    pub fn is_coarse(&self) -> bool {
        matches!(self, Self::Remove(_)) || matches!(self, Self::Hoist(path) if path.len() == 1)
    }

    /// All numerals weigh the same, so a simpler one is progress that the weight does not show.
    pub fn is_always_progress(&self) -> bool {
        matches!(self, Self::Renumber(_))
    }

    pub fn apply(self, mutable: &mut MutableCase, position: usize) {
        let (language, node) = (mutable.language, mutable.body.node_mut(position));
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
            Self::Renumber(digits) => *node = numeral(digits),
            Self::DropParameter(index) => {
                let Form::Routine(heading) = &mut node.form else { return };
                heading.parameters.remove(index);
                let name = heading.name.clone();
                mutable.body.rewrite(&mut |call| {
                    if is_call_of(call, &name) && index < call.children.len() {
                        call.children.remove(index);
                    }
                });
            }
            Self::Unmark => {
                let Form::Routine(heading) = &mut node.form else { return };
                heading.parameters.iter_mut().for_each(|parameter| parameter.mark = None);
            }
            Self::Inline(index) => inline(node, index, language),
            Self::Preset(index) => preset(mutable, position, index),
            Self::Propagate(index) => {
                let Node { form, children } = node.children.remove(index);
                if let (Form::Assign(name) | Form::Var(name, _) | Form::Const(name), [value]) =
                    (form, children.as_slice())
                {
                    node.children[index..].iter_mut().for_each(|later| substitute(later, &name, value));
                }
            }
            Self::Rename { from, to } => mutable.body.rewrite(&mut |node| {
                if node.variable() == Some(&from) {
                    node.rename_variable(&to);
                }
            }),
        }
    }
}

fn is_call_of(node: &Node, routine: &str) -> bool {
    matches!(&node.form, Form::Call(name) | Form::Apply(name) if name == routine)
}

fn substitute(node: &mut Node, name: &str, value: &Node) {
    node.rewrite(&mut |node| match (&mut node.form, &value.form) {
        (Form::Variable(own), _) if own == name => *node = value.clone(),
        (
            Form::Assign(own) | Form::Element(own) | Form::AssignElement(own) | Form::ReadElement(own),
            Form::Variable(other),
        ) if own == name => own.clone_from(other),
        _ => {}
    });
}

fn inline(block: &mut Node, index: usize, language: Language) {
    let Node { form: Form::Routine(heading), mut children } = block.children.remove(index) else { return };
    let mut body = children.remove(0);
    let only =
        if let (Form::Sequence, [only]) = (&body.form, body.children.as_slice()) { only } else { &body };
    let mut is_expression = heading.result.is_some() && language == Language::Small;
    if let (Form::Return, [result]) = (&only.form, only.children.as_slice()) {
        (body, is_expression) = (result.clone(), true);
    } else if heading.result.is_some() && language == Language::Lw {
        return;
    }
    block.rewrite(&mut |call| {
        let is_of_sort = matches!(call.form, Form::Apply(_)) == is_expression
            || (language == Language::Lw && !is_expression);
        if is_call_of(call, &heading.name) && is_of_sort {
            let mut copy = body.clone();
            for (parameter, argument) in heading.parameters.iter().zip(&call.children) {
                substitute(&mut copy, &parameter.name, argument);
            }
            *call = copy;
        }
    });
}

fn preset(mutable: &mut MutableCase, position: usize, index: usize) {
    let (word, is_lw) = (mutable.first_word(), mutable.language == Language::Lw);
    let siblings = &mut mutable.body.node_mut(position).children;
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
        mutable.input.remove(0);
    }
    mutable.settings.start.retain(|(other, _)| *other != name);
    mutable.settings.start.push((name, value));
}
