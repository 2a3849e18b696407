//! The search for a linear form, and the lifting of its parametrization.

use super::equations::unit;
use super::krylov::{Image, Multiplication};
use super::lanes::PRIMES;
use super::ring::{NormalForms, Source, Staircase, in_batches, lift, next_batch, raised};
use super::{IntegerSystem, Univariate};
use crate::budget::Budget;
use crate::count::Exact;
use crate::error::{Error, Result};
use crate::geometry::lattice::Work;
use crate::linalg::{Field, Matrix, Prime, Residue};
use crate::poly::Primes;

/// So many attempts that fail mean a fault, not bad luck.
const ATTEMPTS: usize = 6;
/// The coefficients of a form that is taken to be generic are this large.
const GENERIC: i64 = 1 << 29;
/// After so many forms, one is tried even if the known points do not show that it tells them apart.
const MOST_PASSED_OVER: usize = 100;

pub(crate) struct Request<'a> {
    pub system: &'a IntegerSystem,
    /// The first so many variables are parametrized.
    pub coordinates: usize,
    /// Whether a form tells apart the roots that are known in floating point.
    pub separates: &'a dyn Fn(&[i64]) -> Result<bool>,
    /// The count of the system, which can set its isolated roots apart from its curves.
    pub count: Option<&'a Exact<'a>>,
}

/// Where the matrices of a form come from.
enum Matrices<'a> {
    /// The form is the last variable of a Gröbner basis, so that most of its products are standard.
    Finite(Box<NormalForms>),
    Isolated(&'a Exact<'a>, Vec<i64>),
}

type Images = Vec<(Prime, Option<Image>)>;

/// The first images of a ring. That of a random prime says what the others should be, and checks their lift.
struct Sample {
    prime: Prime,
    witness: Image,
    others: Images,
}

struct Ring<'a> {
    matrices: Matrices<'a>,
    multiplication: Multiplication,
}

impl<'a> Ring<'a> {
    /// None if there are infinitely many roots modulo the first prime.
    fn new(request: &Request<'a>, form: &[i64], primes: &mut Primes, work: &Work) -> Result<Option<Self>> {
        let coordinates = request.coordinates;
        if let Some(count) = request.count {
            let dense = count.length()?;
            let multiplication =
                Multiplication { products: (dense..2 * dense).collect(), dense, coordinates };
            return Ok(Some(Self { matrices: Matrices::Isolated(count, form.to_vec()), multiplication }));
        }
        let system = request.system.with_form(form);
        let (trace, n) = (system.learn(primes, work)?, system.variables);
        let Some(staircase) = Staircase::of(&trace, n, work)? else { return Ok(None) };
        let mut rows = Vec::new();
        let product = |m: &Vec<i32>| {
            let product = raised(m, n - 1);
            staircase.places.get(&product).copied().unwrap_or_else(|| {
                rows.push(product);
                staircase.len() + rows.len() - 1
            })
        };
        let products = staircase.monomials.iter().map(product).collect();
        let multiplication = Multiplication { products, dense: rows.len(), coordinates };
        rows.extend([vec![0; n]].into_iter().chain((0..coordinates).map(|j| unit(j, n))));
        let forms = NormalForms::new(&system, (&trace, &staircase), &rows, work.budget())?;
        Ok(Some(Self { matrices: Matrices::Finite(forms.into()), multiplication }))
    }

    fn size(&self) -> usize {
        self.multiplication.products.len()
    }

    /// The rows of the isolated part, in which a random element stands for 1.
    fn isolated_rows(&self, count: &Exact, form: &[i64], budget: &Budget) -> Result<Option<Vec<Residue>>> {
        let size = self.size();
        if size == 0 {
            return Ok(Some(Vec::new()));
        }
        let Some((forms, shifts)) = count.replay_modulo_prime(budget)? else { return Ok(None) };
        let mut weights = vec![Residue::ZERO; shifts.multipliers()];
        weights[1..].iter_mut().zip(form).for_each(|(weight, &a)| *weight = Residue::from_integer(&a.into()));
        let mut rows = shifts.combine(&forms, &weights).transposed().entries().to_vec();
        let mut rng = fastrand::Rng::with_seed(!u64::from(Prime::current().modulus()));
        let element = Matrix::from_fn(1, size, |_, _| Residue::random(&mut rng));
        for multiplier in 0..=self.multiplication.coordinates {
            rows.extend(element.times(&shifts.combine(&forms, &shifts.unit(multiplier)), budget)?.entries());
        }
        Ok(Some(rows))
    }

    /// The images modulo the next primes, for a minimal polynomial of at most this degree.
    fn images(&self, primes: Source, degree: usize, work: &Work) -> Result<Images> {
        let (multiplication, budget) = (&self.multiplication, work.budget());
        match &self.matrices {
            Matrices::Finite(forms) => in_batches(
                primes,
                (None, forms.steps() + PRIMES * multiplication.steps()),
                |batch, budget| {
                    forms.images(batch, |rows| multiplication.image(rows, degree, budget), budget)
                },
                work,
            ),
            Matrices::Isolated(count, form) => {
                let image = || match self.isolated_rows(count, form, budget)? {
                    Some(rows) => multiplication.image(rows, degree, budget),
                    None => Ok(None),
                };
                next_batch(primes)?.into_iter().map(|prime| Ok((prime, prime.enter(image)?))).collect()
            }
        }
    }

    /// None if the random prime does not follow the trace.
    fn sample(
        &self,
        degree: usize,
        primes: &mut Primes,
        random: &mut fastrand::Rng,
        work: &Work,
    ) -> Result<Option<Sample>> {
        let mut first = Some(Primes::random(random).next());
        let mut others = self.images(&mut || first.take().unwrap_or_else(|| primes.next()), degree, work)?;
        let (prime, witness) = others.remove(0);
        Ok(witness.map(|witness| Sample { prime, witness, others }))
    }
}

/// A sample that owes nothing to any earlier prime.
fn fresh_sample(
    request: &Request,
    form: &[i64],
    random: &mut fastrand::Rng,
    work: &Work,
) -> Result<Option<Sample>> {
    let primes = &mut Primes::random(random);
    Ring::new(request, form, primes, work)?
        .map_or(Ok(None), |ring| ring.sample(ring.size(), primes, random, work))
}

/// Each variable alone, from the last, and then ever larger random forms. Small ones keep the numbers short.
fn candidate(number: usize, coordinates: usize) -> Vec<i64> {
    let Some(later) = number.checked_sub(coordinates) else {
        return unit(coordinates - 1 - number, coordinates).into_iter().map(i64::from).collect();
    };
    let (mut rng, range) = (fastrand::Rng::with_seed(later as u64), 1.2f64.powi(later as i32) + 0.5);
    let range = (range as i64).min(GENERIC);
    let mut form: Vec<i64> = (0..coordinates).map(|_| rng.i64(-range..=range)).collect();
    form[coordinates - 1] = form[coordinates - 1].abs().max(1);
    form
}

/// Why an attempt gave nothing.
enum Failure {
    Infinite,
    Unlucky,
}

type Attempt<T> = Result<std::result::Result<T, Failure>>;

/// A form that is as good as a generic one, with its ring and first images.
fn choose_form<'a>(
    request: &Request<'a>,
    primes: &mut Primes,
    random: &mut fastrand::Rng,
    work: &Work,
) -> Attempt<(Vec<i64>, Ring<'a>, Sample)> {
    let (mut generic, mut passed_over) = (None, 0);
    for form in (0..request.coordinates + 2 * MOST_PASSED_OVER).map(|k| candidate(k, request.coordinates)) {
        if passed_over < request.coordinates + MOST_PASSED_OVER && !(request.separates)(&form)? {
            passed_over += 1;
            continue;
        }
        let Some(ring) = Ring::new(request, &form, primes, work)? else { return Ok(Err(Failure::Infinite)) };
        let most = generic.map_or(ring.size(), |[degree, _]: [usize; 2]| degree);
        let Some(sample) = ring.sample(most, primes, random, work)? else { break };
        let degrees = sample.witness.degrees;
        if degrees[1] < ring.size() && generic.is_none() {
            let form: Vec<i64> = (0..request.coordinates).map(|_| random.i64(1..GENERIC)).collect();
            let Some(Sample { witness, .. }) = fresh_sample(request, &form, random, work)? else { break };
            generic = Some(witness.degrees);
        }
        if generic.is_none_or(|generic| degrees[0] >= generic[0] && degrees[1] >= generic[1]) {
            return Ok(Ok((form, ring, sample)));
        }
    }
    Ok(Err(Failure::Unlucky))
}

fn attempt(
    request: &Request,
    mut primes: Primes,
    random: &mut fastrand::Rng,
    work: &Work,
) -> Attempt<Univariate> {
    work.budget().enter("choosing a linear form")?;
    let (form, ring, sample) = match choose_form(request, &mut primes, random, work)? {
        Ok(chosen) => chosen,
        Err(failure) => return Ok(Err(failure)),
    };
    work.budget().enter("lifting the parametrization")?;
    let (degrees, mut first) = (sample.witness.degrees, Some(sample.others));
    let round = || {
        let images = first.take().map_or_else(|| ring.images(&mut || primes.next(), degrees[0], work), Ok)?;
        let lists = |image: Option<Image>| Some(image.filter(|image| image.degrees == degrees)?.lists);
        Ok(images.into_iter().map(|(prime, image)| (prime, lists(image))).collect())
    };
    let Some(lists) = lift(round, work.budget())? else { return Ok(Err(Failure::Unlucky)) };
    work.budget().enter("checking the parametrization")?;
    // Substitution shows that F4 left out no row that matters. Where not all variables are known, a second run does.
    let knows_all = request.coordinates == request.system.variables;
    let witness = match knows_all {
        true => Some((sample.prime, sample.witness)),
        false => fresh_sample(request, &form, random, work)?.map(|fresh| (fresh.prime, fresh.witness)),
    };
    let agrees = witness.is_some_and(|(prime, image)| {
        prime.enter(|| lists.iter().map(|list| list.residues()).eq(image.lists.into_iter().map(Some)))
    });
    let found = Univariate::new(form, lists);
    let holds = agrees
        && (!knows_all || Prime::random(random).enter(|| found.solves_modulo(request.system, work))?);
    Ok(if holds { Ok(found) } else { Err(Failure::Unlucky) })
}

/// The isolated roots. None if there are curves too, and no count that sets them apart.
///
/// The first attempt takes the largest primes, so that it depends on no chance. Its checks, and all later
/// attempts, take random ones.
pub(crate) fn parametrize(
    request: &Request,
    random: &mut fastrand::Rng,
    work: &Work,
) -> Result<Option<Univariate>> {
    for number in 0..ATTEMPTS {
        let primes = if number == 0 { Primes::largest() } else { Primes::random(random) };
        match attempt(request, primes, random, work)? {
            Ok(found) => return Ok(Some(found)),
            Err(Failure::Infinite) if number > 0 => return Ok(None),
            Err(_) => {}
        }
    }
    Err(Error::limit(format!(
        "no parametrization passed its checks in {ATTEMPTS} attempts, which is the limit"
    )))
}
