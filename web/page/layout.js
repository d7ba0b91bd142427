// The Spectrum's 40 keys, and which of them each key of a computer's means.

/**
 * A key's name in a script, its keyword, what SYMBOL SHIFT gives, and the legends above and below.
 * @typedef {[name: string, keyword?: string, symbol?: string, above?: string, below?: string]} Key
 * @type {Key[][]}
 */
export const ROWS = [
  [
    ["1", "", "!", "EDIT", "DEF FN"],
    ["2", "", "@", "CAPS LK", "FN"],
    ["3", "", "#", "TRUE V.", "LINE"],
    ["4", "", "$", "INV. V.", "OPEN #"],
    ["5", "", "%", "←", "CLOSE #"],
    ["6", "", "&", "↓", "MOVE"],
    ["7", "", "'", "↑", "ERASE"],
    ["8", "", "(", "→", "POINT"],
    ["9", "", ")", "GRAPH", "CAT"],
    ["0", "", "_", "DELETE", "FORMAT"],
  ],
  [
    ["q", "PLOT", "<=", "SIN", "ASN"],
    ["w", "DRAW", "<>", "COS", "ACS"],
    ["e", "REM", ">=", "TAN", "ATN"],
    ["r", "RUN", "<", "INT", "VERIFY"],
    ["t", "RAND", ">", "RND", "MERGE"],
    ["y", "RETURN", "AND", "STR$", "["],
    ["u", "IF", "OR", "CHR$", "]"],
    ["i", "INPUT", "AT", "CODE", "IN"],
    ["o", "POKE", ";", "PEEK", "OUT"],
    ["p", "PRINT", '"', "TAB", "©"],
  ],
  [
    ["a", "NEW", "STOP", "READ", "~"],
    ["s", "SAVE", "NOT", "RESTORE", "|"],
    ["d", "DIM", "STEP", "DATA", "\\"],
    ["f", "FOR", "TO", "SGN", "{"],
    ["g", "GO TO", "THEN", "ABS", "}"],
    ["h", "GO SUB", "↑", "SQR", "CIRCLE"],
    ["j", "LOAD", "-", "VAL", "VAL$"],
    ["k", "LIST", "+", "LEN", "SCREEN$"],
    ["l", "LET", "=", "USR", "ATTR"],
    ["enter"],
  ],
  [
    ["caps"],
    ["z", "COPY", ":", "LN", "BEEP"],
    ["x", "CLEAR", "£", "EXP", "INK"],
    ["c", "CONT", "?", "LPRINT", "PAPER"],
    ["v", "CLS", "/", "LLIST", "FLASH"],
    ["b", "BORDER", "*", "BIN", "BRIGHT"],
    ["n", "NEXT", ",", "INKEY$", "OVER"],
    ["m", "PAUSE", ".", "PI", "INVERSE"],
    ["sym"],
    ["space"],
  ],
];

const NAMED = new Map([
  ["Enter", ["enter"]],
  [" ", ["space"]],
  ["Backspace", ["caps", "0"]],
  ["Delete", ["caps", "0"]],
  ["Escape", ["caps", "space"]],
  ["ArrowLeft", ["caps", "5"]],
  ["ArrowDown", ["caps", "6"]],
  ["ArrowUp", ["caps", "7"]],
  ["ArrowRight", ["caps", "8"]],
  ["Shift", ["caps"]],
  ["Control", ["sym"]],
  ["Alt", ["sym"]],
  ["^", ["sym", "h"]],
]);

const JOYSTICK = new Map([
  ["ArrowLeft", "joy-left"],
  ["ArrowDown", "joy-down"],
  ["ArrowUp", "joy-up"],
  ["ArrowRight", "joy-right"],
  ["Control", "fire"],
  ["Alt", "fire"],
]);

/**
 * @typedef {object} Stroke
 * @property {string[]} keys
 * @property {boolean} [isTyped] It has a shift of its own, and the computer's are no part of it.
 * @property {boolean} [isExtended] It needs extended mode first.
 */

/**
 * @param {KeyboardEvent} event
 * @param {boolean} hasJoystick
 * @returns {Stroke | undefined}
 */
export function strokeOf({ key, code }, hasJoystick) {
  const joystick = hasJoystick && JOYSTICK.get(key);
  if (joystick) return { keys: [joystick] };
  const named = NAMED.get(key);
  if (named) return { keys: named, isTyped: key === "^" || key === "Backspace" };
  if (/^[a-z]$/i.test(key)) return { keys: [key.toLowerCase()] };
  if (/^\d$/.test(key)) return { keys: [key] };
  for (const [name, , symbol, , below] of key.length === 1 ? ROWS.flat() : []) {
    if (key === symbol || key === below) return { keys: ["sym", name], isTyped: true, isExtended: key === below };
  }
  // A letter of another alphabet goes by its place.
  const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  return place ? { keys: [place.toLowerCase()] } : undefined;
}
