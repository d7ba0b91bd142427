// Which of the Spectrum's keys are down, from the computer's keyboard, the picture and gamepads.

import { strokeOf } from "./layout.js";

/** In a standard gamepad's buttons. */
const PAD = { "joy-up": [12], "joy-down": [13], "joy-left": [14], "joy-right": [15], fire: [0, 1, 2, 3] };
const DEAD_ZONE = 0.5;
const SHIFTS = /^(Shift|Control|Alt)/;

export class Input {
  hasJoystick = false;
  #tell;
  /** What each source holds: a key of the computer's by its code, a key of the picture, a gamepad. */
  #held = /** @type {Map<string, import("./layout.js").Stroke>} */ (new Map());
  #told = "";

  /** @param {(down: string[]) => void} tell */
  constructor(tell) {
    this.#tell = tell;
  }

  /**
   * Says whether the key means anything to the Spectrum.
   * @param {KeyboardEvent} event
   * @returns {boolean}
   */
  keyDown(event) {
    const stroke = strokeOf(event, this.hasJoystick);
    if (!stroke || event.repeat) return Boolean(stroke);
    // M and the full stop are one key, which must come up between them.
    const character = stroke.keys.at(-1) ?? "";
    for (const [source, { keys }] of this.#held) {
      if (character.length === 1 && keys.includes(character)) this.release(source);
    }
    // A typed stroke's shift must not reach a key that is typed before it has been let go.
    for (const [source, { isTyped }] of this.#held) if (isTyped) this.#held.delete(source);
    if (stroke.isExtended) {
      this.#send(["caps", "sym"]);
      this.#send([]);
    }
    this.hold(event.code || event.key, stroke);
    return true;
  }

  /** @param {KeyboardEvent} event */
  keyUp(event) {
    this.release(event.code || event.key);
  }

  /**
   * @param {string} source
   * @param {import("./layout.js").Stroke} stroke
   */
  hold(source, stroke) {
    this.#held.set(source, stroke);
    this.#update();
  }

  /** @param {string} source */
  release(source) {
    if (this.#held.delete(source)) this.#update();
  }

  releaseAll() {
    this.#held.clear();
    this.#update();
  }

  pollGamepads() {
    const pads = document.hasFocus() ? navigator.getGamepads().filter((pad) => pad !== null) : [];
    const keys = pads.flatMap(({ axes: [x, y], buttons }) => {
      /** @type {Record<string, number>} */
      const leaning = { "joy-up": -y, "joy-down": y, "joy-left": -x, "joy-right": x };
      const all = Object.entries(PAD);
      return all.filter(([name, own]) => leaning[name] > DEAD_ZONE || own.some((it) => buttons[it]?.pressed));
    });
    this.hold("gamepad", { keys: keys.map(([name]) => name) });
  }

  #update() {
    const all = [...this.#held];
    const hasTyped = all.some(([, stroke]) => stroke.isTyped);
    const meant = all.filter(([source]) => !(hasTyped && SHIFTS.test(source)));
    this.#send([...new Set(meant.flatMap(([, stroke]) => stroke.keys))].sort());
  }

  /** @param {string[]} down */
  #send(down) {
    if (down.join() !== this.#told) this.#tell(down);
    this.#told = down.join();
  }
}
