"""
    System(equations; variables, parameters, format)
    System(exponents, coefficients; variables)

Laurent polynomials, each set equal to zero.

`equations` is a text in any input format, or a vector of strings or expressions such as `:(x^2 - 1//3)`.
Numbers in it are exact, as they print. `variables` fixes the order of the unknowns. `format` forces
`:plain`, `:phcpack`, `:bertini` or `:msolve` on a text. `parameters` gives values, as for a [`Family`](@ref).

Or `exponents[i]` is a matrix with a column for each term of equation `i`, and `coefficients[i]` has a
number for each term. Floats carry the noise of their rounding, and a number that is no double stays exact.
"""
struct System <: Rebuildable
    handle::Handle
    recipe::Tuple
    System(handle::Handle, recipe::Tuple) = new(handle, recipe)
end

function choice(value::Union{Symbol,AbstractString}, names::Tuple, what::String)::Int32
    index = findfirst(==(Symbol(value)), names)
    index === nothing && throw(ArgumentError("$what must be one of $(join(repr.(names), ", "))"))
    return index - 1
end

function read_system(text::String, format::Int32)::System
    return System(@new(system, system_read(text::Ptr{UInt8}, sizeof(text)::Csize_t, format::Int32)),
                  (read_system, text, format))
end

const Equations = Union{AbstractString,AbstractVector,Tuple,Expr}

function System(equations::Equations; variables = nothing, parameters = nothing, format::Symbol = :detect)
    variables === nothing && parameters === nothing && return read_system(source(equations, format)...)
    return System(Family(equations; variables = variables, parameters = parameters, format = format))
end

"The text to read, and the code of its format."
source(text::AbstractString, format::Symbol) =
    String(text), choice(format, (:detect, :plain, :phcpack, :bertini, :msolve), "format")

function source(equations::Union{AbstractVector,Tuple}, ::Symbol)
    any(equation -> equation isa Bool, equations) &&
        throw(ArgumentError("an equation is `true` or `false`, as `==` gives; quote it, as in `:(x == 1)`"))
    # The separator gets its own line, so that a comment at the end of an equation cannot hide it.
    texts = (occursin(r"[#%]|//", text) ? text * "\n;\n" : text * ";\n" for text in map(equation_text, equations))
    return source(join(texts), :plain)
end

source(equation::Expr, format::Symbol) =
    source(equation.head in (:vect, :tuple, :vcat, :block) ? Base.remove_linenums!(copy(equation)).args : [equation], format)

System(system::System) = system

const ASCII_NAMES = Dict(:≤ => :<=, :≥ => :>=, :≠ => :!=, :(//) => :/)

equation_text(text::AbstractString)::String = text
equation_text(name::Symbol)::String = String(get(ASCII_NAMES, name, name))
equation_text(value::Integer)::String = "($(BigInt(value)))"
equation_text(value::AbstractFloat)::String =
    isfinite(value) ? "(" * replace(string(value), 'f' => 'e') * ")" : throw(ArgumentError("a coefficient is $value"))
equation_text(value::Rational)::String = "($(equation_text(numerator(value)))/$(equation_text(denominator(value))))"
equation_text(value::Complex)::String = "($(equation_text(real(value))) + $(equation_text(imag(value)))*im)"
equation_text(::Irrational{:π})::String = "pi"
equation_text(::Irrational{:ℯ})::String = "exp(1)"
equation_text(::Irrational{:φ})::String = "((1 + sqrt(5))/2)"
equation_text(other) = throw(ArgumentError("an equation must be a string or an expression, not a $(typeof(other))"))

function equation_text(expression::Expr)::String
    head, parts = expression.head, Base.remove_linenums!(copy(expression)).args
    head == :block && length(parts) == 1 && return equation_text(parts[1])
    head == :(=) && return join(map(equation_text, parts), " = ")
    head == :comparison && return join(map(equation_text, parts), " ")
    head == :&& && return join(map(equation_text, parts), "; ")
    head == Symbol("'") && parts[1] isa Symbol && return "$(parts[1])'"
    head == :ref && return "$(parts[1])[$(join(parts[2:end], ","))]"
    # Integer literals past 64 bits are parsed as calls to a string macro.
    head == :macrocall && parts[end] isa String && all(isdigit, parts[end]) && return parts[end]
    head == :call || throw(ArgumentError("`$expression` is not a polynomial"))
    operator, operands = get(ASCII_NAMES, parts[1], parts[1]), map(equation_text, parts[2:end])
    operator === :(==) && return join(operands, " = ")
    operator in (:<, :<=, :>, :>=, :!=) && return join(operands, " $operator ")
    operator === :log && length(operands) == 2 && return "(log($(operands[2]))/log($(operands[1])))"
    operator === :atan && length(operands) == 2 && (operator = :atan2)
    operator in (:+, :-, :*, :/, :^) || return "$operator($(join(operands, ", ")))"
    return "(" * (length(operands) == 1 ? "$operator$(operands[1])" : join(operands, " $operator ")) * ")"
end

function System(exponents::AbstractVector, coefficients::AbstractVector; variables = nothing)
    supports = Matrix{Int32}[integer_columns(Int32, support, "exponents") for support in exponents]
    if length(supports) != length(coefficients) || size.(supports, 2) != length.(coefficients)
        throw(DimensionMismatch("each equation needs one column of exponents for each coefficient"))
    end
    length(unique(size.(supports, 1))) == 1 ||
        throw(DimensionMismatch("each equation needs one row of exponents for each variable"))
    values = Any[value for part in coefficients for value in part]
    # The doubles of exact numbers may overflow.
    system = system_from_arrays(reduce(hcat, supports), Csize_t.(size.(supports, 2)),
                                is_double(values) ? doubles(values) : ones(ComplexF64, length(values)))
    system = refined(system, values)
    return variables === nothing ? system : renamed(system, String[string(name) for name in variables])
end

function system_from_arrays(exponents::Matrix{Int32}, counts::Vector{Csize_t}, values::Vector{ComplexF64})::System
    handle = @new system system_from_arrays(size(exponents, 1)::Csize_t, counts::Pointer, length(counts)::Csize_t,
                                            exponents::Pointer, length(exponents)::Csize_t,
                                            values::Pointer, capacity(values)::Csize_t)
    return System(handle, (system_from_arrays, exponents, counts, values))
end

"With the exact coefficients where doubles do not hold them, and the noise of the floats among them."
function refined(system::System, values::AbstractVector, noise::Float64 = rounding(values))::System
    is_double(values) && return noise > ROUNDING ? with_noise(system, noise) : system
    return with_noise(with_exact(system, String[coefficient_text(value) for value in values]), noise)
end

with_exact(system::System, values::Vector{String})::System =
    System(@new(system, system_with_coefficients_text(system, values::Ptr{Cstring}, length(values)::Csize_t)),
           (with_exact, system, values))

"The library is told of this noise through the options."
with_noise(system::System, noise::Float64)::System = System(system.handle, (with_noise, system, noise))

function noise_of(made::Rebuildable)::Float64
    made.recipe[1] === with_noise && return made.recipe[3]
    return made.recipe[2] isa System ? noise_of(made.recipe[2]) : 0.0
end

renamed(system::System, names::Vector{String})::System =
    System(@new(system, system_with_variables(system, names::Ptr{Cstring}, length(names)::Csize_t)),
           (renamed, system, names))

"The same equations as homogeneous polynomials in the Cox ring of `X`: variable `j` belongs to ray `j`."
in_cox_ring(system, X::Variety)::System = in_cox_ring(System(system), X)
in_cox_ring(system::System, X::Variety)::System =
    System(@new(system, system_in_cox_ring(system, X)), (in_cox_ring, system, X))

"The same equations on the torus of `X`, which replaces the variety of their Newton polytopes."
on_variety(system, X::Variety)::System = on_variety(System(system), X)
on_variety(system::System, X::Variety)::System =
    System(@new(system, system_on_variety(system, X)), (on_variety, system, X))

"The names of the unknowns, in the order of a root's coordinates."
variables(system::System)::Vector{String} = @names system_variable(system)

term_count(system::System)::Int = @c system_term_count(system)::Csize_t

"The coefficients of all equations in one vector, in the order that a [`Plan`](@ref) takes them."
coefficients(system::System)::Vector{ComplexF64} = @copy ComplexF64 (term_count(system),) system_coefficients(system)

"For each equation, a matrix with a column of exponents for each term. Empty unless all are polynomials."
function exponents(system::System)::Vector{Matrix{Int}}
    @c(system_is_polynomial(system)::Bool) || return Matrix{Int}[]
    counts = Int.(@copy Csize_t (@c(system_equation_count(system)::Csize_t),) system_term_counts(system))
    flat = @copy Int32 (length(variables(system)), term_count(system)) system_exponents(system)
    return [flat[:, last-count+1:last] for (count, last) in zip(counts, cumsum(counts))]
end

Base.:(==)(a::System, b::System) = @c system_equal(a, b)::Bool
Base.hash(system::System, seed::UInt) = hash(exponents(system), seed)
Base.show(io::IO, system::System) =
    print(io, "System of $(@c system_equation_count(system)::Csize_t) equations in ", join(variables(system), ", "))
Base.show(io::IO, ::MIME"text/plain", system::System) =
    print(io, GC.@preserve system rstrip(unsafe_string(@c system_text(system)::Cstring)))
