// Setting aside most of each crowded cell, so that its edges need never be listed.
#pragma once

#include "geometry/site_tree.h"

namespace cyclepack::geometry {

// The numbers of the sites to set aside, ascending; each `ring` in a row lie in one cell.
// A cell keeps at least `keep` sites, and what is kept has the components of the whole graph.
// That includes any `outsiders`: further sites that are all kept, and belong to no cell.
std::vector<int32_t> choose_spare(SiteTree& tree, int32_t keep, int32_t ring,
                                  const SiteTree* outsiders);

// The numbers of the sites of `tree` that are joined to a site of `other`.
std::vector<int32_t> touching(const SiteTree& tree, SiteTree& other);

}  // namespace cyclepack::geometry
