-- Every kind of expression and operator, over the tables of `--demo 400` and parts.jsonl.
SELECT 1 + 2 * 3 AS a, -7 / 2 AS b, -7 % 2 AS c, 0.1 + 0.2 AS d, 1.5e1 / 4 AS e, 'é' || 1 AS f, NULL + 1 AS g, 1.00 / 8 AS h;
SELECT upper(name), length(name), substr(name, 2, 3), substr(name, -2), instr(name, ' '), replace(trim(name), 'a', '_')
FROM customers WHERE name LIKE '%A_ %' OR id BETWEEN 3 AND 4 ORDER BY id DESC LIMIT 4;
SELECT day + 30, add_months(day, -13), strftime('%d.%m.%Y %w%%', day), weekday(day), round(price, 1), abs(0 - price),
       CAST(price AS INT), CAST(quantity AS REAL), CAST('x' AS DATE), CASE status WHEN 'paid' THEN 1.5 WHEN 'open' THEN 1 END
FROM orders WHERE NOT (note IS NULL) AND day < DATE '2022-01-01' LIMIT 3 OFFSET 1;
SELECT status, avg(price), avg(quantity), count(note), group_concat(DISTINCT quantity % 3)
FROM orders GROUP BY 1 HAVING min(id) < 100 ORDER BY count(*);
SELECT DISTINCT region FROM customers WHERE id NOT IN (SELECT customer_id FROM orders WHERE price > 490)
UNION SELECT 'nowhere' UNION ALL SELECT category FROM products WHERE id IN (1, 1 + 1) ORDER BY 1;
SELECT p.*, q.category FROM parts p LEFT JOIN products q ON q.id = p.id AND p.size_width > 1, customers c WHERE c.id < 2;
