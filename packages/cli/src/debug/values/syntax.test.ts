import { expect, test } from "vitest";
import { parseExpression } from "./syntax.ts";

function bracketed(node) {
  if (node.kind === "binary") return `(${bracketed(node.left)} ${node.operator} ${bracketed(node.right)})`;
  if (node.kind === "unary") return `(${node.operator} ${bracketed(node.operand)})`;
  if (node.kind === "cast")
    return `(<${node.type.words.join(" ")}${"*".repeat(node.type.stars)}> ${bracketed(node.operand)})`;
  if (node.kind === "member") return `${bracketed(node.of)}.${node.name}`;
  return String(node.name ?? node.value);
}

test.each([
  ["a - b - c * d", "((a - b) - (c * d))"],
  ["a & b == c || d << 1 < e", "((a & (b == c)) || ((d << 1) < e))"],
  ["a = b = -*p->q[2]", "(a = (b = (- (* (p.q [] 2)))))"],
  ["(const unsigned char **)$r3 + 1", "((<unsigned char**> r3) + 1)"],
  ["(size_t)n", "(<size_t> n)"],
  ["(n) - 1", "(n - 1)"],
  ["(a * b) * c", "((a * b) * c)"],
  ["0x1fUL + 017 + 1.5e1f + '\\n'", "(((31 + 15) + 15) + 10)"],
])("%s groups as in C", (text, expected) => {
  expect(bracketed(parseExpression(text))).toBe(expected);
});

test.each([
  ["a +", "ends too soon"],
  ["a b", "stray b"],
  ["f(1)", "cannot call"],
  ["(".repeat(100_000), "too long"],
])("a faulty expression says what is wrong with it (%#)", (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});
