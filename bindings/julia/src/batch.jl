"""
    Batch(plan, instances; room = most_roots(plan))

Arrays for [`solve_batch!`](@ref), with `room` places for the roots of each instance.

- `points`: variables × room × instances, padded with `NaN`
- `counts`: the roots of each instance. Above `room`, some were left out
- `real`, `multiplicities`, `fragile`: room × instances, padded with 0
- `stability`: room × instances, with 1 for a stable root, -1 for an unstable one, and otherwise 0
- `eigenvalues`: rates × room × instances, padded with `NaN`
- `derivatives`: variables × parameters × room × instances, by all parameters of the text, with that option
- `branches`: room × instances, with that option
- `optima`: one for each instance, or `NaN`

[`status`](@ref) and [`is_complete`](@ref) give a vector.
"""
struct Batch
    points::Array{ComplexF64,3}
    counts::Vector{Int}
    codes::Vector{Int32}
    real::Matrix{Bool}
    multiplicities::Matrix{Int}
    fragile::Matrix{Bool}
    stability::Matrix{Int32}
    eigenvalues::Array{ComplexF64,3}
    derivatives::Array{ComplexF64,4}
    branches::Matrix{Int}
    optima::Vector{Float64}
end

function Batch(plan::Plan, instances::Integer; room::Integer = most_roots(plan))
    unknowns, settings, rates = length(variables(plan)), plan.recipe[4], Int(@c plan_eigenvalue_count(plan)::Csize_t)
    slopes = get(settings, :derivatives, false) ? Int(@c plan_derivative_count(plan)::Csize_t) ÷ unknowns : 0
    padded(size...) = fill(complex(NaN, NaN), size..., room, instances)
    places(type, is_wanted = true) = zeros(type, is_wanted ? room : 0, instances)
    return Batch(padded(unknowns), zeros(Int, instances), zeros(Int32, instances), places(Bool), places(Int), places(Bool),
                 places(Int32, rates > 0), padded(rates), padded(unknowns, slopes),
                 places(Int, get(settings, :branches, false)), fill(NaN, instances))
end

"The library skips an array that is null."
wanted(array::Array, least::Int) = length(array) < least ? C_NULL : array

"""
    solve_batch!(batch, plan, values; progress)

As [`solve_batch`](@ref), but into the arrays of a [`Batch`](@ref). This is the fastest way to solve many.
"""
function solve_batch!(batch::Batch, plan::Plan, values::AbstractMatrix; progress::Union{Function,Nothing} = nothing)::Batch
    plan = plan_for(plan, values)
    (flat, exact), (unknowns, room, instances) = flat_columns(plan, values), size(batch.points)
    (unknowns, instances) == (length(variables(plan)), size(values, 2)) ||
        throw(DimensionMismatch("the batch is for $instances instances in $unknowns variables"))
    sets = min(length(batch.counts), length(batch.codes))
    places = min(length(batch.real), length(batch.multiplicities), length(batch.fragile))
    watched(progress) do
        @c plan_analyse_batch_into(plan, flat::Pointer, capacity(flat)::Csize_t, room::Csize_t,
                                   batch.points::Pointer, capacity(batch.points)::Csize_t,
                                   batch.counts::Pointer, batch.codes::Pointer, sets::Csize_t, batch.real::Pointer,
                                   batch.multiplicities::Pointer, batch.fragile::Pointer, places::Csize_t,
                                   wanted(batch.stability, places), wanted(batch.branches, places),
                                   batch.eigenvalues::Pointer, capacity(batch.eigenvalues)::Csize_t,
                                   wanted(batch.derivatives, 1), capacity(batch.derivatives)::Csize_t,
                                   wanted(batch.optima, sets))
    end
    foreach(k -> put_result!(batch, k, solve_apart(plan, values[:, k], progress)), exact)
    return batch
end

solve_batch!(batch::Batch, plan::Plan, values::Union{Named,AbstractVector{<:Named}}; keywords...)::Batch =
    solve_batch!(batch, plan, value_matrix(plan, values); keywords...)

"Into a column that holds only padding."
function put_result!(batch::Batch, k::Int, result::Result)::Nothing
    batch.counts[k], batch.optima[k] = length(result), something(result.optimum, NaN)
    batch.codes[k] = first(code for code in Iterators.countfrom(Int32(0)) if status_name(code) === result.status)
    for (j, root) in zip(axes(batch.points, 2), result)
        root.point === nothing || (batch.points[:, j, k] = root.point)
        batch.real[j, k], batch.multiplicities[j, k], batch.fragile[j, k] = root.real, root.multiplicity, root.fragile
        root.stable === nothing || (batch.stability[j, k] = root.stable ? 1 : -1)
        root.eigenvalues === nothing || (batch.eigenvalues[eachindex(root.eigenvalues), j, k] = root.eigenvalues)
        root.derivatives === nothing || (batch.derivatives[:, :, j, k] = reduce(hcat, last.(root.derivatives)))
    end
end

status(batch::Batch)::Vector{Symbol} = map(status_name, batch.codes)
is_complete(batch::Batch)::Vector{Bool} = status(batch) .=== :complete

Base.show(io::IO, batch::Batch) =
    print(io, "Batch of $(length(batch.counts)) instances, $(count(is_complete(batch))) complete")
