import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { UserCache } from "./user-cache.ts";

const BYTES = Buffer.from("eleven byte");
let folder = "";

function save(name = "a") {
  vi.spyOn(process, "once").mockImplementation((_, listener) => listener());
  new UserCache("one").writeAtExit(name, () => BYTES);
  return join(folder, readdirSync(folder)[0] ?? "");
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "pase-cache-"));
  vi.stubEnv("PASE_CACHE", folder);
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

test("gives back what the same version wrote, and nothing that another did", () => {
  save();
  expect(new UserCache("one").read("a")).toEqual(BYTES);
  expect(new UserCache("two").read("a")).toBeUndefined();
});

test("ignores a file that is cut short, or has any byte of its content changed", () => {
  const path = save();
  const whole = readFileSync(path);
  const changed = Array.from(BYTES, (_, i) => whole.map((byte, at) => (at === whole.length - 1 - i ? byte ^ 1 : byte)));
  for (const damaged of [...changed, ...Array.from(whole, (_, length) => whole.subarray(0, length))]) {
    writeFileSync(path, damaged);
    expect(new UserCache("one").read("a")).toBeUndefined();
  }
});

test.runIf(process.getuid)("ignores a file that others may write", () => {
  chmodSync(save(), 0o666);
  expect(new UserCache("one").read("a")).toBeUndefined();
});

test("reads the package's files whoever owns them, even when it is off, but no damaged one", () => {
  const path = save();
  chmodSync(path, 0o666);
  vi.stubEnv("PASE_CACHE", "off");
  expect(new UserCache("one").readPackaged(folder, "a")).toEqual(BYTES);
  writeFileSync(path, readFileSync(path).subarray(0, -1));
  expect(new UserCache("one").readPackaged(folder, "a")).toBeUndefined();
});

test("keeps a bounded number of files, and leaves the user's own", () => {
  writeFileSync(join(folder, "notes"), "");
  for (let i = 0; i < 205; i++) save(String(i));
  expect(readdirSync(folder)).toHaveLength(201);
  expect(readdirSync(folder)).toContain("notes");
});

test("does nothing when it is off", () => {
  vi.stubEnv("PASE_CACHE", "off");
  save();
  expect([new UserCache("one").isOn, readdirSync(folder)]).toEqual([false, []]);
});
