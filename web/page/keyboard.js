// The picture of the keyboard. A shift that is clicked stays down until the next key has been.

import { make, onHold } from "./dom.js";
import { ROWS } from "./layout.js";

const LONG_NAMES = new Map([
  ["enter", "ENTER"],
  ["caps", "CAPS\nSHIFT"],
  ["sym", "SYMBOL\nSHIFT"],
  ["space", "BREAK\nSPACE"],
]);

export class Keyboard {
  #input;
  #buttons = /** @type {Map<string, HTMLButtonElement>} */ (new Map());
  #latched = /** @type {Set<string>} */ (new Set());

  /**
   * @param {HTMLElement} element
   * @param {import("./input.js").Input} input
   */
  constructor(element, input) {
    this.#input = input;
    element.append(...ROWS.map((row) => make("div", "keys", ...row.map((key) => this.#place(key)))));
  }

  /** @param {string[]} down */
  show(down) {
    for (const [name, button] of this.#buttons) button.classList.toggle("is-held", down.includes(name));
    for (const name of this.#latched) if (!down.includes(name)) this.#latched.delete(name);
  }

  /**
   * @param {import("./layout.js").Key} key
   * @returns {HTMLElement}
   */
  #place([name, keyword = "", symbol = "", above = "", below = ""]) {
    const long = LONG_NAMES.get(name);
    const button = make(
      "button",
      "",
      make("span", long ? "main long" : "main", long ?? name.toUpperCase()),
      make("span", /[A-Z]/.test(symbol) ? "symbol" : "symbol sign", symbol),
      make("span", "keyword", keyword),
    );
    Object.assign(button, { type: "button", tabIndex: -1, ariaLabel: long ?? name });
    button.dataset.key = name;
    onHold(button, (isDown) => (isDown ? this.#press(name) : this.#release(name)));
    this.#buttons.set(name, button);
    return make("div", "place", make("span", "above", above), button, make("span", "below", below));
  }

  /** @param {string} name */
  #press(name) {
    this.#input.hold(`picture ${name}`, { keys: [name] });
  }

  /** @param {string} name */
  #release(name) {
    const latches = (name === "caps" || name === "sym") && this.#latched.size === 0;
    if (latches) this.#latched.add(name);
    else for (const each of [name, ...this.#latched]) this.#input.release(`picture ${each}`);
    if (!latches) this.#latched.clear();
  }
}
