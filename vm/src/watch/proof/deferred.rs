//! The integers of a period that have no polynomial, as a straight-line program.
//!
//! No condition depends on them, and none of their operations can get stuck: a divisor is a polynomial that the rule's
//! conditions keep from zero. What is left to show is that they stay within the limit on bits.

use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_accelerate::counters::{Counted, Envelope, Floor};

use super::{Pass, Prover, Rule, Source, Symbol};
use crate::Operator::{self, *};
use crate::watch::refusal::Refusal;
use crate::{Wrapping, divisions};

pub(super) type NodeId = usize;

/// Operands come before their uses.
#[derive(Clone, Debug)]
pub(super) enum Node {
    /// What the slot at this address holds when the period begins. If the rule does not write it, that is what it holds
    /// in the machine, and is too long for a coefficient.
    Start(usize),
    /// It is in terms of counter 0, the period's number.
    Known(Floor),
    /// The machine makes this value.
    Result(Operator, NodeId, NodeId),
}

impl Prover<'_, '_> {
    pub(super) fn may_defer(&self) -> bool {
        self.defers && self.passes.len() == 1
    }

    pub(super) fn add_node(&mut self, node: Node) -> Result<Symbol, Refusal> {
        if self.nodes.len() == self.bounds.deferred_operations {
            return Err(Refusal::Large);
        }
        self.nodes.push(node);
        Ok(Symbol::Deferred(self.nodes.len() - 1))
    }

    /// Both operands are integers.
    pub(super) fn defer(
        &mut self,
        operator: Operator,
        left: Symbol,
        right: Symbol,
    ) -> Result<Symbol, Refusal> {
        if !self.may_defer() {
            return Err(Refusal::NoFormula);
        }
        match (operator.exact(), &left, &right) {
            (divisions!(), _, Symbol::Integer(divisor)) => _ = self.divisor_is_negative(divisor)?,
            (divisions!(), _, Symbol::Deferred(divisor)) if self.is_long_invariant(*divisor) => {}
            (Isqrt, Symbol::Integer(natural), _) | (Power, _, Symbol::Integer(natural)) => {
                self.assume(natural.dividend().clone(), Source::Test)?
            }
            (Add | Subtract | Multiply | Monus | MonusNegate | Abs | Min | Max | Gcd, _, _) => {}
            (Power, _, _) => return Err(Refusal::NoFormula),
            _ => return Err(Refusal::Undecided),
        }
        let (left, right) = (self.node_of(left)?, self.node_of(right)?);
        self.add_node(Node::Result(operator, left, right))
    }

    /// Such a value is not zero. If the period writes its slot after all, the proof is made again with a variable there.
    fn is_long_invariant(&self, node: NodeId) -> bool {
        matches!(self.nodes[node], Node::Start(address) if !self.passes[0].start.contains_key(&address))
    }

    fn node_of(&mut self, symbol: Symbol) -> Result<NodeId, Refusal> {
        match symbol {
            Symbol::Deferred(node) => Ok(node),
            Symbol::Integer(integer) => self.add_node(Node::Known(integer)).map(|_| self.nodes.len() - 1),
            Symbol::Other(_) => Err(Refusal::Ends),
        }
    }

    /// `periods` are sure to come unless a deferred value exceeds the limit on bits, and `None` stands for endlessly
    /// many. Gives how many of them are skipped, and what each live slot with a deferred value then holds.
    pub(super) fn deferred_values(
        &mut self,
        rule: &Rule,
        periods: Option<IBig>,
    ) -> Result<(IBig, BTreeMap<usize, IBig>), Refusal> {
        if rule.nodes.iter().any(|node| matches!(node, Node::Start(_))) {
            return self.recurrent_values(rule, periods);
        }
        let periods = periods.ok_or(Refusal::Endless)?;
        if most_bits(&rule.nodes, &periods) > self.machine.settings.limits.bits {
            return self.recurrent_values(rule, Some(periods));
        }
        self.defers = false;
        self.passes.push(Pass::default());
        let values = self.values_in(&rule.nodes, &Counted::integer(&periods - 1));
        self.passes.pop();
        let values = values?;
        let value = |(&address, symbol): (&usize, &Symbol)| match symbol {
            Symbol::Deferred(node) => Some((address, values[*node].clone())),
            Symbol::Integer(_) | Symbol::Other(_) => None,
        };
        Ok((periods, rule.pass.written.iter().filter_map(value).collect()))
    }

    /// The value of each node in the period with this number. None may depend on an earlier period.
    fn values_in(&mut self, nodes: &[Node], period: &Counted) -> Result<Vec<IBig>, Refusal> {
        let mut values: Vec<IBig> = Vec::with_capacity(nodes.len());
        for node in nodes {
            let value = match node {
                Node::Start(_) => return Err(Refusal::NoFormula),
                Node::Known(integer) => integer.at(0, period, self.work)?.at_origin(),
                &Node::Result(operator, left, right) => {
                    let result =
                        self.binary(operator, values[left].clone().into(), values[right].clone().into())?;
                    self.polynomial(result)?.at_origin()
                }
            };
            values.push(value);
        }
        Ok(values)
    }
}

/// Bounds the length of every node in so many periods.
fn most_bits(nodes: &[Node], periods: &IBig) -> u64 {
    let mut lengths: Vec<u64> = Vec::with_capacity(nodes.len());
    let mut longest_result = 0;
    for node in nodes {
        lengths.push(match node {
            Node::Start(_) => u64::MAX,
            Node::Known(integer) => {
                let mut envelope = Envelope::default();
                envelope.cover(integer);
                envelope.most_bits(periods)
            }
            &Node::Result(operator, left, right) => {
                let length = result_bits(operator, lengths[left], lengths[right]);
                longest_result = length.max(longest_result);
                length
            }
        });
    }
    longest_result
}

fn result_bits(operator: Operator, left: u64, right: u64) -> u64 {
    match operator {
        Add | Subtract | NaturalSubtract | Monus => left.max(right).saturating_add(1),
        Multiply => left.saturating_add(right),
        Divide | FloorDivide | EuclidDivide | MonusNegate | Abs | Isqrt => left,
        Remainder | FloorRemainder | EuclidRemainder => right,
        Min | Max | Gcd => left.max(right),
        Wrap32(Wrapping::Power) | Wrap64(Wrapping::Power) | Power => u64::MAX,
        Wrap32(_) => 32,
        Wrap64(_) => 64,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | Same | Different | And | Or => {
            unreachable!("{operator:?} gives no integer")
        }
    }
}
