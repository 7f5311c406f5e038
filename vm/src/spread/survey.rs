//! Follows every path of one round through the stack form, into the functions that it calls.
//!
//! It starts from a machine's state, so a variable is known by its address, whatever names it has. Addresses and
//! closures are followed exactly. That works because a round may pass them as arguments, but not store them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::dependence::Dependence;
use super::loops::Activation;
use super::usage::{Atom, Cells, Form, Site, Term, Usages};
use crate::{Holder, Instruction, Machine, Slot, Tag, Tags};

const MOST_INSTRUCTIONS: u32 = 20_000;
const MOST_CALL_DEPTH: usize = 24;
const MOST_OPERANDS: usize = 64;

/// The instructions, by function and index, at which a chunk gives up. No path goes on from them.
pub(super) type DeadEnds = BTreeSet<(u32, usize)>;

#[derive(Debug)]
pub(super) struct Survey {
    pub usages: Usages,
    /// The cells that every whole round stores to.
    pub always_stored: Cells,
    /// The instructions after the loop that are reached with no operands, each with the cells that are always stored by then.
    pub exits: BTreeMap<usize, Cells>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Location {
    /// It outlives the round, and has this address.
    Outer(usize),
    /// A slot of a call that the round makes.
    Inner { call: usize, slot: Slot },
    /// Some such slot that holds neither an address nor a closure.
    Scratch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operand {
    Data(Term),
    Pointer(Location),
    Closure(u32, Location),
}

const DATA: Operand = Operand::Data(Term { accumulators: 0, fold: None, form: Form::Other });

#[derive(Clone, Debug, PartialEq, Eq)]
struct State {
    stack: Vec<Operand>,
    /// The cells that the round has stored to on every path.
    stored: Cells,
}

struct Call {
    function: u32,
    arguments: Vec<Operand>,
    is_recursive: bool,
}

struct Surveyor<'s, 'a> {
    machine: &'s Machine<'a>,
    activation: &'s Activation,
    usages: Usages,
    calls: Vec<Call>,
    under_way: Vec<usize>,
    instructions_left: u32,
    dead_ends: &'s DeadEnds,
    /// The instruction that is being followed.
    site: Site,
}

/// The states in which control leaves some instructions, by where it goes. `None` stands for a return.
type Ends = BTreeMap<Option<usize>, State>;

pub(super) fn survey(
    machine: &Machine,
    activation: &Activation,
    dead_ends: &DeadEnds,
) -> Result<Survey, Dependence> {
    let function = activation.function;
    if activation.has_waiting_operands(machine.program) {
        return Err(Dependence::Expression);
    }
    let mut surveyor = Surveyor {
        machine,
        activation,
        usages: Usages::default(),
        calls: vec![Call { function, arguments: Vec::new(), is_recursive: false }],
        under_way: vec![0],
        instructions_left: MOST_INSTRUCTIONS,
        dead_ends,
        site: Site { call: 0, function, index: activation.instructions.start },
    };
    let mut ends = surveyor.walk(0, activation.instructions.clone(), 0)?;
    let round = ends.remove(&Some(activation.instructions.start)).ok_or(Dependence::NoCounter)?;
    if !round.stack.is_empty() {
        return Err(Dependence::Expression);
    }
    let exits = ends.into_iter().filter(|(_, state)| state.stack.is_empty());
    Ok(Survey {
        usages: surveyor.usages,
        always_stored: round.stored,
        exits: exits.filter_map(|(target, state)| Some((target?, state.stored))).collect(),
    })
}

impl Surveyor<'_, '_> {
    fn walk(&mut self, call: usize, range: Range<usize>, stored: Cells) -> Result<Ends, Dependence> {
        let function = self.calls[call].function;
        let instructions = &self.machine.program.function(function).instructions;
        let mut states = BTreeMap::from([(range.start, State { stack: Vec::new(), stored })]);
        let (mut waiting, mut ends) = (BTreeSet::from([range.start]), Ends::new());
        while let Some(index) = waiting.pop_first() {
            let (instruction, mut state) = (instructions[index], states[&index].clone());
            self.instructions_left = self.instructions_left.checked_sub(1).ok_or(Dependence::Size)?;
            if state.stack.len() > MOST_OPERANDS {
                return Err(Dependence::Size);
            }
            let site = Site { call, function, index };
            self.site = site;
            if self.dead_ends.contains(&(function, index)) {
                continue;
            } else if instruction == Instruction::Return {
                self.join(&mut ends, None, &state)?;
                continue;
            }
            self.step(site, instruction, &mut state)?;
            self.site = site;
            let following = instruction.falls_through().then_some(index + 1);
            for next in following.into_iter().chain(instruction.target().map(|it| it as usize)) {
                let ends_round = call == 0 && (next == range.start || !range.contains(&next));
                if ends_round {
                    self.join(&mut ends, Some(next), &state)?;
                } else if self.join(&mut states, next, &state)? {
                    waiting.insert(next);
                }
            }
        }
        Ok(ends)
    }

    /// Tells whether less is known there than before.
    fn join<K: Ord>(
        &mut self,
        states: &mut BTreeMap<K, State>,
        key: K,
        new: &State,
    ) -> Result<bool, Dependence> {
        let Some(known) = states.get_mut(&key) else {
            states.insert(key, new.clone());
            return Ok(true);
        };
        let before = known.clone();
        known.stored &= new.stored;
        for (old, &new) in known.stack.iter_mut().zip(&new.stack).filter(|(old, new)| old != new) {
            self.consume(*old)?;
            self.consume(new)?;
            *old = DATA;
        }
        Ok(*known != before)
    }

    fn step(&mut self, site: Site, instruction: Instruction, state: &mut State) -> Result<(), Dependence> {
        use Instruction::*;
        let (program, call) = (self.machine.program, site.call);
        let effect = program.bytecode().stack_effect(program.function(site.function), instruction);
        let (pops, pushes) = effect.expect("it is verified");
        let operands = state.stack.split_off(state.stack.len() - pops as usize);
        let result = match instruction {
            Integer(word) => Operand::Data(Term { form: Form::Atom(Atom::Integer(word)), ..Term::default() }),
            Closure(_, function, hops) => Operand::Closure(function, self.locate(call, hops, 0, state)?),
            Address(hops, slot) => Operand::Pointer(self.locate(call, hops, slot, state)?),
            GlobalAddress(slot) => Operand::Pointer(Location::Outer(slot as usize)),
            Pop => DATA,
            Duplicate => operands[0],

            Load(slot) => self.load(self.own(call, slot), state)?,
            LoadGlobal(slot) => self.load(Location::Outer(slot as usize), state)?,
            Fetch => match operands[0] {
                Operand::Pointer(location) => self.load(location, state)?,
                Operand::Data(_) | Operand::Closure(..) => operands[0],
            },
            Take(slot) => {
                let value = self.load(self.own(call, slot), state)?;
                self.store(site, self.own(call, slot), DATA, state)?;
                value
            }
            Store(slot) => self.store(site, self.own(call, slot), operands[0], state)?,
            StoreGlobal(slot) => self.store(site, Location::Outer(slot as usize), operands[0], state)?,
            StoreAt => self.store(site, pointee(operands[0])?, operands[1], state)?,
            Replace(holder) => {
                let location = self.holder(call, holder, state)?;
                self.store(site, location, operands[0], state)?
            }

            Element(access) | Length(access) => {
                self.use_array(call, access.holder, &operands, false, state)?
            }
            StoreElement(access) => self.use_array(call, access.holder, &operands, true, state)?,
            Open(slot) => self.use_array(call, Holder::Slot(slot), &[], true, state)?,

            Binary(operator) => {
                Operand::Data(self.usages.binary(site, operator, term(operands[0])?, term(operands[1])?))
            }
            // An accumulator passes this with any integer.
            Require(tags, _) if tags & Tags::INTEGER == Tags::INTEGER => operands[0],
            Require(..) | RequireArity(..) | JumpUnless(..) => self.pass(operands[0]),

            Call(function) => self.call(function, operands, state)?,
            CallClosure(..) => {
                let Operand::Closure(function, link) = operands[0] else { return Err(Dependence::Binding) };
                self.call(function, [&[Operand::Pointer(link)], &operands[1..]].concat(), state)?
            }

            Read(_) | Peek(_) => return Err(Dependence::Input),
            Choose(_) | Fork(..) => return Err(Dependence::Choice),
            Find(_) => return Err(Dependence::Binding),

            // A summary stands for rounds of the loop after it, which is surveyed itself. It would pass a dead end by.
            Summarise(_) if !self.dead_ends.is_empty() => return Err(Dependence::Variable),
            Summarise(_) | Spend | Yield | Jump(_) | Fail(_) | Halt | Return => DATA,
            BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) => DATA,
            Array(_) | Fill | Negate | Not | JumpIf(..) | Print(_) => {
                operands.into_iter().try_for_each(|operand| self.consume(operand))?;
                DATA
            }
        };
        state.stack.extend(std::iter::repeat_n(result, pushes as usize));
        Ok(())
    }

    fn call(
        &mut self,
        function: u32,
        arguments: Vec<Operand>,
        state: &mut State,
    ) -> Result<Operand, Dependence> {
        if function == self.activation.function {
            return Err(Dependence::Recursion);
        }
        let arguments: Vec<Operand> = arguments.into_iter().map(|argument| self.pass(argument)).collect();
        let is_same =
            |&call: &usize| self.calls[call].function == function && self.calls[call].arguments == arguments;
        // The call under way has started with no more cells stored, so it shows all that this one would.
        if let Some(earlier) = self.under_way.iter().copied().find(is_same) {
            self.calls[earlier].is_recursive = true;
            return Ok(DATA);
        }
        if self.under_way.len() > MOST_CALL_DEPTH {
            return Err(Dependence::Size);
        }
        let call = self.calls.len();
        self.calls.push(Call { function, arguments, is_recursive: false });
        self.under_way.push(call);
        let length = self.machine.program.function(function).instructions.len();
        let mut ends = self.walk(call, 0..length, state.stored)?;
        self.under_way.pop();
        let Some(State { stack, stored }) = ends.remove(&None) else { return Ok(DATA) };
        state.stored = stored;
        let result = self.pass(stack.last().copied().unwrap_or(DATA));
        if self.calls[call].is_recursive && result != DATA { Err(Dependence::Binding) } else { Ok(result) }
    }

    /// What is still known of an operand that goes to another call. It is little, so that a recursion repeats itself.
    fn pass(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Data(term) => {
                self.usages.escape(term.accumulators, self.site);
                DATA
            }
            // The address of slot 0 may be a link.
            Operand::Pointer(Location::Inner { call, slot })
                if self.argument(call, slot) == DATA && (slot > 0 || !self.may_be_linked(call)) =>
            {
                Operand::Pointer(Location::Scratch)
            }
            Operand::Pointer(_) | Operand::Closure(..) => operand,
        }
    }

    fn may_be_linked(&self, call: usize) -> bool {
        let function = Some(self.calls[call].function);
        self.machine.program.bytecode().functions.iter().any(|it| it.link == function)
    }

    fn consume(&mut self, operand: Operand) -> Result<(), Dependence> {
        self.usages.escape(term(operand)?.accumulators, self.site);
        Ok(())
    }

    fn use_array(
        &mut self,
        call: usize,
        holder: Holder,
        operands: &[Operand],
        is_write: bool,
        state: &State,
    ) -> Result<Operand, Dependence> {
        let location = self.holder(call, holder, state)?;
        let array = self.load(location, state)?;
        operands.iter().chain([&array]).try_for_each(|&operand| self.consume(operand))?;
        if is_write && let Location::Outer(address) = location {
            let cell = self.usages.cell(address)?;
            self.usages.0[cell].is_changed_in_place = true;
        }
        Ok(DATA)
    }

    fn load(&mut self, location: Location, state: &State) -> Result<Operand, Dependence> {
        let address = match location {
            Location::Outer(address) => address,
            Location::Inner { call, slot } => return Ok(self.argument(call, slot)),
            Location::Scratch => return Ok(DATA),
        };
        let cell = self.outer_cell(address)?;
        let (usage, value) = (&mut self.usages.0[cell], self.machine.memory.slots[address]);
        let is_exposed = state.stored & 1 << cell == 0;
        usage.is_loaded = true;
        usage.is_exposed |= is_exposed;
        if !is_exposed || !Tags::CLOSURE.with(Tag::Address).contains(value.tag) {
            let form = Form::Atom(Atom::Cell(cell));
            return Ok(Operand::Data(Term { accumulators: 1 << cell, fold: None, form }));
        }
        usage.is_pinned = true;
        Ok(if value.tag == Tag::Address {
            Operand::Pointer(Location::Outer(value.word as usize))
        } else {
            Operand::Closure(value.closure_function(), Location::Outer(value.closure_frame()))
        })
    }

    fn store(
        &mut self,
        site: Site,
        to: Location,
        value: Operand,
        state: &mut State,
    ) -> Result<Operand, Dependence> {
        match to {
            Location::Outer(address) => {
                let cell = self.outer_cell(address)?;
                self.usages.store(cell, site, term(value)?);
                state.stored |= 1 << cell;
            }
            Location::Inner { call, slot } if self.argument(call, slot) != DATA => {
                return Err(Dependence::Binding);
            }
            Location::Inner { .. } | Location::Scratch => self.consume(value)?,
        }
        Ok(DATA)
    }

    /// A slot that is not in use yet may hold any address that was ever there.
    fn outer_cell(&mut self, address: usize) -> Result<usize, Dependence> {
        let Activation { frame, function, .. } = *self.activation;
        if address >= frame + self.machine.code.body(function).variables as usize {
            return Err(Dependence::Binding);
        }
        self.usages.cell(address)
    }

    fn argument(&self, call: usize, slot: Slot) -> Operand {
        self.calls[call].arguments.get(slot as usize).copied().unwrap_or(DATA)
    }

    fn own(&self, call: usize, slot: Slot) -> Location {
        if call == 0 {
            Location::Outer(self.activation.frame + slot as usize)
        } else {
            Location::Inner { call, slot }
        }
    }

    fn locate(&mut self, call: usize, hops: u32, slot: Slot, state: &State) -> Result<Location, Dependence> {
        let mut frame = self.own(call, 0);
        for _ in 0..hops {
            frame = match self.load(frame, state)? {
                Operand::Pointer(outer) => outer,
                // `nothing` stands for the frame of the main function.
                Operand::Data(_) => Location::Outer(0),
                Operand::Closure(..) => return Err(Dependence::Binding),
            };
        }
        match frame {
            Location::Outer(address) => Ok(Location::Outer(address + slot as usize)),
            Location::Inner { call, slot: 0 } => Ok(Location::Inner { call, slot }),
            Location::Inner { .. } | Location::Scratch => Err(Dependence::Binding),
        }
    }

    fn holder(&mut self, call: usize, holder: Holder, state: &State) -> Result<Location, Dependence> {
        match holder {
            Holder::Slot(slot) => Ok(self.own(call, slot)),
            Holder::Global(slot) => Ok(Location::Outer(slot as usize)),
            Holder::At(slot) => pointee(self.load(self.own(call, slot), state)?),
        }
    }
}

fn term(operand: Operand) -> Result<Term, Dependence> {
    if let Operand::Data(term) = operand { Ok(term) } else { Err(Dependence::Binding) }
}

fn pointee(operand: Operand) -> Result<Location, Dependence> {
    if let Operand::Pointer(location) = operand { Ok(location) } else { Err(Dependence::Binding) }
}
