import type { Declarations } from "../objects/libraries.ts";
import { QCMDEXC } from "./commands.ts";
import { QTQCVRT } from "./conversion.ts";
import { QWCRDTAA } from "./data-areas.ts";
import * as dataQueues from "./data-queues.ts";
import { QTQICONV } from "./iconv.ts";
import { QUSRJOBI } from "./jobs.ts";
import { QMHRCVM, QMHRCVPM } from "./message-receiving.ts";
import { QMHRTVM, QMHSNDM, QMHSNDPM } from "./message-sending.ts";
import { QWCRSSTS, QWCRSVAL } from "./system.ts";
import * as userSpaces from "./user-spaces.ts";

export const SYSTEM_APIS: Declarations = {
  ...{ QCMDEXC, QUSRJOBI, QWCRSVAL, QWCRSSTS, QWCRDTAA, QTQCVRT, CDRCVRT: QTQCVRT, QTQICONV },
  ...{ QMHSNDPM, QMHRCVPM, QMHSNDM, QMHRCVM, QMHRTVM },
  ...dataQueues,
  ...userSpaces,
};
