#pragma once

#include <loadcast/core/config.hpp>

namespace loadcast::inline LOADCAST_ABI::io::detail {

inline constexpr const char* report_style = R"css(
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2129; --soft: #5b6573; --rule: #e2e6eb;
  --c0: #1769d0; --c1: #d9730d; --c2: #16906b; --c3: #b04bb8; --c4: #cc3d4e; --c5: #8a7a12; --c6: #22a4c4;
  --c7: #6c5ce0; --c8: #96603e; --c9: #6d9c26; --c10: #e077a8; --c11: #51707f; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161b; --card: #1b2129; --ink: #e6eaef; --soft: #9aa5b3; --rule: #303945; --c0: #5aa2ff; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
main { max-width: 1180px; margin: auto; padding: 24px 16px 48px; display: grid; gap: 16px;
  grid-template-columns: repeat(2, minmax(0, 1fr)); }
h1, #verdict, noscript, .wide { grid-column: 1 / -1; }
h1 { margin: 0; font-size: 15px; font-weight: 600; color: var(--soft); }
h1, li, #verdict { overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 17px; }
#verdict { margin: -6px 0; max-width: 56em; font-size: 21px; line-height: 1.35; }
section { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; padding: 16px; }
.note, small, #notes { color: var(--soft); font-size: 13.5px; }
.note { margin: 2px 0 10px; }
#notes { margin: 10px 0 0; padding-left: 18px; }
a { color: var(--c0); }
svg { display: block; user-select: none; }
svg text { fill: var(--soft); font-size: 12px; }
#time svg, #overview svg { touch-action: pan-y; cursor: grab; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin-bottom: 6px; font-size: 13px; }
.legend i { display: inline-block; width: 14px; height: 4px; margin-right: 6px; vertical-align: middle; }
.legend i.area { height: 11px; }
.readout { min-height: 1.5em; margin: 4px 0; font-size: 13px; font-variant-numeric: tabular-nums; }
#controls { display: flex; flex-wrap: wrap; gap: 6px; margin-bottom: 10px; }
button, select { min-width: 36px; min-height: 36px; padding: 0 10px; border: 1px solid var(--rule); border-radius: 7px;
  background: var(--page); color: inherit; font: inherit; font-size: 14px; cursor: pointer; }
select { margin-left: auto; max-width: 100%; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 12px; border-bottom: 1px solid var(--rule); text-align: right; }
th { color: var(--soft); font-size: 13px; font-weight: 600; }
th:first-child, td:first-child { padding-left: 0; text-align: left; }
#methods td, #methods th, #members td + td { white-space: nowrap; }
.bar { display: inline-block; height: 9px; margin-left: 8px; background: var(--c0); }
#members td:last-child { padding: 0; width: 22%; text-align: left; }
@media (max-width: 760px) {
  main { grid-template-columns: minmax(0, 1fr); padding: 16px 8px; gap: 12px; }
  section { padding: 12px; }
  #verdict { margin: -2px 0; font-size: 18px; }
  #time .readout { min-height: 3em; }
  #controls { gap: 4px; }
  button { flex: auto; min-width: 32px; padding: 0 4px; }
  th, td { padding-left: 8px; }
  select { flex: 100%; }
}
)css";

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
