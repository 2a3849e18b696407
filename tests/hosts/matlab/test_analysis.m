function test_analysis()
%TEST_ANALYSIS Tests stability, derivatives, ranges, optima, components, exact values and counts.
  cubic = {'parameters a', 'dx/dt = a + x - x^3'};
  r = toricsolve(cubic, 'parameters', struct('a', 0), 'derivatives', true);
  assert(isequal(r.stable, [true; false; true]) && isequal(r.stability, [1; -1; 1]) && isequal(r.parameters, {'a'}));
  assert(norm(r.eigenvalues - [-2; 1; -2]) < 1e-12 && norm(r.derivatives{1} - [0.5; -1; 0.5]) < 1e-12);
  b = solvebatch(toricplan(cubic, 'only', 'real', 'derivatives', true, 'branches', true), [0 1]);
  assert(isequal(b.branch, [1 2 3; 3 0 0]) && isequal(b.stability, [1 -1 1; 1 0 0]) && all(isnan(b.optimum)));
  assert(abs(b.eigenvalues(1, 2) - 1) < 1e-12 && abs(b.derivatives(1, 2) + 1) < 1e-12 && isnan(b.eigenvalues(2, 2)));

  d = toricrange(cubic, 'a', [-1 1]);
  assert(strcmp(d.status, 'complete') && isequal({d.events.kind}, {'fold', 'fold'}));
  assert(abs(d.events(2).value - 2 / sqrt(27)) < 1e-15 && isequal([d.intervals.stable], [1 2 1]));
  assert(isempty(toricrange(cubic, 'a', [1 2]).events));
  assert(toricsolve({'maximize x + y', 'x^2 + y^2 <= 2'}).optimum == 2);

  r = toricsolve('(x*y - 1)^2', 'components', true);
  hyperbola = r.components{1};
  assert(hyperbola.degree == 2 && hyperbola.multiplicity == 2 && isequal(size(hyperbola.slice), [1 3]));
  assert(isequal(toriccontains(hyperbola, [2 0.5; 2 1]), [true; false]));
  assert(norm(prod(toricsample(hyperbola, 3), 2) - 1) < 1e-9);

  r = toricsolve('x^2 = 2', 'exact', true);
  assert(strcmp(r.exact.text{2}, 'sqrt(2)') && isequal(r.minimal_polynomials{r.exact.polynomial(2)}, {'-2', '0', '1'}));
  assert(numel(toricsolve('x^2 = 2', 'exact', 'parametrization').parametrization.polynomial) == 3);
  assert(toriccount('(x^2 - 2)^3').with_multiplicity == 6 && toricsolve('x^2 + y^2', 'only', 'real').real_set);
  assert(strcmp(toricsolve('x = cos(x)', 'method', 'boxes').evidence, 'exclusion'));
  assert(size(toricsolve('x^2 + y^2 - 4.25; x*y - 1', 'method', 'monodromy').points, 1) == 4);
  disp('The MATLAB tests of analyses passed');
end
