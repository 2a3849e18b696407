"""
The answer of [`count_roots`](@ref): the isolated roots, `distinct` and `with_multiplicity`, or the `dimension` and
the `degree`. Each is `nothing` if it is not known. The other fields are as in a [`Result`](@ref).
"""
struct RootCount
    status::Symbol
    distinct::Union{Int,Nothing}
    with_multiplicity::Union{Int,Nothing}
    dimension::Union{Int,Nothing}
    degree::Union{Int,Nothing}
    evidence::Union{Symbol,Nothing}
    proved::Bool
    reason::Union{String,Nothing}
    hint::Union{String,Nothing}
end

"Counts the isolated roots, and computes none that it does not need. It takes the arguments of [`solve`](@ref)."
function count_roots(input...; progress::Union{Function,Nothing} = nothing, keywords...)::RootCount
    system, settings = system_and_options(input, keywords)
    options = options_handle(; settings...)
    found = watched(() -> @new(root_count, count_roots(system, options)), progress)
    return GC.@preserve found RootCount(
        status_name(@c root_count_status(found)::Int32),
        known(@c root_count_distinct(found)::Int64), known(@c root_count_with_multiplicity(found)::Int64),
        known(@c root_count_dimension(found)::Int64), known(@c root_count_degree(found)::Int64),
        evidence_name(@c root_count_evidence(found)::Int32), @c(root_count_is_proved(found)::Bool),
        optional_string(@c root_count_reason(found)::Cstring), optional_string(@c root_count_hint(found)::Cstring))
end

const Event = NamedTuple{(:value, :kind, :points),Tuple{Float64,Symbol,Vector{Vector{Float64}}}}
const Interval = NamedTuple{(:from, :to, :roots, :stable),Tuple{Float64,Float64,Union{Int,Nothing},Union{Int,Nothing}}}

"""
The answer of [`parameter_range`](@ref). Its `status` is `:complete` if no event is missing.

- `events`: each with its `value`, its `kind`, such as `:fold` or `:hopf`, and its `points`
- `intervals`: between the events, with `from`, `to`, the number of `roots` and how many are `stable`
"""
struct Diagram
    status::Symbol
    events::Vector{Event}
    intervals::Vector{Interval}
    variables::Vector{String}
    reason::Union{String,Nothing}
    hint::Union{String,Nothing}
end

"""
    parameter_range(equations, :a => (low, high); options...)

Describes the real roots for every value of one parameter, as a [`Diagram`](@ref). The options are those of
[`solve`](@ref).
"""
function parameter_range(equations, (name, (low, high))::Pair; progress::Union{Function,Nothing} = nothing, keywords...)::Diagram
    family, settings = system_and_options((equations,), keywords, Family)
    options, names = options_handle(; settings...), variables(family)
    d = watched(() -> @new(diagram, range(family, string(name)::Cstring, low::Cdouble, high::Cdouble, options)), progress)
    values = @copy Float64 (@c(diagram_event_count(d)::Csize_t),) diagram_event_values(d)
    kinds = @names diagram_event_kind(d)
    events = map(eachindex(values)) do k
        count = @c diagram_event_point_count(d, (k - 1)::Csize_t)::Csize_t
        points = @copy Float64 (length(names), count) diagram_event_points(d, (k - 1)::Csize_t)
        Event((values[k], Symbol(kinds[k]), columns(points)))
    end
    parts = Int(@c diagram_interval_count(d)::Csize_t)
    ends = @copy Float64 (2, parts) diagram_interval_ends(d)
    counts = @copy Int64 (2, parts) diagram_interval_roots(d)
    intervals = [Interval((ends[1, k], ends[2, k], known(counts[1, k]), known(counts[2, k]))) for k in 1:parts]
    return GC.@preserve d Diagram(status_name(@c diagram_status(d)::Int32), events, intervals, names,
                                  optional_string(@c diagram_reason(d)::Cstring), optional_string(@c diagram_hint(d)::Cstring))
end

status(answer::Union{RootCount,Diagram})::Symbol = answer.status
is_complete(answer::Union{RootCount,Diagram})::Bool = answer.status === :complete

function Base.show(io::IO, ::MIME"text/plain", diagram::Diagram)
    print(io, "Diagram: $(length(diagram.events)) event$(length(diagram.events) == 1 ? "" : "s"), $(diagram.status)")
    foreach(note -> note === nothing || print(io, "\n", note), (diagram.reason, diagram.hint))
    foreach(event -> print(io, "\n $(event.kind) at $(event.value)"), diagram.events)
end

"""
    minimize(objective, constraints = []; options...)

The [`Result`](@ref) whose roots are all the real points where the global minimum, its `optimum`, is attained.
"""
minimize(objective, constraints = String[]; keywords...)::Result = optimize("minimize", objective, constraints; keywords...)

"As [`minimize`](@ref), for the maximum."
maximize(objective, constraints = String[]; keywords...)::Result = optimize("maximize", objective, constraints; keywords...)

# The constraints come first, as they may declare parameters and names.
optimize(goal::String, objective, constraints; keywords...) =
    solve([first(source(constraints, :plain)), "$goal: $(equation_text(objective))"]; keywords...)
