//! Complete toric varieties: fans, class groups, degrees of the Cox ring and their cohomology.
//!
//! A degree is held as a torus-invariant divisor `a`. Its monomials are the lattice points `m` with
//! `<u_j, m> + a_j >= 0` for every ray `u_j`, and those numbers are the Cox exponents of `m`.

mod ample;
mod cells;
mod class_group;
mod cohomology;
mod cox;
mod degree;
mod divisors;
mod fans;
mod grading;
mod nef_cone;
mod orbits;
mod product;
#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;
mod variety;

pub use class_group::ClassGroup;
pub(crate) use cohomology::Cohomology;
pub(crate) use degree::Degree;
pub(crate) use grading::Grading;
pub(crate) use product::Factor;
pub use variety::Variety;
