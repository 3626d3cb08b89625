import { describe, expect, it } from "vitest";
import { byteString, bytesOf } from "../byte-string.ts";
import { finish, newProcess, outcome, readText, step } from "../files/testing.ts";
import type { Endpoint } from "../host.ts";
import { parseAddress } from "./address.ts";
import { SOCKET_BUFFER_SIZE } from "./connection.ts";
import { Network } from "./network.ts";
import type { SocketFamily } from "./socket.ts";
import type { StreamSocket } from "./stream-socket.ts";

const at = (text: string, port = 80): Endpoint => ({ address: parseAddress(text) as Uint8Array, port });

/** A machine with no host network. */
function machine() {
  const files = newProcess();
  const network = new Network(undefined, files.fileSystem.clock);
  const stream = (family: SocketFamily = "inet") => network.createSocket(family, "stream", files) as StreamSocket;
  const listen = (address: Endpoint, socket = stream()) => {
    finish(socket.bind(address, files));
    finish(socket.listen());
    return socket;
  };
  const connect = (address: Endpoint, socket = stream()) => {
    finish(socket.connect(address, files));
    return socket;
  };
  return { files, network, stream, listen, connect };
}

describe("TCP among guests", () => {
  it("holds a writer back until its peer reads", () => {
    const { files, listen, connect } = machine();
    const listener = listen(at("127.0.0.1"));
    const write = connect(at("127.0.0.1")).write(new Uint8Array(SOCKET_BUFFER_SIZE + 5), files.user);
    expect(step(write)).toBe("waits");
    finish(finish(listener.accept()).read(5));
    expect(finish(write)).toBe(SOCKET_BUFFER_SIZE + 5);
  });

  it("resets a connection that is closed with input unread", () => {
    const { files, listen, connect } = machine();
    const listener = listen(at("0.0.0.0"));
    const client = connect(at("127.0.0.1"));
    finish(client.write(bytesOf("unread"), files.user));
    finish(listener.accept()).release();
    expect(outcome(() => finish(client.read(1)))).toBe("ECONNRESET");
    expect(outcome(() => finish(client.write(bytesOf("x"), files.user)))).toBe("EPIPE");
  });

  it("shows an IPv4 caller to an IPv6 wildcard as a mapped address, unless that is for IPv6 only", () => {
    const { stream, listen, connect } = machine();
    const both = listen(at("::"), stream("inet6"));
    connect(at("127.0.0.1"));
    expect(finish(both.accept()).remoteAddress()).toMatchObject({ address: at("::ffff:127.0.0.1").address });
    const only = stream("inet6");
    only.options.ipv6Only = true;
    listen(at("::", 81), only);
    expect(outcome(() => connect(at("127.0.0.1", 81)))).toBe("ECONNREFUSED");
  });

  it("has a port free again once its socket is closed", () => {
    const { listen } = machine();
    const first = listen(at("0.0.0.0"));
    expect(outcome(() => listen(at("127.0.0.1")))).toBe("EADDRINUSE");
    first.release();
    expect(outcome(() => listen(at("127.0.0.1")))).toBe("ok");
  });
});

describe("Unix-domain sockets", () => {
  it("keep a passed file open on its way, and close it if nobody takes it", () => {
    const { files, network } = machine();
    const [near, far] = network.createPair("unix", "stream", files);
    const [reading, writing] = files.pipe();
    finish(near.send({ bytes: bytesOf("x"), rights: [files.descriptors.get(writing)] }, {}, files.user));
    files.close(writing);
    expect(step(files.read(reading, 1))).toBe("waits");
    far.release();
    expect(readText(files, reading)).toBe("");
  });

  it("keep datagrams apart, and say when one was cut short", () => {
    const { files, network } = machine();
    const [near, far] = network.createPair("unix", "datagram", files);
    for (const text of ["first", "next"]) finish(near.write(bytesOf(text), files.user));
    expect(finish(far.receive(4, {}))).toMatchObject({ bytes: bytesOf("firs"), truncated: true });
    expect(byteString(finish(far.read(100)))).toBe("next");
  });
});
