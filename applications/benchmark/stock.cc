#include "stock.h"

#include "box.h"

#include <splinewave/error.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace splinewave::benchmark {
namespace {

using Vector = dealii::LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;

/// K, or M + K, on cell batches.
template <int dim, int degree, bool with_mass>
struct StockOperator {
  using MatrixFree = dealii::MatrixFree<dim, double>;
  using Evaluation = dealii::FEEvaluation<dim, degree>;
  static constexpr auto flags = dealii::EvaluationFlags::gradients;

  StockOperator(const Mesh &mesh, const dealii::Quadrature<1> &quadrature) : box(mesh) {
    typename MatrixFree::AdditionalData data;
    data.tasks_parallel_scheme = MatrixFree::AdditionalData::none;
    matrix_free.reinit(box.mapping, box.dof_handler, box.no_constraints, quadrature, data);
  }

  void vmult(Vector &result, const Vector &x) const {
    matrix_free.cell_loop(&StockOperator::apply_on_cells, this, result, x, true);
  }

  void apply_on_cells(const MatrixFree &, Vector &result, const Vector &x,
                      const Range &range) const {
    const auto terms = with_mass ? flags | dealii::EvaluationFlags::values : flags;
    Evaluation cell(matrix_free);
    for (unsigned int batch = range.first; batch < range.second; ++batch) {
      cell.reinit(batch);
      cell.gather_evaluate(x, terms);
      submit(cell);
      cell.integrate_scatter(terms, result);
    }
  }

  static void submit(Evaluation &cell) {
    for (unsigned int q = 0; q < Evaluation::static_n_q_points; ++q) {
      if constexpr (with_mass)
        cell.submit_value(cell.get_value(q), q);
      cell.submit_gradient(cell.get_gradient(q), q);
    }
  }

  Box<dim> box;
  MatrixFree matrix_free;
};

/// No constraint is resolved in the cell loop: a zero inverse mass holds the walls for free.
template <int dim, int degree>
class StockPulse final : public StockSystem {
public:
  StockPulse(const Problem &problem, const Mesh &mesh)
      : stiffness(mesh, dealii::QGaussLobatto<1>(degree + 1)) {
    stiffness.matrix_free.initialize_dof_vector(value);
    product.reinit(value);
    input = value.begin();
    output = product.begin();
    probes = stiffness.box.probes(problem);
    set_mass_and_initial_value(problem);
  }

  void apply_stiffness() override { stiffness.vmult(product, value); }

  /// On boxes, K couples only the nodes on one line, through the stiffness matrix of an interval.
  std::vector<MatrixEntry> stiffness_entries() const override {
    const dealii::FullMatrix<double> interval = interval_stiffness();
    std::vector<MatrixEntry> entries;
    for_each_cell([&](const auto &cell, const auto &unknowns) {
      const double volume = cell->measure();
      for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= degree + 1) {
        const double scale = volume / std::pow(cell->extent_in_direction(d), 2);
        for (unsigned int q = 0; q < nodes.size(); ++q) {
          const unsigned int i = q / stride % (degree + 1);
          for (unsigned int j = 0; j <= degree; ++j)
            entries.push_back({unknowns[q], unknowns[q + j * stride - i * stride],
                               scale * nodes.weight(q) / line.weight(i) * interval(i, j)});
        }
      }
    });
    return entries;
  }

private:
  /// Passes each cell and its unknowns, in the order of `nodes`.
  template <typename Callback>
  void for_each_cell(Callback use) const {
    const auto &order = stiffness.matrix_free.get_shape_info().lexicographic_numbering;
    std::vector<dealii::types::global_dof_index> indices(nodes.size());
    std::vector<unsigned int> unknowns(nodes.size());
    for (const auto &cell : stiffness.box.dof_handler.active_cell_iterators()) {
      cell->get_dof_indices(indices);
      for (unsigned int q = 0; q < nodes.size(); ++q)
        unknowns[q] = indices[order[q]];
      use(cell, unknowns);
    }
  }

  void set_mass_and_initial_value(const Problem &problem) {
    inverse_mass.resize(value.size());
    const Position centre = problem.centre(0);
    for_each_cell([&](const auto &cell, const auto &unknowns) {
      const auto bounds = cell->bounding_box();
      for (unsigned int q = 0; q < nodes.size(); ++q) {
        inverse_mass[unknowns[q]] += bounds.volume() * nodes.weight(q);
        input[unknowns[q]] =
            problem.gaussian(internal::position_of(bounds.unit_to_real(nodes.point(q))), centre);
      }
    });
    for (double &entry : inverse_mass)
      entry = 1 / entry;
    for (const auto i : dealii::DoFTools::extract_boundary_dofs(stiffness.box.dof_handler))
      inverse_mass[i] = input[i] = 0;
  }

  dealii::FullMatrix<double> interval_stiffness() const {
    const auto basis = dealii::Polynomials::generate_complete_Lagrange_basis(line.get_points());
    dealii::FullMatrix<double> slopes(degree + 1);
    std::vector<double> derivatives(2);
    for (unsigned int q = 0; q <= degree; ++q)
      for (unsigned int i = 0; i <= degree; ++i) {
        basis[i].value(line.point(q)[0], derivatives);
        slopes(q, i) = std::sqrt(line.weight(q)) * derivatives[1];
      }
    dealii::FullMatrix<double> result(degree + 1);
    slopes.Tmmult(result, slopes);
    return result;
  }

  const dealii::QGaussLobatto<1> line{degree + 1};
  const dealii::Quadrature<dim> nodes{line};
  StockOperator<dim, degree, false> stiffness;
  Vector value;
  Vector product;
};

/// Calls `make` with the degree as a constant.
template <int first, int... others, typename Make>
auto with_degree(unsigned int degree, Make make) {
  if (degree == first)
    return make(std::integral_constant<int, first>());
  if constexpr (sizeof...(others) > 0)
    return with_degree<others...>(degree, make);
  else
    throw RunError("FEEvaluation is not compiled for degree " + std::to_string(degree));
}

template <int dim, int... degrees>
std::unique_ptr<StockSystem> make_pulse(const Problem &problem, const Mesh &mesh) {
  return with_degree<degrees...>(mesh.degree, [&](auto degree) -> std::unique_ptr<StockSystem> {
    return std::make_unique<StockPulse<dim, degree()>>(problem, mesh);
  });
}

} // namespace

std::unique_ptr<StockSystem> stock_system(const Problem &problem, const Mesh &mesh) {
  return problem.dimension == 2 ? make_pulse<2, 4, 6, 8, 12>(problem, mesh)
                                : make_pulse<3, 7, 8, 10, 12>(problem, mesh);
}

std::function<void()> stock_product(const Mesh &mesh, unsigned int vectors) {
  return with_degree<2, 3, 4>(mesh.degree, [&](auto degree) -> std::function<void()> {
    const auto matrix =
        std::make_shared<StockOperator<3, degree(), true>>(mesh, dealii::QGauss<1>(degree() + 1));
    Vector x;
    matrix->matrix_free.initialize_dof_vector(x);
    for (unsigned int i = 0; i < x.size(); ++i)
      x[i] = std::sin(i);
    return [matrix, inputs = std::vector(vectors, x), outputs = std::vector(vectors, x)]() mutable {
      for (std::size_t j = 0; j < inputs.size(); ++j)
        matrix->vmult(outputs[j], inputs[j]);
    };
  });
}

} // namespace splinewave::benchmark
