//! The stages of the compiler as text, with the source lines.

use mentre_outcome::{Offset, Statistics};
use mentre_syntax::Source;

use crate::executable::EngineOptions;
use crate::job::Job;
use crate::{Engine, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ast,
    Bytecode,
    Registers,
    Ir,
    Clif,
    Asm,
}

impl Stage {
    pub const ALL: &[Self] = &[Self::Ast, Self::Bytecode, Self::Registers, Self::Ir, Self::Clif, Self::Asm];

    /// The stage's word on the command line, and a line of help.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Ast => ("ast", "The syntax tree"),
            Self::Bytecode => ("bytecode", "The stack machine's instructions"),
            Self::Registers => {
                ("registers", "The same with stack positions turned into slots, as the VM runs them")
            }
            Self::Ir => ("ir", "The JIT's own steps, as `--engine jit` first compiles the program"),
            Self::Clif => ("clif", "Cranelift's input for those"),
            Self::Asm => ("asm", "The machine code made from that"),
        }
    }
}

impl Job {
    pub fn listing(&self, stage: Stage) -> Result<String, Error> {
        let engine = EngineOptions::new(Engine::Jit, self);
        let bytecode = || engine.bytecode(self, &mut Statistics::default());
        let source_line = |at| excerpt(self.source(), at);
        #[cfg(feature = "jit")]
        let native = |stage| {
            mentre_jit::listing(&bytecode(), engine.native_options(self), stage, &source_line)
                .map_err(Error::new)
        };
        match stage {
            Stage::Ast => Ok(mentre_syntax::dump(self.tree(), self.source())),
            Stage::Bytecode => Ok(mentre_vm::listing(&bytecode(), &source_line)),
            Stage::Registers => Ok(mentre_vm::register_listing(&bytecode(), &source_line)),
            #[cfg(feature = "jit")]
            Stage::Ir => native(mentre_jit::Stage::Ir),
            #[cfg(feature = "jit")]
            Stage::Clif => native(mentre_jit::Stage::Clif),
            #[cfg(feature = "jit")]
            Stage::Asm => native(mentre_jit::Stage::Assembly),
            #[cfg(not(feature = "jit"))]
            Stage::Ir | Stage::Clif | Stage::Asm => {
                Err(Error::new("this mentre was built without its `jit` feature"))
            }
        }
    }
}

/// The number and the start of the line around a place. A whole program may stand on one line.
fn excerpt(source: &Source, at: Offset) -> (usize, String) {
    const LONGEST: usize = 200;
    let number = source.line_of(at);
    let line = source.line(number);
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    let cut = if shown.len() < line.len() { "…" } else { "" };
    (number, shown.replace(char::is_control, " ") + cut)
}
