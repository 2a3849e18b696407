function diagram = toricrange(equations, parameter, ends, varargin)
%TORICRANGE Describe the real roots for every value of one parameter.
%   D = TORICRANGE(EQUATIONS, PARAMETER, [LOW HIGH], ...) takes the options of TORICSOLVE.
%
%       d = toricrange({'parameters a', 'dx/dt = a + x - x^3'}, 'a', [-1 1]);
%
%   D.events is a struct array with value, kind and points. D.intervals has from, to, the number of roots,
%   and how many are stable. D.status is 'complete' if no event is missing.
%
%   See also TORICSOLVE, TORICPLAN.
  request = make_request([{equations}, varargin]);
  request.parameter = char(parameter);
  request.ends = full(double(ends));
  diagram = toricsolve_mex('range', request);
  if isempty(diagram.events)
    diagram.events = struct('value', {}, 'kind', {}, 'points', {});
  else
    diagram.events = [diagram.events{:}];
  end
  diagram.intervals = [diagram.intervals{:}];
end
