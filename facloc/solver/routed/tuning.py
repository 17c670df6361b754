"""The routed solver's tuning values. They were set on the halls of benchmarks/walls.py."""

# --- Where facilities may stand
# Up to this many existing items are cut out of the floor. Each adds about three cells; a crowd is left to the recheck.
ITEMS_CARVED = 200
# Beyond this many stretches, finding each tile's nearest ones takes too long, and only places on the roads are tried.
TILED_STRETCHES = 1_000
# The lattice of the search has at most this many crossings. The sides of its cells may multiply them by the second.
LATTICE_CROSSINGS, PLACES_A_CROSSING = 3_000, 3

# --- Tiles
# For each facility, at first and at most. A pair's table has the square of that, which one facility alone is spared.
FIRST_TILES, MOST_TILES, MOST_TILES_ALONE = 100, 900, 6_000
# A round that keeps more than this share of the tiles calls for twice as many.
TILES_KEPT = 0.5
# A tile that its kinks leave more than this share of its length is halved too, so that every tile shrinks.
SHRINKAGE = 0.75
# Shorter than this share of the floor, a tile is lost in rounding.
SMALLEST_TILE = 1e-8
# Rounds of screening after which the tiles are given up. One machine needs about a dozen.
MOST_ROUNDS = 60
# The corners of this many of the best tiles are tried as places. On a network each spot costs a search, so fewer are.
TILES_TRIED, SPOTS_TRIED = 150, 6
# With more wall corners or links of aisles, the tiles' bound may come too late, so one from direct trips comes first.
MANY_BENDS = 100

# --- Labels
# Numbers in all tables of pairs together: 64 MB for each of the total and the worst trip.
MOST_CELLS = 8_000_000
# On a network, searching it once for each message is quicker than a table of more cells than this.
SWEPT_FROM = 150_000
# Up to this many facilities that may move, every pair is kept apart in the bound, and the best places are enumerated.
FEW = 5
# Additions after which an enumeration is given up: about half a second for a proof, and a tenth of that for a try.
PROVING_WORK, TRYING_WORK = 300_000_000, 30_000_000
# With more facilities the chains of exact lines are too long to follow.
EXACT_UP_TO = 10
# Crossings of exact lines for one facility that are worth listing.
EXACT_CROSSINGS = 30_000

# --- Search
# Steps for each pair of facilities in the first round. Each later round is this many times as long.
FIRST_STEPS, ROUND_GROWTH = 8, 2
# Temperatures at the start and at the end of a round, as shares of the cost for each facility.
HOT, COLD = 0.05, 0.002
# More than this taken out at once are rarely put back better. Their flows are misjudged by up to this share.
MOST_REMOVED, NOISE = 4, 0.7
# Under the objective "worst", the search gives the total this share of the objective's weight.
TIE_WEIGHT = 0.01
# A step off the lattice costs as much as this many on it.
FREE_STEP = 10
# Rounds without a gain that end a search that has no proof to wait for.
FRUITLESS_ROUNDS = 4
# Lengths between places that the search keeps: 100 MB.
KEPT_LENGTHS = 12_000_000
# Places times trips in one call of the pricing: about two milliseconds.
PRICED_AT_ONCE = 8_000
# Lines through the corners of walls, or between aisles, along which a facility is tried.
GUIDE_LINES = 12

# --- Nearest service
# Sites times points in one choice among sites, and spots times flows on a lattice.
MOST_DELIVERIES = 1_500_000
# The most sites times points of any choice, at some 50 bytes each while they are measured.
LARGEST_CHOICE = 6_000_000
# Beyond this much work, about half a second's, samples of the spots are measured before all of them are.
MEASURED_AT_ONCE = 300_000_000
# The work of passing one link in a search of a network, beside that of one way from a point by a wall's corner.
LINK_WORK = 80
# The first sample has this many spots for each facility, and each later one is this many times as large.
SAMPLED_SPOTS = 3
# Tiles that are cut in one round, for each facility.
TILES_CUT = 25
# Rounds of locating and allocating from one start, and the steps of search in each for each facility.
ALLOCATIONS, STEPS_AN_ALLOCATION = 4, 4

# --- Shares of the time that is left
# For a round of search before the bound, and for one after it.
SEARCH_SHARE, LATE_SHARE = 0.25, 0.6
# For screening that may end in a proof, and for screening that can only give a bound.
PROOF_SHARE, BOUND_SHARE = 0.85, 0.35
# For the bound from direct trips.
STRAIGHT_SHARE = 0.1
# For the ascent by sweeps.
CLIMB_SHARE = 0.45
# Under nearest service: for one choice among tiles, and for one try or one assignment.
CHOICE_SHARE, ALLOCATION_SHARE = 0.4, 0.1
