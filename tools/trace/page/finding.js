// The finding, at the top of the page.

import { button, byId, make } from "#dom";
import { figure } from "#figures";

/** @import {Scene} from "#model" */

/**
 * Returns a report's first sentence. It may run over several lines, with places in the source between them.
 * @param {string} message
 */
function headline(message) {
  const lines = message.split("\n").filter((line) => !line.startsWith(" "));
  const end = lines.findIndex((line) => !line.endsWith(","));
  return lines.slice(0, end + 1 || 1).join(" ");
}

/**
 * @param {Scene} scene
 * @param {(step: number) => void} go
 */
export function showFinding(scene, go) {
  const { kind, message, story = [] } = scene;
  byId("kind").textContent = kind;
  byId("kind").className = kind === "ok" ? "good" : "";
  byId("headline").textContent = headline(message);
  byId("message").textContent = message;
  byId("report").hidden = message === headline(message);
  byId("report").toggleAttribute("open", story.length === 0);
  byId("story").replaceChildren(
    ...story.map(({ step, text }, i) =>
      make(
        "li",
        "",
        button(() => go(step), make("span", "badge", String(i + 1)), make("span", "", text)),
      ),
    ),
  );
  byId("figure").replaceChildren(...figure(scene));
}

/**
 * Highlights the part of the story that a step is.
 * @param {Scene} scene
 * @param {number} step
 */
export function followStory({ story = [] }, step) {
  for (const [i, part] of byId("story").querySelectorAll("button").entries()) {
    part.setAttribute("aria-current", String(story[i].step === step));
  }
}
