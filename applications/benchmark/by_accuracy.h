#pragma once

#include "runs.h"

namespace splinewave::benchmark {

/// Runs the splinewave program, in this process, on a parameter file that has the task's problem
/// and its accuracy alone. The mesh is one cell, or that of a sliver. Missing the accuracy in the
/// root mean square is a RunError.
Timed time_by_accuracy(const Task &task, const Options &options);

} // namespace splinewave::benchmark
