// Turns samples that come in bursts, by usrc's clock, into a steady flow by the sound card's.

export const SAMPLE_RATE = 44_100;
/** How many samples are kept in hand: at first, and at most, after each gap has asked for more. */
const [LEAST_RESERVE, MOST_RESERVE] = [0.06 * SAMPLE_RATE, 0.2 * SAMPLE_RATE];
const CAPACITY = 1 << 15;
/** The speed changes by at most this to keep the reserve, which is under 4 cents. */
const MOST_DRIFT = 0.002;
/** How quickly the judgement of the reserve follows it, for each sample. */
const SMOOTHING = 1 / SAMPLE_RATE;
/** Sound starts and stops over this many samples. */
const FADE = 200;
/** A silence that is shorter than this was a gap, and not a pause. */
const LONGEST_GAP = 0.15 * SAMPLE_RATE;

export class Stream {
  #ring = new Float32Array(CAPACITY);
  #written = 0;
  #position = 0;
  #reserve = LEAST_RESERVE;
  #average = 0;
  #gain = 0;
  #isFlowing = false;
  #starvedFor = Infinity;

  /** @param {Int16Array} samples */
  add(samples) {
    if (this.#starvedFor < LONGEST_GAP) this.#reserve = Math.min(MOST_RESERVE, this.#reserve * 1.3);
    this.#starvedFor = Infinity;
    for (const sample of samples) this.#ring[this.#written++ % CAPACITY] = sample / 0x8000;
  }

  /** @param {Float32Array} output */
  fill(output) {
    for (let index = 0; index < output.length; index++) output[index] = this.#next();
  }

  /** @returns {number} */
  #next() {
    const held = this.#written - this.#position;
    if (!this.#isFlowing && this.#gain === 0) {
      this.#starvedFor++;
      if (held < this.#reserve) return 0;
      [this.#isFlowing, this.#average, this.#position] = [true, this.#reserve, this.#written - this.#reserve];
    } else if (this.#isFlowing && (held < FADE + 4 || held > this.#reserve + MOST_RESERVE)) {
      this.#isFlowing = false;
      if (held < this.#reserve) this.#starvedFor = 0;
    }
    this.#gain = this.#isFlowing ? Math.min(FADE, this.#gain + 1) : this.#gain - 1;
    const whole = Math.floor(this.#position);
    const [before, after] = [this.#ring[whole % CAPACITY], this.#ring[(whole + 1) % CAPACITY]];
    const sample = before + (after - before) * (this.#position - whole);
    this.#average += (this.#written - this.#position - this.#average) * SMOOTHING;
    const excess = (2 * (this.#average - this.#reserve)) / this.#reserve;
    this.#position += 1 + MOST_DRIFT * Math.max(-1, Math.min(1, excess));
    return (sample * this.#gain) / FADE;
  }
}
