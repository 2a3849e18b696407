//! Eight doubles that go through the same operations: one instance, or one root, in each lane.
//!
//! Code on lanes is generic over an [`Isa`]. It gets that instruction set only inside [`Isa::run`], and
//! only if it is inlined there, so it is marked `inline(always)` and uses loops in place of closures.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::bytemuck::cast;
use pulp::{Scalar256b, Simd, f64x4, m64x4};

/// One register of AVX-512, or two of AVX2.
pub(crate) const WIDTH: usize = 8;

/// An instruction set that this processor has.
pub(crate) trait Isa: Copy + Default + 'static {
    /// The operations on four doubles.
    type Half: Simd<f64s = f64x4, m64s = m64x4>;

    /// Whether AVX-512 does each operation at once instead.
    const IS_WIDE: bool = false;

    fn half() -> Self::Half;

    /// Runs `work` in a function of its own that may use these instructions.
    fn run<R>(work: impl FnOnce() -> R) -> R;

    #[inline(always)]
    fn operate<R>(operation: impl FnOnce(Self::Half) -> R) -> R {
        operation(Self::half())
    }
}

/// Work that can be done with any instruction set.
pub(crate) trait OnLanes {
    type Output;

    fn on<S: Isa>(self) -> Self::Output;
}

/// Does the work with the best instructions at hand. Every choice gives the same bits.
pub(crate) fn dispatch<W: OnLanes>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if pulp::x86::V4::is_available() {
        return work.on::<Avx512>();
    } else if pulp::x86::V3::is_available() {
        return work.on::<Avx2>();
    }
    work.on::<Portable>()
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Default)]
struct Avx2;

#[cfg(target_arch = "x86_64")]
impl Isa for Avx2 {
    type Half = pulp::x86::V3;

    #[inline(always)]
    fn half() -> Self::Half {
        // SAFETY: only `dispatch` names this type, after asking the processor.
        unsafe { pulp::x86::V3::new_unchecked() }
    }

    #[inline(never)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        Self::half().vectorize(work)
    }
}

#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Default)]
struct Avx512;

#[cfg(target_arch = "x86_64")]
impl Avx512 {
    #[inline(always)]
    fn whole() -> pulp::x86::V4 {
        // SAFETY: this is reached only with `IS_WIDE`, and only `dispatch` names the type that has it, after
        // asking the processor.
        unsafe { pulp::x86::V4::new_unchecked() }
    }
}

#[cfg(target_arch = "x86_64")]
impl Isa for Avx512 {
    type Half = pulp::x86::V3;

    const IS_WIDE: bool = true;

    #[inline(always)]
    fn half() -> Self::Half {
        *Self::whole()
    }

    #[inline(never)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        Self::whole().vectorize(work)
    }
}

/// Returns early with what AVX-512 gives, where it is in use.
macro_rules! if_wide {
    ($whole:ident => $result:expr) => {
        #[cfg(target_arch = "x86_64")]
        if S::IS_WIDE {
            let $whole = Avx512::whole();
            return $result;
        }
    };
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Portable;

impl Isa for Portable {
    type Half = Scalar256b;

    #[inline(always)]
    fn half() -> Scalar256b {
        Scalar256b
    }

    #[inline(never)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Few x86 processors need this copy, and inlining it would double the time to compile.
    #[cfg(target_arch = "x86_64")]
    #[inline(never)]
    fn operate<R>(operation: impl FnOnce(Scalar256b) -> R) -> R {
        operation(Scalar256b)
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes<S>(pub [f64; WIDTH], PhantomData<S>);

/// All bits set in the lanes where something holds. No comparison holds of NaN.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mask<S>(Lanes<S>);

macro_rules! each_lane {
    ($operation:ident($($argument:expr),*)) => {{
        if_wide!(whole => Self::new(cast(whole.$operation($(cast($argument.0)),*))));
        Self::new(S::operate(
            #[inline(always)]
            |half| cast([half.$operation($($argument.half(0)),*), half.$operation($($argument.half(1)),*)]),
        ))
    }};
}

macro_rules! comparisons {
    ($($name:ident $operation:ident),*) => {$(
        #[inline(always)]
        pub fn $name(self, other: Self) -> Mask<S> {
            if_wide!(whole => {
                let bits = whole.$operation(cast(self.0), cast(other.0));
                Mask(Lanes::new(cast(whole.avx512dq._mm512_movm_epi64(bits.0))))
            });
            Mask(Lanes::new(S::operate(
                #[inline(always)]
                |half| {
                    let low = half.transmute_u64s_m64s(half.$operation(self.half(0), other.half(0)));
                    cast([low, half.transmute_u64s_m64s(half.$operation(self.half(1), other.half(1)))])
                },
            )))
        }
    )*};
}

impl<S: Isa> Lanes<S> {
    #[inline(always)]
    pub const fn new(values: [f64; WIDTH]) -> Self {
        Self(values, PhantomData)
    }

    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self::new([value; WIDTH])
    }

    #[inline(always)]
    fn half(self, which: usize) -> f64x4 {
        cast::<_, [f64x4; 2]>(self.0)[which]
    }

    /// `self + a b`, rounded once.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        each_lane!(mul_add_f64s(a, b, self))
    }

    /// `self - a b`, rounded once.
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        each_lane!(negate_mul_add_f64s(a, b, self))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each_lane!(abs_f64s(self))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each_lane!(sqrt_f64s(self))
    }

    /// A NaN in `self` stays.
    #[inline(always)]
    pub fn at_least(self, other: Self) -> Self {
        self.below(other).choose(other, self)
    }

    comparisons!(below less_than_f64s, at_most less_than_or_equal_f64s, equals equal_f64s);
}

impl<S: Isa> Mask<S> {
    pub const NONE: Self = Self(Lanes::splat(0.0));
    pub const ALL: Self = Self(Lanes::splat(f64::from_bits(u64::MAX)));

    #[inline(always)]
    const fn new(bits: [f64; WIDTH]) -> Self {
        Self(Lanes::new(bits))
    }

    #[inline(always)]
    pub fn choose(self, set: Lanes<S>, clear: Lanes<S>) -> Lanes<S> {
        if_wide!(whole => {
            let bits = pulp::b8(whole.avx512dq._mm512_movepi64_mask(cast(self.0.0)));
            Lanes::new(cast(whole.select_f64s(bits, cast(set.0), cast(clear.0))))
        });
        Lanes::new(S::operate(
            #[inline(always)]
            |half| {
                let low = half.transmute_m64s_u64s(cast(self.0.half(0)));
                let high = half.transmute_m64s_u64s(cast(self.0.half(1)));
                cast([
                    half.select_f64s(low, set.half(0), clear.half(0)),
                    half.select_f64s(high, set.half(1), clear.half(1)),
                ])
            },
        ))
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.0.0[lane].is_sign_negative()
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        if_wide!(whole => whole.avx512dq._mm512_movepi64_mask(cast(self.0.0)) != 0);
        let words: [u64; 4] = cast(S::half().or_f64s(self.0.half(0), self.0.half(1)));
        words[0] | words[1] | words[2] | words[3] != 0
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        !(!self).any()
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl<S: Isa> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!($operation(self, other))
            }
        }

        impl<S: Isa> $trait<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Isa> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        each_lane!(neg_f64s(self))
    }
}

impl<S: Isa> BitAnd for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        each_lane!(and_f64s(self.0, other.0))
    }
}

impl<S: Isa> BitOr for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        each_lane!(or_f64s(self.0, other.0))
    }
}

impl<S: Isa> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        each_lane!(not_f64s(self.0))
    }
}
