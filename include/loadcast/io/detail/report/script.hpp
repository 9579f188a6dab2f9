#pragma once

#include <loadcast/core/config.hpp>

// The report draws its charts at the width that they get. Names come from the page's tables, and only ever as text.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Axes and marks.
inline constexpr const char* report_charts = R"js(
'use strict';
const byId = id => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const known = Number.isFinite;
const short = value => known(value) ? String(+value.toPrecision(4)) : 'none';

function add(parent, tag, attributes = {}, text = '') {
  const drawn = tag == 'svg' || parent instanceof SVGElement;
  const node = drawn ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function extent(lists, from = 0, to = Infinity) {
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (let at = from; at < Math.min(to, list.length); ++at) {
      if (known(list[at])) [low, high] = [Math.min(low, list[at]), Math.max(high, list[at])];
    }
  }
  if (low > high) return [0, 1];
  const margin = (high - low) / 25 || Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

// The extent without the few outliers that would squash the rest.
function bulk(values) {
  const sorted = Float64Array.from(values).filter(known).sort(), cut = Math.floor(sorted.length / 200);
  const low = sorted[cut], high = sorted.at(-1 - cut), room = (high - low) / 2 || Infinity;
  return extent([sorted.filter(value => value >= low - room && value <= high + room)]);
}

function ticks([low, high], count, suffix = '') {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const gap = power * [1, 2, 5, 10].find(factor => power * factor * count >= (high - low) * 0.999);
  const marks = [];
  for (let at = Math.ceil(low / gap); at * gap <= high + gap / 1e6 && marks.length < 30; ++at) {
    marks.push([at * gap, +(at * gap).toPrecision(10) + suffix]);
  }
  return marks;
}

// Clears a chart's box and draws its legend and axes. Each key is [name, colour, opacity of an area].
function frame(id, {x, y, xTicks, yTicks, xLabel, yLabel, height = 270, keys = [], left}) {
  const box = byId(id), width = box.clientWidth;
  box.replaceChildren();
  const legend = keys.length ? add(box, 'div', {class: 'legend'}) : null;
  for (const [name, colour, opacity] of keys) {
    const key = add(legend, 'span');
    add(key, 'i', {class: opacity ? 'area' : '', style: `background:${colour};opacity:${opacity || 1}`});
    key.append(name);
  }
  const svg = add(box, 'svg', {width, height, role: 'img', 'aria-label': box.parentNode.firstChild.textContent});
  yTicks ??= ticks(y, height / 45);
  left ??= 12 + 7 * Math.max(...yTicks.map(([, label]) => label.length));
  const right = width - 6, top = yLabel ? 28 : 2, bottom = height - (xLabel ? 40 : 22);
  const toX = value => left + (value - x[0]) / (x[1] - x[0]) * (right - left);
  const toY = value => bottom - (value - y[0]) / (y[1] - y[0]) * (bottom - top);
  const rule = (x1, y1, x2, y2) => add(svg, 'line', {x1, y1, x2, y2, stroke: 'var(--rule)'});
  for (const [value, label] of yTicks) {
    rule(left, toY(value), right, toY(value));
    add(svg, 'text', {x: left - 6, y: toY(value) + 4, 'text-anchor': 'end'}, label);
  }
  for (const [value, label] of (xTicks ?? (count => ticks(x, count)))((right - left) / 70)) {
    const half = 3.5 * label.length;
    rule(toX(value), top, toX(value), bottom + 4);
    add(svg, 'text', {x: clamp(toX(value), half, width - half), y: bottom + 17, 'text-anchor': 'middle'}, label);
  }
  if (yLabel) add(svg, 'text', {x: 0, y: 13}, yLabel);
  if (xLabel) add(svg, 'text', {x: (left + right) / 2, y: height - 4, 'text-anchor': 'middle'}, xLabel);
  const spot = ([a, b]) => toX(a).toFixed(1) + ' ' + toY(b).toFixed(1);
  const runs = points => points.reduce((all, point) => {
    if (point.every(known)) all.at(-1).push(point); else if (all.at(-1).length) all.push([]);
    return all;
  }, [[]]).filter(run => run.length);
  const dot = 'm-1.2 0a1.2 1.2 0 1 0 2.4 0a1.2 1.2 0 1 0-2.4 0';
  const bar = ([a, low, high]) => `${spot([a, low])}m-3 0h6V${toY(high).toFixed(1)}h-6`;
  return {
    box, svg, left, right, top, bottom, toX, toY,
    // A point without neighbours becomes a dot in a line, and a bar in an area.
    line: (points, stroke, size = 2, more = {}) => add(svg, 'path', {
      d: runs(points).map(run => 'M' + run.map(spot).join('L') + (run.length > 1 ? '' : dot)).join(''), fill: 'none',
      stroke, 'stroke-width': points.length == 1 ? 8 : size, 'stroke-linejoin': 'round', 'stroke-linecap': 'round', ...more}),
    area: (points, fill, opacity) => add(svg, 'path', {fill, opacity, d: runs(points).map(run => 'M' + (run.length > 1 ?
      [...run.map(([a, , b]) => [a, b]), ...run.reverse()].map(spot).join('L') : bar(run[0])) + 'Z').join('')}),
  };
}
)js";

/// The charts themselves.
inline constexpr const char* report_script = R"js(
const data = JSON.parse(byId('data').textContent), page = document.querySelector('main').dataset;
const firstCells = id => [...document.querySelectorAll(`#${id} td:first-child`)].map(cell => cell.textContent);
const names = firstCells('methods'), best = +page.best, day = 86400, spacing = data.step * data.perPoint;
const colour = index => `var(--c${index % 12})`, ink = 'var(--ink)', soft = 'var(--soft)';
const methodColour = index => colour(index == best ? 0 : index + (index < best));
const inUnit = label => label + (page.unit ? ', ' + page.unit : ', in the unit of the data');

function unpack([low, unit, text]) {
  const bits = at => text[at] == '!' ? 29 : text.charCodeAt(at) - 63;
  return Float64Array.from({length: text.length / 3}, (_, at) => {
    const code = bits(3 * at) << 12 | bits(3 * at + 1) << 6 | bits(3 * at + 2);
    return code == 262143 ? NaN : low + code * unit;
  });
}
const actual = unpack(data.actual), count = actual.length;
const views = data.views.map(view => ({forecasts: view.forecasts.map(unpack), band: view.band.map(unpack)}));
let view = views[0], first = 0, length = count, plot, strip;

// Local times are seconds since 1970 on the site's clock, so they are shown as if in UTC.
const latest = (column, value) => data.clock.filter(pair => pair[column] <= value).at(-1) ?? data.clock[0];
const timeAt = point => { const [at, time] = latest(0, point); return time + (point - at) * spacing; };
const pointAt = local => { const [at, time] = latest(1, local); return at + (local - time) / spacing; };
function show(time, part) {
  const [weekday, date, month, year, clock] = new Date(time * 1000).toUTCString().split(/,? /);
  return {clock: clock.slice(0, 5), day: `${weekday} ${+date}`, date: `${+date} ${month}`, month: `${month} ${year}`,
          year, all: `${weekday} ${+date} ${month} ${year} ${clock.slice(0, 5)}`}[part];
}

const timeTicks = (from, to) => most => {
  const begin = timeAt(from), end = timeAt(to), marks = [];
  const gap = [1 / 96, 1 / 24, 1 / 8, 1 / 4, 1 / 2, 1, 2, 7, 14].find(days => days * day * most >= end - begin) * day;
  const months = [1, 2, 3, 6, 12, 24, 60, 240].find(each => each * 30 * day * most >= end - begin) ?? 600;
  const year = new Date(begin * 1000).getUTCFullYear(), monday = 4 * day;
  for (let at = 0, time = -Infinity; time <= end; ++at) {
    time = gap ? (Math.floor((begin - monday) / gap) + at) * gap + monday : Date.UTC(year, at * months) / 1000;
    const part = !gap ? (months < 12 ? 'month' : 'year') : time % day ? 'clock' : gap <= day ? 'day' : 'date';
    if (time >= begin && time <= end) marks.push([pointAt(time), show(time, part)]);
  }
  return marks;
};

// Where points outnumber pixels, each pixel keeps the lowest of one list and the highest of another.
function envelope(lows, highs, from, to, pixels) {
  const size = Math.max(1, Math.floor((to - from) / pixels)), points = [];
  for (let at = from; at < to; at += size) {
    const part = list => list.subarray(at, Math.min(at + size, to)).filter(known);
    points.push([at, Math.min(...part(lows)), Math.max(...part(highs))]);
  }
  return points;
}
const curve = (list, from, to, pixels) => envelope(list, list, from, to, pixels).flatMap(
    ([at, low, high]) => low == high ? [[at, low]] : [[at, low], [at, high]]);

function drawTime() {
  const from = Math.round(first), to = Math.min(count, from + Math.round(length)), pixels = byId('time').clientWidth;
  const keys = [['actual', ink], ...names.map((name, index) => [name, methodColour(index)])];
  if (view.band.length) keys.push([byId('band').textContent, colour(0), 0.22]);
  plot = frame('time', {
    x: [from, Math.max(to - 1, from + 1)], y: extent([actual, ...view.forecasts, ...view.band], from, to), keys,
    xTicks: timeTicks(from, to - 1), yLabel: inUnit('Load'), height: pixels < 600 ? 260 : 350});
  const thin = to - from > pixels ? 0.6 : 1;
  if (view.band.length) plot.area(envelope(...view.band, from, to, pixels), colour(0), 0.22);
  view.forecasts.forEach((list, index) => {
    if (index != best) plot.line(curve(list, from, to, pixels), methodColour(index), thin, {opacity: 0.8});
  });
  plot.line(curve(actual, from, to, pixels), ink, 1.2 * thin);
  plot.line(curve(view.forecasts[best], from, to, pixels), colour(0), 1.7 * thin);
  plot.cursor = add(plot.svg, 'line', {y1: plot.top, y2: plot.bottom, stroke: 'none'});
  plot.readout = add(plot.box, 'div', {class: 'readout'}, `${show(timeAt(from), 'all')} to ${show(timeAt(to), 'all')}` +
                     (data.perPoint > 1 ? `, as means of ${data.perPoint} steps` : ''));
  strip.window.setAttribute('x', strip.toX(from));
  strip.window.setAttribute('width', Math.max(3, strip.toX(to) - strip.toX(from)));
}

function drawOverview() {
  strip = frame('overview', {x: [0, count], y: bulk(actual), xTicks: timeTicks(0, count - 1), yTicks: [],
                             height: 66, left: 2});
  strip.line(curve(actual, 0, count, strip.right / 2), soft, 0.6);
  strip.window = add(strip.svg, 'rect', {y: 1, height: strip.bottom, fill: colour(0), 'fill-opacity': 0.2,
                                         stroke: colour(0), rx: 2});
}

function centre(point, points = length) {
  length = clamp(points, Math.min(8, count), count);
  first = clamp(point - length / 2, 0, count - length);
  drawTime();
}
const move = (share, zoom = 1) => centre(first + length * (0.5 + share), length * zoom);
const shareAt = (chart, event) =>
    (event.clientX - chart.svg.getBoundingClientRect().left - chart.left) / (chart.right - chart.left);

function pointAtValues(event) {
  const at = clamp(Math.round(first) + Math.round(shareAt(plot, event) * (Math.round(length) - 1)), 0, count - 1);
  const values = names.map((name, index) => `${name} ${short(view.forecasts[index][at])}`);
  if (view.band.length) values.push(`band ${view.band.map(edge => short(edge[at])).join(' to ')}`);
  plot.readout.textContent = [`${show(timeAt(at), 'all')}: actual ${short(actual[at])}`, ...values].join(', ');
  for (const [name, value] of [['x1', plot.toX(at)], ['x2', plot.toX(at)], ['stroke', soft]]) {
    plot.cursor.setAttribute(name, value);
  }
}

function onDrag(id, begin, hover = () => {}) {
  const box = byId(id);
  let drag = null;
  box.style.touchAction = 'pan-y';
  box.onpointerdown = event => { box.setPointerCapture(event.pointerId); drag = begin(event); drag(event); hover(event); };
  box.onpointermove = event => drag ? drag(event) : hover(event);
  box.onpointerup = box.onpointercancel = () => { drag = null; };
}

function addControls() {
  const button = (text, label, action) => { add(byId('controls'), 'button', {title: label, 'aria-label': label}, text).onclick = action; };
  button('\u2039', 'Earlier', () => move(-0.75));
  button('\u203a', 'Later', () => move(0.75));
  button('+', 'Zoom in', () => move(0, 0.5));
  button('\u2212', 'Zoom out', () => move(0, 2));
  for (const [text, days] of [['Day', 1], ['Week', 7], ['Month', 30], ['All', 1e6]]) {
    button(text, text, () => centre(first + length / 2, days * day / spacing));
  }
  if (data.stride < data.steps) {
    const select = add(byId('controls'), 'select', {'aria-label': 'Which forecasts to show'});
    const [unit, seconds] = leadUnit(), lead = steps => +(steps * data.step / seconds).toFixed(2);
    add(select, 'option', {}, `Made ${lead(data.steps - data.stride)} to ${lead(data.steps)} ${unit} ahead`);
    add(select, 'option', {}, `Made 0 to ${lead(data.stride)} ${unit} ahead`);
    select.onchange = () => { view = views[select.selectedIndex]; drawTime(); drawScatter(); };
  }
  onDrag('time', down => {
    const grabbed = first + length / 2;
    return event => centre(grabbed + (down.clientX - event.clientX) / (plot.right - plot.left) * length);
  }, pointAtValues);
  onDrag('overview', () => event => centre(shareAt(strip, event) * count));
  byId('time').addEventListener('wheel', event => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const zoom = Math.exp(clamp(event.deltaY / 100, -0.4, 0.4));
    move((shareAt(plot, event) - 0.5) * (1 - zoom), zoom);
  }, {passive: false});
  for (const link of document.querySelectorAll('[data-at]')) {
    link.onclick = () => centre(pointAt(+link.dataset.at), Math.max(3 * day / spacing, 21));
  }
}

const leadUnit = () => data.steps * data.step > 3 * day ? ['days', day] : ['hours', 3600];
function leadFrame(id, options) {
  const [unit, seconds] = leadUnit(), lead = at => Math.min((at + 1) * data.perLead, data.steps) * data.step / seconds;
  const end = lead(Infinity), quarters = () => [0, 1, 2, 3, 4].map(at => [at * end / 4, String(at * end / 4)]);
  const chart = frame(id, {x: [0, end], xTicks: end % 12 ? null : quarters, xLabel: 'Lead, ' + unit, ...options});
  return (list, ...style) => chart.line(list.map((value, at) => [lead(at), value]), ...style);
}

function drawLeads() {
  const keys = names.map((name, index) => [name, methodColour(index)]);
  const line = leadFrame('lead', {y: [0, extent([...data.mae, data.naive])[1]], yLabel: inUnit('Mean absolute error'),
                                  keys: [...keys, ['last week\u2019s load', soft]]});
  for (const index of [...names.keys(), best]) line(data.mae[index], methodColour(index));
  line(data.naive, soft, 1.5, {'stroke-dasharray': '4 5'});
  if (!data.coverage) return;
  const share = leadFrame('coverage', {y: [0, 1], yTicks: [0, 20, 40, 60, 80, 100].map(at => [at / 100, at + ' %']),
                                       yLabel: 'Loads inside the band', keys: [keys[best], ['promised', soft]]});
  share(data.coverage.map(() => data.promised), soft, 1.5, {'stroke-dasharray': '4 5'});
  share(data.coverage, colour(0));
}

function drawWeek() {
  const days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'], hours = Math.max(1, data.step / 3600);
  const errors = data.week.filter(known), low = Math.min(...errors), high = Math.max(...errors);
  const opacity = error => 0.08 + 0.92 * (high > low ? (error - low) / (high - low) : 0);
  const chart = frame('week', {
    x: [0, 24], y: [7, 0], yTicks: days.map((name, at) => [at + 0.5, name]), xLabel: 'Hour of the day',
    xTicks: () => [0, 6, 12, 18, 24].map(at => [at, String(at)]), yLabel: inUnit('Mean absolute error'),
    keys: [low, (low + high) / 2, high].map(error => [short(+error.toPrecision(3)), colour(1), opacity(error)])});
  chart.svg.querySelectorAll('line').forEach(line => line.remove());
  data.week.forEach((error, at) => {
    const weekday = Math.floor(at / 24), hour = at % 24, x = chart.toX(hour), y = chart.toY(weekday);
    if (!known(error)) return;
    const cell = add(chart.svg, 'rect', {x, y, width: chart.toX(Math.min(24, hour + hours)) - x - 1, rx: 2,
                                         height: chart.toY(weekday + 1) - y - 1, fill: colour(1), opacity: opacity(error)});
    add(cell, 'title', {}, `${days[weekday]} ${hour}:00: ${short(error)} ${page.unit}`);
  });
}

function drawScatter() {
  const points = [], forecast = view.forecasts[best], samples = Math.min(count, 3000);
  for (let sample = 0; sample < samples; ++sample) {
    const at = Math.floor((sample + (samples < count ? sample * 0.618034 % 1 : 0.5)) * count / samples);
    if (known(forecast[at] + actual[at])) points.push([forecast[at], actual[at]]);
  }
  const range = bulk(points.flat());
  const chart = frame('scatter', {x: range, y: range, xLabel: inUnit('Forecast'), yLabel: inUnit('Actual'), height: 294});
  for (const point of points) {
    const [x, y] = point.map(value => clamp(value, ...range));
    const dot = {r: 2, fill: colour(0), opacity: samples > 500 ? 0.25 : 0.7}, ring = {r: 3.5, fill: 'none', stroke: colour(1)};
    add(chart.svg, 'circle', {cx: chart.toX(x), cy: chart.toY(y), ...(x == point[0] && y == point[1] ? dot : ring)});
  }
  chart.line(range.map(value => [value, value]), ink, 1);
}

function drawWeights() {
  if (!data.weights.length) return;
  if (!data.weights.some(list => list.some(weight => weight))) {
    byId('weights').textContent = 'This method does not weigh its members.';
    return;
  }
  const stretches = data.weights[0].length, floor = Array(stretches).fill(0);
  const totals = floor.map((_, at) => data.weights.reduce((sum, list) => sum + Math.max(list[at], 0), 0));
  const y = [0, Math.max(1.001, ...totals)];
  const chart = frame('weights', {
    x: [0, count], y, xTicks: timeTicks(0, count - 1), yLabel: 'Weight',
    keys: firstCells('members').map((name, index) => [name, colour(index), 0.8])});
  data.weights.forEach((list, index) => {
    const points = list.map((weight, at) => [(at + 0.5) * count / stretches, floor[at], floor[at] += Math.max(weight, 0)]);
    chart.area([[0, ...points[0].slice(1)], ...points, [count, ...points.at(-1).slice(1)]], colour(index), 0.8);
  });
}

function drawTotals() {
  for (const box of document.querySelectorAll('[data-days]')) {
    const days = JSON.parse(box.dataset.days).map(([at, ...values]) => [at / data.perPoint, ...values.map(value => value ?? NaN)]);
    const keys = [['actual', ink], ['expected', colour(0)]];
    if (view.band.length) keys.push([byId('band').textContent, colour(0), 0.22]);
    // A lone spike must not squash the rest, so it becomes a ring at the edge.
    const [least, most] = extent(days.map(each => each.slice(2))), room = (most - least) / 2;
    const y = extent(days.map(each => each.slice(1).map(value => clamp(value, least - room, most + room))));
    const chart = frame(box.id, {x: [0, count], y, keys, xTicks: timeTicks(0, count - 1), yLabel: box.dataset.label});
    chart.area(days.map(([at, , , low, high]) => [at, low, high]), colour(0), 0.22);
    chart.line(days.map(([at, , mean]) => [at, mean]), colour(0), 1.2);
    for (const [at, load, mean] of days.filter(each => known(each[1]))) {
      const shown = clamp(load, ...y), dot = {r: days.length > 200 ? 1.3 : 2, fill: ink}, ring = {r: 3.5, fill: 'none', stroke: ink};
      const mark = add(chart.svg, 'circle', {cx: chart.toX(at), cy: chart.toY(shown), ...(shown == load ? dot : ring)});
      add(mark, 'title', {}, `${show(timeAt(at), 'all')}: actual ${short(load)}, expected ${short(mean)}`);
    }
  }
}

let drawnWidth = 0;
function draw() {
  if (drawnWidth == byId('time').clientWidth) return;
  drawnWidth = byId('time').clientWidth;
  for (const chart of [drawOverview, drawTime, drawLeads, drawWeek, drawScatter, drawTotals, drawWeights]) chart();
}
length = Math.min(count, Math.max(60, (innerWidth < 600 ? 2 : 7) * day / spacing));
first = count - length;
addControls();
draw();
new ResizeObserver(() => requestAnimationFrame(draw)).observe(byId('controls'));
)js";

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
