function request = make_request(inputs)
%MAKE_REQUEST Turn a system and its name-value options into the struct that the gateway reads.
  request = struct('domain', 'auto', 'only', 'all', 'noise', [], 'seed', 0, 'threads', 0, ...
                   'max_memory', 0, 'timeout', Inf, 'pair', [], 'variables', [], ...
                   'format', 'detect', 'cox', [], 'compactify', [], 'method', 'auto', 'count', 'auto', ...
                   'certify', 0, 'digits', 0, 'candidates', [], 'share', [], 'parameters', [], ...
                   'components', 0, 'exact', 0, 'derivatives', 0, 'branches', 0, 'settled', 0);
  given = inputs;
  inputs = cellfun(@as_plain_type, inputs, 'UniformOutput', false);
  if isempty(inputs) || ~(ischar(inputs{1}) || iscell(inputs{1}))
    error('toricsolve:argument', 'the equations must be text, or a cell array of texts or of exponent matrices');
  end
  is_text = ischar(inputs{1}) || iscellstr(inputs{1});
  if is_text
    request = add_text(add_options(request, inputs(2:end)), inputs{1});
  elseif numel(inputs) < 2
    error('toricsolve:argument', 'the exponents must be followed by the coefficients');
  else
    request = add_arrays(add_options(request, inputs(3:end)), inputs{1}, given{2});
  end
end

function value = as_plain_type(value)
  if isa(value, 'string') && isscalar(value)
    value = char(value);
  elseif isa(value, 'string')
    value = cellstr(value);
  elseif iscell(value)
    value = cellfun(@as_plain_type, value, 'UniformOutput', false);
  elseif isstruct(value) && isscalar(value)
    value = structfun(@as_plain_field, value, 'UniformOutput', false);
  elseif isnumeric(value) || islogical(value)
    value = full(double(value));
  end
end

function value = as_plain_field(value)
  if isscalar(value) && is_wide(value)
    cells = exact_cells(value);
    value = cells{1};
  else
    value = as_plain_type(value);
  end
end

function request = add_options(request, options)
  names = fieldnames(request);
  if mod(numel(options), 2) ~= 0 || ~iscellstr(options(1:2:end))
    error('toricsolve:argument', 'options must come as pairs of a name and a value');
  end
  for k = 1:2:numel(options)
    known = strcmpi(strrep(names, '_', ''), strrep(options{k}, '_', ''));
    if ~any(known)
      error('toricsolve:argument', 'there is no option ''%s''; the options are %s', options{k}, strjoin(names', ', '));
    end
    request.(names{known}) = options{k + 1};
  end
  if ~isempty(request.variables) && ~iscellstr(request.variables)
    error('toricsolve:argument', '''variables'' must be a cell array of names');
  end
end

function request = add_text(request, equations)
  if iscell(equations) || size(equations, 1) > 1
    % The separator must not end up in a comment.
    lines = regexprep(cellstr(equations), '((#|%|//)[^\n]*)$', '$1\n');
    equations = sprintf('%s;\n', lines{:});
    request.format = 'plain';
  end
  request.text = equations;
end

function request = add_arrays(request, exponents, coefficients)
  is_matrix = @(value) (isnumeric(value) || islogical(value)) && ismatrix(value) && ~isempty(value);
  if ~iscell(coefficients) || numel(coefficients) ~= numel(exponents) ...
      || ~all(cellfun(is_matrix, [exponents(:); coefficients(:)]))
    error('toricsolve:argument', 'exponents and coefficients must be cell arrays with a matrix for each equation');
  end
  request.term_counts = cellfun('size', exponents(:), 1);
  if any(request.term_counts ~= cellfun(@numel, coefficients(:))) ...
      || any(cellfun('size', exponents, 2) ~= size(exponents{1}, 2))
    error('toricsolve:argument', 'exponents must have a row for each coefficient and a column for each variable');
  end
  request.exponents = vertcat(exponents{:}).';
  request.coefficients = joined(@double, coefficients);
  rounding = max(cellfun(@rounding_of, coefficients(:)));
  if any(joined(@is_wide, coefficients))
    request.exact_coefficients = joined(@exact_cells, coefficients);
  end
  % Doubles carry their noise by themselves.
  if rounding > eps / 2 || (rounding > 0 && isfield(request, 'exact_coefficients'))
    request.rounding = rounding;
  end
end

function column = joined(convert, parts)
  parts = cellfun(@(part) convert(full(part(:))), parts(:), 'UniformOutput', false);
  column = vertcat(parts{:});
end
