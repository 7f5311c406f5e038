//! The options that say which programs are generated.

use clap::Args;
use mentre_difftest::{Feature, GeneratorOptions, Vocabulary};
use mentre_outcome::{Language, Pass, Scope};

use crate::cli::exit::Failure;
use crate::cli::options::{self, one_of};

#[derive(Args, Clone)]
#[command(next_help_heading = "Which programs", about = None, long_about = None)]
pub struct GeneratorFlags {
    /// The languages [default: all]
    #[arg(long, value_delimiter = ',', value_parser = one_of(Language::ALL, Language::word))]
    lang: Vec<Language>,
    /// The scopes [default: all; for another implementation, static]
    #[arg(long, value_delimiter = ',', value_parser = one_of(Scope::ALL, Scope::word))]
    scope: Vec<Scope>,
    /// The passing modes [default: all; for another implementation, the language's own]
    #[arg(long, value_name = "MODE", value_delimiter = ',', value_parser = one_of(Pass::ALL, Pass::word))]
    pass: Vec<Pass>,
    /// Decides the programs
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = options::count)]
    pub seed: u64,
    /// Take only every Nth program, from the Ith on. I counts from 1 to N, or from 0 to N-1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = Shard::parse)]
    pub shard: Shard,
    /// Use only these constructs, besides assignment and `;`
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(Feature::CONSTRUCTS, Feature::word))]
    constructs: Option<Vec<Feature>>,
    /// Use only these operators
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true,
        value_parser = one_of(Feature::OPERATORS, Feature::word))]
    operators: Option<Vec<Feature>>,
    /// Leave out these constructs and operators
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true, value_parser = feature)]
    without: Vec<Feature>,
    /// Keep every value, also inside an expression, within a signed integer of this width
    #[arg(long, value_name = "32|64", value_parser = clap::value_parser!(u32).range(16..=128))]
    bits: Option<u32>,
    /// Give `/` and `%` no negative operand
    #[arg(long)]
    no_negative_division: bool,
    /// Assign every variable before it is read, and need no start state
    #[arg(long)]
    assign_first: bool,
}

fn feature(word: &str) -> Result<Feature, String> {
    let all = || Feature::CONSTRUCTS.iter().chain(Feature::OPERATORS).copied();
    all()
        .find(|feature| feature.word() == word)
        .ok_or_else(|| format!("expected one of {}", all().map(Feature::word).collect::<Vec<_>>().join(" ")))
}

impl GeneratorFlags {
    pub fn options(&self) -> Result<GeneratorOptions, Failure> {
        let mut vocabulary = Vocabulary::ALL;
        for (all, chosen) in [(Feature::CONSTRUCTS, &self.constructs), (Feature::OPERATORS, &self.operators)]
        {
            vocabulary = chosen.as_ref().map_or(vocabulary, |chosen| vocabulary.without(all).with(chosen));
        }
        let all = GeneratorOptions::default();
        Ok(GeneratorOptions {
            languages: self.languages()?,
            scopes: if self.scope.is_empty() { all.scopes.clone() } else { self.scope.clone() },
            passes: if self.pass.is_empty() { all.passes.clone() } else { self.pass.clone() },
            vocabulary: vocabulary.without(&self.without),
            bits: self.bits,
            divides_naturals: self.no_negative_division,
            assigns_first: self.assign_first,
            start_states: !self.assign_first,
            ..all
        })
    }

    /// Programs that end normally and make no choices, and that need no options unless some were asked for.
    pub fn options_for_external(
        &self,
        shows_state: bool,
        has_input: bool,
    ) -> Result<GeneratorOptions, Failure> {
        let generator = self.options()?;
        let mut unwanted = vec![Feature::Choice, Feature::Par];
        if self.constructs.is_none() {
            unwanted.extend([Feature::Repeat, Feature::Assert, Feature::String]);
        }
        unwanted.extend(
            shows_state.then_some(Feature::Print).into_iter().chain((!has_input).then_some(Feature::Read)),
        );
        Ok(GeneratorOptions {
            scopes: self.scope.clone(),
            passes: self.pass.clone(),
            vocabulary: generator.vocabulary.without(&unwanted),
            start_states: false,
            must_end_normally: true,
            shows_state,
            ..generator
        })
    }

    /// The languages that have the modes asked for.
    fn languages(&self) -> Result<Vec<Language>, Failure> {
        fn offers<T: PartialEq>(offered: &[T], wanted: &[T]) -> bool {
            wanted.is_empty() || (offered.len() > 1 && wanted.iter().any(|mode| offered.contains(mode)))
        }
        let has_modes = |it: &Language| offers(it.scopes(), &self.scope) && offers(it.passes(), &self.pass);
        if let Some(language) = self.lang.iter().find(|language| !has_modes(language)) {
            return Err(Failure::new(format!("`{language}` has no such --scope or --pass")));
        }
        let is_wanted = |language: &Language| self.lang.is_empty() || self.lang.contains(language);
        let languages: Vec<_> = Language::ALL.iter().copied().filter(is_wanted).filter(has_modes).collect();
        if languages.is_empty() {
            return Err(Failure::new("no language has both this --scope and this --pass"));
        }
        Ok(languages)
    }
}

/// A share of a campaign's programs, which are numbered from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    first: u64,
    stride: u64,
}

impl Shard {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((0, stride @ 1..)) => Ok(Self { first: stride, stride }),
            Some((first @ 1.., stride)) if first <= stride => Ok(Self { first, stride }),
            _ => Err("expected I/N with I at most N, as in 2/8"),
        }
    }

    /// Its numbers among the first `count`.
    pub fn numbers(self, count: u64) -> impl Iterator<Item = u64> + use<> {
        (0..self.size(count)).map(move |index| self.first + index * self.stride)
    }

    pub fn size(self, count: u64) -> u64 {
        count.checked_sub(self.first).map_or(0, |later| later / self.stride + 1)
    }
}
