/** What is fuzzed of CL and of calls to the system's programs. Each may fail only with an IBM i message. */
import { PASE_OBJECTS } from "@pase/bridge";
import { encodeText } from "@pase/ccsid";
import {
  type Command,
  captureCommand,
  EscapeMessage,
  type Job,
  type Procedure,
  planScript,
  pointerTo,
  procedure,
  readSource,
  SHIPPED,
  type Slot,
  SourceError,
  type SpacePointer,
  System,
  type Task,
} from "@pase/runtime";
import { mutate, type Random, seeded } from "./mutate.ts";

const oneOf = <Item>(items: readonly Item[], random: Random): Item => items[random(items.length)];
const DECLARED = [...SHIPPED, PASE_OBJECTS].flatMap((declarations) => Object.entries(declarations));

const SET_UP = [
  ...[
    "CRTLIB A",
    "ADDLIBLE A",
    "CRTDTAARA A/A *CHAR 20",
    "CRTDTAARA A/B *DEC (5 2)",
    "CRTDTAQ A/A MAXLEN(8)",
    "CRTMSGQ A/A",
  ],
  ...["CRTDTAQ A/B MAXLEN(8) SEQ(*KEYED) KEYLEN(1) SENDERID(*YES)", "CRTMSGF A/A", "SNDMSG 'hello' TOMSGQ(A)"],
  "ADDMSGD ABC0001 A/A '&1 &2 &3' FMT((*CHAR 2) (*DEC 3 1) (*BIN 4))",
  "CALL QUSCRTUS ('A         A' ' ' X'00000100' ' ' '*ALL' (' ' (*CHAR 50)))",
];

/** Every wait times out at once. */
function finish<Result>(task: Task<Result>): Result {
  for (let step = task.next(); ; step = task.next()) if (step.done) return step.value;
}

const run = (job: Job, command: string): boolean =>
  !finish(job.within((call) => captureCommand(call, command))).failure;

function preparedJob(): Job {
  const job = new System({ shipped: PASE_OBJECTS }).startJob();
  const failed = SET_UP.find((command) => !run(job, command));
  if (failed) throw new Error(`the fuzzer's own command failed: ${failed}`);
  return job;
}

const COMMANDS = DECLARED.filter((each): each is [string, Command] => each[1].objectType === "*CMD");
const PIECES = [
  ..."A B A/A A/B QTEMP/A *LIBL/A *CURLIB/B QSYS QTEMP QCMDEXC QCCSID QDATFMT ABC0001 CPF9898 *N *LDA *DTAARA *LIB *PGM".split(
    " ",
  ),
  ..."*CHAR *DEC *INT *UINT *FLT *BIN *VARY *CCHAR 1 2 4 8 0 -1 24 63 37 930 65535 1.5 1E999 99999999999 '' 'é€年' X'00' X'F' &V".split(
    " ",
  ),
  ...[
    "(",
    ")",
    "'",
    "/*",
    "*/",
    "/",
    "+",
    "\0",
    "\ud800",
    "constructor",
    "__proto__",
    "(".repeat(3000),
    "x".repeat(3000),
  ],
];

function valueFor(accepts: string, random: Random, depth = 0): string {
  const specials = accepts.match(/\*[A-Z]+|\d+/g) ?? [];
  const item = (): string => {
    if (depth < 3 && random(8) === 0) return `(${valueFor(accepts, random, depth + 1)})`;
    if (specials.length > 0 && random(2) === 0) return oneOf(specials, random);
    return oneOf(random(2) === 0 ? PIECES.slice(0, 4) : PIECES, random);
  };
  return Array.from({ length: random(4) === 0 ? random(5) : 1 }, item).join(" ");
}

function randomCommand(random: Random): string {
  const [name, { keywords }] = oneOf(COMMANDS, random);
  const parameters = Object.entries(keywords).flatMap(([keyword, { accepts, fallback }]) => {
    if (random(20) < (fallback ? 13 : 1)) return [];
    return random(10) === 0 ? valueFor(accepts, random) : `${keyword}(${valueFor(accepts, random)})`;
  });
  return [name, ...parameters].join(" ");
}

const SOURCE = `PGM /* a comment */\r\n MONMSG CPF0000\r\nL: ${SET_UP.join("\r\n").replaceAll(" A/", " +\r\n   A/")}\r\n MONMSG (CPF2100) EXEC(DSPLIBL)\r\nSNDMSG 'a -\r\n b' TOUSR(QUSER)\r\nENDPGM\r\n`;

function trySource(random: Random): boolean {
  try {
    const steps = planScript(
      readSource(mutate(encodeText(SOURCE, oneOf([1208, 1200, 1202, 819, 37], random)), random)),
    );
    const job = new System().startJob();
    for (const { text } of steps) run(job, text);
    return true;
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** Each declaration once, by the first name that reaches it. */
const CALLEES = [
  ...new Map(
    DECLARED.flatMap(([name, declaration]): [Procedure, string][] => {
      if (declaration.objectType === "*PGM") return [[declaration, name]];
      const exports = declaration.objectType === "*SRVPGM" ? Object.entries(declaration.exports) : [];
      return exports.flatMap(([symbol, each]): [Procedure, string][] =>
        "body" in each ? [[each, `${name}(${symbol})`]] : [],
      );
    }).reverse(),
  ),
];

const NUMBERS = [0, 1, 1, 2, 4, 8, 8, 10, 16, 37, 64, 300, 1208, -1, 32_767, 65_535, 2 ** 24, 2 ** 31 - 1, -(2 ** 31)];
const TEXTS = [
  ...[
    "A",
    "A",
    "B",
    "A         A",
    "A         A",
    "B         *LIBL",
    "QCPFMSG   *LIBL",
    "*",
    "",
    "*EXT",
    "ABC0001",
    "CPF9898",
    "QCCSID",
  ],
  ..."*YES *NO *ANY *INFO *ESCAPE *NEXT *PRV *OLD *REMOVE *ALL *PTR *CHAR *PGMBDY *CTLBDY EQ 0 12.5e3 DSPLIBL".split(
    " ",
  ),
  ..."JOBI0100 JOBI0400 JOBI0700 SSTS0200 RCVM0100 RCVM0200 RCVM0300 RTVM0100 RTVM0200".split(" "),
];
const ROOM = 512;

function placeFor({ type }: Slot, job: Job, random: Random, isKind: boolean): SpacePointer | null {
  const at = job.system.allocate(Math.max(type.size, ROOM));
  if (!isKind) {
    const spoiled = job.system.allocate(new Uint8Array(ROOM).map(() => random(256)));
    return oneOf(
      [null, spoiled, spoiled.readPointer() as SpacePointer, at.plus(ROOM - random(3)), at.plus(-1), at.plus(1)],
      random,
    );
  }
  if (type.isPointer) {
    const callee = pointerTo(procedure({}, () => {}));
    at.writePointer(oneOf([null, job.system.allocate(ROOM), callee, job.resolve("QCMDEXC", "*PGM").pointer], random));
  } else if (/^(u?int|float|packed|errorCode)/.test(type.name) || (type.name === "storage" && random(4) === 0)) {
    const number = type.name.startsWith("float")
      ? oneOf([...NUMBERS, Number.NaN, Infinity, 1e308, 0.5], random)
      : oneOf(NUMBERS, random);
    if (type.name.startsWith("packed")) type.write(at, number % 1000, job.encoding);
    else if (type.name.startsWith("float")) type.write(at, number, job.encoding);
    else at.space.writeInteger(type.size === 8 ? 4 : 0, Math.min(type.size, 4), number);
  } else {
    at.write(encodeText(oneOf(TEXTS, random).padEnd(random(4) === 0 ? 0 : 60), job.defaultCcsid));
  }
  return at;
}

function tryCall(job: Job, random: Random): boolean {
  const [{ slots }, name] = oneOf(CALLEES, random);
  const given = slots.filter(({ index }) => index >= 0);
  const count = random(3) > 0 ? given.length : random(given.length + 2);
  const places = Array.from({ length: count }, (_, index) =>
    given[index] ? placeFor(given[index], job, random, random(3 * count + 2) > 0) : null,
  );
  const result = job.system.allocate(random(20) === 0 ? 1 : ROOM);
  try {
    finish(job.within((call) => call.invokeWith(name, { places, result })));
    return true;
  } catch (error) {
    if (error instanceof EscapeMessage) return false;
    throw error;
  }
}

const STEPS = 30;

/** Several steps share a job, so that one finds what another has left. The last says whether the case was accepted. */
const inOneJob = (step: (job: Job, random: Random) => boolean) => (random: Random) => {
  const job = preparedJob();
  return Array.from({ length: STEPS }, () => step(job, random))[STEPS - 1];
};

export const TARGETS: Record<string, (random: Random) => boolean> = {
  commands: inOneJob((job, random) => run(job, randomCommand(random))),
  sources: trySource,
  calls: inOneJob(tryCall),
};

export function tryCase(target: string, seed: number): boolean {
  try {
    return TARGETS[target](seeded(seed));
  } catch (cause) {
    throw new Error(`${target}, seed ${seed}: ${cause}`, { cause });
  }
}
