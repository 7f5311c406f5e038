//! A machine that runs one chunk after another.

use std::convert::Infallible;

use mentre_outcome::Status;

use super::chunk::{Chunk, ChunkResult, SpreadLoop};
use super::portable::Portable;
use super::transcript::Transcript;
use crate::{Halt, Machine, Tag, Value};

pub struct Worker<'a> {
    spread: &'a SpreadLoop,
    machine: Machine<'a>,
    transcript: Transcript,
}

impl SpreadLoop {
    /// Gives nothing if the inputs exceed the worker's limits.
    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> Option<T> {
        let (transcript, activation) = (Transcript::default(), &self.plan.activation);
        let mut console = transcript.clone();
        let mut machine = Machine::new(&self.code.program, &self.settings, &mut console);
        // The frames lie where the run has them, so addresses keep their meaning.
        machine.reserve_frame(activation.function, activation.frame).ok()?;
        machine.resume_at(self.code.head, activation.frame);
        for (address, value) in &self.inputs {
            machine.import(*address, value).ok()?;
        }
        Some(work(&mut Worker { spread: self, machine, transcript }))
    }
}

impl Worker<'_> {
    /// Lets `drive` take the machine to its end. If that is not one of the chunk's stops, the worker is of no further use.
    pub fn run(
        &mut self,
        chunk: &Chunk,
        drive: impl FnOnce(&mut Machine) -> Result<Infallible, Halt>,
    ) -> Option<ChunkResult> {
        let (SpreadLoop { plan, code, .. }, machine) = (self.spread, &mut self.machine);
        let [countdown, stop_number] =
            [code.countdown, code.stop_number].map(|slot| plan.activation.frame + slot as usize);
        machine.resume_at(code.head, plan.activation.frame);
        for (variable, start) in plan.variables.iter().zip(&chunk.starts) {
            if let Some(start) = start {
                machine.import(variable.address, start).ok()?;
            }
        }
        machine.memory.slots[countdown] = Value::small(chunk.rounds.into());
        machine.memory.slots[stop_number] = Value::NOTHING;
        machine.fuel = chunk.fuel;
        self.transcript.start(self.spread.most_result_bytes);

        let Err(halt) = drive(machine);
        let Value { tag, word } = machine.memory.slots[stop_number];
        if *halt.0 != Status::Done || tag != Tag::Small {
            return None;
        }
        let (stop, (output, mut bytes_left)) = (word as usize, self.transcript.finish());
        let mut ends = Vec::new();
        for (variable, &is_needed) in plan.variables.iter().zip(&code.stops[stop].is_needed) {
            let end = if is_needed { Some(machine.export(variable.address, &mut bytes_left)?) } else { None };
            ends.push(end.filter(|end| *end != Portable::UNTOUCHED));
        }
        let rounds = chunk.rounds - machine.memory.slots[countdown].word as u32;
        Some(ChunkResult { rounds, stop, fuel_spent: chunk.fuel - machine.fuel, ends, output })
    }
}
