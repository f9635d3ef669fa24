// Package sexp reads the nested lists that PDDL is written in.
package sexp

import (
	"strings"

	"partialize/pddl/internal/slab"
	"partialize/pddl/internal/source"
)

// Limits on one file.
const (
	MaxDepth = 500
	MaxNodes = 5_000_000
)

// A Node is a word or a list.
type Node struct {
	Word  string // in lower case; empty for a list
	Items []Node
	At    int // offset in the file
}

// IsList says that the node is not a word.
func (n *Node) IsList() bool { return n.Word == "" }

// Head gives the word that a list starts with, or "".
func (n *Node) Head() string {
	if len(n.Items) == 0 {
		return ""
	}
	return n.Items[0].Word
}

var endsWord = func() (ends [256]bool) {
	for c := range ' ' + 1 {
		ends[c] = true
	}
	ends['('], ends[')'], ends[';'], ends['?'] = true, true, true, true
	return ends
}()

// Read gives the top-level nodes of a file.
func Read(f *source.File) ([]Node, error) {
	var (
		text  = f.Lower
		store slab.Slab[Node]
		stack = make([]Node, 0, 64) // the unclosed lists, each followed by its items so far
		open  []int                 // where those lists are in stack
		count int
	)
	for at := 0; at < len(text); {
		switch c := text[at]; {
		case c <= ' ':
			at++
		case c == ';':
			length := strings.IndexByte(text[at:], '\n')
			if length < 0 {
				length = len(text) - at
			}
			at += length
		case c == ')':
			if len(open) == 0 {
				return nil, f.Errorf(at, "this ) closes nothing")
			}
			list := open[len(open)-1]
			stack[list].Items = store.Copy(stack[list+1:])
			stack, open = stack[:list+1], open[:len(open)-1]
			at++
		case count == MaxNodes:
			return nil, f.Errorf(at, "the file passes the limit of %d words and lists", MaxNodes)
		case c == '(':
			if len(open) == MaxDepth {
				return nil, f.Errorf(at, "nesting passes the limit of %d levels", MaxDepth)
			}
			open, stack = append(open, len(stack)), slab.Append(stack, Node{At: at})
			count++
			at++
		default:
			end := at + 1
			for end < len(text) && !endsWord[text[end]] {
				end++
			}
			stack = slab.Append(stack, Node{Word: text[at:end], At: at})
			count++
			at = end
		}
	}
	if len(open) > 0 {
		return nil, f.Errorf(stack[open[len(open)-1]].At, "this ( is never closed: a ) is missing, or the file is cut off")
	}
	return stack, nil
}
