/* sql DATABASE: runs the statements on the standard input, and prints their rows. */
#include "read-input.h"
#include "sqlite3.h"

static int print_row(void *unused, int count, char **values, char **names) {
  for (int i = 0; i < count; i++) printf("%s%c", values[i] ? values[i] : "NULL", i + 1 < count ? '|' : '\n');
  return fflush(stdout);
}

int main(int argc, char **argv) {
  sqlite3 *database;
  if (sqlite3_open(argc > 1 ? argv[1] : ":memory:", &database) != SQLITE_OK ||
      sqlite3_exec(database, read_input(), print_row, NULL, NULL) != SQLITE_OK) {
    fprintf(stderr, "sql: %s (%d)\n", sqlite3_errmsg(database), sqlite3_extended_errcode(database));
    return 1;
  }
  return sqlite3_close(database);
}
