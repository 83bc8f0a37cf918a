package main

import (
	"strings"

	"query/core"
	"query/data"
)

const seed = 20240229

var (
	regions    = []string{"north", "south", "east", "west", "centre", "islands"}
	segments   = []string{"retail", "wholesale", "online", "public"}
	categories = []string{"tools", "garden", "kitchen", "toys", "books", "food", "sport", "pets"}
	statuses   = []string{"paid", "paid", "paid", "paid", "open", "open", "returned"}
	notes      = []string{"gift", "call first, then deliver", `marked "fragile"`, "rush order", "café"}
	syllables  = strings.Fields("al be cor da el fin gus ha io jun ka lo")
)

var demoQueries = []struct{ title, sql string }{
	{"Revenue by status", `
		SELECT status, count(*) AS orders, sum(quantity) AS items,
		       sum(price * quantity) AS revenue, min(day) AS first, max(price) AS dearest
		FROM orders WHERE day >= '2021-01-01' GROUP BY status ORDER BY status`},
	{"The best regions and categories", `
		SELECT c.region, p.category, count(*) AS orders, sum(o.price * o.quantity) AS revenue
		FROM orders o JOIN customers c ON c.id = o.customer_id JOIN products p ON p.id = o.product_id
		WHERE o.status <> 'returned' AND c.segment IN ('retail', 'online')
		GROUP BY c.region, p.category ORDER BY revenue DESC, 1, 2 LIMIT 8`},
	{"Buyers by month", `
		SELECT year(day) AS y, month(day) AS m, count(DISTINCT customer_id) AS buyers,
		       sum(CASE WHEN note LIKE '%rush%' THEN 1 ELSE 0 END) AS rushed
		FROM orders GROUP BY y, m HAVING count(*) > 0 ORDER BY buyers DESC, y, m LIMIT 6`},
	{"The greatest customers", `
		WITH spent AS (
		    SELECT customer_id, sum(price * quantity) AS total, max(day) - min(day) AS days
		    FROM orders WHERE status = 'paid' GROUP BY customer_id
		)
		SELECT c.id, upper(c.name) AS name, s.total, s.days
		FROM customers c LEFT JOIN spent s ON s.customer_id = c.id
		ORDER BY s.total DESC, c.id LIMIT 5`},
	{"Around the hundredth price, after a full sort", `
		SELECT * FROM (SELECT id, day, price, coalesce(note, '-') AS note FROM orders ORDER BY price, day DESC, id)
		LIMIT 5 OFFSET 100`},
}

func generate(count int, columns []data.Column, row func(id int64) core.Row) *data.Table {
	table := &data.Table{Columns: columns, Rows: make([]core.Row, count)}
	for i := range table.Rows {
		table.Rows[i] = row(int64(i + 1))
	}
	return table
}

func demoTables(count int) map[string]*data.Table {
	r := newRandom(seed)
	word := func(parts int) string {
		var text strings.Builder
		for range parts {
			text.WriteString(r.choice(syllables))
		}
		return text.String()
	}
	whole := func(name string) data.Column { return data.Column{Name: name, Type: core.Int} }
	text := func(name string) data.Column { return data.Column{Name: name, Type: core.Text} }
	customerCount, productCount := max(count/20, 5), 500
	firstDay := core.DateOf(2020, 1, 1)

	columns := []data.Column{whole("id"), text("name"), text("region"), text("segment")}
	customers := generate(customerCount, columns, func(id int64) core.Row {
		return core.Row{id, word(2) + " " + word(3), r.choice(regions), r.choice(segments)}
	})
	columns = []data.Column{whole("id"), text("name"), text("category")}
	products := generate(productCount, columns, func(id int64) core.Row {
		return core.Row{id, word(3), r.choice(categories)}
	})
	columns = []data.Column{
		whole("id"), whole("customer_id"), whole("product_id"), {Name: "day", Type: core.Day},
		whole("quantity"), {Name: "price", Type: core.Money}, text("status"), text("note"),
	}
	orders := generate(count, columns, func(id int64) core.Row {
		row := core.Row{
			id,
			r.below(customerCount) + 1,
			r.below(productCount) + 1,
			firstDay + core.Date(r.below(1827)),
			1 + r.below(9),
			core.Decimal{Digits: 100 + r.below(49900), Scale: 2},
			r.choice(statuses),
			nil,
		}
		if r.below(10) == 0 {
			row[7] = r.choice(notes)
		}
		return row
	})
	return map[string]*data.Table{"customers": customers, "products": products, "orders": orders}
}
