// Solutions, solves and plans.
#ifndef TORICSOLVE_SOLVE_HPP
#define TORICSOLVE_SOLVE_HPP

#include "component.hpp"
#include "system.hpp"

namespace toric {

/// Decimal bounds on one coordinate.
struct Box {
    std::string re_low, re_high, im_low, im_high;
};

/// One coordinate in decimals.
struct Precise {
    std::string re, im;
};

/// What became of Options::candidates.
struct CandidateReport {
    std::size_t roots, repeats, not_roots, added;
};

/// Integers or fractions, from the constant term up.
using Polynomial = std::vector<std::string>;

/// With t = sum of form[i] x_i, the isolated roots are x_i = numerators[i](t) / polynomial'(t) at the polynomial's roots.
struct Parametrization {
    Integers form;
    Polynomial polynomial;
    std::vector<Polynomial> numerators;
};

/// One coordinate as an algebraic number.
struct ExactValue {
    std::size_t polynomial;          ///< Its index in Solution::minimal_polynomials.
    std::optional<std::string> text; ///< Such as "(1 + sqrt(5))/2".
};

struct Root {
    std::vector<Complex> point;        ///< Empty on the boundary of the toric variety.
    std::vector<Complex> cox;          ///< Empty outside the toric domain.
    std::vector<std::size_t> divisors; ///< The Cox coordinates that are zero.
    std::size_t multiplicity = 0;
    bool real = false;
    double residual = 0, error = 0;
    bool fragile = false;
    std::vector<Box> box = {};         ///< With Options::certify. Empty where there is no proof.
    std::vector<Precise> precise = {}; ///< With Options::digits.
    std::vector<ExactValue> exact = {};                   ///< With Exact::full.
    std::optional<std::vector<Complex>> eigenvalues = {}; ///< With rates. The largest real part comes first.
    Stability stability = Stability::none;
    std::vector<std::vector<Complex>> derivatives = {}; ///< By each of Solution::parameters. Empty at a multiple root.
    std::size_t branch = 0;                             ///< From 1, in a batch with Options::branches.
};

/// The roots of a system, as a range, and how far they can be trusted to be all.
class Solution : public detail::Object<toric_solution> {
public:
    Solution() : Object(detail::make<toric_solution>(toric_solution_new)) {}
    explicit Solution(detail::Owned<toric_solution> handle) : Object(std::move(handle)) { copy_roots(); }

    const std::vector<Root>& roots() const& { return roots_; }
    /// By value, so that a loop over the roots of a temporary does not dangle.
    std::vector<Root> roots() && { return std::move(roots_); }
    auto begin() const { return roots_.begin(); }
    auto end() const { return roots_.end(); }
    std::size_t size() const { return roots_.size(); }
    const Root& operator[](std::size_t k) const { return roots_[k]; }

    Status status() const { return static_cast<Status>(toric_solution_status(get())); }
    Evidence evidence() const { return static_cast<Evidence>(toric_solution_evidence(get())); }
    Domain domain() const { return static_cast<Domain>(toric_solution_domain(get())); }
    std::optional<std::string> reason() const { return detail::optional_text(toric_solution_reason(get())); }
    std::optional<std::string> hint() const { return detail::optional_text(toric_solution_hint(get())); }
    std::string method() const { return detail::optional_text(toric_solution_method(get())).value_or(""); }
    std::vector<std::string> variables() const { return detail::names(toric_solution_variable, get()); }
    std::optional<std::size_t> missing() const { return detail::known(toric_solution_missing(get())); }
    std::optional<std::size_t> dimension() const { return detail::known(toric_solution_dimension(get())); }
    std::optional<std::size_t> degree() const { return detail::known(toric_solution_degree(get())); }
    std::vector<std::vector<Complex>> samples() const {
        return detail::copy_rows<Complex>(toric_solution_sample_count(get()), toric_solution_variable_count(get()),
                                          toric_solution_samples, get());
    }
    bool real_set() const { return toric_solution_is_real_set(get()); }
    /// With Options::components, unless the list may not be whole.
    std::optional<std::vector<Component>> components() const {
        const auto count = detail::known(toric_solution_component_count(get()));
        if (!count) return std::nullopt;
        return detail::collect(*count, [&](std::size_t k) {
            return Component(detail::make<toric_component>(toric_solution_component, get(), k));
        });
    }
    std::optional<Parametrization> parametrization() const {
        Integers form(toric_solution_variable_count(get()));
        if (!detail::present(toric_solution_form(get(), form.data(), form.size()))) return std::nullopt;
        const auto at = [&](std::size_t k) { return polynomial(toric_solution_parametrization_length, toric_solution_parametrization, k); };
        return Parametrization{form, at(0), detail::collect(form.size(), [&](std::size_t j) { return at(j + 1); })};
    }
    std::optional<std::vector<Polynomial>> minimal_polynomials() const {
        const auto count = detail::known(toric_solution_minimal_polynomial_count(get()));
        if (!count) return std::nullopt;
        return detail::collect(*count, [&](std::size_t k) {
            return polynomial(toric_solution_minimal_polynomial_length, toric_solution_minimal_polynomial, k);
        });
    }
    bool has_rates() const { return toric_solution_has_rates(get()); }
    /// With Options::derivatives.
    std::vector<std::string> parameters() const { return detail::names(toric_solution_parameter, get()); }
    bool has_objective() const { return toric_solution_has_objective(get()); }
    /// The global one if the answer is complete, and otherwise the best that was found.
    std::optional<double> optimum() const {
        const double value = toric_solution_optimum(get());
        return std::isnan(value) ? std::nullopt : std::optional(value);
    }
    bool proved() const { return toric_solution_is_proved(get()); }
    std::optional<CandidateReport> candidates() const {
        std::size_t counts[4];
        if (!detail::present(toric_solution_candidates(get(), counts, 4))) return std::nullopt;
        return CandidateReport{counts[0], counts[1], counts[2], counts[3]};
    }
    std::optional<Variety> variety() const {
        auto handle = detail::make<toric_variety>(toric_solution_variety, get());
        return handle ? std::optional(Variety(std::move(handle))) : std::nullopt;
    }
    std::optional<Pair> pair() const {
        const auto handle = detail::make<toric_pair>(toric_solution_pair, get());
        return handle ? std::optional(detail::to_pair(handle)) : std::nullopt;
    }
    std::array<std::size_t, 2> matrix() const {
        return {toric_solution_matrix_rows(get()), toric_solution_matrix_columns(get())};
    }

private:
    friend class Plan;

    void copy_roots() {
        const std::size_t variables = toric_solution_variable_count(get()), rays = toric_solution_ray_count(get());
        roots_.resize(toric_solution_count(get()));
        for (std::size_t k = 0; k < roots_.size(); k++) {
            Root& root = roots_[k];
            std::size_t divisors = 0;
            detail::check(toric_solution_divisor_count(get(), k, &divisors));
            detail::fill(root.point, divisors > 0 ? 0 : variables, toric_solution_point, get(), k);
            detail::fill(root.cox, rays, toric_solution_cox_point, get(), k);
            detail::fill(root.divisors, divisors, toric_solution_divisors, get(), k);
            detail::check(toric_solution_multiplicity(get(), k, &root.multiplicity));
            detail::check(toric_solution_is_real(get(), k, &root.real));
            detail::check(toric_solution_residual(get(), k, &root.residual));
            detail::check(toric_solution_error(get(), k, &root.error));
            detail::check(toric_solution_is_fragile(get(), k, &root.fragile));
            root.box.clear();
            root.precise.clear();
            root.exact.clear();
            root.eigenvalues.reset();
            root.stability = Stability::none;
            root.derivatives.clear();
            root.branch = 0;
        }
        if (toric_solution_has_analysis(get())) copy_analysis(variables);
        if (toric_solution_minimal_polynomial_count(get()) > 0) copy_exact(variables);
        if (toric_solution_has_decimals(get())) copy_decimals(variables);
    }

    void copy_decimals(std::size_t variables) {
        std::vector<const char*> t(4 * variables);
        for (std::size_t k = 0; k < roots_.size(); k++) {
            if (detail::present(toric_solution_box(get(), k, t.data(), t.size())))
                for (std::size_t j = 0; j < 4 * variables; j += 4) roots_[k].box.push_back({t[j], t[j + 1], t[j + 2], t[j + 3]});
            if (detail::present(toric_solution_precise(get(), k, t.data(), t.size())))
                for (std::size_t j = 0; j < 2 * variables; j += 2) roots_[k].precise.push_back({t[j], t[j + 1]});
        }
    }

    void copy_analysis(std::size_t variables) {
        const auto signs = detail::copy<toric_stability>(size(), toric_solution_stabilities, get());
        const auto branches = detail::copy<std::size_t>(size(), toric_solution_branches, get());
        std::vector<Complex> flat(toric_solution_parameter_count(get()) * variables);
        for (std::size_t k = 0; k < size(); k++) {
            Root& root = roots_[k];
            root.stability = static_cast<Stability>(signs[k]);
            root.branch = branches[k];
            if (std::size_t count = 0; detail::present(toric_solution_eigenvalue_count(get(), k, &count)))
                root.eigenvalues = detail::copy<Complex>(count, toric_solution_eigenvalues, get(), k);
            if (detail::present(toric_solution_derivatives(get(), k, detail::doubles(flat.data()), 2 * flat.size())))
                for (std::size_t j = 0; j < flat.size(); j += variables)
                    root.derivatives.emplace_back(flat.data() + j, flat.data() + j + variables);
        }
    }

    void copy_exact(std::size_t variables) {
        std::vector<std::size_t> indices(variables);
        for (std::size_t k = 0; k < size(); k++) {
            if (!detail::present(toric_solution_exact_polynomials(get(), k, indices.data(), variables))) continue;
            const auto texts = detail::copy<const char*>(variables, toric_solution_exact_texts, get(), k);
            for (std::size_t j = 0; j < variables; j++) roots_[k].exact.push_back({indices[j], detail::optional_text(texts[j])});
        }
    }

    Polynomial polynomial(decltype(toric_solution_parametrization_length) length,
                          decltype(toric_solution_parametrization) coefficients, std::size_t index) const {
        const auto texts = detail::copy<const char*>(length(get(), index), coefficients, get(), index);
        return Polynomial(texts.begin(), texts.end());
    }

    std::vector<Root> roots_;
};

inline Solution solve(const System& system, const Options& options = {}) {
    return Solution(detail::make<toric_solution>(toric_solve, system.get(), detail::Settings(options).get()));
}

/// The caller's arrays for Plan::solve_batch_into. One that is null is skipped.
struct Batch {
    std::size_t sets = 0, room = 0;        ///< The arrays have places for `room` roots in each of `sets`.
    Complex* points = nullptr;             ///< sets x room x variables, padded with NaN.
    std::size_t* counts = nullptr;         ///< sets. A count may pass `room`.
    Status* statuses = nullptr;            ///< sets.
    bool* real = nullptr;                  ///< sets x room.
    std::size_t* multiplicities = nullptr; ///< sets x room.
    bool* fragile = nullptr;               ///< sets x room.
    Stability* stabilities = nullptr;      ///< sets x room.
    std::size_t* branches = nullptr;       ///< sets x room.
    Complex* eigenvalues = nullptr;        ///< sets x room x Plan::eigenvalue_count, padded with NaN.
    Complex* derivatives = nullptr;        ///< sets x room x Plan::derivative_count, padded with NaN.
    double* optima = nullptr;              ///< sets. NaN where there is none.
};

/// All the work that does not depend on the values: the parameters of a family, or the coefficients in the
/// order of System::coefficients.
class Plan {
public:
    explicit Plan(const System& system, const Options& options = {})
        : settings_(std::make_shared<detail::Settings>(options)),
          handle_(detail::make<toric_plan>(toric_plan_new, system.get(), settings_->get())) {}
    explicit Plan(const Family& family, const Options& options = {})
        : settings_(std::make_shared<detail::Settings>(options)),
          handle_(detail::make<toric_plan>(toric_plan_from_family, family.get(), settings_->get())) {}

    Plan with_limits(const Limits& limits) const {
        Options options;
        static_cast<Limits&>(options) = limits;
        Plan plan = *this;
        plan.settings_ = std::make_shared<detail::Settings>(options);
        plan.handle_ = detail::make<toric_plan>(toric_plan_with_limits, get(), plan.settings_->get());
        return plan;
    }
    const toric_plan* get() const { return handle_.get(); }
    std::size_t coefficient_count() const { return toric_plan_coefficient_count(get()); }
    std::size_t variable_count() const { return toric_plan_variable_count(get()); }
    std::size_t eigenvalue_count() const { return toric_plan_eigenvalue_count(get()); }
    /// All parameters x variables.
    std::size_t derivative_count() const { return toric_plan_derivative_count(get()); }
    std::size_t most_roots() const {
        std::size_t room = 0;
        detail::check(toric_plan_most_roots(get(), &room));
        return room;
    }

    Solution solve(Span<Complex> values) const {
        return Solution(detail::make<toric_solution>(toric_plan_solve, get(), detail::doubles(values), 2 * values.size()));
    }
    Solution solve_text(std::initializer_list<std::string> values) const { return solve_text(std::vector(values)); }
    Solution solve_text(const std::vector<std::string>& values) const {
        const auto texts = detail::pointers(values);
        return Solution(detail::make<toric_solution>(toric_plan_solve_text, get(), texts.data(), texts.size()));
    }
    /// Reuses the memory of `solution`. Its copies keep their answer.
    void solve_into(Span<Complex> values, Solution& solution) const {
        if (solution.handle_.use_count() != 1) solution = Solution();
        const toric_code code = toric_plan_solve_into(get(), detail::doubles(values), 2 * values.size(), solution.handle_.get());
        if (code != TORIC_OK || detail::thrown) solution.roots_.clear();
        detail::check(code);
        solution.copy_roots();
    }
    /// One set of coefficients after another, spread over threads.
    std::vector<Solution> solve_batch(Span<Complex> values) const {
        std::vector<toric_solution*> raw(coefficient_count() > 0 ? values.size() / coefficient_count() : 0);
        std::vector<detail::Owned<toric_solution>> owned(raw.size());
        const toric_code code = toric_plan_solve_batch(get(), detail::doubles(values), 2 * values.size(), raw.data(), raw.size());
        for (std::size_t k = 0; k < raw.size(); k++) owned[k].reset(raw[k]);
        detail::check(code);
        return detail::collect(owned.size(), [&](std::size_t k) { return Solution(std::move(owned[k])); });
    }
    void solve_batch_into(Span<Complex> values, const Batch& batch) const {
        const std::size_t places = batch.sets * batch.room;
        detail::check(toric_plan_analyse_batch_into(
            get(), detail::doubles(values), 2 * values.size(), batch.room, detail::doubles(batch.points),
            2 * places * variable_count(), batch.counts, reinterpret_cast<toric_status*>(batch.statuses), batch.sets, batch.real,
            batch.multiplicities, batch.fragile, places, reinterpret_cast<toric_stability*>(batch.stabilities), batch.branches,
            detail::doubles(batch.eigenvalues), 2 * places * eigenvalue_count(), detail::doubles(batch.derivatives),
            2 * places * derivative_count(), batch.optima));
    }

private:
    std::shared_ptr<detail::Settings> settings_;
    std::shared_ptr<toric_plan> handle_;
};

} // namespace toric

#endif
