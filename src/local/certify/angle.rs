//! An angle from its cosine and sine.

use dashu_float::FBig;
use dashu_int::IBig;
use num_bigint::BigInt;

use crate::arith::{Ball, Long, LongBall, Size};

/// A ball around `θ = −i log(cos θ + i sin θ)`, with the real part of its centre in (−π, π]. None if the
/// balls are too wide to give one.
pub(crate) fn angle(cosine: &LongBall, sine: &LongBall, bits: u64) -> Option<LongBall> {
    let i = LongBall::point(Long { im: 1.into(), ..Long::default() });
    let mut turn = cosine.plus(&sine.times(&i, bits), bits);
    if !turn.excludes_reals() {
        // Rounding errors must not choose between −π and π.
        turn = LongBall::point(turn.centre.real_part())
            .widened(turn.radius + turn.centre.imaginary_part().upper());
    }
    // Within half its modulus of a point, the logarithm moves by at most twice the relative distance.
    let relative = turn.radius / turn.centre.lower();
    if relative > Size::power_of_two(-4) {
        return None;
    }
    let Long { re, im, exponent } = &turn.centre;
    let (real, real_error) = back(&float(im, *exponent, bits).atan2(&float(re, *exponent, bits)), bits);
    let norm = Long { re: re * re + im * im, im: BigInt::ZERO, exponent: 2 * exponent };
    let off_circle = norm.sum(&Long::whole(-1), 4 * bits);
    let off_circle = off_circle.0.upper() + off_circle.1;
    let (imaginary, imaginary_error) = if off_circle <= relative.shifted(2) {
        // The usual case of a real angle, for which the slow logarithm would give only noise.
        (Long::default(), off_circle)
    } else {
        back(&float(&norm.re, norm.exponent, bits).ln(), bits)
    };
    let centre = Long::from_parts((real.re, real.exponent), (-imaginary.re, imaginary.exponent - 1));
    Some(LongBall { centre, radius: relative.shifted(1) + real_error + imaginary_error })
}

/// The same number exactly. Functions of it are rounded correctly, to `bits` bits or more.
fn float(mantissa: &BigInt, exponent: i64, bits: u64) -> FBig {
    let exact: FBig =
        FBig::from_parts(IBig::from_le_bytes(&mantissa.to_signed_bytes_le()), exponent as isize);
    exact.with_precision(bits.max(mantissa.bits()) as usize).value()
}

/// A rounded result, and a bound on its error.
fn back(value: &FBig, bits: u64) -> (Long, Size) {
    let re = BigInt::from_signed_bytes_le(&value.repr().significand().to_le_bytes());
    let value = Long { re, ..Long::default() }.shifted(value.repr().exponent() as i64);
    let error = value.upper().shifted(2 - bits as i64);
    (value, error)
}
