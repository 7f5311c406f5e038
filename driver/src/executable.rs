//! The one place that starts each engine for a user's run.

use std::fmt;

use mentre_outcome::{Console, InputItem, Outcome, Recorder, Semantics, Statistics};
use mentre_vm::Verified;

use crate::job::Job;
use crate::{Engine, Error};

/// An engine, with all that can be chosen about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EngineOptions {
    pub engine: Engine,
    /// Only [`Engine::Reference`] looks at it.
    semantics: Semantics,
    optimise: bool,
    accelerate: bool,
}

impl EngineOptions {
    pub fn new(engine: Engine, job: &Job) -> Self {
        let options = job.options();
        let optimise = options.optimise.unwrap_or(true);
        Self {
            engine,
            semantics: options.semantics.map_or(Semantics::SmallStep, crate::Semantics::inner),
            optimise,
            accelerate: optimise && options.no_accelerate != Some(true),
        }
    }

    /// Whether the engine watches its loops, and so tells its console of an endless one.
    pub fn watches_loops(self) -> bool {
        self.accelerate && matches!(self.engine, Engine::Auto | Engine::Jit | Engine::Vm)
    }

    pub fn may_go_native(self) -> bool {
        matches!(self.engine, Engine::Auto | Engine::Jit) && Engine::Jit.is_available()
    }

    /// Says why the engine cannot run the job, if it cannot.
    pub fn admits(self, job: &Job) -> Result<(), Error> {
        let (language, semantics) = (job.tree().language, self.semantics);
        match self.engine {
            Engine::Jit => native_code_available(),
            Engine::Reference if !language.semantics().contains(&semantics) => {
                Err(Error::new(format!("`{language}` has no {semantics} semantics")))
            }
            Engine::Reference if !mentre_semantics_ref::supports(job.tree(), semantics) => {
                Err(Error::new(format!("the {semantics} semantics gives no meaning to `or` and `par`")))
            }
            Engine::Auto | Engine::Vm | Engine::Stack | Engine::Reference => Ok(()),
        }
    }

    pub(crate) fn bytecode(self, job: &Job, statistics: &mut Statistics) -> Verified {
        mentre_compiler::compile(job.tree(), &job.settings, &self.compiler_options(), statistics)
    }

    pub(crate) fn compiler_options(self) -> mentre_compiler::Options {
        let Self { optimise, accelerate, .. } = self;
        mentre_compiler::Options { optimise, accelerate, ..Default::default() }
    }

    #[cfg(feature = "jit")]
    pub(crate) fn native_options(self, job: &Job) -> mentre_jit::Options {
        use mentre_jit::{Spreading, Tiering};
        // `jit` does the same in every run, unless it is asked for threads.
        let usual = if self.engine == Engine::Auto && self.optimise { usize::MAX } else { 1 };
        let spreading = Spreading::Timed { most_threads: job.options().threads.unwrap_or(usual) };
        let tiering = if self.engine == Engine::Jit { Tiering::Counted(0) } else { Tiering::Adaptive };
        mentre_jit::Options { spreading, optimise: self.optimise, ..mentre_jit::Options::usual(tiering) }
    }
}

impl fmt::Display for EngineOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.engine {
            Engine::Reference => write!(f, "ref ({})", self.semantics),
            engine if !self.optimise => write!(f, "{engine} -O0"),
            engine if !self.accelerate => write!(f, "{engine} --no-accelerate"),
            engine => write!(f, "{engine}"),
        }
    }
}

pub(crate) fn native_code_available() -> Result<(), Error> {
    #[cfg(feature = "jit")]
    let refusal = (!mentre_jit::is_available()).then_some("Cranelift does not support this processor");
    #[cfg(not(feature = "jit"))]
    let refusal = Some("this mentre was built without its `jit` feature");
    refusal.map_or(Ok(()), |why| Err(Error::new(format!("there is no native code, since {why}"))))
}

/// A program in the form that its engine takes. It can run any number of times, and a clone is cheap.
#[derive(Clone, Debug)]
pub struct Executable {
    options: EngineOptions,
    /// The reference needs none.
    bytecode: Option<Verified>,
}

impl Executable {
    pub fn compile(job: &Job, options: EngineOptions, statistics: &mut Statistics) -> Result<Self, Error> {
        options.admits(job)?;
        let bytecode = (options.engine != Engine::Reference).then(|| options.bytecode(job, statistics));
        Ok(Self { options, bytecode })
    }

    /// The output goes to `console`, not into the outcome.
    ///
    /// `job` may differ from the one that was compiled in its start values, the amount of its fuel, its seed,
    /// its threads and its cancellation.
    pub fn run(&self, job: &Job, console: &mut dyn Console, statistics: &mut Statistics) -> Outcome {
        let (settings, options) = (&job.settings, self.options);
        let Some(bytecode) = &self.bytecode else {
            return mentre_semantics_ref::run(job.tree(), settings, options.semantics, console, statistics);
        };
        #[cfg(feature = "jit")]
        if options.may_go_native() {
            let options = options.native_options(job);
            return crate::on_large_stack(|| {
                mentre_jit::run(bytecode, settings, options, console, statistics)
            });
        }
        if options.engine == Engine::Stack {
            return mentre_vm::run_on_stack_machine(bytecode, settings, console, statistics);
        }
        mentre_vm::run(bytecode, settings, console, statistics)
    }

    /// The outcome includes the output.
    pub fn run_recorded(&self, job: &Job, input: &[InputItem], statistics: &mut Statistics) -> Outcome {
        let mut recorder = Recorder::new(input, job.settings.limits.memory);
        let outcome = self.run(job, &mut recorder, statistics);
        Outcome { output: recorder.into_output(), ..outcome }
    }
}
