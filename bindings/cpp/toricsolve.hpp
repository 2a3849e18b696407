// toricsolve for C++17: a header-only wrapper over toricsolve.h, which documents each value in full.
//
// Objects are cheap to copy, and threads may share const ones. Failures throw toric::Error.
#ifndef TORICSOLVE_HPP
#define TORICSOLVE_HPP

#include "toricsolve/analysis.hpp"
#include "toricsolve/compactification.hpp"
#include "toricsolve/solve.hpp"

#endif
