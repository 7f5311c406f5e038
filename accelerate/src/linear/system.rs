//! Turns a round into a matrix.
//!
//! The *states* are the wanted variables, and whatever products of variables their next values mention, until nothing
//! new turns up. The entries are polynomials in the round's number. Where it closes too, the states are also
//! multiplied by binomials of that number, which leaves the entries constant.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::meter::{Meter, Paid, Reservation};
use super::ring::Ring;
use super::round::{Operation, Round};
use super::sequence::Sequence;
use crate::NoStretch;

const MOST_STATES: usize = 128;
/// The variables in one product.
const MOST_FACTORS: usize = 6;
/// The degree of an entry.
const MOST_DEGREE: usize = 32;

pub(super) struct System<'m> {
    /// The wanted variables. They are the first states, in this order.
    pub variables: Vec<usize>,
    /// What each state starts as: a product of variables, or else zero.
    states: Vec<Option<Product>>,
    /// Those that are not zero.
    pub entries: Vec<Entry>,
    _room: Vec<Reservation<'m>>,
}

pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: Sequence,
}

/// Variables, in ascending order.
type Product = Vec<usize>;
/// A polynomial in the variables. No coefficient is zero.
type Form = BTreeMap<Product, Sequence>;

impl<'m> System<'m> {
    /// The next values of these variables must not depend on a quotient or a maximum, nor on a remainder unless the modulus
    /// divides its divisor.
    pub fn new(
        round: &Round,
        variables: Vec<usize>,
        modulus: Option<&IBig>,
        meter: &'m Meter<'m>,
    ) -> Paid<Self> {
        let mut builder = Builder { modulus, meter, room: Vec::new() };
        let forms = builder.forms(round, &variables)?;
        let mut products: Vec<Product> = variables.iter().map(|variable| vec![*variable]).collect();
        let mut entries = Vec::new();
        let mut row = 0;
        while let Some(product) = products.get(row) {
            let mut next = constant(IBig::ONE);
            for variable in product {
                next = builder.times(&next, &forms[round.variables[*variable].next])?;
            }
            for (product, value) in next {
                let column = position(&mut products, product).ok_or(NoStretch::Declined)?;
                entries.push(Entry { row, column, value });
            }
            row += 1;
        }
        let states = products.into_iter().map(Some).collect();
        let mut system = Self { variables, states, entries, _room: Vec::new() };
        if !system.is_constant() {
            system.absorb_rounds(&mut builder)?;
        }
        system._room = builder.room;
        Ok(system)
    }

    pub fn order(&self) -> usize {
        self.states.len()
    }

    pub fn is_constant(&self) -> bool {
        self.entries.iter().all(|entry| entry.value.degree() == 0)
    }

    pub fn start<R: Ring>(&self, starts: &[&IBig], ring: &R) -> Paid<Vec<R::Element>> {
        let mut vector = ring.zeros(self.order());
        for (value, state) in vector.iter_mut().zip(&self.states) {
            let Some(product) = state else { continue };
            *value = ring.integer(&IBig::ONE)?;
            for variable in product {
                *value = ring.multiply(value, &ring.integer(starts[*variable])?)?;
            }
        }
        Ok(vector)
    }

    /// Makes the entries constant, if finitely many states can do that.
    fn absorb_rounds(&mut self, builder: &mut Builder) -> Paid<()> {
        if self.entries.iter().any(|entry| entry.row == entry.column && entry.value.degree() > 0) {
            return Ok(());
        }
        // The pair (s, j) is the state s times k choose j, in round k.
        let mut pairs: Vec<(usize, usize)> = (0..self.variables.len()).map(|state| (state, 0)).collect();
        let mut entries = Vec::new();
        let mut row = 0;
        while let Some(&(state, order)) = pairs.get(row) {
            // In the next round the binomial is k choose j plus k choose j - 1.
            let binomial = Sequence::new((0..=order).map(|index| IBig::from(index + 1 >= order)).collect());
            for entry in self.entries.iter().filter(|entry| entry.row == state) {
                if order + entry.value.degree() > MOST_DEGREE {
                    return Ok(());
                }
                let product = builder.reduced(entry.value.times(&binomial, builder.meter)?)?;
                for (order, weight) in product.differences().iter().enumerate() {
                    if !weight.is_zero() {
                        let Some(column) = position(&mut pairs, (entry.column, order)) else { return Ok(()) };
                        entries.push(Entry { row, column, value: Sequence::constant(weight.clone()) });
                    }
                }
            }
            row += 1;
        }
        let start = |&(state, order): &(usize, usize)| self.states[state].clone().filter(|_| order == 0);
        self.states = pairs.iter().map(start).collect();
        self.entries = entries;
        Ok(())
    }
}

/// Finds a state, or adds it unless they are too many.
fn position<S: PartialEq>(states: &mut Vec<S>, state: S) -> Option<usize> {
    let position = states.iter().position(|known| *known == state).unwrap_or(states.len());
    if position == states.len() {
        states.push(state);
    }
    (states.len() <= MOST_STATES).then_some(position)
}

fn constant(value: IBig) -> Form {
    Form::from([(Vec::new(), Sequence::constant(value))])
}

struct Builder<'a, 'm> {
    modulus: Option<&'a IBig>,
    meter: &'m Meter<'m>,
    room: Vec<Reservation<'m>>,
}

impl Builder<'_, '_> {
    /// Gives the form of each value that the next values of these variables depend on, in any number of rounds.
    fn forms(&mut self, round: &Round, variables: &[usize]) -> Paid<Vec<Form>> {
        let mut is_wanted = vec![false; round.operations.len()];
        let mut pending: Vec<usize> = variables.iter().map(|index| round.variables[*index].next).collect();
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut is_wanted[position], true) {
                pending.extend(round.operations[position].operands());
                if let Operation::Variable(index) = round.operations[position] {
                    pending.push(round.variables[index].next);
                }
            }
        }
        let mut forms: Vec<Form> = Vec::with_capacity(is_wanted.len());
        for (operation, is_wanted) in round.operations.iter().zip(is_wanted) {
            let form = match operation {
                _ if !is_wanted => Form::new(),
                Operation::Known(sequence) => self.sum([&Form::from([(Vec::new(), sequence.clone())])])?,
                Operation::Variable(index) => Form::from([(vec![*index], Sequence::constant(IBig::ONE))]),
                Operation::Add(left, right) => self.sum([&forms[*left], &forms[*right]])?,
                Operation::Subtract(left, right) => {
                    let negated = self.times(&constant(IBig::NEG_ONE), &forms[*right])?;
                    self.sum([&forms[*left], &negated])?
                }
                Operation::Offset(operand, offset) => {
                    self.sum([&forms[*operand], &constant(offset.clone())])?
                }
                Operation::Multiply(left, right) => self.times(&forms[*left], &forms[*right])?,
                Operation::Reduce(operand, _) => self.sum([&forms[*operand]])?,
                Operation::Divide(..) | Operation::Maximum(..) => {
                    unreachable!("no such recurrence is demanded")
                }
            };
            forms.push(form);
        }
        Ok(forms)
    }

    fn sum<const N: usize>(&mut self, parts: [&Form; N]) -> Paid<Form> {
        let mut sum = Form::new();
        for (product, coefficient) in parts.into_iter().flatten() {
            self.add_term(&mut sum, product.clone(), coefficient)?;
        }
        self.keep(sum)
    }

    fn times(&mut self, left: &Form, right: &Form) -> Paid<Form> {
        let mut sum = Form::new();
        for (left_product, left) in left {
            for (right_product, right) in right {
                let mut product = [&left_product[..], right_product].concat();
                product.sort_unstable();
                self.add_term(&mut sum, product, &left.times(right, self.meter)?)?;
            }
        }
        self.keep(sum)
    }

    fn add_term(&self, sum: &mut Form, product: Product, coefficient: &Sequence) -> Paid<()> {
        if product.len() > MOST_FACTORS || coefficient.degree() > MOST_DEGREE || sum.len() > MOST_STATES {
            return Err(NoStretch::Declined);
        }
        self.meter.pay(64)?;
        let coefficient = sum.remove(&product).unwrap_or_default().plus(coefficient, self.meter)?;
        let coefficient = self.reduced(coefficient)?;
        if !coefficient.is_zero() {
            sum.insert(product, coefficient);
        }
        Ok(())
    }

    fn reduced(&self, sequence: Sequence) -> Paid<Sequence> {
        match self.modulus {
            Some(modulus) => sequence.modulo(modulus, self.meter),
            None => Ok(sequence),
        }
    }

    fn keep(&mut self, form: Form) -> Paid<Form> {
        const BITS_PER_TERM: u64 = 1024;
        let bits = form.values().map(|coefficient| BITS_PER_TERM + coefficient.total_bits()).sum();
        self.room.push(self.meter.reserve(bits)?);
        Ok(form)
    }
}
