//! The options that say which programs are generated.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use mentre::unstable::Group;
use mentre_difftest::{Feature, GeneratorOptions, Habit, NameKind, Profile, Switch, Vocabulary};
use mentre_outcome::{Dialect, Language, Pass, Scope};

use crate::cli::exit::Failure;
use crate::cli::flags::Flags;
use crate::cli::options::{self, one_of};

const PERIODIC_SHARE: u32 = 15;
const INDEPENDENT_SHARE: u32 = 10;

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
    /// Use these constructs and operators too. `extensions` are all from `return` and from `^` on, `dialects`
    /// draws the switches that are not given, and `periodic` adds loops that can be skipped
    /// [default: all three for our engines, and else none]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true, value_parser = selection)]
    with: Vec<Selection>,
    /// Leave out these constructs and operators, all `extensions`, the drawing of `dialects`, all `periodic`
    /// loops, or the `astronomic` ones
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true, value_parser = selection)]
    without: Vec<Selection>,
    /// The share of the programs that are built around a periodic loop [default: 15 with `periodic`]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(..=100))]
    periodic_share: Option<u32>,
    /// The same for a search whose rounds can be spread over cores [default: 10 for our engines, and else 0]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(..=100))]
    independent_share: Option<u32>,
    /// Keep every value, also inside an expression, within a signed integer of this width
    #[arg(long, value_name = "32|64", value_parser = clap::value_parser!(u32).range(16..=128))]
    bits: Option<u32>,
    /// Give `/` and `%` no negative operand
    #[arg(long)]
    no_negative_division: bool,
    /// Assign every variable before it is read, and need no start state
    #[arg(long)]
    assign_first: bool,
    /// Draw only these kinds of name [default: with --against all but `capital`, and else short ones]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(&NameKind::ALL, NameKind::word))]
    names: Vec<NameKind>,
    #[command(flatten)]
    switches: SwitchFlags,
}

/// The dialect switches, which a generated program has as they are given.
#[derive(Clone, Default)]
struct SwitchFlags {
    dialect: Dialect,
    given: Vec<Switch>,
}

impl Args for SwitchFlags {
    fn augment_args(command: Command) -> Command {
        Flags::<{ 1 << Group::Switches as u8 }>::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SwitchFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for switch in Switch::ALL {
            if let Some(word) = matches.get_one::<String>(switch.name()) {
                switch.set(&mut self.dialect, word).expect("clap has tried the value");
                self.given.push(switch);
            }
        }
        Ok(())
    }
}

/// A word of `--with` or `--without`.
#[derive(Clone, Copy, PartialEq)]
enum Selection {
    Feature(Feature),
    Extensions,
    Dialects,
    Periodic,
    Astronomic,
}

fn selection(word: &str) -> Result<Selection, String> {
    let features = Feature::CONSTRUCTS.iter().chain(Feature::OPERATORS);
    let groups = [
        ("extensions", Selection::Extensions),
        ("dialects", Selection::Dialects),
        ("periodic", Selection::Periodic),
        ("astronomic", Selection::Astronomic),
    ];
    let all: Vec<_> = features.map(|&it| (it.word(), Selection::Feature(it))).chain(groups).collect();
    let found = all.iter().find(|known| known.0 == word).map(|known| known.1);
    found.ok_or_else(|| {
        format!("expected one of {}", all.iter().map(|known| known.0).collect::<Vec<_>>().join(" "))
    })
}

fn features(selections: &[Selection]) -> Vec<Feature> {
    let features = selections.iter().flat_map(|selection| match selection {
        Selection::Feature(feature) => std::slice::from_ref(feature),
        Selection::Extensions => Feature::EXTENSIONS,
        Selection::Dialects | Selection::Periodic | Selection::Astronomic => &[],
    });
    features.copied().collect()
}

impl GeneratorFlags {
    /// Our own engines get the extensions, the dialects and the periodic loops unasked.
    pub fn options_for_our_engines(&self) -> Result<GeneratorOptions, Failure> {
        Ok(GeneratorOptions {
            periodic_share: self.periodic_share(true)?,
            independent_share: self.independent_share.unwrap_or(INDEPENDENT_SHARE),
            astronomic_loops: !self.without.contains(&Selection::Astronomic),
            ..self.options_from(Vocabulary::ALL, true)?
        })
    }

    /// Programs that any implementation of the books' languages can run, unless more is asked for.
    pub fn options(&self) -> Result<GeneratorOptions, Failure> {
        if self.with.contains(&Selection::Astronomic) {
            return Err(Failure::new(
                "the rules give no outcome for an `astronomic` loop, so only `fuzz` on our engines has them",
            ));
        }
        let vocabulary = Vocabulary::ALL.without(Feature::EXTENSIONS);
        Ok(GeneratorOptions {
            periodic_share: self.periodic_share(self.with.contains(&Selection::Periodic))?,
            independent_share: self.independent_share.unwrap_or(0),
            ..self.options_from(vocabulary, self.with.contains(&Selection::Dialects))?
        })
    }

    fn periodic_share(&self, is_wanted: bool) -> Result<u32, Failure> {
        let rest = 100 - self.independent_share.unwrap_or(0);
        match (self.periodic_share, self.without.contains(&Selection::Periodic)) {
            (Some(share), _) if share > rest => {
                Err(Failure::new("--periodic-share and --independent-share add up to more than 100"))
            }
            (Some(1..), true) => {
                Err(Failure::new("--periodic-share asks for what --without periodic leaves out"))
            }
            (Some(share), _) => Ok(share),
            (None, false) if is_wanted => Ok(PERIODIC_SHARE.min(rest)),
            (None, _) => Ok(0),
        }
    }

    fn options_from(
        &self,
        mut vocabulary: Vocabulary,
        draws_dialects: bool,
    ) -> Result<GeneratorOptions, Failure> {
        for (all, chosen) in [(Feature::CONSTRUCTS, &self.constructs), (Feature::OPERATORS, &self.operators)]
        {
            vocabulary = chosen.as_ref().map_or(vocabulary, |chosen| vocabulary.without(all).with(chosen));
        }
        let added = features(&self.with);
        for (feature, needed) in [(Feature::Function, Feature::Return), (Feature::OpenArray, Feature::Array)]
        {
            if added.contains(&feature) {
                vocabulary = vocabulary.with(&[needed]);
            }
        }
        let draws_dialects = draws_dialects && !self.without.contains(&Selection::Dialects);
        let is_drawn = |switch: &Switch| draws_dialects && !self.switches.given.contains(switch);
        let all = GeneratorOptions::default();
        Ok(GeneratorOptions {
            languages: self.languages()?,
            scopes: if self.scope.is_empty() { all.scopes.clone() } else { self.scope.clone() },
            passes: if self.pass.is_empty() { all.passes.clone() } else { self.pass.clone() },
            dialect: self.switches.dialect,
            drawn_switches: Switch::ALL.into_iter().filter(is_drawn).collect(),
            vocabulary: vocabulary.with(&added).without(&features(&self.without)),
            bits: self.bits,
            divides_naturals: self.no_negative_division,
            assigns_first: self.assign_first,
            start_states: !self.assign_first,
            names: self.names.clone(),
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
        unwanted.retain(|&it| {
            matches!(it, Feature::Choice | Feature::Par) || !self.with.contains(&Selection::Feature(it))
        });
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

    pub fn has_languages(&self) -> bool {
        !self.lang.is_empty()
    }

    pub fn has_modes(&self) -> bool {
        !self.scope.is_empty() || !self.pass.is_empty()
    }

    /// These flags, with what the probes have found filling their gaps. Whatever they overrule is taken out of
    /// `profile`, and that is all of its meaning if a dialect file has said what programs mean.
    pub fn with_profile(&self, profile: &mut Profile, has_dialect_file: bool) -> Self {
        let (mut flags, usual) = (self.clone(), Profile::default());
        let is_given = |switch| has_dialect_file || self.switches.given.contains(&switch);
        for switch in Switch::ALL {
            let source = if is_given(switch) { self.switches.dialect } else { profile.dialect };
            switch.copy(&source, &mut flags.switches.dialect);
            switch.copy(if is_given(switch) { &usual.dialect } else { &source }, &mut profile.dialect);
        }
        // Numerals that do not wrap are no reason to leave the arithmetic of a wrapping dialect untested.
        let is_width_given =
            is_given(Switch::Integers) && profile.bits != flags.switches.dialect.integers.wrapping_bits();
        profile.bits.take_if(|_| self.bits.is_some() || is_width_given);
        profile.divides_naturals &= !is_given(Switch::Division);
        profile.assigns_first &=
            !is_given(Switch::Unset) || flags.switches.dialect.unset != usual.dialect.unset;
        if has_dialect_file && !self.has_modes() {
            (profile.scope, profile.pass) = (None, None);
            profile.notation.set(Habit::NoComment, false);
        }
        let asked = features(&self.with);
        let is_listed = |feature| {
            if Feature::OPERATORS.contains(feature) {
                self.operators.is_some()
            } else {
                self.constructs.is_some()
            }
        };
        let lacks = std::mem::take(&mut profile.lacks);
        profile.lacks = lacks.iter().filter(|it| !is_listed(it) && !asked.contains(it)).copied().collect();
        if !self.names.is_empty() {
            profile.names.clear();
        }

        flags.lang = vec![Language::While];
        flags.scope.extend(profile.scope);
        flags.pass.extend(profile.pass);
        flags.names.extend(&profile.names);
        flags.constructs = flags.constructs.or_else(|| profile.constructs());
        flags.operators = flags.operators.or_else(|| profile.operators());
        flags.bits = flags.bits.or(profile.bits);
        flags.no_negative_division |= profile.divides_naturals;
        flags.assign_first |= profile.assigns_first;
        flags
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
        let switch = self.switches.given.first().map(|switch| switch.name());
        if let Some((switch, language)) = switch.zip(self.lang.iter().find(|&&it| it != Language::While)) {
            return Err(Failure::new(format!(
                "--{switch} belongs to `while`, and `{language}` has no such option"
            )));
        }
        let is_wanted = |language: &Language| match switch {
            Some(_) => *language == Language::While,
            None => self.lang.is_empty() || self.lang.contains(language),
        };
        let languages: Vec<_> = Language::ALL.iter().copied().filter(is_wanted).filter(has_modes).collect();
        if languages.is_empty() {
            return Err(Failure::new(match switch {
                Some(switch) => format!("--{switch} belongs to `while`, which has no such --pass"),
                None => "no language has both this --scope and this --pass".into(),
            }));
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
