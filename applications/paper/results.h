#pragma once

#include "orders.h"

#include <ostream>

namespace splinewave::paper {

/// Prints results as they come, and keeps them for the files.
class Results {
public:
  /// Throws an InputError if the folder cannot be written, or if a file that this program did not
  /// write is in the way. Creates nothing.
  Results(std::filesystem::path output_folder, std::ostream &tables);

  void begin(const Item &item);
  /// Computes the cases of one series.
  void add(const Series &series);

  /// Replaces the files of an earlier run, each in one step. Returns the names of the tables.
  std::vector<std::string> write(Weight weight) const;

private:
  void add_curve(const Series &series);
  void add_orders(const ObservedOrders &observed);

  std::filesystem::path folder;
  std::ostream &out;
  std::string paper_rows;
  std::string order_rows;
};

} // namespace splinewave::paper
