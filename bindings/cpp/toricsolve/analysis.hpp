// Counts and ranges.
#ifndef TORICSOLVE_ANALYSIS_HPP
#define TORICSOLVE_ANALYSIS_HPP

#include "solve.hpp"

namespace toric {

/// How many isolated roots there are, or the dimension and the degree.
struct RootCount {
    Status status;
    Evidence evidence;
    std::optional<std::size_t> distinct, with_multiplicity, dimension, degree;
    bool proved;
    std::optional<std::string> reason, hint;
};

/// Computes no root that it does not need.
inline RootCount count(const System& system, const Options& options = {}) {
    using namespace detail;
    const auto handle = make<toric_root_count>(toric_count_roots, system.get(), Settings(options).get());
    const toric_root_count* c = handle.get();
    return {static_cast<Status>(toric_root_count_status(c)), static_cast<Evidence>(toric_root_count_evidence(c)),
            known(toric_root_count_distinct(c)), known(toric_root_count_with_multiplicity(c)),
            known(toric_root_count_dimension(c)), known(toric_root_count_degree(c)), toric_root_count_is_proved(c),
            optional_text(toric_root_count_reason(c)), optional_text(toric_root_count_hint(c))};
}

struct Event {
    double value;
    std::string kind; ///< Such as "fold" or "hopf".
    std::vector<std::vector<double>> points;
};

struct Interval {
    double from, to;
    std::optional<std::size_t> roots, stable;
};

/// The events of a range and the intervals between them, both in ascending order.
struct Diagram {
    Status status;
    std::optional<std::string> reason, hint;
    std::vector<Event> events;
    std::vector<Interval> intervals;
};

/// Describes the real roots for every value of the family's one open parameter.
inline Diagram range(const Family& family, const std::string& parameter, double low, double high, const Options& options = {}) {
    using namespace detail;
    const auto handle = make<toric_diagram>(toric_range, family.get(), parameter.c_str(), low, high, Settings(options).get());
    const toric_diagram* d = handle.get();
    const std::size_t intervals = toric_diagram_interval_count(d), variables = toric_family_variable_count(family.get());
    const auto values = copy<double>(toric_diagram_event_count(d), toric_diagram_event_values, d);
    const auto ends = copy_rows<double>(intervals, 2, toric_diagram_interval_ends, d);
    const auto counts = copy_rows(intervals, 2, toric_diagram_interval_roots, d);
    const auto event = [&](std::size_t k) {
        return Event{values[k], toric_diagram_event_kind(d, k),
                     copy_rows<double>(toric_diagram_event_point_count(d, k), variables, toric_diagram_event_points, d, k)};
    };
    const auto interval = [&](std::size_t k) { return Interval{ends[k][0], ends[k][1], known(counts[k][0]), known(counts[k][1])}; };
    return {static_cast<Status>(toric_diagram_status(d)), optional_text(toric_diagram_reason(d)),
            optional_text(toric_diagram_hint(d)), collect(values.size(), event), collect(intervals, interval)};
}

} // namespace toric

#endif
