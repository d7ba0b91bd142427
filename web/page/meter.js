// How much of each recent frame the program has used.

import { contextOf, say } from "./dom.js";

const FRAMES = 150;
/** The figures change only this often, so that they can be read. */
const FRAMES_BETWEEN_DRAWINGS = 5;
/** A frame that is this full has had no time to spare. */
const FULL = 0.99;

export class Meter {
  #canvas;
  #figures;
  /** @type {number[]} */
  #loads = [];
  #frame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} figures
   */
  constructor(canvas, figures) {
    this.#canvas = canvas;
    this.#figures = figures;
  }

  /**
   * @param {import("./link.js").Status} status
   * @param {number} frameLength
   */
  add({ motion, frame, busy }, frameLength) {
    if (motion === "rewinding" || motion === "replaying") return;
    if (frame < this.#frame) this.#loads = [];
    if (frame > 0 && frame !== this.#frame) this.#loads = [...this.#loads.slice(1 - FRAMES), busy / frameLength];
    this.#frame = frame;
    if (motion === "playing" && frame % FRAMES_BETWEEN_DRAWINGS !== 0) return;
    const [now, peak] = [busy / frameLength, Math.max(0, ...this.#loads)].map((it) => Math.round(it * 100));
    say(this.#figures, `${busy.toLocaleString("en")} T-states · ${now}% · peak ${peak}%`);
    this.#draw();
  }

  #draw() {
    const canvas = this.#canvas;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((it) => Math.round(it * devicePixelRatio));
    const [context, style] = [contextOf(Object.assign(canvas, { width, height })), getComputedStyle(canvas)];
    /** @type {(index: number) => number} */
    const edge = (index) => Math.round(((FRAMES - this.#loads.length + index) * width) / FRAMES);
    this.#loads.forEach((load, index) => {
      // The style sheet has the two colours, for light and for dark.
      context.fillStyle = load < FULL ? style.color : style.caretColor;
      context.fillRect(edge(index), height, edge(index + 1) - edge(index), -Math.max(1, load * height));
    });
  }
}
