"""
    Family(equations; variables, parameters, format)

Equations with parameters, which a line such as `"parameters a, b"` among them declares. A [`Plan`](@ref)
solves a family for many values, and `System(family, values)` is one member.

`parameters` fixes some of them: a named tuple or dictionary of numbers, strings or expressions. A value is
exact, also as a `Float64`.
"""
struct Family <: Rebuildable
    handle::Handle
    recipe::Tuple
    Family(handle::Handle, recipe::Tuple) = new(handle, recipe)
end

function Family(equations::Equations; variables = nothing, parameters = nothing, format::Symbol = :detect)
    names = variables === nothing ? String[] : String[equation_text(name) for name in variables]
    return Family(read_family(source(equations, format)..., names); parameters = parameters)
end

function Family(family::Family; parameters = nothing)
    for (name, value) in (parameters isa Named ? pairs(parameters) : something(parameters, ()))
        family = with_value(family, string(name), value_text(value))
    end
    return family
end

function read_family(text::String, format::Int32, names::Vector{String})::Family
    handle = @new family family_read(text::Ptr{UInt8}, sizeof(text)::Csize_t, format::Int32,
                                     names::Ptr{Cstring}, length(names)::Csize_t)
    return Family(handle, (read_family, text, format, names))
end

with_value(family::Family, name::String, value::String)::Family =
    Family(@new(family, family_with_value(family, name::Cstring, value::Cstring)), (with_value, family, name, value))

System(family::Family; parameters = nothing) = only_member(Family(family; parameters = parameters))
System(family::Family, values::Union{AbstractVector,Tuple}) = member(family, String[value_text(x) for x in values])
System(family::Family, values::Named) = System(family, by_name(values, parameters(family)))

only_member(family::Family)::System = System(@new(system, family_system(family)), (only_member, family))
member(family::Family, values::Vector{String})::System =
    System(@new(system, family_at_text(family, values::Ptr{Cstring}, length(values)::Csize_t)), (member, family, values))

"The names of the parameters that have no value, in the order that a [`Plan`](@ref) takes them."
parameters(family::Family)::Vector{String} = @names family_parameter(family)
parameters(::System)::Vector{String} = String[]
variables(family::Family)::Vector{String} = @names family_variable(family)

Base.:(==)(a::Family, b::Family) = a.recipe == b.recipe
Base.hash(family::Family, seed::UInt) = hash(family.recipe, seed)
Base.show(io::IO, family::Family) =
    print(io, "Family in ", join(variables(family), ", "), " with the parameters ", join(parameters(family), ", "))
Base.show(io::IO, ::MIME"text/plain", family::Family) =
    print(io, GC.@preserve family rstrip(unsafe_string(@c family_text(family)::Cstring)))
