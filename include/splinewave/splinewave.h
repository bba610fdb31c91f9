#pragma once

// Everything that a deal.II driver needs.
#include <splinewave/error.h>
#include <splinewave/io/split_mesh.h>
#include <splinewave/solvers/accuracy.h>
#include <splinewave/solvers/gradient.h>
#include <splinewave/space/elliptic_projection.h>
#include <splinewave/spacetime/norms.h>
#include <splinewave/time/analysis.h>
