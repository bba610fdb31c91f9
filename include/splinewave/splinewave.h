#pragma once

// Everything that a deal.II driver needs.
#include <splinewave/error.h>
#include <splinewave/solvers/solve.h>
