function cells = exact_cells(values)
%EXACT_CELLS A cell for each entry: a double, or the text of an integer that no double holds.
  cells = num2cell(double(values));
  layout = '%d + (%d)*sqrt(-1)';
  if isa(values, 'uint64')
    layout = strrep(layout, '%d', '%u');
  end
  for k = reshape(find(is_wide(values)), 1, [])
    cells{k} = sprintf(layout, real(values(k)), imag(values(k)));
  end
end
