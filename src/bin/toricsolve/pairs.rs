//! `toricsolve pairs FILE`: the variety, its regularity pairs, and what holds at given degrees.

use std::io::{self, Write};

use indicatif::BinaryBytes;
use serde::Serialize;
use toricsolve::{Compactification, PairInfo, Variety};

use crate::args::PairsArgs;
use crate::failure::{Exit, Failure};
use crate::input::Setup;
use crate::notation::{list, vector};
use crate::output::json;
use crate::output::layout::{Column, Page};
use crate::progress::with_progress;

#[derive(Serialize)]
struct Report {
    variables: Vec<String>,
    dimension: usize,
    rays: Vec<Vec<i64>>,
    cones: Vec<Vec<usize>>,
    class_group: ClassGroup,
    degrees: Vec<Degree>,
    mixed_volume: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pairs: Option<Vec<Candidate>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tested: Option<Candidate>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    at: Vec<AtDegree>,
}

/// Classes are null on a fan with too many rays to give them coordinates.
#[derive(Serialize)]
struct ClassGroup {
    rank: usize,
    torsion: Vec<i64>,
    ray_classes: Option<Vec<Vec<i64>>>,
}

#[derive(Serialize)]
struct Degree {
    class: Option<Vec<i64>>,
    divisor: Vec<i64>,
}

#[derive(Serialize)]
struct Candidate {
    alpha: Degree,
    alpha0: Degree,
    matrix: [u64; 2],
    memory: u64,
    justification: &'static str,
    very_ample: bool,
    base_point_free: bool,
}

#[derive(Serialize)]
struct AtDegree {
    degree: Degree,
    hilbert_function: usize,
    cohomology: Vec<u64>,
    vanishing_criterion: bool,
}

pub fn run(args: &PairsArgs, out: &mut impl Write, exit: &mut Exit) -> io::Result<()> {
    let report = Setup::new(&args.problem).and_then(|setup| {
        let system = setup.read(&args.file)?;
        with_progress(setup.options_after_reading(), |options, _| {
            Report::new(args, system.variables(), &Compactification::new(&system, &options)?)
        })
    });
    match report {
        Ok(report) if args.json => json::line(&report, &args.file, out),
        Ok(report) => report.write(args.problem.cox.is_some(), &mut Page::new(out)),
        Err(failure) => json::fail(&failure, &args.file, args.json, out, exit),
    }
}

impl Degree {
    fn new(variety: &Variety, divisor: Vec<i64>) -> Self {
        Self { class: variety.class_of(&divisor).ok(), divisor }
    }

    /// The shorter of the two forms that the options take.
    fn text(&self) -> String {
        list(self.class.as_ref().unwrap_or(&self.divisor))
    }
}

impl Candidate {
    fn new(variety: &Variety, info: PairInfo) -> Self {
        Self {
            alpha: Degree::new(variety, info.pair.alpha),
            alpha0: Degree::new(variety, info.pair.alpha0),
            matrix: info.matrix,
            memory: info.memory,
            justification: info.justification,
            very_ample: info.very_ample,
            base_point_free: info.base_point_free,
        }
    }

    /// The marks of what the roots must satisfy for the pair to find them.
    fn conditions(&self) -> &'static str {
        match (self.very_ample, self.base_point_free) {
            (true, true) => "",
            (false, true) => "s",
            (true, false) => "b",
            (false, false) => "s b",
        }
    }

    fn columns(pairs: &[Self]) -> Vec<Column> {
        vec![
            Column::left("alpha", pairs, |pair| pair.alpha.text()),
            Column::left("alpha0", pairs, |pair| pair.alpha0.text()),
            Column::right("matrix", pairs, |pair| format!("{} x {}", pair.matrix[0], pair.matrix[1])),
            Column::right("memory", pairs, |pair| BinaryBytes(pair.memory)),
            Column::left("regular by", pairs, |pair| pair.justification),
        ]
    }
}

impl Report {
    fn new(args: &PairsArgs, variables: &[String], space: &Compactification) -> Result<Self, Failure> {
        let variety = space.variety();
        let (rays, group) = (variety.rays(), variety.class_group());
        let candidate = |info| Candidate::new(variety, info);
        let prime_divisor = |j| (0..rays.len()).map(|k| i64::from(k == j)).collect::<Vec<_>>();
        let tested = match &args.test {
            Some(choice) => Some(candidate(space.test_pair(&choice.resolve(space)?)?)),
            None => None,
        };
        let mut at = Vec::new();
        for degree in &args.degree {
            let divisor = degree.divisor(variety)?;
            at.push(AtDegree {
                hilbert_function: space.hilbert_function(&divisor)?,
                cohomology: variety.cohomology(&divisor)?,
                vanishing_criterion: space.meets_vanishing_criterion(&divisor)?,
                degree: Degree::new(variety, divisor),
            });
        }
        let pairs = (tested.is_none() && at.is_empty()).then(|| space.pairs()).transpose()?;
        Ok(Self {
            variables: variables.to_vec(),
            dimension: variety.dimension(),
            rays: rays.to_vec(),
            cones: variety.maximal_cones().to_vec(),
            class_group: ClassGroup {
                rank: group.rank(),
                torsion: group.torsion().to_vec(),
                ray_classes: (0..rays.len()).map(|j| variety.class_of(&prime_divisor(j)).ok()).collect(),
            },
            degrees: space.degrees().into_iter().map(|divisor| Degree::new(variety, divisor)).collect(),
            mixed_volume: space.mixed_volume(),
            pairs: pairs.map(|pairs| pairs.into_iter().map(candidate).collect()),
            tested,
            at,
        })
    }

    fn write(&self, homogeneous: bool, page: &mut Page<impl Write>) -> io::Result<()> {
        if let Some(pairs) = &self.pairs {
            self.write_variety(homogeneous, page)?;
            write_pairs(pairs, page)?;
        }
        if let Some(tested) = &self.tested {
            page.paragraph("The pair is regular for this system.")?;
            page.grid(&Candidate::columns(std::slice::from_ref(tested)))?;
        }
        let verdict = |at: &AtDegree| if at.vanishing_criterion { "holds" } else { "fails" };
        page.grid(&[
            Column::left("degree", &self.at, |at| at.degree.text()),
            Column::right("Hilbert function", &self.at, |at| at.hilbert_function),
            Column::left(&format!("h^0..h^{}", self.dimension), &self.at, |at| list(&at.cohomology)),
            Column::left("vanishing criterion", &self.at, verdict),
        ])
    }

    fn write_variety(&self, homogeneous: bool, page: &mut Page<impl Write>) -> io::Result<()> {
        let ClassGroup { rank, torsion, ray_classes } = &self.class_group;
        let free = if *rank == 1 { "Z".into() } else { format!("Z^{rank}") };
        let (dimension, rays, cones) = (self.dimension, self.rays.len(), self.cones.len());
        page.facts(&[
            ("variety", format!("dimension {dimension}, {rays} rays, {cones} maximal cones")),
            ("class group", torsion.iter().fold(free, |group, order| format!("{group} x Z/{order}"))),
            ("mixed volume", self.mixed_volume.map_or("none".into(), |volume| volume.to_string())),
        ])?;

        let mut columns = vec![Column::right("ray", 0..rays, |j| j)];
        if homogeneous {
            columns.push(Column::left("variable", &self.variables, |name| name));
        }
        columns.push(Column::left("vector", &self.rays, |ray| vector(ray)));
        columns.extend(ray_classes.iter().map(|classes| Column::left("class", classes, |class| list(class))));
        page.grid(&columns)?;

        let mut columns = vec![Column::right("equation", 1..=self.degrees.len(), |number| number)];
        if ray_classes.is_some() {
            columns.push(Column::left("class", &self.degrees, Degree::text));
        }
        columns.push(Column::left("divisor", &self.degrees, |degree| list(&degree.divisor)));
        page.grid(&columns)
    }
}

fn write_pairs(pairs: &[Candidate], page: &mut Page<impl Write>) -> io::Result<()> {
    if pairs.is_empty() {
        return page.paragraph(
            "No pair: the roots on this variety are infinitely many, or noise hides their number.",
        );
    }
    let mut columns = vec![Column::right("pair", 1..=pairs.len(), |number| number)];
    columns.extend(Candidate::columns(pairs));
    columns.push(Column::left("if", pairs, Candidate::conditions));
    page.grid(&columns)?;
    let legend = [("s", "alpha0 separates the roots"), ("b", "no root is a base point")];
    let used =
        legend.into_iter().filter(|(mark, _)| pairs.iter().any(|pair| pair.conditions().contains(mark)));
    page.facts(&used.map(|(mark, meaning)| (mark, meaning.into())).collect::<Vec<_>>())
}
