SELECT count(*), sum(cents), min(day), max(day), total(weight) FROM sale;
SELECT region, count(*), round(avg(weight), 4), max(name) FROM sale JOIN customer ON customer.id = customer GROUP BY 1;
SELECT id, cents, sum(cents) OVER (ORDER BY cents, id) FROM sale ORDER BY cents, id LIMIT 5;
SELECT strftime('%Y-%m', day), count(*) FROM sale WHERE day LIKE '2022-0%' GROUP BY 1;
SELECT count(*), sum(before - after) FROM audit;
SELECT json_group_array(json_object('name', name, 'size', length(notes))) FROM customer WHERE id < 4;
SELECT printf('%.10f %.10f %.6e', sqrt(2), exp(1), pow(7, 100)), 9223372036854775807 / 10, hex(1 << 62);
