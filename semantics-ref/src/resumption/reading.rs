//! The snapshot of a derivation whose fuel has run out.

use hashbrown::HashMap;
use mentre_outcome::Offset;
use mentre_outcome::snapshot::{Frame, Held, Owner, Snapshot};
use mentre_syntax::tree::Symbol;

use crate::natural::Prover;
use crate::phrase::{Code, Id, Phrase};
use crate::state::environment::Environment;
use crate::state::locals::Ownership;
use crate::state::store::Cell;

/// `first_frames` are those that it has started from, whose depths may have gaps.
pub(super) fn snapshot(p: &Prover, first_frames: &[Frame]) -> Option<Snapshot> {
    let (code, mut size_left) = (p.state.code, Snapshot::MOST_SIZE);
    let mut snapshot = Snapshot::default();
    for (symbol, value) in p.state.visible(&Environment::default()).iter() {
        snapshot.globals.insert(code.name(*symbol).to_owned(), value.to_tokens(&mut size_left)?);
    }
    let calls = p.locals.scopes.iter().filter_map(|scope| Some((scope.call?, scope.first_binding)));
    let (mut owners, mut start, mut depth) = (HashMap::new(), 0, 0);
    for (number, (phrase, end)) in calls.chain([(p.halted_in?, p.locals.bindings.len())]).enumerate() {
        let first = first_frames.get(number);
        depth = first.map_or(depth + 1, |frame| frame.depth);
        let mut variables = Vec::new();
        for binding in &p.locals.bindings[std::mem::replace(&mut start, end)..end] {
            let held = match &p.state.store[binding.location] {
                _ if binding.ownership == Ownership::Borrowed => {
                    let global = || Owner::Global(code.name(Symbol(binding.location.0)).to_owned());
                    Held::Alias(owners.get(&binding.location).cloned().unwrap_or_else(global))
                }
                Cell::Variable(value) | Cell::Constant(value) => {
                    Held::Value(value.to_tokens(&mut size_left)?)
                }
                Cell::Unset(_) | Cell::Unbound => Held::Unset,
                Cell::Argument(..) => Held::Irrelevant,
                Cell::Routine(..) | Cell::Label(_) => continue,
            };
            if binding.ownership != Ownership::Borrowed {
                owners.insert(binding.location, Owner::Local { depth, index: variables.len() });
            }
            variables.push((code.name(binding.symbol).to_owned(), held));
        }
        let is_merged = first.is_some_and(|frame| frame.is_merged);
        snapshot.frames.push(Frame { depth, at: place_of_spending(code, phrase), is_merged, variables });
    }
    Some(snapshot)
}

fn place_of_spending(code: &Code, id: Id) -> Offset {
    match code[id] {
        Phrase::While { at, .. } => at,
        Phrase::Call { callee: name, .. }
        | Phrase::Goto(name)
        | Phrase::Variable(name)
        | Phrase::Target(name) => name.at,
        ref other => unreachable!("{other:?} spends no fuel"),
    }
}
