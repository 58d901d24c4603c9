// The source, with each thread's name beside its line.

import { button, byId, make } from "#dom";
import { activity, NONE, PLACE, sourceLines, THREAD, trace, valueAt } from "#model";

/** @import {Timeline} from "#model" */

const MOST_NAMES = 4;
const view = byId("source");
let shownFile = -1;

/** @param {number} file */
function showFile(file) {
  if (file === shownFile) return;
  shownFile = file;
  view.replaceChildren();
  sourceLines[file].forEach((text, i) => {
    const line = make("span", text.trimStart().startsWith("//") ? "comment" : "", text);
    view.append(make("div", "line", make("i", "", String(i + 1)), line, make("span", "names")));
  });
}

/**
 * Shows a file: by default that of the step, or else one in which some thread stands.
 * @param {Timeline} timeline
 * @param {number} step
 * @param {number} [chosen]
 */
export function showSource(timeline, step, chosen) {
  const { threads, steps } = timeline;
  const actor = threads[steps[step][THREAD]];
  const mover = steps[step][PLACE] === NONE ? undefined : actor; // Some steps have no line of their own.
  const standing = threads
    .filter((thread) => thread === actor || activity(thread, step))
    .map((thread) => ({ thread, place: trace.places[thread === mover ? steps[step][PLACE] : valueAt(thread.place, step)] }))
    .filter(({ place }) => place);
  const focus =
    standing.find(({ thread }) => thread === actor) ?? standing.findLast(({ place }) => chosen === undefined || place.file === chosen);
  const file = chosen ?? focus?.place.file ?? Math.max(shownFile, 0);
  if (trace.files.length === 0) return;
  showFile(file);
  showTabs(file, (other) => showSource(timeline, step, other));
  for (const line of view.querySelectorAll(".here")) line.className = "line";
  for (const name of view.querySelectorAll("b")) name.remove();
  for (const { thread, place } of standing) {
    const line = view.children[place.line - 1];
    if (place.file !== file || !line) continue;
    line.classList.add("here");
    if (thread === mover) line.classList.add("moved");
    const names = line.children[2];
    const count = names.children.length;
    if (count <= MOST_NAMES) names.append(make("b", "name", count < MOST_NAMES ? thread.name : "…"));
  }
  const line = view.querySelector(".moved") ?? (focus?.place.file === file ? view.children[focus.place.line - 1] : null);
  if (!(line instanceof HTMLElement)) return;
  const below = line.offsetTop - view.scrollTop;
  if (below < 20 || below > view.clientHeight - 50) view.scrollTop = line.offsetTop - view.clientHeight / 2;
}

/** @type {(file: number) => void} */
let chooseFile = () => {};

/**
 * @param {number} file
 * @param {(file: number) => void} choose
 */
function showTabs(file, choose) {
  const tabs = byId("files");
  chooseFile = choose;
  if (tabs.children.length === 0) tabs.append(...trace.files.map(({ name }, i) => button(() => chooseFile(i), name)));
  for (const [i, tab] of [...tabs.children].entries()) tab.setAttribute("aria-pressed", String(i === file));
}
