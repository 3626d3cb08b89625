import fc from "fast-check";
import { expect, it } from "vitest";
import { formatAddress, parseAddress, parseLooseIpv4 } from "./address.ts";

it("writes IPv6 addresses as URLs do, and reads them back", () => {
  const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(0xfffe)), { minLength: 8, maxLength: 8 });
  const property = fc.property(groups, (numbers) => {
    const bytes = Uint8Array.from(numbers.flatMap((group) => [group >> 8, group]));
    const { hostname } = new URL(`http://[${numbers.map((group) => group.toString(16)).join(":")}]`);
    expect(`[${formatAddress(bytes)}]`).toBe(hostname);
    expect(parseAddress(hostname.slice(1, -1))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it.each(["127.1", "0x7f.0.01", "010.8.257", "3232235777"])("reads %s as URLs do", (text) => {
  expect(parseLooseIpv4(text)?.join(".")).toBe(new URL(`http://${text}`).hostname);
});

it.each(["", "1.2.3", "1.2.3.256", "01.2.3.4", ":::", "1::2::3", "1:2:3:4:5:6:7:8:9", "1.2.3.4::"])(
  "refuses %j",
  (text) => {
    expect(parseAddress(text)).toBeUndefined();
  },
);
