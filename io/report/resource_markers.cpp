#include "io/report/resource_markers.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "engine/base/words.hpp"
#include "io/report/figures.hpp"
#include "io/report/markup.hpp"

namespace tollway::report {
namespace {

/// Finds the few nets that an outcome names, without indexing the many that it does not.
class NamedNets {
 public:
  NamedNets(const Scene& scene, const Outcome& outcome) {
    const auto want = [&](const std::vector<std::string>& names) {
      for (const std::string& name : names) nets_.emplace(name, noNet);
    };
    for (const HotSpot& hot : outcome.hotSpots) want(hot.nets);
    for (const Finding& finding : outcome.findings) want(finding.nets);
    if (outcome.cut) want(outcome.cut->nets);
    for (std::size_t net = 0; net < scene.nets.size(); ++net)
      if (const auto found = nets_.find(scene.nets[net].name); found != nets_.end())
        found->second = static_cast<int>(net);
  }

  std::vector<int> operator()(const std::vector<std::string>& names) const {
    std::vector<int> nets;
    for (const std::string& name : names)
      if (nets_.at(name) != noNet) nets.push_back(nets_.at(name));
    return nets;
  }

 private:
  std::unordered_map<std::string_view, int> nets_;
};

}  // namespace

void markResources(Scene& scene, const Outcome& outcome, const ResourcePlacer& place) {
  const NamedNets named(scene, outcome);
  for (const Finding& finding : outcome.findings) {
    if (!finding.fault) continue;
    for (const int net : named(finding.nets)) scene.nets[net].open = true;
  }
  if (const std::optional<Cut>& cut = outcome.cut) {
    Marker marker{MarkerKind::cut, cut->description,
                  fmt::format("Demand {}, capacity {}: {}", cut->demand, cut->capacity, listOf(cut->nets)),
                  named(cut->nets)};
    for (const std::uint32_t resource : cut->ids)
      if (std::vector<ScenePoint> ends = place(resource); !ends.empty())
        marker.evidence.push_back({std::move(ends)});
    scene.markers.push_back(std::move(marker));
  }
  for (const HotSpot& hot : outcome.hotSpots) {
    Marker marker{hot.load > hot.capacity ? MarkerKind::overflow : MarkerKind::hotSpot, hot.resource,
                  fmt::format("Load {} of {}, price {}: {}", hot.load, hot.capacity,
                              readableNumber(hot.price), listOf(hot.nets)),
                  named(hot.nets)};
    if (const std::vector<ScenePoint> ends = place(hot.id); !ends.empty())
      marker.places = {{(ends.front().x + ends.back().x) / 2, (ends.front().y + ends.back().y) / 2}};
    scene.markers.push_back(std::move(marker));
  }
  scene.unmarkedOverflows = unlistedOverflows(outcome);
}

}  // namespace tollway::report
