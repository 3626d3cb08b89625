/**
 * Users and groups. IBM i keeps them as profiles, and has no /etc/passwd. Here they are what that file and /etc/group
 * hold, where the machine has them, then the security officer and the process's own user and group.
 */
import { type ByteString, byteString, isErrno, type Process } from "@pase/kernel";

export interface Account {
  readonly name: ByteString;
  readonly id: number;
}

export interface User extends Account {
  readonly group: number;
  readonly description: ByteString;
  readonly home: ByteString;
  readonly shell: ByteString;
}

export interface Group extends Account {
  readonly members: ByteString[];
}

/** Reads a variable of the process's environment. */
export type Environment = (name: string) => ByteString | undefined;

export const SHELL_PATH = "/QOpenSys/usr/bin/sh";
const MAX_FILE_SIZE = 2 ** 24;

const upperCase = (name: ByteString): ByteString => name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());

/** As on IBM i, the case of a name does not matter, unless it tells two accounts apart. */
export function findAccount<T extends Account>(accounts: readonly T[], key: ByteString | number): T | undefined {
  if (typeof key === "number") return accounts.find(({ id }) => id === key);
  return accounts.find(({ name }) => name === key) ?? accounts.find(({ name }) => upperCase(name) === upperCase(key));
}

function recordsOf({ files }: Process, path: ByteString, fieldCount: number): ByteString[][] {
  try {
    if (files.status(path).size > MAX_FILE_SIZE) return [];
    const records = byteString(files.readFile(path))
      .split("\n")
      .map((line) => line.split(":"));
    return records.filter(
      (fields) => fields.length === fieldCount && /^[^#+-]/.test(fields[0]) && /^\d+$/.test(fields[2]),
    );
  } catch (error) {
    if (isErrno(error)) return [];
    throw error;
  }
}

function withMissing<T extends Account>(accounts: T[], standbys: T[], environment: Environment): T[] {
  for (const standby of standbys) if (!accounts.some(({ id }) => id === standby.id)) accounts.push(standby);
  // Profiles have upper-case names, which PASE shows only on request.
  const showsUpperCase = environment("PASE_USRGRP_LOWERCASE") === "N";
  return showsUpperCase ? accounts.map((account) => ({ ...account, name: upperCase(account.name) })) : accounts;
}

const ownName = (environment: Environment): ByteString =>
  (environment("LOGIN") || environment("LOGNAME") || environment("USER") || "quser").replace(/[A-Z]+/g, (letters) =>
    letters.toLowerCase(),
  );

export function usersOf(process: Process, environment: Environment): User[] {
  const listed = recordsOf(process, "/etc/passwd", 7).map(([name, , id, group, description, home, shell]) => ({
    name,
    id: Number(id),
    group: Number(group),
    description,
    home,
    shell,
  }));
  const profile = (name: ByteString, id: number, group: number): User => ({
    name,
    id,
    group,
    description: "",
    home: `/home/${upperCase(name)}`,
    shell: SHELL_PATH,
  });
  const { uid, gid } = process.launch.options.credentials;
  return withMissing(listed, [profile("qsecofr", 0, 0), profile(ownName(environment), uid, gid)], environment);
}

export function groupsOf(process: Process, environment: Environment): Group[] {
  const listed = recordsOf(process, "/etc/group", 4).map(([name, , id, members]) => ({
    name,
    id: Number(id),
    members: members.split(",").filter((member) => member !== ""),
  }));
  const own = { name: ownName(environment), id: process.launch.options.credentials.gid, members: [] };
  return withMissing(listed, [{ name: "system", id: 0, members: [] }, own], environment);
}
