//! All that a unit is made from.

use mentre_vm::{Observed, Pc, Verified};

use super::entry_values::EntryValues;
use super::history::{OperationHistory, UnitHistory};
use crate::callees::CalleeId;
use crate::effort::Allowance;
use crate::ir::Instrumentation;
use crate::options::Options;

/// How a unit is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Start {
    /// By on-stack replacement: native code takes over the VM's frame, before this operation.
    Osr(Pc),
    /// By a native call.
    Callee(CalleeId),
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub program: &'a Verified,
    pub options: Options,
    pub instrumentation: Instrumentation,
    pub start: Start,
    pub profile: &'a [Observed],
    /// A profiling run has gone through this code, so what the profile has not seen is rare.
    pub is_profiled: bool,
    pub entry_values: Option<EntryValues<'a>>,
    pub operation_history: &'a OperationHistory,
    pub unit_history: &'a UnitHistory,
    pub allowance: Allowance,
}

impl Request<'_> {
    /// A unit that has been deoptimised too often is compiled without speculation.
    pub fn allows_speculation(&self) -> bool {
        self.unit_history.deoptimisations < self.options.bounds.unit_deoptimisations
    }
}
