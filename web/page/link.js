// The WebSocket to usrc. src/serve/page/messages.rs is the other end.

/**
 * @typedef {{ type: "keys", down: string[] } | { type: "text", text: string }
 *   | { type: "pause" | "fast" | "rewind" | "replay", on: boolean }
 *   | { type: "step" | "reset" | "screenshot" | "snapshot" | "script" }
 *   | { type: "check", name: string }} Request
 */

/**
 * @typedef {object} Facts
 * @property {string} name
 * @property {string} machine
 * @property {number} frameLength in T-states
 * @property {boolean} hasScreen
 * @property {boolean} hasProject
 * @property {boolean} replays
 * @property {number} builds
 * @property {string} buildReport
 * @property {boolean} isBroken
 * @property {string} runReport
 */

/**
 * @typedef {"playing" | "paused" | "fast" | "rewinding" | "replaying" | "waiting" | "finished" | "failed"} Motion
 * @typedef {{ motion: Motion, frame: number, busy: number }} Status
 * @typedef {{ type: "facts", facts: Facts } | { type: "status", status: Status }
 *   | { type: "notice", text: string, isError: boolean }} Telling
 */

/**
 * @typedef {object} Listener
 * @property {(facts: Facts) => void} facts
 * @property {(status: Status) => void} status
 * @property {(text: string, isError: boolean) => void} notice
 * @property {(runs: Uint8Array) => void} picture
 * @property {(samples: Int16Array) => void} sound
 * @property {(start: number, tail: Uint8Array) => void} text
 * @property {(name: string, contents: Uint8Array<ArrayBuffer>) => void} file
 * @property {(isOpen: boolean) => void} connection
 */

const [PICTURE, SOUND, TEXT, FILE] = [0, 1, 2, 3];
const RETRY_MS = 1000;
/** A tab may have been dropped for being asleep. If these tries fail, usrc has ended. */
const RETRIES = 2;

export class Link {
  #listener;
  #socket;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#socket = this.#connect(RETRIES);
  }

  /** @param {Request} request */
  send(request) {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(request));
  }

  /**
   * @param {number} retries
   * @returns {WebSocket}
   */
  #connect(retries) {
    const socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
    socket.binaryType = "arraybuffer";
    socket.addEventListener("open", () => {
      retries = RETRIES;
      this.#listener.connection(true);
    });
    socket.addEventListener("message", (/** @type {MessageEvent<string | ArrayBuffer>} */ { data }) => {
      if (typeof data === "string") this.#hear(JSON.parse(data));
      else this.#take(new Uint8Array(data)[0], new Uint8Array(data.slice(1)));
    });
    socket.addEventListener("close", () => {
      this.#listener.connection(false);
      if (retries > 0) setTimeout(() => (this.#socket = this.#connect(retries - 1)), RETRY_MS);
    });
    return socket;
  }

  /** @param {Telling} message */
  #hear(message) {
    if (message.type === "facts") this.#listener.facts(message.facts);
    else if (message.type === "status") this.#listener.status(message.status);
    else this.#listener.notice(message.text, message.isError);
  }

  /**
   * @param {number} kind
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  #take(kind, bytes) {
    if (kind === PICTURE) {
      this.#listener.picture(bytes);
    } else if (kind === SOUND) {
      this.#listener.sound(new Int16Array(bytes.buffer));
    } else if (kind === TEXT) {
      this.#listener.text(Number(new DataView(bytes.buffer).getBigUint64(0, true)), bytes.subarray(8));
    } else if (kind === FILE) {
      const end = bytes.indexOf(0);
      this.#listener.file(new TextDecoder().decode(bytes.subarray(0, end)), bytes.subarray(end + 1));
    }
  }
}
