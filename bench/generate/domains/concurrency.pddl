; A pot bakes only while its kiln is being fired, and its potter watches it throughout.
(define (domain concurrency)
  (:requirements :typing :durative-actions :fluents)
  (:types kiln log pot potter)
  (:predicates (cold ?k - kiln) (hot ?k - kiln) (unburnt ?l - log)
               (resting ?w - potter) (baked ?p - pot))
  (:functions (burn-time ?l - log) (bake-time ?p - pot))

  (:durative-action fire
    :parameters (?k - kiln ?l - log)
    :duration (= ?duration (burn-time ?l))
    :condition (and (at start (cold ?k)) (at start (unburnt ?l)))
    :effect (and (at start (not (cold ?k))) (at start (hot ?k)) (at start (not (unburnt ?l)))
                 (at end (not (hot ?k))) (at end (cold ?k))))

  (:durative-action bake
    :parameters (?p - pot ?k - kiln ?w - potter)
    :duration (= ?duration (bake-time ?p))
    :condition (and (at start (resting ?w)) (over all (hot ?k)))
    :effect (and (at start (not (resting ?w))) (at end (resting ?w)) (at end (baked ?p)))))
