#pragma once

#include "algebra/multi_vector.h"
#include "algebra/sparse_rows.h"

#include <mpi.h>

#include <cstdint>

namespace splinewave::internal {

/**
 * How the rows of a MultiVector spread over the ranks.
 *
 * A rank stores the rows that it owns, then ghosts of rows that others own, then derived rows.
 * A derived row is a combination of the first two kinds: a hanging node, a periodic copy, or a
 * Lagrange node of a spline. Cells refer to all three alike, so no kernel knows of constraints.
 */
class Layout {
public:
  /// Ranks own consecutive ranges. `ghosts` holds global indices, in any order. Collective.
  Layout(MPI_Comm communicator, std::size_t n_owned, std::vector<std::uint64_t> ghosts);

  MPI_Comm communicator() const { return *comm; }
  std::uint64_t global_size() const { return offsets.back(); }
  std::uint64_t first_index() const { return first; }
  int owner_of(std::uint64_t index) const;
  /// Whether this rank exchanges rows with any other.
  bool has_neighbours() const { return !sources.empty() || !readers.empty(); }
  std::size_t n_owned() const { return owned; }
  /// Owned and ghost rows.
  std::size_t n_shared() const { return owned + ghosts.size(); }
  std::size_t n_stored() const { return n_shared() + derived.n_rows(); }

  bool owns(std::uint64_t index) const { return index >= first && index < first + owned; }
  std::uint64_t global_index(std::size_t row) const {
    return row < owned ? first + row : ghosts[row - owned];
  }
  unsigned int row_of(std::uint64_t index) const;

  /// Calls visit(row, weight) for the owned and ghost rows that make up a stored row.
  template <typename Visit>
  void resolve(unsigned int row, Visit &&visit) const {
    if (row < n_shared())
      visit(row, 1.);
    else
      derived.for_row(row - n_shared(), visit);
  }

  MultiVector vector(unsigned int columns = 1) const { return {owned, n_stored(), columns}; }
  MultiVector vector(const std::vector<double> &owned_entries) const;

  // All that follows is collective, except for zero_fixed().

  /// vector() for a vector that a user gave as `entry`.
  MultiVector checked_vector(const std::vector<double> &owned_entries, const char *entry) const;
  /// Fills in the ghost and derived rows.
  void expand(const MultiVector &x) const;
  /// The transpose of expand(): adds the ghost and derived rows to the owned ones.
  void condense(MultiVector &x) const;

  /// The messages of an expand() or condense() in two halves, with other work between them.
  class Transfer {
  public:
    Transfer() = default;
    Transfer(Transfer &&) noexcept = default;
    /// Waits for what is under way, so it must come before the vector's.
    ~Transfer() { wait(); }
    bool is_under_way() const { return begun; }

  private:
    friend class Layout;
    void wait();
    std::vector<MPI_Request> requests;
    std::vector<double> buffer;
    bool begun = false;
  };
  /// Between the halves, the ghost rows of `x` belong to the transfer.
  void begin_expand(const MultiVector &x, Transfer &transfer) const;
  void finish_expand(const MultiVector &x, Transfer &transfer) const;
  void begin_condense(MultiVector &x, Transfer &transfer) const;
  void finish_condense(MultiVector &x, Transfer &transfer) const;

  /// condense() with squared weights, for diagonals and flags.
  void condense_squared(MultiVector &x) const;
  double dot(const MultiVector &x, const MultiVector &y) const;
  double norm(const MultiVector &x) const;
  void zero_fixed(MultiVector &x) const;

  SparseRows derived;
  /// The owned rows without an equation, ascending.
  std::vector<unsigned int> fixed;

private:
  struct Source {
    int rank;
    std::size_t first_row;
    std::size_t count;
  };
  struct Reader {
    int rank;
    std::vector<unsigned int> rows;
  };

  void find_neighbours();
  void send_ghosts_to_owners(MultiVector &x, Transfer &transfer) const;

  /// A duplicate, so that no message of the caller is taken for one of ours.
  std::shared_ptr<MPI_Comm> comm;
  /// Where the range of each rank starts, and where the last one ends.
  std::vector<std::uint64_t> offsets;
  std::uint64_t first;
  std::size_t owned;
  std::vector<std::uint64_t> ghosts;
  std::vector<Source> sources;
  std::vector<Reader> readers;
  std::size_t n_read = 0;
  /// Of the calls in one piece.
  mutable Transfer whole;
};

} // namespace splinewave::internal
