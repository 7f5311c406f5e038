use bumpalo::Bump;
use mentre_difftest::{Case, Harness, Selection};
use mentre_outcome::{Settings, Statistics, split_input};
use mentre_syntax::{ParseOptions, Source, tree};

use crate::engine_matrix::{COMPARISON_FUEL, all_engines};
use crate::pipeline::options::Comment;
use crate::pipeline::{self, Executable, Method};
use crate::{Comparison, Engine, Error, Language, Options, Outcome, Problem};

/// A text that has passed the checks before a run. It can be shared between threads.
#[derive(Clone, Debug)]
pub struct Program {
    // The tree borrows an arena that no two threads may share, so each run parses the text into its own.
    source: Source,
    parsing: ParseOptions,
    comment: Comment,
    warnings: Vec<Problem>,
}

impl Program {
    /// Takes every spelling that the command line takes. A `// mentre:` comment counts, except for its `--lang`.
    pub fn parse(text: &str, language: Language) -> Result<Self, Error> {
        let source = Source::new("", text);
        let comment = Comment::of(source.text()).map_err(|error| Error::of(&[error], &source))?;
        let parsing = ParseOptions { language: language.inner(), layout: comment.meaning.layout };
        let arena = Bump::new();
        let parsed = mentre_syntax::parse(&arena, source.text(), parsing)
            .map_err(|errors| Error::of(&errors, &source))?;
        let warnings = Problem::list(&parsed.warnings, &source);
        Ok(Self { source, parsing, comment, warnings })
    }

    /// Places where the text may not mean what its author meant.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Fails only before the run: if the options do not fit the program, or the engine is not available.
    pub fn run(&self, engine: Engine, options: &Options) -> Result<Outcome, Error> {
        let mut method = Method::on(engine);
        method.semantics = options.semantics.map_or(method.semantics, |chosen| chosen.inner());
        self.with_tree(options, |program, settings, input| {
            let statistics = &mut Statistics::default();
            let executable = Executable::new(program, settings, method, statistics).map_err(Error::new)?;
            Ok(Outcome::of(executable.run_recorded(&split_input(input), statistics), &self.source))
        })
    }

    /// Holds every engine and semantics against the small-step rules, as `mentre diff` does.
    ///
    /// Without fuel, a program that has not ended after ten million rounds and calls is compared up to there.
    pub fn compare(&self, options: &Options) -> Result<Comparison, Error> {
        self.with_tree(options, |_, settings, input| {
            let ParseOptions { language, layout } = self.parsing;
            let (text, settings) = (self.source.text().into(), settings.clone());
            let case = Case { language, layout, text, settings, input: input.into() };
            let compared = crate::on_large_stack(|| {
                Harness::new(&all_engines(), &mut |_, _| {}).compare(&case, &Selection::ALL, COMPARISON_FUEL)
            });
            compared.map(Comparison::of).map_err(|error| Error::of(&[error], &self.source))
        })
    }

    fn with_tree<T>(
        &self,
        options: &Options,
        work: impl FnOnce(tree::Program, &Settings, &str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let meaning = options.meaning()?.over(self.comment.meaning.clone());
        let limits = options.limits.over(self.comment.limits).limits();
        let arena = Bump::new();
        let parsed =
            mentre_syntax::parse(&arena, self.source.text(), self.parsing).expect("it has parsed before");
        let (settings, _) =
            pipeline::settle(&parsed, &meaning, limits).map_err(|error| Error::of(&[error], &self.source))?;
        work(parsed.program, &settings, meaning.input.as_deref().unwrap_or_default())
    }
}
