classdef toricplan < handle
%TORICPLAN Solve one shape of system for many coefficients.
%   PLAN = TORICPLAN(...) takes the arguments of TORICSOLVE, and does all the work that depends on the
%   terms alone. PLAN.exponents has a row for each term, PLAN.term_counts says how many belong to each
%   equation, and PLAN.coefficients has the values that were given.
%
%   R = SOLVE(PLAN, C) solves for a vector C of coefficients in that order. If C is a matrix, its columns
%   are spread over threads, and R is a struct array.
%
%   If the equations have parameters, PLAN.parameters names them, and C holds their values, which are
%   exact. One set may also be a cell array of texts, such as {'1/3', 'sqrt(2)'}.
%
%   B = SOLVEBATCH(PLAN, C) is faster for many columns. B.points is instances x most roots x variables,
%   padded with NaN. B.counts, B.status and B.complete have a row for each instance, and B.real,
%   B.multiplicity and B.fragile also a column for each root. So do B.stable and B.stability with rates,
%   and B.branch with 'branches'. B.eigenvalues is instances x most roots x rates, and B.derivatives
%   instances x most roots x variables x parameters. B.optimum has a row for each instance.
%
%   Coefficients of class single carry the noise of singles. A column with an integer that no double
%   holds stays exact, and is solved apart.
%
%   See also TORICSOLVE.

  properties (SetAccess = private)
    variables
    parameters = {}
    term_counts
    exponents
    coefficients
  end

  properties (Access = private)
    request
  end

  properties (Access = private, Transient)
    id
    % Of the plan for coefficients that are singles.
    single_id
  end

  methods
    function plan = toricplan(varargin)
      plan.request = make_request(varargin);
      made = toricsolve_mex('plan', plan.request);
      for name = fieldnames(made)'
        plan.(name{1}) = made.(name{1});
      end
    end

    function results = solve(plan, values)
      if isa(values, 'string')
        values = cellstr(values);
      end
      if iscell(values) && ~isempty(plan.parameters)
        results = toricsolve_mex('planned', struct('id', made_id(plan, false), 'coefficients', {value_cells(values)}));
      else
        [call, wide, columns] = prepare(plan, values);
        if isscalar(wide) && wide
          results = {solve_exactly(plan, columns)};
        else
          results = toricsolve_mex('planned', call);
        end
        for k = find(wide & ~isscalar(wide))
          results{k} = solve_apart(plan, columns(:, k), results{k});
        end
      end
      results = [results{:}];
    end

    function batch = solvebatch(plan, values)
      [call, wide, columns] = prepare(plan, values);
      apart = arrayfun(@(k) {solve_apart(plan, columns(:, k), struct('status', 'unverified', 'real', []))}, find(wide));
      call.derivatives = plan.request.derivatives;
      call.branches = plan.request.branches;
      if any(wide) && call.branches
        error('toricsolve:argument', 'branches need values that are doubles');
      end
      raw = toricsolve_mex('batch', call);
      % A special instance can have more roots than a typical one.
      raw.counts(wide) = arrayfun(@(result) numel(result{1}.real), apart);
      counts = raw.counts;
      if any(counts > size(raw.real, 1))
        call.room = max(counts);
        raw = toricsolve_mex('batch', call);
      end
      batch.points = permute(reshape(raw.points, [numel(plan.variables), size(raw.real)]), [3 2 1]);
      batch.counts = counts(:);
      batch.status = reshape(raw.names(raw.status), [], 1);
      batch.complete = strcmp(batch.status, 'complete');
      batch.real = raw.real.';
      batch.multiplicity = raw.multiplicity.';
      batch.fragile = raw.fragile.';
      batch.stability = raw.stability.';
      batch.stable = batch.stability > 0;
      batch.branch = raw.branch.';
      each = @(values) size(values, 1) / max(size(raw.real, 1), 1);
      batch.eigenvalues = permute(reshape(raw.eigenvalues, [each(raw.eigenvalues), size(raw.real)]), [3 2 1]);
      shape = [numel(plan.variables), each(raw.derivatives) / numel(plan.variables), size(raw.real)];
      batch.derivatives = permute(reshape(raw.derivatives, shape), [4 3 1 2]);
      batch.optimum = raw.optimum(:);
      places = find(wide);
      for k = 1:numel(places)
        batch = with_result(batch, places(k), apart{k});
      end
    end

    function delete(plan)
      for id = [plan.id, plan.single_id]
        toricsolve_mex('free', struct('id', id));
      end
      plan.id = [];
      plan.single_id = [];
    end
  end

  methods (Access = private)
    % WIDE marks the columns that doubles do not hold. In the call they are NaN.
    function [call, wide, columns] = prepare(plan, values)
      count = numel(plan.coefficients) + numel(plan.parameters);
      if ~isnumeric(values) || ~ismatrix(values) || ~(size(values, 1) == count || isequal(size(values), [1, count]))
        error('toricsolve:argument', 'the plan takes columns of %d values', count);
      end
      columns = reshape(full(values), count, []);
      wide = any(is_wide(columns), 1);
      doubles = double(columns);
      doubles(:, wide) = NaN;
      call = struct('id', made_id(plan, isa(values, 'single') && isempty(plan.parameters)), 'coefficients', doubles);
    end

    % A plan that was loaded from a file or sent to a worker is made again there.
    function id = made_id(plan, is_single)
      [name, own] = deal('id', plan.request);
      if is_single
        [name, own.rounding] = deal('single_id', rounding_of(single(1)));
      end
      if isempty(plan.(name))
        made = toricsolve_mex('plan', own);
        plan.(name) = made.id;
      end
      id = plan.(name);
    end

    function result = solve_exactly(plan, column)
      if isempty(plan.parameters)
        result = toricsolve_mex('solve', setfield(plan.request, 'exact_coefficients', exact_cells(column)));
      else
        result = solve(plan, exact_cells(column));
      end
    end

    % In a batch, an error is that of its column alone.
    function result = solve_apart(plan, column, failed)
      try
        result = solve_exactly(plan, column);
      catch failure
        result = setfield(failed, 'reason', failure.message);
      end
    end
  end
end

function cells = value_cells(cells)
  for k = reshape(find(cellfun(@(value) isnumeric(value) && isscalar(value), cells)), 1, [])
    cells(k) = exact_cells(cells{k});
  end
end

% Each array of a root takes its rows from the field of the same name.
function batch = with_result(batch, k, result)
  batch.status{k} = result.status;
  batch.complete(k) = strcmp(result.status, 'complete');
  for name = reshape(setdiff(intersect(fieldnames(batch), fieldnames(result)), {'status', 'reason'}), 1, [])
    values = result.(name{1});
    if iscell(values) && ~isempty(values)
      batch.derivatives(k, 1:size(values{1}, 1), :, :) = cat(3, values{:});
    elseif ~isempty(values) && ~isempty(batch.(name{1}))
      batch.(name{1})(k, 1:size(values, 1), 1:numel(values(1, :))) = values(:, :);
    end
  end
end
