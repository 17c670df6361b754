"""Tuning values. Effort is counted in work, not seconds, so a finished solve always gives the same plan."""

# A plan is proven once nothing can be cheaper by this share: a fifth of what the result calls proven.
GAP = 2e-7
# Costs closer than this share are a tie.
TIE = 1e-9
# Where costs are whole, a better plan is better by 1. One cost may be off by the first, and so a sum by the second.
WHOLE_ROUNDING, WHOLE_MARGIN = 1e-8, 0.01

# --- Memory ---
# Pairs of a site and a point that are held at once, at 24 bytes each and as much again in passing.
MOST_PAIRS = 4_000_000
# Lengths that are computed at once: enough to hide NumPy's overhead, and few enough to stay in the cache.
BLOCK = 250_000
# The largest model handed to HiGHS, in pairs. A larger one takes too much memory, and its root too long.
LARGEST_MODEL = 120_000
# A road map's places are thinned to give about this many pairs, within these counts. Each takes over 1 kB to join.
ROAD_PAIRS, ROAD_PLACES = 20_000_000, (50_000, 250_000)

# --- Packing ---
# Points times price rises. This ends the rises on the largest problems.
PRICING_WORK = 60_000_000
# Rounds of moving and exchanging points, and the points nearest to a border that are tried in pairs.
EXCHANGE_ROUNDS = 8
BORDER_POINTS = 64
# A knapsack is filled anew from this many of its points and as many others, in at most this many steps of size.
REFILLED_POINTS, KNAPSACK_STEPS = 16, 2_000

# --- Search ---
# With capacities an estimate is only a floor: the sites tried for each facility, and the misses that end a round.
SITES_TRIED = 3
MISSES = 8
# Facilities times points up to which it pays to pack anew for a single move.
LARGEST_TRIAL = 100_000

# --- Covering ---
# Sites times points up to which dominated sites are looked for, as bits, and the pairs of sites that are compared.
LARGEST_BIT_TABLE, RIVALS = 100_000_000, 1_500_000

# --- Lagrangian bound ---
# Steps in one climb at the root and at a node, which starts from its parent's multipliers.
ROOT_STEPS, NODE_STEPS = 300, 45
# A climb ends when a stretch of steps closes less than this share of the gap.
STRETCH, STALL = 15, 0.02
# Below this many pairs, a step costs less than picking out the pairs that can matter.
TRIMMED_FROM = 20_000

# --- Proof ---
# A model of this many pairs is one that HiGHS settles in a moment.
QUICK_MODEL = 2_000
# The search from a relaxation has this many sites for each facility, besides those that the relaxation uses.
FAVOURED = 5
# Branch on the facility that is there about this often: a little over half, since building it decides more.
MOST_DOUBTFUL = 0.55
# Nodes of branch and bound for each pair that HiGHS would otherwise get, and the most under "quick" effort.
NODES_A_PAIR, QUICK_NODES = 0.1, 30
# Layouts times points that are priced in bulk instead of branching, in about the time of a few nodes.
LISTING_WORK = 20_000_000
# With more facilities than this the list is hardly ever short enough.
LISTED_FACILITIES = 12
# Rounds in which the prices of listed layouts rise.
LISTED_PRICE_STEPS = 30
# Listed layouts that may remain to be packed one by one.
MOST_LISTED = 150

# --- The worst trip ---
# Up to this many pairs, a question is asked of all the points at once.
ALL_POINTS = 20_000

# --- Ties ---
# Up to this many pairs of a site and a point, the lowest total among equally good plans is proven too.
EXACT_TIES = 20_000
# The first price on uncovered weight, in mean trips. A lower one must often be raised, and a higher slows the bound.
TIE_PRICE = 128
# The pairs for coverage with capacities, where filling them as well again is a subset sum.
EXACT_PACKED_TIES = 60

# --- Large problems ---
# Points in a tile, which is measured only to the sites that its middle does not rule out.
TILE = 64
# The coarse problem's groups of points and its sites.
COARSE_POINTS, COARSE_SITES = 2_000, 1_000
# The pairs in one part of the sites, and the share of the cost that a part must save for the search to go on.
REFINED_PAIRS, WORTHWHILE = 2_000_000, 2e-4
# Parts in a row that may gain nothing. Those on a slow network are small, so more of them are tried.
PATIENCE, SLOW_PATIENCE = 2, 12
# The paying pairs in a core, which holds about twice as many in all, and the steps of one climb on it.
CORE_PAIRS, CORE_STEPS = 700_000, 90
# The pairs among which a plan is sought that may be unlike the best one.
WHOLE_CORE_PAIRS = 500_000
# A site stays in the core if the recent relaxed plans used it more often than this.
USED = 0.02
# Generating ends after this many cores in a row that close less than this share of the gap.
CORE_PATIENCE, CORE_STALL = 2, 0.02

# --- Networks, in links passed by searches: about 7 million a second ---
# Beyond this, a first plan comes from straight lines, in this share of the time. It is also the work of a slow part.
SLOW_SEARCHES, STRAIGHT_SHARE = 10_000_000, 0.4
# A network is slow beyond this for one search and this for all: too slow for a coarse problem, or for all pairs.
WIDE_NETWORK, MOST_SEARCHING = 50_000, 100_000_000

# --- The clock ---
# Seconds for which lengths are measured even past the deadline.
MEASURING_GRACE = 0.2
# Seconds for each point that it takes to write out a plan and recheck it.
FINISHING_SECONDS = 1e-5
# Checking a large plan is work too. Interim reports may take this share of the time.
REPORTING_SHARE = 0.1
