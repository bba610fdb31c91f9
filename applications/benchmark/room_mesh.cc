#include "box.h"

#include "io/mesh/formats/formats.h"
#include "io/mesh/mesh.h"

namespace splinewave::benchmark {
namespace {

constexpr std::string_view plain =
#include "rooms/plain.inc"
    ;
constexpr std::string_view with_detail =
#include "rooms/with_detail.inc"
    ;

} // namespace

std::shared_ptr<dealii::Triangulation<3>> split_room(bool has_detail, MPI_Comm communicator) {
  internal::MeshSettings settings;
  settings.cells = [&] {
    return *internal::read_mesh_file({"room.msh", has_detail ? with_detail : plain, 3});
  };
  const auto mesh = std::make_shared<internal::Mesh<3>>(settings, communicator);
  return {mesh, &mesh->triangulation()};
}

} // namespace splinewave::benchmark
