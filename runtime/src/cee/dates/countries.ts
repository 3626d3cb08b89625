export interface CountryPictures {
  readonly date: string;
  readonly time: string;
  readonly timestamp: string;
}

/** The manual gives the pictures of the US and France. The others are the project's choice, after local custom. */
const PICTURES: readonly (readonly [countries: string, date: string, time: string, timestamp?: string])[] = [
  ["US", "MM/DD/YYYY", "HH:MI AP"],
  ["FR", "DD.MM.YYYY", "HH.MI", "YYYY-MM-DD HH.MI"],
  ["AE AU BH DZ EG GR IN IQ JO KW LB LY MA NZ OM PK QA SA SD SY TN YE", "DD/MM/YYYY", "HH:MI AP"],
  ["AR BE BO BR CL CO CR DO EC ES GB GT HN IE IT MX PA PE PT PY SV TH UY VE", "DD/MM/YYYY", "HH:MI"],
  ["AL AT BG CH CZ DE IL IS NO PL RO RU SI SK TR YU", "DD.MM.YYYY", "HH:MI"],
  ["DK FI", "DD.MM.YYYY", "HH.MI"],
  ["NL", "DD-MM-YYYY", "HH:MI"],
  ["CA SE", "YYYY-MM-DD", "HH:MI"],
  ["CN IR JP TW ZA", "YYYY/MM/DD", "HH:MI"],
  ["HU KP KR", "YYYY.MM.DD", "HH:MI"],
];

/** For a job whose country is not among those. */
export const INTERNATIONAL: CountryPictures = { date: "YYYY-MM-DD", time: "HH:MI", timestamp: "YYYY-MM-DD HH:MI" };

export function picturesOf(country: string): CountryPictures | undefined {
  const row = PICTURES.find(([countries]) => countries.split(" ").includes(country.toUpperCase()));
  if (!row) return undefined;
  const [, date, time, timestamp = `${date} ${time}`] = row;
  return { date, time, timestamp };
}
