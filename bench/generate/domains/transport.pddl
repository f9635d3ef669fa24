; Trucks carry parcels between towns. A town has one dock and one pump, and driving burns fuel.
(define (domain transport)
  (:requirements :typing :durative-actions :fluents)
  (:types truck town parcel)
  (:predicates (parked ?t - truck ?a - town) (stored ?p - parcel ?a - town)
               (aboard ?p - parcel ?t - truck) (road ?a ?b - town)
               (dock-free ?a - town) (pump-free ?a - town))
  (:functions (fuel ?t - truck) (distance ?a ?b - town))

  (:durative-action drive
    :parameters (?t - truck ?a ?b - town)
    :duration (= ?duration (distance ?a ?b))
    :condition (and (at start (parked ?t ?a)) (at start (road ?a ?b))
                    (at start (>= (fuel ?t) (distance ?a ?b))))
    :effect (and (at start (not (parked ?t ?a))) (at end (parked ?t ?b))
                 (at start (decrease (fuel ?t) (distance ?a ?b)))))

  (:durative-action refuel
    :parameters (?t - truck ?a - town)
    :duration (= ?duration 5)
    :condition (and (at start (pump-free ?a)) (over all (parked ?t ?a))
                    (at end (<= (fuel ?t) 20)))
    :effect (and (at start (not (pump-free ?a))) (at end (pump-free ?a))
                 (at end (increase (fuel ?t) 30))))

  (:durative-action load
    :parameters (?p - parcel ?t - truck ?a - town)
    :duration (= ?duration 4)
    :condition (and (at start (stored ?p ?a)) (at start (dock-free ?a)) (over all (parked ?t ?a)))
    :effect (and (at start (not (stored ?p ?a))) (at end (aboard ?p ?t))
                 (at start (not (dock-free ?a))) (at end (dock-free ?a))))

  (:durative-action unload
    :parameters (?p - parcel ?t - truck ?a - town)
    :duration (= ?duration 3)
    :condition (and (at start (aboard ?p ?t)) (at start (dock-free ?a)) (over all (parked ?t ?a)))
    :effect (and (at start (not (aboard ?p ?t))) (at end (stored ?p ?a))
                 (at start (not (dock-free ?a))) (at end (dock-free ?a)))))
