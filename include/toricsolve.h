/*
 * toricsolve: every isolated root of a sparse polynomial system.
 *
 * Errors. A function that can fail returns TORIC_OK or the code of the failure, and takes its results
 *   last. After a failure toric_last_error() has the message, a handle that was due is NULL, buffers
 *   are untouched, and every object is still usable. A function that returns its value directly gives
 *   0, false or NULL for a NULL handle, and leaves the last error as it is.
 *   The library never prints and never exits.
 * Ownership. The caller owns every handle that it is given, and frees it with the _free function of its
 *   type, in any order. Freeing NULL does nothing. Arguments are copied, never kept. A returned string
 *   is UTF-8 and belongs to the handle that it came from.
 * Threads. Any number of threads may use a handle at once through const pointers. A function that takes
 *   a handle without const needs it to itself.
 * Hosts. A call sets its own floating-point environment and restores the caller's, brings a stack if the
 *   caller's is short, and works after fork. Callbacks run with the caller's environment and stack.
 * Arrays. Every length and capacity counts elements of the pointer's type. A complex number is two
 *   doubles, the real part first, and so counts twice. An empty array may be NULL. Indices start at 0.
 * Stability. Within a major version, functions and constants are only added. Expect codes and
 *   enumerations to gain values.
 */

#ifndef TORICSOLVE_H
#define TORICSOLVE_H

/* Generated from src/ffi by `cargo build`. Make changes there. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TORIC_VERSION_MAJOR 1
#define TORIC_VERSION_MINOR 1
#define TORIC_VERSION_PATCH 0

/**
 * A system homogenized on the variety on which a solve with the same options works. It never changes.
 */
typedef struct toric_compactification toric_compactification;

/**
 * An irreducible complex component of positive dimension, with a witness set. It never changes.
 */
typedef struct toric_component toric_component;

/**
 * The events of a range and the intervals between them, both in ascending order. It never changes.
 */
typedef struct toric_diagram toric_diagram;

/**
 * Equations with parameters, which are known at each solve. It never changes.
 */
typedef struct toric_family toric_family;

/**
 * Commuting matrices, one for each multiplier x^b of degree alpha0, whose joint eigenvalues are the
 * values of x^b / h0 at the roots. They never change.
 */
typedef struct toric_matrices toric_matrices;

/**
 * The settings of a solve. Wherever they are read, NULL stands for the defaults.
 */
typedef struct toric_options toric_options;

/**
 * Two degrees of the Cox ring, each as the coefficients of a divisor. It never changes. A pair that a
 * compactification listed or tested is also described: it knows its cost and why it is regular.
 */
typedef struct toric_pair toric_pair;

/**
 * Described pairs, from the fewest rows up. It never changes.
 */
typedef struct toric_pair_list toric_pair_list;

/**
 * All the work that does not depend on the coefficients or parameters. It never changes, so threads may share it.
 */
typedef struct toric_plan toric_plan;

/**
 * How many roots a system has, and what that rests on. It never changes.
 */
typedef struct toric_root_count toric_root_count;

/**
 * The roots of a system, and how far they can be trusted to be all. Only `toric_plan_solve_into`
 * changes it.
 */
typedef struct toric_solution toric_solution;

/**
 * Equations in some variables. It never changes.
 */
typedef struct toric_system toric_system;

/**
 * A complete toric variety. It never changes. Each ray belongs to a variable of the Cox ring, and a
 * divisor is one coefficient for each ray.
 */
typedef struct toric_variety toric_variety;

/**
 * `TORIC_OK` or one of the `TORIC_ERROR_` constants.
 */
typedef int32_t toric_code;

/**
 * What the eigenvalues say of a root: one of the `TORIC_STABILITY_` constants.
 */
typedef int32_t toric_stability;

/**
 * What the list of roots is worth: one of the `TORIC_STATUS_` constants.
 */
typedef int32_t toric_status;

/**
 * What shows that no root is missing: one of the `TORIC_EVIDENCE_` constants.
 */
typedef int32_t toric_evidence;

/**
 * The layout of a text: one of the `TORIC_FORMAT_` constants.
 */
typedef int32_t toric_format;

/**
 * Where roots are looked for: one of the `TORIC_DOMAIN_` constants.
 */
typedef int32_t toric_domain;

/**
 * Which roots are asked for: one of the `TORIC_FILTER_` constants. The status speaks of these.
 */
typedef int32_t toric_filter;

/**
 * Where the roots come from: one of the `TORIC_METHOD_` constants. The checks on them are the same.
 */
typedef int32_t toric_method;

/**
 * How much work the exact count of the roots may take: one of the `TORIC_COUNT_` constants.
 */
typedef int32_t toric_count;

/**
 * Which exact descriptions of the isolated roots are made: one of the `TORIC_EXACT_` constants.
 */
typedef int32_t toric_exact;

/**
 * Told the stage in a few words, valid during the call, and how much of it is done, from 0 to 1 or NaN.
 * It returns 0 to go on and anything else to cancel. It must return: no exception and no longjmp.
 */
typedef int32_t (*toric_progress_callback)(const char *stage, double fraction, void *user_data);

/**
 * As `toric_progress_callback`, but it asks the `toric_progress_` functions for what it wants to know.
 */
typedef int32_t (*toric_poll_callback)(void *user_data);

/**
 * A real part is positive.
 */
#define TORIC_STABILITY_UNSTABLE -1

/**
 * The largest real part is zero or not known, the root is not real, or there are no rates.
 */
#define TORIC_STABILITY_NONE 0

/**
 * All real parts are negative.
 */
#define TORIC_STABILITY_STABLE 1

/**
 * Success.
 */
#define TORIC_OK 0

/**
 * The text does not describe a polynomial system.
 */
#define TORIC_ERROR_SYNTAX 1

/**
 * An argument is NULL, out of range or of the wrong shape, or contradicts another.
 */
#define TORIC_ERROR_ARGUMENT 2

/**
 * The pair of degrees is not a regularity pair, or cannot tell the roots apart.
 */
#define TORIC_ERROR_PAIR 3

/**
 * The work needs more memory than the limit allows.
 */
#define TORIC_ERROR_MEMORY 4

/**
 * The time limit passed before any root was found.
 */
#define TORIC_ERROR_TIMEOUT 5

/**
 * A fixed limit was passed, such as that on exponents.
 */
#define TORIC_ERROR_LIMIT 6

/**
 * The progress callback asked to stop.
 */
#define TORIC_ERROR_CANCELLED 7

/**
 * A buffer is too short. The message gives the length that is needed.
 */
#define TORIC_ERROR_CAPACITY 8

/**
 * This object has no such value, as a root on the boundary has no point in the torus.
 */
#define TORIC_ERROR_ABSENT 9

/**
 * A bug in the library.
 */
#define TORIC_ERROR_INTERNAL 10

/**
 * Toric for a system on a given variety, else the torus if an exponent is negative, else affine.
 */
#define TORIC_DOMAIN_DEFAULT 0

/**
 * All of C^n, zero coordinates included.
 */
#define TORIC_DOMAIN_AFFINE 1

/**
 * The points with no zero coordinate.
 */
#define TORIC_DOMAIN_TORUS 2

/**
 * The whole toric variety, with its boundary. Roots come with Cox coordinates.
 */
#define TORIC_DOMAIN_TORIC 3

/**
 * Every root.
 */
#define TORIC_FILTER_ALL 0

/**
 * The real roots.
 */
#define TORIC_FILTER_REAL 1

/**
 * The real roots whose coordinates are all above zero.
 */
#define TORIC_FILTER_POSITIVE 2

/**
 * Whatever is estimated to be fastest, then the others as needed.
 */
#define TORIC_METHOD_AUTO 0

/**
 * The cokernel of Res at a regularity pair, alone. A chosen pair implies it.
 */
#define TORIC_METHOD_RESULTANT 1

/**
 * A Groebner basis modulo a prime, replayed in floating point, alone.
 */
#define TORIC_METHOD_GROEBNER 2

/**
 * Path tracking alone.
 */
#define TORIC_METHOD_PATHS 3

/**
 * An interval search for the real roots alone.
 */
#define TORIC_METHOD_BOXES 4

/**
 * Monodromy alone.
 */
#define TORIC_METHOD_MONODROMY 5

/**
 * The roots are given in floating point alone.
 */
#define TORIC_EXACT_NONE 0

/**
 * The parametrization, and the minimal polynomial of each coordinate of each root.
 */
#define TORIC_EXACT_FULL 1

/**
 * A rational parametrization alone.
 */
#define TORIC_EXACT_PARAMETRIZATION 2

/**
 * Once the search for roots has ended, a fixed number of operations, some two minutes' worth.
 */
#define TORIC_COUNT_AUTO 0

/**
 * The count never gives up.
 */
#define TORIC_COUNT_FULL 1

/**
 * No count modulo a prime. Roots that attain a bound are still complete.
 */
#define TORIC_COUNT_NONE 2

/**
 * Each listed root was checked, but some may be missing.
 */
#define TORIC_STATUS_UNVERIFIED 0

/**
 * These are all the roots in the domain, with their multiplicities.
 */
#define TORIC_STATUS_COMPLETE 1

/**
 * There are infinitely many roots. Only isolated ones are listed.
 */
#define TORIC_STATUS_POSITIVE_DIMENSIONAL 2

/**
 * Nothing does.
 */
#define TORIC_EVIDENCE_NONE 0

/**
 * The roots are as many as the mixed volume allows.
 */
#define TORIC_EVIDENCE_MIXED_VOLUME 1

/**
 * They were counted in exact arithmetic modulo large primes.
 */
#define TORIC_EVIDENCE_MODULAR 2

/**
 * Under noise, the ranks that count them have a clear gap.
 */
#define TORIC_EVIDENCE_GAP 3

/**
 * The rest of the real region was proved empty, by intervals.
 */
#define TORIC_EVIDENCE_EXCLUSION 4

/**
 * Recognize the layout by content.
 */
#define TORIC_FORMAT_DETECT 0

/**
 * Equations on lines, between separators or in a list.
 */
#define TORIC_FORMAT_PLAIN 1

/**
 * PHCpack's input file.
 */
#define TORIC_FORMAT_PHCPACK 2

/**
 * Bertini's input file.
 */
#define TORIC_FORMAT_BERTINI 3

/**
 * msolve's input file.
 */
#define TORIC_FORMAT_MSOLVE 4

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Whether any root has eigenvalues, derivatives or a branch. It spares a wrapper those questions.
 */
bool toric_solution_has_analysis(const toric_solution *solution);

/**
 * Whether the text has rates of change, such as "x' = -x", so that the roots have eigenvalues.
 */
bool toric_solution_has_rates(const toric_solution *solution);

/**
 * The number of a root's eigenvalues. `TORIC_ERROR_ABSENT` without rates, and where they define no motion.
 */
toric_code toric_solution_eigenvalue_count(const toric_solution *solution, size_t index, size_t *result);

/**
 * Copies the eigenvalues of the linearized motion that keeps the other equations, the largest real part first:
 * two doubles for each.
 */
toric_code toric_solution_eigenvalues(const toric_solution *solution,
                                      size_t index,
                                      double *buffer,
                                      size_t capacity);

/**
 * Copies the stability of each root.
 */
toric_code toric_solution_stabilities(const toric_solution *solution,
                                      toric_stability *buffer,
                                      size_t capacity);

/**
 * With `toric_options_set_derivatives`, the number of the text's parameters, those with a value included.
 */
size_t toric_solution_parameter_count(const toric_solution *solution);

/**
 * The name of one of them, which the solution owns, or NULL if there is none at this index.
 */
const char *toric_solution_parameter(const toric_solution *solution, size_t index);

/**
 * Copies the derivatives of a root's coordinates by one parameter after another: 2 * variables * parameters
 * doubles. `TORIC_ERROR_ABSENT` without `toric_options_set_derivatives`, and at a multiple root.
 */
toric_code toric_solution_derivatives(const toric_solution *solution,
                                      size_t index,
                                      double *buffer,
                                      size_t capacity);

/**
 * Whether the text says `minimize` or `maximize`, so that the roots are the points of the optimum.
 */
bool toric_solution_has_objective(const toric_solution *solution);

/**
 * The value of the objective at the roots: the global optimum if the answer is complete, and otherwise the best
 * that was found. NaN if there is none, and for NULL.
 */
double toric_solution_optimum(const toric_solution *solution);

/**
 * Copies the branch of each root. In a batch with `toric_options_set_branches`, that is a number from 1 which a
 * simple root keeps while it moves. Otherwise it is 0.
 */
toric_code toric_solution_branches(const toric_solution *solution,
                                   size_t *buffer,
                                   size_t capacity);

/**
 * Works out the variety, the degrees and the mixed volume, and solves nothing. It keeps a copy of the
 * options for later calls. Free the result with `toric_compactification_free`.
 */
toric_code toric_compactification_new(const toric_system *system,
                                      const toric_options *options,
                                      toric_compactification **result);

/**
 * The variety, whose rays the degrees and pairs refer to. Free it with `toric_variety_free`.
 */
toric_code toric_compactification_variety(const toric_compactification *compactification,
                                          toric_variety **result);

/**
 * The number of equations that are not 0 = 0.
 */
size_t toric_compactification_degree_count(const toric_compactification *compactification);

/**
 * Copies the degree of each such equation as a divisor: degrees * rays integers.
 */
toric_code toric_compactification_degrees(const toric_compactification *compactification,
                                          int64_t *buffer,
                                          size_t capacity);

/**
 * The number of roots on the variety, if they are finite. `TORIC_ERROR_ABSENT` unless the system is
 * square, with nef Cartier degrees.
 */
toric_code toric_compactification_mixed_volume(const toric_compactification *compactification,
                                               uint64_t *result);

/**
 * Lists pairs that are regular if the roots are finite. Free the list with `toric_pair_list_free`.
 */
toric_code toric_compactification_pairs(const toric_compactification *compactification,
                                        toric_pair_list **result);

/**
 * Checks a pair on these coefficients, and gives it back described: free that with `toric_pair_free`.
 * `TORIC_ERROR_PAIR`, with the condition that fails, if it is not regular or does not separate the roots.
 */
toric_code toric_compactification_test_pair(const toric_compactification *compactification,
                                            const toric_pair *pair,
                                            toric_pair **result);

/**
 * The dimension of the Cox ring modulo the equations, in the degree of a divisor.
 */
toric_code toric_compactification_hilbert_function(const toric_compactification *compactification,
                                                   const int64_t *degree,
                                                   size_t length,
                                                   size_t *result);

/**
 * Whether the higher cohomology vanishes in this degree less any subset of the equations' degrees. For
 * a square system that makes the degree regular, unless a root is one of its base points.
 */
toric_code toric_compactification_meets_vanishing_criterion(const toric_compactification *compactification,
                                                            const int64_t *degree,
                                                            size_t length,
                                                            bool *result);

/**
 * The multiplication matrices for a pair or, with NULL, for the cheapest one whose alpha0 is very
 * ample. Free them with `toric_matrices_free`.
 */
toric_code toric_compactification_matrices(const toric_compactification *compactification,
                                           const toric_pair *pair,
                                           toric_matrices **result);

/**
 * Frees a compactification. What was taken from it stays valid.
 */
void toric_compactification_free(toric_compactification *compactification);

/**
 * With `toric_options_set_components`, their number. -1 unless the list is known to be whole.
 */
int32_t toric_solution_component_count(const toric_solution *solution);

/**
 * One of them. The highest dimension comes first. Free it with `toric_component_free`.
 */
toric_code toric_solution_component(const toric_solution *solution, size_t index, toric_component **result);

/**
 * 1 for a curve, 2 for a surface.
 */
size_t toric_component_dimension(const toric_component *component);

/**
 * The degree of the set, without multiplicity.
 */
size_t toric_component_degree(const toric_component *component);

/**
 * The length of the given equations' local ring at its general point.
 */
size_t toric_component_multiplicity(const toric_component *component);

/**
 * The number of coordinates of a point.
 */
size_t toric_component_variable_count(const toric_component *component);

/**
 * Copies one linear equation after another, each as a coefficient for every variable and then a constant:
 * 2 * (variables + 1) * dimension doubles.
 */
toric_code toric_component_slice(const toric_component *component, double *buffer, size_t capacity);

/**
 * Copies its points on that slice: 2 * variables * degree doubles.
 */
toric_code toric_component_witness(const toric_component *component, double *buffer, size_t capacity);

/**
 * Whether a point of 2 * variables doubles lies on it, to about eight digits.
 */
toric_code toric_component_contains(const toric_component *component,
                                    const double *point,
                                    size_t length,
                                    bool *result);

/**
 * Copies `count` further points on it: 2 * variables * count doubles. The same seed gives the same points.
 */
toric_code toric_component_sample(const toric_component *component,
                                  size_t count,
                                  uint64_t seed,
                                  double *buffer,
                                  size_t capacity);

/**
 * Frees a component.
 */
void toric_component_free(toric_component *component);

/**
 * Counts the isolated roots, or gives the dimension and the degree, and computes no root that it does not
 * need. Free the result with `toric_root_count_free`.
 */
toric_code toric_count_roots(const toric_system *system,
                             const toric_options *options,
                             toric_root_count **result);

/**
 * Complete if there are finitely many roots and both numbers are known.
 */
toric_status toric_root_count_status(const toric_root_count *count);

/**
 * What the numbers rest on.
 */
toric_evidence toric_root_count_evidence(const toric_root_count *count);

/**
 * The distinct isolated roots that pass the filter. -1 if that is not known, and for NULL.
 */
int64_t toric_root_count_distinct(const toric_root_count *count);

/**
 * The same with multiplicity, or -1.
 */
int64_t toric_root_count_with_multiplicity(const toric_root_count *count);

/**
 * As `toric_solution_dimension`.
 */
int64_t toric_root_count_dimension(const toric_root_count *count);

/**
 * As `toric_solution_degree`.
 */
int64_t toric_root_count_degree(const toric_root_count *count);

/**
 * With `toric_options_set_certify`: whether the numbers are proved.
 */
bool toric_root_count_is_proved(const toric_root_count *count);

/**
 * Why the status is not complete, or NULL. The count owns the string.
 */
const char *toric_root_count_reason(const toric_root_count *count);

/**
 * Advice, or NULL. The count owns the string.
 */
const char *toric_root_count_hint(const toric_root_count *count);

/**
 * Frees a count and its strings.
 */
void toric_root_count_free(toric_root_count *count);

/**
 * Describes the real roots for every value from `low` to `high` of the family's one parameter that has no value.
 * Free the result with `toric_diagram_free`.
 */
toric_code toric_range(const toric_family *family,
                       const char *parameter,
                       double low,
                       double high,
                       const toric_options *options,
                       toric_diagram **result);

/**
 * Complete if no event is missing, and each interval has its numbers.
 */
toric_status toric_diagram_status(const toric_diagram *diagram);

/**
 * Why it is not complete, or NULL. The diagram owns the string.
 */
const char *toric_diagram_reason(const toric_diagram *diagram);

/**
 * Advice, or NULL. The diagram owns the string.
 */
const char *toric_diagram_hint(const toric_diagram *diagram);

/**
 * The number of events. There is one for each value and kind.
 */
size_t toric_diagram_event_count(const toric_diagram *diagram);

/**
 * Copies the parameter's value at each event.
 */
toric_code toric_diagram_event_values(const toric_diagram *diagram, double *buffer, size_t capacity);

/**
 * "fold", "hopf", "border", "infinity", "pole", "kink", "impasse" or "unknown", which the diagram owns. A later
 * version may have more. NULL if there is no event at this index.
 */
const char *toric_diagram_event_kind(const toric_diagram *diagram,
                                     size_t index);

/**
 * The number of points at which an event happens. It is 0 at infinity, and if there is no such event.
 */
size_t toric_diagram_event_point_count(const toric_diagram *diagram, size_t index);

/**
 * Copies those points, which are real: variables * points doubles.
 */
toric_code toric_diagram_event_points(const toric_diagram *diagram,
                                      size_t index,
                                      double *buffer,
                                      size_t capacity);

/**
 * The number of intervals, which together make up the range.
 */
size_t toric_diagram_interval_count(const toric_diagram *diagram);

/**
 * Copies the lower and the upper end of each interval.
 */
toric_code toric_diagram_interval_ends(const toric_diagram *diagram, double *buffer, size_t capacity);

/**
 * Copies two numbers for each interval: its real roots, and how many of them are stable. Each is -1 if it is not
 * known, and the second also without rates.
 */
toric_code toric_diagram_interval_roots(const toric_diagram *diagram,
                                        int64_t *buffer,
                                        size_t capacity);

/**
 * Frees a diagram and its strings.
 */
void toric_diagram_free(toric_diagram *diagram);

/**
 * The message of the last failure on this thread, or "" if there was none. It is valid until the
 * next failure on this thread.
 */
const char *toric_last_error(void);

/**
 * The line of the input text, from 1, where the last failure on this thread lies. Otherwise 0.
 */
size_t toric_last_error_line(void);

/**
 * The column in characters, from 1, where the last failure on this thread lies. Otherwise 0.
 */
size_t toric_last_error_column(void);

/**
 * The text around that place with a caret under it, or "". It is valid as long as the message.
 */
const char *toric_last_error_excerpt(void);

/**
 * With `toric_options_set_exact`: copies an integer a_i for each variable, such that t = sum a_i x_i tells the
 * isolated roots apart. `TORIC_ERROR_ABSENT` if there is no parametrization.
 */
toric_code toric_solution_form(const toric_solution *solution,
                               int64_t *buffer,
                               size_t capacity);

/**
 * The number of coefficients that `toric_solution_parametrization` gives for this index, or 0.
 */
size_t toric_solution_parametrization_length(const toric_solution *solution, size_t index);

/**
 * Copies coefficients from the constant term up, as integers or fractions in strings that the solution owns.
 * Index 0 is the square-free w whose roots are the values of t. Index 1 + i is v_i, with x_i = v_i(t) / w'(t).
 */
toric_code toric_solution_parametrization(const toric_solution *solution,
                                          size_t index,
                                          const char **buffer,
                                          size_t capacity);

/**
 * With `TORIC_EXACT_FULL`, the number of distinct minimal polynomials. -1 if they are not known.
 */
int32_t toric_solution_minimal_polynomial_count(const toric_solution *solution);

/**
 * The number of coefficients of one of them, or 0.
 */
size_t toric_solution_minimal_polynomial_length(const toric_solution *solution, size_t index);

/**
 * Copies its coprime integer coefficients from the constant term up, as strings that the solution owns.
 */
toric_code toric_solution_minimal_polynomial(const toric_solution *solution,
                                             size_t index,
                                             const char **buffer,
                                             size_t capacity);

/**
 * Copies, for each coordinate of a root, the index of its minimal polynomial. `TORIC_ERROR_ABSENT` if the root
 * has no exact values.
 */
toric_code toric_solution_exact_polynomials(const toric_solution *solution,
                                            size_t index,
                                            size_t *buffer,
                                            size_t capacity);

/**
 * Copies, for each coordinate of a root, a text such as "(1 + sqrt(5))/2", which the solution owns. It may be
 * NULL above degree 2. `TORIC_ERROR_ABSENT` if the root has no exact values.
 */
toric_code toric_solution_exact_texts(const toric_solution *solution,
                                      size_t index,
                                      const char **buffer,
                                      size_t capacity);

/**
 * Reads a string as `toric_system_parse` does, with or without a `parameters` line. Free the result with
 * `toric_family_free`.
 */
toric_code toric_family_parse(const char *text, toric_family **result);

/**
 * Reads a file as `toric_system_read` does. If `count` is not 0, these are its variables, in their
 * order. Free the result with `toric_family_free`.
 */
toric_code toric_family_read(const char *contents,
                             size_t length,
                             toric_format format,
                             const char *const *variables,
                             size_t count,
                             toric_family **result);

/**
 * A new family in which a parameter has a value, written like any number in an equation. Free it with
 * `toric_family_free`.
 */
toric_code toric_family_with_value(const toric_family *family,
                                   const char *name,
                                   const char *value,
                                   toric_family **result);

/**
 * The system, once every parameter has a value. Free it with `toric_system_free`.
 */
toric_code toric_family_system(const toric_family *family, toric_system **result);

/**
 * The system at a complex value for each parameter, `length` doubles in all, which are taken to be exact.
 * Free it with `toric_system_free`.
 */
toric_code toric_family_at(const toric_family *family,
                           const double *values,
                           size_t length,
                           toric_system **result);

/**
 * As `toric_family_at`, for values that are written like numbers in an equation, such as "1/3".
 */
toric_code toric_family_at_text(const toric_family *family,
                                const char *const *values,
                                size_t count,
                                toric_system **result);

/**
 * The number of parameters that have no value yet.
 */
size_t toric_family_parameter_count(const toric_family *family);

/**
 * The name of one of those, which the family owns, or NULL if there is none at this index.
 */
const char *toric_family_parameter(const toric_family *family, size_t index);

/**
 * The number of all parameters of the text, those with a value included. Derivatives are by these.
 */
size_t toric_family_all_parameter_count(const toric_family *family);

/**
 * The name of one of those, which the family owns, or NULL if there is none at this index.
 */
const char *toric_family_all_parameter(const toric_family *family, size_t index);

/**
 * The number of unknowns that have a rate of change. No root has more eigenvalues.
 */
size_t toric_family_rate_count(const toric_family *family);

/**
 * Whether the text says `minimize` or `maximize`.
 */
bool toric_family_has_objective(const toric_family *family);

/**
 * The number of variables.
 */
size_t toric_family_variable_count(const toric_family *family);

/**
 * The name of a variable, which the family owns, or NULL if there is none at this index.
 */
const char *toric_family_variable(const toric_family *family, size_t index);

/**
 * Plain text that reads back to the same family, which owns it.
 */
const char *toric_family_text(const toric_family *family);

/**
 * Frees a family and its strings. Systems and plans made from it stay valid.
 */
void toric_family_free(toric_family *family);

/**
 * With `true`, the host promises that it never calls from a coroutine whose stack lies within that of its
 * thread. A call that has 1 MiB of the thread's stack left then stays there, as a garbage collector that
 * scans running threads needs. By default every call moves to a stack of its own. It holds for all threads.
 */
void toric_trust_thread_stacks(bool trusted);

/**
 * Puts the calls of this thread that read a text, or make the system of a family, under the limits on time
 * and memory of `options`, which are copied. The time counts from now, for all those calls. NULL lifts them.
 */
toric_code toric_limit_reading(const toric_options *options);

/**
 * The number of matrices, and of multipliers.
 */
size_t toric_matrices_count(const toric_matrices *matrices);

/**
 * The rows and the columns of each matrix: the number of roots, with multiplicity.
 */
size_t toric_matrices_size(const toric_matrices *matrices);

/**
 * The pair that the matrices come from. Free it with `toric_pair_free`.
 */
toric_code toric_matrices_pair(const toric_matrices *matrices, toric_pair **result);

/**
 * Copies the Cox exponents of the monomials that are a basis of the quotient: size * rays integers.
 */
toric_code toric_matrices_basis(const toric_matrices *matrices, int64_t *buffer, size_t capacity);

/**
 * Copies the Cox exponents of the multipliers: count * rays integers.
 */
toric_code toric_matrices_multipliers(const toric_matrices *matrices, int64_t *buffer, size_t capacity);

/**
 * Copies the coefficient of each multiplier in h0: 2 * count doubles.
 */
toric_code toric_matrices_h0(const toric_matrices *matrices, double *buffer, size_t capacity);

/**
 * Copies one matrix by columns: 2 * size * size doubles. Column `k` holds the coordinates in the basis
 * of x^b / h0 times basis monomial `k`.
 */
toric_code toric_matrices_get(const toric_matrices *matrices, size_t index, double *buffer, size_t capacity);

/**
 * Frees the matrices.
 */
void toric_matrices_free(toric_matrices *matrices);

/**
 * The default settings. Free them with `toric_options_free`.
 */
toric_code toric_options_new(toric_options **result);

/**
 * An independent copy. Free it with `toric_options_free`.
 */
toric_code toric_options_clone(const toric_options *options, toric_options **result);

/**
 * Sets where roots are looked for.
 */
toric_code toric_options_set_domain(toric_options *options, toric_domain domain);

/**
 * Sets which roots are listed.
 */
toric_code toric_options_set_filter(toric_options *options, toric_filter filter);

/**
 * Sets the relative error of the coefficients, from 0 to 0.1. Zero takes even doubles as exact.
 */
toric_code toric_options_set_noise(toric_options *options, double noise);

/**
 * Restores the default: numbers in text are exact, while doubles carry the noise of rounding.
 */
toric_code toric_options_clear_noise(toric_options *options);

/**
 * Sets the seed, 0 by default. The same input and seed give the same roots in the same order.
 */
toric_code toric_options_set_seed(toric_options *options, uint64_t seed);

/**
 * Sets the most threads to use. The default, 0, is one for each core.
 */
toric_code toric_options_set_threads(toric_options *options, size_t threads);

/**
 * Sets the memory limit in bytes. The default, 0, is half of what the process may use.
 */
toric_code toric_options_set_max_memory(toric_options *options, uint64_t bytes);

/**
 * Sets the time after which a solve returns the roots verified so far. The default is INFINITY.
 */
toric_code toric_options_set_timeout(toric_options *options, double seconds);

/**
 * Solves with a copy of this regularity pair. With NULL, the default, the solver chooses.
 */
toric_code toric_options_set_pair(toric_options *options, const toric_pair *pair);

/**
 * Sets where the roots come from.
 */
toric_code toric_options_set_method(toric_options *options, toric_method method);

/**
 * Sets how much work the exact count may take.
 */
toric_code toric_options_set_count(toric_options *options, toric_count count);

/**
 * Sets whether a box is proved around each root: see `toric_solution_box`. Off by default.
 */
toric_code toric_options_set_certify(toric_options *options, bool certify);

/**
 * Asks for each root with this many digits, up to 10,000: see `toric_solution_precise`. The default, 0,
 * asks for doubles only.
 */
toric_code toric_options_set_digits(toric_options *options, uint32_t digits);

/**
 * Sets whether the irreducible components of positive dimension are found. Off by default.
 */
toric_code toric_options_set_components(toric_options *options, bool components);

/**
 * Sets which exact descriptions are made. They need rational coefficients. None by default.
 */
toric_code toric_options_set_exact(toric_options *options, toric_exact exact);

/**
 * Sets whether each simple root is differentiated by the parameters: see `toric_solution_derivatives`. Off by
 * default.
 */
toric_code toric_options_set_derivatives(toric_options *options, bool derivatives);

/**
 * Sets whether a batch gives each simple root a number that it keeps from row to row: see
 * `toric_solution_branches`. Off by default.
 */
toric_code toric_options_set_branches(toric_options *options, bool branches);

/**
 * Sets approximate roots to check first: one point after another, each with `variables` complex
 * coordinates, `length` doubles in all. The solver then looks for whatever is missing. A length of 0,
 * the default, is none.
 */
toric_code toric_options_set_candidates(toric_options *options,
                                        size_t variables,
                                        const double *points,
                                        size_t length);

/**
 * Searches only part `part` of `parts` of the paths or of the region, from 1, and skips the count. The roots of
 * all parts, as candidates, give the whole answer. The default, 0 of 0, is the whole solve.
 */
toric_code toric_options_set_share(toric_options *options,
                                   size_t part,
                                   size_t parts);

/**
 * Gives the caller's word that the candidates are the roots of all shares of an interval search, and that each
 * share's reason said that it was settled. The region is then not searched again. Off by default.
 */
toric_code toric_options_set_settled(toric_options *options,
                                     bool settled);

/**
 * Frees options. What was made with them stays valid.
 */
void toric_options_free(toric_options *options);

/**
 * A pair from two divisors with `length` coefficients each, one for each ray. It is checked where it
 * is used. Free it with `toric_pair_free`.
 */
toric_code toric_pair_new(const int64_t *alpha, const int64_t *alpha0, size_t length, toric_pair **result);

/**
 * The number of coefficients in each degree.
 */
size_t toric_pair_ray_count(const toric_pair *pair);

/**
 * Copies the degree in which the quotient ring gets its basis: one integer for each ray.
 */
toric_code toric_pair_alpha(const toric_pair *pair, int64_t *buffer, size_t capacity);

/**
 * Copies the degree of the monomials that multiply the basis: one integer for each ray.
 */
toric_code toric_pair_alpha0(const toric_pair *pair, int64_t *buffer, size_t capacity);

/**
 * The result by which the pair is regular, in a few words that the pair owns. NULL if not described.
 */
const char *toric_pair_justification(const toric_pair *pair);

/**
 * The rows of Res, or 0 if the pair is not described.
 */
uint64_t toric_pair_matrix_rows(const toric_pair *pair);

/**
 * The columns of Res, or 0 if the pair is not described.
 */
uint64_t toric_pair_matrix_columns(const toric_pair *pair);

/**
 * The bytes that a solve takes, twice as many for complex coefficients. 0 if the pair is not described.
 */
uint64_t toric_pair_memory(const toric_pair *pair);

/**
 * Whether alpha0 is known to separate all points of the variety. It only has to separate the roots.
 */
bool toric_pair_is_very_ample(const toric_pair *pair);

/**
 * Whether it is known that no point of the variety is a base point. Otherwise no root may be one.
 */
bool toric_pair_is_base_point_free(const toric_pair *pair);

/**
 * Frees a pair and its string.
 */
void toric_pair_free(toric_pair *pair);

/**
 * The number of pairs in a list.
 */
size_t toric_pair_list_count(const toric_pair_list *list);

/**
 * A copy of one pair of a list. Free it with `toric_pair_free`.
 */
toric_code toric_pair_list_get(const toric_pair_list *list, size_t index, toric_pair **result);

/**
 * Frees a list. The pairs taken from it stay valid.
 */
void toric_pair_list_free(toric_pair_list *list);

/**
 * Plans for the terms of a system, those with a zero coefficient included, and keeps a copy of the
 * options. The coefficients should be typical if there are more equations than unknowns, or the options
 * have a pair. Free the result with `toric_plan_free`.
 */
toric_code toric_plan_new(const toric_system *system, const toric_options *options, toric_plan **result);

/**
 * Plans for a family, and keeps a copy of the options. The plan takes a value for each parameter where
 * one from a system takes coefficients, and each is exact. Free it with `toric_plan_free`.
 */
toric_code toric_plan_from_family(const toric_family *family,
                                  const toric_options *options,
                                  toric_plan **result);

/**
 * A new plan that shares the tables of this one, but has the threads, memory limit, time limit and
 * progress callback of `options`. Free it with `toric_plan_free`.
 */
toric_code toric_plan_with_limits(const toric_plan *plan, const toric_options *options, toric_plan **result);

/**
 * The number of complex coefficients in one set. Its length in doubles is twice that.
 */
size_t toric_plan_coefficient_count(const toric_plan *plan);

/**
 * The number of eigenvalues that `toric_plan_analyse_batch_into` writes for each root.
 */
size_t toric_plan_eigenvalue_count(const toric_plan *plan);

/**
 * The number of derivatives that it writes for each root.
 */
size_t toric_plan_derivative_count(const toric_plan *plan);

/**
 * The number of coordinates of a point.
 */
size_t toric_plan_variable_count(const toric_plan *plan);

/**
 * Room enough for the roots of a typical instance, which this may have to solve.
 */
toric_code toric_plan_most_roots(const toric_plan *plan, size_t *result);

/**
 * Solves for one set of complex coefficients, in the order of `toric_system_coefficients`. Free the
 * result with `toric_solution_free`.
 */
toric_code toric_plan_solve(const toric_plan *plan,
                            const double *coefficients,
                            size_t length,
                            toric_solution **result);

/**
 * As `toric_plan_solve`, for values that are written like numbers in an equation, such as "1/3".
 */
toric_code toric_plan_solve_text(const toric_plan *plan,
                                 const char *const *values,
                                 size_t count,
                                 toric_solution **result);

/**
 * As `toric_plan_solve`, but overwrites a solution and reuses its memory, so that a small generic
 * system is solved without allocating. Strings taken from the solution end here. After a failure it
 * is unverified and has no roots.
 */
toric_code toric_plan_solve_into(const toric_plan *plan,
                                 const double *coefficients,
                                 size_t length,
                                 toric_solution *solution);

/**
 * Solves for one set of coefficients after another, `length` doubles in all, spread over threads. It
 * writes a new handle for each set to `solutions`: free each with `toric_solution_free`. The time limit
 * holds for each set. One that fails on its own is unverified, with the cause as its reason.
 */
toric_code toric_plan_solve_batch(const toric_plan *plan,
                                  const double *coefficients,
                                  size_t length,
                                  toric_solution **solutions,
                                  size_t capacity);

/**
 * As `toric_plan_solve_batch`, into the caller's arrays, with places for `room` roots in each set. An
 * array that is NULL is skipped. A set that fails is unverified and has no roots.
 *
 * `points` takes 2 * sets * room * variables doubles, padded with NaN. `counts` and `statuses` take one
 * entry for each set, and a count may pass `room`. `real`, `multiplicities` and `fragile` take
 * sets * room, padded with zeros.
 */
toric_code toric_plan_solve_batch_into(const toric_plan *plan,
                                       const double *values,
                                       size_t length,
                                       size_t room,
                                       double *points,
                                       size_t points_capacity,
                                       size_t *counts,
                                       toric_status *statuses,
                                       size_t sets_capacity,
                                       bool *real,
                                       size_t *multiplicities,
                                       bool *fragile,
                                       size_t places_capacity);

/**
 * As `toric_plan_solve_batch_into`, with arrays for what rates, an objective and the options add.
 *
 * `stabilities` and `branches` take sets * room entries, padded with zeros. For each of those places,
 * `eigenvalues` takes 2 * `toric_family_rate_count` doubles, and `derivatives` 2 * variables *
 * `toric_family_all_parameter_count`. `optima` takes one entry for each set. These three are padded with NaN.
 */
toric_code toric_plan_analyse_batch_into(const toric_plan *plan,
                                         const double *values,
                                         size_t length,
                                         size_t room,
                                         double *points,
                                         size_t points_capacity,
                                         size_t *counts,
                                         toric_status *statuses,
                                         size_t sets_capacity,
                                         bool *real,
                                         size_t *multiplicities,
                                         bool *fragile,
                                         size_t places_capacity,
                                         toric_stability *stabilities,
                                         size_t *branches,
                                         double *eigenvalues,
                                         size_t eigenvalues_capacity,
                                         double *derivatives,
                                         size_t derivatives_capacity,
                                         double *optima);

/**
 * Frees a plan. Its solutions, and plans made from it, stay valid.
 */
void toric_plan_free(toric_plan *plan);

/**
 * Sets a callback for each stage and about fifty times a second, or removes it if NULL. It always runs
 * on the thread that called the library, so threads that share a plan call it at once. Plans and
 * compactifications keep it: `user_data`, which stays the caller's, must be valid while they are used.
 */
toric_code toric_options_set_progress(toric_options *options,
                                      toric_progress_callback callback,
                                      void *user_data);

/**
 * Sets a callback in place of that of `toric_options_set_progress`, and on the same terms. It is skipped
 * if one ran on the thread within the last `seconds`, also in an earlier solve. So an interpreter can
 * look for Ctrl-C, and short solves do not pay for it.
 */
toric_code toric_options_set_poll(toric_options *options,
                                  toric_poll_callback callback,
                                  void *user_data,
                                  double seconds);

/**
 * Inside a callback, and until that starts another solve: the stage in a few words. Otherwise "".
 */
const char *toric_progress_stage(void);

/**
 * Inside a callback: how much of the stage is done, from 0 to 1. NaN if that is not known.
 */
double toric_progress_fraction(void);

/**
 * Inside a callback: how many roots have been found so far. Otherwise 0.
 */
size_t toric_progress_roots(void);

/**
 * Inside a callback, while paths are tracked: how many have ended. Otherwise 0.
 */
size_t toric_progress_paths_ended(void);

/**
 * Inside a callback, while paths are tracked: how many there are. Otherwise 0.
 */
size_t toric_progress_path_count(void);

/**
 * The number of distinct roots that pass the filter. Real ones come first, those on the boundary last.
 */
size_t toric_solution_count(const toric_solution *solution);

/**
 * The number of Cox coordinates of a root, which is 0 outside the toric domain.
 */
size_t toric_solution_ray_count(const toric_solution *solution);

/**
 * Copies the coordinates of a root: 2 * variables doubles. A coordinate that is zero is exactly zero,
 * as are a real root's imaginary parts. `TORIC_ERROR_ABSENT` on the boundary of the toric variety.
 */
toric_code toric_solution_point(const toric_solution *solution,
                                size_t index,
                                double *buffer,
                                size_t capacity);

/**
 * Copies the Cox coordinates of a root: 2 * rays doubles.
 */
toric_code toric_solution_cox_point(const toric_solution *solution,
                                    size_t index,
                                    double *buffer,
                                    size_t capacity);

/**
 * The number of a root's Cox coordinates that are zero. It is above 0 exactly on the boundary.
 */
toric_code toric_solution_divisor_count(const toric_solution *solution, size_t index, size_t *result);

/**
 * Copies the indices of those coordinates: all the rays of the root's cone.
 */
toric_code toric_solution_divisors(const toric_solution *solution,
                                   size_t index,
                                   size_t *buffer,
                                   size_t capacity);

/**
 * The multiplicity of a root, which is 1 for a simple one.
 */
toric_code toric_solution_multiplicity(const toric_solution *solution, size_t index, size_t *result);

/**
 * Whether conjugation fixes a root.
 */
toric_code toric_solution_is_real(const toric_solution *solution, size_t index, bool *result);

/**
 * Whether a change of the coefficients within the noise could move a root by more than 1% of its size,
 * or it exists only through terms below the noise. False for exact input.
 */
toric_code toric_solution_is_fragile(const toric_solution *solution, size_t index, bool *result);

/**
 * Copies the bounds of a box that is proved to hold exactly this root and meets no other box:
 * 4 * variables decimal strings, which the solution owns. Each variable has the low and the high bound of
 * its real part, then those of its imaginary part. `TORIC_ERROR_ABSENT` without
 * `toric_options_set_certify`, and where there is no proof.
 */
toric_code toric_solution_box(const toric_solution *solution,
                              size_t index,
                              const char **buffer,
                              size_t capacity);

/**
 * Copies the real and the imaginary part of each coordinate of a root, with the digits of
 * `toric_options_set_digits`: 2 * variables decimal strings, which the solution owns.
 * `TORIC_ERROR_ABSENT` if the root has doubles only.
 */
toric_code toric_solution_precise(const toric_solution *solution,
                                  size_t index,
                                  const char **buffer,
                                  size_t capacity);

/**
 * Whether any root has a box or more digits. It spares a wrapper two questions for each root.
 */
bool toric_solution_has_decimals(const toric_solution *solution);

/**
 * The largest |f(z)| / sum |c z^m| over the equations, homogenized for a root on the boundary.
 */
toric_code toric_solution_residual(const toric_solution *solution, size_t index, double *result);

/**
 * An estimate of the distance to the true root, in the coordinate where it is largest.
 */
toric_code toric_solution_error(const toric_solution *solution, size_t index, double *result);

/**
 * Copies one point after another: 2 * variables * count doubles. A root on the boundary gives NaNs.
 */
toric_code toric_solution_points(const toric_solution *solution, double *buffer, size_t capacity);

/**
 * Copies the Cox coordinates of one root after another: 2 * rays * count doubles.
 */
toric_code toric_solution_cox_points(const toric_solution *solution, double *buffer, size_t capacity);

/**
 * Copies, for one root after another, whether it lies on the divisor of each ray: rays * count flags.
 */
toric_code toric_solution_divisor_flags(const toric_solution *solution, bool *buffer, size_t capacity);

/**
 * Copies the multiplicity of each root.
 */
toric_code toric_solution_multiplicities(const toric_solution *solution, size_t *buffer, size_t capacity);

/**
 * Copies whether each root is real.
 */
toric_code toric_solution_real_flags(const toric_solution *solution, bool *buffer, size_t capacity);

/**
 * Copies whether each root is fragile.
 */
toric_code toric_solution_fragile_flags(const toric_solution *solution, bool *buffer, size_t capacity);

/**
 * Copies the residual of each root.
 */
toric_code toric_solution_residuals(const toric_solution *solution, double *buffer, size_t capacity);

/**
 * Copies the error estimate of each root.
 */
toric_code toric_solution_errors(const toric_solution *solution, double *buffer, size_t capacity);

/**
 * Finds the isolated roots of a system. An answer that may lack roots is no failure: see its status.
 * A limit is one only if it was reached before any root was found. Free the result with
 * `toric_solution_free`.
 */
toric_code toric_solve(const toric_system *system, const toric_options *options, toric_solution **result);

/**
 * An empty solution for `toric_plan_solve_into`. Free it with `toric_solution_free`.
 */
toric_code toric_solution_new(toric_solution **result);

/**
 * An independent copy. Free it with `toric_solution_free`.
 */
toric_code toric_solution_clone(const toric_solution *solution, toric_solution **result);

/**
 * Whether the roots are all there are.
 */
toric_status toric_solution_status(const toric_solution *solution);

/**
 * What a complete answer rests on.
 */
toric_evidence toric_solution_evidence(const toric_solution *solution);

/**
 * How many isolated roots, with multiplicity, were counted and not found. 0 says that none is missing,
 * also beside curves. -1 if there is no count, and for NULL.
 */
int32_t toric_solution_missing(const toric_solution *solution);

/**
 * The dimension of the solution set, where it is positive and known. Otherwise -1, also for NULL.
 */
int32_t toric_solution_dimension(const toric_solution *solution);

/**
 * The degree, with multiplicity, of the part that has this dimension, or -1 likewise.
 */
int32_t toric_solution_degree(const toric_solution *solution);

/**
 * The number of sample points on that part, which may be 0.
 */
size_t toric_solution_sample_count(const toric_solution *solution);

/**
 * Copies one sample after another, real ones first: 2 * variables * samples doubles.
 */
toric_code toric_solution_samples(const toric_solution *solution, double *buffer, size_t capacity);

/**
 * Whether the complex roots are infinitely many and their real set was decided. The status then says whether
 * that set is finite, and if it is not, the samples meet each of its connected pieces.
 */
bool toric_solution_is_real_set(const toric_solution *solution);

/**
 * With `toric_options_set_certify`: whether every root has a box, and the boxes attain an upper bound
 * that involves no prime and no chance.
 */
bool toric_solution_is_proved(const toric_solution *solution);

/**
 * Copies four counts: the candidates that were distinct roots, those that repeated one, those that led
 * to no isolated root, and the roots found beyond them. `TORIC_ERROR_ABSENT` if none were given.
 */
toric_code toric_solution_candidates(const toric_solution *solution, size_t *buffer, size_t capacity);

/**
 * Where the roots were looked for.
 */
toric_domain toric_solution_domain(const toric_solution *solution);

/**
 * Why the answer is not complete, or NULL. The solution owns the string.
 */
const char *toric_solution_reason(const toric_solution *solution);

/**
 * Advice, such as the noise at which a system with no exact root has some, or NULL. The solution owns
 * the string.
 */
const char *toric_solution_hint(const toric_solution *solution);

/**
 * For a person: the route and precision that gave the answer. The solution owns the string.
 */
const char *toric_solution_method(const toric_solution *solution);

/**
 * The number of coordinates of a point.
 */
size_t toric_solution_variable_count(const toric_solution *solution);

/**
 * The name of a coordinate, which the solution owns, or NULL if there is none at this index.
 */
const char *toric_solution_variable(const toric_solution *solution, size_t index);

/**
 * The variety whose rays the Cox coordinates belong to, or `TORIC_ERROR_ABSENT` outside the toric
 * domain. Free it with `toric_variety_free`.
 */
toric_code toric_solution_variety(const toric_solution *solution, toric_variety **result);

/**
 * The regularity pair, or `TORIC_ERROR_ABSENT` if the roots did not come from Res on the system's
 * variety. Free it with `toric_pair_free`.
 */
toric_code toric_solution_pair(const toric_solution *solution, toric_pair **result);

/**
 * The rows of Res, or of the largest matrix that was eliminated.
 */
size_t toric_solution_matrix_rows(const toric_solution *solution);

/**
 * The columns of that matrix.
 */
size_t toric_solution_matrix_columns(const toric_solution *solution);

/**
 * Frees a solution and its strings.
 */
void toric_solution_free(toric_solution *solution);

/**
 * Reads a system from a string in any format, such as "x^2 + y^2 - 4.25; x*y - 1". Its numbers are
 * exact. Free the result with `toric_system_free`.
 */
toric_code toric_system_parse(const char *text, toric_system **result);

/**
 * Reads the `length` bytes of a file, in UTF-8, UTF-16, UTF-32 or a legacy code page. They need no
 * terminating zero. Free the result with `toric_system_free`.
 */
toric_code toric_system_read(const char *contents, size_t length, toric_format format, toric_system **result);

/**
 * The longest text that is read, in bytes.
 */
size_t toric_system_max_input_bytes(void);

/**
 * Builds a system in the variables x1, x2, ... Equation `i` has `term_counts[i]` terms. The terms of
 * all equations follow one another, each with `variables` exponents and one complex coefficient, which
 * carries the noise of rounding. Free the result with `toric_system_free`.
 */
toric_code toric_system_from_arrays(size_t variables,
                                    const size_t *term_counts,
                                    size_t equations,
                                    const int32_t *exponents,
                                    size_t exponents_length,
                                    const double *coefficients,
                                    size_t coefficients_length,
                                    toric_system **result);

/**
 * A new system with the same equations as homogeneous polynomials in the Cox ring of a variety:
 * variable `j` belongs to ray `j`. Free it with `toric_system_free`.
 */
toric_code toric_system_in_cox_ring(const toric_system *system,
                                    const toric_variety *variety,
                                    toric_system **result);

/**
 * A new system with the same equations on the torus of a variety, which replaces that of their own
 * polytopes. Free it with `toric_system_free`.
 */
toric_code toric_system_on_variety(const toric_system *system,
                                   const toric_variety *variety,
                                   toric_system **result);

/**
 * A new system with the same terms and other complex coefficients. Free it with `toric_system_free`.
 */
toric_code toric_system_with_coefficients(const toric_system *system,
                                          const double *coefficients,
                                          size_t length,
                                          toric_system **result);

/**
 * As `toric_system_with_coefficients`, for rational numbers that are written as in an equation, such as
 * "1/3". They are exact, and carry no noise.
 */
toric_code toric_system_with_coefficients_text(const toric_system *system,
                                               const char *const *coefficients,
                                               size_t count,
                                               toric_system **result);

/**
 * A new system with the variables renamed, in their order. Free it with `toric_system_free`.
 */
toric_code toric_system_with_variables(const toric_system *system,
                                       const char *const *names,
                                       size_t count,
                                       toric_system **result);

/**
 * A new system with the same variables in this order. Free it with `toric_system_free`.
 */
toric_code toric_system_with_variable_order(const toric_system *system,
                                            const char *const *names,
                                            size_t count,
                                            toric_system **result);

/**
 * Whether the equations are Laurent polynomials. With other denominators, roots, angles or conditions,
 * the system has no terms, exponents or coefficients.
 */
bool toric_system_is_polynomial(const toric_system *system);

/**
 * The number of variables.
 */
size_t toric_system_variable_count(const toric_system *system);

/**
 * The name of a variable, which the system owns, or NULL if there is none at this index.
 */
const char *toric_system_variable(const toric_system *system, size_t index);

/**
 * The number of equations.
 */
size_t toric_system_equation_count(const toric_system *system);

/**
 * The number of terms in all equations together.
 */
size_t toric_system_term_count(const toric_system *system);

/**
 * Copies the number of terms of each equation.
 */
toric_code toric_system_term_counts(const toric_system *system, size_t *buffer, size_t capacity);

/**
 * Copies the exponents of one term after another: terms * variables integers.
 */
toric_code toric_system_exponents(const toric_system *system, int32_t *buffer, size_t capacity);

/**
 * Copies the coefficients, rounded, in the order that a plan takes them: 2 * terms doubles.
 */
toric_code toric_system_coefficients(const toric_system *system, double *buffer, size_t capacity);

/**
 * Plain text with the names, terms and exact values of the system, which owns it.
 */
const char *toric_system_text(const toric_system *system);

/**
 * Whether two systems have the same names, terms in the same order, values, precision and variety.
 */
bool toric_system_equal(const toric_system *first, const toric_system *second);

/**
 * Frees a system and its strings.
 */
void toric_system_free(toric_system *system);

/**
 * Whether polynomials, with helper unknowns if need be, have its roots. If not, only intervals search for them.
 */
bool toric_system_is_algebraic(const toric_system *system);

/**
 * Projective space, whose torus has the coordinates x1/x0, ..., xn/x0. Free it with `toric_variety_free`.
 */
toric_code toric_variety_projective(size_t dimension, toric_variety **result);

/**
 * A product of projective spaces, with the variables of one after another. Free it with
 * `toric_variety_free`.
 */
toric_code toric_variety_multiprojective(const size_t *dimensions, size_t count, toric_variety **result);

/**
 * The projective space whose variables have these positive weights. With any one left out, the others
 * must have no common divisor. Free it with `toric_variety_free`.
 */
toric_code toric_variety_weighted_projective(const int64_t *weights, size_t count, toric_variety **result);

/**
 * The variety of the normal fan of the hull of some points, given one after another in `length`
 * integers. The hull must have full dimension. Free the result with `toric_variety_free`.
 */
toric_code toric_variety_from_polytope(size_t dimension,
                                       const int64_t *points,
                                       size_t length,
                                       toric_variety **result);

/**
 * The variety of a complete fan. `rays` holds one primitive ray after another. Maximal cone `i` has
 * `cone_sizes[i]` rays, and `cones` holds their indices, one cone after another. Free the result with
 * `toric_variety_free`.
 */
toric_code toric_variety_from_fan(size_t dimension,
                                  const int64_t *rays,
                                  size_t rays_length,
                                  const size_t *cone_sizes,
                                  size_t cone_count,
                                  const size_t *cones,
                                  size_t cones_length,
                                  toric_variety **result);

/**
 * The dimension of the variety and of its torus.
 */
size_t toric_variety_dimension(const toric_variety *variety);

/**
 * The number of rays.
 */
size_t toric_variety_ray_count(const toric_variety *variety);

/**
 * Copies one primitive ray after another: rays * dimension integers.
 */
toric_code toric_variety_rays(const toric_variety *variety, int64_t *buffer, size_t capacity);

/**
 * The number of maximal cones.
 */
size_t toric_variety_cone_count(const toric_variety *variety);

/**
 * The number of rays in a maximal cone, or 0 if there is none at this index.
 */
size_t toric_variety_cone_size(const toric_variety *variety, size_t index);

/**
 * Copies the indices of the rays of a maximal cone, in increasing order.
 */
toric_code toric_variety_cone(const toric_variety *variety, size_t index, size_t *buffer, size_t capacity);

/**
 * The rank of the free part of the class group.
 */
size_t toric_variety_class_rank(const toric_variety *variety);

/**
 * The number of finite cyclic factors of the class group.
 */
size_t toric_variety_torsion_count(const toric_variety *variety);

/**
 * Copies the orders of those factors. Each is at least 2 and divides the next.
 */
toric_code toric_variety_torsion(const toric_variety *variety, int64_t *buffer, size_t capacity);

/**
 * Copies the class of a divisor: its free coordinates, then a residue for each finite factor. On a
 * product of projective spaces that is the degree in each group of variables.
 */
toric_code toric_variety_class_of(const toric_variety *variety,
                                  const int64_t *divisor,
                                  size_t length,
                                  int64_t *buffer,
                                  size_t capacity);

/**
 * Copies a divisor in a class that is given as by `toric_variety_class_of`: one integer for each ray.
 */
toric_code toric_variety_divisor_of(const toric_variety *variety,
                                    const int64_t *divisor_class,
                                    size_t length,
                                    int64_t *buffer,
                                    size_t capacity);

/**
 * Copies the dimensions h^0, ..., h^n of the cohomology of a divisor's sheaf: dimension + 1 integers.
 * It gives up with `TORIC_ERROR_LIMIT` after a few seconds' worth of work.
 */
toric_code toric_variety_cohomology(const toric_variety *variety,
                                    const int64_t *divisor,
                                    size_t length,
                                    uint64_t *buffer,
                                    size_t capacity);

/**
 * Frees a variety. Systems on it stay valid.
 */
void toric_variety_free(toric_variety *variety);

/**
 * The version of the loaded library, such as "1.0.0". The string is static.
 */
const char *toric_version(void);

/**
 * Whether the loaded library has all of version `major`.`minor`: the same major version, and at least
 * that minor one. Pass `TORIC_VERSION_MAJOR` and `TORIC_VERSION_MINOR`.
 */
bool toric_version_supports(uint32_t major, uint32_t minor);

/**
 * What factors matrices of doubles in this build: "faer" or "lapack". The string is static.
 */
const char *toric_backend(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TORICSOLVE_H */
