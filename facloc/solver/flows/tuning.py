"""The flows solver's tuning values. None of them can make a bound untrue."""

# Memory. HiGHS takes about 1.4 kB for each coefficient, and an option's mesh 3.5 kB.
HULL_NONZEROS, PAPER_NONZEROS = 300_000, 400_000
MOST_OPTIONS, MOST_COLUMNS, LEAST_COLUMNS_A_FACILITY = 10_000, 2_000, 2
MOST_PAIRS = 2_000_000
LINK_ENTRIES, SORTED_KINKS, WAITING_LEAVES, JOINT_TRIPS = 1_500_000, 6_000_000, 2_000, 6_000
# An assignment problem gets only the seats in demand if there are more: slots can multiply them into millions.
MANY_SEATS = 5_000
# Arrays of this many entries stay in the processor's cache.
WEBER_BLOCK, TABU_ENTRIES = 16_000, 60_000

# Distances measured one by one, for screening and for the tables: about a second's worth. Beyond, points are merged.
SCREENING_BUDGET, TABLES_BUDGET = 2e7, 1e8
# With fewer points, finding the outermost takes longer than using them all.
MANY_POINTS = 100
# With this many slopes, a circle's link bound is within 0.3% of the length.
MOST_SLOPES = 48

# Most workshops are proven within so many nodes, before a tabu search would pay; later, leaves are solved as often.
FIRST_NODES = NODES_A_TURN = 60
# Rounds of message passing. They stop sooner once four close less than this share of the gap.
ROOT_ROUNDS, NODE_ROUNDS, LEAST_GAIN = 40, 4, 0.06
# The tables are built again once this share of their columns is left, so that the link tables may fit.
REBUILD_SHARE = 0.8
# More tabu searches side by side no longer share numpy's overhead; the best few of a run are priced.
TABU_SEARCHES, TABU_CHOICES = 48, 4
# A shuffle of this share of the facilities leaves a valley but keeps its shape; so many in vain exhaust its neighbours.
TABU_SHUFFLED, TABU_STALE_RUNS = (0.3, 0.6), 5
# A linear programme takes about as long as this many leaves on the mesh, each with this many subgradient steps.
MESH_LEAVES_A_PROGRAMME, SUBGRADIENT_STEPS = 25, 8
# Once the tree is exhausted, so many waiting leaves are solved between two reports of the bound.
LAST_LEAVES_A_TURN = 8
# With more trips, a decomposition made for one leaf costs more than the programme that it saves.
REDECOMPOSED_TRIPS = 20_000

# Cutting planes take a few rounds; the limit only stops cycling. A round adds this many points to the worst trip.
CUT_ROUNDS, WORST_POINTS_A_ROUND = 60, 20
# The first cuts of a mixed-integer model, over all its options. Beyond `MANY_TRIPS`, circles start with a coarse fan.
FIRST_CUTS, MANY_TRIPS = 6_000, 500
# Passing the cap on the worst trip must cost more than it could save.
PRICE_OF_EXCESS = 1_000

# The rest of the time is kept for the tie-break.
WORST_SHARE = 0.9
# Further cuts of a level set, and further rounds of propagation, trim next to nothing.
LEVEL_CUTS, PROPAGATION_ROUNDS = 8, 8
# A sum of sixth powers is led by its largest term, and still fits the tabu search's single precision.
WORST_POWER = 6
# That stand-in ranks roughly, so more of its choices are priced; the best of them get their best positions.
WORST_PRICED, WORST_SOLVED = 12, 2

# The caller rechecks each report. Tables for more options take long enough to send one first.
SECONDS_BETWEEN_REPORTS, QUICK_OPTIONS = 0.25, 1_000
# A search that the deadline stops has this long to have its last plans priced.
LATE_SECONDS = 0.2


def tabu_steps(facilities: int) -> int:
    """In one run: enough to settle after a shuffle."""
    return 6 * facilities + 10


def tabu_patience(facilities: int) -> int:
    """Runs without a better plan after which one is unlikely."""
    return int((facilities / 8) ** 4)


def nodes_between_searches(facilities: int, idle_runs: int, gap: float) -> int:
    """A gap of a tenth will not be closed, so a search that may still find a better plan gets most of the time."""
    is_hopeful = idle_runs < tabu_patience(facilities) * min(10 * gap, 1)
    return tabu_steps(facilities) // 16 + 1 if is_hopeful else 10 * tabu_steps(facilities)


def leaves_before_highs(options: int) -> int:
    """Under the worst trip, whose mixed-integer model is the easier one."""
    return 10 + options**2 // 100


def programmes_before_highs(options: int) -> float:
    """About what one mixed-integer model over these options costs, in linear programmes."""
    return 50 + options**2 / 16
