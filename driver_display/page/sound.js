// The three sounds, made in the browser. They differ in pitch, rhythm and place.

const LEFT = -1;
const MIDDLE = 0;
const RIGHT = 1;
const VOLUME = 0.35;
const EDGE = 0.006; // s; a note that starts or ends at once clicks

// A pattern plays its pitches (Hz) one every `beat` seconds, then rests.
const RUMBLE = { wave: "sawtooth", pitches: Array(8).fill(220), beat: 0.07, note: 0.045, rest: 0.1 };
const PATTERNS = {
  left: { ...RUMBLE, pan: LEFT },
  right: { ...RUMBLE, pan: RIGHT },
  takeOver: {
    wave: "square", pitches: [1320, 1760, 1320, 1760], beat: 0.13, note: 0.11, rest: 0.12, pan: MIDDLE,
  },
  fault: { wave: "triangle", pitches: [880, 700, 520], beat: 0.3, note: 0.27, rest: 0.3, pan: MIDDLE },
};

export class Sounds {
  #context = window.AudioContext ? new AudioContext() : null;
  #busyUntil = {};

  /** Browsers keep a page silent until it has been touched. */
  get blocked() {
    return this.#context?.state !== "running";
  }

  async unblock() {
    await this.#context?.resume();
  }

  /** Play a pattern to its end, unless it is playing already. */
  play(name) {
    if (!this.blocked && this.#context.currentTime >= (this.#busyUntil[name] ?? 0)) {
      this.#busyUntil[name] = this.#schedule(PATTERNS[name], this.#context.currentTime);
    }
  }

  /** Play one pattern as a sample, and resolve when it is over. */
  async sample(name) {
    await this.unblock();
    const now = this.#context.currentTime;
    const seconds = this.#schedule(PATTERNS[name], now) - now;
    await new Promise((resolve) => setTimeout(resolve, 1000 * (seconds + 0.5)));
  }

  #schedule({ wave, pitches, beat, note, rest, pan }, start) {
    const oscillator = new OscillatorNode(this.#context, { type: wave, frequency: pitches[0] });
    const envelope = new GainNode(this.#context, { gain: 0 });
    const panner = new StereoPannerNode(this.#context, { pan });
    oscillator.connect(envelope).connect(panner).connect(this.#context.destination);
    pitches.forEach((pitch, index) => {
      const at = start + index * beat;
      oscillator.frequency.setValueAtTime(pitch, at);
      envelope.gain.setTargetAtTime(VOLUME, at, EDGE / 2);
      envelope.gain.setTargetAtTime(0, at + note, EDGE / 2);
    });
    const end = start + pitches.length * beat;
    oscillator.onended = () => panner.disconnect();
    oscillator.start(start);
    oscillator.stop(end);
    return end + rest;
  }
}
