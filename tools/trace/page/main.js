// Ties the page together: which scene and which step are shown, and the controls that change that.

import { button, byId } from "#dom";
import { followStory, showFinding } from "#finding";
import { showLegend } from "#legend";
import { continuesInterrupts, duration, grouped, NONE, sentence, stepNumber, THREAD, TIME, trace } from "#model";
import { showSource } from "#source";
import { showState } from "#state";
import { clamp, Viewport } from "#viewport";

const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const viewport = new Viewport(/** @type {HTMLCanvasElement} */ (byId("timeline")), trace.scenes[0], go);

const timeline = () => viewport.layout.timeline;

/** @param {number} wanted */
function go(wanted) {
  const { steps, timed } = timeline();
  const last = steps.length - 1;
  const step = clamp(wanted, 0, last);
  const time = timed ? `, at ${duration(steps[step][TIME] - steps[0][TIME])}` : "";
  byId("position").textContent = `Step ${grouped(stepNumber(timeline(), step))} of ${grouped(stepNumber(timeline(), last))}${time}`;
  byId("sentence").textContent = sentence(timeline(), step);
  byId("back").setAttribute("aria-disabled", String(step === 0));
  byId("forward").setAttribute("aria-disabled", String(step === last));
  slider.max = String(last);
  slider.value = String(step);
  viewport.reveal(step);
  followStory(viewport.scene, step);
  showSource(timeline(), step);
  showState(timeline(), step);
}

/** @param {number} index */
function openScene(index) {
  const scene = trace.scenes[index];
  const { missing, timed, output } = trace.timelines[scene.timeline];
  for (const [i, tab] of [...byId("scenes").children].entries()) tab.setAttribute("aria-pressed", String(i === index));
  showFinding(scene, go);
  byId("dropped").hidden = missing === "";
  byId("dropped").textContent = missing;
  byId("by-time").hidden = !timed;
  byId("printed").hidden = output === "";
  byId("output").textContent = output;
  viewport.open(scene, scene.step);
  showLegend(timeline());
  go(scene.step);
}

/**
 * Takes one step. A run of interrupts counts as one.
 * @param {number} direction
 */
function advance(direction) {
  let step = viewport.cursor + direction;
  while (continuesInterrupts(timeline(), step)) step += direction;
  go(step);
}

/**
 * Goes to the nearest step, in one direction, of the thread that took this one.
 * @param {number} direction
 */
function followThread(direction) {
  const { steps } = timeline();
  const thread = steps[viewport.cursor][THREAD];
  let step = viewport.cursor + direction;
  while (steps[step] && thread !== NONE && steps[step][THREAD] !== thread) step += direction;
  if (steps[step]) go(step);
}

/** @type {(choice: "byCPU" | "byTime", id: string) => void} */
function toggle(choice, id) {
  viewport.choice[choice] = !viewport.choice[choice];
  byId(id).setAttribute("aria-pressed", String(viewport.choice[choice]));
  viewport.open(viewport.scene, viewport.cursor);
}

/** @param {boolean} dark */
function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  byId("theme").textContent = dark ? "Light" : "Dark";
  viewport.brush.theme.clear();
  viewport.repaint();
  showLegend(timeline());
}

/** @type {{id?: string, keys: string[], action: () => void}[]} */
const controls = [
  { id: "back", keys: ["ArrowLeft"], action: () => advance(-1) },
  { id: "forward", keys: ["ArrowRight"], action: () => advance(1) },
  { id: "first", keys: ["Home"], action: () => go(0) },
  { id: "last", keys: ["End"], action: () => go(Infinity) },
  { keys: ["PageUp"], action: () => go(viewport.cursor - 50) },
  { keys: ["PageDown"], action: () => go(viewport.cursor + 50) },
  { keys: ["["], action: () => followThread(-1) },
  { keys: ["]"], action: () => followThread(1) },
  { keys: ["f", "F"], action: () => go(viewport.scene.step) },
  { id: "zoom-in", keys: ["+", "="], action: () => viewport.zoom(1.5) },
  { id: "zoom-out", keys: ["-", "_"], action: () => viewport.zoom(1 / 1.5) },
  { id: "fit", keys: ["0"], action: () => viewport.fit() },
  { keys: ["Shift+ArrowLeft"], action: () => viewport.pan(-160, 0) },
  { keys: ["Shift+ArrowRight"], action: () => viewport.pan(160, 0) },
  { keys: ["Shift+ArrowUp"], action: () => viewport.pan(0, -80) },
  { keys: ["Shift+ArrowDown"], action: () => viewport.pan(0, 80) },
  { id: "by-cpu", keys: ["c", "C"], action: () => toggle("byCPU", "by-cpu") },
  { id: "by-time", keys: ["t", "T"], action: () => toggle("byTime", "by-time") },
  { id: "theme", keys: ["d", "D"], action: () => setTheme(document.documentElement.dataset.theme !== "dark") },
  { id: "help", keys: ["?"], action: () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal() },
  ...[..."12345678"].map((key, i) => ({ keys: [key], action: () => go(viewport.scene.story?.[i]?.step ?? viewport.cursor) })),
];

for (const { id, action } of controls) if (id) byId(id).addEventListener("click", action);
addEventListener("keydown", (event) => {
  const key = event.shiftKey && event.key.startsWith("Arrow") ? `Shift+${event.key}` : event.key;
  const control = controls.find(({ keys }) => keys.includes(key));
  if (!control || event.ctrlKey || event.metaKey || event.altKey || byId("keys").hasAttribute("open")) return;
  event.preventDefault();
  control.action();
});
slider.addEventListener("input", () => go(slider.valueAsNumber));

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.addEventListener("change", () => setTheme(prefersDark.matches));
byId("command").textContent = trace.command;
if (trace.scenes.length > 1) byId("scenes").append(...trace.scenes.map((scene, i) => button(() => openScene(i), scene.kind)));
setTheme(prefersDark.matches);
openScene(0);
