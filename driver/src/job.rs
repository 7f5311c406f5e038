//! A program with settings that fit it.

use std::collections::BTreeMap;
use std::fmt::Display;

use mentre_difftest::Case;
use mentre_outcome::{
    Brief, Conditions, Dialect, InputItem, Integers, Language, Literal, Settings, split_input,
};
use mentre_syntax::tree::{self, Kind};
use mentre_syntax::{ParseOptions, Parsed, Source};

use crate::options::literal;
use crate::{Error, Options, Pass, Problem, Program, Scope};

/// What engines, listings and views are given.
#[derive(Clone, Debug)]
pub struct Job {
    program: Program,
    /// The caller's options over those of the `// mentre:` comment and the dialect file.
    options: Options,
    pub settings: Settings,
}

impl Job {
    pub fn new(program: &Program, options: &Options) -> Result<Self, Error> {
        let (program, options) = program.under(options)?;
        let settings = settle(program.parsed(), &options).map_err(Error::new)?;
        mentre_syntax::check_start(&program.parsed().program, &settings)
            .map_err(|error| Error::of(&[error], program.source()))?;
        Ok(Self { program, options, settings })
    }

    /// Gives a command its own limit on integers, which holds unless the user has chosen one.
    pub fn with_default_bits(mut self, bits: u64) -> Self {
        self.settings.limits.bits = self.options.max_bits.unwrap_or(bits);
        self
    }

    /// The warnings about the text, and then those that depend on the settings.
    pub fn warnings(&self) -> Vec<Problem> {
        let more = mentre_syntax::check_settings(self.tree(), &self.settings).unwrap_or_default();
        [self.program.warnings(), &Problem::list(&more, self.source())].concat()
    }

    pub fn source(&self) -> &Source {
        self.program.source()
    }

    pub fn tree(&self) -> &tree::Program<'_> {
        &self.program.parsed().program
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether the program has any `read`.
    pub fn reads(&self) -> bool {
        self.tree()
            .body
            .contains(|term| matches!(term.kind, Kind::Read(_) | Kind::ReadElement(_) | Kind::Input))
    }

    /// The job in the form that the tester compares and shrinks.
    pub fn to_case(&self, input: String) -> Case {
        let parsing = self.program.parsing();
        let (language, layout) = (parsing.language, parsing.layout);
        Case { language, layout, text: self.source().text().into(), settings: self.settings.clone(), input }
    }

    pub(crate) fn parsing(&self) -> ParseOptions {
        self.program.parsing()
    }

    pub(crate) fn is_expression(&self) -> bool {
        self.program.is_expression()
    }

    pub(crate) fn given_input(&self) -> Vec<InputItem> {
        split_input(self.options.chosen_input().unwrap_or_default())
    }
}

fn settle(parsed: &Parsed, options: &Options) -> Result<Settings, String> {
    let language = parsed.program.language;
    let mut start: BTreeMap<String, Literal> = parsed.start.iter().cloned().collect();
    for (name, value) in &options.start {
        let value = literal(value)?;
        let name =
            mentre_syntax::canonical_name(name).ok_or_else(|| format!("--set: `{name}` is not a name"))?;
        start.insert(name.into_owned(), value);
    }
    let dialect = options.switches.dialect();
    let start =
        start.into_iter().map(|(name, value)| start_value(&name, value, dialect).map(|value| (name, value)));
    Ok(Settings {
        scope: mode("--scope", options.scope.map(Scope::inner), language.scopes(), language)?,
        pass: mode("--pass", options.pass.map(Pass::inner), language.passes(), language)?,
        dialect,
        start: start.collect::<Result<_, _>>()?,
        fuel: options.fuel,
        seed: options.seed.unwrap_or_default(),
        limits: options.limits(),
        reports_state: true,
        reports_schedules: true,
        cancellation: options.cancellation.clone(),
    })
}

/// The value as the dialect has it. Wrapping is left to the engines, which can reduce a huge numeral.
pub(crate) fn start_value(name: &str, value: Literal, dialect: Dialect) -> Result<Literal, String> {
    if dialect.integers == Integers::Naturals && value.has_negative() {
        let shown = value.to_string();
        return Err(format!(
            "`{name}` cannot start as {}: --integers naturals has no negative numbers",
            Brief(&shown)
        ));
    }
    Ok(match dialect.conditions {
        Conditions::Truth => value,
        Conditions::Integers => value.with_truths_as_integers(),
    })
}

/// `offered` has the language's default first.
fn mode<T: Copy + PartialEq + Display>(
    option: &str,
    chosen: Option<T>,
    offered: &[T],
    language: Language,
) -> Result<T, String> {
    match chosen {
        None => Ok(offered[0]),
        Some(_) if offered.len() == 1 => {
            Err(format!("{option} belongs to `while` and `small`, and this program is in `{language}`"))
        }
        Some(chosen) if offered.contains(&chosen) => Ok(chosen),
        Some(chosen) => {
            let offered: Vec<String> = offered.iter().map(T::to_string).collect();
            Err(format!("`{language}` has no {option} {chosen}; it has {}", offered.join(", ")))
        }
    }
}
