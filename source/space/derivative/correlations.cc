#include "space/derivative/correlations.h"

namespace splinewave::internal {
namespace {

/// The columns that go through a cell together, and stay in the cache.
constexpr std::size_t panel_width = 48;

/// out = table in, for blocks of `inner` numbers, in each of `outer` groups.
void multiply_blocks(double *out, const std::vector<double> &table, std::size_t depth,
                     const double *in, std::size_t inner, std::size_t outer) {
  const std::size_t n_rows = table.size() / depth;
  const kernel::Kernels &kernels = kernel::select(inner);
  for (std::size_t group = 0; group < outer; ++group)
    kernels.mix({.out = out + group * n_rows * inner,
                 .out_stride = inner,
                 .width = inner,
                 .in = table.data(),
                 .row_step = depth,
                 .matrix = in + group * depth * inner,
                 .depth = depth,
                 .n_rows = n_rows});
}

void add_rows(std::vector<double> &sums, const std::vector<unsigned int> *rows,
              const MultiVector &a, const MultiVector &b) {
  const kernel::Kernels &kernels = kernel::select();
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const std::size_t row = rows != nullptr ? (*rows)[i] : i;
    sums[i] += kernels.dot(a.row(row), b.row(row), a.width());
  }
}

} // namespace

template <int dim>
Correlations<dim>::Correlations(const Space<dim> &space) : space(space) {
  const ReferenceElement<dim> &element = space.element;
  const unsigned int n_points = element.quadrature.size();
  const std::size_t all_points = space.numbering.cells.size() * n_points;
  plain.mass.resize(element.lumped ? space.layout().n_owned() : all_points);
  plain.stiffness.resize(all_points * n_entries);
  for (const CellTerm &term : space.cell_terms) {
    const std::size_t points = term.cells.size() * n_points;
    const std::size_t rows =
        space.matrices->supports()[space.matrices->number_of(term.law)].owned.size();
    of_cell_terms.push_back({std::vector<double>(element.lumped  ? rows
                                                 : term.has_mass ? points
                                                                 : 0),
                             std::vector<double>(term.has_stiffness ? points * n_entries : 0)});
  }
  for (const FaceTerm &term : space.face_terms) {
    face_points.emplace_back(space, term.faces, element.face_quadrature);
    of_face_terms.emplace_back(term.factors.size());
  }

  if (element.tensor) {
    std::vector<double> line(element.tensor->n);
    for (std::size_t q = 0; q < line.size(); ++q)
      line[q] = element.quadrature.point(q)[0];
    to_points = element.tensor->values;
    to_slopes = lagrange_table(line, line, true);
    return;
  }
  to_slopes.resize(dim * n_points * element.size());
  for (unsigned int q = 0; q < n_points; ++q)
    for (unsigned int i = 0; i < element.size(); ++i) {
      to_points.push_back(element.value(i, element.quadrature.point(q)));
      for (unsigned int d = 0; d < dim; ++d)
        to_slopes[(d * n_points + q) * element.size() + i] =
            element.fe.shape_grad(element.dof_of_node[i], element.quadrature.point(q))[d];
    }
}

template <int dim>
void Correlations<dim>::add_mass(const MultiVector &a, const MultiVector &b) {
  if (space.element.lumped)
    add_rows(plain.mass, nullptr, a, b);
  else
    add_cells(nullptr, a, b, plain.mass.data(), nullptr);
}

template <int dim>
void Correlations<dim>::add_stiffness(const MultiVector &a, const MultiVector &b) {
  add_cells(nullptr, a, b, nullptr, plain.stiffness.data());
}

template <int dim>
void Correlations<dim>::add_term(std::size_t term, const MultiVector &a, const MultiVector &b) {
  const Law &law = space.matrices->terms[term].law;
  for (std::size_t i = 0; i < of_cell_terms.size(); ++i)
    if (const CellTerm &given = space.cell_terms[i]; given.law == law) {
      Sums &sums = of_cell_terms[i];
      const bool lumped = space.element.lumped;
      if (lumped)
        add_rows(sums.mass, &space.matrices->supports()[term].owned, a, b);
      if (given.has_stiffness || !lumped)
        add_cells(&given.cells, a, b, given.has_mass && !lumped ? sums.mass.data() : nullptr,
                  given.has_stiffness ? sums.stiffness.data() : nullptr);
    }
  for (std::size_t i = 0; i < of_face_terms.size(); ++i)
    if (space.face_terms[i].law == law)
      add_faces(i, a, b);
}

template <int dim>
void Correlations<dim>::evaluate(std::vector<double> &fields, const MultiVector &x,
                                 const unsigned int *rows, std::size_t first, std::size_t width,
                                 bool with_slopes) {
  const ReferenceElement<dim> &element = space.element;
  const std::size_t n_nodes = element.size(), size = element.quadrature.size() * width;
  fields.resize((1 + dim) * size);
  std::vector<double> &nodes = element.tensor ? fields : work[2];
  nodes.resize(std::max(nodes.size(), n_nodes * width));
  for (std::size_t i = 0; i < n_nodes; ++i)
    std::copy_n(x.row(rows[i]) + first, width, &nodes[i * width]);
  if (!element.tensor) {
    multiply_blocks(fields.data(), to_points, n_nodes, nodes.data(), width, 1);
    if (with_slopes)
      multiply_blocks(&fields[size], to_slopes, n_nodes, nodes.data(), width, 1);
    return;
  }
  const std::size_t n = element.tensor->n;
  work[2].resize(fields.size());
  for (std::size_t inner = width; inner < size && !element.lumped; inner *= n) {
    multiply_blocks(work[2].data(), to_points, n, fields.data(), inner, size / inner / n);
    fields.swap(work[2]);
  }
  for (std::size_t d = 1, inner = width; d <= dim && with_slopes; ++d, inner *= n)
    multiply_blocks(&fields[d * size], to_slopes, n, fields.data(), inner, size / inner / n);
}

template <int dim>
void Correlations<dim>::add_cells(const std::vector<unsigned int> *cells, const MultiVector &a,
                                  const MultiVector &b, double *mass, double *stiffness) {
  const std::size_t n_points = space.element.quadrature.size();
  const auto dot = kernel::select().dot;
  for (std::size_t i = 0; i < (cells != nullptr ? cells->size() : space.numbering.cells.size());
       ++i)
    for (std::size_t first = 0; first < a.width(); first += panel_width) {
      const std::size_t width = std::min(panel_width, a.width() - first);
      const unsigned int *const rows = space.numbering.rows(cells != nullptr ? (*cells)[i] : i);
      evaluate(work[0], a, rows, first, width, stiffness != nullptr);
      evaluate(work[1], b, rows, first, width, stiffness != nullptr);
      for (std::size_t q = 0; q < n_points; ++q) {
        const auto product = [&](std::size_t of_a, std::size_t of_b) {
          return dot(&work[0][(of_a * n_points + q) * width],
                     &work[1][(of_b * n_points + q) * width], width);
        };
        if (mass != nullptr)
          mass[i * n_points + q] += product(0, 0);
        for (std::size_t d = 1, k = (i * n_points + q) * n_entries;
             d <= dim && stiffness != nullptr; ++d)
          for (std::size_t e = d; e <= dim; ++e)
            stiffness[k++] += product(d, e) + (e > d ? product(e, d) : 0);
      }
    }
}

template <int dim>
void Correlations<dim>::add_faces(std::size_t number, const MultiVector &a, const MultiVector &b) {
  const kernel::Kernels &kernels = kernel::select();
  const std::size_t width = a.width();
  for (std::size_t q = 0; q < of_face_terms[number].size(); ++q) {
    if (space.face_terms[number].factors[q] == 0)
      continue;
    work[0].assign(width, 0);
    work[1].assign(width, 0);
    face_points[number].values.for_row(q, [&](unsigned int row, double shape) {
      kernels.combine(work[0].data(), 1, work[0].data(), shape, a.row(row), width);
      kernels.combine(work[1].data(), 1, work[1].data(), shape, b.row(row), width);
    });
    of_face_terms[number][q] += kernels.dot(work[0].data(), work[1].data(), width);
  }
}

template class Correlations<1>;
template class Correlations<2>;
template class Correlations<3>;

} // namespace splinewave::internal
