/** A command cannot do what it was asked. The message is a sentence for the user, and the session goes on. */
export class Mistake extends Error {}
