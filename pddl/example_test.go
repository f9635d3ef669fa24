package pddl_test

import (
	"fmt"

	"partialize/pddl"
)

func ExampleValidate() {
	domain := pddl.Source{Name: "domain.pddl", Text: []byte(`
		(define (domain kettle) (:requirements :durative-actions)
		  (:predicates (full) (served))
		  (:durative-action pour :duration (= ?duration 2)
		    :condition (at start (full))
		    :effect (and (at start (not (full))) (at end (served)))))`)}
	problem := pddl.Source{Name: "problem.pddl", Text: []byte(`
		(define (problem tea) (:domain kettle) (:init (full)) (:goal (served)))`)}
	plan := pddl.Source{Name: "plan.txt", Text: []byte("0.000: (pour) [2.000]\n3.000: (pour) [2.000]\n")}

	_, err := pddl.Validate(domain, problem, plan, 0)
	fmt.Println(err)
	// Output:
	// plan.txt:2: (pour) needs (full) at 3.000
	// plan.txt:1: note: (pour) deleted (full) at 0.000
}
