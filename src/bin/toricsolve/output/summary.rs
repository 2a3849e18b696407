//! An answer in a few words.

use toricsolve::{Domain, Evidence, Filter, Root, Solution, Status};

use crate::flags::with_flags;
pub use crate::words::{counted, some_of};

/// Such as `30 on the toric variety (45 with multiplicity), 4 real, 3 on the boundary`.
pub fn count(solution: &Solution, filter: Filter) -> String {
    let roots = solution.roots();
    if solution.has_objective() {
        let kind = match solution.status() {
            Status::Unverified => "best point",
            Status::PositiveDimensional => "isolated optimal point",
            _ => "optimal point",
        };
        return counted(roots.len(), kind);
    }
    let kind = kind(filter);
    let isolated = if solution.status() == Status::PositiveDimensional { " isolated" } else { "" };
    let place = match solution.domain() {
        Domain::Toric => "on the toric variety",
        Domain::Torus => "in the torus",
        _ => "in affine space",
    };
    let mut text = format!("{}{isolated}{kind} {place}", roots.len());
    let total: usize = roots.iter().map(Root::multiplicity).sum();
    if total > roots.len() {
        text += &format!(" ({total} with multiplicity)");
    }
    if filter == Filter::All && !roots.is_empty() {
        text += &format!(", {} real", roots.iter().filter(|root| root.is_real()).count());
    }
    if solution.has_rates() && roots.iter().any(Root::is_real) {
        text += &format!(", {} stable", roots.iter().filter(|root| root.is_stable() == Some(true)).count());
    }
    if let fragile @ 1.. = roots.iter().filter(|root| root.is_fragile()).count() {
        text += &format!(", {fragile} fragile");
    }
    if let boundary @ 1.. = roots.iter().filter(|root| root.point().is_none()).count() {
        text += &format!(", {boundary} on the boundary");
    }
    text
}

/// The adjective for the roots that pass a filter, after a space.
pub fn kind(filter: Filter) -> &'static str {
    match filter {
        Filter::Real => " real",
        Filter::Positive => " positive",
        _ => "",
    }
}

pub fn grounds(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::MixedVolume => "the count matches the mixed volume",
        Evidence::Modular => "the count matches that modulo a large prime",
        Evidence::Gap => "the count matches a clear gap in the singular values",
        Evidence::Exclusion => "intervals exclude the rest of the region",
        other => other.as_str(),
    }
}

/// The status with its evidence or its reason.
pub fn status(solution: &Solution) -> String {
    let grounds = solution.evidence().map(match solution.has_objective() {
        true => |_| "all critical points were compared, and no other point is better",
        false => grounds,
    });
    let name = solution.status().as_str();
    solution.reason().or(grounds).map_or(name.into(), |why| format!("{name}: {}", with_flags(why)))
}

/// What the solutions form, where they are infinitely many.
pub fn shape_name(dimension: Option<usize>) -> &'static str {
    match dimension {
        Some(1) => "curve",
        Some(2) => "surface",
        _ => "set",
    }
}

/// Such as `a curve (dimension 1, degree 2): 1 degree of freedom, which ...`.
pub fn shape(dimension: Option<usize>, degree: Option<usize>) -> Option<String> {
    let dimension = dimension?;
    let name = shape_name(Some(dimension));
    let degree = degree.map(|degree| format!(", degree {degree}")).unwrap_or_default();
    let (free, needed) = (counted(dimension, "degree"), counted(dimension, "more independent equation"));
    Some(format!("a {name} (dimension {dimension}{degree}): {free} of freedom, which {needed} would remove"))
}

/// What the solutions are, where the complex ones are infinitely many.
pub fn solutions(solution: &Solution) -> Option<String> {
    if !solution.is_real_set() {
        return shape(solution.dimension(), solution.degree());
    }
    let real = match (solution.status(), solution.roots().len(), solution.samples().len()) {
        (Status::Complete, 0, _) => "no real one".into(),
        (Status::Complete, points, _) => format!("{}, and no other", counted(points, "real point")),
        (_, _, 1) => "infinitely many real ones; 1 sample meets every connected piece".into(),
        (_, _, samples) => format!("infinitely many real ones; {samples} samples meet every connected piece"),
    };
    let complex = solution.dimension().map(|dimension| match dimension {
        1 | 2 => format!(" (the complex roots form a {})", shape_name(Some(dimension))),
        _ => format!(" (the complex roots have dimension {dimension})"),
    });
    Some(real + &complex.unwrap_or_default())
}

/// What the count says of an answer that is not complete.
pub fn missing(solution: &Solution) -> Option<String> {
    match (solution.missing()?, solution.status()) {
        (0, Status::PositiveDimensional) => Some("none of the isolated roots".into()),
        (0, _) => None,
        (1, _) => Some("1 more root was counted and not found".into()),
        (missing, _) => Some(format!("{missing} more roots, with multiplicity, were counted and not found")),
    }
}

/// What `--certify` proved, and what it did not.
pub fn proof(solution: &Solution) -> String {
    let roots = solution.roots();
    if solution.is_proved() {
        let boxes = if roots.is_empty() { "" } else { "; each lies alone in a box, which --json gives" };
        return format!("there are no other roots{boxes}");
    }
    let open = roots.iter().filter(|root| root.proved_box().is_none());
    let (multiple, simple) = open.fold((0, 0), |(multiple, simple), root| match root.multiplicity() {
        1 => (multiple, simple + 1),
        _ => (multiple + 1, simple),
    });
    let without =
        [(multiple, "multiple root"), (simple, "simple root")].into_iter().filter(|(count, _)| *count > 0);
    let without = without.map(|(count, kind)| counted(count, kind)).collect::<Vec<_>>().join(" and ");
    match roots.len() - multiple - simple {
        0 if roots.is_empty() => "nothing".into(),
        0 => format!("nothing: there is no box for {without}"),
        boxes if boxes == roots.len() => {
            "each root lies alone in a box, but not that there are no other roots".into()
        }
        boxes => format!("a box around {boxes} of the {} roots; there is none for {without}", roots.len()),
    }
}

/// Such as `5 points: 3 roots, 1 repeat, 1 not a root; 1 root was missing, and is added`.
pub fn candidates(solution: &Solution) -> Option<String> {
    let report = solution.candidates()?;
    let points = counted(report.roots + report.repeats + report.not_roots, "point");
    let (roots, repeats) = (counted(report.roots, "root"), counted(report.repeats, "repeat"));
    let wrong =
        format!("{} not {}", report.not_roots, if report.not_roots == 1 { "a root" } else { "roots" });
    let whole = solution.status() == Status::Complete || solution.missing() == Some(0);
    let lack = match (report.added, whole) {
        (0, true) => "no root was missing".into(),
        (0, false) => "no further root was found".into(),
        (1, true) => "1 root was missing, and is added".into(),
        (added, true) => format!("{added} roots were missing, and are added"),
        (added, false) => format!("{} found", counted(added, "further root")),
    };
    Some(format!("{points}: {roots}, {repeats}, {wrong}; {lack}"))
}
