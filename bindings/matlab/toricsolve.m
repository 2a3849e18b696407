function result = toricsolve(varargin)
%TORICSOLVE Find every isolated root of a polynomial system.
%   R = TORICSOLVE(EQUATIONS) takes a cell array of texts, or one text in any input format:
%
%       r = toricsolve({'x^2 + y^2 - 4.25', 'x*y - 1'});
%
%   R = TORICSOLVE(EXPONENTS, COEFFICIENTS) takes two cell arrays. EXPONENTS{i} has a row for each
%   term of equation i, and COEFFICIENTS{i} has a number for each term.
%
%   R = TORICSOLVE(..., NAME, VALUE) sets options:
%     'domain'      'affine', 'torus' or 'toric'
%     'only'        'real' or 'positive' lists only such roots
%     'noise'       the relative error of the coefficients
%     'variables'   a cell array of names, which fixes their order
%     'format'      'plain', 'phcpack', 'bertini' or 'msolve', for one text
%     'pair'        a regularity pair from TORICPAIRS, or a struct with alpha and alpha0
%     'cox'         a TORICVARIETY in whose Cox ring the equations are homogeneous
%     'compactify'  a TORICVARIETY that replaces the one of the Newton polytopes
%     'parameters'  a struct with the value of each parameter, as a number or as text
%     'method'      'resultant', 'groebner', 'paths', 'monodromy' or 'boxes' uses that source alone
%     'count'       'full' never gives up on the exact count, and 'none' skips it
%     'certify'     true proves a box around each root
%     'digits'      also gives each root with this many digits
%     'components'  true finds the irreducible curves and surfaces
%     'exact'       true gives algebraic numbers, and 'parametrization' that alone
%     'derivatives' true differentiates each simple root by the parameters
%     'branches'    true numbers the roots from column to column of a TORICPLAN's values
%     'candidates'  a row for each approximate root to check first
%     'share'       [K N] tracks only that part of the paths
%     'settled'     your word that the candidates come from all shares of a region, each of them settled
%     'seed', 'threads', 'max_memory' in bytes, 'timeout' in seconds
%
%   R has these fields, with one row for each root where that applies:
%     status        'complete' if these are all the roots, 'positive_dimensional' or 'unverified'
%     points        the coordinates; NaN on the boundary of the toric variety
%     multiplicity, real, fragile, residual, error
%     box           with 'certify', decimals {re_low, re_high, im_low, im_high} for each variable
%     precise       with 'digits', decimals {re, im} for each variable
%     missing, dimension, degree, samples, proved, candidates   empty where they are not known
%     real_set      whether the real points of a curve or a surface were decided
%     components    a cell with dimension, degree, multiplicity, slice and witness for each
%     parametrization, minimal_polynomials, exact   coefficients are texts, from the constant term up
%     eigenvalues, stable, stability   with rates such as 'dx/dt = -x'; stability is 1, -1, or 0 if open
%     derivatives   a matrix like points for each of parameters
%     branch, optimum
%     variables, evidence, reason, hint, method, domain, matrix
%     cox, divisors, variety, pair   in the toric domain
%
%   See also TORICPLAN, TORICRANGE, TORICCOUNT, TORICCONTAINS, TORICSAMPLE, TORICPAIRS, TORICMATRICES, TORICVARIETY.
  result = toricsolve_mex('solve', make_request(varargin));
end
