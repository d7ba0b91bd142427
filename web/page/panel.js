// What the page says round the picture: the program, how it is going, and what is wrong.

import { find, say } from "./dom.js";

/** @type {Record<import("./link.js").Motion | "gone", string>} */
const MOTIONS = {
  playing: "Playing",
  paused: "Paused",
  fast: "Fast forward",
  rewinding: "Rewinding",
  replaying: "Replaying your keys",
  waiting: "Waiting for input",
  finished: "The program has finished",
  failed: "The program has failed",
  gone: "usrc play has ended",
};
const MACHINES = new Map([
  ["48", "48K"],
  ["128", "128K"],
  ["next", "Next"],
  ["sbc", "Serial board"],
  ["cpm", "CP/M"],
]);
const NOTICE_MS = 6000;

/** @type {(id: string) => HTMLElement} */
const part = (id) => find(id, HTMLElement);

export class Panel {
  /** @type {import("./link.js").Facts | undefined} */
  facts;
  /** @type {keyof typeof MOTIONS} */
  motion = "paused";
  #noticeTimer = 0;

  constructor() {
    part("dismiss").addEventListener("click", () => (part("problem").hidden = true));
    part("notice").addEventListener("click", () => (part("notice").hidden = true));
  }

  /** @param {import("./link.js").Facts} facts */
  showFacts(facts) {
    if (facts.builds !== this.facts?.builds || facts.isBroken) part("notice").hidden = true;
    this.facts = facts;
    document.title = facts.name ? `${facts.name} · usrc play` : "usrc play";
    say(part("name"), facts.name || "usrc play");
    say(part("machine"), MACHINES.get(facts.machine) ?? facts.machine);
    part("machine").hidden = !facts.machine;
    document.body.classList.toggle("has-terminal", !facts.hasScreen);
    document.body.dataset.builds = String(facts.builds);
    [part("screen").hidden, part("console").hidden] = [!facts.hasScreen, facts.hasScreen];
    find("replay", HTMLInputElement).checked = facts.replays;
    Object.assign(find("check", HTMLButtonElement), {
      disabled: !facts.hasProject,
      title: facts.hasProject ? "Have usrc test replay this" : "Needs a project: usrc play with no inputs",
    });
    this.#showReports();
  }

  /** @param {import("./link.js").Status} status */
  showStatus({ motion, frame }) {
    const [minutes, seconds] = [Math.floor(frame / 3000), ((frame % 3000) / 50).toFixed(2)];
    say(part("clock"), `${minutes}:${seconds.padStart(5, "0")} ·\u00a0frame\u00a0${frame}`);
    if (motion !== this.motion || !part("motion").dataset.motion) this.showMotion(motion);
  }

  /** @param {keyof typeof MOTIONS} motion */
  showMotion(motion) {
    const hadFailed = this.motion === "failed";
    this.motion = part("motion").dataset.motion = motion;
    say(part("motion"), MOTIONS[motion]);
    if (motion === "paused" || motion === "playing") part("pause").ariaPressed = String(motion === "paused");
    // A program that has stopped can be paused, so that it stays wherever it is rewound to.
    find("pause", HTMLButtonElement).disabled = motion === "gone";
    for (const id of ["step", "fast"]) {
      find(id, HTMLButtonElement).disabled = ["finished", "failed", "gone"].includes(motion);
    }
    if (hadFailed || motion === "failed") this.#showReports();
  }

  /**
   * An error stays until it is clicked.
   * @param {string} text
   * @param {boolean} isError
   */
  showNotice(text, isError) {
    const notice = Object.assign(part("notice"), { hidden: false, className: isError ? "is-error" : "" });
    say(notice, text.trimEnd());
    clearTimeout(this.#noticeTimer);
    if (!isError) this.#noticeTimer = setTimeout(() => (notice.hidden = true), NOTICE_MS);
  }

  #showReports() {
    if (!this.facts) return;
    const { isBroken, builds, buildReport, runReport } = this.facts;
    const hasFailed = this.motion === "failed";
    const failure = builds > 0 ? "The build has failed. This is still the old program." : "The build has failed.";
    if (isBroken && builds === 0) say(part("motion"), "Waiting for a save");
    say(part("problem-title"), isBroken ? failure : "The program has failed. Rewind to see how.");
    say(part("problem-text"), (isBroken ? buildReport : runReport).trimEnd());
    part("problem").hidden = !isBroken && !hasFailed;
    const others = [isBroken ? "" : buildReport, hasFailed && !isBroken ? "" : runReport].join("").trimEnd();
    say(part("warnings-text"), others);
    Object.assign(find("warnings", HTMLDetailsElement), { hidden: !others, open: true });
  }
}
