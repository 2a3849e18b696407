//! The default back end. faer chooses its vector instructions at run time.

use std::mem::MaybeUninit;

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::svd::{self, ComputeSvdVectors};
use faer::linalg::{householder, lu, matmul, qr, triangular_solve};
use faer::prelude::ReborrowMut;
use faer::{Accum, Auto, ColMut, Conj, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;

use super::{Eigen, Matrix, Native};

pub(crate) const NAME: &str = "faer";

pub(crate) trait Element: faer::traits::ComplexField + Copy {
    fn eigen(a: &mut Matrix<Self>, result: &mut Eigen<Self>) -> bool;
}

fn view<T: Copy>(a: &Matrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(a.entries(), a.rows(), a.columns())
}

fn view_mut<T: Copy>(a: &mut Matrix<T>) -> MatMut<'_, T> {
    let (rows, columns) = (a.rows(), a.columns());
    MatMut::from_column_major_slice_mut(a.entries_mut(), rows, columns)
}

/// The pool ends with the call. A lasting one would have no threads in the child of a `fork`, and hang.
fn with_threads(threads: usize, work: impl FnOnce(Par) + Send) {
    let mut work = Some(work);
    let mut run = |par| work.take().map(|work| work(par));
    if threads > 1 {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build_scoped(|thread| thread.run(), |pool| pool.install(|| run(Par::rayon(threads)))).ok();
    }
    run(Par::Seq);
}

/// The smallest product for which faer maps the workspace of this thread.
pub(super) fn map_workspace() {
    let a = Matrix::<f64>::zeros(17, 17);
    multiply(&mut a.clone(), &a, &a, 1);
}

/// faer drops the failure of its QR iteration, and returns values that it never computed. So their sum
/// and the sum of their squares are held to the traces of the matrix and of its square.
fn are_eigenvalues<T: Native>(values: &[Complex64], a: &Matrix<T>) -> bool {
    /// Relative to the norm. Rounding moves the traces by a small multiple of 1e-16, whatever the spectrum.
    const TRACE_TOLERANCE: f64 = 1e-9;
    let scale = a.largest().max(f64::MIN_POSITIVE).recip();
    let entry = |i, j| Complex64::new(a[(i, j)].re(), a[(i, j)].im()) * scale;
    let (mut sum, mut squares, mut norm_squared) = (Complex64::ZERO, Complex64::ZERO, 0.0);
    for (j, value) in values.iter().map(|value| value * scale).enumerate() {
        sum += entry(j, j) - value;
        squares -= value * value;
        for i in 0..values.len() {
            squares += entry(i, j) * entry(j, i);
            norm_squared += entry(i, j).norm_sqr();
        }
    }
    let allowed = TRACE_TOLERANCE * TRACE_TOLERANCE * norm_squared;
    sum.norm_sqr() <= allowed && squares.norm_sqr() <= allowed * norm_squared
}

/// Small problems take their scratch space from the stack, so that a planned solve allocates nothing.
fn with_scratch<R>(need: StackReq, work: impl FnOnce(&mut MemStack) -> R) -> R {
    const ON_STACK: usize = 48 << 10;
    if need.unaligned_bytes_required() <= ON_STACK {
        work(MemStack::new(&mut [MaybeUninit::uninit(); ON_STACK]))
    } else {
        work(MemStack::new(&mut MemBuffer::new(need)))
    }
}

/// faer's own settings spend most of the time of a middling real matrix on large deflation windows. These are a
/// third faster at size 230, and as fast at 400.
fn eigen_settings<T: Element>(size: usize) -> evd::EvdParams {
    extern "C" fn shifts(_: usize, _: usize) -> usize {
        12
    }
    extern "C" fn window(_: usize, _: usize) -> usize {
        18
    }
    let mut settings: evd::EvdParams = Auto::<T>::auto();
    if T::IS_REAL && (150..400).contains(&size) {
        let schur = &mut settings.schur;
        (schur.recommended_shift_count, schur.recommended_deflation_window) = (shifts, window);
        schur.blocking_threshold = 30;
    }
    settings
}

/// On one thread: at these sizes a second one slows faer's eigenvalues down.
fn eigen_scratch<T: Element>(size: usize) -> StackReq {
    evd::evd_scratch::<T>(
        size,
        ComputeEigenvectors::No,
        ComputeEigenvectors::Yes,
        Par::Seq,
        eigen_settings::<T>(size).into(),
    )
}

impl Element for f64 {
    fn eigen(a: &mut Matrix<Self>, result: &mut Eigen<Self>) -> bool {
        let size = a.rows();
        result.scratch.resize(2 * size, 0.0);
        let (re, im) = result.scratch.split_at_mut(size);
        let outcome = with_scratch(eigen_scratch::<Self>(size), |stack| {
            let (re, im) =
                (ColMut::from_slice_mut(re).as_diagonal_mut(), ColMut::from_slice_mut(im).as_diagonal_mut());
            evd::evd_real(
                view(a),
                re,
                im,
                None,
                Some(view_mut(&mut result.vectors)),
                Par::Seq,
                stack,
                eigen_settings::<Self>(size).into(),
            )
        });
        for (k, value) in result.values.iter_mut().enumerate() {
            *value = Complex64::new(re[k], im[k]);
        }
        outcome.is_ok() && are_eigenvalues(&result.values, a)
    }
}

impl Element for Complex64 {
    fn eigen(a: &mut Matrix<Self>, result: &mut Eigen<Self>) -> bool {
        with_scratch(eigen_scratch::<Self>(a.rows()), |stack| {
            let values = ColMut::from_slice_mut(&mut result.values).as_diagonal_mut();
            evd::evd_cplx(
                view(a),
                values,
                None,
                Some(view_mut(&mut result.vectors)),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok()
        }) && are_eigenvalues(&result.values, a)
    }
}

pub(super) fn multiply<T: Native>(product: &mut Matrix<T>, a: &Matrix<T>, b: &Matrix<T>, threads: usize) {
    with_threads(threads, |par| {
        matmul::matmul(view_mut(product), Accum::Replace, view(a), view(b), T::ONE, par)
    });
}

pub(super) fn factor<T: Native>(a: &mut Matrix<T>, order: &mut [usize], threads: usize) {
    use lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
    with_threads(threads, |par| {
        let need = lu_in_place_scratch::<usize, T>(a.rows(), a.columns(), par, Default::default());
        with_scratch(need.and(StackReq::new::<usize>(a.rows())), |stack| {
            let (mut inverse_order, stack) = stack.make_with(a.rows(), |_| 0);
            lu_in_place(view_mut(a), order, &mut inverse_order, par, stack, Default::default());
        });
    });
}

pub(super) fn divide_by_lower<T: Native>(factors: &mut Matrix<T>, threads: usize) {
    let rank = factors.columns();
    let (top, bottom) = view_mut(factors).split_at_row_mut(rank);
    with_threads(threads, |par| {
        triangular_solve::solve_unit_upper_triangular_in_place(top.transpose(), bottom.transpose_mut(), par);
    });
}

pub(super) fn substitute<T: Native>(factors: &Matrix<T>, rhs: &mut Matrix<T>, threads: usize) {
    let (top, mut rhs) = (view(factors).subrows(0, factors.columns()), view_mut(rhs));
    with_threads(threads, |par| {
        triangular_solve::solve_unit_lower_triangular_in_place(top, rhs.rb_mut(), par);
        triangular_solve::solve_upper_triangular_in_place(top, rhs, par);
    });
}

/// faer's Schur form is private, so this stops at the Hessenberg form.
pub(super) fn hessenberg(a: &mut Matrix<Complex64>) -> Matrix<Complex64> {
    let size = a.rows();
    let mut q = Matrix::identity(size);
    if size < 3 {
        return q;
    }
    let block = qr::no_pivoting::factor::recommended_block_size::<Complex64>(size - 1, size - 1);
    let mut reflectors = Mat::zeros(block, size - 1);
    let reduce =
        evd::hessenberg::hessenberg_in_place_scratch::<Complex64>(size, block, Par::Seq, Default::default());
    let apply = householder::apply_block_householder_sequence_on_the_right_in_place_scratch::<Complex64>(
        size - 1,
        block,
        size - 1,
    );
    with_scratch(reduce.or(apply), |stack| {
        evd::hessenberg::hessenberg_in_place(
            view_mut(a),
            reflectors.as_mut(),
            Par::Seq,
            stack,
            Default::default(),
        );
        householder::apply_block_householder_sequence_on_the_right_in_place_with_conj(
            view(a).submatrix(1, 0, size - 1, size - 1),
            reflectors.as_ref(),
            Conj::No,
            view_mut(&mut q).submatrix_mut(1, 1, size - 1, size - 1),
            Par::Seq,
            stack,
        );
    });
    for j in 0..size - 2 {
        a.column_mut(j)[j + 2..].fill(Complex64::default());
    }
    q
}

pub(super) fn singular<T: Native>(a: &Matrix<T>) -> Option<(Matrix<T>, Vec<f64>)> {
    let (rows, columns) = (a.rows(), a.columns());
    let (mut left, mut values) = (Matrix::zeros(rows, rows), Diag::<T>::zeros(rows.min(columns)));
    let need = svd::svd_scratch::<T>(
        rows,
        columns,
        ComputeSvdVectors::Full,
        ComputeSvdVectors::No,
        Par::Seq,
        Default::default(),
    );
    with_scratch(need, |stack| {
        svd::svd(
            view(a),
            values.as_mut(),
            Some(view_mut(&mut left)),
            None,
            Par::Seq,
            stack,
            Default::default(),
        )
    })
    .ok()?;
    Some((left, values.column_vector().iter().map(|&value| value.size()).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_were_never_computed_are_no_eigenvalues() {
        // A cyclic shift has the cube roots of 1 as eigenvalues, and zeros on its diagonal.
        let shift = Matrix::from_fn(3, 3, |i, j| if i == (j + 1) % 3 { 1e200 } else { 0.0 });
        let mut values =
            [0.0, 1.0, 2.0].map(|k| Complex64::from_polar(1e200, k * std::f64::consts::TAU / 3.0));
        assert!(are_eigenvalues(&values, &shift));
        for wrong in [0.0, f64::NAN] {
            values[0] = wrong.into();
            assert!(!are_eigenvalues(&values, &shift));
        }
        assert!(are_eigenvalues(&[Complex64::ZERO; 2], &Matrix::<f64>::zeros(2, 2)));
    }
}
