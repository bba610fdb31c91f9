#include "algebra/factorization.h"

#include <splinewave/error.h>

#include "algebra/assembly.h"
#include "base/assertion.h"
#include "base/mail.h"
#include "base/message.h"

#include <dmumps_c.h>
#include <zmumps_c.h>

#include <limits>
#include <numeric>

namespace splinewave::internal {

int Triangles::count_workers(double unknowns, int ranks) {
  constexpr double unknowns_of_worker = 5000;
  return static_cast<int>(std::clamp<double>(unknowns / unknowns_of_worker, 1, ranks));
}

Triangles::Triangles(const SpatialMatrices &given) : matrices(given), terms(given.terms.size()) {
  const Layout &layout = matrices.layout;
  if (layout.global_size() > std::numeric_limits<int>::max())
    throw RunError("the mesh is too large to factorise; set Solver/Preconditioner to multigrid");
  const MPI_Comm communicator = layout.communicator();
  const int rank = rank_of(communicator), ranks = size_of(communicator);
  const int group = ranks / count_workers(layout.global_size(), ranks);
  worker = rank / group * group;
  workers = split_off(communicator, rank == worker);

  Mail mail(communicator);
  const auto add = [&](std::size_t part, int i, int j, double value, double of_stiffness) {
    if (rank != worker) {
      mail.to(worker) << i << j << value << of_stiffness;
      return;
    }
    rows.push_back(i);
    columns.push_back(j);
    (part == 0 ? mass : terms[part - 1]).push_back(value);
    if (part == 0)
      stiffness.push_back(of_stiffness);
  };
  const auto number_of = [&](unsigned int row) {
    return static_cast<int>(layout.global_index(row)) + 1;
  };
  const LocalMatrices local = assemble(matrices);
  for (std::size_t part = 0; part <= terms.size(); ++part) {
    const SparseRows &matrix = part == 0 ? local.mass : local.terms[part - 1];
    for (unsigned int i = 0; i < matrix.n_rows(); ++i)
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        if (number_of(matrix.column[k]) <= number_of(i))
          add(part, number_of(i), number_of(matrix.column[k]), matrix.value[k],
              part == 0 ? local.stiffness[k] : 0);
    for (std::size_t k = 0; k < layout.fixed.size() && part == 0; ++k)
      add(part, number_of(layout.fixed[k]), number_of(layout.fixed[k]), 0, 1);
    mail.deliver([&](Letter &letter, int) {
      const auto i = letter.take<int>(), j = letter.take<int>();
      const auto value = letter.take<double>();
      add(part, i, j, value, letter.take<double>());
    });
  }
}

template <typename Number>
struct Factorization<Number>::Instance {
  static constexpr bool real = std::is_same_v<Number, double>;
  using Handle = std::conditional_t<real, DMUMPS_STRUC_C, ZMUMPS_STRUC_C>;
  using Value = std::remove_pointer_t<decltype(Handle::rhs)>;
  enum Job { start = -1, finish = -2, analyse = 1, factorize = 2, solve = 3 };

  explicit Instance(std::shared_ptr<Triangles> given)
      : triangles(std::move(given)), communicator(triangles->matrices.layout.communicator()) {
    handle.comm_fortran = works() ? MPI_Comm_c2f(*triangles->workers) : 0;
    handle.par = 1;
    handle.sym = real ? 1 : 2;
    call(start);
    for (const int stream : {1, 2, 3, 4})
      control(stream) = 0;
    control(6) = 0;  // no permutation of columns
    control(12) = 1; // an order from the pattern alone
    control(18) = 3; // entries from all ranks
    control(13) = 1; // no ScaLAPACK, whose grid only pays on many ranks
    handle.n = static_cast<int>(triangles->matrices.layout.global_size());
    handle.nnz_loc = triangles->rows.size();
    handle.irn_loc = triangles->rows.data();
    handle.jcn_loc = triangles->columns.data();
  }

  Instance(const Instance &) = delete;
  Instance &operator=(const Instance &) = delete;
  ~Instance() { call(finish); }

  int &control(int number) { return handle.icntl[number - 1]; }

  bool works() const { return *triangles->workers != MPI_COMM_NULL; }

  void call(Job job) {
    handle.job = job;
    if (!works())
      return;
    if constexpr (real)
      dmumps_c(&handle);
    else
      zmumps_c(&handle);
  }

  /// Returns the status on all ranks.
  int run(Job job) {
    call(job);
    return static_cast<int>(min_over(communicator, handle.infog[0]));
  }

  /// MUMPS leaves the solution where its factors lie, from where it goes to the owners.
  void solve_in_parts(Number *values) {
    const Layout &layout = triangles->matrices.layout;
    const std::size_t count = handle.nrhs, n_owned = layout.n_owned();
    Mail mail(communicator);
    mail.to(triangles->worker) << std::vector<Number>(values, values + count * n_owned);
    std::vector<std::vector<Number>> of_ranks;
    mail.deliver([&](Letter &letter, int) { letter >> of_ranks.emplace_back(); });
    // MUMPS wants its arrays even if they are empty, so each column has one more entry.
    std::vector<Number> given;
    for (std::size_t column = 0; column < count; ++column) {
      for (const std::vector<Number> &part : of_ranks)
        given.insert(given.end(), part.begin() + column * part.size() / count,
                     part.begin() + (column + 1) * part.size() / count);
      given.emplace_back();
    }
    const std::size_t n_solved = works() ? handle.info[22] : 0;
    std::vector<int> rows(given.size() / count), solved_rows(n_solved + 1);
    std::iota(rows.begin(), rows.end(), layout.first_index() + 1);
    std::vector<Number> solution(count * solved_rows.size());
    control(20) = 10;
    control(21) = 1;
    handle.lrhs_loc = static_cast<int>(rows.size());
    handle.nloc_rhs = handle.lrhs_loc - 1;
    handle.irhs_loc = rows.data();
    handle.rhs_loc = reinterpret_cast<Value *>(given.data());
    handle.lsol_loc = static_cast<int>(solved_rows.size());
    handle.isol_loc = solved_rows.data();
    handle.sol_loc = reinterpret_cast<Value *>(solution.data());
    require(run(solve));
    for (std::size_t k = 0; k < n_solved; ++k) {
      Letter &letter = mail.to(layout.owner_of(solved_rows[k] - 1)) << solved_rows[k];
      for (std::size_t column = 0; column < count; ++column)
        letter << solution[column * solved_rows.size() + k];
    }
    mail.deliver([&](Letter &letter, int) {
      const unsigned int row = layout.row_of(letter.take<int>() - 1);
      for (std::size_t column = 0; column < count; ++column)
        letter >> values[column * n_owned + row];
    });
  }

  void require(int status) const {
    if (status == -13 || status == -7 || status == -5)
      throw RunError("out of memory in a sparse factorisation; set Solver/Preconditioner to "
                     "multigrid, or lower Solver/Memory limit");
    if (status == -10 || status == -6)
      throw RunError("a spatial matrix is singular; M must be positive definite");
    if (status < 0)
      throw RunError(message("MUMPS failed with status ", status, ", ", handle.infog[1],
                             "; try another Solver/Preconditioner"));
  }

  void find_order() {
    constexpr int given = 1;
    constexpr int minimum_fill = 2;
    constexpr int automatic = 7;
    const bool large_3d = triangles->matrices.dimension == 3 && handle.n > 10000;
    control(7) = !triangles->order.empty() ? given : large_3d ? automatic : minimum_fill;
    handle.perm_in = triangles->order.data();
    require(run(analyse));
    if (rank_of(communicator) == 0 && triangles->order.empty())
      triangles->order.assign(handle.sym_perm, handle.sym_perm + handle.n);
    analysed = true;
  }

  std::shared_ptr<Triangles> triangles;
  MPI_Comm communicator;
  Handle handle = {};
  bool analysed = false;
};

template <typename Number>
Factorization<Number>::Factorization(std::shared_ptr<Triangles> triangles)
    : instance(std::make_unique<Instance>(std::move(triangles))) {}

template <typename Number>
Factorization<Number>::Factorization(Factorization &&) noexcept = default;

template <typename Number>
Factorization<Number>::~Factorization() = default;

template <typename Number>
void Factorization<Number>::factorize(const Combination<Number> &factors) {
  const Triangles &triangles = *instance->triangles;
  SPLINEWAVE_ASSERT(factors.terms.size() == triangles.terms.size());
  std::vector<Number> values;
  values.reserve(triangles.rows.size());
  for (std::size_t k = 0; k < triangles.mass.size(); ++k)
    values.push_back(factors.mass * triangles.mass[k] + triangles.stiffness[k]);
  for (std::size_t j = 0; j < triangles.terms.size(); ++j)
    for (const double entry : triangles.terms[j])
      values.push_back(factors.terms[j] * entry);
  instance->handle.a_loc = reinterpret_cast<typename Instance::Value *>(values.data());
  if (!instance->analysed)
    instance->find_order();
  // Pivoting can need more work space than the analysis foresaw.
  int status = instance->run(Instance::factorize);
  for (int attempt = 0;
       attempt < 6 && (status == -8 || status == -9 || status == -17 || status == -20); ++attempt) {
    instance->control(14) = 2 * instance->control(14) + 20;
    status = instance->run(Instance::factorize);
  }
  instance->require(status);
}

template <typename Number>
void Factorization<Number>::solve(Number *values, unsigned int count) {
  Instance &mumps = *instance;
  SPLINEWAVE_ASSERT(mumps.analysed);
  mumps.handle.nrhs = static_cast<int>(count);
  if (size_of(mumps.communicator) > 1)
    return mumps.solve_in_parts(values);
  mumps.handle.rhs = reinterpret_cast<typename Instance::Value *>(values);
  mumps.handle.lrhs = mumps.handle.n;
  mumps.require(mumps.run(Instance::solve));
}

template class Factorization<double>;
template class Factorization<std::complex<double>>;

} // namespace splinewave::internal
