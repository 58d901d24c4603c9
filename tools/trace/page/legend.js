// The legend, drawn with the timeline's own brush.

import { Brush } from "#brush";
import { byId, make } from "#dom";
import { State, Style } from "#model";

/** @import {SpanKind, Timeline} from "#model" */

/** @type {[SpanKind, string][]} */
const SPANS = [
  ["hold", "lock held"],
  ["section", "critical section"],
  ["request", "request"],
  ["preempt", "preemption off"],
  ["masked", "interrupts off"],
  ["inherit", "inherited priority"],
  ["buffer", "store not yet in memory"],
];

/** @param {Timeline} timeline */
export function showLegend({ threads }) {
  const used = new Set(/** @type {SpanKind[]} */ ([]));
  for (const { rows = [] } of threads) for (const row of rows) for (const span of row) used.add(span.kind);
  /** @type {(text: string, draw: (brush: Brush) => void) => HTMLElement} */
  const entry = (text, draw) => {
    const brush = new Brush(make("canvas", ""));
    brush.begin(28, 16);
    draw(brush);
    return make("li", "", brush.canvas, text);
  };
  /** @type {(text: string, state: number) => HTMLElement} */
  const state = (text, state) => entry(text, (brush) => brush.state(state, 0, 8, 28, 16));
  byId("legend").replaceChildren(
    state("running", State.running),
    state("ready", State.ready),
    state("spinning", State.spinning),
    state("blocked", State.blocked),
    state("sleeping or joining", State.sleeping),
    ...SPANS.filter(([kind]) => used.has(kind)).map(([kind, text]) => entry(text, (brush) => brush.span(kind, "", 1, 1, 26, 14))),
    entry("wakes", (brush) => brush.arrow(20, 0, 16, false)),
    entry("starts or joins", (brush) => brush.arrow(20, 0, 16, true)),
    entry("interrupt", (brush) => brush.tick(Style.interrupting, 20, 8)),
    entry("minor step", (brush) => brush.tick(Style.minor, 22, 8)),
  );
}
