//! The distinct roots so far. Boxes that meet count as one root, so a doubt can lose a root but never
//! invent one.

use std::collections::BTreeSet;

use num_complex::Complex64;

use crate::linalg::Field;
use crate::local::Enclosure;
use crate::sources::Fate;

/// A point this many radii from a simple root is taken for it without refinement. No second root can be so
/// near a box that has twelve digits, and a point in doubles cannot single out one that is nearer still.
const CATCHMENT: f64 = 100.0;

/// A root in the scaled variables.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub at: Enclosure,
    pub multiplicity: usize,
    /// Known to be real. Once the signs are settled, any other is known not to be.
    pub real: bool,
    pub fragile: bool,
}

pub(super) struct RootSet {
    entries: Vec<Entry>,
    length: usize,
    /// The entries by a projection to the line, and the largest reach of a box there.
    places: BTreeSet<(i64, usize)>,
    reach: f64,
    /// The conjugate of a root is one too.
    real: bool,
}

/// A form that seldom takes two roots to one place, and how far it can differ within `radius`. It
/// flattens large coordinates, whose boxes are large too.
fn projection(point: &[Complex64], radius: impl Fn(usize) -> f64) -> (f64, f64) {
    point.iter().enumerate().fold((0.0, 0.0), |(place, reach), (j, x)| {
        let weight = 1.0 / ((j as f64 + 2.0).sqrt() * (1.0 + x.size()));
        (place + weight * (x.re + 0.577 * x.im), reach + 8.0 * weight * (radius(j) + f64::EPSILON * x.size()))
    })
}

/// An integer that sorts as the double does.
fn ordered(value: f64) -> i64 {
    let magnitude = value.abs().to_bits() as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

impl RootSet {
    pub fn new(real: bool) -> Self {
        Self { entries: Vec::new(), length: 0, places: BTreeSet::new(), reach: 0.0, real }
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn into_entries(self) -> Vec<Entry> {
        self.entries
    }

    /// With multiplicity.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn with_multiplicity(&self, multiplicity: usize) -> usize {
        self.entries.iter().filter(|entry| entry.multiplicity == multiplicity).count()
    }

    fn near(&self, place: f64, reach: f64) -> impl Iterator<Item = usize> {
        self.places
            .range((ordered(place - reach), 0)..=(ordered(place + reach), usize::MAX))
            .map(|entry| entry.1)
    }

    /// The simple root that Newton's method would take this point to at once.
    pub fn holding(&self, point: &[Complex64]) -> Option<usize> {
        let place = Some(projection(point, |_| 0.0).0).filter(|place| place.is_finite())?;
        self.near(place, CATCHMENT * self.reach).find(|&k| {
            let Entry { at, multiplicity, .. } = &self.entries[k];
            let reach = |j: usize| CATCHMENT * (at.radius[j] + f64::EPSILON * point[j].size());
            *multiplicity == 1 && (0..point.len()).all(|j| (point[j] - at.parts[j]).size() < reach(j))
        })
    }

    /// Adds a root unless it is known, and in a real system its conjugate too. A box that is proved to hold
    /// a simple root displaces a multiple one that it meets.
    pub fn add(&mut self, mut at: Enclosure, multiplicity: usize) -> Fate {
        if multiplicity > 1 && self.real && at.may_be_real() {
            at.centre_on_reals();
        }
        let (place, reach) = projection(at.point(), |j| at.radius[j]);
        let known = self.near(place, reach + self.reach).find(|&k| self.entries[k].at.meets(&at));
        match known {
            Some(k)
                if multiplicity == 1
                    && self.entries[k].multiplicity > 1
                    && self.entries[k].at.label.is_none() =>
            {
                let mirror = self.entries[k].at.conjugate();
                let is_real_system = self.real;
                self.retain(|entry| {
                    entry.multiplicity == 1
                        || !(entry.at.meets(&at) || (is_real_system && entry.at.meets(&mirror)))
                });
                return self.add(at, 1);
            }
            Some(k) => return Fate::Known(k),
            None => {}
        }
        let (number, real) = (self.entries.len(), self.real && at.has_real_centre());
        let mirror = (self.real && !real).then(|| at.conjugate()).filter(|mirror| !mirror.meets(&at));
        for at in [at].into_iter().chain(mirror) {
            self.push(Entry { at, multiplicity, real, fragile: false });
        }
        Fate::New(number)
    }

    /// Puts distinct roots of one multiplicity in the place of all that have it, and of any other that they meet.
    pub fn replace(&mut self, entries: Vec<Entry>) {
        let Some(multiplicity) = entries.first().map(|entry| entry.multiplicity) else { return };
        self.retain(|known| {
            known.multiplicity != multiplicity
                && (known.at.label.is_some()
                    || known.multiplicity == 1
                    || !entries.iter().any(|new| new.at.meets(&known.at)))
        });
        entries.into_iter().for_each(|entry| self.push(entry));
    }

    /// Gives a root a smaller enclosure.
    pub fn sharpen(&mut self, k: usize, finer: Enclosure) {
        self.entries[k].at = finer;
    }

    fn push(&mut self, entry: Entry) {
        let (place, reach) = projection(entry.at.point(), |j| entry.at.radius[j]);
        self.places.insert((ordered(place), self.entries.len()));
        (self.reach, self.length) = (self.reach.max(reach), self.length + entry.multiplicity);
        self.entries.push(entry);
    }

    pub fn retain(&mut self, keep: impl FnMut(&Entry) -> bool) {
        let earlier = std::mem::replace(self, Self::new(self.real));
        earlier.entries.into_iter().filter(keep).for_each(|entry| self.push(entry));
    }
}
