// Uses the demonstration's report as a reader would, and leaves the outcome on the body.
function run(frame) {
  const view = frame.contentWindow, page = view.document, failures = [];
  const all = selector => [...page.querySelectorAll(selector)];
  const expect = (holds, what) => holds || failures.push(what);
  const press = title => page.querySelector(`button[title="${title}"]`).click();
  const readout = () => page.querySelector('.readout').textContent;
  const period = () => readout().split(' to ').map(time => Date.parse(time + ' UTC') / 86400e3);
  const days = () => period()[1] - period()[0];
  try {
    expect(page.getElementById('verdict').textContent.match(/\.( |$)/g).length == 2, 'the verdict has two sentences');
    for (const id of ['time', 'overview', 'lead', 'week', 'scatter', 'coverage', 'energy', 'peak', 'weights']) {
      const marks = all(`#${id} :is(path, rect, circle)`);
      expect(marks.some(mark => mark.getBBox().width > 3), `${id} is drawn`);
      expect(all(`#${id} text`).length >= 2, `${id} has axes`);
      expect(!/NaN|undefined|Infinity/.test(page.getElementById(id).innerHTML), `${id} has numbers alone`);
    }
    for (const id of ['time', 'lead', 'week', 'scatter', 'energy', 'peak']) {
      expect(page.getElementById(id).textContent.includes(', kW'), `${id} names its unit`);
    }
    for (const id of ['methods', 'members', 'worst', 'faults']) expect(all(`#${id} td`).length, `${id} has rows`);
    expect(page.documentElement.scrollWidth <= frame.clientWidth, 'the page fits its screen');
    expect(all('button, #members, #worst, #faults').every(
        part => (part.closest('.scroll') ?? part).scrollWidth <= (part.closest('.scroll') ?? part).clientWidth + 1),
        'buttons and small tables are not cut off');
    expect(!all('[src], link, [href]:not([href^="#"])').length, 'the page needs no other file');

    press('Week');
    const [begin] = period();
    expect(days() == 7, 'a week is seven days');
    press('Earlier');
    expect(period()[0] < begin - 5, 'the chart moves');
    press('Zoom in');
    expect(days() == 3.5, 'the chart zooms');
    const before = page.getElementById('time').innerHTML, select = page.querySelector('select');
    select.selectedIndex = 1;
    select.onchange();
    expect(page.getElementById('time').innerHTML != before, 'the lead can be chosen');
    select.selectedIndex = 0;
    select.onchange();

    // The synthetic meter's spike of 260 kW comes at 11:30 UTC, in summer time.
    all('#faults tr').find(row => row.textContent.startsWith('spike')).querySelector('a').onclick();
    press('Zoom in');
    press('Zoom in');
    const chart = page.getElementById('time'), box = chart.getBoundingClientRect(), seen = new Set();
    for (let x = box.left; x < box.right; ++x) {
      chart.dispatchEvent(new view.PointerEvent('pointermove', {clientX: x}));
      seen.add(readout().split(',')[0]);
    }
    expect(seen.has('Fri 19 Apr 2024 13:30: actual 260'), 'a value stands at its local time');

    const worst = page.querySelector('#worst a');
    worst.onclick();
    expect(Math.abs((period()[0] + period()[1]) / 2 - worst.dataset.at / 86400) < 1.5, 'a worst day can be seen');
    press(frame.clientWidth < 600 ? 'Day' : 'Week');
  } catch (error) {
    failures.push(String(error));
  }
  failures.push(...view.errors);
  document.body.dataset.outcome = failures.length ? 'FAILED: ' + failures.join('; ') : 'passed';
}
