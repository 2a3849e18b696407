//! Arithmetic on the words of a vector register. Left to itself, the compiler makes code of a third of the speed.

use std::array::from_fn;

use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// Sums and differences wrap.
pub(crate) trait Words<const N: usize>: Copy + 'static {
    /// A type with the alignment of a register.
    type Register: Copy;
    fn add(self, a: [u64; N], b: [u64; N]) -> [u64; N];
    fn subtract(self, a: [u64; N], b: [u64; N]) -> [u64; N];
    /// The products of the lower halves.
    fn multiply(self, a: [u64; N], b: [u64; N]) -> [u64; N];
    /// The upper halves, as words.
    fn upper(self, a: [u64; N]) -> [u64; N];
    /// The lower halves, moved up.
    fn raise(self, a: [u64; N]) -> [u64; N];
    /// The lesser of the lower halves, and the lesser of the upper ones.
    fn least_halves(self, a: [u64; N], b: [u64; N]) -> [u64; N];
    /// The differences of the lower halves, and those of the upper ones.
    fn subtract_halves(self, a: [u64; N], b: [u64; N]) -> [u64; N];
    /// Words whose lower halves are `half`.
    fn splat_halves(self, half: u32) -> [u64; N];
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl<const N: usize> Words<N> for Portable {
    type Register = u64;

    #[inline(always)]
    fn add(self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        from_fn(|k| a[k].wrapping_add(b[k]))
    }

    #[inline(always)]
    fn subtract(self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        from_fn(|k| a[k].wrapping_sub(b[k]))
    }

    #[inline(always)]
    fn multiply(self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        from_fn(|k| u64::from(a[k] as u32) * u64::from(b[k] as u32))
    }

    #[inline(always)]
    fn upper(self, a: [u64; N]) -> [u64; N] {
        from_fn(|k| a[k] >> 32)
    }

    #[inline(always)]
    fn raise(self, a: [u64; N]) -> [u64; N] {
        from_fn(|k| a[k] << 32)
    }

    #[inline(always)]
    fn least_halves(self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        by_halves(a, b, u32::min)
    }

    #[inline(always)]
    fn subtract_halves(self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        by_halves(a, b, u32::wrapping_sub)
    }

    #[inline(always)]
    fn splat_halves(self, half: u32) -> [u64; N] {
        [half.into(); N]
    }
}

#[inline(always)]
fn by_halves<const N: usize>(mut a: [u64; N], b: [u64; N], operation: fn(u32, u32) -> u32) -> [u64; N] {
    let halves = cast_slice_mut(&mut a).iter_mut().zip(cast_slice(&b));
    halves.for_each(|(a, &b)| *a = operation(*a, b));
    a
}

#[cfg(target_arch = "x86_64")]
macro_rules! words {
    ($set:ident, $n:literal, $register:ident, $unit:ident: $($name:ident = $call:ident),*; $down:ident, $up:ident) => {
        impl Words<$n> for pulp::x86::$set {
            type Register = std::arch::x86_64::$register;

            $(#[inline(always)]
            fn $name(self, a: [u64; $n], b: [u64; $n]) -> [u64; $n] {
                pulp::cast(self.$unit.$call(pulp::cast(a), pulp::cast(b)))
            })*

            #[inline(always)]
            fn upper(self, a: [u64; $n]) -> [u64; $n] {
                pulp::cast(self.$unit.$down::<32>(pulp::cast(a)))
            }

            #[inline(always)]
            fn raise(self, a: [u64; $n]) -> [u64; $n] {
                pulp::cast(self.$unit.$up::<32>(pulp::cast(a)))
            }

            #[inline(always)]
            fn splat_halves(self, half: u32) -> [u64; $n] {
                pulp::cast(pulp::Simd::splat_u32s(self, half))
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
words!(V3, 4, __m256i, avx2: add = _mm256_add_epi64,
    subtract = _mm256_sub_epi64,
    multiply = _mm256_mul_epu32,
    least_halves = _mm256_min_epu32,
    subtract_halves = _mm256_sub_epi32;
    _mm256_srli_epi64, _mm256_slli_epi64);

#[cfg(target_arch = "x86_64")]
words!(V4, 8, __m512i, avx512f: add = _mm512_add_epi64,
    subtract = _mm512_sub_epi64,
    multiply = _mm512_mul_epu32,
    least_halves = _mm512_min_epu32,
    subtract_halves = _mm512_sub_epi32;
    _mm512_srli_epi64, _mm512_slli_epi64);

/// Work that is written once for every set of instructions.
pub(crate) trait WordWork {
    type Output;
    /// It must be inlined, with all that it calls on words.
    fn run<W: Words<N>, const N: usize>(self, words: W) -> Self::Output;
}

/// Does the work with the best instructions of this processor.
pub(crate) fn with_words<Work: WordWork>(work: Work) -> Work::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(words) = pulp::x86::V4::try_new() {
        return pulp::Simd::vectorize(words, Inlined::<_, _, 8>(work, words));
    } else if let Some(words) = pulp::x86::V3::try_new() {
        return pulp::Simd::vectorize(words, Inlined::<_, _, 4>(work, words));
    }
    work.run::<_, 4>(Portable)
}

#[cfg(target_arch = "x86_64")]
struct Inlined<Work, W, const N: usize>(Work, W);

#[cfg(target_arch = "x86_64")]
impl<Work: WordWork, W: Words<N>, const N: usize> pulp::WithSimd for Inlined<Work, W, N> {
    type Output = Work::Output;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        self.0.run(self.1)
    }
}
