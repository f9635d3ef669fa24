; A task follows another, and borrows workers and tools from its site while it runs.
(define (domain renewable)
  (:requirements :typing :durative-actions :fluents)
  (:types task site)
  (:predicates (done ?t - task) (follows ?t ?before - task) (located ?t - task ?s - site))
  (:functions (work ?t - task) (workers ?s - site) (tools ?s - site)
              (workers-for ?t - task) (tools-for ?t - task))

  (:durative-action perform
    :parameters (?t ?before - task ?s - site)
    :duration (= ?duration (work ?t))
    :condition (and (at start (done ?before)) (at start (follows ?t ?before)) (at start (located ?t ?s))
                    (at start (>= (workers ?s) (workers-for ?t)))
                    (at start (>= (tools ?s) (tools-for ?t))))
    :effect (and (at start (decrease (workers ?s) (workers-for ?t)))
                 (at start (decrease (tools ?s) (tools-for ?t)))
                 (at end (increase (workers ?s) (workers-for ?t)))
                 (at end (increase (tools ?s) (tools-for ?t)))
                 (at end (done ?t)))))
