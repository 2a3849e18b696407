// The gateway behind the .m files: toricsolve_mex(command, request), where request is one struct.
#include <cstdio>
#include <map>

#include "answers.hpp"

namespace {

using namespace answers;
using Request = const mxArray*;

/// Plans go by number, so that a stale or made-up handle is an error and not a crash.
std::map<std::uint64_t, toric::Plan> plans;
std::uint64_t plans_made = 0;

toric::Variety read_variety(const mxArray* variety) {
    const mxArray* data = field(variety, "data");
    switch (choice(field(variety, "kind"), "the kind of variety", {"projective", "weighted", "polytope", "fan"})) {
    case 0: return toric::Variety::multiprojective(integers<std::size_t>(data, "the dimensions"));
    case 1: return toric::Variety::weighted_projective(integers<std::int64_t>(data, "the weights"));
    case 2: return toric::Variety::from_polytope(rows(data, "the points"));
    }
    auto cones = cells(field(variety, "cones"), "the cones", integers<std::size_t>);
    for (auto& cone : cones)
        for (std::size_t& ray : cone)
            if (ray-- == 0) refuse("the cones", "indices from 1");
    return toric::Variety::from_fan(rows(data, "the rays"), cones);
}

/// A double is written exactly, as a whole number times a power of two.
std::string read_value(const mxArray* value, const std::string& what) {
    if (value && mxIsChar(value)) return text(value, what);
    const auto values = numbers(value, what);
    if (values.size() != 1 || !std::isfinite(values[0].real()) || !std::isfinite(values[0].imag()))
        refuse(what, "one finite number, or text");
    const auto exactly = [](double part) {
        int exponent = 0;
        const auto whole = static_cast<long long>(std::ldexp(std::frexp(part, &exponent), 53));
        return "(" + std::to_string(whole) + ")*2^(" + std::to_string(exponent - 53) + ")";
    };
    return exactly(values[0].real()) + " + " + exactly(values[0].imag()) + "*sqrt(-1)";
}

toric::Family read_family(Request request) {
    const auto format = choice(field(request, "format"), "'format'", {"detect", "plain", "phcpack", "bertini", "msolve"});
    const mxArray *names = field(request, "variables"), *values = field(request, "parameters");
    auto family = toric::Family::parse(text(field(request, "text"), "the equations"), static_cast<toric::Format>(format),
                                       names ? cells(names, "'variables'", text) : std::vector<std::string>());
    if (values && !mxIsStruct(values)) refuse("'parameters'", "a struct with a field for each value");
    for (int k = 0; values && k < mxGetNumberOfFields(values); k++) {
        const char* name = mxGetFieldNameByNumber(values, k);
        family = family.with_value(name, read_value(field(values, name), std::string("the value of ") + name));
    }
    return family;
}

toric::System read_equations(Request request) {
    if (!field(request, "exponents")) return read_family(request).system();
    if (field(request, "parameters")) refuse("equations with 'parameters'", "text");
    const mxArray* exponents = field(request, "exponents");
    const auto system = toric::System::from_arrays(
        mxGetM(exponents), integers<std::size_t>(field(request, "term_counts"), "the term counts"),
        integers<std::int32_t>(exponents, "the exponents"), numbers(field(request, "coefficients"), "the coefficients"));
    const mxArray* names = field(request, "variables");
    return names ? system.with_variables(cells(names, "'variables'", text)) : system;
}

toric::System read_system(Request request) {
    toric::System system = read_equations(request);
    if (const mxArray* exact = field(request, "exact_coefficients"))
        system = system.with_coefficients_text(cells(exact, "a coefficient", read_value));
    if (const mxArray* variety = field(request, "cox")) system = system.in_cox_ring(read_variety(variety));
    if (const mxArray* variety = field(request, "compactify")) system = system.on_variety(read_variety(variety));
    return system;
}

std::optional<toric::Pair> read_pair(Request request) {
    const mxArray* pair = field(request, "pair");
    if (!pair) return std::nullopt;
    if (!mxIsStruct(pair)) refuse("'pair'", "a struct with the fields alpha and alpha0");
    return toric::Pair{integers<std::int64_t>(field(pair, "alpha"), "alpha"),
                       integers<std::int64_t>(field(pair, "alpha0"), "alpha0")};
}

toric::Options read_options(Request request) {
    toric::Options options;
    options.domain = static_cast<toric::Domain>(choice(field(request, "domain"), "'domain'", domains));
    options.filter = static_cast<toric::Filter>(choice(field(request, "only"), "'only'", {"all", "real", "positive"}));
    options.seed = integer<std::uint64_t>(field(request, "seed"), "'seed'");
    options.threads = integer<std::size_t>(field(request, "threads"), "'threads'");
    options.max_memory = integer<std::uint64_t>(field(request, "max_memory"), "'max_memory'");
    options.timeout = std::chrono::duration<double>(scalar(field(request, "timeout"), "'timeout'"));
    if (const mxArray* rounding = field(request, "rounding")) options.noise = scalar(rounding, "the rounding");
    if (const mxArray* noise = field(request, "noise")) options.noise = scalar(noise, "'noise'");
    options.pair = read_pair(request);
    options.method = static_cast<toric::Method>(
        choice(field(request, "method"), "'method'", {"auto", "resultant", "groebner", "paths", "boxes", "monodromy"}));
    options.count = static_cast<toric::Count>(choice(field(request, "count"), "'count'", {"auto", "full", "none"}));
    options.certify = scalar(field(request, "certify"), "'certify'") != 0;
    options.digits = integer<std::uint32_t>(field(request, "digits"), "'digits'");
    options.components = scalar(field(request, "components"), "'components'") != 0;
    const mxArray* exact = field(request, "exact");
    options.exact = static_cast<toric::Exact>(exact && mxIsChar(exact) ? choice(exact, "'exact'", {"none", "full", "parametrization"})
                                                                       : scalar(exact, "'exact'") != 0);
    options.derivatives = scalar(field(request, "derivatives"), "'derivatives'") != 0;
    options.branches = scalar(field(request, "branches"), "'branches'") != 0;
    options.settled = scalar(field(request, "settled"), "'settled'") != 0;
    const mxArray* candidates = field(request, "candidates");
    options.candidates = by_rows(candidates, numbers(candidates, "'candidates'"));
    if (const mxArray* share = field(request, "share")) {
        const auto parts = integers<std::size_t>(share, "'share'");
        if (parts.size() != 2) refuse("'share'", "[part, parts]");
        options.share = toric::Share{parts[0], parts[1]};
    }
    return options;
}

toric::Compactification compactify(Request request) {
    toric::Options options = read_options(request);
    options.pair.reset();
    return toric::Compactification(read_system(request), options);
}

mxArray* complex_column(const std::vector<toric::Complex>& values) {
    return matrix(values.size(), 1, [&](std::size_t k, std::size_t) { return values[k]; });
}

mxArray* solve(Request request) {
    toric::Options options = read_options(request);
    const toric::System system = toric::read_within(options, [&] { return read_system(request); });
    return write_solution(toric::solve(system, options));
}

mxArray* count_roots(Request request) { return write(toric::count(read_system(request), read_options(request))); }

mxArray* range(Request request) {
    const auto ends = numbers(field(request, "ends"), "the range");
    if (ends.size() != 2 || ends[0].imag() != 0 || ends[1].imag() != 0) refuse("the range", "[low, high]");
    if (field(request, "exponents") || field(request, "cox") || field(request, "compactify"))
        refuse("the equations of a range", "text, with no variety");
    const toric::Family family = read_family(request);
    const std::string parameter = text(field(request, "parameter"), "the parameter");
    return write(toric::range(family, parameter, ends[0].real(), ends[1].real(), read_options(request)), family.variables());
}

/// The witness set tells a component of another process that has the same number.
const toric::Component& read_component(Request request) {
    const mxArray *given = field(request, "component"), *witness = field(given, "witness");
    const auto kept = kept_components.find(integer<std::size_t>(field(given, "id"), "the component"));
    if (kept == kept_components.end() || kept->second.witness() != by_rows(witness, numbers(witness, "the witness set")))
        refuse("the component", "one of a recent answer in this process");
    return kept->second;
}

mxArray* contains(Request request) {
    const toric::Component& component = read_component(request);
    const mxArray* given = field(request, "points");
    const auto points = by_rows(given, numbers(given, "the points"));
    return logicals(points.size(), 1, [&](std::size_t k) { return component.contains(points[k]); });
}

mxArray* sample(Request request) {
    const toric::Component& component = read_component(request);
    const auto count = integer<std::uint32_t>(field(request, "count"), "the count");
    const auto points = component.sample(count, integer<std::uint64_t>(field(request, "seed"), "the seed"));
    return write_points(points, component.witness()[0].size());
}

mxArray* make_plan(Request request) {
    if (!field(request, "exponents") && !field(request, "cox") && !field(request, "compactify")) {
        const toric::Family family = read_family(request);
        if (!family.parameters().empty()) {
            plans.emplace(++plans_made, toric::Plan(family, read_options(request)));
            return record({{"id", mxCreateDoubleScalar(static_cast<double>(plans_made))},
                           {"variables", cell_row(family.variables(), string)},
                           {"parameters", cell_row(family.parameters(), string)}});
        }
    }
    const toric::System system = read_system(request);
    plans.emplace(++plans_made, toric::Plan(system, read_options(request)));
    const auto variables = system.variables();
    const auto exponents = system.exponents();
    const auto coefficients = system.coefficients();
    const auto exponent = [&](std::size_t k, std::size_t j) { return double(exponents[k * variables.size() + j]); };
    return record({{"id", mxCreateDoubleScalar(static_cast<double>(plans_made))},
                   {"variables", cell_row(variables, string)},
                   {"term_counts", row(system.term_counts())},
                   {"exponents", matrix(coefficients.size(), variables.size(), exponent)},
                   {"coefficients", complex_column(coefficients)}});
}

const toric::Plan& read_plan(Request request) {
    const auto plan = plans.find(integer<std::uint64_t>(field(request, "id"), "the plan"));
    if (plan == plans.end()) refuse("the plan", "one that was made in this process and not deleted");
    return plan->second;
}

mxArray* solve_planned(Request request) {
    const toric::Plan& plan = read_plan(request);
    const mxArray* given = field(request, "coefficients");
    if (given && mxIsCell(given))
        return cell_row(std::array{plan.solve_text(cells(given, "a value", read_value))}, write_solution);
    const auto values = numbers(given, "the values");
    if (values.size() == plan.coefficient_count()) return cell_row(std::array{plan.solve(values)}, write_solution);
    return cell_row(plan.solve_batch(values), write_solution);
}

/// Each array has a column for each instance, and toricplan.m gives them their shape.
mxArray* solve_batch(Request request) {
    const toric::Plan& plan = read_plan(request);
    const auto values = numbers(field(request, "coefficients"), "the values");
    const mxArray* given_room = field(request, "room");
    const std::size_t sets = values.size() / std::max<std::size_t>(plan.coefficient_count(), 1);
    const std::size_t room = given_room ? integer<std::uint32_t>(given_room, "the room") : plan.most_roots();
    const std::size_t height = room * plan.variable_count();
    std::vector<toric::Complex> points(height * sets);
    std::vector<std::size_t> counts(sets), multiplicities(room * sets);
    std::vector<toric::Status> status(sets);
    mxArray *real = mxCreateLogicalMatrix(room, sets), *fragile = mxCreateLogicalMatrix(room, sets);
    static_assert(sizeof(mxLogical) == sizeof(bool));
    const auto flags = [](mxArray* array) { return reinterpret_cast<bool*>(mxGetLogicals(array)); };
    const auto width = [&](const char* option, std::size_t each) { return scalar(field(request, option), option) != 0 ? room * each : 0; };
    const std::size_t rates = room * plan.eigenvalue_count(), slopes = width("derivatives", plan.derivative_count());
    const std::size_t moving = rates > 0 ? room : 0, numbered = width("branches", 1);
    std::vector<toric::Stability> signs(moving * sets);
    std::vector<std::size_t> branches(numbered * sets);
    std::vector<toric::Complex> eigenvalues(rates * sets), derivatives(slopes * sets);
    std::vector<double> optima(sets);
    const auto wanted = [](auto& all) { return all.empty() ? nullptr : all.data(); };
    plan.solve_batch_into(values, {sets, room, points.data(), counts.data(), status.data(), flags(real), multiplicities.data(),
                                   flags(fragile), wanted(signs), wanted(branches), wanted(eigenvalues), wanted(derivatives),
                                   optima.data()});
    const auto columns = [&](const auto& all, std::size_t length) {
        return matrix(length, sets, [&](std::size_t i, std::size_t k) {
            if constexpr (std::is_same_v<decltype(all), const std::vector<toric::Complex>&>) return all[i + k * length];
            else return static_cast<double>(all[i + k * length]);
        });
    };
    return record({{"points", columns(points, height)},
                   {"counts", row(counts)},
                   {"status", matrix(1, sets, [&](std::size_t, std::size_t k) { return static_cast<int>(status[k]) + 1.0; })},
                   {"names", cell_row(std::vector<std::string>(statuses, std::end(statuses)), string)},
                   {"real", real},
                   {"multiplicity", columns(multiplicities, room)},
                   {"stability", columns(signs, moving)},
                   {"branch", columns(branches, numbered)},
                   {"eigenvalues", columns(eigenvalues, rates)},
                   {"derivatives", columns(derivatives, slopes)},
                   {"optimum", row(optima)},
                   {"fragile", fragile}});
}

mxArray* free_plan(Request request) {
    plans.erase(integer<std::uint64_t>(field(request, "id"), "the plan"));
    return nothing();
}

mxArray* pairs(Request request) {
    const auto compactification = compactify(request);
    const auto pair = read_pair(request);
    const auto listed = pair ? std::vector{compactification.test_pair(*pair)} : compactification.pairs();
    const auto volume = compactification.mixed_volume();
    return record({{"pairs", cell_row(listed, write_info)},
                   {"variety", write(compactification.variety())},
                   {"degrees", stacked(compactification.degrees())},
                   {"mixed_volume", volume ? mxCreateDoubleScalar(static_cast<double>(*volume)) : nothing()}});
}

mxArray* hilbert(Request request) {
    const auto compactification = compactify(request);
    const auto degree = integers<std::int64_t>(field(request, "degree"), "the degree");
    return record({{"value", mxCreateDoubleScalar(static_cast<double>(compactification.hilbert_function(degree)))},
                   {"vanishes", mxCreateLogicalScalar(compactification.meets_vanishing_criterion(degree))}});
}

mxArray* matrices(Request request) {
    const auto result = compactify(request).multiplication_matrices(read_pair(request));
    const std::size_t size = result.basis.size();
    const auto square = [&](const std::vector<toric::Complex>& entries) {
        return matrix(size, size, [&](std::size_t i, std::size_t j) { return entries[i + j * size]; });
    };
    return record({{"matrices", cell_row(result.matrices, square)},
                   {"multipliers", stacked(result.multipliers)},
                   {"basis", stacked(result.basis)},
                   {"h0", complex_column(result.h0)},
                   {"pair", write(result.pair)}});
}

mxArray* variety(Request request) { return write(read_variety(request)); }

mxArray* divisor(Request request) {
    const toric::Variety variety = read_variety(field(request, "variety"));
    auto values = integers<std::int64_t>(field(request, "degree"), "the degree");
    if (values.size() != variety.ray_count()) values = variety.divisor_of(values);
    return record({{"divisor", row(values)}, {"class", row(variety.class_of(values))}});
}

mxArray* cohomology(Request request) {
    const auto degree = integers<std::int64_t>(field(request, "degree"), "the divisor");
    return row(read_variety(field(request, "variety")).cohomology(degree));
}

const std::map<std::string, mxArray* (*)(Request)> commands = {
    {"solve", solve},     {"plan", make_plan},  {"planned", solve_planned}, {"free", free_plan},
    {"pairs", pairs},     {"hilbert", hilbert}, {"matrices", matrices},     {"variety", variety},
    {"divisor", divisor}, {"cohomology", cohomology}, {"batch", solve_batch},
    {"count", count_roots}, {"range", range}, {"contains", contains}, {"sample", sample}};

const char* identifier(toric::Code code) {
    switch (code) {
    case toric::Code::syntax: return "toricsolve:syntax";
    case toric::Code::argument: return "toricsolve:argument";
    case toric::Code::pair: return "toricsolve:pair";
    case toric::Code::memory: return "toricsolve:memory";
    case toric::Code::timeout: return "toricsolve:timeout";
    case toric::Code::limit: return "toricsolve:limit";
    default: return "toricsolve:internal";
    }
}

} // namespace

void mexFunction(int, mxArray* results[], int count, const mxArray* arguments[]) {
    // Plans outlive a call, and so may a factorization that timed out, so the code must stay loaded.
    if (!mexIsLocked()) mexLock();
    // Raising an error does not return, so it waits until every C++ object is gone.
    static char message[4096];
    const char* id = "toricsolve:internal";
    try {
        const auto command = count == 2 ? commands.find(text(arguments[0], "the command")) : commands.end();
        if (command == commands.end()) refuse("this gateway", "called through toricsolve and its companions");
        results[0] = command->second(arguments[1]);
        return;
    } catch (const toric::Error& error) {
        id = identifier(error.code());
        const std::string excerpt = error.location() ? "\n" + error.location()->excerpt : "";
        std::snprintf(message, sizeof message, "%s%s", error.what(), excerpt.c_str());
    } catch (const std::bad_alloc&) {
        id = "toricsolve:memory";
        std::snprintf(message, sizeof message, "there is not enough memory for the answer");
    }
    mexErrMsgIdAndTxt(id, "%s", message);
}
