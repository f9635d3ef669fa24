; Electric vans take parcels from a depot with one loading dock.
(define (domain delivery)
  (:requirements :typing :durative-actions :fluents)
  (:types van parcel place)
  (:predicates
    (at ?v - van ?l - place)
    (waiting ?p - parcel ?l - place)
    (in ?p - parcel ?v - van)
    (delivered ?p - parcel ?l - place)
    (dock-free ?l - place)
    (has-charger ?l - place))
  (:functions
    (battery ?v - van)
    (distance ?from ?to - place))

  (:durative-action load
    :parameters (?p - parcel ?v - van ?l - place)
    :duration (= ?duration 4)
    :condition (and (at start (waiting ?p ?l))
                    (at start (dock-free ?l))
                    (over all (at ?v ?l)))
    :effect (and (at start (not (waiting ?p ?l)))
                 (at start (not (dock-free ?l)))
                 (at end (dock-free ?l))
                 (at end (in ?p ?v))))

  (:durative-action charge
    :parameters (?v - van ?l - place)
    :duration (= ?duration 6)
    :condition (and (at start (has-charger ?l))
                    (over all (at ?v ?l)))
    :effect (at end (increase (battery ?v) 20)))

  (:durative-action drive
    :parameters (?v - van ?from ?to - place)
    :duration (= ?duration (distance ?from ?to))
    :condition (and (at start (at ?v ?from))
                    (at start (>= (battery ?v) (distance ?from ?to))))
    :effect (and (at start (not (at ?v ?from)))
                 (at start (decrease (battery ?v) (distance ?from ?to)))
                 (at end (at ?v ?to))))

  (:durative-action deliver
    :parameters (?p - parcel ?v - van ?l - place)
    :duration (and (>= ?duration 2) (<= ?duration 5))
    :condition (and (at start (in ?p ?v))
                    (over all (at ?v ?l)))
    :effect (and (at start (not (in ?p ?v)))
                 (at end (delivered ?p ?l)))))
