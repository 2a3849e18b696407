// Calling the C interface, and owning what it returns.
#ifndef TORICSOLVE_HANDLES_HPP
#define TORICSOLVE_HANDLES_HPP

#include "types.hpp"

namespace toric {

namespace detail {

/// What a progress callback threw, while the library returns without it.
inline thread_local std::exception_ptr thrown;

inline void check(toric_code code) {
    if (thrown) std::rethrow_exception(std::exchange(thrown, nullptr));
    if (code == TORIC_OK) return;
    std::optional<Location> location;
    if (toric_last_error_line() > 0)
        location = Location{toric_last_error_line(), toric_last_error_column(), toric_last_error_excerpt()};
    throw Error(static_cast<Code>(code), toric_last_error(), std::move(location));
}

/// False if the value is absent, which is no error where it is optional.
inline bool present(toric_code code) {
    if (code != TORIC_ERROR_ABSENT) check(code);
    return code == TORIC_OK;
}

struct Free {
    void operator()(toric_system* handle) const { toric_system_free(handle); }
    void operator()(toric_family* handle) const { toric_family_free(handle); }
    void operator()(toric_options* handle) const { toric_options_free(handle); }
    void operator()(toric_variety* handle) const { toric_variety_free(handle); }
    void operator()(toric_pair* handle) const { toric_pair_free(handle); }
    void operator()(toric_pair_list* handle) const { toric_pair_list_free(handle); }
    void operator()(toric_compactification* handle) const { toric_compactification_free(handle); }
    void operator()(toric_matrices* handle) const { toric_matrices_free(handle); }
    void operator()(toric_plan* handle) const { toric_plan_free(handle); }
    void operator()(toric_solution* handle) const { toric_solution_free(handle); }
    void operator()(toric_component* handle) const { toric_component_free(handle); }
    void operator()(toric_root_count* handle) const { toric_root_count_free(handle); }
    void operator()(toric_diagram* handle) const { toric_diagram_free(handle); }
};
template <class T> using Owned = std::unique_ptr<T, Free>;

/// Calls a function whose result is a handle. It is null if the value is absent.
template <class T, class Function, class... Arguments> Owned<T> make(Function function, Arguments... arguments) {
    static const bool supported = toric_version_supports(TORIC_VERSION_MAJOR, TORIC_VERSION_MINOR);
    if (!supported)
        throw Error(Code::internal, "libtoricsolve " + std::string(version()) + " does not match its header");
    T* result = nullptr;
    const toric_code code = function(arguments..., &result);
    Owned<T> handle(result);
    present(code);
    return handle;
}

inline double* doubles(Complex* values) { return reinterpret_cast<double*>(values); }
inline const double* doubles(Span<Complex> values) { return reinterpret_cast<const double*>(values.data()); }

/// Calls a function whose result is a buffer of `count` values.
template <class T, class Function, class... Arguments>
void fill(std::vector<T>& values, std::size_t count, Function function, Arguments... arguments) {
    values.resize(count);
    if (count == 0) return;
    if constexpr (std::is_same_v<T, Complex>) check(function(arguments..., doubles(values.data()), 2 * count));
    else check(function(arguments..., values.data(), count));
}

template <class T, class... Call> std::vector<T> copy(std::size_t count, Call... call) {
    std::vector<T> values;
    fill(values, count, call...);
    return values;
}

template <class T = std::int64_t, class... Call>
std::vector<std::vector<T>> copy_rows(std::size_t count, std::size_t length, Call... call) {
    const auto flat = copy<T>(count * length, call...);
    std::vector<std::vector<T>> rows;
    for (std::size_t k = 0; k < count; k++) rows.emplace_back(flat.data() + k * length, flat.data() + (k + 1) * length);
    return rows;
}

template <class Get> auto collect(std::size_t count, Get get) {
    std::vector<decltype(get(count))> values;
    for (std::size_t k = 0; k < count; k++) values.push_back(get(k));
    return values;
}

template <class T> void append(std::vector<T>& flat, const std::vector<T>& row, std::size_t length) {
    if (row.size() != length) throw Error(Code::argument, "the vectors differ in length");
    flat.insert(flat.end(), row.begin(), row.end());
}

/// The length of the vectors, and their entries.
template <class T> std::pair<std::size_t, std::vector<T>> flatten(const std::vector<std::vector<T>>& rows) {
    std::pair<std::size_t, std::vector<T>> flat{rows.empty() ? 0 : rows[0].size(), {}};
    for (const auto& row : rows) append(flat.second, row, flat.first);
    return flat;
}

inline std::optional<std::string> optional_text(const char* text) {
    return text ? std::optional<std::string>(text) : std::nullopt;
}

inline std::optional<std::size_t> known(std::int64_t count) {
    return count < 0 ? std::nullopt : std::optional<std::size_t>(count);
}

/// The names that `name(handle, index)` gives, up to the first null.
template <class T> std::vector<std::string> names(const char* (*name)(const T*, std::size_t), const T* handle) {
    std::vector<std::string> all;
    while (const char* next = name(handle, all.size())) all.emplace_back(next);
    return all;
}

inline std::vector<const char*> pointers(const std::vector<std::string>& texts) {
    return collect(texts.size(), [&](std::size_t k) { return texts[k].c_str(); });
}

inline Owned<toric_pair> to_handle(const std::optional<Pair>& pair) {
    if (!pair) return nullptr;
    if (pair->alpha.size() != pair->alpha0.size()) throw Error(Code::argument, "alpha and alpha0 differ in length");
    return make<toric_pair>(toric_pair_new, pair->alpha.data(), pair->alpha0.data(), pair->alpha.size());
}

inline Pair to_pair(const Owned<toric_pair>& pair) {
    const std::size_t rays = toric_pair_ray_count(pair.get());
    return {copy<std::int64_t>(rays, toric_pair_alpha, pair.get()),
            copy<std::int64_t>(rays, toric_pair_alpha0, pair.get())};
}

inline PairInfo to_info(const Owned<toric_pair>& pair) {
    const toric_pair* p = pair.get();
    return {to_pair(pair), {toric_pair_matrix_rows(p), toric_pair_matrix_columns(p)}, toric_pair_memory(p),
            toric_pair_justification(p), toric_pair_is_very_ample(p), toric_pair_is_base_point_free(p)};
}

/// The C options, with the callback that they point to.
class Settings {
public:
    explicit Settings(const Options& options) : progress_(options.progress) {
        toric_options* handle = handle_.get();
        check(toric_options_set_domain(handle, static_cast<toric_domain>(options.domain)));
        check(toric_options_set_filter(handle, static_cast<toric_filter>(options.filter)));
        check(toric_options_set_seed(handle, options.seed));
        check(toric_options_set_threads(handle, options.threads));
        check(toric_options_set_max_memory(handle, options.max_memory));
        check(toric_options_set_pair(handle, to_handle(options.pair).get()));
        check(toric_options_set_method(handle, static_cast<toric_method>(options.method)));
        check(toric_options_set_count(handle, static_cast<toric_count>(options.count)));
        check(toric_options_set_certify(handle, options.certify));
        check(toric_options_set_digits(handle, options.digits));
        check(toric_options_set_components(handle, options.components));
        check(toric_options_set_exact(handle, static_cast<toric_exact>(options.exact)));
        check(toric_options_set_derivatives(handle, options.derivatives));
        check(toric_options_set_branches(handle, options.branches));
        check(toric_options_set_settled(handle, options.settled));
        if (options.share) check(toric_options_set_share(handle, options.share->part, options.share->parts));
        if (options.noise) check(toric_options_set_noise(handle, *options.noise));
        if (options.timeout) check(toric_options_set_timeout(handle, options.timeout->count()));
        if (progress_) check(toric_options_set_progress(handle, report, this));
        const auto [variables, points] = flatten(options.candidates);
        check(toric_options_set_candidates(handle, variables, doubles(points), 2 * points.size()));
    }
    Settings(Settings&&) = delete;
    const toric_options* get() const { return handle_.get(); }

private:
    static std::int32_t report(const char* stage, double fraction, void* self) noexcept {
        if (thrown) return 1;
        try {
            Progress progress{stage, std::nullopt, toric_progress_roots(), toric_progress_paths_ended(),
                              toric_progress_path_count()};
            if (!std::isnan(fraction)) progress.fraction = fraction;
            return !static_cast<Settings*>(self)->progress_(progress);
        } catch (...) {
            thrown = std::current_exception();
            return 1;
        }
    }

    Owned<toric_options> handle_ = make<toric_options>(toric_options_new);
    std::function<bool(const Progress&)> progress_;
};

/// Shared ownership of a handle.
template <class T> class Object {
public:
    explicit Object(Owned<T> handle) : handle_(std::move(handle)) {}
    /// For calls to the C interface. This object still owns it.
    const T* get() const { return handle_.get(); }

protected:
    std::shared_ptr<T> handle_;
};

} // namespace detail

} // namespace toric

#endif
