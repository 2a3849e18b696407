// Conversions between mxArrays and the types of toricsolve.hpp. Complex arrays use separate real and
// imaginary parts, since Octave's interleaved interface allocates too little.
#ifndef TORICSOLVE_MEX_ARRAYS_HPP
#define TORICSOLVE_MEX_ARRAYS_HPP

#include <algorithm>
#include <limits>

#include "mex.h"
#include "toricsolve.hpp"

namespace arrays {

[[noreturn]] inline void refuse(const std::string& what, const std::string& expected) {
    throw toric::Error(toric::Code::argument, what + " must be " + expected);
}

/// Null if the field is missing or empty.
inline const mxArray* field(const mxArray* record, const char* name) {
    if (!record || !mxIsStruct(record) || mxGetNumberOfElements(record) != 1) refuse("the argument", "one struct");
    const mxArray* value = mxGetField(record, 0, name);
    return value && !mxIsEmpty(value) ? value : nullptr;
}

inline std::string text(const mxArray* value, const std::string& what) {
    if (!value) return "";
    if (!mxIsChar(value) || mxGetM(value) > 1) refuse(what, "text");
#ifdef HAVE_OCTAVE
    char* bytes = mxArrayToString(value);
#else
    char* bytes = mxArrayToUTF8String(value);
#endif
    const std::string copy = bytes ? bytes : "";
    mxFree(bytes);
    return copy;
}

inline std::vector<toric::Complex> numbers(const mxArray* value, const std::string& what) {
    if (!value) return {};
    if (!mxIsDouble(value) || mxIsSparse(value)) refuse(what, "a full array of doubles");
    const double *real = mxGetPr(value), *imaginary = mxIsComplex(value) ? mxGetPi(value) : nullptr;
    return toric::detail::collect(mxGetNumberOfElements(value), [&](std::size_t k) {
        return toric::Complex(real[k], imaginary ? imaginary[k] : 0);
    });
}

inline double scalar(const mxArray* value, const std::string& what) {
    const auto values = numbers(value, what);
    if (values.size() != 1 || values[0].imag() != 0) refuse(what, "one real number");
    return values[0].real();
}

template <class T> std::vector<T> integers(const mxArray* value, const std::string& what) {
    const double low = std::numeric_limits<T>::min(), past = std::ldexp(1, std::numeric_limits<T>::digits);
    std::vector<T> values;
    for (const toric::Complex z : numbers(value, what)) {
        if (z != std::floor(z.real()) || z.real() < low || z.real() >= past)
            refuse(what, low < 0 ? "whole and of moderate size" : "whole and not negative");
        values.push_back(static_cast<T>(z.real()));
    }
    return values;
}

template <class T> T integer(const mxArray* value, const std::string& what) {
    scalar(value, what);
    return integers<T>(value, what)[0];
}

/// Splits the entries of a matrix into its rows.
template <class T> std::vector<std::vector<T>> by_rows(const mxArray* value, const std::vector<T>& flat) {
    std::vector<std::vector<T>> result(value ? mxGetM(value) : 0);
    for (std::size_t k = 0; k < flat.size(); k++) result[k % result.size()].push_back(flat[k]);
    return result;
}

inline std::vector<toric::Integers> rows(const mxArray* value, const std::string& what) {
    return by_rows(value, integers<std::int64_t>(value, what));
}

template <class Convert> auto cells(const mxArray* value, const std::string& what, Convert convert) {
    if (!value || !mxIsCell(value)) refuse(what, "a cell array");
    return toric::detail::collect(mxGetNumberOfElements(value),
                                  [&](std::size_t k) { return convert(mxGetCell(value, k), what); });
}

/// The index of a word among the names.
template <std::size_t N>
std::size_t choice(const mxArray* value, const std::string& what, const char* const (&names)[N]) {
    const std::size_t index = std::find(names, names + N, text(value, what)) - names;
    if (index < N) return index;
    std::string all;
    for (const char* name : names) all += (all.empty() ? "one of '" : ", '") + std::string(name) + "'";
    refuse(what, all);
}

/// A matrix whose entries `at(row, column)` gives. It is complex only if it has to be.
template <class At> mxArray* matrix(std::size_t height, std::size_t width, At at) {
    const auto values = toric::detail::collect(height * width, [&](std::size_t k) {
        return toric::Complex(at(k % height, k / height));
    });
    const bool complex = std::any_of(values.begin(), values.end(), [](toric::Complex z) { return z.imag() != 0; });
    mxArray* result = mxCreateDoubleMatrix(height, width, complex ? mxCOMPLEX : mxREAL);
    for (std::size_t k = 0; k < values.size(); k++) {
        mxGetPr(result)[k] = values[k].real();
        if (complex) mxGetPi(result)[k] = values[k].imag();
    }
    return result;
}

/// `at` takes the index of an entry, column after column.
template <class At> mxArray* logicals(std::size_t height, std::size_t width, At at) {
    mxArray* result = mxCreateLogicalMatrix(height, width);
    for (std::size_t k = 0; k < height * width; k++) mxGetLogicals(result)[k] = at(k);
    return result;
}

/// `offset` is 1 for indices, which MATLAB counts from 1.
template <class Range> mxArray* row(const Range& values, double offset = 0) {
    return matrix(1, values.size(), [&](std::size_t, std::size_t k) { return static_cast<double>(values[k]) + offset; });
}

inline mxArray* stacked(const std::vector<toric::Integers>& lines) {
    return matrix(lines.size(), lines.empty() ? 0 : lines[0].size(),
                  [&](std::size_t i, std::size_t j) { return static_cast<double>(lines[i][j]); });
}

inline mxArray* string(const std::optional<std::string>& value) { return mxCreateString(value.value_or("").c_str()); }
inline mxArray* nothing() { return mxCreateDoubleMatrix(0, 0, mxREAL); }

template <class At> mxArray* cell_matrix(std::size_t height, std::size_t width, At at) {
    mxArray* result = mxCreateCellMatrix(height, width);
    for (std::size_t k = 0; k < height * width; k++) mxSetCell(result, k, at(k % height, k / height));
    return result;
}

template <class Range, class Convert> mxArray* cell_row(const Range& values, Convert convert) {
    return cell_matrix(1, values.size(), [&](std::size_t, std::size_t k) { return convert(values[k]); });
}

inline mxArray* record(std::initializer_list<std::pair<const char*, mxArray*>> fields) {
    std::vector<const char*> names;
    for (const auto& entry : fields) names.push_back(entry.first);
    mxArray* result = mxCreateStructMatrix(1, 1, static_cast<int>(names.size()), names.data());
    for (const auto& [name, value] : fields) mxSetField(result, 0, name, value);
    return result;
}

} // namespace arrays

#endif
