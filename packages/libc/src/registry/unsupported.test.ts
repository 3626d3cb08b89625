import { Errno } from "@pase/kernel";
import { expect, it } from "vitest";
import { quietErrno } from "./unsupported.ts";

it("follows the manual's example of PASE_SYSCALL_NOSIGILL", () => {
  const errnos = ["quotactl", "audit", "other"].map((name) => quietErrno("ALL:quotactl=EPERM:audit=0", name));
  expect(errnos).toEqual([Errno.EPERM, 0, Errno.ENOSYS]);
});

it("takes ALL only as the first entry, and ENOSYS for an invalid errno", () => {
  expect([quietErrno("", "audit"), quietErrno("quotactl:ALL", "audit")]).toEqual([undefined, undefined]);
  expect([quietErrno("audit=128", "audit"), quietErrno("ALL=ENONE", "audit")]).toEqual([Errno.ENOSYS, Errno.ENOSYS]);
});
