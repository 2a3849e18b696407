// The library's answers as structs.
#ifndef TORICSOLVE_MEX_ANSWERS_HPP
#define TORICSOLVE_MEX_ANSWERS_HPP

#include <map>

#include "arrays.hpp"

namespace answers {

using namespace arrays;

const char* const domains[] = {"auto", "affine", "torus", "toric"};
const char* const statuses[] = {"unverified", "complete", "positive_dimensional"};
const char* const evidences[] = {"", "mixed_volume", "modular", "gap", "exclusion"};

inline mxArray* write(const toric::Variety& variety) {
    const toric::ClassGroup group = variety.class_group();
    return record({{"kind", string("fan")},
                   {"data", stacked(variety.rays())},
                   {"rays", stacked(variety.rays())},
                   {"cones", cell_row(variety.maximal_cones(), [](const auto& cone) { return row(cone, 1); })},
                   {"class_rank", mxCreateDoubleScalar(static_cast<double>(group.rank))},
                   {"torsion", row(group.torsion)}});
}

inline mxArray* write(const toric::Pair& pair) { return record({{"alpha", row(pair.alpha)}, {"alpha0", row(pair.alpha0)}}); }

inline mxArray* write_info(const toric::PairInfo& pair) {
    return record({{"alpha", row(pair.alpha)},
                   {"alpha0", row(pair.alpha0)},
                   {"matrix", row(pair.matrix)},
                   {"memory", mxCreateDoubleScalar(static_cast<double>(pair.memory))},
                   {"justification", string(pair.justification)},
                   {"very_ample", mxCreateLogicalScalar(pair.very_ample)},
                   {"base_point_free", mxCreateLogicalScalar(pair.base_point_free)}});
}

inline mxArray* write_count(std::optional<std::size_t> count) {
    return count ? mxCreateDoubleScalar(static_cast<double>(*count)) : nothing();
}

inline mxArray* write(const toric::CandidateReport& report) {
    return record({{"roots", write_count(report.roots)},
                   {"repeats", write_count(report.repeats)},
                   {"not_roots", write_count(report.not_roots)},
                   {"added", write_count(report.added)}});
}

/// A cell for each root, with a row of decimals for each variable.
template <class T> mxArray* write_decimals(const toric::Solution& solution, std::vector<T> toric::Root::*member,
                                           std::initializer_list<std::string T::*> parts) {
    return cell_matrix(solution.size(), 1, [&](std::size_t k, std::size_t) {
        const std::vector<T>& lines = solution[k].*member;
        return cell_matrix(lines.size(), parts.size(), [&](std::size_t i, std::size_t j) { return string(lines[i].*parts.begin()[j]); });
    });
}

template <class T> mxArray* write_points(const std::vector<std::vector<T>>& points, std::size_t variables) {
    return matrix(points.size(), variables, [&](std::size_t k, std::size_t j) { return points[k][j]; });
}

/// A struct cannot free anything, so only the last so many components are kept, each under its `id`.
constexpr std::size_t most_components = 10000;
inline std::map<std::size_t, toric::Component> kept_components;

inline mxArray* write_component(const toric::Component& component) {
    const auto witness = component.witness();
    const std::size_t id = kept_components.empty() ? 1 : kept_components.rbegin()->first + 1;
    kept_components.emplace(id, component);
    if (id > most_components) kept_components.erase(id - most_components);
    return record({{"dimension", write_count(component.dimension())},
                   {"degree", write_count(component.degree())},
                   {"multiplicity", write_count(component.multiplicity())},
                   {"slice", write_points(component.slice(), witness[0].size() + 1)},
                   {"witness", write_points(witness, witness[0].size())},
                   {"id", write_count(id)}});
}

inline mxArray* write_polynomial(const toric::Polynomial& polynomial) { return cell_row(polynomial, string); }

inline mxArray* write(const toric::Parametrization& given) {
    return record({{"form", row(given.form)},
                   {"polynomial", write_polynomial(given.polynomial)},
                   {"numerators", cell_row(given.numerators, write_polynomial)}});
}

/// Each field is roots x variables.
inline mxArray* write_exact(const toric::Solution& solution, std::size_t variables) {
    const auto index = [&](std::size_t k, std::size_t j) {
        return solution[k].exact.empty() ? mxGetNaN() : static_cast<double>(solution[k].exact[j].polynomial + 1);
    };
    const auto written = [&](std::size_t k, std::size_t j) {
        return string(solution[k].exact.empty() ? std::nullopt : solution[k].exact[j].text);
    };
    return record({{"polynomial", matrix(solution.size(), variables, index)},
                   {"text", cell_matrix(solution.size(), variables, written)}});
}

/// A row for each root, padded with NaN.
inline mxArray* write_eigenvalues(const toric::Solution& solution) {
    const auto count = [](const toric::Root& root) { return root.eigenvalues ? root.eigenvalues->size() : 0; };
    std::size_t most = 0;
    for (const toric::Root& root : solution) most = std::max(most, count(root));
    return matrix(solution.size(), most, [&](std::size_t k, std::size_t j) {
        return j < count(solution[k]) ? (*solution[k].eigenvalues)[j] : toric::Complex(mxGetNaN());
    });
}

/// Like the points, for each parameter.
inline mxArray* write_derivatives(const toric::Solution& solution, std::size_t variables) {
    return cell_matrix(1, solution.parameters().size(), [&](std::size_t, std::size_t p) {
        return matrix(solution.size(), variables, [&](std::size_t k, std::size_t j) {
            return solution[k].derivatives.empty() ? toric::Complex(mxGetNaN()) : solution[k].derivatives[p][j];
        });
    });
}

inline mxArray* write_solution(const toric::Solution& solution) {
    using toric::Box;
    const auto variables = solution.variables();
    const auto variety = solution.variety();
    const auto pair = solution.pair();
    const auto samples = solution.samples();
    const auto report = solution.candidates();
    const auto components = solution.components();
    const auto parametrization = solution.parametrization();
    const auto polynomials = solution.minimal_polynomials();
    const auto optimum = solution.optimum();
    const std::size_t count = solution.size(), rays = variety ? variety->ray_count() : 0;
    const auto column = [&](auto member) {
        return matrix(count, 1, [&](std::size_t k, std::size_t) { return static_cast<double>(solution[k].*member); });
    };
    mxArray *real = mxCreateLogicalMatrix(count, 1), *divisors = mxCreateLogicalMatrix(count, rays);
    mxArray* fragile = mxCreateLogicalMatrix(count, 1);
    for (std::size_t k = 0; k < count; k++) {
        mxGetLogicals(real)[k] = solution[k].real;
        mxGetLogicals(fragile)[k] = solution[k].fragile;
        for (const std::size_t ray : solution[k].divisors) mxGetLogicals(divisors)[k + ray * count] = true;
    }
    const auto coordinate = [&](std::size_t k, std::size_t j) {
        return solution[k].point.empty() ? toric::Complex(mxGetNaN()) : solution[k].point[j];
    };
    return record({{"status", string(statuses[static_cast<int>(solution.status())])},
                   {"points", matrix(count, variables.size(), coordinate)},
                   {"multiplicity", column(&toric::Root::multiplicity)},
                   {"real", real},
                   {"residual", column(&toric::Root::residual)},
                   {"error", column(&toric::Root::error)},
                   {"variables", cell_row(variables, string)},
                   {"evidence", string(evidences[static_cast<int>(solution.evidence())])},
                   {"reason", string(solution.reason())},
                   {"hint", string(solution.hint())},
                   {"method", string(solution.method())},
                   {"domain", string(domains[static_cast<int>(solution.domain())])},
                   {"matrix", row(solution.matrix())},
                   {"cox", matrix(count, rays, [&](std::size_t k, std::size_t j) { return solution[k].cox[j]; })},
                   {"divisors", divisors},
                   {"variety", variety ? write(*variety) : nothing()},
                   {"pair", pair ? write(*pair) : nothing()},
                   {"fragile", fragile},
                   {"missing", write_count(solution.missing())},
                   {"dimension", write_count(solution.dimension())},
                   {"degree", write_count(solution.degree())},
                   {"samples", write_points(samples, variables.size())},
                   {"proved", mxCreateLogicalScalar(solution.proved())},
                   {"box", write_decimals(solution, &toric::Root::box, {&Box::re_low, &Box::re_high, &Box::im_low, &Box::im_high})},
                   {"precise", write_decimals(solution, &toric::Root::precise, {&toric::Precise::re, &toric::Precise::im})},
                   {"candidates", report ? write(*report) : nothing()},
                   {"real_set", mxCreateLogicalScalar(solution.real_set())},
                   {"components", components ? cell_row(*components, write_component) : nothing()},
                   {"parametrization", parametrization ? write(*parametrization) : nothing()},
                   {"minimal_polynomials", polynomials ? cell_row(*polynomials, write_polynomial) : nothing()},
                   {"exact", polynomials ? write_exact(solution, variables.size()) : nothing()},
                   {"eigenvalues", write_eigenvalues(solution)},
                   {"stable", logicals(count, 1, [&](std::size_t k) { return solution[k].stability == toric::Stability::stable; })},
                   {"stability", column(&toric::Root::stability)},
                   {"parameters", cell_row(solution.parameters(), string)},
                   {"derivatives", write_derivatives(solution, variables.size())},
                   {"branch", column(&toric::Root::branch)},
                   {"optimum", optimum ? mxCreateDoubleScalar(*optimum) : nothing()}});
}

inline mxArray* write(const toric::RootCount& count) {
    return record({{"status", string(statuses[static_cast<int>(count.status)])},
                   {"distinct", write_count(count.distinct)},
                   {"with_multiplicity", write_count(count.with_multiplicity)},
                   {"dimension", write_count(count.dimension)},
                   {"degree", write_count(count.degree)},
                   {"evidence", string(evidences[static_cast<int>(count.evidence)])},
                   {"proved", mxCreateLogicalScalar(count.proved)},
                   {"reason", string(count.reason)},
                   {"hint", string(count.hint)}});
}

inline mxArray* write(const toric::Diagram& diagram, const std::vector<std::string>& variables) {
    const auto event = [&](const toric::Event& one) {
        return record({{"value", mxCreateDoubleScalar(one.value)},
                       {"kind", string(one.kind)},
                       {"points", write_points(one.points, variables.size())}});
    };
    const auto interval = [](const toric::Interval& one) {
        return record({{"from", mxCreateDoubleScalar(one.from)},
                       {"to", mxCreateDoubleScalar(one.to)},
                       {"roots", write_count(one.roots)},
                       {"stable", write_count(one.stable)}});
    };
    return record({{"status", string(statuses[static_cast<int>(diagram.status)])},
                   {"events", cell_row(diagram.events, event)},
                   {"intervals", cell_row(diagram.intervals, interval)},
                   {"variables", cell_row(variables, string)},
                   {"reason", string(diagram.reason)},
                   {"hint", string(diagram.hint)}});
}

} // namespace answers

#endif
