; One crane makes every lift. A ship's lifts come in order, and none before the ship has berthed.
(define (domain one-lock)
  (:requirements :typing :durative-actions :fluents :timed-initial-literals)
  (:types ship deck)
  (:predicates (crane-free) (exposed ?s - ship ?d - deck) (above ?d ?next - deck))
  (:functions (lift-time ?s - ship ?d - deck))

  (:durative-action lift
    :parameters (?s - ship ?d ?next - deck)
    :duration (= ?duration (lift-time ?s ?d))
    :condition (and (at start (crane-free)) (at start (exposed ?s ?d)) (at start (above ?d ?next)))
    :effect (and (at start (not (crane-free))) (at end (crane-free)) (at end (exposed ?s ?next)))))
