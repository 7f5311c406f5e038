//! A program that is compiled once and run from many starts.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use mentre_outcome::{Literal, Settings, Statistics};
use mentre_syntax::ParseOptions;

use crate::executable::{EngineOptions, Executable};
use crate::job::Job;
use crate::streaming::Streaming;
use crate::{Engine, Error, Options, Outcome, Program};

/// Runs that keep choosing other modes or names must not make a `Compiled` grow for ever.
const MOST_VARIANTS: usize = 16;

/// A program in bytecode, ready for any number of runs. Threads can share it.
///
/// ```
/// use mentre_driver::{Engine, Language, Options, Program};
///
/// let gcd = Program::parse("while b != 0 do (t := a % b; a := b; b := t)", Language::While)?;
/// let gcd = gcd.compile(Engine::Auto, &Options::new().set("a", 360).set("b", 0))?;
/// for (b, expected) in [(84, "12"), (77, "1"), (-5, "-5")] {
///     assert_eq!(gcd.run(&Options::new().set("b", b))?.state["a"], expected);
/// }
/// # Ok::<(), mentre_driver::Error>(())
/// ```
///
/// The bytecode does not depend on the start's values, the input, the seed or the amount of fuel. It does depend
/// on which variables are set, on whether all are set to integers, and on the other options, so a run that changes
/// those compiles a variant, which is kept too. Native code is made within each run, for the values that the run meets.
#[derive(Debug)]
pub struct Compiled {
    program: Program,
    engine: Engine,
    options: Options,
    /// The oldest is first.
    variants: Mutex<VecDeque<(VariantKey, Executable)>>,
}

/// All that the bytecode may depend on.
#[derive(Debug, PartialEq, Eq)]
struct VariantKey(EngineOptions, ParseOptions, Settings);

impl VariantKey {
    fn of(engine: EngineOptions, job: &Job) -> Self {
        let settings = &job.settings;
        let start = settings.start.iter().map(|(name, _)| (name.clone(), Literal::Truth(false))).collect();
        let fuel = settings.fuel.map(|_| 0);
        Self(engine, job.parsing(), Settings { start, fuel, seed: 0, cancellation: None, ..*settings })
    }
}

impl Program {
    /// Compiles the program for many runs. `options` are the defaults of each.
    pub fn compile(&self, engine: Engine, options: &Options) -> Result<Compiled, Error> {
        let compiled =
            Compiled { program: self.clone(), engine, options: options.clone(), variants: Mutex::default() };
        compiled.prepare(&Options::new())?;
        Ok(compiled)
    }
}

impl Compiled {
    /// Runs with `options` over those that it was compiled with. It fails only if they do not fit the program.
    pub fn run(&self, options: &Options) -> Result<Outcome, Error> {
        let (job, executable) = self.prepare(options)?;
        let outcome = executable.run_recorded(&job, &job.given_input(), &mut Statistics::default());
        Ok(Outcome::of(outcome, job.source()))
    }

    /// Like [`run`](Self::run), but gives each line of output to `on_line` as it is printed, without its line
    /// end. The outcome's `output` stays empty, so memory does not grow with it. Under `--print raw` a line comes
    /// when it is complete, or when the run ends.
    ///
    /// ```
    /// use mentre_driver::{Engine, Language, Options, Program};
    ///
    /// let squares = Program::parse("while i < 4 do (i := i + 1; print i * i)", Language::While)?;
    /// let mut page = String::new();
    /// squares.compile(Engine::Auto, &Options::new())?.stream(&Options::new(), |line| page += &format!("[{line}]"))?;
    /// assert_eq!(page, "[1][4][9][16]");
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn stream(&self, options: &Options, mut on_line: impl FnMut(&str)) -> Result<Outcome, Error> {
        let (job, executable) = self.prepare(options)?;
        let input = job.given_input();
        let mut console = Streaming::new(&input, &mut on_line, job.settings.limits.memory);
        let outcome = executable.run(&job, &mut console, &mut Statistics::default());
        console.finish();
        Ok(Outcome::of(outcome, job.source()))
    }

    fn prepare(&self, options: &Options) -> Result<(Job, Executable), Error> {
        let job = Job::new(&self.program, &options.over(&self.options))?;
        let engine = EngineOptions::new(self.engine, &job);
        let key = VariantKey::of(engine, &job);
        let mut variants = self.variants.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, executable)) = variants.iter().find(|(known, _)| *known == key) {
            return Ok((job, executable.clone()));
        }
        let executable = Executable::compile(&job, engine, &mut Statistics::default())?;
        if variants.len() == MOST_VARIANTS {
            variants.pop_front();
        }
        variants.push_back((key, executable.clone()));
        Ok((job, executable))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    #[test]
    fn only_other_names_or_modes_compile_again() {
        let program = Program::parse("read z; while x < 9 do x := x + y", Language::While).unwrap();
        let compiled = program.compile(Engine::Vm, &Options::new().set("y", 1).fuel(50)).unwrap();
        let variants_after = |options: Options| {
            compiled.run(&options).unwrap();
            compiled.variants.lock().unwrap().len()
        };
        assert_eq!(variants_after(Options::new().set("y", "9".repeat(40)).input("1").seed(3).fuel(2)), 1);
        assert_eq!(variants_after(Options::new().set("x", 1)), 2);
        assert_eq!(variants_after(Options::new().set("x", 2)), 2);
        let most = (0..40).map(|bits| variants_after(Options::new().max_bits(bits))).max();
        assert_eq!(most, Some(MOST_VARIANTS));
    }
}
