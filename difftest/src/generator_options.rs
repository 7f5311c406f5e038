//! What a campaign asks of its programs.

use std::collections::HashSet;

use bumpalo::Bump;
use fastrand::Rng;
use mentre_outcome::{
    ArrayToken, Dialect, Integers, Language, Outcome, Pass, Scope, Settings, Statistics, Status, Undeclared,
    array_tokens, split_input, split_numeral,
};
use mentre_syntax::tree::Operator;
use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::engine::{Answer, Engine, Query};
use crate::external::NameKind;
use crate::generate::draw_weighted;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::{Form, Node, binary, numeral};
use crate::switches::Switch;
use crate::vocabulary::{Feature, Vocabulary};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GeneratorOptions {
    /// Each language must have one of `scopes` and one of `passes`.
    #[serde(with = "crate::wire::words")]
    pub languages: Vec<Language>,
    /// An empty list stands for each language's default.
    #[serde(with = "crate::wire::words")]
    pub scopes: Vec<Scope>,
    #[serde(with = "crate::wire::words")]
    pub passes: Vec<Pass>,
    /// The dialect of `while` programs, but for the switches that each program draws.
    #[serde(with = "crate::wire::dialect")]
    pub dialect: Dialect,
    pub drawn_switches: Vec<Switch>,
    pub vocabulary: Vocabulary,
    /// The chance in a hundred that a program is built around a loop that can be skipped, or nearly can.
    pub periodic_share: u32,
    /// Whether some of those loops may have more rounds than the rules can follow.
    pub astronomic_loops: bool,
    /// The same chance for a search whose rounds are independent, or nearly are. It yields to `periodic_share`.
    pub independent_share: u32,
    /// Every value, also inside an expression, fits a signed integer of this width.
    pub bits: Option<u32>,
    /// No operand of `/` or `%` is negative.
    pub divides_naturals: bool,
    /// No variable is read before the text has assigned it.
    pub assigns_first: bool,
    /// Whether variables may get their values from `--set`. In `l1` they must.
    pub start_states: bool,
    pub must_end_normally: bool,
    /// The final state is what will be compared, so nothing need be printed.
    pub shows_state: bool,
    /// The kinds of name to draw from. With none, a program keeps the generator's own short names.
    pub names: Vec<NameKind>,
    /// No value of a program that must end normally is longer. Unlike `bits`, this does not steer the generator.
    pub most_bits: u64,
}

impl Default for GeneratorOptions {
    fn default() -> Self {
        Self {
            languages: Language::ALL.to_vec(),
            scopes: Scope::ALL.to_vec(),
            passes: Pass::ALL.to_vec(),
            dialect: Dialect::USUAL,
            drawn_switches: Switch::ALL.to_vec(),
            vocabulary: Vocabulary::ALL,
            periodic_share: 0,
            astronomic_loops: false,
            independent_share: 0,
            bits: None,
            divides_naturals: false,
            assigns_first: false,
            start_states: true,
            must_end_normally: false,
            shows_state: false,
            names: Vec::new(),
            most_bits: u64::MAX,
        }
    }
}

impl GeneratorOptions {
    /// The restrictions that a user's program keeps to, so that shrinking it asks nothing new of the
    /// implementation under test.
    pub fn of_programs_like(mutable: &MutableCase) -> Self {
        let MutableCase { language, body, settings, .. } = mutable;
        let features = Feature::CONSTRUCTS.iter().chain(Feature::OPERATORS).copied();
        let unused: Vec<_> =
            features.filter(|&it| Vocabulary::ALL.without(&[it]).covers(body, *language)).collect();
        Self {
            scopes: vec![settings.scope],
            passes: vec![settings.pass],
            dialect: settings.dialect,
            drawn_switches: Vec::new(),
            vocabulary: Vocabulary::ALL.without(&unused),
            assigns_first: assigns_first(body, &mut HashSet::new()),
            start_states: !settings.start.is_empty(),
            must_end_normally: true,
            ..Self::default()
        }
    }

    pub(crate) fn draw_modes(&self, rng: &mut Rng) -> (Language, Scope, Pass) {
        fn one_of<T: Copy + PartialEq>(rng: &mut Rng, offered: &[T], wanted: &[T]) -> T {
            let modes: Vec<_> =
                offered.iter().filter(|mode| wanted.contains(mode)).map(|&mode| (1, mode)).collect();
            if modes.is_empty() { offered[0] } else { draw_weighted(rng, &modes) }
        }
        // A language's share grows with the number of its modes and constructs.
        let share = |language| match language {
            Language::Nat => 1,
            Language::L1 => 2,
            Language::Lw => 3,
            Language::While if self.vocabulary.has(Feature::Array) => 16,
            Language::While | Language::Small => 7,
        };
        let languages: Vec<_> = self.languages.iter().map(|&language| (share(language), language)).collect();
        let language = draw_weighted(rng, &languages);
        (language, one_of(rng, language.scopes(), &self.scopes), one_of(rng, language.passes(), &self.passes))
    }

    pub(crate) fn draw_dialect(&self, language: Language, rng: &mut Rng) -> Dialect {
        if language != Language::While {
            return Dialect::USUAL;
        }
        let mut dialect = self.dialect;
        if !self.drawn_switches.is_empty() && rng.u32(..100) < 45 {
            self.drawn_switches.iter().for_each(|switch| switch.draw(&mut dialect, rng));
        }
        dialect
    }

    /// A restriction on the run is checked by the rules, which could not follow such a loop.
    pub(crate) fn allows_astronomic_loops(&self) -> bool {
        self.astronomic_loops && self.bits.is_none() && !self.divides_naturals && !self.must_end_normally
    }

    /// Whether no switch that is not drawn has been changed.
    fn keeps_switches(&self, dialect: &Dialect) -> bool {
        let mut fixed = Switch::ALL.into_iter().filter(|switch| !self.drawn_switches.contains(switch));
        fixed.all(|switch| switch.word(dialect) == switch.word(&self.dialect))
    }

    /// Another implementation may have one scope and one passing mode built in, so shrinking must keep them.
    fn keeps_modes(&self, settings: &Settings) -> bool {
        (self.scopes.is_empty() || self.scopes.contains(&settings.scope))
            && (self.passes.is_empty() || self.passes.contains(&settings.pass))
    }

    /// Whether a program that the checks before the run accept keeps to these options. One without fuel of its own
    /// is given `fuel_bound`.
    pub fn admits(&self, mutable: &MutableCase, oracle: &dyn Engine, fuel_bound: u64) -> bool {
        let MutableCase { language, body, settings, .. } = mutable;
        let must_print = self.must_end_normally
            && !self.shows_state
            && self.vocabulary.intersection(Vocabulary::of_language(*language)).has(Feature::Print);
        let is_watched = self.bits.is_some() || self.divides_naturals;
        (self.vocabulary == Vocabulary::ALL || self.vocabulary.covers(body, *language))
            && (*language != Language::While || self.keeps_switches(&settings.dialect))
            && (!self.must_end_normally || self.keeps_modes(settings))
            && (self.start_states || *language == Language::L1 || settings.start.is_empty())
            && (!must_print || body.nodes().any(|node| node.form == Form::Print))
            && (!self.assigns_first
                || language.traits().undeclared != Undeclared::Zero
                || assigns_first(body, &mut HashSet::new()))
            && self.bits.is_none_or(|bits| numerals_fit(mutable, bits))
            && (!(is_watched || self.must_end_normally) || self.runs_as_asked(mutable, oracle, fuel_bound))
    }

    /// Lets the oracle's limit on integers watch the run. With T the largest integer under that limit,
    /// `a - T + T` is `a` for a natural number, and exceeds the limit for a negative one.
    fn runs_as_asked(&self, mutable: &MutableCase, oracle: &dyn Engine, fuel_bound: u64) -> bool {
        let mut settings =
            Settings { fuel: mutable.settings.fuel.or(Some(fuel_bound)), ..mutable.settings.clone() };
        let mut body = mutable.body.clone();
        if self.bits.is_some() || self.divides_naturals {
            settings.limits.bits = self.bits.map_or(1024, |bits| bits - 1).into();
        }
        settings.limits.bits = settings.limits.bits.min(self.most_bits);
        if self.divides_naturals && settings.dialect.integers != Integers::Naturals {
            // Wrapping would hide the excess. An exact run that stays within the width is the same run.
            if let Some(bits) = settings.dialect.integers.wrapping_bits() {
                settings.limits.bits = settings.limits.bits.min((bits - 1).into());
                settings.dialect.integers = Integers::Exact;
            }
            let largest = numeral((BigInt::from(1) << settings.limits.bits) - 1);
            body.rewrite(&mut |node| watch_division(node, &largest));
        }
        let arena = Bump::new();
        let program = if settings.dialect.local_variables {
            let Ok(program) = MutableCase { body, ..mutable.clone() }.to_case().parse(&arena) else {
                return false;
            };
            program
        } else {
            body.to_program(mutable.language, &arena)
        };
        let input = split_input(&mutable.input.join(" "));
        let query = Query { program: &program, settings: &settings, input: &input };
        match oracle.answer(query, &mut Statistics::default()) {
            Answer::Run(Outcome { status: Status::Done, .. }) => true,
            Answer::Run(Outcome { status: Status::Limit(_), .. }) => false,
            _ => !self.must_end_normally,
        }
    }
}

fn watch_division(node: &mut Node, largest: &Node) {
    let Form::Chain(operators) = node.form.clone() else { return };
    let watched = |operand| {
        binary(binary(operand, Operator::Subtract, largest.clone()), Operator::Add, largest.clone())
    };
    let mut operands = std::mem::take(&mut node.children).into_iter();
    let first = operands.next().expect("a chain has operands");
    *node = operators.into_iter().zip(operands).fold(first, |left, (operator, right)| match operator {
        Operator::Divide | Operator::Remainder => binary(watched(left), operator, watched(right)),
        _ => binary(left, operator, right),
    });
}

/// Whether the integers of the text, the start state and the input have fewer than `bits` bits.
fn numerals_fit(mutable: &MutableCase, bits: u32) -> bool {
    let fits = |text: &str| match split_numeral(text) {
        (digits, 0) => digits.parse::<BigInt>().ok().is_none_or(|value| value.bits() < bits.into()),
        (digits, _) => digits.parse::<BigInt>().is_err(),
    };
    let holds_what_fits = |text: &str| {
        array_tokens(text).all(|token| !matches!(token, ArrayToken::Integer(digits) if !fits(digits)))
    };
    mutable.body.nodes().all(|node| !matches!(&node.form, Form::Numeral(digits) if !fits(digits)))
        && mutable.settings.start.iter().all(|(_, value)| holds_what_fits(&value.to_string()))
        && mutable.input.iter().all(|word| fits(word))
}

/// Whether every read follows an assignment on every path. A procedure's body is judged where it is declared.
fn assigns_first<'n>(node: &'n Node, assigned: &mut HashSet<&'n str>) -> bool {
    let apart = |child, assigned: &HashSet<&'n str>| assigns_first(child, &mut assigned.clone());
    match &node.form {
        Form::Variable(name) => assigned.contains(name.as_str()),
        Form::Element(name) | Form::AssignElement(name) | Form::ReadElement(name) => {
            assigned.contains(name.as_str())
                && node.children.iter().all(|child| assigns_first(child, assigned))
        }
        Form::Assign(name) | Form::Read(name) | Form::Var(name, _) => {
            let reads_well = node.children.iter().all(|value| assigns_first(value, assigned));
            assigned.insert(name);
            reads_well
        }
        Form::Routine(heading) => {
            let mut inside = assigned.clone();
            inside.extend(heading.parameters.iter().map(|it| it.name.as_str()));
            assigns_first(&node.children[0], &mut inside)
        }
        Form::Block => {
            let mut inside = assigned.clone();
            node.children.iter().all(|child| assigns_first(child, &mut inside))
        }
        Form::If | Form::While | Form::For | Form::Or | Form::Par => {
            node.children.iter().all(|child| apart(child, assigned))
        }
        Form::Numeral(_)
        | Form::Truth(_)
        | Form::Input
        | Form::Negate
        | Form::Not
        | Form::Chain(_)
        | Form::Apply(_)
        | Form::Skip
        | Form::Abort
        | Form::Sequence
        | Form::Repeat
        | Form::Assert
        | Form::Call(_)
        | Form::Print
        | Form::Text(_)
        | Form::Labelled(_)
        | Form::Goto(_)
        | Form::Return
        | Form::BuiltIn(_)
        | Form::Array
        | Form::Break
        | Form::Continue
        | Form::Halt
        | Form::Const(_) => node.children.iter().all(|child| assigns_first(child, assigned)),
    }
}
