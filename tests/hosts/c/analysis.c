/* Stability, derivatives, ranges, optima, components, exact values and counts. */
#include <math.h>

#include "check.h"

#define CUBIC "parameters a\n x' = a + x - x^3"

static toric_solution *solved(const char *text, const toric_options *options) {
    toric_system *system = parse(text);
    toric_solution *solution;
    OK(toric_solve(system, options, &solution));
    toric_system_free(system);
    return solution;
}

static void batches(void) {
    const double values[] = {0, 0, 1, 0};
    toric_family *family;
    toric_options *options;
    toric_plan *plan;
    toric_solution *solution;
    toric_stability signs[6];
    size_t branches[6], count;
    double eigenvalues[12], derivatives[12], optima[2];
    OK(toric_family_parse(CUBIC, &family));
    CHECK(toric_family_rate_count(family) == 1 && !toric_family_has_objective(family));
    OK(toric_options_new(&options));
    OK(toric_options_set_filter(options, TORIC_FILTER_REAL));
    OK(toric_options_set_derivatives(options, true));
    OK(toric_options_set_branches(options, true));
    OK(toric_plan_from_family(family, options, &plan));
    OK(toric_plan_analyse_batch_into(plan, values, 4, 3, NULL, 0, NULL, NULL, 2, NULL, NULL, NULL, 6, signs, branches,
                                     eigenvalues, 12, derivatives, 12, optima));
    CHECK(signs[0] == TORIC_STABILITY_STABLE && signs[1] == TORIC_STABILITY_UNSTABLE && signs[4] == TORIC_STABILITY_NONE);
    CHECK(branches[3] == 3 && branches[4] == 0 && isnan(eigenvalues[8]) && isnan(optima[0]));
    CHECK(fabs(eigenvalues[0] + 2) < 1e-12 && fabs(derivatives[0] - 0.5) < 1e-12);
    FAILS(toric_plan_analyse_batch_into(plan, values, 4, 3, NULL, 0, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, NULL,
                                        eigenvalues, 11, NULL, 0, NULL), TORIC_ERROR_CAPACITY, "12");

    OK(toric_plan_solve(plan, values, 2, &solution));
    OK(toric_solution_eigenvalue_count(solution, 1, &count));
    OK(toric_solution_eigenvalues(solution, 1, eigenvalues, 2));
    OK(toric_solution_derivatives(solution, 1, derivatives, 2));
    CHECK(count == 1 && fabs(eigenvalues[0] - 1) < 1e-12 && fabs(derivatives[0] + 1) < 1e-12);
    CHECK(toric_solution_has_rates(solution) && !strcmp(toric_solution_parameter(solution, 0), "a"));
    toric_solution_free(solution);
    toric_plan_free(plan);
    toric_options_free(options);
    toric_family_free(family);
}

static void ranges(void) {
    toric_family *family;
    toric_diagram *diagram;
    double values[2], point;
    int64_t roots[6];
    OK(toric_family_parse(CUBIC, &family));
    FAILS(toric_range(family, "b", -1, 1, NULL, &diagram), TORIC_ERROR_ARGUMENT, "parameter");
    OK(toric_range(family, "a", -1, 1, NULL, &diagram));
    CHECK(toric_diagram_status(diagram) == TORIC_STATUS_COMPLETE && toric_diagram_event_count(diagram) == 2);
    OK(toric_diagram_event_values(diagram, values, 2));
    OK(toric_diagram_event_points(diagram, 0, &point, 1));
    OK(toric_diagram_interval_roots(diagram, roots, 6));
    CHECK(fabs(values[1] - 2 / sqrt(27)) < 1e-15 && fabs(point - 1 / sqrt(3)) < 1e-15 && roots[2] == 3 && roots[3] == 2);
    CHECK(!strcmp(toric_diagram_event_kind(diagram, 1), "fold") && !toric_diagram_event_kind(diagram, 2));
    toric_diagram_free(diagram);
    toric_family_free(family);

    toric_solution *best = solved("maximize x + y; x^2 + y^2 <= 2", NULL);
    CHECK(toric_solution_has_objective(best) && toric_solution_optimum(best) == 2 && isnan(toric_solution_optimum(NULL)));
    toric_solution_free(best);
}

static void algebra(void) {
    const double on[] = {2, 0, 0.5, 0}, off[] = {2, 0, 1, 0};
    const char *texts[3];
    double points[4];
    bool lies;
    toric_options *options;
    toric_component *component;
    toric_root_count *count;
    OK(toric_options_new(&options));
    OK(toric_options_set_components(options, true));
    toric_solution *solution = solved("(x*y - 1)^2", options);
    CHECK(toric_solution_component_count(solution) == 1);
    OK(toric_solution_component(solution, 0, &component));
    toric_solution_free(solution);
    CHECK(toric_component_degree(component) == 2 && toric_component_multiplicity(component) == 2);
    CHECK(toric_component_contains(component, on, 4, &lies) == TORIC_OK && lies);
    CHECK(toric_component_contains(component, off, 4, &lies) == TORIC_OK && !lies);
    OK(toric_component_sample(component, 1, 7, points, 4));
    CHECK(fabs(points[0] * points[2] - points[1] * points[3] - 1) < 1e-9);
    toric_component_free(component);

    OK(toric_options_set_exact(options, TORIC_EXACT_FULL));
    solution = solved("x^2 = 2", options);
    CHECK(toric_solution_minimal_polynomial_count(solution) == 1 && toric_solution_parametrization_length(solution, 0) == 3);
    OK(toric_solution_minimal_polynomial(solution, 0, texts, 3));
    CHECK(!strcmp(texts[0], "-2") && !strcmp(texts[2], "1"));
    OK(toric_solution_exact_texts(solution, 1, texts, 1));
    CHECK(!strcmp(texts[0], "sqrt(2)"));
    toric_solution_free(solution);
    toric_options_free(options);

    toric_system *system = parse("(x^2 - 2)^3");
    OK(toric_count_roots(system, NULL, &count));
    CHECK(toric_root_count_distinct(count) == 2 && toric_root_count_with_multiplicity(count) == 6);
    CHECK(toric_root_count_dimension(count) == -1 && !toric_root_count_reason(count));
    toric_root_count_free(count);
    toric_system_free(system);
}

int main(void) {
    batches();
    ranges();
    algebra();
    return 0;
}
