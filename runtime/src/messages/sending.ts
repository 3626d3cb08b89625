import type { Call } from "../calls/call.ts";
import type { Task } from "../calls/tasks.ts";
import type { Job } from "../jobs/job.ts";
import type { QualifiedName } from "../objects/objects.ts";
import { escapeMessage } from "./escape.ts";
import type { Message, MessageContent, MessageType } from "./message.ts";
import type { MessageQueue } from "./queues.ts";

/** Reads `*SYSOPR`, `*REQUESTER` and `*USRPRF`, and the library `*USER`, which marks a user's own queue. */
function actualName(job: Job, { library, name }: QualifiedName): QualifiedName {
  if (name === "*SYSOPR" || name === "*REQUESTER") return { library: "QSYS", name: "QSYSOPR" };
  if (name === "*USRPRF") return { library: "QSYS", name: job.user };
  return { library: library === "*USER" ? "QSYS" : library, name };
}

export function findMessageQueue(job: Job, given: QualifiedName): MessageQueue {
  const name = actualName(job, given);
  if (!job.find(name, "*MSGQ")) throw escapeMessage("CPF2403", name.name, name.library);
  return job.resolve(name, "*MSGQ").content;
}

/** Runs `task`, then passes the messages that `call` was sent meanwhile on to its caller. */
export function* forwardingMessages(call: Call, task: Task): Task {
  const firstKey = call.job.system.nextMessageKey();
  try {
    yield* task;
  } finally {
    for (const message of call.job.log.since(firstKey)) if (message.queue === call) message.queue = call.caller ?? call;
  }
}

/** Sends to each named queue that exists. One that does not gets a diagnostic message, and then CPF2469 is thrown. */
export function sendToQueues(
  call: Call,
  type: MessageType,
  content: MessageContent,
  queues: readonly QualifiedName[],
): Message[] {
  const { job } = call;
  const sent = queues.flatMap((given) => {
    const name = actualName(job, given);
    if (job.find(name, "*MSGQ")) return [job.send(type, content, call.caller ?? call, findMessageQueue(job, name))];
    call.send("*DIAG", { id: "CPF2403", data: [name.name, name.library] });
    return [];
  });
  if (sent.length < queues.length) throw escapeMessage("CPF2469");
  return sent;
}
