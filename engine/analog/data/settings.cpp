#include "engine/analog/data/settings.hpp"

namespace tollway {

void LayoutSettings::describe(SettingList& list) {
  const auto cost = [&](const std::string& name, double& field, const std::string& help) {
    list.add("layout." + name + "_cost", field, help).range(0, highestCost);
  };
  cost("metal", metalCost, "the cost of one pitch of wire");
  cost("wrong_way", wrongWayCost, "what a pitch of wire costs more against its layer's direction");
  cost("corner", cornerCost, "the cost of a corner");
  cost("crossing", crossingCost, "the cost of crossing another net's wire on the layer above or below");
  cost("block", blockCost, "what a pitch of wire costs more over or under a block");
  list.add(
      "layout.costs", costs,
      "costs for some layers, nets or regions: objects with any of layer, net, region, metal, wrong_way, "
      "corner, via, crossing and block");
  list.add("layout.trees", trees, "the shortest trees, or trees grown from a trunk between the furthest pins")
      .oneOf({"shortest", "trunk"});
  list.add("layout.gds_layers", gdsLayers,
           "GDSII numbers as LAYER/DATATYPE, by a layer's name, or that name with .via, .block or .label");
}

}  // namespace tollway
