/** The 12-byte condition token, and how it stands for a message. */
import { structure } from "../data/composite.ts";
import { char } from "../data/text.ts";
import { type DataType, expectValue, uint1, uint2, uint4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import type { Message, MessageContent } from "../messages/message.ts";

export interface Token {
  /** The facility, then the second half of the condition in hexadecimal. For success it is CEE0000. */
  readonly id: string;
  /** From 0, information, to 4, a critical error. */
  readonly severity: number;
  /** The first half of the condition, which in case 1 repeats the severity. */
  readonly messageSeverity: number;
  readonly case: number;
  readonly control: number;
  /** The key of the message that this token stands for, or zero. */
  readonly instance: number;
}

export const SUCCESS: Token = { id: "CEE0000", severity: 0, messageSeverity: 0, case: 0, control: 0, instance: 0 };
export const WORST_SEVERITY = 4;
/** The control bit that says that IBM assigned the facility. */
export const IBM_FACILITY = 1;

const NUMBER_DIGITS = 4;
const LAYOUT = structure({ messageSeverity: uint2, number: uint2, flags: uint1, facility: char(3), instance: uint4 });

export const facilityOf = (id: string): string => id.slice(0, -NUMBER_DIGITS);
export const numberOf = (id: string): number => Number.parseInt(id.slice(-NUMBER_DIGITS), 16) & 0xffff;
export const idOf = (facility: string, number: number): string =>
  facility + (number & 0xffff).toString(16).toUpperCase().padStart(NUMBER_DIGITS, "0");

/** JavaScript callers need give only an id and a severity. */
export const token: DataType<Token, Pick<Token, "id" | "severity"> & Partial<Token>> = {
  name: "FEEDBACK",
  size: LAYOUT.size,
  read(at, encoding) {
    if (at.read(LAYOUT.size).every((byte) => byte === 0)) return SUCCESS;
    const { messageSeverity, number, flags, facility, instance } = LAYOUT.read(at, encoding);
    const fields = { case: flags >> 6, severity: (flags >> 3) & 7, control: flags & 7 };
    return { id: idOf(facility, number), messageSeverity, ...fields, instance };
  },
  write(at, value, encoding) {
    expectValue(typeof value?.id === "string", "a condition token", value);
    const { id, severity, messageSeverity = severity, case: form = 1, control = 0, instance = 0 } = value;
    if (id === SUCCESS.id && form === SUCCESS.case) return at.fill(0, LAYOUT.size);
    const flags = (form << 6) | (severity << 3) | control;
    LAYOUT.write(at, { messageSeverity, number: numberOf(id), flags, facility: facilityOf(id), instance }, encoding);
  },
};

/** Whether a token is of the one case that ILE has, and agrees with itself. */
export const isWellFormed = ({ case: form, severity, messageSeverity }: Token): boolean =>
  form === 1 && severity <= WORST_SEVERITY && severity === messageSeverity;

/** A token's message outlives its place in the job log, so that its data can be used again, but not for ever. */
const REMEMBERED_MESSAGES = 256;
const recentMessages = () => new Map<number, Message>();

function severityOf({ type, severity }: Message): number {
  if (type === "*INFO") return Math.min(Math.floor(severity / 10), WORST_SEVERITY);
  if (type !== "*ESCAPE") return severity === 0 ? 0 : 1;
  return severity < 30 ? 2 : severity < 40 ? 3 : 4;
}

export function tokenOf(message: Message, job: Job): Token {
  const recent = job.local(recentMessages).set(message.key, message);
  if (recent.size > REMEMBERED_MESSAGES) recent.delete(recent.keys().next().value as number);
  const severity = severityOf(message);
  const control = message.file?.owner === "QSYS" && message.file.library.name === "QSYS" ? IBM_FACILITY : 0;
  return { id: message.id, severity, messageSeverity: severity, case: 1, control, instance: message.key };
}

/** The message that a token was made for, if that is still known. */
export function instanceOf({ instance }: Token, job: Job): Message | undefined {
  return job.local(recentMessages).get(instance) ?? job.log.get(instance);
}

/** The messages of facility XYZ are in QXYZMSG, but the system's own facilities share files. */
export function messageFileOf(id: string, job: Job): string {
  const facility = facilityOf(id);
  const own = `Q${facility}MSG`;
  if (job.find(own, "*MSGF")) return own;
  const shipped = job.system.messageFiles().find((file) => file.content.get(id));
  return shipped?.qualifiedName ?? (/^(CP.|MCH)$/.test(facility) ? "QCPFMSG" : own);
}

/** What to send for a token: its facility's message, with the data of its instance. */
export function contentOf(condition: Token, job: Job): MessageContent {
  const { id, severity } = condition;
  const instance = instanceOf(condition, job);
  if (instance?.id === id && !instance.file) return { id, severity: 10 * severity, text: instance.text };
  const file = (instance?.id === id && instance.file?.qualifiedName) || messageFileOf(id, job);
  return { id, file, severity: 10 * severity, data: instance?.data, ccsid: instance?.ccsid };
}
