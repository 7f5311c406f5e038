//! Two ways to apply a power of a matrix to a vector.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::matrix::Matrix;
use super::meter::Paid;
use super::ring::Ring;

type Vector<R> = Vec<<R as Ring>::Element>;

/// Squares the matrix. This is the cheaper way if few entries of its powers are long.
pub(super) fn by_squaring<R: Ring>(
    matrix: &Matrix<R::Element>,
    exponent: &IBig,
    mut vector: Vector<R>,
    ring: &R,
) -> Paid<Vector<R>> {
    let mut half = Matrix::identity(matrix.order, ring)?;
    for bit in (1..exponent.bit_len()).rev() {
        half = half.times(&half, ring)?;
        if exponent.bit(bit) {
            half = matrix.times(&half, ring)?;
        }
    }
    if exponent.bit(0) {
        vector = matrix.apply(&vector, ring)?;
    }
    // Applying the half twice takes fewer products than the last and dearest squaring would.
    half.apply(&half.apply(&vector, ring)?, ring)
}

/// Raises `x` to the power modulo the characteristic polynomial, of which the matrix is a root (Fiduccia's method).
/// A squaring then takes about half as many products as the matrix has entries.
pub(super) fn by_polynomial<R: Ring>(
    matrix: &Matrix<R::Element>,
    exponent: &IBig,
    vector: Vector<R>,
    ring: &R,
) -> Paid<Vector<R>> {
    let order = matrix.order;
    // These are the coefficients of what `x` to the order is congruent to. The constant comes first, as in `power`.
    let characteristic = characteristic_polynomial(matrix, ring)?;
    let negated =
        characteristic[1..].iter().rev().map(|coefficient| ring.subtract(&ring.zero(), coefficient));
    let reduction = negated.collect::<Paid<Vector<R>>>()?;

    let mut power = ring.zeros(order);
    power[0] = ring.integer(&IBig::ONE)?;
    for bit in (0..exponent.bit_len()).rev() {
        ring.meter().pay((order * order) as u64)?;
        power = square(&power, ring)?;
        if exponent.bit(bit) {
            power.insert(0, ring.zero());
        }
        while power.len() > order
            && let Some(leading) = power.pop()
        {
            for (sum, coefficient) in power.iter_mut().rev().zip(reduction.iter().rev()) {
                ring.add_product(sum, &leading, coefficient)?;
            }
        }
    }

    let mut result = ring.zeros(order);
    for coefficient in power.iter().rev() {
        result = matrix.apply(&result, ring)?;
        for (sum, start) in result.iter_mut().zip(&vector) {
            ring.add_product(sum, coefficient, start)?;
        }
    }
    Ok(result)
}

fn square<R: Ring>(coefficients: &[R::Element], ring: &R) -> Paid<Vector<R>> {
    let mut square = ring.zeros(2 * coefficients.len() - 1);
    for (higher, left) in coefficients.iter().enumerate() {
        for (lower, right) in coefficients[..higher].iter().enumerate() {
            ring.add_product(&mut square[higher + lower], left, right)?;
        }
    }
    for (degree, sum) in square.iter_mut().enumerate() {
        *sum = ring.add(sum, sum)?;
        if degree % 2 == 0 {
            ring.add_product(sum, &coefficients[degree / 2], &coefficients[degree / 2])?;
        }
    }
    Ok(square)
}

/// Berkowitz's method, which does not divide. The leading coefficient comes first.
fn characteristic_polynomial<R: Ring>(matrix: &Matrix<R::Element>, ring: &R) -> Paid<Vector<R>> {
    let mut polynomial = vec![ring.integer(&IBig::ONE)?];
    for last in 0..matrix.order {
        // The leading submatrix M is bordered by a row R and a column C. These are 1, -corner, -RC, -RMC and so on.
        let mut factors =
            vec![ring.integer(&IBig::ONE)?, ring.subtract(&ring.zero(), &matrix[(last, last)])?];
        let mut column = (0..last).map(|row| ring.copy(&matrix[(row, last)])).collect::<Paid<Vector<R>>>()?;
        for _ in 0..last {
            ring.meter().pay((last * last) as u64)?;
            let mut next = ring.zeros(last + 1);
            for (inner, entry) in column.iter().enumerate().filter(|(_, entry)| !ring.is_zero(entry)) {
                for (row, sum) in next.iter_mut().enumerate() {
                    ring.add_product(sum, &matrix[(row, inner)], entry)?;
                }
            }
            factors.push(ring.subtract(&ring.zero(), &next[last])?);
            next.truncate(last);
            column = next;
        }
        let mut product = ring.zeros(last + 2);
        for (offset, coefficient) in polynomial.iter().enumerate() {
            for (sum, factor) in product[offset..].iter_mut().zip(&factors) {
                ring.add_product(sum, coefficient, factor)?;
            }
        }
        polynomial = product;
    }
    Ok(polynomial)
}
