//! Hands the deferred values of a rule to the solver for linear recurrences, with a period as its round.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use mentre_accelerate::NoStretch;
use mentre_accelerate::counters::{Counted, Floor};
use mentre_accelerate::linear::{self, Request, Round};
use mentre_outcome::Division;

use super::deferred::{Node, NodeId};
use super::{Prover, Rule, Symbol};
use crate::Operator::{self, *};
use crate::watch::refusal::Refusal;
use crate::{Exponentiation, Wrapping, bits, divisions, footprint, words};

/// The solver counts its work in nanoseconds, and the watcher in units of so many.
const NANOSECONDS_PER_UNIT: u64 = 50;

struct Translation<'t, 'p, 'a> {
    prover: &'t Prover<'p, 'a>,
    rule: &'t Rule,
    round: Round,
    /// The address of each of the round's variables. One that only holds a power has none.
    addresses: Vec<Option<usize>>,
    /// What the rule's nodes have become.
    nodes: Vec<linear::Node>,
}

impl Prover<'_, '_> {
    /// Gives what [`Self::deferred_values`] gives, where values may depend on those of the period before.
    ///
    /// If the next period then exceeds the limit on bits, a value that is too long to be shown may be a stand-in.
    pub(super) fn recurrent_values(
        &self,
        rule: &Rule,
        periods: Option<IBig>,
    ) -> Result<(IBig, BTreeMap<usize, IBig>), Refusal> {
        let mut translation = Translation {
            prover: self,
            rule,
            round: Round::default(),
            addresses: Vec::new(),
            nodes: Vec::new(),
        };
        translation.translate()?;
        let request = Request {
            rounds: periods,
            most_bits: self.machine.settings.limits.bits,
            advance_rounds: self.bounds.advance_periods,
            fewest_rounds: self.bounds.fewest_deferred_periods,
        };
        match translation.round.skip(&request, self.machine) {
            (Ok(skipped), _) => {
                let values = translation.addresses.into_iter().zip(skipped.values);
                Ok((skipped.rounds, values.filter_map(|(address, value)| Some((address?, value))).collect()))
            }
            (Err(NoStretch::Declined), nanoseconds) => {
                self.work.spend(nanoseconds / NANOSECONDS_PER_UNIT)?;
                Err(Refusal::NoFormula)
            }
            (Err(NoStretch::OutOfMemory), _) => Err(Refusal::Memory),
            (Err(NoStretch::Cancelled), _) => Err(Refusal::Work),
        }
    }
}

impl Translation<'_, '_, '_> {
    fn translate(&mut self) -> Result<(), Refusal> {
        let (prover, rule) = (self.prover, self.rule);
        prover.work.spend(rule.nodes.len() as u64)?;
        // The starts are copied, and so are the constants, more than once.
        let starts = rule.nodes.iter().map(|node| match node {
            Node::Start(address) => 4 * footprint::integer(prover.machine.bits_at(*address)),
            Node::Known(_) | Node::Result(..) => 0,
        });
        if !prover.machine.memory.has_room(starts.sum()) {
            return Err(Refusal::Large);
        }

        let mut variables = BTreeMap::new();
        for node in &rule.nodes {
            let made = match *node {
                Node::Start(address) if rule.pass.written.contains_key(&address) => {
                    let variable = self.variable(Some(address), self.start(address)?);
                    variables.insert(address, variable);
                    variable
                }
                Node::Start(address) => self.round.constant(self.start(address)?),
                Node::Known(ref integer) => self.known(integer)?,
                Node::Result(operator, left, right) => self.result(operator, left, right)?,
            };
            self.nodes.push(made);
        }
        for (&address, symbol) in &rule.pass.written {
            let (variable, value) = match (variables.get(&address), symbol) {
                (Some(&variable), Symbol::Deferred(node)) => (variable, self.nodes[*node]),
                (Some(&variable), Symbol::Integer(integer)) => (variable, self.known(integer)?),
                (Some(_), Symbol::Other(_)) => return Err(Refusal::NoFormula),
                // No period reads what such a slot starts with.
                (None, Symbol::Deferred(node)) if prover.is_live(address) => {
                    (self.variable(Some(address), IBig::ZERO), self.nodes[*node])
                }
                (None, _) => continue,
            };
            self.round.assign(variable, value);
        }
        Ok(())
    }

    fn variable(&mut self, address: Option<usize>, start: IBig) -> linear::Node {
        self.addresses.push(address);
        self.round.variable(start)
    }

    fn start(&self, address: usize) -> Result<IBig, Refusal> {
        Ok(self.prover.machine.memory.borrow_integer(address).ok_or(Refusal::NoFormula)?.into_owned())
    }

    fn known(&mut self, integer: &Floor) -> Result<linear::Node, Refusal> {
        let dividend = self.round.polynomial(self.first_values(integer.dividend())?);
        if integer.divisor().is_one() {
            return Ok(dividend);
        }
        self.round.quotient(dividend, integer.divisor(), Division::Floor).ok_or(Refusal::Ends)
    }

    /// As many as determine the polynomial.
    fn first_values(&self, polynomial: &Counted) -> Result<Vec<IBig>, Refusal> {
        let at = |period: usize| polynomial.at(0, &Counted::integer(period.into()), self.prover.work);
        (0..=polynomial.degree(0)).map(|period| Ok(at(period)?.at_origin())).collect()
    }

    /// The value of a node that has to be the same in every period.
    fn constant(&self, node: NodeId) -> Result<IBig, Refusal> {
        match &self.rule.nodes[node] {
            Node::Known(integer) => integer.as_integer().cloned().ok_or(Refusal::NoFormula),
            Node::Start(address) if !self.rule.pass.written.contains_key(address) => self.start(*address),
            Node::Start(_) | Node::Result(..) => Err(Refusal::NoFormula),
        }
    }

    fn result(&mut self, operator: Operator, left: NodeId, right: NodeId) -> Result<linear::Node, Refusal> {
        let (a, b) = (self.nodes[left], self.nodes[right]);
        Ok(match operator {
            Add => self.round.add(a, b),
            Subtract => self.round.subtract(a, b),
            Multiply => self.round.multiply(a, b),
            divisions!() => {
                let (division, gives_remainder) = operator.division().expect("it divides");
                let divide = if gives_remainder { Round::remainder } else { Round::quotient };
                let divisor = self.constant(right)?;
                divide(&mut self.round, a, &divisor, division).ok_or(Refusal::Ends)?
            }
            Monus => {
                // No value is made here that is longer than the operands and the result.
                let greater = self.round.maximum(a, b);
                self.round.subtract(greater, b)
            }
            MonusNegate => self.result(Monus, right, left)?,
            Abs => {
                let negated = self.negated(a);
                self.round.maximum(a, negated)
            }
            Min => {
                let (a, b) = (self.negated(a), self.negated(b));
                let negated = self.round.maximum(a, b);
                self.negated(negated)
            }
            Max => self.round.maximum(a, b),
            Power => self.power(left, right, None)?,
            Wrap32(wrapping) => self.wrapped(wrapping, 32, left, right)?,
            Wrap64(wrapping) => self.wrapped(wrapping, 64, left, right)?,
            NaturalSubtract | Gcd | Isqrt => return Err(Refusal::NoFormula),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And
            | Or => {
                unreachable!("{operator:?} gives no integer")
            }
        })
    }

    fn wrapped(
        &mut self,
        wrapping: Wrapping,
        bits: u32,
        left: NodeId,
        right: NodeId,
    ) -> Result<linear::Node, Refusal> {
        let exact = if wrapping == Wrapping::Power {
            return self.power(left, right, Some(bits));
        } else if wrapping == Wrapping::Negate {
            self.negated(self.nodes[left])
        } else {
            self.result(wrapping.exact(), left, right)?
        };
        Ok(self.round.wrap(exact, bits))
    }

    fn negated(&mut self, value: linear::Node) -> linear::Node {
        let zero = self.round.constant(IBig::ZERO);
        self.round.subtract(zero, value)
    }

    fn product(
        &mut self,
        left: linear::Node,
        right: linear::Node,
        wrapping_bits: Option<u32>,
    ) -> linear::Node {
        let product = self.round.multiply(left, right);
        wrapping_bits.map_or(product, |bits| self.round.wrap(product, bits))
    }

    /// A constant exponent is multiplied out. A power of a constant whose exponent rises evenly becomes a variable.
    fn power(
        &mut self,
        base: NodeId,
        exponent: NodeId,
        wrapping_bits: Option<u32>,
    ) -> Result<linear::Node, Refusal> {
        let Node::Known(exponent) = &self.rule.nodes[exponent] else { return Err(Refusal::NoFormula) };
        match &self.first_values(exponent.as_polynomial().ok_or(Refusal::NoFormula)?)?[..] {
            [exponent] if *exponent >= IBig::ZERO && bits(exponent) < u64::BITS.into() => {
                let mut power = self.round.constant(IBig::ONE);
                for bit in (0..exponent.bit_len()).rev() {
                    power = self.product(power, power, wrapping_bits);
                    if exponent.bit(bit) {
                        power = self.product(power, self.nodes[base], wrapping_bits);
                    }
                }
                Ok(power)
            }
            [first, second] if first < second && second <= &(first * 2) => {
                let (base, step) = (self.constant(base)?, second - first);
                // The variable lags by a period, so that it never holds what the loop has not made.
                let variable =
                    self.variable(None, self.constant_power(&base, &(first - &step), wrapping_bits)?);
                let ratio = self.round.constant(self.constant_power(&base, &step, wrapping_bits)?);
                let power = self.product(variable, ratio, wrapping_bits);
                self.round.assign(variable, power);
                Ok(power)
            }
            _ => Err(Refusal::NoFormula),
        }
    }

    fn constant_power(
        &self,
        base: &IBig,
        exponent: &IBig,
        wrapping_bits: Option<u32>,
    ) -> Result<IBig, Refusal> {
        if let Some(bits) = wrapping_bits {
            let operands = i64::try_from(base).ok().zip(i64::try_from(exponent).ok());
            let power = operands.and_then(|(base, exponent)| words::wrapping_power(base, exponent));
            return Ok(words::wrap(power.ok_or(Refusal::Ends)?, bits).into());
        }
        let (power, machine) = (Exponentiation::new(base, exponent), self.prover.machine);
        if power.fewest_bits() > machine.settings.limits.bits || !machine.memory.has_room(power.footprint()) {
            return Err(Refusal::Large);
        }
        self.prover.work.spend_on_product(power.fewest_bits(), 0)?;
        Ok(power.value())
    }
}
