//! Proves that a period repeats, and finds what any number of periods do.
//!
//! A [`Prover`] runs ahead of the machine without changing it. It first follows a few periods, and guesses from
//! their differences a polynomial for each variable (`guess`). It then executes one period from those polynomials
//! (`period`, `operators`, `elements`). If that leads to the polynomials of the next period, they are right by induction, for as
//! long as the conditions hold that were met on the way (`rule`). A rule within a period is proved in the same way, with
//! one more counter (`nest`). A value without a polynomial is `deferred`, and no condition may depend on it.
//!
//! Each test goes the way that it goes at the origin, and becomes a condition. So a wrong guess or a wrong shape can
//! make a proof fail, but never a wrong one succeed.

mod deferred;
mod elements;
mod guess;
mod multiple;
mod nest;
mod operators;
mod period;
mod recurrence;
mod rule;

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::IBig;
use mentre_accelerate::counters::{Conditions, Counted, Envelope, Floor, Work};

use super::bounds::WatchBounds;
use super::chart::Chart;
use super::refusal::Refusal;
use crate::{Machine, Operand, Pc, Tag, Value};
use deferred::{Node, NodeId};
pub(super) use rule::{Rule, Skip};

/// These three are counted like variables, from 0 and at addresses that no slot has.
const FUEL_SPENT: usize = usize::MAX;
const PATHS_TAKEN: usize = usize::MAX - 1;
const CALLS_UNDER_WAY: usize = usize::MAX - 2;

/// What a slot holds in the period that the counters name.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Symbol {
    Integer(Floor),
    /// It is an integer too.
    Deferred(NodeId),
    /// It is no integer. An array is the one that the machine has in the same slot.
    Other(Value),
}

/// Where a condition comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Test,
    /// The operation's quotient is expanded to a polynomial. Its remainder comes round after so many periods.
    Expansion {
        pc: Pc,
        periods: u64,
    },
}

/// The state of control, which is the same after a period as before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cursor {
    pc: Pc,
    frame: usize,
    /// Where the present call goes on when it returns.
    resume: Option<Pc>,
}

/// One execution of a period. That of an inner rule lies on top of the one that it is a step of.
#[derive(Debug, Default)]
struct Pass {
    /// What these slots hold when it begins. All others hold what they hold in the pass below, or in the machine.
    start: BTreeMap<usize, Symbol>,
    /// What was found in each slot that was read before it was written.
    read: BTreeMap<usize, Symbol>,
    written: BTreeMap<usize, Symbol>,
    conditions: Conditions<Source>,
    /// It covers each integer that is made, apart from constants and deferred values.
    envelope: Envelope,
    /// The calls that were under way when it began. It may not return from one of those.
    calls_below: usize,
    /// Of its jumps in the machine's frame, the one that goes furthest back, after its target.
    outermost_jump: Option<(Pc, Pc)>,
    prints: bool,
}

pub(super) struct Prover<'p, 'a> {
    machine: &'p Machine<'a>,
    chart: &'p Chart,
    bounds: &'p WatchBounds,
    work: &'p Work,
    longest_bits: u64,
    cursor: Cursor,
    /// For each call that the prover has made, where it returns to and how many were under way before.
    calls: Vec<(Cursor, Symbol)>,
    /// Each has the counter with its index.
    passes: Vec<Pass>,
    /// Whether the outermost pass may defer values.
    defers: bool,
    /// Whether a period may print. Its rule must then not be applied.
    pub passes_output: bool,
    nodes: Vec<Node>,
    /// The operations that defer their result where they would have to expand a quotient.
    unexpanded: BTreeSet<Pc>,
}

impl<'p, 'a> Prover<'p, 'a> {
    /// The machine must be at a head.
    pub fn new(machine: &'p Machine<'a>, chart: &'p Chart, bounds: &'p WatchBounds, work: &'p Work) -> Self {
        // A proof holds many coefficients at once.
        const BYTES_PER_BIT: u64 = 1 << 10;
        Self {
            machine,
            chart,
            bounds,
            work,
            longest_bits: bounds.longest_bits.min(machine.room() / BYTES_PER_BIT).max(u64::BITS.into()),
            cursor: Cursor { pc: machine.pc, frame: machine.frame, resume: machine.resume() },
            calls: Vec::new(),
            passes: Vec::new(),
            defers: false,
            passes_output: false,
            nodes: Vec::new(),
            unexpanded: BTreeSet::new(),
        }
    }

    fn pass(&mut self) -> &mut Pass {
        self.passes.last_mut().expect("a period is being executed")
    }

    fn read(&mut self, address: usize) -> Result<Symbol, Refusal> {
        self.read_below(self.passes.len(), address)
    }

    /// Reads as the topmost of so many passes would.
    fn read_below(&mut self, passes: usize, address: usize) -> Result<Symbol, Refusal> {
        let Some(index) = passes.checked_sub(1) else { return self.read_machine(address) };
        let pass = &self.passes[index];
        if let Some(symbol) = pass.written.get(&address).or_else(|| pass.read.get(&address)) {
            return Ok(symbol.clone());
        }
        let symbol = match pass.start.get(&address) {
            Some(symbol) => symbol.clone(),
            None => self.read_below(index, address)?,
        };
        self.passes[index].read.insert(address, symbol.clone());
        Ok(symbol)
    }

    fn read_machine(&mut self, address: usize) -> Result<Symbol, Refusal> {
        if address >= CALLS_UNDER_WAY {
            return Ok(IBig::ZERO.into());
        }
        let value = *self.machine.slots().get(address).ok_or(Refusal::Irregular)?;
        if value.tag != Tag::Big {
            return Ok(value.into());
        }
        let bits = self.machine.bits_at(address);
        if bits > self.longest_bits {
            return if self.defers { self.add_node(Node::Start(address)) } else { Err(Refusal::Large) };
        }
        self.work.spend_on_product(bits, 0)?;
        Ok(self.machine.memory.borrow_integer(address).expect("it is big").into_owned().into())
    }

    fn write(&mut self, address: usize, symbol: Symbol) {
        self.pass().written.insert(address, symbol);
    }

    fn operand(&mut self, operand: Operand) -> Result<Symbol, Refusal> {
        match operand {
            Operand::Slot(slot) => self.read(self.cursor.frame + slot as usize),
            Operand::Constant(value) => Ok(value.into()),
        }
    }

    /// Adds the condition that a polynomial is not negative.
    fn assume(&mut self, condition: Counted, source: Source) -> Result<(), Refusal> {
        let most = self.bounds.conditions;
        let conditions = &mut self.pass().conditions;
        if !conditions.add(condition, source) {
            return Err(Refusal::Ends);
        }
        if conditions.count() > most { Err(Refusal::Large) } else { Ok(()) }
    }

    /// Whether a later round can see what the address holds, when control is where the cursor is.
    fn is_live(&self, address: usize) -> bool {
        let end = self.cursor.frame + self.machine.code.slots_in_use(self.cursor.pc) as usize;
        address < end || address >= CALLS_UNDER_WAY
    }
}

impl From<IBig> for Symbol {
    fn from(integer: IBig) -> Self {
        Self::Integer(integer.into())
    }
}

impl From<Counted> for Symbol {
    fn from(polynomial: Counted) -> Self {
        Self::Integer(polynomial.into())
    }
}

/// The value must not be a big integer.
impl From<Value> for Symbol {
    fn from(value: Value) -> Self {
        if value.tag == Tag::Small { IBig::from(value.word).into() } else { Self::Other(value) }
    }
}
