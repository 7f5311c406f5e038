//! What all parts of a running program share: the store, the fuel and the count of calls.

use mentre_outcome::{Cause, Language, Limit, Outcome, SHOWN_BITS_AFTER_LIMIT, Status};
use mentre_syntax::tree::Symbol;

use crate::environment::Environment;
use crate::halt::{Halt, exceeded, stuck};
use crate::memory::held;
use crate::phrase::{Code, Name};
use crate::store::{Cell, Landing, Store};
use crate::value::{Location, Value};

/// Variables with their values, sorted by name.
pub type Valuation = std::rc::Rc<[(Symbol, Value)]>;

#[derive(Clone, Debug)]
pub(crate) struct State<'c> {
    pub code: &'c Code,
    pub store: Store,
    pub fuel: Option<u64>,
    calls: u64,
    held_by_others: u64,
}

impl<'c> State<'c> {
    pub fn start(code: &'c Code) -> Self {
        let held_by_others = held();
        let mut store = Store::default();
        for _ in &code.names {
            let is_total = code.language == Language::While;
            store.allocate(if is_total { Cell::Variable(Value::Word(0)) } else { Cell::Unbound });
        }
        for (symbol, value) in &code.start_state {
            store[Location(symbol.0)] = Cell::Variable(value.clone());
        }
        Self { code, store, fuel: code.settings.fuel, calls: 0, held_by_others }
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
    pub fn place(&self, environment: &Environment, name: Name) -> Result<Location, Halt> {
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
        let cause = match (found, self.code.language) {
            (Cell::Unset(_), _) | (Cell::Unbound, Language::Nat) => Cause::NoValue { name },
            (Cell::Unbound, Language::L1) => Cause::NotInStore { name },
            (Cell::Unbound, _) => Cause::Unbound { name },
            _ => Cause::WrongKind { wanted, found: found.kind().to_owned() },
        };
        stuck(cause, used.at)
    }

    /// Every endless computation comes here again and again, so this is also where it can be cancelled.
    #[inline]
    pub fn spend_fuel(&mut self) -> Result<(), Halt> {
        if self.code.settings.is_cancelled() {
            return Err(Box::new(Status::Cancelled));
        }
        if let Some(fuel) = &mut self.fuel {
            *fuel = fuel.checked_sub(1).ok_or_else(|| Box::new(Status::OutOfFuel))?;
        }
        Ok(())
    }

    /// The `if` that a loop unfolds to spends fuel on its first branch.
    #[inline]
    pub fn take_first_branch(&mut self, is_loop: bool) -> Result<(), Halt> {
        if is_loop { self.spend_fuel() } else { Ok(()) }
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

    /// Between two calls memory can grow only by the size of the program, big integers aside.
    pub fn begin_call(&mut self) -> Result<(), Halt> {
        // The lack of fuel comes first, but a call that is refused spends none.
        if self.calls >= self.code.settings.limits.depth && self.fuel != Some(0) {
            return exceeded(Limit::CallDepth);
        }
        self.spend_fuel()?;
        self.check_memory(0)?;
        self.calls += 1;
        Ok(())
    }

    pub fn end_call(&mut self) {
        self.calls -= 1;
    }

    pub fn check_memory(&self, further_bytes: u64) -> Result<(), Halt> {
        let bytes = held().saturating_sub(self.held_by_others) + further_bytes;
        if bytes > self.code.settings.limits.memory { exceeded(Limit::Memory) } else { Ok(()) }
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
        let (status, value) = ending.map_or_else(|halt| (*halt, None), |value| (Status::Done, value));
        let shown_bits = if matches!(status, Status::Limit(_) | Status::Cancelled) {
            SHOWN_BITS_AFTER_LIMIT
        } else {
            u64::MAX
        };
        let state = self
            .visible(&Environment::default())
            .iter()
            .filter(|(_, value)| self.code.settings.reports_state && value.bits() <= shown_bits)
            .map(|(symbol, value)| (self.code.name(*symbol).to_owned(), value.to_string()))
            .collect();
        Outcome { status, output: Vec::new(), state, value: value.map(|value| value.to_string()) }
    }
}
