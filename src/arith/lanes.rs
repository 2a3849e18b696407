//! Complex numbers with one path in each lane of a vector register, real and imaginary parts apart.
//! No operation mixes lanes, so a path's arithmetic does not depend on which others run beside it.

use num_complex::Complex64;
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd};

/// The lanes of the widest register, that of AVX-512.
pub(crate) const MOST_LANES: usize = 8;
const DOUBLES_IN_A_CACHE_LINE: usize = 8;

/// A real number for each lane.
pub(crate) type Row = [f64; MOST_LANES];
/// A complex number for each lane.
pub(crate) type Pair<S> = [<S as Simd>::f64s; 2];

/// Defines `$name`, which runs the generic `$kernel` on the instruction set given as its first argument.
macro_rules! dispatched {
    ($visibility:vis fn $name:ident = $kernel:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?) => {
        #[allow(clippy::extra_unused_lifetimes)]
        $visibility fn $name<'a>(arch: pulp::Arch, $($argument: $type),*) $(-> $output)? {
            struct Call<'a> {
                $($argument: $type,)*
                lifetime: std::marker::PhantomData<&'a ()>,
            }
            impl pulp::WithSimd for Call<'_> {
                #[allow(unused_parens)]
                type Output = ($($output)?);

                #[inline(always)]
                fn with_simd<S: pulp::Simd>(self, simd: S) -> Self::Output {
                    $kernel(simd, $(self.$argument),*)
                }
            }
            arch.dispatch(Call { $($argument,)* lifetime: std::marker::PhantomData })
        }
    };
}
pub(crate) use dispatched;

dispatched!(pub(crate) fn width = width_of() -> usize);

#[inline(always)]
fn width_of<S: Simd>(_: S) -> usize {
    size_of::<S::f64s>() / size_of::<f64>()
}

/// A list of complex numbers for each lane.
pub(crate) struct Lanes {
    doubles: Vec<f64>,
    aligned: std::ops::Range<usize>,
    width: usize,
}

impl Lanes {
    pub fn new(arch: Arch, len: usize) -> Self {
        let width = width(arch);
        let doubles = vec![0.0; 2 * width * len + DOUBLES_IN_A_CACHE_LINE];
        let start = doubles.as_ptr().addr().wrapping_neg() / size_of::<f64>() % DOUBLES_IN_A_CACHE_LINE;
        Self { doubles, aligned: start..start + 2 * width * len, width }
    }

    #[inline(always)]
    pub fn pairs<S: Simd>(&self) -> &[Pair<S>] {
        cast_slice(&self.doubles[self.aligned.clone()])
    }

    #[inline(always)]
    pub fn pairs_mut<S: Simd>(&mut self) -> &mut [Pair<S>] {
        cast_slice_mut(&mut self.doubles[self.aligned.clone()])
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn get(&self, index: usize, lane: usize) -> Complex64 {
        let at = self.aligned.start + 2 * self.width * index + lane;
        Complex64::new(self.doubles[at], self.doubles[at + self.width])
    }

    pub fn set(&mut self, index: usize, lane: usize, value: Complex64) {
        let at = self.aligned.start + 2 * self.width * index + lane;
        (self.doubles[at], self.doubles[at + self.width]) = (value.re, value.im);
    }

    pub fn lane(&self, lane: usize) -> Vec<Complex64> {
        (0..self.aligned.len() / (2 * self.width)).map(|index| self.get(index, lane)).collect()
    }
}

/// Arithmetic on [`Pair`]s.
pub(crate) trait Arithmetic: Simd {
    #[inline(always)]
    fn load(self, row: &Row) -> Self::f64s {
        cast_slice(row)[0]
    }

    #[inline(always)]
    fn unload(self, value: Self::f64s) -> Row {
        let mut row = Row::default();
        cast_slice_mut(&mut row)[0] = value;
        row
    }

    #[inline(always)]
    fn constant(self, re: f64, im: f64) -> Pair<Self> {
        [self.splat_f64s(re), self.splat_f64s(im)]
    }

    #[inline(always)]
    fn plus(self, a: Pair<Self>, b: Pair<Self>) -> Pair<Self> {
        [self.add_f64s(a[0], b[0]), self.add_f64s(a[1], b[1])]
    }

    #[inline(always)]
    fn minus(self, a: Pair<Self>, b: Pair<Self>) -> Pair<Self> {
        [self.sub_f64s(a[0], b[0]), self.sub_f64s(a[1], b[1])]
    }

    #[inline(always)]
    fn times(self, a: Pair<Self>, b: Pair<Self>) -> Pair<Self> {
        [
            self.negate_mul_add_e_f64s(a[1], b[1], self.mul_f64s(a[0], b[0])),
            self.mul_add_e_f64s(a[1], b[0], self.mul_f64s(a[0], b[1])),
        ]
    }

    /// `from − a · b`.
    #[inline(always)]
    fn minus_product(self, from: Pair<Self>, a: Pair<Self>, b: Pair<Self>) -> Pair<Self> {
        [
            self.mul_add_e_f64s(a[1], b[1], self.negate_mul_add_e_f64s(a[0], b[0], from[0])),
            self.negate_mul_add_e_f64s(a[1], b[0], self.negate_mul_add_e_f64s(a[0], b[1], from[1])),
        ]
    }

    #[inline(always)]
    fn scale(self, factor: Self::f64s, a: Pair<Self>) -> Pair<Self> {
        [self.mul_f64s(factor, a[0]), self.mul_f64s(factor, a[1])]
    }

    /// `to + factor · a`.
    #[inline(always)]
    fn plus_multiple(self, to: Pair<Self>, factor: Self::f64s, a: Pair<Self>) -> Pair<Self> {
        [self.mul_add_e_f64s(factor, a[0], to[0]), self.mul_add_e_f64s(factor, a[1], to[1])]
    }

    #[inline(always)]
    fn conjugate(self, a: Pair<Self>) -> Pair<Self> {
        [a[0], self.neg_f64s(a[1])]
    }

    /// The modulus to within √2. It cannot overflow.
    #[inline(always)]
    fn size(self, a: Pair<Self>) -> Self::f64s {
        self.add_f64s(self.abs_f64s(a[0]), self.abs_f64s(a[1]))
    }

    #[inline(always)]
    fn square(self, a: Pair<Self>) -> Self::f64s {
        self.mul_add_e_f64s(a[0], a[0], self.mul_f64s(a[1], a[1]))
    }

    #[inline(always)]
    fn reciprocal(self, a: Self::f64s) -> Self::f64s {
        self.div_f64s(self.splat_f64s(1.0), a)
    }

    /// Scales first, so that the squared modulus stays in range.
    #[inline(always)]
    fn inverse(self, a: Pair<Self>) -> Pair<Self> {
        let shrink = self.reciprocal(self.size(a));
        let unit = self.scale(shrink, a);
        self.scale(self.div_f64s(shrink, self.square(unit)), self.conjugate(unit))
    }

    #[inline(always)]
    fn choose(self, mask: Self::m64s, chosen: Pair<Self>, other: Pair<Self>) -> Pair<Self> {
        [self.select_f64s(mask, chosen[0], other[0]), self.select_f64s(mask, chosen[1], other[1])]
    }

    #[inline(always)]
    fn is_set(self, flags: &Row) -> Self::m64s {
        self.greater_than_f64s(self.load(flags), self.splat_f64s(0.0))
    }

    /// The exponential, to a few units in the last place, of a number between −700 and 700.
    #[inline(always)]
    fn exp(self, x: Self::f64s) -> Self::f64s {
        // Adding this leaves the nearest integer, with the exponent's bias, in the lowest bits.
        const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
        const LN_2_LOW: f64 = 2.319_046_813_846_299_6e-17;
        const TAYLOR: [f64; 13] = {
            let (mut terms, mut k) = ([1.0; 13], 1);
            while k < terms.len() {
                terms[k] = terms[k - 1] / k as f64;
                k += 1;
            }
            terms
        };
        let rounder = self.splat_f64s(ROUNDER);
        let mut power = [self.mul_add_e_f64s(x, self.splat_f64s(std::f64::consts::LOG2_E), rounder)];
        let whole = self.sub_f64s(power[0], rounder);
        let rest = self.negate_mul_add_e_f64s(whole, self.splat_f64s(std::f64::consts::LN_2), x);
        let rest = self.negate_mul_add_e_f64s(whole, self.splat_f64s(LN_2_LOW), rest);
        for bits in cast_slice_mut::<_, u64>(&mut power) {
            *bits <<= 52;
        }
        // Even and odd terms apart, which halves the chain of dependent operations.
        let square = self.mul_f64s(rest, rest);
        let (mut even, mut odd) = (self.splat_f64s(TAYLOR[12]), self.splat_f64s(TAYLOR[11]));
        for k in (1..6).rev() {
            even = self.mul_add_e_f64s(even, square, self.splat_f64s(TAYLOR[2 * k]));
            odd = self.mul_add_e_f64s(odd, square, self.splat_f64s(TAYLOR[2 * k - 1]));
        }
        let tail = self.mul_add_e_f64s(self.mul_add_e_f64s(even, rest, odd), rest, self.splat_f64s(1.0));
        self.mul_f64s(tail, power[0])
    }
}

impl<S: Simd> Arithmetic for S {}
