#pragma once

#include "io/mesh/formats/abaqus_deck.h"

namespace splinewave::internal {

/// The cards of one body of an Abaqus model, and where it stands.
struct Placement {
  /// Of the instance. It is empty for what stands outside of all parts and instances.
  std::string name;
  std::vector<const Card *> cards = {};
  Position shift = {};
  /// After the shift, the body turns by `angle` about the line through `pivot` along `axis`.
  Position pivot = {};
  Position axis = {};
  double angle = 0;

  Position place(const Position &point) const;
};

/**
 * Each instance with the cards of its part and its own; without instances, each part where it is.
 * The cards outside of them come last, since they may name what is in any.
 *
 * Refuses a keyword that may change the mesh in a way that we do not follow, and names in a notice
 * those that it passes over.
 */
std::vector<Placement> place_bodies(const AbaqusDeck &deck, double most_bytes,
                                    std::vector<std::string> &notices);

} // namespace splinewave::internal
