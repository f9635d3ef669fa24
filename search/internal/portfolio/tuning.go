package portfolio

// The constants here bear on speed alone. Given time, other values lead to the same optima.

// Budgets.
const (
	// earlierObjectiveShare of what is left goes to an objective that is not the last. It matters more
	// than all later ones together, but they must not starve when it cannot be proved.
	earlierObjectiveShare = 2.0 / 3
	// horizonShare of what is left may go to bringing a first solution within the horizon. The rest is
	// for the objective itself.
	horizonShare = 0.5
	// firstPartConflicts is each part's first turn, where their costs add up. Easy parts are proved
	// within it, so a hard one cannot keep them waiting. Each round is half as long again.
	firstPartConflicts = 1000
	// workBetweenLooks at the context and the shared counters keeps workers from contending for those.
	workBetweenLooks = 1000
)

// Workers.
const (
	// affordableSize is the most variables, edges, clauses and rows in all workers' copies of a model.
	// It keeps them to a few gigabytes, however many cores there are.
	affordableSize = 20_000_000
	// mostWorkers is more than any machine has use for, and keeps a mistyped number from exhausting memory.
	mostWorkers = 1024
)

// Sharing nogoods. Each one costs the receiver propagation, so only the most general are worth it.
const (
	greatestSharedLBD   = 4
	longestSharedNogood = 30
	// fullInbox bounds the memory that waits for a worker in a long turn.
	fullInbox = 10_000
)

// Dividing a worker's work among its strategies. Each gets a share in proportion to its weight.
const (
	// A strategy's weight doubles at a gain and fades slowly otherwise, because gains come in runs.
	weightGrowth = 2
	weightDecay  = 0.95
	// greatestWeight keeps a lucky strategy from shutting out complete search, which alone can prove.
	greatestWeight = 8
	// turnOverhead is charged to each turn, so that a strategy with nothing to do still lets others run.
	turnOverhead = 100

	// completeWeight is the unit.
	completeWeight = 1
	// Cores start high and stay ahead: on a count, branching alone hardly raises the bound.
	firstCoreWeight = 4
	leastCoreWeight = 2
	// completeWeightBesideCores is low, since cores can prove too, and a nogood on a count is long and slow.
	completeWeightBesideCores = 0.1
	// completeWeightUnderCeilings is for a count after other objectives, whose ceilings leave branching little room.
	completeWeightUnderCeilings = 2
	// Annealing gives a count its solutions, once cores have had the work that proves a small plan.
	annealingWeight      = 1
	leastAnnealingWeight = 0.4
	annealingHeadStart   = 3e4
	// Neighbourhoods start level, and fade when they gain nothing, so that they slow a proof but little.
	firstNeighbourhoodWeight = 1
	leastNeighbourhoodWeight = 0.1
	// keenNeighbourhoodWeight is the least for every second worker, since the others see to the proof.
	keenNeighbourhoodWeight = 2
	// headStart is the work that complete search gets before neighbourhoods join. Most proofs take less.
	headStart = 3e5
)

// The length of a turn, in conflicts. Between turns, a worker hears from the others.
const (
	// completeConflicts is the longest stretch between two restarts, so a turn's end costs little.
	completeConflicts = 100
	// probeConflicts is short, since a probe is only worth it while solutions come easily.
	probeConflicts = 30
	// coreConflicts is long, since a search for a core that is cut short raises no bound.
	coreConflicts = 1000
	// neighbourhoodConflicts is short, since many small neighbourhoods gain more than a few large ones.
	neighbourhoodConflicts = 50
	// ceilingConflicts is long, since each such probe pays for a model of its own.
	ceilingConflicts = 1000
)

// mostBisections narrow a range of 10^12 costs down to one.
const mostBisections = 40

// The share of the steps that a neighbourhood frees. It grows slowly while neighbourhoods are refuted
// within their conflicts, and shrinks twice as fast while they are not, so about two in three are.
const (
	firstFreeShare    = 0.15
	leastFreeShare    = 0.01
	greatestFreeShare = 0.9 // more would be complete search over again
	freeShareGrowth   = 1.05
	freeShareShrink   = 1.1
)

// Annealing.
const (
	// temperature is the share of the best cost that a move may lose and be taken about one time in three.
	temperature = 0.002
	// repairConflicts is ample for a local change. The nogoods of a failed repair stay, and help the next.
	repairConflicts = 300
	// movesPerTurn makes a turn a few milliseconds.
	movesPerTurn = 20
	// workToMeasureStep books the sweep and the count, for each step, as the engine would its own work.
	workToMeasureStep = 10
)

// List scheduling.
const (
	// One more try without a gain is allowed for so many steps. On a small plan, the search is as quick.
	stepsPerListTry = 100
	mostListTries   = 6
	// listNoise scales priorities by up to this share: enough to swap near ties, not to lose the rule.
	listNoise = 0.2
)

// List scheduling for objectives other than the makespan.
const (
	// One more try without a gain is allowed for so many steps. On a small plan, the search is as quick.
	stepsPerPriorityTry = 50
	mostPriorityTries   = 4
	// priorityNoise scales priorities by up to this share.
	priorityNoise = 0.1
)

// Core-guided search over the terms of a sum of times.
const (
	// widthTermWeight, for flexibility, is level with complete search, which gets its bounds.
	widthTermWeight = 1
	// goalTermWeight, for slack, is low: cores narrow a gap, but complete search proves as much without them.
	goalTermWeight = 0.15
	// termHeadStart is the work that complete search gets first. Most proofs take less than a second engine.
	termHeadStart = 1e5
	// termConflicts tells a term that can be minimised now from one to set aside.
	termConflicts = 300
)

// Stretches.
const (
	// largePlan is in steps. Above it, a pass of stretches is quicker than encoding all pairs.
	largePlan = 600
	// Above middlingPlan, stretches take part for the other objectives, whose search on the whole is slower.
	middlingPlan = 100
	// As a worker's strategy, they have had a pass already. Unless they gain, they slow a proof but little.
	firstStretchWeight = 0.25
	leastStretchWeight = 0.1
	// These keep the count of a slider's work in proportion to real time.
	workPerStepSpliced  = 50
	workPerModelElement = 10
	// A stretch is in events. The shortest is solved at once, and the longest can still be encoded.
	shortestStretch = 40
	longestStretch  = 2000
	// stretchGrowth takes some 15 easy stretches from the one to the other.
	stretchGrowth = 1.3
	// stretchConflicts tells an easy stretch from one that should have been shorter.
	stretchConflicts = 200
	// The next stretch begins this share of a length further on, and up to as much again at random, so
	// that stretches overlap and their borders fall elsewhere in each pass.
	leastStretchAdvance = 0.4
	// So many passes without a gain end the stretches: one if search on the whole follows, and many if
	// they are all that can be done.
	idlePassesBeforeSearch = 1
	idlePassesAlone        = 20
)

// Changing the steps.
const (
	// beforeTieBreakShare of what is left goes to the last objective that was asked for.
	beforeTieBreakShare = 0.95
	// tieBreakNodes settle a tie in a small plan, and keep a large one from waiting for what nobody asked.
	tieBreakNodes = 100_000

	// The first selections are ordered before there is a model, whose size then gains from their cost. Most proofs
	// take fewer decisions than this.
	firstOrderingNodes = 20_000
	firstOrderingShare = 0.2
	// orderingNodes is the first turn for a new selection. Each further one is twice as long.
	orderingNodes = 2000
	// Ordering starts level with complete search, and keeps a share that can prove a hard selection.
	orderingWeight      = 1
	leastOrderingWeight = 0.3
	// These book what the engine does not count, as it would its own work.
	workPerOrderingNode = 5
	workToOrderStep     = 300
	workToRealiseStep   = 200
	idleOrderingWork    = 5000

	// Reassigning has this weight at a gap of the whole cost, which leaves the model about a tenth of the work.
	reassigningWeight = 60
	// It waits for the work that proves a small plan, and then gains a unit of weight for each so much more.
	reassigningHeadStart = 5e4
	reassigningRamp      = 1e4
	// Before there is a model, it gets about half of the time that building one takes.
	reassigningPerCandidate = 25
	// While it gains, it gets up to so much for each pair of up to so many steps: about a second.
	reassigningPerPair   = 50
	mostStepsBeforeModel = 300
	// Where orders are pinned it gets at least so much for each pair of up to so many steps: a quarter of a second.
	reassigningPerPairPastPins = 2000
	mostStepsPastPins          = 25
	// reassigningShare is its work for each unit of that of the neighbourhoods, or of the probes of a ceiling.
	reassigningShare = 3

	// mostDoubts is where a model has shown itself too loose to be worth more time.
	mostDoubts = 1000

	// A neighbourhood of its own frees so many steps at first, and at least.
	firstNearbySteps = 6
	leastNearbySteps = 2
	// mostNearbyPerStep is where every step is free, and has been offered an object of its own.
	mostNearbyPerStep = 4
	// nearbyConflicts is more than for a neighbourhood within a model, since each pays for a model of its own.
	nearbyConflicts = 500
	// idleNearbyPerStep neighbourhoods without a gain, for each step, end the search where no limit does.
	idleNearbyPerStep = 20
)
