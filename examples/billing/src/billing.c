/*
 * Turns orders into invoices. Each line of input is a customer and an amount in cents. The customer's discount comes
 * from the RPG program APP/DISCOUNT:
 *
 *   dcl-pi *n;
 *     customer char(10) const;
 *     percent  packed(5:2);
 *   end-pi;
 *
 * It sends the escape message APP0001 for a customer that it does not know.
 */
#include <as400_protos.h>
#include <as400_types.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#define INVOICES "/var/billing/invoices.txt"
#define NAME_LENGTH 10

enum { DONE, ORDERS_REFUSED, FAILED };

/* A pointer to an IBM i object is valid only on a 16-byte boundary. */
static ILEpointer discount_program __attribute__((aligned(16)));
static iconv_t to_job_ccsid;

/* A packed(5:2) holds five digits and then a sign, half a byte each. The result is in hundredths. */
static long unpack(const unsigned char packed[3]) {
  long value = 0;
  for (int digit = 0; digit < 5; digit++) value = 10 * value + (packed[digit / 2] >> (digit % 2 ? 0 : 4) & 0xf);
  return (packed[2] & 0xf) == 0xd ? -value : value;
}

/* RPG wants EBCDIC, padded with blanks. */
static int to_field(const char *text, char field[NAME_LENGTH]) {
  char *from = (char *)text, *to = field;
  size_t from_left = strlen(text), to_left = NAME_LENGTH;
  memset(field, 0x40, NAME_LENGTH);
  return iconv(to_job_ccsid, &from, &from_left, &to, &to_left) == (size_t)-1 ? -1 : 0;
}

static int get_discount(const char *customer, long *hundredths) {
  char name[NAME_LENGTH];
  unsigned char percent[3] = {0x00, 0x00, 0x0f};
  void *arguments[] = {name, percent, NULL};
  if (to_field(customer, name) != 0) return -1;
  if (_PGMCALL(&discount_program, arguments, PGMCALL_EXCP_NOSIGNAL) != 0) return -1;
  *hundredths = unpack(percent);
  return 0;
}

int main(int argc, char **argv) {
  int is_dry_run = argc > 1 && strcmp(argv[1], "--dry-run") == 0, status = DONE;
  char customer[64], job_code_set[32];
  long cents, discount;

  if (_RSLOBJ2(&discount_program, RSLOBJ_TS_PGM, "DISCOUNT", "APP") != 0) return perror("APP/DISCOUNT"), FAILED;
  snprintf(job_code_set, sizeof job_code_set, "%s", ccsidtocs(Qp2jobCCSID()));
  to_job_ccsid = iconv_open(job_code_set, ccsidtocs(Qp2paseCCSID()));
  if (to_job_ccsid == (iconv_t)-1) return perror("iconv_open"), FAILED;
  FILE *invoices = is_dry_run ? stdout : fopen(INVOICES, "a");
  if (invoices == NULL) return perror(INVOICES), FAILED;

  while (scanf("%63s %ld", customer, &cents) == 2) {
    if (get_discount(customer, &discount) == 0) {
      cents -= cents * discount / 10000;
      fprintf(invoices, "%s %ld.%02ld\n", customer, cents / 100, cents % 100);
    } else {
      fprintf(stderr, "%s: order refused\n", customer);
      status = ORDERS_REFUSED;
    }
  }
  if (ferror(invoices) | fclose(invoices)) return perror(INVOICES), FAILED;
  return status;
}
