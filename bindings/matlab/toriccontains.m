function lies = toriccontains(component, points)
%TORICCONTAINS Test which points lie on a component, to about eight digits.
%   L = TORICCONTAINS(R.components{K}, POINTS) has an entry for each row of POINTS.
%
%   See also TORICSOLVE, TORICSAMPLE.
  lies = toricsolve_mex('contains', struct('component', {component}, 'points', full(double(points))));
end
