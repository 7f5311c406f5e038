//! Loops as expressions, which are both run round by round and written down as a `Round`.

use std::cell::Cell;
use std::ops::{Add, Mul, Rem, Sub};

use dashu_int::IBig;
use mentre_accelerate::linear::{Node, Request, Round, Skipped};
use mentre_accelerate::{NoStretch, Resources, magnitude_bits};
use mentre_outcome::Division;

#[derive(Clone, Debug)]
pub enum Expression {
    Constant(IBig),
    /// The round's number, plus a start.
    Counter(i64),
    /// The sum of the rounds' numbers so far, whose coefficients are no integers.
    Triangle,
    Variable(usize),
    Binary(char, Box<[Expression; 2]>),
    Remainder(Box<Expression>, IBig, Division),
    Quotient(Box<Expression>, IBig, Division),
    Wrap(Box<Expression>, u32),
}

/// Each round does the assignments one after the other.
#[derive(Clone, Debug)]
pub struct Loop {
    pub starts: Vec<IBig>,
    pub body: Vec<(usize, Expression)>,
}

pub fn number(value: impl Into<IBig>) -> Expression {
    Expression::Constant(value.into())
}

impl Loop {
    pub fn new(starts: &[i64], body: impl Into<Vec<(usize, Expression)>>) -> Self {
        Self { starts: starts.iter().map(|&start| start.into()).collect(), body: body.into() }
    }

    pub fn skip(&self, rounds: impl Into<IBig>, most_bits: u64) -> Result<Skipped, NoStretch> {
        let request =
            Request { rounds: Some(rounds.into()), most_bits, advance_rounds: 1 << 24, fewest_rounds: 8 };
        self.round().skip(&request, &Ledger::default()).0
    }

    pub fn round(&self) -> Round {
        let mut round = Round::default();
        let variables: Vec<Node> = self.starts.iter().map(|start| round.variable(start.clone())).collect();
        let mut present = variables.clone();
        for (index, expression) in &self.body {
            present[*index] = expression.write(&mut round, &present);
        }
        variables.into_iter().zip(present).for_each(|(variable, value)| round.assign(variable, value));
        round
    }

    /// Runs one round. If a value exceeds the limit, this gives the assignment that makes it.
    pub fn run_round(&self, variables: &mut [IBig], round: &IBig, most_bits: u64) -> Result<(), usize> {
        for (position, (index, expression)) in self.body.iter().enumerate() {
            variables[*index] = expression.value(variables, round, most_bits).ok_or(position)?;
        }
        Ok(())
    }

    /// Gives the number of whole rounds within the limit, and the variables when the run stops.
    pub fn run(&self, rounds: u64, most_bits: u64) -> (u64, Vec<IBig>) {
        let mut variables = self.starts.clone();
        let whole =
            (0..rounds).find(|round| self.run_round(&mut variables, &(*round).into(), most_bits).is_err());
        (whole.unwrap_or(rounds), variables)
    }
}

impl Expression {
    fn write(&self, round: &mut Round, variables: &[Node]) -> Node {
        match self {
            Self::Constant(value) => round.constant(value.clone()),
            Self::Counter(start) => round.polynomial(vec![(*start).into(), (start + 1).into()]),
            Self::Triangle => round.polynomial([0, 1, 3].map(IBig::from).to_vec()),
            Self::Variable(index) => variables[*index],
            Self::Binary(sign, operands) => {
                let [left, right] = operands.each_ref().map(|operand| operand.write(round, variables));
                match sign {
                    '+' => round.add(left, right),
                    '-' => round.subtract(left, right),
                    '>' => round.maximum(left, right),
                    _ => round.multiply(left, right),
                }
            }
            Self::Remainder(dividend, divisor, division) => {
                let dividend = dividend.write(round, variables);
                round.remainder(dividend, divisor, *division).unwrap()
            }
            Self::Quotient(dividend, divisor, division) => {
                let dividend = dividend.write(round, variables);
                round.quotient(dividend, divisor, *division).unwrap()
            }
            Self::Wrap(value, bits) => {
                let value = value.write(round, variables);
                round.wrap(value, *bits)
            }
        }
    }

    fn value(&self, variables: &[IBig], round: &IBig, most_bits: u64) -> Option<IBig> {
        let of = |operand: &Self| operand.value(variables, round, most_bits);
        let value = match self {
            Self::Constant(value) => value.clone(),
            Self::Counter(start) => round + start,
            Self::Triangle => round * (round + 1) / 2,
            Self::Variable(index) => variables[*index].clone(),
            Self::Binary('+', operands) => of(&operands[0])? + of(&operands[1])?,
            Self::Binary('-', operands) => of(&operands[0])? - of(&operands[1])?,
            Self::Binary('>', operands) => of(&operands[0])?.max(of(&operands[1])?),
            Self::Binary(_, operands) => of(&operands[0])? * of(&operands[1])?,
            Self::Remainder(dividend, divisor, division) => remainder(&of(dividend)?, divisor, *division),
            Self::Quotient(dividend, divisor, division) => {
                let dividend = of(dividend)?;
                (&dividend - remainder(&dividend, divisor, *division)) / divisor
            }
            Self::Wrap(value, bits) => {
                let half = IBig::ONE << (*bits as usize - 1);
                remainder(&(of(value)? + &half), &(&half * 2), Division::Euclid) - half
            }
        };
        (magnitude_bits(&value) <= most_bits).then_some(value)
    }
}

fn remainder(dividend: &IBig, divisor: &IBig, division: Division) -> IBig {
    let rest = dividend % divisor;
    match division {
        Division::Floor if &rest * divisor < IBig::ZERO => rest + divisor,
        Division::Euclid if rest < IBig::ZERO => rest + divisor * divisor.signum(),
        Division::Truncate | Division::Floor | Division::Euclid => rest,
    }
}

macro_rules! binary {
    ($($trait:ident $method:ident $sign:literal),*) => {$(
        impl $trait for Expression {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::Binary($sign, Box::new([self, other]))
            }
        }
    )*};
}

binary!(Add add '+', Sub sub '-', Mul mul '*');

impl Rem<i128> for Expression {
    type Output = Self;

    fn rem(self, divisor: i128) -> Self {
        Self::Remainder(Box::new(self), divisor.into(), Division::Truncate)
    }
}

/// Resources that keep count of what is asked of them.
#[derive(Default)]
pub struct Ledger {
    pub most_bytes: Option<u64>,
    pub polls_until_cancelled: Option<u64>,
    pub polls: Cell<u64>,
    /// The bits of all products whose factors both have more than 2¹⁶.
    pub long_product_bits: Cell<u64>,
}

impl Resources for Ledger {
    fn has_room(&self, held_bytes: u64, passing_bytes: u64) -> bool {
        self.most_bytes.is_none_or(|most| held_bytes.saturating_add(passing_bytes) <= most)
    }

    fn product_bytes(&self, left_bits: u64, right_bits: u64) -> u64 {
        if left_bits.min(right_bits) > 1 << 16 {
            self.long_product_bits.update(|bits| bits + left_bits + right_bits);
        }
        left_bits + right_bits
    }

    fn quotient_bytes(&self, dividend_bits: u64, _: u64) -> u64 {
        dividend_bits
    }

    fn is_cancelled(&self) -> bool {
        self.polls.update(|polls| polls + 1);
        self.polls_until_cancelled.is_some_and(|most| self.polls.get() > most)
    }
}
