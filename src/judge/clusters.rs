//! Roots that the noise cannot tell apart become one, if the local algebra of a nearby system bears that out.

use num_complex::Complex64;

use super::groups::groups;
use super::noise::{LOCAL_WORK, displacement, unscaled_size};
use super::roots::Entry;
use super::rulebook::{CLEAR_GAP, NEIGHBOURS};
use super::signs::Decisions;
use crate::error::Result;
use crate::linalg::Field;
use crate::local::{Enclosure, Reach, level};
use crate::problem::Problem;

/// Roots that span more than this share of their size, with and without scaling, are fragile and are left as they are.
pub(super) const WIDEST_CLUSTER: f64 = 0.2;

/// How far from a cluster's mean its multiple root is sought, as shares of its width. The mean is far nearer
/// than the members are, unless a zero holds some of them. Each attempt tests for zeros with its own draw.
const SHARES: [f64; 3] = [1.0 / 32.0, 1.0, 1.0 / 6.0];

/// How far the noise may have taken a coordinate from that of a multiple root.
fn reach(entry: &Entry, noise: f64, j: usize) -> f64 {
    // The spread of a multiple root is from one random change, which may happen to move it little.
    let neighbours = if entry.multiplicity > 1 { CLEAR_GAP * NEIGHBOURS } else { NEIGHBOURS };
    neighbours * displacement(entry, noise, j) + 2.0 * f64::EPSILON * entry.at.parts[j].size()
}

/// Two roots are linked if what `pick` takes of their two reaches covers the gap in each coordinate.
fn clusters<'e>(entries: &[&'e Entry], noise: f64, pick: &dyn Fn(f64, f64) -> f64) -> Vec<Vec<&'e Entry>> {
    let coordinates = 0..entries.first().map_or(0, |entry| entry.at.radius.len());
    let reach = |k: usize, j: usize| reach(entries[k], noise, j).min(WIDEST_CLUSTER * entries[k].at.size());
    let place = |k: usize| {
        let x = entries[k].at.point();
        let along = coordinates.clone().map(|j| (x[j].re + 0.577 * x[j].im) / (j as f64 + 2.0).sqrt());
        (along.sum(), coordinates.clone().map(|j| reach(k, j)).sum())
    };
    let linked = |a: usize, b: usize| {
        let gap = |j: usize| (entries[a].at.parts[j] - entries[b].at.parts[j]).norm();
        coordinates.clone().all(|j| gap(j) <= pick(reach(a, j), reach(b, j)))
    };
    let members = |group: Vec<usize>| group.into_iter().map(|k| entries[k]).collect();
    groups(entries.len(), place, linked).into_iter().map(members).collect()
}

/// Where some roots are, taken together.
struct Cloud {
    mean: Vec<Complex64>,
    /// How far they are from it in each coordinate.
    widths: Vec<f64>,
    length: usize,
}

impl Cloud {
    fn of(members: &[&Entry]) -> Self {
        let length = members.iter().map(|member| member.multiplicity).sum();
        let coordinates = 0..members[0].at.radius.len();
        let weighted =
            |j: usize| members.iter().map(move |member| member.at.parts[j] * member.multiplicity as f64);
        let mean: Vec<Complex64> =
            coordinates.clone().map(|j| weighted(j).sum::<Complex64>() / length as f64).collect();
        let width = |j: usize| {
            members.iter().fold(0.0, |most, member| (member.at.parts[j] - mean[j]).size().max(most))
        };
        Self { widths: coordinates.map(width).collect(), mean, length }
    }

    fn is_narrow(&self, scaling: &[i64]) -> bool {
        [scaling, &vec![0; scaling.len()]].into_iter().any(|scaling| {
            let width = unscaled_size(scaling, |j| self.widths[j]);
            2.0 * width <= WIDEST_CLUSTER * unscaled_size(scaling, |j| self.mean[j].size())
        })
    }
}

impl Decisions<'_, '_> {
    /// False if some roots can be neither told apart nor merged. Those that the noise can take further than a
    /// cluster is wide do not count, as it has made them.
    pub fn merge_clusters(&mut self) -> Result<bool> {
        let (&Problem { noise, ref scaling, .. }, entries) = (self.judge.problem, self.entries.clone());
        // One root may make the whole way to another, as to a zero that the supports force.
        let (mut open, mut kept) = (clusters(&Vec::from_iter(&entries), noise, &f64::max), Vec::new());
        while let Some(members) = open.pop() {
            if let [alone] = members[..] {
                kept.push(alone.clone());
                continue;
            }
            let cloud @ Cloud { length, .. } = Cloud::of(&members);
            if cloud.is_narrow(scaling)
                && let Some(root) = self.multiple_root(&cloud, &|found| found == length)?
            {
                kept.push(root);
                continue;
            }
            // A fragile root reaches what it has nothing to do with, and in a tight cluster a reach to first
            // order is far too long. So those that reach each other are tried, or else those clearly together.
            let near = cloud.widths.iter().fold(0.0, |most, width| width.max(most)) / CLEAR_GAP;
            let picks: [&dyn Fn(f64, f64) -> f64; 2] = [&f64::min, &|a, b| a.min(b).min(near)];
            match picks.into_iter().map(|pick| clusters(&members, noise, pick)).find(|parts| parts.len() > 1)
            {
                Some(parts) => open.extend(parts),
                None => kept.extend(members.into_iter().cloned()),
            }
        }
        self.entries = kept;
        self.gather_at_origin()?;
        let stays = |entry: &&Entry| {
            (0..scaling.len()).all(|j| reach(entry, noise, j) <= WIDEST_CLUSTER * entry.at.size())
        };
        let is_unclear = |members: &Vec<&Entry>| {
            members.len() > 1 && members.iter().any(stays) && Cloud::of(members).is_narrow(scaling)
        };
        Ok(!clusters(&Vec::from_iter(&self.entries), noise, &f64::min).iter().any(is_unclear))
    }

    /// No width is small beside the origin, so the length there says how many of the nearest roots it takes.
    fn gather_at_origin(&mut self) -> Result<()> {
        let (noise, n) = (self.judge.problem.noise, self.judge.problem.shape.variables);
        let reaches = |entry: &Entry| (0..n).all(|j| entry.at.parts[j].size() <= reach(entry, noise, j));
        let mut near: Vec<usize> = (0..self.entries.len()).filter(|&k| reaches(&self.entries[k])).collect();
        near.sort_by(|&a, &b| self.entries[a].at.size().total_cmp(&self.entries[b].at.size()));
        if near.len() < 2 || self.entries[near[0]].at.size() > 0.0 {
            return Ok(());
        }
        let running = |sum: &mut usize, &k: &usize| {
            *sum += self.entries[k].multiplicity;
            Some(*sum)
        };
        let sums: Vec<usize> = near.iter().scan(0, running).collect();
        let widths = vec![self.entries[near[1]].at.size(); n];
        let cloud = Cloud { mean: vec![Field::ZERO; n], widths, length: sums[near.len() - 1] };
        let admits = |length: usize| sums[1..].contains(&length);
        if let Some(root) = self.multiple_root(&cloud, &admits)? {
            near.truncate(sums.partition_point(|&sum| sum <= root.multiplicity));
            let mut numbers = 0..;
            self.entries.retain(|_| numbers.next().is_some_and(|k| !near.contains(&k)));
            self.entries.push(root);
        }
        Ok(())
    }

    fn multiple_root(
        &mut self,
        Cloud { mean: centre, widths, length: most }: &Cloud,
        admits: &dyn Fn(usize) -> bool,
    ) -> Result<Option<Entry>> {
        let (noise, budget) = (self.judge.problem.noise, self.judge.budget);
        let reach = Reach { multiplicity: *most, work: LOCAL_WORK };
        for share in SHARES {
            let radius: Vec<f64> =
                centre.iter().zip(widths).map(|(x, width)| width * share + f64::EPSILON * x.size()).collect();
            let found = self.judge.refiners[0].enclose_multiple(
                centre,
                &radius,
                level::BITS_256,
                noise,
                reach,
                budget,
            )?;
            // The search may have ended at a root that has nothing to do with these.
            let is_here = |at: &Enclosure| {
                let gap = |j: usize| (at.parts[j] - centre[j]).size();
                (0..centre.len()).all(|j| gap(j) <= NEIGHBOURS * (widths[j] + radius[j] + at.radius[j]))
            };
            if let Some((at, length)) = found.filter(|found| admits(found.1) && is_here(&found.0)) {
                return Ok(self.tidied(at, length));
            }
        }
        Ok(None)
    }
}
