package rules

import (
	"slices"

	"plant/model"
	"plant/syntax"
	"plant/util"
)

var operators = map[string]opcode{
	"+": add, "-": subtract, "*": multiply, "/": divide, "%": remainder,
	"==": equal, "!=": unequal, "<": less, "<=": atMost, ">": greater, ">=": atLeast,
}

// binding is a variable with its slot, or a part of the plant with its index.
type binding struct {
	valueType  valueType
	index      int
	isVariable bool
}

func resultOf(op opcode, left, right valueType) (valueType, bool) {
	switch {
	case op == equal || op == unequal:
		return truth, left == right
	case left > duration || right > duration:
		return truth, false
	case op == multiply:
		return max(left, right), min(left, right) == number
	case op == divide && left == right:
		return number, true
	case op == divide:
		return left, right == number
	case op == add || op == subtract || op == remainder:
		return left, left == right
	}
	return truth, left == right
}

func intern[T comparable](table *[]T, item T) int {
	if !slices.Contains(*table, item) {
		*table = append(*table, item)
	}
	return slices.Index(*table, item)
}

type compiler struct {
	program *Program
	routine *Routine
	scopes  []*util.Named[binding]
}

func (c *compiler) emit(op opcode, operand int) int {
	c.routine.Code = append(c.routine.Code, Instruction{op, operand})
	return len(c.routine.Code) - 1
}

// land makes the jump at this place go to the next instruction.
func (c *compiler) land(jump int) {
	c.routine.Code[jump].operand = len(c.routine.Code)
}

func (c *compiler) push(value float64, t valueType) valueType {
	c.emit(push, intern(&c.program.constants, value))
	return t
}

func (c *compiler) lookUp(name syntax.Token) binding {
	var known []string
	for _, scope := range slices.Backward(c.scopes) {
		if found, ok := scope.Get(name.Text); ok {
			return found
		}
		known = slices.Concat(scope.Names, known)
	}
	panic(util.ErrorAt(name.Place, "unknown name %s", name).Suggest(name.Text, known))
}

func (c *compiler) block(statements []syntax.Statement) {
	c.scopes = append(c.scopes, &util.Named[binding]{})
	for _, statement := range statements {
		c.statement(statement)
	}
	c.scopes = c.scopes[:len(c.scopes)-1]
}

func (c *compiler) statement(statement syntax.Statement) {
	switch node := statement.(type) {
	case syntax.Call:
		if c.call(node) != action {
			panic(util.ErrorAt(node.Place, "%s is no action", node.Token))
		}
	case syntax.Assignment:
		c.assignment(node)
	case syntax.Branch:
		c.require(node.Condition, truth)
		skip := c.emit(jumpUnless, 0)
		c.block(node.Then)
		if len(node.Otherwise) > 0 {
			end := c.emit(jump, 0)
			c.land(skip)
			c.block(node.Otherwise)
			skip = end
		}
		c.land(skip)
	}
}

func (c *compiler) assignment(node syntax.Assignment) {
	if node.Declares {
		slot := len(c.program.Slots)
		c.scopes[len(c.scopes)-1].Put(node.Name.Text, binding{c.expression(node.Value), slot, true})
		c.emit(store, slot)
		c.program.Slots = append(c.program.Slots, Slot{Name: node.Name.Text})
		return
	}
	target := c.lookUp(node.Name)
	if !target.isVariable {
		panic(util.ErrorAt(node.Name.Place, "%s is no variable", node.Name))
	}
	c.require(node.Value, target.valueType)
	c.emit(store, target.index)
}

func (c *compiler) require(node syntax.Expression, wanted valueType) {
	if found := c.expression(node); found != wanted {
		panic(util.ErrorAt(node.At(), "expected %s, but this is %s", wanted, found))
	}
}

func (c *compiler) expression(expression syntax.Expression) valueType {
	switch node := expression.(type) {
	case syntax.Infix:
		return c.infix(node)
	case syntax.Prefix:
		return c.prefix(node)
	case syntax.Call:
		result := c.call(node)
		if result == action {
			panic(util.ErrorAt(node.Place, "the action %s has no value", node.Token))
		}
		return result
	}
	token := expression.(syntax.Token)
	switch token.Kind {
	case syntax.Number:
		return c.push(token.Amount, number)
	case syntax.Duration:
		return c.push(token.Amount, duration)
	case syntax.Text:
		return c.push(float64(intern(&c.program.Texts, token.Text)), text)
	}
	found := c.lookUp(token)
	if !found.isVariable {
		return c.push(float64(found.index), found.valueType)
	}
	c.emit(load, found.index)
	return found.valueType
}

func (c *compiler) prefix(node syntax.Prefix) valueType {
	if node.Text == "not" {
		c.require(node.Operand, truth)
		c.emit(not, 0)
		return truth
	}
	found := c.expression(node.Operand)
	if found > duration {
		panic(util.ErrorAt(node.Place, "`-` cannot take %s", found))
	}
	c.emit(negate, 0)
	return found
}

func (c *compiler) infix(node syntax.Infix) valueType {
	op, isArithmetic := operators[node.Text]
	if !isArithmetic {
		if op = or; node.Text == "and" {
			op = and
		}
		c.require(node.Left, truth)
		shortcut := c.emit(op, 0)
		c.require(node.Right, truth)
		c.land(shortcut)
		return truth
	}
	left, right := c.expression(node.Left), c.expression(node.Right)
	result, ok := resultOf(op, left, right)
	if !ok {
		panic(util.ErrorAt(node.Place, "%s cannot take %s and %s", node.Token, left, right))
	}
	c.emit(op, 0)
	return result
}

func (c *compiler) call(node syntax.Call) valueType {
	names := util.Map(signatures, func(each signature) string { return each.name })
	builtin := Builtin(slices.Index(names, node.Text))
	if builtin < 0 {
		panic(util.ErrorAt(node.Place, "there is no function %s", node.Token).Suggest(node.Text, names))
	}
	signature, trigger := signatures[builtin], c.routine.Trigger
	if builtin.needsJob() && !trigger.HasJob() || builtin == Reject && trigger != syntax.Order {
		panic(util.ErrorAt(node.Place, "a rule on %s cannot use %s", trigger, node.Token))
	}
	if len(node.Arguments) != len(signature.parameters) {
		panic(util.ErrorAt(node.Place, "%s takes %d arguments", node.Token, len(signature.parameters)))
	}
	for i, argument := range node.Arguments {
		c.require(argument, signature.parameters[i])
	}
	if signature.result == action {
		c.emit(act, int(builtin))
	} else {
		c.emit(call, int(builtin))
	}
	return signature.result
}

// Compile checks the names and types of the rules, and translates them.
func Compile(document syntax.Document, plant *model.Plant) (*Program, error) {
	// The index of a product is that of its name.
	program := &Program{Texts: slices.Clone(plant.Products.Names)}
	var problems util.Problems
	globals := &util.Named[binding]{}
	declare := func(t valueType, names []string) {
		for i, name := range names {
			globals.Put(name, binding{t, i, false})
		}
	}
	declare(station, plant.Stations.Names)
	declare(material, plant.Materials.Names)
	declare(crew, plant.Crews.Names)
	for i, variable := range document.Variables {
		if !globals.Put(variable.Name.Text, binding{number, i, true}) {
			problems.Add(util.ErrorAt(variable.Name.Place, "the name %s is taken", variable.Name))
		}
		program.Slots = append(program.Slots, Slot{variable.Name.Text, variable.Start})
	}
	program.VariableCount = len(program.Slots)
	for _, rule := range document.Rules {
		c := &compiler{program, &Routine{Rule: rule}, []*util.Named[binding]{globals}}
		problems.Attempt(func() { c.block(rule.Body) })
		program.Routines = append(program.Routines, c.routine)
	}
	return program, problems.Err()
}
