import { ErrnoError } from "../errno.ts";
import type { Endpoint } from "../host.ts";
import { isIpv4, isLoopback, isWildcard, sameAddress } from "./address.ts";

const FIRST_EPHEMERAL_PORT = 32768;
const EPHEMERAL_PORTS = 32768;

export interface PortBinding<Owner> extends Endpoint {
  owner: Owner;
  /** The IPv6 wildcard stands for IPv4 addresses too, unless this is set. */
  ipv6Only: boolean;
  /** It may share its port with others that say the same. */
  shareable: boolean;
}

function covers(binding: PortBinding<unknown>, address: Uint8Array): boolean {
  if (!isWildcard(binding.address)) return sameAddress(binding.address, address);
  return isIpv4(binding.address) ? isIpv4(address) : !(binding.ipv6Only && isIpv4(address));
}

/** Which of a machine's sockets has which port, for one protocol. */
export class PortTable<Owner> {
  readonly #bindings = new Map<number, PortBinding<Owner>[]>();
  #turn = 0;

  freePort(): number {
    for (let tries = 0; tries < EPHEMERAL_PORTS; tries++) {
      const port = FIRST_EPHEMERAL_PORT + (this.#turn++ % EPHEMERAL_PORTS);
      if (!this.#bindings.has(port)) return port;
    }
    throw new ErrnoError("EADDRNOTAVAIL");
  }

  /** The bindings that `wanted` overlaps, all of which let it. Otherwise EADDRINUSE. */
  sharers(wanted: PortBinding<Owner>): PortBinding<Owner>[] {
    const others = (this.#bindings.get(wanted.port) ?? []).filter(
      (other) => covers(other, wanted.address) || covers(wanted, other.address),
    );
    if (others.some((other) => !other.shareable || !wanted.shareable)) throw new ErrnoError("EADDRINUSE");
    return others;
  }

  /** Returns a function that gives the port back. */
  add(binding: PortBinding<Owner>): () => void {
    const { port } = binding;
    this.#bindings.set(port, [...(this.#bindings.get(port) ?? []), binding]);
    return () => {
      const rest = this.#bindings.get(port)?.filter((other) => other !== binding) ?? [];
      if (rest.length > 0) this.#bindings.set(port, rest);
      else this.#bindings.delete(port);
    };
  }

  /** The sockets that traffic for an endpoint is sure to be meant for. */
  owners({ address, port }: Endpoint): Owner[] {
    return (this.#bindings.get(port) ?? [])
      .filter((binding) => covers(binding, address) && (isLoopback(address) || !isWildcard(binding.address)))
      .map((binding) => binding.owner);
  }
}
