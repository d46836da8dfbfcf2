#include "io/lef/lef.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/words.hpp"

namespace tollway::io {
namespace {

/// In micrometres.
constexpr double longestLefLength = 1e6;
/// Of one file, with the copies that ITERATE makes.
constexpr std::size_t mostLefShapes = 10'000'000;
constexpr std::size_t mostLefLayers = 1000;

class LefReader {
 public:
  LefReader(const Source& source, LefLibrary& library) : in_(source), library_(library) {}

  void read() {
    if (!in_.more()) in_.fail("the file is empty");
    while (in_.more()) {
      const std::string_view keyword = in_.next("a statement");
      if (isKeyword(keyword, "END")) return in_.require("LIBRARY");
      if (keyword != ";" && !in_.skipFreeText(keyword)) readStatement(keyword);
    }
  }

 private:
  void readStatement(std::string_view keyword) {
    if (isKeyword(keyword, "LAYER")) {
      readLayer();
    } else if (isKeyword(keyword, "VIA")) {
      readVia();
    } else if (isKeyword(keyword, "VIARULE")) {
      readViaRule();
    } else if (isKeyword(keyword, "NONDEFAULTRULE")) {
      readWireRule();
    } else if (isKeyword(keyword, "MACRO")) {
      readMacro();
    } else if (isOneOf(keyword, {"SITE", "ARRAY"})) {
      in_.skipBlock(in_.name("a name"));
    } else if (isOneOf(keyword, {"UNITS", "SPACING", "IRDROP", "NOISETABLE", "CORRECTIONTABLE"})) {
      in_.skipBlock(keyword);
    } else if (isOneOf(keyword, {"DESIGN", "DIEAREA", "COMPONENTS"})) {
      in_.fail("this is a DEF file, where a LEF file is needed");
    } else if (!std::ranges::all_of(keyword, [](char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; })) {
      in_.fail("expected a statement of LEF, found " + inQuotes(keyword));
    } else {
      if (isKeyword(keyword, "MANUFACTURINGGRID"))
        library_.manufacturingGrid = extent("the manufacturing grid");
      in_.skipStatement();
    }
  }

  double coordinate(std::string_view what) {
    const double value = in_.number(what, ";)");
    if (std::abs(value) > longestLefLength)
      in_.fail(fmt::format("{} is past the limit of {} micrometres", what, longestLefLength));
    return value;
  }
  double extent(std::string_view what) {
    const double value = coordinate(what);
    if (value < 0) in_.fail(fmt::format("{} is negative", what));
    return value;
  }
  LefPoint point() {
    const bool bracketed = in_.eat('(');
    const LefPoint at{coordinate("x"), coordinate("y")};
    if (bracketed) in_.expect(')');
    return at;
  }
  /// One figure stands for both.
  LefPoint oneOrTwo(std::string_view what) {
    const double first = coordinate(what);
    return {first, in_.atNumber() ? coordinate(what) : first};
  }

  /// Calls read(keyword) for each statement up to END and the name.
  template <class Read>
  void readBlock(std::string_view name, Read read) {
    const std::string what = inQuotes("END " + std::string(name));
    for (std::string_view keyword; !isKeyword(keyword = in_.next(what), "END");)
      if (keyword != ";") read(keyword);
    if (const std::string_view ending = in_.next(what); !sameIgnoringCase(ending, name))
      in_.fail(fmt::format("expected {}, found {}", what, inQuotes("END " + std::string(ending))));
  }

  void readLayer() {
    LefLayer layer{.name = std::string(in_.name("a layer's name"))};
    layer.origin = fmt::format("{}:{}", in_.source().path.string(), in_.source().lineAt(in_.offset()));
    if (++layerCount_ > mostLefLayers)
      in_.fail(fmt::format("a LEF file has at most {} layers", mostLefLayers));
    readBlock(layer.name, [&](std::string_view keyword) {
      readLayerFigure(keyword, layer);
      in_.skipStatement();
    });
    if (layer.spacing == 0) layer.spacing = layer.spacingFrom(layer.width, 0);
    if (std::ranges::count(library_.layers, layer.name, &LefLayer::name) == 0)
      library_.layers.push_back(std::move(layer));
  }

  void readLayerFigure(std::string_view keyword, LefLayer& layer) {
    if (isKeyword(keyword, "TYPE")) {
      using enum LefLayer::LefLayerType;
      layer.type = in_.take("ROUTING") ? routing : in_.take("CUT") ? cut : other;
    } else if (isKeyword(keyword, "DIRECTION")) {
      if (isOneOf(in_.peekWord("a direction"), {"HORIZONTAL", "VERTICAL"}))
        layer.horizontal = in_.take("HORIZONTAL");
    } else if (isKeyword(keyword, "WIDTH")) {
      layer.width = extent("the width");
    } else if (isKeyword(keyword, "AREA")) {
      layer.area = extent("the area");
    } else if (isKeyword(keyword, "PITCH")) {
      layer.pitch = oneOrTwo("the pitch");
    } else if (isKeyword(keyword, "OFFSET")) {
      layer.offset = oneOrTwo("the offset");
    } else if (isKeyword(keyword, "SPACING")) {
      readSpacing(layer);
    } else if (isKeyword(keyword, "SPACINGTABLE")) {
      readSpacingTable(layer);
    } else if (isKeyword(keyword, "ENCLOSURE")) {
      const bool above = in_.take("ABOVE"), below = in_.take("BELOW");
      LefLayer::CutEnclosure enclosure{!above, !below, extent("the overhang"), extent("the second overhang")};
      if (in_.take("WIDTH")) enclosure.minWidth = extent("the width");
      if (!in_.take("LENGTH")) layer.enclosures.push_back(enclosure);
    } else if (isOneOf(keyword, {"ACCURRENTDENSITY", "DCCURRENTDENSITY"})) {
      // A table has statements of its own, with a WIDTH among them.
      in_.name("the kind of current");
      if (in_.atNumber()) return;
      while (!in_.take("TABLEENTRIES")) in_.skipStatement();
    }
  }

  /// Spacing that holds only at line ends, notches or other special places is passed over.
  void readSpacing(LefLayer& layer) {
    const double spacing = extent("the spacing");
    if (in_.peek() == ';') {
      layer.spacing = std::max(layer.spacing, spacing);
    } else if (in_.take("RANGE")) {
      const double from = extent("the least width");
      extent("the greatest width");
      if (in_.peek() == ';') layer.spacingTable.push_back({from, {spacing}});
    }
  }

  void readSpacingTable(LefLayer& layer) {
    const bool byRun = in_.take("PARALLELRUNLENGTH");
    if (!byRun && !in_.take("TWOWIDTHS")) return;
    while (byRun && in_.atNumber()) layer.runLengths.push_back(coordinate("a run length"));
    while (in_.take("WIDTH")) {
      LefLayer::SpacingRow row{extent("a width")};
      if (in_.take("PRL")) coordinate("a run length");
      do {
        row.spacings.push_back(extent("a spacing"));
      } while (in_.atNumber());
      if (!byRun) row.spacings.resize(1);  // the first column is for the thinnest wire
      layer.spacingTable.push_back(std::move(row));
    }
  }

  void readVia() {
    LefVia via{.name = std::string(in_.name("a via's name"))};
    while (isOneOf(in_.peekWord("the via"), {"DEFAULT", "GENERATED", "TOPOFSTACKONLY"}))
      via.isDefault = isKeyword(in_.next("the via"), "DEFAULT") || via.isDefault;
    LefGeometry geometry;
    LefPen pen;
    GeneratedVia generated;
    readBlock(via.name, [&](std::string_view keyword) {
      if (!generated.read(keyword, in_)) readGeometry(keyword, pen, geometry);
      in_.skipStatement();
    });
    via.shapes = geometry.shapes.empty() ? generated.metal() : std::move(geometry.shapes);
    library_.vias.push_back(std::move(via));
  }

  void readViaRule() {
    LefViaRule rule{.name = std::string(in_.name("a via rule's name"))};
    if (!in_.take("GENERATE")) return in_.skipBlock(rule.name);
    in_.take("DEFAULT");
    readBlock(rule.name, [&](std::string_view keyword) {
      if (isKeyword(keyword, "LAYER")) rule.layers.push_back({std::string(in_.name("a layer's name"))});
      if (!rule.layers.empty()) readViaRuleFigure(keyword, rule.layers.back());
      in_.skipStatement();
    });
    library_.viaRules.push_back(std::move(rule));
  }

  void readViaRuleFigure(std::string_view keyword, LefViaRule::LefRuleLayer& layer) {
    if (isKeyword(keyword, "ENCLOSURE")) {
      layer.enclosure = {extent("the overhang"), extent("the second overhang")};
    } else if (isKeyword(keyword, "RECT")) {
      const LefPoint corner = point();
      layer.cut = LefBox::around(corner, point());
    } else if (isKeyword(keyword, "SPACING")) {
      layer.cutPitch.x = extent("the spacing");
      in_.require("BY");
      layer.cutPitch.y = extent("the spacing");
    }
  }

  void readWireRule() {
    LefWireRule rule{.name = std::string(in_.name("a rule's name"))};
    readBlock(rule.name, [&](std::string_view keyword) {
      if (isKeyword(keyword, "VIA")) return readVia();
      if (isKeyword(keyword, "SPACING")) return in_.skipBlock(keyword);
      if (!isKeyword(keyword, "LAYER")) return in_.skipStatement();
      const std::string layer(in_.name("a layer's name"));
      readBlock(layer, [&](std::string_view figure) {
        if (isKeyword(figure, "WIDTH")) rule.widths[layer] = extent("the width");
        if (isKeyword(figure, "SPACING")) rule.spacings[layer] = extent("the spacing");
        in_.skipStatement();
      });
    });
    library_.wireRules.push_back(std::move(rule));
  }

  void readMacro() {
    LefMacro macro{.name = std::string(in_.name("a macro's name"))};
    readBlock(macro.name, [&](std::string_view keyword) {
      if (isKeyword(keyword, "PIN")) return readPin(macro.pins.emplace_back());
      if (isKeyword(keyword, "OBS")) return readGeometries(macro.obstructions);
      if (isKeyword(keyword, "TIMING")) return in_.skipBlock(keyword);
      if (isKeyword(keyword, "DENSITY")) {
        while (!in_.take("END")) in_.skipStatement();
        return;
      }
      if (isKeyword(keyword, "CLASS"))
        macro.block = isOneOf(in_.peekWord("a class"), {"BLOCK", "PAD", "RING"});
      if (isKeyword(keyword, "ORIGIN")) macro.origin = point();
      if (isKeyword(keyword, "SIZE")) {
        macro.size.x = extent("the width");
        in_.require("BY");
        macro.size.y = extent("the height");
      }
      in_.skipStatement();
    });
    library_.macros.push_back(std::move(macro));
  }

  void readPin(LefMacro::LefPin& pin) {
    pin.name = in_.name("a pin's name");
    readBlock(pin.name, [&](std::string_view keyword) {
      if (isKeyword(keyword, "PORT")) return readGeometries(pin.ports);
      if (isKeyword(keyword, "USE")) pin.supply = isOneOf(in_.peekWord("a use"), {"POWER", "GROUND"});
      in_.skipStatement();
    });
  }

  /// What the shapes that follow are drawn with.
  struct LefPen {
    std::string layer;
    std::optional<double> spacing, width;
  };

  void readGeometries(LefGeometry& geometry) {
    LefPen pen;
    for (std::string_view keyword; !isKeyword(keyword = in_.next("'END'"), "END");) {
      if (keyword == ";") continue;
      readGeometry(keyword, pen, geometry);
      in_.skipStatement();
    }
  }

  void readGeometry(std::string_view keyword, LefPen& pen, LefGeometry& geometry) {
    if (isKeyword(keyword, "LAYER")) {
      pen = {std::string(in_.name("a layer's name"))};
      in_.take("EXCEPTPGNET");
      if (in_.take("SPACING")) pen.spacing = extent("the spacing");
    }
    if (isKeyword(keyword, "WIDTH")) pen.width = extent("the width");
    if (!isOneOf(keyword, {"RECT", "POLYGON", "PATH", "VIA"})) return;

    in_.take("ITERATE");
    if (in_.take("MASK")) in_.name("a mask's number");
    in_.take("ITERATE");
    std::vector<LefPoint> points;
    do {
      points.push_back(point());
    } while ((in_.atNumber() || in_.peek() == '(') && !isKeyword(keyword, "VIA"));
    const std::string via(isKeyword(keyword, "VIA") ? in_.name("a via's name") : "");
    const std::vector<LefBox> boxes = via.empty() ? boxesOf(keyword, points, pen) : std::vector<LefBox>();
    const StepPattern pattern = StepPattern::read(in_);
    if (in_.peek() != ';') in_.failExpecting("';'");
    shapeCount_ += std::max<std::size_t>(boxes.size(), 1) * pattern.columns * pattern.rows;
    if (shapeCount_ > mostLefShapes) in_.fail(fmt::format("a LEF file has at most {} shapes", mostLefShapes));
    pattern.forEach([&](LefPoint by) {
      if (!via.empty()) geometry.vias.push_back({via, {points[0].x + by.x, points[0].y + by.y}});
      for (const LefBox& box : boxes) geometry.shapes.push_back({pen.layer, box.moved(by), pen.spacing});
    });
  }

  std::vector<LefBox> boxesOf(std::string_view keyword, const std::vector<LefPoint>& points,
                              const LefPen& pen) {
    if (pen.layer.empty()) in_.fail("a shape needs a LAYER before it");
    if (isKeyword(keyword, "RECT")) {
      if (points.size() != 2) in_.fail("a RECT has four numbers");
      return {LefBox::around(points[0], points[1])};
    }
    if (isKeyword(keyword, "POLYGON")) {
      if (points.size() < 3 || points.size() > mostPolygonCorners)
        in_.fail(fmt::format("a POLYGON has 3 to {} corners", mostPolygonCorners));
      return boxesInside({points});
    }
    const auto layer = std::ranges::find(library_.layers, pen.layer, &LefLayer::name);
    if (!pen.width && layer == library_.layers.end())
      in_.fail("this PATH takes its width from the layer " + inQuotes(pen.layer) +
               ", so give the technology's LEF first");
    const double half = (pen.width ? *pen.width : layer->width) / 2;
    std::vector<LefBox> boxes;
    for (std::size_t i = points.size() > 1 ? 1 : 0; i < points.size(); ++i)
      boxes.push_back(LefBox::around(points[i > 0 ? i - 1 : 0], points[i]).grown(half, half));
    return boxes;
  }

  LefDefWords in_;
  LefLibrary& library_;
  std::size_t shapeCount_ = 0, layerCount_ = 0;
};

}  // namespace

double LefLayer::spacingFrom(double metalWidth, double length) const {
  const auto runs =
      static_cast<std::size_t>(std::ranges::count_if(runLengths, [&](double run) { return run < length; }));
  double most = spacing;
  for (const SpacingRow& row : spacingTable)
    if (row.width == 0 || row.width < metalWidth - 1e-9)
      most = std::max(most, row.spacings[std::clamp<std::size_t>(runs, 1, row.spacings.size()) - 1]);
  return most;
}

void readLef(const Source& source, LefLibrary& library) { LefReader(source, library).read(); }

LefLibrary readLefFiles(const std::vector<std::string>& paths) {
  LefLibrary library;
  for (const std::string& path : paths) readLef(loadSource(path), library);
  return library;
}

}  // namespace tollway::io
