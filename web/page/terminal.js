// A terminal of 80 by 24 for the machines that have no screen, with ANSI's moves and erasures.

import { make } from "./dom.js";

const [COLUMNS, ROWS, SCROLLBACK] = [80, 24, 1000];
const ESCAPE = "\x1b";
const LONGEST_SEQUENCE = 32;
const KEYS = new Map([
  ["Enter", "\r"],
  ["Backspace", "\b"],
  ["Delete", "\x7f"],
  ["Tab", "\t"],
  ["Escape", ESCAPE],
  ["ArrowUp", `${ESCAPE}[A`],
  ["ArrowDown", `${ESCAPE}[B`],
  ["ArrowRight", `${ESCAPE}[C`],
  ["ArrowLeft", `${ESCAPE}[D`],
]);

/** @typedef {{ character: string, style: string }} Cell */
/** @type {Cell} */
const BLANK = { character: " ", style: "" };

/**
 * What a key sends, unless it is plain text or the browser's own.
 * @param {KeyboardEvent} event
 * @returns {string | undefined}
 */
export function controlOf({ key, ctrlKey, altKey, shiftKey }) {
  const isCopyOrPaste = key === "v" || (key === "c" && !getSelection()?.isCollapsed);
  if (ctrlKey && !altKey && !isCopyOrPaste && /^[a-z[\\\]]$/.test(key)) {
    return String.fromCharCode(key.charCodeAt(0) & 0x1f);
  }
  return key === "Tab" && shiftKey ? undefined : KEYS.get(key);
}

export class Terminal {
  #element;
  /** @type {Cell[][]} */
  #lines = [[]];
  /** The row counts from the first line that is kept. */
  #cursor = { row: 0, column: 0 };
  #style = "";
  /** What has come of an escape sequence. */
  #sequence = "";
  /** @type {{ start: number, tail: Uint8Array }} */
  #seen = { start: 0, tail: new Uint8Array() };
  #isDrawn = true;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
  }

  /**
   * Takes the last of all that has been printed. If that does not follow on, time has gone back.
   * @param {number} start
   * @param {Uint8Array} tail
   */
  show(start, tail) {
    const skipped = start - this.#seen.start;
    const shared = this.#seen.tail.subarray(skipped);
    const follows = skipped >= 0 && skipped <= this.#seen.tail.length && shared.every((it, at) => it === tail[at]);
    if (!follows) [this.#lines, this.#cursor, this.#style, this.#sequence] = [[[]], { row: 0, column: 0 }, "", ""];
    this.#seen = { start, tail };
    for (const character of new TextDecoder().decode(tail.subarray(follows ? shared.length : 0))) this.#put(character);
    this.#cursor.row -= this.#lines.splice(0, this.#lines.length - SCROLLBACK).length;
    if (this.#isDrawn) requestAnimationFrame(() => this.#draw());
    this.#isDrawn = false;
  }

  get #top() {
    return Math.max(0, this.#lines.length - ROWS);
  }

  /** @param {string} character */
  #put(character) {
    const { row, column } = this.#cursor;
    if (this.#sequence || character === ESCAPE) return this.#escape(character);
    if (character === "\r") this.#move(row, 0);
    else if (character === "\n") this.#move(row + 1, 0);
    else if (character === "\b") this.#move(row, column - 1);
    else if (character === "\t") this.#move(row, (column | 7) + 1);
    else if (character === "\f") this.#clear();
    else if (!/\p{Cc}/u.test(character)) {
      if (column === COLUMNS) this.#move(row + 1, 0);
      this.#lines[this.#cursor.row][this.#cursor.column++] = { character, style: this.#style };
    }
  }

  /** @param {string} character */
  #escape(character) {
    const body = (this.#sequence += character).slice(1);
    if (/^(\[[0-?]*[ -/]*|[ -/]*)$/.test(body) && body.length < LONGEST_SEQUENCE) return;
    this.#sequence = "";
    const [, numbers, command] = /^\[([\d;]*)([A-Za-z])$/.exec(body) ?? [];
    if (command) this.#obey(command, numbers.split(";").map(Number));
  }

  /**
   * @param {string} command
   * @param {number[]} numbers
   */
  #obey(command, numbers) {
    const [{ row, column }, top, [first, second]] = [this.#cursor, this.#top, numbers];
    const [count, line, last] = [first || 1, this.#lines[row], top + ROWS - 1];
    if (command === "A") this.#move(Math.max(top, row - count), column);
    else if (command === "B") this.#move(Math.min(last, row + count), column);
    else if (command === "C") this.#move(row, column + count);
    else if (command === "D") this.#move(row, column - count);
    else if (command === "H" || command === "f") this.#move(Math.min(last, top + count - 1), (second || 1) - 1);
    else if (command === "m") this.#style = numbers.reduce(restyled, this.#style);
    else if (command === "K" || command === "J") {
      if (first !== 1) line.splice(column);
      if (first !== 0) line.fill(BLANK, 0, column + 1);
      const others = [first === 1 ? [] : this.#lines.slice(row + 1), first === 0 ? [] : this.#lines.slice(top, row)];
      if (command === "J") others.flat().forEach((other) => other.splice(0));
    }
  }

  #clear() {
    this.#obey("J", [2]);
    this.#move(this.#top, 0);
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #move(row, column) {
    while (this.#lines.length <= row) this.#lines.push([]);
    this.#cursor = { row, column: Math.max(0, Math.min(COLUMNS - 1, column)) };
  }

  #draw() {
    /** @type {Cell[]} */
    const runs = [];
    this.#lines.forEach((line, row) => {
      const cursor = row === this.#cursor.row ? this.#cursor.column : -1;
      const length = Math.max(line.length, cursor + 1);
      for (let column = 0; column <= length; column++) {
        const cell = column === length ? { character: "\n", style: "" } : (line[column] ?? BLANK);
        const [style, last] = [column === cursor ? "cursor" : cell.style, runs.at(-1)];
        if (last?.style === style) last.character += cell.character;
        else runs.push({ character: cell.character, style });
      }
    });
    this.#element.replaceChildren(...runs.map((run) => make("span", run.style, run.character)));
    this.#element.parentElement?.scrollTo({ top: this.#element.scrollHeight });
    this.#isDrawn = true;
  }
}

/**
 * @param {string} style
 * @param {number} code
 * @returns {string}
 */
function restyled(style, code) {
  if (code === 1 || code === 7) return code === 1 ? "bold" : "inverse";
  return [0, 22, 27].includes(code) ? "" : style;
}
