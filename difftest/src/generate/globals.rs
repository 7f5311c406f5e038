//! The outermost variables: how they get their first values, and how their last ones are seen.

use mentre_outcome::{Language, Literal};
use num_bigint::{BigInt, Sign};

use super::Generator;
use super::arrays::MEMORY;
use super::names::{INTEGERS, Role, TRUTHS};
use super::numbers::Magnitude;
use super::sorts::Sort;
use crate::mutable_tree::{Form, Node, assign, literal, numeral, variable};
use crate::vocabulary::Feature;

#[derive(Clone, Debug)]
pub(super) struct Global {
    pub name: String,
    value: Literal,
    /// How the text gives an array its value.
    written: Option<Node>,
    is_assigned: bool,
}

/// Where a first value comes from. A compiler can fold the first two, but not the last.
#[derive(Clone, Copy)]
enum ValueSource {
    Text,
    StartState,
    Input,
}

#[derive(Default)]
struct Prologue {
    declarations: Vec<Node>,
    statements: Vec<Node>,
    start: Vec<(String, Literal)>,
    input: Vec<String>,
}

impl Generator<'_> {
    pub(super) fn declare_globals(&mut self) {
        let count = if self.choices > 0 { 2 } else { self.pick(&[2, 3, 3, 4, 5]) };
        for name in INTEGERS[..count].iter().map(|&name| name.to_owned()) {
            let value = if self.chance(2 * self.wide_values) {
                self.wide_number()
            } else {
                self.first_value().into()
            };
            self.bind(&name, Role::Variable(Sort::Int));
            let value = (self.magnitude == Magnitude::Big)
                .then(|| self.exponent_numeral())
                .flatten()
                .unwrap_or_else(|| value.to_string());
            self.add_global(&name, Literal::Integer(value), None);
        }
        // Without a truth value in the text or the start state, a variable of `while` is no condition.
        if self.has_truth_variables() && (self.is(Language::While) || self.chance(40)) {
            let value = Literal::Truth(self.rng.bool());
            self.bind(TRUTHS[0], Role::Variable(Sort::Bool));
            self.add_global(TRUTHS[0], value, None);
        }
        self.declare_global_arrays();
    }

    pub(super) fn add_global(&mut self, name: &str, value: Literal, written: Option<Node>) {
        self.globals.push(Global { name: name.into(), value, written, is_assigned: true });
    }

    /// A global that is not bound, so that only the caller uses it.
    pub(super) fn extra_global(&mut self, name: &str) -> String {
        self.extra(name, Literal::Integer("0".into()))
    }

    pub(super) fn extra_truth(&mut self) -> String {
        self.extra("v", Literal::Truth(true))
    }

    fn extra(&mut self, name: &str, value: Literal) -> String {
        if self.globals.iter().all(|global| global.name != name) {
            self.add_global(name, value, None);
        }
        name.into()
    }

    /// An expression with this value: a numeral, or a variable that never changes.
    pub(super) fn known(&mut self, value: impl Into<BigInt>) -> Node {
        let value = value.into();
        let count = self.globals.iter().filter(|global| !global.is_assigned).count();
        if count >= 5 || self.chance(60) || (value.sign() == Sign::Minus && self.has_only_naturals()) {
            return self.literal(value);
        }
        let name = format!("n{}", count + 1);
        let value = Literal::Integer(value.to_string());
        self.globals.push(Global { name: name.clone(), value, written: None, is_assigned: false });
        variable(&name)
    }

    /// The whole program, its start state and its input.
    pub(super) fn enclose_in_globals(
        &mut self,
        mut statements: Vec<Node>,
    ) -> (Node, Vec<(String, Literal)>, Vec<String>) {
        let can_stay_unset =
            self.leaves_unset() && !self.options.must_end_normally && !self.dialect.local_variables;
        for name in std::mem::take(&mut self.enclosure.temporaries) {
            if !can_stay_unset || self.chance(30) {
                self.extra_global(&name);
            }
        }
        let mut prologue = Prologue::default();
        let weights = [
            (if self.is(Language::L1) { 0 } else { self.pick(&[1, 4, 20]) }, ValueSource::Text),
            (if self.options.start_states || self.is(Language::L1) { 3 } else { 0 }, ValueSource::StartState),
            (if self.has(Feature::Read) { self.pick(&[0, 3, 12]) } else { 0 }, ValueSource::Input),
        ];
        // Another implementation is judged by its output alone, unless it shows its state.
        let prints_all = self.options.must_end_normally && !self.options.shows_state;
        for global in self.globals.clone() {
            let source = self.weighted(&weights);
            let source = if self.can_come_from(&global.value, source) { source } else { ValueSource::Text };
            let is_in_state = !self.is(Language::Small) || matches!(source, ValueSource::StartState);
            if global.is_assigned
                && self.has(Feature::Print)
                && (prints_all || !is_in_state || self.dialect.local_variables)
            {
                statements.push(Form::Print.with([variable(&global.name)]));
            }
            self.introduce(global, source, &mut prologue);
        }
        if self.dialect.local_variables && self.has(Feature::Block) {
            statements = vec![self.sharing_globals(statements)];
        }
        if self.traits().commands_have_values && self.chance(60) {
            statements.push(if self.chance(80) { self.integer(2) } else { self.condition(1) });
        }
        // A saved program is loaded with its start state in this order, and must compile to the same code then.
        prologue.start.sort_by(|(one, _), (other, _)| one.cmp(other));
        prologue.input.extend(self.later_input());
        prologue.statements.append(&mut statements);
        (self.block_of(prologue.declarations, prologue.statements), prologue.start, prologue.input)
    }

    fn can_come_from(&self, value: &Literal, source: ValueSource) -> bool {
        let is_possible = !self.has_only_naturals() || !value.has_negative();
        match source {
            _ if !self.is(Language::While) => true,
            ValueSource::Text => true,
            ValueSource::StartState => is_possible,
            ValueSource::Input => is_possible && matches!(value, Literal::Integer(_)),
        }
    }

    /// Under `--local-variables` a routine shares only what a block around it declares. Some integers are left out.
    fn sharing_globals(&mut self, statements: Vec<Node>) -> Node {
        let mut declarations = Vec::new();
        for Global { name, .. } in self.globals.clone() {
            if !INTEGERS.contains(&name.as_str()) || self.chance(50) {
                declarations.push(Form::Var(name.clone(), Sort::Int.written()).with([variable(&name)]));
            }
        }
        self.block_of(declarations, statements)
    }

    fn introduce(&mut self, global: Global, source: ValueSource, prologue: &mut Prologue) {
        let Global { name, value, written, is_assigned } = global;
        let (ty, written) = match &value {
            Literal::Truth(truth) => (Sort::Bool, Form::Truth(*truth).leaf()),
            Literal::Array(_) => (Sort::Int, written.unwrap_or_else(|| literal(&value))),
            Literal::Integer(digits) => (
                Sort::Int,
                digits.parse::<BigInt>().map_or_else(|_| numeral(digits), |value| self.literal(value)),
            ),
        };
        let declaration = Form::Var(name.clone(), ty.written());
        let starts_so = written == numeral(0) && !self.options.assigns_first && !self.leaves_unset();
        match (source, self.language) {
            (ValueSource::Text, _) if name == MEMORY => {}
            (ValueSource::Text, Language::Small)
                if !is_assigned && self.has(Feature::Const) && self.chance(50) =>
            {
                prologue.declarations.push(Form::Const(name).with([written]));
            }
            (ValueSource::Text, Language::Lw | Language::Small) => {
                prologue.declarations.push(declaration.with([written]));
            }
            (ValueSource::Text, Language::While) if starts_so => {}
            (ValueSource::Text, _) => prologue.statements.push(assign(&name, written)),
            (ValueSource::StartState, language) => {
                prologue.declarations.extend((language == Language::Lw).then(|| declaration.leaf()));
                // The driver gives the engines no truth value where the dialect has none.
                let value =
                    if self.has_integer_conditions() { value.with_truths_as_integers() } else { value };
                prologue.start.push((name, value));
            }
            (ValueSource::Input, Language::Small) => {
                prologue.declarations.push(declaration.with([Form::Input.leaf()]));
                prologue.input.push(value.to_string());
            }
            (ValueSource::Input, language) => {
                prologue.declarations.extend((language == Language::Lw).then(|| declaration.leaf()));
                prologue.statements.push(Form::Read(name).leaf());
                prologue.input.push(value.to_string());
            }
        }
    }

    /// Words for the reads after the prologue. Some programs get too few, or one of the wrong kind.
    fn later_input(&mut self) -> Vec<String> {
        let count = (self.reads * 3 / 2).min(400);
        let mut words: Vec<String> = (0..count).map(|_| self.first_value().to_string()).collect();
        if count > 0 && self.has(Feature::Exponent) && self.chance(25) {
            let place = self.index(words.len());
            words[place] = self.exponent_numeral().unwrap_or_else(|| self.pick(&["1e3", "1_000"]).into());
        }
        if count > 0 && !self.options.must_end_normally && self.chance(25) {
            let place = self.index(words.len());
            let wrong = if self.has_only_naturals() { "-1" } else { "false" };
            match self.pick(&[None, Some("true"), Some(wrong), Some("oops"), Some("1.5")]) {
                Some(word) => words[place] = word.into(),
                None => words.truncate(place),
            }
        }
        words
    }
}
