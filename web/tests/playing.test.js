import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { play } from "./support.js";

const [BLACK, RED, GREEN] = [[0, 0, 0], [215, 0, 0], [0, 215, 0]];

/** The middle of the example's bat. */
function batOf(page) {
  return page.evaluate(() => {
    const { data } = document.getElementById("screen").getContext("2d").getImageData(40, 203, 240, 1);
    const lit = Array.from({ length: 240 }, (_, x) => x).filter((x) => data[4 * x] === 255);
    return lit[lit.length >> 1];
  });
}

async function hold(game, key, frames) {
  await game.page.keyboard.down(key);
  await game.wait(frames);
  await game.page.keyboard.up(key);
  await game.wait(5);
}

async function startGame(game) {
  await game.wait(40);
  await hold(game, " ", 5);
  await game.wait(30);
}

test("the example is played, and its recording replays to the same screen", async (t) => {
  const game = await play(t, ["--record", "game.keys"]);
  await startGame(game);
  const middle = await batOf(game.page);
  await hold(game, "o", 15);
  const left = await batOf(game.page);
  await game.page.click("#joystick");
  await hold(game, "ArrowRight", 30);
  assert.ok(left < middle && middle < (await batOf(game.page)));
  await hold(game, "Control", 40);
  await game.pause();
  const [picture, frame] = [await game.picture(), await game.frame()];
  assert.equal((await game.interrupt())[0], 130);
  await game.until("gone");
  const run = game.usrc("run", "ricochet.asm", "--keys-file=game.keys", "--screenshot=a.png", "--report=a.json");
  assert.equal(run.status, 0, run.stderr);
  assert.equal(JSON.parse(fs.readFileSync(game.at("a.json"))).frames, frame);
  assert.equal(await game.pictureOf("a.png"), picture);
});

test("a save is seen, and an error leaves the old program running", async (t) => {
  const source = " org 8000h\n ld a,2\n out (254),a\nwait: halt\n jr wait\n";
  const game = await play(t, ["a.asm"], { "a.asm": source });
  await game.wait(5);
  assert.deepEqual(await game.pixel(0, 0), RED);
  game.edit("a.asm", "ld a,2", "ld a,green ; <img src=x>");
  await game.page.waitForSelector("#problem:not([hidden])");
  assert.match(await game.page.textContent("#problem"), /a\.asm:2:7[^]*ld a,green ; <img src=x>/);
  assert.equal(await game.page.locator("#problem img").count(), 0);
  await game.wait(10);
  assert.deepEqual(await game.pixel(0, 0), RED);
  game.edit("a.asm", "green", "4");
  await game.untilBuild(2);
  await game.wait(5);
  assert.deepEqual(await game.pixel(0, 0), GREEN);
  assert.ok(await game.page.isHidden("#problem"));
});

test("a new build of the example can come back to the same moment", async (t) => {
  const game = await play(t);
  await game.page.click("#replay");
  await startGame(game);
  await hold(game, "o", 20);
  await game.pause();
  const [bat, frame, picture] = [await batOf(game.page), await game.frame(), await game.picture()];
  game.edit("ricochet.asm", "BALLS_PER_GAME  equ 3", "BALLS_PER_GAME  equ 2");
  await game.page.waitForFunction((old) => document.getElementById("screen").toDataURL() !== old, picture);
  await game.until("paused");
  assert.deepEqual([await batOf(game.page), await game.frame()], [bat, frame]);
});

test("rewinding goes back, and the past that is left becomes a check", async (t) => {
  const game = await play(t);
  await startGame(game);
  const [middle, before] = [await batOf(game.page), await game.frame()];
  await game.wait(40);
  await hold(game, "p", 20);
  assert.notEqual(await batOf(game.page), middle);
  await game.pause();
  await game.page.keyboard.down("F3");
  const isBack = (it) => Number(/frame\s(\d+)/.exec(document.getElementById("clock").textContent)[1]) <= it;
  await game.page.waitForFunction(isBack, before + 35);
  await game.page.keyboard.up("F3");
  await game.until("paused");
  const frame = await game.frame();
  await game.page.keyboard.press("F2");
  await game.untilFrame(frame + 1);
  assert.equal(await game.frame(), frame + 1);
  assert.doesNotMatch(fs.readFileSync(game.at(await game.save("#script")), "utf8"), /press p/);
  assert.equal(await game.pictureOf(await game.save("#screenshot")), await game.picture());
  assert.equal(game.usrc("run", await game.save("#snapshot"), "--frames=10").status, 0);

  await game.page.click("#check");
  await game.page.keyboard.type("waits to serve\n");
  await game.page.waitForSelector("#notice:not([hidden])");
  assert.match(await game.page.textContent("#notice"), /checks\/waits-to-serve\.keys/);
  assert.equal(await game.pictureOf("checks/waits-to-serve.png"), await game.picture());
  assert.match(game.usrc("test").stdout, /test waits to serve \.\.\. ok/);
});

test("text can be typed quickly, and clicked", async (t) => {
  const text = 'Hello, "A+B" (#1) [x]~';
  const listing = `10 INPUT LINE a$: BORDER 2+2*(a$="${text.replaceAll('"', '""')}Q?")\n`;
  const game = await play(t, ["a.bas"], { "a.bas": listing });
  await game.wait(10);
  for (const character of `${text}z`) {
    const isShifted = /[A-Z"+(#)~]/.test(character);
    await game.page.keyboard.press(isShifted ? `Shift+${character}` : character);
  }
  await game.page.keyboard.press("Backspace");
  for (const key of ["caps", "q", "sym", "c", "enter"]) await game.page.click(`[data-key="${key}"]`);
  await game.until("finished");
  assert.deepEqual(await game.pixel(0, 0), GREEN);
});

test("a typist's keys may overlap", async (t) => {
  const text = "hello then,no them. l=11;y-2 ok";
  const game = await play(t, ["a.bas"], { "a.bas": `10 INPUT LINE a$: BORDER 2+2*(a$="${text}")\n` });
  await game.wait(20);
  const keys = [...text];
  for (const [index, key] of keys.entries()) {
    const isDouble = key === keys[index - 1];
    if (isDouble) await game.page.keyboard.up(key);
    await game.page.keyboard.down(key);
    await game.wait(1);
    if (index > 0 && !isDouble) await game.page.keyboard.up(keys[index - 1]);
    await game.wait(1);
  }
  await game.page.keyboard.press("Enter");
  await game.until("finished");
  assert.deepEqual(await game.pixel(0, 0), GREEN);
});

test("a gamepad is the joystick, and nothing sticks when the window loses the keyboard", async (t) => {
  // The border has the low bits of the joystick, and green for the key A.
  const source = " org 8000h\nloop: ld a,0fdh\n in a,(254)\n cpl\n and 1\n rlca\n rlca\n ld b,a\n in a,(31)\n or b\n out (254),a\n halt\n jr loop\n";
  const game = await play(t, ["a.asm"], { "a.asm": source });
  await game.page.keyboard.down("a");
  await game.wait(10);
  assert.deepEqual(await game.pixel(0, 0), GREEN);
  await game.page.evaluate(() => dispatchEvent(new Event("blur")));
  await game.wait(10);
  assert.deepEqual(await game.pixel(0, 0), BLACK);
  await game.page.evaluate(() => (navigator.getGamepads = () => [null, { axes: [-1, 0.1], buttons: [] }]));
  await game.wait(10);
  assert.deepEqual(await game.pixel(0, 0), RED);
});

test("a crash shows its line, and the meter the share of a frame", async (t) => {
  // 1,344 rounds of 26 T-states are half a frame.
  const source = " org 8000h\nloop: halt\n ld bc,1344\nwork: dec bc\n ld a,b\n or c\n jr nz,work\n ld a,(23560)\n cp 'x'\n jr nz,loop\n jp 0\n";
  const game = await play(t, ["a.asm"], { "a.asm": source });
  await game.wait(20);
  assert.match(await game.page.textContent("#load"), / 5[0-2]% · /);
  await game.page.keyboard.press("x");
  await game.until("failed");
  assert.match(await game.page.textContent("#problem"), /reset the machine[^]*a\.asm:11:2[^]*jp 0/);
  await game.page.click("#reset");
  await game.until("playing");
  assert.ok(await game.page.isHidden("#problem"));
});

test("the serial board has a terminal, in which text stays text", async (t) => {
  const source = " org 0\nwait: in a,(80h)\n rrca\n jr nc,wait\n in a,(81h)\n out (81h),a\n jr wait\n";
  const game = await play(t, ["a.asm", "--machine=sbc"], { "a.asm": source });
  await game.until("waiting");
  await game.page.keyboard.type("<b>bold</b> tex");
  for (const key of ["ArrowLeft", "ArrowLeft", "a", "ArrowDown", "!"]) await game.page.keyboard.press(key);
  const expected = `<b>bold</b> tax\n${" ".repeat(14)}!`;
  await game.page.waitForFunction((it) => document.getElementById("terminal").textContent.trimEnd() === it, expected);
  assert.equal(await game.page.locator("#terminal b").count(), 0);
});

test("pixels are whole and nothing overflows, in a narrow window too", async (t) => {
  const game = await play(t, [], undefined, { deviceScaleFactor: 1.5 });
  for (const width of [1280, 700, 360]) {
    await game.page.setViewportSize({ width, height: 700 });
    await game.wait(10);
    const scale = ((await game.page.locator("#screen").boundingBox()).width * 1.5) / 320;
    assert.ok(Math.abs(scale - Math.round(scale)) < 0.001, `${scale} at ${width}`);
    assert.equal(await game.page.evaluate(() => document.documentElement.scrollWidth), width);
  }
});
