//! The calls of a pure function to itself, with their arguments in terms of its parameters.
//!
//! Once the function is inlined in itself, these show which of its calls repeat another.

use std::collections::BTreeMap;

use mentre_vm::{Operand, Operation, Operator, Pc, Slot, Tag, Verified};

use super::loops::Loops;
use crate::operations::{Effect, effect};

/// A parameter plus a constant, or a constant alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    parameter: Option<Slot>,
    /// If the parameter is an address, the term means what is there.
    is_fetched: bool,
    constant: i128,
}

pub type Arguments = Vec<Term>;

/// The arguments of a call that a callee makes, in the terms of the callee's own arguments.
pub fn substitute(inner: &[Term], outer: &[Term]) -> Arguments {
    let substituted = |&term: &Term| {
        let Some(argument) = term.parameter.map(|parameter| outer[parameter as usize]) else { return term };
        let is_fetched = argument.parameter.is_some() && (argument.is_fetched || term.is_fetched);
        Term { is_fetched, constant: argument.constant + term.constant, ..argument }
    };
    inner.iter().map(substituted).collect()
}

/// The calls whose arguments are all terms. There are none unless the function is pure, and repeats a call
/// within two levels.
pub fn find(program: &Verified, function: u32, loops: &Loops) -> BTreeMap<Pc, Arguments> {
    let calls = if is_pure(program, function) { calls(program, function, loops) } else { BTreeMap::new() };
    let mut repeats = false;
    for (&first, one) in &calls {
        let later = reachable(program, first);
        for (_, other) in calls.iter().filter(|&(pc, _)| *pc != first && later.contains(pc)) {
            let below =
                |outer: &[Term]| -> Vec<_> { calls.values().map(|it| substitute(it, outer)).collect() };
            let below_other = below(other);
            repeats |= below(one).iter().any(|arguments| below_other.contains(arguments));
        }
    }
    if repeats { calls } else { BTreeMap::new() }
}

/// Whether it writes nothing but its own variables, and keeps its parameters as they came.
fn is_pure(program: &Verified, function: u32) -> bool {
    let (code, parameters) = (program.code(), program.function(function).parameters);
    code.body(function).operations.clone().map(|pc| code.operation(pc)).all(|operation| {
        match effect(operation) {
            Effect::Computes | Effect::Fetches => operation.destination().is_some_and(|to| to >= parameters),
            Effect::Requires | Effect::Jumps | Effect::Branches | Effect::Returns | Effect::SpendsFuel => {
                true
            }
            Effect::Calls => {
                matches!(operation, Operation::Call { function: callee, .. } if callee == function)
            }
            Effect::Addresses | Effect::Opaque => matches!(operation, Operation::Fail { .. }),
        }
    })
}

fn calls(program: &Verified, function: u32, loops: &Loops) -> BTreeMap<Pc, Arguments> {
    let (code, parameters) = (program.code(), program.function(function).parameters);
    let (mut calls, mut terms) = (BTreeMap::new(), BTreeMap::<Slot, Term>::new());
    for pc in code.body(function).operations.clone() {
        if loops.is_join(pc) {
            terms.clear();
        }
        let term_of = |operand| match operand {
            Operand::Slot(slot) if slot < parameters => {
                Some(Term { parameter: Some(slot), is_fetched: false, constant: 0 })
            }
            Operand::Slot(slot) => terms.get(&slot).copied(),
            Operand::Constant(value) => (value.tag == Tag::Small).then_some(Term {
                parameter: None,
                is_fetched: false,
                constant: value.word.into(),
            }),
        };
        let operation = code.operation(pc);
        if let Some(frame) = operation.callee_frame() {
            let arguments = (frame..frame + parameters).map(|slot| term_of(Operand::Slot(slot)));
            calls.extend(arguments.collect::<Option<Arguments>>().map(|arguments| (pc, arguments)));
            terms.retain(|&slot, _| slot < frame);
        } else if let Some(to) = operation.destination() {
            match result_of(operation, term_of) {
                Some(term) => terms.insert(to, term),
                None => terms.remove(&to),
            };
        } else if !operation.falls_through() {
            terms.clear();
        }
    }
    calls
}

/// The operation's result, provided that it does not get stuck.
fn result_of(operation: Operation, term_of: impl Fn(Operand) -> Option<Term>) -> Option<Term> {
    if let Operation::Move { from, .. } = operation {
        return term_of(from);
    }
    if let Operation::Fetch { from, .. } = operation {
        return term_of(from).map(|term| Term { is_fetched: term.parameter.is_some(), ..term });
    }
    let Operation::Binary { operator, left, right, .. } = operation else { return None };
    let (left, right) = (term_of(left)?, term_of(right)?);
    match (operator, left.parameter, right.parameter) {
        (Operator::Add, _, None) => Some(Term { constant: left.constant + right.constant, ..left }),
        (Operator::Add, None, _) => Some(Term { constant: left.constant + right.constant, ..right }),
        (Operator::Subtract | Operator::NaturalSubtract, _, None) => {
            Some(Term { constant: left.constant - right.constant, ..left })
        }
        _ => None,
    }
    .filter(|term| i64::try_from(term.constant).is_ok())
}

/// The operations that control can come to from this one.
fn reachable(program: &Verified, start: Pc) -> Vec<Pc> {
    let (mut reached, mut waiting) = (Vec::new(), vec![start]);
    while let Some(pc) = waiting.pop() {
        if !reached.contains(&pc) {
            reached.push(pc);
            waiting.extend(program.code().operation(pc).successors(pc));
        }
    }
    reached
}
