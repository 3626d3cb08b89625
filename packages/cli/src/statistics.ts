import type { CpuStatistics } from "@pase/emulator";
import type { Kernel } from "@pase/kernel";

const count = (value: number): string => value.toLocaleString("en-US");
const time = (milliseconds: number): string => `${count(Math.round(milliseconds))} ms`;

/** Gathers what `--stats` shows, over all the processes of a run. */
export class Statistics {
  readonly #started = performance.now();
  #loaded: number | undefined;
  #processes = 0;
  readonly #processors: CpuStatistics[] = [];

  constructor(kernel: Kernel) {
    kernel.observe({
      processStarted: () => this.#processes++,
      programStarted: () => {
        this.#loaded ??= performance.now();
      },
      imageEnding: ({ cpu }) => this.#processors.push(cpu.statistics),
    });
  }

  summary(): string {
    const ended = performance.now();
    const loaded = this.#loaded ?? ended;
    const total = (key: keyof CpuStatistics): number => this.#processors.reduce((sum, each) => sum + each[key], 0);
    const translating = total("translationMilliseconds");
    const share = total("ticks") > 0 ? 1 - total("interpretedTicks") / total("ticks") : 0;
    const rows = {
      "time to start": time(this.#started),
      "time to load": time(loaded - this.#started),
      "time to translate": time(translating),
      "time to run": time(ended - loaded - translating),
      "instructions translated": `${count(total("instructionsTranslated"))}, in ${count(total("units"))} units`,
      "instructions interpreted": count(total("instructionsInterpreted")),
      "share in translated code": `${(100 * share).toFixed(1)}% of loop turns and returns`,
      processes: count(this.#processes),
      "peak memory": `${count(Math.round(process.resourceUsage().maxRSS / 1024))} MiB`,
    };
    const width = Math.max(...Object.keys(rows).map((label) => label.length));
    const lines = Object.entries(rows).map(([label, value]) => `  ${label.padEnd(width)}  ${value}\n`);
    return `pase: statistics\n${lines.join("")}`;
  }
}
