//! From the result of an interval search to the answer.
//!
//! The search leaves boxes with one root each. The precision rises until each root is seen to be in the region
//! or outside, and until any two are apart or the same.

use num_complex::Complex64;

use super::rulebook::{self, FRAGILE, Findings, VANISHING_BITS};
use super::{Evidence, Root, Solution};
use crate::arith::Size;
use crate::arith::interval::{Big, Interval};
use crate::boxes::{DOUBLE_BITS, Doubt, Isolated, Membership, Region, Search};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::local::certify::decimal;
use crate::model::quote;
use crate::options::Options;

/// What this precision leaves open stays so, unless the text has long numbers.
const MOST_BITS: usize = 512;
/// A box that is wider than this, for its size, is narrowed in long floats.
const COARSEST: f64 = 1e-10;
/// The bits that the conditioning of a root may cost its digits.
const SPARE_BITS: usize = 64;
/// A list that cannot be whole has no more roots than this, and takes no more seconds after a limit.
const SOME_ROOTS: usize = 10_000;
const GRACE: f64 = 0.1;

/// The ends of the real and the imaginary part, in decimals.
type Rectangle = [[String; 2]; 2];

/// The roots of a search, and what keeps them from being known as all.
pub(crate) struct Exclusion<'s> {
    region: &'s Region,
    names: &'s [String],
    most_bits: usize,
    roots: Vec<Isolated>,
    doubts: Vec<String>,
    hints: Vec<String>,
    /// A limit that was reached.
    obstacle: Option<Error>,
}

/// A box a few times as wide. These are kept apart, so that the printed boxes are.
fn surroundings(root: &Isolated) -> impl Iterator<Item = (Interval<Big>, f64)> {
    root.sides.iter().map(|side| {
        let least = libm::ldexp(side.magnitude(), -(root.bits.min(900) as i32));
        let radius = if side.magnitude() == 0.0 { 0.0 } else { side.width().max(least).max(1e-300) };
        (side.with_bits(root.bits.max(64)).widened(5.0 * radius), radius)
    })
}

fn is_sharp(root: &Isolated, share: f64, allows_zero: bool) -> bool {
    let is_zero = |side: &Interval<Big>| allows_zero && side.has_zero() && side.width() <= share * share;
    root.sides.iter().all(|side| side.is_point() || side.width() <= share * side.mignitude() || is_zero(side))
}

impl<'s> Exclusion<'s> {
    /// `stop` is why the search ended, if it is not over.
    pub fn of(
        search: &'s Search,
        names: &'s [String],
        stop: Option<Error>,
        options: &Options,
        budget: &Budget,
    ) -> Self {
        let numbers = search.region.model.program.numbers.iter();
        let longest = numbers.map(|x| x.re.numer().bits() + x.re.denom().bits()).max().unwrap_or(0) as usize;
        let (roots, doubts, hints) = Default::default();
        let most_bits = MOST_BITS.max(4 * longest).min(8 * MOST_BITS);
        let mut exclusion =
            Self { region: &search.region, names, most_bits, roots, doubts, hints, obstacle: stop };
        search.doubts.iter().for_each(|doubt| exclusion.describe(doubt));
        // After a limit, the roots so far are worth a moment more.
        let moment = options.timeout.map_or(GRACE, |limit| GRACE.min(limit.as_secs_f64() / 25.0));
        let budget_if =
            |is_late: bool| if is_late { Budget::default().for_at_most(moment) } else { budget.clone() };
        let (first, most) = (
            budget_if(exclusion.obstacle.is_some()),
            if exclusion.is_complete() { usize::MAX } else { SOME_ROOTS },
        );
        let admitted =
            search.roots.iter().take(most).try_for_each(|root| exclusion.admit(root.clone(), &first));
        let separated = exclusion.separate(&budget_if(exclusion.obstacle.is_some() || admitted.is_err()));
        exclusion.obstacle = exclusion.obstacle.or(admitted.and(separated).err());
        exclusion
    }

    pub fn is_complete(&self) -> bool {
        self.doubts.is_empty() && self.obstacle.is_none()
    }

    pub fn doubt(&mut self, cause: &str, hint: Option<String>) {
        if !self.doubts.iter().any(|known| known == cause) {
            self.doubts.push(cause.into());
            self.hints.extend(hint);
        }
    }

    fn place(&self, point: impl IntoIterator<Item = f64>) -> String {
        let short = |x: f64| match format!("{x:.5e}").parse::<f64>().unwrap_or(x) {
            x if x.abs() < 1e-30 => "0".into(),
            x if (1e-4..1e9).contains(&x.abs()) => x.to_string(),
            x => format!("{x:e}"),
        };
        let mut parts: Vec<_> =
            self.names.iter().zip(point).take(7).map(|(name, x)| format!("{name} = {}", short(x))).collect();
        parts.iter_mut().skip(6).for_each(|part| *part = "...".into());
        parts.join(", ")
    }

    fn doubt_at(&mut self, root: &Isolated, cause: &str, advice: &str) {
        self.doubt(
            cause,
            Some(format!("near {} {advice}", self.place(root.sides.iter().map(Interval::nearest)))),
        );
    }

    fn describe(&mut self, doubt: &Doubt) {
        let near = |point: &[f64], what: &str| format!("near {} {what}", self.place(point.iter().copied()));
        let (cause, hint) = match doubt {
            _ if self.region.model.equations < self.names.len() => (
                "the region could not be shown to be empty",
                "with fewer equations than unknowns, there may be a curve of roots, or more".into(),
            ),
            &Doubt::Far(j) => (
                "a far part of the region could not be excluded",
                format!("give {} a lower and an upper bound", quote(&self.names[j])),
            ),
            Doubt::Touching(point) => (
                "a small part of the region could not be settled at any precision",
                near(
                    point,
                    "the sides touch, as at a multiple root, or a term has no value; a condition can leave that place out",
                ),
            ),
            Doubt::Crowd(point) => (
                "a part of the region could not be settled",
                near(
                    point,
                    "there may be a curve of roots, or roots that pile up; add an equation, or a condition that leaves that place out",
                ),
            ),
            Doubt::TooManyRoots(point) => {
                ("the region has too many roots to list", near(point, "they may pile up; narrow the bounds"))
            }
        };
        self.doubt(cause, Some(hint));
    }

    /// The next precision. None after the last, and false if further equations exclude the root.
    fn sharpen(&self, root: &mut Isolated, budget: &Budget) -> Result<Option<bool>> {
        let bits = (2 * root.bits.max(64)).min(self.most_bits);
        (root.bits < bits).then(|| self.region.refine(root, bits, budget)).transpose()
    }

    fn admit(&mut self, mut root: Isolated, budget: &Budget) -> Result<()> {
        loop {
            budget.check()?;
            self.region.pin(&mut root, budget)?;
            let is_last = root.bits >= self.most_bits;
            let is_settled = match self.region.membership(&root) {
                Membership::Out => return Ok(()),
                Membership::Unknown => false,
                Membership::In => is_last && is_sharp(&root, 2f64.powi(-VANISHING_BITS), true),
                Membership::Proved => is_sharp(&root, COARSEST, is_last),
            };
            if is_settled {
                if root.is_singular {
                    self.doubt_at(
                        &root,
                        "the multiplicity of a root is not known",
                        "a root is listed once, but may be multiple",
                    );
                }
                self.roots.push(root);
                return Ok(());
            }
            match self.sharpen(&mut root, budget)? {
                Some(true) => {}
                Some(false) => return Ok(()),
                None => {
                    let cause = "a root is left out, as it could not be told whether it is in the region";
                    self.doubt_at(&root, cause, "a root lies on a bound, or at the edge of a function's domain; move the bound a little");
                    return Ok(());
                }
            }
        }
    }

    /// Whether two roots are known to differ.
    fn differ(&mut self, a: &mut Isolated, b: &mut Isolated, budget: &Budget) -> Result<bool> {
        loop {
            budget.check()?;
            if surroundings(a).zip(surroundings(b)).any(|(a, b)| a.0.meet(&b.0).is_none()) {
                return Ok(true);
            }
            let hull: Vec<_> = a.sides.iter().zip(&b.sides).map(|(a, b)| a.hull(b)).collect();
            if a.is_exactly(b) || self.region.has_at_most_one(&hull, a.bits.max(b.bits), budget)? {
                return Ok(false);
            }
            if self.sharpen(if a.bits < b.bits { a } else { b }, budget)? != Some(true) {
                self.doubt_at(
                    a,
                    "two roots could not be told apart",
                    "there may be two roots, of which one is listed",
                );
                return Ok(false);
            }
        }
    }

    /// Only roots whose shadows on a line overlap are compared. At a limit, the rest are left out.
    fn separate(&mut self, budget: &Budget) -> Result<()> {
        let shadow = |root: &Isolated| {
            let terms = surroundings(root)
                .zip(2..)
                .map(|((side, _), k)| side.doubles().scaled(&f64::from(k).sqrt().recip()));
            terms.fold(Interval::of(0.0), |sum, term| sum.plus(&term))
        };
        let mut waiting: Vec<_> = self.roots.drain(..).map(|root| (shadow(&root), root)).collect();
        waiting.sort_by(|a, b| a.0.low.total_cmp(&b.0.low));
        let mut near: Vec<(f64, usize)> = Vec::new();
        'roots: for (shadow, mut root) in waiting {
            near.retain(|&(end, _)| end >= shadow.low);
            for &(_, k) in &near {
                let mut known = self.roots[k].clone();
                let differ = self.differ(&mut known, &mut root, budget)?;
                self.roots[k] = known;
                if !differ {
                    continue 'roots;
                }
            }
            near.push((shadow.high, self.roots.len()));
            self.roots.push(root);
        }
        Ok(())
    }

    fn root(&self, isolated: &Isolated, noise: f64, budget: &Budget) -> Result<Root> {
        let coordinate = |side: &Interval<Big>| if side.has_zero() { 0.0 } else { side.nearest() };
        let point: Vec<f64> = isolated.sides.iter().map(coordinate).collect();
        let (residual, shifts) = self.region.conditioning(&point, noise, budget)?;
        let own =
            isolated.sides.iter().zip(&point).map(|(side, &x)| side.minus(&Interval::of(x)).magnitude());
        let largest = |sizes: &[f64]| sizes.iter().fold(0.0, |most, x| x.abs().max(most));
        Ok(Root {
            error: own.fold(largest(&shifts), f64::max),
            fragile: largest(&shifts) > FRAGILE * largest(&point),
            point: point.into_iter().map(Complex64::from).collect(),
            multiplicity: isolated.multiplicity,
            real: true,
            residual,
            ..Root::default()
        })
    }

    fn proved_box(&self, root: &Isolated, budget: &Budget) -> Result<Option<Box<[Rectangle]>>> {
        let (around, radii): (Vec<_>, Vec<_>) = surroundings(root).unzip();
        let is_proved = self.region.membership(root) == Membership::Proved
            && self.region.has_at_most_one(&around, root.bits, budget)?;
        let side = |(side, radius): (&Interval<Big>, f64)| {
            decimal::rectangle(&side.disc().centre, Size::new(radius, 0), Size::new(radius, 2), true)
        };
        Ok(is_proved.then(|| root.sides.iter().zip(radii).map(side).collect()))
    }

    /// The digits of each coordinate, and whether they are as many as wanted.
    fn digits(
        &self,
        root: &mut Isolated,
        digits: u32,
        budget: &Budget,
    ) -> Result<(Box<[[String; 2]]>, bool)> {
        let lacking = |root: &Isolated| {
            root.sides.iter().map(|side| decimal::shortfall(&side.disc(), digits)).max().unwrap_or(0)
        };
        let mut bits = decimal::bits_for(digits) as usize;
        for _ in 0..3 {
            bits = bits.max(root.bits).max(DOUBLE_BITS) + SPARE_BITS;
            if lacking(root) > 0 {
                self.region.refine(root, bits, budget)?;
                bits += lacking(root) as usize;
            }
        }
        let written = root.sides.iter().map(|side| decimal::significant(&side.disc(), digits).0).collect();
        Ok((written, lacking(root) == 0))
    }

    fn attach(&mut self, roots: &mut [Root], options: &Options, budget: &Budget) -> Result<()> {
        budget.enter(if options.certify { "certificates" } else { "digits" })?;
        let bytes = 4.0 * (roots.len() * self.names.len()) as f64 * f64::from(options.digits.unwrap_or(0));
        budget.reserve(bytes, || "the list of digits".into())?;
        let (count, mut short) = (roots.len(), 0);
        for (k, (root, mut isolated)) in roots.iter_mut().zip(std::mem::take(&mut self.roots)).enumerate() {
            budget.advance(k, count)?;
            if options.certify {
                root.proved_box = self.proved_box(&isolated, budget)?;
            }
            if let Some(digits) = options.digits {
                let (precise, is_enough) = self.digits(&mut isolated, digits, budget)?;
                (root.precise, short) = (Some(precise), short + usize::from(!is_enough));
            }
        }
        let bare = roots.iter().filter(|root| options.certify && root.proved_box.is_none()).count();
        self.hints.extend((bare > 0).then(|| {
            format!("not proved: there is no box for {bare} of the roots, which are multiple, have an infinite slope, or meet extra equations only numerically")
        }));
        self.hints
            .extend((short > 0).then(|| format!("fewer digits could be confirmed for {short} of the roots")));
        Ok(())
    }

    /// A limit is an error only if it came before anything was found. The numbers count as exact, and `noise`
    /// only enters the error of each root.
    pub fn into_solution(mut self, noise: f64, options: &Options, budget: &Budget) -> Result<Solution> {
        let is_fatal = |error: &Error| error.kind() == ErrorKind::Cancelled && !options.keep_roots_on_cancel;
        if let Some(limit) = self.obstacle.take() {
            if is_fatal(&limit) || (self.roots.is_empty() && self.doubts.is_empty()) {
                return Err(limit);
            }
            self.doubt(&limit.to_string(), None);
        }
        let unlimited = Budget::default();
        let mut roots =
            self.roots.iter().map(|root| self.root(root, noise, &unlimited)).collect::<Result<Vec<_>>>()?;
        if options.certify || options.digits.is_some() {
            match self.attach(&mut roots, options, budget) {
                Err(limit) if is_fatal(&limit) => return Err(limit),
                outcome => self.hints.extend(outcome.err().map(|limit| limit.to_string())),
            }
        }
        let is_whole = self.doubts.is_empty();
        let mut solution = Solution {
            proved: options.certify
                && is_whole
                && noise == 0.0
                && roots.iter().all(|root| root.proved_box.is_some()),
            hint: (!self.hints.is_empty()).then(|| self.hints.join("; ")),
            method: "interval search".into(),
            variables: Some(self.names.into()),
            listed: roots.len(),
            roots,
            ..Solution::default()
        };
        let missing = is_whole.then_some(0);
        rulebook::decide(
            &mut solution,
            Findings { missing, doubts: self.doubts, ..Evidence::Exclusion.into() },
        );
        Ok(solution)
    }
}
