// Where things go: a column for each step, and a lane for each thread or CPU.

import { bufferingThreads, CPU, continuesInterrupts, NONE, OBJECT, STYLE, Style, search, THREAD, TIME, VERB, valueAt, word } from "#model";

/** @import {Span, Thread, Timeline, Track, Variable} from "#model" */

/**
 * A lane shows a thread's states, the threads that a CPU runs, or a variable's values.
 * @typedef {{name: string, top: number, height: number, rows: Span[][],
 *   thin?: boolean, thread?: Thread, runs?: Track, variable?: Variable}} Lane
 */

export const Size = { axis: 24, above: 11, band: 24, chip: 36, row: 18, variable: 26, loop: 22, gap: 7, tail: 150 };

const MOST_ROWS = 6;
const MOST_VARIABLES = 6;

export class Layout {
  /**
   * @param {Timeline} timeline
   * @param {{byCPU: boolean, byTime: boolean}} choice
   * @param {(text: string) => number} measure
   * @param {Set<number>} marked The steps that get a label even if they are minor.
   */
  constructor(timeline, { byCPU, byTime }, measure, marked) {
    this.timeline = timeline;
    this.byCPU = byCPU;
    this.byTime = byTime && timeline.timed;
    this.marked = marked;
    /** The width of each step's column. */
    this.widths = this.labelWidths(measure);
    /** The middle of each step's column, before zooming. */
    this.middles = this.byTime ? this.clockColumns() : this.evenColumns();
    this.width = this.middles[timeline.steps.length - 1] + Size.tail;
    /** @type {Lane[]} */
    this.lanes = byCPU ? this.cpuLanes() : timeline.threads.map(threadLane);
    const busy = new Set(timeline.steps.filter((_, i) => this.isLabelled(i)).map((step) => step[THREAD]));
    for (const [i, lane] of this.lanes.entries()) {
      if (lane.thread?.handler && !busy.has(i)) [lane.thin, lane.height] = [true, Size.variable];
    }
    this.lanes.push(...variableLanes(timeline));
    this.buffers = bufferingThreads(timeline).length > 0;
    this.height = 0;
    for (const lane of this.lanes) {
      lane.top = this.height;
      this.height += lane.height;
    }
    if (timeline.loop !== NONE) this.height += Size.loop;
    /** Whether priorities differ, and so are worth showing. */
    this.ranked = new Set(timeline.threads.flatMap((thread) => thread.priority.value ?? [])).size > 1;
    const longest = Math.max(...this.lanes.slice(0, 200).map((lane) => measure(lane.name) * 1.15), 62);
    this.gutter = Math.min(longest + 16, 190);
  }

  /** @param {number} step */
  isLabelled(step) {
    return this.timeline.steps[step][STYLE] > Style.interrupting || this.marked.has(step);
  }

  /**
   * Reports whether the axis gives a step's number. In a schedule, the first column with each number does.
   * @param {number} step
   */
  showsNumber(step) {
    const { numbers } = this.timeline;
    return numbers ? numbers[step] > numbers[step - 1] : this.isLabelled(step);
  }

  /** @param {(text: string) => number} measure */
  labelWidths(measure) {
    /** @type {Map<number, number>} */
    const known = new Map();
    /** @param {number} index */
    const width = (index) => {
      const text = word(index);
      // A long trace can have tens of thousands of values, and measuring is slow.
      if (!known.has(index)) known.set(index, known.size < 2000 ? measure(text) : text.length * 7.5);
      return known.get(index) ?? 0;
    };
    return Float32Array.from(this.timeline.steps, (step, i) => {
      if (continuesInterrupts(this.timeline, i)) return step[THREAD] === this.timeline.steps[i - 1][THREAD] ? 0.5 : 1;
      if (!this.isLabelled(i)) return 15;
      const verb = width(step[VERB]) * (step[STYLE] === Style.ending ? 1.15 : 0.92);
      return Math.min(Math.max(verb, width(step[OBJECT])), 190) + 16 + Size.gap;
    });
  }

  evenColumns() {
    let edge = 0;
    return Float64Array.from(this.widths, (width) => {
      edge += width;
      return edge - width / 2;
    });
  }

  clockColumns() {
    const { steps } = this.timeline;
    const start = steps[0][TIME];
    const scale = (steps.length * 60) / Math.max(steps[steps.length - 1][TIME] - start, 1);
    return Float64Array.from(steps, (step) => 8 + (step[TIME] - start) * scale);
  }

  /** @returns {Lane[]} */
  cpuLanes() {
    const { cpus, threads, steps } = this.timeline;
    /** @type {Span[][][]} */
    const rows = cpus.map(() => [[], []]);
    for (const span of threads.flatMap((thread) => thread.rows?.flat() ?? [])) {
      // These two keep a thread on its CPU, so they are as much the CPU's.
      rows[steps[span.from]?.[CPU]]?.[["preempt", "masked"].indexOf(span.kind)]?.push(span);
    }
    return cpus.map((runs, cpu) => {
      const used = rows[cpu].filter((row) => row.length > 0).map((row) => row.sort((a, b) => a.from - b.from));
      return { name: `CPU ${cpu}`, top: 0, height: laneHeight(used), rows: used, runs };
    });
  }

  /**
   * Returns the lane in which a step is drawn, if any.
   * @param {number} index
   * @returns {Lane | undefined}
   */
  laneOf(index) {
    return this.lanes[this.timeline.steps[index][this.byCPU ? CPU : THREAD]];
  }

  /**
   * Returns the lane in which a thread is after a step, or else where it next runs.
   * @param {number} thread
   * @param {number} step
   * @returns {Lane | undefined}
   */
  laneOfThread(thread, step) {
    if (!this.byCPU) return this.lanes[thread];
    const track = this.timeline.threads[thread].cpu;
    const { at = [], value = [] } = track;
    const cpu = valueAt(track, step);
    return this.lanes[cpu === NONE ? value[search(at.length, (i) => at[i] > step)] : cpu];
  }

  /**
   * Returns the step that is nearest to a position.
   * @param {number} x
   */
  stepNear(x) {
    const { middles } = this;
    const after = search(middles.length - 1, (i) => middles[i] >= x);
    return after > 0 && x - middles[after - 1] < middles[after] - x ? after - 1 : after;
  }
}

/** @param {Span[][]} rows */
const laneHeight = (rows) => Size.above + Size.chip + rows.length * Size.row + 5;

/**
 * @param {Thread} thread
 * @returns {Lane}
 */
function threadLane(thread) {
  const rows = thread.rows?.slice(0, MOST_ROWS) ?? [];
  return { name: thread.name, top: 0, height: laneHeight(rows), rows, thread };
}

/**
 * Returns lanes for the variables that change most.
 * @param {Timeline} timeline
 * @returns {Lane[]}
 */
function variableLanes({ variables = [] }) {
  /** @param {Variable} variable */
  const changes = (variable) => variable.value.at?.length ?? 0;
  const busiest = variables.filter((variable) => changes(variable) > 0).sort((a, b) => changes(b) - changes(a));
  return busiest
    .slice(0, MOST_VARIABLES)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((variable) => ({ name: variable.name, top: 0, height: Size.variable, rows: [], thin: true, variable }));
}
