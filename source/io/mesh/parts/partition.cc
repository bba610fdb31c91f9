#include "io/mesh/parts/partition.h"

#include "base/collective.h"

#include <zoltan.h>

#include <memory>

namespace splinewave::internal {

namespace {

struct Objects {
  const CheckedMesh &mesh;
  const std::vector<float> &weights;
  std::vector<unsigned int> own = {};
};

int count_objects(void *data, int * /*error*/) {
  return static_cast<int>(static_cast<Objects *>(data)->own.size());
}

/// An object goes by its rank and its index there.
void list_objects(void *data, int /*n_global*/, int /*n_local*/, ZOLTAN_ID_PTR global_ids,
                  ZOLTAN_ID_PTR local_ids, int /*n_weights*/, float *weights, int * /*error*/) {
  const Objects &objects = *static_cast<Objects *>(data);
  for (const unsigned int index : objects.own) {
    *global_ids++ = objects.mesh.rank;
    *global_ids++ = *local_ids++ = index;
    *weights++ = objects.weights[index];
  }
}

int count_axes(void *data, int * /*error*/) {
  return static_cast<int>(static_cast<Objects *>(data)->mesh.dimension);
}

/// The slight tilt lets a cut through a plane of cells take them in order, and not scattered. Cells
/// along x are what a sweep takes together, so that axis is shrunk, and is cut last.
// NOLINTNEXTLINE(readability-non-const-parameter): the signature is Zoltan's.
void place_object(void *data, int /*n_global*/, int /*n_local*/, ZOLTAN_ID_PTR /*global_id*/,
                  ZOLTAN_ID_PTR local_id, double *place, int * /*error*/) {
  const CheckedMesh &mesh = static_cast<Objects *>(data)->mesh;
  const Position x = mean_of(mesh.nodes, mesh.cells[*local_id].nodes);
  const Position tilted = {0.9 * x[0] + 1e-5 * x[2] + 1e-8 * x[1], x[1] + 1e-5 * x[2] + 1e-8 * x[0],
                           x[2] + 1e-5 * x[1] + 1e-8 * x[0]};
  std::copy_n(tilted.begin(), mesh.dimension, place);
}

} // namespace

std::vector<int> partition(const CheckedMesh &mesh, const std::vector<float> &weights) {
  Objects objects = {mesh, weights};
  for (unsigned int index = 0; index < mesh.cells.size(); ++index)
    if (mesh.owns(mesh.cells[index]))
      objects.own.push_back(index);

  float version = 0;
  Zoltan_Initialize(0, nullptr, &version);
  const std::unique_ptr<Zoltan_Struct, void (*)(Zoltan_Struct *)> zoltan(
      Zoltan_Create(mesh.communicator), [](Zoltan_Struct *old) { Zoltan_Destroy(&old); });
  for (const auto &[name, value] : {std::pair{"DEBUG_LEVEL", "0"},
                                    {"LB_METHOD", "RCB"},
                                    {"NUM_GID_ENTRIES", "2"},
                                    {"OBJ_WEIGHT_DIM", "1"},
                                    {"RETURN_LISTS", "PARTS"},
                                    {"REMAP", "0"},
                                    {"RCB_RECOMPUTE_BOX", "1"},
                                    {"IMBALANCE_TOL", "1e9"}})
    Zoltan_Set_Param(zoltan.get(), name, value);
  Zoltan_Set_Num_Obj_Fn(zoltan.get(), count_objects, &objects);
  Zoltan_Set_Obj_List_Fn(zoltan.get(), list_objects, &objects);
  Zoltan_Set_Num_Geom_Fn(zoltan.get(), count_axes, &objects);
  Zoltan_Set_Geom_Fn(zoltan.get(), place_object, &objects);

  struct List {
    int size = 0;
    ZOLTAN_ID_PTR global_ids = nullptr;
    ZOLTAN_ID_PTR local_ids = nullptr;
    int *ranks = nullptr;
    int *parts = nullptr;
  };
  List in, out;
  int changes = 0, n_global = 0, n_local = 0;
  const int status = Zoltan_LB_Partition(
      zoltan.get(), &changes, &n_global, &n_local, &in.size, &in.global_ids, &in.local_ids,
      &in.ranks, &in.parts, &out.size, &out.global_ids, &out.local_ids, &out.ranks, &out.parts);
  std::vector<int> owners(mesh.cells.size(), mesh.rank);
  for (int i = 0; i < out.size; ++i)
    owners[out.local_ids[i]] = out.ranks[i];
  for (List *list : {&in, &out})
    Zoltan_LB_Free_Part(&list->global_ids, &list->local_ids, &list->ranks, &list->parts);
  if (on_any_rank(mesh.communicator, status != ZOLTAN_OK && status != ZOLTAN_WARN))
    throw RunError("Zoltan could not partition the mesh; it may have run out of memory");
  return owners;
}

} // namespace splinewave::internal
