import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { input, optional, output } from "../calls/parameters.ts";
import { alignUp, structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { bytes, int4, pointer, storage, uint1 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import { AUTHORITIES, isValidName, type QualifiedName } from "../objects/objects.ts";
import { LARGEST_USER_SPACE, UserSpace } from "../objects/user-spaces.ts";
import { SpacePointer } from "../storage/pointers.ts";
import { isYes, qualifiedName } from "./receivers.ts";

const space = input(qualifiedName);
const RANGE = { space, start: input(int4), length: input(int4) };

function checkSize(size: number): number {
  if (size < 1 || size > LARGEST_USER_SPACE) throw escapeMessage("CPF3C2C", size);
  return size;
}

export const QUSCRTUS = program(
  {
    ...{ space, attribute: input(char(10)), size: input(int4), initialValue: input(uint1), authority: input(char(10)) },
    ...{ text: input(char(50)), replace: optional(input(char(10))), errorCode: optional(errorCode) },
    ...{ domain: optional(input(char(10))), transferSize: optional(input(int4)), alignment: optional(input(char(1))) },
  },
  ({ space, size, initialValue, authority, text, replace = "*NO" }, { job }) => {
    if (!isValidName(space.name)) throw escapeMessage("CPF3C29", space.name);
    const publicAuthority = AUTHORITIES.find((known) => known === authority);
    if (!publicAuthority && authority !== "*LIBCRTAUT") throw escapeMessage("CPF3C2D", authority);
    checkSize(size);
    job.library(space.library, "*CHANGE");
    if (isYes(replace, "CPF3C34") && job.find(space, "*USRSPC")) job.delete(space, "*USRSPC");
    job.create(space, "*USRSPC", new UserSpace(job.system, size, initialValue), { text, publicAuthority });
  },
  { summary: "Creates a user space." },
);

export const QUSDLTUS = program({ space, errorCode }, ({ space }, { job }) => void job.delete(space, "*USRSPC"), {
  summary: "Deletes a user space.",
});

export const QUSPTRUS = program(
  { space, pointer: output(pointer), errorCode: optional(errorCode) },
  ({ space }, { job }) => ({ pointer: new SpacePointer(job.resolve(space, "*USRSPC").content) }),
  { summary: "Retrieves a pointer to a user space." },
);

/** Where a range lies. Its start counts from 1. */
function locate(job: Job, name: QualifiedName, start: number, length: number, use: "*USE" | "*CHANGE"): SpacePointer {
  const { content } = job.resolve(name, "*USRSPC", use);
  if (start < 1) throw escapeMessage("CPF3C13", start);
  if (length < 1) throw escapeMessage("CPF3C12", length);
  try {
    content.check(start - 1, length, use === "*CHANGE");
  } catch (error) {
    throw error instanceof EscapeMessage ? escapeMessage("CPF3C14", start, length) : error;
  }
  return new SpacePointer(content, start - 1);
}

export const QUSRTVUS = program(
  { ...RANGE, receiver: output(bytes("length")), errorCode: optional(errorCode) },
  ({ space, start, length }, { job }) => ({ receiver: locate(job, space, start, length, "*USE").read(length) }),
  { summary: "Retrieves bytes from a user space." },
);

export const QUSCHGUS = program(
  { ...RANGE, data: input(storage), force: input(char(1)), errorCode: optional(errorCode) },
  ({ space, start, length, data, force }, { job }) => {
    if (!/^[012]$/.test(force)) throw escapeMessage("CPF3C15", force);
    data.copyWithTags(locate(job, space, start, length, "*CHANGE"), length);
  },
  { summary: "Changes bytes in a user space." },
);

const ATTRIBUTE = structure({ key: int4, length: int4 });
const AttributeKey = { size: 1, initialValue: 2, extendable: 3, transferSize: 4 };

export const QUSCUSAT = program(
  { library: output(objectName), space, attributes: input(storage), errorCode },
  ({ space, attributes }, { job }) => {
    const { content, library } = job.resolve(space, "*USRSPC", "*CHANGE");
    let at = attributes.plus(int4.size);
    for (let count = int4.read(attributes, job.encoding); count > 0; count--) {
      const { key, length } = ATTRIBUTE.read(at, job.encoding);
      const value = at.plus(ATTRIBUTE.size);
      if (length < 1) throw escapeMessage("CPF3C4B", key);
      if (key === AttributeKey.size) content.resize(checkSize(int4.read(value, job.encoding)));
      else if (key === AttributeKey.initialValue) content.initialValue = uint1.read(value, job.encoding);
      else if (key === AttributeKey.extendable) content.isExtendable = char(1).read(value, job.encoding) === "1";
      else if (key !== AttributeKey.transferSize) throw escapeMessage("CPF3C4C", key);
      at = value.plus(alignUp(length, int4.size));
    }
    return { library: library.name };
  },
  { summary: "Changes the size or the attributes of a user space." },
);
