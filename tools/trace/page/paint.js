// Paints one frame of the timeline. The work is bounded by the pixels in view, not by the length of the trace.

import { Size } from "#layout";
import {
  activity,
  duration,
  grouped,
  NONE,
  OBJECT,
  STYLE,
  State,
  Style,
  search,
  stepNumber,
  THREAD,
  TIME,
  VERB,
  valueAt,
  word,
} from "#model";

/** @import {Brush} from "#brush" */
/** @import {Lane, Layout} from "#layout" */
/** @import {Scene, Track} from "#model" */

/** @typedef {{left: number, top: number, scale: number, width: number, height: number}} Camera */

/** Labels shrink with the zoom down to this scale, and then go. */
export const SMALLEST_LABELS = 0.68;

/** The least distance, in pixels, between two things that are drawn in a crowded lane. */
const GRAIN = 6;

export class Frame {
  /**
   * @param {Brush} brush
   * @param {Layout} layout
   * @param {Camera} camera
   * @param {Scene} scene
   * @param {number} cursor
   */
  constructor(brush, layout, camera, scene, cursor) {
    this.brush = brush;
    this.layout = layout;
    this.camera = camera;
    this.scene = scene;
    this.cursor = cursor;
    this.steps = layout.timeline.steps;
    this.first = Math.max(this.stepAt(layout.gutter) - 1, 0);
    this.last = Math.min(this.stepAt(camera.width) + 1, this.steps.length - 1);
    this.shrink = layout.byTime ? 1 : Math.max(Math.min(camera.scale, 1), SMALLEST_LABELS);
    const { lanes } = layout;
    const from = search(lanes.length, (i) => lanes[i].top + lanes[i].height > camera.top);
    this.lanes = lanes.slice(
      from,
      search(lanes.length, (i) => lanes[i].top >= camera.top + camera.height),
    );
  }

  /** @param {number} step Beyond the last, it gives the end of the picture. */
  x(step) {
    const { layout, camera } = this;
    return layout.gutter + ((layout.middles[step] ?? layout.width) - camera.left) * camera.scale;
  }

  /** @param {number} x */
  stepAt(x) {
    return this.layout.stepNear((x - this.layout.gutter) / this.camera.scale + this.camera.left);
  }

  /** @param {Lane} lane */
  top(lane) {
    return Size.axis + lane.top - this.camera.top;
  }

  /** @param {Lane} lane */
  middle(lane) {
    return this.top(lane) + (lane.thin ? lane.height / 2 : Size.above + Size.chip / 2);
  }

  /**
   * Returns the width of a step's label, or 0 if it has none or no room for it.
   * @param {number} step
   */
  labelWidth(step) {
    const { layout } = this;
    if (step >= this.steps.length || !layout.isLabelled(step)) return 0;
    const width = (layout.widths[step] - Size.gap) * this.shrink;
    if (step === this.steps.length - 1 || (!layout.byTime && this.camera.scale >= SMALLEST_LABELS)) return width;
    const room = Math.min(this.x(step) - this.x(step - 1), this.x(step + 1) - this.x(step));
    return layout.byTime && room > width ? width : 0;
  }

  paint() {
    const { brush, camera, layout } = this;
    brush.begin(camera.width, camera.height);
    const half = Math.max(this.labelWidth(this.cursor) / 2 + 3, 5);
    brush.fill("cursor", this.x(this.cursor) - half, 0, 2 * half, camera.height);
    for (const lane of this.lanes) this.lane(lane);
    this.arrows();
    this.clash();
    this.stepMarks();
    this.badges();
    this.axis();
    this.loop();
    brush.fill("card", 0, 0, layout.gutter, camera.height);
    for (const lane of this.lanes) this.heading(lane);
    brush.fill("card", 0, 0, layout.gutter, Size.axis - 1);
    brush.font(11);
    brush.text("faint", layout.byTime ? "time →" : "step →", 0, Size.axis / 2, layout.gutter);
    this.scrollBar();
  }

  /**
   * Visits the stretches of a track that are in view. Where they crowd, it visits a sample.
   * @param {Track} track
   * @param {(value: number, left: number, width: number, from: number, to: number) => void} visit
   */
  stretches({ at = [], value = [] }, visit) {
    let i = Math.max(search(at.length, (n) => at[n] > this.first) - 1, 0);
    while (i < at.length && at[i] <= this.last) {
      const left = Math.max(this.x(at[i]), this.layout.gutter - 6);
      let next = i + 1;
      if (next < at.length && this.x(at[next]) < left + GRAIN) next = search(at.length, (n) => this.x(at[n]) >= left + GRAIN);
      const to = at[next] ?? this.steps.length;
      const shown = next === i + 1 ? i : search(at.length, (n) => this.x(at[n]) > left + GRAIN / 2) - 1;
      visit(value[shown], left, Math.min(this.x(to), this.camera.width + 6) - left, at[shown], to);
      i = next;
    }
  }

  /**
   * Writes in a stretch, clear of the labels of the steps at its ends.
   * @type {(lane: Lane, text: string, from: number, to: number, colour: string, backing?: string) => void}
   */
  caption(lane, text, from, to, colour, backing) {
    const { brush, layout } = this;
    /** @param {number} step */
    const margin = (step) => 7 + (step < this.steps.length && layout.laneOf(step) === lane ? this.labelWidth(step) / 2 : 0);
    const left = Math.max(this.x(from) + margin(from), layout.gutter + 6);
    const room = Math.min(this.x(to) - margin(to), this.camera.width) - left;
    const width = room > 8 ? brush.pen.measureText(text).width : Infinity;
    if (width > room * (backing ? 1 : 1.5)) return;
    if (backing) brush.fill(backing, left - 3, this.middle(lane) - 7, width + 6, 14);
    brush.text(colour, text, left, this.middle(lane) + 0.5, room);
  }

  /** @param {Lane} lane */
  lane(lane) {
    const { brush, layout } = this;
    const { thread, runs, variable } = lane;
    const y = this.middle(lane);
    brush.fill("rule", 0, this.top(lane) + lane.height - 1, this.camera.width, 1);
    brush.font(12, variable ? 600 : 400);
    if (thread) {
      this.stretches(thread.state, (state, left, width, from, to) => {
        brush.state(state, left, y, width, lane.thin ? 12 : Size.band);
        if (state <= State.running || width < 40) return;
        const quiet = state >= State.sleeping;
        this.caption(lane, activity(thread, from), from, to, quiet || state === State.ready ? "faint" : "ink", quiet ? "card" : undefined);
      });
    } else if (runs) {
      this.stretches(runs, (index, left, width, from, to) => {
        if (index === NONE) return;
        brush.state(State.running, left, y, Math.max(width - 1, 1), Size.band);
        brush.font(11, 600);
        brush.text("ink", layout.timeline.threads[index].name, Math.max(left, layout.gutter) + 2, y - Size.chip / 2 - 4, width - 4);
        if (width > 40) this.spinsOn(index, y, from, to);
      });
    } else if (variable) {
      this.stretches(variable.value, (value, left, width) => {
        if (width < 6) return brush.fill("idle", left, y - 9, 1, 18);
        brush.box("plain", left + 1, y - 9.5, width - 2, 18, 9);
        brush.text(
          "ink",
          (layout.buffers && width > 150 ? "in memory: " : "") + word(value),
          Math.max(left, layout.gutter) + 9,
          y,
          width - 12,
        );
      });
    }
    this.spans(lane);
  }

  /**
   * Shows, on a CPU's lane, where the thread that it runs only spins.
   * @type {(thread: number, y: number, from: number, to: number) => void}
   */
  spinsOn(thread, y, from, to) {
    this.stretches(this.layout.timeline.threads[thread].state, (state, left, width, start) => {
      if (state === State.spinning && start >= from && start < to) this.brush.state(state, left, y, width, Size.band);
    });
  }

  /** @param {Lane} lane */
  spans(lane) {
    this.brush.font(11);
    lane.rows.forEach((row, n) => {
      const y = this.top(lane) + Size.above + Size.chip + 2 + n * Size.row;
      for (let i = search(row.length, (k) => row[k].to >= this.first); i < row.length && row[i].from <= this.last; ) {
        const left = Math.max(this.x(row[i].from), this.layout.gutter - 2);
        const right = Math.min(this.x(row[i].to), this.camera.width + 6);
        this.brush.span(row[i].kind, word(row[i].label), left, y, right - left, Size.row - 2);
        i =
          right - left > GRAIN
            ? i + 1
            : Math.max(
                i + 1,
                search(row.length, (k) => this.x(row[k].to) >= left + GRAIN),
              );
      }
    });
  }

  /** Steps that lie closer than this many pixels are a blur, and are left out. */
  isCrowded() {
    return this.last - this.first > this.camera.width / 3;
  }

  arrows() {
    const { layout } = this;
    const { arrows = [] } = layout.timeline;
    const begin = search(arrows.length, (i) => arrows[i].step >= this.first);
    const end = search(arrows.length, (i) => arrows[i].step > this.last);
    for (const { step, thread, starts = false } of end - begin > this.camera.width / 6 ? [] : arrows.slice(begin, end)) {
      const [from, to] = [layout.laneOf(step), layout.laneOfThread(thread, step)];
      if (!from || !to || from === to) continue;
      const edge = (Math.sign(to.top - from.top) * Size.band) / 2;
      const faint = starts || valueAt(layout.timeline.threads[thread].state, step - 1) === State.joining;
      this.brush.arrow(this.x(step), this.middle(from), this.middle(to) - edge, faint);
    }
  }

  /** Links the two accesses of a race. */
  clash() {
    const { brush, layout } = this;
    const ends = (this.scene.accesses ?? []).map(({ step }) => ({ x: this.x(step), lane: layout.laneOf(step) }));
    if (ends.length < 2 || !ends[0].lane || !ends[1].lane) return;
    brush.pen.beginPath();
    brush.pen.moveTo(ends[0].x, this.middle(ends[0].lane));
    brush.pen.lineTo(ends[1].x, this.middle(ends[1].lane));
    brush.stroke("alarm", 2.5, [6, 3]);
  }

  stepMarks() {
    for (let i = this.isCrowded() ? this.last : Math.max(this.first, 1); i <= this.last; i++) {
      const lane = this.layout.laneOf(i);
      const width = this.labelWidth(i);
      if (this.steps[i][STYLE] === Style.ending) this.ending(i, width, lane);
      else if (lane && width > 0) this.label(i, width, this.middle(lane));
      else if (lane) this.brush.tick(this.steps[i][STYLE], this.x(i), this.middle(lane));
    }
  }

  /** @type {(index: number, width: number, y: number) => void} */
  label(index, width, y) {
    const { brush, shrink } = this;
    const step = this.steps[index];
    const x = this.x(index);
    const marked = this.layout.marked.has(index);
    brush.box("card", x - width / 2, y - Size.chip / 2 + 1, width, Size.chip - 2, step[STYLE] === Style.reading ? 12 : 4);
    brush.stroke(marked ? "alarm" : step[STYLE] === Style.waiting ? "blocked-edge" : "running-edge", marked ? 2.2 : 1);
    const object = word(step[OBJECT]);
    brush.font(11 * Math.max(shrink, 0.85));
    brush.text("faint", word(step[VERB]), x, object ? y - 7 : y, width - 4, "center");
    brush.font(12 * Math.max(shrink, 0.78), 600);
    brush.text("ink", object, x, y + 7, width - 4, "center");
  }

  /** @type {(index: number, width: number, lane: Lane | undefined) => void} */
  ending(index, width, lane) {
    const { brush } = this;
    const x = this.x(index);
    const colour = index < this.steps.length - 1 ? "faint" : this.scene.kind === "ok" ? "good" : "alarm";
    brush.fill(colour, x - 1, Size.axis, 2, this.camera.height);
    const y = lane && this.steps[index][THREAD] !== NONE ? this.middle(lane) : Size.axis + 12;
    brush.box(colour, x - width / 2, y - 11, width, 22, 5);
    brush.font(13 * Math.max(this.shrink, 0.8), 600);
    brush.text("on-alarm", word(this.steps[index][VERB]), x, y + 0.5, width - 6, "center");
  }

  /** Numbers the steps of the finding's story. */
  badges() {
    const { brush } = this;
    brush.font(12, 700);
    this.scene.story?.forEach(({ step }, i) => {
      const lane = this.layout.laneOf(step);
      const x = this.x(step) - this.labelWidth(step) / 2;
      const y = lane ? this.middle(lane) - Size.chip / 2 + 1 : Size.axis + 12;
      brush.box("alarm", x - (lane ? 9 : 21), y - 9, 18, 18, 9);
      brush.text("on-alarm", String(i + 1), x - (lane ? 0 : 12), y + 0.5, 18, "center");
    });
  }

  axis() {
    const { brush, camera, layout, steps } = this;
    brush.fill("card", 0, 0, camera.width, Size.axis);
    brush.fill("rule", 0, Size.axis - 1, camera.width, 1);
    /** @param {number} step */
    const name = (step) => (layout.byTime ? duration(steps[step][TIME] - steps[0][TIME]) : grouped(stepNumber(layout.timeline, step)));
    const gap = name(this.last).length * 7 + 14;
    const cursor = this.x(this.cursor);
    brush.font(11);
    // Round numbers stay put while the view pans.
    const stride = 10 ** Math.ceil(Math.log10(Math.max(((this.last - this.first) * gap) / camera.width / 2, 1)));
    for (let step = Math.ceil(this.first / stride) * stride, free = 0; step <= this.last; step += stride) {
      const x = this.x(step);
      if (x < free || Math.abs(x - cursor) < gap || (stride === 1 && !this.isCrowded() && !layout.byTime && !layout.showsNumber(step)))
        continue;
      brush.text("faint", name(step), x, Size.axis / 2, gap, "center");
      free = x + gap;
    }
    brush.box("ink", cursor - gap / 2, 3, gap, Size.axis - 7, 5);
    brush.font(11, 600);
    brush.text("card", name(this.cursor), cursor, Size.axis / 2, gap - 2, "center");
  }

  /** Frames the steps that repeat, with an arrow from their end back to their start. */
  loop() {
    const { brush, layout, camera } = this;
    const { loop } = layout.timeline;
    const end = this.steps.length - 1;
    if (loop === NONE || loop >= end) return;
    const left = this.x(loop) - this.labelWidth(loop) / 2 - 4;
    const [right, y] = [this.x(end), camera.height - 10];
    brush.fill("card", 0, y - 10, camera.width, 20);
    brush.fill("alarm", left - 1, Size.axis, 2, y - Size.axis);
    brush.fill("alarm", left + 8, y - 1, right - left - 7, 2);
    brush.fill("alarm", right - 1, y - 10, 2, 10);
    brush.font(15);
    brush.text("alarm", "◀", left, y, 20);
    const text = "these steps repeat for ever";
    const middle = (Math.max(left, layout.gutter) + Math.min(right, camera.width)) / 2;
    brush.font(12, 600);
    const width = brush.pen.measureText(text).width + 16;
    brush.box("alarm", middle - width / 2, y - 9, width, 18, 9);
    brush.text("on-alarm", text, middle, y + 0.5, width, "center");
  }

  /** @param {Lane} lane */
  heading(lane) {
    const { brush, layout } = this;
    const y = this.middle(lane);
    const ranked = lane.thread && !lane.thread.handler && layout.ranked;
    brush.fill("rule", 0, this.top(lane) + lane.height - 1, layout.gutter, 1);
    brush.font(13, lane.variable || lane.thread?.handler ? 400 : 600);
    brush.text("ink", lane.name, 0, ranked ? y - 7 : y, layout.gutter - 8);
    if (!ranked || !lane.thread) return;
    brush.font(11);
    brush.text("faint", `priority ${valueAt(lane.thread.priority, this.cursor)}`, 0, y + 9, layout.gutter - 8);
  }

  scrollBar() {
    const { camera, layout } = this;
    const room = camera.height - Size.axis;
    if (layout.height <= room) return;
    const length = Math.max((room * room) / layout.height, 16);
    this.brush.box("idle", camera.width - 5, Size.axis + (camera.top / (layout.height - room)) * (room - length), 5, length, 2);
  }
}
