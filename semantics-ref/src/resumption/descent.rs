//! Builds the store and the environments of a snapshot, by making its declarations and calls without evaluating anything.

use hashbrown::HashMap;
use mentre_outcome::Pass;
use mentre_outcome::snapshot::{Held, Owner, Snapshot};
use mentre_syntax::tree::{Mark, Type};

use super::outline::{Outline, declares_local};
use super::{Variables, split_variables};
use crate::natural::Prover;
use crate::phrase::{Code, Definition, Id, Phrase};
use crate::state::store::Cell;
use crate::value::{Location, Value};

/// The locations of the callers' variables, by depth and index.
type Locations = HashMap<(u64, usize), Location>;

/// Ends with the scope of the innermost call open, and its parameters bound.
pub(super) fn descend(
    p: &mut Prover,
    outline: &Outline,
    snapshot: &Snapshot,
    last_path: &[Id],
) -> Option<()> {
    let code = p.state.code;
    for (name, tokens) in &snapshot.globals {
        p.state.update(Location(code.symbol(name)?.0), Value::of_tokens(tokens)?);
    }
    let (mut locations, mut call) = (Locations::new(), None);
    for (number, frame) in snapshot.frames.iter().enumerate() {
        let is_last = number + 1 == snapshot.frames.len();
        let path = if is_last { last_path.to_vec() } else { outline.path_to_call(frame.at)? };
        let (parameters, declared) = split_variables(code, frame, &path)?;
        let body = match call {
            Some(call) => enter(p, call, parameters, &locations)?,
            None => parameters.is_empty().then_some(code.root)?,
        };
        if body != path[0] {
            return None;
        }
        p.state.assume_calls(frame.depth);
        if is_last {
            break;
        }
        let bound = &p.locals.bindings[p.locals.bindings.len() - parameters.len()..];
        let mut own: Vec<Location> = bound.iter().map(|binding| binding.location).collect();
        open_scopes(p, &path, declared, snapshot, &mut own)?;
        locations
            .extend(own.into_iter().enumerate().map(|(index, location)| ((frame.depth, index), location)));
        call = path.last().copied();
    }
    Some(())
}

/// Adds the location of each local that it declares to `own`.
fn open_scopes(
    p: &mut Prover,
    path: &[Id],
    declared: &Variables,
    snapshot: &Snapshot,
    own: &mut Vec<Location>,
) -> Option<()> {
    let (code, mut declared) = (p.state.code, declared.iter());
    for pair in path.windows(2) {
        match &code[pair[0]] {
            Phrase::Block(_) => p.locals.open_block(),
            Phrase::Labels { labels, .. } => p.locals.open_labels(&mut p.state, labels),
            declaration @ Phrase::Declare { rest, .. } if *rest == pair[1] => {
                let value = declared_value(code, declaration, &mut declared, snapshot)?;
                let location = p.locals.declare(&mut p.state, declaration, value);
                own.extend(declares_local(declaration, *rest).then_some(location));
            }
            _ => {}
        }
    }
    Some(())
}

/// Gives the body of the callee.
fn enter(p: &mut Prover, call: Id, given: &Variables, locations: &Locations) -> Option<Id> {
    let code = p.state.code;
    let routine = p.state.callee(&p.locals.environment, call).ok()?.routine.clone();
    let names = routine.parameters.iter().map(|parameter| code.name(parameter.symbol));
    if !names.eq(given.iter().map(|(name, _)| name.as_str())) {
        return None;
    }
    let mut actuals = Vec::new();
    for (parameter, (_, held)) in routine.parameters.iter().zip(given) {
        actuals.push(match held {
            _ if matches!(code.settings.pass, Pass::Name | Pass::Text) => break,
            Held::Alias(Owner::Global(name)) => Value::Location(Location(code.symbol(name)?.0)),
            &Held::Alias(Owner::Local { depth, index }) => Value::Location(*locations.get(&(depth, index))?),
            held => value_of(held, parameter.ty)??,
        });
    }
    let body = p.locals.call(&mut p.state, call, &actuals).ok()?;
    let first = p.locals.bindings.len() - given.len();
    for ((parameter, value), binding) in
        routine.parameters.iter().zip(actuals).zip(&p.locals.bindings[first..])
    {
        // A result parameter is a variable under every passing mode.
        if parameter.mark == Some(Mark::Result) {
            p.state.store[binding.location] = Cell::Variable(value);
        }
    }
    Some(body)
}

/// What a declaration's name holds in the snapshot, where a local is the next of `declared`.
pub(super) fn declared_value<'s>(
    code: &Code,
    declaration: &Phrase,
    declared: &mut impl Iterator<Item = &'s (String, Held)>,
    snapshot: &Snapshot,
) -> Option<Option<Value>> {
    let Phrase::Declare { name, definition, is_outermost, .. } = declaration else { return None };
    let ty = match definition {
        Definition::Routine(_) => return Some(None),
        Definition::Variable { ty, .. } => *ty,
        Definition::Constant(_) => None,
    };
    let name = code.name(name.symbol);
    if *is_outermost {
        return snapshot.globals.get(name).map_or(Some(None), |tokens| Value::of_tokens(tokens).map(Some));
    }
    let (_, held) = declared.next().filter(|(given, _)| given == name)?;
    value_of(held, ty)
}

/// A variable that is said to be irrelevant gets any value of its type. If a rule reads it after all, the runs part.
fn value_of(held: &Held, ty: Option<Type>) -> Option<Option<Value>> {
    match held {
        Held::Value(tokens) => Value::of_tokens(tokens).map(Some),
        Held::Unset => Some(None),
        Held::Irrelevant if ty == Some(Type::Bool) => Some(Some(Value::Truth(false))),
        Held::Irrelevant => Some(Some(Value::Word(0))),
        Held::Alias(_) => None,
    }
}
