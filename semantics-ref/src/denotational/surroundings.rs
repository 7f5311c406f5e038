//! One loop or routine of a program, taken out of its place together with the names that it needs.

use std::rc::Rc;

use mentre_outcome::Language;
use mentre_syntax::tree::{Symbol, Type};

use crate::phrase::{Code, Definition, Id, Phrase, Routine};
use crate::rules::FreeName;
use crate::state::locals::{Locals, Ownership};
use crate::state::store::Cell;
use crate::state::{State, Valuation};
use crate::value::{Location, Value};

/// A `while` of a program, with what is declared around it.
#[derive(Clone, Debug)]
pub struct Loop {
    pub phrase: Id,
    pub(super) surroundings: Surroundings,
}

/// A routine of a program, with what its body sees.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: Symbol,
    pub declaration: Id,
    pub routine: Rc<Routine>,
    pub(super) surroundings: Surroundings,
}

/// The outermost comes first.
#[derive(Clone, Debug)]
pub(super) struct Surroundings(Vec<Surrounding>);

#[derive(Clone, Copy, Debug)]
enum Surrounding {
    Declaration(Id),
    /// The phrase is in the body of the routine that this declares.
    Body(Id),
    Parameter(Symbol, Option<Type>),
    Labels(Id),
}

impl Loop {
    /// Counts from 0, in the order of the text. Otherwise gives the number of loops. A `repeat` counts for
    /// the `while` that it unfolds to.
    pub fn find(code: &Code, index: usize) -> Result<Self, usize> {
        let mut count = 0;
        let found = Surroundings::find(code, |id| {
            let phrase = match code[id] {
                Phrase::While { .. } => id,
                Phrase::Repeat { unfolded, .. } => code[unfolded].parts().pop()?,
                _ => return None,
            };
            count += 1;
            (count > index).then_some(phrase)
        });
        found.map(|(phrase, surroundings)| Self { phrase, surroundings }).ok_or(count)
    }

    /// The condition and the body.
    pub fn parts(&self, code: &Code) -> (Id, Id) {
        let Phrase::While { condition, body, .. } = code[self.phrase] else { unreachable!("it is a loop") };
        (condition, body)
    }

    /// The step of a `for` that keeps it apart from its body.
    pub fn step(&self, code: &Code) -> Option<Id> {
        let Phrase::While { step, .. } = code[self.phrase] else { unreachable!("it is a loop") };
        step
    }

    /// Whether it has a `break` or a `continue`.
    pub fn can_leave_round(&self, code: &Code) -> bool {
        let Phrase::While { unfolded, .. } = code[self.phrase] else { unreachable!("it is a loop") };
        matches!(code[unfolded], Phrase::If { then, .. } if matches!(code[then], Phrase::Round { .. }))
    }

    pub fn variables(&self, code: &Code) -> Valuation {
        self.surroundings.variables(code)
    }
}

impl Declared {
    /// Gives the first routine of this name in the text.
    pub fn find(code: &Code, wanted: Symbol) -> Option<Self> {
        let ((declaration, routine), mut surroundings) = Surroundings::find(code, |id| match &code[id] {
            Phrase::Declare { name, definition: Definition::Routine(routine), .. }
                if name.symbol == wanted =>
            {
                Some((id, Rc::clone(routine)))
            }
            _ => None,
        })?;
        surroundings.0.extend(around_body(declaration, &routine));
        Some(Self { name: wanted, declaration, routine, surroundings })
    }

    /// These include its parameters.
    pub fn variables(&self, code: &Code) -> Valuation {
        self.surroundings.variables(code)
    }
}

impl Surroundings {
    /// Gives what `pick` makes of the first phrase that it takes, in the order of the text.
    fn find<T>(code: &Code, mut pick: impl FnMut(Id) -> Option<T>) -> Option<(T, Self)> {
        let (mut waiting, mut surroundings) = (vec![(code.root, 0, Vec::new())], Vec::new());
        while let Some((id, kept, new)) = waiting.pop() {
            surroundings.truncate(kept);
            surroundings.extend(new);
            if let Some(found) = pick(id) {
                return Some((found, Self(surroundings)));
            }
            let kept = surroundings.len();
            match &code[id] {
                Phrase::Declare { definition, rest, .. } => {
                    waiting.push((*rest, kept, vec![Surrounding::Declaration(id)]));
                    if let Definition::Routine(routine) = definition {
                        waiting.push((routine.body, kept, around_body(id, routine)));
                    }
                }
                Phrase::Labels { body, .. } => waiting.push((*body, kept, vec![Surrounding::Labels(id)])),
                phrase => {
                    waiting.extend(phrase.parts().into_iter().rev().map(|part| (part, kept, Vec::new())))
                }
            }
        }
        None
    }

    /// The variables that the phrase sees, each with its value unless a state gives it another:
    /// that of the start state, or else 0 or false. No initialiser counts, since a state is any state.
    fn variables(&self, code: &Code) -> Valuation {
        let (mut state, mut locals) = (State::start(code), Locals::default());
        self.declare(&mut state, &mut locals, &[]);
        let visible = state.visible(&locals.environment);
        let is_variable = |(name, _): &&(Symbol, Value)| {
            matches!(state.store[locals.environment.location(*name)], Cell::Variable(_))
        };
        visible.iter().filter(is_variable).cloned().collect()
    }

    /// Declares what is around the phrase, and gives the locations of the routines.
    pub(super) fn declare(
        &self,
        state: &mut State,
        locals: &mut Locals,
        given: &[(Symbol, Value)],
    ) -> Vec<Location> {
        let code = state.code;
        let blank = |ty| if ty == Some(Type::Bool) { Value::Truth(false) } else { Value::Word(0) };
        if code.conventions.free_name != FreeName::Unbound {
            for location in (0..code.names.len() as u32).map(Location) {
                if let Cell::Unbound | Cell::Unset(_) = state.store[location] {
                    state.update(location, blank(None));
                }
            }
        }
        let mut routines = Vec::new();
        let declared = self.0.iter().flat_map(|&surrounding| match surrounding {
            Surrounding::Body(id) => seen_from_body(code, id).map(Surrounding::Declaration).collect(),
            other => vec![other],
        });
        for surrounding in declared {
            match surrounding {
                Surrounding::Parameter(name, ty) => {
                    locals.bind(name, state.store.allocate(Cell::Variable(blank(ty))), Ownership::Owned);
                }
                Surrounding::Labels(id) if let Phrase::Labels { labels, .. } = &code[id] => {
                    locals.open_labels(state, labels)
                }
                Surrounding::Declaration(id) if let Phrase::Declare { name, definition, .. } = &code[id] => {
                    let value = match *definition {
                        Definition::Variable { ty, .. } => Some(blank(ty)),
                        Definition::Constant(value) if let Phrase::Value(value) = &code[value] => {
                            Some(value.clone())
                        }
                        // What the initialiser gave depends on a state that is gone, so the name counts as a variable.
                        Definition::Constant(_) => {
                            locals.bind(
                                name.symbol,
                                state.store.allocate(Cell::Variable(blank(None))),
                                Ownership::Owned,
                            );
                            continue;
                        }
                        Definition::Routine(_) => None,
                    };
                    let (is_routine, location) = (value.is_none(), locals.declare(state, &code[id], value));
                    routines.extend(is_routine.then_some(location));
                }
                _ => unreachable!("`find` has seen these phrases"),
            }
        }
        let set = code.settings.start.iter().filter_map(|(name, literal)| {
            Some((code.symbol(name)?, Value::of_literal_within(literal, &code.settings).ok()?))
        });
        for (name, mut value) in set.chain(given.iter().cloned()) {
            let location = locals.environment.location(name);
            if let Cell::Variable(blank) = &state.store[location] {
                if let (Value::Array(blank), Value::Array(array)) = (blank, &mut value)
                    && blank.is_open()
                {
                    array.open();
                }
                state.update(location, value);
            }
        }
        routines
    }
}

fn around_body(declaration: Id, routine: &Routine) -> Vec<Surrounding> {
    let parameters = routine.parameters.iter().map(|it| Surrounding::Parameter(it.symbol, it.ty));
    [Surrounding::Body(declaration)].into_iter().chain(parameters).collect()
}

/// The declaration of a routine, and those of the later functions that its body sees.
fn seen_from_body(code: &Code, declaration: Id) -> impl Iterator<Item = Id> {
    std::iter::successors(Some(declaration), |&id| match &code[id] {
        Phrase::Declare { definition: Definition::Routine(routine), rest, .. } => {
            let is_grouped = routine.is_function && code.language == Language::While;
            (is_grouped && routine.completes == 0).then_some(*rest)
        }
        _ => None,
    })
}
