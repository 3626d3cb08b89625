import { type Header, header } from "../declare/index.ts";
import * as atomics from "../memory/atomics.ts";
import * as dataBreak from "../memory/break.ts";
import * as mapping from "../memory/mapping.ts";
import * as mappedSemaphores from "../memory/semaphores.ts";
import * as sharedObjects from "../memory/shared-objects.ts";
import * as credentials from "../process/credentials.ts";
import * as ending from "../process/ending.ts";
import * as executing from "../process/executing.ts";
import * as forking from "../process/forking.ts";
import * as identity from "../process/identity.ts";
import * as listing from "../process/listing.ts";
import * as oldNames from "../process/old-names.ts";
import * as resources from "../process/resources.ts";
import * as scheduling from "../process/scheduling.ts";
import * as sleeping from "../process/sleeping.ts";
import * as spawnActions from "../process/spawn-actions.ts";
import * as spawning from "../process/spawning.ts";
import * as settings from "../process/system-configuration.ts";
import * as systemLog from "../process/system-log.ts";
import * as ulimit from "../process/ulimit.ts";
import * as waiting from "../process/waiting.ts";
import * as actions from "../signal/actions.ts";
import * as contexts from "../signal/contexts.ts";
import * as information from "../signal/information.ts";
import * as intervalTimers from "../signal/interval-timers.ts";
import * as machineContext from "../signal/machine-context.ts";
import * as masks from "../signal/masks.ts";
import * as sending from "../signal/sending.ts";
import * as sets from "../signal/sets.ts";
import * as timers from "../signal/timers.ts";
import * as configuration from "../start/configuration.ts";
import * as millicode from "../start/millicode.ts";
import * as startUp from "../start/start-up.ts";

const { notifications, sigevent } = timers;

/** Start-up, processes, signals and memory maps. */
export const processHeaders: readonly Header[] = [
  header("procinfo.h", listing),
  header("sched.h", scheduling),
  header("signal.h", sets, information, machineContext, actions, masks, sending, { notifications, sigevent }),
  header("spawn.h", spawnActions, spawning),
  header("stdlib.h", ending),
  header("sys/atomic_op.h", atomics),
  header("sys/mman.h", mapping, sharedObjects, mappedSemaphores),
  header("sys/resource.h", resources),
  header("sys/systemcfg.h", configuration),
  header("sys/time.h", intervalTimers),
  header("sys/wait.h", waiting),
  header("syslog.h", systemLog),
  header("time.h", sleeping, timers),
  header("ucontext.h", contexts),
  header("ulimit.h", ulimit),
  header("unistd.h", dataBreak, credentials, executing, forking, identity, settings),
  header(null, startUp, millicode, oldNames),
];
