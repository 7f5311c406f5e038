//! Folds the result of a chunk into the run's own machine.

use dashu_int::IBig;
use mentre_outcome::Status;

use super::chunk::{ChunkResult, SpreadLoop};
use super::plan::Role;
use super::portable::Portable;
use crate::{Halt, Machine};

/// Where the machine is afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Committed {
    AtHead,
    AfterLoop,
    /// The fuel ends within the chunk, so the machine is as it was.
    Nothing,
}

impl SpreadLoop {
    /// The result must be that of a chunk which [comes next](Self::comes_next).
    pub fn commit(&self, result: &ChunkResult, machine: &mut Machine) -> Result<Committed, Halt> {
        let fuel = IBig::from(result.fuel_spent);
        if fuel > machine.fuel_left() {
            return Ok(Committed::Nothing);
        }
        for printed in &result.output {
            printed.replay(machine.console).map_err(Status::from)?;
        }
        machine.spend_for_skip(&fuel);
        let ends =
            || self.plan.variables.iter().zip(&result.ends).filter_map(|(it, end)| Some((it, end.as_ref()?)));
        let integers = |machine: &Machine, address, end: &Portable| {
            machine.export_integer(address).zip(end.to_integer()).expect("an accumulator stays an integer")
        };
        // The chunk's last update of an extreme is the run's as well, exactly if it would replace the run's value.
        let mut replaced = Vec::new();
        for (variable, end) in ends() {
            if let Role::Extreme(ordering) = variable.role {
                let (so_far, found) = integers(machine, variable.address, end);
                replaced.extend(ordering.holds(found.cmp(&so_far)).then_some(variable.address));
            }
        }
        for (variable, end) in ends() {
            match variable.role {
                Role::Reduction(fold) => {
                    let (so_far, partial) = integers(machine, variable.address, end);
                    machine.import(variable.address, &Portable::of_integer(fold.combine(so_far, partial)))?;
                }
                Role::Extreme(_) if !replaced.contains(&variable.address) => {}
                Role::Witness(extreme) if !replaced.contains(&extreme) => {}
                Role::Counter(_)
                | Role::Private
                | Role::LastValue
                | Role::Flag
                | Role::Extreme(_)
                | Role::Witness(_) => {
                    machine.import(variable.address, end)?;
                }
            }
        }
        machine.resume_at(self.code.stops[result.stop].resume, self.plan.activation.frame);
        Ok(if result.stop == 0 { Committed::AtHead } else { Committed::AfterLoop })
    }
}
