import { mkdtempSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";
import { FIXTURE_FLAGS } from "./fixtures.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === "::1"));
const args = hasIpv6 ? [] : ["no IPv6"];

describe.each(["names", "descriptors", "pipes", "mappings", "ipc", "sockets", "terminals"])(
  "fixtures/files/%s.c",
  (name) => {
    const source = fixture(`files/${name}.c`);
    let native: ReturnType<Workshop["runNative"]>;

    it.each(WIDTHS)("does at -m%i what the native build does, in memory and on the host", async (bits) => {
      native ??= workshop.runNative(source, { args, flags: FIXTURE_FLAGS });
      expect(native.exitCode).toBe(0);
      const program = workshop.build(source, bits, FIXTURE_FLAGS);
      const onHost = { network: true, mounts: { "/tmp": mkdtempSync(join(workshop.folder, "cwd-")) } };
      for (const machine of [{}, onHost]) {
        const { exitCode, stdout, stderr } = await workshop.run(program, { args, machine });
        expect({ exitCode, stdout, stderr }).toEqual(native);
      }
    });
  },
);

it.each(WIDTHS)("has AIX's pollsets, reentrant look-ups and getpeereid at -m%i", async (bits) => {
  const { stdout } = await workshop.run(workshop.build(fixture("files/aix-only.c"), bits, FIXTURE_FLAGS));
  expect(stdout.split("\n").map((line) => line.replace(/.*( = |: )/, ""))).toEqual([
    ...["2", "EINVAL", "1", "1", 'read "x"', "0", "EINVAL"],
    ...["192.0.2.7", "-1, 1", "ssh 17 store c00002"],
    ...["1", "ENOTCONN", ""],
  ]);
});
