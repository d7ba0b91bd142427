// Joins the parts of the page to each other, and to usrc.

import { download, find, onHold } from "./dom.js";
import { Input } from "./input.js";
import { Keyboard } from "./keyboard.js";
import { Link } from "./link.js";
import { Meter } from "./meter.js";
import { Panel } from "./panel.js";
import { Screen } from "./screen.js";
import { Sound } from "./sound.js";
import { Terminal, controlOf } from "./terminal.js";

/** So many characters keep within a message's size, however they are spelt in it. */
const TEXT_IN_ONE_MESSAGE = 1000;
const CLICKING_KEYS = new Map([
  ["F1", "pause"],
  ["Pause", "pause"],
  ["F2", "step"],
  ["F8", "reset"],
  ["F9", "screenshot"],
]);
/** @type {Map<string, "rewind" | "fast">} */
const HELD_KEYS = new Map([
  ["F3", "rewind"],
  ["PageUp", "rewind"],
  ["F4", "fast"],
  ["PageDown", "fast"],
]);

/** @type {(id: string) => HTMLButtonElement} */
const button = (id) => find(id, HTMLButtonElement);
const stage = find("stage", HTMLElement);
const typing = find("typing", HTMLTextAreaElement);
const naming = find("naming", HTMLDialogElement);
const panel = new Panel();
const screen = new Screen(find("screen", HTMLCanvasElement), stage);
const terminal = new Terminal(find("terminal", HTMLElement));
const meter = new Meter(find("meter", HTMLCanvasElement), find("load", HTMLElement));
const sound = new Sound();
const input = new Input((down) => {
  link.send({ type: "keys", down });
  keyboard.show(down);
});
const keyboard = new Keyboard(find("keyboard", HTMLElement), input);
const link = new Link({
  facts: (facts) => panel.showFacts(facts),
  status: (status) => {
    panel.showStatus(status);
    meter.add(status, panel.facts?.frameLength ?? Infinity);
    input.pollGamepads();
  },
  notice: (text, isError) => panel.showNotice(text, isError),
  picture: (runs) => screen.draw(runs),
  sound: (samples) => sound.play(samples),
  text: (start, tail) => terminal.show(start, tail),
  file: download,
  connection: (isOpen) => (isOpen ? letGo() : panel.showMotion("gone")),
});

/**
 * @param {"rewind" | "fast"} type
 * @param {boolean} on
 */
function hold(type, on) {
  if (button(type).classList.contains("is-held") !== on) link.send({ type, on });
  button(type).classList.toggle("is-held", on);
}

/** No key's release is heard once the page has lost the keyboard. */
function letGo() {
  input.releaseAll();
  hold("rewind", false);
  hold("fast", false);
}

/** @param {KeyboardEvent} event */
function keyDown(event) {
  const [clicked, held] = [CLICKING_KEYS.get(event.key), HELD_KEYS.get(event.key)];
  // Someone who has come to a control by Tab works it with Enter or the space bar.
  const control = event.target instanceof Element && event.target.closest("button, input, summary");
  if (naming.open || (control && [" ", "Enter"].includes(event.key))) return;
  if (event.metaKey) return letGo();
  if (clicked) {
    if (!event.repeat || clicked === "step") button(clicked).click();
  } else if (held) {
    hold(held, true);
  } else if (panel.facts?.hasScreen) {
    if (!input.keyDown(event)) return;
    if (control instanceof HTMLElement && event.key !== "Shift") control.blur();
  } else {
    const text = control ? undefined : controlOf(event);
    if (!text) return focusTerminal(event);
    link.send({ type: "text", text });
  }
  event.preventDefault();
}

/**
 * Text reaches the terminal by way of a field, so that pasting and composed characters work.
 * @param {KeyboardEvent} event
 */
function focusTerminal({ key, ctrlKey }) {
  if (key.length === 1 && !(ctrlKey && key === "c")) typing.focus();
}

function sendTyped() {
  const characters = [...typing.value];
  while (characters.length) link.send({ type: "text", text: characters.splice(0, TEXT_IN_ONE_MESSAGE).join("") });
  typing.value = "";
}

/** The check is of this moment, so time stands still while it is named. */
function nameCheck() {
  const wasPaused = button("pause").ariaPressed === "true";
  const name = find("check-name", HTMLInputElement);
  letGo();
  link.send({ type: "pause", on: true });
  [name.value, naming.returnValue] = ["", ""];
  naming.showModal();
  const close = () => {
    if (naming.returnValue === "save") link.send({ type: "check", name: name.value });
    link.send({ type: "pause", on: wasPaused });
    button("check").blur();
  };
  naming.addEventListener("close", close, { once: true });
}

/**
 * @param {string} id
 * @param {() => void} act
 */
function onClick(id, act) {
  find(id, HTMLElement).addEventListener("click", act);
}

addEventListener("keydown", keyDown);
addEventListener("keyup", (event) => {
  const held = HELD_KEYS.get(event.key);
  if (held) hold(held, false);
  if (event.key === "Alt") event.preventDefault();
  input.keyUp(event);
});
addEventListener("blur", letGo);
document.addEventListener("visibilitychange", letGo);
for (const gesture of ["keydown", "pointerup"]) addEventListener(gesture, () => sound.wake());
// A control that has been clicked leaves the keys to the machine.
addEventListener("click", ({ target, detail }) => {
  const control = target instanceof Element && target.closest("button, label, summary");
  const blur = () => naming.open || /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
  if (control && detail > 0) setTimeout(blur);
});

for (const type of /** @type {const} */ (["rewind", "fast"])) onHold(button(type), (on) => hold(type, on));
for (const type of /** @type {const} */ (["step", "reset", "screenshot", "snapshot", "script"])) {
  onClick(type, () => link.send({ type }));
}
onClick("pause", () => {
  const on = button("pause").ariaPressed !== "true";
  button("pause").ariaPressed = String(on);
  link.send({ type: "pause", on });
});
onClick("mute", () => (button("mute").ariaPressed = String((sound.isMuted = !sound.isMuted))));
onClick("full", () => stage.requestFullscreen());
onClick("check", nameCheck);
onClick("naming-cancel", () => naming.close());
onClick("replay", () => link.send({ type: "replay", on: find("replay", HTMLInputElement).checked }));
onClick("joystick", () => (input.hasJoystick = find("joystick", HTMLInputElement).checked));
onClick("console", () => getSelection()?.isCollapsed && typing.focus());
typing.addEventListener("input", (event) => /** @type {InputEvent} */ (event).isComposing || sendTyped());
typing.addEventListener("compositionend", sendTyped);
input.hasJoystick = find("joystick", HTMLInputElement).checked;
