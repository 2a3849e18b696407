//! Arithmetic on four words at once. Left to itself, the compiler makes code of a third of the speed.

use std::array::from_fn;

pub(crate) type Quad = [u64; 4];

/// Sums and differences wrap.
pub(crate) trait Quads: Copy {
    fn add(self, a: Quad, b: Quad) -> Quad;
    fn subtract(self, a: Quad, b: Quad) -> Quad;
    /// The products of the lower halves.
    fn multiply(self, a: Quad, b: Quad) -> Quad;
    /// The upper halves, as words.
    fn upper(self, a: Quad) -> Quad;
    /// The lower halves, moved up.
    fn raise(self, a: Quad) -> Quad;
    /// The lesser of the lower halves, and the lesser of the upper ones.
    fn least_halves(self, a: Quad, b: Quad) -> Quad;
    /// The differences of the lower halves, and those of the upper ones.
    fn subtract_halves(self, a: Quad, b: Quad) -> Quad;
    /// Words whose lower halves are `half`.
    fn splat_halves(self, half: u32) -> Quad;
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Quads for Portable {
    #[inline(always)]
    fn add(self, a: Quad, b: Quad) -> Quad {
        from_fn(|k| a[k].wrapping_add(b[k]))
    }

    #[inline(always)]
    fn subtract(self, a: Quad, b: Quad) -> Quad {
        from_fn(|k| a[k].wrapping_sub(b[k]))
    }

    #[inline(always)]
    fn multiply(self, a: Quad, b: Quad) -> Quad {
        from_fn(|k| u64::from(a[k] as u32) * u64::from(b[k] as u32))
    }

    #[inline(always)]
    fn upper(self, a: Quad) -> Quad {
        from_fn(|k| a[k] >> 32)
    }

    #[inline(always)]
    fn raise(self, a: Quad) -> Quad {
        from_fn(|k| a[k] << 32)
    }

    #[inline(always)]
    fn least_halves(self, a: Quad, b: Quad) -> Quad {
        let [a, b]: [[u32; 8]; 2] = pulp::cast([a, b]);
        pulp::cast(from_fn::<u32, 8, _>(|k| a[k].min(b[k])))
    }

    #[inline(always)]
    fn subtract_halves(self, a: Quad, b: Quad) -> Quad {
        let [a, b]: [[u32; 8]; 2] = pulp::cast([a, b]);
        pulp::cast(from_fn::<u32, 8, _>(|k| a[k].wrapping_sub(b[k])))
    }

    #[inline(always)]
    fn splat_halves(self, half: u32) -> Quad {
        [half.into(); 4]
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use pulp::cast;

    use super::{Quad, Quads};

    impl Quads for pulp::x86::V3 {
        #[inline(always)]
        fn add(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx2._mm256_add_epi64(cast(a), cast(b)))
        }

        #[inline(always)]
        fn subtract(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx2._mm256_sub_epi64(cast(a), cast(b)))
        }

        #[inline(always)]
        fn multiply(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx2._mm256_mul_epu32(cast(a), cast(b)))
        }

        #[inline(always)]
        fn upper(self, a: Quad) -> Quad {
            cast(self.avx2._mm256_srli_epi64::<32>(cast(a)))
        }

        #[inline(always)]
        fn raise(self, a: Quad) -> Quad {
            cast(self.avx2._mm256_slli_epi64::<32>(cast(a)))
        }

        #[inline(always)]
        fn least_halves(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx2._mm256_min_epu32(cast(a), cast(b)))
        }

        #[inline(always)]
        fn subtract_halves(self, a: Quad, b: Quad) -> Quad {
            cast(self.avx2._mm256_sub_epi32(cast(a), cast(b)))
        }

        #[inline(always)]
        fn splat_halves(self, half: u32) -> Quad {
            cast(self.avx._mm256_set1_epi32(half as i32))
        }
    }
}

/// Work that is written once for every set of instructions.
pub(crate) trait QuadWork {
    type Output;
    /// It must be inlined, with all that it calls on quads.
    fn run<Q: Quads>(self, quads: Q) -> Self::Output;
}

/// Does the work with the best instructions of this processor.
pub(crate) fn with_quads<W: QuadWork>(work: W) -> W::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(quads) = pulp::x86::V3::try_new() {
        return crate::linalg::vectorized(
            #[inline(always)]
            move || work.run(quads),
        );
    }
    work.run(Portable)
}
