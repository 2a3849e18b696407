// Irreducible curves and surfaces of roots.
#ifndef TORICSOLVE_COMPONENT_HPP
#define TORICSOLVE_COMPONENT_HPP

#include "handles.hpp"

namespace toric {

/// An irreducible complex component of positive dimension.
class Component : public detail::Object<toric_component> {
public:
    using Object::Object;

    std::size_t dimension() const { return toric_component_dimension(get()); }
    std::size_t degree() const { return toric_component_degree(get()); }
    std::size_t multiplicity() const { return toric_component_multiplicity(get()); }
    /// Linear equations, each as a coefficient for every variable and then a constant.
    std::vector<std::vector<Complex>> slice() const {
        return detail::copy_rows<Complex>(dimension(), variables() + 1, toric_component_slice, get());
    }
    /// Its points on the slice.
    std::vector<std::vector<Complex>> witness() const {
        return detail::copy_rows<Complex>(degree(), variables(), toric_component_witness, get());
    }
    bool contains(Span<Complex> point) const {
        bool lies = false;
        detail::check(toric_component_contains(get(), detail::doubles(point), 2 * point.size(), &lies));
        return lies;
    }
    std::vector<std::vector<Complex>> sample(std::uint32_t count, std::uint64_t seed = 0) const {
        return detail::copy_rows<Complex>(count, variables(), toric_component_sample, get(), count, seed);
    }

private:
    std::size_t variables() const { return toric_component_variable_count(get()); }
};

} // namespace toric

#endif
