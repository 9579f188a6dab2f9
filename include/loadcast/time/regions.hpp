#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <chrono>
#include <loadcast/core/result.hpp>
#include <loadcast/time/detail/regions/africa.hpp>
#include <loadcast/time/detail/regions/americas.hpp>
#include <loadcast/time/detail/regions/asia.hpp>
#include <loadcast/time/detail/regions/europe.hpp>
#include <loadcast/time/detail/regions/oceania.hpp>
#include <loadcast/time/detail/regions/spain.hpp>
#include <loadcast/time/detail/regions/switzerland.hpp>
#include <loadcast/time/holidays.hpp>
#include <span>
#include <string_view>

/// Public holidays from 2015 on. A country with regions has only the days that all of them share.
/// Holidays that follow no rule come from tables, which end with `Holidays::last_year()`.
namespace loadcast::inline LOADCAST_ABI::holidays {

inline constexpr Holidays austria = detail::region_rules::at.holidays();
inline constexpr Holidays australia = detail::region_rules::au.holidays();
inline constexpr Holidays australian_capital_territory = detail::region_rules::au_act.holidays();
inline constexpr Holidays new_south_wales = detail::region_rules::au_nsw.holidays();
inline constexpr Holidays northern_territory = detail::region_rules::au_nt.holidays();
inline constexpr Holidays queensland = detail::region_rules::au_qld.holidays();
inline constexpr Holidays south_australia = detail::region_rules::au_sa.holidays();
inline constexpr Holidays tasmania = detail::region_rules::au_tas.holidays();
inline constexpr Holidays victoria = detail::region_rules::au_vic.holidays();
inline constexpr Holidays western_australia = detail::region_rules::au_wa.holidays();
inline constexpr Holidays belgium = detail::region_rules::be.holidays();
inline constexpr Holidays bulgaria = detail::region_rules::bg.holidays();
inline constexpr Holidays brazil = detail::region_rules::br.holidays();
inline constexpr Holidays canada = detail::region_rules::ca.holidays();
inline constexpr Holidays alberta = detail::region_rules::ca_ab.holidays();
inline constexpr Holidays british_columbia = detail::region_rules::ca_bc.holidays();
inline constexpr Holidays manitoba = detail::region_rules::ca_mb.holidays();
inline constexpr Holidays new_brunswick = detail::region_rules::ca_nb.holidays();
inline constexpr Holidays newfoundland_and_labrador = detail::region_rules::ca_nl.holidays();
inline constexpr Holidays nova_scotia = detail::region_rules::ca_ns.holidays();
inline constexpr Holidays northwest_territories = detail::region_rules::ca_nt.holidays();
inline constexpr Holidays nunavut = detail::region_rules::ca_nu.holidays();
inline constexpr Holidays ontario = detail::region_rules::ca_on.holidays();
inline constexpr Holidays prince_edward_island = detail::region_rules::ca_pe.holidays();
inline constexpr Holidays quebec = detail::region_rules::ca_qc.holidays();
inline constexpr Holidays saskatchewan = detail::region_rules::ca_sk.holidays();
inline constexpr Holidays yukon = detail::region_rules::ca_yt.holidays();
inline constexpr Holidays switzerland = detail::region_rules::ch.holidays();
inline constexpr Holidays aargau = detail::region_rules::ch_ag.holidays();
inline constexpr Holidays appenzell_innerrhoden = detail::region_rules::ch_ai.holidays();
inline constexpr Holidays appenzell_ausserrhoden = detail::region_rules::ch_ar.holidays();
inline constexpr Holidays bern = detail::region_rules::ch_be.holidays();
inline constexpr Holidays basel_landschaft = detail::region_rules::ch_zh.holidays();
inline constexpr Holidays basel_stadt = detail::region_rules::ch_zh.holidays();
inline constexpr Holidays fribourg = detail::region_rules::ch_be.holidays();
inline constexpr Holidays geneva = detail::region_rules::ch_ge.holidays();
inline constexpr Holidays glarus = detail::region_rules::ch_gl.holidays();
inline constexpr Holidays graubuenden = detail::region_rules::ch_gr.holidays();
inline constexpr Holidays jura = detail::region_rules::ch_ju.holidays();
inline constexpr Holidays lucerne = detail::region_rules::ch_lu.holidays();
inline constexpr Holidays neuchatel = detail::region_rules::ch_ne.holidays();
inline constexpr Holidays nidwalden = detail::region_rules::ch_nw.holidays();
inline constexpr Holidays obwalden = detail::region_rules::ch_ow.holidays();
inline constexpr Holidays st_gallen = detail::region_rules::ch_sg.holidays();
inline constexpr Holidays schaffhausen = detail::region_rules::ch_tg.holidays();
inline constexpr Holidays solothurn = detail::region_rules::ch_so.holidays();
inline constexpr Holidays schwyz = detail::region_rules::ch_sz.holidays();
inline constexpr Holidays thurgau = detail::region_rules::ch_tg.holidays();
inline constexpr Holidays ticino = detail::region_rules::ch_ti.holidays();
inline constexpr Holidays uri = detail::region_rules::ch_ur.holidays();
inline constexpr Holidays vaud = detail::region_rules::ch_vd.holidays();
inline constexpr Holidays valais = detail::region_rules::ch_vs.holidays();
inline constexpr Holidays zug = detail::region_rules::ch_lu.holidays();
inline constexpr Holidays zurich = detail::region_rules::ch_zh.holidays();
inline constexpr Holidays chile = detail::region_rules::cl.holidays();
inline constexpr Holidays china = detail::region_rules::cn.holidays();
inline constexpr Holidays colombia = detail::region_rules::co.holidays();
inline constexpr Holidays cyprus = detail::region_rules::cy.holidays();
inline constexpr Holidays czechia = detail::region_rules::cz.holidays();
inline constexpr Holidays germany = detail::region_rules::de.holidays();
inline constexpr Holidays brandenburg = detail::region_rules::de_bb.holidays();
inline constexpr Holidays berlin = detail::region_rules::de_be.holidays();
inline constexpr Holidays baden_wuerttemberg = detail::region_rules::de_south.holidays();
inline constexpr Holidays bavaria = detail::region_rules::de_south.holidays();
inline constexpr Holidays bremen = detail::region_rules::de_north.holidays();
inline constexpr Holidays hesse = detail::region_rules::de_he.holidays();
inline constexpr Holidays hamburg = detail::region_rules::de_north.holidays();
inline constexpr Holidays mecklenburg_vorpommern = detail::region_rules::de_mv.holidays();
inline constexpr Holidays lower_saxony = detail::region_rules::de_north.holidays();
inline constexpr Holidays north_rhine_westphalia = detail::region_rules::de_west.holidays();
inline constexpr Holidays rhineland_palatinate = detail::region_rules::de_west.holidays();
inline constexpr Holidays schleswig_holstein = detail::region_rules::de_north.holidays();
inline constexpr Holidays saarland = detail::region_rules::de_sl.holidays();
inline constexpr Holidays saxony = detail::region_rules::de_sn.holidays();
inline constexpr Holidays saxony_anhalt = detail::region_rules::de_st.holidays();
inline constexpr Holidays thuringia = detail::region_rules::de_th.holidays();
inline constexpr Holidays denmark = detail::region_rules::dk.holidays();
inline constexpr Holidays estonia = detail::region_rules::ee.holidays();
inline constexpr Holidays spain = detail::region_rules::es.holidays();
inline constexpr Holidays andalusia = detail::region_rules::es_an.holidays();
inline constexpr Holidays aragon = detail::region_rules::es_ar.holidays();
inline constexpr Holidays asturias = detail::region_rules::es_as.holidays();
inline constexpr Holidays cantabria = detail::region_rules::es_cb.holidays();
inline constexpr Holidays ceuta = detail::region_rules::es_ce.holidays();
inline constexpr Holidays castile_and_leon = detail::region_rules::es_cl.holidays();
inline constexpr Holidays castile_la_mancha = detail::region_rules::es_cm.holidays();
inline constexpr Holidays canary_islands = detail::region_rules::es_cn.holidays();
inline constexpr Holidays catalonia = detail::region_rules::es_ct.holidays();
inline constexpr Holidays extremadura = detail::region_rules::es_ex.holidays();
inline constexpr Holidays galicia = detail::region_rules::es_ga.holidays();
inline constexpr Holidays balearic_islands = detail::region_rules::es_ib.holidays();
inline constexpr Holidays murcia = detail::region_rules::es_mc.holidays();
inline constexpr Holidays madrid = detail::region_rules::es_md.holidays();
inline constexpr Holidays melilla = detail::region_rules::es_ml.holidays();
inline constexpr Holidays navarre = detail::region_rules::es_nc.holidays();
inline constexpr Holidays basque_country = detail::region_rules::es_pv.holidays();
inline constexpr Holidays la_rioja = detail::region_rules::es_ri.holidays();
inline constexpr Holidays valencia = detail::region_rules::es_vc.holidays();
inline constexpr Holidays finland = detail::region_rules::fi.holidays();
inline constexpr Holidays france = detail::region_rules::fr.holidays();
inline constexpr Holidays united_kingdom = detail::region_rules::gb.holidays();
inline constexpr Holidays england = detail::region_rules::gb_eng.holidays();
inline constexpr Holidays northern_ireland = detail::region_rules::gb_nir.holidays();
inline constexpr Holidays scotland = detail::region_rules::gb_sct.holidays();
inline constexpr Holidays wales = detail::region_rules::gb_eng.holidays();
inline constexpr Holidays greece = detail::region_rules::gr.holidays();
inline constexpr Holidays croatia = detail::region_rules::hr.holidays();
inline constexpr Holidays hungary = detail::region_rules::hu.holidays();
inline constexpr Holidays ireland = detail::region_rules::ie.holidays();
inline constexpr Holidays israel =
    detail::region_rules::il.holidays().with_weekend({std::chrono::Friday, std::chrono::Saturday});
inline constexpr Holidays india = detail::region_rules::in.holidays();
inline constexpr Holidays iceland = detail::region_rules::is.holidays();
inline constexpr Holidays italy = detail::region_rules::it.holidays();
inline constexpr Holidays japan = detail::region_rules::jp.holidays();
inline constexpr Holidays south_korea = detail::region_rules::kr.holidays();
inline constexpr Holidays liechtenstein = detail::region_rules::li.holidays();
inline constexpr Holidays lithuania = detail::region_rules::lt.holidays();
inline constexpr Holidays luxembourg = detail::region_rules::lu.holidays();
inline constexpr Holidays latvia = detail::region_rules::lv.holidays();
inline constexpr Holidays morocco = detail::region_rules::ma.holidays();
inline constexpr Holidays malta = detail::region_rules::mt.holidays();
inline constexpr Holidays mexico = detail::region_rules::mx.holidays();
inline constexpr Holidays netherlands = detail::region_rules::nl.holidays();
inline constexpr Holidays norway = detail::region_rules::no.holidays();
inline constexpr Holidays new_zealand = detail::region_rules::nz.holidays();
inline constexpr Holidays poland = detail::region_rules::pl.holidays();
inline constexpr Holidays portugal = detail::region_rules::pt.holidays();
inline constexpr Holidays romania = detail::region_rules::ro.holidays();
inline constexpr Holidays serbia = detail::region_rules::rs.holidays();
inline constexpr Holidays saudi_arabia =
    detail::region_rules::sa.holidays().with_weekend({std::chrono::Friday, std::chrono::Saturday});
inline constexpr Holidays sweden = detail::region_rules::se.holidays();
inline constexpr Holidays slovenia = detail::region_rules::si.holidays();
inline constexpr Holidays slovakia = detail::region_rules::sk.holidays();
inline constexpr Holidays turkey = detail::region_rules::tr.holidays();
inline constexpr Holidays united_states = detail::region_rules::us.holidays();
inline constexpr Holidays south_africa = detail::region_rules::za.holidays();

struct Region {
  std::string_view code;  ///< As in ISO 3166.
  Holidays holidays;
};

}  // namespace loadcast::inline LOADCAST_ABI::holidays

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// A function, so that a program can pick from it at compile time and link only what it picked.
constexpr auto region_table() noexcept {
  using namespace holidays;
  return std::to_array<Region>({
      {"AT", austria},
      {"AU", australia},
      {"AU-ACT", australian_capital_territory},
      {"AU-NSW", new_south_wales},
      {"AU-NT", northern_territory},
      {"AU-QLD", queensland},
      {"AU-SA", south_australia},
      {"AU-TAS", tasmania},
      {"AU-VIC", victoria},
      {"AU-WA", western_australia},
      {"BE", belgium},
      {"BG", bulgaria},
      {"BR", brazil},
      {"CA", canada},
      {"CA-AB", alberta},
      {"CA-BC", british_columbia},
      {"CA-MB", manitoba},
      {"CA-NB", new_brunswick},
      {"CA-NL", newfoundland_and_labrador},
      {"CA-NS", nova_scotia},
      {"CA-NT", northwest_territories},
      {"CA-NU", nunavut},
      {"CA-ON", ontario},
      {"CA-PE", prince_edward_island},
      {"CA-QC", quebec},
      {"CA-SK", saskatchewan},
      {"CA-YT", yukon},
      {"CH", switzerland},
      {"CH-AG", aargau},
      {"CH-AI", appenzell_innerrhoden},
      {"CH-AR", appenzell_ausserrhoden},
      {"CH-BE", bern},
      {"CH-BL", basel_landschaft},
      {"CH-BS", basel_stadt},
      {"CH-FR", fribourg},
      {"CH-GE", geneva},
      {"CH-GL", glarus},
      {"CH-GR", graubuenden},
      {"CH-JU", jura},
      {"CH-LU", lucerne},
      {"CH-NE", neuchatel},
      {"CH-NW", nidwalden},
      {"CH-OW", obwalden},
      {"CH-SG", st_gallen},
      {"CH-SH", schaffhausen},
      {"CH-SO", solothurn},
      {"CH-SZ", schwyz},
      {"CH-TG", thurgau},
      {"CH-TI", ticino},
      {"CH-UR", uri},
      {"CH-VD", vaud},
      {"CH-VS", valais},
      {"CH-ZG", zug},
      {"CH-ZH", zurich},
      {"CL", chile},
      {"CN", china},
      {"CO", colombia},
      {"CY", cyprus},
      {"CZ", czechia},
      {"DE", germany},
      {"DE-BB", brandenburg},
      {"DE-BE", berlin},
      {"DE-BW", baden_wuerttemberg},
      {"DE-BY", bavaria},
      {"DE-HB", bremen},
      {"DE-HE", hesse},
      {"DE-HH", hamburg},
      {"DE-MV", mecklenburg_vorpommern},
      {"DE-NI", lower_saxony},
      {"DE-NW", north_rhine_westphalia},
      {"DE-RP", rhineland_palatinate},
      {"DE-SH", schleswig_holstein},
      {"DE-SL", saarland},
      {"DE-SN", saxony},
      {"DE-ST", saxony_anhalt},
      {"DE-TH", thuringia},
      {"DK", denmark},
      {"EE", estonia},
      {"ES", spain},
      {"ES-AN", andalusia},
      {"ES-AR", aragon},
      {"ES-AS", asturias},
      {"ES-CB", cantabria},
      {"ES-CE", ceuta},
      {"ES-CL", castile_and_leon},
      {"ES-CM", castile_la_mancha},
      {"ES-CN", canary_islands},
      {"ES-CT", catalonia},
      {"ES-EX", extremadura},
      {"ES-GA", galicia},
      {"ES-IB", balearic_islands},
      {"ES-MC", murcia},
      {"ES-MD", madrid},
      {"ES-ML", melilla},
      {"ES-NC", navarre},
      {"ES-PV", basque_country},
      {"ES-RI", la_rioja},
      {"ES-VC", valencia},
      {"FI", finland},
      {"FR", france},
      {"GB", united_kingdom},
      {"GB-ENG", england},
      {"GB-NIR", northern_ireland},
      {"GB-SCT", scotland},
      {"GB-WLS", wales},
      {"GR", greece},
      {"HR", croatia},
      {"HU", hungary},
      {"IE", ireland},
      {"IL", israel},
      {"IN", india},
      {"IS", iceland},
      {"IT", italy},
      {"JP", japan},
      {"KR", south_korea},
      {"LI", liechtenstein},
      {"LT", lithuania},
      {"LU", luxembourg},
      {"LV", latvia},
      {"MA", morocco},
      {"MT", malta},
      {"MX", mexico},
      {"NL", netherlands},
      {"NO", norway},
      {"NZ", new_zealand},
      {"PL", poland},
      {"PT", portugal},
      {"RO", romania},
      {"RS", serbia},
      {"SA", saudi_arabia},
      {"SE", sweden},
      {"SI", slovenia},
      {"SK", slovakia},
      {"TR", turkey},
      {"US", united_states},
      {"ZA", south_africa},
  });
}

constexpr const holidays::Region* find_region(std::span<const holidays::Region> regions,
                                              std::string_view code) noexcept {
  const auto same = [](char given, char known) {
    return given == known || (known >= 'A' && given == known + 'a' - 'A');
  };
  for (const holidays::Region& region : regions) {
    if (std::equal(code.begin(), code.end(), region.code.begin(), region.code.end(), same)) {
      return &region;
    }
  }
  return nullptr;
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

namespace loadcast::inline LOADCAST_ABI::holidays {

/// Every region above. This and `find` link all their rules into the program.
inline std::span<const Region> all() noexcept {
  static constexpr auto table = detail::region_table();
  return table;
}

/// The region with a code such as "NL" or "DE-BY", in any letter case.
inline Result<Holidays> find(std::string_view code) noexcept {
  if (const Region* const region = detail::find_region(all(), code)) {
    return region->holidays;
  }
  return Error{ErrorCode::invalid_option,
               "no region has this code: give one such as NL, US, GB-ENG or DE-BY, or the site's own dates"};
}

}  // namespace loadcast::inline LOADCAST_ABI::holidays

#include <loadcast/core/detail/restore_macros.inc>
