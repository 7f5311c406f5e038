//! Seeded programs that run long and reach the hard places of a compiler.
//!
//! Each program first draws its *swarm options*: which kinds of statement it favours or lacks, how large its
//! numbers are and how long it runs. Programs that each do a few things often find more than programs that
//! all do everything now and then.
//!
//! Each file adds the methods for one kind of phrase to [`Generator`]. All of them draw from one stream, so a
//! draw that is added, dropped or moved changes the program that a seed stands for.

mod around_one_loop;
mod array_loops;
mod array_steps;
mod arrays;
mod blocks;
mod built_ins;
mod calls;
mod choices;
mod conditions;
mod corners;
mod exits;
mod extension_faults;
mod extensions;
mod faults;
mod fused;
mod globals;
mod independent;
mod integers;
mod jumps;
mod loops;
mod modular;
mod moving_indices;
mod names;
mod numbers;
mod periodic;
mod polynomials;
mod ranges;
mod recursion;
mod recursive_steps;
mod routine_bodies;
mod routines;
mod signatures;
mod sizes;
mod sorts;
mod statements;
mod wide;
mod wide_numbers;

use fastrand::Rng;
use mentre_outcome::{Dialect, Domain, Integers, Language, Limits, Pass, Scope, Settings, Traits};

use self::arrays::Arrays;
use self::globals::Global;
use self::names::{Enclosure, VisibleName};
use self::numbers::Magnitude;
use self::signatures::Signature;
use self::sizes::LargePhrase;
use self::statements::StatementKind;
use crate::generator_options::GeneratorOptions;
use crate::mutable_case::MutableCase;
use crate::mutable_tree::Node;
use crate::vocabulary::{Feature, Vocabulary};

/// These limits are low enough that a program whose values or calls explode is over at once.
pub(crate) const GENERATED_LIMITS: Limits =
    Limits { depth: 100_000, memory: 64 << 20, bits: 1 << 17, states: 4000 };

struct Generator<'r> {
    rng: Rng,
    options: &'r GeneratorOptions,
    language: Language,
    scope: Scope,
    pass: Pass,
    dialect: Dialect,
    vocabulary: Vocabulary,

    statement_weights: Vec<(u32, StatementKind)>,
    magnitude: Magnitude,
    /// How many names integer variables share. With few, most declarations hide another.
    names: usize,
    /// The chance in a hundred that an expression has an effect, where the language allows one.
    effects: u32,
    /// The chance in a hundred that a first value is beyond a word.
    big_values: u32,
    /// The chance in a hundred that a loop, a statement or an expression is one of wide arithmetic.
    wide_phrases: u32,
    /// The chance in a hundred that a numeral or a first value has about two words.
    wide_values: u32,
    /// The chance in a hundred that an expression keeps several operands waiting.
    deep_operands: u32,
    /// The chance in a hundred that an expression has only constants.
    constants: u32,
    /// The chance in a hundred that an expression is a power, or a call of a built-in function on integers.
    built_ins: u32,
    arrays: Arrays,
    /// Whether a name is drawn with a bias toward the inner ones.
    prefers_inner_names: bool,
    /// How many routines the next block declares, each calling the one before. Zero leaves that to chance.
    call_chain: u32,
    /// How many more routines are to be declared, each in the body of the one before.
    routine_nest: u32,
    large_phrase: Option<LargePhrase>,
    /// Rounds and calls that the program should stay within.
    work: u64,
    /// Statements, deliberate faults and choices that it may still get.
    room: i32,
    faults: u32,
    choices: u32,

    globals: Vec<Global>,
    /// The names in scope, with the innermost last.
    visible: Vec<VisibleName>,
    signatures: Vec<(&'static str, Signature)>,
    enclosure: Enclosure,
    labels: u32,
    /// Estimates: how often the place being written runs, the fuel spent so far, and the words read.
    repeats: u64,
    cost: u64,
    reads: u64,
    /// No loop that is written now has more rounds than this.
    most_rounds: u64,
    /// This is set where a product of two growing values cannot feed itself.
    may_square: bool,
    /// This is set for arguments that are evaluated where the caller's locals are out of sight.
    only_globals: bool,
}

/// The program that `rng` leads to. Its fuel is a bound that only an endless or unlucky program meets.
pub(crate) fn generate(options: &GeneratorOptions, rng: Rng) -> MutableCase {
    // This draw has a stream of its own, so that the other programs are the same at any share.
    let percentile = Rng::with_seed(!rng.get_seed()).u32(..100);
    let (is_periodic, is_search) =
        (percentile < options.periodic_share, 100 - percentile <= options.independent_share);
    let mut generator = Generator::new(options, rng);
    let (statements, fuel) = if is_periodic && generator.can_be_periodic() {
        generator.periodic_program()
    } else if is_search && generator.can_search() {
        generator.search_program()
    } else {
        generator.mixed_program()
    };
    let (body, start, input) = generator.enclose_in_globals(statements);
    let Generator { language, scope, pass, dialect, mut rng, .. } = generator;
    let mut settings = Settings { scope, pass, dialect, start, ..Settings::default_for(language) };
    settings.fuel = Some(fuel);
    settings.limits = GENERATED_LIMITS;
    if body.nodes().any(choices::is_choice) {
        settings.seed = rng.u64(..100);
    }
    MutableCase { language, body, settings, input }
}

impl<'r> Generator<'r> {
    fn new(options: &'r GeneratorOptions, mut rng: Rng) -> Self {
        let (language, scope, pass) = options.draw_modes(&mut rng);
        let dialect = options.draw_dialect(language, &mut rng);
        let mut generator = Self {
            rng,
            options,
            language,
            scope,
            pass,
            dialect,
            vocabulary: options.vocabulary.intersection(Vocabulary::of_language(language)),
            statement_weights: Vec::new(),
            magnitude: Magnitude::Small,
            names: 0,
            effects: 0,
            big_values: 0,
            wide_phrases: 0,
            wide_values: 0,
            deep_operands: 0,
            constants: 0,
            built_ins: 0,
            arrays: Arrays::default(),
            prefers_inner_names: true,
            call_chain: 0,
            routine_nest: 0,
            large_phrase: None,
            most_rounds: u64::MAX,
            work: 0,
            room: 0,
            faults: 0,
            choices: 0,
            globals: Vec::new(),
            visible: Vec::new(),
            signatures: Vec::new(),
            enclosure: Enclosure::default(),
            labels: 0,
            repeats: 1,
            cost: 0,
            reads: 0,
            may_square: false,
            only_globals: false,
        };
        generator.draw_swarm_options();
        generator
    }

    fn draw_swarm_options(&mut self) {
        self.magnitude = self.draw_magnitude();
        self.fit_magnitude_to_dialect();
        let scopes_matter = self.scope != Scope::Static || self.pass == Pass::Text;
        self.names =
            self.weighted(&[(if scopes_matter { 4 } else { 1 }, 2), (1, 3), (2, names::INTEGERS.len())]);
        self.effects = self.pick(&[0, 0, 5, 20]);
        self.work = self.weighted(&[(30, 24), (48, 80), (21, 250), (1, 2500)]);
        // Compiling to native code is most of a trial's cost, and that grows with the text.
        self.room = self.weighted(&[(45, 2), (32, 4), (16, 8), (6, 13), (1, 30)]);
        if !self.options.must_end_normally {
            self.faults = self.weighted(&[(78, 0), (20, 1), (2, 3)]);
        }
        if (self.has(Feature::Choice) || self.has(Feature::Par)) && self.chance(18) {
            // Every schedule is searched, so these stay small.
            (self.choices, self.work, self.room) = (self.pick(&[1, 1, 2]), 8, self.pick(&[3, 6]));
            // These programs are too short to grow big integers, so more of them start with some.
            if self.options.bits.is_none() && self.chance(30) {
                self.magnitude = Magnitude::Big;
            }
        }
        if self.magnitude == Magnitude::Big {
            self.big_values = self.pick(&[0, 30, 85]);
        }
        if self.can_be_wide() && self.chance(30) {
            (self.wide_phrases, self.wide_values) = (self.pick(&[15, 40, 40]), self.pick(&[0, 0, 10, 30]));
        }
        self.deep_operands = self.weighted(&[(9, 0), (1, 35)]);
        self.constants = self.weighted(&[(9, 0), (1, 40)]);
        self.prefers_inner_names = self.chance(70);
        match self.rng.u32(..100) {
            0..10 => self.call_chain = self.weighted(&[(4, 3), (4, 4), (2, 5), (1, 8)]),
            10..20 if self.choices == 0 => self.routine_nest = self.weighted(&[(3, 1), (3, 2), (1, 3)]),
            _ => {}
        }
        self.large_phrase = self.draw_large_phrase();
        self.draw_extensions();
        self.statement_weights = self.draw_statement_weights();
    }

    /// The statements of the whole program, and its fuel.
    fn mixed_program(&mut self) -> (Vec<Node>, u64) {
        self.declare_globals();
        let statements = self.main_statements();
        let makes_choices = statements.iter().flat_map(Node::nodes).any(choices::is_choice);
        (statements, if makes_choices { 10 * self.work } else { 60 + 5 * self.work })
    }

    fn main_statements(&mut self) -> Vec<Node> {
        let mut statements = Vec::new();
        self.open_memory(&mut statements);
        let wants_routines = self.call_chain > 0 || self.routine_nest > 0;
        let is_plain_while =
            self.is(Language::While) && !self.has(Feature::Function) && !self.has(Feature::Res);
        if self.can_declare_routines()
            && (wants_routines || self.chance(if is_plain_while && self.choices == 0 { 38 } else { 58 }))
        {
            self.block_with_routines(&mut statements);
        } else if self.choices == 0 || self.chance(30) {
            self.some_statements(0..=1, &mut statements);
            self.any_loop(&mut statements);
        }
        if self.has_arrays() && self.choices == 0 && self.cost < self.work && self.chance(35) {
            self.array_loop(&mut statements);
        }
        if self.choices > 0 {
            self.choice(&mut statements);
        }
        while self.room > 0 {
            self.statement(&mut statements);
        }
        if let Some(phrase) = self.large_phrase.take() {
            self.large_phrase(phrase, &mut statements);
        }
        if self.faults > 0 {
            self.fault(&mut statements);
        }
        statements
    }

    fn has(&self, feature: impl Into<Feature>) -> bool {
        self.vocabulary.has(feature)
    }

    fn is(&self, language: Language) -> bool {
        self.language == language
    }

    fn traits(&self) -> &'static Traits {
        self.language.traits()
    }

    fn has_only_naturals(&self) -> bool {
        self.traits().domain == Domain::Naturals || self.dialect.integers == Integers::Naturals
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Draws 32 bits, not a `usize`, so that a seed means the same on every machine.
    fn index(&mut self, length: usize) -> usize {
        self.rng.u32(..length as u32) as usize
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.index(options.len())].clone()
    }

    fn pick_any<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| self.pick(options))
    }

    fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        draw_weighted(&mut self.rng, options)
    }
}

pub(crate) fn draw_weighted<T: Copy>(rng: &mut Rng, options: &[(u32, T)]) -> T {
    let mut ticket = rng.u32(..options.iter().map(|&(weight, _)| weight).sum::<u32>());
    for &(weight, option) in options {
        match ticket.checked_sub(weight) {
            Some(rest) => ticket = rest,
            None => return option,
        }
    }
    unreachable!("the ticket is below the sum of the weights")
}
