"""The floor solver's tuning values. They were set on the halls of benchmarks/floors.py."""

# --- Slanted and round obstacles
# Their sides times the distinct footprints. Cutting so many out of the floor takes about half a second.
MOST_SLANTED_SIDES = 1_500
# Beyond that, boxes up to this many times their area first stand in for them, for this share of the time.
BOXED_GROWTH, BOXED_SHARE = 2.5, 0.5
# Cutting may run this far past the deadline, since there is no plan without it.
CARVING_GRACE_SECONDS = 0.3

# --- Putting one facility down
# The grid of trial places grows with the square of the obstacles, so it starts with the nearest few and widens.
NEAREST_OBSTACLES, MOST_OBSTACLES = 56, 900
# Where the pulls only guide, this many areas with room are priced, along lines through this many of the anchors.
AREAS_PRICED, ANCHOR_LINES = 6, 6
# Trips times places in one call of a direct pricing: about a millisecond.
PRICED_AT_ONCE = 30_000

# --- Annealing
# More than this taken out at once are rarely put back better.
MOST_REMOVED = 5
# The longest chain of partners taken out, and the share of chains that start again from a random place.
MOST_REGROUPED, JUMP_SHARE = 7, 0.25
# A trip's weight is misjudged by up to this share while putting back, so that the same hole is not always filled.
NOISE = 0.6
# Temperatures at the start and at the end of a round, as shares of the travel cost for each facility.
HOT, COLD = 0.2, 0.008
# Steps between two slides, for each facility. A slide costs about as much as fifteen steps.
STEPS_BETWEEN_SLIDES = 12
# Under the objectives "worst" and "coverage", the search gives the total this share of the objective's weight.
TIE_WEIGHT = 0.01
# Orders of packing tried when the cheapest places leave no room for the last facilities.
PACKING_TRIES = 6

# --- Breeding
# Steps of annealing for each facility in one round. Rounds that would be longer are spent on several such children.
STEPS_A_CHILD = 10
# With more facilities, too few rounds fit into a usual time limit.
BREEDING_UP_TO = 40
# Layouts kept as parents: at most, and before any are crossed.
POOL, LEAST_PARENTS = 6, 4
# The share of rounds that start afresh, and how hot a cross starts beside those.
FRESH_SHARE, CHILD_HEAT = 0.3, 0.3

# --- Linear programmes
# Larger ones take seconds and hundreds of megabytes.
MOST_NONZEROS = 400_000
# Tangents that stand in for a circle before any is fitted to a plan. They underestimate by at most 2%.
TANGENTS = 16
# Rounds of fitting tangents in one slide. Each gains about a digit.
TANGENT_ROUNDS = 4

# --- Dual ascent
# It stops when two passes close less than this share of the gap, since splitting is then quicker.
STALL, MOST_PASSES = 0.06, 60
# Where enumeration can finish a node, the ascent gives way to it sooner.
EARLY_STALL = 0.2
# Pairs without a flow add little to the bound, and their number grows with the square of the facilities.
ALL_PAIRS_UP_TO = 10
# Numbers held in all messages together: 130 MB.
MOST_MESSAGE_CELLS = 16_000_000

# --- Crossings
# The exact lines are used while there are at most this many to an axis, or not many more than a rounding grid has.
EXACT_LINES, EXACT_LINES_RATIO = 48, 1.3
# The bound knows nothing of slots, so where they bind the enumeration must do nearly all the work.
SLOTS_UP_TO = 6
# A rounding grid has at least this many lines across each window.
ROUNDING_LINES = 6
# A grid with more than about this many lines to an axis starts coarse. Each screening then allows more of them.
COARSE_LINES, REFINEMENT = 64, 1.6
# Enumeration is tried below this many labels in all, and given up after so many additions (about 50 ms).
ENUMERATED_LABELS, ENUMERATION_WORK = 2_500, 30_000_000
# The proof's work is counted, not timed, so that a run that finishes gives the same plan on any machine.
STEPS_A_PAIR, CELLS_A_STEP, ADDITIONS_A_STEP = 3, 4_000, 300_000
# Additions in one step of the enumeration, so that its arrays stay in the cache.
ENUMERATED_AT_ONCE = 120_000
# When a window is split, labels count for less with their regret: by the factor e at this share of the largest.
SPLIT_SOFTNESS = 0.2

# --- Tiles
# Tiles for each facility: at first, and at most. A pair's table has the square of that.
FIRST_TILES, MOST_TILES = 120, 700
# One facility's tiles times its trips: about 50 ms and 80 MB.
MOST_TANGENTS = 600_000
# A round that keeps more than this share of the floor calls for smaller tiles.
TILES_KEPT = 0.6

# --- The mixed-integer model
# Facilities times existing items. Beyond this, a bound lets facilities stand on them, to save cutting up the floor.
MOST_CARVINGS = 2_500
# Up to this many facilities get all their pairs at once. With more, a pair is added when it is found to overlap.
EAGER_PAIRS_UP_TO = 6
# With more facilities HiGHS gets nowhere, unless the bound is already within the share.
MODEL_UP_TO, MODEL_GAP = 9, 0.02
# Under nearest service it has a binary for each point and facility, with a weak relaxation.
MOST_DELIVERIES = 400
# With few of those it is quicker than the service solver, which then has only these seconds for a first plan.
FEW_DELIVERIES, GLANCE_SECONDS = 30, 0.2

# --- The order of work
# Steps of annealing for each facility, before any proof. Each later round is this many times as long as the last.
FIRST_STEPS, ROUND_GROWTH = 6, 3
# Up to this many facilities are proven sooner than they are searched.
PROOF_FIRST_UP_TO = 4
# The proof's work for each unit of the search's, by the number of facilities: beyond a dozen it only tightens a bound.
PROOF_EFFORT = ((10, 12.0), (16, 0.4), (1000, 0.1))
# On a large floor the search has the first second to itself.
STEPS_BEFORE_A_BOUND = 1_500
# The search stops for the model before a round of this many steps, times the square of the facilities.
STEPS_BEFORE_THE_MODEL = 15
# A row's table has an entry for each subset: 150 MB and a few seconds at this size.
ROW_UP_TO = 22
# Spent at most, even after the deadline, on equal plans with fewer moves.
SPARING_SECONDS = 0.2
# Shares of the time that is left.
RELAXATION_SHARE, LOOSE_RELAXATION_SHARE = 0.6, 0.1
SEARCH_SHARE, BOUND_SHARE, MODEL_SHARE, TIE_SHARE = 0.3, 0.2, 0.8, 0.25

# --- Nearest service
# Rounds of locating and allocating from one start, and the most steps of annealing in each. Few points change hands.
MOST_ALLOCATIONS, STEPS_AN_ALLOCATION = 6, 100
# The share of the time left that one assignment under capacities may take.
ALLOCATION_SHARE = 0.1
# Footprints that cover less than this share of the demand's extent seldom clash, so the relaxation gets more time.
SPARSE, SPARSE_RELAXATION_SHARE = 0.005, 0.9
# Kicks without a gain that end the search, for each facility.
FRUITLESS_KICKS = 15
