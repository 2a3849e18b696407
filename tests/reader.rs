//! What the reader makes of plain text: exact values, and refusals that name their cause and place.

use toricsolve::{ErrorKind, System};

const CONICS: &str = "x, y: x^2 + y^2 - 17/4; x*y - 1;";

/// The variables and the exact equations, on one line.
fn read(text: &str) -> String {
    let system = System::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    system.to_string().replacen("variables ", "", 1).replacen('\n', ": ", 1).replace('\n', " ")
}

fn assert_reads(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(read(text), *expected, "{text:?}");
    }
}

/// Each case is a text, the line and column of its fault, and words of the message.
fn assert_refused(cases: &[(&str, (usize, usize), &str)]) {
    for &(text, place, cause) in cases {
        let error = System::parse(text).expect_err(text);
        assert_eq!(error.kind(), ErrorKind::Syntax, "{text:?}: {error}");
        assert!(error.to_string().contains(cause), "{text:?}: {error}");
        assert_eq!(error.location().map(|at| (at.line, at.column)), Some(place), "{text:?}: {error}");
    }
}

#[test]
fn every_layout_gives_the_same_system() {
    for text in [
        "x^2 + y^2 - 4.25; x*y - 1",
        "x^2 + y^2 = 4.25,\nx*y = 1.",
        "x^2\n+ y^2\n- 4.25;\nx*y\n- 1;\n",
        "x^2 + y^2\n- 4.25\nx*y\n- 1",
        "x^2 + y^2\n  -4.25\nx*y - 1",
        "x^2 + y^2\n= 4.25\nx*\ny = 1",
        "x^2 + y^2 \\\n-4.25\nx ... % MATLAB\n y - 1",
        "# circle\n\nx^2 + y^2 -\n    4.25\n\n% hyperbola\nx*y - 1  // last\n",
        "x^2 + y^2 - 4.25 // 1st of two\nx*y - 1 // (2)",
        "x^2 + y^2 - 4.25 // (circle)\nx*y - 1 % 2nd equation",
        "(* a *) x^2 + y^2 - 17//4 /* the radius squared */\n#= b\nc =# x*y - 1",
        "(x**2 + y**2 - 17/4,\n x*y - 1,)",
        "[x^2+y^2-17/4,1*x*y-1]",
        "['x**2 + y**2 - 4.25', \"x*y - 1\"]",
        "[Eq(x**2 + y**2, 4.25), Eq(x*y, 1)]",
        "x^2 + y^2 == 4.25 && x y == 1",
        "x^{2} + y^{2} = 4.25, and x y = 1",
        "F = [x^2 + y^2 - 4.25\n     x*y - 1];",
        "f = x^2 + y^2 - 4.25\ng = x*y - 1",
        "f(x, y) = x^2 + y^2 - 4.25 = 0\ng(x, y) = x*y - 1 = 0",
        "System:\neq1 := x^2 + y^2 = 4.25;\neq2 := x*y = 1;",
        "@var x y\nf1 = x^2 + y^2 - 4.25\nf2 = x*y - 1",
        "variables: x, y;\nx^2 + y^2 - 4.25\nx*y - 1",
        "\u{feff}𝑥²\u{a0}+ 𝑦² – 4.25 ＝ 0\u{2028}𝑥 × 𝑦\u{200b} − 1 = 0\u{1a}",
    ] {
        assert_eq!(read(text), CONICS, "{text:?}");
    }
}

#[test]
fn a_leading_sign_can_start_an_equation() {
    for text in ["x + y - 1\n-x + y", "x + y - 1\n- x + y", "x + y - 1\n  -x + y", "x + y = 1\n  - x + y = 0"]
    {
        assert_eq!(read(text), "x, y: x + y - 1; -x + y;", "{text:?}");
    }
}

#[test]
fn a_declared_name_can_start_with_an_underscore() {
    assert_eq!(read("variables _x, y\nlet _k = 2\n_x - _k; y"), "_x, y: _x - 2; y;");
    assert!(System::parse("x _1 - 2").is_err());
}

#[test]
fn operators_bind_as_in_mathematics() {
    assert_reads(&[
        ("-x^2 - -2^2", "x: -x^2 + 4;"),
        ("x^1/2 - 1/2/4", "x: 1/2*x - 1/8;"),
        ("x^-2*y + 3/(2x y^2); y", "x, y: x^(-2)*y + 3/2*x^(-1)*y^(-2); y;"),
        // Expanded, this would lose its pole at y = 0.
        ("3/(2x y^-1); y", "x, y: 3/(2*x*y^(-1)); y;"),
        ("2x(y + 1) = 2(x + 1); y", "x, y: 2*x*y - 2; y;"),
        ("(x + 1)(x - 2)^2", "x: x^3 - 3*x^2 + 4;"),
        ("1/2 x - x^2y; y", "x, y: 1/2*x - x^2*y; y;"),
        ("x / 1 // 3 - (1 // 4) * 2", "x: 3*x - 1/2;"),
        ("x.^2.*y - 1./y; y", "x, y: x^2*y - y^(-1); y;"),
        ("x⁻¹² + 1.5×10⁻³", "x: x^(-12) + 3/2000;"),
        ("[x + 1]*{x - 1}", "x: x^2 - 1;"),
        ("y = x^2", "x, y: y - x^2;"),
    ]);
}

#[test]
fn numbers_are_exact() {
    assert_reads(&[
        ("0.1x + .2x - 0.3x + 1_000", "x: 1000;"),
        ("1.5D+00*x - 2.5*^-2 + 1.e2*x^2.0", "x: 3/2*x - 1/40 + 100*x^2;"),
        ("x - 1.25e-20", "x: x - 1/80000000000000000000;"),
        ("x - 0.500000000000000000000000", "x: x - 1/2;"),
        ("x + 9223372036854775807 + 1", "x: x + 9223372036854775808;"),
        ("x - (-9223372036854775807 - 1)", "x: x + 9223372036854775808;"),
        ("(1 + 2j)*x + 3im - i*I + 2*%i", "x: (1 + 2*I)*x + (1 + 5*I);"),
        ("x/(1 + I) + I^3", "x: (1/2 - 1/2*I)*x - I;"),
        ("√4 x - 8^(2/3) + Sqrt[-9]*x^2 + (9/4)^-0.5*x^3", "x: 2*x - 4 + 3*I*x^2 + 2/3*x^3;"),
    ]);
}

#[test]
fn irrational_constants_cancel() {
    assert_reads(&[
        ("sqrt(2)*sqrt(2)*x - 2*x + 1", "x: 1;"),
        ("(np.sqrt(6) - √2 √3)*x + math.pi/π", "x: 1;"),
        ("(x - sqrt(2))*(x + 2^(1/2))", "x: x^2 - 2;"),
        ("((1 + I)/sqrt(2))^2*x + cbrt(5)^3", "x: I*x + 5;"),
    ]);
}

#[test]
fn what_cancels_keeps_its_place() {
    assert_reads(&[("x - x; y + 0*z", "x, y, z: 0; y;"), ("1 + y + x + 2*y; x", "x, y: 1 + 3*y + x; x;")]);
}

#[test]
fn variables_are_in_declared_or_natural_order() {
    assert_reads(&[
        ("x10; x2; x1; a", "a, x1, x2, x10: x10; x2; x1; a;"),
        ("x(10) + x(9); x(9)", "x(9), x(10): x(10) + x(9); x(9);"),
        ("a[1, 2] + a[1,2]; x₁ + x1; b_{1} + b_1", "a[1,2], b_1, x1: 2*a[1,2]; 2*x1; 2*b_1;"),
        ("variables y, x, xy\nxy - x", "y, x, xy: xy - x;"),
        ("variables I, pi, j\nI*pi + 2j + 3i", "I, pi, j: I*pi + 2*j + 3*i;"),
        ("variables x, function\nx - function", "x, function: x - function;"),
    ]);
}

#[test]
fn variables_can_be_renamed() {
    let system = || System::parse("x^2 - y; y - I").unwrap();
    let renamed = system().with_variables(&["I", "a[1, 2]"]).unwrap();
    assert_eq!(renamed.to_string(), "variables I, a[1,2]\nI^2 - a[1,2];\na[1,2] - i;");
    for names in
        [&["a"][..], &["a", "a"], &["x1", "x₁"], &["a", "b c"], &["a", ""], &["a", "2"], &["a", "sqrt"]]
    {
        assert_eq!(system().with_variables(names).unwrap_err().kind(), ErrorKind::Argument, "{names:?}");
    }
}

#[test]
fn ambiguous_text_is_refused() {
    assert_refused(&[
        ("Two conics\nx - 1", (1, 1), "title"),
        ("Katsura-3\nx - 1", (1, 1), "title"),
        ("cyclic3\nx - 1", (1, 1), "title"),
        ("Solve x^2 = 2", (1, 1), "title"),
        ("x, y\nx - 1\ny - 1", (1, 1), "`variables`"),
        ("x - 4,25", (1, 6), "decimal comma"),
        ("(x - 4,25)*x", (1, 7), "decimal comma"),
        ("(x - 4,25)", (1, 7), "decimal comma"),
        ("[x - 4,25*y, y - 1]", (1, 7), "decimal comma"),
        ("[x - 0,5*y]", (1, 7), "decimal comma"),
        ("1 000*x - 1", (1, 3), "two numbers"),
        ("x + y\nxy - 1", (2, 1), "x*y"),
        ("x1x2 - 1; x1 - x2; x1 - 2", (1, 1), "x1*x2"),
        ("x2 + x - 1", (1, 1), "x^2"),
        ("x_1 + x1", (1, 1), "spell them alike"),
        ("1.5x10^3 - x", (1, 4), "power of ten"),
        ("x - E", (1, 5), "Euler"),
        ("x - S(1)/3", (1, 5), "call"),
        ("1/2x - 1", (1, 4), "fraction bar"),
        ("x^2^3", (1, 4), "power of a power"),
        ("x(2) - 1; x - 2", (1, 1), "indexed"),
        ("2e-1 + 2x; e - 1", (1, 2), "power of ten"),
        ("1.5d-1 + x", (1, 1), "exponent"),
        ("S^2 + I^2 - 4.25\nS*I - 1", (1, 7), "imaginary unit"),
        ("x - 2j; j - 1", (1, 6), "imaginary unit"),
        ("u = x^2 + y\nv = x*y - 1", (1, 1), "name of a polynomial"),
        ("r := 2\nx - r", (1, 1), "definition"),
        ("x + y = 3   (1)\nx - y = 1   (2)", (1, 13), "number of the equation"),
        ("1. x + y = 3\n2. x - y = 1", (2, 1), "number of the equation"),
        ("x^2 + y^2\n-4.25\nx*y - 1", (2, 1), "starts with a sign"),
        ("x + y - 3\nx - y;", (1, 10), "factor or a new equation"),
        ("x + y - 3\tx - y", (1, 11), "next equation"),
        ("[x+y-3 x*y-1]", (1, 8), "next equation"),
        ("x % 2", (1, 3), "comment"),
        ("5%*x - 1", (1, 2), "comment"),
        ("x - 1 // x", (1, 7), "comment"),
        ("x - 1  // 2", (1, 8), "comment"),
        ("x - 3 // 1\ny - 1 // 2", (1, 7), "comment"),
        ("x - 4 -- note", (1, 7), "comment"),
        ("xÂ² - 1", (1, 1), "encoding"),
    ]);
}

#[test]
fn pasted_calls_and_labels_give_their_equations() {
    for text in [
        "eqs = [\n x^2 + y^2 - 4.25,\n x*y - 1\n]",
        "solve([x^2 + y^2 - 4.25, x*y - 1], x, y)",
        "NSolve[{x^2 + y^2 == 4.25, x y == 1}, {x, y}]",
        "@polyvar x y\nx^2 + y^2 ~ 4.25\nx*y ~ 1",
        "e1: x^2 + y^2 = 4.25$\ne2: x*y = 1$\nsolve([e1, e2], [x, y]);",
        "let r = 4.25\nx^2 + y^2 = r; x*y = 1",
    ] {
        assert_eq!(read(text), CONICS, "{text:?}");
    }
    assert_reads(&[
        ("k = 2\neq1 = x^2 - k", "k, x: k - 2; x^2 - k;"),
        ("solve([p - 1, q - 2], q, p)", "q, p: p - 1; q - 2;"),
        ("@var w[1:2]\nw[2] - 1; w[1]", "w[1], w[2]: w[2] - 1; w[1];"),
        ("H*A = HA; HA = 2; H = 1", "A, H, HA: A*H - HA; HA - 2; H - 1;"),
    ]);
    let words = System::parse("sin + abs = 3; let - parameters = 1; sin*let = 2; abs = 1").unwrap();
    assert_eq!(words.variables(), ["abs", "let", "parameters", "sin"]);
}

#[test]
fn faults_name_their_cause() {
    assert_refused(&[
        ("", (1, 1), "no equations"),
        ("1 = 2", (1, 5), "no variables"),
        ("x\r\n(x*y - 1\r\ny", (2, 1), "no `)`"),
        ("x\r(x*y]", (2, 1), "no `)`"),
        ("x + 1)", (1, 6), "closes no bracket"),
        ("x +\n", (1, 4), "ends"),
        ("x = y = 1", (1, 7), "one `=`"),
        ("x != 0", (1, 7), "no equations"),
        ("x - 1\ny + $", (2, 5), "$"),
        ("foo(x) - 1; x", (1, 1), "not a known function"),
        ("Gamma[x] - 1", (1, 1), "not a known function"),
        ("x - Rational(1, 3)", (1, 5), "1/3"),
        ("NaN*x", (1, 1), "NaN"),
        ("xⁿ", (1, 2), "U+207F"),
        ("x - (-8)^(1/3)", (1, 9), "several values"),
        ("x/(sqrt(2)^2 - 2)", (1, 2), "zero"),
        ("x /* y", (1, 3), "never closed"),
        ("variables x, x", (1, 14), "twice"),
        ("variables x, y\nxy", (2, 1), "x*y"),
        ("x - 1\nvariables x", (2, 1), "before the first equation"),
    ]);
}

#[test]
fn the_excerpt_is_short_and_safe_to_print() {
    let excerpt = |text: &str| System::parse(text).unwrap_err().location().unwrap().excerpt.clone();
    assert_eq!(excerpt("x\n\t変 + \u{1b}[2J"), " 変 + \u{fffd}[2J\n      ^");
    let sum = "x + ".repeat(1000);
    let ten = "x + ".repeat(10);
    assert_eq!(
        excerpt(&format!("{sum}$ + {sum}")),
        format!("...{ten}${}...\n{}^", &ten[1..], " ".repeat(43))
    );
}
