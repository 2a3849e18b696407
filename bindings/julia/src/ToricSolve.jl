"""
Finds every isolated root of a sparse polynomial system, and says whether it found them all.

    result = solve(["x^2 + y^2 - 4.25", "x*y - 1"])
    solutions(result)

See [`solve`](@ref), [`Plan`](@ref) and [`regularity_pairs`](@ref).
"""
module ToricSolve

import Libdl
import Serialization

export System, variables, coefficients, exponents, in_cox_ring, on_variety
export Family, parameters
export solve, Result, Root, roots, solutions, real_solutions, multiplicities, status, is_complete
export Plan, solve_batch, Batch, solve_batch!, most_roots
export Variety, projective_space, weighted_projective_space, polytope_variety, fan_variety
export rays, maximal_cones, class_group, class_of, divisor_of, cohomology
export Compactification, RegularityPair, variety, degrees, mixed_volume, regularity_pairs, test_pair
export hilbert_function, meets_vanishing_criterion, multiplication_matrices
export Component, sample, count_roots, RootCount, parameter_range, Diagram, minimize, maximize, stable_solutions
export ToricError

include("library.jl")
include("numbers.jl")
include("variety.jl")
include("system.jl")
include("family.jl")
include("pair.jl")
include("options.jl")
include("component.jl")
include("exact.jl")
include("result.jl")
include("analysis.jl")
include("plan.jl")
include("batch.jl")
include("compactification.jl")

end
