package reassign

// The constants here bear only on how soon a good sequence is found. The temperatures, the mending and the shares of
// the changes were set on some 60 classical competition plans of 20 to 100 steps, where results vary much with the seed.

// Annealing. Temperatures count in what one step is worth.
const (
	hot  = 0.35
	cold = 0.07
	// A cycle from hot to cold has so many moves for each step at first. Longer ones find more, so they grow.
	cycleMovesPerStep = 300
	cycleGrowth       = 1.3
	// returnShare of the cycles begin at the best sequence. The others go on from where the last has ended.
	returnShare = 0.5
	// durationShare of a mean duration is what a step is worth in a makespan, since most are not critical.
	durationShare = 0.3
	// priceShare is the same for a mean price.
	priceShare = 0.5
	// endWeight breaks the plateaus of a makespan in favour of early ends.
	endWeight = 0.5
)

// Mending.
const (
	// Each cycle draws how many tries its moves have. Few gain fastest, but only many leave a deep local optimum.
	leastMends = 6
	mostMends  = 240
	// mostFlaws is where mending is not worth a try.
	mostFlaws = 5
	// The rest of the tries achieve the flaw's need.
	applicableShare = 0.3
	flawShiftShare  = 0.1
	threatShare     = 0.2
	// carryOnShare are followed through the later steps, of which up to mostCarried get other actions.
	carryOnShare = 0.5
	mostCarried  = 30
)

// The shares of the changes. The rest drop a step or shift it anywhere.
const (
	freeShiftShare = 0.16
	redoShare      = 0.32
	replaceShare   = 0.24
	otherwiseShare = 0.2
	// stretchShare of the redoing goes on through up to longestStretch more steps.
	stretchShare   = 0.6
	longestStretch = 6
	// A plan of dispatchSteps would have all its moves dispatch, but some must be left to the others.
	dispatchSteps         = 4000
	greatestDispatchShare = 0.5
)

// Choosing an action. A score counts in arguments that differ.
const (
	// The noise is ample where the point is a change, and just breaks ties where it is a repair.
	stretchNoise   = 24
	otherwiseNoise = 16
	redoNoise      = 4
	mendNoise      = 2
	carryNoise     = 1
	// unmetScore makes a new flaw worse than most changes of arguments.
	unmetScore = 4
	// harmScore is less, since carrying on often undoes the harm.
	harmScore = 2
	// mostRivals and mostApplicable keep a move quick where a step has thousands of actions.
	mostRivals     = 200
	mostApplicable = 1000
	// mostDurationWeight, drawn anew for each dispatch, spans from the soonest end to about the shortest action.
	mostDurationWeight = 3
	// mostMatched is the size of a list's steps up to which they are matched by distance, which is quadratic.
	mostMatched = 500
)

// Work, of which a unit is about a look at one step.
const (
	workToEstimate   = 3
	workToCountBlock = 3
	workToSortStep   = 10
	looksPerWork     = 4
	// workPerTurn makes a turn some ten milliseconds. That of a few steps is shorter, by workPerPair of them.
	workPerTurn = 500_000
	workPerPair = 5_000
	// A gain in a plan of up to mostTidied steps is followed by that part of a turn. A larger one would see few tries.
	turnsPerTidying = 3
	mostTidied      = 100
	// workScale turns it into the units of the other local searches.
	workScale = 4
)
