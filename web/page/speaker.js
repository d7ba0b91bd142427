// The audio worklet, which runs on the sound card's thread.

import { Stream } from "./stream.js";

class Speaker extends AudioWorkletProcessor {
  #stream = new Stream();

  constructor() {
    super();
    this.port.onmessage = (/** @type {MessageEvent<Int16Array>} */ { data }) => this.#stream.add(data);
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(_inputs, [[output]]) {
    this.#stream.fill(output);
    return true;
  }
}

registerProcessor("speaker", Speaker);
