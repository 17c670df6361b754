"""Tuning values. Effort is counted in work, not seconds, so a solve that ends in time always gives the same plan."""

# --- Tolerances ---
# A trip may pass its limit by half of what the recheck allows. Locating aims well inside that.
RADIUS_SLACK, LIMIT_SLACK = 1 + 5e-10, 1 + 1e-10
# Costs closer than this share are a tie.
TIE = 1e-8
# Lengths that are computed at once: enough to hide NumPy's overhead, and few enough to stay in the cache.
CHUNK_ENTRIES = 65_000

# --- The clock ---
# The most of the time that the search may take before the proof has its turn.
SEARCH_SHARE = 0.6
# Seconds between reports, and for each point to write out the plan and recheck it.
REPORT_SECONDS, FINISHING_SECONDS = 0.5, 1e-5

# --- First plan ---
# A sample this large ranks layouts as all the points do. It pays once there are SAMPLE_FROM times as many.
SAMPLE_POINTS, SAMPLE_POINTS_A_FACILITY, SAMPLE_FROM = 1200, 20, 2.5
# Fruitless shakes that end the search on the sample.
SAMPLE_PATIENCE = 24

# --- Location and allocation ---
# Relative precision of a location: enough to compare two layouts, and enough to finish one.
ROUGH, EXACT = 1e-3, 1e-11
# Weiszfeld's steps between two allocations. Any stride under 2 converges, and a long one does so sooner.
WEISZFELD_STEPS, WEISZFELD_STRIDE = 6, 1.6
# Each step shrinks the ellipse's area to 0.77 or less, so this many reach rounding error.
ELLIPSOID_STEPS = 260
# What a unit of length over a limit costs, in total weights. Two zones that barely meet need a steep one.
LIMIT_PENALTY = 1e9
# Up to this many pairs of a point and a facility, a finished layout is packed by the site solver.
REPACKED_PAIRS = 30_000
# Under coverage a facility tries this many places within each of these shares of the radius.
NUDGES, NUDGE_STEPS = 32, (0.4, 0.12, 0.035, 0.01)
# Under `worst`, a new allocation aims at this share of the dearest trip.
ALLOCATION_AIM = 0.97
# Alternation nearly always rests long before this.
ALTERNATIONS = 30

# --- Search ---
# Sites to move to: about this many, within a matrix of this size, and never fewer than this.
POOL_SITES, POOL_ENTRIES, LEAST_POOL = 1000, 1_500_000, 24
# Under `worst`, moves aim at these shares of the dearest trip, the boldest first.
AIMS = (0.8, 0.97, 1.0)
# The share that a shake must save to count as progress, and that a move must save to be taken.
PROGRESS, SMALL_GAIN = 1e-5, 1e-6
# Fruitless shakes for each facility that end the search, but no more than fit this many points in all.
PATIENCE, PATIENCE_POINTS = 2, 100_000
# When the proof leaves room for a much better plan, the search resumes with this many times the patience.
SECOND_SEARCH = 3
# Coverage has many more local optima, and its bound seldom points to a better one.
COVERAGE_PATIENCE = 5

# --- Lagrangian bound ---
# The smoothing, as a share of the gap for each facility. The gap is taken to be at most FIRST_GAP of the cost.
SMOOTHING, FIRST_GAP = 0.1, 0.3
# A climb has this many steps, on the sites that fit this matrix but at least so many a facility; and at most so
# many climbs follow each other while other sites undercut those.
ASCENT_STEPS, ACTIVE_ENTRIES, LEAST_ACTIVE, ACTIVE_ROUNDS = 30, 1_500_000, 8, 4
# Sites that the smoothed choice uses less than this are left out of the gradient.
NEGLIGIBLE_USAGE = 1e-5
# Above this many points costs are held in single precision, which halves the time and the memory.
DOUBLE_PRECISION_POINTS = 200

# --- Branch and bound ---
# From this many points a node holds too few corners, and a total is better bounded on this many clusters.
AGGREGATED_FROM, AGGREGATED_POINTS = 15_000, 5_000
# Steps of k-means that form the clusters. Later ones shorten the ways by a few per cent only.
LLOYD_STEPS = 3
# Corners times points in one node: 80 MB.
NODE_ENTRIES = 20_000_000
# For each facility: the corners that the root starts with, and the most pieces cut in one round.
FIRST_CORNERS, CUTS_A_FACILITY = 40, 30
# A piece is cut if its floors give away more than this share of the gap for each facility.
COARSE = 0.05
# A point is heavy beyond this many times the median weight, as a capital is among villages.
HEAVY = 20
# A node is divided once rounds leave more than this share of its gap.
STALLED = 0.8
# The relaxation is rounded to a plan once it is within this factor, and settled if that plan is within this one.
ROUNDING_FROM, PROMISING = 1.05, 1.02
# Work is in entries of a matrix read, at under 1 ns each. A knapsack's entry, a floor and a step's overhead cost this.
KNAPSACK_WORK, FLOOR_WORK, STEP_WORK = 20, 15, 300_000
# Settling a rounded plan costs about this much.
SETTLING_WORK = 5e7
# The proof gives up if a stretch of work leaves more than this share of the gap, and in any case at MOST_WORK.
REVIEW_WORK, WORTHWHILE, MOST_WORK = 3e9, 0.85, 1.5e10
# With whole demands and capacities, the stretches are this many times shorter.
PACKING_HASTE = 5
# A gap of this share already tells the user what they need, so less work goes into closing it.
CLOSE, CLOSE_WORK = 0.005, 4e9
# A problem that the joint model can take goes to it after this much.
BRIEF_WORK = 1.5e8
# A linked facility with fewer pieces than this has them cut, whatever their floors give away.
FEW_PIECES = 8
# Under a block norm, a node that this many linear pieces and pairs describe goes to the site solver whole.
EXACT_PIECES, EXACT_ENTRIES = 3000, 300_000

# --- Covering ---
# Shares of the worst trip to rule out in turn. The low ones give a large problem a bound early.
THRESHOLDS = (0.8, 0.92, 0.97, 1.0)
# Below this many points times facilities, covering is quicker than searching, and needs no low thresholds.
FEW_PAIRS = 3000
# For the worst trip, covering is quicker than searching up to this many facilities, however many the points.
FEW_FACILITIES = 15
# Halvings of the gap when the last threshold cannot be settled.
BISECTIONS = 6
# Trips of each facility that join the question after an answer leaves them out. Three points fix a circle.
NEW_TRIPS = 3
# Up to this span, in the globe's radii, a flat map stretches no length by more than 0.002%.
TOWN = 0.02
# On the sphere, pieces are cut down to this share of the shortest radius.
RESOLUTION = 1e-6
# Pairs of curves, tests of a site against an end, and pieces: beyond these, listing the sites takes many seconds.
MOST_CROSSINGS, MOST_TESTS, MOST_PIECES = 3_000_000, 30_000_000, 20_000

# --- Joint model ---
# HiGHS gets through about 2 ** JOINT_BITS assignments, with at most this many points, cells or suppliers.
JOINT_BITS, JOINT_ITEMS = 16, 200
# Rounds of adding a circle's faces.
JOINT_ROUNDS = 12
