/** Utilities that tell of the machine, its clock and its user. */
import { type ByteString, sleep as pause } from "@pase/kernel";
import { type Account, findAccount, groupsOf, systemNames, usersOf, zoneNamed } from "@pase/libc";
import { Failure } from "../failure.ts";
import type { Invocation, Utility } from "../invocation.ts";
import { timeText, zoneOf } from "./zone.ts";

export const sleep: Utility = (call) => {
  const [seconds] = call.expect("SECONDS", 1, 1);
  if (!/^(\d{1,10}\.?\d*|\.\d+)$/.test(seconds)) throw new Failure(`${seconds}: not a number of seconds`, 1);
  return pause(call.thread, Number(seconds) * 1000);
};

export const date: Utility = (call) => {
  const zone = call.options("u").has("u") ? zoneNamed("UTC") : zoneOf(call);
  const [format = "+%a %b %e %H:%M:%S %Z %Y"] = call.expect("[-u] [+FORMAT]", 0, 1);
  if (!format.startsWith("+")) throw new Failure("the clock cannot be set, and a format starts with +", 1);
  return call.printLines([timeText(zone, format.slice(1), Math.floor(call.thread.kernel.clock.realtime() / 1000))]);
};

export const uname: Utility = (call) => {
  const options = call.options("amnprsv");
  const { sysname, nodename, release, version, machine } = systemNames(call.thread.kernel);
  const fields = Object.entries({ s: sysname, n: nodename, r: release, v: version, m: machine, p: "powerpc" });
  const shown = fields.filter(([letter]) => options.has(letter) || (options.has("a") && letter !== "p"));
  call.expect("[-amnprsv]", 0, 0);
  return call.printLines([shown.map(([, value]) => value).join(" ") || sysname]);
};

export const hostname: Utility = (call) => {
  const isShort = call.options("s").has("s");
  const { nodename } = systemNames(call.thread.kernel);
  call.expect("[-s]", 0, 0);
  return call.printLines([isShort ? nodename.split(".")[0] : nodename]);
};

function namesOf(call: Invocation, accountsOf: typeof usersOf | typeof groupsOf): (id: number) => ByteString {
  const accounts: Account[] = accountsOf(call.thread.process, (name) => call.variable(name));
  return (id) => findAccount(accounts, id)?.name ?? String(id);
}

export const whoami: Utility = (call) => {
  call.expect("", 0, 0);
  return call.printLines([namesOf(call, usersOf)(call.thread.process.credentials.euid)]);
};

export const id: Utility = (call) => {
  const options = call.options("gGnru");
  call.expect("[-u | -g | -G] [-nr]", 0, 0);
  const { uid, euid, gid, egid, groups } = call.thread.process.credentials;
  const [userName, groupName, allGroups] = [
    namesOf(call, usersOf),
    namesOf(call, groupsOf),
    [...new Set([gid, egid, ...groups])],
  ];
  const show = (ids: number[], nameOf: typeof userName): ByteString =>
    ids.map((each) => (options.has("n") ? nameOf(each) : each)).join(" ");
  if (options.has("u")) return call.printLines([show([options.has("r") ? uid : euid], userName)]);
  if (options.has("g")) return call.printLines([show([options.has("r") ? gid : egid], groupName)]);
  if (options.has("G")) return call.printLines([show(allGroups, groupName)]);
  const group = (each: number): ByteString => `${each}(${groupName(each)})`;
  return call.printLines([`uid=${uid}(${userName(uid)}) gid=${group(gid)} groups=${allGroups.map(group).join(",")}`]);
};
