# Julia's numbers, without rounding them in silence, and values that have names.

"The relative error of rounding to a double."
const ROUNDING = eps() / 2

"The relative error of the coarsest floats among the values. It is 0 if there are none, or only wide ones."
rounding(::Union{T,Complex{T}}) where {T<:Union{Float16,Float32,Float64}} = Float64(eps(T)) / 2
rounding(::AbstractArray{<:Union{Float64,ComplexF64}}) = ROUNDING
rounding(values::Union{AbstractArray,Tuple}) = mapreduce(rounding, max, values; init = 0.0)
rounding(::Irrational) = ROUNDING
rounding(_) = 0.0

"Whether a double holds the value. One that is missing or not finite is refused as a double is."
is_double(value::Number) = !isfinite(value) || ComplexF64(value) == value
is_double(::Union{Float64,ComplexF64,Missing}) = true
is_double(::AbstractArray{<:Union{Float64,ComplexF64}}) = true
is_double(values::AbstractArray) = all(is_double, values)
is_double(_) = false

function doubles(values)::Vector{ComplexF64}
    all(value -> value isa Union{Number,Missing}, values) || throw(ArgumentError("coefficients must be numbers"))
    return vec(ComplexF64[coalesce(value, NaN) for value in values])
end
doubles(values::Vector{ComplexF64})::Vector{ComplexF64} = values

"The exact value. That of a float is its binary value, not the decimal that it prints as."
value_text(value) = equation_text(value)
value_text(value::Complex) = "$(value_text(real(value))) + $(value_text(imag(value)))*im"
value_text(::Missing) = throw(ArgumentError("a value is missing"))

function value_text(value::AbstractFloat)::String
    isfinite(value) || throw(ArgumentError("a value is $value"))
    mantissa, exponent, sign = Base.decompose(value)
    return iszero(value) ? "0" : "($(sign * mantissa)*2^($exponent))"
end

coefficient_text(value::Number)::String = value_text(value isa Irrational ? Float64(value) : value)
coefficient_text(_) = throw(ArgumentError("coefficients must be numbers"))

const Named = Union{NamedTuple,AbstractDict}

"The values in the order of the names, which must be theirs."
function by_name(values::Named, names::Vector{String})::Vector
    given = Dict{String,Any}(plain_name(key) => value for (key, value) in pairs(values))
    length(values) == length(names) && issetequal(keys(given), names) ||
        throw(ArgumentError("the values must be those of $(join(names, ", ")), not of $(join(keys(values), ", "))"))
    return Any[given[name] for name in names]
end

"As the library keeps it: `k₁` is `k1`."
plain_name(name)::String = Base.Unicode.normalize(string(name), :NFKC)
