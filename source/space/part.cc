#include "space/part.h"

namespace splinewave::internal {

namespace {

class SparsePart : public Part {
public:
  SparsePart(SparseRows mass, SparseRows stiffness)
      : matrices{std::move(mass), std::move(stiffness)} {}

  void apply(const kernel::Product &p) const override {
    const kernel::Kernels &kernels = kernel::select(p.width);
    if (p.x != nullptr)
      kernels.sparse(matrices[0].view(), p);
    if (p.y != nullptr)
      kernels.sparse(matrices[1].view(), {p.dst, p.dst_stride, p.y, nullptr, p.width});
  }

  void add_diagonals(double *mass, double *stiffness) const override {
    for_entries([&](bool is_mass, const Entry &entry) {
      if (entry.i == entry.j)
        (is_mass ? mass : stiffness)[entry.i] += entry.number;
    });
  }

  void add_entries(Entries &mass, Entries &stiffness) const override {
    for_entries(
        [&](bool is_mass, const Entry &entry) { (is_mass ? mass : stiffness).push_back(entry); });
  }

  double nanoseconds() const override {
    return 0.6 * (matrices[0].value.size() + matrices[1].value.size());
  }

private:
  template <typename Visit>
  void for_entries(Visit &&visit) const {
    for (const int m : {0, 1})
      for (unsigned int i = 0; i < matrices[m].n_rows(); ++i)
        matrices[m].for_row(i, [&](unsigned int j, double value) { visit(m == 0, {i, j, value}); });
  }

  SparseRows matrices[2];
};

class DiagonalPart : public Part {
public:
  explicit DiagonalPart(std::vector<double> mass) : entries(std::move(mass)) {}

  void apply(const kernel::Product &p) const override {
    if (p.x != nullptr)
      kernel::select(p.width).diagonal(entries.data(), entries.size(), p);
  }

  void add_diagonals(double *mass, double * /*stiffness*/) const override {
    for (std::size_t i = 0; i < entries.size(); ++i)
      mass[i] += entries[i];
  }

  void add_entries(Entries &mass, Entries & /*stiffness*/) const override {
    for (unsigned int i = 0; i < entries.size(); ++i)
      if (entries[i] != 0)
        mass.push_back({i, i, entries[i]});
  }

  double nanoseconds() const override { return 0.3 * entries.size(); }

private:
  std::vector<double> entries;
};

} // namespace

std::unique_ptr<const Part> sparse_part(SparseRows mass, SparseRows stiffness) {
  return std::make_unique<SparsePart>(std::move(mass), std::move(stiffness));
}

std::unique_ptr<const Part> diagonal_part(std::vector<double> mass) {
  return std::make_unique<DiagonalPart>(std::move(mass));
}

} // namespace splinewave::internal
