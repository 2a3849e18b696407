"""
    Plan(equations; options...)
    Plan(exponents, coefficients; options...)

All the work that depends on the terms of a system alone. `solve(plan, coefficients)` then solves for any
coefficients, in the order of [`coefficients`](@ref). If the equations have [`parameters`](@ref), it takes
their values instead, which are exact. The options are those of [`solve`](@ref).

Threads may share a plan, and it can be sent to other processes, as `Distributed.pmap` does.
"""
struct Plan <: Rebuildable
    handle::Handle
    recipe::Tuple
    Plan(handle::Handle, recipe::Tuple) = new(handle, recipe)
end

family_or_system(input...; keywords...) = System(input...; keywords...)

function family_or_system(equations::Union{Equations,Family}; keywords...)
    family = Family(equations; keywords...)
    return isempty(parameters(family)) ? System(family) : family
end

analyse(system::System, options::Handle)::Handle = @new plan plan_new(system, options)
analyse(family::Family, options::Handle)::Handle = @new plan plan_from_family(family, options)

function Plan(input...; keywords...)
    system, settings = system_and_options(input, keywords, family_or_system)
    return make_plan((getpid(), time_ns()), system, settings)
end

function make_plan(identity::Tuple, system::Union{System,Family}, settings::NamedTuple)::Plan
    options = options_handle(; settings...)
    handle = watched(() -> analyse(system, options), nothing)
    return Plan(handle, (receive_plan, identity, system, settings))
end

# `pmap` sends the plan with every task, so the last few that arrived are kept.
const RECEIVED = Plan[]
const RECEIVED_LOCK = ReentrantLock()

function receive_plan(identity::Tuple, system::Union{System,Family}, settings::NamedTuple)::Plan
    lock(RECEIVED_LOCK) do
        known = findfirst(plan -> plan.recipe[2:end] == (identity, system, settings), RECEIVED)
        known === nothing || return RECEIVED[known]
        length(RECEIVED) < 8 || popfirst!(RECEIVED)
        return last(push!(RECEIVED, make_plan(identity, system, settings)))
    end
end

planned(plan::Plan) = plan.recipe[3]::Union{System,Family}

System(plan::Plan) = System(planned(plan))
coefficients(plan::Plan)::Vector{ComplexF64} = coefficients(System(plan))
exponents(plan::Plan)::Vector{Matrix{Int}} = exponents(System(plan))
variables(plan::Plan)::Vector{String} = variables(planned(plan))
parameters(plan::Plan)::Vector{String} = parameters(planned(plan))

"The number of roots of a typical instance."
function most_roots(plan::Plan)::Int
    count = Ref{Csize_t}(0)
    watched(() -> @c(plan_most_roots(plan, count::Ref{Csize_t})), nothing)
    return count[]
end

"""
    solve(plan, coefficients; progress)

Solves for one vector of coefficients, or for one vector for each equation. The values of parameters may
also be strings or expressions, and come in a named tuple or a dictionary.
"""
function solve(plan::Plan, coefficients::AbstractVector; progress::Union{Function,Nothing} = nothing)::Result
    if planned(plan) isa Family && !(eltype(coefficients) <: Union{Float64,ComplexF64})
        return solve_text(plan, String[value_text(value) for value in coefficients], progress)
    end
    flat = flat_coefficients(plan, coefficients)
    plan = plan_for(plan, flat)
    is_double(flat) || return solve_exactly(plan, flat, progress)
    values, solution = doubles(flat), Ref(C_NULL)
    return watched(progress) do
        @c plan_solve(plan, values::Pointer, capacity(values)::Csize_t, solution::Ref{Pointer})
        take_result(solution[])
    end
end

solve(plan::Plan, values::Named; keywords...)::Result = solve(plan, by_name(values, parameters(plan)); keywords...)

"The options of a plan, with another noise unless the user gave one."
function settings_with(plan::Plan, noise::Float64)::NamedTuple
    settings = plan.recipe[4]
    given = get(settings, :noise, nothing)
    is_stated = given !== nothing && (given == 0 || given != noise_of(planned(plan)))
    return is_stated || noise == 0 ? settings : merge(settings, (noise = noise,))
end

"This plan, or one with the noise of coefficients that are coarser than its own."
function plan_for(plan::Plan, values::AbstractArray)::Plan
    noise = rounding(values)
    (noise <= ROUNDING || planned(plan) isa Family || noise <= noise_of(planned(plan))) && return plan
    settings = settings_with(plan, noise)
    return settings.noise == noise ? receive_plan(plan.recipe[2], with_noise(planned(plan), noise), settings) : plan
end

"The library's plan would round these coefficients."
function solve_exactly(plan::Plan, values::AbstractVector, progress::Union{Function,Nothing})::Result
    noise = max(rounding(values), noise_of(planned(plan)))
    return solve(refined(planned(plan), values, noise); settings_with(plan, noise)..., progress = progress)
end

function solve_text(plan::Plan, values::Vector{String}, progress::Union{Function,Nothing})::Result
    solution = Ref(C_NULL)
    return watched(progress) do
        @c plan_solve_text(plan, values::Ptr{Cstring}, length(values)::Csize_t, solution::Ref{Pointer})
        take_result(solution[])
    end
end

flat_coefficients(::Plan, values::AbstractVector) = values

function flat_coefficients(plan::Plan, values::AbstractVector{<:AbstractVector})
    counts = size.(exponents(plan), 2)
    length.(values) == counts || throw(DimensionMismatch("the equations have $counts terms"))
    return Any[value for part in values for value in part]
end

"The doubles of a batch, and the columns that doubles do not hold. Those are NaN, and are solved apart."
function flat_columns(plan::Plan, values::AbstractMatrix)::Tuple{Vector{ComplexF64},Vector{Int}}
    count = @c plan_coefficient_count(plan)::Csize_t
    size(values, 1) == count || throw(DimensionMismatch("the plan takes columns of $count values"))
    values isa Matrix{ComplexF64} && return vec(values), Int[]
    is_double(values) && return doubles(values), Int[]
    get(plan.recipe[4], :branches, false) && throw(ArgumentError("branches need values that are doubles"))
    is_exact = Bool[!is_double(column) for column in eachcol(values)]
    return doubles(ifelse.(permutedims(is_exact), NaN, values)), findall(is_exact)
end

"Solves one column as a batch does: an error that is its own becomes the reason of its result."
function solve_apart(plan::Plan, column::AbstractVector, progress::Union{Function,Nothing})::Result
    try
        return solve(plan, column; progress = progress)
    catch error
        error isa ArgumentError || error isa ToricError && error.kind !== :cancelled || rethrow()
        failed = solve_batch(plan, fill(NaN, length(column), 1))[1]
        reason = error isa ToricError ? error.message : error.msg
        return Result((name === :reason ? reason : getfield(failed, name) for name in fieldnames(Result))...)
    end
end

"A column for each instance, from a list of named values or from a list of values for each name."
value_matrix(plan::Plan, rows::AbstractVector{<:Named}) =
    [row[j] for j in eachindex(parameters(plan)), row in by_name.(rows, Ref(parameters(plan)))]

function value_matrix(plan::Plan, table::Named)
    lists = by_name(table, parameters(plan))
    length(unique(length.(lists))) == 1 || throw(DimensionMismatch("the lists of values differ in length"))
    return [list[k] for list in lists, k in eachindex(first(lists))]
end

"""
    solve_batch(plan, coefficients; progress)

Solves for each column of a matrix, spread over the library's threads. A set that fails on its own gives
an `:unverified` result, with the cause as its `reason`. Parameters may also come as a vector of named tuples,
or as a named tuple of vectors. A set with a number that is no double stays exact, and takes as long as `solve`.
"""
function solve_batch(plan::Plan, coefficients::AbstractMatrix;
                     progress::Union{Function,Nothing} = nothing)::Vector{Result}
    plan = plan_for(plan, coefficients)
    (values, exact), solutions = flat_columns(plan, coefficients), fill(C_NULL, size(coefficients, 2))
    results::Vector{Result} = watched(progress) do
        @c plan_solve_batch(plan, values::Pointer, capacity(values)::Csize_t,
                            solutions::Pointer, length(solutions)::Csize_t)
        map(take_result, solutions)
    end
    results[exact] = Result[solve_apart(plan, coefficients[:, k], progress) for k in exact]
    return results
end

solve_batch(plan::Plan, values::Union{Named,AbstractVector{<:Named}}; keywords...)::Vector{Result} =
    solve_batch(plan, value_matrix(plan, values); keywords...)

function Base.show(io::IO, plan::Plan)
    takes = planned(plan) isa Family ? join(parameters(plan), ", ") : "$(term_count(System(plan))) coefficients"
    print(io, "Plan for $takes in ", join(variables(plan), ", "))
end
