//! Large input is read, and input past a limit is refused, both on a small stack.

use toricsolve::{ErrorKind, Result, System};

fn parse(text: &str) -> Result<System> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(128 << 10);
        thread.spawn_scoped(scope, || System::parse(text)).unwrap().join().unwrap()
    })
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "(".repeat(depth), " - 1)".repeat(depth))
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn large_input_is_read() {
    assert_eq!(parse(&nested(4990)).unwrap().to_string(), "variables x\nx - 4990;");
    let sum = joined(100_000, " + ", |k| format!("sqrt(2)*x^{}*y^{}", k % 1000, k / 1000));
    assert_eq!(parse(&sum).unwrap().term_counts(), [100_000]);
    assert_eq!(parse("(x + y + z + 1)^20").unwrap().term_counts(), [1771]);
    assert_eq!(parse(&joined(1000, "\n", |k| format!("x{k} - 1"))).unwrap().variables().len(), 1000);
    let extreme = parse("9e9999*x^1000000 - 1e-9999*x^-1000000").unwrap();
    assert_eq!(parse(&extreme.to_string()).unwrap().to_string(), extreme.to_string());
}

#[test]
fn input_past_a_limit_is_refused() {
    let doubling = joined(40, "", |k| format!("s{} = s{k}*s{k};", k + 1));
    let wide = joined(1000, " + ", |k| format!("x{k}"));
    for text in [
        "x^1000001".to_owned(),
        "x^1e30".to_owned(),
        "x⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹".to_owned(),
        "(x^1000)^1001".to_owned(),
        "x^1000000*x".to_owned(),
        "1e999999999*x".to_owned(),
        "1e-99999999999999999999*x".to_owned(),
        "10^10000*x".to_owned(),
        format!("{}x{}", "sqrt(1 + ".repeat(21), ")".repeat(21)),
        format!("{}x{}", "1/(1 + ".repeat(1000), ")".repeat(1000)),
        "(a + b + c + d + 1)^500".to_owned(),
        "(x + 1)^1000000".to_owned(),
        format!("x - {}", "7".repeat(10_001)),
        format!("{}x", "-".repeat(100_000)),
        format!("{} - 1", "x".repeat(256)),
        format!("{wide} + y"),
        format!("({wide})*({})", joined(51, " + ", |k| format!("x0^{}", 2 * k))),
        format!("variable_group x; function f; s0 = 3*x; {doubling} f = s40;"),
        nested(200_000),
        " ".repeat(System::MAX_INPUT_BYTES + 1),
    ] {
        let start: String = text.chars().take(40).collect();
        let error = parse(&text).map(drop).expect_err(&start);
        assert_eq!(error.kind(), ErrorKind::Limit, "{start}: {error}");
        assert!(error.to_string().contains("limit"), "{start}: {error}");
    }
}
