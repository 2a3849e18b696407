# The exact part of an answer. A polynomial is a vector of coefficients, from the constant term up.

const ExactValue = NamedTuple{(:polynomial, :text),Tuple{Int,Union{String,Nothing}}}
const Fractions = Vector{Rational{BigInt}}
const Parametrization = NamedTuple{(:form, :polynomial, :numerators),Tuple{Vector{Int},Fractions,Vector{Fractions}}}

fraction(text::Cstring)::Rational{BigInt} = reduce(//, parse.(BigInt, split(unsafe_string(text), '/')))

function copy_parametrization(s::Handle, unknowns::Int)::Union{Parametrization,Nothing}
    size(k::Int) = @c solution_parametrization_length(s, k::Csize_t)::Csize_t
    size(0) == 0 && return nothing
    at(k::Int)::Fractions = fraction.(@copy Cstring (size(k),) solution_parametrization(s, k::Csize_t))
    return Parametrization(((@copy Int64 (unknowns,) solution_form(s)), at(0), at.(1:unknowns)))
end

function copy_minimal_polynomials(s::Handle)::Union{Vector{Vector{BigInt}},Nothing}
    count = @c solution_minimal_polynomial_count(s)::Int32
    count < 0 && return nothing
    return map(0:count-1) do k
        size = @c solution_minimal_polynomial_length(s, k::Csize_t)::Csize_t
        parse.(BigInt, unsafe_string.(@copy Cstring (size,) solution_minimal_polynomial(s, k::Csize_t)))
    end
end

function copy_exact(s::Handle, index::Int, unknowns::Int)::Union{Vector{ExactValue},Nothing}
    indices = zeros(Int, unknowns)
    @c(solution_exact_polynomials(s, index::Csize_t, indices::Pointer, unknowns::Csize_t)::Int32) == 0 || return nothing
    texts = @copy Cstring (unknowns,) solution_exact_texts(s, index::Csize_t)
    return [ExactValue((k + 1, optional_string(text))) for (k, text) in zip(indices, texts)]
end
