function count = toriccount(varargin)
%TORICCOUNT Count the isolated roots, and compute none that the count does not need.
%   C = TORICCOUNT(...) takes the arguments of TORICSOLVE. C.distinct and C.with_multiplicity are the
%   numbers, and C.dimension and C.degree describe infinitely many roots. Each is empty if it is not known.
%   C also has status, evidence, proved, reason and hint.
%
%   See also TORICSOLVE.
  count = toricsolve_mex('count', make_request(varargin));
end
