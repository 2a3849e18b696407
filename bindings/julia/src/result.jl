"""
One root. `point` is `nothing` on the boundary of the toric variety. `error` estimates the distance to
the true root. In the toric domain, `cox` has a coordinate for each ray, and `divisors` lists those that
are zero, from 1. A `fragile` root may move far within the noise.

With `digits`, `precise` has the point in `BigFloat`s. With `certify`, `box` has the bounds
`(re = (low, high), im = (low, high))` of each coordinate, rounded outward. Otherwise they are `nothing`, as
these are where they do not apply:

- `exact`: for each coordinate, the index of its minimal `polynomial` and a `text` such as `"(1 + sqrt(5))/2"`
- `eigenvalues` and `stable`: with rates such as `"x' = -x"`
- `derivatives`: a pair for each parameter, of its name and the derivatives of the point by it
- `branch`: in a batch with `branches`, a number that the root keeps while it moves
"""
struct Root
    point::Union{Vector{ComplexF64},Nothing}
    multiplicity::Int
    real::Bool
    residual::Float64
    error::Float64
    cox::Vector{ComplexF64}
    divisors::Vector{Int}
    fragile::Bool
    box::Union{Vector{NamedTuple{(:re, :im),NTuple{2,NTuple{2,BigFloat}}}},Nothing}
    precise::Union{Vector{Complex{BigFloat}},Nothing}
    exact::Union{Vector{ExactValue},Nothing}
    eigenvalues::Union{Vector{ComplexF64},Nothing}
    stable::Union{Bool,Nothing}
    derivatives::Union{Vector{Pair{String,Vector{ComplexF64}}},Nothing}
    branch::Union{Int,Nothing}
end

"""
The answer of [`solve`](@ref): a vector of [`Root`](@ref)s, with these fields.

- `status`: `:complete` if these are all the roots, `:positive_dimensional` or `:unverified`
- `evidence`: `:mixed_volume`, `:modular`, `:gap`, `:exclusion` or `nothing`
- `reason` and `hint`: why the answer is not complete, and what to try; or `nothing`
- `method`, `domain`, `variables`, and `matrix`, the size of the largest one
- `variety` and `pair`: where the roots came from, or `nothing`
- `missing`: how many isolated roots were counted and not found, or `nothing` without a count
- `dimension`, `degree` and `samples` of a solution set that is not finite, where they are known
- `proved`: with `certify`, whether the boxes attain an upper bound that involves no chance
- `candidates`: how many were `roots`, `repeats` and `not_roots`, and how many roots were `added`
- `real_set`: whether the real points of such a set were decided. The `samples` then meet each connected piece
- `components`: with that option, a vector of [`Component`](@ref)s, unless it may not be whole
- `parametrization` and `minimal_polynomials`: with `exact`. Coefficients go from the constant term up
- `optimum`: with `minimize` or `maximize`, the objective at the roots
"""
struct Result <: AbstractVector{Root}
    roots::Vector{Root}
    status::Symbol
    evidence::Union{Symbol,Nothing}
    reason::Union{String,Nothing}
    hint::Union{String,Nothing}
    method::String
    domain::Symbol
    variables::Vector{String}
    variety::Union{Variety,Nothing}
    pair::Union{RegularityPair,Nothing}
    matrix::Tuple{Int,Int}
    missing::Union{Int,Nothing}
    dimension::Union{Int,Nothing}
    degree::Union{Int,Nothing}
    samples::Vector{Vector{ComplexF64}}
    proved::Bool
    candidates::Union{NamedTuple{(:roots, :repeats, :not_roots, :added),NTuple{4,Int}},Nothing}
    real_set::Bool
    components::Union{Vector{Component},Nothing}
    parametrization::Union{Parametrization,Nothing}
    minimal_polynomials::Union{Vector{Vector{BigInt}},Nothing}
    optimum::Union{Float64,Nothing}
end

status_name(code::Int32)::Symbol = name_of((:unverified, :complete, :positive_dimensional), code + 1, :unverified)
evidence_name(code::Int32) = name_of((:mixed_volume, :modular, :gap, :exclusion), code, nothing)
known(count::Signed)::Union{Int,Nothing} = count < 0 ? nothing : count

"All with enough bits for the digits of the longest, whatever the default precision."
function big_floats(texts::Vector{Cstring}, rounding)::Vector{BigFloat}
    decimals = unsafe_string.(texts)
    bits = max(precision(BigFloat), 4 * maximum(length, decimals))
    return [BigFloat(decimal, rounding(k); precision = bits) for (k, decimal) in enumerate(decimals)]
end

function copy_box(s::Handle, index::Int, unknowns::Int)
    texts = Vector{Cstring}(undef, 4unknowns)
    @c(solution_box(s, index::Csize_t, texts::Pointer, length(texts)::Csize_t)::Int32) == 0 || return nothing
    b = big_floats(texts, k -> isodd(k) ? RoundDown : RoundUp)
    return [(re = (b[k], b[k+1]), im = (b[k+2], b[k+3])) for k in 1:4:length(b)]
end

function copy_precise(s::Handle, index::Int, unknowns::Int)
    texts = Vector{Cstring}(undef, 2unknowns)
    @c(solution_precise(s, index::Csize_t, texts::Pointer, length(texts)::Csize_t)::Int32) == 0 || return nothing
    parts = big_floats(texts, _ -> RoundNearest)
    return complex.(parts[1:2:end], parts[2:2:end])
end

function copy_report(s::Handle)
    counts = zeros(Int, 4)
    @c(solution_candidates(s, counts::Pointer, 4::Csize_t)::Int32) == 0 || return nothing
    return (roots = counts[1], repeats = counts[2], not_roots = counts[3], added = counts[4])
end

function copy_eigenvalues(s::Handle, index::Int)
    count = Ref{Csize_t}(0)
    @c(solution_eigenvalue_count(s, index::Csize_t, count::Ref{Csize_t})::Int32) == 0 || return nothing
    return @copy ComplexF64 (count[],) solution_eigenvalues(s, index::Csize_t)
end

function copy_derivatives(s::Handle, index::Int, unknowns::Int, names::Vector{String})
    values = Matrix{ComplexF64}(undef, unknowns, length(names))
    @c(solution_derivatives(s, index::Csize_t, values::Pointer, capacity(values)::Csize_t)::Int32) == 0 || return nothing
    return names .=> columns(values)
end

stability(sign::Integer)::Union{Bool,Nothing} = sign == 0 ? nothing : sign > 0

"The last four fields of each root."
function copy_analysis(s::Handle, count::Int, unknowns::Int)
    signs = @copy Int32 (count,) solution_stabilities(s)
    branches = @copy Int (count,) solution_branches(s)
    names = @names solution_parameter(s)
    return [(copy_eigenvalues(s, k - 1), stability(signs[k]), copy_derivatives(s, k - 1, unknowns, names),
             branches[k] == 0 ? nothing : branches[k]) for k in 1:count]
end

function copy_roots(s::Handle, unknowns::Int)::Vector{Root}
    count, rays = Int(@c solution_count(s)::Csize_t), Int(@c solution_ray_count(s)::Csize_t)
    points = @copy ComplexF64 (unknowns, count) solution_points(s)
    cox = @copy ComplexF64 (rays, count) solution_cox_points(s)
    on_divisor = @copy Bool (rays, count) solution_divisor_flags(s)
    multiplicity = @copy Csize_t (count,) solution_multiplicities(s)
    is_real = @copy Bool (count,) solution_real_flags(s)
    residual = @copy Float64 (count,) solution_residuals(s)
    error = @copy Float64 (count,) solution_errors(s)
    fragile = @copy Bool (count,) solution_fragile_flags(s)
    has_decimals = @c solution_has_decimals(s)::Bool
    is_exact = @c(solution_minimal_polynomial_count(s)::Int32) > 0
    analysis = @c(solution_has_analysis(s)::Bool) ? copy_analysis(s, count, unknowns) : nothing
    return map(1:count) do k
        eigenvalues, stable, derivatives, branch = analysis === nothing ? (nothing, nothing, nothing, nothing) : analysis[k]
        divisors = rays == 0 ? Int[] : findall(on_divisor[:, k])
        Root(isempty(divisors) ? points[:, k] : nothing, multiplicity[k], is_real[k], residual[k], error[k],
             cox[:, k], divisors, fragile[k], has_decimals ? copy_box(s, k - 1, unknowns) : nothing,
             has_decimals ? copy_precise(s, k - 1, unknowns) : nothing,
             is_exact ? copy_exact(s, k - 1, unknowns) : nothing, eigenvalues, stable, derivatives, branch)
    end
end

"Copies a solution into Julia's memory, and frees it."
function take_result(pointer::Pointer)::Result
    s = Handle(pointer, @address solution_free)
    try
        names = @names solution_variable(s)
        is_toric = @c(solution_ray_count(s)::Csize_t) > 0
        pair = Handle(C_NULL, @address pair_free)
        has_pair = @c(solution_pair(s, pointer_from_objref(pair))::Int32) == 0
        optimum = @c solution_optimum(s)::Cdouble
        result = Result(copy_roots(s, length(names)),
            status_name(@c solution_status(s)::Int32),
            evidence_name(@c solution_evidence(s)::Int32),
            optional_string(@c solution_reason(s)::Cstring), optional_string(@c solution_hint(s)::Cstring),
            unsafe_string(@c solution_method(s)::Cstring),
            name_of((:affine, :torus, :toric), @c(solution_domain(s)::Int32), :affine), names,
            is_toric ? Variety(@new variety solution_variety(s)) : nothing,
            has_pair ? RegularityPair(pair) : nothing,
            (Int(@c solution_matrix_rows(s)::Csize_t), Int(@c solution_matrix_columns(s)::Csize_t)),
            known(@c solution_missing(s)::Int32), known(@c solution_dimension(s)::Int32),
            known(@c solution_degree(s)::Int32),
            columns(@copy ComplexF64 (length(names), @c(solution_sample_count(s)::Csize_t)) solution_samples(s)),
            @c(solution_is_proved(s)::Bool), copy_report(s), @c(solution_is_real_set(s)::Bool), copy_components(s),
            copy_parametrization(s, length(names)), copy_minimal_polynomials(s), isnan(optimum) ? nothing : optimum)
        release(pair)
        return result
    finally
        release(s)
    end
end

"""
    solve(equations; options...)
    solve(exponents, coefficients; options...)

Finds the isolated roots of a [`System`](@ref), or of anything that makes one, and returns a
[`Result`](@ref). Check its `status`. Ctrl-C stops it.

- `domain`: `:affine`, `:torus` or `:toric`
- `only`: `:real` or `:positive` lists only such roots
- `noise`: the relative error of the coefficients
- `pair`: a [`RegularityPair`](@ref) to solve with
- `parameters`: their values, as a named tuple or a dictionary
- `method`: `:resultant`, `:groebner`, `:paths`, `:monodromy` or `:boxes` uses that source of roots alone
- `count`: `:full` never gives up on the exact count, and `:none` skips it
- `certify`, `digits`, `derivatives`, `branches`: see [`Root`](@ref)
- `components`: finds the irreducible curves and surfaces
- `exact`: `true` for algebraic numbers, or `:parametrization` for that alone
- `candidates`: approximate roots to check first, as vectors or the columns of a matrix
- `share`: `(k, n)` tracks only that part of the paths. The roots of all parts, as `candidates`, give the answer
- `settled`: your word that the `candidates` come from all shares of a region, each of them settled
- `seed`, `threads`, `max_memory` in bytes, `timeout` in seconds
- `progress`: a function of the stage and its fraction or `nothing`, which returns `false` to cancel
"""
function solve(input...; progress::Union{Function,Nothing} = nothing, keywords...)::Result
    system, settings = system_and_options(input, keywords)
    options, solution = options_handle(; settings...), Ref(C_NULL)
    return watched(progress) do
        @c solve(system, options, solution::Ref{Pointer})
        take_result(solution[])
    end
end

Base.size(result::Result) = size(result.roots)
Base.getindex(result::Result, index::Int) = result.roots[index]

"The roots, each with its multiplicity, residual and error."
roots(result::Result)::Vector{Root} = result.roots

"The coordinates of each distinct root, except those on the boundary of the toric variety."
solutions(result::Result)::Vector{Vector{ComplexF64}} = [root.point for root in result if root.point !== nothing]

"The real ones among the [`solutions`](@ref)."
real_solutions(result::Result)::Vector{Vector{Float64}} =
    [real(root.point) for root in result if root.real && root.point !== nothing]

"Those at which all eigenvalues have a negative real part."
stable_solutions(result::Result)::Vector{Vector{Float64}} = [real(root.point) for root in result if root.stable === true]

"The multiplicity of each of the [`roots`](@ref)."
multiplicities(result::Result)::Vector{Int} = [root.multiplicity for root in result]

"`:complete`, `:positive_dimensional` or `:unverified`."
status(result::Result)::Symbol = result.status

"Whether these are all the roots in the domain, with their multiplicities."
is_complete(result::Result)::Bool = result.status === :complete

variables(result::Result)::Vector{String} = result.variables

function Base.show(io::IO, root::Root)
    values = something(root.point, root.cox)
    short = root.point !== nothing && root.real ? real(values) : values
    print(io, root.point === nothing ? "Cox (" : "(")
    join(IOContext(io, :compact => true), short, ", ")
    print(io, ")", root.multiplicity > 1 ? " of multiplicity $(root.multiplicity)" : "", root.fragile ? ", fragile" : "")
    root.stable === nothing || print(io, root.stable ? ", stable" : ", unstable")
end

Base.show(io::IO, result::Result) =
    print(io, "Result: $(length(result)) root$(length(result) == 1 ? "" : "s"), ",
          "$(count(root -> root.real, result)) real, $(result.status)")

function Base.show(io::IO, ::MIME"text/plain", result::Result)
    show(io, result)
    result.evidence === nothing || print(io, " ($(result.evidence))")
    for field in (:dimension, :degree, :missing)
        something(getfield(result, field), 0) > 0 && print(io, ", $field $(getfield(result, field))")
    end
    result.optimum === nothing || print(io, ", optimum ", result.optimum)
    result.proved && print(io, ", proved")
    for note in (result.reason, result.hint)
        note === nothing || print(io, "\n", note)
    end
    isempty(result) || print(io, "\n (", join(result.variables, ", "), ") =")
    shown = get(io, :limit, false) ? min(length(result), 20) : length(result)
    foreach(root -> print(io, "\n ", root), result.roots[1:shown])
    shown < length(result) && print(io, "\n ⋮")
end
