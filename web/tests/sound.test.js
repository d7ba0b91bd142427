import assert from "node:assert/strict";
import test from "node:test";
import { SAMPLE_RATE, Stream } from "../page/stream.js";
import { play } from "./support.js";

const BLOCK = 128;

function pitchOf(samples) {
  const rises = [...samples.keys()].filter((at) => samples[at - 1] < 0 && samples[at] >= 0);
  return ((rises.length - 1) * SAMPLE_RATE) / (rises.at(-1) - rises[0]);
}

const greatestStep = (samples) => samples.reduce((most, it, at) => Math.max(most, Math.abs(it - (samples[at - 1] ?? 0))), 0);

function longestSilence(samples) {
  let [longest, run] = [0, 0];
  for (const sample of samples) longest = Math.max(longest, (run = sample === 0 ? run + 1 : 0));
  return longest;
}

/** What a sound card hears of a 441 Hz sine whose frames of 882 samples arrive at these times. */
function heard(seconds, arrivalOf) {
  const [stream, output] = [new Stream(), new Float32Array(seconds * SAMPLE_RATE)];
  const sine = (frame) => Int16Array.from({ length: 882 }, (_, at) => 16384 * Math.sin(((frame * 882 + at) * Math.PI) / 50));
  for (let at = 0, frame = 0; at < output.length; at += BLOCK) {
    while (arrivalOf(frame) <= at / SAMPLE_RATE) stream.add(sine(frame++));
    stream.fill(output.subarray(at, at + BLOCK));
  }
  return output;
}

// Such a sine, of height a half, moves by at most pi/100 in a sample.
const SMOOTH = 0.035;

test("jitter, and clocks that differ by 0.05%, leave no gap in two minutes", () => {
  for (const rate of [0.9995, 1.0005]) {
    const output = heard(120, (frame) => frame * 0.02 * rate + (frame % 7) * 0.003).subarray(SAMPLE_RATE / 5);
    assert.ok(longestSilence(output) < 3);
    assert.ok(Math.abs(pitchOf(output) - 441) < 0.5);
  }
});

test("a stall, and the rush after it, make no click", () => {
  const output = heard(4, (frame) => (frame >= 50 && frame < 90 ? 1.8 : frame * 0.02));
  assert.ok(longestSilence(output.subarray(SAMPLE_RATE)) > 1000 && greatestStep(output) < SMOOTH);
  assert.ok(longestSilence(output.subarray(3 * SAMPLE_RATE)) < 3);
});

const TONES = {
  // 437500/994 is 440.1.
  beeper: [" include <game/beeper.asm>\n org 8000h\n ld hl,994\n ld de,0ffffh\n jp beeper_tone\n", "48", 440.1],
  // The AY's clock of 1,773,450 Hz, over 16 times 252.
  AY: [
    ` org 8000h\n${[[0, 252], [7, 62], [8, 15]].map(([register, value]) => ` ld bc,0fffdh\n ld a,${register}\n out (c),a\n ld b,0bfh\n ld a,${value}\n out (c),a\n`).join("")}wait: halt\n jr wait\n`,
    "128",
    439.8,
  ],
};

for (const [name, [source, machine, hertz]] of Object.entries(TONES)) {
  test(`the ${name} reaches the page's speaker at its pitch`, async (t) => {
    const game = await play(t, ["a.asm", `--machine=${machine}`], { "a.asm": source });
    await game.page.evaluate(() => {
      const connect = AudioNode.prototype.connect;
      AudioNode.prototype.connect = function (target) {
        window.analyser = connect.call(this, new AnalyserNode(this.context, { fftSize: 8192 }));
        return connect.call(this, target);
      };
    });
    await game.page.keyboard.press("a");
    await game.wait(50);
    // A busy host may well leave a gap, so any stretch without one will do.
    const whole = await game.page.waitForFunction(() => {
      const samples = new Float32Array(8192);
      window.analyser?.getFloatTimeDomainData(samples);
      return samples.every((it, at) => it !== 0 || samples[at + 1] !== 0) && [...samples];
    });
    const pitch = pitchOf(await whole.jsonValue());
    assert.ok(Math.abs(pitch - hertz) < 1.5, `${pitch} Hz`);
  });
}
