function test_input()
%TEST_INPUT Tests that no number is rounded in silence, and that the limits hold for the reading.
  % x = 1/3 and x^2 = 1/9, which agree only to the precision of their numbers.
  exponents = {[1; 0], [2; 0]};
  singles = single([1; -1/3; 1; -1/9]);
  assert(numel(toricsolve(exponents, {singles(1:2), singles(3:4)}).points) == 1);
  assert(isempty(toricsolve(exponents, {singles(1:2), singles(3:4)}, 'noise', eps).points));
  plan = toricplan(exponents, {[1 -1], [1 -1]});
  assert(numel(solve(plan, singles).points) == 1 && isempty(solve(plan, double(singles)).points));
  assert(isequal(solvebatch(plan, [singles singles]).counts, [1; 1]));

  odd = int64(2)^53 + 1;
  family = {'parameters a', 'x = a - 2^53'};
  assert(toricsolve(family, 'parameters', struct('a', odd)).points == 1);
  assert(toricsolve({'parameters a', 'x = 2^64 - a'}, 'parameters', struct('a', intmax('uint64'))).points == 1);
  plan = toricplan(family);
  results = solve(plan, [odd, odd + 1]);
  assert(solve(plan, odd).points == 1 && solve(plan, {odd}).points == 1 && isequal([results.points], [1 2]));
  batch = solvebatch(plan, [odd + 1, odd, odd + 2]);
  assert(all(batch.complete) && isequal(batch.points, [2; 1; 3]) && all(batch.real));
  batch = solvebatch(toricplan({'parameters a', 'x = 1/(a - 2^53 - 1)'}), [odd, odd + 2]);
  assert(isequal(batch.complete, [false; true]) && batch.points(2) == 0.5);
  assert(isequal(solvebatch(plan, [NaN 0]).complete, [false; true]));

  % In doubles these two equations would be the same.
  lines = {[1; 0], [1; 0]};
  assert(isempty(toricsolve(lines, {[1, -odd], [1, 1 - odd]}).points));
  assert(isempty(solve(toricplan(lines, {[1 1], [1 1]}), [1; -odd; 1; 1 - odd]).points));

  try
    toricsolve('(x + y + z + 1)^90; y; z', 'timeout', 0);
  catch failure
  end
  assert(strcmp(failure.identifier, 'toricsolve:timeout') && ~isempty(strfind(failure.message, 'reading')));
  disp('The MATLAB tests of input passed');
end
