import { encodeText } from "@pase/ccsid";
import type { Job } from "../jobs/job.ts";
import { type Authority, type IbmObject, parseName, type QualifiedName } from "../objects/objects.ts";
import { escapeMessage } from "./escape.ts";
import { decodeData, encodeData, type MessageDescription, substitute } from "./files.ts";
import type { Message, MessageContent } from "./message.ts";

export type Wording = Pick<Message, "id" | "severity" | "text" | "help" | "data" | "ccsid" | "file">;

export function findMessageFile(
  job: Job,
  qualifiedName: string | QualifiedName,
  use: Authority = "*USE",
): IbmObject<"*MSGF"> {
  if (job.find(qualifiedName, "*MSGF")) return job.resolve(qualifiedName, "*MSGF", use);
  const { name, library } = parseName(qualifiedName);
  throw escapeMessage("CPF2407", name, library);
}

function describe(
  job: Job,
  id: string,
  fileName: string | undefined,
): [IbmObject<"*MSGF"> | undefined, MessageDescription] {
  const files = fileName === undefined ? job.system.messageFiles() : [job.find(fileName, "*MSGF")];
  const file = files.find((candidate) => candidate?.content.get(id));
  const text = `No text is available for message ${id}${fileName === undefined ? "" : ` in file ${fileName}`}.`;
  return [
    file ?? (fileName === undefined ? undefined : files[0]),
    file?.content.get(id) ?? { severity: 40, text, fields: [] },
  ];
}

/** Looks a message up and fills it in. As on the real system, one that no file describes can still be sent. */
export function word(job: Job, content: MessageContent, defaultSeverity = 0): Wording {
  const { id = "", data = [], ccsid = job.defaultCcsid } = content;
  if (content.text !== undefined) {
    const { text, severity = defaultSeverity } = content;
    return { id, severity, text, help: "", data: encodeText(text, ccsid), ccsid, file: undefined };
  }
  const [file, { severity, text, help = "", fields }] = describe(job, id, content.file);
  const values = data instanceof Uint8Array ? decodeData(fields, data, ccsid) : data;
  return {
    id,
    severity: content.severity ?? severity,
    text: substitute(text, values),
    help: substitute(help, values),
    data: data instanceof Uint8Array ? data : encodeData(fields, data, ccsid),
    ccsid,
    file,
  };
}
