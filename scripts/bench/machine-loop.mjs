// Run by machines.ts, in a process that holds only the built library. No machine is closed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { char, input, Machine, output, packed, program } from "../../dist/index.js";

const [scenario, folder] = process.argv.slice(2);
const WARM_UP = 20;
const MACHINES = 1000;
const SAMPLE_EVERY = 250;

const DISCOUNT = program({ customer: input(char(10)), percent: output(packed(5, 2)) }, () => ({ percent: 50 }));
const newMachine = () => new Machine({ mounts: { "/app": folder } });

const SCENARIOS = {
  async hello() {
    assert.equal((await newMachine().run("/app/hello")).stdout, "hello, world\n");
  },
  async billing() {
    const machine = newMachine();
    await machine.cl("CRTLIB APP");
    machine.mock("APP/DISCOUNT", DISCOUNT);
    machine.hook("strlen");
    assert.equal((await machine.run("/app/billing", ["--dry-run"], { stdin: "A 200\n" })).stdout, "A 1.00\n");
  },
  async library() {
    const accumulate = { parameters: ["int"], result: "int" };
    const library = await newMachine().load("/app/libarithmetic.so", { accumulate });
    assert.equal(await library.functions.accumulate(1), 101);
    await library.close();
  },
  native() {
    assert.equal(execFileSync(`${folder}/hello-native`, { encoding: "utf8" }), "hello, world\n");
  },
};

const milliseconds = [];
const samples = [];
for (let round = 0; round < WARM_UP; round++) await SCENARIOS[scenario]();
const processorBefore = process.cpuUsage();
for (let machines = 1; machines <= MACHINES; machines++) {
  const started = performance.now();
  await SCENARIOS[scenario]();
  milliseconds.push(performance.now() - started);
  if (machines % SAMPLE_EVERY !== 0) continue;
  globalThis.gc();
  const { rss, heapUsed } = process.memoryUsage();
  samples.push({ resident: rss / 2 ** 20, heap: heapUsed / 2 ** 20 });
}
const { user, system } = process.cpuUsage(processorBefore);
console.log(JSON.stringify({ milliseconds, processor: (user + system) / 1000 / MACHINES, samples }));
