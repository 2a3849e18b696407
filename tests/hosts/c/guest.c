/* Awkward hosts: a child of fork, a small stack, traps and rounding modes, and a tight address space. */
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "check.h"

/* Its 384 roots take factorizations that are large enough for threads. */
#define THREADED "(x + 2*y + 3*z + 1)^4 + x^3 - 7; (3*x - y + z + 2)^8 + y^7 - 3; (x + y - 5*z + 1)^12 + z - 2"
#define LINEAR_ALGEBRA TORIC_METHOD_RESULTANT

static toric_solution *solve(const char *text, toric_method method, toric_progress_callback callback, void *data) {
    toric_system *system = parse(text);
    toric_options *options;
    toric_solution *solution;
    OK(toric_options_new(&options));
    OK(toric_options_set_method(options, method));
    OK(toric_options_set_progress(options, callback, data));
    OK(toric_solve(system, options, &solution));
    CHECK(toric_solution_status(solution) == TORIC_STATUS_COMPLETE);
    toric_options_free(options);
    toric_system_free(system);
    return solution;
}

static size_t count(toric_solution *solution) {
    const size_t roots = toric_solution_count(solution);
    toric_solution_free(solution);
    return roots;
}

/* A hang ends in SIGALRM. */
static void in_child(void (*test)(void)) {
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        test();
        _exit(0);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static void solve_on_threads(void) {
    CHECK(count(solve(THREADED, LINEAR_ALGEBRA, NULL, NULL)) == 384);
    CHECK(count(solve(THREADED, TORIC_METHOD_AUTO, NULL, NULL)) == 384);
}

static void after_fork(void) {
    solve_on_threads();
    in_child(solve_on_threads);
}

static int32_t on_the_hosts_stack(const char *stage, double fraction, void *top) {
    (void)stage, (void)fraction;
    CHECK((uintptr_t)top - (uintptr_t)__builtin_frame_address(0) < 128 << 10);
    CHECK(count(solve("x^2 - 2", TORIC_METHOD_AUTO, NULL, NULL)) == 2);
    return 0;
}

static void *solve_each_kind(void *unused) {
    void *top = __builtin_frame_address(0);
    char nested[2 * 60 + 8] = "";
    memset(nested, '(', 60);
    strcat(nested, "x - 1");
    memset(nested + strlen(nested), ')', 60);
    CHECK(count(solve(nested, TORIC_METHOD_AUTO, NULL, NULL)) == 1);
    CHECK(count(solve(CONICS, LINEAR_ALGEBRA, on_the_hosts_stack, top)) == 4);
    CHECK(count(solve("(x - 1)^3*(x + y); y^2 - 2", TORIC_METHOD_AUTO, on_the_hosts_stack, top)) == 4);
    solve_on_threads();
    return unused;
}

static void *solve_conics(void *unused) {
    CHECK(count(solve(CONICS, LINEAR_ALGEBRA, NULL, NULL)) == 4);
    return unused;
}

static void on_thread(size_t stack, void *(*work)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes));
    CHECK(!pthread_attr_setstacksize(&attributes, stack < (size_t)PTHREAD_STACK_MIN ? (size_t)PTHREAD_STACK_MIN : stack));
    CHECK(!pthread_create(&thread, &attributes, work, NULL) && !pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
}

static void small_stacks(void) {
    on_thread(32 << 10, solve_conics);
    on_thread(128 << 10, solve_each_kind);
    toric_trust_thread_stacks(true);
    on_thread(128 << 10, solve_each_kind);
    /* The least on which a call stays on the host's stack. */
    on_thread(1040 << 10, solve_each_kind);
}

static void in_coroutine(void) {
    solve_conics(NULL);
    CHECK(count(solve("(x - 1)^3*(x + y); y^2 - 2", TORIC_METHOD_AUTO, NULL, NULL)) == 4);
}

/* The stack is a local array, so its addresses are those of a thread with room to spare. */
static void coroutine(void) {
    struct {
        volatile unsigned char below[256 << 10];
        unsigned char stack[16 << 10];
    } memory;
    ucontext_t host, guest;
    for (size_t k = 0; k < sizeof memory.below; k++) memory.below[k] = 0xa5;
    CHECK(!getcontext(&guest));
    guest.uc_stack.ss_sp = memory.stack, guest.uc_stack.ss_size = sizeof memory.stack, guest.uc_link = &host;
    makecontext(&guest, in_coroutine, 0);
    CHECK(!swapcontext(&host, &guest));
    for (size_t k = 0; k < sizeof memory.below; k++) CHECK(memory.below[k] == 0xa5);
}

static int32_t in_the_hosts_environment(const char *stage, double fraction, void *calls) {
    (void)stage, (void)fraction;
    volatile double one = 1;
    CHECK(fegetround() == FE_UPWARD && one + DBL_MIN > 1);
    feclearexcept(FE_INEXACT);
    return ++*(int *)calls == 0;
}

/* Flushed to zero, this would be 0 = 0. */
static void solve_subnormal(void) {
    const size_t terms = 2;
    const int32_t exponents[] = {1, 0};
    static const double coefficients[] = {0x1p-1040, 0, -0x3p-1040, 0};
    double point[2];
    toric_system *system;
    toric_solution *solution;
    OK(toric_system_from_arrays(1, &terms, 1, exponents, 2, coefficients, 4, &system));
    OK(toric_solve(system, NULL, &solution));
    OK(toric_solution_point(solution, 0, point, 2));
    CHECK(point[0] == 3 && count(solution) == 1);
    toric_system_free(system);
}

static void floating_point(void) {
    const char *texts[] = {CONICS, "x^2 - 2e-300; 3*y - 1", "(x - 1)^3; y^2 - 2", THREADED};
    static double expected[LENGTH(texts)][384 * 6], points[384 * 6];
    for (size_t k = 0; k < LENGTH(texts); k++) {
        toric_solution *solution = solve(texts[k], TORIC_METHOD_AUTO, NULL, NULL);
        OK(toric_solution_points(solution, expected[k], LENGTH(points)));
        toric_solution_free(solution);
    }
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    const int traps = fegetexcept();
#ifdef __x86_64__
    const unsigned flush_to_zero = 0x8040;
    _mm_setcsr(_mm_getcsr() | flush_to_zero);
#endif
    for (size_t k = 0; k < LENGTH(texts); k++) {
        int calls = 0;
        toric_solution *solution = solve(texts[k], TORIC_METHOD_AUTO, in_the_hosts_environment, &calls);
        memset(points, 0, sizeof points);
        OK(toric_solution_points(solution, points, LENGTH(points)));
        CHECK(calls > 0 && count(solution) > 0);
        /* Threads may change the last bits of the large one. */
        CHECK(k == 3 || memcmp(points, expected[k], sizeof points) == 0);
    }
    solve_on_threads();
    solve_subnormal();
    CHECK(fegetround() == FE_UPWARD && fegetexcept() == traps && !fetestexcept(FE_ALL_EXCEPT));
#ifdef __x86_64__
    CHECK((_mm_getcsr() & flush_to_zero) == flush_to_zero);
#endif
}

static int limited_resource;
static rlim_t limit, taken;

/* Whatever the limit, the answer is the roots or a refusal, and never an abort. */
static void under_a_limit(void) {
    const struct rlimit both = {limit, limit};
    CHECK(!taken || mmap(NULL, taken, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
    CHECK(!setrlimit(limited_resource, &both));
    const char *texts[] = {CONICS, THREADED, LARGE};
    for (size_t k = 0; k < LENGTH(texts); k++) {
        toric_system *system = parse(texts[k]);
        toric_options *options;
        toric_solution *solution;
        OK(toric_options_new(&options));
        OK(toric_options_set_method(options, LINEAR_ALGEBRA));
        OK(toric_options_set_timeout(options, 1));
        const toric_code code = toric_solve(system, options, &solution);
        CHECK(code == TORIC_OK || code == TORIC_ERROR_MEMORY || code == TORIC_ERROR_TIMEOUT);
        toric_solution_free(solution);
        toric_options_free(options);
        toric_system_free(system);
    }
}

static void address_space(void) {
    const rlim_t megabytes[][2] = {{40, 0}, {90, 0}, {117, 0}, {200, 0}, {1100, 1000}};
    for (size_t k = 0; k < 2 * LENGTH(megabytes); k++) {
        limited_resource = k % 2 ? RLIMIT_DATA : RLIMIT_AS;
        limit = megabytes[k / 2][0] << 20, taken = megabytes[k / 2][1] << 20;
        in_child(under_a_limit);
    }
}

int main(int count, char **arguments) {
    const struct {
        const char *name;
        void (*run)(void);
    } tests[] = {{"fork", after_fork}, {"stack", small_stacks}, {"coroutine", coroutine},
                 {"floats", floating_point}, {"memory", address_space}};
    for (size_t k = 0; count == 2 && k < LENGTH(tests); k++)
        if (strcmp(arguments[1], tests[k].name) == 0) return tests[k].run(), 0;
    return 2;
}
