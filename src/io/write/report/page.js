"use strict";
// Names reach the page only through textContent and fillText, so they are never read as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const numbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 9 });
const show = (value) => (value !== 0 && (value < 1e-4 || value >= 1e15) ? value.toPrecision(6) : numbers.format(value));
const counted = (count, noun) => `${show(count)} ${noun}${count === 1 ? "" : "s"}`;
const INK = "#1c2430", QUIET = "#566070", GRID = "#e6e9ee", BLUES = ["#0072b2", "#3d94c6"], ORANGE = "#e69f00";
const RED = "#d55e00";
// For groups or setups. Each is dark enough for white text, and far from the orange of a moved job.
const HUES = ["#0072b2", "#00805e", "#a8487f", "#6552a8", "#7d6b1e", "#0b7f91", "#a6452f", "#4f7a28"], NO_HUE = "#5c6b7f";
const ROWS_A_PAGE = 200, MOST_MACHINES_DRAWN = 2000, MOST_GAUGES_DRAWN = 4, GAUGE_WIDTH = 68;

/** A time: "2 h 5 min" if its unit is known. */
function duration(time) {
  const seconds = Number((time * data.unit).toPrecision(9));
  if (!(seconds > 0) || seconds >= 1e9) return show(time);
  if (seconds < 60) return seconds < 1 ? `${show(seconds * 1000)} ms` : `${show(seconds)} s`;
  const ms = Math.round(seconds * 1000);
  return [[Math.floor(ms / 3_600_000), "h"], [Math.floor(ms / 60_000) % 60, "min"], [(ms % 60_000) / 1000, "s"]]
    .filter(([count]) => count > 0).map(([count, unit]) => `${show(count)} ${unit}`).join(" ");
}

function amount(value, isBytes) {
  const power = isBytes && value >= 1024 ? Math.min(Math.floor(Math.log2(value) / 10), 5) : 0;
  return power ? `${show(Number((value / 1024 ** power).toPrecision(4)))}${"KMGTP"[power - 1]}` : show(value);
}

// A share is null where there is no limit. Only a machine that is quite full shows 100%.
const shareOf = (gauge, machine) => (gauge.limit[machine] === null ? null : gauge.used[machine] / gauge.limit[machine] || 0);
const percent = (share) => `${share < 1 ? Math.min(Math.round(100 * share), 99) : 100}%`;
const reading = (gauge, machine) => amount(gauge.used[machine], gauge.isBytes) +
  (gauge.limit[machine] === null ? "" : ` of ${amount(gauge.limit[machine], gauge.isBytes)}`);
const clipped = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

const movedFrom = new Map(data.prediction ? data.prediction.moves : []);
const estimated = new Set(data.estimates?.jobs);
const groupOf = (job) => data.groups?.[data.groupOf[job]] ?? "";
const setupsOf = (job) => data.needs?.[job].map((setup) => data.setups[setup]).join("; ") ?? "";
const jobsOn = data.machines.map(() => []), setupsOn = data.machines.map(() => []);
const loads = data.busy.slice();
const starts = [];
const runningOrder = data.order ?? data.jobs.map((_, job) => job);
if (data.groups) runningOrder.sort((one, other) => data.groupOf[one] - data.groupOf[other]);
let nextRun = 0;
for (const job of runningOrder) {
  const machine = data.machineOf[job];
  for (; data.setupRuns?.[nextRun]?.[1] === job; ++nextRun) {
    const [setup, , time] = data.setupRuns[nextRun];
    setupsOn[machine].push({ setup, start: loads[machine], time });
    loads[machine] += time;
  }
  jobsOn[machine].push(job);
  starts[job] = loads[machine];
  loads[machine] += data.times[job];
}

// A job has the colour of its group, or else of the setup that the fewest jobs share with it.
const families = data.groups ?? data.setups;
const familyOf = (job) => (data.groups ? data.groupOf[job] : data.needs[job].at(-1));
const hue = (family) => (family === undefined ? NO_HUE : HUES[family % HUES.length]);

function tableRow(cells) {
  const row = document.createElement("tr");
  for (const [textContent, className = ""] of cells) Object.assign(row.insertCell(), { textContent, className });
  return row;
}

function describeColours() {
  const kind = data.groups ? "group" : "setup", legend = byId("colours");
  legend.hidden = false;
  if (families.length > HUES.length) {
    legend.textContent = `Colours are by ${kind}, and repeat. Point at a bar for its ${kind}.`;
    return;
  }
  const keys = [...families.entries()];
  if (!data.groups && data.needs.some((setups) => setups.length === 0)) keys.push([undefined, "no setup"]);
  legend.append(`By ${kind}:`);
  for (const [family, name] of keys) {
    const entry = document.createElement("span"), key = Object.assign(document.createElement("span"), { className: "key" });
    key.style.background = hue(family);
    entry.append(key, clipped(name, 32));
    legend.append(" ", entry);
  }
}

function describeGauges() {
  byId("fullness").hidden = false;
  byId("gauges").append(...data.gauges.map((gauge) => {
    const limited = [...data.machines.keys()].filter((machine) => gauge.limit[machine] !== null);
    const fullest = limited.reduce((one, other) => (shareOf(gauge, other) > shareOf(gauge, one) ? other : one));
    const mean = limited.reduce((sum, machine) => sum + shareOf(gauge, machine), 0) / limited.length;
    return tableRow([[gauge.name], [percent(mean), "number"], [percent(shareOf(gauge, fullest)), "number"],
      [`${data.machines[fullest]}: ${reading(gauge, fullest)}`, "name"]]);
  }));
}

function describe() {
  const stops = { optimal: "", gap: "It stopped at the gap asked for.", completed: "The algorithm ran to its end.",
    time_limit: "It stopped at the time limit; more time may narrow the gap.",
    work_limit: "It stopped at the work limit.", interrupted: "It was interrupted." };
  const optimal = data.status === "optimal";
  byId("size").textContent = `${counted(data.jobs.length, "job")}${data.groups ? ` in ${counted(data.groups.length, "group")}` : ""}, ` +
    `${counted(data.machines.length, "machine")}, ` +
    `${counted(data.missing, "pair")} that cannot run. Solved by Loadstone (${data.algorithm}) in ${data.seconds.toFixed(3)} s.`;
  byId("makespan").textContent = duration(data.makespan);
  byId("bound").textContent = duration(data.bound);
  byId("gap").textContent = optimal ? (data.estimates ? "0%, as estimated" : "0%, optimal") : data.gap;
  const schedule = data.conditions ? `schedule that ${data.conditions}` : "schedule";
  byId("meaning").textContent = `${data.estimates ? "On the estimated times, the" : "The"} last machine finishes at ${duration(data.makespan)}. ` + (optimal
    ? `It is proved that no ${schedule} finishes earlier.`
    : `It is proved that no ${schedule} finishes before ${duration(data.bound)}, so the best possible one saves at most ` +
      `${duration(Number((data.makespan - data.bound).toPrecision(4)))}, or ${data.gap}. ${stops[data.stopReason]}`);
  if (data.certified !== undefined) {
    byId("meaning").textContent = `${byId("meaning").textContent.trim()} A certificate that anyone can check shows a ` +
      `bound of ${duration(data.certified)}. ${data.shortfall}`;
  }
  if (data.fault) byId("meaning").textContent = `The last machine finishes at ${duration(data.makespan)}. ${data.fault}`;
  byId("busy-key").hidden = !data.busy.some((time) => time > 0);
  byId("group-heading").hidden = !data.groups;
  byId("setup-key").hidden = byId("setups-heading").hidden = !data.setups;
  byId("deadline").hidden = byId("deadline-key").hidden = !data.deadline;
  if (data.deadline) byId("deadline").textContent = `The deadline of ${duration(data.deadline.time)} ${data.deadline.note}`;
  if (data.ruleCost) Object.assign(byId("rule-cost"), { hidden: false, textContent: `Of the rules, ${data.ruleCost}` });
  if (data.estimates) {
    byId("estimates").textContent = `Estimated: ${show(estimated.size)} of the schedule's ${counted(data.jobs.length, "time")}. ` +
      `${data.estimates.caveat} ${data.estimates.fit}`;
    for (const id of ["estimates", "estimated-key", "source-heading"]) byId(id).hidden = false;
  }
}

function describePrediction() {
  const { given, kept, ignored } = data.prediction;
  byId("prediction").hidden = false;
  byId("prediction-text").textContent = `Of ${counted(given, "predicted job")}, ${show(kept)} stayed, ` +
    `${show(movedFrom.size)} moved and ${show(ignored)} could not be used.` +
    (data.replan ? ` With no moves ${data.replan.unmoved === null ? "the plan breaks a rule" : `the makespan is ${duration(data.replan.unmoved)}`}; ` +
      `the best found is ${duration(data.replan.best)}, with ${counted(data.replan.bestMoves, "move")}.` : "") +
    (movedFrom.size ? " The table lists the moved jobs first." : "");
  for (const id of ["moved-key", "moved-filter", "from-heading"]) byId(id).hidden = movedFrom.size === 0;
}

function prepare(canvas, height) {
  const scale = height > 4000 ? 1 : 2;
  const width = canvas.clientWidth || 900;
  canvas.width = width * scale;
  canvas.height = height * scale;
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return [pen, width];
}

function write(pen, text, x, y, align, colour = QUIET) {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

function stroke(pen, points, colour, width, dashes = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
}

function ticks(low, high, about) {
  const power = 10 ** Math.floor(Math.log10((high - low) / about));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= about * 1.01);
  return Array.from({ length: about + 2 }, (_, at) => (Math.ceil(low / step) + at) * step).filter((tick) => tick <= high);
}

/** Where the unit is known, at round minutes and hours. */
function timeTicks(low, high, about) {
  const least = ((high - low) * data.unit) / about;
  const seconds = least > 10 && [15, 30, 60, 120, 300, 600, 900, 1800].find((step) => step >= least);
  const unit = least > 1800 ? 3600 / data.unit : 1 / (data.unit || 1);
  if (!seconds) return ticks(low / unit, high / unit, about).map((tick) => tick * unit);
  const step = seconds / data.unit;
  return Array.from({ length: about + 2 }, (_, at) => (Math.ceil(low / step) + at) * step).filter((tick) => tick <= high);
}

/** Writes a name on a bar if it has room: whole, or its end, which is what tells tests and paths apart. */
function writeName(pen, name, from, to, y, colour) {
  const room = to - from - 8, fewestLetters = 8;
  if (room < 8) return;
  const fits = (text) => pen.measureText(text).width < room;
  let text = name;
  for (let kept = Math.min(name.length - 1, Math.floor(room / 5)); !fits(text); --kept) {
    if (kept < fewestLetters) return;
    text = `…${name.slice(-kept)}`;
  }
  write(pen, text, (from + to) / 2, y, "center", colour);
}

function stripes(pen) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  stroke(tile.getContext("2d"), [[0, 6], [6, 0]], "#fff9", 1.2);
  return pen.createPattern(tile, "repeat");
}

function tipLines(machine, time) {
  const during = (start, length) => `${duration(start)} to ${duration(start + length)} (takes ${duration(length)})`;
  const job = jobsOn[machine].find((one) => starts[one] <= time && time < starts[one] + data.times[one]);
  const run = setupsOn[machine].find((one) => one.start <= time && time < one.start + one.time);
  const lines = run ? [`setup ${data.setups[run.setup]}`, during(run.start, run.time)] : [];
  if (job !== undefined) {
    lines.push(data.jobs[job], during(starts[job], data.times[job]));
    if (estimated.has(job)) lines.push("this time is estimated");
    if (data.groups) lines.push(`group ${groupOf(job)}`);
    if (setupsOf(job)) lines.push(`needs ${setupsOf(job)}`);
    if (movedFrom.has(job)) lines.push(`moved from ${data.machines[movedFrom.get(job)]}`);
  }
  return [...lines, `${data.machines[machine]}: ${counted(jobsOn[machine].length, "job")}, done at ${duration(loads[machine])}`,
    ...data.gauges.map((gauge) => `${gauge.name}: ${reading(gauge, machine)}`)];
}

function drawGantt() {
  const canvas = byId("gantt");
  const drawn = Math.min(data.machines.length, MOST_MACHINES_DRAWN);
  const rowHeight = Math.max(1, Math.min(30, Math.floor(720 / drawn)));
  const labelEvery = Math.ceil((rowHeight > 3 ? 14 : 25) / rowHeight);
  const inset = rowHeight > 3 ? Math.max(1, rowHeight / 6) : 0, hasText = rowHeight >= 18;
  const gauges = data.gauges.slice(0, Math.min(MOST_GAUGES_DRAWN, Math.floor(canvas.clientWidth / (3 * GAUGE_WIDTH))));
  const top = gauges.length ? 20 : 6, bottom = top + drawn * rowHeight;
  const [pen, width] = prepare(canvas, bottom + 26);
  const label = (machine) => clipped(data.machines[machine], 24);
  let left = 0;
  for (let machine = 0; machine < drawn; machine += labelEvery) left = Math.max(left, pen.measureText(label(machine)).width + 12);
  const right = width - gauges.length * GAUGE_WIDTH - (gauges.length ? 16 : 36);
  const span = Math.max(data.makespan, data.deadline?.time ?? 0) || 1, hatching = stripes(pen);
  const x = (time) => left + ((right - left) * time) / span;
  for (const tick of timeTicks(0, span, Math.ceil(width / 150))) {
    stroke(pen, [[x(tick), top], [x(tick), bottom + 4]], GRID, 1);
    write(pen, duration(tick), x(tick), bottom + 16, "center");
  }
  const gaugeLeft = (at) => width - (gauges.length - at) * GAUGE_WIDTH + 8;
  gauges.forEach((gauge, at) => write(pen, clipped(gauge.name, 9), gaugeLeft(at), 10, "left"));
  for (let machine = 0; machine < drawn; ++machine) {
    const y = top + machine * rowHeight, middle = y + rowHeight / 2;
    const fill = (colour, from, to, margin = inset) => {
      pen.fillStyle = colour;
      pen.fillRect(from, y + margin, to - from, rowHeight - 2 * margin);
    };
    const finish = (name, from, to, ink) => {
      if (rowHeight > 3 && to - from > 5) fill("#fff", to - 0.75, to, inset / 3);
      if (hasText) writeName(pen, name, from, to, middle, ink);
    };
    if (machine % labelEvery === 0) write(pen, label(machine), left - 8, middle, "right", INK);
    fill("#b8bec7", x(0), x(data.busy[machine]));
    // Jobs narrower than a few pixels merge into the bar beneath them.
    fill(BLUES[0], x(data.busy[machine]), x(loads[machine]));
    jobsOn[machine].forEach((job, order) => {
      const from = x(starts[job]), to = x(starts[job] + data.times[job]), moved = movedFrom.has(job);
      if (moved) fill(ORANGE, from, to, inset / 3);
      else if (families) fill(hue(familyOf(job)), from, to);
      else if (to - from > 2) fill(BLUES[order % 2], from, to);
      if (estimated.has(job)) fill(hatching, from, to);
      finish(data.jobs[job], from, to, moved ? INK : "#fff");
    });
    for (const { setup, start, time } of setupsOn[machine]) {
      const from = x(start), to = x(start + time);
      fill("#fff", from, to);
      fill(`${data.groups ? NO_HUE : hue(setup)}40`, from, to);
      finish(data.setups[setup], from, to, INK);
    }
    gauges.forEach((gauge, at) => {
      const share = shareOf(gauge, machine), from = gaugeLeft(at), whole = GAUGE_WIDTH - 8;
      if (share === null) return;
      fill("#eef0f3", from, from + whole);
      fill("#a9b6c6", from, from + whole * share);
      if (hasText) write(pen, percent(share), from + whole - 4, middle, "right", INK);
    });
  }
  if (data.deadline) stroke(pen, [[x(data.deadline.time), top - 6], [x(data.deadline.time), bottom + 4]], RED, 2);
  stroke(pen, [[x(data.bound), top - 6], [x(data.bound), bottom + 4]], INK, 2, [5, 3]);
  if (drawn < data.machines.length) byId("gantt-note").textContent = `The first ${show(drawn)} machines are drawn.`;

  const tip = byId("tip");
  canvas.onmouseleave = () => (tip.hidden = true);
  canvas.onmousemove = (event) => {
    const machine = Math.floor((event.offsetY - top) / rowHeight);
    tip.hidden = machine < 0 || machine >= drawn;
    if (tip.hidden) return;
    tip.textContent = tipLines(machine, ((event.offsetX - left) / (right - left)) * span).join("\n");
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${event.clientY + 14}px`;
  };
}

function drawProgress() {
  const height = 200;
  const [pen, width] = prepare(byId("progress"), height);
  const points = [...data.history, [data.seconds, data.makespan, data.bound]];
  // The very first bound is often far off, and would flatten the rest, so the axis starts from the second.
  const lowest = points[1]?.[2] ?? data.bound;
  const margin = Math.max((points[0][1] - lowest) * 0.08, data.makespan * 1e-4) || 1;
  const high = points[0][1] + margin, low = Math.max(0, lowest - margin);
  const levels = timeTicks(low, high, 4);
  const left = Math.max(...levels.map((tick) => pen.measureText(duration(tick)).width)) + 12;
  const first = Math.log10(Math.max(points[0][0], 1e-6)), last = Math.max(Math.log10(Math.max(data.seconds, 1e-6)), first + 0.01);
  const x = (seconds) => left + ((width - left - 36) * (Math.log10(Math.max(seconds, 1e-6)) - first)) / (last - first);
  const y = (value) => 8 + ((height - 34) * (high - value)) / (high - low);
  for (const tick of levels) {
    stroke(pen, [[left, y(tick)], [x(data.seconds), y(tick)]], GRID, 1);
    write(pen, duration(tick), left - 8, y(tick), "right");
  }
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const seconds = 10 ** (first + share * (last - first));
    write(pen, seconds < 1 ? `${show(Number((seconds * 1000).toPrecision(3)))} ms` : `${seconds.toPrecision(3)} s`, x(seconds), height - 10, "center");
  }
  pen.beginPath();
  pen.rect(0, 0, width, y(low) + 1);
  pen.clip();
  const steps = (column) => points.flatMap((point, at) => [[x(point[0]), y(points[Math.max(at - 1, 0)][column])], [x(point[0]), y(point[column])]]);
  stroke(pen, steps(1), BLUES[0], 2);
  stroke(pen, steps(2), INK, 2, [5, 3]);
}

const tableOrder = [...movedFrom.keys(), ...data.jobs.map((_, job) => job).filter((job) => !movedFrom.has(job))];
let rowsShown = ROWS_A_PAGE;

function fillTable() {
  const sought = byId("search").value.trim().toLowerCase();
  const machineMatches = data.machines.map((name) => name.toLowerCase().includes(sought));
  const found = (byId("only-moved").checked ? tableOrder.slice(0, movedFrom.size) : tableOrder)
    .filter((job) => machineMatches[data.machineOf[job]] || `${data.jobs[job]}\n${groupOf(job)}\n${setupsOf(job)}`.toLowerCase().includes(sought));
  byId("rows").replaceChildren(...found.slice(0, rowsShown).map((job) => {
    const cells = [[data.jobs[job]]];
    if (data.groups) cells.push([groupOf(job), "name"]);
    if (data.setups) cells.push([setupsOf(job), "name"]);
    cells.push([data.machines[data.machineOf[job]]]);
    for (const time of [starts[job], starts[job] + data.times[job], data.times[job]]) cells.push([duration(time), "number"]);
    if (data.estimates) cells.push([estimated.has(job) ? "estimated" : "measured"]);
    if (movedFrom.size) cells.push([movedFrom.has(job) ? data.machines[movedFrom.get(job)] : ""]);
    return tableRow(cells);
  }));
  byId("count").textContent = `Showing ${show(Math.min(rowsShown, found.length))} of ${counted(found.length, "job")}.`;
  byId("more").hidden = found.length <= rowsShown;
}

function draw() {
  drawGantt();
  drawProgress();
}

byId("search").oninput = byId("only-moved").onchange = () => {
  rowsShown = ROWS_A_PAGE;
  fillTable();
};
byId("more").onclick = () => {
  rowsShown *= 3;
  fillTable();
};
addEventListener("resize", draw);
describe();
if (families) describeColours();
if (data.gauges.length) describeGauges();
if (data.prediction) describePrediction();
draw();
fillTable();
