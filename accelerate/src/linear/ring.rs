//! The kinds of number that a system is advanced in.

use dashu_int::IBig;

use super::enclosure::Enclosure;
use super::meter::{Held, Meter, OVERHEAD, Paid};
use crate::polynomial::words;

pub(super) trait Ring {
    type Element;

    fn meter(&self) -> &Meter<'_>;
    fn zero(&self) -> Self::Element;
    fn integer(&self, value: &IBig) -> Paid<Self::Element>;
    fn copy(&self, element: &Self::Element) -> Paid<Self::Element>;
    fn add(&self, left: &Self::Element, right: &Self::Element) -> Paid<Self::Element>;
    fn subtract(&self, left: &Self::Element, right: &Self::Element) -> Paid<Self::Element>;
    fn multiply(&self, left: &Self::Element, right: &Self::Element) -> Paid<Self::Element>;
    fn is_zero(&self, element: &Self::Element) -> bool;

    /// Gives the integer, if it is so long that a product with it is worth remembering.
    fn as_long<'e>(&self, _element: &'e Self::Element) -> Option<&'e IBig> {
        None
    }

    #[inline]
    fn add_product(&self, sum: &mut Self::Element, left: &Self::Element, right: &Self::Element) -> Paid<()> {
        if !self.is_zero(left) && !self.is_zero(right) {
            let product = self.multiply(left, right)?;
            *sum = if self.is_zero(sum) { product } else { self.add(sum, &product)? };
        }
        Ok(())
    }

    fn zeros(&self, count: usize) -> Vec<Self::Element> {
        (0..count).map(|_| self.zero()).collect()
    }
}

/// The integers, or their residues modulo one of any length.
pub(super) struct Integers<'m> {
    pub meter: &'m Meter<'m>,
    pub modulus: Option<&'m IBig>,
}

impl<'m> Integers<'m> {
    const LONG_WORDS: u64 = 24;

    fn reduced(&self, value: IBig) -> Paid<Held<'m>> {
        let value = self.meter.hold(value);
        match self.modulus {
            Some(modulus) if *value < IBig::ZERO || *value >= *modulus => {
                Ok(self.meter.hold(self.meter.residue(&value, modulus)?))
            }
            _ => Ok(value),
        }
    }
}

impl<'m> Ring for Integers<'m> {
    type Element = Held<'m>;

    fn meter(&self) -> &Meter<'_> {
        self.meter
    }

    fn zero(&self) -> Held<'m> {
        self.meter.hold(IBig::ZERO)
    }

    fn integer(&self, value: &IBig) -> Paid<Held<'m>> {
        self.reduced(self.meter.copy(value)?)
    }

    fn copy(&self, element: &Held<'m>) -> Paid<Held<'m>> {
        self.integer(element)
    }

    fn add(&self, left: &Held<'m>, right: &Held<'m>) -> Paid<Held<'m>> {
        self.reduced(self.meter.sum(left, right)?)
    }

    fn subtract(&self, left: &Held<'m>, right: &Held<'m>) -> Paid<Held<'m>> {
        self.reduced(self.meter.difference(left, right)?)
    }

    fn multiply(&self, left: &Held<'m>, right: &Held<'m>) -> Paid<Held<'m>> {
        self.reduced(self.meter.product(left, right)?)
    }

    fn is_zero(&self, element: &Held<'m>) -> bool {
        element.is_zero()
    }

    fn as_long<'e>(&self, element: &'e Held<'m>) -> Option<&'e IBig> {
        (words(element) >= Self::LONG_WORDS).then_some(element)
    }
}

/// The residues modulo at most 2⁶⁴.
pub(super) struct Words<'m> {
    pub meter: &'m Meter<'m>,
    pub modulus: u128,
}

impl Ring for Words<'_> {
    type Element = u64;

    fn meter(&self) -> &Meter<'_> {
        self.meter
    }

    fn zero(&self) -> u64 {
        0
    }

    fn integer(&self, value: &IBig) -> Paid<u64> {
        let residue = self.meter.residue(value, &self.modulus.into())?;
        Ok(u64::try_from(residue).expect("a residue is below the modulus"))
    }

    fn copy(&self, element: &u64) -> Paid<u64> {
        Ok(*element)
    }

    #[inline]
    fn add(&self, left: &u64, right: &u64) -> Paid<u64> {
        let sum = u128::from(*left) + u128::from(*right);
        Ok(sum.checked_sub(self.modulus).unwrap_or(sum) as u64)
    }

    fn subtract(&self, left: &u64, right: &u64) -> Paid<u64> {
        Ok(((u128::from(*left) + self.modulus - u128::from(*right)) % self.modulus) as u64)
    }

    #[inline]
    fn multiply(&self, left: &u64, right: &u64) -> Paid<u64> {
        self.meter.pay(OVERHEAD / 2)?;
        Ok((u128::from(*left) * u128::from(*right) % self.modulus) as u64)
    }

    fn is_zero(&self, element: &u64) -> bool {
        *element == 0
    }
}

/// Enclosures of the integers. They are no ring, but sums and products of matrices enclose the true ones.
pub(super) struct Enclosures<'m> {
    pub meter: &'m Meter<'m>,
}

impl Ring for Enclosures<'_> {
    type Element = Enclosure;

    fn meter(&self) -> &Meter<'_> {
        self.meter
    }

    fn zero(&self) -> Enclosure {
        Enclosure::ZERO
    }

    fn integer(&self, value: &IBig) -> Paid<Enclosure> {
        self.meter.pay(OVERHEAD)?;
        Ok(Enclosure::of(value))
    }

    fn copy(&self, element: &Enclosure) -> Paid<Enclosure> {
        Ok(*element)
    }

    #[inline]
    fn add(&self, left: &Enclosure, right: &Enclosure) -> Paid<Enclosure> {
        Ok(left.plus(*right))
    }

    fn subtract(&self, left: &Enclosure, right: &Enclosure) -> Paid<Enclosure> {
        Ok(left.plus(right.negated()))
    }

    #[inline]
    fn multiply(&self, left: &Enclosure, right: &Enclosure) -> Paid<Enclosure> {
        self.meter.pay(OVERHEAD / 2)?;
        Ok(left.times(*right))
    }

    fn is_zero(&self, element: &Enclosure) -> bool {
        *element == Enclosure::ZERO
    }
}
