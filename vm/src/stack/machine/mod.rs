//! The plain stack machine, which runs the bytecode as it is written.
//!
//! A configuration is the running call's `pc` and operand stack, the calls that wait, and the store. `transition`
//! has one arm for each instruction, and is the place to start reading. Everything else is kept out of its way:
//! `operators` has the arithmetic, `arrays` the elements, `schedule` the sides of a `par`, and `ledger` the count of memory.
//! `observer` shows the configurations in the source's terms.
//!
//! It shares no code with the register form, so that comparing the two checks that translation. It takes
//! `summarise` for the hint that it is, ignores it, and runs every round of the loop.

mod arrays;
mod console;
mod ledger;
mod observer;
mod operators;
mod schedule;
pub(crate) mod schemas;
mod store;
mod transition;
mod value;

use mentre_outcome::{Cause, Console, Literal, Offset, Outcome, Settings, Statistics, Status, Stuck, Topic};

use crate::report::Report;
use crate::{Bytecode, Instruction, MAIN, Verified};
use ledger::Ledger;
pub use observer::{Observer, Sight};
use schedule::Scheduler;
use store::{FrameId, Location, Store};
pub use value::StackValue;

/// Runs a program to its end, and counts the instructions that it reaches.
pub fn run_on_stack_machine(
    program: &Verified,
    settings: &Settings,
    console: &mut dyn Console,
    statistics: &mut Statistics,
) -> Outcome {
    let mut machine = match StackMachine::start(program, settings, console) {
        Ok(machine) => machine,
        Err(status) => return Outcome { status, output: Vec::new(), state: [].into(), value: None },
    };
    let functions = &program.bytecode().functions;
    let mut is_reached: Vec<_> = functions.iter().map(|it| vec![false; it.instructions.len()]).collect();
    let status = loop {
        if !std::mem::replace(&mut is_reached[machine.function() as usize][machine.pc() as usize], true) {
            statistics.add(Topic::Instruction, machine.instruction().mnemonic(), 1);
        }
        if let Err(status) = machine.step() {
            break status;
        }
    };
    machine.into_outcome(status)
}

pub struct StackMachine<'a> {
    bytecode: &'a Bytecode,
    settings: &'a Settings,
    console: &'a mut dyn Console,
    running: Activation,
    /// The calls that wait for the running one, outermost first.
    callers: Vec<Activation>,
    store: Store,
    /// The calls under way, in all sides of every `par` together.
    depth: u64,
    fuel: u64,
    /// The text of the value that `halt` has popped.
    result: Option<String>,
    scheduler: Scheduler,
    ledger: Ledger,
}

/// A call that is under way.
#[derive(Debug, Default)]
struct Activation {
    function: u32,
    /// The index of its next instruction.
    pc: u32,
    stack: Vec<StackValue>,
    frame: FrameId,
}

impl<'a> StackMachine<'a> {
    /// The first configuration, unless the start state exceeds a limit.
    pub fn start(
        program: &'a Verified,
        settings: &'a Settings,
        console: &'a mut dyn Console,
    ) -> Result<Self, Status> {
        let bytecode = program.bytecode();
        assert_eq!(bytecode.start.len(), settings.start.len(), "the bytecode is for another start state");
        let mut machine = Self {
            bytecode,
            settings,
            console,
            running: Activation::default(),
            callers: Vec::new(),
            store: Store::default(),
            depth: 0,
            fuel: settings.fuel.unwrap_or(0),
            result: None,
            scheduler: Scheduler::new(settings.seed),
            ledger: Ledger::new(settings.limits.memory),
        };
        machine.running = machine.activate(MAIN, Vec::new())?;
        for (&global, (_, literal)) in bytecode.start.iter().zip(&settings.start) {
            machine.store[Location::global(global)] = machine.value_of(literal)?;
        }
        Ok(machine)
    }

    /// Executes one instruction. An error is the end of the run, and [`Status::Done`] is one such end.
    pub fn step(&mut self) -> Result<(), Status> {
        if self.settings.poll(|| self.place()) {
            return Err(Status::Cancelled);
        }
        let event = self.transition();
        self.schedule(event)
    }

    /// The outcome of a run for which `step` has given this status.
    pub fn into_outcome(self, status: Status) -> Outcome {
        let Self { bytecode, settings, ledger, store, .. } = &self;
        let report = Report { bytecode, settings, room: ledger.room(), headroom: ledger.headroom() };
        let outcome = report.outcome(status, |global| store[Location::global(global)].listed());
        Outcome { value: self.result.filter(|_| outcome.status == Status::Done), ..outcome }
    }

    /// The number of the running function.
    pub fn function(&self) -> u32 {
        self.running.function
    }

    /// The index of the next instruction in that function.
    pub fn pc(&self) -> u32 {
        self.running.pc
    }

    pub fn instruction(&self) -> Instruction {
        self.bytecode.functions[self.function() as usize].instructions[self.pc() as usize]
    }

    /// Where in the source the next instruction comes from.
    pub fn place(&self) -> Offset {
        self.bytecode.functions[self.function() as usize].places[self.pc() as usize]
    }

    /// The running call's operands, with the top last.
    pub fn stack(&self) -> &[StackValue] {
        &self.running.stack
    }

    /// The running call's slots.
    pub fn variables(&self) -> &[StackValue] {
        self.store.frame(self.running.frame)
    }

    /// The main function's slots. [`Bytecode::state`] names those that an outcome lists.
    pub fn globals(&self) -> &[StackValue] {
        self.store.frame(FrameId::MAIN)
    }

    /// A call at its first instruction, in a new frame that starts with the arguments.
    fn activate(&mut self, function: u32, arguments: Vec<StackValue>) -> Result<Activation, Status> {
        let slots = self.bytecode.functions[function as usize].slots();
        let frame = self.store.allocate(arguments, slots, &self.ledger)?;
        Ok(Activation { function, pc: 0, stack: Vec::new(), frame })
    }

    fn value_of(&self, literal: &Literal) -> Result<StackValue, Status> {
        match literal {
            Literal::Truth(truth) => Ok(StackValue::Truth(*truth)),
            Literal::Array(text) => self.array_of_text(text),
            Literal::Integer(digits) => self.numeral(digits),
        }
    }

    fn stuck(&self, cause: Cause) -> Status {
        Status::Stuck(Stuck { cause, at: self.place() })
    }
}
