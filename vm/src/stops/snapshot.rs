//! Reads the configuration of a machine that has stopped, in the source's terms.

use hashbrown::HashMap;
use mentre_integer::View;
use mentre_outcome::snapshot::{Frame, Held, LongInteger, Owner, Snapshot, Token};

use super::Liveness;
use crate::register::array::{Array, Item};
use crate::{Home, Machine, Pc, Site, Tag, Value};

/// What a frame and each of its variables count towards the size of a snapshot.
const SIZE_OF_ENTRY: u64 = 4;

/// A machine that is about to spend a unit of fuel.
pub struct Stop<'s, 'a> {
    pub(super) machine: &'s Machine<'a>,
    pub(super) liveness: &'s mut Liveness,
}

/// A snapshot in the making.
struct Reading {
    size_left: u64,
    /// The variables so far, by address. A parameter by reference comes after its variable.
    owners: HashMap<usize, Owner>,
}

impl Stop<'_, '_> {
    /// Whether a round of a loop is about to start, or a `goto` to jump.
    pub fn is_at_head(&self) -> bool {
        self.site(self.machine.pc).is_some_and(|site| site.is_head)
    }

    /// The calls under way.
    pub fn depth(&self) -> u64 {
        self.machine.settings.limits.depth - self.machine.calls_left()
    }

    /// Gives nothing if it would be too large. The bytecode must have its `sites`.
    pub fn snapshot(&mut self) -> Option<Snapshot> {
        let machine = self.machine;
        let mut reading = Reading { size_left: Snapshot::MOST_SIZE, owners: HashMap::new() };
        let mut snapshot = Snapshot::default();
        for (name, global) in &machine.program.bytecode().state {
            reading.owners.insert(*global as usize, Owner::Global(name.clone()));
            if let Held::Value(value) = reading.held(machine, *global as usize)? {
                snapshot.globals.insert(name.clone(), value);
            }
        }
        let mut depth = 0;
        for (caller, elided_calls) in machine.callers_with_gaps() {
            let frame = self.frame(&mut reading, caller.resume - 1, caller.frame as usize, depth)?;
            snapshot.frames.push(Frame { is_merged: elided_calls > 0, ..frame });
            depth += 1 + elided_calls;
        }
        snapshot.frames.push(self.frame(&mut reading, machine.pc, machine.frame, depth)?);
        Some(snapshot)
    }

    fn site(&self, pc: Pc) -> Option<Site> {
        let program = self.machine.program;
        program.bytecode().sites.sites.get(&(program.code().function_at(pc), program.place(pc))).copied()
    }

    fn frame(&mut self, reading: &mut Reading, pc: Pc, base: usize, depth: u64) -> Option<Frame> {
        let (machine, program) = (self.machine, self.machine.program);
        let site = self.site(pc).expect("each call and each round has a site");
        let mut variables = Vec::new();
        reading.take(SIZE_OF_ENTRY)?;
        for local in program.bytecode().sites.locals_at(site) {
            reading.take(SIZE_OF_ENTRY)?;
            let held = match local.home {
                Home::Variable(slot) | Home::Reference(slot) if self.liveness.is_live(program, pc, slot) => {
                    let address = base + slot as usize;
                    if matches!(local.home, Home::Variable(_)) {
                        reading.owners.insert(address, Owner::Local { depth, index: variables.len() });
                    }
                    reading.held(machine, address)?
                }
                Home::Variable(_) | Home::Reference(_) | Home::Thunk => Held::Irrelevant,
                Home::Constant(Value { tag: Tag::Truth, word }) => Held::Value(vec![Token::Truth(word != 0)]),
                Home::Constant(Value { word, .. }) => Held::Value(vec![Token::Word(word)]),
            };
            variables.push((local.name.clone(), held));
        }
        Some(Frame { depth, at: program.place(pc), is_merged: false, variables })
    }
}

impl Reading {
    fn take(&mut self, size: u64) -> Option<()> {
        self.size_left = self.size_left.checked_sub(size)?;
        Some(())
    }

    fn held(&mut self, machine: &Machine, address: usize) -> Option<Held> {
        let Value { tag, word } = machine.memory.slots[address];
        let token = match tag {
            Tag::Small => Token::Word(word),
            Tag::Big => long(machine.memory.view(address)),
            Tag::Truth => Token::Truth(word != 0),
            Tag::Array => return self.array(machine.memory.arrays.get(address)).map(Held::Value),
            Tag::Nothing => return Some(Held::Unset),
            Tag::Address => return self.owners.get(&(word as usize)).cloned().map(Held::Alias),
            Tag::Unit | Tag::Label | Tag::Procedure | Tag::Function | Tag::Thunk => {
                unreachable!("no variable holds {tag}")
            }
        };
        self.take(token.size())?;
        Some(Held::Value(vec![token]))
    }

    fn array(&mut self, whole: &Array) -> Option<Vec<Token>> {
        if whole.length() as u64 > self.size_left {
            return None;
        }
        let mut tokens = vec![Token::Array { is_open: whole.is_open() }];
        let mut waiting = vec![(whole, 0)];
        while let Some((array, index)) = waiting.pop() {
            let item = array.get(index);
            if item.is_some() {
                waiting.push((array, index + 1));
            }
            let token = match item {
                None => Token::End,
                Some(Item::Small(word)) => Token::Word(word),
                Some(Item::Big(held)) => long(held.digits().integer.view()),
                Some(Item::Truth(word)) => Token::Truth(word != 0),
                Some(Item::Array(row)) => {
                    waiting.push((array.row(index).expect("it is a row"), 0));
                    Token::Array { is_open: row.is_open() }
                }
            };
            self.take(token.size())?;
            tokens.push(token);
        }
        Some(tokens)
    }
}

fn long(view: View) -> Token {
    Token::Long(Box::new(LongInteger { is_negative: view.is_negative(), digits: view.words().to_vec() }))
}
