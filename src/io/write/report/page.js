"use strict";
// Names reach the page only through textContent and fillText, so they are never read as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const numbers = new Intl.NumberFormat("en", { maximumSignificantDigits: 9 });
const show = (value) => (value !== 0 && (value < 1e-4 || value >= 1e15) ? value.toPrecision(6) : numbers.format(value));
const counted = (count, noun) => `${show(count)} ${noun}${count === 1 ? "" : "s"}`;
const INK = "#1c2430", QUIET = "#566070", GRID = "#e6e9ee", BLUES = ["#0072b2", "#3d94c6"], ORANGE = "#e69f00";
const ROWS_A_PAGE = 200, MOST_MACHINES_DRAWN = 2000;

const movedFrom = new Map(data.prediction ? data.prediction.moves : []);
const estimated = new Set(data.estimates?.jobs);
const groupOf = (job) => data.groups?.[data.groupOf[job]] ?? "";
const jobsOn = data.machines.map(() => []);
const loads = data.busy.slice();
const starts = [];
const runningOrder = data.jobs.map((_, job) => job);
if (data.groups) runningOrder.sort((one, other) => data.groupOf[one] - data.groupOf[other]);
for (const job of runningOrder) {
  const machine = data.machineOf[job];
  jobsOn[machine].push(job);
  starts[job] = loads[machine];
  loads[machine] += data.times[job];
}

function describe() {
  const stops = { optimal: "", gap: "It stopped at the gap asked for.", completed: "The algorithm ran to its end.",
    time_limit: "It stopped at the time limit; more time may narrow the gap.",
    work_limit: "It stopped at the work limit.", interrupted: "It was interrupted." };
  const optimal = data.status === "optimal";
  byId("size").textContent = `${counted(data.jobs.length, "job")}${data.groups ? ` in ${counted(data.groups.length, "group")}` : ""}, ` +
    `${counted(data.machines.length, "machine")}, ` +
    `${counted(data.missing, "pair")} that cannot run. Solved by Loadstone (${data.algorithm}) in ${data.seconds.toFixed(3)} s.`;
  byId("makespan").textContent = show(data.makespan);
  byId("bound").textContent = show(data.bound);
  byId("gap").textContent = optimal ? (data.estimates ? "0%, as estimated" : "0%, optimal") : data.gap;
  const schedule = data.conditions ? `schedule that ${data.conditions}` : "schedule";
  byId("meaning").textContent = `${data.estimates ? "On the estimated times, the" : "The"} last machine finishes at ${show(data.makespan)}. ` + (optimal
    ? `It is proved that no ${schedule} finishes earlier.`
    : `It is proved that no ${schedule} finishes before ${show(data.bound)}, so the best possible one saves at most ` +
      `${show(Number((data.makespan - data.bound).toPrecision(4)))}, or ${data.gap}. ${stops[data.stopReason]}`);
  if (data.certified !== undefined) {
    byId("meaning").textContent = `${byId("meaning").textContent.trim()} A certificate that anyone can check shows a ` +
      `bound of ${show(data.certified)}. ${data.shortfall}`;
  }
  if (data.fault) byId("meaning").textContent = `The last machine finishes at ${show(data.makespan)}. ${data.fault}`;
  byId("busy-key").hidden = !data.busy.some((time) => time > 0);
  byId("group-heading").hidden = !data.groups;
  if (data.deadline) Object.assign(byId("deadline"), { hidden: false, textContent: `The deadline of ${data.deadline}` });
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
    (data.replan ? ` With no moves the makespan is ${show(data.replan.unmoved)}; the best found is ${show(data.replan.best)}, ` +
      `with ${counted(data.replan.bestMoves, "move")}.` : "") +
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

function stripes(pen) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  stroke(tile.getContext("2d"), [[0, 6], [6, 0]], "#fff9", 1.2);
  return pen.createPattern(tile, "repeat");
}

function drawGantt() {
  const canvas = byId("gantt");
  const drawn = Math.min(data.machines.length, MOST_MACHINES_DRAWN);
  const rowHeight = Math.max(1, Math.min(30, Math.floor(720 / drawn)));
  const labelEvery = Math.ceil((rowHeight > 3 ? 14 : 25) / rowHeight);
  const top = 6, bottom = top + drawn * rowHeight;
  const [pen, width] = prepare(canvas, bottom + 26);
  const label = (machine) => (data.machines[machine].length > 24 ? data.machines[machine].slice(0, 23) + "…" : data.machines[machine]);
  let left = 0;
  for (let machine = 0; machine < drawn; machine += labelEvery) left = Math.max(left, pen.measureText(label(machine)).width + 12);
  const span = data.makespan || 1, hatching = stripes(pen);
  const x = (time) => left + ((width - left - 36) * time) / span;
  for (const tick of ticks(0, span, Math.ceil(width / 150))) {
    stroke(pen, [[x(tick), top], [x(tick), bottom + 4]], GRID, 1);
    write(pen, show(tick), x(tick), bottom + 16, "center");
  }
  for (let machine = 0; machine < drawn; ++machine) {
    const y = top + machine * rowHeight, inset = rowHeight > 3 ? Math.max(1, rowHeight / 6) : 0;
    const fill = (colour, from, to, margin) => {
      pen.fillStyle = colour;
      pen.fillRect(from, y + margin, to - from, rowHeight - 2 * margin);
    };
    if (machine % labelEvery === 0) write(pen, label(machine), left - 8, y + rowHeight / 2, "right", INK);
    fill("#b8bec7", x(0), x(data.busy[machine]), inset);
    // Jobs narrower than a few pixels merge into the bar beneath them.
    fill(BLUES[0], x(data.busy[machine]), x(loads[machine]), inset);
    let shade = 1;
    jobsOn[machine].forEach((job, order) => {
      if (!data.groups || data.groupOf[job] !== data.groupOf[jobsOn[machine][order - 1]]) shade = 1 - shade;
      const from = x(starts[job]), to = x(starts[job] + data.times[job]), moved = movedFrom.has(job);
      if (moved || data.groups || to - from > 2) fill(moved ? ORANGE : BLUES[shade], from, to, moved ? inset / 3 : inset);
      if (estimated.has(job)) fill(hatching, from, to, inset);
      if (rowHeight > 3 && to - from > 5) fill("#fff", to - 0.75, to, inset / 3);
      if (rowHeight >= 20 && to - from > 16 && pen.measureText(data.jobs[job]).width < to - from - 8) {
        write(pen, data.jobs[job], (from + to) / 2, y + rowHeight / 2, "center", moved ? INK : "#fff");
      }
    });
  }
  stroke(pen, [[x(data.bound), 0], [x(data.bound), bottom + 4]], INK, 2, [5, 3]);
  if (drawn < data.machines.length) byId("gantt-note").textContent = `The first ${show(drawn)} machines are drawn.`;

  const tip = byId("tip");
  canvas.onmouseleave = () => (tip.hidden = true);
  canvas.onmousemove = (event) => {
    const machine = Math.floor((event.offsetY - top) / rowHeight);
    const time = ((event.offsetX - left) / (x(span) - left)) * span;
    tip.hidden = machine < 0 || machine >= drawn;
    if (tip.hidden) return;
    const job = jobsOn[machine].find((one) => starts[one] <= time && time < starts[one] + data.times[one]);
    const lines = [`${data.machines[machine]}: ${counted(jobsOn[machine].length, "job")}, done at ${show(loads[machine])}`];
    if (job !== undefined) {
      lines.unshift(data.jobs[job], `${show(starts[job])} to ${show(starts[job] + data.times[job])} (takes ${show(data.times[job])})`);
      if (estimated.has(job)) lines.push("this time is estimated");
      if (data.groups) lines.push(`group ${groupOf(job)}`);
      if (movedFrom.has(job)) lines.push(`moved from ${data.machines[movedFrom.get(job)]}`);
    }
    tip.textContent = lines.join("\n");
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
  const levels = ticks(low, high, 4);
  const left = Math.max(...levels.map((tick) => pen.measureText(show(tick)).width)) + 12;
  const first = Math.log10(Math.max(points[0][0], 1e-6)), last = Math.max(Math.log10(Math.max(data.seconds, 1e-6)), first + 0.01);
  const x = (seconds) => left + ((width - left - 36) * (Math.log10(Math.max(seconds, 1e-6)) - first)) / (last - first);
  const y = (value) => 8 + ((height - 34) * (high - value)) / (high - low);
  for (const tick of levels) {
    stroke(pen, [[left, y(tick)], [x(data.seconds), y(tick)]], GRID, 1);
    write(pen, show(tick), left - 8, y(tick), "right");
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
    .filter((job) => machineMatches[data.machineOf[job]] || `${data.jobs[job]}\n${groupOf(job)}`.toLowerCase().includes(sought));
  byId("rows").replaceChildren(...found.slice(0, rowsShown).map((job) => {
    const row = document.createElement("tr");
    const add = (textContent, className = "") => Object.assign(row.insertCell(), { textContent, className });
    add(data.jobs[job]);
    if (data.groups) add(groupOf(job), "name");
    add(data.machines[data.machineOf[job]]);
    for (const time of [starts[job], starts[job] + data.times[job], data.times[job]]) add(show(time), "number");
    if (data.estimates) add(estimated.has(job) ? "estimated" : "measured");
    if (movedFrom.size) add(movedFrom.has(job) ? data.machines[movedFrom.get(job)] : "");
    return row;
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
if (data.prediction) describePrediction();
draw();
fillTable();
