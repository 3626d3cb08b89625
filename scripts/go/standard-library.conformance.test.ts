import { expect, it } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { testPackage } from "./package-tests.ts";

const pase = await buildCommand();

it.each([
  ["syscall", "."],
  ["path/filepath", "."],
  ["context", "."],
  ["os/exec", "Echo|Cat|Exit|Pipe|Context"],
  ["net", "^Test(TCPServer|UDPServer|IPConn|Unix|Close|Conn|Dial[LP]|.*Deadline|Interface)"],
])("Go's tests of %s pass (%s)", (name, pattern) => {
  const { passed, failed, details } = testPackage(name, pase, pattern);
  expect(failed, details).toEqual([]);
  expect(passed.length).toBeGreaterThan(8);
});
