// Plain values: enumerations, errors, pairs and options.
#ifndef TORICSOLVE_TYPES_HPP
#define TORICSOLVE_TYPES_HPP

#include <array>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <toricsolve.h>

namespace toric {

using Complex = std::complex<double>;
/// A ray, a point of the lattice, a divisor, a class or a vector of Cox exponents.
using Integers = std::vector<std::int64_t>;

enum class Code : toric_code {
    syntax = TORIC_ERROR_SYNTAX,
    argument = TORIC_ERROR_ARGUMENT,
    pair = TORIC_ERROR_PAIR,
    memory = TORIC_ERROR_MEMORY,
    timeout = TORIC_ERROR_TIMEOUT,
    limit = TORIC_ERROR_LIMIT,
    cancelled = TORIC_ERROR_CANCELLED,
    capacity = TORIC_ERROR_CAPACITY,
    absent = TORIC_ERROR_ABSENT,
    internal = TORIC_ERROR_INTERNAL,
};
enum class Format : toric_format {
    detect = TORIC_FORMAT_DETECT,
    plain = TORIC_FORMAT_PLAIN,
    phcpack = TORIC_FORMAT_PHCPACK,
    bertini = TORIC_FORMAT_BERTINI,
    msolve = TORIC_FORMAT_MSOLVE,
};
enum class Domain : toric_domain {
    automatic = TORIC_DOMAIN_DEFAULT,
    affine = TORIC_DOMAIN_AFFINE,
    torus = TORIC_DOMAIN_TORUS,
    toric = TORIC_DOMAIN_TORIC,
};
enum class Filter : toric_filter {
    all = TORIC_FILTER_ALL,
    real = TORIC_FILTER_REAL,
    positive = TORIC_FILTER_POSITIVE,
};
enum class Method : toric_method {
    automatic = TORIC_METHOD_AUTO,
    resultant = TORIC_METHOD_RESULTANT,
    groebner = TORIC_METHOD_GROEBNER,
    paths = TORIC_METHOD_PATHS,
    boxes = TORIC_METHOD_BOXES,
    monodromy = TORIC_METHOD_MONODROMY,
};
enum class Exact : toric_exact {
    none = TORIC_EXACT_NONE,
    full = TORIC_EXACT_FULL,
    parametrization = TORIC_EXACT_PARAMETRIZATION,
};
enum class Stability : toric_stability {
    unstable = TORIC_STABILITY_UNSTABLE,
    none = TORIC_STABILITY_NONE,
    stable = TORIC_STABILITY_STABLE,
};
enum class Count : toric_count {
    automatic = TORIC_COUNT_AUTO,
    full = TORIC_COUNT_FULL,
    none = TORIC_COUNT_NONE,
};
enum class Status : toric_status {
    unverified = TORIC_STATUS_UNVERIFIED,
    complete = TORIC_STATUS_COMPLETE,
    positive_dimensional = TORIC_STATUS_POSITIVE_DIMENSIONAL,
};
enum class Evidence : toric_evidence {
    none = TORIC_EVIDENCE_NONE,
    mixed_volume = TORIC_EVIDENCE_MIXED_VOLUME,
    modular = TORIC_EVIDENCE_MODULAR,
    gap = TORIC_EVIDENCE_GAP,
    exclusion = TORIC_EVIDENCE_EXCLUSION,
};

/// A place in the input text, counted from 1, with an excerpt that has a caret under it.
struct Location {
    std::size_t line, column;
    std::string excerpt;
};

class Error : public std::runtime_error {
public:
    Error(Code code, const std::string& message, std::optional<Location> location = {})
        : std::runtime_error(message), code_(code), location_(std::move(location)) {}
    Code code() const noexcept { return code_; }
    const std::optional<Location>& location() const noexcept { return location_; }

private:
    Code code_;
    std::optional<Location> location_;
};

/// A view of contiguous elements, made from a vector, an array, a std::span or a braced list.
template <class T> class Span {
    template <class Range> using Data = decltype(std::data(std::declval<const Range&>()));

public:
    Span(const T* data, std::size_t size) : data_(data), size_(size) {}
    Span(std::initializer_list<T> list) : Span(list.begin(), list.size()) {}
    template <class Range, class = std::enable_if_t<std::is_convertible_v<Data<Range>, const T*>>>
    Span(const Range& range) : Span(std::data(range), std::size(range)) {}
    const T* data() const { return data_; }
    std::size_t size() const { return size_; }

private:
    const T* data_;
    std::size_t size_;
};

/// Two degrees of the Cox ring, each as the coefficients of a divisor.
struct Pair {
    Integers alpha, alpha0;
};

/// A regularity pair, with what it costs and why it is regular.
struct PairInfo : Pair {
    std::array<std::uint64_t, 2> matrix;
    std::uint64_t memory;
    std::string justification;
    bool very_ample, base_point_free;
};

struct Progress {
    std::string_view stage;
    std::optional<double> fraction;
    std::size_t roots = 0;                       ///< Found so far.
    std::size_t paths_ended = 0, path_count = 0; ///< While paths are tracked.
};

/// Part `part` of `parts` of the path tracking, from 1.
struct Share {
    std::size_t part, parts;
};

/// What a plan may change without being made again.
struct Limits {
    std::size_t threads = 0;      ///< 0 is one for each core.
    std::uint64_t max_memory = 0; ///< In bytes. 0 is half of what the process may use.
    std::optional<std::chrono::duration<double>> timeout;
    /// Runs on the calling thread, and returns false to cancel. If it throws, so does the solve.
    std::function<bool(const Progress&)> progress;
};

struct Options : Limits {
    Domain domain = Domain::automatic;
    Filter filter = Filter::all;
    std::optional<double> noise;
    std::uint64_t seed = 0;
    std::optional<Pair> pair;
    Method method = Method::automatic;
    Count count = Count::automatic;
    bool certify = false;     ///< Fills Root::box.
    std::uint32_t digits = 0; ///< Above 0, fills Root::precise.
    std::vector<std::vector<Complex>> candidates = {};
    std::optional<Share> share = {};
    bool components = false;  ///< Fills Solution::components.
    Exact exact = Exact::none;
    bool derivatives = false; ///< Fills Root::derivatives.
    bool branches = false;    ///< In a batch, fills Root::branch.
    bool settled = false;     ///< The candidates are the roots of all shares of a region, each of them settled.
};

inline std::string_view version() { return toric_version(); }
inline std::string_view backend() { return toric_backend(); }

} // namespace toric

#endif
