function points = toricsample(component, count, seed)
%TORICSAMPLE Give further points on a component.
%   P = TORICSAMPLE(R.components{K}, COUNT, SEED) has a row for each. The same seed, by default 0, gives the
%   same points.
%
%   See also TORICSOLVE, TORICCONTAINS.
  if nargin < 3
    seed = 0;
  end
  points = toricsolve_mex('sample', struct('component', {component}, 'count', double(count), 'seed', double(seed)));
end
