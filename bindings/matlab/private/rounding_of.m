function rounding = rounding_of(values)
%ROUNDING_OF The relative error of the floats in an array, or 0 if it holds none.
  rounding = 0;
  if isfloat(values)
    rounding = double(eps(class(values))) / 2;
  end
end
