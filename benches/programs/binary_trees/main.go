// Builds and drops many complete binary trees, while one large tree stays alive.
package main

import "fmt"

type Tree struct{ left, right *Tree }

func build(depth int) *Tree {
	if depth == 0 {
		return &Tree{}
	}
	return &Tree{build(depth - 1), build(depth - 1)}
}

func count(tree *Tree) int {
	if tree == nil {
		return 0
	}
	return 1 + count(tree.left) + count(tree.right)
}

func main() {
	deepest := size()
	lasting := build(deepest)
	for depth := 4; depth <= deepest; depth += 4 {
		total := 0
		for round := 1 << (deepest - depth + 4); round > 0; round-- {
			total += count(build(depth))
		}
		fmt.Println(depth, total)
	}
	fmt.Println(count(lasting))
}
