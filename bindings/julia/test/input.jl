using Serialization, Test, ToricSolve

root(result) = only(only(solutions(result)))

@testset "expressions keep their meaning" begin
    @test variables(System(:(x == $(im)))) == ["x"] && root(solve(:(x == $(im)))) == im
    @test root(solve(:(x == $(true) + $(true // true)))) == 2
    @test root(solve(:(x == log(2, 8)))) ≈ 3
    @test root(solve(:(x == atan(1, -1)))) ≈ 3π / 4
    @test root(solve(:(x == $ℯ))) ≈ ℯ
    @test root(solve([:(x^2 == 4 && x < 0)])) == -2
    @test_throws ArgumentError solve(["x - 1", 1 == 1])
end

@testset "a coarse float has its own noise" begin
    # x = 1/3 and x^2 = 1/9, which agree only to the precision of their numbers.
    exponents, third = [[1 0], [2 0]], T -> [T[1, -1 / 3], T[1, -1 / 9]]
    for T in (Float32, ComplexF32)
        @test length(solve(exponents, third(T))) == 1
        @test isempty(solve(exponents, third(T); noise = eps()))
    end
    @test isempty(solve(exponents, map(part -> Float64.(part), third(Float32))))
    plan, singles = Plan(exponents, third(Float64)), vcat(third(Float32)...)
    @test length(solve(plan, singles)) == 1 && isempty(solve(plan, Float64.(singles)))
    @test length.(solve_batch(plan, [singles singles])) == [1, 1]
    @test solve_batch!(Batch(plan, 1; room = 1), plan, hcat(singles)).counts == [1]
    buffer = IOBuffer()
    serialize(buffer, System(exponents, third(Float32); variables = [:t]))
    @test length(solve(deserialize(seekstart(buffer)))) == 1
end

@testset "a number that is no double keeps its value" begin
    cube = [1, -1, 1 // 3, -1 // 27]
    @test multiplicities(solve([[3 2 1 0]], [cube])) == [3]
    @test multiplicities(solve(Plan([[3 2 1 0]], [ones(4)]), cube)) == [3]
    @test root(solve([[1 0]], [[big(10)^400, -3 * big(10)^400]])) == 3
    plan = Plan(["parameters a", "x = a - 2^53"])
    @test root.(solve_batch(plan, [2^53 + 1 2^53 + 2])) == [1, 2]
    @test root(only(solve_batch(plan, hcat(big(2.0)^53 + 0.25)))) == 0.25
    batch = solve_batch!(Batch(plan, 3), plan, Any[2^53 + 1 missing "2^53 + 1/4"])
    @test status(batch) == [:complete, :unverified, :complete] && batch.points[1, 1, [1, 3]] == [1, 0.25]
    failed = only(solve_batch(Plan(["parameters a", "x = 1/(3*a - 1)"]), hcat(1 // 3)))
    @test status(failed) == :unverified && occursin("zero", failed.reason)
end

@testset "values with names are matched by name" begin
    plan = Plan(["parameters a, k₁", "x = a + 10*k₁"])
    @test root(solve(plan, (k₁ = 3, a = 2))) == root(solve(plan, Dict("k1" => 3, "a" => 2))) == 32
    @test root.(solve_batch(plan, [(k₁ = 3, a = 2), (a = 4, k₁ = 5)])) == [32, 54]
    @test root.(solve_batch(plan, (k₁ = [3, 5], a = [2.0, 4.0]))) == [32, 54]
    @test_throws ArgumentError solve(plan, (a = 2, b = 3))
end

@testset "the reading is under the limits" begin
    failure = try solve("(x + y + z + 1)^90; y; z"; timeout = 0) catch error; error end
    @test failure.kind == :timeout && occursin("reading", failure.message)
    @test length(solve("x^2 = 2")) == 2
end
