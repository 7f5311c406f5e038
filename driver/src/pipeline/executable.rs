//! The one place that knows every engine.

use std::fmt;

use mentre_outcome::{Console, InputItem, Outcome, Recorder, Semantics, Settings, Statistics};
use mentre_syntax::tree::Program;
use mentre_vm::Verified;

use crate::Engine;

/// An engine, with all that can be chosen about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    pub engine: Engine,
    /// For [`Engine::Reference`].
    pub semantics: Semantics,
    pub optimise: bool,
    pub accelerate: bool,
}

impl Method {
    pub fn on(engine: Engine) -> Self {
        Self { engine, semantics: Semantics::SmallStep, optimise: true, accelerate: true }
    }

    pub fn by_rules(semantics: Semantics) -> Self {
        Self { semantics, ..Self::on(Engine::Reference) }
    }

    pub fn may_go_native(self) -> bool {
        matches!(self.engine, Engine::Auto | Engine::Jit) && Engine::Jit.is_available()
    }

    /// Says why this method cannot run the program, if it cannot.
    pub fn admits(self, program: &Program) -> Result<(), String> {
        let (language, semantics) = (program.language, self.semantics);
        match self.engine {
            Engine::Jit => native_code_available(),
            Engine::Reference if !language.semantics().contains(&semantics) => {
                Err(format!("`{language}` has no {semantics} semantics"))
            }
            Engine::Reference if !mentre_semantics_ref::supports(program, semantics) => {
                Err(format!("the {semantics} semantics gives no meaning to `or` and `par`"))
            }
            Engine::Auto | Engine::Vm | Engine::Reference => Ok(()),
        }
    }

    pub fn compile(self, program: &Program, settings: &Settings, statistics: &mut Statistics) -> Verified {
        let Self { optimise, accelerate, .. } = self;
        let options = mentre_compiler::Options { optimise, accelerate, ..Default::default() };
        mentre_compiler::compile(program, settings, &options, statistics)
    }

    #[cfg(feature = "jit")]
    pub fn native_options(self) -> mentre_jit::Options {
        use mentre_jit::Tiering;
        let tiering = if self.engine == Engine::Jit { Tiering::Counted(0) } else { Tiering::Adaptive };
        mentre_jit::Options { tiering, optimise: self.optimise, ..Default::default() }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.engine {
            Engine::Reference => write!(f, "ref ({})", self.semantics),
            engine if !self.optimise => write!(f, "{engine} -O0"),
            engine if !self.accelerate => write!(f, "{engine} --no-accelerate"),
            engine => write!(f, "{engine}"),
        }
    }
}

pub fn native_code_available() -> Result<(), String> {
    #[cfg(feature = "jit")]
    let refusal = (!mentre_jit::is_available()).then_some("Cranelift does not support this processor");
    #[cfg(not(feature = "jit"))]
    let refusal = Some("this mentre was built without its `jit` feature");
    refusal.map_or(Ok(()), |why| Err(format!("there is no native code, since {why}")))
}

/// A program in the form that its engine takes. It can run any number of times.
pub struct Executable<'a> {
    program: Program<'a>,
    /// Absent for the reference.
    bytecode: Option<Verified>,
    settings: &'a Settings,
    method: Method,
}

impl<'a> Executable<'a> {
    pub fn new(
        program: Program<'a>,
        settings: &'a Settings,
        method: Method,
        statistics: &mut Statistics,
    ) -> Result<Self, String> {
        method.admits(&program)?;
        let bytecode =
            (method.engine != Engine::Reference).then(|| method.compile(&program, settings, statistics));
        Ok(Self { program, bytecode, settings, method })
    }

    /// The output goes to `console`, not into the outcome.
    pub fn run(&self, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
        let Self { program, settings, method, .. } = self;
        let Some(bytecode) = &self.bytecode else {
            return mentre_semantics_ref::run(program, settings, method.semantics, console, statistics);
        };
        #[cfg(feature = "jit")]
        if method.may_go_native() {
            let options = method.native_options();
            return crate::on_large_stack(|| {
                mentre_jit::run(bytecode, settings, options, console, statistics)
            });
        }
        mentre_vm::run(bytecode, settings, console, statistics)
    }

    /// The outcome includes the output.
    pub fn run_recorded(&self, input: &[InputItem], statistics: &mut Statistics) -> Outcome {
        let mut recorder = Recorder::new(input, self.settings.limits.memory);
        let outcome = self.run(&mut recorder, statistics);
        Outcome { output: recorder.into_output(), ..outcome }
    }
}
