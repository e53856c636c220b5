"use strict";
const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);
const frames = trace.frames;
const last = frames.length - 1;
const ROW = 28;
const CHARACTER = 7.9;
const MOST_NODES = 30;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const clip = (text, length) => (text.length > length ? text.slice(0, length - 1) + "…" : text);

// A curve from `from` to `to`, drawn towards `bend`, with its head at `to`.
function arrow(parent, from, bend, to) {
  const group = add(parent, "g", { class: "arrow" });
  add(group, "path", { d: `M${from}Q${bend} ${to}` });
  const degrees = (Math.atan2(to[1] - bend[1], to[0] - bend[0]) * 180) / Math.PI;
  add(group, "path", { class: "head", d: "M0,0L-8,-3V3Z", transform: `translate(${to}) rotate(${degrees})` });
  return group;
}

function listMessages() {
  const messages = new Map();
  frames.forEach((frame, number) => {
    const receipt = frame.took || frame.lost;
    const earlier = receipt && messages.get(`${receipt.sent_at}.${receipt.index}`);
    if (earlier) Object.assign(earlier, { takenAt: number, isLost: Boolean(frame.lost) });
    (frame.sent || []).forEach((sent, index) =>
      messages.set(`${number}.${index}`, { ...sent, from: frame.process, sentAt: number }));
  });
  return [...messages.values()];
}

const LONGEST_ARROW = 24;
const messages = listMessages();
const involved = new Set([...frames.map((frame) => frame.process), ...messages.map((message) => message.to)]);
const everyone = frames[last].view.processes.map((process) => process.name);
const lanes = everyone.filter((name) => everyone.length <= 8 || involved.has(name));
let rows = [];
let current = last;

function drawChart() {
  const chart = byId("chart");
  const room = byId("scroller").clientWidth;
  const captions = frames.map((frame, number) => clip(number ? `${number}. ${frame.step}` : "start", room < 480 ? 17 : 30));
  const left = 12 + CHARACTER * captions.reduce((most, caption) => Math.max(most, caption.length), 0);
  const gap = Math.max(64, (room - left) / lanes.length);
  const width = Math.floor(left + gap * lanes.length);
  const x = (name) => left + gap * (lanes.indexOf(name) + 0.5);
  const y = (number) => ROW * (number + 0.5);
  for (const [svg, height] of [[chart, ROW * (last + 2)], [byId("lanes"), ROW]]) {
    svg.replaceChildren();
    svg.setAttribute("width", width);
    svg.setAttribute("height", height);
  }
  for (const name of lanes) {
    add(byId("lanes"), "text", { x: x(name), y: 19 }, clip(name, Math.floor(gap / CHARACTER)));
    add(chart, "line", { class: "lifeline", x1: x(name), x2: x(name), y1: 0, y2: ROW * (last + 2) });
  }
  rows = frames.map((frame, number) => {
    const row = add(chart, "g", { class: "row" });
    add(row, "title", {}, frame.step || "start");
    add(row, "rect", { y: ROW * number, width, height: ROW });
    add(row, "text", { x: 6, y: y(number) + 4 }, captions[number]);
    if (number) add(row, "circle", { cx: x(frame.process), cy: y(number), r: 4 });
    row.addEventListener("click", () => show(number));
    return row;
  });
  const labelsAt = new Map();
  for (const message of messages) {
    const from = [x(message.from), y(message.sentAt)];
    // Long arrows would cover each other, so a slow message gets a short one, and says where it is taken.
    const end = message.takenAt || last + 1;
    const isSlow = end - message.sentAt > LONGEST_ARROW;
    const to = [x(message.to), y(isSlow ? message.sentAt + 0.5 : end)];
    const bend = [(from[0] + to[0]) / 2 + (from[0] === to[0] ? gap / 2 : 0), from[1]];
    message.element = arrow(chart, from, bend, to);
    message.element.classList.add(message.isLost ? "lost" : message.takenAt && !isSlow ? "taken" : "open");
    add(message.element, "title", {}, message.message);
    // A label stays on its sender's row, below any earlier label there.
    const place = { class: "label", x: bend[0], y: from[1] - 5 };
    const label = message.message.length < gap / 7 ? message.message : clip(message.message.split("(")[0], 12);
    place.y += 12 * (labelsAt.get(message.sentAt) || 0);
    labelsAt.set(message.sentAt, (labelsAt.get(message.sentAt) || 0) + 1);
    add(message.element, "text", place, isSlow && message.takenAt ? `${label} ↓${end}` : label);
  }
}

// Each node keeps one place on a circle, in every step and in both graphs.
function placeNodes() {
  const names = [...new Set(frames.flatMap((frame) => frame.view.nodes.map((node) => node.name)))];
  const shown = names.filter((name) => names.length <= MOST_NODES || involved.has(name)).slice(0, MOST_NODES);
  const radius = shown.length === 1 ? 0 : Math.max(70, 15 * shown.length);
  const places = new Map(shown.map((name, at) => {
    const angle = Math.PI * (1 + (2 * at) / shown.length);
    return [name, [radius * Math.cos(angle), radius * Math.sin(angle)]];
  }));
  const half = [Math.max(150, radius + 80), shown.length > 2 ? radius + 56 : 64];
  const gap = shown.length > 1 ? 2 * radius * Math.sin(Math.PI / shown.length) : 2 * half[0];
  return { places, noteLength: Math.floor(gap / 7), box: [-half[0], -half[1], 2 * half[0], 2 * half[1]].join(" ") };
}

const layout = placeNodes();

function towards(from, to, distance) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return from.map((value, axis) => value + ((to[axis] - value) * distance) / length);
}

function drawEdges(svg, edges) {
  const labels = new Map();
  for (const edge of edges.filter((each) => layout.places.has(each.from) && layout.places.has(each.to))) {
    const key = JSON.stringify([edge.from, edge.to]);
    labels.set(key, [...(labels.get(key) || []), ...(edge.label ? [edge.label] : [])]);
  }
  for (const [key, texts] of labels) {
    const [from, to] = JSON.parse(key).map((name) => layout.places.get(name));
    const isLoop = from === to;
    const bend = isLoop ? [from[0], from[1] - 58]
      : [(from[0] + to[0]) / 2 + (to[1] - from[1]) / 6, (from[1] + to[1]) / 2 - (to[0] - from[0]) / 6];
    const ends = isLoop ? [[from[0] - 10, from[1] - 15], [from[0] + 10, from[1] - 15]]
      : [towards(from, bend, 19), towards(to, bend, 20)];
    const group = arrow(svg, ends[0], bend, ends[1]);
    add(group, "text", { class: "label", x: bend[0], y: bend[1] + (isLoop ? 17 : 4) }, clip(texts.join(" "), 20));
  }
}

function drawGraph(layer, view) {
  const svg = byId(layer);
  svg.replaceChildren();
  svg.setAttribute("viewBox", layout.box);
  const edges = view.edges.filter((edge) => edge.layer === layer);
  const nodes = view.nodes.filter((node) => node.layer === layer);
  drawEdges(svg, edges);
  const named = new Set(edges.flatMap((edge) => [edge.from, edge.to]));
  for (const [name, place] of layout.places) {
    const node = nodes.find((each) => each.name === name) || (named.has(name) && { look: "later" });
    if (!node) continue;
    const group = add(svg, "g", { class: `node ${node.look}`, transform: `translate(${place})` });
    for (const half of node.look === "root" ? [20, 17] : [17])
      add(group, "rect", { x: -half, y: -half, width: 2 * half, height: 2 * half, rx: /^o\d/.test(name) ? 3 : half });
    add(group, "text", { y: 4 }, clip(name, 4));
    // A line may be only as wide as the gap between two nodes.
    const parts = (node.note || "").split(", ");
    const lines = [parts[0], parts.slice(1).join(", ")];
    lines.forEach((line, at) => add(group, "text", { class: "note", y: 33 + 13 * at }, clip(line, layout.noteLength)));
    add(group, "title", {}, node.note || name);
  }
}

function listChanges(frame) {
  const lines = [
    ...(frame.took ? [`takes ${frame.took.message}`] : []),
    ...(frame.lost ? [`loses ${frame.lost.message}`] : []),
    ...(frame.changes || []),
    ...(frame.sent || []).map((sent) => `sends ${sent.message} to ${sent.to}`),
    ...(frame.delivered || []).map((sent) => `delivers ${sent.message} to ${sent.to}`),
  ];
  byId("changes").replaceChildren();
  for (const line of lines) add(byId("changes"), "li", {}, line);
}

function listQueues(frame) {
  byId("queues").replaceChildren();
  for (const process of [...frame.view.processes.filter((each) => lanes.includes(each.name)), ...frame.view.objects]) {
    const row = add(byId("queues"), "tr", { class: process.name === frame.process ? "now" : "" });
    add(row, "th", {}, process.name);
    const cell = add(row, "td", {}, process.text);
    for (const queue of ["inbox", "outbox"].filter((name) => process[name] && process[name].length)) {
      const line = add(cell, "div", {}, `${queue}: `);
      for (const message of process[queue]) add(line, "span", { class: "mail" }, message);
    }
  }
}

function show(number) {
  current = Math.max(0, Math.min(last, number));
  const frame = frames[current];
  byId("slider").value = current;
  byId("position").textContent = `step ${current} of ${last}`;
  byId("step").textContent = current ? `${current}. ${frame.step}` : "The first state";
  rows.forEach((row, at) => row.setAttribute("class", `row ${at === current ? "now" : at > current ? "later" : ""}`));
  for (const message of messages) {
    message.element.classList.toggle("now", message.sentAt === current || message.takenAt === current);
    message.element.classList.toggle("later", message.sentAt > current);
  }
  byId("scroller").scrollTop = ROW * current - byId("scroller").clientHeight / 2;
  listChanges(frame);
  listQueues(frame);
  drawGraph("truth", frame.view);
  drawGraph("belief", frame.view);
}

function start() {
  const length = `${last} step${last === 1 ? "" : "s"}`;
  const title = trace.property ? `${trace.protocol}: ${trace.property} ${trace.reached ? "is reached" : "fails"} after ${length}` : `${trace.protocol}: a run of ${length}`;
  document.title = byId("title").textContent = title;
  byId("arguments").textContent = trace.command || trace.arguments;
  byId("why").hidden = !trace.property;
  add(byId("why"), "strong", {}, `${trace.why}. `);
  add(byId("why"), "span", {}, trace.summary ? `The property: ${trace.summary}.` : "");
  byId("believer").hidden = !trace.belief;
  byId("belief-name").textContent = trace.belief;
  byId("slider").max = last;
  byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
  byId("back").addEventListener("click", () => show(current - 1));
  byId("forward").addEventListener("click", () => show(current + 1));
  document.addEventListener("keydown", (event) => {
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: last }[event.key];
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(target);
  });
  const redraw = () => {
    drawChart();
    show(current);
  };
  window.addEventListener("resize", redraw);
  if (/^#\d+$/.test(location.hash)) current = Number(location.hash.slice(1));
  redraw();
}

start();
