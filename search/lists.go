package search

import "math/rand/v2"

// scheduleLists tries priority rules until a few in a row gain nothing. On a plan whose steps queue for
// locks or resources, that does in milliseconds what takes the search hundreds of solutions.
func (s *stage) scheduleLists(b budget) {
	const stepsPerTry, mostTries = 100, 6
	rng := rand.New(rand.NewPCG(s.run.Seed, 3))
	var noise func() float64
	for idle := 0; idle <= min(mostTries, s.problem.Steps()/stepsPerTry) && !s.done() && !s.run.spent(b); idle++ {
		solution := s.best.ListSchedule(noise)
		if solution == nil {
			return
		}
		if s.offer(solution); s.best == solution {
			idle = -1
		}
		noise = func() float64 { return 1 + 0.2*rng.Float64() }
	}
}
