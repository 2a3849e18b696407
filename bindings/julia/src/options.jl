# Options, and the callback through which Ctrl-C and a progress function reach a running solve.

"What the callback needs during one call. It lives in the storage of the calling task."
mutable struct Watch
    progress::Union{Function,Nothing}
    thrown::Any
end

function report(stage::Cstring, fraction::Cdouble, ::Pointer)::Int32
    watch = get(task_local_storage(), Watch, nothing)
    watch isa Watch || return 0
    try
        # A pending Ctrl-C is thrown here, where it can be caught before it unwinds through the library.
        return reenable_sigint() do
            watch.progress === nothing && return false
            return watch.progress(unsafe_string(stage), isnan(fraction) ? nothing : fraction) === false
        end
    catch exception
        watch.thrown = exception
        return 1
    end
end

"Runs a long call, and throws what its callback caught."
function watched(call::Function, progress::Union{Function,Nothing})
    watch = Watch(progress, nothing)
    result = try
        task_local_storage(() -> disable_sigint(call), Watch, watch)
    catch
        watch.thrown === nothing && rethrow()
    end
    watch.thrown === nothing || throw(watch.thrown)
    return result
end

count_of(value::Real, what::String)::UInt64 = integers(UInt64, (value,), what)[1]

set_candidates(options::Handle, points::AbstractMatrix) = set_candidates(options, collect(eachcol(points)))

function set_candidates(options::Handle, points)::Nothing
    unknowns = length(first(points))
    all(point -> length(point) == unknowns, points) || throw(DimensionMismatch("the candidates differ in length"))
    values = doubles(collect(Iterators.flatten(points)))
    @c options_set_candidates(options, unknowns::Csize_t, values::Pointer, capacity(values)::Csize_t)
end

const METHODS = (:auto, :resultant, :groebner, :paths, :boxes, :monodromy)

function options_handle(; domain::Symbol = :auto, only::Symbol = :all, noise::Union{Real,Nothing} = nothing,
                        seed::Integer = 0, threads::Integer = 0, max_memory::Real = 0, timeout::Real = Inf,
                        pair::Union{RegularityPair,Nothing} = nothing, method::Symbol = :auto, count::Symbol = :auto,
                        certify::Bool = false, digits::Integer = 0, candidates = (),
                        share::Tuple{Integer,Integer} = (0, 0), components::Bool = false,
                        exact::Union{Bool,Symbol} = false, derivatives::Bool = false, branches::Bool = false,
                        settled::Bool = false)::Handle
    options = @new options options_new()
    @c options_set_domain(options, choice(domain, (:auto, :affine, :torus, :toric), "domain")::Int32)
    @c options_set_filter(options, choice(only, (:all, :real, :positive), "only")::Int32)
    noise === nothing || @c options_set_noise(options, noise::Cdouble)
    @c options_set_seed(options, count_of(seed, "seeds")::UInt64)
    @c options_set_threads(options, count_of(threads, "threads")::Csize_t)
    @c options_set_max_memory(options, count_of(max_memory, "memory limits")::UInt64)
    @c options_set_timeout(options, timeout::Cdouble)
    @c options_set_pair(options, pair_handle(pair))
    @c options_set_method(options, choice(method, METHODS, "method")::Int32)
    @c options_set_count(options, choice(count, (:auto, :full, :none), "count")::Int32)
    @c options_set_certify(options, certify::Bool)
    @c options_set_digits(options, integers(UInt32, (digits,), "digits")[1]::UInt32)
    @c options_set_share(options, count_of(share[1], "shares")::Csize_t, count_of(share[2], "shares")::Csize_t)
    @c options_set_components(options, components::Bool)
    @c options_set_exact(options, (exact isa Bool ? exact : choice(exact, (:none, :full, :parametrization), "exact"))::Int32)
    @c options_set_derivatives(options, derivatives::Bool)
    @c options_set_branches(options, branches::Bool)
    @c options_set_settled(options, settled::Bool)
    isempty(candidates) || set_candidates(options, candidates)
    @c options_set_progress(options, @cfunction(report, Int32, (Cstring, Cdouble, Pointer)), C_NULL)
    return options
end

"Splits keywords into a `System`, or what `make` makes of them, and the rest, which are options."
function system_and_options(input::Tuple, keywords, make = System)
    is_input(keyword) = first(keyword) in (:variables, :parameters, :format)
    settings, started = (; Iterators.filter(!is_input, keywords)...), time()
    system = within_limits(() -> make(input...; Iterators.filter(is_input, keywords)...), settings)
    # A plan's limit is for each solve.
    if make === System && get(settings, :timeout, 0) > 0
        settings = merge(settings, (timeout = max(settings.timeout - round(time() - started; digits = 1), 0),))
    end
    is_noisy = noise_of(system) > 0 && get(settings, :noise, nothing) === nothing
    return system, is_noisy ? merge(settings, (noise = noise_of(system),)) : settings
end

"The limits belong to the thread, so `read` must not yield."
function within_limits(read::Function, settings::NamedTuple)
    haskey(settings, :timeout) || haskey(settings, :max_memory) || return read()
    limits = options_handle(; timeout = get(settings, :timeout, Inf), max_memory = get(settings, :max_memory, 0))
    try
        @c limit_reading(limits)
        return read()
    finally
        @c limit_reading(C_NULL)
    end
end
