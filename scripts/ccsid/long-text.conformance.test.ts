import { afterAll, expect, test } from "vitest";
import { WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const SOURCE = `#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

enum { LENGTH = 150001 };
static char input[LENGTH + 1], output[2 * LENGTH];

/* The text is ASCII, but for one byte at odd. */
static void try(const char *from, const char *to, size_t odd, size_t room) {
  for (size_t i = 0; i < LENGTH; i++) input[1 + i] = i == odd ? 0xe9 : 'A' + i * 7 % 26;
  memset(output, 0, sizeof output);
  char *source = input + 1, *target = output + 2;
  size_t left = LENGTH;
  int failed = iconv(iconv_open(to, from), &source, &left, &target, &room) == (size_t)-1;
  unsigned sum = 0;
  for (size_t i = 0; i < sizeof output; i++) sum = sum * 31 + output[i];
  printf("%s %zu %zu %td %u\\n", !failed ? "done" : errno == E2BIG ? "full" : "invalid", left, room, target - output, sum);
}

int main(void) {
  try("ISO8859-1", "IBM273", 5, LENGTH);
  try("ISO8859-1", "IBM273", 5, 70003);
  try("ISO8859-1", "UTF-8", 70001, LENGTH + 9);
  try("ISO8859-1", "UTF-8", 2, LENGTH);
  try("UTF-8", "IBM037", 70002, LENGTH);
}`;

test.each(WIDTHS)("in %i bits, iconv converts long text, and stops within it, as glibc does", async (bits) => {
  const { stdout } = workshop.runNative(SOURCE);
  expect(stdout.match(/^\w+/gm)).toEqual(["done", "full", "done", "full", "invalid"]);
  expect((await workshop.runC(SOURCE, bits)).stdout).toBe(stdout);
});
