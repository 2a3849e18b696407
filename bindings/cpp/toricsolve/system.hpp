// Varieties, systems of equations, and families of them.
#ifndef TORICSOLVE_SYSTEM_HPP
#define TORICSOLVE_SYSTEM_HPP

#include "handles.hpp"

namespace toric {

/// Z^rank x Z/torsion[0] x Z/torsion[1] x ...
struct ClassGroup {
    std::size_t rank;
    Integers torsion;
};

/// A complete toric variety.
class Variety : public detail::Object<toric_variety> {
    template <class... Call> static Variety make(Call... call) { return Variety(detail::make<toric_variety>(call...)); }

public:
    using Object::Object;
    static Variety projective(std::size_t dimension) { return make(toric_variety_projective, dimension); }
    static Variety multiprojective(Span<std::size_t> dimensions) {
        return make(toric_variety_multiprojective, dimensions.data(), dimensions.size());
    }
    static Variety weighted_projective(Span<std::int64_t> weights) {
        return make(toric_variety_weighted_projective, weights.data(), weights.size());
    }
    static Variety from_polytope(const std::vector<Integers>& points) {
        const auto [dimension, flat] = detail::flatten(points);
        return make(toric_variety_from_polytope, dimension, flat.data(), flat.size());
    }
    static Variety from_fan(const std::vector<Integers>& rays, const std::vector<std::vector<std::size_t>>& cones) {
        const auto [dimension, flat] = detail::flatten(rays);
        std::vector<std::size_t> sizes, indices;
        for (const auto& cone : cones) detail::append(indices, cone, sizes.emplace_back(cone.size()));
        return make(toric_variety_from_fan, dimension, flat.data(), flat.size(), sizes.data(), sizes.size(),
                    indices.data(), indices.size());
    }

    std::size_t dimension() const { return toric_variety_dimension(get()); }
    std::size_t ray_count() const { return toric_variety_ray_count(get()); }
    std::vector<Integers> rays() const { return detail::copy_rows(ray_count(), dimension(), toric_variety_rays, get()); }
    std::vector<std::vector<std::size_t>> maximal_cones() const {
        return detail::collect(toric_variety_cone_count(get()), [&](std::size_t k) {
            return detail::copy<std::size_t>(toric_variety_cone_size(get(), k), toric_variety_cone, get(), k);
        });
    }
    ClassGroup class_group() const {
        return {toric_variety_class_rank(get()),
                detail::copy<std::int64_t>(toric_variety_torsion_count(get()), toric_variety_torsion, get())};
    }
    Integers class_of(Span<std::int64_t> divisor) const {
        const std::size_t length = toric_variety_class_rank(get()) + toric_variety_torsion_count(get());
        return detail::copy<std::int64_t>(length, toric_variety_class_of, get(), divisor.data(), divisor.size());
    }
    Integers divisor_of(Span<std::int64_t> in_class) const {
        return detail::copy<std::int64_t>(ray_count(), toric_variety_divisor_of, get(), in_class.data(), in_class.size());
    }
    std::vector<std::uint64_t> cohomology(Span<std::int64_t> divisor) const {
        return detail::copy<std::uint64_t>(dimension() + 1, toric_variety_cohomology, get(), divisor.data(), divisor.size());
    }
};

struct Term {
    Complex coefficient;
    std::vector<std::int32_t> exponents;
};

/// Equations in some variables.
class System : public detail::Object<toric_system> {
    template <class... Call> static System make(Call... call) { return System(detail::make<toric_system>(call...)); }

public:
    using Object::Object;
    static System parse(std::string_view text, Format format = Format::detect) {
        return make(toric_system_read, text.data(), text.size(), static_cast<toric_format>(format));
    }
    static System from_arrays(std::size_t variables, Span<std::size_t> term_counts, Span<std::int32_t> exponents,
                              Span<Complex> coefficients) {
        return make(toric_system_from_arrays, variables, term_counts.data(), term_counts.size(), exponents.data(),
                    exponents.size(), detail::doubles(coefficients), 2 * coefficients.size());
    }
    static System from_terms(std::size_t variables, const std::vector<std::vector<Term>>& equations) {
        std::vector<std::size_t> counts;
        std::vector<std::int32_t> exponents;
        std::vector<Complex> coefficients;
        for (const auto& terms : equations) {
            counts.push_back(terms.size());
            for (const Term& term : terms) {
                detail::append(exponents, term.exponents, variables);
                coefficients.push_back(term.coefficient);
            }
        }
        return from_arrays(variables, counts, exponents, coefficients);
    }

    System in_cox_ring(const Variety& variety) const { return make(toric_system_in_cox_ring, get(), variety.get()); }
    System on_variety(const Variety& variety) const { return make(toric_system_on_variety, get(), variety.get()); }
    System with_coefficients(Span<Complex> values) const {
        return make(toric_system_with_coefficients, get(), detail::doubles(values), 2 * values.size());
    }
    /// Rational numbers as they are written in an equation, such as "1/3". They carry no noise.
    System with_coefficients_text(const std::vector<std::string>& values) const {
        const auto texts = detail::pointers(values);
        return make(toric_system_with_coefficients_text, get(), texts.data(), texts.size());
    }
    System with_variables(const std::vector<std::string>& names) const {
        const auto texts = detail::pointers(names);
        return make(toric_system_with_variables, get(), texts.data(), texts.size());
    }
    System with_variable_order(const std::vector<std::string>& names) const {
        const auto texts = detail::pointers(names);
        return make(toric_system_with_variable_order, get(), texts.data(), texts.size());
    }

    /// If not, it has no terms, exponents or coefficients.
    bool is_polynomial() const { return toric_system_is_polynomial(get()); }
    std::vector<std::string> variables() const { return detail::names(toric_system_variable, get()); }
    std::vector<std::size_t> term_counts() const {
        const std::size_t count = is_polynomial() ? toric_system_equation_count(get()) : 0;
        return detail::copy<std::size_t>(count, toric_system_term_counts, get());
    }
    std::vector<std::int32_t> exponents() const {
        const std::size_t count = toric_system_term_count(get()) * toric_system_variable_count(get());
        return detail::copy<std::int32_t>(count, toric_system_exponents, get());
    }
    std::vector<Complex> coefficients() const {
        return detail::copy<Complex>(toric_system_term_count(get()), toric_system_coefficients, get());
    }
    std::string text() const { return detail::optional_text(toric_system_text(get())).value_or(""); }
    bool operator==(const System& other) const { return toric_system_equal(get(), other.get()); }
    bool operator!=(const System& other) const { return !(*this == other); }
};

/// Equations with parameters, which are known at each solve.
class Family : public detail::Object<toric_family> {
    template <class... Call> static Family make(Call... call) { return Family(detail::make<toric_family>(call...)); }

public:
    using Object::Object;
    /// `variables`, if there are any, are those of the text in their order.
    static Family parse(std::string_view text, Format format = Format::detect,
                        const std::vector<std::string>& variables = {}) {
        const auto names = detail::pointers(variables);
        return make(toric_family_read, text.data(), text.size(), static_cast<toric_format>(format), names.data(),
                    names.size());
    }
    Family with_value(const std::string& name, const std::string& value) const {
        return make(toric_family_with_value, get(), name.c_str(), value.c_str());
    }

    System system() const { return System(detail::make<toric_system>(toric_family_system, get())); }
    System at(Span<Complex> values) const {
        return System(detail::make<toric_system>(toric_family_at, get(), detail::doubles(values), 2 * values.size()));
    }
    System at_text(std::initializer_list<std::string> values) const { return at_text(std::vector(values)); }
    System at_text(const std::vector<std::string>& values) const {
        const auto texts = detail::pointers(values);
        return System(detail::make<toric_system>(toric_family_at_text, get(), texts.data(), texts.size()));
    }

    std::vector<std::string> parameters() const { return detail::names(toric_family_parameter, get()); }
    /// Those with a value too. Derivatives are by these.
    std::vector<std::string> all_parameters() const { return detail::names(toric_family_all_parameter, get()); }
    std::size_t rate_count() const { return toric_family_rate_count(get()); }
    bool has_objective() const { return toric_family_has_objective(get()); }
    std::vector<std::string> variables() const { return detail::names(toric_family_variable, get()); }
    std::string text() const { return detail::optional_text(toric_family_text(get())).value_or(""); }
};

/// Calls `read`, which makes a System or a Family from text, under the limits on time and memory. The time
/// that it took is taken off the limit, in tenths of a second.
template <class Read> auto read_within(Options& options, Read read) {
    struct Lift {
        ~Lift() { toric_limit_reading(nullptr); }
    } lift;
    const auto started = std::chrono::steady_clock::now();
    detail::check(toric_limit_reading(detail::Settings(options).get()));
    auto made = read();
    using Tenths = std::chrono::duration<long long, std::deci>;
    const auto spent = std::chrono::round<Tenths>(std::chrono::steady_clock::now() - started);
    if (options.timeout) options.timeout = spent < *options.timeout ? *options.timeout - spent : Tenths::zero();
    return made;
}

} // namespace toric

#endif
