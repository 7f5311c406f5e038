//! A program that is ready to run, in both of its forms.

use std::sync::Arc;

use mentre_outcome::Offset;

use crate::register::translate::translate;
use crate::stack::verify::{Malformed, verify};
use crate::{Bounds, Bytecode, Function, Pc, RegisterCode};

/// Only the verifier makes one, and nothing changes its code afterwards. Clones share the code.
#[derive(Clone, Debug)]
pub struct Verified {
    bytecode: Arc<Bytecode>,
    code: Arc<RegisterCode>,
    bounds: Bounds,
}

impl Verified {
    pub fn new(bytecode: Bytecode) -> Result<Self, Malformed> {
        Self::with(bytecode, Bounds::USUAL)
    }

    pub(crate) fn with(bytecode: Bytecode, bounds: Bounds) -> Result<Self, Malformed> {
        let code = translate(&bytecode, &verify(&bytecode)?, bounds);
        Ok(Self { bytecode: bytecode.into(), code: code.into(), bounds })
    }

    /// The same program, which every engine that is built on the VM will run with these bounds.
    pub fn with_bounds(self, bounds: Bounds) -> Self {
        let heights = verify(&self.bytecode).expect("it has been verified before");
        Self { code: translate(&self.bytecode, &heights, bounds).into(), bounds, ..self }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn bytecode(&self) -> &Bytecode {
        &self.bytecode
    }

    pub fn code(&self) -> &RegisterCode {
        &self.code
    }

    pub fn function(&self, number: u32) -> &Function {
        &self.bytecode.functions[number as usize]
    }

    /// Where in the source an operation comes from.
    pub fn place(&self, pc: Pc) -> Offset {
        let origin = self.code.origins[pc as usize];
        self.function(origin.function).places[origin.instruction as usize]
    }
}
