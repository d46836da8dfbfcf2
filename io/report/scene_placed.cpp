#include "io/report/scene_placed.hpp"

#include "io/report/scene_chip.hpp"

namespace tollway::report {

Scene sceneOf(const PlacedChip& design, const GcellRouting& gcells, const Outcome& outcome) {
  Scene scene = sceneOf(gcells.chip, gcells.routes, outcome);
  scene.unit = "gcells";
  for (std::size_t layer = 0; layer < design.layers.size(); ++layer)
    scene.layers[layer] = design.layers[layer].name;
  const GcellGrid& grid = gcells.grid;
  for (const PlacedChip::Cell& cell : design.cells) {
    const PlacedChip::Master& master = design.masters[cell.master];
    if (!master.block) continue;
    int top = 0;
    for (const PlacedChip::FixedMetal& metal : master.obstructions) top = std::max(top, metal.rect.layer);
    const LayerRect box = cell.transform(master.outline);
    const std::uint32_t shape = scene.addBox(
        {Role::block, noNet, 0, top}, scenePoint(grid.xs.inGcells(box.left), grid.ys.inGcells(box.bottom)),
        scenePoint(grid.xs.inGcells(box.right), grid.ys.inGcells(box.top)));
    scene.labels.push_back({shape, master.name});
  }
  return scene;
}

}  // namespace tollway::report
