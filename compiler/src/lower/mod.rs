//! Lowering: turns terms into instructions. This file has the state of the pass, and how it emits code.

mod access;
mod arithmetic;
mod array;
mod binding;
mod call;
mod choice;
mod declaration;
mod exit;
mod expression;
mod goto;
mod literal;
mod loops;
mod routine;
mod sites;
mod start;
mod statement;

use std::collections::{BTreeSet, HashMap, HashSet};

use mentre_outcome::{Cause, Offset, Pass, Settings, Statistics, Topic, Traits};
use mentre_syntax::tree::{Program, Symbol};
use mentre_vm::{Bytecode, Fault, Function, Instruction, MAIN, Tags};

use crate::alias::Aliases;
use crate::assembler::{Assembler, Label};
use crate::definite_assignment::DefiniteAssignment;
use crate::scope::{Entity, GotoLabel, Key, Slot, SymbolTable};
use crate::usage::UsageAnalysis;
use crate::{Options, fold, last_use, open_arrays, with_stack_room};
use declaration::Block;
use exit::Loop;

pub(crate) fn lower(
    program: &Program,
    settings: &Settings,
    options: &Options,
    statistics: &mut Statistics,
) -> Bytecode {
    let usage = UsageAnalysis::of(program, settings);
    let arrays =
        ArraySurvey { open: open_arrays::find(program), aliases: Aliases::of(program, settings.scope) };
    let pass = |needs: &RunTimeNeeds| {
        let mut lowering = Lowering::new(program, settings, options, &usage, &arrays, needs.clone());
        lowering.program();
        (lowering.bytecode, lowering.needs, lowering.statistics)
    };
    // A declaration must provide for uses that come later in the text. If there are such, it takes a second pass.
    let (mut bytecode, needs, mut counts) = pass(&RunTimeNeeds::default());
    if needs != RunTimeNeeds::default() {
        (bytecode, _, counts) = pass(&needs);
    }
    statistics.absorb(&counts);
    bytecode
}

struct ArraySurvey {
    open: HashSet<Symbol>,
    aliases: Aliases,
}

/// What cannot be settled before the run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct RunTimeNeeds {
    /// Names whose binding some use looks up.
    looked_up: BTreeSet<Key>,
    /// A `goto` may leave a call.
    unwinds_calls: bool,
}

/// What the code around a term does with its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Context {
    /// Nothing is left on the stack.
    Effect,
    /// Nothing is left either, but an `l1` result other than `skip` is stuck at this place.
    Skip(Offset),
    /// Its value is left.
    Value,
    /// An address is left if the term denotes a location, and else its value.
    Denotation,
}

impl Context {
    fn keeps_result(self) -> bool {
        match self {
            Self::Effect | Self::Skip(_) => false,
            Self::Value | Self::Denotation => true,
        }
    }
}

/// A function that is being compiled.
struct OpenFunction {
    number: u32,
    assembler: Assembler,
    role: Role,
    /// The depth of the routine that it is part of, or 0 in the program itself.
    routine_depth: usize,
    /// Its outermost block's index among those that are open.
    first_block: usize,
    /// It yields before each step, for the other sides of a `par` or for a search.
    marks_steps: bool,
    /// A slot for what the next instruction needs as a variable.
    scratch: Option<u32>,
    /// Its variables that may hold an array which is written.
    released: Vec<u32>,
    /// Its latest entry of the sites' locals that is in scope.
    last_local: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Program,
    Routine,
    /// A side of a `par` or a by-name argument, which sees the names of the routine around it.
    Part,
    /// A by-text argument, which sees those of its use.
    Text,
}

struct Lowering<'a> {
    program: &'a Program<'a>,
    traits: &'static Traits,
    settings: &'a Settings,
    options: &'a Options,
    usage: &'a UsageAnalysis,
    arrays: &'a ArraySurvey,
    needs: RunTimeNeeds,
    statistics: Statistics,
    bytecode: Bytecode,
    fault_entries: HashMap<Fault, u32>,
    /// The functions that are being compiled, from the program inward.
    open: Vec<OpenFunction>,
    blocks: Vec<Block>,
    loops: Vec<Loop>,
    /// By function number, how each argument of a routine is passed.
    passing_modes: HashMap<u32, Vec<Pass>>,
    scope: SymbolTable,
    assigned: DefiniteAssignment,
    labels: Vec<GotoLabel>,
    /// By symbol, the variables of `while`, `nat` and `l1` that nothing declares.
    globals: Vec<Option<Entity>>,
    is_in_state: Vec<bool>,
    /// Under dynamic scope, the global that holds the present binding of each name that is looked up.
    cells: HashMap<Key, u32>,
    /// Where the routines of such a name differ in how they take an argument, the global that tells whether the
    /// present one takes it by value.
    mode_cells: HashMap<(Key, usize), u32>,
    /// Under static scope, the innermost record of the environment that by-text arguments search.
    innermost_record: Option<Slot>,
    /// The global that holds the label of a `goto` while it unwinds.
    pending_label: Option<u32>,
    /// By name, the globals that the machine fills from the start state.
    start_globals: HashMap<&'a str, Slot>,
}

impl<'a> Lowering<'a> {
    fn new(
        program: &'a Program<'a>,
        settings: &'a Settings,
        options: &'a Options,
        usage: &'a UsageAnalysis,
        arrays: &'a ArraySurvey,
        needs: RunTimeNeeds,
    ) -> Self {
        let symbols = program.symbols.len();
        Self {
            program,
            traits: program.language.traits(),
            settings,
            options,
            usage,
            arrays,
            needs,
            statistics: Statistics::default(),
            bytecode: Bytecode::default(),
            fault_entries: HashMap::new(),
            open: Vec::new(),
            blocks: Vec::new(),
            loops: Vec::new(),
            passing_modes: HashMap::new(),
            scope: SymbolTable::new(symbols),
            assigned: DefiniteAssignment::default(),
            labels: Vec::new(),
            globals: vec![None; symbols],
            is_in_state: vec![false; symbols],
            cells: HashMap::new(),
            mode_cells: HashMap::new(),
            innermost_record: None,
            pending_label: None,
            start_globals: HashMap::new(),
        }
    }

    fn new_function_number(&mut self) -> u32 {
        self.bytecode.functions.push(Function::default());
        self.bytecode.functions.len() as u32 - 1
    }

    /// Compiles a function inside the current one. `header` has no slots or instructions yet.
    fn function(&mut self, number: u32, header: Function, role: Role, body: impl FnOnce(&mut Self)) {
        let (depth, outer) = (self.open.len(), self.open.last());
        let marks_steps = self.options.for_exploring
            || match role {
                Role::Program => false,
                Role::Routine => self.usage.has_call_in_par,
                Role::Part | Role::Text => self.traits.has_choices,
            };
        let routine_depth = outer.filter(|_| role == Role::Part).map_or(depth, |outer| outer.routine_depth);
        let mut assembler = Assembler::default();
        assembler.function = Function { shared: vec![false; header.parameters as usize], ..header };
        self.open.push(OpenFunction {
            number,
            assembler,
            role,
            routine_depth,
            first_block: self.blocks.len(),
            marks_steps,
            scratch: None,
            released: Vec::new(),
            last_local: None,
        });
        let known = self.assigned.mark();
        body(self);
        self.assigned.forget_since(known);
        let OpenFunction { assembler, released, .. } = self.open.pop().expect("pushed above");
        let mut finished = assembler.finish();
        // A step that is stuck is tried again, and would find its variable gone.
        if self.options.optimise && !marks_steps {
            let moved = last_use::move_at_last_uses(&mut finished, &released);
            self.statistics.add(Topic::Optimisation, last_use::MOVED, moved);
        }
        self.bytecode.functions[number as usize] = finished;
    }

    /// Gives the header of a function that is linked to the current frame, and has so many parameters besides.
    fn linked_header(&mut self, name: String, parameters: usize, has_result: bool) -> Function {
        if self.depth() > 0 {
            self.current().assembler.ensure_first_slot();
            // Functions further in follow the link that this frame holds.
            self.share(Slot { depth: self.depth(), index: 0 });
        }
        let link = Some(self.current().number);
        Function { name, link, parameters: parameters as u32 + 1, has_result, ..Function::default() }
    }

    fn depth(&self) -> usize {
        self.open.len() - 1
    }

    fn current(&mut self) -> &mut OpenFunction {
        self.open.last_mut().expect("the program is open")
    }

    fn emit(&mut self, instruction: Instruction, at: Offset) {
        let (optimise, most_bits) = (self.options.optimise, self.settings.limits.bits);
        let assembler = &mut self.current().assembler;
        match fold::fold(assembler.straight_code(), instruction, most_bits).filter(|_| optimise) {
            Some(fold::Folded { operands, replacement }) => {
                assembler.take_back(operands);
                if let Some(replacement) = replacement {
                    assembler.emit(replacement, at);
                }
                self.count(fold::FOLDED);
            }
            None => assembler.emit(instruction, at),
        }
    }

    fn count(&mut self, optimisation: &'static str) {
        self.statistics.add(Topic::Optimisation, optimisation, 1);
    }

    fn new_label(&mut self) -> Label {
        self.current().assembler.new_label()
    }

    fn bind(&mut self, label: Label) {
        self.current().assembler.bind(label);
    }

    fn new_slot(&mut self) -> Slot {
        Slot { depth: self.depth(), index: self.current().assembler.new_slot() }
    }

    fn new_global(&mut self) -> Slot {
        Slot { depth: 0, index: self.open[MAIN as usize].assembler.new_slot() }
    }

    fn fault(&mut self, fault: Fault) -> u32 {
        let faults = &mut self.bytecode.faults;
        *self.fault_entries.entry(fault).or_insert_with_key(|fault| {
            faults.push(fault.clone());
            faults.len() as u32 - 1
        })
    }

    fn fail(&mut self, cause: Cause, at: Offset) {
        let fault = self.fault(Fault::Fixed(cause));
        self.emit(Instruction::Fail(fault), at);
    }

    fn require(&mut self, tags: Tags, fault: Fault, at: Offset) {
        let fault = self.fault(fault);
        self.emit(Instruction::Require(tags, fault), at);
    }

    /// Starts a step, in a language whose steps can be interleaved.
    fn step(&mut self, at: Offset) {
        if self.traits.has_choices && self.current().marks_steps {
            self.emit(Instruction::Yield, at);
        }
    }

    /// Starts a round of a loop, or a jump.
    fn spend_at_head(&mut self, at: Offset) {
        self.spend(at);
        self.note_site(at, true);
    }

    fn spend(&mut self, at: Offset) {
        self.note_site(at, false);
        if !self.traits.has_choices && self.options.for_exploring {
            // These languages have no `par`, and a search only has to notice when a configuration comes back.
            self.emit(Instruction::Yield, at);
        }
        if self.settings.fuel.is_some() {
            self.emit(Instruction::Spend, at);
        }
    }

    /// Compiles code that a run may skip.
    fn conditionally(&mut self, code: impl FnOnce(&mut Self)) {
        let known = self.assigned.mark();
        code(self);
        self.assigned.forget_since(known);
    }
}
