/**
 * Says of each character in turn whether the text so far, with it, can still begin a number. So `scanf` needs to
 * push back only one character, and `strtod` never measures the long string that a number may start.
 */
export type Acceptor = (code: number) => boolean;

const NO_DIGIT = 36;
const [PLUS, MINUS, POINT, ZERO, OPEN, CLOSE, UNDERSCORE, E, P, X] = [..."+-.0()_epx"].map((c) => c.charCodeAt(0));

const lower = (code: number): number => (code >= 0x41 && code <= 0x5a ? code + 0x20 : code);
const isSign = (code: number): boolean => code === PLUS || code === MINUS;

export function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

export function digitValue(code: number): number {
  if (code >= ZERO && code <= ZERO + 9) return code - ZERO;
  const letter = lower(code) - 0x61;
  return letter >= 0 && letter < 26 ? letter + 10 : NO_DIGIT;
}

export function integerAcceptor(givenBase: number): Acceptor {
  let base = givenBase;
  let state: "start" | "signed" | "zero" | "digits" = "start";
  return (code) => {
    if (state === "start" && isSign(code)) state = "signed";
    else if (state === "zero" && lower(code) === X && (givenBase === 0 || givenBase === 16)) {
      state = "digits";
      base = 16;
    } else {
      base ||= code === ZERO ? 8 : 10;
      if (digitValue(code) >= base) return false;
      state = code === ZERO && (state === "start" || state === "signed") ? "zero" : "digits";
    }
    return true;
  };
}

function wordAcceptor(word: "infinity" | "nan"): Acceptor {
  let index = 1;
  let closed = false;
  return (code) => {
    if (index < word.length) return lower(code) === word.charCodeAt(index++);
    if (word === "infinity" || closed) return false;
    if (index++ === word.length) return code === OPEN;
    closed = code === CLOSE;
    return closed || code === UNDERSCORE || digitValue(code) < NO_DIGIT;
  };
}

function exponentAcceptor(): Acceptor {
  let count = 0;
  return (code) => (count++ === 0 && isSign(code)) || digitValue(code) < 10;
}

export function floatAcceptor(radixCharacter: number = POINT): Acceptor {
  let rest: Acceptor | undefined;
  let started = false;
  let base = 10;
  let digits = 0;
  let point = false;
  let previous = 0;
  return (code) => {
    if (rest !== undefined) return rest(code);
    const letter = lower(code);
    const bare = digits === 0 && !point && base === 10;
    if (digitValue(code) < base) digits++;
    else if (code === radixCharacter && !point) point = true;
    else if (letter === (base === 16 ? P : E) && digits > 0) rest = exponentAcceptor();
    else if (letter === X && base === 10 && digits === 1 && previous === ZERO && !point) [base, digits] = [16, 0];
    else if (bare && letter === "i".charCodeAt(0)) rest = wordAcceptor("infinity");
    else if (bare && letter === "n".charCodeAt(0)) rest = wordAcceptor("nan");
    else if (started || !isSign(code)) return false;
    started = true;
    previous = code;
    return true;
  };
}
