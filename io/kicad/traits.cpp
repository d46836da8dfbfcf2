#include "io/kicad/traits.hpp"

#include "engine/base/limits.hpp"
#include "engine/base/words.hpp"
#include "io/kicad/lettering.hpp"
#include "io/kicad/properties.hpp"

namespace tollway::io::kicad {
namespace {

/// Ends of a courtyard's lines this close are joined.
constexpr geo::Coord courtyardTolerance = 20 * geo::micrometre;
/// KiCad shrinks a courtyard by this, so that what only touches it is outside.
constexpr geo::Coord courtyardInset = 5 * geo::micrometre;

std::string uuidOf(const Sexpr& form) {
  for (const char* key : {"uuid", "tstamp", "id"})
    if (const Sexpr* id = form.find(key); id && !id->atoms.empty()) return lowercase(id->text());
  return {};
}

bool isMarkingLayer(std::string_view layer) {
  if (!layer.starts_with("F.") && !layer.starts_with("B.")) return false;
  const std::string_view use = layer.substr(2);
  return use == "SilkS" || use == "Mask" || use == "Paste" || use == "Adhes" || use == "CrtYd";
}

bool hasPhysicalRules(const pcb::Board& board) {
  return std::ranges::any_of(
      board.customRules,
      [](const pcb::CustomRule& rule) {
        return std::ranges::any_of(
            rule.constraints,
            [](const pcb::Constraint& constraint) {
              return constraint.kind == pcb::ConstraintKind::physicalClearance ||
                     constraint.kind == pcb::ConstraintKind::physicalHoleClearance;
            });
      });
}

/// From (tenting front back), or KiCad 10's (tenting (front yes) (back none)). No value where it is left to
/// the board.
std::optional<bool> tentingIn(const Sexpr& owner, std::string_view side) {
  const Sexpr* tenting = owner.find("tenting");
  if (!tenting) return {};
  if (tenting->lists.empty()) return tenting->hasWord(side);
  const std::string word = tenting->option(side);
  return word == "yes" || word == "no" ? std::optional(word == "yes") : std::nullopt;
}

class TraitReader {
 public:
  TraitReader(const Sexpr& root, const BoardNames& names, const TextVariables& variables, BoardFile& file)
      : root_(root),
        names_(names),
        variables_(variables),
        file_(file),
        traits_(file.board.traits),
        markings_(hasPhysicalRules(file.board)) {}

  void read(const ItemOrigins& origins) {
    for (const Sexpr& entry : root_["layers"].lists)
      if (entry.atoms.size() > 2 && names_.copper(entry.text(0)) == 0)
        traits_.layerNames[entry.text(0)] = entry.text(2);
    noteGroups(root_);
    traits_.ofNewVia = add(traitsOfVia(nullptr));
    traits_.ofZone.assign(file_.board.zones.size(), pcb::none);
    for (const Sexpr& form : root_.lists) readItem(form, pcb::none);
    for (const auto& [form, part] : origins.pads) traits_.ofPad.push_back(describe(*form, part));
    for (const auto& [form, part] : origins.art) traits_.ofArt.push_back(describe(*form, part));
    for (const auto& [form, part] : origins.edges) traits_.ofEdge.push_back(describe(*form, part));
  }

 private:
  void noteGroups(const Sexpr& owner) {
    for (const Sexpr& form : owner.lists) {
      const Sexpr* members =
          form.keyword == "group" || form.keyword == "generated" ? form.find("members") : nullptr;
      for (const Atom& member : members ? members->atoms : std::span<const Atom>{})
        groupOf_[lowercase(member.text)] = &form;
    }
  }

  /// An item in no group of its own is in its part's.
  std::vector<std::string> groupsOf(const Sexpr& form, int part) const {
    std::vector<std::string> groups;
    for (auto at = groupOf_.find(uuidOf(form)); at != groupOf_.end() && std::ssize(groups) < limits::nesting;
         at = groupOf_.find(uuidOf(*at->second)))
      groups.push_back(at->second->atoms.empty() ? textOr(*at->second, "name", "") : at->second->text());
    return groups.empty() && part != pcb::none ? groupsOf(*parts_[part], pcb::none) : groups;
  }

  /// Runs of tracks or vias are mostly alike, and share their traits.
  int add(pcb::ItemTraits item) {
    if (traits_.items.empty() || traits_.items.back() != item) traits_.items.push_back(std::move(item));
    return static_cast<int>(traits_.items.size()) - 1;
  }

  pcb::ItemTraits traitsOf(const Sexpr& form, int part, Properties properties) const {
    pcb::ItemTraits item{std::move(properties), {}, groupsOf(form, part), part};
    if (hasFlag(form, "locked")) item.properties["locked"] = 1.0;
    const Sexpr* layers = form.find("layers") ? form.find("layers") : form.find("layer");
    for (const Atom& atom : layers ? layers->atoms : std::span<const Atom>{}) {
      const std::string name = atom.name();
      if (names_.copper(name) != 0 || looksLikeCopper(name) || name == "knockout") continue;
      if (name.starts_with("*.") || name.starts_with("F&B."))
        append(item.layers,
               std::vector{"F" + name.substr(name.find('.')), "B" + name.substr(name.find('.'))});
      else
        item.layers.push_back(name);
      if (name.ends_with(".Mask") && layers->atoms.size() > 1) item.properties["soldermask"] = 1.0;
    }
    return item;
  }

  PartFrame frameOfPart(int part) const { return part == pcb::none ? PartFrame{} : frameOf(*parts_[part]); }

  int describe(const Sexpr& form, int part) {
    const auto [entry, isNew] = described_.try_emplace(&form);
    if (isNew) {
      const PartFrame frame = frameOfPart(part);
      traits_.items.push_back(
          traitsOf(form, part,
                   form.keyword == "pad" ? propertiesOfPad(form, frame) : propertiesOfGraphic(form, frame)));
      entry->second = static_cast<int>(traits_.items.size()) - 1;
    }
    return entry->second;
  }

  /// With no form, of a via that leaves everything to the board.
  pcb::ItemTraits traitsOfVia(const Sexpr* form) const {
    pcb::ItemTraits via = form ? traitsOf(*form, pcb::none, {}) : pcb::ItemTraits{};
    const Sexpr* setup = root_.find("setup");
    const Sexpr* plot = setup ? setup->find("pcbplotparams") : nullptr;
    const bool plotted =
        plot && (plot->option("viasonmask") == "true" || plot->option("viasonmask") == "yes");
    for (const auto& [side, mask] : {std::pair{"front", "F.Mask"}, {"back", "B.Mask"}}) {
      std::optional<bool> own;
      if (form != nullptr) own = tentingIn(*form, side);
      pcb::PropertyValue& stated = via.properties[std::string(side) + "_tenting"] = "From design rules";
      if (own) stated = *own ? "Tented" : "Not tented";
      if (!own.value_or(setup ? tentingIn(*setup, side).value_or(!plotted) : true))
        via.layers.emplace_back(mask);
    }
    return via;
  }

  void readItem(const Sexpr& form, int part) {
    const bool onBoard = part == pcb::none;
    if (onBoard && (form.keyword == "footprint" || form.keyword == "module")) {
      readPart(form);
    } else if (onBoard && (form.keyword == "segment" || form.keyword == "arc")) {
      pcb::ItemTraits track = traitsOf(form, pcb::none, {});
      traits_.ofTrack.push_back(track == pcb::ItemTraits{} ? pcb::none : add(std::move(track)));
    } else if (onBoard && form.keyword == "via") {
      pcb::ItemTraits via = traitsOfVia(&form);
      traits_.ofVia.push_back(via == traits_.items[traits_.ofNewVia] ? traits_.ofNewVia
                                                                     : add(std::move(via)));
    } else if (form.keyword == "zone") {
      readZone(form, part);
    } else if (markings_ && form.keyword != "pad" && form.keyword != "stackup") {
      readMarking(form, part);
    }
  }

  void readZone(const Sexpr& form, int part) {
    pcb::AreaOutline outline;
    const Sexpr* layers = form.find("layers") ? form.find("layers") : form.find("layer");
    for (const Atom& name : layers ? layers->atoms : std::span<const Atom>{})
      outline.layers |= names_.copper(name.text);
    std::vector<geo::Ring> rings;
    for (const Sexpr& polygon : form.all("polygon")) rings.push_back(readCorners(polygon["pts"]));
    outline.region = geo::enclosedBy(rings);
    if (const std::string id = uuidOf(form); !id.empty()) traits_.areasById[id] = std::move(outline);
    for (std::size_t i = 0; i < file_.zonePlaces.size(); ++i) {
      const std::size_t place = file_.zonePlaces[i].end;
      if (place <= form.begin || place > form.end) continue;
      traits_.items.push_back(traitsOf(form, part, propertiesOfZone(file_.board.zones[i])));
      traits_.ofZone[i] = static_cast<int>(traits_.items.size()) - 1;
    }
  }

  void readMarking(const Sexpr& form, int part) {
    const std::string layer = textOr(form, "layer", "");
    if (!isMarkingLayer(layer)) return;
    const PartFrame frame = frameOfPart(part);
    const std::optional<KicadGraphic> drawing = readDrawing(form, frame);
    const LetteringScope scope{variables_, part == pcb::none ? nullptr : parts_[part], frame};
    for (const geo::Shape& shape : drawing ? drawing->shapes() : readLettering(form, scope).shapes)
      traits_.markings.push_back({describe(form, part), layer, layer.starts_with('F'), shape});
  }

  geo::Region courtyardOf(const Sexpr& footprint, const std::string& layer) {
    std::vector<std::vector<geo::Point>> paths;
    for (const Sexpr& form : footprint.lists) {
      if (!form.keyword.starts_with("fp_") || !sameIgnoringCase(textOr(form, "layer", ""), layer)) continue;
      if (const auto drawing = readDrawing(form, frameOf(footprint), true)) paths.push_back(drawing->path());
    }
    if (paths.empty()) return {};
    geo::Region region = geo::offset(chainOutline(std::move(paths), courtyardTolerance).region,
                                     -courtyardInset, geo::Corners::sharp);
    for (const geo::Polygon& polygon : markings_ ? region : geo::Region{})
      traits_.markings.push_back({pcb::none, layer, layer.starts_with('F'), geo::shapeOf(polygon),
                                  static_cast<int>(parts_.size()) - 1});
    return region;
  }

  void readPart(const Sexpr& footprint) {
    const int index = static_cast<int>(parts_.size());
    parts_.push_back(&footprint);
    noteGroups(footprint);
    pcb::PartTraits part;
    if (!footprint.atoms.empty()) part.libraryId = footprint.text();
    for (const Sexpr& form : footprint.lists) {
      if (form.atoms.size() < 2) continue;
      if (form.keyword == "property") part.fields[form.text(0)] = form.text(1);
      if (form.keyword == "fp_text" && form.text() == "value") part.fields["Value"] = form.text(1);
    }
    part.fields["Reference"] = file_.board.parts[index].reference;
    part.sheet =
        textOr(footprint, "sheetname", part.fields.contains("Sheetname") ? part.fields["Sheetname"] : "");
    if (const Sexpr* classes = footprint.find("component_classes"))
      for (const Sexpr& entry : classes->all("class")) part.componentClasses.push_back(entry.text());
    part.frontCourtyard = courtyardOf(footprint, "F.CrtYd");
    part.backCourtyard = courtyardOf(footprint, "B.CrtYd");
    part.traits = add(traitsOf(footprint, pcb::none, propertiesOfPart(footprint, part)));
    traits_.parts.push_back(std::move(part));
    for (const Sexpr& form : footprint.lists) readItem(form, index);
  }

  const Sexpr& root_;
  const BoardNames& names_;
  const TextVariables& variables_;
  BoardFile& file_;
  pcb::BoardTraits& traits_;
  bool markings_;
  std::vector<const Sexpr*> parts_;
  std::map<std::string, const Sexpr*> groupOf_;  // by the UUID of a member
  std::map<const Sexpr*, int> described_;
};

}  // namespace

void readTraits(const Sexpr& root, const ItemOrigins& origins, const BoardNames& names,
                const TextVariables& variables, BoardFile& file) {
  TraitReader(root, names, variables, file).read(origins);
}

}  // namespace tollway::io::kicad
