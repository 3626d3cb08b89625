import { execFile } from "node:child_process";
import { createSocket } from "node:dgram";
import dns from "node:dns";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { fixture, GUEST_FOLDER, WIDTHS, Workshop } from "../testing/guest.ts";
import { FIXTURE_FLAGS } from "./fixtures.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());
afterEach(() => vi.restoreAllMocks());

const programs = Object.fromEntries(
  WIDTHS.map((bits) => [bits, workshop.build(fixture("files/web.c"), bits, FIXTURE_FLAGS)]),
);
const BODY = Array.from({ length: 400_000 }, (_, index) => index).join();
writeFileSync(join(workshop.folder, "body"), BODY);

async function startGuest(bits: number, args: string[], network = true) {
  const machine = workshop.machine({ network });
  onTestFinished(() => machine.close());
  const { stdout, exited } = machine.spawn(`${GUEST_FOLDER}/${programs[bits]}`, args);
  const { value } = await stdout.getReader().read();
  return { port: Number(new TextDecoder().decode(value)), exited };
}

async function startHostServer(at: object) {
  const server = createServer((_, reply) => reply.end(BODY));
  const connections = vi.fn();
  await once(server.on("connection", connections).listen(at), "listening");
  onTestFinished(() => void server.close());
  return { port: String((server.address() as AddressInfo).port), connections };
}

async function post(...args: string[]): Promise<string> {
  const options = ["--disable", "--noproxy", "*", "--silent", "--header", "Expect:", "--data-binary", "@body"];
  return (await promisify(execFile)("curl", [...options, ...args], { cwd: workshop.folder, maxBuffer: 2 ** 24 }))
    .stdout;
}

describe.each(WIDTHS)("a %i-bit guest", (bits) => {
  const get = async (...args: string[]) =>
    (await workshop.run(programs[bits], { args: ["get", ...args], machine: { network: true } })).stdout.split(
      "\r\n\r\n",
    )[1];

  it("serves curl over TCP, and delivers all that it wrote before it exits", async () => {
    const { port, exited } = await startGuest(bits, ["serve", "127.0.0.1"]);
    expect((await post(`http://127.0.0.1:${port}/`)) === BODY).toBe(true);
    expect((await exited).exitCode).toBe(0);
  });

  it("serves curl over a Unix-domain socket", async () => {
    await startGuest(bits, ["serve", `${GUEST_FOLDER}/guest${bits}`]);
    expect((await post("--unix-socket", `guest${bits}`, "http://localhost/")) === BODY).toBe(true);
  });

  it("fetches from the host's servers", async () => {
    const { port } = await startHostServer({ host: "127.0.0.1", port: 0 });
    await startHostServer({ path: join(workshop.folder, `host${bits}`) });
    expect((await get("localhost", port)) === BODY).toBe(true);
    expect((await get(`${GUEST_FOLDER}/host${bits}`, "0")) === BODY).toBe(true);
  });

  it("answers the host's datagram", async () => {
    const { port } = await startGuest(bits, ["echo", "127.0.0.1"]);
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    onTestFinished(() => void socket.close());
    socket.send("ping", port, "127.0.0.1");
    expect(String((await once(socket, "message"))[0])).toBe("ping");
  });
});

describe("with no network", () => {
  const get = async (args: string[], network = false) =>
    (await workshop.run(programs[64], { args: ["get", ...args], machine: { network } })).stdout;

  it("reaches no server of the host's, by port or by path", async () => {
    const byPort = await startHostServer({ host: "127.0.0.1", port: 0 });
    const byPath = await startHostServer({ path: join(workshop.folder, "unreached") });
    expect(await get(["127.0.0.1", byPort.port])).toBe("ECONNREFUSED\n");
    expect(await get([`${GUEST_FOLDER}/unreached`, "0"])).toBe("ECONNREFUSED\n");
    expect(byPort.connections).not.toHaveBeenCalled();
    expect(byPath.connections).not.toHaveBeenCalled();
  });

  it.each([
    ["serve", "TCPServerWrap"],
    ["echo", "UDPWrap"],
  ])("opens no host socket to %s, as it does with one", async (action, resource) => {
    const open = () => process.getActiveResourcesInfo().filter((name) => name === resource).length;
    await expect.poll(open, { timeout: 60_000 }).toBe(0);
    await startGuest(64, [action, "127.0.0.1"], false);
    expect(open()).toBe(0);
    await startGuest(64, [action, "127.0.0.1"], true);
    expect(open()).toBe(1);
  });

  it("looks up no name, as it does with one", async () => {
    const lookUp = vi.spyOn(dns.promises, "lookup").mockRejectedValue({ code: "ENOTFOUND" });
    expect(await get(["server.test", "80"])).toBe("unknown host\n");
    expect(lookUp).not.toHaveBeenCalled();
    await get(["server.test", "80"], true);
    expect(lookUp).toHaveBeenCalledOnce();
  });
});
