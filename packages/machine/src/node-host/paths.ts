import { fileURLToPath } from "node:url";

export const pathOf = (place: string | URL): string => (typeof place === "string" ? place : fileURLToPath(place.href));
