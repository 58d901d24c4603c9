// The window on the timeline: zooming, panning and pointing.

import { Brush } from "#brush";
import { Layout, Size } from "#layout";
import { PLACE, placeName, sentence, trace } from "#model";
import { Frame, SMALLEST_LABELS } from "#paint";

/** @import {Scene} from "#model" */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

export class Viewport {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Scene} scene
   * @param {(step: number) => void} choose Is told of a click on a step.
   */
  constructor(canvas, scene, choose) {
    this.canvas = canvas;
    this.brush = new Brush(canvas);
    this.scene = scene;
    this.choice = { byCPU: false, byTime: false };
    this.layout = this.layOut();
    this.camera = { left: 0, top: 0, scale: 1, width: 0, height: 0 };
    this.cursor = 0;
    this.due = false;
    this.followPointer(choose);
    canvas.addEventListener("wheel", (event) => this.roll(event), { passive: false });
    addEventListener("resize", () => this.pan(0, 0));
  }

  layOut() {
    const { brush, scene } = this;
    brush.font(12, 600);
    const marked = new Set(scene.story?.map((mark) => mark.step).filter((step) => step > 0));
    return new Layout(trace.timelines[scene.timeline], this.choice, (text) => brush.pen.measureText(text).width, marked);
  }

  /** The width, in pixels, that is left for steps. */
  get room() {
    return this.canvas.clientWidth - this.layout.gutter;
  }

  /**
   * Shows a scene: all of it if it can then be read, and otherwise the steps around the cursor.
   * @param {Scene} scene
   * @param {number} cursor
   */
  open(scene, cursor) {
    const laidOut = scene === this.scene && this.choice.byCPU === this.layout.byCPU && this.choice.byTime === this.layout.byTime;
    this.scene = scene;
    if (!laidOut) this.layout = this.layOut();
    const { camera, layout, room } = this;
    const whole = room / layout.width;
    const story = layout.middles[Math.min(cursor, scene.story?.[0]?.step ?? cursor)];
    const told = room / (layout.middles[cursor] - story + 2 * Size.tail);
    camera.scale = Math.min(whole >= SMALLEST_LABELS || layout.byTime ? whole : told >= SMALLEST_LABELS ? Math.min(told, 1) : 1, 1.5);
    camera.left = layout.middles[cursor] + Size.tail - room / camera.scale;
    camera.top = 0;
    this.pan(0, 0);
    this.reveal(cursor);
  }

  /**
   * Moves the cursor, and pans as little as will show it.
   * @param {number} cursor
   */
  reveal(cursor) {
    const { camera, layout } = this;
    this.cursor = cursor;
    const x = (layout.middles[cursor] - camera.left) * camera.scale;
    const margin = Math.min(100, this.room / 3);
    const lane = layout.laneOf(cursor);
    const top = lane ? clamp(camera.top, lane.top + lane.height + Size.axis - camera.height, lane.top) : camera.top;
    this.pan(x - clamp(x, margin, this.room - margin), top - camera.top);
  }

  /**
   * @param {number} right In pixels.
   * @param {number} down
   */
  pan(right, down) {
    const { camera, layout, canvas } = this;
    camera.height = Math.min(layout.height + Size.axis, Math.max(innerHeight * 0.6, 400));
    canvas.style.height = `${camera.height}px`;
    camera.width = canvas.clientWidth;
    camera.left = clamp(camera.left + right / camera.scale, 0, layout.width - this.room / camera.scale);
    camera.top = clamp(camera.top + down, 0, layout.height + Size.axis - camera.height);
    this.repaint();
  }

  /**
   * @param {number} factor
   * @param {number} [x] The pixel that stays put: by default the cursor's, if that is in view.
   */
  zoom(factor, x) {
    const { camera, layout, room } = this;
    const pivot = x === undefined ? clamp((layout.middles[this.cursor] - camera.left) * camera.scale, 0, room) : x - layout.gutter;
    const scale = clamp(camera.scale * factor, Math.min(room / layout.width, 1), layout.byTime ? 1e6 : 4);
    camera.left += pivot / camera.scale - pivot / scale;
    camera.scale = scale;
    this.pan(0, 0);
  }

  fit() {
    this.zoom(this.room / this.layout.width / this.camera.scale);
  }

  frame() {
    return new Frame(this.brush, this.layout, this.camera, this.scene, this.cursor);
  }

  repaint() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame(() => {
      this.due = false;
      this.frame().paint();
    });
  }

  /** @param {WheelEvent} event */
  roll(event) {
    const { camera } = this;
    const [left, top] = [camera.left, camera.top];
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const zooms = event.ctrlKey || event.metaKey;
    if (zooms) this.zoom(Math.exp(-clamp(event.deltaY * unit, -50, 50) / 100), event.offsetX);
    else if (event.shiftKey) this.pan((event.deltaX + event.deltaY) * unit, 0);
    else this.pan(event.deltaX * unit, event.deltaY * unit);
    if (zooms || camera.left !== left || camera.top !== top) event.preventDefault(); // Otherwise the page scrolls.
  }

  /** @param {(step: number) => void} choose */
  followPointer(choose) {
    const { canvas } = this;
    let [x, y, travelled] = [0, 0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      [x, y, travelled] = [event.clientX, event.clientY, 0];
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) {
        travelled += Math.hypot(x - event.clientX, y - event.clientY);
        this.pan(x - event.clientX, y - event.clientY);
        [x, y] = [event.clientX, event.clientY];
      } else {
        const [step, { timeline }] = [this.frame().stepAt(event.offsetX), this.layout];
        canvas.title = `${sentence(timeline, step)}\n${placeName(timeline.steps[step][PLACE])}`.trim();
      }
    });
    canvas.addEventListener("click", (event) => {
      if (travelled < 4 && event.offsetX > this.layout.gutter) choose(this.frame().stepAt(event.offsetX));
    });
  }
}
