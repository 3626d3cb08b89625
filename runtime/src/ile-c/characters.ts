import { int4 } from "../data/types.ts";
import { int, routine } from "./routine.ts";
import { changeCase, characterOf } from "./strings.ts";

const CLASSES = {
  ...{
    alnum: /[a-z\d]/i,
    alpha: /[a-z]/i,
    blank: /[ \t]/,
    cntrl: /[^ -~]/,
    digit: /\d/,
    graph: /[!-~]/,
    lower: /[a-z]/,
  },
  ...{ print: /[ -~]/, punct: /[!-/:-@[-`{-~]/, space: /\s/, upper: /[A-Z]/, xdigit: /[a-f\d]/i },
};

const classifying = (members: RegExp) =>
  routine({ unit: int }, int4, ({ unit }, call) => Number(members.test(characterOf(call, unit))));
const tolower = routine({ unit: int }, int4, ({ unit }, call) => changeCase(call, unit, "toLowerCase"));
const toupper = routine({ unit: int }, int4, ({ unit }, call) => changeCase(call, unit, "toUpperCase"));

export const CHARACTER_ROUTINES = {
  ...Object.fromEntries(
    Object.entries(CLASSES).flatMap(([name, members]) =>
      ["is", "isw"].map((prefix) => [prefix + name, classifying(members)]),
    ),
  ),
  ...{ isascii: classifying(/./s), tolower, toupper, towlower: tolower, towupper: toupper },
};
