"""
An irreducible complex component of positive dimension, with its `dimension`, `degree` and `multiplicity`.

`slice` has a row for each linear equation: a coefficient for every variable, and then a constant. `witness` has
its points on that slice. `point in component` tests a point to about eight digits, and [`sample`](@ref) gives more.
"""
struct Component
    dimension::Int
    degree::Int
    multiplicity::Int
    slice::Matrix{ComplexF64}
    witness::Vector{Vector{ComplexF64}}
    handle::Handle
end

function Component(handle::Handle)
    dimension, degree = Int(@c component_dimension(handle)::Csize_t), Int(@c component_degree(handle)::Csize_t)
    unknowns = Int(@c component_variable_count(handle)::Csize_t)
    slice = @copy ComplexF64 (unknowns + 1, dimension) component_slice(handle)
    witness = @copy ComplexF64 (unknowns, degree) component_witness(handle)
    multiplicity = @c component_multiplicity(handle)::Csize_t
    return Component(dimension, degree, multiplicity, permutedims(slice), columns(witness), handle)
end

function copy_components(s::Handle)::Union{Vector{Component},Nothing}
    count = @c solution_component_count(s)::Int32
    return count < 0 ? nothing : Component[Component(@new component solution_component(s, (k - 1)::Csize_t)) for k in 1:count]
end

"Serialization leaves a null pointer."
live(component::Component)::Handle =
    component.handle.pointer != C_NULL ? component.handle :
    throw(ArgumentError("a component from another process has only its fields; solve again with `components = true`"))

function Base.in(point::Union{AbstractVector,Tuple}, component::Component)::Bool
    values, lies = doubles(collect(point)), Ref(false)
    @c component_contains(live(component), values::Pointer, capacity(values)::Csize_t, lies::Ref{Bool})
    return lies[]
end

"So many further points on a [`Component`](@ref). The same seed gives the same points."
function sample(component::Component, count::Integer = 1; seed::Integer = 0)::Vector{Vector{ComplexF64}}
    size = (length(component.witness[1]), count_of(count, "counts"))
    return columns(@copy ComplexF64 size component_sample(live(component), count::Csize_t, count_of(seed, "seeds")::UInt64))
end

Base.broadcastable(component::Component) = Ref(component)
Base.show(io::IO, component::Component) =
    print(io, "Component of dimension $(component.dimension) and degree $(component.degree)",
          component.multiplicity > 1 ? ", with multiplicity $(component.multiplicity)" : "")
