// Starts `usrc play` in a scratch folder, and opens its page in headless Chromium.

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { chromium } from "playwright-core";

const USRC = process.env.USRC;
if (!USRC) throw new Error("set USRC to the path of a usrc binary");
const EXAMPLE = new URL("../../examples/ricochet", import.meta.url);
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
after(() => browser.close());

/** With no `files`, it plays a copy of the example's project. */
export async function play(test, args = [], files = undefined, pageOptions = {}) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "usrc-play-"));
  const at = (name) => path.join(cwd, name);
  if (!files) fs.cpSync(EXAMPLE, cwd, { recursive: true });
  for (const [name, text] of Object.entries(files ?? {})) fs.writeFileSync(at(name), text);
  const child = spawn(USRC, ["play", "--no-open", ...args], { cwd, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const [url] = await once(createInterface(child.stdout), "line");
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...pageOptions });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on("console", (it) => it.type() === "error" && !it.text().includes("WebSocket") && errors.push(it.text()));
  test.after(async () => {
    await page.close();
    child.kill("SIGKILL");
    fs.rmSync(cwd, { recursive: true });
    if (errors.length) throw new Error(errors.join("\n"));
  });
  await page.goto(url);
  await page.waitForSelector("body[data-builds]");

  const frame = async () => Number(/frame\s(\d+)/.exec(await page.textContent("#clock"))?.[1] ?? 0);
  const until = (motion) => page.waitForSelector(`#motion[data-motion=${motion}]`);
  const untilFrame = (least) =>
    page.waitForFunction((it) => /frame\s(\d+)/.exec(document.getElementById("clock").textContent)?.[1] >= it, least);
  return {
    page,
    at,
    frame,
    until,
    untilFrame,
    wait: async (frames) => untilFrame((await frame()) + frames),
    pause: () => page.keyboard.press("F1").then(() => until("paused")),
    edit: (name, from, to) => fs.writeFileSync(at(name), fs.readFileSync(at(name), "utf8").replace(from, to)),
    untilBuild: (count) => page.waitForSelector(`body[data-builds="${count}"]`),
    picture: () => page.evaluate(() => document.getElementById("screen").toDataURL()),
    /** The canvas that a .png would make, to compare with `picture`. */
    pictureOf: (name) => page.evaluate(drawn, [...fs.readFileSync(at(name))]),
    pixel: (x, y) => page.evaluate(pixel, [x, y]),
    save: async (button) => {
      const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
      await download.saveAs(at(download.suggestedFilename()));
      return download.suggestedFilename();
    },
    usrc: (...line) => spawnSync(USRC, line, { cwd, encoding: "utf8" }),
    interrupt: () => child.kill("SIGINT") && exited,
  };
}

async function drawn(bytes) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 320, height: 240 });
  canvas.getContext("2d").drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
  return canvas.toDataURL();
}

function pixel([x, y]) {
  return [...document.getElementById("screen").getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)];
}
