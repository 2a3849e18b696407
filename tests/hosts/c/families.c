/* Families and batches, the choice of method, and what an answer says beyond its points. */
#include <math.h>

#include "check.h"

static toric_options *options;

/* Solves with the options, and resets them. */
static toric_solution *solve(const char *text) {
    toric_system *system = parse(text);
    toric_solution *solution;
    OK(toric_solve(system, options, &solution));
    toric_system_free(system);
    toric_options_free(options);
    OK(toric_options_new(&options));
    return solution;
}

static void expect(toric_solution *solution, size_t roots) {
    CHECK(toric_solution_status(solution) == TORIC_STATUS_COMPLETE && toric_solution_count(solution) == roots);
    CHECK(toric_solution_missing(solution) == 0 && toric_solution_dimension(solution) == -1);
    toric_solution_free(solution);
}

static void methods_shares_and_candidates(void) {
    for (toric_method method = TORIC_METHOD_AUTO; method <= TORIC_METHOD_PATHS; method++) {
        OK(toric_options_set_method(options, method));
        OK(toric_options_set_count(options, TORIC_COUNT_FULL));
        expect(solve(CONICS), 4);
    }
    FAILS(toric_options_set_method(options, 99), TORIC_ERROR_ARGUMENT, "TORIC_METHOD_");
    FAILS(toric_options_set_count(options, -1), TORIC_ERROR_ARGUMENT, "TORIC_COUNT_");
    FAILS(toric_options_set_share(options, 3, 2), TORIC_ERROR_ARGUMENT, "3/2");

    double points[32];
    size_t length = 0, report[4];
    for (size_t part = 1; part <= 2; part++) {
        OK(toric_options_set_share(options, part, 2));
        toric_solution *share = solve(CONICS);
        OK(toric_solution_points(share, points + length, 16));
        length += 4 * toric_solution_count(share);
        FAILS(toric_solution_candidates(share, report, 4), TORIC_ERROR_ABSENT, "no candidates");
        toric_solution_free(share);
    }
    CHECK(length == 16);
    FAILS(toric_options_set_candidates(options, 3, points, 16), TORIC_ERROR_ARGUMENT, "whole number");
    FAILS(toric_options_set_candidates(options, 0, points, 16), TORIC_ERROR_ARGUMENT, "whole number");
    memcpy(points + 12, points, 4 * sizeof *points);
    OK(toric_options_set_candidates(options, 2, points, 16));
    toric_solution *whole = solve(CONICS);
    OK(toric_solution_candidates(whole, report, 4));
    CHECK(report[0] == 3 && report[1] == 1 && report[2] == 0 && report[3] == 1);
    expect(whole, 4);
}

static void proofs_and_digits(void) {
    const char *decimals[4];
    bool fragile[2] = {true, true};
    FAILS(toric_options_set_digits(options, 10001), TORIC_ERROR_ARGUMENT, "10000");
    OK(toric_options_set_digits(options, 40));
    OK(toric_options_set_certify(options, true));
    toric_solution *solution = solve("x^2 = 2");
    CHECK(toric_solution_is_proved(solution) && toric_solution_has_decimals(solution));
    OK(toric_solution_precise(solution, 1, decimals, 2));
    CHECK(strncmp(decimals[0], "1.41421356237309504880168872420969807", 37) == 0 && atof(decimals[1]) == 0);
    OK(toric_solution_box(solution, 1, decimals, 4));
    CHECK(1.4 < atof(decimals[0]) && atof(decimals[0]) <= sqrt(2) && sqrt(2) <= atof(decimals[1]));
    FAILS(toric_solution_box(solution, 1, decimals, 3), TORIC_ERROR_CAPACITY, "4 are needed");
    OK(toric_solution_fragile_flags(solution, fragile, 2));
    CHECK(!fragile[0] && !fragile[1]);
    expect(solution, 2);

    OK(toric_options_set_noise(options, 1e-10));
    solution = solve("1e-14*x^2 + x - 1");
    OK(toric_solution_is_fragile(solution, 0, fragile));
    CHECK(fragile[0] && !toric_solution_is_proved(solution));
    FAILS(toric_solution_box(solution, 0, decimals, 4), TORIC_ERROR_ABSENT, "no box");
    FAILS(toric_solution_precise(solution, 0, decimals, 4), TORIC_ERROR_ABSENT, "doubles only");
    toric_solution_free(solution);
}

static void a_curve(void) {
    double samples[64];
    toric_solution *solution = solve("(x*y - 1)*(x - 3); (x*y - 1)*(y - 4)");
    CHECK(toric_solution_dimension(solution) == 1 && toric_solution_degree(solution) == 2);
    OK(toric_solution_samples(solution, samples, 64));
    CHECK(toric_solution_sample_count(solution) > 0 && fabs(samples[0] * samples[2] - samples[1] * samples[3] - 1) < 1e-12);
    toric_solution_free(solution);
}

static void members(void) {
    const char *text = "parameters r, h\nS^2 + I^2 = r\nS*I = 1/h", *names[] = {"S", "I"}, *row[] = {"2"};
    const double zero[] = {0, 0, 0, 0};
    toric_family *family, *fixed;
    toric_system *system, *ordered;
    toric_solution *solution;
    OK(toric_family_read(text, strlen(text), TORIC_FORMAT_DETECT, names, 2, &family));
    CHECK(toric_family_variable_count(family) == 2 && strcmp(toric_family_variable(family, 1), "I") == 0);
    FAILS(toric_family_with_value(family, "q", "1", &fixed), TORIC_ERROR_ARGUMENT, "q");
    CHECK(toric_family_system(family, &system) != TORIC_OK && toric_family_at(family, zero, 4, &system) != TORIC_OK);
    OK(toric_family_with_value(family, "h", "3/3", &fixed));
    toric_family_free(family);
    OK(toric_family_parse(toric_family_text(fixed), &family));
    CHECK(toric_family_parameter_count(family) == 1 && strcmp(toric_family_parameter(family, 0), "r") == 0);
    OK(toric_family_at_text(family, row, 1, &system));
    names[0] = "I", names[1] = "S";
    OK(toric_system_with_variable_order(system, names, 2, &ordered));
    CHECK(toric_system_is_polynomial(ordered) && strcmp(toric_system_variable(ordered, 0), "I") == 0);
    OK(toric_solve(ordered, NULL, &solution));
    expect(solution, 2);
    toric_system_free(ordered), toric_system_free(system), toric_family_free(fixed), toric_family_free(family);
}

static void batches(void) {
    const double values[] = {2, 0, 0, 0, -0.25, 0};
    const char *row[] = {"-1/4", "1"};
    double points[3][2][2];
    size_t room, counts[3], multiplicities[6];
    toric_status statuses[3];
    bool real[6];
    toric_family *family;
    toric_plan *plan;
    toric_solution *solution;
    OK(toric_family_parse("parameters a\na*x^2 + x = 1", &family));
    OK(toric_plan_from_family(family, NULL, &plan));
    toric_family_free(family);
    OK(toric_plan_most_roots(plan, &room));
    CHECK(room == 2 && toric_plan_coefficient_count(plan) == 1 && toric_plan_variable_count(plan) == 1);
    OK(toric_plan_solve(plan, values, 2, &solution));
    expect(solution, 2);
    OK(toric_plan_solve_text(plan, row, 1, &solution));
    expect(solution, 1);
    FAILS(toric_plan_solve_text(plan, row, 2, &solution), TORIC_ERROR_ARGUMENT, "not 2");

    OK(toric_plan_solve_batch_into(plan, values, 6, 2, points[0][0], 12, counts, statuses, 3, real, multiplicities, NULL, 6));
    CHECK(counts[0] == 2 && counts[1] == 1 && counts[2] == 1 && statuses[2] == TORIC_STATUS_COMPLETE);
    CHECK(fabs(points[0][1][0] - 0.5) < 1e-15 && points[1][0][0] == 1 && isnan(points[1][1][0]));
    CHECK(multiplicities[4] == 2 && multiplicities[5] == 0 && real[4] && !real[5]);
    OK(toric_plan_solve_batch_into(plan, values, 6, 0, NULL, 0, counts, NULL, 3, NULL, NULL, NULL, 0));
    CHECK(counts[0] == 2);
    FAILS(toric_plan_solve_batch_into(plan, values, 6, 2, points[0][0], 11, NULL, NULL, 0, NULL, NULL, NULL, 0),
          TORIC_ERROR_CAPACITY, "12 are needed");
    FAILS(toric_plan_solve_batch_into(plan, values, 6, SIZE_MAX, points[0][0], 12, NULL, NULL, 0, NULL, NULL, NULL, 0),
          TORIC_ERROR_CAPACITY, "are needed");
    toric_plan_free(plan);
}

static int32_t count_calls(void *calls) {
    CHECK(*toric_progress_stage() && toric_progress_paths_ended() <= toric_progress_path_count());
    return ++*(int *)calls == 0;
}

static void polling(void) {
    int calls = 0;
    for (int k = 0; k < 3; k++) {
        OK(toric_options_set_poll(options, count_calls, &calls, 3600));
        expect(solve(CONICS), 4);
    }
    CHECK(calls == 1 && !*toric_progress_stage() && isnan(toric_progress_fraction()) && toric_progress_roots() == 0);
    FAILS(toric_options_set_poll(options, count_calls, &calls, -1), TORIC_ERROR_ARGUMENT, "interval");
}

static void accessors_keep_the_message(void) {
    toric_system *system;
    CHECK(toric_system_parse("x +* y", &system) == TORIC_ERROR_SYNTAX);
    const char *message = toric_last_error();
    CHECK(!toric_system_variable_count(system) && !toric_system_variable(system, 0) && !toric_system_equal(system, system));
    CHECK(!toric_solution_variable(NULL, 0) && toric_solution_missing(NULL) == -1 && !toric_family_parameter(NULL, 0));
    CHECK(message == toric_last_error() && strstr(message, "column 4"));
}

int main(void) {
    OK(toric_options_new(&options));
    members();
    batches();
    polling();
    accessors_keep_the_message();
    methods_shares_and_candidates();
    proofs_and_digits();
    a_curve();
    toric_options_free(options);
    return 0;
}
