// Sends samples to the speaker's worklet. A browser allows that only after a key or a click.

import { SAMPLE_RATE } from "./stream.js";

export class Sound {
  isMuted = false;
  /** @type {AudioContext | undefined} */
  #context;
  /** @type {AudioWorkletNode | undefined} */
  #speaker;

  async wake() {
    if (this.#context) return this.#context.resume();
    const context = (this.#context = new AudioContext({ sampleRate: SAMPLE_RATE }));
    await context.audioWorklet.addModule("speaker.js");
    this.#speaker = new AudioWorkletNode(context, "speaker", { numberOfInputs: 0, outputChannelCount: [1] });
    this.#speaker.connect(context.destination);
  }

  /** @param {Int16Array} samples */
  play(samples) {
    if (this.#context?.state === "running" && !this.isMuted) this.#speaker?.port.postMessage(samples);
  }
}
