; Each job passes through its stages in order, and a machine works on one job at a time.
(define (domain job-shop)
  (:requirements :typing :durative-actions :fluents)
  (:types job stage machine)
  (:predicates (reached ?j - job ?s - stage) (follows ?s ?next - stage)
               (needs ?j - job ?s - stage ?m - machine) (idle ?m - machine))
  (:functions (work ?j - job ?s - stage))

  (:durative-action process
    :parameters (?j - job ?s ?next - stage ?m - machine)
    :duration (= ?duration (work ?j ?s))
    :condition (and (at start (reached ?j ?s)) (at start (follows ?s ?next))
                    (at start (needs ?j ?s ?m)) (at start (idle ?m)))
    :effect (and (at start (not (idle ?m))) (at end (idle ?m)) (at end (reached ?j ?next)))))
