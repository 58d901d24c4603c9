// The small drawing beside a finding: a circle of waits, two accesses, or a loop.

import { make, shorten, svg } from "#dom";
import {
  bufferingThreads,
  NONE,
  OBJECT,
  PLACE,
  placeName,
  STYLE,
  Style,
  sourceLines,
  spanLabels,
  THREAD,
  trace,
  VERB,
  valueAt,
  word,
} from "#model";

/** @import {Scene, Timeline, Wait} from "#model" */

/**
 * @typedef {{title?: string, text: string, look: "thread" | "actor" | "object"}} Item
 * @typedef {Item & {x: number, y: number}} Node
 */

const ARROWS = "A solid arrow means “waits for”, and a dashed one “is held by”.";
const HEIGHT = 24;
const MOST_IN_RING = 14;

/** @param {Item} item */
const widthOf = (item) => Math.max(item.text.length, item.title?.length ?? 0) * 7 + 16;

/** @param {Item} item */
const heightOf = (item) => (item.title ? HEIGHT + 12 : HEIGHT);

/** @param {Node} node */
function drawNode(node) {
  const { x, y, look, text, title } = node;
  const [width, height] = [widthOf(node), heightOf(node)];
  const box = { class: look, x: x - width / 2, y: y - height / 2, width, height, rx: look === "object" ? 2 : HEIGHT / 2 };
  const heading = title ? [svg("text", { class: "title", x, y: y - 7 }, title)] : [];
  return svg("g", { class: "node" }, svg("rect", box), ...heading, svg("text", { x, y: title ? y + 7 : y }, text));
}

/**
 * Draws an arrow from the edge of one node to that of another. One that leaves an object leads to its holder.
 * @param {Node} from
 * @param {Node} to
 */
function drawEdge(from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  /** @param {Node} node */
  const inside = (node) => Math.min((widthOf(node) / 2 + 2) / Math.abs(dx), (heightOf(node) / 2 + 2) / Math.abs(dy));
  const [start, end] = [inside(from), 1 - inside(to)];
  const [x, y] = [from.x + dx * end, from.y + dy * end];
  const held = from.look === "object" ? " held" : "";
  const turn = `translate(${x} ${y}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`;
  const shaft = end - 6 / Math.hypot(dx, dy);
  return svg(
    "g",
    {},
    svg("path", {
      class: `edge${held}`,
      d: `M${from.x + dx * start} ${from.y + dy * start}L${from.x + dx * shaft} ${from.y + dy * shaft}`,
    }),
    svg("path", { class: `head${held}`, d: "M0 0L-9 -4.5L-9 4.5Z", transform: turn }),
  );
}

/**
 * Draws items in a closed circuit: along the top, and back along the bottom.
 * @param {Item[]} items
 * @param {string} label
 */
function ring(items, label) {
  const columns = items.length > 10 ? 4 : items.length > 4 ? 3 : 2;
  const rows = Math.max(Math.ceil((items.length - 2 * columns) / 2) + 2, 2);
  /** @type {[number, number][]} */
  const cells = [];
  for (let column = 0; column < columns; column++) cells.push([column, 0]);
  for (let row = 1; row < rows - 1; row++) cells.push([columns - 1, row]);
  for (let column = columns - 1; column >= 0; column--) cells.push([column, rows - 1]);
  for (let row = rows - 2; row > 0; row--) cells.push([0, row]);
  const widest = Math.max(...items.map(widthOf));
  const tallest = Math.max(...items.map(heightOf));
  const [across, down] = [widest + 40, tallest + (rows > 3 ? 24 : 30)];
  const nodes = items.map((item, i) => ({ ...item, x: 2 + widest / 2 + cells[i][0] * across, y: 2 + tallest / 2 + cells[i][1] * down }));
  const [width, height] = [(columns - 1) * across + widest + 4, (items.length > 2 ? (rows - 1) * down : 26) + tallest + 4];
  const edges = nodes
    .slice(0, nodes.length > 2 ? nodes.length : nodes.length - 1)
    .map((node, i) => drawEdge(node, nodes[(i + 1) % nodes.length]));
  if (nodes.length <= 2) edges.push(drawReturn(nodes[nodes.length - 1], nodes[0]));
  return svg("svg", { width, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, ...edges, ...nodes.map(drawNode));
}

/**
 * Draws an arrow that passes beneath two neighbours.
 * @param {Node} from
 * @param {Node} to
 */
function drawReturn(from, to) {
  const held = from.look === "object" ? " held" : "";
  const y = from.y + heightOf(from) / 2 + 2;
  return svg(
    "g",
    {},
    svg("path", { class: `edge${held}`, d: `M${from.x + 12} ${y}v20H${to.x - 12}v-13` }),
    svg("path", { class: `head${held}`, d: `M${to.x - 12} ${y}l-4.5 9h9Z` }),
  );
}

/** @type {(text: string, look: Item["look"]) => Item} */
const item = (text, look) => ({ text: shorten(text, 26), look });

/**
 * @param {Item[]} items
 * @returns {Item[]}
 */
function abridge(items) {
  if (items.length <= MOST_IN_RING) return items;
  return [...items.slice(0, MOST_IN_RING - 2), item("and so on", "thread"), ...items.slice(-1)];
}

/** @type {(timeline: Timeline, waits: Wait[]) => Element[]} */
function circleOfWaits({ threads }, waits) {
  const items = waits.flatMap((wait) => [item(threads[wait.thread].name, "thread"), item(wait.for, "object")]);
  return [ring(abridge(items), "The circle of waits"), make("figcaption", "", ARROWS)];
}

/** @type {(timeline: Timeline, waits: Wait[]) => Element[]} */
function chainsOfWaits({ threads }, waits) {
  const chains = waits.slice(0, 6).map((wait) => {
    const holder = wait.holder === NONE ? [] : [item(threads[wait.holder].name, "thread")];
    return [item(threads[wait.thread].name, "thread"), item(wait.for, "object"), ...holder];
  });
  const widest = Math.max(...chains.flat().map(widthOf));
  const rows = chains.map((chain, row) => chain.map((one, i) => ({ ...one, x: 2 + widest / 2 + i * (widest + 40), y: 14 + row * 32 })));
  const width = Math.max(...chains.map((chain) => chain.length)) * (widest + 40) - 36;
  const edges = rows.flatMap((row) => row.slice(1).map((node, i) => drawEdge(row[i], node)));
  const size = { width, viewBox: `0 0 ${width} ${rows.length * 32}`, role: "img", "aria-label": "Who waits for what" };
  return [svg("svg", size, ...edges, ...rows.flat().map(drawNode)), make("figcaption", "", ARROWS)];
}

/** @type {(timeline: Timeline, steps: number[]) => Element[]} */
function clash(timeline, steps) {
  const [first, second] = steps.map((index) => {
    const step = timeline.steps[index];
    const place = trace.places[step[PLACE]];
    const line = place ? (sourceLines[place.file][place.line - 1] ?? "").trim() : "";
    const name = make("b", "", timeline.threads[step[THREAD]].name);
    const what = ` ${word(step[VERB])} ${word(step[OBJECT])}`;
    return make("div", "access", name, what, make("code", "", shorten(line, 80)), make("small", "", placeName(step[PLACE])));
  });
  return [make("div", "cards", first, make("b", "", "↯"), second), make("figcaption", "", "The two accesses that clash.")];
}

/** @type {(timeline: Timeline) => Element[]} */
function loop(timeline) {
  const steps = timeline.steps.slice(timeline.loop, -1).filter((step) => step[STYLE] > Style.interrupting && step[THREAD] !== NONE);
  if (steps.length === 0) return [];
  const items = steps.map((step) => ({
    ...item(`${word(step[VERB])} ${word(step[OBJECT])}`, "actor"),
    title: shorten(timeline.threads[step[THREAD]].name, 26),
  }));
  return [ring(abridge(items), "The steps that repeat"), make("figcaption", "", "The steps that repeat for ever.")];
}

/** @type {(timeline: Timeline, step: number) => Element[]} */
function storeBuffers(timeline, step) {
  /** @type {(look: string, title: string, lines: string[]) => HTMLElement} */
  const card = (look, title, lines) => make("div", look, make("b", "", title), ...lines.map((line) => make("code", "", shorten(line, 40))));
  const buffers = bufferingThreads(timeline)
    .map((thread) => ({ thread, stores: spanLabels(thread, step, ["buffer"]) }))
    .filter(({ stores }) => stores.length > 0)
    .map(({ thread, stores }) => card("buffer", `Store buffer of ${thread.name}`, stores));
  if (buffers.length === 0) return [];
  const values = (timeline.variables ?? []).slice(0, 5).map(({ name, value }) => `${name} = ${word(valueAt(value, step))}`);
  const rest = buffers.slice(1, 3).flatMap((buffer, i) => (i === 0 ? [make("b", "", "⇠"), buffer] : [buffer]));
  const row = make("div", "cards", buffers[0], make("b", "", "⇢"), card("memory", "Memory", values.sort()), ...rest);
  return [row, make("figcaption", "", "A thread sees memory and its own buffer, but no other buffer.")];
}

/**
 * @param {Scene} scene
 * @returns {Element[]}
 */
export function figure({ timeline: index, step, waits, circle, accesses }) {
  const timeline = trace.timelines[index];
  if (waits) return circle ? circleOfWaits(timeline, waits) : chainsOfWaits(timeline, waits);
  if (accesses)
    return clash(
      timeline,
      accesses.map((access) => access.step),
    );
  return timeline.loop === NONE ? storeBuffers(timeline, step) : loop(timeline);
}
