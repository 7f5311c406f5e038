//! Environments and stores as the books have them, kept only for those who show a run.
//!
//! The reference reuses its cells, and keeps routines in them. A book's store has only variables and never loses a
//! location. So a [`Ledger`] watches the cells, numbers each new variable, and remembers what it has held.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::HashMap;
use mentre_outcome::{Language, Pass, Scope};
use mentre_syntax::tree::Symbol;

use super::environment::Environment;
use super::store::Cell;
use super::{State, Valuation};
use crate::phrase::{Code, Definition, Id, Phrase, Routine};
use crate::resources::memory::Charge;
use crate::value::{Location, Value};

/// What the judgements about a program carry besides its phrases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgementForm {
    /// ⟨S, s⟩ → s′
    States,
    /// eₚ ⊢ ⟨S, s⟩ → s′
    Procedures,
    /// eᵥ, eₚ ⊢ ⟨S, sto⟩ → sto′, and in `lw` and `small` ⟦S⟧(r, s) = s′
    Stores,
}

/// A location of the books. They are numbered from 1, as they are allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(pub usize);

/// Stands for the store after so many writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Version(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Denotable {
    Location(Place),
    Constant(Value),
    /// [`Context::closure`] takes this number.
    Closure(usize),
    /// A label denotes the command that a jump to it runs.
    Label(Id),
}

/// An environment, sorted by name.
pub type Bindings = Rc<[(Symbol, Denotable)]>;

/// A routine, or an argument by name or by text. It has those environments of its origin that the scope rule keeps.
#[derive(Clone, Debug)]
pub struct Closure {
    pub routine: Option<Rc<Routine>>,
    pub body: Id,
    pub variables: Option<Bindings>,
    pub procedures: Option<Bindings>,
    /// This is `procedures` with the routine itself and those of its group, where the body sees them.
    pub recursive_procedures: Option<Bindings>,
}

/// The environments and the store on one side of a judgement.
#[derive(Clone, Debug)]
pub struct Context {
    /// In `lw` and `small` this has every name.
    pub variables: Bindings,
    pub procedures: Bindings,
    pub store: Version,
    ledger: Ledger,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger(Rc<RefCell<Entries>>);

#[derive(Debug, Default)]
struct Entries {
    slots: Vec<Slot>,
    /// The cells that may have changed since they were last read, in the order of their first change.
    touched: Vec<Location>,
    /// The place of each write.
    writes: Vec<Place>,
    /// For each place, what it has held from each version on.
    histories: Vec<Vec<(Version, Option<Value>)>>,
    /// No earlier version will be asked for.
    horizon: Version,
    /// The places that a scope held at the horizon, and all later ones.
    held: BTreeSet<Place>,
    released: Vec<Place>,
    closures: Vec<Closure>,
    closure_numbers: HashMap<(Id, [Option<Bindings>; 2]), usize>,
    /// Contexts share their environments for as long as those stay the same.
    latest: [Bindings; 2],
    charge: Charge,
}

/// What the books make of one cell.
#[derive(Clone, Debug, Default)]
struct Slot {
    denotable: Option<Denotable>,
    is_touched: bool,
}

impl Code {
    pub fn declares_anything(&self) -> bool {
        self.phrases.iter().any(|phrase| matches!(phrase, Phrase::Declare { .. }))
    }

    /// States cannot say that two names share a variable, so a parameter by reference needs stores under any scope.
    pub fn judgement_form(&self) -> JudgementForm {
        let shares_variables = |phrase: &Phrase| match phrase {
            Phrase::Declare { definition: Definition::Routine(routine), .. } => {
                !routine.parameters.iter().all(|&parameter| self.passes_value(parameter))
            }
            _ => false,
        };
        if !self.declares_anything()
            && !self.phrases.iter().any(|phrase| matches!(phrase, Phrase::Labels { .. }))
        {
            JudgementForm::States
        } else if self.language == Language::While
            && self.settings.scope != Scope::Static
            && !self.phrases.iter().any(shares_variables)
        {
            JudgementForm::Procedures
        } else {
            JudgementForm::Stores
        }
    }
}

impl Context {
    pub fn closure(&self, number: usize) -> Closure {
        self.ledger.0.borrow().closures[number].clone()
    }

    /// Gives nothing for a variable without a value.
    pub fn content(&self, place: Place) -> Option<Value> {
        let history = &self.ledger.0.borrow().histories[place.0 - 1];
        history[history.partition_point(|&(since, _)| since <= self.store).checked_sub(1)?].1.clone()
    }

    /// The store has the places from 1 to this number.
    pub fn allocated(&self) -> usize {
        self.ledger.0.borrow().histories.partition_point(|history| history[0].0 <= self.store)
    }

    /// The places of the store, without those whose scope had ended before the present step of a computation.
    pub fn held(&self) -> Vec<Place> {
        let last = Place(self.allocated());
        self.ledger.0.borrow().held.range(..=last).copied().collect()
    }

    /// The places that have been written since an earlier version, in order.
    pub fn written_since(&self, earlier: Version) -> Vec<Place> {
        let places =
            BTreeSet::from_iter(self.ledger.0.borrow().writes[earlier.0..self.store.0].iter().copied());
        places.into_iter().collect()
    }

    /// The same environments with another version of the store.
    pub fn at(&self, store: Version) -> Self {
        Self { store, ..self.clone() }
    }

    /// sto ∘ eᵥ
    pub fn state(&self) -> Valuation {
        let entry = |(name, denotable): &(Symbol, Denotable)| match denotable {
            Denotable::Location(place) => Some((*name, self.content(*place)?)),
            Denotable::Constant(value) => Some((*name, value.clone())),
            Denotable::Closure(_) | Denotable::Label(_) => None,
        };
        self.variables.iter().filter_map(entry).collect()
    }
}

impl State<'_> {
    /// Starts a ledger, if the program's judgements have environments. The globals get the first places, by name.
    pub fn keep_ledger(&mut self) {
        if self.code.judgement_form() == JudgementForm::States {
            return;
        }
        let ledger = self.store.ledger.insert(Ledger::default());
        for &(symbol, is_listed) in &self.code.by_name {
            if is_listed {
                ledger.touch(Location(symbol.0));
            }
        }
    }

    pub fn context(&self, environment: &Environment) -> Option<Context> {
        let ledger = self.store.ledger.clone()?;
        self.update_ledger();
        let mut entries = ledger.0.borrow_mut();
        let bindings = entries.bindings(self.code, environment);
        for (latest, new) in entries.latest.iter_mut().zip(bindings) {
            if *latest != new {
                *latest = new;
            }
        }
        let ([variables, procedures], store) = (entries.latest.clone(), Version(entries.writes.len()));
        drop(entries);
        Some(Context { variables, procedures, store, ledger })
    }

    /// The place of a variable, also just after its scope has ended.
    pub fn place_of(&self, location: Location) -> Option<Place> {
        self.update_ledger();
        match self.store.ledger.as_ref()?.0.borrow().denotable(location)? {
            Denotable::Location(place) => Some(place),
            Denotable::Constant(_) | Denotable::Closure(_) | Denotable::Label(_) => None,
        }
    }

    /// Records the routine that is about to be put at `location`, with the environment before its declaration.
    pub(super) fn record_routine(
        &self,
        location: Location,
        routine: &Rc<Routine>,
        declared_in: &Environment,
    ) {
        let Some(Context { variables, procedures, ledger, .. }) = self.context(declared_in) else { return };
        let scope = self.code.settings.scope;
        let has_procedures = self.code.conventions.has_procedure_environment && scope != Scope::Dynamic;
        let kept = [(scope == Scope::Static).then_some(variables), has_procedures.then_some(procedures)];
        ledger.0.borrow_mut().enclose(location, Some(routine), routine.body, kept);
    }

    /// Records which procedures the body of the routine at `location` sees, once its group is complete.
    pub(super) fn record_recursion(&self, location: Location) {
        if let Cell::Routine(_, declared_in) = &self.store[location]
            && let Some(Context { procedures, ledger, .. }) = self.context(declared_in)
            && let entries = &mut *ledger.0.borrow_mut()
            && let Some(Denotable::Closure(number)) = entries.denotable(location)
            && entries.closures[number].procedures.is_some()
        {
            entries.charge.add(size_of_val(&*procedures));
            entries.closures[number].recursive_procedures = Some(procedures);
        }
    }

    /// Ends the life of a cell. Its place stays in the books' store, with its last value.
    pub fn release(&mut self, location: Location) {
        if let Some(ledger) = &self.store.ledger
            && let Some(place) = self.place_of(location)
        {
            ledger.0.borrow_mut().released.push(place);
        }
        self.store.release(location);
    }

    fn update_ledger(&self) {
        let Some(ledger) = &self.store.ledger else { return };
        let entries = &mut *ledger.0.borrow_mut();
        for location in std::mem::take(&mut entries.touched) {
            let index = location.0 as usize;
            entries.slots[index].is_touched = false;
            match &self.store[location] {
                Cell::Variable(value) => entries.write(location, Some(value)),
                Cell::Unset(_) => entries.write(location, None),
                Cell::Constant(value) => {
                    entries.slots[index].denotable = Some(Denotable::Constant(value.clone()))
                }
                Cell::Label(landing) => {
                    entries.slots[index].denotable = Some(Denotable::Label(landing.command))
                }
                Cell::Argument(argument, caller) => {
                    let [variables, _] = entries.bindings(self.code, caller);
                    let kept = [(self.code.settings.pass == Pass::Name).then_some(variables), None];
                    entries.enclose(location, None, *argument, kept);
                }
                Cell::Routine(..) | Cell::Unbound => {}
            }
        }
    }
}

impl Ledger {
    #[cold]
    pub fn touch(&self, location: Location) {
        let entries = &mut *self.0.borrow_mut();
        if !std::mem::replace(&mut entries.slot(location).is_touched, true) {
            entries.touched.push(location);
        }
    }

    /// The cell is that of something new.
    #[cold]
    pub fn renew(&self, location: Location) {
        self.0.borrow_mut().slot(location).denotable = None;
        self.touch(location);
    }

    /// Lets go of the values that earlier contexts had, so that a long computation holds only its present store.
    pub fn forget_past(&self) {
        let entries = &mut *self.0.borrow_mut();
        entries.horizon = Version(entries.writes.len());
        for place in entries.released.drain(..) {
            entries.held.remove(&place);
        }
    }
}

impl Entries {
    fn slot(&mut self, location: Location) -> &mut Slot {
        let index = location.0 as usize;
        self.slots.resize(self.slots.len().max(index + 1), Slot::default());
        &mut self.slots[index]
    }

    fn denotable(&self, location: Location) -> Option<Denotable> {
        self.slots.get(location.0 as usize)?.denotable.clone()
    }

    fn write(&mut self, location: Location, value: Option<&Value>) {
        const BYTES_PER_PLACE: usize = 256;
        let place = match self.denotable(location) {
            Some(Denotable::Location(place)) => place,
            _ => {
                self.histories.push(Vec::new());
                let place = Place(self.histories.len());
                self.slot(location).denotable = Some(Denotable::Location(place));
                self.held.insert(place);
                self.charge.add(BYTES_PER_PLACE);
                place
            }
        };
        let history = &mut self.histories[place.0 - 1];
        if history.last().is_some_and(|(_, last)| last.as_ref() == value) {
            return;
        }
        // The first entry stays, since it says when the place was allocated.
        let past = history.partition_point(|&(since, _)| since <= self.horizon);
        if past > 2 {
            history.drain(1..past - 1);
        }
        self.writes.push(place);
        self.charge.add(2 * size_of::<Place>());
        history.push((Version(self.writes.len()), value.cloned()));
    }

    fn enclose(
        &mut self,
        location: Location,
        routine: Option<&Rc<Routine>>,
        body: Id,
        kept: [Option<Bindings>; 2],
    ) {
        let number = *self.closure_numbers.entry((body, kept.clone())).or_insert_with(|| {
            let environments: usize = kept.iter().flatten().map(|bindings| size_of_val(&**bindings)).sum();
            self.charge.add(4 * size_of::<Closure>() + environments);
            let ([variables, procedures], routine) = (kept, routine.cloned());
            self.closures.push(Closure { routine, body, variables, procedures, recursive_procedures: None });
            self.closures.len() - 1
        });
        self.slot(location).denotable = Some(Denotable::Closure(number));
    }

    /// Gives eᵥ and eₚ. While a ledger is kept, an environment of `lw` has its globals too.
    fn bindings(&self, code: &Code, environment: &Environment) -> [Bindings; 2] {
        let variable = |&(symbol, is_listed): &(Symbol, bool)| {
            let global = (is_listed && code.language != Language::Lw).then_some(Location(symbol.0));
            Some((symbol, self.denotable(environment.names.get(symbol).or(global)?)?))
        };
        let procedure = |&(symbol, _): &(Symbol, bool)| {
            Some((symbol, self.denotable(environment.procedures.get(symbol)?)?))
        };
        [
            code.by_name.iter().filter_map(variable).collect(),
            code.by_name.iter().filter_map(procedure).collect(),
        ]
    }
}
