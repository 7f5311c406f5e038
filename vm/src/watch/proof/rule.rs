//! The rule of an outermost period, and how many periods the fuel and the limits let it skip.

use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_accelerate::counters::{Counted, Floor};
use mentre_accelerate::linear::ENDLESS_BITS;
use mentre_outcome::Trend;

use super::deferred::Node;
use super::guess::Guess;
use super::{CALLS_UNDER_WAY, FUEL_SPENT, PATHS_TAKEN, Pass, Prover, Source, Symbol};
use crate::watch::refusal::Refusal;
use crate::watch::shape::Shape;
use crate::{Pc, Tags, Value};

/// What the period with a given number does, in terms of counter 0.
#[derive(Debug)]
pub(in crate::watch) struct Rule {
    pub(super) pass: Pass,
    pub(super) nodes: Vec<Node>,
    /// The conditions hold for so many periods, and then one from this source fails. Otherwise they never do.
    pub end: Option<(IBig, Source)>,
}

/// What some periods do to the machine.
#[derive(Debug, Default)]
pub(in crate::watch) struct Skip {
    pub integers: Vec<(usize, IBig)>,
    pub others: Vec<(usize, Value)>,
    pub fuel: IBig,
    /// The tail calls that are under way afterwards.
    pub calls: u64,
    pub paths: u64,
}

impl Prover<'_, '_> {
    /// Proves a rule in which every value has a formula.
    pub fn prove(&mut self, shape: &Shape) -> Result<Rule, Refusal> {
        self.defers = false;
        let mut guess = self.guess(shape)?;
        self.induct(shape, &mut guess)
    }

    /// Proves a rule that defers the values without a formula, and the quotients that would cut it short.
    pub fn prove_deferring(&mut self, shape: &Shape) -> Result<Rule, Refusal> {
        self.defers = true;
        self.unexpanded.clear();
        let mut guess = self.guess(shape)?;
        let mut rule = self.induct(shape, &mut guess)?;
        for _ in 0..self.bounds.deferrals {
            let Some((_, Source::Expansion { pc, .. })) = rule.end else { break };
            if !self.unexpanded.insert(pc) {
                break;
            }
            match self.induct(shape, &mut guess) {
                Ok(longer) => rule = longer,
                Err(_) => break,
            }
        }
        Ok(rule)
    }

    /// A variable whose formula turns out wrong is deferred, if that is allowed.
    fn induct(&mut self, shape: &Shape, guess: &mut Guess) -> Result<Rule, Refusal> {
        for _ in 0..self.bounds.deferrals {
            self.nodes.clear();
            let mut start = guess.formulas.clone();
            for &address in &guess.others {
                let held = self.machine.slots().get(address);
                if !self.defers || !held.is_some_and(|held| Tags::INTEGER.contains(held.tag)) {
                    return Err(Refusal::NoFormula);
                }
                start.insert(address, self.add_node(Node::Start(address))?);
            }
            let pass = self.period(shape, start)?;
            let (pass, wrong) = self.check(guess, pass)?;
            if guess.others.iter().any(|address| matches!(pass.written.get(address), Some(Symbol::Other(_))))
            {
                break;
            } else if wrong.is_empty() {
                let end =
                    pass.conditions.binding(0, self.work)?.map(|binding| (binding.count, binding.source));
                return Ok(Rule { pass, nodes: std::mem::take(&mut self.nodes), end });
            }
            for address in wrong {
                guess.formulas.remove(&address);
                guess.others.insert(address);
            }
        }
        Err(Refusal::NoFormula)
    }

    /// Finds what the rule's periods do, unless fewer than so many can be skipped.
    pub fn evaluate(&mut self, rule: &Rule, fewest: u64) -> Result<Skip, Refusal> {
        let periods = self.affordable_periods(rule)?;
        if periods.as_ref().is_some_and(|periods| *periods < fewest.max(1).into()) {
            return Err(Refusal::Short);
        }
        let (periods, mut deferred) = self.deferred_values(rule, periods)?;
        let last = Counted::integer(periods - 1);
        let mut skip = Skip::default();
        for (&address, symbol) in rule.pass.written.iter().filter(|&(&address, _)| self.is_live(address)) {
            let integer = match symbol {
                Symbol::Integer(integer) => integer.at(0, &last, self.work)?.at_origin(),
                Symbol::Deferred(_) => deferred.remove(&address).expect("each deferred value has been found"),
                Symbol::Other(value) => {
                    skip.others.push((address, *value));
                    continue;
                }
            };
            match address {
                FUEL_SPENT => skip.fuel = integer,
                CALLS_UNDER_WAY => skip.calls = integer.try_into().expect("the calls are within the limit"),
                PATHS_TAKEN => skip.paths = integer.try_into().unwrap_or(u64::MAX),
                _ => skip.integers.push((address, integer)),
            }
        }
        Ok(skip)
    }

    /// The periods within the conditions, the fuel and the limit on bits, which is not applied to deferred values.
    /// `None` stands for more than any run could last.
    fn affordable_periods(&mut self, rule: &Rule) -> Result<Option<IBig>, Refusal> {
        let mut periods = rule.end.as_ref().map(|(periods, _)| periods.clone());
        if let Some(Symbol::Integer(spent)) = rule.pass.written.get(&FUEL_SPENT) {
            let left = spent.negated().plus(&Counted::integer(self.machine.fuel_left()), self.work)?;
            periods = left.dividend().first_negative(periods, self.work)?;
        }
        let most_bits = self.machine.settings.limits.bits;
        if periods.as_ref().is_some_and(|periods| rule.pass.envelope.most_bits(periods) <= most_bits) {
            return Ok(periods);
        } else if most_bits > self.longest_bits {
            // A recurrence may yet be taken to its limit, and no polynomial must come to that first.
            let is_safe = rule.pass.envelope.most_bits(&(IBig::ONE << ENDLESS_BITS)) <= most_bits;
            return if periods.is_none() && is_safe { Ok(None) } else { Err(Refusal::Large) };
        }
        let largest = (IBig::ONE << most_bits as usize) - 1;
        Ok(rule.pass.envelope.polynomial().negated().offset(&largest).first_negative(periods, self.work)?)
    }
}

impl Rule {
    pub fn defers(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// The jump that closes the outermost loop of the period.
    pub fn outermost_jump(&self) -> Option<Pc> {
        self.pass.outermost_jump.map(|(_, jump)| jump)
    }

    pub fn prints(&self) -> bool {
        self.pass.prints
    }

    /// Whether each deferred variable that a period reads is a remainder after it, or a copy of another.
    pub fn reduces_its_variables(&self) -> bool {
        let is_reduced = |symbol: &Symbol| match *symbol {
            Symbol::Deferred(node) => match self.nodes[node] {
                Node::Result(operator, ..) => {
                    operator != operator.exact()
                        || operator.division().is_some_and(|(_, is_remainder)| is_remainder)
                }
                Node::Start(_) | Node::Known(_) => true,
            },
            Symbol::Integer(_) | Symbol::Other(_) => true,
        };
        self.pass
            .written
            .iter()
            .all(|(address, symbol)| !self.pass.read.contains_key(address) || is_reduced(symbol))
    }

    /// How each variable that the period reads changes from one period to the next.
    pub fn trends(&self) -> BTreeMap<usize, Trend> {
        let trend = |symbol: &Symbol| match symbol {
            Symbol::Integer(integer) => trend(integer),
            Symbol::Deferred(_) => Trend::Varies,
            Symbol::Other(_) => Trend::ComesRound,
        };
        let of = |(&address, symbol)| {
            (address, if self.pass.written.contains_key(&address) { trend(symbol) } else { Trend::Unchanged })
        };
        self.pass.read.iter().map(of).collect()
    }
}

fn trend(integer: &Floor) -> Trend {
    let numerators = integer.dividend().numerators(0);
    let has =
        |is_wanted: fn(&IBig, &IBig) -> bool| numerators[1..].iter().any(|it| is_wanted(it, &IBig::ZERO));
    match (has(IBig::gt), has(IBig::lt)) {
        (false, false) => Trend::ComesRound,
        (true, false) => Trend::Rises,
        (false, true) => Trend::Falls,
        (true, true) => Trend::Varies,
    }
}
