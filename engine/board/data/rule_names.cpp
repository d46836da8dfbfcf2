#include "engine/board/data/rule_names.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace tollway::pcb {
namespace {

/// The names of the properties that a type of subject has, between spaces.
constexpr std::string_view ofEveryItem = " type parent locked ";
constexpr std::string_view ofNetItems =
    " net netname netclass net_class enable_teardrops best_length_ratio max_length best_width_ratio max_width"
    " curved_teardrops prefer_zone_connections allow_teardrops_to_span_two_tracks max_width_ratio ";
constexpr std::array<std::string_view, 7> ofSubjectType{
    " layer width start_x start_y end_x end_y soldermask soldermask_margin_override ",
    " position_x position_y diameter hole layer_top layer_bottom via_type front_tenting back_tenting ",
    " position_x position_y orientation pad_type pad_shape pad_number pin_name pin_type size_x size_y"
    " corner_radius_ratio corner_radius_size hole_shape hole_size_x hole_size_y fabrication_property"
    " copper_layers pad_to_die_length clearance_override soldermask_margin_override "
    "solderpaste_margin_override"
    " solderpaste_margin_ratio_override zone_connection_style thermal_relief_spoke_width"
    " thermal_relief_spoke_angle thermal_relief_gap ",
    " position_x position_y layer priority name keep_out_tracks keep_out_vias keep_out_pads"
    " keep_out_copper_pours keep_out_footprints enable source_type source_name fill_mode hatch_orientation"
    " hatch_width hatch_gap hatch_minimum_hole_ratio smoothing_effort smoothing_amount remove_islands"
    " minimum_island_area clearance minimum_width pad_connections thermal_relief_gap"
    " thermal_relief_spoke_width ",
    " position_x position_y layer shape start_x start_y center_x center_y radius end_x end_y width height"
    " line_width line_style angle filled soldermask soldermask_margin_override ",
    " position_x position_y layer orientation text name font thickness italic bold mirrored visible width "
    "height"
    " horizontal_justification vertical_justification hyperlink knockout keep_upright border border_style"
    " border_width margin_left margin_top margin_right margin_bottom ",
    " position_x position_y layer orientation reference value library_link library_description keywords"
    " component_class componentclass not_in_schematic exclude_from_position_files"
    " exclude_from_bill_of_materials do_not_populate exempt_from_courtyard_requirement clearance_override"
    " solderpaste_margin_override solderpaste_margin_ratio_override zone_connection_style ",
};

bool listsName(std::string_view names, std::string_view name) {
  return names.find(" " + std::string(name) + " ") != std::string_view::npos;
}

}  // namespace

bool hasRuleProperty(SubjectType type, std::string_view name) {
  const bool hasNet = type != SubjectType::text && type != SubjectType::part;
  return listsName(ofEveryItem, name) || (hasNet && listsName(ofNetItems, name)) ||
         listsName(ofSubjectType[static_cast<int>(type)], name);
}

bool isRuleProperty(std::string_view name) {
  return listsName(ofEveryItem, name) || listsName(ofNetItems, name) ||
         std::ranges::any_of(
             ofSubjectType, [&](std::string_view names) { return listsName(names, name); });
}

int argumentsOfRuleFunction(std::string_view name) {
  if (listsName(" isplated ismicrovia isblindburiedvia isblindvia isburiedvia iscoupleddiffpair ", name))
    return 0;
  if (listsName(" existsonlayer insidecourtyard insidefrontcourtyard insidebackcourtyard intersectscourtyard"
                " intersectsfrontcourtyard intersectsbackcourtyard insidearea intersectsarea enclosedbyarea"
                " memberof memberofgroup memberoffootprint memberofsheet memberofsheetorchildren indiffpair"
                " getfield hasnetclass hasexactnetclass hascomponentclass ",
                name))
    return 1;
  return name == "fromto" ? 2 : -1;
}

bool dependsOnNetAlone(std::string_view name) {
  return listsName(" net netname netclass net_class hasnetclass hasexactnetclass indiffpair ", name);
}

}  // namespace tollway::pcb
