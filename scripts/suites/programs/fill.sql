CREATE TABLE customer (id INTEGER PRIMARY KEY, name TEXT NOT NULL, region TEXT, notes BLOB);
CREATE TABLE sale (id INTEGER PRIMARY KEY, customer REFERENCES customer, day TEXT, cents INTEGER, weight REAL);
CREATE TABLE audit (sale INTEGER, before INTEGER, after INTEGER);
CREATE TRIGGER watch AFTER UPDATE OF cents ON sale BEGIN INSERT INTO audit VALUES (old.id, old.cents, new.cents); END;

BEGIN;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300)
INSERT INTO customer
  SELECT i, printf('Kunde %s-%05d', char(196 + i % 20), i * 7919 % 10007), substr('NESW', i % 4 + 1, 1), zeroblob(i * 31) FROM n;
WITH RECURSIVE n(i, x) AS (SELECT 1, 12345 UNION ALL SELECT i + 1, x * 1103515245 % 2147483647 FROM n WHERE i < 5000)
INSERT INTO sale SELECT i, x % 300 + 1, date('2020-01-01', '+' || (x % 1500) || ' days'), x * 4099, x % 1000 / 8.0 FROM n;
COMMIT;

CREATE INDEX sale_by_customer ON sale (customer, day);
UPDATE sale SET cents = -cents / 3 WHERE id % 17 = 0;
BEGIN;
DELETE FROM sale;
ROLLBACK;
DELETE FROM sale WHERE id % 11 = 0;
VACUUM;

-- The write-ahead log maps a file as shared memory.
PRAGMA journal_mode = WAL;
UPDATE customer SET name = upper(name) WHERE region = 'E';
PRAGMA journal_mode = DELETE;
