using Serialization, Test, ToricSolve

const CUBIC = ["parameters a", "x' = a + x - x^3"]

@testset "stability, derivatives and branches" begin
    result = solve(CUBIC; parameters = (a = 0,), derivatives = true)
    @test [root.stable for root in result] == [true, false, true] && stable_solutions(result) == [[-1], [1]]
    @test result[1].eigenvalues ≈ [-2] && Dict(result[1].derivatives)["a"] ≈ [0.5] && result[1].branch === nothing
    plan = Plan(CUBIC; only = :real, derivatives = true, branches = true)
    @test solve_batch(plan, [0 1])[2][1].branch == 3
    batch = solve_batch!(Batch(plan, 2), plan, [0 1])
    @test batch.branches == [1 3; 2 0; 3 0] && batch.stability == [1 1; -1 0; 1 0] && all(isnan, batch.optima)
    mixed = Plan(CUBIC; derivatives = true)
    both = solve_batch!(Batch(mixed, 2), mixed, Any[0.1 1//10])
    @test both.derivatives[1, 1, :, 1] ≈ both.derivatives[1, 1, :, 2] && both.stability[:, 2] == [1, -1, 1]
    @test_throws ArgumentError solve_batch(plan, [1//10 1//3])
    @test batch.eigenvalues[1, :, 1] ≈ [-2, 1, -2] && batch.derivatives[1, 1, :, 1] ≈ [0.5, -1, 0.5]
end

@testset "ranges and optima" begin
    diagram = parameter_range(CUBIC, :a => (-1, 1))
    @test is_complete(diagram) && [event.kind for event in diagram.events] == [:fold, :fold]
    @test diagram.events[1].points ≈ [[1 / sqrt(3)]] && [interval.stable for interval in diagram.intervals] == [1, 2, 1]
    @test maximize(:(x + y), [:(x^2 + y^2 <= 2)]).optimum == 2
    @test real_solutions(minimize("(x - 3)^2")) == [[3]]
end

@testset "components, exact values and counts" begin
    hyperbola = only(solve("(x*y - 1)^2"; components = true).components)
    @test (hyperbola.degree, hyperbola.multiplicity, size(hyperbola.slice)) == (2, 2, (1, 3))
    @test [2, 0.5] in hyperbola && !([2, 1] in hyperbola) && all(point -> prod(point) ≈ 1, sample(hyperbola, 3))
    buffer = IOBuffer()
    serialize(buffer, hyperbola)
    @test_throws ArgumentError sample(deserialize(seekstart(buffer)))
    result = solve("x^2 = 2"; exact = true)
    @test result[2].exact == [(polynomial = 1, text = "sqrt(2)")] && result.minimal_polynomials == [[-2, 0, 1]]
    @test length(solve("3x = 1"; exact = :parametrization).parametrization.polynomial) == 2
    @test count_roots("(x^2 - 2)^3").with_multiplicity == 6 && solve("x^2 + y^2"; only = :real).real_set
    @test solve("x = cos(x)"; method = :boxes).evidence === :exclusion
    @test length(solve("x^2 + y^2 - 4.25; x*y - 1"; method = :monodromy)) == 4
end
