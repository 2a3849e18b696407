// Families and batches, and what an answer says beyond its points.
#include <toricsolve.hpp>

#include "../c/check.h"

using toric::Family;
using toric::System;

static void families() {
    const auto family = Family::parse("parameters a, b\na*x^2 + x = b");
    CHECK(family.parameters() == std::vector<std::string>({"a", "b"}) && family.variables().size() == 1);
    CHECK(toric::solve(family.at({2, 1})).size() == 2 && toric::solve(family.at_text({"-1/4", "1"})).size() == 1);
    CHECK(Family::parse("2\n a - 1;\n b - 2;\n", toric::Format::detect, {"b", "a"}).system() ==
          System::parse("a - 1; b - 2").with_variable_order({"b", "a"}));
    CHECK(!System::parse("sqrt(x) = 2").is_polynomial() && System::parse("sqrt(x) = 2").term_counts().empty());

    const toric::Plan plan(family.with_value("b", "1"));
    CHECK(plan.most_roots() == 2 && plan.solve({2}).size() == 2 && plan.solve_text({"-1/4"})[0].multiplicity == 2);
    toric::Complex points[4];
    std::size_t counts[2];
    toric::Status statuses[2];
    plan.solve_batch_into({2, 0}, {2, 2, points, counts, statuses});
    CHECK(counts[1] == 1 && points[2] == 1.0 && std::isnan(points[3].real()) && statuses[1] == toric::Status::complete);
}

static void answers() {
    toric::Options options;
    options.certify = true;
    options.digits = 30;
    options.candidates = {{1.41421356}};
    options.count = toric::Count::full;
    const auto solution = toric::solve(System::parse("x^2 = 2"), options);
    CHECK(solution.proved() && solution.missing() == 0u && !solution.dimension() && !solution[1].fragile);
    CHECK(solution.candidates()->roots == 1 && solution.candidates()->added == 1);
    CHECK(solution[1].precise[0].re.rfind("1.4142135623730950488016887", 0) == 0);
    CHECK(std::stod(solution[1].box[0].re_low) <= std::sqrt(2) && std::sqrt(2) <= std::stod(solution[1].box[0].re_high));

    options = {};
    options.share = toric::Share{1, 2};
    CHECK(toric::solve(System::parse(CONICS), options).size() == 2);
    const auto curve = toric::solve(System::parse("x*y - 1"));
    CHECK(curve.dimension() == 1u && curve.degree() == 2u && !curve.candidates());
    CHECK(std::abs(curve.samples().at(0)[0] * curve.samples()[0][1] - 1.0) < 1e-12);
}

static void exact_and_limited_input() {
    const auto cube = System::parse("x^3 + x^2 + x + 1").with_coefficients_text({"1", "-1", "1/3", "-1/27"});
    CHECK(toric::solve(cube)[0].multiplicity == 3);

    toric::Options options;
    options.timeout = std::chrono::seconds(0);
    const auto read = [] { return System::parse("(x + y + z + 1)^20; y; z"); };
    try {
        toric::read_within(options, read);
        CHECK(false);
    } catch (const toric::Error& error) {
        CHECK(error.code() == toric::Code::timeout && strstr(error.what(), "reading"));
    }
    CHECK(read().variables().size() == 3);
}

int main() {
    exact_and_limited_input();
    families();
    answers();
}
