"""The floor solver's tuning values. They were set on the halls of benchmarks/floors.py."""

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
# A trip's weight is misjudged by up to this share while putting back, so that the same hole is not always filled.
NOISE = 0.6
# Temperatures at the start and at the end of a round, as shares of the travel cost for each facility.
HOT, COLD = 0.06, 0.004
# Steps between two slides, for each facility. A slide costs about as much as fifteen steps.
STEPS_BETWEEN_SLIDES = 12
# Under the objectives "worst" and "coverage", the search gives the total this share of the objective's weight.
TIE_WEIGHT = 0.01
# Orders of packing tried when the cheapest places leave no room for the last facilities.
PACKING_TRIES = 6

# --- Linear programmes
# Larger ones take seconds and hundreds of megabytes.
MOST_NONZEROS = 400_000
# Tangents that stand in for a circle before any is fitted to a plan. They underestimate by at most 2%.
TANGENTS = 16
# Rounds of fitting tangents in one slide. Each gains about a digit.
TANGENT_ROUNDS = 4
