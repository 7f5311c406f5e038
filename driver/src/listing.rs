//! The stages of the compiler as text, with the source lines, and two of them as pictures.

use std::io::Write;

use mentre_outcome::{Offset, Statistics};
use mentre_render::pictures::{self, Picture};
use mentre_semantics_ref::phrase::{Code, OperandOrder};
use mentre_syntax::Source;
use mentre_vm::Verified;

use crate::executable::EngineOptions;
use crate::job::Job;
use crate::views::ViewError;
use crate::{Engine, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Ast,
    Bytecode,
    Cfg,
    Registers,
    Ir,
    Clif,
    Asm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureFormat {
    Dot,
    Html,
}

impl Stage {
    pub const ALL: &[Self] =
        &[Self::Ast, Self::Bytecode, Self::Cfg, Self::Registers, Self::Ir, Self::Clif, Self::Asm];

    /// The stage's word on the command line, and a line of help.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Ast => ("ast", "The syntax tree"),
            Self::Bytecode => ("bytecode", "The stack machine's instructions"),
            Self::Cfg => ("cfg", "Their basic blocks, with variables by name: the control-flow graph"),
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
            Stage::Cfg => Ok(pictures::flow_listing(&self.named_bytecode(), self.source())),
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

    /// The books' abstract syntax, or the control-flow graph of the bytecode.
    pub fn picture(&self, stage: Stage, format: PictureFormat, out: &mut dyn Write) -> Result<(), ViewError> {
        let picture = match stage {
            Stage::Ast => {
                Picture::of_syntax(&Code::new(self.tree(), &self.settings, OperandOrder::LeftToRight))
            }
            Stage::Cfg => Picture::of_flow(&self.named_bytecode(), self.source()),
            Stage::Bytecode | Stage::Registers | Stage::Ir | Stage::Clif | Stage::Asm => {
                let message =
                    format!("--emit {} is only text; `ast` and `cfg` can be drawn", stage.describe().0);
                return Err(Error::new(message).into());
            }
        };
        match format {
            PictureFormat::Dot => picture.write_dot(out)?,
            PictureFormat::Html if picture.boxes() > Picture::MOST_BOXES_ON_A_PAGE => {
                let (boxes, most) = (picture.boxes(), Picture::MOST_BOXES_ON_A_PAGE);
                let message = format!(
                    "the picture has {boxes} boxes, and a page takes {most}; --format dot has no limit"
                );
                return Err(Error::new(message).into());
            }
            PictureFormat::Html => picture.write_html(out, self.source().name())?,
        }
        Ok(())
    }

    fn named_bytecode(&self) -> Verified {
        let options = EngineOptions::new(Engine::Stack, self).compiler_options();
        let options = mentre_compiler::Options { names_slots: true, ..options };
        mentre_compiler::compile(self.tree(), &self.settings, &options, &mut Statistics::default())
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
