export * from "./address.ts";
export * from "./connection.ts";
export * from "./datagram-socket.ts";
export * from "./network.ts";
export * from "./raw-socket.ts";
export * from "./socket.ts";
export * from "./stream-socket.ts";
