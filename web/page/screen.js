// Draws the Spectrum's picture, with every pixel the same size wherever there is room for that.

import { contextOf } from "./dom.js";

const [WIDTH, HEIGHT] = [320, 240];
/** The part inside the border, with a little of that, which is all that has to fit. */
const [LEAST_WIDTH, LEAST_HEIGHT] = [280, 210];
const LONG_RUN = 15;

/** @type {(colour: number) => number[]} */
const rgb = (colour) => [2, 4, 1].map((bit) => (colour & bit ? (colour & 8 ? 0xff : 0xd7) : 0));
const COLOURS = Array.from({ length: 16 }, (_, colour) => rgb(colour));
const PIXELS = new Uint32Array(new Uint8Array(COLOURS.flatMap((it) => [...it, 0xff])).buffer);

export class Screen {
  #canvas;
  #stage;
  #image = new ImageData(WIDTH, HEIGHT);
  #border = -1;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} stage
   */
  constructor(canvas, stage) {
    this.#canvas = canvas;
    this.#stage = stage;
    new ResizeObserver(() => this.#fit()).observe(stage);
  }

  /** @param {Uint8Array} runs as src/play/sight.rs makes them */
  draw(runs) {
    const pixels = new Uint32Array(this.#image.data.buffer);
    for (let from = 0, to = 0; from < runs.length; ) {
      const byte = runs[from++];
      const more = byte >> 4 === LONG_RUN ? runs[from++] | (runs[from++] << 8) : byte >> 4;
      pixels.fill(PIXELS[byte & 15], to, (to += more + 1));
    }
    contextOf(this.#canvas).putImageData(this.#image, 0, 0);
    // The border goes on beyond the picture, unless it has stripes.
    const isPlain = Array.from({ length: HEIGHT }, (_, y) => pixels[y * WIDTH]).every((it) => it === pixels[0]);
    const border = isPlain ? runs[0] & 15 : 0;
    if (border !== this.#border) this.#stage.style.setProperty("--border", `rgb(${COLOURS[border]})`);
    this.#border = border;
  }

  /** Works in the display's own pixels, of which a CSS pixel may be one and a half. */
  #fit() {
    const [width, height] = [this.#stage.clientWidth, this.#stage.clientHeight].map((it) => it * devicePixelRatio);
    const most = Math.min(width / LEAST_WIDTH, height / LEAST_HEIGHT);
    const scale = most < 1 ? most : Math.floor(most);
    /** @type {(pixels: number) => string} */
    const length = (pixels) => `${Math.round(pixels) / devicePixelRatio}px`;
    Object.assign(this.#canvas.style, {
      width: length(WIDTH * scale),
      height: length(HEIGHT * scale),
      left: length((width - WIDTH * scale) / 2),
      top: length((height - HEIGHT * scale) / 2),
    });
  }
}
