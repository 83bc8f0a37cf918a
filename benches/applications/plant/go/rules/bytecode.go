package rules

import (
	"fmt"
	"math"
	"strings"

	"plant/syntax"
	"plant/util"
)

type opcode int

const (
	push opcode = iota
	load
	store
	call
	act
	jump
	jumpUnless
	and
	or
	not
	negate
	add
	subtract
	multiply
	divide
	remainder
	equal
	unequal
	less
	atMost
	greater
	atLeast
)

var opcodeNames = strings.Fields(`push load store call act jump jumpunless and or not negate
	add subtract multiply divide remainder equal unequal less atmost greater atleast`)

// Instruction is one step of the stack machine.
type Instruction struct {
	op      opcode
	operand int
}

// Routine is a compiled rule.
type Routine struct {
	*syntax.Rule
	Code []Instruction
}

// Slot is a variable.
type Slot struct {
	Name  string
	Start float64
}

// Program has all rules of a plant. The variables of the file come first among the slots, then those of let.
type Program struct {
	Routines      []*Routine
	Texts         []string
	Slots         []Slot
	VariableCount int
	constants     []float64
}

// Describe gives an instruction as text.
func (p *Program) Describe(instruction Instruction) string {
	name, operand := opcodeNames[instruction.op], instruction.operand
	switch instruction.op {
	case push:
		return name + " " + util.Fixed(p.constants[operand], 2)
	case load, store:
		return name + " " + p.Slots[operand].Name
	case call, act:
		return name + " " + signatures[operand].name
	case jump, jumpUnless, and, or:
		return fmt.Sprintf("%s to %d", name, operand)
	}
	return name
}

// Truth is a condition as a value.
func Truth(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// combine gives 0 for a division by zero, so that no rule can stop a run.
func combine(op opcode, left, right float64) float64 {
	switch op {
	case add:
		return left + right
	case subtract:
		return left - right
	case multiply:
		return left * right
	case divide, remainder:
		if right == 0 {
			return 0
		} else if op == divide {
			return left / right
		}
		return left - right*math.Floor(left/right)
	case equal:
		return Truth(left == right)
	case unequal:
		return Truth(left != right)
	case less:
		return Truth(left < right)
	case atMost:
		return Truth(left <= right)
	case greater:
		return Truth(left > right)
	}
	return Truth(left >= right)
}

// Interpreter is the stack machine.
type Interpreter struct {
	Slots   []float64
	program *Program
	stack   []float64
}

// NewInterpreter gives the variables their first values.
func NewInterpreter(program *Program) *Interpreter {
	return &Interpreter{Slots: util.Map(program.Slots, func(slot Slot) float64 { return slot.Start }), program: program}
}

func (m *Interpreter) push(value float64) { m.stack = append(m.stack, value) }

func (m *Interpreter) pop() float64 {
	top := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return top
}

func (m *Interpreter) arguments(index int) (builtin Builtin, first, second float64) {
	count := len(signatures[index].parameters)
	if count > 1 {
		second = m.pop()
	}
	if count > 0 {
		first = m.pop()
	}
	return Builtin(index), first, second
}

// Run tells whether the routine took an action.
func (m *Interpreter) Run(routine *Routine, host Host) (hasActed bool) {
	for at := 0; at < len(routine.Code); {
		op, operand := routine.Code[at].op, routine.Code[at].operand
		at++
		switch op {
		case push:
			m.push(m.program.constants[operand])
		case load:
			m.push(m.Slots[operand])
		case store:
			m.Slots[operand] = m.pop()
		case call:
			m.push(host.Ask(m.arguments(operand)))
		case act:
			hasActed = host.Act(m.arguments(operand)) || hasActed
		case jump:
			at = operand
		case jumpUnless:
			if m.pop() == 0 {
				at = operand
			}
		case and, or:
			if top := m.pop(); (top != 0) == (op == or) {
				m.push(top)
				at = operand
			}
		case not:
			m.push(1 - m.pop())
		case negate:
			m.push(-m.pop())
		default:
			right := m.pop()
			m.push(combine(op, m.pop(), right))
		}
	}
	return hasActed
}
