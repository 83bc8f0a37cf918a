package sim

import "plant/util"

// Account is a kind of income or cost.
type Account int

// The accounts.
const (
	Sales Account = iota
	Materials
	Wages
	Energy
	Repairs
	Holding
	Penalties
	Overhead
)

func (a Account) String() string {
	return [...]string{"sales", "materials", "wages", "energy", "spare parts", "keeping stock", "late penalties", "overhead"}[a]
}

// Ledger has the money that comes in and goes out.
type Ledger [Overhead + 1]util.Money

// Profit is the sales less all costs.
func (l *Ledger) Profit() util.Money {
	return l[Sales] - util.Sum(l[Materials:], func(cost util.Money) util.Money { return cost })
}
