function wide = is_wide(values)
%IS_WIDE For each entry, whether it is an integer that no double holds.
  wide = false(size(values));
  if isa(values, 'int64') || isa(values, 'uint64')
    % The cast saturates, so the largest integer would seem to survive.
    wide = cast(double(values), class(values)) ~= values | values == intmax(class(values));
  end
end
