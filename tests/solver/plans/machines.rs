//! Rows near a special geometry, along a trajectory, and from rounded data all stay with the plan.

use fastrand::Rng;
use toricsolve::{Complex64, Filter, Method, Options, Status};

use super::families::{assert_agree, compare, is_fast, planned};
use crate::support::*;

fn complex(values: &[f64]) -> Vec<Complex64> {
    values.iter().map(Complex64::from).collect()
}

/// Two of its nine roots are near 5e7, where the leading terms cancel.
#[test]
fn far_roots_get_long_floats() {
    let text = "parameters w
        3*u1^3/4 + 3*u1^2*u3/4 + 3*u1*u3^2/2 + 3*u1*v1^2/4 + 3*u1*v1*v3/2 + 3*u1*v3^2/2 - u1*w^2 + u1 - 3*u3*v1^2/4 + v1*w/20 - 3/10
        3*u1^2*v1/4 + 3*u1^2*v3/4 - 3*u1*u3*v1/2 - u1*w/20 + 3*u3^2*v1/2 + 3*v1^3/4 - 3*v1^2*v3/4 + 3*v1*v3^2/2 - v1*w^2 + v1
        u1^3/4 + 3*u1^2*u3/2 - 3*u1*v1^2/4 + 3*u3^3/4 + 3*u3*v1^2/2 + 3*u3*v3^2/4 - 9*u3*w^2 + u3 + 3*v3*w/20
        3*u1^2*v1/4 + 3*u1^2*v3/2 + 3*u3^2*v3/4 - 3*u3*w/20 - v1^3/4 + 3*v1^2*v3/2 + 3*v3^3/4 - 9*v3*w^2 + v3";
    let (family, plan) = planned(text, &Options::default());
    for w in complex(&[1.5186372745490981, 1.504]) {
        let (answer, system) = (plan.solve(&[w]).unwrap(), family.at(&[w]).unwrap());
        assert!(is_fast(&answer) && answer.status() == Status::Complete, "{answer:?}");
        assert_eq!(
            (answer.roots().len(), answer.roots().iter().filter(|root| root.is_real()).count()),
            (9, 3)
        );
        assert!(points(&answer).iter().all(|point| residual(&system, point) < 1e-14));
    }
}

/// Two spheres meet in a plane. These miss that by 1e-20, which brings eight roots in from infinity.
#[test]
fn roots_from_a_tiny_defect_do_not_stop_the_paths() {
    let text = "parameters a, b
        x^2 + y^2 + z^2 + w^2 = 1
        x^2 + (1 + 1e-20)*y^2 + (1 - 3e-20)*z^2 + w^2 + x = a
        z*w + x + y = b
        y^2 + 2*z^2 + 5*w^2 + 3*x*y = 2";
    let rows = complex(&[1.2, 0.3, 1.21, 0.31, -3.0, 4.0]);
    for filter in [Filter::All, Filter::Real] {
        let options = with(|options| options.filter = filter);
        assert_eq!(compare(text, &options, &rows), 3);
    }
    let answer = planned(text, &Options::default()).1.solve(&rows[..2]).unwrap();
    assert!(answer.method().contains("homotopy"), "{}", answer.method());
    assert_eq!(points(&answer).iter().filter(|point| point.iter().any(|x| x.norm() > 1e18)).count(), 8);
}

#[test]
fn rates_over_six_orders_of_magnitude_are_ordinary_rows() {
    let text = "parameters k1, k2, k3, k4, k5, k6
        k1*a*e = k2*c; k3*b*f = k4*d; k5*c = k6*d*(1 + b)
        a + b + c + d = 1; e + c = 1/3; f + d = 1/7";
    let mut rng = Rng::with_seed(1);
    let rows: Vec<Complex64> = (0..6 * 16).map(|_| 10f64.powf(6.0 * rng.f64() - 3.0).into()).collect();
    assert_eq!(compare(text, &Options::default(), &rows), 16);
}

/// The trajectory passes folds, where a path from a real neighbour must leave the real line.
#[test]
fn the_order_of_the_rows_changes_no_answer() {
    let text = "parameters a, b\nx^2 + a*y^2 + x = 2\nx*y + y^2 + y = b";
    let options = with(|options| (options.method, options.threads) = (Method::Paths, Some(1)));
    let rows: Vec<[Complex64; 2]> =
        (0..40).map(|k| [2.0.into(), (f64::from(k) / 8.0 - 2.03).into()]).collect();
    let in_order = planned(text, &options).1.solve_batch(&rows.concat()).unwrap();
    let (plan, mut order) = (planned(text, &options).1, Vec::from_iter(0..rows.len()));
    Rng::with_seed(2).shuffle(&mut order);
    for k in order {
        let answer = plan.solve(&rows[k]).unwrap();
        assert!(is_fast(&answer) && is_fast(&in_order[k]));
        assert_agree(&answer, &in_order[k], "shuffled");
        assert!(points(&answer).iter().zip(points(&in_order[k])).all(|(a, b)| is_close(a, &b, 4e-16)));
    }
    let real = |k: usize| in_order[k].roots().iter().filter(|root| root.is_real()).count();
    assert!((1..rows.len()).any(|k| real(k) != real(k - 1)));
}

/// A rounded rotation is none, so the arm reaches no such pose exactly.
#[test]
fn a_rounded_pose_needs_a_noise_and_gets_the_hint() {
    let text = "parameters c, s, px, py
        variables q1, q2, q3
        cos(q1 + q2 + q3) = c; sin(q1 + q2 + q3) = s
        2*cos(q1) + cos(q1 + q2) + c/2 = px; 2*sin(q1) + sin(q1 + q2) + s/2 = py";
    let joints = [0.4f64, 1.1, -0.7];
    let ((s, c), elbow) = (joints.iter().sum::<f64>().sin_cos(), joints[0] + joints[1]);
    let pose =
        [c, s, 2.0 * joints[0].cos() + elbow.cos() + c / 2.0, 2.0 * joints[0].sin() + elbow.sin() + s / 2.0];
    for (row, noise) in [(pose, 1e-13), (pose.map(|x| f64::from(x as f32)), 1e-7)] {
        let exact = planned(text, &Options::default()).1.solve(&complex(&row)).unwrap();
        assert_eq!((exact.status(), exact.roots().len()), (Status::Complete, 0));
        assert!(exact.hint().unwrap().ends_with(&format!("`noise` = {noise:e}")), "{:?}", exact.hint());
        let near =
            planned(text, &with(|options| options.noise = Some(noise))).1.solve(&complex(&row)).unwrap();
        assert!(is_fast(&near) && near.roots().len() == 2, "{near:?}");
        assert!(points(&near).iter().any(|point| is_close(point, &complex(&joints), 100.0 * noise)));
    }
}

/// The difference of two large readings is far less sure than either.
#[test]
fn noise_is_that_of_the_values() {
    let text = "parameters a, b, c\nx = a - b\nx^2 = c";
    let options = with(|options| options.noise = Some(1e-6));
    let rows = complex(&[100.5001, 100.0, 0.25, 100.52, 100.0, 0.25]);
    compare(text, &options, &rows);
    let answers = planned(text, &options).1.solve_batch(&rows).unwrap();
    let counts: Vec<_> = answers.iter().map(|answer| (answer.status(), answer.roots().len())).collect();
    assert_eq!(counts, [(Status::Complete, 1), (Status::Complete, 0)]);

    let (family, plan) = planned("parameters a, b\nx = a - b", &options);
    for answer in [plan.solve(&rows[..2]), toricsolve::solve(&family.at(&rows[..2]).unwrap(), &options)] {
        let error = answer.unwrap().roots()[0].error();
        assert!((2e-4..1e-3).contains(&error), "{error}");
    }
}

#[test]
fn a_family_that_is_not_algebraic_goes_to_the_whole_solver() {
    let (_, plan) = planned("parameters a\nexp(x) = a*x; -5 < x < 5", &Options::default());
    let answers = plan.solve_batch(&complex(&[3.0, 2.0, -1.0])).unwrap();
    let counts: Vec<_> = answers.iter().map(|answer| (answer.status(), answer.roots().len())).collect();
    assert_eq!(counts, [2, 0, 1].map(|count| (Status::Complete, count)));
    assert!((points(&answers[2])[0][0].re + 0.567_143_290_409_783_8).abs() < 1e-14);
}
