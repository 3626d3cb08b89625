// A program that neither crashes nor is debugged never has its stack followed.
export { stackFrames } from "./stack-frames.ts";
