//! A program that is ready to run, in both of its forms.

use std::sync::Arc;

use mentre_outcome::Offset;

use crate::register::translate::translate;
use crate::stack::verify::{Malformed, verify};
use crate::{Bytecode, Function, Pc, RegisterCode};

/// Only the verifier makes one, and nothing changes it afterwards. Clones share it.
#[derive(Clone, Debug)]
pub struct Verified {
    bytecode: Arc<Bytecode>,
    code: Arc<RegisterCode>,
}

impl Verified {
    pub fn new(bytecode: Bytecode) -> Result<Self, Malformed> {
        let code = translate(&bytecode, &verify(&bytecode)?);
        Ok(Self { bytecode: bytecode.into(), code: code.into() })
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
