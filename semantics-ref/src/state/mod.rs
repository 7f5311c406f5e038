//! What all parts of a running program share: the store, the fuel and the count of calls.
//!
//! The files of this folder define what the books take as given: environments, stores, the operators, arrays, input
//! and output, and the passing of parameters.

mod arithmetic;
mod arrays;
mod built_ins;
mod call;
pub(crate) mod environment;
pub(crate) mod io;
pub(crate) mod ledger;
pub(crate) mod locals;
pub(crate) mod store;

use mentre_outcome::{Cause, Limit, Offset, Outcome, Status, Unset};
use mentre_syntax::tree::{Symbol, Type};

use crate::halt::{Halt, exceeded, stuck};
use crate::phrase::{Code, Name};
use crate::resources::memory::Allowance;
use crate::rules::FreeName;
use crate::rules::r#while::clauses;
use crate::state::environment::Environment;
use crate::state::store::{Cell, Landing, Store};
use crate::value::{Location, Value};

/// Variables with their values, sorted by name.
pub type Valuation = std::rc::Rc<[(Symbol, Value)]>;

#[derive(Clone, Debug)]
pub(crate) struct State<'c> {
    pub code: &'c Code,
    pub store: Store,
    pub fuel: Option<u64>,
    calls: u64,
    pub allowance: Allowance,
}

impl<'c> State<'c> {
    pub fn start(code: &'c Code) -> Self {
        let allowance = Allowance::from_now(code.settings.limits.memory);
        let mut store = Store::default();
        let blank = match (code.conventions.free_name, code.settings.dialect.unset) {
            (FreeName::Zero, Unset::Zero) => Cell::Variable(Value::Word(0)),
            (FreeName::Zero, Unset::Stuck) => Cell::Unset(Type::Int),
            (FreeName::Unassigned | FreeName::OutsideStore | FreeName::Unbound, _) => Cell::Unbound,
        };
        for _ in &code.names {
            store.allocate(blank.clone());
        }
        for (symbol, value) in &code.start_state {
            store[Location(symbol.0)] = Cell::Variable(value.clone());
        }
        Self { code, store, fuel: code.settings.fuel, calls: 0, allowance }
    }

    #[inline]
    pub fn cell(&self, environment: &Environment, name: Name) -> &Cell {
        &self.store[environment.location(name.symbol)]
    }

    /// The value of a variable or a constant.
    #[inline]
    pub fn fetch(&self, environment: &Environment, name: Name) -> Result<Value, Halt> {
        match self.cell(environment, name) {
            Cell::Variable(value) | Cell::Constant(value) => Ok(value.clone()),
            other => self.misused(name, other, "a value"),
        }
    }

    /// The location of a variable that has been declared.
    #[inline]
    pub fn location_of(&self, environment: &Environment, name: Name) -> Result<Location, Halt> {
        let location = environment.location(name.symbol);
        match &self.store[location] {
            Cell::Variable(_) | Cell::Unset(_) => Ok(location),
            Cell::Unbound => self.misused(name, &Cell::Unbound, "a variable"),
            _ => self.not_a_variable(name),
        }
    }

    pub fn landing(&self, environment: &Environment, label: Name) -> Result<Landing, Halt> {
        match self.cell(environment, label) {
            Cell::Label(landing) => Ok(*landing),
            other => self.misused(label, other, "a label"),
        }
    }

    #[inline]
    pub fn update(&mut self, location: Location, value: Value) {
        self.store[location] = Cell::Variable(value);
    }

    #[inline]
    pub fn assign(&mut self, environment: &Environment, name: Name, value: Value) {
        self.update(environment.location(name.symbol), value);
    }

    #[cold]
    pub fn not_a_variable<T>(&self, name: Name) -> Result<T, Halt> {
        stuck(Cause::NotAVariable { name: Some(self.code.name(name.symbol).to_owned()) }, name.at)
    }

    /// Gets stuck because `used` denotes `found`.
    #[cold]
    pub fn misused<T>(&self, used: Name, found: &Cell, wanted: &'static str) -> Result<T, Halt> {
        let name = self.code.name(used.symbol).to_owned();
        let cause = match (found, self.code.conventions.free_name) {
            // 𝒜⟦x⟧s is undefined if s x = ⊥
            (Cell::Unset(_), FreeName::Zero) => {
                self.code.by_clause(clauses::UNSET);
                Cause::NoValue { name }
            }
            (Cell::Unset(_), _) | (Cell::Unbound, FreeName::Unassigned) => Cause::NoValue { name },
            (Cell::Unbound, FreeName::OutsideStore) => Cause::NotInStore { name },
            (Cell::Unbound, _) => Cause::Unbound { name },
            _ => Cause::WrongKind { wanted, found: found.kind().to_owned() },
        };
        stuck(cause, used.at)
    }

    /// Every endless computation comes here again and again, so this is also where it can be cancelled.
    #[inline]
    pub fn spend_fuel(&mut self, at: Offset) -> Result<(), Halt> {
        if self.code.settings.poll(|| at) {
            return Err(Box::new(Status::Cancelled));
        }
        if let Some(fuel) = &mut self.fuel {
            *fuel = fuel.checked_sub(1).ok_or_else(|| Box::new(Status::OutOfFuel))?;
        }
        Ok(())
    }

    /// The `if` that a loop unfolds to spends fuel on its first branch.
    #[inline]
    pub fn take_first_branch(&mut self, is_loop: bool, at: Offset) -> Result<(), Halt> {
        if is_loop { self.spend_fuel(at) } else { Ok(()) }
    }

    /// What a name denotes in `small`: a variable's location, where that is wanted, and otherwise a value.
    #[inline]
    pub fn denoted(
        &self,
        environment: &Environment,
        name: Name,
        wants_location: bool,
    ) -> Result<Value, Halt> {
        match self.cell(environment, name) {
            Cell::Variable(_) if wants_location => Ok(Value::Location(environment.location(name.symbol))),
            _ => self.fetch(environment, name),
        }
    }

    /// Between two calls memory can grow only by the size of the program, big integers and arrays aside.
    pub fn begin_call(&mut self, at: Offset) -> Result<(), Halt> {
        // The lack of fuel comes first, but a call that is refused spends none.
        if self.calls >= self.code.settings.limits.depth && self.fuel != Some(0) {
            return exceeded(Limit::CallDepth);
        }
        self.spend_fuel(at)?;
        self.check_memory(0)?;
        self.calls += 1;
        Ok(())
    }

    pub fn end_call(&mut self) {
        self.calls -= 1;
    }

    /// A snapshot says how many calls are under way, since it may lack the frames of tail calls.
    pub fn assume_calls(&mut self, calls: u64) {
        self.calls = calls;
    }

    pub fn calls(&self) -> u64 {
        self.calls
    }

    #[inline]
    pub fn check_memory(&self, further_bytes: u64) -> Result<(), Halt> {
        self.allowance.check(further_bytes)
    }

    /// Refuses to write values as text if there is no room for that.
    pub fn check_room_to_write<'v>(&self, values: impl IntoIterator<Item = &'v Value>) -> Result<(), Halt> {
        let (mut text, mut scratch) = (0_u64, 0);
        for value in values {
            match value {
                // A digit stands for more than three bits, and converting takes about eight times the room of the integer.
                Value::Big(_) => {
                    let bits = value.magnitude().most_bits;
                    (text, scratch) = (text.saturating_add(bits / 3), scratch.max(bits));
                }
                // A text that grows may reserve twice its length.
                Value::Array(array) => text = text.saturating_add(array.text_bytes().saturating_mul(2)),
                Value::Word(_) | Value::Truth(_) | Value::Skip | Value::Location(_) => {}
            }
        }
        if text == 0 { Ok(()) } else { self.check_memory(text.saturating_add(scratch)) }
    }

    /// Gives the line that an output statement writes for a value.
    pub fn decimal(&self, value: &Value) -> Result<String, Halt> {
        self.check_room_to_write([value])?;
        Ok(value.to_string())
    }

    /// sto ∘ e: the variables and constants that an environment sees. An empty one sees an outcome's state.
    pub fn visible(&self, environment: &Environment) -> Valuation {
        let entry = |&(symbol, is_listed): &(Symbol, bool)| {
            let location = environment.names.get(symbol).or(is_listed.then_some(Location(symbol.0)))?;
            match &self.store[location] {
                Cell::Variable(value) | Cell::Constant(value) => Some((symbol, value.clone())),
                _ => None,
            }
        };
        self.code.by_name.iter().filter_map(entry).collect()
    }

    /// `ending` holds the value of an `l1` program.
    pub fn outcome(&self, ending: Result<Option<Value>, Halt>) -> Outcome {
        let mut globals = self.visible(&Environment::default()).to_vec();
        globals.retain(|_| self.code.settings.lists_state());
        let (mut status, mut value) = ending.map_or_else(|halt| (*halt, None), |value| (Status::Done, value));
        let is_cut = |status: &Status| matches!(status, Status::Limit(_) | Status::Cancelled);
        if !is_cut(&status)
            && let Err(halt) = self.check_room_to_write(globals.iter().map(|(_, value)| value).chain(&value))
        {
            (status, value) = (*halt, None);
        }
        if is_cut(&status) {
            globals.retain(|(_, value)| !value.is_long());
        }
        let entry =
            |(symbol, value): &(Symbol, Value)| (self.code.name(*symbol).to_owned(), value.to_string());
        let state = globals.iter().map(entry).collect();
        Outcome { status, output: Vec::new(), state, value: value.map(|value| value.to_string()) }
    }
}
