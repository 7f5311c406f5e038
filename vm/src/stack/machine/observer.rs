//! The stack machine's configurations in the source's terms, for someone who follows a run.

use std::collections::HashSet;
use std::fmt::Write;

use mentre_outcome::Status;

use super::arrays::Array;
use super::store::{FrameId, Location};
use super::{StackMachine, StackValue};
use crate::{MAIN, Naming};

/// A configuration as text.
#[derive(Clone, Debug, Default)]
pub struct Sight {
    /// The running call's operands, with the top last.
    pub stack: Vec<String>,
    /// The variables that an outcome would list, by name.
    pub state: Vec<(String, String)>,
    /// The running call's other named slots that are in scope and hold something.
    pub locals: Vec<(String, String)>,
}

pub struct Observer<'n> {
    naming: &'n Naming<'n>,
    /// A longer array is shortened.
    most_characters: usize,
    in_state: HashSet<u32>,
}

impl<'n> Observer<'n> {
    pub fn new(naming: &'n Naming<'n>, most_characters: usize) -> Self {
        let in_state = naming.bytecode.state.iter().map(|&(_, slot)| slot).collect();
        Self { naming, most_characters, in_state }
    }

    /// As [`StackMachine::step`]. It also gives what the instruction has left, before another side of a `par` takes
    /// over, or nothing if the instruction could not be executed.
    pub fn step(&self, machine: &mut StackMachine) -> (Option<Sight>, Result<(), Status>) {
        if machine.settings.is_cancelled() {
            return (None, Err(Status::Cancelled));
        }
        let event = machine.transition();
        let sight = matches!(event, Ok(_) | Err(Status::Done)).then(|| self.look(machine));
        (sight, machine.schedule(event))
    }

    pub fn look(&self, machine: &StackMachine) -> Sight {
        let (function, bytecode) = (machine.function(), self.naming.bytecode);
        let entry = |name: String, value: &StackValue| {
            (!matches!(value, StackValue::Nothing)).then(|| (name, self.text(machine, value)))
        };
        let globals = bytecode.state.iter();
        let mut state: Vec<_> = globals
            .filter_map(|(name, slot)| entry(name.clone(), &machine.globals()[*slot as usize]))
            .collect();
        state.sort();
        let locals = bytecode.functions[function as usize]
            .declared
            .iter()
            .filter(|it| {
                it.scope.contains(&machine.pc()) && !(function == MAIN && self.in_state.contains(&it.slot))
            })
            .filter_map(|it| {
                entry(self.naming.slot(function, it.slot), &machine.variables()[it.slot as usize])
            });
        let stack = machine.stack().iter().map(|value| self.text(machine, value));
        Sight { stack: stack.collect(), state, locals: locals.collect() }
    }

    /// Whether any sight can have locals.
    pub fn has_locals(&self) -> bool {
        let (main, others) = self.naming.bytecode.functions.split_at(1);
        main[0].declared.iter().any(|it| !self.in_state.contains(&it.slot))
            || others.iter().any(|function| !function.declared.is_empty())
    }

    fn text(&self, machine: &StackMachine, value: &StackValue) -> String {
        match value {
            StackValue::Integer(integer) => integer.to_string(),
            StackValue::Truth(truth) => truth.to_string(),
            StackValue::Array(array) => {
                whole(array, self.most_characters).unwrap_or_else(|| shortened(array))
            }
            StackValue::Unit => "skip".into(),
            StackValue::Nothing => "nothing".into(),
            &StackValue::Address(Location { frame, slot }) => match owner(machine, frame) {
                Some(function) => format!("&{}", self.naming.slot(function, slot)),
                None => format!("&#{slot}"),
            },
            StackValue::Label(label) => format!("label({label})"),
            StackValue::Closure(closure) => format!("{{{}}}", self.naming.function(closure.function)),
        }
    }
}

/// The function whose call has this frame, unless that call has ended.
fn owner(machine: &StackMachine, frame: FrameId) -> Option<u32> {
    if frame == FrameId::MAIN {
        return Some(MAIN);
    }
    let own_calls = machine.callers.iter().chain([&machine.running]).rev();
    own_calls
        .chain(machine.scheduler.waiting_calls())
        .find(|call| call.frame == frame)
        .map(|call| call.function)
}

/// Gives up as soon as the text is too long.
fn whole(array: &Array, most_characters: usize) -> Option<String> {
    let (mut text, mut open) = (String::from("["), vec![array.elements().iter()]);
    while let Some(elements) = open.last_mut() {
        let element = elements.next();
        if element.is_some() && !text.ends_with('[') {
            text.push_str(", ");
        }
        match element {
            Some(StackValue::Array(inner)) => {
                text.push('[');
                open.push(inner.elements().iter());
            }
            Some(scalar) => _ = write!(text, "{scalar}"),
            None => {
                text.push(']');
                open.pop();
            }
        }
        if text.len() > most_characters {
            return None;
        }
    }
    Some(text)
}

fn shortened(array: &Array) -> String {
    const FIRST_ELEMENTS: usize = 8;
    let element = |value: &StackValue| {
        if let StackValue::Array(_) = value { "[…]".into() } else { value.to_string() }
    };
    let mut shown: Vec<String> = array.elements().iter().take(FIRST_ELEMENTS).map(element).collect();
    if array.elements().len() > FIRST_ELEMENTS {
        shown.push(format!("… {} more", array.elements().len() - FIRST_ELEMENTS));
    }
    format!("[{}]", shown.join(", "))
}
