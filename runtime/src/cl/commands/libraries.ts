import type { Job } from "../../jobs/job.ts";
import { escapeMessage } from "../../messages/escape.ts";
import type { Library } from "../../objects/libraries.ts";
import type { Authority } from "../../objects/objects.ts";
import { command } from "../command.ts";
import { choice, elements, listOf, name } from "../keywords.ts";
import { attributesOf, CREATION, complete, OUTPUT, table } from "./common.ts";

const MOST_USER_LIBRARIES = 250;

function existing(job: Job, library: string, authority: Authority = "*USE"): Library {
  const found = job.findLibrary(library);
  if (!found) throw escapeMessage("CPF2110", library);
  const object = job.system.qsys.find(found.name, "*LIB");
  if (object && !job.isAuthorized(object, authority)) throw escapeMessage("CPF2182", found.name);
  return found;
}

const textOf = (job: Job, library: string): string => job.system.qsys.find(library, "*LIB")?.text ?? "";

function setCurrentLibrary(job: Job, library: string): void {
  job.currentLibrary = library === "*CRTDFT" ? undefined : existing(job, library).name;
}

export const CRTLIB = command(
  "Create a library",
  2,
  { LIB: name, TYPE: choice("*PROD", "*TEST").default("*PROD"), ...CREATION },
  (values, call) => {
    call.job.system.createLibrary(values.LIB, { ...attributesOf(values), owner: call.job.user });
    complete(call, "CPC2102", values.LIB);
  },
);

export const DLTLIB = command("Delete a library and all that it holds", 1, { LIB: name }, ({ LIB }, call) => {
  const { job } = call;
  if (LIB === "QSYS" || LIB === "QTEMP") throw escapeMessage("CPF2129", LIB);
  existing(job, LIB, "*ALL");
  if (job.libraryList.includes(LIB)) throw escapeMessage("CPF2167", LIB);
  job.delete({ library: "QSYS", name: LIB }, "*LIB");
  complete(call, "CPC2194", LIB);
});

export const CLRLIB = command("Delete all that a library holds", 1, { LIB: name.or("*CURLIB") }, ({ LIB }, { job }) => {
  if (LIB === "QSYS") throw escapeMessage("CPF2129", LIB);
  const library = existing(job, LIB);
  for (const object of library.objects()) job.delete({ library: library.name, name: object.name }, object.type);
});

export const DSPLIB = command(
  "List the objects in libraries",
  2,
  { LIB: listOf(name.or("*CURLIB"), 15).default("*LIBL"), OUTPUT },
  ({ LIB }, { job }) => {
    for (const library of (LIB === "*LIBL" ? job.libraryList : LIB).map((each) => existing(job, each))) {
      const rows = library.objects().map((object) => [object.name, object.type, object.text]);
      job.print("QPDSPLIB", [
        `Library ${library.name}: ${rows.length} objects`,
        ...table([["Object", "Type", "Text"], ...rows]),
      ]);
    }
  },
);

export const ADDLIBLE = command(
  "Add a library to the library list",
  2,
  {
    LIB: name,
    POSITION: elements(choice("*FIRST", "*LAST", "*AFTER", "*BEFORE", "*REPLACE"), name.default("")).default([
      "*FIRST",
      "",
    ]),
  },
  ({ LIB, POSITION: [position, reference] }, call) => {
    const { userLibraries } = call.job;
    existing(call.job, LIB);
    if (LIB === "QSYS" || userLibraries.includes(LIB)) throw escapeMessage("CPF2103", LIB);
    if (position !== "*REPLACE" && userLibraries.length >= MOST_USER_LIBRARIES)
      throw escapeMessage("CPF2118", MOST_USER_LIBRARIES);
    const index =
      position === "*FIRST" ? 0 : position === "*LAST" ? userLibraries.length : userLibraries.indexOf(reference);
    if (index < 0) throw escapeMessage("CPF2149", reference || "*N");
    userLibraries.splice(position === "*AFTER" ? index + 1 : index, position === "*REPLACE" ? 1 : 0, LIB);
    complete(call, "CPC2196", LIB);
  },
);

export const RMVLIBLE = command("Remove a library from the library list", 1, { LIB: name }, ({ LIB }, call) => {
  const { job } = call;
  if (!job.userLibraries.includes(LIB)) throw escapeMessage(job.findLibrary(LIB) ? "CPF2104" : "CPF2110", LIB);
  job.userLibraries = job.userLibraries.filter((library) => library !== LIB);
  complete(call, "CPC2197", LIB);
});

export const CHGCURLIB = command(
  "Change the current library",
  1,
  { CURLIB: name.or("*CRTDFT") },
  ({ CURLIB }, call) => {
    setCurrentLibrary(call.job, CURLIB);
    complete(call, "CPC2198", CURLIB);
  },
);

export const CHGLIBL = command(
  "Replace the library list",
  2,
  { LIBL: listOf(name, MOST_USER_LIBRARIES).or("*NONE").default("*SAME"), CURLIB: name.or("*CRTDFT").default("*SAME") },
  ({ LIBL, CURLIB }, call) => {
    const { job } = call;
    const libraries = LIBL === "*SAME" ? job.userLibraries : LIBL === "*NONE" ? [] : LIBL;
    for (const [index, library] of libraries.entries()) {
      existing(job, library);
      if (libraries.indexOf(library) !== index) throw escapeMessage("CPF2184", library);
    }
    if (CURLIB !== "*SAME") setCurrentLibrary(job, CURLIB);
    job.userLibraries = libraries;
    complete(call, "CPC2101");
  },
);

export const DSPLIBL = command("Show the library list", 1, { OUTPUT }, (_, { job }) => {
  const partOf = (index: number): string => (index === 0 ? "SYS" : index === 1 && job.currentLibrary ? "CUR" : "USR");
  const rows = job.libraryList.map((library, index) => [library, partOf(index), textOf(job, library)]);
  job.print("QPRTLIBL", table([["Library", "Type", "Text"], ...rows]));
});
