// The tables that give the state after a step.

import { byId, make } from "#dom";
import { activity, bufferingThreads, NONE, placeName, spanLabels, THREAD, trace, valueAt, word } from "#model";

/** @import {Thread, Timeline, Track} from "#model" */

const MOST_ROWS = 100;

/**
 * Fills a table. A cell that the step has changed is highlighted.
 * @template Item
 * @param {string} id
 * @param {string[]} headings
 * @param {Item[]} items
 * @param {(item: Item, step: number) => string[]} cells
 * @param {number} step
 */
function fill(id, headings, items, cells, step) {
  const rows = items.slice(0, MOST_ROWS).map((item) => ({ now: cells(item, step), before: cells(item, Math.max(step - 1, 0)) }));
  const table = byId(id);
  table.hidden = rows.length === 0;
  table.replaceChildren(
    make("tr", "", ...headings.map((heading) => make("th", "", heading))),
    ...rows.map(({ now, before }) =>
      make("tr", "", ...now.map((text, column) => make("td", text === before[column] ? "" : "changed", text))),
    ),
  );
  if (items.length > MOST_ROWS) table.append(make("tr", "", make("th", "", `and ${items.length - MOST_ROWS} more`)));
}

/** @type {(thread: Thread, step: number) => string[]} */
function threadCells(thread, step) {
  const doing = activity(thread, step);
  if (!doing)
    return [
      thread.name,
      thread.handler ? "has returned" : step < (thread.state.at?.[0] ?? 0) ? "not started" : "ended",
      ...Array(5).fill(""),
    ];
  /** @param {Track} track */
  const number = (track) => (valueAt(track, step) === NONE ? "" : String(valueAt(track, step)));
  const inherited = spanLabels(thread, step, ["inherit"]).length > 0 ? " (inherited)" : "";
  return [
    thread.name,
    [doing, ...spanLabels(thread, step, ["masked"])].join(", "),
    spanLabels(thread, step, ["hold", "section"]).join(", "),
    number(thread.cpu),
    number(thread.priority) + inherited,
    number(thread.preempt) || "0",
    placeName(valueAt(thread.place, step)).replace(trace.files.length === 1 ? /.*:/ : "", ""),
  ];
}

/**
 * Puts first the items that have changed last, if there are too many to show.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => Track[]} tracks
 * @param {number} step
 */
function latestFirst(items, tracks, step) {
  if (items.length <= MOST_ROWS) return items;
  /** @param {Item} item */
  const changed = (item) => Math.max(...tracks(item).map(({ at }) => valueAt({ at, value: at }, step)));
  const dated = items.map((item) => ({ item, when: changed(item) }));
  return dated.sort((a, b) => b.when - a.when).map(({ item }) => item);
}

/**
 * @param {Timeline} timeline
 * @param {number} step
 */
export function showState(timeline, step) {
  const { threads, variables = [], objects = [], steps } = timeline;
  const actor = threads[steps[step][THREAD]];
  const shown = latestFirst(
    threads.filter((thread) => !thread.handler || thread === actor || activity(thread, step)),
    (thread) => [thread === actor ? { at: [step] } : thread.state],
    step,
  );
  fill("threads", ["Thread", "State", "Holds", "CPU", "Priority", "preempt_count", "Line"], shown, threadCells, step);
  fill(
    "variables",
    ["Shared variable", "Value in memory"],
    latestFirst(variables, (variable) => [variable.value], step),
    (variable, at) => [variable.name, word(valueAt(variable.value, at)) || "not yet seen"],
    step,
  );
  fill(
    "objects",
    ["Primitive", "Kind", "Value", "Owner", "Queue"],
    latestFirst(objects, (object) => [object.value, object.owners, object.queue], step),
    (object, at) => [object.name, object.kind, ...[object.value, object.owners, object.queue].map((track) => word(valueAt(track, at)))],
    step,
  );
  fill(
    "buffers",
    ["Store buffer of", "Stores that wait, oldest first"],
    bufferingThreads(timeline),
    (thread, at) => [thread.name, spanLabels(thread, at, ["buffer"]).join(", ") || "empty"],
    step,
  );
}
