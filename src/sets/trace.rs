//! The trace test. As a general slice moves parallel to itself, the sum of some of its points moves on a line
//! exactly if they are all the points of some components. A sum whose enclosure excludes zero is proved not
//! to, and the precision is raised until no coefficient is long enough to hide one that does not.

use num_complex::Complex64;
use num_rational::BigRational;

use super::algebra::{Polynomial, dyadic};
use super::solves::{Isolated, Solves, WEIGHT_BITS, gap, linear, names};
use crate::error::{Error, Result};
use crate::linalg::{Field, Float1536, Real, Scalar, exact_exponent};
use crate::local::{Disc, Enclosure, Refiner, level, parts_of};
use crate::problem::{Problem, by_equation};

type Long = <Float1536 as Real>::Complex;

/// The slice moves by this power of two, times the least distance between its points. If that is too far,
/// the power is taken twice, and then three times.
const STEP_BITS: i64 = 20;

/// A trace is zero if it vanishes to so many bits more than the longest coefficient has.
const MARGIN_BITS: f64 = 128.0;

/// Irrational constants have 768 bits, and are taken to hide nothing below this many.
const IRRATIONAL_BITS: f64 = 400.0;

/// The length of the coefficient one, whose powers hide nothing.
const SHORT_BITS: f64 = 3.0;

/// Subsets of at most so many groups are searched, by halves.
pub(super) const MOST_GROUPS: usize = 40;

/// For some points of a slice, the first and the second difference of a random linear form.
pub(super) struct Traces {
    of_points: Vec<Option<[Disc; 2]>>,
    /// Whether a sum that may be zero can be taken for it.
    pub are_decisive: bool,
}

/// The bits that tell a number that this problem defines from zero. Equations can raise a coefficient to a
/// power as high as their Bézout number.
pub(super) fn decisive_bits(problem: &Problem) -> f64 {
    let spread =
        problem.scaled().into_iter().map(|(c, shift)| -(exact_exponent(c) + shift)).max().unwrap_or(0);
    let length =
        if problem.irrational.is_some() { IRRATIONAL_BITS } else { problem.longest_coefficient() as f64 };
    let power = ((length - SHORT_BITS).max(0.0) * problem.shape.bezout_number()).min(IRRATIONAL_BITS);
    MARGIN_BITS + length.max(power).max(spread as f64)
}

/// The most bits by which a term lies below another of its equation at a point.
fn spread_at(problem: &Problem, point: &[Complex64]) -> f64 {
    let sizes =
        Vec::from_iter(problem.scaled().into_iter().map(|(c, shift)| (exact_exponent(c) + shift) as f64));
    let logarithms = Vec::from_iter(point.iter().map(|x| x.size().log2()));
    let term = |(m, size): (&[i32], &f64)| {
        size + m
            .iter()
            .zip(&logarithms)
            .filter(|power| *power.0 != 0)
            .map(|(&e, x)| f64::from(e) * x)
            .sum::<f64>()
    };
    by_equation(&problem.shape.supports, &sizes).fold(0.0, |most: f64, (support, sizes)| {
        let terms = || support.iter().zip(sizes).map(term).filter(|size| size.is_finite());
        most.max(terms().fold(f64::NEG_INFINITY, f64::max) - terms().fold(f64::INFINITY, f64::min))
    })
}

/// The equations of a slice, and its roots.
pub(super) struct Section<'s> {
    pub equations: &'s [Polynomial],
    pub planes: &'s [Vec<BigRational>],
    pub found: &'s Isolated,
}

impl Section<'_> {
    /// The problem with the first hyperplane moved, and where to look for these of the points.
    fn moved(
        &self,
        by: BigRational,
        points: &[usize],
        solves: &Solves,
    ) -> Result<(Problem, Vec<(Enclosure, usize)>)> {
        let (mut planes, scaling) = (self.planes.to_vec(), &self.found.problem.scaling);
        planes[0].last_mut().into_iter().for_each(|constant| *constant += &by);
        let equations =
            Vec::from_iter(self.equations.iter().cloned().chain(planes.iter().map(|plane| linear(plane))));
        let system = solves.algebra.system(names(&[], scaling.len()), &equations, None)?;
        let mut starts = Vec::from_iter(points.iter().map(|&k| self.found.enclosures[k].clone()));
        // Newton's method finds a simple root from its neighbour, but a multiple one needs a solve.
        if starts.iter().any(|start| start.1 > 1) {
            let found = solves.isolated(&system, None)?;
            let enclosures = Vec::from_iter(
                found.enclosures.iter().map(|root| (found.rescaled(&root.0, scaling), root.1)),
            );
            for start in &mut starts {
                let alike = enclosures.iter().filter(|other| other.1 == start.1);
                let nearest = alike.min_by(|a, b| gap(&start.0, &a.0).total_cmp(&gap(&start.0, &b.0)));
                *start = nearest.unwrap_or(start).clone();
            }
        }
        Ok((Problem { scaling: scaling.clone(), ..solves.problem(&system)? }, starts))
    }

    /// Of these points, to `bits` if that can be had. The test needs columns with no poles: the user's.
    pub fn traces(&self, points: &[usize], columns: &[usize], bits: f64, solves: &Solves) -> Result<Traces> {
        solves.budget.enter("the trace test")?;
        let all = &self.found.enclosures;
        let spreads = points.iter().map(|&k| MARGIN_BITS + spread_at(&self.found.problem, all[k].0.point()));
        let bits = spreads.fold(bits, f64::max);
        let room = |&k: &usize| {
            (0..all.len()).filter(|&i| i != k).fold(1.0, |least, i| gap(&all[k].0, &all[i].0).min(least))
        };
        let rooms = Vec::from_iter(points.iter().map(room));
        let least = rooms.iter().fold(1.0, |least, room| room.min(least)).max(1e-300).log2().floor() as i64;
        let form =
            Vec::from_iter(columns.iter().map(|&j| (j, Complex64::cis(7.0 * solves.rng.borrow_mut().f64()))));
        let finest = Refiner::new(&self.found.problem).finest();
        'steps: for step in (1..=3).map(|times| least - times * STEP_BITS) {
            let [ahead, behind] =
                [1, -1].map(|sign| self.moved(dyadic(sign, step + WEIGHT_BITS), points, solves));
            let own = (self.found.problem.clone(), points.iter().map(|&k| all[k].clone()).collect());
            let mut slices = [own, ahead?, behind?];
            let coarsest = if bits - 2.0 * (step as f64) < 240.0 { level::BITS_256 } else { level::BITS_768 };
            for level in coarsest..=finest {
                for (problem, starts) in &mut slices {
                    let Some(found) = solves.enclosed(problem, starts, level)? else { continue 'steps };
                    starts.iter_mut().zip(found).for_each(|(start, found)| start.0 = found);
                }
                let (mut of_points, mut worst) = (vec![None; all.len()], 0.0f64);
                for (i, &k) in points.iter().enumerate() {
                    let three = slices.each_ref().map(|slice| &slice.1[i].0);
                    if three.iter().any(|moved| gap(&all[k].0, moved) > rooms[i] / 4.0) {
                        continue 'steps;
                    }
                    let differences =
                        [[0.0, 1.0, -1.0], [-2.0, 1.0, 1.0]].map(|stencil| difference(three, stencil, &form));
                    worst = worst.max(differences[1].radius.to_double() / all[k].0.size().max(1.0));
                    of_points[k] = Some(differences);
                }
                let are_decisive = 2.0 * step as f64 - worst.log2() >= bits;
                if are_decisive || level == finest {
                    return Ok(Traces { of_points, are_decisive });
                }
            }
        }
        Err(Error::limit("the witness points could not be refined on parallel slices"))
    }
}

fn difference(three: [&Enclosure; 3], stencil: [f64; 3], form: &[(usize, Complex64)]) -> Disc {
    let mut sum = Disc { centre: Long::ZERO, radius: Float1536::ZERO };
    for (at, factor) in three.into_iter().zip(stencil) {
        for &(j, weight) in form {
            let Disc { centre, radius } = at.disc(j);
            sum.centre = sum.centre + centre * Long::from_complex64(weight * factor);
            // A centre is a sum of doubles, which cannot hold what lies below their range.
            sum.radius = sum.radius + radius.shifted(3) + Float1536::ONE.shifted(-1060);
        }
    }
    sum
}

impl Traces {
    fn sum<'g>(&self, groups: impl IntoIterator<Item = &'g Vec<usize>>) -> Disc {
        let traces = groups.into_iter().flatten().filter_map(|&k| self.of_points[k]);
        traces.fold(Disc { centre: Long::ZERO, radius: Float1536::ZERO }, |sum, [_, trace]| Disc {
            centre: sum.centre + trace.centre,
            radius: sum.radius + trace.radius,
        })
    }

    /// Whether the form is constant on the component through a point.
    pub fn stands_still(&self, k: usize) -> bool {
        self.of_points[k].is_some_and(|[slope, _]| slope.meets(&self.sum([])))
    }

    /// Whether these groups of points pass the test together.
    pub fn close<'g>(&self, groups: impl IntoIterator<Item = &'g Vec<usize>>) -> bool {
        self.sum(groups).meets(&self.sum([]))
    }

    /// Some but not all of the groups, which pass the test. The 64 bits just above the error tell which
    /// sums can be zero, whatever the sizes of the traces.
    fn closed_subset(&self, groups: &[Vec<usize>]) -> Option<Vec<bool>> {
        let unit = i64::from(libm::frexp(self.sum(groups).radius.to_double()).1);
        let key = |group: &Vec<usize>| {
            parts_of(&[self.sum([group]).centre]).iter().fold(0u64, |key, part| {
                let (fraction, exponent) = libm::frexp(part.re);
                let (mantissa, shift) = (fraction.shifted(53) as i64, i64::from(exponent) - 53 - unit);
                key.wrapping_add(match shift {
                    64.. => 0,
                    0.. => (mantissa as u64) << shift,
                    _ => (mantissa / (1 << (-shift).min(62))) as u64,
                })
            })
        };
        let sums = |groups: &[Vec<usize>], start: u64| {
            groups.iter().map(key).fold(vec![start], |sums, key| {
                sums.iter().copied().chain(sums.iter().map(|sum| sum.wrapping_add(key))).collect()
            })
        };
        // The last group stays out. Sums start in the middle, so that those near zero do not wrap.
        let (half, slack, middle) = (groups.len() / 2, 4 * groups.len() as u64, 1 << 63);
        let mut left = Vec::from_iter(sums(&groups[..half], middle).into_iter().zip(0u64..));
        left.sort_unstable();
        sums(&groups[half..groups.len() - 1], 0).into_iter().zip(0u64..).find_map(|(sum, right)| {
            let wanted = middle.wrapping_sub(sum);
            let near = left[left.partition_point(|entry| entry.0 < wanted.saturating_sub(slack))..].iter();
            near.take_while(|entry| entry.0 <= wanted.saturating_add(slack)).find_map(|&(_, own)| {
                let chosen = Vec::from_iter((0..groups.len()).map(|k| (own | right << half) >> k & 1 == 1));
                let members = groups.iter().zip(&chosen).filter(|member| *member.1).map(|member| member.0);
                (own | right != 0 && self.close(members)).then_some(chosen)
            })
        })
    }

    /// Unites groups that pass the test together into the least sets that pass it.
    pub fn least_closed(&self, groups: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        let Some(chosen) = (groups.len() > 1).then(|| self.closed_subset(&groups)).flatten() else {
            return Vec::from_iter((!groups.is_empty()).then(|| groups.concat()));
        };
        let part =
            |side: bool| groups.iter().zip(&chosen).filter(|g| *g.1 == side).map(|g| g.0.clone()).collect();
        [true, false].into_iter().flat_map(|side| self.least_closed(part(side))).collect()
    }
}
