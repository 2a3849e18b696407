// Stability, derivatives, ranges, optima, components, exact values and counts.
#include <toricsolve.hpp>

#include "../c/check.h"

using namespace toric;

static void dynamics() {
    const auto family = Family::parse("parameters a\n x' = a + x - x^3");
    Options options;
    options.filter = Filter::real;
    options.derivatives = options.branches = true;
    const Plan plan(family, options);
    const auto rows = plan.solve_batch({0, 1});
    const Root& low = rows[0][0];
    CHECK(low.stability == Stability::stable && rows[0][1].stability == Stability::unstable && rows[1][0].branch == 3);
    CHECK(std::abs(low.eigenvalues->at(0) + 2.0) < 1e-12 && std::abs(low.derivatives.at(0).at(0) - 0.5) < 1e-12);
    CHECK(rows[0].has_rates() && rows[0].parameters() == family.all_parameters());

    Stability signs[3];
    Complex eigenvalues[3];
    Batch batch{1, 3};
    batch.stabilities = signs;
    batch.eigenvalues = eigenvalues;
    plan.solve_batch_into({0}, batch);
    CHECK(signs[2] == Stability::stable && std::abs(eigenvalues[1] - 1.0) < 1e-12);

    const Diagram diagram = range(family, "a", -1, 1);
    CHECK(diagram.status == Status::complete && diagram.events.at(1).kind == "fold" && diagram.intervals.at(1).stable == 2u);
    CHECK(std::abs(diagram.events[0].points.at(0).at(0) - 1 / std::sqrt(3)) < 1e-15);
    CHECK(solve(System::parse("maximize x + y; x^2 + y^2 <= 2")).optimum() == 2.0);
}

static void algebra() {
    Options options;
    options.components = true;
    const Component hyperbola = solve(System::parse("(x*y - 1)^2"), options).components().value().at(0);
    CHECK(hyperbola.multiplicity() == 2 && hyperbola.witness().size() == 2 && hyperbola.slice().at(0).size() == 3);
    CHECK(hyperbola.contains(hyperbola.sample(2).at(1)) && !hyperbola.contains({2, 1}));

    options.exact = Exact::full;
    const auto exact = solve(System::parse("x^2 = 2"), options);
    CHECK(exact[1].exact.at(0).text == "sqrt(2)" && exact.minimal_polynomials()->at(0) == Polynomial({"-2", "0", "1"}));
    CHECK(exact.parametrization()->polynomial.size() == 3 && !solve(System::parse("x = 1")).parametrization());
    CHECK(count(System::parse("(x^2 - 2)^3")).with_multiplicity == 6u);

    Options real;
    real.filter = Filter::real;
    CHECK(solve(System::parse("x^2 + y^2"), real).real_set());
    real.method = Method::boxes;
    CHECK(solve(System::parse("x = cos(x)"), real).evidence() == Evidence::exclusion);
    real.method = Method::monodromy;
    CHECK(solve(System::parse(CONICS), real).size() == 4);
}

int main() {
    dynamics();
    algebra();
}
