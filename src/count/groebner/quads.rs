//! Arithmetic on four words at once. Left to itself, the compiler makes code of a third of the speed.

use std::array::from_fn;

pub(super) type Quad = [u64; 4];

/// Sums and differences wrap.
pub(super) trait Quads: Copy {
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
    /// Words whose lower halves are `half`.
    fn splat_halves(self, half: u32) -> Quad;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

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
        fn splat_halves(self, half: u32) -> Quad {
            cast(self.avx._mm256_set1_epi32(half as i32))
        }
    }
}
