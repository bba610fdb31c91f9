#pragma once

namespace splinewave::benchmark {

struct MessageCounts {
  double messages = 0;
  double bytes = 0;
};

/// What this rank has sent and received so far, also through deal.II, Trilinos, p4est and Zoltan.
/// A collective call counts as one message, with the bytes that this rank gives and takes.
MessageCounts message_counts();

} // namespace splinewave::benchmark
