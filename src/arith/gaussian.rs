//! Exact complex numbers.

use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// A complex number with rational parts. Every double is one.
pub(crate) type Gaussian = Complex<BigRational>;

/// The value of a finite double.
pub(crate) fn exact(c: &Complex64) -> Gaussian {
    let part = |x: f64| BigRational::from_float(x).unwrap_or_default();
    Complex::new(part(c.re), part(c.im))
}

/// The nearest doubles.
pub(crate) fn rounded(value: &Gaussian) -> Complex64 {
    let part = |part: &BigRational| part.to_f64().unwrap_or(f64::NAN);
    Complex64::new(part(&value.re), part(&value.im))
}
